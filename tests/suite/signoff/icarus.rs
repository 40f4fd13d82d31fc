//! Replays the model's run in Icarus, which has X where Verilator has random bits.

use super::verilog;
use crate::cores::{FORMATS, decoder_for, encoder_for, software_stream};
use crate::data;
use crate::oracle::Spec;
use crate::tools::Folder;
use lzwcore_hw::{Config, Core, Design};
use lzwcore_sim::{Bench, Device, Failure, Inputs, Model, Outputs, Packet, Pins, Traffic};

struct Recorder<'a>(Model, &'a mut Vec<(Inputs, Outputs)>);

impl Device for Recorder<'_> {
    type Inputs = Inputs;
    type Outputs = Outputs;

    fn cycle(&mut self, inputs: &Inputs) -> Result<Outputs, Box<Failure>> {
        let outputs = self.0.cycle(inputs)?;
        self.1.push((*inputs, outputs));
        Ok(outputs)
    }
}

fn record(spec: Spec, config: &Config, length: usize) -> Vec<(Inputs, Outputs)> {
    let mut cycles = Vec::new();
    let recorder = Recorder(Model::new(config), &mut cycles);
    let mut bench =
        Bench::new(recorder, config, Traffic::stalling(0.1, 1), Vec::<Packet>::new()).unwrap();
    for data in [vec![], vec![b'a'; 99], data::mixed(length, 1), vec![1]] {
        let packet = if config.core == Core::Encoder { data } else { software_stream(spec, &data) };
        bench.send(&packet[..], 8).unwrap();
    }
    bench.send(&data::random(41, 1)[..], 8).unwrap();
    bench.finish().unwrap();
    drop(bench);
    cycles
}

/// The statements of one cycle. Every input that does not count in it is X.
fn stimulus(inputs: &Inputs, config: &Config, with_x: bool) -> String {
    let Inputs { s_axis_tvalid: valid, s_axis_tkeep: keep, .. } = *inputs;
    let known = |counts: bool, digits: String| {
        if counts || !with_x { digits } else { "x".repeat(digits.len()) }
    };
    let lane = |lane: usize| {
        known(
            valid && keep >> lane & 1 == 1,
            format!("{:02x}", inputs.s_axis_tdata >> (8 * lane) & 0xff),
        )
    };
    let data: String = (0..config.input_bytes()).rev().map(lane).collect();
    let side_band = [keep, inputs.s_axis_tlast.into(), inputs.literal_bits.into()]
        .map(|value| known(valid, format!("{value:x}")));
    format!(
        "{data:0>8}{}{}{}{}\n",
        side_band.concat(),
        u8::from(valid),
        u8::from(inputs.m_axis_tready),
        u8::from(inputs.rst)
    )
}

fn test_bench(config: &Config, top: &str, cycles: usize) -> String {
    let declare = |port: &lzwcore_hw::Port| format!("wire [{}:0] {};\n", port.width - 1, port.name);
    let ports = Design::from(config).ports();
    let optional = |name: &str, line: &str| {
        if ports.iter().any(|port| port.name == name) { String::new() } else { line.into() }
    };
    let show = |port: &lzwcore_hw::Port| match &port.valid {
        Some(valid) => format!("{valid} ? {} : 0", port.name),
        None => port.name.clone(),
    };
    let shown: Vec<String> = ports.iter().filter(|port| !port.is_input).map(show).collect();
    format!(
        "module bench;\n{}{}
        reg [55:0] vectors [0:{cycles} - 1];
        reg [55:0] now;
        reg level;
        integer cycle;
        assign {{clk, s_axis_tdata}} = {{level, now[24 +: $bits(s_axis_tdata)]}};
        assign s_axis_tkeep = now[23:20], s_axis_tlast = now[16], literal_bits = now[15:12];
        assign s_axis_tvalid = now[8], m_axis_tready = now[4], rst = now[0];
        {top} core (.*);
        initial begin
            $readmemh(\"vectors.hex\", vectors);
            for (cycle = 0; cycle < {cycles}; cycle = cycle + 1) begin
                level = 0;
                now = vectors[cycle];
                #1 $display(\"{}\", {});
                level = 1;
                #1;
            end
        end
        endmodule",
        ports.iter().map(declare).collect::<String>(),
        optional("literal_bits", "wire [3:0] literal_bits;"),
        "%0d ".repeat(shown.len()),
        shown.join(", "),
    )
}

/// Compiles `sources` in `folder`, and compares the module `top` with the model in every cycle.
pub fn replay(
    folder: &Folder,
    (sources, top): (&str, &str),
    (spec, config): (Spec, &Config),
    length: usize,
    with_x: bool,
) {
    let cycles = record(spec, config, length);
    folder.write(
        "vectors.hex",
        cycles.iter().map(|(inputs, _)| stimulus(inputs, config, with_x)).collect::<String>(),
    );
    folder.write("bench.sv", test_bench(config, top, cycles.len()));
    let log = folder
        .run(&format!("iverilog -g2012 -s bench {sources} bench.sv && vvp a.out"))
        .exits(0)
        .stdout();
    assert_eq!(log.lines().count(), cycles.len());
    let shown: Vec<_> =
        Design::from(config).ports().into_iter().filter(|port| !port.is_input).collect();
    // The first cycle is the reset itself.
    for (cycle, (line, (_, outputs))) in log.lines().zip(&cycles).enumerate().skip(1) {
        assert_eq!(
            line,
            shown
                .iter()
                .map(|port| format!("{} ", outputs.get(&port.name).unwrap()))
                .collect::<String>(),
            "{}: cycle {cycle}",
            config.options()
        );
    }
}

#[test]
fn no_output_is_ever_x_and_all_match_the_model() {
    for (spec, width) in FORMATS.map(Spec::new).into_iter().zip([1, 2, 4, 1, 2, 4]) {
        for config in [encoder_for(spec, width), decoder_for(spec, width)] {
            let folder = Folder::with("core.v", verilog(&config));
            replay(
                &folder,
                ("-DLZW_POISON_COLLISIONS core.v", "core"),
                (spec, &config),
                1500,
                true,
            );
        }
    }
}
