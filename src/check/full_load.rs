//! A load that gives every engine and every lane work to do, which a user's inputs may not.

use super::harness::Harness;
use super::judge::software_stream;
use super::setup::Setup;
use super::verdict::Verdict;
use lzwcore_hw::{Core, Design};
use lzwcore_sim::{Geometry, Job, Packet, Report};
use std::io::BufRead;

/// An engine is still at work on this many bytes when the last of 16 gets its job.
const PACKET_BYTES: usize = 4096;

fn engines(design: &Design) -> usize {
    if let Design::Memory(accelerator) = design { accelerator.channels } else { 1 }
}

pub fn has_several_units(design: &Design) -> bool {
    engines(design) * design.engine().lanes > 1
}

/// Packets go to the first free engine, and in it to each lane in turn.
fn inputs(setup: &Setup) -> Vec<Vec<u8>> {
    let engines = engines(&setup.design());
    // Each engine's job, with its output, must be in memory at the same time.
    let memory = setup.accelerator.map_or(usize::MAX, |own| 1 << own.address_bits.min(30));
    let size = PACKET_BYTES.min(memory / (4 * engines));
    let decodes = setup.config.core == Core::Decoder;
    let literal_bits = setup.literal_bits;
    let mut random = fastrand::Rng::with_seed(1984);
    let input = |_| {
        // Noise keeps an engine busy for long, and a small alphabet makes it use its entries.
        let alphabet = |index| if index < size / 2 { literal_bits } else { 2 };
        let mut bytes: Vec<u8> = (0..size).map(|at| random.u8(..) >> (8 - alphabet(at))).collect();
        if decodes {
            bytes = software_stream(&setup.software, literal_bits, &bytes);
        }
        bytes
    };
    (0..2 * engines * setup.config.lanes).map(input).collect()
}

fn check(harness: &Harness, setup: &Setup, inputs: &[Vec<u8>]) -> Result<Report, Verdict> {
    let rgb = Geometry { row_bytes: 96, pixel_bytes: 3, sample_bytes: 1, big_endian: false };
    let geometry = Some(rgb).filter(|_| setup.config.has_predictor()).unwrap_or_default();
    let job = Job::from(setup.literal_bits).with_geometry(geometry);
    let mut packets = inputs.iter().map(|bytes| (Box::new(&bytes[..]) as Box<dyn BufRead>, job));
    let report =
        harness.run(&setup.design(), &setup.config, &mut packets, &mut Vec::<Packet>::new())?;
    let Some([engine, lane]) = report.first_idle else { return Ok(report) };
    let lane = if setup.config.lanes > 1 { format!("lane {lane} of ") } else { String::new() };
    Err(Verdict::Refused(format!("no work reached {lane}engine {engine}, so it is not checked")))
}

pub fn verify(harness: &Harness, setup: &Setup) -> Result<Report, Verdict> {
    check(&harness.with_prompt_memory()?, setup, &inputs(setup))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn refusal(options: &str, most_packets: usize) -> Option<String> {
        let setup = *Setup::parse(options).unwrap().directions().last().unwrap();
        let mut inputs = inputs(&setup);
        inputs.truncate(most_packets);
        check(&Harness::default(), &setup, &inputs).err().map(|verdict| format!("{verdict:?}"))
    }

    #[test]
    fn the_load_reaches_every_engine_and_lane_and_a_smaller_one_says_which_it_missed() {
        for (options, packets, missed) in [
            (
                "--lanes 16 --bytes-per-cycle 4 --format gif --literal-bits 3",
                15,
                "lane 15 of engine 0",
            ),
            (
                "--bus axi --core both --engines 16 --decoder-bytes-per-cycle 8 --image",
                3,
                "engine 3",
            ),
            (
                "--bus axi --core decoder --engines 16 --address-bits 16 --format rrlzw",
                1,
                "engine 1",
            ),
            ("--bus axi --engines 5 --lanes 3 --address-bits 16", 5, "lane 1 of engine 0"),
        ] {
            assert_eq!(refusal(options, usize::MAX), None, "{options}");
            assert!(refusal(options, packets).unwrap().contains(missed), "{options}");
        }
    }
}
