// The default encoder wired to the default decoder, under any stalls of the source, the link and the sink.
module core (
    input wire clk,
    input wire rst,
    input wire source_goes,
    input wire link_goes,
    input wire sink_goes
);
    wire [31:0] link_data;
    wire [7:0] in_data, out_data;
    wire [3:0] link_keep;
    wire [2:0] out_error;
    wire in_valid, in_ready, in_keep, in_last, link_valid, link_ready, link_last, out_valid, out_keep, out_last;

    encoder u_encoder (
        .clk(clk), .rst(rst), .s_axis_tdata(in_data), .s_axis_tkeep(in_keep), .s_axis_tvalid(in_valid),
        .s_axis_tready(in_ready), .s_axis_tlast(in_last), .m_axis_tdata(link_data), .m_axis_tkeep(link_keep),
        .m_axis_tvalid(link_valid), .m_axis_tready(link_ready && link_goes), .m_axis_tlast(link_last)
    );

    decoder u_decoder (
        .clk(clk), .rst(rst), .s_axis_tdata(link_data), .s_axis_tkeep(link_keep), .s_axis_tvalid(link_valid && link_goes),
        .s_axis_tready(link_ready), .s_axis_tlast(link_last), .m_axis_tdata(out_data), .m_axis_tkeep(out_keep),
        .m_axis_tvalid(out_valid), .m_axis_tready(sink_goes), .m_axis_tlast(out_last), .error_code(out_error)
    );
endmodule
