// For a channel on a shared bus.
assign f_is_named = `read_dma_starts_valid && f_offer_names;

// For induction: the channel has one job or none. That job is in one place on the
// way to its last range, which nothing follows, and in one on the way to its read status.
wire f_is_starting = `read_dma_state_reg == `read_dma_STATE_SEND_COMMAND;
wire f_head_ends = `ranges_pop_valid && `ranges_pop_ends;
wire [F_JOB_BITS:0] f_statuses = `read_statuses_write_at_reg - `read_statuses_read_at_reg;
wire [4:0] f_writing_jobs = f_is_starting + f_write_commands + `burst_splitter_write_commands_valid
    + (`burst_splitter_range_valid_reg && `burst_splitter_range_ends) + $countones(f_queued_ends) + f_head_ends;
wire [4:0] f_reading_jobs = (`read_dma_state_reg != `read_dma_STATE_IDLE) + f_statuses + `read_statuses_pop_valid;
wire f_is_over = `write_sequencer_has_ended_reg && f_outstanding == 0 && `read_statuses_pop_valid;
always @* if (f_was_reset) begin
    assert (`read_dma_state_reg != `read_dma_STATE_FETCH);
    if (f_is_starting) assert (f_is_safe_request(f_may, `read_dma_held_is_bad_reg || `read_dma_held_is_lost_reg, `read_dma_held_capacity_reg, `read_dma_held_destination_reg,
        `read_dma_held_is_empty_reg || `read_dma_held_first_reg <= `read_dma_held_last_reg));
    assert (f_ends_early == 0 && !(f_head_ends && f_ranges != 0));
    if (f_head_ends || f_queued_ends != 0) assert (!`burst_splitter_range_valid_reg);
    if (`write_sequencer_has_ended_reg) assert (f_head_ends);
    if (f_writing_jobs == 0) assert (!f_may && !`burst_splitter_range_valid_reg && f_ranges == 0 && !`ranges_pop_valid);
end
