// For a write master, which may reach `f_byte` only while `f_may`. Its owner's properties follow, and drive that.
wire f_may;

// ---- Each burst has as many beats as its address says. These follow the ports alone.
wire [F_BITS-1:0] f_aw_address = `write_master_aw_address;
wire [7:0] f_aw_length = `write_master_aw_length;
wire f_aw_valid = `write_master_aw_valid, f_w_valid = `write_master_w_valid, f_w_last = `write_master_w_last;
holds #(F_BITS + 8) f_own_aw (clk, rst, `write_master_aw_valid, `write_master_aw_ready, {f_aw_address, f_aw_length});
holds #(9 * F_BYTES + 1) f_own_w (clk, rst, f_w_valid, `write_master_w_ready, {`write_master_w_data, `write_master_w_keep, f_w_last});
reg f_aw_was_waiting, f_has_burst, f_has_next;
reg [F_BITS-1:0] f_address, f_next_address;
reg [7:0] f_left, f_next_left;
wire f_is_new = f_aw_valid && !f_aw_was_waiting;
wire f_moves = f_w_valid && `write_master_w_ready, f_ends = f_moves && f_w_last;
always @(posedge clk) begin
    f_aw_was_waiting <= !rst && f_aw_valid && !`write_master_aw_ready;
    if (f_moves) f_address <= f_address + F_BYTES;
    if (f_moves) f_left <= f_left - 1;
    if (f_ends) {f_has_burst, f_address, f_left, f_has_next} <= {f_has_next, f_next_address, f_next_left, 1'b0};
    if (f_is_new && f_has_burst && !f_ends) {f_has_next, f_next_address, f_next_left} <= {1'b1, f_aw_address, f_aw_length};
    else if (f_is_new) {f_has_burst, f_address, f_left} <= {1'b1, f_aw_address, f_aw_length};
    if (rst) {f_has_burst, f_has_next} <= 0;
end
always @* if (f_was_reset) begin
    if (f_aw_valid) assert (f_is_legal(f_aw_address, f_aw_length));
    if (f_w_valid) assert (f_has_burst && f_w_last == (f_left == 0));
    if (f_is_new) assert (!f_has_next);
    if (f_w_valid && f_reaches(f_address, `write_master_w_keep)) assert (f_may);
end

// For induction.
wire f_is_on_next = f_w_valid && f_w_last, f_is_sending = `write_master_is_sending_reg;
wire [F_BITS-1:0] f_load_address = f_is_new ? f_aw_address : f_is_on_next ? f_next_address : f_address + (f_w_valid ? F_BYTES : 0);
wire [7:0] f_load_left = f_is_new ? f_aw_length : f_is_on_next ? f_next_left : f_left - f_w_valid;
wire [F_BITS-1:0] f_next_byte = f_aw_address / F_BURST * F_BURST | `write_master_next_byte_reg;
wire [3:0] f_outstanding = `write_master_outstanding_reg;
wire f_has_response = `write_master_response_valid_reg;
always @* if (f_was_reset) begin
    if (f_aw_was_waiting) assert (f_aw_valid);
    if (f_is_new) assert (f_is_sending && f_has_burst == f_w_valid && f_w_valid == f_is_on_next);
    if (!f_is_new) assert (f_has_burst == (f_w_valid || f_is_sending) && f_has_next == (f_is_on_next && f_is_sending));
    if (f_w_valid && !f_w_last) assert (f_is_sending);
    if (f_is_sending) begin
        assert (f_is_safe_range(f_may, f_next_byte, `write_master_last_byte_reg + 1) && f_load_address == f_next_byte / F_BYTES * F_BYTES);
        assert (`write_master_next_byte_reg / F_BYTES + f_load_left == `write_master_last_byte_reg / F_BYTES);
    end
end
