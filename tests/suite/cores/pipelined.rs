//! The default encoder: its bytes, and its promise never to stop a source.

use super::image::{check, every_geometry, every_setting};
use super::{FORMATS, Simulator, check_core, device, run, settings, software_stream};
use crate::data;
use crate::oracle::Spec;
use lzwcore::{Format, WhenFull};
use lzwcore_hw::{Config, Keep, Settings};
use lzwcore_sim::{Geometry, Inputs, Job, Traffic};

fn small(format: Format) -> Spec {
    Spec { max_bits: 9, ..Spec::new(format) }
}

/// Noise with echoes from a few bytes back, which are what a pipeline has to forward.
pub fn echoes(length: usize, bits: u8, seed: u64) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut bytes = data::narrowed(data::random(length, seed), bits);
    let mut at = 8;
    while at + 8 < length {
        let (distance, count) = (random.usize(1..8), random.usize(..8));
        (at..at + count).for_each(|index| bytes[index] = bytes[index - distance]);
        at += count + random.usize(..6);
    }
    bytes
}

fn packets() -> Vec<Vec<u8>> {
    let mut packets: Vec<_> = (0..1100).map(|seed| echoes(seed as usize % 23, 2, seed)).collect();
    packets.extend([1, 3, 5, 8].map(|bits| echoes(20_000, bits, 1)));
    packets.extend([data::mixed(40_000, 1), vec![0; 3000]]);
    packets
}

fn check_under_verilator(spec: Spec, request: Settings) -> u64 {
    let (config, packets) = (request.build().unwrap(), packets());
    let expected = run(Simulator::Model, &config, 0.0, 8, &packets).0;
    assert!(run(Simulator::Verilator, &config, 0.4, 8, &packets).0 == expected);
    check_core(Simulator::Verilator, spec, &config, Traffic::default(), &packets).dropped_entries
}

#[test]
fn stalls_change_no_byte_even_where_entries_are_dropped() {
    let spec = Spec::new(Format::Z);
    assert!(check_under_verilator(spec, Settings { ways: Some(2), ..settings(spec, 1) }) > 1000);
}

/// Data that fills one bank alone, or fills the bank of pairs before a run.
#[test]
fn no_known_pattern_comes_out_much_larger_than_greedy() {
    let in_turn = |length: usize| {
        let noise = data::random(120_000, 7).into_iter().enumerate();
        noise
            .map(|(at, byte)| if (at / length).is_multiple_of(2) { byte } else { 0 })
            .collect::<Vec<u8>>()
    };
    let periodic =
        |period: usize| data::random(period, 7).into_iter().cycle().take(200_000).collect();
    let ramp =
        |bits: u32| (0..60_000_u16).flat_map(|at| (at % (1 << bits)).to_le_bytes()).collect();
    let mut patterns: Vec<(u64, Vec<u8>)> = [700, 2500, 4000].map(|it| (101, in_turn(it))).into();
    patterns.extend([2, 3, 7, 31, 2500].map(|period| (105, periodic(period))));
    patterns.extend([4, 8, 10, 11].map(|bits| (105, ramp(bits))));
    for max_bits in 9..=12 {
        for when_full in [WhenFull::Reset, WhenFull::Freeze] {
            let spec = Spec { max_bits, when_full, ..Spec::new(Format::Z) };
            let config = settings(spec, 1).build().unwrap();
            for (index, (percent, plain)) in patterns.iter().enumerate() {
                let ours = run(Simulator::Model, &config, 0.0, 8, &[plain]).1.output_bytes;
                let greedy = software_stream(spec, plain).len() as u64;
                assert!(
                    100 * ours <= percent * greedy,
                    "{}, {index}: {ours}, {greedy}",
                    config.settings()
                );
            }
        }
    }
}

