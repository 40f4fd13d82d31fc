// For two channels as wide as the bus. They are masters 0 and 1 of the interconnect, and 2 is the ring master.

`define F_EACH(signal) {f_master_2.signal, f_master_1.signal, f_master_0.signal}
localparam F_BURST_BITS = F_BITS + 8;
wire [2:0] f_mays = `F_EACH(f_may);

// ---- The write bursts whose address has been on the port and whose last beat has not, the oldest first.
// Each has the address of its next beat above its beats left, less one. These follow the ports alone.
reg f_aw_was_waiting;
reg [2:0] f_known, f_last_grant;
reg [5*F_BURST_BITS-1:0] f_known_bursts;
reg [14:0] f_known_owners;
wire f_is_new = m_axi_awvalid && !f_aw_was_waiting;
wire f_moves = m_axi_wvalid && m_axi_wready, f_ends = f_moves && m_axi_wlast;
wire [3:0] f_open = f_known + f_is_new;
wire [6*F_BURST_BITS-1:0] f_bursts;
wire [17:0] f_owners;
genvar f_place;
for (f_place = 0; f_place < 5; f_place = f_place + 1) begin : f_open_burst
    assign f_bursts[F_BURST_BITS*f_place+:F_BURST_BITS] = f_place < f_known ? f_known_bursts[F_BURST_BITS*f_place+:F_BURST_BITS] : {m_axi_awaddr, m_axi_awlen};
    assign f_owners[3*f_place+:3] = f_place < f_known ? f_known_owners[3*f_place+:3] : f_last_grant;
end
assign f_bursts[5*F_BURST_BITS+:F_BURST_BITS] = 0, f_owners[17:15] = 0;

function [F_BURST_BITS-1:0] f_burst_at(input [6*F_BURST_BITS-1:0] bursts, input [2:0] place);
    f_burst_at = place == 0 ? bursts[0+:F_BURST_BITS] : place == 1 ? bursts[F_BURST_BITS+:F_BURST_BITS]
        : place == 2 ? bursts[2*F_BURST_BITS+:F_BURST_BITS] : place == 3 ? bursts[3*F_BURST_BITS+:F_BURST_BITS] : bursts[4*F_BURST_BITS+:F_BURST_BITS];
endfunction

