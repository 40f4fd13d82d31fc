//! The rates that hold on any data, on input that is made against them.

use super::{Simulator, compiled, decoder_for, run, software_stream};
use crate::data;
use crate::oracle::Spec;
use lzwcore::Format;
use lzwcore::model::Core;
use lzwcore_hw::{Config, Settings};
use lzwcore_sim::{Bench, Geometry, Job, Model, Packet, Report, Shape, StreamDevice, Traffic};

/// Stretches of noise, zeros and unrepeating bytes, most of them shorter than a segment.
fn mixture(length: usize, seed: u64) -> Vec<u8> {
    let (mut random, unrepeating) = (fastrand::Rng::with_seed(seed), data::unrepeating(65_536));
    let stretch = move || {
        let size = 1 << random.usize(4..15);
        let size = random.usize(..size);
        match random.u8(..3) {
            0 => data::random(size, random.u64(..)),
            1 => vec![0; size],
            _ => unrepeating[random.usize(..40_000)..][..size].to_vec(),
        }
    };
    std::iter::repeat_with(stretch).flatten().take(length).collect()
}

pub fn hard_to_encode(length: usize) -> [(&'static str, Vec<u8>); 4] {
    [
        ("noise", data::random(length, 1)),
        ("zeros", vec![0; length]),
        ("no pair repeats", data::unrepeating(65_536).into_iter().cycle().take(length).collect()),
        ("mixture", mixture(length, 1)),
    ]
}

/// Noisy 16-bit samples, each held for `clocks`. Their codes name the newest entries.
pub fn held_samples(length: usize, clocks: usize) -> Vec<u8> {
    data::random(length, 2)
        .chunks(2)
        .flat_map(|sample| sample.repeat(clocks))
        .take(length)
        .collect()
}

fn hard_to_decode(length: usize) -> Vec<(&'static str, Vec<u8>)> {
    let mut random = fastrand::Rng::with_seed(3);
    let run = || vec![random.u8(..); random.usize(1..12)];
    let runs = std::iter::repeat_with(run).flatten().take(length).collect();
    let mut all = Vec::from(hard_to_encode(length));
    all.extend([
        ("held twice", held_samples(length, 2)),
        ("held thrice", held_samples(length, 3)),
        ("runs", runs),
    ]);
    all
}

fn at_line_rate(
    format: lzwcore_hw::Format,
    image: bool,
    lanes: usize,
    segment: Option<usize>,
) -> Config {
    let config = Settings {
        format,
        image,
        lanes: Some(lanes),
        segment,
        line_rate: true,
        ..Settings::default()
    };
    let config = config.build().unwrap();
    assert_eq!(config.guaranteed_bytes_per_cycle(), Some(lanes));
    config
}

fn promised() -> impl Iterator<Item = Config> {
    use lzwcore_hw::Format::{Tiff, Z};
    let of = |lanes| {
        [(Z, false), (Tiff, false), (Tiff, true)]
            .map(|(format, image)| at_line_rate(format, image, lanes, None))
    };
    [1, 2, 4, 8].into_iter().flat_map(of).chain([at_line_rate(Z, false, 1, Some(8192))])
}

fn job() -> Job {
    Geometry { row_bytes: 4096, pixel_bytes: 4, sample_bytes: 2, big_endian: false }.into()
}

/// Sends one packet at the guaranteed rate, from a source that cannot pause.
fn never_waits(device: impl StreamDevice, config: &Config, name: &str, packet: &[u8]) -> Report {
    let source = format!("1/{}", config.input_bytes() / config.lanes).parse().ok();
    let traffic = Traffic { source, ..Traffic::default() };
    let mut bench = Bench::new(device, config, traffic, Vec::<Packet>::new()).unwrap();
    bench.send(packet, job()).unwrap();
    let report = bench.finish().unwrap();
    assert_eq!(report.fifo_depth, Some(0), "{}, on {name}", config.settings());
    report
}

#[test]
fn no_segment_costs_a_cycle() {
    for config in promised() {
        for (name, packet) in hard_to_encode(1 << 19) {
            // The lanes' buffers would hide a loss from the source for a long time, but not from the sink.
            let [once, twice] = [1, 2].map(|passes| {
                never_waits(Model::new(&config), &config, name, &packet.repeat(passes)).cycles
            });
            let is_exact = twice - once == (packet.len() / config.lanes) as u64;
            assert!(is_exact, "{}, on {name}: {once}, {twice}", config.settings());
        }
    }
}

#[test]
fn the_promise_holds_at_every_size_that_it_is_given_for() {
    use lzwcore_hw::Format::{Gif, Pdf, Z};
    for (format, max_bits, when_full) in [
        (Z, 9, None),
        (Z, 16, None),
        (Gif, 10, None),
        (Pdf, 12, None),
        (Z, 9, Some(lzwcore_hw::WhenFull::Freeze)),
        (Z, 16, Some(lzwcore_hw::WhenFull::Freeze)),
    ] {
        for (lanes, segment) in [(2, 1024), (8, 1024), (4, 1 << 16), (8, 3008), (4, 8192)] {
            let settings = at_line_rate(format, false, lanes, Some(segment)).settings();
            let (ways, input_buffer, output_buffer) = (None, None, None);
            let config = Settings {
                max_bits: Some(max_bits),
                when_full,
                ways,
                input_buffer,
                output_buffer,
                ..settings
            }
            .build()
            .unwrap();
            assert!(config.guaranteed_bytes_per_cycle().is_some(), "{}", config.settings());
            for (name, packet) in hard_to_encode((40 * segment).max(100_000)).into_iter().skip(2) {
                never_waits(Model::new(&config), &config, name, &packet);
            }
        }
    }
}

#[test]
#[ignore = "takes several minutes; scripts/test --long runs it"]
fn long_the_verilog_never_makes_a_source_wait_in_32_megabytes() {
    let packets = hard_to_encode(32 << 20);
    for config in promised() {
        for (name, packet) in &packets {
            never_waits(compiled((&config).into()).device(1, None).unwrap(), &config, name, packet);
        }
    }
}

#[test]
fn a_packets_end_costs_no_more_than_three_cycles_and_the_rest_of_its_segment() {
    let (mut random, noise) = (fastrand::Rng::with_seed(1), data::unrepeating(65_536));
    for config in promised().chain([at_line_rate(lzwcore_hw::Format::Gif, false, 4, Some(1024))]) {
        let segment = config.segment().unwrap_or(1000);
        let shape = Shape { line_rate: Some(config.lanes), ..Shape::of_core(&config) };
        // The source's rhythm only keeps the bench from running cycles unseen.
        let traffic = Traffic { source: "1/1".parse().ok(), ..Traffic::default() };
        for sizes in [0..3, 0..40, segment - 2..segment + 3, segment..segment + 1, 0..5 * segment] {
            let mut bench = Bench::before_reset(
                Model::new(&config),
                &config,
                shape,
                traffic,
                Vec::<Packet>::new(),
            );
            bench.start(job()).unwrap();
            for _ in 0..if sizes.end < 100 { 2000 } else { 40 } {
                let sent = bench.send(&noise[..random.usize(sizes.clone())], job());
                sent.unwrap_or_else(|error| panic!("{}, {sizes:?}: {error}", config.settings()));
            }
        }
    }
}

fn decoded_rate(simulator: Simulator, spec: Spec, width: usize, plain: &[u8]) -> f64 {
    let (output, report) =
        run(simulator, &decoder_for(spec, width), 0.0, 8, &[software_stream(spec, plain)]);
    assert!(output[0].bytes == plain);
    plain.len() as f64 / report.cycles as f64
}

fn decoders_keep_their_rate(simulator: Simulator, formats: &[Format], inputs: &[(&str, Vec<u8>)]) {
    for (name, plain) in inputs {
        for (format, width) in
            formats.iter().flat_map(|format| [1, 2, 4, 8].map(|width| (*format, width)))
        {
            for segment in
                [None, Some(2048)].into_iter().take(if format == Format::Recycle { 1 } else { 2 })
            {
                let rate =
                    decoded_rate(simulator, Spec { segment, ..Spec::new(format) }, width, plain);
                assert!(
                    rate >= 0.98,
                    "{format:?} at width {width}, with segments of {segment:?}, on {name}: {rate}"
                );
            }
        }
    }
}

#[test]
fn every_decoder_gives_98_bytes_in_100_cycles() {
    let formats = [Format::Z, Format::Gif, Format::Tiff, Format::Recycle];
    decoders_keep_their_rate(Simulator::Model, &formats, &hard_to_decode(200_000));
    assert!(decoded_rate(Simulator::Model, Spec::new(Format::Z), 1, &vec![0; 8 << 20]) >= 0.999);
}

#[test]
#[ignore = "takes several minutes; scripts/test --long runs it"]
fn long_the_verilog_of_every_decoder_gives_98_bytes_in_100_cycles() {
    let mut inputs = hard_to_decode(1 << 20);
    inputs.push(("8 MB of zeros", vec![0; 8 << 20]));
    decoders_keep_their_rate(Simulator::Verilator, &[Format::Z, Format::Tiff], &inputs);
}

#[test]
fn each_worst_rate_in_the_readme_holds_and_is_nearly_reached() {
    let table = include_str!("../../../README.md").split_once("<!-- signoff: cores -->").unwrap().1;
    let rows: Vec<Vec<&str>> = table
        .split("<!--")
        .next()
        .unwrap()
        .lines()
        .skip(3)
        .map(|line| line.split(" | ").collect())
        .collect();
    assert!(rows.len() >= 5);
    for row in rows {
        let (options, worst) = (row[1].trim_matches('`'), row[3].parse::<f64>().unwrap());
        let core = Core::new(options).unwrap();
        let rate = |(_, plain): (&str, Vec<u8>)| {
            let input = |plain: &[u8]| match options.contains("decoder") {
                true => {
                    software_stream(Spec { segment: Some(2048), ..Spec::new(Format::Z) }, plain)
                }
                false => plain.to_vec(),
            };
            let [once, twice] = [1, 2]
                .map(|passes| core.run(&input(&plain.repeat(passes))).unwrap().figures.cycles);
            plain.len() as f64 / (twice - once) as f64
        };
        let least = hard_to_decode(1 << 19).into_iter().map(rate).fold(f64::MAX, f64::min);
        assert!(worst <= least && least < 1.02 * worst, "{options}: {least}");
    }
}
