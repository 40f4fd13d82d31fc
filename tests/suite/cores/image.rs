//! The predictor, against a plain reference of its own.

use super::{Simulator, device, software_stream};
use crate::oracle::Spec;
use crate::{data, seeded};
use lzwcore::Format;
use lzwcore_hw::{Config, Core, Design, Fault, Keep, Settings};
use lzwcore_sim::{Bench, Geometry, Packet, Report, Traffic};
use proptest::prelude::*;

/// Some pixels, and how they lie.
pub type Strip = (Geometry, Vec<u8>);

pub fn image_core(core: Core, width: usize) -> Settings {
    Settings {
        core: core.into(),
        format: lzwcore_hw::Format::Tiff,
        image: true,
        bytes_per_cycle: Some(width),
        ..Settings::default()
    }
}

fn array(lanes: usize, width: usize, segment: usize) -> Settings {
    Settings {
        lanes: Some(lanes),
        segment: Some(segment),
        max_bits: Some(9),
        ways: Some(1),
        ..image_core(Core::Encoder, width)
    }
}

fn geometry(row_bytes: u32, pixel_bytes: u8, sample_bytes: u8, big_endian: bool) -> Geometry {
    Geometry { row_bytes, pixel_bytes, sample_bytes, big_endian }
}

/// The manual's rule, as a table of all that can be.
fn is_valid(Geometry { row_bytes, pixel_bytes, sample_bytes, .. }: Geometry) -> bool {
    row_bytes == 0
        || (sizes().any(|it| it == (pixel_bytes, sample_bytes))
            && row_bytes.is_multiple_of(sample_bytes.into()))
}

/// Every pair of a pixel's and a sample's bytes.
fn sizes() -> impl Iterator<Item = (u8, u8)> + Clone {
    (1..=8).map(|pixel| (pixel, 1)).chain([(2, 2), (4, 2), (6, 2), (8, 2), (4, 4), (8, 4)])
}

/// A byte at a time, with a borrow.
fn differences((geometry, pixels): &Strip) -> Vec<u8> {
    let mut all = pixels.clone();
    let Geometry { row_bytes: row @ 1.., pixel_bytes, sample_bytes, big_endian } = *geometry else {
        return all;
    };
    let pixel = usize::from(pixel_bytes);
    for start in
        (0..pixels.len()).step_by(sample_bytes.into()).filter(|start| start % row as usize >= pixel)
    {
        let mut places: Vec<usize> =
            (start..pixels.len().min(start + usize::from(sample_bytes))).collect();
        if big_endian {
            places.reverse();
        }
        places.into_iter().fold(0, |borrow, at| {
            let difference = i32::from(pixels[at]) - i32::from(pixels[at - pixel]) - borrow;
            all[at] = difference as u8;
            (difference < 0).into()
        });
    }
    all
}

/// Bytes of which many are 0 or 255, so that carries run far.
fn pixels(length: usize, seed: u64) -> Vec<u8> {
    let extreme = |byte: u8| [0, 255, byte, byte][usize::from(byte % 7 % 4)];
    data::random(length, seed).into_iter().map(extreme).collect()
}

/// Every size in both byte orders, with rows of one pixel and rows that end at each byte of a beat,
/// in packets that end anywhere. Each differs from the one before it.
pub fn every_geometry() -> Vec<Strip> {
    let mut strips = Vec::new();
    for round in 0..=36_u32 {
        for (index, (pixel, sample)) in (0..).zip(sizes()) {
            for big_endian in [false, true] {
                let row = if round == 0 { pixel.into() } else { round * u32::from(sample) };
                let length = 3 * row + (5 * round + index + u32::from(big_endian)) % 41;
                strips.push((
                    geometry(row, pixel, sample, big_endian),
                    pixels(length as usize, strips.len() as u64),
                ));
            }
        }
    }
    strips
}

