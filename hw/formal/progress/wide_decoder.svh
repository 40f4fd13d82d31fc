// For a decoder of several bytes a cycle, in which a new entry may take over the link of the string before it.
reg f_is_literal;
always @(posedge clk) if (`writer_steps && `writer_begins) f_is_literal <= `reader_lookup_is_literal_reg;
wire [F_ENTRY-1:0] f_current = {`writer_current_linked_reg, `writer_current_link_reg, f_last_index};
always @* if (f_was_reset && f_is_used) assert (f_has_string ? `F_IS_SOUND(f_code, f_current) : !`writer_current_linked_reg);
