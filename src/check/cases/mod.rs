//! The built-in checks. Each goes after one kind of fault that a user's own inputs would miss.

pub mod data;
mod ports;
mod stimulus;
mod tables;

pub use super::codes::Habits;
pub use stimulus::{Maker, Stimulus};

use super::circuits::{Circuits, locked};
use super::conditions::Conditions;
use super::harness::{Harness, Simulator};
use super::setup::Setup;
use super::vectors::Vectors;
use super::verdict::{RunError, Verdict};
use lzwcore_hw::Design;
use lzwcore_sim::{Packet, Report, Shape, Traffic};

pub struct Case {
    pub traffic: Traffic,
    pub packets: Vec<Stimulus>,
}

impl Case {
    fn steady(packets: Vec<Stimulus>) -> Case {
        Case { traffic: Traffic::default(), packets }
    }

    fn stalled(self) -> Case {
        Case { traffic: Traffic { idle: 0.5, blocked: 0.5, ..self.traffic }, ..self }
    }
}

pub struct Check {
    pub name: &'static str,
    /// What the check does, to follow the words "This check".
    pub purpose: &'static str,
    /// `None` if the check does not apply to the design.
    make: fn(&mut Maker) -> Option<Case>,
}

const fn check(
    name: &'static str,
    make: fn(&mut Maker) -> Option<Case>,
    purpose: &'static str,
) -> Check {
    Check { name, purpose, make }
}

/// The one check that runs beside a user's files even when the Verilog is freshly generated.
pub const EVERY_UNIT: &str = "every engine and lane";

/// Only the first that fails is reported, so the plainer ones lead.
#[rustfmt::skip]
pub static CHECKS: [Check; 22] = [
    check(EVERY_UNIT, ports::every_unit, "gives work to every engine and lane"),
    check("packets in a row", ports::in_a_row, "sends packets of many lengths with no reset between them"),
    check("late ends", ports::late_ends, "stalls both sides, and ends some packets with an empty beat if there is tkeep"),
    check("null bytes", ports::null_bytes, "puts null bytes into any beat, which --keep last would leave out"),
    check("back-pressure", ports::back_pressure, "stops the sink until the design stops its source, again and again"),
    check("long pauses", ports::long_pauses, "stops the source for thousands of cycles, within packets and between them"),
    check("resets", ports::resets, "resets the design in mid-packet, with output waiting, and sends that packet again"),
    check("from zeros", ports::power_on::<false>, "starts with every register and RAM cell at 0"),
    check("from ones", ports::power_on::<true>, "starts with every bit of every register and RAM cell at 1"),
    check("idle from zeros", ports::idle_power_on::<false>, "starts with every register and RAM cell at 0, and lets the design wait"),
    check("idle from ones", ports::idle_power_on::<true>, "starts with every bit of every register and RAM cell at 1, and lets the design wait"),
    check("many short packets", tables::epochs, "asks for a long packet's strings in thousands of short ones, so that a count of packets wraps"),
    check("a full table", tables::full_table, "fills the table twice, and sends its strings again"),
    check("ends at each width", tables::edges, "ends packets just where the codes get wider, and where the table fills"),
    check("stalled ends at each width", |it| tables::edges(it).map(Case::stalled), "stalls both sides while packets end just where the codes get wider, and where the table fills"),
    check("colliding strings", tables::collisions, "sends strings that want the same slots of the dictionary"),
    check("literal widths", tables::literal_widths, "sets literal_bits to each of 2 to 8, which --literal-bits would leave out"),
    check("early CLEARs", tables::early_clears, "sends a CLEAR at any place, some twice, and phrases that are not the longest"),
    check("stalled early CLEARs", |it| tables::early_clears(it).map(Case::stalled), "stalls both sides while a CLEAR comes at any place"),
    check("late CLEARs", tables::late_clears, "clears a full table as late as the format allows, or never"),
    check("header widths", tables::header_widths, "sends .Z headers of each narrower width, and fills their tables"),
    check("the longest string", tables::longest_string, "sends a string that grows to thousands of bytes, if the table allows"),
];

fn engines(design: &Design) -> usize {
    if let Design::Memory(accelerator) = design { accelerator.pool_size } else { 1 }
}

impl Check {
    pub fn case(&self, setup: &Setup, shape: Option<Shape>, seed: u64) -> Option<Case> {
        // A design whose geometry is built in takes only pictures of that geometry.
        if setup.config.has_predictor() && shape.is_some_and(|shape| !shape.has_geometry) {
            return None;
        }
        let Case { traffic, packets } = (self.make)(&mut Maker::new(setup, shape, seed))?;
        Some(Case { traffic: Traffic { seed, ..traffic }, packets })
    }

