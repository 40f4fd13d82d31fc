//! The `recycle` cores' own corners, under Verilator in lock step.

use super::steering::{Corner, Watcher};
use super::{Simulator, check_core, decoder_for, encoder_for, run, settings, software_stream};
use crate::data;
use crate::oracle::{Spec, Stream};
use crate::seeded;
use crate::tools::Folder;
use lzwcore::Format;
use lzwcore_hw::{Config, Settings};
use lzwcore_sim::Traffic;
use proptest::prelude::*;

fn spec(max_bits: u8) -> Spec {
    Spec { max_bits, ..Spec::new(Format::Recycle) }
}

/// With so many ways it drops nothing, and so must equal the software.
fn roomy_encoder(spec: Spec, width: usize) -> Config {
    Settings { ways: Some(12), ..settings(spec, width) }.build().unwrap()
}

#[track_caller]
fn check_both(
    spec: Spec,
    encoder_for: fn(Spec, usize) -> Config,
    watcher: &Watcher,
    traffic: Traffic,
) -> u64 {
    let texts = [watcher.text.clone()];
    let streams = [software_stream(spec, &watcher.text)];
    for width in [1, 4] {
        check_core(Simulator::Verilator, spec, &decoder_for(spec, width), traffic, &streams);
    }
    let drops = |width| {
        check_core(Simulator::Verilator, spec, &encoder_for(spec, width), traffic, &texts)
            .dropped_entries
    };
    drops(1) + drops(2)
}

#[test]
fn the_hand_meets_the_code_just_sent_its_parent_a_new_leaf_and_a_lookup() {
    use Corner::*;
    let mut watcher = Watcher::new(9);
    watcher.chase_hand(40_000, 1);
    for corner in
        [HandOnCodeSent, HandOnItsParent, HandOnNewLeaf, CodeJustReplaced, LookupAsEvicted]
    {
        assert!(watcher.corners[&corner] >= 10, "{corner:?}: {:?}", watcher.corners);
    }
    for stall in [0.0, 0.4] {
        assert_eq!(check_both(spec(9), roomy_encoder, &watcher, Traffic::stalling(stall, 1)), 0);
    }
}

#[test]
fn the_hand_meets_the_entry_just_made() {
    let mut watcher = Watcher::new(9);
    watcher.make_one_chain();
    watcher.extend(&data::random(3000, 1));
    assert!(watcher.corners[&Corner::HandOnNewestEntry] > 0);
    assert_eq!(check_both(spec(9), roomy_encoder, &watcher, Traffic::default()), 0);
}

#[test]
fn a_parent_with_256_children_stays_and_goes_when_they_have_gone() {
    let mut watcher = Watcher::new(12);
    watcher.raise_256_children();
    for seed in 0..4 {
        watcher.extend(&[data::random(3000, seed), b"abab".to_vec()].concat());
    }
    assert!(watcher.corners[&Corner::HandOn256Children] > 0);
    check_both(spec(12), encoder_for, &watcher, Traffic::default());
}

#[test]
fn noise_evicts_at_nearly_every_phrase_and_still_goes_at_a_byte_a_cycle() {
    let spec = spec(12);
    let noise = [data::random(300_000, 1)];
    for width in [1, 2] {
        let report = check_core(
            Simulator::Verilator,
            spec,
            &encoder_for(spec, width),
            Traffic::default(),
            &noise,
        );
        assert!(report.cycles <= 300_000 + 12, "{report:?}");
    }
    let streams = [software_stream(spec, &noise[0])];
    let report =
        check_core(Simulator::Verilator, spec, &decoder_for(spec, 1), Traffic::default(), &streams);
    assert!(report.cycles <= 303_000, "{report:?}");
}

