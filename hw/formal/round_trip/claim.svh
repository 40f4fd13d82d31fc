// After a reset, one packet of up to F_LENGTH bytes goes in, freely chosen. Each beat that comes out is the
// next one of that packet. The other files have the lemmas by which that is inductive.

`define F_COUNT [$clog2(F_LENGTH+9)-1:0]
(* anyconst *) wire [8*F_LENGTH-1:0] f_packet;
(* anyconst *) wire `F_COUNT f_size;
(* anyseq *) wire [9:0] f_noise;
wire `F_COUNT f_beats = f_size + (f_size == 0);
always @* assume (f_size <= F_LENGTH);

reg `F_COUNT f_sent, f_linked, f_received;
always @(posedge clk) begin
    f_sent <= rst ? 0 : f_sent + (in_valid && in_ready);
    f_linked <= rst ? 0 : f_linked + (link_valid && link_ready && link_goes);
    f_received <= rst ? 0 : f_received + (out_valid && sink_goes);
end
assign in_valid = source_goes && f_sent < f_beats;
assign {in_last, in_keep, in_data} = in_valid ? {f_sent + 1 == f_beats, f_size != 0, f_packet[8*f_sent+:8]} : f_noise;

function f_is_beat(input `F_COUNT number, input [7:0] data, input keep, input last);
    f_is_beat = number < f_beats && keep == (f_size != 0) && last == (number + 1 == f_beats) && (!keep || data == f_packet[8*number+:8]);
endfunction
always @* if (f_was_reset && out_valid) assert (f_is_beat(f_received, out_data, out_keep, out_last) && out_error == 0);

// A run of equal bytes makes a hit, and a code that names its own entry. Each phrase is a byte longer than the one before.
wire f_has_codes_of_run = f_codes * (f_codes - 1) < 2 * F_LENGTH && f_codes * (f_codes + 1) >= 2 * F_LENGTH;
(* keep *) wire cover_a_run_comes_back = f_was_reset && f_received == F_LENGTH && f_size == F_LENGTH && f_has_codes_of_run && f_anchor[2] == 257;
