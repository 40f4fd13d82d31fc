//! The corner cases that a soak has reached. A case counts when it has happened, not when the
//! options would have allowed it.

use lzwcore_hw::memory::map::Status;
use lzwcore_hw::{Config, Core, Fault, Format, Stall};
use lzwcore_sim::bus::{Disturbance, Round};
use lzwcore_sim::{Coverage, Packet, Report};
use std::collections::BTreeSet;

const DISTURBANCES: [(Disturbance, &str); 4] = [
    (Disturbance::Abort, "abort with jobs under way"),
    (Disturbance::VoidAccesses, "register accesses that make no sense"),
    (Disturbance::Halt, "halt and recovery"),
    (Disturbance::Reset, "reset with jobs under way"),
];
const SEVERAL_LANES: &str = "several lanes";
const PIPELINED: &str = "the pipelined matcher";
const LINK: &str = "--link";
const ON_BUS: &str = "--bus axi";
const OVERTAKING: &str = "a job is over before an earlier one";
const EMPTY: &str = "an empty packet";
const RESET: &str = "reset in mid-packet";

/// Every case has a row from the start, so one that is never reached shows as 0.
pub struct Tally {
    pub cycles: u64,
    pub trials: u64,
    /// Each configuration, by its options.
    pub configurations: BTreeSet<String>,
    pub rows: Vec<(String, u64)>,
}

fn engine_row(format: Format, core: Core) -> String {
    format!("{} {}", format.name(), core.name())
}

fn width_row(bytes_per_cycle: usize) -> String {
    format!("--bytes-per-cycle {bytes_per_cycle}")
}

fn fault_row(fault: Fault) -> String {
    format!("error_code {}: {}", fault as u8, fault.meaning())
}

fn status_row(status: Status, name: &str) -> String {
    format!("job status {}: {}", status as u8, name.to_lowercase().replace('_', " "))
}

