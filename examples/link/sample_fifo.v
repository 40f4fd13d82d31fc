// Holds samples while the link waits for the UART, and gives them as records, low byte first.
module sample_fifo #(
    parameter [7:0] SAMPLES_A_RECORD = 100
) (
    input  wire clk,
    input  wire rst,
    input  wire [15:0] sample,
    input  wire sample_valid,
    output reg  overflowed,
    output wire [7:0] data,
    output reg  valid,
    input  wire ready,
    output wire last
);
    reg [15:0] cells[0:255];
    reg [15:0] head;
    reg [7:0] write_at, read_at, samples;
    reg is_high;
    wire is_full = write_at + 8'd1 == read_at;
    assign data = is_high ? head[15:8] : head[7:0];
    assign last = is_high && samples == SAMPLES_A_RECORD - 1;

    always @(posedge clk) begin
        if (sample_valid && !is_full) begin
            cells[write_at] <= sample;
            write_at <= write_at + 8'd1;
        end
        if (sample_valid && is_full) overflowed <= 1'b1;
        if (!valid && read_at != write_at) begin
            head <= cells[read_at];
            {read_at, valid} <= {read_at + 8'd1, 1'b1};
        end
        if (valid && ready) {is_high, valid} <= {2{!is_high}};
        if (valid && ready && is_high) samples <= last ? 8'd0 : samples + 8'd1;
        if (rst) {write_at, read_at, samples, is_high, valid, overflowed} <= 0;
    end
endmodule
