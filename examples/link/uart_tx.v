// Sends bytes with 8 bits, no parity and one stop bit.
module uart_tx #(
    parameter [7:0] CYCLES_A_BIT = 12
) (
    input  wire clk,
    input  wire rst,
    input  wire [7:0] data,
    input  wire valid,
    output wire ready,
    output wire tx
);
    reg [7:0] timer;
    reg [3:0] bits_left;
    // The bits still to go are held inverted, so that the line is idle when the FPGA starts.
    reg [8:0] inverted;
    initial inverted = 0;
    assign tx = !inverted[0];
    assign ready = timer == 0 && bits_left == 0;

    always @(posedge clk) begin
        timer <= timer == 0 ? CYCLES_A_BIT - 8'd1 : timer - 8'd1;
        if (timer == 0 && bits_left != 0) {inverted, bits_left} <= {inverted >> 1, bits_left - 4'd1};
        if (valid && ready) {inverted, bits_left} <= {~data, 1'b1, 4'd9};
        if (rst) {timer, bits_left, inverted} <= 0;
    end
endmodule
