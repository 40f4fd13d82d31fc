//! The memory top: against its model, under other people's benches, and behind CPUs.

mod board;
mod commands;
mod engines;
mod hard_processors;
mod image;
mod jobs;
pub mod limits;
mod litex;
mod outside;
mod rates;

pub use commands::write_with_every_strobe;
pub use engines::{several, submit_long_then_short};

use crate::cores::{Simulator, compiled, decoder_for, encoder_for, run, software_stream};
use crate::data;
use crate::oracle::Spec;
use crate::tools::{Folder, ROOT};
use lzwcore::Format;
use lzwcore_hw::{Accelerator, Config, Core, Design, Settings};
use lzwcore_sim::bus::{BusDevice, System, Task, Timing};
use lzwcore_sim::{BusModel, Lockstep, Packet};

pub fn both(encoder: Config, bus_bits: usize, address_bits: usize) -> Accelerator {
    Accelerator::new(
        encoder,
        Settings { core: lzwcore_hw::CoreChoice::Both, ..bus(bus_bits, address_bits) },
    )
    .unwrap()
}

pub fn bus(bus_bits: usize, address_bits: usize) -> Settings {
    Settings { bus_bits: Some(bus_bits), address_bits: Some(address_bits), ..Settings::default() }
}

fn z() -> Spec {
    Spec::new(Format::Z)
}

pub fn small() -> Spec {
    Spec { max_bits: 9, ..z() }
}

fn usual() -> Accelerator {
    both(encoder_for(z(), 1), 32, 32)
}

fn slow_memory() -> Timing {
    Timing { latency: 20, ..Timing::default() }
}

fn generated(options: &str) -> Folder {
    let folder = Folder::new();
    folder.run(&format!("lzwcore generate --bus axi {options}")).exits(0);
    folder
}

/// Runs the tests of tests/cocotb/axi_witness.py that `tests` names, with a space between two.
fn witness(options: &str, tests: &str) {
    let folder = generated(options);
    folder.write("axi_witness.py", include_str!("../../cocotb/axi_witness.py"));
    let log = folder.run(&format!("python3 axi_witness.py {tests}")).exits(0).stdout();
    assert!(log.contains(&format!("PASS={} FAIL=0", tests.split(' ').count())), "{log}");
}

const STRICT_C: &str = "-std=c99 -pedantic -Wall -Wextra -Wconversion -Werror";

/// Links C files with the Verilated device in `folder`, under sanitizers.
fn build_driver_test(folder: &Folder, stems: &[&str]) {
    let sanitizers = "-fsanitize=address,undefined -fno-sanitize-recover=all";
    let sources: String = stems.iter().map(|stem| format!(" {stem}.c")).collect();
    let objects: String = stems.iter().map(|stem| format!(" ../{stem}.o")).collect();
    folder
        .run(&format!(
            "cp '{ROOT}'/tests/driver/*.[ch]* . && gcc {STRICT_C} {sanitizers} -c{sources} &&
        verilator --cc --exe --build -j 2 -MAKEFLAGS 'CURDIR=. OPT_FAST=-O0' -CFLAGS -I.. \\
            -LDFLAGS '{sanitizers}{objects}' lzw_accelerator.v board.cpp"
        ))
        .exits(0);
}

fn system(
    simulator: Simulator,
    accelerator: &Accelerator,
    timing: Timing,
) -> System<Box<dyn BusDevice>> {
    let model = BusModel::new(accelerator);
    let ports = Design::from(accelerator).ports();
    let device: Box<dyn BusDevice> = match simulator {
        Simulator::Model | Simulator::Ports => Box::new(model),
        Simulator::RustHdl => {
            let circuit =
                crate::cores::Circuit::new(lzwcore_hw::memory::MemoryTop::new(accelerator), &ports);
            Box::new(Lockstep::new(&ports, model, circuit).unwrap())
        }
        Simulator::Verilator => {
            Box::new(compiled(accelerator.into()).beside(model, timing.seed, None).unwrap())
        }
    };
    System::new(device, accelerator, timing).unwrap()
}

/// Inputs for each engine, with what it makes of them.
pub struct Pool(Vec<(Core, Vec<u8>, Packet)>);

impl Pool {
    pub fn new(spec: Spec, accelerator: &Accelerator, longest: usize) -> Pool {
        let lengths = (0..40).chain((0..24).map(|step| longest >> (step / 3)));
        let mut plain: Vec<_> =
            lengths.zip(0..).map(|(length, seed)| data::mixed(length, seed)).collect();
        plain.extend([data::random(longest, 1), vec![0; 2 * longest]]);
        let mut streams: Vec<_> = plain.iter().map(|data| software_stream(spec, data)).collect();
        streams.extend(
            (30..60).map(|index| data::mutated(software_stream(spec, &plain[index]), index as u64)),
        );
        let of_engine = |engine: Config| {
            let inputs = if engine.core == Core::Encoder { plain.clone() } else { streams.clone() };
            let outputs = run(Simulator::Model, &engine, 0.0, 8, &inputs).0;
            inputs.into_iter().zip(outputs).map(move |(input, output)| (engine.core, input, output))
        };
        Pool(accelerator.engines().iter().copied().flat_map(of_engine).collect())
    }

    pub fn tasks(&self) -> Vec<(Task<'_>, &Packet)> {
        self.0
            .iter()
            .map(|(core, input, output)| {
                (
                    Task { core: *core, input, job: 8.into(), capacity: output.bytes.len() as u64 },
                    output,
                )
            })
            .collect()
    }
}

fn decoder_alone(spec: Spec, width: usize, bus_bits: Option<usize>) -> Accelerator {
    Accelerator::new(decoder_for(spec, width), Settings { bus_bits, ..Settings::default() })
        .unwrap()
}
