// For the memory top, whose engines may do anything that keeps the rules of a packet, and whose two
// large buffers may return anything. `NAME stands for a signal inside, such as `placer_start_reg.

// ---- What is assumed of the memory: it answers only what it has been asked.
reg [10:0] f_due;
always @(posedge clk) f_due <= rst ? 0 : f_due + (m_axi_arvalid && m_axi_arready ? m_axi_arlen + 1 : 0) - m_axi_rvalid;
always @* if (f_was_reset && f_due == 0) assume (!m_axi_rvalid);
// Of an engine: all pieces but a packet's last are full.
always @* assume (`placer_pieces_size <= F_LANES && (`placer_pieces_last || `placer_pieces_size == F_LANES));

// ---- The handshakes. What is offered stays offered, unchanged, and reset silences every channel.
holds #(F_BITS + 8) f_ar (clk, rst, m_axi_arvalid, m_axi_arready, {m_axi_araddr, m_axi_arlen});
holds #(F_BITS + 8) f_aw (clk, rst, m_axi_awvalid, m_axi_awready, {m_axi_awaddr, m_axi_awlen});
holds #(9 * F_LANES + 1) f_w (clk, rst, m_axi_wvalid, m_axi_wready, {m_axi_wdata, m_axi_wstrb, m_axi_wlast});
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
    if (`lite_phase_reg != 0) assert (f_addresses == 1 && f_data == 1);
    assert (!(`lite_is_asked_reg && s_axil_rvalid));
end

// ---- No burst crosses 4 KB: none even leaves its block.
always @* if (f_was_reset) begin
    if (m_axi_arvalid) assert (m_axi_araddr % F_LANES == 0 && m_axi_araddr % F_BLOCK + m_axi_arlen * F_LANES < F_BLOCK);
    if (m_axi_awvalid) assert (m_axi_awaddr % F_LANES == 0 && m_axi_awaddr % F_BLOCK + m_axi_awlen * F_LANES < F_BLOCK);
    assert (4096 % F_BLOCK == 0 && 1 << m_axi_arsize == F_LANES && 1 << m_axi_awsize == F_LANES);

    // For induction: the reader.
    assert (f_due <= 512 && `requester_due_reg == f_due + `requester_answer_valid_reg);
    assert (`requester_due_reg + (m_axi_arvalid ? m_axi_arlen + 1 : 0) <= 512);
    if (`requester_has_more_reg) assert (m_axi_araddr % F_LANES == 0 && m_axi_araddr <= `requester_goal_reg);
    if (`requester_has_more_reg && m_axi_arvalid) assert (m_axi_araddr / F_BLOCK < `requester_goal_reg / F_BLOCK);
    if (`reader_step_reg != `reader_STEP_FETCH && `reader_step_reg != `reader_STEP_STREAM) assert (`requester_is_idle);
    assert (`reader_step_reg <= `reader_STEP_SIGN);
end

// ---- Each write burst has as many beats as its address says. These follow the ports alone.
reg f_aw_was_waiting, f_has_burst, f_has_next;
reg [F_BITS-1:0] f_address, f_next_address;
reg [7:0] f_left, f_next_left;
wire f_is_new = m_axi_awvalid && !f_aw_was_waiting;
wire f_ends = m_axi_wvalid && m_axi_wready && m_axi_wlast;
always @(posedge clk) begin
    f_aw_was_waiting <= !rst && m_axi_awvalid && !m_axi_awready;
    if (m_axi_wvalid && m_axi_wready) f_address <= f_address + F_LANES;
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
    if (`reader_step_reg == `reader_STEP_POST) assume (f_byte < f_destination || f_byte >= f_destination + `descriptor_sizes_reg[63:32]);
    if (`reporter_duty_reg > `reporter_DUTY_AWAITDATA) assume (f_byte / 32 != f_descriptor / 32 + 1);
    if (f_was_reset && m_axi_wvalid && f_address / F_LANES == f_byte / F_LANES) assert (!m_axi_wstrb[f_byte%F_LANES]);
end

// For induction: no order and no span that is on its way holds that byte.
function f_spares(input [F_BITS-1:0] first, input [12:0] stop);
    f_spares = first % F_BLOCK < stop && stop <= F_BLOCK
        && !(f_byte / F_BLOCK == first / F_BLOCK && f_byte >= first && f_byte % F_BLOCK < stop);
endfunction

function f_is_safe_span(input [F_BITS+F_STOP_BITS+1:0] span);
    f_is_safe_span = span[F_BITS+F_STOP_BITS+1] || f_spares(span[F_BITS-1:0], span[F_BITS+:F_STOP_BITS]);
endfunction

function f_is_safe_order(input skips, input [31:0] capacity, input [F_BITS-1:0] destination);
    reg [F_BITS+32:0] stop;
    begin
        stop = destination + capacity;
        f_is_safe_order = skips || (stop <= 65'd1 << F_BITS && (f_byte < destination || f_byte >= stop));
    end
endfunction

wire [2:0] f_orders = `orders_write_at_reg - `orders_read_at_reg, f_spans = `spans_write_at_reg - `spans_read_at_reg;
genvar f_cell;
for (f_cell = 0; f_cell < 4; f_cell = f_cell + 1) begin : f_queued
    wire [1:0] order_place = f_cell - `orders_read_at_reg, span_place = f_cell - `spans_read_at_reg;
    wire [F_ORDER_BITS-1:0] order = `order_ram_f_cells[F_ORDER_BITS*f_cell+:F_ORDER_BITS];
    always @* if (f_was_reset) begin
        if (order_place < f_orders) assert (f_is_safe_order(order[F_ORDER_BITS-1], order[F_BITS+:32], order[F_BITS-1:0]));
        if (span_place < f_spans) assert (f_is_safe_span(`span_ram_f_cells[F_SPAN_BITS*f_cell+:F_SPAN_BITS]));
    end
