// What each stage of the encoder holds of the packet in parse.svh.

// The steps of the matcher since the first beat. Its window has the bytes f_steps - 1 and f_steps - 2.
reg `F_COUNT f_steps;
always @(posedge clk) f_steps <= rst ? 0 : f_steps + (`matcher_advance && f_steps < f_size + 3 && (f_steps != 0 || `beats_filled_reg[0]));
wire `F_COUNT f_fed = f_steps < f_beats ? f_steps : f_beats, f_middle = f_steps - 1, f_near = f_steps - 2, f_anchored = f_steps - 3;
always @* if (f_was_reset) begin
    assert (f_steps <= f_size + 3 && `beats_filled_reg != 2 && f_sent == f_fed + $countones(`beats_filled_reg));
    if (`beats_filled_reg[0]) assert (f_is_beat(f_fed, `beats_places_0_data_reg, `beats_places_0_keep_reg, `beats_places_0_last_reg));
    if (`beats_filled_reg[1]) assert (f_is_beat(f_fed + 1, `beats_places_1_data_reg, `beats_places_1_keep_reg, `beats_places_1_last_reg));
    assert (`stage_in_packet == (f_steps != 0 && f_steps < f_size) && !`stage_discarding && (!`stage_owes_gap || f_steps >= f_beats));
    assert (`window_middle_present_reg == (f_middle < f_size) && `window_middle_empty_packet_reg == (f_middle == 0 && f_size == 0));
    assert (`window_near_present_reg == (f_near < f_size) && `window_near_empty_packet_reg == (f_near == 0 && f_size == 0));
    if (f_middle < f_size) assert (`window_middle_data_reg == f_byte[f_middle]);
    if (f_near < f_size) assert (`window_near_data_reg == f_byte[f_near]);
    assert (`matcher_anchored_reg == (f_anchored < f_size));
    if (`matcher_anchored_reg) assert (`matcher_anchor_reg == f_anchor[f_anchored] && `counter_next_code_reg == 257 + f_phrase[f_anchored]);

    // The CAM answers as was chosen.
    if (`matcher_advance && `matcher_anchored_reg && `window_near_present_reg) begin
        assume (`bank_hit == (f_index[f_near] != 0));
        if (`bank_hit) assume (`bank_code == f_anchor[f_near]);
    end
end

// The matcher gives an opening, and then each phrase.
function f_is_phrase(input `F_COUNT number, input opens, input [11:0] code, input clears, input closes);
    f_is_phrase = opens == (number == 0) && !clears && closes == (number == f_codes) && (opens || code == f_code(number - 1));
endfunction

wire `F_COUNT f_matched = f_steps < 3 ? 0 : f_phrase[f_anchored] + 1;
wire `F_COUNT f_formatted = f_matched - `matcher_phrase_valid_reg - $countones(`phrases_filled_reg), f_packed = f_formatted - `formatter_word_valid_reg;
always @* if (f_was_reset) begin
    assert (f_packed <= f_matched && `phrases_filled_reg != 2 && !`formatter_trailing_reg);
    if (`matcher_phrase_valid_reg)
        assert (f_is_phrase(f_matched - 1, `matcher_phrase_opens_reg, `matcher_phrase_code_reg, `matcher_phrase_clears_reg, `matcher_phrase_closes_reg));
    if (`phrases_filled_reg[0])
        assert (f_is_phrase(f_formatted, `phrases_places_0_opens_reg, `phrases_places_0_code_reg, `phrases_places_0_clears_reg, `phrases_places_0_closes_reg));
    if (`phrases_filled_reg[1])
        assert (f_is_phrase(f_formatted + 1, `phrases_places_1_opens_reg, `phrases_places_1_code_reg, `phrases_places_1_clears_reg, `phrases_places_1_closes_reg));
    if (f_formatted != 0) assert (`widths_bits_reg == 9 && `widths_count_reg == 256 + f_formatted);
    if (`formatter_word_valid_reg) begin
        assert (f_is_phrase(f_packed, `formatter_word_width_reg == 0, `formatter_word_value_reg, 1'b0, `formatter_word_last_reg));
        assert (f_packed == 0 ? `formatter_word_value_reg == 0 : `formatter_word_width_reg == 9);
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
