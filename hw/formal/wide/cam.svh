// For the wide matcher. One key of one bank, freely chosen, is followed, and so is its slot in each
// way. Every other slot may hold anything, and so may the followed ones before reset.
// cam_way.svh follows for each way.

(* anyconst *) wire [F_BITS-1:0] f_anchor;
(* anyconst *) wire [8*F_DEPTH-1:0] f_bytes;
localparam F_SLOT_BITS = F_BITS - 2;
wire [8*F_DEPTH+1:0] f_tag = {f_bytes, f_anchor[F_BITS-1-:2]};
wire [F_BITS-1:0] f_live_anchor = `matcher_anchor_reg;
wire [8*F_DEPTH-1:0] f_live_bytes = `window_bytes;
wire f_is_looked_up = f_live_anchor == f_anchor && f_live_bytes == f_bytes;
wire f_steps = `matcher_advance, f_is_anchored = `matcher_anchored_reg;

// ---- The dictionary that the CAM stands for. It is emptied by reset, by a CLEAR, and by a packet's end.
reg f_is_stored;
reg [F_BITS-1:0] f_code;
always @(posedge clk) begin
    if (`bank_insert && !`bank_full && f_is_looked_up) {f_is_stored, f_code} <= {1'b1, `allocator_code};
    if (rst || (f_steps && `cam_expire)) f_is_stored <= 1'b0;
end

// ---- A hit gives the code with which exactly that key was stored. And a stored key is never missed.
wire f_answers = f_was_reset && f_steps && f_is_looked_up;
reg f_has_lied = 1'b0, f_has_missed = 1'b0;
always @(posedge clk) begin
    f_has_lied <= f_answers && `bank_hit && !(f_is_stored && `bank_code == f_code);
    f_has_missed <= f_answers && `bank_wanted && f_is_stored && !`bank_hit;
end
always @* begin
    assert (!f_has_lied && !f_has_missed);
    // Between packets no entry of the last one is left when the next looks.
    if (f_was_reset && f_is_anchored && !`matcher_was_anchored_reg) assert (!f_is_stored);
end

// For induction.
wire [F_WAYS-1:0] f_holders, f_collisions;
wire f_is_sweeping = `epoch_busy_reg, f_is_swept = `epoch_swept_reg;
wire f_is_fresh = `bank_fresh_reg && `bank_fresh_anchor_reg == f_anchor[F_SLOT_BITS-1:0] && `bank_fresh_tag_reg == f_tag;
always @* if (f_was_reset) begin
    assert (f_is_sweeping == (`epoch_stamp_reg == 0) && (`epoch_cursor_reg == 0 || (f_is_sweeping && f_is_swept)));
    assert (f_is_stored ? $onehot(f_holders) : f_holders == 0);
    if (f_is_sweeping || f_is_swept || (!f_is_anchored && !`matcher_was_anchored_reg)) assert (!f_is_stored);
    if (f_is_anchored && f_is_fresh) assert (f_is_stored && `bank_fresh_code_reg == f_code);
end

reg f_has_wrapped;
always @(posedge clk) f_has_wrapped <= !rst && (f_has_wrapped || (f_steps && `cam_expire && &`epoch_stamp_reg));
(* keep *) wire cover_hit_in_a_ram = f_answers && `bank_hit && !f_is_fresh;
(* keep *) wire cover_forwarded_hit = f_answers && `bank_hit && f_is_fresh && f_collisions != 0;
(* keep *) wire cover_hit_in_the_last_way = f_answers && `bank_hit && f_holders[F_WAYS-1];
(* keep *) wire cover_miss_after_the_epoch_wraps = f_answers && `bank_wanted && f_has_wrapped;
