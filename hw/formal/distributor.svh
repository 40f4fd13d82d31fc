// For the distributor.
wire f_taken = sized_valid && sized_ready;
reg [4:0] f_lane;
always @(posedge clk) begin
    if (f_taken && sized_last) f_lane <= f_lane == F_LAST_LANE ? 0 : f_lane + 1;
    if (rst) f_lane <= 0;
end

always @* if (f_was_reset) begin
    // The lanes get segments in turn, and a beat is taken exactly when that lane has room.
    assert (offers == sized_valid << f_lane && sized_ready == has_room[f_lane]);

    // For induction: what the register holds.
    assert (f_lane <= F_LAST_LANE && grant_reg == 1 << f_lane);
end

(* keep *) wire cover_last_lane_is_distributed = f_was_reset && f_taken && f_lane == F_LAST_LANE;
