// For the write master of a pool's results. It may reach `f_byte` while that is in the second half of the
// descriptor of the job being reported.
reg f_was_in_result;
assign f_may = f_was_in_result || f_is_in_result;
always @(posedge clk) f_was_in_result <= !rst && !`result_writer_outcomes_ready && f_may;
always @* if (f_was_reset) begin
    assert (f_outstanding <= (`result_writer_state_reg == `result_writer_STATE_AWAIT));
    if (`result_writer_state_reg == `result_writer_STATE_IDLE) assert (!f_was_in_result);
end