    pub(super) fn verify(&self, harness: &Harness, setup: &Setup) -> Result<Report, Verdict> {
        let (shape, seed) = (harness.shape(&setup.design()), harness.conditions.traffic.seed);
        let Some(Case { traffic, packets }) = self.case(setup, shape, seed) else {
            return Ok(Report::default());
        };
        let Traffic { gaps, power_on_level, .. } = traffic;
        let steady = Traffic { gaps, power_on_level, seed, ..Traffic::default() };
        let traffic = if harness.conditions.forbids_stalls { steady } else { traffic };
        // A memory that answers at once hands out jobs faster than the engines finish them.
        let conditions = Conditions { traffic, latency: 0, one_burst: false, ..harness.conditions };
        let (harness, mut outputs) = (harness.under(conditions), Vec::new());
        let (cause, cycle) = match send(&harness, setup, &packets, &mut outputs) {
            Ok(report) if self.name == EVERY_UNIT => return unless_idle(setup, report),
            Ok(report) => return Ok(report),
            Err(error) => match error.into() {
                Verdict::Failed { cause, cycle } => (cause, cycle),
                other => return Err(other),
            },
        };
        // A second try proves nothing under stalls, and would take the first one's place in a waveform.
        let is_steady = traffic.idle == 0.0 && traffic.pause_cycles == 0 && !traffic.stops_sink();
        let may_retry = is_steady && harness.circuits.recording.is_none();
        let index = outputs.iter().filter(|packet| packet.is_complete).count();
        let alone = packets.get(index..=index).filter(|_| may_retry && index > 0);
        let leaks = packets.iter().all(|packet| !packet.is_abandoned)
            && alone.is_some_and(|alone| send(&harness, setup, alone, &mut Vec::new()).is_ok());
        let leak =
            ". That packet passes just after a reset, so state leaks from the packet before it";
        let cause =
            format!("{cause}{}. This check {}", if leaks { leak } else { "" }, self.purpose);
        Err(Verdict::Failed { cause, cycle })
    }
}

pub fn send(
    harness: &Harness,
    setup: &Setup,
    packets: &[Stimulus],
    outputs: &mut Vec<Packet>,
) -> Result<Report, RunError> {
    let mut offers = packets.iter().map(|packet| packet.offer(setup));
    harness.run(&setup.design(), &setup.config, &mut offers, outputs)
}

fn unless_idle(setup: &Setup, report: Report) -> Result<Report, Verdict> {
    let Some([engine, lane]) = report.first_idle else { return Ok(report) };
    let lane = if setup.config.lanes > 1 { format!("lane {lane} of ") } else { String::new() };
    Err(Verdict::Refused(format!("no work reached {lane}engine {engine}, so it is not checked")))
}

/// What the model's ports do under stalls, on packets of which one fills a table of up to 12 bits.
pub fn vectors(setup: &Setup) -> Result<String, RunError> {
    let vectors = Vectors::default();
    let harness = Harness {
        simulator: Simulator::Lockstep,
        conditions: Conditions {
            traffic: Traffic::stalling(0.1, 1),
            latency: 3,
            ..Conditions::default()
        },
        circuits: Circuits { vectors: Some(vectors.clone()), ..Circuits::default() }.into(),
        ..Harness::default()
    };
    let mut sizes = vec![2 << setup.config.max_bits.min(12), 1, 0];
    sizes.resize(3 + engines(&setup.design()) * setup.config.lanes, 200);
    for own in setup.directions() {
        let packets = Maker::new(&own, None, 1).predicted_packets(sizes.clone());
        send(&harness, &own, &packets, &mut Vec::new())?;
    }
    Ok(std::mem::take(&mut locked(&vectors)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn refusal(options: &str, most_packets: usize) -> Option<String> {
        let setup = *Setup::parse(options).unwrap().directions().last().unwrap();
        let mut packets = ports::every_unit(&mut Maker::new(&setup, None, 1)).unwrap().packets;
        packets.truncate(most_packets);
        let report = send(&Harness::default(), &setup, &packets, &mut Vec::new()).unwrap();
        unless_idle(&setup, report).err().map(|verdict| format!("{verdict:?}"))
    }

    /// The model and the judge agree on every check, with dictionaries so small that they lose many entries.
    #[test]
    fn the_models_pass_every_check() {
        for options in [
            "--ways 1 -b 10 --bytes-per-cycle 2",
            "--ways 1 -b 9 --format gif --literal-bits 5",
            "--ways 2 -b 10 --format rrlzw",
            "--bytes-per-cycle 4 --ways 1 -b 9 --lanes 2 --segment 304 --format pdf --image",
            "--bytes-per-cycle 2 --ways 1 -b 9 --format recycle",
            "--ways 1 -b 9 --format recycle",
            "--link --ways 1 -b 9",
            "--core decoder -b 11",
            "--core decoder -b 9 --format multilevel",
        ] {
            let setup = Setup::parse(options).unwrap();
            let harness =
                Harness::default().under(Conditions { is_judged: true, ..Conditions::default() });
            for check in &CHECKS {
                let result = check.verify(&harness, &setup);
                assert!(result.is_ok(), "{options}: {}: {result:?}", check.name);
            }
        }
    }

    #[test]
    fn colliding_strings_cost_each_matcher_more_entries_than_noise_does() {
        for options in ["--ways 1", "--ways 1 --bytes-per-cycle 2"] {
            let setup = Setup::parse(options).unwrap();
            let mut maker = Maker::new(&setup, None, 1);
            let mut lost = |data: fn(&mut Maker) -> Vec<u8>| {
                let packets: Vec<_> = (0..20).map(|_| data(&mut maker)).collect();
                let packets: Vec<_> = packets.iter().map(|plain| maker.packet(plain)).collect();
                send(&Harness::default(), &setup, &packets, &mut Vec::new())
                    .unwrap()
                    .dropped_entries
            };
            let crafted =
                lost(|it| data::against_the_hashes(&mut it.random, &it.setup.config, 100));
            assert!(crafted > 2 * lost(|maker| maker.noise(100)), "{options}");
        }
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
