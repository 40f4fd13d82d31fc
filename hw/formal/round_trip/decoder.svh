// What each stage of the decoder holds of the packet in parse.svh.

// ---- The parser takes three bytes of header, each code, and a field that overruns the stream.
reg `F_COUNT f_taken;
always @(posedge clk) f_taken <= rst ? 0 : f_taken + `parser_bits_take;
wire `F_COUNT f_seen = f_taken - `parser_field_valid_reg, f_parsed = f_seen < 3 ? 0 : f_seen - 3;
wire `F_COUNT f_low = f_linked - `unpacker_high_valid_reg - `unpacker_low_valid_reg;
always @* if (f_was_reset) begin
    assert (f_seen <= f_taken && f_taken <= f_codes + 4 && f_low <= f_linked);
    if (f_parsed == f_codes + 1) begin
        assert (f_linked == f_last_link + 1 && !`unpacker_high_valid_reg && (!`unpacker_low_valid_reg || `sequencer_phases_drain));
    end else begin
        assert (32 * f_low + `unpacker_position_reg == (f_taken < 3 ? 8 * f_taken : 9 * f_taken - 3));
        assert (`unpacker_position_reg < 32 || (`unpacker_low_valid_reg && `unpacker_low_last_reg));
        if (`unpacker_low_valid_reg) assert (f_is_link(f_low, `unpacker_low_data_reg, `unpacker_low_last_reg) && `unpacker_low_size_reg == (`unpacker_low_last_reg ? f_last_size : 4));
        else assert (f_low <= f_last_link && f_taken < f_codes + 4);
        if (`unpacker_high_valid_reg) assert (f_is_link(f_linked - 1, `unpacker_high_data_reg, `unpacker_high_last_reg) && `unpacker_high_size_reg == (`unpacker_high_last_reg ? f_last_size : 4));

        if (f_seen < 3) begin
            assert (`sequencer_phases_start ? f_taken == 0 : `sequencer_phases_header && `sequencer_restarting_reg);
            assert (`header_due_reg == f_seen && `width_bits_reg == 8 && `width_code_mask_reg == 255);
            if (`parser_field_valid_reg) assert (`parser_field_value_reg == f_stream[8*f_seen+:8] && !`parser_field_overruns_reg);
        end else begin
            assert (`header_stated_block_mode_reg && `header_stated_widest_reg == 12 && `header_stated_size_reg == 4096);
            if (`sequencer_phases_resize) assert (f_taken == 3 && `sequencer_restarting_reg && `dialect_group_reg == 0);
            else assert (`sequencer_phases_codes && `width_bits_reg == 9 && `width_code_mask_reg == 511 && `width_entry_reg == 254 + f_taken);
            if (`parser_field_valid_reg) assert (`parser_field_overruns_reg == (f_parsed == f_codes));
            if (`parser_field_valid_reg && f_parsed < f_codes)
                assert (`parser_field_value_reg == f_code(f_parsed) && `parser_field_new_entry_reg == 257 + f_parsed && !`parser_field_widens_reg && !`dialect_is_clear_reg);
        end
    end
end

function f_is_token(input `F_COUNT number, input [11:0] code, input [11:0] entry, input is_literal, input ends);
    f_is_token = number == f_codes ? ends && is_literal && code[2:0] == 0
        : !ends && code == f_code(number) && entry == 257 + number && is_literal == (code < 256);
endfunction

wire `F_COUNT f_checked = f_parsed - `checker_held_valid_reg, f_issued = f_checked - $countones(`tokens_filled_reg);
always @* if (f_was_reset) begin
    assert (f_issued <= f_parsed && `tokens_filled_reg != 2);
    if (`checker_held_valid_reg) assert (!`checker_abort && f_is_token(f_checked, `checker_tokens_code, `checker_tokens_new_entry,
        `checker_tokens_is_literal, `checker_tokens_ends));
    if (`tokens_filled_reg[0]) assert (f_is_token(f_issued, `tokens_places_0_code_reg, `tokens_places_0_new_entry_reg,
        `tokens_places_0_is_literal_reg, `tokens_places_0_ends_reg));
    if (`tokens_filled_reg[1]) assert (f_is_token(f_issued + 1, `tokens_places_1_code_reg, `tokens_places_1_new_entry_reg,
        `tokens_places_1_is_literal_reg, `tokens_places_1_ends_reg));
end

// ---- From here on each stage holds one byte, and the bytes of each phrase come from its last to its first.
function f_begins(input `F_COUNT at);
    f_begins = at > f_size || f_index[at+1] == 0;
endfunction

