// For a memory top with one channel, whose write master has the port to itself.
// Such a channel holds several jobs at once, so here no descriptor ever names the byte.
always @* assume (!(`read_dma_state_reg == `read_dma_STATE_SEND_COMMAND && f_descriptor_names) && !f_is_in_result);
assign f_master_0.f_is_named = 1'b0;
always @* if (f_was_reset) begin
    assert (!f_master_0.f_may);
    assert ({m_axi_awvalid, m_axi_awaddr, m_axi_awlen} == {f_master_0.f_aw_valid, f_master_0.f_aw_address, f_master_0.f_aw_length});
    assert ({m_axi_wvalid, m_axi_wlast, m_axi_wstrb} == {f_master_0.f_w_valid, f_master_0.f_w_last, `write_master_w_keep});
    assert ({m_axi_awready, m_axi_wready} == {`write_master_aw_ready, `write_master_w_ready});
end

(* keep *) wire cover_write_beside_the_byte = f_was_reset && m_axi_wvalid && f_master_0.f_address / F_BYTES == f_byte / F_BYTES && !m_axi_wready;
