// A decoder of .Z, of GIF, or of textbook LZW, whose codes are packed or with WORD come one a beat.
module plain_decoder #(parameter FORMAT = "z", BITS = 12, WORD = 0) (
    input clk, rst, input [3:0] literal_bits,
    input [(WORD ? WORD : 8)-1:0] s_data, input s_valid, s_last, output s_ready,
    output [7:0] m_data, output m_keep, m_valid, m_last, input m_ready
);
    localparam NO_PADDING = 1, OVERFILLS = 2, IGNORES_HEADER = 3, IGNORES_LITERAL_BITS = 4, SHORT_STACK = 5,
        GIVES_UP = 6, EARLY_REPEAT = 7, RESTLESS_PADDING = 8, NO_TOP_CODE = 9;
    // The test writes this file, so that one build serves every fault.
    reg [7:0] choice[1];
    initial $readmemh("fault.hex", choice);
    wire [7:0] fault = choice[0];

    localparam IS_Z = FORMAT == "z", IS_GIF = FORMAT == "gif", IS_FIXED = !IS_Z && !IS_GIF;
    reg [15:0] parent[1 << BITS];
    reg [7:0] suffix[1 << BITS], stack[1 << BITS], first;
    int header, top_bits, literals, next, width, group, count, padding, depth, previous, code, walk, given;
    longint bits;
    reg is_open, has_ended, is_all_in, takes, gives;

    wire is_starved = count < width || !is_open;
    wire is_mute = fault == GIVES_UP && given >= 100;
    wire [15:0] mask = fault == SHORT_STACK ? 511 : 65535;
    assign s_ready = depth == 0 && is_starved && !is_all_in;
    assign m_last = depth == 0 && is_starved && is_all_in;
    assign m_keep = depth > 0;
    assign m_valid = m_last || (m_keep && !is_mute);
    assign m_data = stack[depth - 1 & mask];

    task restart;
        next = literals + (IS_GIF ? 2 : IS_Z ? 1 : 0);
        {width, group, previous} = {IS_FIXED ? BITS : $clog2(literals) + 1, 32'd0, -32'd1};
    endtask

    task push(input [7:0] item);
        stack[depth & mask] = item;
        depth++;
    endtask

    task decode;
        code = (IS_FIXED ? bits >> count - width : bits) & (1 << width) - 1;
        if (!IS_FIXED) bits >>= width;
        count -= width;
        group = (group + 1) % 8;
        if (!IS_FIXED && code == literals) begin
            if (IS_Z && fault != NO_PADDING) padding = (8 - group) % 8 * width;
            restart;
        end else if (IS_GIF && code == literals + 1) has_ended = 1;
        else begin
            walk = code == next ? previous : code;
            if (code == next) push(fault == EARLY_REPEAT && code == literals + 1 && given > 1 ? 0 : first);
            for (; walk >= literals && depth < 1 << BITS; walk = parent[walk]) push(suffix[walk]);
            push(fault == NO_TOP_CODE && code == (1 << BITS) - 1 ? ~walk : walk);
            first = walk;
            if (previous >= 0 && (next < 1 << top_bits || fault == OVERFILLS)) begin
                if (next < 1 << top_bits) next++;
                {parent[next - 1], suffix[next - 1]} = {16'(previous), first};
            end
            if (!IS_FIXED && next == 1 << width && width < top_bits) width++;
            previous = code;
        end
    endtask

    always @(posedge clk) begin
        {takes, gives} = {s_valid && s_ready, m_valid && m_ready};
        if (gives && m_last) {is_open, is_all_in} = 0;
        else if (depth > 0) begin
            if (gives || is_mute) depth--;
            if (gives) given++;
        end else if (takes) begin
            if (!is_open) begin
                {is_open, has_ended, count, padding, given, bits} = {2'b10, 160'd0};
                {header, top_bits} = {IS_Z ? 32'd3 : 32'd0, 32'(BITS)};
                literals = IS_GIF && fault != IGNORES_LITERAL_BITS ? 1 << literal_bits : 256;
                restart;
            end
            if (header > 0) begin
                header--;
                if (header == 0 && fault != IGNORES_HEADER) top_bits = s_data[4:0];
            end else if (WORD) {bits, count} = {64'(s_data), 32'(BITS)};
            else begin
                bits = IS_FIXED ? bits << 8 | s_data : bits | longint'(s_data) << count;
                count += 8;
            end
            is_all_in = s_last;
        end else if (!is_starved) decode;
        else if (fault == RESTLESS_PADDING && padding > 8) padding -= 8;
        for (; count > 0 && (padding > 0 || has_ended); count--) {bits, padding} = {bits >> 1, padding - 32'd1};
        if (rst) {is_open, is_all_in, depth, count} = 0;
    end
endmodule