#[test]
fn strings_that_collide_in_the_hashes_give_the_softwares_bytes() {
    let spec = Spec::new(Format::Z);
    let config = settings(spec, 1).build().unwrap();
    let mut packets = super::crafted::colliding_neighbours(&config, 4);
    let mut random = fastrand::Rng::with_seed(1);
    packets.extend((0..20).map(|_| lzwcore::cli::against_the_hashes(&mut random, &config, 6000)));
    check_core(Simulator::Verilator, spec, &config, Traffic::stalling(0.2, 1), &packets);
    let full = [super::crafted::cam_overflow(&config), vec![b'z'; 9]].concat();
    let report = check_core(Simulator::Verilator, spec, &config, Traffic::default(), &[full]);
    assert!(report.dropped_entries > 0);
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn every_format_and_shape_agrees_with_its_model_and_with_software() {
    let formats = FORMATS.into_iter().filter(|format| *format != Format::Recycle);
    let mut specs: Vec<Spec> = formats.map(small).collect();
    specs.extend([11, 16].map(|max_bits| Spec { max_bits, ..Spec::new(Format::Z) }));
    specs.push(Spec { when_full: WhenFull::Freeze, ..Spec::new(Format::Gif) });
    specs.push(Spec { early: false, ..Spec::new(Format::Pdf) });
    for spec in specs {
        check_under_verilator(spec, settings(spec, 1));
    }
    for (format, keep, buffers) in
        [(Format::Z, Keep::Last, None), (Format::Gif, Keep::Any, Some(64))]
    {
        let spec = small(format);
        let line_rate = buffers.is_none();
        let array =
            Settings { lanes: Some(3), segment: Some(1024), keep, line_rate, ..settings(spec, 1) };
        check_under_verilator(
            spec,
            Settings { input_buffer: buffers, output_buffer: buffers, ..array },
        );
    }
    let image = Settings { image: true, keep: Keep::Any, ..settings(Spec::new(Format::Tiff), 1) };
    let strips = [every_geometry(), every_setting()].concat();
    check(Simulator::Verilator, &image.build().unwrap(), Traffic::stalling(0.3, 1), &strips);
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn it_works_behind_a_bus_alone_and_in_a_pool() {
    for options in ["--image", "--engines 2 --lanes 2 --segment 1K --format gif"] {
        let line = format!("lzwcore verify --bus axi -b9 --ways 2 {options}");
        crate::tools::run(&format!("{line} && {line} --stall 0.3")).exits(0);
    }
}

#[test]
fn every_code_width_gives_streams_that_decode() {
    for format in FORMATS.into_iter().filter(|format| *format != Format::Recycle) {
        for max_bits in
            9..=if matches!(format, Format::Gif | Format::Tiff | Format::Pdf) { 12 } else { 16 }
        {
            let spec = Spec { max_bits, ..Spec::new(format) };
            let packets = [echoes(4 << max_bits, 6, 1), data::text(3000, 2), Vec::new()];
            let config = settings(spec, 1).build().unwrap();
            check_core(Simulator::Model, spec, &config, Traffic::default(), &packets);
        }
    }
}

#[test]
fn a_packets_bytes_do_not_depend_on_the_packets_before_it() {
    let config = Settings { ways: Some(2), ..settings(Spec::new(Format::Z), 1) }.build().unwrap();
    let packet = echoes(3000, 4, 7);
    // The packet's old entries would come back after as many packets as there are epochs.
    let mut packets = Vec::new();
    for between in [0, 1, 510, 511, 512, 1022, 1023, 1024] {
        packets.push(packet.clone());
        packets.extend(vec![vec![1]; between]);
    }
    packets.push(packet.clone());
    let output = run(Simulator::Verilator, &config, 0.0, 8, &packets).0;
    let same = packets.iter().zip(&output).filter(|(input, _)| **input == packet);
    assert_eq!(same.filter(|(_, own)| **own == output[0]).count(), 9);
}

/// Offers `packets` without a pause to a ready sink. Gives the cycles without `s_axis_tready` within
/// packets, the most of them between two packets, and the CLEARs.
fn refusals(simulator: Simulator, config: &Config, packets: &[Vec<u8>]) -> (usize, usize, u32) {
    let mut core = device(simulator, config);
    let geometry = Geometry { row_bytes: 300, pixel_bytes: 3, sample_bytes: 1, big_endian: false };
    let idle = Inputs { m_axis_tready: true, ..Inputs::default() }.with_job(Job::from(geometry));
    core.cycle(&Inputs { rst: true, ..idle }).unwrap();
    while !core.cycle(&idle).unwrap().s_axis_tready {}
    let (mut within, mut between) = (0, 0);
    for packet in packets {
        for index in 0..packet.len().max(1) {
            let beat = Inputs {
                s_axis_tvalid: true,
                s_axis_tdata: packet.get(index).copied().unwrap_or(0).into(),
                s_axis_tkeep: (!packet.is_empty()).into(),
                s_axis_tlast: index + 1 >= packet.len(),
                ..idle
            };
            let waits = (0..).take_while(|_| !core.cycle(&beat).unwrap().s_axis_tready).count();
            if index == 0 { between = between.max(waits) } else { within += waits }
        }
    }
    (within, between, core.cycle(&idle).unwrap().clear_count)
}

fn check_promise(simulator: Simulator, settings: Settings) {
    let config = settings.build().unwrap();
    let mut random = fastrand::Rng::with_seed(1);
    let lengths = (0..3000).map(|seed| data::random(random.usize(..12), seed));
    let clears = if config.max_bits == 9 { 3000 } else { 10 };
    for (packets, least_clears) in [
        (vec![data::random(100_000, 1), vec![0; 100_000], data::unrepeating(65_536)], 0),
        (vec![vec![7]; 5000], 0),
        (lengths.collect(), 0),
        (vec![data::random((clears as usize + 2) << config.max_bits, 2)], clears),
    ] {
        let (within, between, clears) = refusals(simulator, &config, &packets);
        assert!(within == 0 && between <= 3, "{}: {within}, {between}", config.settings());
        assert!(clears >= least_clears);
    }
}

fn promised() -> impl Iterator<Item = Settings> {
    let plain =
        [Format::Z, Format::Gif, Format::Tiff, Format::Pdf].map(|it| settings(small(it), 1));
    let image = Settings { image: true, ..plain[2] };
    plain.into_iter().chain([image, settings(Spec::new(Format::Z), 1)])
}

#[test]
fn the_model_never_stops_its_source() {
    promised().for_each(|settings| check_promise(Simulator::Model, settings));
    let wide = settings(Spec { max_bits: 9, ..Spec::new(Format::Recycle) }, 1).build().unwrap();
    assert!(refusals(Simulator::Model, &wide, &vec![vec![1; 9]; 300]).0 > 0);
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn the_verilog_never_stops_its_source() {
    promised().for_each(|settings| check_promise(Simulator::Verilator, settings));
}

#[test]
#[ignore = "needs LZWCORE_DATA"]
fn corpus_files_are_within_half_a_percent_of_the_greedy_size() {
    let spec = Spec::new(Format::Z);
    let files = data::canterbury();
    let ours = run(Simulator::Model, &settings(spec, 1).build().unwrap(), 0.0, 8, &files).1;
    let greedy: usize = files.iter().map(|file| software_stream(spec, file).len()).sum();
    assert!(ours.output_bytes as f64 <= 1.005 * greedy as f64);

    let folder = crate::tools::Folder::new();
    let size = |options: &str| -> u64 {
        let each = |photo: std::io::Result<std::fs::DirEntry>| {
            let photo = photo.unwrap().path().display().to_string();
            let line = format!("lzwcore simulate --image --strip 16K --json {photo} {options}");
            folder.run(&line).json()["output_bytes"].as_u64().unwrap()
        };
        std::fs::read_dir(data::folder("images/photos")).unwrap().map(each).sum()
    };
    // With 32 ways nothing is dropped, which is the greedy parse.
    assert!(size("") as f64 <= 1.005 * size("--bytes-per-cycle 2 --ways 32") as f64);
}

#[test]
fn four_lanes_take_nearly_four_bytes_a_cycle_of_a_noisy_frame_of_any_width() {
    let folder = crate::tools::Folder::with("frame", data::random(3 * 3840 * 180, 1));
    let rate = |options: &str| {
        let line = "lzwcore simulate --line-rate --image --lanes 4 --pixel rgb8 frame --json";
        folder.run(&format!("{line} {options}")).json()["bytes_per_cycle"].as_f64().unwrap()
    };
    for size in ["--size 1280x540", "--size 1920x360", "--size 3840x180"] {
        assert!(rate(size) > 3.75, "{size}");
    }
    assert!(rate("--size 1920x360 --strip 16K") < 3.0);
}

#[test]
fn a_packet_takes_a_cycle_a_byte_and_thirteen() {
    let config = settings(Spec::new(Format::Z), 1).build().unwrap();
    for length in [1, 2, 999, 50_000] {
        let report = run(Simulator::Model, &config, 0.0, 8, &[data::random(length, 1)]).1;
        assert_eq!(report.cycles, length as u64 + 13);
    }
}
