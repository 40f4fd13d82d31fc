// The rules of an AXI4-Stream beat, for any place that holds or offers one.
module beat_rules #(
    parameter LANES = 4
) (
    input wire valid,
    input wire [LANES-1:0] keep,
    input wire last,
    input wire [2:0] fault
);
    wire [LANES-1:0] above_keep = keep + 1'b1;
    always @* if (valid) begin
        // The byte lanes in use start at the low end and have no gap.
        assert ((keep & above_keep) == 0);
        // Only a packet's last beat may be partial or carry an error.
        assert (last || &keep);
        assert (last || fault == 0);
    end
endmodule

// The rule of any AXI channel: what is offered stays offered, unchanged, and reset silences it.
module holds #(
    parameter WIDTH = 1
) (
    input wire clk,
    input wire rst,
    input wire valid,
    input wire ready,
    input wire [WIDTH-1:0] payload
);
    reg was_waiting = 1'b0, just_reset = 1'b0;
    reg [WIDTH-1:0] earlier;
    always @(posedge clk) {was_waiting, just_reset, earlier} <= {!rst && valid && !ready, rst, payload};
    always @* if (was_waiting) assert (valid && payload == earlier);
    always @* if (just_reset) assert (!valid);
endmodule
