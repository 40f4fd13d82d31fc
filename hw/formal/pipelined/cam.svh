// For the pipelined matcher. One string of one bank, freely chosen, is followed by its parent's code and
// its last byte, and so is its slot in each way. Every other slot may hold anything. cam_way.svh follows
// for each way.
//
// This is one step of an induction over time: until a lookup has lied, each code stands for one string,
// and so has one hash. That is assumed of the parent, in whichever dictionaries are followed.

(* anyconst *) wire [F_BITS-1:0] f_parent;
(* anyconst *) wire [7:0] f_byte;
(* anyseq *) wire f_follows_next;
always @* assume (F_IS_PAIR ? f_parent < 256 : f_parent != 0);
// No longer string has the parent zero.
always @* assume (`matcher_anchor_reg != 0 || !`matcher_longer_hit);

// A stall only repeats a write, so one of a single cycle stands for all.
wire f_steps = `matcher_advance;
reg f_stepped;
always @(posedge clk) f_stepped <= f_steps;
always @* assume (f_steps || f_stepped);

// ---- The lookup in the last stage, and the dictionary that the CAM stands for.
wire f_is_sweeping = `epochs_is_sweeping_reg;
wire [F_BITS-1:0] f_live_parent = `matcher_longest_reg;
wire [7:0] f_live_byte = `window_stored_stage_data_reg;
wire f_is_pair = `matcher_is_literal_reg;
wire f_is_asked = `window_is_continuing_reg && f_is_pair == F_IS_PAIR;
wire f_is_looked_up = f_is_asked && f_live_parent == f_parent && f_live_byte == f_byte;
reg f_follows, f_is_entered, f_is_stored;
reg [F_BITS-1:0] f_code;
// A pair that finds no free way takes the followed pair's slot in the last way.
wire [F_WAYS-1:0] f_overwritten;
wire f_is_replaced = F_IS_PAIR && `bank_insert && `bank_full && !f_is_looked_up && f_overwritten[F_WAYS-1];
always @(posedge clk) begin
    if (f_is_replaced) f_is_stored <= 0;
    if (f_steps && `bank_insert && f_is_looked_up) {f_is_entered, f_is_stored, f_code} <= {1'b1, F_IS_PAIR || !`bank_full, `matcher_step_code};
    if (rst || (f_steps && `epochs_expires)) {f_follows, f_is_entered, f_is_stored} <= {f_follows_next, 2'b0};
end

// ---- A hit gives the code with which exactly that string was entered. And a stored string is never missed
// until it has been replaced.
wire f_is_settled = f_was_reset && f_stepped;
wire f_answers = f_is_settled && f_follows && !`epochs_is_restarting_reg && f_is_looked_up;
always @* if (f_answers) assert (`matcher_missed_reg ? !f_is_stored : f_is_entered && `matcher_anchor_reg == f_code);

// For induction.
localparam F_SLOTS = 1 << F_SLOT_BITS;
wire [F_SLOT_BITS:0] f_now = `epochs_current_reg;
wire [F_WAYS-1:0] f_holders;
always @* if (f_was_reset) begin
    if (f_is_sweeping) assert (`epochs_is_restarting_reg && f_now <= F_SLOTS && !f_is_entered);
    assert (f_is_entered || !f_is_stored);
    if (f_is_settled && f_follows) assert (f_is_stored ? $onehot(f_holders) : f_holders == 0);
    if (!F_IS_PAIR && f_follows && !f_is_sweeping && `longer_fresh_reg && `longer_fresh_parent_reg == f_parent && `longer_fresh_byte_reg == f_byte)
        assert (f_is_stored && `longer_fresh_code_reg == f_code);
end

(* keep *) wire cover_hit = f_answers && !`matcher_missed_reg && f_is_stored;
