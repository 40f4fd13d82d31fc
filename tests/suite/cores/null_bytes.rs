//! `tkeep` by default and with `--keep last`, and the power-on state.

use super::{
    Simulator, WIDTHS, check_core, decoder_for, device, encoder_for, run, settings, software_stream,
};
use crate::data;
use crate::oracle::Spec;
use lzwcore::Format;
use lzwcore_hw::{Core, Keep, Settings};
use lzwcore_sim::{
    Bench, Compiled, Device, Failure, Inputs, Outputs, Packet, StreamDevice, Traffic,
};
use std::collections::HashSet;

#[test]
fn null_bytes_in_any_beat_are_left_out() {
    let spec = Spec { literal_bits: 7, ..Spec::new(Format::Gif) };
    let packets: Vec<_> = (0..40).chain([6000]).map(|length| data::text(length, 1)).collect();
    let streams: Vec<_> = packets.iter().map(|data| software_stream(spec, data)).collect();
    let config = |core: Core, width| match core {
        Core::Encoder => Settings { ways: Some(2), ..settings(spec, width) }.build().unwrap(),
        Core::Decoder => super::decoder_for(spec, width),
    };
    for traffic in [Traffic { gaps: 0.9, ..Traffic::default() }, Traffic::stalling(0.4, 1)] {
        for (width, simulator) in
            WIDTHS.into_iter().zip([Simulator::Model, Simulator::Model, Simulator::Verilator])
        {
            check_core(simulator, spec, &config(Core::Encoder, width), traffic, &packets);
            check_core(
                Simulator::RustHdl,
                spec,
                &config(Core::Encoder, width),
                traffic,
                &packets[..12],
            );
        }
        check_core(Simulator::Verilator, spec, &config(Core::Decoder, 4), traffic, &streams);
    }
}

#[test]
fn the_default_cores_leave_out_a_null_beat_in_mid_packet() {
    let stream =
        lzwcore::compress(b"abcabcabc", &lzwcore::Options::new(Format::Z).max_bits(12)).unwrap();
    for (options, input, output) in
        [("", &b"abcabcabc"[..], &stream[..]), ("--core decoder", &stream, b"abcabcabc")]
    {
        let mut core = lzwcore::model::Core::new(options).unwrap();
        let port = |name: &str| core.port(name).unwrap();
        let [data, keep, valid, last, ready] =
            ["tdata", "tkeep", "tvalid", "tlast", "tready"].map(|it| port(&format!("s_axis_{it}")));
        let out = ["tdata", "tkeep", "tvalid", "tready"].map(|it| port(&format!("m_axis_{it}")));
        let (mut pins, mut got, mut sent) = (vec![0; core.ports().len()], Vec::<u8>::new(), 0);
        pins[out[3]] = 1;
        for _ in 0..1200 {
            let byte = input.get(sent / 2).filter(|_| sent % 2 == 1);
            (pins[data], pins[keep]) = byte.map_or((0x55, 0), |byte| (u128::from(*byte), 1));
            (pins[valid], pins[last]) =
                ((sent < 2 * input.len()).into(), (sent + 1 == 2 * input.len()).into());
            core.step(&mut pins).unwrap();
            sent += (pins[valid] & pins[ready]) as usize;
            got.extend(
                &pins[out[0]].to_le_bytes()[..(pins[out[1]] * pins[out[2]]).count_ones() as usize],
            );
        }
        assert_eq!(got, output, "{options}");
    }
}

#[test]
fn closing_the_gaps_costs_three_cycles_in_all() {
    let packets: Vec<_> = (1..60).map(|length| data::text(length, 1)).collect();
    for width in WIDTHS {
        let cycles = |keep| {
            let config =
                Settings { keep, ..settings(Spec::new(Format::Z), width) }.build().unwrap();
            run(Simulator::Model, &config, 0.0, 8, &packets).1.cycles
        };
        assert!(
            cycles(Keep::Any) <= cycles(Keep::Last) + 3,
            "{width}: {} {}",
            cycles(Keep::Any),
            cycles(Keep::Last)
        );
    }
}

#[test]
fn each_seed_has_its_own_state_before_reset() {
    let compiled = Compiled::new(&Settings::default().build().unwrap(), false).unwrap();
    let state = |seed: u64| {
        let outputs = compiled
            .device::<Inputs, Outputs>(seed, None)
            .unwrap()
            .cycle(&Inputs::default())
            .unwrap();
        (outputs.code_count, outputs.clear_count)
    };
    let seeds: Vec<u64> = (0..8).chain((3..64).map(|bit| 1 << bit)).chain([u64::MAX]).collect();
    assert_eq!(seeds.iter().map(|seed| state(*seed)).collect::<HashSet<_>>().len(), seeds.len());
    assert_eq!(state(5), state(5));
}

/// Puts nonsense on `s_axis_tkeep` in every beat but a packet's last.
pub struct Careless<D>(pub D, pub fastrand::Rng);

impl<D: StreamDevice> Device for Careless<D> {
    type Inputs = Inputs;
    type Outputs = Outputs;

    fn cycle(&mut self, inputs: &Inputs) -> Result<Outputs, Box<Failure>> {
        let kept = if inputs.s_axis_tlast { u16::MAX } else { self.1.u16(..) };
        self.0.cycle(&Inputs { s_axis_tkeep: inputs.s_axis_tkeep & kept, ..*inputs })
    }
}

#[test]
fn with_keep_last_tkeep_is_read_on_the_last_beat_only() {
    let spec = Spec::new(Format::Z);
    let text = data::text(3001, 1);
    let stream = software_stream(spec, &text);
    for (config, input, output) in [
        (encoder_for(spec, 1), &text, &stream),
        (encoder_for(spec, 4), &text, &stream),
        (decoder_for(spec, 1), &stream, &text),
    ] {
        let config = Settings { keep: Keep::Last, ..config.settings() }.build().unwrap();
        let core = Careless(device(Simulator::Verilator, &config), fastrand::Rng::with_seed(1));
        let mut bench =
            Bench::new(core, &config, Traffic::default(), Vec::<Packet>::new()).unwrap();
        bench.send(&input[..], 8).unwrap();
        bench.finish().unwrap();
        assert!(bench.sink()[0].bytes == *output, "{}", config.settings());
    }
}
