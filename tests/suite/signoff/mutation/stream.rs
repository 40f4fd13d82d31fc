//! The mutants of a stream top.

use super::Subject;
use crate::cores::{crafted, decoder_for, encoder_for, software_stream};
use crate::cores::{null_bytes::Careless, recycle::streams_round_the_hand, steering::Watcher};
use crate::data;
use crate::oracle::{self, Spec, Stream};
use crate::signoff::verilog;
use lzwcore::{Format, WhenFull};
use lzwcore_hw::{Config, Core, Design};
use lzwcore_sim::{
    Bench, BenchError, Compiled, Device, Geometry, Inputs, Lockstep, Model, Packet, Traffic,
};

/// Every header, width and policy, and a CLEAR at each place in a group of codes.
fn z_streams(spec: Spec, data: &[u8]) -> Vec<Vec<u8>> {
    let mut streams: Vec<Vec<u8>> = crafted::every_z_header().collect();
    streams.extend(crafted::queued_endings(&software_stream(spec, &data::periodic(1830, 1))));
    for (max_bits, block_mode) in (9..=12).flat_map(|bits| [(bits, true), (bits, false)]) {
        let when_full = if block_mode { WhenFull::Monitor } else { WhenFull::Freeze };
        streams.push(oracle::encode(
            Spec { max_bits, block_mode, when_full, ..spec },
            &data[..50_000],
        ));
    }
    streams.extend((0..9).map(|count| {
        Stream::new(spec).literals(&data::random(count, 2)).clear().clear().literals(b"ab").bytes()
    }));
    streams
}

/// The kinds of input that the directed and property tests use, in one list.
pub fn packets(spec: Spec, config: &Config) -> Vec<Vec<u8>> {
    let mut plain = vec![data::mixed(100_000, 1), data::random(12_000, 2), data::text(30_000, 3)];
    plain.extend((0..300).map(|index| data::mixed(index % 40, index as u64)));
    plain.extend((1..10).map(|period| data::periodic(3000, period)));
    if config.recycles() {
        let mut watcher = Watcher::new(spec.max_bits);
        watcher.raise_256_children();
        watcher.chase_hand(60_000, 1);
        plain.extend([watcher.text, data::random(40_000, 4)]);
    }
    if config.core == Core::Encoder {
        plain.extend(crafted::colliding_neighbours(config, 6));
        let mut random = fastrand::Rng::with_seed(1);
        let colliding =
            (0..25).flat_map(|_| lzwcore::cli::against_the_hashes(&mut random, config, 6000));
        plain.insert(0, colliding.collect());
        plain.push([crafted::cam_overflow(config), vec![b'z'; 3000]].concat());
        return plain;
    }
    let mut streams: Vec<Vec<u8>> = plain.iter().map(|data| software_stream(spec, data)).collect();
    let damaged = (0..400).map(|seed| data::mutated(streams[3 + seed % 300].clone(), seed as u64));
    streams.extend(damaged.collect::<Vec<_>>());
    streams.extend(crafted::cuts_at_every_width(&software_stream(spec, &plain[1])));
    streams.extend(if config.recycles() {
        streams_round_the_hand(spec, 3)
    } else if spec.format == Format::Z {
        z_streams(spec, &plain[0])
    } else {
        Vec::new()
    });
    // Strings with each bit of their length set, behind a full ring and into an empty pipeline.
    let mut longest = Stream::new(spec);
    (spec.first_entry()..2310).fold(longest.code(7), Stream::code);
    for code in [2302, 2303, 2302, 2309] {
        longest.literals(&plain[1][..4200]).code(code);
    }
    longest.literals(b"end");
    streams.push(longest.bytes());
    streams
}

pub fn co_simulate(
    config: &Config,
    compiled: &Compiled,
    number: u32,
    packets: &[Vec<u8>],
    strips: &[(Geometry, Vec<u8>)],
) -> Result<(), BenchError> {
    for (seed, (idle, blocked)) in (0..).zip([(0.0, 0.0), (0.1, 0.5), (0.6, 0.1)]) {
        let mut mutant = compiled.device(seed, None).unwrap();
        mutant.cycle(&Inputs {
            rst: true,
            s_axis_tvalid: true,
            s_axis_tdata: number.into(),
            ..Inputs::default()
        })?;
        let mut bench = Bench::new(
            Careless(
                Lockstep::new(&Design::from(config).ports(), Model::new(config), mutant).unwrap(),
                fastrand::Rng::with_seed(seed),
            ),
            config,
            Traffic { blocked, gaps: 0.0, ..Traffic::stalling(idle, seed) },
            Vec::<Packet>::new(),
        )?;
        // The long packets run once, against a slow sink, which fills every queue.
        let mut chosen = packets.iter().filter(|packet| seed == 1 || packet.len() < 2500);
        chosen.try_for_each(|packet| bench.send(&packet[..], 8))?;
        let mut chosen = strips.iter().filter(|(_, bytes)| seed == 0 || bytes.len() < 2500);
        chosen.try_for_each(|(geometry, bytes)| bench.send(&bytes[..], *geometry))?;
        // Whatever a sweep leaves behind shows in the epoch whose stamp it has.
        for bit in (0..config.epoch_bits()).filter(|_| seed == 0 && config.core == Core::Encoder) {
            bench.reset()?;
            (1..1 << bit).try_for_each(|_| bench.send(&b"a"[..], 8))?;
            bench.send(&packets[0][..7000], 8)?;
        }
        // A slot that was read before a sweep has the stamp that comes after it.
        if seed == 0 && config.core == Core::Encoder {
            bench.reset()?;
            for index in 0..=1 << config.epoch_bits() {
                bench.send(
                    &b"xyxy"[..if index % ((1 << config.epoch_bits()) - 1) == 0 { 4 } else { 1 }],
                    8,
                )?;
            }
        }
        for cut in 5..45 {
            bench.send_all_but_last_beat(&packets[2][..cut * cut], 8)?;
            bench.reset()?;
        }
        bench.send(&packets[3][..], 8)?;
        bench.finish()?;
    }
    Ok(())
}

pub fn subjects(format: Format) -> [Subject; 2] {
    let spec = Spec::new(format);
    let wide = encoder_for(spec, if format == Format::Recycle { 1 } else { 2 });
    [wide, decoder_for(spec, 1)].map(|config| {
        let packets = packets(spec, &config);
        Subject {
            design: Design::from(&config),
            verilog: verilog(&config),
            cells: "",
            chooser: ("s_axis_tvalid", "s_axis_tdata"),
            co_simulate: Box::new(move |compiled, number| {
                co_simulate(&config, compiled, number, &packets, &[])
            }),
        }
    })
}
