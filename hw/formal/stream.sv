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
        // The lanes in use start at the low end and have no gap.
        assert ((keep & above_keep) == 0);
        // Only a packet's last beat may be partial or carry an error.
        assert (last || &keep);
        assert (last || fault == 0);
    end
endmodule
