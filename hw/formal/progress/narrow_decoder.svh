// For a decoder of one byte a cycle, which itself keeps whether the current string is a literal.
wire f_is_literal = `writer_current_is_literal_reg;
