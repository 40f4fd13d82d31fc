// For the gearbox. A unit has F_UNIT bits, and each packet starts with F_PREAMBLE units. One unit,
// freely chosen, is followed by its number in the packet, modulo 512.

localparam F_UNITS = $bits(sized_data) / F_UNIT;
always @* assume (sized_size <= F_UNITS);

wire f_sized_beat = sized_valid && sized_ready;
wire f_beat = beats_valid && beats_ready;
(* anyseq *) wire f_choose;
(* anyseq *) wire [7:0] f_index;

// The units that wait: those of the open packet, and those of one that has ended.
reg [8:0] f_open, f_ended, f_place;
reg f_closing, f_following, f_is_in_ended;
reg [F_UNIT-1:0] f_held_unit;
wire f_spills = f_beat && !beats_last;
wire [8:0] f_left = f_open + sized_size - (f_spills ? F_UNITS : 0);

wire f_starts = !f_following && f_sized_beat && f_choose && f_index < sized_size;
wire [F_UNIT-1:0] f_unit = f_following ? f_held_unit : sized_data[F_UNIT*f_index+:F_UNIT];
wire [8:0] f_offset = f_following ? f_place : f_open + f_index;
wire f_is_ended = f_following && f_is_in_ended;
wire f_leaves = (f_following || f_starts) && f_beat && beats_last == f_is_ended && f_offset < F_UNITS;

always @(posedge clk) begin
    f_following <= (f_following || f_starts) && !f_leaves;
    f_held_unit <= f_unit;
    f_place <= f_offset - (f_spills ? F_UNITS : 0);
    f_is_in_ended <= f_is_ended || (f_sized_beat && sized_last);
    if (f_beat && beats_last) f_closing <= 1'b0;
    if (f_sized_beat) f_open <= sized_last ? F_PREAMBLE : f_left;
    if (f_sized_beat && sized_last) {f_closing, f_ended} <= {1'b1, f_left};
    if (rst) {f_following, f_closing} <= 0;
    if (rst) f_open <= F_PREAMBLE;
end

always @* if (f_was_reset) begin
    // The gearbox never holds more than a beat. A beat before the last is made of units that have arrived.
    assert (f_open <= F_UNITS);
    if (f_spills) assert (f_sized_beat && f_open + sized_size > F_UNITS && &beats_keep);

    // The last beat is followed by exactly one last beat, with just the bytes that hold units.
    assert (f_closing == (beats_valid && beats_last));
    if (f_closing) assert (beats_keep == (1 << (f_ended * F_UNIT + 7 >> 3)) - 1 && beats_data >> f_ended * F_UNIT == 0);
    if (f_closing && f_sized_beat) assert (f_beat);

    // The unit leaves unchanged at its own place in the packet, and no later than the last beat.
    if (f_leaves) assert (beats_data[F_UNIT*f_offset+:F_UNIT] == f_unit);
    if (f_is_ended && f_beat) assert (f_leaves);

    // For induction: what the registers hold.
    assert (count_reg == f_open && closing_reg == f_closing);
    if (f_closing) assert (closing_size_reg == f_ended && f_ended <= F_UNITS && f_open == F_PREAMBLE);
    if (f_following) assert (f_is_in_ended == f_closing && f_place < (f_closing ? f_ended : f_open));
    if (f_following) assert (held_reg[F_UNIT*f_place+:F_UNIT] == f_held_unit);
end

(* keep *) wire cover_unit_leaves = f_was_reset && f_following && f_leaves && !beats_last;
(* keep *) wire cover_unit_leaves_last = f_was_reset && f_leaves && beats_last && !(&beats_keep);
