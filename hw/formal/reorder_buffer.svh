// For the reorder buffer. Induction needs to know that the beat being read is well formed.
beat_rules #(.LANES($bits(beat_keep_reg))) f_read (
    f_was_reset && beat_valid_reg, beat_keep_reg, beat_last_reg, beat_fault_reg
);
