// For the memory top, whose engines may do anything that keeps the rules of a packet, and whose two
// large buffers may return anything. `NAME stands for a signal inside, such as `burst_splitter_start_reg.

// ---- What is assumed of the memory: it answers only what it has been asked.
reg [10:0] f_due;
always @(posedge clk) f_due <= rst ? 0 : f_due + (m_axi_arvalid && m_axi_arready ? m_axi_arlen + 1 : 0) - m_axi_rvalid;
always @* if (f_was_reset && f_due == 0) assume (!m_axi_rvalid);
// Of an engine: all beats but a packet's last are full.
always @* assume (`burst_splitter_sized_size <= F_BYTES && (`burst_splitter_sized_last || `burst_splitter_sized_size == F_BYTES));

// ---- The handshakes. What is offered stays offered, unchanged, and reset silences every channel.
holds #(F_BITS + 8) f_ar (clk, rst, m_axi_arvalid, m_axi_arready, {m_axi_araddr, m_axi_arlen});
holds #(F_BITS + 8) f_aw (clk, rst, m_axi_awvalid, m_axi_awready, {m_axi_awaddr, m_axi_awlen});
holds #(9 * F_BYTES + 1) f_w (clk, rst, m_axi_wvalid, m_axi_wready, {m_axi_wdata, m_axi_wstrb, m_axi_wlast});
holds #(2) f_lite_b (clk, rst, s_axil_bvalid, s_axil_bready, s_axil_bresp);
holds #(34) f_lite_r (clk, rst, s_axil_rvalid, s_axil_rready, {s_axil_rdata, s_axil_rresp});

// Each register access gets one response, after all of it has been taken.
reg [1:0] f_addresses, f_data, f_reads;
always @(posedge clk) begin
    f_addresses <= rst ? 0 : f_addresses + (s_axil_awvalid && s_axil_awready) - (s_axil_bvalid && s_axil_bready);
    f_data <= rst ? 0 : f_data + (s_axil_wvalid && s_axil_wready) - (s_axil_bvalid && s_axil_bready);
    f_reads <= rst ? 0 : f_reads + (s_axil_arvalid && s_axil_arready) - (s_axil_rvalid && s_axil_rready);
end
always @* if (f_was_reset) begin
    if (s_axil_bvalid) assert (f_addresses == 1 && f_data == 1);
    if (s_axil_rvalid) assert (f_reads == 1);
    assert (f_addresses == !s_axil_awready && f_data == !s_axil_wready && f_reads == !s_axil_arready);
    if (`lite_slave_phase_reg != 0) assert (f_addresses == 1 && f_data == 1);
    assert (!(`lite_slave_is_reading_reg && s_axil_rvalid));
end

// ---- No burst crosses 4 KB, since none crosses a burst boundary.
always @* if (f_was_reset) begin
    if (m_axi_arvalid) assert (m_axi_araddr % F_BYTES == 0 && m_axi_araddr % F_BURST + m_axi_arlen * F_BYTES < F_BURST);
    if (m_axi_awvalid) assert (m_axi_awaddr % F_BYTES == 0 && m_axi_awaddr % F_BURST + m_axi_awlen * F_BYTES < F_BURST);
    assert (4096 % F_BURST == 0 && 1 << m_axi_arsize == F_BYTES && 1 << m_axi_awsize == F_BYTES);

    // For induction: the read DMA.
    assert (f_due <= 512 && `read_master_outstanding_reg == f_due + `read_master_response_valid_reg);
    assert (`read_master_outstanding_reg + (m_axi_arvalid ? m_axi_arlen + 1 : 0) <= 512);
    if (`read_master_has_more_reg) assert (m_axi_araddr % F_BYTES == 0 && m_axi_araddr <= `read_master_last_address_reg);
    if (`read_master_has_more_reg && m_axi_arvalid) assert (m_axi_araddr / F_BURST < `read_master_last_address_reg / F_BURST);
    if (`read_dma_state_reg != `read_dma_STATE_FETCH && `read_dma_state_reg != `read_dma_STATE_STREAM) assert (`read_master_is_idle);
    assert (`read_dma_state_reg <= `read_dma_STATE_SENDSTATUS);
end

// ---- Each write burst has as many beats as its address says. These follow the ports alone.
reg f_aw_was_waiting, f_has_burst, f_has_next;
reg [F_BITS-1:0] f_address, f_next_address;
reg [7:0] f_left, f_next_left;
wire f_is_new = m_axi_awvalid && !f_aw_was_waiting;
wire f_ends = m_axi_wvalid && m_axi_wready && m_axi_wlast;
always @(posedge clk) begin
    f_aw_was_waiting <= !rst && m_axi_awvalid && !m_axi_awready;
    if (m_axi_wvalid && m_axi_wready) f_address <= f_address + F_BYTES;
    if (m_axi_wvalid && m_axi_wready) f_left <= f_left - 1;
    if (f_ends) {f_has_burst, f_address, f_left, f_has_next} <= {f_has_next, f_next_address, f_next_left, 1'b0};
    if (f_is_new && f_has_burst && !f_ends) {f_has_next, f_next_address, f_next_left} <= {1'b1, m_axi_awaddr, m_axi_awlen};
    else if (f_is_new) {f_has_burst, f_address, f_left} <= {1'b1, m_axi_awaddr, m_axi_awlen};
    if (rst) {f_has_burst, f_has_next} <= 0;
end
always @* if (f_was_reset) begin
    if (m_axi_wvalid) assert (f_has_burst && m_axi_wlast == (f_left == 0));
    if (f_is_new) assert (!f_has_next);
end

// ---- No strobe reaches a byte, freely chosen, that lies in no destination that a descriptor has
// named, and that is not in the second half of the descriptor of the job being reported.
(* anyconst *) wire [F_BITS-1:0] f_byte;
wire [64:0] f_destination = `descriptor_addresses_reg[127:64];
wire [F_BITS-1:0] f_descriptor = (`registers_command_base + (`registers_progress_completed & (1 << `registers_command_order) - 1)) * 64;
always @* begin
    if (`read_dma_state_reg == `read_dma_STATE_SENDCOMMAND) assume (f_byte < f_destination || f_byte >= f_destination + `descriptor_sizes_reg[63:32]);
    if (`result_writer_state_reg != `result_writer_STATE_IDLE) assume (f_byte / 32 != f_descriptor / 32 + 1);
    if (f_was_reset && m_axi_wvalid && f_address / F_BYTES == f_byte / F_BYTES) assert (!m_axi_wstrb[f_byte%F_BYTES]);
end

// For induction: no write command and no range that is on its way holds that byte.
function f_spares(input [F_BITS-1:0] first, input [12:0] stop);
    f_spares = first % F_BURST < stop && stop <= F_BURST
        && !(f_byte / F_BURST == first / F_BURST && f_byte >= first && f_byte % F_BURST < stop);
endfunction

function f_is_safe_range(input [F_BITS+F_STOP_BITS+1:0] range);
    f_is_safe_range = range[F_BITS+F_STOP_BITS+1] || f_spares(range[F_BITS-1:0], range[F_BITS+:F_STOP_BITS]);
endfunction

function f_is_safe_command(input skips, input [31:0] capacity, input [F_BITS-1:0] destination);
    reg [F_BITS+32:0] stop;
    begin
        stop = destination + capacity;
        f_is_safe_command = skips || (stop <= 65'd1 << F_BITS && (f_byte < destination || f_byte >= stop));
    end
endfunction

wire [2:0] f_write_commands = `write_commands_write_at_reg - `write_commands_read_at_reg, f_ranges = `ranges_write_at_reg - `ranges_read_at_reg;
genvar f_cell;
for (f_cell = 0; f_cell < 4; f_cell = f_cell + 1) begin : f_queued
    wire [1:0] command_place = f_cell - `write_commands_read_at_reg, range_place = f_cell - `ranges_read_at_reg;
    wire [F_WRITE_COMMAND_BITS-1:0] command = `write_command_ram_f_cells[F_WRITE_COMMAND_BITS*f_cell+:F_WRITE_COMMAND_BITS];
    always @* if (f_was_reset) begin
        if (command_place < f_write_commands) assert (f_is_safe_command(command[F_WRITE_COMMAND_BITS-1], command[F_BITS+:32], command[F_BITS-1:0]));
        if (range_place < f_ranges) assert (f_is_safe_range(`range_ram_f_cells[F_RANGE_BITS*f_cell+:F_RANGE_BITS]));
    end
end

wire f_is_placing = `burst_splitter_state_reg != `burst_splitter_STATE_OPEN && !`burst_splitter_write_commands_skips;
wire [F_BITS-1:0] f_position = `burst_splitter_write_commands_destination + `burst_splitter_written_reg;
wire [F_BITS-1:0] f_burst_start = f_position / F_BURST * F_BURST;
wire f_in_first_burst = `burst_splitter_write_commands_destination % F_BURST + {1'b0, `burst_splitter_written_reg} < F_BURST;
wire f_is_on_next = m_axi_wvalid && m_axi_wlast;
wire [F_BITS-1:0] f_load_address = f_is_new ? m_axi_awaddr : f_is_on_next ? f_next_address : f_address + (m_axi_wvalid ? F_BYTES : 0);
wire [7:0] f_load_left = f_is_new ? m_axi_awlen : f_is_on_next ? f_next_left : f_left - m_axi_wvalid;
wire [F_BITS-1:0] f_next_byte = m_axi_awaddr / F_BURST * F_BURST | `write_master_next_byte_reg;
always @* if (f_was_reset) begin
    assert (f_write_commands <= 4 && f_ranges <= 4);
    if (`burst_splitter_write_commands_valid) assert (f_is_safe_command(`burst_splitter_write_commands_skips, `burst_splitter_write_commands_capacity, `burst_splitter_write_commands_destination));
    if (`burst_splitter_range_valid_reg) assert (`burst_splitter_range_is_empty || f_spares(`burst_splitter_range_first, `burst_splitter_range_stop));
    if (`ranges_pop_valid) assert (`ranges_pop_is_empty || f_spares(`ranges_pop_first, `ranges_pop_stop));

    if (`burst_splitter_state_reg != `burst_splitter_STATE_OPEN) assert (`burst_splitter_write_commands_valid);
    if (`burst_splitter_state_reg == `burst_splitter_STATE_PLACE || `burst_splitter_state_reg == `burst_splitter_STATE_DRAIN) assert (f_is_placing);
    if (f_is_placing) assert (`burst_splitter_written_reg <= `burst_splitter_write_commands_capacity && `burst_splitter_offset_reg == f_position % F_BURST);
    if (f_is_placing) assert (`burst_splitter_start_reg == (f_in_first_burst ? `burst_splitter_write_commands_destination : f_burst_start));
    if (`burst_splitter_state_reg == `burst_splitter_STATE_PLACE) assert (`burst_splitter_written_reg % F_BYTES == 0);
    if (`burst_splitter_state_reg == `burst_splitter_STATE_PLACE) assert (`burst_splitter_is_near_capacity_reg == (`burst_splitter_written_reg / F_BYTES == `burst_splitter_write_commands_capacity / F_BYTES));
    assert (`result_writer_state_reg <= `result_writer_STATE_AWAIT);
    if (`result_writer_state_reg != `result_writer_STATE_IDLE) assert (`result_writer_cursor_reg < 24 && `result_writer_cursor_reg % 4 == 0);

    if (f_aw_was_waiting) assert (m_axi_awvalid);
    if (f_is_new) assert (`write_master_is_sending_reg && f_has_burst == m_axi_wvalid && m_axi_wvalid == f_is_on_next);
    if (!f_is_new) assert (f_has_burst == (m_axi_wvalid || `write_master_is_sending_reg) && f_has_next == (f_is_on_next && `write_master_is_sending_reg));
    if (m_axi_wvalid && !m_axi_wlast) assert (`write_master_is_sending_reg);
    if (`write_master_is_sending_reg) begin
        assert (f_spares(f_next_byte, `write_master_last_byte_reg + 1) && f_load_address == f_next_byte / F_BYTES * F_BYTES);
        assert (`write_master_next_byte_reg / F_BYTES + f_load_left == `write_master_last_byte_reg / F_BYTES);
    end
end

(* keep *) wire cover_write_beside_the_byte = f_was_reset && m_axi_wvalid && f_address / F_BYTES == f_byte / F_BYTES && !m_axi_wready;
(* keep *) wire cover_read_ends_at_4_kb = f_was_reset && m_axi_arvalid && (m_axi_araddr + (m_axi_arlen + 1) * F_BYTES) % 4096 == 0;
(* keep *) wire cover_both_responses_wait = f_was_reset && s_axil_bvalid && s_axil_rvalid && m_axi_awvalid;
