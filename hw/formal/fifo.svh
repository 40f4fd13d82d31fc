// For any queue. F_WIDTH and F_DEPTH give its size; f_pushed, f_popped and f_places are its fields
// joined into words. One item, freely chosen, is followed from one side to the other.

wire f_push = push_valid && push_ready;
wire f_pop = pop_valid && pop_ready;
(* anyseq *) wire f_choose;
reg [4:0] f_count;
reg f_following;
reg [4:0] f_items_ahead;
reg [F_WIDTH-1:0] f_item;

always @(posedge clk) begin
    f_count <= f_count + f_push - f_pop;
    if (f_following && f_pop) begin
        f_items_ahead <= f_items_ahead - 1'b1;
        f_following <= f_items_ahead != 0;
    end else if (!f_following && f_push && f_choose) begin
        f_following <= 1'b1;
        f_items_ahead <= f_count - f_pop;
        f_item <= f_pushed;
    end
    if (rst) begin
        f_count <= 0;
        f_following <= 1'b0;
    end
end

always @* if (f_was_reset) begin
    // The FIFO never takes more than it can hold, and offers something exactly when it holds something.
    assert (f_count <= F_DEPTH);
    assert (push_ready == (f_count < F_DEPTH));
    assert (pop_valid == (f_count != 0));
    // The item comes out unchanged, after exactly those that went in before it.
    if (f_following && f_items_ahead == 0) assert (pop_valid && f_popped == f_item);

    // For induction: where the count and the item are.
    assert (filled_reg == (1 << f_count) - 1);
    if (f_following) assert (f_items_ahead < f_count);
    if (f_following) assert (f_places[F_WIDTH*f_items_ahead+:F_WIDTH] == f_item);
end

(* keep *) wire cover_full = f_was_reset && f_count == F_DEPTH;
(* keep *) wire cover_item_leaves = f_was_reset && f_following && f_items_ahead == 0 && f_pop;
