// For a decoder under quiet.svh, on any stream. They say that every string has the length that its
// entry states, and fits the reorder buffer. F_BITS is the table's width, and F_BYTES the bytes of a chunk.

localparam F_SIZE = 1 << F_BITS, F_LAST_INDEX = F_SIZE - 256, F_ROWS = 2 * F_SIZE / F_BYTES;

// ---- The table, as codes leave it: {it has had a code since it was emptied, its first entry, its open one}.
localparam F_TABLE = F_BITS + 11;
function [F_BITS:0] f_entry(input [F_BITS-1:0] cut);
    f_entry = {cut == 0, cut};
endfunction

function [F_TABLE-1:0] f_after_code(input [F_TABLE-1:0] earlier, input valid, input ends, input [F_BITS:0] entry);
    f_after_code = !valid ? earlier : {!ends, earlier[F_TABLE-1] ? earlier[F_BITS+1+:9] : entry[8:0], entry};
endfunction

// A code that starts `entry` may come next: it empties the table, or fills it further, or finds it frozen.
function f_may_start(input [F_TABLE-1:0] earlier, input [F_BITS:0] entry);
    f_may_start = !earlier[F_TABLE-1] ? entry >= 256 && entry <= 258
        : entry <= F_SIZE && (entry == earlier[F_BITS+1+:9] || entry == earlier[F_BITS:0] || entry == earlier[F_BITS:0] + 1);
endfunction

function f_is_legal(input [F_TABLE-1:0] earlier, input ends, input is_literal, input [F_BITS:0] entry, input [F_BITS:0] code);
    f_is_legal = ends ? is_literal
        : f_may_start(earlier, entry) && (is_literal || (earlier[F_TABLE-1] && code >= earlier[F_BITS+1+:9] && code < entry));
endfunction

