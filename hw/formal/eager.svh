// Shortens the search for covers: the host submits two jobs at once, and the memory never waits.
reg [1:0] f_host_writes = 0;
reg [7:0] f_beats_due = 0;
wire f_sets_up = f_host_writes != 3;
always @(posedge clk) if (f_was_reset) begin
    f_host_writes <= f_host_writes + (f_sets_up && s_axil_awready);
    f_beats_due <= f_beats_due + (m_axi_arvalid ? m_axi_arlen + 1 : 0) - (m_axi_rvalid && m_axi_rready);
end
always @* begin
    assume (rst == !f_was_reset && m_axi_arready && m_axi_awready && m_axi_wready && m_axi_rresp == 0 && m_axi_bresp == 0);
    assume (m_axi_rvalid == (f_beats_due != 0));
    if (f_was_reset) assume (m_axi_bvalid == (f_answerable != 0));
    // Each field of a descriptor is 0, 4, or the address of the last word below 4 KB.
    assume (m_axi_rdata == 0 || m_axi_rdata == 4 || m_axi_rdata == 'hffc);
    assume (f_byte == 'hffc || f_byte == 32);

    // RING_ORDER, SUBMITTED, and from then on CONTROL.
    assume (s_axil_awvalid && s_axil_wvalid == s_axil_awready && s_axil_wstrb == 15 && (s_axil_bready || !f_sets_up));
    assume (s_axil_awaddr == (f_host_writes == 0 ? 'h18 : f_host_writes == 1 ? 'h1c : 'h08));
    assume (s_axil_wdata == (f_host_writes == 1 ? 2 : 1));
end
