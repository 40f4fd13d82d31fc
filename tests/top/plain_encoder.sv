// An encoder of .Z, or with FIXED of textbook LZW, whose codes are packed or with WORD leave one a beat.
module plain_encoder #(parameter BITS = 12, FIXED = 0, FIRST = 257, END = 0, WORD = 0) (
    input clk, rst,
    input [7:0] s_data, input s_keep, s_valid, s_last, output s_ready,
    output [(WORD ? WORD : 8)-1:0] m_data, output m_valid, m_last, input m_ready
);
    localparam KEEPS_TABLE = 1, FREEZES = 2, NEVER_FREEZES = 3, SHORT_LENGTH = 4, CLEARS_AT_END = 5,
        ZERO_IS_EMPTY = 6, SPARE_BYTE = 7;
    // The test writes this file, so that one build serves every fault.
    reg [7:0] choice[1];
    initial $readmemh("fault.hex", choice);
    wire [7:0] fault = choice[0];

    localparam SLOTS = 4 << BITS;
    int generation_of[SLOTS], key_of[SLOTS], code_of[SLOTS];
    int generation, next, width, group, current, length, count, slot, key;
    longint bits;
    reg is_open, has_current, is_closing, has_cleared, takes, is_reset = 0;
    reg [15:0] queue[32];
    reg [4:0] head, tail;

    assign s_ready = head == tail && !is_closing;
    assign m_valid = head != tail;
    assign m_data = queue[head];
    assign m_last = is_closing && head + 5'd1 == tail;

    task push(input [15:0] item);
        queue[tail] = item;
        tail++;
    endtask

    task put(input int code);
        if (WORD) push(code);
        else begin
            bits = FIXED ? bits << width | code : bits | longint'(code) << count;
            for (count = count + width; count >= 8; count -= 8) begin
                push(8'(FIXED ? bits >> count - 8 : bits));
                if (!FIXED) bits >>= 8;
            end
        end
        group = (group + 1) % 8;
    endtask

    task put_data;
        put(current);
        if (!FIXED && next == 1 << width && width < BITS) width++;
    endtask

    task restart;
        {next, width, group} = {32'(FIRST), 32'(FIXED ? BITS : 9), 32'd0};
    endtask

    task take;
        key = current << 8 | s_data;
        slot = (key * 32'h9e3779b1) >> 30 - BITS;
        while (generation_of[slot] == generation && key_of[slot] != key) slot = (slot + 1) % SLOTS;
        has_cleared = 0;
        if (!has_current) {has_current, current, length} = {1'b1, 32'(s_data), 32'd1};
        else if (generation_of[slot] == generation) begin
            current = fault == ZERO_IS_EMPTY && key == 0 ? 0 : code_of[slot];
            length++;
            if (fault == SHORT_LENGTH && length == 1024) current = s_data;
        end else begin
            put_data;
            if (next == END) next++;
            if (next < 1 << BITS || (fault == NEVER_FREEZES && next < 2 << BITS)) begin
                {generation_of[slot], key_of[slot], code_of[slot]} = {generation, key, next % (1 << BITS)};
                next++;
            end
            if (!FIXED && next == 1 << BITS && fault != FREEZES) begin
                put(256);
                while (group != 0) put(0);
                restart;
                if (fault != KEEPS_TABLE) generation++;
                has_cleared = 1;
            end
            {current, length} = {32'(s_data), 32'd1};
        end
    endtask

    always @(posedge clk) begin
        takes = s_valid && s_ready;
        if (m_valid && m_ready) begin
            head++;
            if (head == tail) is_closing = 0;
        end
        if (takes && !is_open && (s_keep || s_last)) begin
            {is_open, has_current, has_cleared, count, bits} = {3'b100, 32'd0, 64'd0};
            generation++;
            restart;
            if (!FIXED) for (int i = 0; i < 3; i++) push(i == 0 ? 'h1f : i == 1 ? 'h9d : 128 + BITS);
        end
        if (takes && s_keep) take;
        if (takes && s_last) begin
            if (has_current && !(fault == CLEARS_AT_END && has_cleared)) put_data;
            if (END != 0) put(END);
            if (count > 0 || (fault == SPARE_BYTE && width == 12)) push(8'(FIXED ? bits << 8 - count : bits));
            {is_open, is_closing} = 2'b01;
        end
        if (rst) begin
            if (!is_reset) foreach (generation_of[i]) generation_of[i] = 0;
            {generation, head, tail, is_open, is_closing} = 0;
        end
        is_reset = rst;
    end
endmodule
