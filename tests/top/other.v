// A TIFF encoder of another make. It knows only pairs, one for each first byte, clears its table early,
// and sends its first CLEAR before any input. `fault` chooses a way to be wrong.
module other (
    input clock, input reset, input [3:0] fault,
    input [7:0] in_data, input in_valid, output in_ready, input in_last,
    output [7:0] out_data, output out_valid, input out_ready, output out_last
);
    localparam LOSES = 1, CHANGES = 2, NO_LAST = 3, LEAKS = 4, LATE = 5, HANGS = 6, ENDLESS = 7,
        NO_CLEAR = 8, NO_END = 9, WAITS = 10;
    localparam START = 0, FIRST = 1, SECOND = 2, FLUSH = 3, END = 4, DRAIN = 5;

    reg [2:0] state;
    reg [23:0] bits;
    reg [4:0] count;
    reg [3:0] width;
    reg [11:0] next;
    reg [7:0] first, seconds[0:255];
    reg [11:0] codes[0:255];
    reg [255:0] is_known;
    reg waited;

    wire has_byte = state == DRAIN || count > 8;
    wire is_full = next == 1200 && state < FLUSH;
    assign out_valid = has_byte && (fault != WAITS || out_ready);
    assign out_data = bits[23:16] ^ (fault == CHANGES && waited && !out_ready);
    assign out_last = state == DRAIN && count <= 8 && fault != NO_LAST;
    assign in_ready = !has_byte && !is_full && (state == FIRST || state == SECOND) && !(fault == HANGS && next == 400);

    task put(input [11:0] code);
        {bits, count} <= {bits | {12'd0, code} << (24 - count - width), count + {1'b0, width}};
    endtask

    task put_data(input [11:0] code);
        begin
            put(code);
            next <= next + 1;
            if (next == (1 << width) - (fault == LATE ? 0 : 1)) width <= width + 1;
        end
    endtask

    always @(posedge clock) begin
        waited <= has_byte && !out_ready;
        if (has_byte) begin
            if (out_ready || (fault == LOSES && next == 300)) begin
                {bits, count} <= {bits << 8, count > 8 ? count - 5'd8 : 5'd0};
                if (state == DRAIN && count <= 8) {state, width} <= {fault == NO_LAST ? 3'd6 : 3'd0, 4'd9};
            end
        end else if (state == START || is_full || (fault == ENDLESS && state == END)) begin
            if (state != START || fault != NO_CLEAR) put(256);
            {next, width} <= {12'd258, 4'd9};
            if (state != START || fault != LEAKS) is_known <= 0;
            if (state == START) state <= FIRST;
        end else if (state == FLUSH) begin
            put_data(first);
            state <= END;
        end else if (state == END) begin
            if (fault != NO_END) put(257);
            state <= DRAIN;
        end else if (in_valid && in_ready) begin
            first <= in_data;
            state <= in_last ? FLUSH : SECOND;
            if (state == SECOND && is_known[first] && seconds[first] == in_data) begin
                put_data(codes[first]);
                state <= in_last ? END : FIRST;
            end else if (state == SECOND) begin
                put_data(first);
                {is_known[first], seconds[first], codes[first]} <= {1'b1, in_data, next};
            end
        end
        if (reset) {state, bits, count, width, next, is_known} <= {3'd0, 24'd0, 5'd0, 4'd9, 12'd258, 256'd0};
    end
endmodule
