// For a DMA channel.

// What is assumed of an engine: all beats but a packet's last are full.
always @* assume (`burst_splitter_sized_size <= F_BYTES && (`burst_splitter_sized_last || `burst_splitter_sized_size == F_BYTES));

// ---- The channel may reach `f_byte` from when a descriptor names it until that job's outcome is taken.
wire f_is_named;
reg f_has_named;
assign f_may = f_has_named;
always @(posedge clk) f_has_named <= !rst && !`write_sequencer_outcomes_ready && (f_may || f_is_named);

// For induction: the read DMA.
assign f_may_read = `read_dma_state_reg == `read_dma_STATE_FETCH || `read_dma_state_reg == `read_dma_STATE_STREAM;
always @* if (f_was_reset) assert (`read_dma_state_reg <= `read_dma_STATE_SEND_STATUS);

// For induction: no write command and no range that is on its way holds that byte.
wire [F_JOB_BITS:0] f_write_commands = `write_commands_write_at_reg - `write_commands_read_at_reg;
wire [2:0] f_ranges = `ranges_write_at_reg - `ranges_read_at_reg;
wire [3:0] f_queued_ends, f_ends_early;
genvar f_cell;
for (f_cell = 0; f_cell < 1 << F_JOB_BITS; f_cell = f_cell + 1) begin : f_queued_command
    wire [F_JOB_BITS-1:0] place = f_cell - `write_commands_read_at_reg;
    wire [F_WRITE_COMMAND_BITS-1:0] command = `write_command_ram_f_cells[F_WRITE_COMMAND_BITS*f_cell+:F_WRITE_COMMAND_BITS];
    always @* if (f_was_reset && place < f_write_commands) assert (f_is_safe_command(f_may, command[F_WRITE_COMMAND_BITS-1], command[F_BITS+:32], command[F_BITS-1:0]));
end
for (f_cell = 0; f_cell < 4; f_cell = f_cell + 1) begin : f_queued_range
    wire [1:0] place = f_cell - `ranges_read_at_reg;
    wire [F_RANGE_BITS-1:0] range = `range_ram_f_cells[F_RANGE_BITS*f_cell+:F_RANGE_BITS];
    assign f_queued_ends[f_cell] = place < f_ranges && range[F_BITS+F_STOP_BITS];
    assign f_ends_early[f_cell] = f_queued_ends[f_cell] && place + 3'd1 < f_ranges;
    always @* if (f_was_reset && place < f_ranges) assert (range[F_BITS+F_STOP_BITS+1] || f_is_safe_range(f_may, range[F_BITS-1:0], range[F_BITS+:F_STOP_BITS]));
end

wire f_is_placing = `burst_splitter_state_reg != `burst_splitter_STATE_OPEN && !`burst_splitter_write_commands_skips;
wire [F_BITS-1:0] f_position = `burst_splitter_write_commands_destination + `burst_splitter_written_reg;
wire [F_BITS-1:0] f_burst_start = f_position / F_BURST * F_BURST;
wire f_in_first_burst = `burst_splitter_write_commands_destination % F_BURST + {1'b0, `burst_splitter_written_reg} < F_BURST;
always @* if (f_was_reset) begin
    assert (f_write_commands <= 1 << F_JOB_BITS && f_ranges <= 4);
    if (`burst_splitter_write_commands_valid) assert (f_is_safe_command(f_may, `burst_splitter_write_commands_skips, `burst_splitter_write_commands_capacity, `burst_splitter_write_commands_destination));
    if (`burst_splitter_range_valid_reg) assert (`burst_splitter_range_is_empty || f_is_safe_range(f_may, `burst_splitter_range_first, `burst_splitter_range_stop));
    if (`ranges_pop_valid) assert (`ranges_pop_is_empty || f_is_safe_range(f_may, `ranges_pop_first, `ranges_pop_stop));

    if (`burst_splitter_state_reg != `burst_splitter_STATE_OPEN) assert (`burst_splitter_write_commands_valid);
    if (`burst_splitter_state_reg == `burst_splitter_STATE_PLACE || `burst_splitter_state_reg == `burst_splitter_STATE_DRAIN) assert (f_is_placing);
    if (f_is_placing) assert (`burst_splitter_written_reg <= `burst_splitter_write_commands_capacity && `burst_splitter_offset_reg == f_position % F_BURST);
    if (f_is_placing) assert (`burst_splitter_start_reg == (f_in_first_burst ? `burst_splitter_write_commands_destination : f_burst_start));
    if (`burst_splitter_state_reg == `burst_splitter_STATE_PLACE) assert (`burst_splitter_written_reg % F_BYTES == 0);
    if (`burst_splitter_state_reg == `burst_splitter_STATE_PLACE) assert (`burst_splitter_is_near_capacity_reg == (`burst_splitter_written_reg / F_BYTES == `burst_splitter_write_commands_capacity / F_BYTES));
end
