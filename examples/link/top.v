// Samples over the iCEBreaker's USB serial port: source -> FIFO -> link -> UART, all at the board's 12 MHz.
// The samples are 120,000 bytes a second, and the UART carries 100,000, so they fit only compressed.
module top (
    input  wire clk,
    input  wire button_n,
    output wire tx,
    // The red LED stays on once a sample has been lost.
    output wire red_n
);
    localparam CYCLES_A_SAMPLE = 200, CYCLES_A_BIT = 12, SAMPLES_A_RECORD = 100;

    // The FPGA starts with its flip-flops at zero. Its block RAM needs a few microseconds more.
    reg [8:0] age;
    reg [1:0] button;
    initial {age, button} = 0;
    wire rst = !age[8];
    always @(posedge clk) begin
        button <= {button[0], !button_n};
        age <= button[1] ? 9'd0 : age + {8'd0, rst};
    end

    wire [15:0] sample;
    wire sample_valid, overflowed;
    sample_source #(.PERIOD(CYCLES_A_SAMPLE)) u_source (.clk(clk), .rst(rst), .sample(sample), .valid(sample_valid));

    wire [7:0] plain, coded;
    wire plain_valid, plain_ready, plain_last, coded_valid, coded_ready;
    sample_fifo #(.SAMPLES_A_RECORD(SAMPLES_A_RECORD)) u_fifo (
        .clk(clk), .rst(rst), .sample(sample), .sample_valid(sample_valid), .overflowed(overflowed),
        .data(plain), .valid(plain_valid), .ready(plain_ready), .last(plain_last)
    );
    assign red_n = !overflowed;

    /* verilator lint_off PINCONNECTEMPTY */
    lzw_link u_link (
        .clk(clk), .rst(rst),
        .s_axis_tdata(plain), .s_axis_tvalid(plain_valid), .s_axis_tready(plain_ready),
        .s_axis_tlast(plain_last), .s_axis_tuser(1'b0), .flush_cycles(24'd0),
        .pixel_bytes(4'd2), .sample_bytes(3'd2), .big_endian(1'b0),
        .m_axis_tdata(coded), .m_axis_tvalid(coded_valid), .m_axis_tready(coded_ready), .m_axis_tlast()
    );
    /* verilator lint_on PINCONNECTEMPTY */

    uart_tx #(.CYCLES_A_BIT(CYCLES_A_BIT)) u_uart (
        .clk(clk), .rst(rst), .data(coded), .valid(coded_valid), .ready(coded_ready), .tx(tx)
    );
endmodule