// ---- The codes under way are legal, each after those ahead of it. `f_table` is from the string that began last.
reg [F_TABLE-1:0] f_table;
wire f_is_used = f_table[F_TABLE-1];
wire [8:0] f_first = f_table[F_BITS+1+:9];
wire [F_BITS:0] f_open = f_table[F_BITS:0];
wire f_has_chunk = `reader_chunk_valid_reg, f_has_lookup = `reader_lookup_valid_reg, f_has_head = f_has_lookup && `reader_lookup_begins_reg;
wire [1:0] f_tokens = `tokens_filled_reg;
wire [F_BITS:0] f_head_entry = f_entry(`reader_lookup_new_entry_reg);
wire [F_BITS:0] f_entry_0 = f_entry(`tokens_places_0_new_entry_reg), f_entry_1 = f_entry(`tokens_places_1_new_entry_reg);
wire [F_TABLE-1:0] f_table_1 = f_after_code(f_table, f_has_head, `reader_lookup_ends_reg, f_head_entry);
wire [F_TABLE-1:0] f_table_2 = f_after_code(f_table_1, f_tokens[0], `tokens_places_0_ends_reg, f_entry_0);
wire [F_TABLE-1:0] f_table_3 = f_after_code(f_table_2, f_tokens[1], `tokens_places_1_ends_reg, f_entry_1);
wire [F_TABLE-1:0] f_table_4 = f_after_code(f_table_3, `checker_held_valid_reg, `checker_held_ends_reg, `checker_held_new_entry_reg);
wire f_has_code = `parser_field_valid_reg && `parser_is_data;
wire [F_TABLE-1:0] f_table_5 = f_after_code(f_table_4, f_has_code, 1'b0, `parser_field_new_entry_reg);
always @(posedge clk) f_table <= rst ? 0 : `reader_enable ? f_table_1 : f_table;

wire f_in_codes = `sequencer_phases_codes, f_in_resize = `sequencer_phases_resize, f_in_drain = `sequencer_phases_drain;
wire [8:0] f_stream_first = `width_growth_first_entry;
wire [F_BITS:0] f_stream_size = `width_growth_table_size;
always @* if (f_was_reset) begin
    if (f_is_used) assert (f_first >= 256 && f_first <= 258 && f_open >= f_first && f_open <= F_SIZE && `writer_current_new_entry_reg == f_open[F_BITS-1:0]);
    if (f_has_head) assert (f_is_legal(f_table, `reader_lookup_ends_reg, `reader_lookup_is_literal_reg, f_head_entry, `reader_lookup_code_reg));
    assert (f_tokens != 2);
    if (f_tokens[0]) assert (f_is_legal(f_table_1, `tokens_places_0_ends_reg, `tokens_places_0_is_literal_reg, f_entry_0, `tokens_places_0_code_reg));
    if (f_tokens[1]) assert (f_is_legal(f_table_2, `tokens_places_1_ends_reg, `tokens_places_1_is_literal_reg, f_entry_1, `tokens_places_1_code_reg));

    // Before the checker, a code may still be too high.
    if (`checker_held_valid_reg && !`checker_held_ends_reg) begin
        assert ((f_in_codes || f_in_resize) && f_may_start(f_table_3, `checker_held_new_entry_reg) && `checker_exists_reg == (`checker_held_code_reg < `checker_held_new_entry_reg));
        assert (`checker_held_is_literal_reg || `checker_held_code_reg >= f_stream_first);
    end
    if (f_has_code) assert (f_may_start(f_table_4, `parser_field_new_entry_reg) && (f_table_4[F_TABLE-1] || `parser_field_new_entry_reg == f_stream_first));
    if (f_has_code) assert (`parser_field_value_reg < 256 || `parser_field_value_reg >= f_stream_first);
    if (f_table_4[F_TABLE-1]) assert ((f_in_codes || f_in_resize) && f_table_4[F_BITS+1+:9] == f_stream_first);
    if (f_in_codes || f_in_resize) assert ($onehot(f_stream_size) && f_stream_size >= 512);
    if (f_in_codes || (f_in_resize && !`sequencer_restarting_reg)) assert (`width_entry_reg <= f_stream_size);
    if ((f_in_codes && (f_has_code || !`parser_field_valid_reg)) || (f_in_resize && !`sequencer_restarting_reg))
        assert (f_may_start(f_table_5, `width_entry_reg) && (f_table_5[F_TABLE-1] || `width_entry_reg == f_stream_first));
end

// ---- The dictionary. Two entries, freely chosen, are followed, and the rest of the RAM is cut out. An entry
// is {its link is an entry too, that link, its length less one}.
localparam F_ENTRY = 2 * F_BITS + 1;
(* anyconst *) wire [F_BITS-1:0] f_a, f_b;
reg [F_ENTRY-1:0] f_cell_a, f_cell_b, f_fetched;
(* anyseq *) wire [F_ENTRY-1:0] f_cell;
wire [F_ENTRY-1:0] f_written = {`ram_write_data_LINKED ^ (F_BYTES == 1), `ram_write_data_link, `ram_write_data_last_index};
wire [F_ENTRY-1:0] f_shown = {`ram_read_data_LINKED ^ (F_BYTES == 1), `ram_read_data_link, `ram_read_data_last_index};
// The entry that a lookup uses, which may have been forwarded, and the one that is written until its last byte is known.
wire f_found_link_bit = `reader_is_forwarded ? `reader_forwarded_LINKED : `ram_read_data_LINKED;
wire [F_ENTRY-1:0] f_found = {f_found_link_bit ^ (F_BYTES == 1), `reader_found_link, `reader_found_last_index};
wire [F_ENTRY-1:0] f_earlier = {`writer_written_LINKED_reg ^ (F_BYTES == 1), `writer_written_link_reg, `writer_written_last_index_reg};
always @(posedge clk) begin
    if (`ram_write && `ram_write_address == f_a) f_cell_a <= f_written;
    if (`ram_write && `ram_write_address == f_b) f_cell_b <= f_written;
    if (`ram_read) f_fetched <= f_cell;
end

// An entry is no longer than its place in the table allows, and a chunk longer than its link, which is older.
function f_is_sound(input [8:0] first, input [F_BITS:0] address, input [F_ENTRY-1:0] entry, input [F_BITS-1:0] b, input [F_BITS-1:0] last_of_b);
    reg [F_BITS-1:0] link, last;
    begin
        {link, last} = entry;
        f_is_sound = last != 0 && last + first <= address + 1 && entry[F_ENTRY-1] == (last >= (F_BYTES == 1 ? 2 : F_BYTES))
            && (!entry[F_ENTRY-1] || (link >= first && link < address && (link != b || last_of_b + 1 == last / F_BYTES * F_BYTES)));
    end
endfunction

`define F_EXISTS(address) (f_is_used && address >= f_first && address < f_open)
`define F_IS_SOUND(address, entry) f_is_sound(f_first, address, entry, f_b, f_cell_b[F_BITS-1:0])
wire [F_BITS-1:0] f_address = `ram_read_address;
wire f_is_defined = !(`ram_write && `ram_write_address == f_address);
wire f_follows_entry = `reader_follows_link && f_found[F_ENTRY-1];
wire f_fits_link = f_cell[F_BITS-1:0] + 1 == f_found[F_BITS-1:0] / F_BYTES * F_BYTES;

// What is assumed of a read of another entry is what is proved of the two that are followed.
always @* begin
    assume (f_shown == f_fetched);
    if (f_is_defined && f_address == f_a) assume (f_cell == f_cell_a);
    if (f_is_defined && f_address == f_b) assume (f_cell == f_cell_b);
    if (f_was_reset && f_is_defined && `F_EXISTS(f_address)) begin
        if (f_address != f_a) assume (`F_IS_SOUND(f_address, f_cell));
        else assert (`F_IS_SOUND(f_address, f_cell));
        if (f_follows_entry && f_address != f_b) assume (f_fits_link);
        else if (f_follows_entry) assert (f_fits_link);
    end
end

wire f_looks_up_entry = f_has_lookup && !`reader_lookup_is_literal_reg, f_has_string = f_is_used && !f_is_literal;
wire [F_BITS-1:0] f_code = `writer_current_code_reg, f_last_index = `reader_chunk_last_index_reg;
wire [F_BITS-1:0] f_wanted = `reader_lookup_code_reg, f_earlier_address = `writer_written_address_reg;
always @* if (f_was_reset) begin
    if (`F_EXISTS(f_a)) assert (`F_IS_SOUND(f_a, f_cell_a));
    if (`F_EXISTS(f_earlier_address)) assert (`F_IS_SOUND(f_earlier_address, f_earlier) && (f_earlier_address != f_b || f_earlier == f_cell_b));

    if (f_looks_up_entry) assert (`F_IS_SOUND(f_wanted, f_found));
    if (f_looks_up_entry && f_has_head && f_wanted == f_open) assert (`reader_lookup_names_newest_reg);
    else if (f_looks_up_entry) assert (`F_EXISTS(f_wanted) && (f_wanted != f_b || f_found[F_BITS-1:0] == f_cell_b[F_BITS-1:0]));
    // No link leads to the entry that is being written.
    if (f_looks_up_entry && !f_has_head) assert (f_wanted < f_entry(f_earlier_address));

    if (f_is_used && f_is_literal) assert (f_last_index == 0);
    if (f_has_string) assert (`F_EXISTS(f_code) && f_last_index != 0 && f_last_index + f_first <= f_code + 1);
    if (f_has_string && f_code == f_b) assert (f_last_index == f_cell_b[F_BITS-1:0]);
end

// ---- The chunks of a string count down to its first. `f_index` is that of the reorder buffer's newest.
function [F_BITS-1:0] f_after_chunk(input [F_BITS-1:0] earlier, input valid, input begins, input [F_BITS-1:0] last_index);
    f_after_chunk = !valid ? earlier : begins ? last_index / F_BYTES : earlier - 1;
endfunction

function f_follows(input [F_BITS-1:0] earlier, input begins, input completes, input ends, input [F_BITS-1:0] last_index);
    f_follows = begins == (earlier == 0) && completes == (f_after_chunk(earlier, 1'b1, begins, last_index) == 0)
        && last_index <= F_LAST_INDEX && (!ends || (begins && completes));
endfunction

reg [F_BITS-1:0] f_index;
wire [1:0] f_chunks = `chunks_filled_reg;
wire [F_BITS-1:0] f_index_1 = f_after_chunk(f_index, f_chunks[0], `chunks_places_0_begins_reg, `chunks_places_0_last_index_reg);
wire [F_BITS-1:0] f_index_2 = f_after_chunk(f_index_1, f_chunks[1], `chunks_places_1_begins_reg, `chunks_places_1_last_index_reg);
wire [F_BITS-1:0] f_index_3 = f_after_chunk(f_index_2, f_has_chunk, `reader_chunk_begins_reg, f_last_index);
wire [F_BITS-1:0] f_links_left = f_looks_up_entry ? f_found[F_BITS-1:0] / F_BYTES : 0;
always @(posedge clk) f_index <= rst ? 0 : `buffer_chunks_ready ? f_index_1 : f_index;
always @* if (f_was_reset) begin
    assert (f_chunks != 2 && `output_fifo_filled_reg != 2);
    if (f_chunks[0]) assert (f_follows(f_index, `chunks_places_0_begins_reg, `chunks_places_0_completes_reg, `chunks_places_0_ends_reg, `chunks_places_0_last_index_reg));
    if (f_chunks[1]) assert (f_follows(f_index_1, `chunks_places_1_begins_reg, `chunks_places_1_completes_reg, `chunks_places_1_ends_reg, `chunks_places_1_last_index_reg));
    if (f_has_chunk) assert (f_follows(f_index_2, `reader_chunk_begins_reg, `reader_chunk_completes_reg, `reader_chunk_ends_reg, f_last_index));
    assert ((f_has_lookup && !f_has_head) == (f_index_3 != 0));
    if (f_index_3 != 0) assert (f_has_chunk && f_links_left + 1 == f_index_3 && !`reader_lookup_ends_reg);
end

// ---- The reorder buffer: a string lies right after the last one, and only its tail chunk may have to wait.
wire f_holds_chunk = `buffer_chunk_valid_reg && !`buffer_chunk_ends_reg, f_in_string = f_holds_chunk || f_index != 0;
wire [F_BITS+1:0] f_start = `buffer_newest_reg + `buffer_has_bytes_reg, f_end = `buffer_free_reg - 1, f_span = f_end - f_start;
wire [F_BITS+1:0] f_place = f_start + f_index * F_BYTES + (F_BYTES - 1);
wire [$clog2(F_ROWS):0] f_backlog = `buffer_newest_reg / F_BYTES - `buffer_read_row_reg, f_reach = f_end / F_BYTES - `buffer_read_row_reg;
always @* if (f_was_reset) begin
    assert (f_backlog < F_ROWS && (`buffer_has_bytes_reg || (`buffer_newest_reg == 0 && `buffer_read_row_reg == 0)));
    if (`buffer_chunk_valid_reg) assert (`buffer_chunk_completes_reg == (f_index == 0) && (f_holds_chunk || f_index == 0));
    if (f_in_string) assert (f_span <= F_LAST_INDEX && f_index <= f_span / F_BYTES && `buffer_address_reg == f_place);
    if (f_in_string && (!f_holds_chunk || f_index != f_span / F_BYTES)) assert (f_reach < F_ROWS);
    if (!f_in_string && !`buffer_chunk_valid_reg) assert (`buffer_free_reg == f_start);
end

// ---- The long stretch is one walk along one string.
assign f_is_slow = `reader_follows_link && `reader_enable;
always @* if (f_was_reset) begin
    assert (f_during <= F_LONGEST);
    if (f_during != 0 && f_after == 0) assert (f_has_lookup && !f_has_head && f_during + f_links_left <= F_LONGEST);
end

// ---- The unpacker and the parser: each word has at least 8 bits, and none is taken past a packet's end.
wire f_low_ends = `unpacker_low_valid_reg && `unpacker_low_last_reg, f_high_ends = `unpacker_high_valid_reg && `unpacker_high_last_reg;
wire [5:0] f_position = `unpacker_position_reg;
wire [4:0] f_width = `width_bits_reg, f_widest = `width_growth_widest;
wire f_has_field = `parser_field_valid_reg;
always @* if (f_was_reset) begin
    assert (`sequencer_phases_start || f_in_resize || f_in_codes || f_in_drain || (F_HAS_HEADER && `sequencer_phase_reg == 1));
    if (`unpacker_low_valid_reg) assert (f_low_ends ? `unpacker_low_size_reg <= 4 : f_position < 32);
    else assert (f_position == 0);
    if (`unpacker_high_valid_reg) assert (f_high_ends ? `unpacker_high_size_reg <= 4 : `unpacker_high_size_reg == 4);
    assert (f_position <= 48 && (f_position <= 32 || f_in_drain || (f_has_field && `parser_field_overruns_reg)));
    if (f_in_drain || `sequencer_phases_start) assert (!f_has_field);
    if (!f_in_drain) assert (f_width >= 8 && f_width <= 12);
    // TIFF's parser finds a control code by the mask, and a code's value by the width.
    if (!F_HAS_HEADER && !f_in_drain) assert (f_width >= 9 && `width_code_mask_reg == (1 << f_width) - 1);
    if (f_in_codes || f_in_resize) assert (f_widest >= 10 && f_widest <= 12 && f_width <= f_widest);
    if ((f_in_resize && !`sequencer_restarting_reg) || (f_in_codes && f_has_field && `parser_field_widens_reg)) assert (f_width < f_widest);
    if (!f_in_codes && !f_in_resize && !f_in_drain) assert (f_width <= 9 && (`sequencer_phases_start || `sequencer_restarting_reg));
end

// ---- Each packet that has ended at the input ends at the output, unless it has already.
wire [2:0] f_queued_ends = {`checker_held_valid_reg && `checker_held_ends_reg, f_tokens[1] && `tokens_places_1_ends_reg, f_tokens[0] && `tokens_places_0_ends_reg};
wire [7:0] f_later_ends = {
    f_has_head && `reader_lookup_ends_reg, f_has_chunk && `reader_chunk_ends_reg,
    f_chunks[1] && `chunks_places_1_ends_reg, f_chunks[0] && `chunks_places_0_ends_reg,
    `buffer_closing, `buffer_beat_valid_reg && `buffer_beat_last_reg,
    `output_fifo_filled_reg[1] && `output_fifo_places_1_last_reg, m_axis_tvalid && m_axis_tlast
};
wire [4:0] f_ends = $countones({f_low_ends, f_high_ends, f_queued_ends, f_later_ends}) - f_in_drain;
always @* if (f_was_reset) assert (f_owed == $signed(f_ends));

// ---- After a packet's last beat has been taken, the dictionary reads at most F_LAST_CODES more of its codes.
wire f_is_ending = f_queued_ends != 0 || ((f_low_ends || f_high_ends) && !f_in_drain);
reg [4:0] f_last_codes;
always @(posedge clk) begin
    if (`reader_tokens_valid && `reader_tokens_ready) f_last_codes <= `reader_tokens_ends ? 0 : f_last_codes + 1;
    if (rst || !f_is_ending) f_last_codes <= 0;
end
wire [2:0] f_codes_ahead = f_queued_ends[0] ? 0 : f_queued_ends[1] ? 1
    : f_tokens[0] + f_tokens[1] + (f_queued_ends[2] ? 3'd0 : `checker_held_valid_reg + f_has_field);
wire [6:0] f_bits_ahead = f_queued_ends != 0 ? 0 : (`unpacker_low_valid_reg && !f_low_ends ? 80 : 48) - f_position;
always @* if (f_was_reset && f_is_ending) assert (8 * (f_last_codes + f_codes_ahead) + f_bits_ahead <= 8 * F_LAST_CODES);
always @* if (f_was_reset && !f_is_ending) assert (f_last_codes == 0);

(* keep *) wire cover_link_from_one_followed_entry_to_the_other = f_was_reset && f_follows_entry && `reader_lookup_code_reg == f_a && f_address == f_b;
