// For way F_WAY of the bank that cam.svh follows. F_HASH is its hash.

wire [F_SLOT_BITS-1:0] f_address, f_live_address;
F_HASH f_hash (.anchor(f_anchor), .ahead(f_bytes | {$bits(`way_request_ahead){1'b0}}), F_NO_EXTRA_BYTES .address(f_address));
F_HASH f_live_hash (.anchor(f_live_anchor), .ahead(f_live_bytes | {$bits(`way_request_ahead){1'b0}}), F_NO_EXTRA_BYTES .address(f_live_address));

// What is assumed of the RAM: its output holds between reads, and the followed slot gives what was last
// written to it, unless it is written as it is read.
wire [$bits(`epoch_stamp_reg)-1:0] f_epoch;
wire [F_BITS-1:0] f_slot_code;
wire [8*F_DEPTH+1:0] f_slot_tag;
localparam F_SLOT = $bits(`epoch_stamp_reg) + F_BITS + 8 * F_DEPTH + 2;
reg [F_SLOT-1:0] f_slot, f_fetched;
(* anyseq *) wire [F_SLOT-1:0] f_other;
assign {f_epoch, f_slot_code, f_slot_tag} = f_slot;
wire f_is_written = `ram_write && `ram_write_address == f_address;
always @(posedge clk) begin
    if (f_is_written) f_slot <= {`ram_write_data_epoch, `ram_write_data_code, `ram_write_data_tag};
    if (`ram_read) f_fetched <= `ram_read_address == f_address && !f_is_written ? f_slot : f_other;
end
always @* assume ({`ram_read_data_epoch, `ram_read_data_code, `ram_read_data_tag} == f_fetched);

// A slot's address and its tag together are the whole key.
always @* assert (f_is_looked_up == (f_live_address == f_address && `way_request_tag == f_tag));

// For induction.
wire f_just_wrote = `way_wrote_reg && `way_previous_address_reg == f_address;
assign f_holders[F_WAY] = !f_is_sweeping && f_epoch == `epoch_stamp_reg && f_slot_tag == f_tag;
assign f_collisions[F_WAY] = `way_collided;
always @* if (f_was_reset) begin
    if (f_is_sweeping) assert (f_address >= `epoch_cursor_reg || f_epoch == 0);
    else assert (f_is_swept ? f_epoch == 0 : f_epoch <= `epoch_stamp_reg);
    if (f_holders[F_WAY]) assert (f_slot_code == f_code);
    if (f_answers) assert (`way_hit == (`bank_wanted && f_holders[F_WAY] && !f_just_wrote) && `way_code == (`way_hit ? f_code : 0));
    if (`way_insert) assert (f_is_written ? !f_holders[F_WAY] && (`way_request_tag == f_tag) == f_is_looked_up : !f_is_looked_up);
    if (f_is_anchored) begin
        assert (`way_address_reg == f_live_address);
        if (!f_is_sweeping && !f_is_swept && `way_address_reg == f_address && !f_just_wrote) assert (f_fetched == f_slot);
        if (f_just_wrote && f_holders[F_WAY]) assert (f_is_fresh);
    end
end
