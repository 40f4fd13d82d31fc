// For the wide matcher at two bytes a cycle, before encoder.svh.

// ---- The long stretch is the sweep.
assign f_is_slow = `epoch_sweeping;
always @* if (f_was_reset) begin
    assert (f_during <= F_LONGEST);
    if (f_is_slow && f_after == 0) assert (f_during <= `epoch_cursor_reg);
    if (f_is_slow) assert (`epoch_stamp_reg == 0);
    else assert (`epoch_cursor_reg == 0);
    if (f_is_slow && f_during != 0 && f_after == 0) assert (`epoch_cursor_reg != 0);
end

// ---- The window holds a row of byte lanes, in which an absent one after a present one ends a packet.
wire [F_BYTES-1:0] f_near = `window_near_present_reg, f_middle = `window_middle_present_reg, f_far = `window_far_present_reg;
wire [2:0] f_empty = {`window_far_empty_packet_reg, `window_middle_empty_packet_reg, `window_near_empty_packet_reg};
wire f_offset = `window_offset_reg, f_anchored = `matcher_anchored_reg;
wire [3*F_BYTES+1:0] f_row = {`stage_in_packet, f_far, f_middle, f_near, f_anchored};
wire [3*F_BYTES:0] f_row_ends = (f_row[3*F_BYTES:0] & ~f_row[3*F_BYTES+1:1]) >> f_offset;
always @* if (f_was_reset) begin
    assert ((f_near & (f_near + 1)) == 0 && (f_middle & (f_middle + 1)) == 0 && (f_far & (f_far + 1)) == 0);
    assert (f_far[F_BYTES-1] == (`stage_in_packet || `stage_owes_gap) && !(`stage_in_packet && `stage_owes_gap));
    if (f_offset) assert (f_anchored == f_near[0]);
    if (f_empty[0]) assert (f_near == 0 && !f_anchored && !f_offset);
    if (f_empty[1]) assert (f_middle == 0 && !f_near[F_BYTES-1]);
    if (f_empty[2]) assert (f_far == 0 && !f_middle[F_BYTES-1]);
end

wire [4:0] f_matcher_ends = $countones({f_row_ends, f_empty, `matcher_phrase_valid_reg && `matcher_phrase_closes_reg});
wire [1:0] f_phrase_ends = `phrases_filled_reg & {`phrases_places_1_closes_reg, `phrases_places_0_closes_reg};
wire f_placer_ends = 1'b0;
