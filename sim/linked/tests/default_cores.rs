//! The default cores on the `verilated` crate, in lock step with the model.

use lzwcore_hw::{Core, Design, Settings};
use lzwcore_linked::Linked;
use lzwcore_sim::{Bench, Device, Inputs, Lockstep, Model, Packet, Traffic};
use std::path::Path;
use verilated::RandomMode;

fn run(
    core: Core,
    state: RandomMode,
    seed: u64,
    waveform: Option<&Path>,
    packets: &[Vec<u8>],
) -> Vec<Vec<u8>> {
    let config = Settings { core: core.into(), ..Settings::default() }.build().unwrap();
    let linked = Linked::new(core, state, seed, waveform).unwrap();
    let device =
        Lockstep::new(&Design::from(&config).ports(), Model::new(&config), linked).unwrap();
    let mut output = Vec::<Packet>::new();
    let mut bench = Bench::new(device, &config, Traffic::stalling(0.2, seed), &mut output).unwrap();
    packets.iter().for_each(|packet| bench.send(&packet[..], 8).unwrap());
    bench.finish().unwrap();
    output.into_iter().map(|packet| packet.bytes).collect()
}

#[test]
fn cores_round_trip_from_any_initial_state() {
    let mut random = fastrand::Rng::with_seed(1);
    let packets = [(0..9000).map(|_| random.u8(..40)).collect(), vec![], vec![b'a'; 500], vec![7]];
    let states =
        [RandomMode::AllZeros, RandomMode::AllBits].into_iter().chain([RandomMode::Randomize; 4]);
    for (state, seed) in states.zip(1..) {
        let streams = run(Core::Encoder, state, 2 * seed, None, &packets);
        assert_eq!(streams[3], [0x1f, 0x9d, 0x8c, 7, 0]);
        assert_eq!(run(Core::Decoder, state, 2 * seed, None, &streams), packets);
    }
}

#[test]
fn the_state_before_reset_is_really_random() {
    let count = |seed| {
        let mut core = Linked::new(Core::Encoder, RandomMode::Randomize, seed, None).unwrap();
        core.cycle(&Inputs::default()).unwrap().code_count
    };
    assert_ne!(count(4), count(8));
}

#[test]
fn the_waveform_has_the_ports_and_the_inner_signals() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("encoder.vcd");
    run(Core::Encoder, RandomMode::Randomize, 1, Some(&path), &[b"abababab".to_vec()]);
    let text = std::fs::read_to_string(path).unwrap();
    for expected in ["m_axis_tdata", "u_matcher", "anchor_reg", "\n#5000\n"] {
        assert!(text.contains(expected), "the waveform lacks {expected:?}");
    }
}
