//! The array, under Verilator in lock step.

use super::{
    Simulator, array_for, check_core, device, encoder_for, run, software_stream, stalling_bench,
};
use crate::codec::{files, specs};
use crate::data::{self, any_data, narrowed, unrepeating};
use crate::oracle::Spec;
use crate::seeded;
use crate::tools::{Folder, pipe};
use lzwcore::{Format, WhenFull};
use lzwcore_hw::{Config, Fault, Keep, Settings};
use lzwcore_sim::{Bench, Device, Failure, Inputs, Outputs, Packet, Traffic};
use proptest::prelude::*;
use proptest::sample::select;

/// One array of each format, with the same few shapes for all tests, since each must be compiled.
fn small_arrays() -> [(Spec, Config); 4] {
    let early_0 = Spec { early: false, ..Spec::new(Format::Pdf) };
    [
        (Spec::new(Format::Z), 3, 2),
        (Spec::new(Format::Gif), 2, 4),
        (Spec::new(Format::Tiff), 5, 1),
        (early_0, 1, 2),
    ]
    .map(|(spec, lanes, width)| (spec, array_for(spec, lanes, width, 256)))
}

fn eight_lanes() -> Config {
    Settings { lanes: Some(8), bytes_per_cycle: Some(2), ..Settings::default() }.build().unwrap()
}

#[track_caller]
fn check(spec: Spec, config: &Config, packets: &[Vec<u8>]) -> lzwcore_sim::Report {
    check_core(Simulator::Verilator, spec, config, Traffic::stalling(0.4, 3), packets);
    check_core(Simulator::Verilator, spec, config, Traffic::default(), packets)
}

