// For the pipelined matcher, after pipelined/stages.svh and before encoder.svh.

// ---- The long stretch is the sweep after reset. It takes a step in every cycle.
assign f_is_slow = f_is_sweeping;
always @* if (f_was_reset) begin
    assert (f_during <= F_LONGEST);
    if (f_is_slow) assert (f_after == 0 && f_during <= `epochs_current_reg);
end

// ---- An absent byte after a present one ends a packet.
wire [6:0] f_row = {f_follows, f_present, `stage_in_packet};
wire [4:0] f_matcher_ends = $countones({f_row[6:1] & ~f_row[5:0], f_empty});
wire [3:0] f_phrase_ends = `phrases_filled_reg & {`phrases_places_3_closes_reg, `phrases_places_2_closes_reg,
    `phrases_places_1_closes_reg, `phrases_places_0_closes_reg};
wire [1:0] f_placer_ends = {`placer_counted_valid_reg && `placer_counted_last_reg, `placer_shifted_valid_reg && `placer_shifted_last_reg};
