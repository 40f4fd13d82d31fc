    // The part of a generated bench that drives a memory top: a host, and a memory that serves one
    // burst of each kind at a time. Inputs change on the falling edge.
    localparam int LANES = $bits(m_axi_wstrb), LONGEST_SAMPLE = 9000;
    wire moves = m_axi_rvalid || m_axi_wvalid;

    byte unsigned memory[longint];
    longint read_address, write_address;
    int beats_to_read = 0;
    bit is_writing = 1'b0, is_answering = 1'b0;

    // No output depends on an input, so the outputs here are what the rising edge will see.
    always @(negedge clk) if (!rst) begin
        m_axi_rvalid = goes() && beats_to_read > 0;
        m_axi_arready = goes() && beats_to_read == 0;
        m_axi_rlast = beats_to_read == 1;
        for (int lane = 0; lane < LANES; lane++) m_axi_rdata[8*lane+:8] = memory[read_address+64'(lane)];
        if (m_axi_rvalid) {beats_to_read, read_address} = {beats_to_read - 1, read_address + 64'(LANES)};
        if (m_axi_arvalid && m_axi_arready) {beats_to_read, read_address} = {32'(m_axi_arlen) + 1, longint'(m_axi_araddr)};

        m_axi_awready = goes() && !is_writing && !is_answering;
        m_axi_wready = goes() && is_writing;
        m_axi_bvalid = goes() && is_answering;
        if (m_axi_bvalid) is_answering = 1'b0;
        if (m_axi_awvalid && m_axi_awready) {is_writing, write_address} = {1'b1, longint'(m_axi_awaddr)};
        if (m_axi_wvalid && m_axi_wready) begin
            for (int lane = 0; lane < LANES; lane++) begin
                if (m_axi_wstrb[lane]) memory[write_address+64'(lane)] = m_axi_wdata[8*lane+:8];
            end
            {is_writing, is_answering, write_address} = {!m_axi_wlast, m_axi_wlast, write_address + 64'(LANES)};
        end
    end

    // Between accesses the device is ready for one.
    task automatic write_register(bit [11:0] offset, int value);
        {s_axil_awaddr, s_axil_wdata, s_axil_wstrb} = {offset, value, 4'hf};
        {s_axil_awvalid, s_axil_wvalid, s_axil_bready} = 3'b111;
        @(negedge clk) {s_axil_awvalid, s_axil_wvalid} = 2'b00;
        while (!s_axil_bvalid) @(negedge clk);
        @(negedge clk);
    endtask

    function automatic void put_word(longint address, int value);
        for (longint index = 0; index < 4; index++) memory[address+index] = value[8*index+:8];
    endfunction

    function automatic int word_at(longint address);
        return int'({memory[address+3], memory[address+2], memory[address+1], memory[address]});
    endfunction

    // After reset the ring is one descriptor at address 0.
    int jobs = 0;
    task automatic exchange(bit decodes, lzwcore_pkg::bytes_t packet, int capacity, output lzwcore_pkg::bytes_t result);
        int source, destination;
        source = 64 + int'(random_below(64));
        destination = source + packet.size() + int'(random_below(64));
        memory.delete();
        for (int index = 0; index < packet.size(); index++) memory[64'(source)+64'(index)] = packet[index];
        put_word(AT_SOURCE, source);
        put_word(AT_DESTINATION, destination);
        put_word(AT_LENGTH, packet.size());
        put_word(AT_CAPACITY, capacity);
        memory[AT_OPERATION] = 8'(decodes);
        memory[AT_LITERAL_BITS] = 8'(IS_GIF ? LITERAL_BITS : 0);
        memory[AT_PIXEL_BYTES] = 8'(geometry.pixel_bytes);
        memory[AT_SAMPLE_BYTES] = {geometry.big_endian, 4'd0, geometry.sample_bytes};
        put_word(AT_ROW_BYTES, int'(geometry.row_bytes));
        jobs++;
        write_register(REG_CONTROL, RUN_WITH_IRQ);
        write_register(REG_SUBMITTED, jobs);
        while (!irq) @(negedge clk);
        write_register(REG_ACKNOWLEDGED, jobs);
        if (word_at(AT_RESULT) != 1) $fatal(1, "job %0d has status %0d", jobs, word_at(AT_RESULT));
        result.delete();
        for (int index = 0; index < word_at(AT_WRITTEN); index++) result.push_back(memory[64'(destination)+64'(index)]);
    endtask