fn stream_rows(
    config: Option<&Config>,
    report: &Report,
    coverage: &Coverage,
) -> [(&'static str, u64); 11] {
    let only =
        |holds: fn(&Config) -> bool, count: u64| if config.is_some_and(holds) { count } else { 0 };
    // RRLZW restarts its dictionary without a CLEAR.
    let clears = only(|it| it.format.control_codes() > 0, report.clears);
    // An array's `stall` shows a sweep only if no other lane works, so the lanes' counts are used.
    // An array counts late, so its counts may begin with the last cycle of the sweep after reset.
    let late = config.filter(|it| it.is_array()).map_or(0, |it| it.lanes as u64);
    let lane_waits = report.lane_cycles[Stall::Dictionary as usize];
    let waits = report.dictionary_stalls.max(lane_waits).saturating_sub(late);
    [
        ("stall: no input", coverage.source_stalls),
        ("stall: output full", coverage.sink_stalls),
        // A `recycle` encoder also waits for its hand, and the port does not tell the two apart.
        (
            "stall: an encoder's epoch wraps",
            only(|it| it.core == Core::Encoder && !it.recycles(), waits),
        ),
        ("stall: a lane's buffer is full", coverage.full_lane_cycles),
        ("dropped entries", report.dropped_entries),
        ("an encoder's CLEAR", only(|it| it.core == Core::Encoder && !it.is_array(), clears)),
        ("a decoder's CLEAR", only(|it| it.core == Core::Decoder, clears)),
        ("a CLEAR in an array", only(Config::is_array, clears)),
        ("a frozen table", coverage.frozen_codes),
        ("a table that is recycled", coverage.replaced_entries),
        ("null bytes", coverage.sparse_beats),
    ]
}

impl Default for Tally {
    fn default() -> Tally {
        let mut names = Vec::new();
        for core in [Core::Encoder, Core::Decoder] {
            names.extend(Format::ALL.map(|format| engine_row(format, core)));
        }
        names.extend([1, 2, 4, 8].map(width_row));
        names.extend([PIPELINED, LINK, SEVERAL_LANES, ON_BUS].map(String::from));
        names.extend(
            stream_rows(None, &Report::default(), &Coverage::default())
                .map(|(name, _)| name.into()),
        );
        names.extend([EMPTY, RESET, OVERTAKING].map(String::from));
        names.extend(Fault::ALL.map(fault_row));
        names.extend(Status::ALL.map(|(status, name, _)| status_row(status, name)));
        names.extend(DISTURBANCES.map(|(_, name)| name.into()));
        let rows = names.into_iter().map(|name| (name, 0)).collect();
        Tally { cycles: 0, trials: 0, configurations: BTreeSet::new(), rows }
    }
}

impl Tally {
    pub fn of_configuration(options: String) -> Tally {
        Tally { configurations: [options].into(), ..Tally::default() }
    }

    fn note(&mut self, name: &str, count: u64) {
        self.rows.iter_mut().filter(|(own, _)| own == name).for_each(|(_, total)| *total += count);
    }

    pub fn add(&mut self, other: &Tally) {
        self.cycles += other.cycles;
        self.trials += other.trials;
        self.configurations.extend(other.configurations.iter().cloned());
        other.rows.iter().for_each(|(name, count)| self.note(name, *count));
    }

    pub fn note_trial(&mut self, cycles: u64) {
        self.cycles += cycles;
        self.trials += 1;
    }

    /// `packets` have passed through `engine`, with no reset among them, as at least `segments`.
    fn note_engine(&mut self, engine: &Config, packets: u64, segments: u64) {
        self.note(&engine_row(engine.format, engine.core), packets);
        self.note(&width_row(engine.bytes_per_cycle), packets);
        self.note(PIPELINED, if engine.is_pipelined() { packets } else { 0 });
        self.note(LINK, if engine.is_link { packets } else { 0 });
        self.note(SEVERAL_LANES, if engine.lanes > 1 && segments > 1 { segments } else { 0 });
    }

    /// All that a stream top has done since its reset: each input's length, and its output.
    pub fn note_packets(
        &mut self,
        config: &Config,
        packets: &[(usize, &Packet)],
        report: &Report,
        coverage: &Coverage,
    ) {
        let mut segments = 0;
        for &(input_bytes, packet) in packets {
            let plain_bytes =
                if config.core == Core::Encoder { input_bytes } else { packet.bytes.len() };
            match packet.fault {
                Some(fault) => self.note(&fault_row(fault), 1),
                None => self.note(EMPTY, (plain_bytes == 0).into()),
            }
            let segment = config.segment().filter(|_| packet.fault.is_none());
            segments += segment.map_or(1, |bytes| input_bytes.div_ceil(bytes).max(1)) as u64;
        }
        self.note_engine(config, packets.len() as u64, segments);
        for (name, count) in stream_rows(Some(config), report, coverage) {
            self.note(name, count);
        }
    }

    pub fn note_reset_in_packet(&mut self) {
        self.note(RESET, 1);
    }

    pub fn note_overtaking(&mut self, jobs: u64) {
        self.note(OVERTAKING, jobs);
    }

    pub fn note_round(&mut self, engines: &[Config], round: &Round) {
        DISTURBANCES
            .iter()
            .filter(|(own, _)| *own == round.disturbance)
            .for_each(|(_, name)| self.note(name, 1));
        let count = |holds: &dyn Fn(Core, u32) -> bool| {
            round.results.iter().filter(|(core, status)| holds(*core, *status)).count() as u64
        };
        self.note(ON_BUS, round.results.len() as u64);
        for (status, name, _) in Status::ALL {
            let jobs = count(&|_, own| own.min(Status::Stream as u32) == status as u32);
            self.note(&status_row(status, name), jobs);
        }
        for engine in engines {
            let jobs = count(&|core, status| core == engine.core && status == Status::Done as u32);
            self.note_engine(engine, jobs, jobs);
        }
    }
}
