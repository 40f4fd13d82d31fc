//! Encoders with a register in their lookup loop.

use super::{Simulator, run, settings};
use crate::data;
use crate::oracle::Spec;
use lzwcore::Format;
use lzwcore_hw::Settings;

fn slow(settings: Settings) -> Settings {
    Settings { lookup_cycles: Some(2), ..settings }
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn two_cycles_write_the_bytes_of_one() {
    let small = |format, width| Settings {
        ways: Some(2),
        ..settings(Spec { max_bits: 9, ..Spec::new(format) }, width)
    };
    // Enough packets for the epoch to wrap, and long ones that drop entries and fill the table.
    let mut packets: Vec<_> = (0..300).map(|seed| data::mixed(seed as usize % 23, seed)).collect();
    packets.extend([data::mixed(30_000, 1), data::random(3000, 2), vec![7; 3000]]);
    for quick in [
        small(Format::Recycle, 1),
        Settings { reset: lzwcore_hw::Reset::Low, ..small(Format::Tiff, 4) },
        small(Format::Recycle, 2),
        Settings { lanes: Some(3), segment: Some(512), ..small(Format::Gif, 2) },
    ] {
        let (expected, counted) = run(Simulator::Model, &quick.build().unwrap(), 0.0, 8, &packets);
        assert!(counted.dropped_entries > 0);
        for stall in [0.0, 0.4] {
            let (found, report) =
                run(Simulator::Verilator, &slow(quick).build().unwrap(), stall, 8, &packets);
            assert!(found == expected, "{quick:?}");
            assert_eq!(
                (report.codes, report.dropped_entries),
                (counted.codes, counted.dropped_entries)
            );
        }
    }
}

#[test]
fn a_packet_of_literals_takes_two_cycles_a_byte_and_twelve() {
    let config = slow(settings(Spec::new(Format::Z), 2)).build().unwrap();
    for length in [2, 4, 998] {
        let report = run(Simulator::Model, &config, 0.0, 8, &[data::unrepeating(length)]).1;
        assert_eq!(report.cycles, 2 * length as u64 + 12);
    }
}
