// For the memory top, whose engines may do anything that keeps the rules of a packet, and whose large
// buffers may return anything. `NAME stands for a signal inside, such as `burst_splitter_start_reg.
// For each master of the bus, read_master.svh and write_master.svh follow, and then channel.svh or
// ring_master.svh. Last comes alone.svh for one channel, or pool.svh for two.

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
function f_is_legal(input [F_BITS-1:0] address, input [7:0] length);
    f_is_legal = address % F_BYTES == 0 && address % F_BURST + length * F_BYTES < F_BURST;
endfunction

always @* if (f_was_reset) begin
    if (m_axi_arvalid) assert (f_is_legal(m_axi_araddr, m_axi_arlen));
    if (m_axi_awvalid) assert (f_is_legal(m_axi_awaddr, m_axi_awlen));
    assert (4096 % F_BURST == 0 && 1 << m_axi_arsize == F_BYTES && 1 << m_axi_awsize == F_BYTES);
end

// ---- The byte, freely chosen, that no strobe may reach unless a job names it.
(* anyconst *) wire [F_BITS-1:0] f_byte;
wire [F_BITS-1:0] f_descriptor = (`registers_command_base + (`registers_progress_completed & (1 << `registers_command_order) - 1)) * 64;
wire f_is_in_result = `result_writer_state_reg != `result_writer_STATE_IDLE && f_byte / 32 == f_descriptor / 32 + 1;

wire [64:0] f_destination = `descriptor_addresses_reg[127:64];
wire f_descriptor_names = f_byte >= f_destination && f_byte < f_destination + `descriptor_sizes_reg[63:32];
// On a shared bus: so does the request that the dispatcher offers.
reg f_offer_names;
always @(posedge clk) f_offer_names <= f_descriptor_names;

function f_reaches(input [F_BITS-1:0] address, input [F_BYTES-1:0] strobes);
    f_reaches = address / F_BYTES == f_byte / F_BYTES && strobes[f_byte%F_BYTES];
endfunction

// A range is well formed, and holds that byte only if it `may`.
function f_is_safe_range(input may, input [F_BITS-1:0] first, input [12:0] stop);
    f_is_safe_range = first % F_BURST < stop && stop <= F_BURST
        && (may || !(f_byte / F_BURST == first / F_BURST && f_byte >= first && f_byte % F_BURST < stop));
endfunction

function f_is_safe_command(input may, input skips, input [31:0] capacity, input [F_BITS-1:0] destination);
    reg [F_BITS+32:0] stop;
    begin
        stop = destination + capacity;
        f_is_safe_command = skips || (stop <= 65'd1 << F_BITS && (may || f_byte < destination || f_byte >= stop));
    end
endfunction

function f_is_safe_request(input may, input skips, input [31:0] capacity, input [F_BITS-1:0] destination, input is_in_order);
    f_is_safe_request = skips || (is_in_order && f_is_safe_command(may, 1'b0, capacity, destination));
endfunction

// For induction.
always @* if (f_was_reset) begin
    assert (`result_writer_state_reg <= `result_writer_STATE_AWAIT);
    if (`result_writer_state_reg != `result_writer_STATE_IDLE) assert (`result_writer_cursor_reg < 24 && `result_writer_cursor_reg % 4 == 0);
end

(* keep *) wire cover_read_ends_at_4_kb = f_was_reset && m_axi_arvalid && (m_axi_araddr + (m_axi_arlen + 1) * F_BYTES) % 4096 == 0;
(* keep *) wire cover_both_responses_wait = f_was_reset && s_axil_bvalid && s_axil_rvalid && m_axi_awvalid;
