//! The corner cases that a soak has reached.

use crate::check::Setup;
use lzwcore_hw::memory::map::Status;
use lzwcore_hw::{Config, Core, Fault, Format, Keep, WhenFull};
use lzwcore_sim::bus::Upset;
use lzwcore_sim::{Packet, Report, Traffic};

const UPSETS: [(Upset, &str); 4] = [
    (Upset::Abort, "abort with jobs under way"),
    (Upset::Nonsense, "register accesses that make no sense"),
    (Upset::Halt, "halt and recovery"),
    (Upset::Reset, "reset with jobs under way"),
];

/// Every case has a row from the start, so one that is never reached shows as 0.
pub struct Tally {
    pub cycles: u64,
    pub trials: u64,
    pub configurations: u64,
    pub rows: Vec<(String, u64)>,
}

fn fault_row(fault: Fault) -> String {
    format!("error_code {}: {}", fault as u8, fault.meaning())
}

fn status_row(status: Status, name: &str) -> String {
    format!("job status {}: {}", status as u8, name.to_lowercase().replace('_', " "))
}

fn setup_rows(engines: &[Config], is_axi: bool) -> Vec<(String, u64)> {
    let has = |holds: &dyn Fn(&Config) -> bool| engines.iter().any(holds).into();
    let mut rows = Vec::new();
    for core in [Core::Encoder, Core::Decoder] {
        rows.extend(Format::ALL.map(|format| {
            (
                format!("{} {}", format.name(), core.name()),
                has(&|it| (it.format, it.core) == (format, core)),
            )
        }));
    }
    rows.extend([1, 2, 4, 8].map(|width| {
        (format!("--bytes-per-cycle {width}"), has(&|it| it.bytes_per_cycle == width))
    }));
    rows.extend([
        ("several lanes".into(), has(&|it| it.lanes > 1)),
        ("--bus axi".into(), is_axi.into()),
    ]);
    rows
}

fn report_rows(
    config: Option<&Config>,
    report: &Report,
    traffic: Traffic,
) -> [(&'static str, u64); 12] {
    let only =
        |holds: fn(&Config) -> bool, count: u64| if config.is_some_and(holds) { count } else { 0 };
    let is_full = config.is_some_and(|config| report.codes >> config.max_bits > 1);
    [
        ("stall: no input", report.input_stalls),
        ("stall: output full", report.output_stalls),
        (
            "stall: a decoder's entry is not ready",
            only(|it| it.core == Core::Decoder, report.dictionary_stalls),
        ),
        (
            "stall: an encoder's epoch wraps",
            only(
                |it| it.core == Core::Encoder && it.format != Format::Recycle,
                report.dictionary_stalls,
            ),
        ),
        ("stall: a lane's buffer is full", report.lane_cycles[2]),
        ("dropped entries", report.dropped_entries),
        (
            "an encoder's CLEAR",
            only(|it| it.core == Core::Encoder && !it.is_array(), report.clears),
        ),
        ("a decoder's CLEAR", only(|it| it.core == Core::Decoder, report.clears)),
        ("a CLEAR in an array", only(Config::is_array, report.clears)),
        (
            "a frozen table",
            only(
                |it| it.when_full == WhenFull::Freeze && it.format != Format::Recycle,
                is_full.into(),
            ),
        ),
        ("a table that is recycled", only(|it| it.format == Format::Recycle, is_full.into())),
        ("null bytes", only(|it| it.keep == Keep::Any, (traffic.gaps > 0.0).into())),
    ]
}

const EMPTY: &str = "an empty packet";
const RESET: &str = "reset in mid-packet";

impl Default for Tally {
    fn default() -> Tally {
        let mut names: Vec<String> =
            setup_rows(&[], false).into_iter().map(|(name, _)| name).collect();
        names.extend(
            report_rows(None, &Report::default(), Traffic::default()).map(|(name, _)| name.into()),
        );
        names.extend([EMPTY, RESET].map(String::from));
        names.extend(Fault::ALL.map(fault_row));
        names.extend(Status::ALL.map(|(status, name, _)| status_row(status, name)));
        names.extend(UPSETS.map(|(_, name)| name.into()));
        Tally {
            cycles: 0,
            trials: 0,
            configurations: 0,
            rows: names.into_iter().map(|name| (name, 0)).collect(),
        }
    }
}

impl Tally {
    fn note(&mut self, name: &str, count: u64) {
        self.rows.iter_mut().filter(|(own, _)| own == name).for_each(|(_, total)| *total += count);
    }

    pub fn add(&mut self, other: &Tally) {
        (self.cycles, self.trials) = (self.cycles + other.cycles, self.trials + other.trials);
        self.configurations += other.configurations;
        other.rows.iter().for_each(|(name, count)| self.note(name, *count));
    }

    pub fn note_setup(&mut self, setup: &Setup) {
        let engines: Vec<Config> = setup.directions().iter().map(|own| own.config).collect();
        setup_rows(&engines, setup.accelerator.is_some())
            .iter()
            .for_each(|(name, count)| self.note(name, *count));
        self.configurations += 1;
    }

    pub fn note_trial(&mut self, cycles: u64) {
        (self.cycles, self.trials) = (self.cycles + cycles, self.trials + 1);
    }

    pub fn note_report(&mut self, config: &Config, report: &Report, traffic: Traffic) {
        report_rows(Some(config), report, traffic)
            .into_iter()
            .for_each(|(name, count)| self.note(name, count));
    }

    pub fn note_packet(&mut self, config: &Config, input_bytes: usize, packet: &Packet) {
        if let Some(fault) = packet.fault {
            self.note(&fault_row(fault), 1);
        } else if 0 == if config.core == Core::Encoder { input_bytes } else { packet.bytes.len() } {
            self.note(EMPTY, 1);
        }
    }

    pub fn note_reset(&mut self) {
        self.note(RESET, 1);
    }

    pub fn note_round(&mut self, upset: Upset, statuses: &[u32]) {
        UPSETS.iter().filter(|(own, _)| *own == upset).for_each(|(_, name)| self.note(name, 1));
        for (status, name, _) in Status::ALL {
            let count = statuses
                .iter()
                .filter(|own| (**own).min(Status::Stream as u32) == status as u32)
                .count();
            self.note(&status_row(status, name), count as u64);
        }
    }
}
