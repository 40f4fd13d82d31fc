// For a pool's ring master. It may reach `f_byte` while that is in the second half of the
// descriptor of the job being reported.
assign f_may_read = `fetcher_state_reg == `fetcher_STATE_FETCH;
reg f_was_in_result;
assign f_may = f_was_in_result || f_is_in_result;
always @(posedge clk) f_was_in_result <= !rst && !`result_writer_outcomes_ready && f_may;
always @* if (f_was_reset) begin
    assert (`fetcher_state_reg <= `fetcher_STATE_OFFER);
    if (`dispatcher_offered_reg != 0) assert (f_is_safe_request(f_offer_names, `dispatcher_request_is_bad_reg || `dispatcher_request_is_lost_reg, `dispatcher_request_capacity_reg,
        `dispatcher_request_destination_reg, `dispatcher_request_is_empty_reg || `dispatcher_request_first_reg <= `dispatcher_request_last_reg));
    assert (f_outstanding <= (`result_writer_state_reg == `result_writer_STATE_AWAIT));
    if (`result_writer_state_reg == `result_writer_STATE_IDLE) assert (!f_was_in_result);
end
