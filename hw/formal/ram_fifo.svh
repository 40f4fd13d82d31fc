// For a queue in block RAM. f_pushed and f_popped are its fields joined into words, as in the RAM,
// and f_cell is the RAM's cell f_at. One item, freely chosen, is followed from one side to the other.

wire f_push = push_valid && push_ready;
wire f_pop = pop_valid && pop_ready;
(* anyseq *) wire f_choose;

reg [15:0] f_count, f_items_ahead;
reg f_following, f_was_stuck;
reg [$bits(f_pushed)-1:0] f_item;
always @(posedge clk) begin
    f_count <= f_count + f_push - f_pop;
    f_was_stuck <= !rst && f_count != 0 && !pop_valid;
    if (f_following && f_pop) begin
        f_items_ahead <= f_items_ahead - 1'b1;
        f_following <= f_items_ahead != 0;
    end else if (!f_following && f_push && f_choose) begin
        {f_following, f_item} <= {1'b1, f_pushed};
        f_items_ahead <= f_count - f_pop;
    end
    if (rst) {f_count, f_following} <= 0;
end

wire [$bits(write_at_reg)-1:0] f_stored = write_at_reg - read_at_reg;
assign f_at = read_at_reg + f_items_ahead - pop_valid;

always @* if (f_was_reset) begin
    // The FIFO never takes more than it can hold, refuses only when full, and offers what it holds within a cycle.
    assert (f_count <= DEPTH + pop_valid);
    assert (push_ready == (f_count < DEPTH + pop_valid));
    if (f_was_stuck) assert (pop_valid);
    if (pop_valid) assert (f_count != 0);

    // The item comes out unchanged, after exactly those that went in before it.
    if (f_following && f_items_ahead == 0 && pop_valid) assert (f_popped == f_item);

    // No cell is read in the cycle that writes it.
    if (pushing && fetching) assert (ram_read_address != ram_write_address);

    // For induction: where the count and the item are.
    assert (f_count == f_stored + pop_valid);
    if (f_following) assert (f_items_ahead < f_count);
    if (f_following && f_items_ahead >= pop_valid) assert (f_cell == f_item);
end

(* keep *) wire cover_full = f_was_reset && !push_ready;
(* keep *) wire cover_item_leaves = f_was_reset && f_following && f_items_ahead == 0 && f_pop;