end

wire f_is_placing = `placer_stage_reg != `placer_STAGE_OPEN && !`placer_orders_skips;
wire [F_BITS-1:0] f_position = `placer_orders_destination + `placer_written_reg;
wire [F_BITS-1:0] f_block_start = f_position / F_BLOCK * F_BLOCK;
wire f_in_first_block = `placer_orders_destination % F_BLOCK + {1'b0, `placer_written_reg} < F_BLOCK;
wire f_is_on_next = m_axi_wvalid && m_axi_wlast;
wire [F_BITS-1:0] f_load_address = f_is_new ? m_axi_awaddr : f_is_on_next ? f_next_address : f_address + (m_axi_wvalid ? F_LANES : 0);
wire [7:0] f_load_left = f_is_new ? m_axi_awlen : f_is_on_next ? f_next_left : f_left - m_axi_wvalid;
wire [F_BITS-1:0] f_next_byte = m_axi_awaddr / F_BLOCK * F_BLOCK | `burster_next_byte_reg;
always @* if (f_was_reset) begin
    assert (f_orders <= 4 && f_spans <= 4);
    if (`placer_orders_valid) assert (f_is_safe_order(`placer_orders_skips, `placer_orders_capacity, `placer_orders_destination));
    if (`placer_span_valid_reg) assert (`placer_span_is_empty || f_spares(`placer_span_first, `placer_span_stop));
    if (`spans_pop_valid) assert (`spans_pop_is_empty || f_spares(`spans_pop_first, `spans_pop_stop));

    if (`placer_stage_reg != `placer_STAGE_OPEN) assert (`placer_orders_valid);
    if (`placer_stage_reg == `placer_STAGE_PLACE || `placer_stage_reg == `placer_STAGE_DRAIN) assert (f_is_placing);
    if (f_is_placing) assert (`placer_written_reg <= `placer_orders_capacity && `placer_offset_reg == f_position % F_BLOCK);
    if (f_is_placing) assert (`placer_start_reg == (f_in_first_block ? `placer_orders_destination : f_block_start));
    if (`placer_stage_reg == `placer_STAGE_PLACE) assert (`placer_written_reg % F_LANES == 0);
    if (`placer_stage_reg == `placer_STAGE_PLACE) assert (`placer_is_tight_reg == (`placer_written_reg / F_LANES == `placer_orders_capacity / F_LANES));
    assert (`reporter_duty_reg <= `reporter_DUTY_AWAITFLAG);

    if (f_aw_was_waiting) assert (m_axi_awvalid);
    if (f_is_new) assert (`burster_is_sending_reg && f_has_burst == m_axi_wvalid && m_axi_wvalid == f_is_on_next);
    if (!f_is_new) assert (f_has_burst == (m_axi_wvalid || `burster_is_sending_reg) && f_has_next == (f_is_on_next && `burster_is_sending_reg));
    if (m_axi_wvalid && !m_axi_wlast) assert (`burster_is_sending_reg);
    if (`burster_is_sending_reg) begin
        assert (f_spares(f_next_byte, `burster_last_byte_reg + 1) && f_load_address == f_next_byte / F_LANES * F_LANES);
        assert (`burster_next_byte_reg / F_LANES + f_load_left == `burster_last_byte_reg / F_LANES);
    end
end

(* keep *) wire cover_write_beside_the_byte = f_was_reset && m_axi_wvalid && f_address / F_LANES == f_byte / F_LANES && !m_axi_wready;
(* keep *) wire cover_read_ends_at_4_kb = f_was_reset && m_axi_arvalid && (m_axi_araddr + (m_axi_arlen + 1) * F_LANES) % 4096 == 0;
(* keep *) wire cover_both_responses_wait = f_was_reset && s_axil_bvalid && s_axil_rvalid && m_axi_awvalid;
