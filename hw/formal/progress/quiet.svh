// For a stream top: how long it can be quiet while the sink is ready. Nothing is assumed of the data, or of the
// stalls before. Without F_AFTER_LAST, a cycle is quiet if the source offers and neither side moves a beat.
// With it, a cycle is quiet if a packet's last input beat has been taken, its last output beat is still to come, and
//   - for a decoder, no beat leaves;
//   - for an encoder, no last beat leaves, and the source does not pause within a later packet. A null beat is a pause.

wire f_takes = s_axis_tvalid && s_axis_tready, f_gives = m_axis_tvalid && m_axis_tready;
wire f_is_null = F_DROPS_NULL_BEATS && s_axis_tkeep == 0 && !s_axis_tlast;
// A packet with a fault may end at the output first.
reg signed [5:0] f_owed;
always @(posedge clk) f_owed <= rst ? 0 : f_owed + (f_takes && s_axis_tlast) - (f_gives && m_axis_tlast);
reg f_in_packet;
always @(posedge clk) f_in_packet <= !rst && (f_takes && !f_is_null ? !s_axis_tlast : f_in_packet);
wire f_awaits_end = f_owed > 0 && (F_IS_ENCODER ? !(f_gives && m_axis_tlast) && ((s_axis_tvalid && !f_is_null) || !f_in_packet) : !f_gives);
wire f_is_quiet = !rst && m_axis_tready && (F_AFTER_LAST ? f_awaits_end : s_axis_tvalid && !f_takes && !f_gives);

// A quiet time has at most one long stretch: an encoder's sweep, or a decoder's walk along a string. The
// engine's own properties drive `f_is_slow` in it. The cycles before it and after it are few.
wire f_is_slow;
reg [6:0] f_before, f_after;
reg [13:0] f_during;
always @(posedge clk) begin
    if (!f_is_quiet) {f_before, f_during, f_after} <= 0;
    else if (f_is_slow && f_after == 0) f_during <= f_during + 1;
    else if (f_during == 0) f_before <= f_before + !(&f_before);
    else f_after <= f_after + !(&f_after);
end

// Each quiet cycle is counted once, so a quiet time has at most F_BEFORE + F_LONGEST + F_AFTER cycles.
// The engine's lemmas bound the long stretch. The proof of the short ones takes those as given.
`ifdef F_SHORT_STRETCHES
always @* if (f_was_reset) assert (f_before <= F_BEFORE && f_after <= F_AFTER);
`endif

(* keep *) wire cover_quiet_before_and_in_the_long_stretch = f_was_reset && f_before != 0 && f_during != 0;
