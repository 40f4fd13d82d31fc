//! Packets in a row, which do what a user's inputs may not: reach every engine and lane, and follow each other.

use super::harness::{Conditions, Harness, RunError};
use super::setup::Setup;
use super::software::software_stream;
use super::vectors::Vectors;
use super::verdict::Verdict;
use lzwcore_hw::{Core, Design};
use lzwcore_sim::{Geometry, Job, Packet, Report, Traffic};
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
    packets(setup, vec![PACKET_BYTES.min(memory / (4 * engines)); 2 * engines * setup.config.lanes])
}

/// The engine's input for data of each size.
fn packets(setup: &Setup, sizes: Vec<usize>) -> Vec<Vec<u8>> {
    let decodes = setup.config.core == Core::Decoder;
    let literal_bits = setup.literal_bits;
    let mut random = fastrand::Rng::with_seed(1984);
    let input = |size: usize| {
        // Noise keeps an engine busy for long, and a small alphabet makes it use its entries.
        let alphabet = |index| if index < size / 2 { literal_bits } else { 2 };
        let mut bytes: Vec<u8> = (0..size).map(|at| random.u8(..) >> (8 - alphabet(at))).collect();
        if decodes {
            bytes = software_stream(&setup.software, literal_bits, &bytes);
        }
        bytes
    };
    sizes.into_iter().map(input).collect()
}

fn send(
    harness: &Harness,
    setup: &Setup,
    inputs: &[Vec<u8>],
    outputs: &mut Vec<Packet>,
) -> Result<Report, RunError> {
    let rgb = Geometry { row_bytes: 96, pixel_bytes: 3, sample_bytes: 1, big_endian: false };
    let geometry = Some(rgb).filter(|_| setup.config.has_predictor()).unwrap_or_default();
    let job = Job {
        resumes: setup.config.is_link,
        ..Job::from(setup.literal_bits).with_geometry(geometry)
    };
    let mut packets = inputs.iter().map(|bytes| (Box::new(&bytes[..]) as Box<dyn BufRead>, job));
    harness.run(&setup.design(), &setup.config, &mut packets, outputs)
}

fn check(harness: &Harness, setup: &Setup, inputs: &[Vec<u8>]) -> Result<Report, Verdict> {
    let report = send(harness, setup, inputs, &mut Vec::new())?;
    let Some([engine, lane]) = report.first_idle else { return Ok(report) };
    let lane = if setup.config.lanes > 1 { format!("lane {lane} of ") } else { String::new() };
    Err(Verdict::Refused(format!("no work reached {lane}engine {engine}, so it is not checked")))
}

pub fn verify(harness: &Harness, setup: &Setup) -> Result<Report, Verdict> {
    let Some(shape) = harness.shape(&setup.design()) else {
        return check(&harness.with_prompt_memory()?, setup, &inputs(setup));
    };
    if setup.config.has_predictor() && !shape.has_geometry {
        return Ok(Report::default());
    }
    // These packets end in every byte lane, and follow packets that have widened the codes or filled the table.
    let shortest = usize::from(!shape.carries_no_data(&setup.config));
    let sizes = [600, 600, 12_000, 3].into_iter().chain(shortest..=34).chain([2000, 1]);
    let harness = &harness.with_gaps()?;
    let (inputs, mut outputs) = (packets(setup, sizes.collect()), Vec::new());
    send(harness, setup, &inputs, &mut outputs).map_err(|error| {
        let index = outputs.iter().filter(|packet| packet.is_complete).count();
        let passes_alone = |input| send(harness, setup, std::slice::from_ref(input), &mut Vec::new()).is_ok();
        // Under stalls, a second try proves nothing.
        let leaks = harness.conditions.traffic.idle == 0.0 && index > 0 && inputs.get(index).is_some_and(passes_alone);
        match error.into() {
            Verdict::Failed { cause, cycle } if leaks => Verdict::Failed {
                cause: format!("{cause}. That packet passes just after a reset, so state leaks from the packet before it"),
                cycle,
            },
            other => other,
        }
    })
}

/// What the model's ports do under stalls, on packets of which one fills a table of up to 12 bits.
pub fn vectors(setup: &Setup) -> Result<String, RunError> {
    let vectors = Vectors::default();
    let conditions =
        Conditions { traffic: Traffic::stalling(0.1, 1), latency: 3, ..Conditions::default() };
    let harness = Harness::recording_to(vectors.clone(), conditions);
    let memory = setup.accelerator.map_or(usize::MAX, |own| 1 << own.address_bits.min(30));
    let mut sizes =
        vec![(2 << setup.config.max_bits.min(12)).min(memory / 16), 1, setup.config.is_link.into()];
    sizes.resize(3 + engines(&setup.design()) * setup.config.lanes, 200);
    for own in setup.directions() {
        send(&harness, &own, &packets(&own, sizes.clone()), &mut Vec::new())?;
    }
    Ok(std::mem::take(&mut vectors.lock().unwrap_or_else(std::sync::PoisonError::into_inner)))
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
