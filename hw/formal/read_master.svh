// For a read master, which is at work only while `f_may_read`. Its owner's properties follow, and drive that.
wire f_may_read, f_ar_valid = `read_master_ar_valid;
wire [F_BITS-1:0] f_ar_address = `read_master_ar_address;
always @* if (f_was_reset) begin
    if (f_ar_valid) assert (f_is_legal(f_ar_address, `read_master_ar_length));

    // For induction.
    if (`read_master_has_more_reg) assert (f_ar_address % F_BYTES == 0 && f_ar_address <= `read_master_last_address_reg);
    if (`read_master_has_more_reg && f_ar_valid) assert (f_ar_address / F_BURST < `read_master_last_address_reg / F_BURST);
    if (!f_may_read) assert (!`read_master_has_more_reg && !f_ar_valid);
end
