// For the collector, up to its gearbox, which has a proof of its own. f_rows and f_held are each
// lane's row and each lane register's as {data, size, last, fault}, and f_turns and f_valids the lane registers' flags.

localparam F_FAULT = $bits(rows_0_fault);
reg [4:0] f_lane, f_gate;
wire [F_WIDTH-1:0] f_row = f_rows[F_WIDTH*f_lane+:F_WIDTH];
wire f_takes = |(accepts & has_row);

// The rows on their way, as a pipeline of two stages that moves when the gearbox is ready.
reg [F_WIDTH-1:0] f_first, f_second;
reg f_first_valid, f_second_valid;
always @(posedge clk) begin
    if (f_takes && f_row[F_FAULT]) f_lane <= f_lane == F_LAST_LANE ? 0 : f_lane + 1;
    if (gearbox_sized_ready) begin
        {f_first, f_first_valid, f_gate} <= {f_row, f_takes, f_lane};
        {f_second, f_second_valid} <= {f_first, f_first_valid};
    end
    if (rst) {f_lane, f_first_valid, f_second_valid} <= 0;
end

// After reset the lane registers hold anything, until the pipeline first moves.
reg f_has_moved;
always @(posedge clk) f_has_moved <= !rst && (f_has_moved || gearbox_sized_ready);

always @* if (f_was_reset) begin
    // The lanes are drained in turn, a segment each, and only while there is room.
    assert (accepts == gearbox_sized_ready << f_lane);

    // The gearbox gets exactly those rows. The packet ends with a segment that has none after it.
    assert (chosen_valid_reg == f_second_valid);
    if (f_second_valid) assert ({chosen_data_reg, chosen_size_reg} == f_second >> F_FAULT + 1);
    if (f_second_valid) assert (chosen_last_reg == (f_second[F_FAULT] && f_second[F_FAULT-1:0] != SEGMENT_END));

    // For induction: what the lane registers hold.
    assert (f_lane <= F_LAST_LANE && f_turns == 1 << f_lane);
    if (f_first_valid) assert (f_has_moved && f_gate <= F_LAST_LANE && f_valids == 1 << f_gate);
    if (f_first_valid) assert (f_held == {{$bits(f_held){1'b0}}, f_first} << F_WIDTH * f_gate);
    if (!f_first_valid) assert (f_valids == 0);
end

(* keep *) wire cover_last_lane_is_drained = f_was_reset && f_takes && f_lane == F_LAST_LANE;
(* keep *) wire cover_segments_join = f_was_reset && f_second_valid && f_second[F_FAULT] && !chosen_last_reg;
