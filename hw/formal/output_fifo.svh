// For the output queue. Induction needs to know that the beat behind the head is well formed too.
// F_SECOND_FAULT is that beat's error code, or zero in a core that has none.
beat_rules #(.LANES($bits(places_1_keep_reg))) f_second (
    f_was_reset && filled_reg[1], places_1_keep_reg, places_1_last_reg, `F_SECOND_FAULT
);
always @* if (f_was_reset) assert (filled_reg != 2'b10);
