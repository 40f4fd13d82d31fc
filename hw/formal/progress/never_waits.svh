// For a decoder under the lemmas of decoder.svh, whose sink is always ready.
always @* assume (m_axis_tready);

reg f_was_closing;
always @(posedge clk) f_was_closing <= `buffer_closing;
wire f_is_closing = `buffer_closing || f_was_closing;
wire [F_BITS:0] f_chunks_written = f_in_string ? f_span / F_BYTES - f_index + !f_holds_chunk : 0;
always @* if (f_was_reset) begin
    // Only a packet's end holds the dictionary up. In any other cycle it reads a chunk, or takes the code on offer.
    if (!f_is_closing) assert (`reader_enable && (`reader_follows_link || `reader_tokens_ready));

    // For induction: a row leaves for each chunk that is written, so the buffer has room for any next string.
    assert (f_backlog + f_chunks_written <= F_LAST_INDEX / F_BYTES + 2 && `output_fifo_filled_reg != 3);
end
