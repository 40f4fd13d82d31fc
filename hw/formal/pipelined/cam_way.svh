// For way F_WAY of the bank that cam.svh follows. f_hash is its hash of the bank's shortest string.

// A string's address is a stem, which its other bytes give, and the hash of its last byte. The stem of
// the lookup in the last stage is worked out here from the phrase's bytes alone.
reg [F_SLOT_BITS-1:0] f_rolled;
(* anyconst *) wire [F_SLOT_BITS-1:0] f_parents_stem;
wire [F_SLOT_BITS-1:0] f_stem = F_IS_PAIR ? f_hash(f_live_parent[7:0]) : f_rolled;
wire [F_SLOT_BITS-1:0] f_live_address = f_stem ^ f_hash(f_live_byte << (F_IS_PAIR ? 8 : 16));
wire [F_SLOT_BITS-1:0] f_address = f_parents_stem ^ f_hash(f_byte << (F_IS_PAIR ? 8 : 16));
always @(posedge clk) if (f_steps)
    f_rolled <= f_is_pair ? f_hash({f_live_byte, f_live_parent[7:0]})
        : {f_live_address, 1'b1} ^ (f_live_address[F_SLOT_BITS-1] ? F_POLYNOMIAL : 0);
always @* if (F_IS_PAIR) assume (f_parents_stem == f_hash(f_parent[7:0]));
always @* if (f_follows && f_is_asked && f_live_parent == f_parent) assume (f_stem == f_parents_stem);
always @* if (f_was_reset && !`epochs_is_restarting_reg && f_is_asked) assert (`way_stored_address_reg == f_live_address);

// What is assumed of the RAM: its output holds between reads, and the followed slot gives what was last
// written to it, unless it is written as it is read.
localparam F_TAG_BITS = F_IS_PAIR ? 8 : F_BITS, F_SLOT = F_SLOT_BITS + 1 + F_BITS + F_TAG_BITS;
wire [F_SLOT_BITS:0] f_epoch;
wire [F_BITS-1:0] f_slot_code;
wire [F_TAG_BITS-1:0] f_slot_tag;
reg [F_SLOT-1:0] f_slot, f_fetched;
(* anyseq *) wire [F_SLOT-1:0] f_other;
assign {f_epoch, f_slot_code, f_slot_tag} = f_slot;
wire f_is_written = `ram_write && `ram_write_address == f_address;
always @(posedge clk) begin
    if (f_is_written) f_slot <= {`ram_write_data_epoch, `ram_write_data_code, `ram_write_data_tag};
    if (`ram_read) f_fetched <= `ram_read_address == f_address && !f_is_written ? f_slot : f_other;
end
always @* assume ({`ram_read_data_epoch, `ram_read_data_code, `ram_read_data_tag} == f_fetched);

// The slot is stamped again before its epoch can return.
wire f_is_known = !f_is_sweeping || f_address < f_now;
wire [F_SLOT_BITS:0] f_age = f_now - f_epoch;
wire [F_SLOT_BITS-1:0] f_until_stamped = f_address - f_now;
assign f_holders[F_WAY] = f_is_known && f_age == 0 && f_slot_tag == f_parent;
assign f_overwritten[F_WAY] = f_holders[F_WAY] && f_is_written;
always @* if (f_is_settled && f_is_known) begin
    assert (f_age + f_until_stamped <= F_SLOTS && (f_age != 0 || !f_is_sweeping));
    if (f_follows && f_holders[F_WAY]) assert (f_slot_code == f_code);
end