/// Every value of the small ports, with rows that are off, odd, even, and in each high bit.
pub fn every_setting() -> Vec<Strip> {
    let small = (0..256_u32)
        .flat_map(|bits| [0, 12, 13, 14].map(|row| Geometry::of_bits(bits << 24 | row)));
    let long = (0..24).flat_map(|bit| {
        [
            geometry(1 << bit, 1, 1, false),
            geometry(1 << bit | 8, 4, 2, true),
            geometry(1 << bit, 0, 1, false),
        ]
    });
    small
        .chain(long)
        .zip(0..)
        .map(|(geometry, seed)| (geometry, pixels(seed as usize * 7 % 45, seed)))
        .collect()
}

fn tiff() -> Spec {
    Spec::new(Format::Tiff)
}

/// What a core gets for a strip.
pub fn input_for(core: Core, strip: &Strip) -> Vec<u8> {
    match core {
        Core::Encoder => strip.1.clone(),
        Core::Decoder if is_valid(strip.0) => software_stream(tiff(), &differences(strip)),
        Core::Decoder => software_stream(tiff(), &strip.1),
    }
}

#[track_caller]
pub fn check(
    simulator: Simulator,
    config: &Config,
    traffic: Traffic,
    strips: &[Strip],
) -> (Vec<Packet>, Report) {
    let mut output: Vec<Packet> = Vec::new();
    let mut bench = Bench::new(device(simulator, config), config, traffic, &mut output).unwrap();
    let sent =
        strips.iter().try_for_each(|strip| bench.send(&input_for(config.core, strip)[..], strip.0));
    let report = sent
        .and_then(|()| bench.finish())
        .unwrap_or_else(|error| panic!("{}: {error}", config.settings()));
    assert_eq!(output.len(), strips.len());
    for (packet, strip) in output.iter().zip(strips) {
        let found = match config.core {
            Core::Encoder => {
                let (plain, result) = crate::codec::decode(tiff(), &packet.bytes);
                (plain, result.is_ok())
            }
            Core::Decoder => (packet.bytes.clone(), true),
        };
        let (expected, fault) = match config.core {
            _ if !is_valid(strip.0) => (Vec::new(), Some(Fault::BadSetting)),
            Core::Encoder => (differences(strip), None),
            Core::Decoder => (strip.1.clone(), None),
        };
        assert_eq!(
            (found, packet.fault),
            ((expected, true), fault),
            "{}: {:?}",
            config.settings(),
            strip.0
        );
    }
    (output, report)
}

fn any_strips() -> impl Strategy<Value = Vec<Strip>> {
    let size = proptest::sample::select(sizes().collect::<Vec<_>>());
    let strip = (size, 1..200_u32, any::<bool>(), 0..900_usize, any::<u64>()).prop_map(
        |((pixel, sample), samples, big_endian, length, seed)| {
            (geometry(samples * u32::from(sample), pixel, sample, big_endian), pixels(length, seed))
        },
    );
    proptest::collection::vec(strip, 1..8)
}

fn check_under_verilator(settings: Settings) {
    let config = settings.build().unwrap();
    let strips = [every_geometry(), every_setting()].concat();
    for traffic in [Traffic::default(), Traffic { gaps: 0.5, ..Traffic::stalling(0.4, 2) }] {
        check(Simulator::Verilator, &config, traffic, &strips);
    }
    proptest!(seeded(24), |(strips in any_strips(), idle in 0.0..0.9, blocked in 0.0..0.9, seed: u64)| {
        check(Simulator::Verilator, &config, Traffic { blocked, gaps: 0.3, ..Traffic::stalling(idle, seed) }, &strips);
    });
}

