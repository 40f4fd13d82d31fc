// For the output queue. Induction needs to know that the beat behind the head is well formed too.
// F_SECOND_FAULT is that beat's error code, or zero in a core that has none.
beat_rules #(.LANES($bits(slots_1_keep))) f_second (
    f_was_reset && filled[1], slots_1_keep, slots_1_last, `F_SECOND_FAULT
);
always @* if (f_was_reset) assert (filled != 2'b10);
