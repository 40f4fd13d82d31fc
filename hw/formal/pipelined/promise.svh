// For the top of a pipelined encoder, under any source. The RAMs may give anything, so every pattern
// of hits and misses is covered.
always @* assume (m_axis_tready);

reg f_has_risen = 1'b0, f_is_in_packet = 1'b0;
reg [1:0] f_refusals = 2'd0;
always @(posedge clk) begin
    if (s_axis_tready) f_has_risen <= f_was_reset;
    else if (f_has_risen) f_refusals <= f_refusals + 2'd1;
    if (f_was_reset && s_axis_tvalid && s_axis_tready) {f_is_in_packet, f_refusals} <= {!s_axis_tlast, 2'd0};
    if (rst) {f_has_risen, f_is_in_packet, f_refusals} <= 0;
end

// Once it has risen, s_axis_tready is never low within a packet, and for at most three cycles between two.
always @* if (f_has_risen && !s_axis_tready) assert (!f_is_in_packet && f_refusals != 2'd3);

reg [1:0] f_packets = 2'd0;
always @(posedge clk) if (f_was_reset && m_axis_tvalid && m_axis_tlast) f_packets <= f_packets + 2'd1;
(* keep *) wire cover_packets_pass = f_packets == 2'd3 && f_is_in_packet;