#[test]
fn the_verilog_predicts_every_geometry() {
    check_under_verilator(image_core(Core::Encoder, 1));
    check_under_verilator(image_core(Core::Decoder, 4));
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn the_verilog_predicts_every_geometry_at_every_width() {
    let small =
        |width| Settings { ways: Some(2), max_bits: Some(9), ..image_core(Core::Encoder, width) };
    [small(2), Settings { keep: Keep::Any, ..small(4) }]
        .into_iter()
        .for_each(check_under_verilator);
    [1, 2, 8]
        .map(|width| image_core(Core::Decoder, width))
        .into_iter()
        .for_each(check_under_verilator);
    // Segments of 5 bytes start within samples, and the others have ports of 8 and 16 bytes.
    [array(1, 1, 5), array(3, 2, 24), array(5, 2, 48)].into_iter().for_each(check_under_verilator);
}

#[test]
fn the_model_and_rust_hdl_predict_at_every_width() {
    let encoders = [1, 2, 4].map(|width| image_core(Core::Encoder, width));
    let decoders = [1, 2, 4, 8].map(|width| image_core(Core::Decoder, width));
    let strips = every_geometry();
    for settings in encoders.into_iter().chain(decoders).chain([array(1, 1, 5), array(8, 2, 32)]) {
        let config = settings.build().unwrap();
        let fast = check(Simulator::Model, &config, Traffic::default(), &strips);
        assert!(
            fast == check(Simulator::Ports, &config, Traffic::default(), &strips),
            "{}",
            config.settings()
        );
    }
    for settings in [array(1, 1, 5), decoders[1]] {
        check(
            Simulator::RustHdl,
            &settings.build().unwrap(),
            Traffic::stalling(0.2, 1),
            &strips[140..160],
        );
    }
}

#[test]
fn a_decoders_output_beat_is_empty_only_if_its_packet_is() {
    use lzwcore_sim::{Device, Failure, Inputs, Model, Outputs};
    struct Watched(Model, bool);
    impl Device for Watched {
        type Inputs = Inputs;
        type Outputs = Outputs;
        fn cycle(&mut self, inputs: &Inputs) -> Result<Outputs, Box<Failure>> {
            self.0.cycle(inputs).inspect(|it| self.1 |= it.m_axis_tvalid && it.m_axis_tkeep == 0)
        }
    }
    for (width, length) in
        [1, 2, 4, 8].into_iter().flat_map(|width| (0..=17).map(move |it| (width, it)))
    {
        let config = image_core(Core::Decoder, width).build().unwrap();
        let strip = (geometry(4, 1, 1, false), pixels(length, 1));
        let device = Watched(Model::new(&config), false);
        let mut bench =
            Bench::new(device, &config, Traffic::default(), Vec::<Packet>::new()).unwrap();
        bench.send(&input_for(Core::Decoder, &strip)[..], strip.0).unwrap();
        bench.finish().unwrap();
        assert_eq!(bench.into_device().1, length == 0, "{width}, {length}");
    }
}

#[test]
fn the_predictor_keeps_97_percent_of_the_rate_and_needs_no_block_ram() {
    let eight_lanes = Settings { lanes: Some(8), ..image_core(Core::Encoder, 2) };
    let encoders = [1, 2, 4].map(|width| image_core(Core::Encoder, width));
    let decoders = [1, 2, 4, 8].map(|width| image_core(Core::Decoder, width));
    let strips: Vec<Strip> = (0..12)
        .map(|seed| (geometry(258, 3, 1, false), crate::image::photo(86, 63, 3, 1, seed)))
        .collect();
    let predicted: Vec<Strip> =
        strips.iter().map(|strip| (Geometry::default(), differences(strip))).collect();
    for settings in encoders.into_iter().chain(decoders).chain([eight_lanes]) {
        let config = settings.build().unwrap();
        let bare = config.without_predictor();
        let with = check(Simulator::Model, &config, Traffic::default(), &strips).1.cycles;
        let without = check(Simulator::Model, &bare, Traffic::default(), &predicted).1.cycles;
        assert!(97 * with <= 100 * without, "{}: {with} against {without}", config.settings());

        let deep = |config: &Config| {
            let memories = Design::from(config).memories().into_iter();
            memories.filter(|it| it.depth > 32).map(|it| (it.depth, it.width)).collect::<Vec<_>>()
        };
        assert_eq!(deep(&config), deep(&bare));
    }
}
