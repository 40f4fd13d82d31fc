// A FIFO between two clocks. Each side sees the other's position in Gray code, through two flip-flops.
// Both resets must be held together for a few cycles of the slower clock.
module async_fifo #(
    parameter int WIDTH = 8,
    parameter int ADDRESS_BITS = 3
) (
    input  logic             write_clk,
    input  logic             write_rst_n,
    input  logic [WIDTH-1:0] write_data,
    input  logic             write_valid,
    output logic             write_ready,

    input  logic             read_clk,
    input  logic             read_rst_n,
    output logic [WIDTH-1:0] read_data,
    output logic             read_valid,
    input  logic             read_ready
);
    // A position has one bit more than an address, to tell full from empty.
    typedef logic [ADDRESS_BITS:0] position_t;

    function automatic position_t gray(position_t position);
        return position ^ (position >> 1);
    endfunction

    logic [WIDTH-1:0] cells[2**ADDRESS_BITS];
    position_t write_at, write_gray, read_at, read_gray;
    position_t [1:0] write_seen, read_seen;

    // In Gray code, a position one lap ahead differs in its two highest bits.
    assign write_ready = write_gray != (read_seen[1] ^ position_t'(3 << (ADDRESS_BITS - 1)));
    assign read_valid = read_gray != write_seen[1];
    assign read_data = cells[read_at[ADDRESS_BITS-1:0]];

    always_ff @(posedge write_clk) begin
        read_seen <= {read_seen[0], read_gray};
        if (write_valid && write_ready) begin
            cells[write_at[ADDRESS_BITS-1:0]] <= write_data;
            write_at <= write_at + 1'b1;
            write_gray <= gray(write_at + 1'b1);
        end
        if (!write_rst_n) {write_at, write_gray} <= '0;
    end

    always_ff @(posedge read_clk) begin
        write_seen <= {write_seen[0], write_gray};
        if (read_valid && read_ready) begin
            read_at <= read_at + 1'b1;
            read_gray <= gray(read_at + 1'b1);
        end
        if (!read_rst_n) {read_at, read_gray} <= '0;
    end
endmodule
