// Stands in for a 12-bit ADC, which cannot wait: a triangle wave with two bits of noise.
module sample_source #(
    parameter [15:0] PERIOD = 200
) (
    input  wire clk,
    input  wire rst,
    output wire [15:0] sample,
    output wire valid
);
    reg [15:0] timer, noise;
    reg [10:0] phase;
    wire [9:0] triangle = phase[10] ? ~phase[9:0] : phase[9:0];
    assign sample = {4'd0, triangle, noise[1:0]};
    assign valid = timer == PERIOD - 1;

    always @(posedge clk) begin
        timer <= valid ? 16'd0 : timer + 16'd1;
        if (valid) begin
            phase <= phase + 11'd1;
            noise <= {1'b0, noise[15:1]} ^ (noise[0] ? 16'hb400 : 16'd0);
        end
        if (rst) {timer, phase, noise} <= {16'd0, 11'd0, 16'd1};
    end
endmodule
