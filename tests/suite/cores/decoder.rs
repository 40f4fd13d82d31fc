//! Directed tests of the decoder, under Verilator in lock step. The quirks are with the codec's.

use super::{
    Simulator, WIDTHS, all_cores, check_core, decoder_for, device, run, software_stream,
    stalling_bench,
};
use crate::data::{self, periodic, unrepeating};
use crate::oracle::{Spec, Stream};
use crate::tools::Folder;
use lzwcore::{Format, WhenFull};
use lzwcore_hw::Fault;
use lzwcore_sim::{Bench, Packet, Traffic};

#[test]
#[ignore = "scripts/test --all runs it"]
fn short_packets_runs_and_the_edges_of_each_width() {
    let short = (0..=64).flat_map(|length| [unrepeating(length), periodic(length, 1)]);
    let edges = [256, 768, 3838].into_iter().flat_map(|edge| edge - 3..=edge + 3).map(unrepeating);
    let packets: Vec<_> =
        short.chain(edges).chain((1..=9).map(|period| periodic(900, period))).collect();
    for (spec, config) in all_cores(decoder_for) {
        let streams: Vec<_> = packets.iter().map(|data| software_stream(spec, data)).collect();
        for stall in [0.0, 0.4] {
            check_core(Simulator::Verilator, spec, &config, Traffic::stalling(stall, 1), &streams);
        }
    }
}

#[test]
fn a_z_core_follows_each_packets_header() {
    let spec = Spec::new(Format::Z);
    let data = data::mixed(60_000, 4);
    let policies = [WhenFull::Reset, WhenFull::Freeze, WhenFull::Monitor];
    let specs = (9..=16)
        .flat_map(|max_bits| policies.map(|when_full| Spec { max_bits, when_full, ..spec }));
    let streams: Vec<_> = specs.map(|spec| software_stream(spec, &data)).collect();
    for max_bits in [9, 12, 16] {
        check_core(
            Simulator::Verilator,
            spec,
            &decoder_for(Spec { max_bits, ..spec }, 4),
            Traffic::default(),
            &streams,
        );
    }
}

#[test]
fn every_value_of_each_header_byte() {
    let spec = Spec::new(Format::Z);
    let streams = super::crafted::every_z_header().collect::<Vec<_>>();
    check_core(Simulator::Verilator, spec, &decoder_for(spec, 1), Traffic::default(), &streams);
}

#[test]
fn each_of_the_packets_that_wait_keeps_its_own_fault() {
    let spec = Spec::new(Format::Z);
    let streams = super::crafted::queued_endings(&software_stream(spec, &periodic(1830, 1)));
    check_core(Simulator::Verilator, spec, &decoder_for(spec, 1), Traffic::default(), &streams);
}

#[test]
fn a_stream_may_be_cut_anywhere() {
    for spec in super::FORMATS.map(Spec::new) {
        let streams: Vec<_> =
            super::crafted::cuts_at_every_width(&software_stream(spec, &data::random(3000, 1)))
                .collect();
        check_core(
            Simulator::Verilator,
            spec,
            &decoder_for(spec, 1),
            Traffic::stalling(0.1, 1),
            &streams,
        );
    }
}

/// The bits that fill the last byte start a code, and the idle bus may seem to complete it.
#[test]
fn what_follows_a_packets_end_steers_nothing() {
    for spec in super::FORMATS.map(Spec::new) {
        let mut streams = Vec::new();
        for count in 1..250 {
            for code in [256, 257, 255 + count, 256 + count, 257 + count] {
                let mut stream = Stream::new(spec);
                stream.literals(
                    &data::random(count, 1).iter().map(|byte| byte | 1).collect::<Vec<_>>(),
                );
                let length = stream.bytes().len();
                streams.push(stream.code(code).bytes()[..length].to_vec());
            }
        }
        for idle in [0.0, 0.5, 0.9] {
            check_core(
                Simulator::Verilator,
                spec,
                &decoder_for(spec, 1),
                Traffic { idle, ..Traffic::default() },
                &streams,
            );
        }
    }
}

/// Checks that the output is all one byte, without keeping it.
struct Run(u64);

impl lzwcore_sim::Sink for Run {
    fn bytes(&mut self, bytes: &[u8]) -> std::io::Result<()> {
        assert!(bytes.iter().all(|byte| *byte == 3));
        self.0 += bytes.len() as u64;
        Ok(())
    }

    fn end(&mut self, fault: Option<Fault>) -> std::io::Result<()> {
        assert_eq!(fault, None);
        Ok(())
    }
}

/// Each code names the entry that it completes, until the last entry has been sent three times.
fn check_longest_strings(spec: Spec, width: usize, simulator: Simulator) {
    let mut stream = Stream::new(spec);
    let codes = spec.first_entry()..1 << spec.max_bits;
    let longest = codes.len() as u64 + 1;
    codes.clone().chain([codes.end - 1; 2]).fold(stream.code(3), Stream::code);
    let config = decoder_for(spec, width);
    let mut bench =
        Bench::new(device(simulator, &config), &config, Traffic::default(), Run(0)).unwrap();
    bench.send(&stream.bytes()[..], spec.literal_bits).unwrap();
    bench.finish().unwrap();
    assert_eq!(bench.sink().0, longest * (longest + 1) / 2 + 2 * longest);
}