function [F_BURST_BITS-1:0] f_after_beat(input [F_BURST_BITS-1:0] burst);
    reg [F_BITS-1:0] address;
    begin
        address = burst[8+:F_BITS] + F_BYTES;
        f_after_beat = {address, burst[7:0] - 8'd1};
    end
endfunction

wire [F_BURST_BITS-1:0] f_oldest = f_bursts[0+:F_BURST_BITS];
reg [5:0] f_answerable;
always @(posedge clk) begin
    f_aw_was_waiting <= !rst && m_axi_awvalid && !m_axi_awready;
    f_last_grant <= `writes_grant;
    f_known <= rst ? 0 : f_open - f_ends;
    f_known_bursts <= f_ends ? f_bursts >> F_BURST_BITS : f_bursts;
    if (f_moves && !f_ends) f_known_bursts[0+:F_BURST_BITS] <= f_after_beat(f_oldest);
    f_known_owners <= f_ends ? f_owners >> 3 : f_owners;
    f_answerable <= rst ? 0 : f_answerable + f_ends - m_axi_bvalid;
end

// What is assumed of the memory: it answers only a write whose data it has.
always @* if (f_was_reset && f_answerable == 0) assume (!m_axi_bvalid);

// ---- Each burst has as many beats as its address says. No strobe reaches the byte unless a job that
// is still on its channel names it, or it is in the result being written.
wire f_reaches_byte = m_axi_wvalid && f_reaches(f_oldest[8+:F_BITS], m_axi_wstrb);
always @* if (f_was_reset) begin
    if (m_axi_wvalid) assert (f_known != 0 && m_axi_wlast == (f_oldest[7:0] == 0));
    if (f_reaches_byte) assert ((f_owners[2:0] & f_mays) != 0);
end

// For induction: the open bursts are those of the three beats on their way, and then those of the two senders.
wire [1:0] f_beats = `beats_filled_reg, f_senders = `senders_filled_reg;
wire f_first_ends = f_beats[0] && m_axi_wlast, f_second_ends = f_beats[1] && `beats_places_1_last_reg;
wire f_has_third = `selector_taken_valid_reg, f_third_ends = f_has_third && `beats_push_last;
wire [2:0] f_queued_ends = f_first_ends + f_second_ends, f_sent = f_queued_ends + f_third_ends;
wire [F_BURST_BITS-1:0] f_second = f_first_ends ? f_burst_at(f_bursts, 1) : f_beats[0] ? f_after_beat(f_oldest) : f_oldest;
wire [F_BURST_BITS-1:0] f_third = f_second_ends ? f_burst_at(f_bursts, f_queued_ends) : f_beats[1] ? f_after_beat(f_second) : f_second;
wire [F_BURST_BITS-1:0] f_sending = f_third_ends ? f_burst_at(f_bursts, f_sent) : f_has_third ? f_after_beat(f_third) : f_third;
wire [F_BURST_BITS-1:0] f_waiting = f_burst_at(f_bursts, f_sent + 3'd1);
wire [2:0] f_sender = f_senders[0] ? `senders_places_0_reg : 0, f_next_sender = f_senders[1] ? `senders_places_1_reg : 0;
wire [4:0] f_queued = `owners_write_at_reg - `owners_read_at_reg;
wire [2:0] f_head = `owners_pop_valid ? `writes_owner : 0;
always @* if (f_was_reset) begin
    assert (f_beats != 2 && f_senders != 2 && f_open == f_sent + f_senders[0] + f_senders[1] + 4'd0);
    if (f_aw_was_waiting) assert (m_axi_awvalid);
    if (f_is_new) assert (f_senders[0] && (f_senders[1] || (f_has_third ? f_third_ends : f_beats[1] ? f_second_ends : f_first_ends || f_beats == 0)));
    if (f_has_third) assert (f_queued_ends < f_known && f_third_ends == (f_third[7:0] == 0));
    if (f_has_third && f_reaches(f_third[8+:F_BITS], `beats_push_keep)) assert ((f_owners[3*f_queued_ends+:3] & f_mays) != 0);
    if (f_beats[1]) assert (f_first_ends < f_known && f_second_ends == (f_second[7:0] == 0));
    if (f_beats[1] && f_reaches(f_second[8+:F_BITS], `beats_places_1_keep_reg)) assert ((f_owners[3*f_first_ends+:3] & f_mays) != 0);
    if (f_senders[0]) assert (f_sender == f_owners[3*f_sent+:3]);
    if (f_senders[1]) assert (f_next_sender == f_owners[3*f_sent+3+:3]);
    assert ($onehot0(`writes_grant) && $onehot0(`reads_grant) && $onehot0(`collector_arbiter_grant));
    if (`writes_grant != 0) assert (!m_axi_awvalid && !f_senders[1] && f_queued < 16);
    if (`reads_grant != 0) assert (!m_axi_arvalid);
    assert ((`reads_grant & ~`F_EACH(f_ar_valid)) == 0);

    assert (f_queued <= 16 && f_queued + `owners_pop_valid == f_answerable + f_open + `interconnect_write_response_valid_reg + 7'd0);
    if (!`owners_pop_valid) assert (f_queued == f_is_new);
end

// For induction: the newest entries of the queue of owners are those of the open bursts.
for (f_place = 0; f_place < 5; f_place = f_place + 1) begin : f_newest
    wire [3:0] address = `owners_write_at_reg - 1 - f_place;
    wire [2:0] burst = f_open - 1 - f_place;
    wire [2:0] owner = f_owners[3*burst+:3];
    always @* if (f_was_reset && f_place < f_open) assert ($onehot(owner) && owner == (f_place < f_queued ? `owner_ram_f_cells[F_OWNER_BITS*address+:3] : f_head));
end

// For induction: each master's own bursts are those that the interconnect holds for it, and one more that it offers.
wire [2:0] f_offers = `F_EACH(f_aw_valid), f_offers_anew = `F_EACH(f_is_new), f_have_burst = `F_EACH(f_has_burst), f_have_next = `F_EACH(f_has_next);
wire [2:0] f_have_response = `F_EACH(f_has_response);
wire [11:0] f_outstandings = `F_EACH(f_outstanding);
wire [3*F_BITS-1:0] f_addresses_now = `F_EACH(f_address), f_addresses_next = `F_EACH(f_next_address), f_addresses_offered = `F_EACH(f_aw_address);
wire [23:0] f_lefts_now = `F_EACH(f_left), f_lefts_next = `F_EACH(f_next_left), f_lefts_offered = `F_EACH(f_aw_length);
genvar f_master, f_entry;
for (f_master = 0; f_master < 3; f_master = f_master + 1) begin : f_own
    wire [F_BURST_BITS-1:0] now = {f_addresses_now[F_BITS*f_master+:F_BITS], f_lefts_now[8*f_master+:8]};
    wire [F_BURST_BITS-1:0] next = {f_addresses_next[F_BITS*f_master+:F_BITS], f_lefts_next[8*f_master+:8]};
    wire [F_BURST_BITS-1:0] offered = {f_addresses_offered[F_BITS*f_master+:F_BITS], f_lefts_offered[8*f_master+:8]};
    wire [15:0] entries;
    for (f_entry = 0; f_entry < 16; f_entry = f_entry + 1) begin : f_cell
        wire [3:0] place = f_entry - `owners_read_at_reg;
        assign entries[f_entry] = place < f_queued && `owner_ram_f_cells[F_OWNER_BITS*f_entry+f_master];
    end
    wire [6:0] open = $countones(entries) + f_head[f_master];
    always @* if (f_was_reset) begin
        assert (f_outstandings[4*f_master+:4] == open + f_offers[f_master] + f_have_response[f_master]);
        assert (3'd0 + f_have_burst[f_master] + f_have_next[f_master] + f_offers_anew[f_master] == 3'd0 + f_sender[f_master] + f_next_sender[f_master] + f_offers[f_master]);
        if (f_sender[f_master]) assert (now == f_sending);
        if (f_next_sender[f_master]) assert ((f_sender[f_master] ? next : now) == f_waiting);
        if (f_offers[f_master] && !f_offers_anew[f_master]) assert ((f_have_next[f_master] ? next : now) == offered);
        if (`writes_grant[f_master]) assert (f_offers[f_master] && !f_offers_anew[f_master]);
    end
end

// For induction: a channel has a job exactly while the dispatcher says so, and hands over only one that is over.
wire [1:0] f_has_job = `dispatcher_busy_reg & ~`dispatcher_sender;
always @* if (f_was_reset) begin
    assert (f_master_0.f_writing_jobs == f_has_job[0] && f_master_0.f_reading_jobs == f_has_job[0]);
    assert (f_master_1.f_writing_jobs == f_has_job[1] && f_master_1.f_reading_jobs == f_has_job[1]);
    assert ((`dispatcher_offered_reg & `dispatcher_busy_reg) == 0 && (`dispatcher_sender & ~`dispatcher_busy_reg) == 0);
    assert ((`collector_arbiter_grant & ~{f_master_1.f_is_over, f_master_0.f_is_over}) == 0);
end

reg f_was_named;
always @(posedge clk) f_was_named <= !rst && (f_was_named || f_mays[1]);
(* keep *) wire cover_the_second_channel_writes_the_byte = f_was_reset && f_reaches_byte && f_mays == 3'b010 && f_owners[2:0] == 3'b010;
(* keep *) wire cover_a_later_job_is_over_first = f_was_reset && f_was_named && !f_mays[1] && f_has_job[0] && `registers_progress_completed == 0;
(* keep *) wire cover_two_masters_have_open_bursts = f_was_reset && f_senders[1] && f_sender != f_next_sender;
(* keep *) wire cover_a_result_holds_the_byte = f_was_reset && f_reaches_byte && f_mays == 3'b100 && f_owners[2:0] == 3'b100;