#[test]
fn lengths_round_each_multiple_of_the_segment() {
    let lengths =
        (0..7_usize).flat_map(|count| (256 * count).saturating_sub(17)..=256 * count + 17);
    let packets: Vec<_> = lengths.map(|length| data::text(length, length as u64)).collect();
    for (spec, config) in small_arrays() {
        let report = check(spec, &config, &packets);
        let clears: usize = packets.iter().map(|data| data.len().saturating_sub(1) / 256).sum();
        assert_eq!((report.clears, report.dropped_entries), (clears as u64, 0));
    }
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn a_segment_ends_as_the_width_changes_or_the_table_fills() {
    // Repeats take a code off, so the segment's 256 bytes make from 256 down to 249 codes.
    let segment = |saved: usize| {
        [&unrepeating(2000)[1000..][..256 - 2 * saved], &unrepeating(2000)[1000..][..2 * saved]]
            .concat()
    };
    let packets: Vec<_> = (0..8)
        .flat_map(|saved| [segment(saved).repeat(3), [segment(saved), vec![1]].concat()])
        .collect();
    let full_at_nine_bits =
        [Format::Z, Format::Tiff].map(|format| Spec { max_bits: 9, ..Spec::new(format) });
    let frozen = Spec { when_full: WhenFull::Freeze, ..full_at_nine_bits[0] };
    let others = full_at_nine_bits
        .into_iter()
        .chain([frozen])
        .map(|spec| (spec, Settings { ways: Some(8), ..array_for(spec, 2, 1, 256).settings() }))
        .map(|(spec, settings)| (spec, settings.build().unwrap()));
    for (spec, config) in small_arrays().into_iter().chain(others) {
        assert_eq!(check(spec, &config, &packets).dropped_entries, 0, "{}", config.settings());
    }
}

#[test]
fn every_segment_size_round_a_full_table_at_twelve_bits() {
    for format in [Format::Z, Format::Gif, Format::Tiff] {
        for segment in [256, 768, 1792, 3838].into_iter().flat_map(|edge| edge - 4..=edge + 4) {
            let spec = Spec::new(format);
            let data = unrepeating(2 * segment + 9);
            let (output, _) =
                run(Simulator::Model, &array_for(spec, 1, 1, segment), 0.0, 8, &[&data]);
            assert!(
                output[0].bytes == software_stream(Spec { segment: Some(segment), ..spec }, &data),
                "{format:?} {segment}"
            );
        }
    }
}

#[test]
fn short_and_empty_packets_run_side_by_side_and_leave_in_order() {
    let packets: Vec<_> = (0..500)
        .map(|index| data::text([0, 1, 0, 0, 7, 16, 200][index % 7], index as u64))
        .collect();
    small_arrays()
        .iter()
        .for_each(|(spec, config)| assert_eq!(check(*spec, config, &packets).clears, 0));

    let (spec, packets): (_, Vec<_>) =
        (Spec::new(Format::Z), (0..200).map(|seed| data::text(1000, seed)).collect());
    let cycles = |config: Config| run(Simulator::Model, &config, 0.0, 8, &packets).1.cycles;
    assert!(7 * cycles(eight_lanes()) < cycles(encoder_for(spec, 2)));
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn an_arrays_reset_in_mid_packet() {
    let data = data::text(3000, 2);
    for (spec, config) in small_arrays() {
        let mut bench = stalling_bench(&config);
        for cut in [2, 40, 255, 256, 257, 300, 1024, 3000] {
            bench.send_all_but_last_beat(&data[..cut], 8).unwrap();
            bench.reset().unwrap();
            bench.sink().clear();
            bench.send(&data[..], 8).unwrap();
            bench.finish().unwrap();
            assert!(
                bench.sink()[0].bytes
                    == software_stream(Spec { segment: config.segment(), ..spec }, &data)
            );
        }
    }
}

#[test]
fn a_literal_width_and_an_error_belong_to_their_packet() {
    let (gif, config) = small_arrays()[1];
    let mut bench = stalling_bench(&config);
    let mut expected = Vec::new();
    for (length, literal_bits) in [0, 5, 255, 256, 257, 512, 700]
        .into_iter()
        .flat_map(|length| (1..=9).map(move |bits| (length, bits)))
    {
        let spec = Spec { literal_bits, segment: config.segment(), ..gif };
        let good = narrowed(data::random(length, 1), literal_bits.min(8));
        let (rest, fault, bytes) = match literal_bits {
            2 | 5 | 7 => {
                (vec![1 << literal_bits; 600], Some(Fault::WideByte), software_stream(spec, &good))
            }
            3..=8 => (vec![], None, software_stream(spec, &good)),
            _ => (vec![], Some(Fault::BadSetting), software_stream(gif, b"")),
        };
        bench.send(&[good, rest].concat()[..], literal_bits).unwrap();
        expected.push(Packet { bytes, fault, is_complete: true });
    }
    bench.finish().unwrap();
    assert_eq!(*bench.sink(), expected);
}

/// A sink that stops for 3,000 cycles in each 4,000.
struct Sleepy<D>(D, u64);

impl<D: Device<Inputs = Inputs, Outputs = Outputs>> Device for Sleepy<D> {
    type Inputs = Inputs;
    type Outputs = Outputs;

    fn cycle(&mut self, inputs: &Inputs) -> Result<Outputs, Box<Failure>> {
        self.1 += 1;
        let is_awake = self.1 % 4000 < 1000;
        let outputs = self.0.cycle(&Inputs { m_axis_tready: is_awake, ..*inputs })?;
        Ok(Outputs { m_axis_tvalid: outputs.m_axis_tvalid && is_awake, ..outputs })
    }
}

#[test]
fn noise_the_smallest_buffers_and_a_sleeping_sink_cause_no_deadlock() {
    let spec = Spec { segment: Some(2048), ..Spec::new(Format::Tiff) };
    let settings = Settings {
        input_buffer: Some(32),
        output_buffer: Some(32),
        ways: Some(8),
        ..array_for(spec, 3, 1, 2048).settings()
    };
    let config = settings.build().unwrap();
    let packets = [data::unrepeating(20_000), vec![], data::unrepeating(4096), vec![0; 9000]];
    let mut output = Vec::new();
    let mut bench = Bench::new(
        Sleepy(device(Simulator::Verilator, &config), 0),
        &config,
        Traffic::default(),
        &mut output,
    )
    .unwrap();
    packets.iter().for_each(|packet| bench.send(&packet[..], 8).unwrap());
    assert!(bench.finish().unwrap().output_stalls > 50_000);
    assert!(
        output
            .iter()
            .map(|packet| packet.bytes.clone())
            .eq(packets.iter().map(|data| software_stream(spec, data)))
    );
}

#[test]
fn every_lane_count_writes_the_softwares_bytes() {
    let packets = [data::text(40_000, 1), data::text(300, 2), data::periodic(5000, 3)];
    for (lanes, format) in
        (1..=16).zip([Format::Z, Format::Gif, Format::Tiff, Format::Pdf].into_iter().cycle())
    {
        let spec = Spec::new(format);
        let width = [1, 2, 4][lanes % 3];
        let report = check_core(
            Simulator::Model,
            spec,
            &array_for(spec, lanes, width, 1024),
            Traffic::default(),
            &packets,
        );
        assert_eq!(report.dropped_entries, 0);
    }
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn other_programs_restore_what_the_arrays_verilog_wrote() {
    let image = data::mixed(400 * 300, 7);
    let written =
        |config: &Config| run(Simulator::Verilator, config, 0.0, 8, &[&image]).0.remove(0).bytes;
    let [z, gif, tiff, pdf] = small_arrays().map(|(_, config)| written(&config));
    for stream in [z, written(&eight_lanes())] {
        assert!(
            pipe("gzip -d", &stream).bytes() == image
                && pipe("compress -d", &stream).bytes() == image
        );
    }
    let folder = Folder::with("a.gif", files::gif(&[(400, 300, 8, &gif)]));
    folder.write("a.tif", files::tiff(400, 300, 5, &tiff));
    folder.write(
        "a.pdf",
        files::pdf(&[("/Filter /LZWDecode /DecodeParms << /EarlyChange 0 >>", &pdf)]),
    );
    assert!(folder.run("gif2rgb -o plain a.gif && cat plain.R").bytes() == image);
    assert!(
        folder.run("tiffcp -c none -r 300 a.tif b.tif && cat b.tif").bytes()[8..][..image.len()]
            == image
    );
    assert!(folder.run("qpdf --show-object=4 --filtered-stream-data a.pdf").bytes() == image);
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn eight_lanes_take_seven_and_a_half_bytes_of_noise_a_cycle() {
    let report = check_core(
        Simulator::Verilator,
        Spec::new(Format::Z),
        &eight_lanes(),
        Traffic::default(),
        &[data::random(2_000_000, 1)],
    );
    assert!(2 * report.input_bytes >= 15 * report.cycles, "{report:?}");
}

#[test]
#[ignore = "needs LZWCORE_DATA"]
fn corpus_rate_and_size_of_eight_lanes() {
    let report = |packets: &[Vec<u8>]| {
        check_core(
            Simulator::Verilator,
            Spec::new(Format::Z),
            &eight_lanes(),
            Traffic::default(),
            packets,
        )
    };
    let joined = report(&[data::canterbury().concat()]);
    assert!(joined.input_bytes >= 13 * joined.cycles, "{joined:?}");
    assert!(report(&data::canterbury()).output_bytes <= 1_030_000);
}

fn arrays(widest: u8, most_lanes: usize) -> impl Strategy<Value = (Spec, Config)> {
    let specs = specs(&[Format::Z, Format::Gif, Format::Tiff, Format::Pdf])
        .prop_filter("a hardware policy", move |spec| {
            spec.when_full != WhenFull::Monitor && spec.max_bits <= widest
        });
    let buffers = (select(&[32, 64, 1024][..]), select(&[32, 96, 512, 1280][..]));
    (
        specs,
        1..=most_lanes,
        select(&[1, 2, 4][..]),
        1..80_usize,
        buffers,
        select(&[Keep::Last, Keep::Any][..]),
    )
        .prop_map(|(spec, lanes, width, beats, (input, output), keep)| {
            let settings = array_for(spec, lanes, width, 16 * beats).settings();
            (
                spec,
                Settings {
                    input_buffer: Some(input),
                    output_buffer: Some(output),
                    ways: Some(2),
                    keep,
                    ..settings
                }
                .build()
                .unwrap(),
            )
        })
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn any_arrays_model_agrees_with_software((spec, config) in arrays(16, 16), packets in prop::collection::vec(any_data(9000), 1..6), stall in select(&[0.0, 0.2, 0.8][..]), seed: u64) {
        let packets: Vec<_> = packets.into_iter().map(|data| narrowed(data, spec.literal_bits)).collect();
        check_core(Simulator::Model, spec, &config, Traffic::stalling(stall, seed), &packets);
    }
}

proptest! {
    #![proptest_config(seeded(8))]

    #[test]
    fn any_arrays_circuit_agrees((spec, config) in arrays(9, 3), packets in prop::collection::vec(any_data(900), 1..4), seed: u64) {
        let packets: Vec<_> = packets.into_iter().map(|data| narrowed(data, spec.literal_bits)).collect();
        check_core(Simulator::RustHdl, spec, &config, Traffic::stalling(0.2, seed), &packets);
    }
}