function `F_COUNT f_after(input `F_COUNT at, input valid);
    f_after = !valid ? at : f_index[at] != 0 ? at - 1 : f_last[f_phrase[at]+1];
endfunction

function f_is_chunk(input `F_COUNT at, input [7:0] data, input completes, input ends);
    f_is_chunk = at <= f_size && ends == (at == f_size) && completes == (f_index[at] == 0) && (ends ? data[2:0] == 0 : data == f_byte[at]);
endfunction

function f_knows_phrase(input `F_COUNT at, input begins, input [11:0] last_index);
    f_knows_phrase = begins == f_begins(at) && last_index == f_index[f_last[f_phrase[at]]];
endfunction

// The byte that the reorder buffer writes next, and those that are due at the stages before it.
reg `F_COUNT f_at_buffer;
wire f_closes = `buffer_beats_ready && `buffer_at_newest && `buffer_closing;
always @(posedge clk) f_at_buffer <= rst ? f_last[0] : f_after(f_at_buffer, `buffer_writes || f_closes);
wire `F_COUNT f_at_0 = f_after(f_at_buffer, `buffer_chunk_valid_reg), f_at_1 = f_after(f_at_0, `chunks_filled_reg[0]);
wire `F_COUNT f_at_chunk = f_after(f_at_1, `chunks_filled_reg[1]), f_at_lookup = f_after(f_at_chunk, `reader_chunk_valid_reg);
wire `F_COUNT f_at_next = f_after(f_at_lookup, `reader_lookup_valid_reg);
always @* if (f_was_reset) begin
    assert (f_at_buffer <= f_size + 1 && `chunks_filled_reg != 2 && f_issued == f_phrase[f_at_next] + !f_begins(f_at_next));
    assert ((`reader_chunk_valid_reg || f_begins(f_at_chunk)) && (`reader_lookup_valid_reg || f_begins(f_at_lookup)));
    if (`buffer_chunk_valid_reg) assert (f_is_chunk(f_at_buffer, `buffer_chunk_bytes_reg, `buffer_chunk_completes_reg, `buffer_chunk_ends_reg));
    if (`chunks_filled_reg[0]) assert (f_is_chunk(f_at_0, `chunks_places_0_bytes_reg, `chunks_places_0_completes_reg, `chunks_places_0_ends_reg)
        && f_knows_phrase(f_at_0, `chunks_places_0_begins_reg, `chunks_places_0_last_index_reg));
    if (`chunks_filled_reg[1]) assert (f_is_chunk(f_at_1, `chunks_places_1_bytes_reg, `chunks_places_1_completes_reg, `chunks_places_1_ends_reg)
        && f_knows_phrase(f_at_1, `chunks_places_1_begins_reg, `chunks_places_1_last_index_reg));
    if (`reader_chunk_valid_reg) assert (f_is_chunk(f_at_chunk, `reader_chunk_bytes_reg, `reader_chunk_completes_reg, `reader_chunk_ends_reg)
        && f_knows_phrase(f_at_chunk, `reader_chunk_begins_reg, `reader_chunk_last_index_reg));
end

