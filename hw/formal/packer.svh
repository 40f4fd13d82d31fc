// For the bit packer. F_MSB_FIRST gives its bit order, and F_PREAMBLE_BITS the size of the header
// that each packet starts with. One bit, freely chosen, is followed by its number in the packet.

// The code formatter's side of the contract: a word has no bit above its width.
always @* assume (words_width <= $bits(words_value) && (words_value >> words_width) == 0);

wire f_word = words_valid && words_ready;
(* anyseq *) wire f_choose;
(* anyseq *) wire [4:0] f_index;
// Bits in and bits out in this packet. They are counted modulo 128, which only their difference needs.
reg [6:0] f_in, f_out;
reg f_closing, f_following, f_held_bit;
reg [6:0] f_held_number;

wire f_starts = !f_following && f_word && f_choose && f_index < words_width;
wire f_followed = f_following || f_starts;
wire [4:0] f_place_in_word = F_MSB_FIRST ? words_width - 1'b1 - f_index : f_index;
wire f_bit = f_following ? f_held_bit : words_value[f_place_in_word];
wire [6:0] f_number = f_following ? f_held_number : f_in + f_index;
wire [6:0] f_offset = f_number - f_out;
wire [6:0] f_waiting = f_in - f_out;
wire f_leaves = f_followed && beats_valid && f_offset < 32;

always @(posedge clk) begin
    f_following <= f_followed && !f_leaves;
    f_held_bit <= f_bit;
    f_held_number <= f_number;
    if (f_word) f_in <= f_in + words_width;
    if (f_word) f_closing <= words_last;
    if (beats_valid) f_out <= f_out + 7'd32;
    if (rst || (beats_valid && beats_last)) begin
        f_in <= F_PREAMBLE_BITS;
        f_out <= 0;
        f_closing <= 1'b0;
    end
    if (rst) f_following <= 1'b0;
end

beat_rules f_output (f_was_reset && beats_valid, beats_keep, beats_last, 3'd0);

always @* if (f_was_reset) begin
    // The packer never holds more than a beat, and sends one only when there is room for it.
    assert (f_waiting <= 32);
    assert (!beats_valid || beats_ready);
    // A beat before the last is made of bits that have arrived.
    if (beats_valid && !beats_last) assert (f_waiting + words_width > 32 && f_word);
    // The last word is followed by exactly one last beat, with just the bytes that hold bits.
    if (beats_valid) assert (beats_last == f_closing);
    if (f_closing) assert (!words_ready);
    if (beats_valid && beats_last) assert (beats_keep == (1 << ((f_waiting + 7) >> 3)) - 1);
    // The bit leaves unchanged at its own place in the packet, and no later than the last beat.
    if (f_leaves) assert (beats_data[f_offset[4:0] ^ (F_MSB_FIRST ? 5'd7 : 5'd0)] == f_bit);
    if (f_followed && beats_valid && beats_last) assert (f_leaves);

    // For induction: what the registers hold.
    assert (count_reg == f_waiting && flushing_reg == f_closing);
    assert ((F_MSB_FIRST ? held_reg << count_reg : held_reg >> count_reg) == 32'd0);
    if (f_following) assert (f_offset < count_reg);
    if (f_following) assert (held_reg[f_offset[4:0] ^ (F_MSB_FIRST ? 5'd31 : 5'd0)] == f_bit);
end

(* keep *) wire cover_bit_leaves = f_was_reset && f_following && f_leaves && !beats_last;
(* keep *) wire cover_bit_leaves_last = f_was_reset && f_leaves && beats_last && !(&beats_keep);
