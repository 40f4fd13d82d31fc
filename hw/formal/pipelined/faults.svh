// For the queue that takes the predictor's faults round a pipelined encoder. It is at most half full.
// An abstraction must follow each packet to its end to show that, so it finds that path in a few cycles.
wire [3:0] f_level = write_at_reg - read_at_reg;
always @* if (f_was_reset) assert (f_level <= 4'd4);
