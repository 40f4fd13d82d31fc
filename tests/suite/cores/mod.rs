//! Whole cores: model, circuit and software codec against each other.

mod array;
mod circuit;
pub mod crafted;
mod decoder;
mod encoder;
pub mod image;
mod lookup;
mod loopback;
pub mod null_bytes;
pub mod pipelined;
mod properties;
mod rates;
pub mod recycle;
pub mod steering;
pub mod worst;

pub use circuit::Circuit;

use crate::codec::payload;
use crate::oracle::Spec;
use lzwcore::cli::judge;
use lzwcore::{Format, WhenFull, compress};
use lzwcore_hw::{Config, Core, Design, Settings};
use lzwcore_sim::{Bench, Compiled, Lockstep, Model, Packet, Report, StreamDevice, Traffic};
use std::collections::HashMap;
use std::sync::{LazyLock, Mutex, OnceLock};

pub use crate::codec::FORMATS;

pub const WIDTHS: [usize; 3] = [1, 2, 4];

/// What runs a core. All but the first run in lock step with the model.
#[derive(Clone, Copy)]
pub enum Simulator {
    Model,
    /// A second model, so that every cycle goes through the ports.
    Ports,
    RustHdl,
    Verilator,
}

/// An encoder's. That of `recycle` is at most two bytes wide.
pub fn settings(spec: Spec, bytes_per_cycle: usize) -> Settings {
    let bytes_per_cycle =
        if spec.format == Format::Recycle { bytes_per_cycle.min(2) } else { bytes_per_cycle };
    Settings {
        format: lzwcore_hw::Format::ALL
            .into_iter()
            .find(|known| known.name() == spec.format.name())
            .unwrap(),
        max_bits: Some(spec.max_bits.into()),
        when_full: match spec.when_full {
            _ if spec.format == Format::Recycle => None,
            WhenFull::Reset => Some(lzwcore_hw::WhenFull::Reset),
            _ => Some(lzwcore_hw::WhenFull::Freeze),
        },
        early_change: (spec.format == Format::Pdf).then_some(spec.early),
        bytes_per_cycle: Some(bytes_per_cycle),
        ..Settings::default()
    }
}

pub fn encoder_for(spec: Spec, bytes_per_cycle: usize) -> Config {
    settings(spec, bytes_per_cycle).build().unwrap()
}

pub fn array_for(spec: Spec, lanes: usize, bytes_per_cycle: usize, segment: usize) -> Config {
    Settings { lanes: Some(lanes), segment: Some(segment), ..settings(spec, bytes_per_cycle) }
        .build()
        .unwrap()
}

pub fn decoder_for(spec: Spec, bytes_per_cycle: usize) -> Config {
    let settings = Settings {
        core: lzwcore_hw::CoreChoice::Decoder,
        when_full: None,
        bytes_per_cycle: Some(bytes_per_cycle),
        ..settings(spec, 1)
    };
    Settings { max_bits: settings.max_bits.filter(|_| !settings.format.has_end_code()), ..settings }
        .build()
        .unwrap()
}

/// Every format at every width.
fn all_cores(core_for: fn(Spec, usize) -> Config) -> impl Iterator<Item = (Spec, Config)> {
    let has_eight = core_for(Spec::new(Format::Z), 1).core == Core::Decoder;
    let widths = WIDTHS.into_iter().chain(has_eight.then_some(8));
    FORMATS
        .into_iter()
        .map(Spec::new)
        .flat_map(move |spec| widths.clone().map(move |width| (spec, core_for(spec, width), width)))
        .filter_map(|(spec, config, width)| {
            (config.bytes_per_cycle == width).then_some((spec, config))
        })
}

pub fn compiled(design: Design) -> &'static Compiled {
    static COMPILED: LazyLock<Mutex<HashMap<Design, &OnceLock<Compiled>>>> =
        LazyLock::new(Mutex::default);
    let slot = *COMPILED.lock().unwrap().entry(design).or_insert_with(|| Box::leak(Box::default()));
    slot.get_or_init(|| Compiled::new(design, false).unwrap_or_else(|error| panic!("{error}")))
}

pub fn device(simulator: Simulator, config: &Config) -> Box<dyn StreamDevice> {
    match simulator {
        Simulator::Model => Box::new(Model::new(config)),
        Simulator::Ports => Box::new(
            Lockstep::new(&Design::from(config).ports(), Model::new(config), Model::new(config))
                .unwrap(),
        ),
        Simulator::RustHdl => {
            let ports = Design::from(config).ports();
            let circuit = Circuit::new(lzwcore_hw::stream::StreamTop::new(config), &ports);
            Box::new(Lockstep::new(&ports, Model::new(config), circuit).unwrap())
        }
        Simulator::Verilator => {
            Box::new(compiled(config.into()).beside(Model::new(config), 5, None).unwrap())
        }
    }
}

/// Verilator in lock step and under stalls, for a test that drives the bench itself.
fn stalling_bench(config: &Config) -> Bench<Box<dyn StreamDevice>, Vec<Packet>> {
    Bench::new(device(Simulator::Verilator, config), config, Traffic::stalling(0.3, 1), Vec::new())
        .unwrap()
}

#[track_caller]
pub fn run_with(
    simulator: Simulator,
    config: &Config,
    traffic: Traffic,
    literal_bits: u8,
    packets: &[impl AsRef<[u8]>],
) -> (Vec<Packet>, Report) {
    let mut output = Vec::new();
    let mut bench = Bench::new(device(simulator, config), config, traffic, &mut output).unwrap();
    let sent = packets.iter().try_for_each(|packet| bench.send(packet.as_ref(), literal_bits));
    let report = sent
        .and_then(|()| bench.finish())
        .unwrap_or_else(|error| panic!("{}: {error}", config.settings()));
    assert_eq!(output.len(), packets.len());
    (output, report)
}

#[track_caller]
pub fn run(
    simulator: Simulator,
    config: &Config,
    stall: f64,
    literal_bits: u8,
    packets: &[impl AsRef<[u8]>],
) -> (Vec<Packet>, Report) {
    run_with(simulator, config, Traffic::stalling(stall, 9), literal_bits, packets)
}

/// What the software encoder writes, as a core sees it.
pub fn software_stream(spec: Spec, data: &[u8]) -> Vec<u8> {
    payload(spec, &compress(data, &spec.options()).unwrap()).to_vec()
}

/// The three-way check, on packets that follow each other without a reset.
#[track_caller]
pub fn check_core(
    simulator: Simulator,
    spec: Spec,
    config: &Config,
    traffic: Traffic,
    packets: &[Vec<u8>],
) -> Report {
    let (output, report) = run_with(simulator, config, traffic, spec.literal_bits, packets);
    let shown =
        packets.iter().zip(&output).map(|(it, out)| (&it[..], spec.literal_bits.into(), out));
    assert_eq!(judge(config, shown), Ok(()), "{}", config.settings());
    report
}
