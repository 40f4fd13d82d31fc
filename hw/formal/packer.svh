// For the bit packer. F_IS_PLACED is defined if it has a word placer.
// F_IS_SEAMLESS says that a packet's first word may come while the last beat of the one before leaves.
// F_MSB_FIRST gives its bit order, and F_PREAMBLE_BITS the size of the header
// that each packet starts with. One bit, freely chosen, is followed by its number in the packet.

// The code formatter's side of the contract: a word has no bit above its width.
always @* assume (words_width <= $bits(words_value) && (words_value >> words_width) == 0);

// The word that is merged next.
wire f_valid, f_last;
wire [5:0] f_width;
wire [$bits(words_value)-1:0] f_value;
`ifdef F_IS_PLACED
// The placer's two stages only delay a word, as these two registers do.
localparam F_WIDEST = $bits(words_value);
reg [F_WIDEST+7:0] f_counted, f_shifted;
always @(posedge clk) begin
    if (words_ready) {f_shifted, f_counted} <= {f_counted, words_valid, words_last, 6'd0 | words_width, words_value};
    if (rst) {f_shifted, f_counted} <= 0;
end
assign {f_valid, f_last, f_width, f_value} = f_shifted;

// For induction: each stage has worked out its word's place from the words before it.
(* hierconn *) wire [5:0] \u_word_placer.position_reg , \u_word_placer.shift_reg , \u_word_placer.counted_count_reg ;
(* hierconn *) wire \u_word_placer.counted_valid_reg , \u_word_placer.counted_spills_reg , \u_word_placer.counted_last_reg ;
(* hierconn *) wire [F_WIDEST-1:0] \u_word_placer.counted_value_reg ;
wire f_next_valid, f_next_last;
wire [5:0] f_next_width;
wire [F_WIDEST-1:0] f_next_value;
assign {f_next_valid, f_next_last, f_next_width, f_next_value} = f_counted;
function [6:0] f_spills_and_count(input [6:0] total);
    f_spills_and_count = total > 32 ? {1'b1, total[5:0] - 6'd32} : total;
endfunction
wire [5:0] f_place = flushing_reg ? F_PREAMBLE_BITS : count_reg;
wire [5:0] f_next_place = !f_valid ? f_place : f_last ? F_PREAMBLE_BITS : word_count;
wire [F_WIDEST+31:0] f_placed = F_MSB_FIRST ? {f_value, 32'd0} << (F_WIDEST - f_width) >> f_place : f_value << f_place;
always @* if (f_was_reset) begin
    assert (f_width <= F_WIDEST && (f_value >> f_width) == 0 && f_next_width <= F_WIDEST && (f_next_value >> f_next_width) == 0);
    assert (word_valid == f_valid && \u_word_placer.counted_valid_reg == f_next_valid);
    if (f_valid) assert ({word_spills, word_count} == f_spills_and_count(f_place + f_width) && word_last == f_last && word_value == f_placed);
    if (f_next_valid) begin
        assert ({\u_word_placer.counted_spills_reg , \u_word_placer.counted_count_reg } == f_spills_and_count(f_next_place + f_next_width));
        assert (\u_word_placer.counted_last_reg == f_next_last && \u_word_placer.counted_value_reg == f_next_value);
        assert (\u_word_placer.shift_reg == f_next_place + (F_MSB_FIRST ? f_next_width : 0));
    end
    assert (\u_word_placer.position_reg == (!f_next_valid ? f_next_place : f_next_last ? F_PREAMBLE_BITS : \u_word_placer.counted_count_reg ));
end
`else
assign {f_valid, f_last, f_width, f_value} = {words_valid, words_last, 6'd0 | words_width, words_value};
`endif

wire f_word = f_valid && words_ready;
(* anyseq *) wire f_choose;
(* anyseq *) wire [4:0] f_index;
// Bits in and bits out in this packet. They are counted modulo 128, which only their difference needs.
reg [6:0] f_in, f_out;
reg f_closing, f_following, f_held_bit;
reg [6:0] f_held_number;

wire f_starts = !f_following && f_word && f_choose && f_index < f_width;
wire f_followed = f_following || f_starts;
wire [4:0] f_place_in_word = F_MSB_FIRST ? f_width - 1'b1 - f_index : f_index;
wire f_bit = f_following ? f_held_bit : f_value[f_place_in_word];
wire [6:0] f_number = f_following ? f_held_number : (f_closing ? F_PREAMBLE_BITS : f_in) + f_index;
wire [6:0] f_offset = f_number - f_out;
wire [6:0] f_waiting = f_in - f_out;
wire f_leaves = (f_closing ? f_following : f_followed) && beats_valid && f_offset < 32;

always @(posedge clk) begin
    f_following <= f_followed && !f_leaves;
    f_held_bit <= f_bit;
    f_held_number <= f_number;
    if (f_word) f_in <= f_in + f_width;
    if (f_word) f_closing <= f_last;
    if (beats_valid) f_out <= f_out + 7'd32;
    if (rst || (beats_valid && beats_last)) begin
        f_in <= F_PREAMBLE_BITS + (f_word && !rst ? f_width : 6'd0);
        f_out <= 0;
        f_closing <= f_word && !rst && f_last;
    end
    if (rst) f_following <= 1'b0;
end

beat_rules f_output (f_was_reset && beats_valid, beats_keep, beats_last, 3'd0);

always @* if (f_was_reset) begin
    // The packer never holds more than a beat, and sends one only when there is room for it.
    assert (f_waiting <= 32);
    assert (!beats_valid || beats_ready);
    // A beat before the last is made of bits that have arrived.
    if (beats_valid && !beats_last) assert (f_waiting + f_width > 32 && f_word);
    // The last word is followed by exactly one last beat, with just the bytes that hold bits.
    if (beats_valid) assert (beats_last == f_closing);
    if (f_closing) assert (words_ready == (F_IS_SEAMLESS && beats_ready));
    if (beats_valid && beats_last) assert (beats_keep == (1 << ((f_waiting + 7) >> 3)) - 1);
    // The bit leaves unchanged at its own place in the packet, and no later than the last beat.
    if (f_leaves) assert (beats_data[f_offset[4:0] ^ (F_MSB_FIRST ? 5'd7 : 5'd0)] == f_bit);
    if (f_following && beats_valid && beats_last) assert (f_leaves);

    // For induction: what the registers hold.
    assert (count_reg == f_waiting && flushing_reg == f_closing);
    assert ((F_MSB_FIRST ? held_reg << count_reg : held_reg >> count_reg) == 32'd0);
    if (f_following) assert (f_offset < count_reg);
    if (f_following) assert (held_reg[f_offset[4:0] ^ (F_MSB_FIRST ? 5'd31 : 5'd0)] == f_bit);
end

(* keep *) wire cover_bit_leaves = f_was_reset && f_following && f_leaves && !beats_last;
(* keep *) wire cover_bit_leaves_last = f_was_reset && f_leaves && beats_last && !(&beats_keep);
