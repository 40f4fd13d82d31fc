// For an encoder under quiet.svh, whose RAMs may return anything. Its matcher's own file comes first.

// ---- Each packet that has ended at the input is somewhere in the pipeline.
wire [1:0] f_beats = `beats_filled_reg, f_outputs = `output_fifo_filled_reg;
wire [4:0] f_phrases = `phrases_filled_reg;
wire [5:0] f_ends = f_matcher_ends + $countones({
    f_beats & {`beats_places_1_last_reg, `beats_places_0_last_reg}, f_phrase_ends,
    `formatter_word_valid_reg && `formatter_word_last_reg, f_placer_ends,
    `packer_flushing_reg, f_outputs & {`output_fifo_places_1_last_reg, m_axis_tlast}
});
always @* if (f_was_reset) assert (f_beats != 2 && (f_phrases & (f_phrases + 5'd1)) == 0 && f_outputs != 2 && f_owed == $signed(f_ends));

// ---- The matcher waits for the source only while that is within a packet.
wire f_is_within = f_beats[1] ? !`beats_places_1_last_reg : f_beats[0] ? !`beats_places_0_last_reg : `stage_in_packet;
always @* if (f_was_reset) assert (f_is_within == f_in_packet);
