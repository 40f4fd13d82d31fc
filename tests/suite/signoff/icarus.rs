//! Replays the model's run in Icarus, which has X where Verilator has random bits.

use super::verilog;
use crate::cores::{FORMATS, array_for, decoder_for, encoder_for, software_stream};
use crate::data;
use crate::oracle::Spec;
use crate::tools::Folder;
use lzwcore_hw::{Config, Core, Design, Port};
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

/// The inputs of one cycle in binary, in the order of `ports`. Every one that does not count in it is X.
fn stimulus(inputs: &Inputs, ports: &[Port], with_x: bool) -> String {
    let counts = |port: &Port, bit: usize| match &*port.name {
        "s_axis_tdata" => inputs.s_axis_tvalid && inputs.s_axis_tkeep >> (bit / 8) & 1 == 1,
        "s_axis_tkeep" | "s_axis_tlast" | "literal_bits" => inputs.s_axis_tvalid,
        _ => true,
    };
    let digits = |port: &Port| -> String {
        let level = inputs.get(&port.name).unwrap();
        let digit = |bit| {
            if with_x && !counts(port, bit) { 'x' } else { ['0', '1'][(level >> bit & 1) as usize] }
        };
        (0..port.width).rev().map(digit).collect()
    };
    driven(ports).map(digits).collect::<String>() + "\n"
}

fn driven(ports: &[Port]) -> impl Iterator<Item = &Port> {
    ports.iter().filter(|port| port.is_input && !port.is_clock())
}

fn test_bench(ports: &[Port], top: &str, cycles: usize) -> String {
    let declare = |port: &Port| format!("logic [{}:0] {};\n", port.width - 1, port.name);
    let show = |port: &Port| match &port.valid {
        Some(valid) => format!("{valid} ? {} : 0", port.name),
        None => port.name.clone(),
    };
    let shown: Vec<String> = ports.iter().filter(|port| !port.is_input).map(show).collect();
    format!(
        "module bench;\n{}
        reg [{} - 1:0] vectors [0:{cycles} - 1];
        integer cycle;
        {top} core (.*);
        initial begin
            $readmemb(\"vectors.txt\", vectors);
            for (cycle = 0; cycle < {cycles}; cycle = cycle + 1) begin
                clk = 0;
                {{{}}} = vectors[cycle];
                #1 $display(\"{}\", {});
                clk = 1;
                #1;
            end
        end
        endmodule",
        ports.iter().map(declare).collect::<String>(),
        driven(ports).map(|port| port.width).sum::<usize>(),
        driven(ports).map(|port| &*port.name).collect::<Vec<_>>().join(", "),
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
    let ports = Design::from(config).ports();
    folder.write(
        "vectors.txt",
        cycles.iter().map(|(inputs, _)| stimulus(inputs, &ports, with_x)).collect::<String>(),
    );
    folder.write("bench.sv", test_bench(&ports, top, cycles.len()));
    let log = folder
        .run(&format!("iverilog -g2012 -s bench {sources} bench.sv && vvp a.out"))
        .exits(0)
        .stdout();
    assert_eq!(log.lines().count(), cycles.len());
    let shown: Vec<_> = ports.iter().filter(|port| !port.is_input).collect();
    // The first cycle is the reset itself.
    for (cycle, (line, (_, outputs))) in log.lines().zip(&cycles).enumerate().skip(1) {
        assert_eq!(
            line,
            shown
                .iter()
                .map(|port| format!("{} ", outputs.get(&port.name).unwrap()))
                .collect::<String>(),
            "{}: cycle {cycle}",
            config.settings()
        );
    }
}

#[test]
fn no_output_is_ever_x_and_all_match_the_model() {
    let specs = FORMATS.map(Spec::new);
    let cores = specs.into_iter().zip([1, 2, 4, 1, 2, 4, 2]).flat_map(|(spec, width)| {
        [(spec, encoder_for(spec, width)), (spec, decoder_for(spec, width))]
    });
    let wider = [
        (specs[0], decoder_for(specs[0], 8)),
        (specs[0], array_for(specs[0], 3, 2, 256)),
        (specs[2], array_for(specs[2], 2, 1, 128)),
    ];
    for (spec, config) in cores.chain(wider) {
        let folder = Folder::with("core.v", verilog(&config));
        replay(&folder, ("-DLZW_POISON_COLLISIONS core.v", "core"), (spec, &config), 1500, true);
    }
}
