// For the dealer. F_PIECES is the pieces in a segment.

// The trimmer's side of the contract: only a packet's last piece may be empty or have a fault, and
// that fault is never MORE_FOLLOWS.
always @* assume (pieces_last || (pieces_size != 0 && pieces_fault == 0));
always @* assume (pieces_fault != F_MORE_FOLLOWS);

wire f_taken = pieces_valid && pieces_ready;
wire f_dealt = |(offers & has_room);
wire f_closes = f_dealt && !f_taken;
reg [4:0] f_lane;
reg [20:0] f_pieces;
reg f_resumes;
always @(posedge clk) begin
    if (f_dealt) f_pieces <= dealt_last ? 0 : f_pieces + 1;
    if (f_dealt && dealt_last) f_lane <= f_lane == F_LAST_LANE ? 0 : f_lane + 1;
    if (f_dealt && dealt_last) f_resumes <= f_closes;
    if (rst) {f_lane, f_pieces, f_resumes} <= 0;
end

always @* if (f_was_reset) begin
    // The lanes get segments in turn. A piece is taken only when that lane has room, and reaches it unchanged.
    assert (offers == pieces_valid << f_lane);
    if (f_taken) assert (f_dealt);
    if (f_taken) assert ({dealt_data, dealt_size, dealt_last, dealt_fault} == {pieces_data, pieces_size, pieces_last, pieces_fault});

    // All else that a lane gets is the empty end of a full segment, exactly when more bytes follow.
    if (f_dealt) assert (f_closes == (f_pieces == F_PIECES && pieces_size != 0));
    if (f_closes) assert (dealt_size == 0 && dealt_last && dealt_fault == F_MORE_FOLLOWS);
    assert (f_pieces <= F_PIECES);

    // For induction: what the registers hold.
    assert (f_lane <= F_LAST_LANE && turn_reg == 1 << f_lane && resumes_reg == f_resumes);
    assert (is_full_reg == (f_pieces == F_PIECES) && (is_full_reg || dealt_pieces_reg == f_pieces));
end

(* keep *) wire cover_segment_closes = f_was_reset && f_closes;
(* keep *) wire cover_last_lane_is_dealt = f_was_reset && f_taken && f_lane == F_LAST_LANE;