fn non_block(max_bits: u8) -> Spec {
    Spec { max_bits, block_mode: false, ..Spec::new(Format::Z) }
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn the_longest_possible_strings_up_to_13_bits() {
    (9..=13)
        .for_each(|max_bits| check_longest_strings(non_block(max_bits), 4, Simulator::Verilator));
    // GIF's two-bit literals leave the most room for entries: a string of 4091 bytes.
    for width in WIDTHS {
        check_longest_strings(
            Spec { literal_bits: 2, ..Spec::new(Format::Gif) },
            width,
            Simulator::Verilator,
        );
    }
}

#[test]
#[ignore = "2.8 GB of output takes minutes; scripts/test --long runs it"]
fn long_the_longest_possible_strings_at_14_to_16_bits() {
    (14..=16)
        .for_each(|max_bits| check_longest_strings(non_block(max_bits), 4, Simulator::Verilator));
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn reset_in_mid_packet() {
    let data = data::text(900, 2);
    for (spec, config) in all_cores(decoder_for) {
        let stream = software_stream(spec, &data);
        let mut bench = stalling_bench(&config);
        for cut in [5, 9, 14, 40, 333] {
            bench.send_all_but_last_beat(&stream[..cut], 8).unwrap();
            bench.reset().unwrap();
            bench.sink().clear();
            bench.send(&stream[..], 8).unwrap();
            bench.finish().unwrap();
            assert!(bench.sink().pop().unwrap().bytes == data);
        }
    }
}

#[test]
fn the_variants_faults_have_their_own_codes() {
    let multilevel = Spec::new(Format::Multilevel);
    let rrlzw = Spec::new(Format::Rrlzw);
    // The symbol `a`, then entry 257 twice: `a`, `aa`, `aaa`. That entry now has four bytes.
    let after_run = |words: &[(usize, usize)]| {
        let mut stream = Stream::new(rrlzw);
        [(98, 9), (257, 9), (257, 9)]
            .iter()
            .chain(words)
            .fold(&mut stream, |stream, (value, width)| stream.put(*value, *width))
            .bytes()
    };
    for (spec, stream, bytes, fault) in [
        (
            multilevel,
            Stream::new(multilevel).literals(b"a").put(98 | 512, 10).bytes(),
            1,
            Some(Fault::LevelFlag),
        ),
        (rrlzw, after_run(&[(0, 9), (257, 9), (1, 1)]), 9, None),
        (rrlzw, after_run(&[(0, 9)]), 6, Some(Fault::CutEscape)),
        (rrlzw, after_run(&[(0, 9), (98, 9)]), 6, Some(Fault::BadCode)),
        (rrlzw, after_run(&[(258, 9)]), 6, Some(Fault::BadCode)),
        (rrlzw, after_run(&[(257, 9), (0, 9), (257, 9), (3, 2)]), 10, Some(Fault::BadCode)),
    ] {
        let (packets, _) = run(Simulator::Verilator, &decoder_for(spec, 1), 0.0, 8, &[&stream]);
        assert_eq!(packets, [Packet { bytes: vec![b'a'; bytes], fault, is_complete: true }]);
        check_core(
            Simulator::Verilator,
            spec,
            &decoder_for(spec, 1),
            Traffic::default(),
            &[stream],
        );
    }
}

#[test]
#[ignore = "needs LZWCORE_DATA"]
fn corpus_every_stream_of_the_manifest_gives_its_hash_or_its_refusal() {
    for file in data::manifest() {
        let folder = Folder::new();
        let options = format!("--core decoder -b 16 --bytes-per-cycle 4 {:?}", file.path);
        let options =
            if file.options.is_empty() { options } else { options.replace("-b 16", file.options) };
        let is_beyond_core = file.notes.contains(" lit1 ") || file.notes.contains(" lit11 ");
        for stall in [0.0, 0.3] {
            let run = folder.run(&format!(
                "lzwcore simulate --engine verilator {options} --stall {stall} -o out >/dev/null && cat out"
            ));
            match &file.sha256 {
                Some(_) if is_beyond_core => drop(run.fails(1, "literal width is outside 2..8")),
                Some(expected)
                    if file.notes.contains("EOI cut off") && !file.options.is_empty() =>
                {
                    run.fails(1, "no end code");
                    assert_eq!(&data::sha256(&folder.read("out")), expected, "{:?}", file.path)
                }
                Some(expected) => {
                    assert_eq!(&data::sha256(&run.bytes()), expected, "{:?}", file.path)
                }
                None => drop(run.fails(1, "frame 1")),
            }
            if file.options.is_empty() {
                let verdict =
                    if file.sha256.is_some() && !is_beyond_core { "ok" } else { "refused" };
                let report = folder
                    .run(&format!("lzwcore verify --json {options} --stall {stall} || true"))
                    .json();
                assert_eq!(report["files"][0]["verdict"], verdict, "{report}");
            } else {
                // To `verify`, a bare stream is plain data.
                let spec =
                    Spec { early: !file.options.contains("change 0"), ..Spec::new(Format::Pdf) };
                let streams = [std::fs::read(&file.path).unwrap()];
                check_core(
                    Simulator::Verilator,
                    spec,
                    &decoder_for(spec, 4),
                    Traffic::stalling(stall, 1),
                    &streams,
                );
            }
        }
    }
}
