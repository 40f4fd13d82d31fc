// Nothing is known or claimed before the first reset.
reg f_was_reset = 1'b0;
always @(posedge clk) if (rst) f_was_reset <= 1'b1;
always @* if (!f_was_reset) assume (rst);