/// Each phrase marks its parent, which leaves the sweeper of the first lap the fewest free cycles.
#[test]
fn phrases_of_two_bytes_in_the_first_lap_go_at_a_byte_a_cycle() {
    let spec = spec(12);
    let pairs = (0..60).flat_map(|step| {
        (0..60_u8).flat_map(move |pair| {
            let own = pair.wrapping_mul(step) % 61;
            [own, own + 100]
        })
    });
    let text = [pairs.collect::<Vec<u8>>()];
    for width in [1, 2] {
        let report = check_core(
            Simulator::Verilator,
            spec,
            &encoder_for(spec, width),
            Traffic::default(),
            &text,
        );
        assert!(report.cycles <= report.input_bytes + 12, "{report:?}");
    }
}

#[test]
fn the_stream_stays_valid_through_any_number_of_drops() {
    for (max_bits, width) in [(9, 1), (10, 2)] {
        let spec = spec(max_bits);
        let mut watcher = Watcher::new(max_bits);
        watcher.chase_hand(20_000, 2);
        let one_way = Settings { ways: Some(1), ..settings(spec, width) }.build().unwrap();
        let texts = [watcher.text, data::mixed(60_000, 1)];
        assert!(
            check_core(Simulator::Verilator, spec, &one_way, Traffic::stalling(0.2, 1), &texts)
                .dropped_entries
                > 5000
        );
    }
}

/// Valid streams that no greedy encoder writes: each code is that of the hand or of an entry beside it.
pub fn streams_round_the_hand(spec: Spec, count: u64) -> Vec<Vec<u8>> {
    let entries = (1 << spec.max_bits) - 256;
    let stream = |seed| {
        let mut stream = Stream::new(spec);
        let mut random = fastrand::Rng::with_seed(seed);
        stream.literals(&data::random(entries, seed));
        for index in 0..3 * entries {
            let near = 256 + (entries + index + random.usize(..7) - 4) % entries;
            stream.code(if random.u64(..4) <= seed % 3 {
                random.usize(..256 + entries)
            } else {
                near
            });
        }
        stream.bytes()
    };
    (0..count).map(stream).collect()
}

#[test]
fn a_code_may_name_the_entry_being_replaced() {
    let streams = streams_round_the_hand(spec(9), 30);
    for (width, stall) in [(1, 0.0), (4, 0.0), (4, 0.4)] {
        let config = decoder_for(spec(9), width);
        let report = check_core(
            Simulator::Verilator,
            spec(9),
            &config,
            Traffic::stalling(stall, 1),
            &streams,
        );
        assert_eq!(report.codes, 30 * 4 * 256);
    }
}

#[test]
fn a_code_beyond_a_table_that_is_still_filling_ends_the_packet() {
    let stream = Stream::new(spec(12)).literals(b"ab").code(258).literals(b"c").bytes();
    let (packets, _) = run(Simulator::Verilator, &decoder_for(spec(12), 1), 0.0, 8, &[stream]);
    assert_eq!(
        (&packets[0].bytes[..], packets[0].fault),
        (&b"ab"[..], Some(lzwcore_hw::Fault::BadCode))
    );
}

#[test]
fn the_decoder_reads_the_golden_files() {
    let golden = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/golden");
    for (bits, width) in [(9, 1), (9, 4), (16, 2)] {
        let options = format!(
            "--engine verilator --core decoder --format recycle -b {bits} --bytes-per-cycle {width}"
        );
        Folder::new().run(&format!("lzwcore simulate {options} {golden:?}/v1-recycle-{bits}.lzw -o out && cmp out {golden:?}/plain.txt")).exits(0);
    }
}

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    #[ignore = "scripts/test --all runs it"]
    fn any_chase_of_the_hand_agrees_with_software(phrases in 0..3000_usize, stall in prop::sample::select(&[0.0, 0.2, 0.7][..]), seed: u64) {
        let mut watcher = Watcher::new(9);
        watcher.chase_hand(phrases, seed);
        check_both(spec(9), roomy_encoder, &watcher, Traffic::stalling(stall, seed));
    }
}
