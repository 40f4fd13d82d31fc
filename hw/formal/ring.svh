// For the decoder's ring. Induction needs to know that the beat being read is well formed.
beat_rules #(.LANES($bits(beat_keep))) f_read (
    f_was_reset && beat_valid, beat_keep, beat_last, beat_fault
);
