// The rule of a status counter. One step of it from any state covers every carry, which no
// simulation reaches.
module counter_rules #(
    parameter EVENT_BITS = 1
) (
    input wire clk,
    input wire rst,
    input wire [EVENT_BITS-1:0] seen,
    input wire [31:0] count
);
    reg f_has_stepped = 1'b0;
    reg [31:0] f_due;
    always @(posedge clk) begin
        f_has_stepped <= 1'b1;
        f_due <= rst ? 32'd0 : count + seen;
    end
    always @* if (f_has_stepped) assert (count == f_due);
endmodule
