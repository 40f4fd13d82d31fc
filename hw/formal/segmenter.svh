// For the segmenter of a format whose input has no faults. F_BEATS is the beats in a segment.
wire f_takes = beats_valid && beats_ready, f_gives = sized_valid && sized_ready;
// The beat that has been taken and not given, and the beats of its segment before it.
reg f_is_held, f_ends_packet;
reg [$bits(beats_data)-1:0] f_data;
reg [20:0] f_count;
always @(posedge clk) begin
    if (f_gives) {f_is_held, f_count} <= {1'b0, sized_last ? 21'd0 : f_count + 21'd1};
    if (f_takes) {f_is_held, f_ends_packet, f_data} <= {1'b1, beats_last, beats_data};
    if (rst) {f_is_held, f_count} <= 0;
end

wire f_fills = f_is_held && !f_ends_packet && f_count == F_BEATS - 1;
wire f_is_cut = f_fills && (!beats_last || beats_keep[0]);
always @* if (f_was_reset) begin
    // Each beat leaves once and unchanged, and the next is never kept waiting while the lanes take them.
    if (sized_valid) assert (f_is_held && sized_data == f_data);
    if (f_takes) assert (f_gives || !f_is_held);
    if (sized_ready) assert (beats_ready);

    // A segment ends with its packet, or when it is full and the next beat has a byte.
    if (sized_valid && f_fills) assert (beats_valid);
    if (sized_valid) assert (sized_last == (f_ends_packet || f_is_cut) && sized_fault == (f_is_cut ? F_SEGMENT_END : 0));
    assert (f_count < F_BEATS || (f_count == F_BEATS && f_is_held && f_ends_packet && held_size_reg == 0));

    // For induction: what the registers hold.
    assert (held_valid_reg == f_is_held && is_full_reg == f_fills && !discarding_reg);
    if (f_is_held) assert ({held_data_reg, held_last_reg} == {f_data, f_ends_packet});
    assert (segment_beats_reg == (f_is_held && (f_ends_packet || f_fills) ? 0 : f_count + f_is_held));
end

(* keep *) wire cover_segment_is_cut = f_was_reset && f_gives && f_is_cut;
(* keep *) wire cover_empty_beat_joins_a_full_segment = f_was_reset && f_count == F_BEATS;
