// One of our cores, named `core`, under other names, with an active-low reset and any widths.
module resized #(
    parameter IN = 1, CORE_IN = 1, CORE_OUT = 4, OUT = 1
) (
    input ACLK, input ARESETn, input hold,
    input [8*IN-1:0] S00_TDATA, input [IN-1:0] S00_TKEEP, input S00_TVALID, output S00_TREADY, input S00_TLAST,
    output [8*OUT-1:0] M00_TDATA, output [OUT-1:0] M00_TKEEP, output M00_TVALID, input M00_TREADY, output M00_TLAST
);
    wire [8*CORE_IN-1:0] s_axis_tdata;
    wire [8*CORE_OUT-1:0] m_axis_tdata;
    wire [CORE_IN-1:0] s_axis_tkeep;
    wire [CORE_OUT-1:0] m_axis_tkeep;
    wire s_axis_tvalid, s_axis_tready, s_axis_tlast, m_axis_tvalid, m_axis_tready, m_axis_tlast;
    wire clk = ACLK, rst = !ARESETn || hold;
    resizer #(IN, CORE_IN) u_in (
        clk, rst, S00_TDATA, S00_TKEEP, S00_TVALID, S00_TREADY, S00_TLAST,
        s_axis_tdata, s_axis_tkeep, s_axis_tvalid, s_axis_tready, s_axis_tlast
    );
    core u_core (
        .clk, .rst, .s_axis_tdata, .s_axis_tkeep, .s_axis_tvalid, .s_axis_tready, .s_axis_tlast,
        .m_axis_tdata, .m_axis_tkeep, .m_axis_tvalid, .m_axis_tready, .m_axis_tlast
    );
    resizer #(CORE_OUT, OUT) u_out (
        clk, rst, m_axis_tdata, m_axis_tkeep, m_axis_tvalid, m_axis_tready, m_axis_tlast,
        M00_TDATA, M00_TKEEP, M00_TVALID, M00_TREADY, M00_TLAST
    );
endmodule

// Only a last beat of the input may have null bytes, unless it has one byte. Null byte lanes hold stale bytes.
module resizer #(parameter IN = 1, OUT = 1) (
    input clk, rst,
    input [8*IN-1:0] in_data, input [IN-1:0] in_keep, input in_valid, output in_ready, input in_last,
    output [8*OUT-1:0] out_data, output [OUT-1:0] out_keep, output out_valid, input out_ready, output out_last
);
    reg [8*(IN+OUT)-1:0] held;
    int count;
    reg has_last;
    assign out_valid = has_last || count > OUT;
    assign in_ready = !out_valid;
    assign out_data = held;
    assign out_keep = ~({OUT{1'b1}} << count);
    assign out_last = has_last && count <= OUT;
    always @(posedge clk) begin
        if (in_valid && in_ready) begin
            held[8*count+:8*IN] <= in_data;
            count <= count + $countones(in_keep);
            has_last <= in_last;
        end else if (out_valid && out_ready) begin
            held <= held >> 8 * OUT;
            count <= out_last ? 0 : count - OUT;
            has_last <= has_last && !out_last;
        end
        if (rst) {count, has_last} <= 0;
    end
endmodule
