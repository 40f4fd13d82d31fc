// Lemmas about the pipelined matcher's stages, for the proofs of progress and of the round trip. Its RAMs may
// give anything. F_SLOTS is the number of slots in a way, and `f_any_is_sound` joins the longer bank's ways.

// No longer string has the parent zero, as cam.svh says too.
always @* assume (`matcher_anchor_reg != 0 || !`matcher_longer_hit);

// ---- The stages have no reset. The first steps of the sweep flush them.
localparam F_FLUSH_STEPS = 7;
reg [2:0] f_flushed;
always @(posedge clk) f_flushed <= rst ? 0 : f_flushed + (`matcher_advance && f_flushed != F_FLUSH_STEPS);
wire f_is_sweeping = `epochs_is_sweeping_reg;
// Bit 0 is the stage `arrived`, and bit 4 the stage `stored`.
wire [4:0] f_is_flushed = ~(5'h1f << f_flushed);
wire [4:0] f_present = f_is_flushed & {`window_stored_stage_present_reg, `window_decided_stage_present_reg,
    `window_fetched_stage_present_reg, `window_read_stage_present_reg, `window_arrived_stage_present_reg};
wire [4:0] f_empty = f_is_flushed & {`window_stored_stage_empty_packet_reg, `window_decided_stage_empty_packet_reg,
    `window_fetched_stage_empty_packet_reg, `window_read_stage_empty_packet_reg, `window_arrived_stage_empty_packet_reg};
wire f_follows = f_flushed > 5 && `window_is_following_reg;
always @* if (f_was_reset) begin
    if (f_flushed != F_FLUSH_STEPS) assert (f_is_sweeping && `epochs_current_reg + F_FLUSH_STEPS <= F_SLOTS + f_flushed);
    if (f_is_sweeping) begin
        assert (`epochs_current_reg <= F_SLOTS && f_present == 0 && f_empty == 0 && !f_follows);
        assert (`beats_filled_reg == 0 && `phrases_filled_reg == 0 && !`stage_in_packet && !`stage_owes_gap);
    end

    // An empty packet has a stage to itself, and comes after a gap.
    assert ((f_empty & (f_present | {f_follows, f_present[4:1]})) == 0);
    assert (f_present[0] == (`stage_in_packet || `stage_owes_gap));

    // Nothing hits but a byte that follows another of its packet.
    if (f_flushed > 3) assert (f_present[3] || !(f_any_is_sound || `longer_has_same_byte_reg));
    if (f_flushed > 4) begin
        assert (&f_present[4:3] || !(`pairs_held_hit_reg || `pairs_repeats_reg));
        assert (`pairs_held_hit_reg || `pairs_held_code_reg == 0);
    end
    if (f_flushed > 5) begin
        assert (`window_is_opening_reg == (!f_follows && (f_present[4] || f_empty[4])));
        assert (`window_is_continuing_reg == (f_follows && f_present[4]));
        assert (`matcher_missed_reg ? `matcher_anchor_reg == 0 : `window_is_continuing_reg);
    end
end
