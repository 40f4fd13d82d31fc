// What each stage of the encoder holds of the packet in parse.svh. It follows pipelined/stages.svh.

// The steps of the matcher since the first beat. The stage `arrived` has the byte f_steps - 1.
reg `F_COUNT f_steps;
always @(posedge clk) f_steps <= rst ? 0 : f_steps + (`matcher_advance && f_steps < f_size + 6 && (f_steps != 0 || `beats_filled_reg[0]));
wire `F_COUNT f_fed = f_steps < f_beats ? f_steps : f_beats, f_decided = f_steps - 4, f_stored = f_steps - 5, f_passed = f_steps - 6;
wire [39:0] f_history = `window_history;
for (f_i = 0; f_i < 5; f_i = f_i + 1) begin : f_stage
    wire `F_COUNT at = f_steps - f_i - 1;
    always @* if (f_was_reset) begin
        assert (f_present[f_i] == (at < f_size) && f_empty[f_i] == (at == 0 && f_size == 0));
        if (at < f_size) assert (f_history[8*(4-f_i)+:8] == f_byte[at]);
    end
end
always @* if (f_was_reset) begin
    assert (f_steps <= f_size + 6 && `beats_filled_reg != 2 && f_sent == f_fed + $countones(`beats_filled_reg));
    if (f_is_sweeping) assert (f_steps == 0);
    if (`beats_filled_reg[0]) assert (f_is_beat(f_fed, `beats_places_0_data_reg, `beats_places_0_keep_reg, `beats_places_0_last_reg));
    if (`beats_filled_reg[1]) assert (f_is_beat(f_fed + 1, `beats_places_1_data_reg, `beats_places_1_keep_reg, `beats_places_1_last_reg));
    assert (`stage_in_packet == (f_steps != 0 && f_steps < f_size) && f_follows == (f_passed < f_size));
    if (f_stored <= f_size) assert (`epochs_is_restarting_reg == (f_stored == 0) && `matcher_missed_reg == (f_index[f_stored] == 0));
    if (f_stored < f_size && !`matcher_missed_reg) assert (`matcher_anchor_reg == f_anchor[f_stored]);
    if (f_follows) begin
        assert (`matcher_longest_reg == f_anchor[f_passed]);
        assert (`counter_next_code_reg == 257 + f_phrase[f_passed] && !`counter_reaches_last_reg);
    end

    // The CAM answers as was chosen.
    if (`matcher_advance && f_decided != 0 && f_decided < f_size) begin
        assume (`matcher_misses == (f_index[f_decided] == 0));
        if (!`matcher_misses) assume ((`matcher_longer_code | `matcher_pair_code) == f_anchor[f_decided]);
    end
end

// The matcher gives an opening, and then each phrase.
function f_is_phrase(input `F_COUNT number, input opens, input [11:0] code, input clears, input closes);
    f_is_phrase = opens == (number == 0) && !clears && closes == (number == f_codes) && (opens || code == f_code(number - 1));
endfunction

// The word of that number, and the bits that the packer holds before it.
function [8:0] f_word(input `F_COUNT number);
    f_word = number == 0 ? 0 : f_code(number - 1);
endfunction
function [5:0] f_held(input `F_COUNT number);
    f_held = number == 0 ? 24 : (14 + 9 * number) % 32 + 1;
endfunction
function f_is_placed(input `F_COUNT number, input spills, input [5:0] count, input last);
    f_is_placed = spills == (number != 0 && f_held(number) > 23) && count == f_held(number + 1) && last == (number == f_codes);
endfunction

// How many words have passed the matcher, the queue, the formatter and each stage of the word placer.
wire `F_COUNT f_matched = f_steps < 6 ? 0 : f_phrase[f_passed] + 1;
wire `F_COUNT f_formatted = f_matched - $countones(`phrases_filled_reg), f_counted = f_formatted - `formatter_word_valid_reg;
wire `F_COUNT f_shifted = f_counted - `placer_counted_valid_reg, f_packed = f_shifted - `placer_shifted_valid_reg;
wire [4:0] f_queued = `phrases_filled_reg;
always @* if (f_was_reset) begin
    assert (f_packed <= f_matched && (f_queued & (f_queued + 5'd1)) == 0);
    if (f_queued[0])
        assert (f_is_phrase(f_formatted, `phrases_places_0_opens_reg, `phrases_places_0_code_reg, `phrases_places_0_clears_reg, `phrases_places_0_closes_reg));
    if (f_queued[1])
        assert (f_is_phrase(f_formatted + 1, `phrases_places_1_opens_reg, `phrases_places_1_code_reg, `phrases_places_1_clears_reg, `phrases_places_1_closes_reg));
    if (f_queued[2])
        assert (f_is_phrase(f_formatted + 2, `phrases_places_2_opens_reg, `phrases_places_2_code_reg, `phrases_places_2_clears_reg, `phrases_places_2_closes_reg));
    if (f_queued[3])
        assert (f_is_phrase(f_formatted + 3, `phrases_places_3_opens_reg, `phrases_places_3_code_reg, `phrases_places_3_clears_reg, `phrases_places_3_closes_reg));
    if (f_formatted != 0) assert (`widths_bits_reg == 9 && `widths_count_reg == 256 + f_formatted);
    if (`formatter_word_valid_reg) begin
        assert (`formatter_word_value_reg == f_word(f_counted) && `formatter_word_last_reg == (f_counted == f_codes));
        assert (`formatter_word_width_reg == (f_counted == 0 ? 0 : 9));
    end
    assert (`placer_position_reg == (f_counted == f_codes + 1 ? 24 : f_held(f_counted)));
    if (`placer_counted_valid_reg) begin
        assert (f_is_placed(f_shifted, `placer_counted_spills_reg, `placer_counted_count_reg, `placer_counted_last_reg));
        assert (`placer_counted_value_reg == f_word(f_shifted) && `placer_shift_reg == f_held(f_shifted));
    end
    if (`placer_shifted_valid_reg) begin
        assert (f_is_placed(f_packed, `placer_shifted_spills_reg, `placer_shifted_count_reg, `placer_shifted_last_reg));
        assert (`placer_shifted_value_reg == {47'd0, f_word(f_packed)} << f_held(f_packed));
    end
end

wire [9:0] f_packed_bits = f_packed == 0 ? 24 : 15 + 9 * f_packed;
wire [4:0] f_spilled = (f_packed_bits - 1) / 32;
wire [5:0] f_held_bits = (f_packed_bits - 1) % 32 + 1;
wire [6:0] f_made = f_linked + $countones(`links_filled_reg);
wire [3:0] f_last_keep = ~(4'hf << f_last_size);
always @* if (f_was_reset) begin
    if (f_made == f_last_link + 1) assert (f_packed == f_codes + 1 && !`packer_flushing_reg);
    else begin
        assert (f_made == f_spilled && `packer_flushing_reg == (f_packed == f_codes + 1) && `packer_count_reg == f_held_bits);
        assert (`packer_held_reg == (f_link(f_spilled) & ~(33'h1ffffffff << f_held_bits)));
    end
    assert (`links_filled_reg != 2);
    if (link_valid) assert (f_is_link(f_linked, link_data, link_last) && link_keep == (link_last ? f_last_keep : 4'hf));
    if (`links_filled_reg[1]) begin
        assert (f_is_link(f_linked + 1, `links_places_1_data_reg, `links_places_1_last_reg));
        assert (`links_places_1_keep_reg == (`links_places_1_last_reg ? f_last_keep : 4'hf));
    end
end
