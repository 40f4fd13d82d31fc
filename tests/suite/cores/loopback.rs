//! The encoder's Verilog wired to the decoder's, as one design.

use super::{decoder_for, encoder_for};
use crate::data;
use crate::oracle::Spec;
use lzwcore::Format;
use lzwcore_hw::Design;
use lzwcore_sim::{Bench, Compiled, Packet, Traffic};

/// The pair has the ports of a four-byte core. A shift register stalls the link between the two.
const PAIR: &str = "
module pair (
    input clk, rst, s_axis_tvalid, s_axis_tlast, m_axis_tready,
    input [31:0] s_axis_tdata, input [3:0] s_axis_tkeep,
    output s_axis_tready, m_axis_tvalid, m_axis_tlast,
    output [31:0] m_axis_tdata, code_count, clear_count, output [3:0] m_axis_tkeep,
    output [2:0] error_code, output [1:0] stall
);
    reg [15:0] noise;
    always @(posedge clk) noise <= rst ? 16'd1 : {noise[14:0], ^(noise & 16'hb400)};
    wire open = noise[0] | noise[5];
    wire [31:0] data;
    wire [3:0] keep;
    wire valid, ready, last;
    squeeze encoder (.clk, .rst, .s_axis_tdata, .s_axis_tkeep, .s_axis_tvalid, .s_axis_tready, .s_axis_tlast,
        .m_axis_tdata(data), .m_axis_tkeep(keep), .m_axis_tvalid(valid), .m_axis_tready(ready & open), .m_axis_tlast(last));
    expand decoder (.*, .s_axis_tdata(data), .s_axis_tkeep(keep), .s_axis_tvalid(valid & open), .s_axis_tready(ready),
        .s_axis_tlast(last));
endmodule";

#[test]
#[ignore = "scripts/test --all runs it"]
fn what_the_encoder_writes_the_decoder_restores() {
    let packets = [
        data::mixed(100_000, 1),
        vec![],
        vec![9],
        data::random(9000, 2),
        vec![0; 30_000],
        data::text(7, 3),
    ];
    for spec in [Format::Z, Format::Tiff, Format::Multilevel, Format::Rrlzw].map(Spec::new) {
        let encoder = encoder_for(spec, 4);
        let decoder = decoder_for(spec, 4);
        let verilog =
            |config, name: &str| Design::from(config).verilog(&name.parse().unwrap()).unwrap();
        let design = verilog(&encoder, "squeeze") + &verilog(&decoder, "expand") + PAIR;
        let compiled = Compiled::from_text(Design::from(&decoder).ports(), &design, false).unwrap();
        for (idle, blocked) in [(0.0, 0.0), (0.6, 0.1), (0.1, 0.8)] {
            let traffic = Traffic { idle, blocked, ..Traffic::stalling(0.0, 1) };
            let mut bench = Bench::new(
                compiled.device(2, None).unwrap(),
                &decoder,
                traffic,
                Vec::<Packet>::new(),
            )
            .unwrap();
            packets.iter().for_each(|packet| bench.send(&packet[..], 8).unwrap());
            bench.finish().unwrap();
            assert!(
                *bench.sink()
                    == packets.clone().map(|bytes| Packet {
                        bytes,
                        fault: None,
                        is_complete: true
                    }),
                "{spec:?}"
            );
        }
    }
}
