// For the distributor. F_BEATS is the beats in a segment.

// The truncator's side of the contract: only a packet's last beat may be empty or have a fault, and
// that fault is never SEGMENT_END.
always @* assume (sized_last || (sized_size != 0 && sized_fault == 0));
always @* assume (sized_fault != F_SEGMENT_END);

wire f_taken = sized_valid && sized_ready;
wire f_distributed = |(offers & has_room);
wire f_closes = f_distributed && !f_taken;
reg [4:0] f_lane;
reg [20:0] f_sized;
reg f_resumes;
always @(posedge clk) begin
    if (f_distributed) f_sized <= distributed_last ? 0 : f_sized + 1;
    if (f_distributed && distributed_last) f_lane <= f_lane == F_LAST_LANE ? 0 : f_lane + 1;
    if (f_distributed && distributed_last) f_resumes <= f_closes;
    if (rst) {f_lane, f_sized, f_resumes} <= 0;
end

always @* if (f_was_reset) begin
    // The lanes get segments in turn. A beat is taken only when that lane has room, and reaches it unchanged.
    assert (offers == sized_valid << f_lane);
    if (f_taken) assert (f_distributed);
    if (f_taken) assert ({distributed_data, distributed_size, distributed_last, distributed_fault} == {sized_data, sized_size, sized_last, sized_fault});

    // All else that a lane gets is the empty end of a full segment, exactly when more bytes follow.
    if (f_distributed) assert (f_closes == (f_sized == F_BEATS && sized_size != 0));
    if (f_closes) assert (distributed_size == 0 && distributed_last && distributed_fault == F_SEGMENT_END);
    assert (f_sized <= F_BEATS);

    // For induction: what the registers hold.
    assert (f_lane <= F_LAST_LANE && grant_reg == 1 << f_lane && resumes_reg == f_resumes);
    assert (is_full_reg == (f_sized == F_BEATS) && (is_full_reg || segment_beats_reg == f_sized));
end

(* keep *) wire cover_segment_closes = f_was_reset && f_closes;
(* keep *) wire cover_last_lane_is_distributed = f_was_reset && f_taken && f_lane == F_LAST_LANE;
