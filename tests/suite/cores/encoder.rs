//! Directed tests of the encoder, under Verilator in lock step, at every width.

use super::crafted::{cam_overflow, colliding_neighbours};
use super::{
    Simulator, WIDTHS, all_cores, check_core, encoder_for, run, settings, software_stream,
    stalling_bench,
};
use crate::data::{self, periodic, unrepeating};
use crate::oracle::Spec;
use crate::tools::pipe;
use lzwcore::{Format, WhenFull};
use lzwcore_hw::{Config, Fault, Settings};
use lzwcore_sim::{Packet, Report, Traffic};
use weezl::BitOrder;

/// Checks with and without stalls, and gives the report of the run without.
#[track_caller]
fn check(spec: Spec, config: &Config, packets: &[Vec<u8>]) -> Report {
    check_core(Simulator::Verilator, spec, config, Traffic::stalling(0.4, 3), packets);
    check_core(Simulator::Verilator, spec, config, Traffic::default(), packets)
}

#[test]
fn lengths_0_to_64() {
    let packets: Vec<_> = (0..=64)
        .flat_map(|length| [unrepeating(length), periodic(length, 1), data::text(length, 1)])
        .collect();
    for (spec, config) in all_cores(encoder_for) {
        assert_eq!(check(spec, &config, &packets).dropped_entries, 0);
    }
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn every_length_around_a_width_change_and_a_full_table() {
    let edges = [256, 768, 1792, 3838];
    let packets: Vec<_> =
        edges.into_iter().flat_map(|edge| edge - 5..=edge + 5).map(unrepeating).collect();
    let others = [
        Spec { when_full: WhenFull::Freeze, ..Spec::new(Format::Z) },
        Spec { when_full: WhenFull::Freeze, max_bits: 9, ..Spec::new(Format::Z) },
        Spec { when_full: WhenFull::Freeze, ..Spec::new(Format::Gif) },
        Spec { early: false, ..Spec::new(Format::Pdf) },
        Spec { max_bits: 10, ..Spec::new(Format::Tiff) },
    ];
    // No string recurs in these packets, so even a dropped entry changes nothing.
    for (spec, config) in
        all_cores(encoder_for).chain(others.map(|spec| (spec, encoder_for(spec, 2))))
    {
        for (packet, data) in
            run(Simulator::Verilator, &config, 0.1, 8, &packets).0.iter().zip(&packets)
        {
            assert!(
                packet.bytes == software_stream(spec, data),
                "{}, {} bytes",
                config.settings(),
                data.len()
            );
        }
    }
}

#[test]
fn runs_and_short_periods() {
    let packets: Vec<_> = (1..=9)
        .flat_map(|period| [periodic(1500 + period, period), periodic(17 + period, period)])
        .collect();
    for (spec, config) in all_cores(encoder_for) {
        assert_eq!(check(spec, &config, &packets).dropped_entries, 0);
    }
}

#[test]
fn trains_of_one_byte_and_empty_packets() {
    let packets: Vec<_> =
        (0..600).map(|index| vec![index as u8; usize::from(index % 7 > 0)]).collect();
    for (spec, config) in all_cores(encoder_for) {
        assert_eq!(check(spec, &config, &packets).codes, 600 - 86);
    }
}

#[test]
fn the_wide_matchers_epoch_wraps_within_a_packet_and_between_packets() {
    let spec = Spec { max_bits: 9, ..Spec::new(Format::Z) };
    for width in [2, 4] {
        let config = Settings { ways: Some(8), ..settings(spec, width) }.build().unwrap();
        let epochs = (1 << config.epoch_bits()) - 1;
        let sweep = 1 << config.slot_bits();
        // Entries from the first epoch would match again after the wrap, if the sweep missed them.
        let mut packets = vec![b"ab".to_vec(); epochs + 1];
        packets[0] = data::text(400, 1);
        packets[epochs] = data::text(400, 1);
        assert_eq!(check(spec, &config, &packets).dictionary_stalls, sweep);

        let report = check(spec, &config, &[data::text(150_000, 1)]);
        assert!(report.clears > epochs as u64 && report.dropped_entries == 0, "{report:?}");
        assert_eq!(report.dictionary_stalls, report.clears / epochs as u64 * sweep);
    }
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn reset_in_mid_packet() {
    let data = data::text(700, 2);
    for (spec, config) in all_cores(encoder_for) {
        let mut bench = stalling_bench(&config);
        for cut in [2, 5, 9, 14, 333, 700] {
            bench.send_all_but_last_beat(&data[..cut], 8).unwrap();
            bench.reset().unwrap();
            bench.sink().clear();
            bench.send(&data[..], 8).unwrap();
            let report = bench.finish().unwrap();
            assert!(
                bench.sink().pop().unwrap().bytes == software_stream(spec, &data),
                "{}, cut at {cut}: {report:?}",
                config.settings()
            );
        }
    }
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn an_overflowing_cam_counts_its_drops_and_stays_valid() {
    for (spec, config) in all_cores(encoder_for) {
        let drops = |run: usize| {
            check(spec, &config, &[[cam_overflow(&config), vec![b'z'; run]].concat()])
                .dropped_entries
        };
        // The wide matcher drops every `zz`. In the pipelined one, the first replaces another pair.
        let further = if config.is_pipelined() { 0 } else { 500 };
        assert!(drops(10) > 0 && drops(510) - drops(10) == further, "{}", config.settings());
    }
    for (format, width) in [(Format::Z, 1), (Format::Rrlzw, 2), (Format::Multilevel, 4)] {
        let spec = Spec::new(format);
        let one_way = Settings { ways: Some(1), ..settings(spec, width) }.build().unwrap();
        assert!(check(spec, &one_way, &[data::mixed(60_000, 1)]).dropped_entries > 1000);
    }
}

#[test]
fn a_slot_that_was_just_written_is_not_taken_for_free() {
    for (spec, config) in all_cores(encoder_for).filter(|(spec, _)| spec.format == Format::Z) {
        let mut texts = colliding_neighbours(&config, 1);
        let in_last_way = texts.split_off(texts.len() - 1);
        assert_eq!(check(spec, &config, &texts).dropped_entries, 0);
        assert!(check(spec, &config, &in_last_way).dropped_entries > 0);
    }
}

#[test]
fn gif_takes_its_literal_width_per_packet_and_flags_what_does_not_fit() {
    for width in WIDTHS {
        let config = encoder_for(Spec::new(Format::Gif), width);
        let mut bench = stalling_bench(&config);
        let mut expected = Vec::new();
        for (literal_bits, length) in
            (0..=9).flat_map(|bits| (0..10).map(move |length| (bits, length)))
        {
            let spec = Spec { literal_bits, ..Spec::new(Format::Gif) };
            let data = data::narrowed(data::random(length, 1), literal_bits.clamp(1, 8));
            let (suffix, fault, stream) = match literal_bits {
                2..=7 if length % 3 > 0 => (
                    vec![1 << literal_bits; length],
                    Some(Fault::WideByte),
                    software_stream(spec, &data),
                ),
                2..=8 => (vec![], None, software_stream(spec, &data)),
                _ => {
                    (vec![], Some(Fault::BadSetting), software_stream(Spec::new(Format::Gif), b""))
                }
            };
            bench.send(&[data, suffix].concat()[..], literal_bits).unwrap();
            expected.push(Packet { bytes: stream, fault, is_complete: true });
        }
        bench.finish().unwrap();
        assert_eq!(*bench.sink(), expected);
    }
}

#[test]
fn gzip_and_compress_restore_the_verilogs_output() {
    let (names, files): (Vec<_>, Vec<_>) = data::samples().into_iter().unzip();
    for (max_bits, width) in [(9, 1), (12, 1), (16, 1), (12, 2), (12, 4)] {
        let config = encoder_for(Spec { max_bits, ..Spec::new(Format::Z) }, width);
        for ((packet, file), name) in
            run(Simulator::Verilator, &config, 0.0, 8, &files).0.iter().zip(&files).zip(&names)
        {
            assert!(
                pipe("gzip -d", &packet.bytes).bytes() == *file,
                "gzip, {name}, {max_bits} bits"
            );
            assert!(
                pipe("compress -d", &packet.bytes).bytes() == *file,
                "compress, {name}, {max_bits} bits"
            );
        }
    }
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn weezl_restores_the_verilogs_output() {
    let files: Vec<_> = data::samples().into_iter().map(|(_, data)| data).collect();
    let early_0 = Spec { early: false, ..Spec::new(Format::Pdf) };
    for spec in [Spec::new(Format::Gif), Spec::new(Format::Tiff), Spec::new(Format::Pdf), early_0] {
        for (packet, file) in
            run(Simulator::Verilator, &encoder_for(spec, 1), 0.0, 8, &files).0.iter().zip(&files)
        {
            let mut weezl = match (spec.format, spec.early) {
                (Format::Gif, _) => weezl::decode::Decoder::new(BitOrder::Lsb, 8),
                (_, true) => weezl::decode::Decoder::with_tiff_size_switch(BitOrder::Msb, 8),
                (_, false) => weezl::decode::Decoder::new(BitOrder::Msb, 8),
            };
            assert!(weezl.decode(&packet.bytes).unwrap() == *file, "{spec:?}");
        }
    }
}
