//! Cycle counts, which are exact.

use super::{Simulator, check_core, decoder_for, encoder_for, run, settings, software_stream};
use crate::data;
use crate::oracle::Spec;
use lzwcore::Format;
use lzwcore_hw::{Config, Core, Settings};
use lzwcore_sim::{Report, Traffic};

fn report(simulator: Simulator, spec: Spec, config: &Config, data: &[u8]) -> Report {
    let input =
        if config.core == Core::Encoder { data.to_vec() } else { software_stream(spec, data) };
    run(simulator, config, 0.0, 8, &[input]).1
}

#[test]
fn the_default_encoder_takes_a_byte_every_cycle_and_stays_within_a_percent_of_greedy() {
    let spec = Spec::new(Format::Z);
    // The noise is long enough for every slot to be stamped.
    let hard = [("noise".into(), data::random(2_100_000, 1)), ("run".into(), vec![b'a'; 100_000])];
    for (name, data) in data::samples().into_iter().chain(hard) {
        let report = report(Simulator::Verilator, spec, &encoder_for(spec, 1), &data);
        assert_eq!(report.cycles, data.len() as u64 + 13, "{name}");
        assert!(
            100 * report.output_bytes <= 101 * software_stream(spec, &data).len() as u64,
            "{name}"
        );
    }
}

#[test]
fn the_documented_cycle_counts_hold() {
    let spec = Spec::new(Format::Z);
    let cycles = |config: Config, data: &[u8]| report(Simulator::Model, spec, &config, data).cycles;
    assert_eq!(cycles(encoder_for(spec, 1), b""), 13);
    assert_eq!(cycles(encoder_for(spec, 1), &[b'a'; 100_000]), 100_000 + 13);
    assert_eq!(cycles(decoder_for(spec, 1), &data::unrepeating(200)), 200 + 22);
}

#[test]
fn a_wide_encoder_never_falls_under_a_byte_a_cycle() {
    let spec = Spec::new(Format::Z);
    let hard = [data::random(1_000_000, 1), data::unrepeating(65_536).repeat(8)];
    for data in data::samples()
        .into_iter()
        .map(|(_, data)| data)
        .chain(hard)
        .filter(|data| data.len() >= 100_000)
    {
        for width in [2, 4] {
            let report = report(Simulator::Model, spec, &encoder_for(spec, width), &data);
            assert!(report.input_bytes * 100 >= report.cycles * 99, "width {width}: {report:?}");
        }
    }
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn with_eight_ways_the_wide_matcher_equals_the_software() {
    let (spec, files): (_, Vec<_>) =
        (Spec::new(Format::Z), data::samples().into_iter().map(|(_, data)| data).collect());
    for width in [2, 4] {
        let config = Settings { ways: Some(8), ..settings(spec, width) }.build().unwrap();
        assert_eq!(
            check_core(Simulator::Verilator, spec, &config, Traffic::default(), &files)
                .dropped_entries,
            0
        );
    }
}

#[test]
fn the_decoder_takes_a_code_a_cycle_on_noise() {
    for (spec, width) in
        [Format::Z, Format::Tiff, Format::Multilevel].map(Spec::new).into_iter().zip([1, 4, 2])
    {
        let report = report(
            Simulator::Verilator,
            spec,
            &decoder_for(spec, width),
            &data::random(200_000, 1),
        );

        assert!(report.codes * 100 >= report.cycles * 95, "{spec:?}: {report:?}");
    }
}

#[test]
#[ignore = "needs LZWCORE_DATA"]
fn corpus_rates_on_canterbury() {
    let files = data::canterbury();
    let z = Spec::new(Format::Z);
    let multilevel = Spec::new(Format::Multilevel);
    let rrlzw = Spec::new(Format::Rrlzw);
    let recycle = Spec::new(Format::Recycle);
    for (spec, config, least) in [
        (z, encoder_for(z, 2), 1.74),
        (z, encoder_for(z, 4), 2.75),
        (z, decoder_for(z, 1), 0.95),
        (z, decoder_for(z, 4), 2.3),
        (z, decoder_for(z, 8), 3.3),
        (multilevel, encoder_for(multilevel, 1), 0.995),
        (multilevel, decoder_for(multilevel, 1), 0.95),
        (multilevel, decoder_for(multilevel, 4), 2.3),
        (rrlzw, encoder_for(rrlzw, 1), 0.9),
        (rrlzw, decoder_for(rrlzw, 1), 0.95),
        (rrlzw, decoder_for(rrlzw, 4), 1.4),
        (recycle, encoder_for(recycle, 1), 0.995),
        (recycle, encoder_for(recycle, 2), 1.75),
        (recycle, decoder_for(recycle, 1), 0.95),
        (recycle, decoder_for(recycle, 4), 2.8),
    ] {
        let mut total = Report::default();
        files.iter().for_each(|file| total += report(Simulator::Verilator, spec, &config, file));
        let rate = files.iter().map(Vec::len).sum::<usize>() as f64 / total.cycles as f64;
        assert!(rate >= least, "{}: {rate}", config.settings());
        let most_bytes = match (config.core, spec.format) {
            (Core::Encoder, Format::Z) => 996_000,
            (Core::Encoder, Format::Recycle) => 914_000,
            _ => u64::MAX,
        };
        assert!(total.output_bytes <= most_bytes, "{}: {total:?}", config.settings());
    }
}

#[test]
fn no_encoder_writes_more_than_the_manuals_largest_output() {
    let inputs = [
        data::unrepeating(65_536),
        data::random(60_000, 5),
        data::narrowed(data::random(60_000, 5), 4),
        vec![7],
        vec![],
    ];
    let nearly_reached = 1.40 * 65_536.0;
    for (options, growth, segment) in [
        ("--format z", 1.41, 0),
        ("--format tiff --ways 1", 1.41, 0),
        ("--format gif --bytes-per-cycle 4", 1.41, 0),
        ("--lanes 2 --segment 16", 1.41, 16),
        ("-b 9", 11.0 / 8.0, 0),
        ("-b 9 --when-full freeze", 11.0 / 8.0, 0),
        ("--format multilevel -b 10", 12.0 / 8.0, 0),
        ("--format recycle", 14.0 / 8.0, 0),
        ("--format rrlzw", 36.0 / 16.0, 0),
    ] {
        let frame = if ["multilevel", "recycle", "rrlzw"].iter().any(|it| options.contains(it)) {
            lzwcore::frame::Header::SIZE + lzwcore::frame::Trailer::SIZE
        } else {
            0
        };
        let size = |input: &Vec<u8>| {
            lzwcore::model::Core::new(options).unwrap().run(input).unwrap().output.len() - frame
        };
        for input in &inputs {
            let segments = if segment > 0 { input.len().div_ceil(segment) } else { 0 };
            assert!(
                size(input) as f64 <= growth * input.len() as f64 + 8.0 + 16.0 * segments as f64,
                "{options}"
            );
        }
        assert!(growth != 1.41 || segment > 0 || size(&inputs[0]) as f64 > nearly_reached);
    }
}
