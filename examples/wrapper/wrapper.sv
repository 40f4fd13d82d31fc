// The default encoder between two unrelated clocks, with an output of one byte. The core runs on the
// source's clock, and its beats cross to the sink's through a FIFO.
module wrapper (
    input  logic       sensor_clk,
    input  logic       sensor_rst_n,
    input  logic [7:0] sensor_tdata,
    input  logic       sensor_tvalid,
    output logic       sensor_tready,
    input  logic       sensor_tlast,

    input  logic       radio_clk,
    input  logic       radio_rst_n,
    output logic [7:0] radio_tdata,
    output logic       radio_tvalid,
    input  logic       radio_tready,
    output logic       radio_tlast
);
    typedef struct packed {
        logic last;
        logic [3:0] keep;
        logic [3:0][7:0] data;
    } beat_t;

    beat_t coded, crossed;
    logic coded_valid, coded_ready;

    /* verilator lint_off PINCONNECTEMPTY */
    lzw_encoder u_encoder (
        .clk(sensor_clk), .rst(!sensor_rst_n),
        .s_axis_tdata(sensor_tdata), .s_axis_tkeep(1'b1), .s_axis_tvalid(sensor_tvalid),
        .s_axis_tready(sensor_tready), .s_axis_tlast(sensor_tlast),
        .m_axis_tdata(coded.data), .m_axis_tkeep(coded.keep), .m_axis_tvalid(coded_valid),
        .m_axis_tready(coded_ready), .m_axis_tlast(coded.last),
        .error_code(), .stall(), .code_count(), .clear_count(), .dropped_entries()
    );
    /* verilator lint_on PINCONNECTEMPTY */

    // A beat stays at the FIFO's head until its last byte is taken. The core sends no empty beat here.
    logic [1:0] byte_lane;
    wire is_last_byte = (crossed.keep >> byte_lane) == 4'b0001;

    async_fifo #(.WIDTH($bits(beat_t))) u_crossing (
        .write_clk(sensor_clk), .write_rst_n(sensor_rst_n),
        .write_data(coded), .write_valid(coded_valid), .write_ready(coded_ready),
        .read_clk(radio_clk), .read_rst_n(radio_rst_n),
        .read_data(crossed), .read_valid(radio_tvalid), .read_ready(radio_tready && is_last_byte)
    );

    assign radio_tdata = crossed.data[byte_lane];
    assign radio_tlast = crossed.last && is_last_byte;

    always_ff @(posedge radio_clk) begin
        if (radio_tvalid && radio_tready) byte_lane <= is_last_byte ? 2'd0 : byte_lane + 2'd1;
        if (!radio_rst_n) byte_lane <= 2'd0;
    end
endmodule
