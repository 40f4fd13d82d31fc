// The packet's phrases, as a table with a row for each byte and two for its end.
//
// Which bytes hit in the CAM is freely chosen beforehand, among all that the proof in pipelined/cam.svh allows: the
// key must have been stored, at an earlier byte that missed. So this holds whichever entries are dropped.

(* anyconst *) wire [F_LENGTH-1:0] f_hits;
wire [7:0] f_byte[0:F_LENGTH+1];
// The byte's phrase, its place in that, and the code of the phrase so far.
wire `F_COUNT f_phrase[0:F_LENGTH+1], f_index[0:F_LENGTH+1];
wire [8:0] f_anchor[0:F_LENGTH+1];
// By a phrase's number, where it starts and where it ends. The packet's end counts as a phrase of one byte.
reg `F_COUNT f_first[0:F_LENGTH+1], f_last[0:F_LENGTH+1];
wire `F_COUNT f_codes = f_phrase[f_size];

genvar f_i;
for (f_i = 0; f_i < F_LENGTH + 2; f_i = f_i + 1) begin : f_row
    assign f_byte[f_i] = f_packet >> 8 * f_i;
    if (f_i == 0) begin
        assign {f_phrase[0], f_index[0], f_anchor[0]} = f_byte[0];
    end else begin
        (* anyconst *) wire `F_COUNT origin;
        (* anyconst *) wire `F_COUNT entry;
        wire hits = f_i < f_size && (f_hits >> f_i & 1);
        assign f_phrase[f_i] = f_phrase[f_i-1] + !hits;
        assign f_index[f_i] = hits ? f_index[f_i-1] + 1 : 0;
        assign f_anchor[f_i] = hits ? 256 + entry : f_byte[f_i];
        always @* if (hits) begin
            assume (origin > 0 && origin < f_i && f_index[origin] == 0 && entry == f_phrase[origin]);
            assume (f_anchor[origin-1] == f_anchor[f_i-1] && f_byte[origin] == f_byte[f_i]);
            assert (f_index[origin-1] == f_index[f_i-1]);
            assert (f_byte[origin-1-f_index[origin-1]] == f_byte[f_i-f_index[f_i]]);
        end
    end
end

// The .Z stream: its header, and 9 bits for each phrase.
reg [9*F_LENGTH+23:0] f_stream;
integer f_j, f_k;
always @* begin
    f_stream = 24'h8c9d1f;
    for (f_j = 0; f_j < F_LENGTH + 2; f_j = f_j + 1) begin
        {f_first[f_j], f_last[f_j]} = 0;
        for (f_k = f_j; f_k < F_LENGTH + 2; f_k = f_k + 1) begin
            if (f_phrase[f_k] == f_j) f_last[f_j] = f_k;
            if (f_phrase[f_k] == f_j && f_index[f_k] == 0) f_first[f_j] = f_k;
        end
        if (f_j < F_LENGTH && f_j < f_codes) f_stream[9*f_j+24+:9] = f_anchor[f_last[f_j]];
    end
end
wire [9:0] f_stream_bits = 24 + 9 * f_codes;
wire [4:0] f_last_link = (f_stream_bits - 1) / 32;
wire [2:0] f_last_size = (f_stream_bits - 1) % 32 / 8 + 1;

function [8:0] f_code(input `F_COUNT phrase);
    f_code = f_stream[9*phrase+24+:9];
endfunction

function [31:0] f_link(input `F_COUNT number);
    f_link = f_stream >> 32 * number;
endfunction

function f_is_link(input `F_COUNT number, input [31:0] data, input last);
    f_is_link = number <= f_last_link && last == (number == f_last_link) && data == f_link(number);
endfunction
