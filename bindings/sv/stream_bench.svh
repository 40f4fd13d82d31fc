    // The part of a generated bench that drives a stream top. Inputs change on the falling edge.
    localparam int INPUT_LANES = $bits(s_axis_tkeep), LONGEST_SAMPLE = 30000;
    wire moves = (s_axis_tvalid && s_axis_tready) || (m_axis_tvalid && m_axis_tready);

    task automatic exchange(bit decodes, lzwcore_pkg::bytes_t packet, int capacity, output lzwcore_pkg::bytes_t result);
        logic [INPUT_LANES-1:0] keep;
        logic [8*INPUT_LANES-1:0] data;
        int sent = 0;
        bit is_sent = 1'b0, is_received = 1'b0, is_waiting = 1'b0;
        result.delete();
        while (!is_sent || !is_received) begin
            if (!is_waiting) begin
                for (int lane = 0; lane < INPUT_LANES; lane++) begin
                    keep[lane] = sent + lane < packet.size();
                    data[8*lane+:8] = keep[lane] ? packet[sent+lane] : 8'd0;
                end
                // Version 5.006 of Verilator misses a change to a part of a port, so each is driven whole.
                s_axis_tkeep = keep;
                s_axis_tdata = data;
                s_axis_tlast = sent + INPUT_LANES >= packet.size();
                s_axis_tvalid = goes() && !is_sent;
            end
            m_axis_tready = goes();

            // No output depends on an input, so these are what the rising edge will see.
            is_waiting = s_axis_tvalid && !s_axis_tready;
            if (s_axis_tvalid && s_axis_tready) {sent, is_sent} = {sent + INPUT_LANES, s_axis_tlast};
            if (m_axis_tvalid && m_axis_tready) begin
                for (int lane = 0; lane < $bits(m_axis_tkeep); lane++) begin
                    if (m_axis_tkeep[lane]) result.push_back(m_axis_tdata[8*lane+:8]);
                end
                if (error_code != 0) $fatal(1, "error_code is %0d", error_code);
                if (result.size() > capacity) $fatal(1, "the %s writes too much", decodes ? "decoder" : "encoder");
                is_received = m_axis_tlast;
            end
            @(negedge clk);
        end
        {s_axis_tvalid, m_axis_tready} = 2'b00;
    endtask