// ---- The RAMs. Only the cells that such a packet can use are kept. Any other read, or one that collides, gives anything.
reg [32:0] f_entries[0:F_LENGTH], f_entry;
reg [7:0] f_buffered[0:F_LENGTH], f_leaving;
(* anyseq *) wire [40:0] f_anything;
wire [11:0] f_write = `ram_write_address - 256, f_read = `ram_read_address - 256;
wire [32:0] f_written = {`ram_write_data_last_index, `ram_write_data_tail, `ram_write_data_link, `ram_write_data_links_literal};
integer f_cell;
always @(posedge clk) begin
    for (f_cell = 0; f_cell <= F_LENGTH; f_cell = f_cell + 1) begin
        if (`ram_write && f_write == f_cell) f_entries[f_cell] <= f_written;
        if (`bytes_write && `bytes_write_address == f_cell) f_buffered[f_cell] <= `bytes_write_data;
    end
    if (`ram_read) f_entry <= f_read > F_LENGTH || (`ram_write && f_write == f_read) ? f_anything : f_entries[f_read];
    if (`bytes_read) f_leaving <= `bytes_read_address > F_LENGTH || (`bytes_write && `bytes_write_address == `bytes_read_address) ? f_anything >> 33 : f_buffered[`bytes_read_address];
end
always @* assume (f_entry == {`ram_read_data_last_index, `ram_read_data_tail, `ram_read_data_link, `ram_read_data_links_literal} && f_leaving == `bytes_read_data);

// The entry for the phrase so far before the byte `at`, and that byte.
function [32:0] f_entry_for(input `F_COUNT at);
    f_entry_for = {f_index[at-1] + 12'd1, f_byte[at], 3'd0, f_anchor[at-1], f_index[at-1] == 0};
endfunction

// The phrases that the dictionary has read whole, and those that it has begun.
wire `F_COUNT f_done = f_phrase[f_at_lookup], f_begun = f_done + !f_begins(f_at_lookup);
wire [32:0] f_found = {`reader_found_last_index, `reader_found_tail, `reader_found_link, `reader_found_links_literal};
wire [32:0] f_earlier = f_entry_for(f_first[f_begun-1]);
always @* if (f_was_reset) begin
    if (`reader_lookup_valid_reg) begin
        assert (f_at_lookup <= f_size && `reader_lookup_ends_reg == (f_at_lookup == f_size) && `reader_lookup_begins_reg == f_begins(f_at_lookup));
        assert (`reader_lookup_is_literal_reg == (f_index[f_at_lookup] == 0));
        assert (`reader_lookup_ends_reg ? `reader_lookup_code_reg[2:0] == 0 : `reader_lookup_code_reg == f_anchor[f_at_lookup]);
        if (`reader_lookup_begins_reg && !`reader_lookup_ends_reg) assert (`reader_lookup_new_entry_reg == 257 + f_done);
        if (!`reader_lookup_is_literal_reg) assert (f_found == f_entry_for(f_at_lookup) && `reader_lookup_code_reg + !`reader_lookup_begins_reg <= 256 + f_done);
    end
    if (f_begun != 0 && f_at_lookup <= f_size) begin
        assert (`writer_current_code_reg == f_code(f_begun - 1) && `writer_current_is_literal_reg == (f_code(f_begun - 1) < 256));
        assert (`writer_current_new_entry_reg == 256 + f_begun && `reader_chunk_last_index_reg == f_index[f_last[f_begun-1]]);
        if (f_begun == f_done) assert (`reader_chunk_bytes_reg == f_byte[f_first[f_begun-1]]);
    end
    if (f_begun > 1 && f_at_lookup <= f_size) begin
        assert (`writer_written_address_reg == 255 + f_begun && (f_begun != f_done || `writer_written_tail_reg == f_earlier[20:13]));
        assert ({`writer_written_last_index_reg, f_earlier[20:13], `writer_written_link_reg, `writer_written_links_literal_reg} == f_earlier);
    end
end
for (f_i = 1; f_i < F_LENGTH; f_i = f_i + 1)
    always @* if (f_was_reset && f_i < f_codes && f_i < f_done) assert (f_entries[f_i] == f_entry_for(f_first[f_i]));

// ---- The reorder buffer, and the beats that leave it.
wire `F_COUNT f_whole = f_first[f_phrase[f_at_buffer]], f_tail = f_last[f_phrase[f_at_buffer]];
wire f_is_closed = f_at_buffer > f_size, f_is_within = `buffer_chunk_valid_reg || !f_begins(f_at_buffer);
wire [13:0] f_shown = f_is_closed ? f_beats : `buffer_read_row_reg;
always @* if (f_was_reset) begin
    if (f_is_closed || f_whole == 0) assert (!`buffer_has_bytes_reg && `buffer_newest_reg == 0 && `buffer_read_row_reg == 0);
    else assert (`buffer_has_bytes_reg && `buffer_newest_reg == f_whole - 1 && `buffer_read_row_reg < f_whole);
    if (f_at_buffer < f_size) assert (f_is_within ? `buffer_free_reg == f_tail + 1 && `buffer_address_reg == f_at_buffer + !`buffer_chunk_valid_reg : `buffer_free_reg == f_whole);
    assert (`outputs_filled_reg != 2 && f_shown == f_received + $countones(`outputs_filled_reg) + `buffer_beat_valid_reg);
    if (`buffer_beat_valid_reg) assert (f_is_beat(f_shown - 1, f_leaving, `buffer_beat_keep_reg, `buffer_beat_last_reg) && `buffer_beat_fault_reg == 0);
    if (`outputs_filled_reg[1]) assert (f_is_beat(f_received + 1, `outputs_places_1_data_reg, `outputs_places_1_keep_reg, `outputs_places_1_last_reg) && `outputs_places_1_fault_reg == 0);
end
for (f_i = 0; f_i < F_LENGTH; f_i = f_i + 1)
    always @* if (f_was_reset && !f_is_closed && (f_i < f_whole || (f_i > f_at_buffer && f_i <= f_tail))) assert (f_buffered[f_i] == f_byte[f_i]);
