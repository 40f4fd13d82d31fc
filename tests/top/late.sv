// The encoder `inner` with the same ports, behind a register slice.
module core (
    input clk, rst,
    input [7:0] s_axis_tdata, input s_axis_tkeep, s_axis_tvalid, s_axis_tlast, output s_axis_tready,
    output reg [31:0] m_axis_tdata, output reg [3:0] m_axis_tkeep, output reg m_axis_tvalid, m_axis_tlast,
    input m_axis_tready,
    output [2:0] error_code, output [1:0] stall, output [31:0] code_count, clear_count, dropped_entries
);
    wire [37:0] beat;
    wire moves = !m_axis_tvalid || m_axis_tready;
    inner u_inner (
        .m_axis_tdata(beat[31:0]), .m_axis_tkeep(beat[35:32]), .m_axis_tlast(beat[36]),
        .m_axis_tvalid(beat[37]), .m_axis_tready(moves), .*
    );
    always @(posedge clk) if (moves || rst) {m_axis_tvalid, m_axis_tlast, m_axis_tkeep, m_axis_tdata} <= rst ? 0 : beat;
endmodule
