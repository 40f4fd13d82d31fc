// Our encoder `core`, with a registered reset and a FIFO of 2^DEPTH_BITS beats behind it.
module wrapper #(parameter DEPTH_BITS = 4) (
    input clk, rst,
    input [7:0] s_data, input s_keep, s_valid, s_last, output s_ready,
    output [31:0] m_data, output [3:0] m_keep, output m_valid, m_last, input m_ready
);
    localparam NO_FULL = 1, NO_RESET = 2, NO_RESET_LOW = 3, EMPTY_IS_BYTE = 4, ONE_RESET = 5, VALID_IN_RESET = 6,
        STOPS = 7, COUNTS_PACKETS = 8, IMPATIENT = 9, JOINS_EMPTIES = 10;
    // The test writes this file, so that one build serves every fault.
    reg [7:0] choice[1];
    initial $readmemh("fault.hex", choice);
    wire [7:0] fault = choice[0];

    reg [36:0] places[1 << DEPTH_BITS];
    reg [DEPTH_BITS:0] written, read;
    reg [11:0] packets, beats;
    reg [9:0] waited;
    reg was_rst = 0, has_run = 0, flips, keeps, was_empty, is_in_packet;
    wire [36:0] beat;
    wire core_ready, core_valid;
    wire is_full = written == (read ^ 1 << DEPTH_BITS) && fault != NO_FULL;
    wire is_resting = fault == STOPS && &beats;
    wire is_empty = s_last && !s_keep && !is_in_packet;
    wire is_swallowed = fault == JOINS_EMPTIES && is_empty && was_empty;
    wire resets = was_rst && !(fault == ONE_RESET && has_run);

    core u_core (
        .clk, .rst(resets), .s_axis_tdata(s_data ^ (flips || !keeps)),
        .s_axis_tkeep(s_keep || (fault == EMPTY_IS_BYTE && s_last && is_in_packet)),
        .s_axis_tvalid(s_valid && !is_resting && !is_swallowed), .s_axis_tready(core_ready),
        .s_axis_tlast(s_last && !(fault == COUNTS_PACKETS && &packets)),
        .m_axis_tdata(beat[31:0]), .m_axis_tkeep(beat[35:32]), .m_axis_tlast(beat[36]),
        .m_axis_tvalid(core_valid), .m_axis_tready(!is_full)
    );
    assign s_ready = core_ready && !is_resting;
    assign m_valid = written != read || (fault == VALID_IN_RESET && rst);
    assign {m_last, m_keep, m_data} = places[read[DEPTH_BITS-1:0]];

    always @(posedge clk) begin
        was_rst <= rst;
        if (was_rst) assert (!s_valid) else $error("tvalid rises at the first edge after reset");
        if (core_valid && !is_full) {places[written[DEPTH_BITS-1:0]], written} <= {beat, written + 1'b1};
        if (m_valid && (m_ready || (fault == IMPATIENT && &waited))) read <= read + 1;
        waited <= m_valid && !m_ready ? waited + 1 : 0;
        if (s_valid) beats <= beats + 1;
        if (s_valid && s_ready) begin
            {is_in_packet, was_empty, packets} <= {!s_last, is_empty, packets + s_last};
            if (!rst && !was_rst) has_run <= 1;
        end
        if (was_rst) begin
            {written, read, packets, beats, waited, was_empty, is_in_packet} <= 0;
            if (fault != NO_RESET) flips <= 0;
            if (fault != NO_RESET_LOW) keeps <= 1;
        end
    end
endmodule
