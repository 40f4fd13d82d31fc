// For a core's top module. The proof cuts the RAMs out, so these hold whatever they contain.

beat_rules #(.LANES($bits(m_axis_tkeep))) f_output (
    f_was_reset && m_axis_tvalid, m_axis_tkeep, m_axis_tlast, error_code
);

// A beat that is offered and not taken stays offered, unchanged.
wire [39:0] f_beat = {m_axis_tdata, m_axis_tkeep, m_axis_tlast, error_code};
reg [39:0] f_earlier_beat;
reg f_was_waiting = 1'b0;
always @(posedge clk) begin
    f_earlier_beat <= f_beat;
    f_was_waiting <= !rst && m_axis_tvalid && !m_axis_tready;
end
always @* if (f_was_waiting) assert (m_axis_tvalid && f_beat == f_earlier_beat);

// For induction: the beat behind the head of the output FIFO is well formed too.
beat_rules #(.LANES($bits(m_axis_tkeep))) f_second (
    f_was_reset && `fifo_filled_reg[1], `fifo_places_1_keep_reg, `fifo_places_1_last_reg, F_SECOND_FAULT
);
always @* if (f_was_reset) assert (`fifo_filled_reg != 2'b10);

// Reset silences both sides.
reg f_just_reset = 1'b0;
always @(posedge clk) f_just_reset <= rst;
always @* if (f_just_reset) assert (!m_axis_tvalid && !s_axis_tready);

(* keep *) wire cover_beat_waits = f_was_waiting && !m_axis_tlast;
(* keep *) wire cover_partial_last_beat_waits = f_was_waiting && m_axis_tlast && !(&m_axis_tkeep);
