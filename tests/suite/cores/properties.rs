//! Random configurations, data and stall patterns.

use super::{
    FORMATS, Simulator, WIDTHS, array_for, check_core, decoder_for, encoder_for, run_with,
    settings, software_stream,
};
use crate::codec::specs;
use crate::data::{self, any_data, mutated, narrowed};
use crate::oracle::Spec;
use crate::seeded;
use lzwcore::{Format, WhenFull};
use lzwcore_hw::{Config, Settings};
use lzwcore_sim::Traffic;
use proptest::prelude::*;
use proptest::sample::select;

fn traffic() -> impl Strategy<Value = Traffic> {
    let chance = || select(&[0.0, 0.0, 0.1, 0.5, 0.8][..]);
    (chance(), chance(), any::<u64>()).prop_map(|(idle, blocked, seed)| Traffic {
        blocked,
        gaps: 0.0,
        ..Traffic::stalling(idle, seed)
    })
}

fn packets(longest: usize) -> impl Strategy<Value = Vec<Vec<u8>>> {
    prop::collection::vec(any_data(longest), 1..4)
}

fn encoders(widest: u8) -> impl Strategy<Value = (Spec, Config)> {
    let specs = specs(&FORMATS).prop_filter("a hardware policy", move |spec| {
        spec.when_full != WhenFull::Monitor && spec.max_bits <= widest
    });
    (specs, select(&WIDTHS[..]), select(&[1, 2, 3, 5, 8][..]), select(&[1, 1, 2][..])).prop_map(
        |(spec, width, ways, cycles)| {
            let lookup_cycles = Some(cycles).filter(|_| !encoder_for(spec, width).is_pipelined());
            (
                spec,
                Settings { ways: Some(ways), lookup_cycles, ..settings(spec, width) }
                    .build()
                    .unwrap(),
            )
        },
    )
}

/// The twelve-bit cores, which Verilator has to compile only once for all tests.
fn usual_specs() -> impl Strategy<Value = Spec> {
    (select(&FORMATS[..]), 2..=8_u8).prop_map(|(format, bits)| Spec {
        literal_bits: if format == Format::Gif { bits } else { 8 },
        ..Spec::new(format)
    })
}

fn fitted(spec: Spec, packets: Vec<Vec<u8>>) -> Vec<Vec<u8>> {
    packets.into_iter().map(|data| narrowed(data, spec.literal_bits)).collect()
}

/// Each packet's stream damaged, then noise behind its first bytes, and then as it should be.
fn good_after_bad(spec: Spec, packets: Vec<Vec<u8>>, seed: u64) -> Vec<Vec<u8>> {
    let streams = fitted(spec, packets).into_iter().map(|data| software_stream(spec, &data));
    let noise = |good: &[u8]| {
        [&good[..good.len().min(seed as usize % 5)], &data::random(seed as usize % 61, seed)]
            .concat()
    };
    streams.flat_map(|good| [mutated(good.clone(), seed), noise(&good), good]).collect()
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn the_encoder_model_agrees_with_software((spec, config) in encoders(16), packets in packets(15_000), traffic in traffic()) {
        check_core(Simulator::Model, spec, &config, traffic, &fitted(spec, packets));
    }

    #[test]
    fn the_decoder_model_agrees_with_software(spec in specs(&FORMATS), width in select(&[1, 2, 4, 8][..]), packets in packets(15_000), traffic in traffic()) {
        check_core(Simulator::Model, spec, &decoder_for(spec, width), traffic, &good_after_bad(spec, packets, traffic.seed));
    }

    #[test]
    fn a_model_that_runs_on_its_own_gives_what_its_ports_give((spec, encoder) in encoders(12), lanes in 0..6_usize, packets in packets(9000), seed: u64) {
        let (config, packets) = match lanes {
            0 => (decoder_for(spec, 1 << (seed % 4)), good_after_bad(spec, packets, seed)),
            2.. if !spec.is_framed() => (array_for(spec, lanes, encoder.bytes_per_cycle, 1024), packets),
            _ => (encoder, packets),
        };
        let run = |simulator| run_with(simulator, &config, Traffic::default(), spec.literal_bits, &packets);
        prop_assert!(run(Simulator::Model) == run(Simulator::Ports));
    }

    #[test]
    fn the_encoders_verilog_agrees(spec in usual_specs(), width in select(&WIDTHS[..]), packets in packets(9000), traffic in traffic()) {
        check_core(Simulator::Verilator, spec, &encoder_for(spec, width), traffic, &fitted(spec, packets));
    }

    #[test]
    fn the_decoders_verilog_agrees(spec in usual_specs(), width in select(&[1, 2, 4, 8][..]), packets in packets(9000), traffic in traffic()) {
        check_core(Simulator::Verilator, spec, &decoder_for(spec, width), traffic, &good_after_bad(spec, packets, traffic.seed));
    }
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn any_encoder_circuit_agrees((spec, config) in encoders(10), packets in packets(700), traffic in traffic()) {
        check_core(Simulator::RustHdl, spec, &config, traffic, &fitted(spec, packets));
    }

    #[test]
    fn any_decoder_circuit_agrees(spec in specs(&FORMATS), width in select(&[1, 2, 4, 8][..]), packets in packets(700), traffic in traffic()) {
        check_core(Simulator::RustHdl, spec, &decoder_for(spec, width), traffic, &good_after_bad(spec, packets, traffic.seed));
    }
}
