//! The reports of `verify`: a table, JSON and JUnit. Each names the cores that really ran.

use super::output::table;
use crate::check::{Input, Outcome, Setup, Verdict};
use crate::model::figures::Figures;
use anyhow::Result;
use lzwcore_hw::{Core, Design};
use lzwcore_sim::{Report, Wiring};
use quick_junit::{NonSuccessKind, TestCase, TestCaseStatus, TestSuite};
use serde_json::json;

pub struct Row<'a> {
    pub input: &'a Input,
    /// The setup, which with `--core both` is that of one direction.
    pub setup: Setup,
    /// The chance of a stall in the run that `outcome` is of.
    pub stall: f64,
    pub outcome: Outcome,
    /// What went wrong, and for a fault of the core, how to see it again.
    pub message: Option<String>,
}

impl Row<'_> {
    pub fn name(&self) -> String {
        match self.setup.accelerator.filter(|accelerator| accelerator.is_both()) {
            Some(_) => format!("{} ({})", self.input.name, self.setup.config.core.name()),
            None => self.input.name.clone(),
        }
    }

    fn verdict(&self) -> &'static str {
        match self.outcome.result {
            Ok(_) => "ok",
            Err(Verdict::Refused(_) | Verdict::Unchecked(_)) => "refused",
            Err(Verdict::Failed { .. }) => "MISMATCH",
        }
    }

    fn report(&self) -> Option<Report> {
        self.outcome.result.as_ref().ok().copied()
    }

    fn figures(&self) -> Option<Figures> {
        self.report().map(|report| Figures::new(self.setup.config.core, &report))
    }

    fn ran_on(&self) -> Vec<String> {
        let options = |design: &Design| match self.setup.claims.fixed {
            Some(_) => self.setup.options(),
            None => design.options(),
        };
        self.outcome.ran_on.iter().map(options).collect()
    }

    fn has_passed(&self) -> bool {
        self.outcome.result.is_ok()
    }

    pub fn is_unchecked(&self) -> bool {
        matches!(self.outcome.result, Err(Verdict::Unchecked(_)))
    }
}

/// XML has no way to write these two characters.
fn xml_text(text: &str) -> String {
    text.replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}

/// A whole run of `verify`.
pub struct Verdicts<'a> {
    setup: Setup,
    pub rows: Vec<Row<'a>>,
    /// Why the run fails although no file may have: the core that the user named ran on none.
    pub unverified: Option<String>,
    /// A user's own design, and its ports if they were found.
    pub top: Option<(String, Wiring)>,
}

impl<'a> Verdicts<'a> {
    pub fn new(setup: Setup, rows: Vec<Row<'a>>, names_format: bool) -> Verdicts<'a> {
        let was_replaced = |direction: &Setup| {
            let own = rows.iter().filter(|row| row.setup.config.core == direction.config.core);
            let mut designs = own.flat_map(|row| &row.outcome.ran_on).peekable();
            designs.peek().is_some() && !designs.any(|design| setup.has_format_of(design))
        };
        let unverified = setup.directions().into_iter().find(|direction| names_format && was_replaced(direction)).map(|Setup { config, .. }| {
            format!(
                "the {} {} that --format names ran on no file, since each file chose a decoder of its own; add plain data or a file of that format, or leave --format out",
                config.format.name(),
                config.core.name()
            )
        });
        Verdicts { setup, rows, unverified, top: None }
    }

    pub fn have_passed(&self) -> bool {
        self.unverified.is_none() && self.rows.iter().all(Row::has_passed)
    }

    /// The options of each core that ran, in order of first use.
    fn cores(&self) -> Vec<String> {
        let mut cores = Vec::new();
        for core in self.rows.iter().flat_map(Row::ran_on) {
            if !cores.contains(&core) {
                cores.push(core);
            }
        }
        cores
    }

    /// The figures that only a user's own design has, by their JSON names.
    fn own_figures(&self, report: &Report) -> Vec<(&'static str, u64)> {
        let encodes = self.setup.config.core == Core::Encoder;
        let all = [("latency", report.latency), ("software_bytes", report.software_bytes)];
        all[..self.top.as_ref().map_or(0, |_| 1 + usize::from(encodes))].to_vec()
    }

    fn port_table(&self) -> String {
        let Some((_, Wiring { roles, ties, .. })) =
            self.top.as_ref().filter(|(_, it)| !it.roles.is_empty())
        else {
            return String::new();
        };
        let tied = ties.iter().map(|(port, level)| (format!("held at {level}"), port));
        let ports = roles.iter().map(|(role, port)| (role.clone(), port)).chain(tied);
        let rows = ports.map(|(role, port)| {
            vec![port.name.escape_debug().to_string(), port.width.to_string(), role]
        });
        table(&["port", "bits", "role"], 1..2, rows) + "\n\n"
    }

    pub fn summary(&self) -> String {
        let Verdicts { setup, rows, .. } = self;
        let cores = self.cores();
        // One core needs no mark.
        let mark = |core: &String| match cores.iter().position(|known| known == core) {
            Some(index) if cores.len() > 1 => format!(" [{}]", index + 1),
            _ => String::new(),
        };
        let own_columns =
            &["latency", "software's bytes"][..self.own_figures(&Report::default()).len()];
        let line = |name: String, core: Core, report: Option<Report>, verdict: String| {
            let own = self.own_figures(&report.unwrap_or_default());
            let own =
                own.iter().map(|(_, figure)| report.map_or(String::new(), |_| figure.to_string()));
            let numbers = report.map(|report| Figures::new(core, &report)).map_or(
                [const { String::new() }; 5],
                |figures| {
                    let Figures {
                        input_bytes, output_bytes, ratio, cycles, bytes_per_cycle, ..
                    } = figures;
                    [
                        input_bytes.to_string(),
                        output_bytes.to_string(),
                        format!("{ratio:.2}"),
                        cycles.to_string(),
                        format!("{bytes_per_cycle:.3}"),
                    ]
                },
            );
            [vec![name], numbers.to_vec(), own.collect(), vec![verdict]].concat()
        };
        let mut total = Report::default();
        let mut lines = Vec::new();
        for row in rows {
            let mut report = row.report().unwrap_or_default();
            let remark = match report.dropped_entries {
                _ if row.outcome.was_compressed_first => " *".into(),
                0 => String::new(),
                dropped => format!(" ({dropped} dropped)"),
            };
            let marks: String = row.ran_on().iter().map(mark).collect();
            lines.push(line(
                row.name(),
                row.setup.config.core,
                row.report(),
                format!("{}{remark}{marks}", row.verdict()),
            ));
            // The total of both directions is in the encoder's terms.
            if row.setup.config.core != setup.config.core {
                std::mem::swap(&mut report.input_bytes, &mut report.output_bytes);
            }
            total += report;
        }
        let passed = rows.iter().filter(|row| row.has_passed()).count();
        lines.push(line(
            "total".into(),
            setup.config.core,
            Some(total),
            format!("{passed} of {} ok", rows.len()),
        ));
        let columns = ["file", "bytes in", "bytes out", "ratio", "cycles", "bytes/cycle"];
        let columns = [&columns[..], own_columns, &["verdict"]].concat();
        let mut text = self.port_table() + &table(&columns, 1..columns.len() - 1, lines);
        if rows.iter().any(|row| row.outcome.was_compressed_first) {
            text +=
                &format!("\n* plain data, compressed in software first as {}", setup.format_name());
        }
        for core in &cores {
            text += &match &self.top {
                Some((module, _)) => format!(
                    "\nran on: {module}, as a {} {}",
                    setup.format_name(),
                    setup.config.core.name()
                ),
                None => format!("\nran on{}: {core}", mark(core)),
            };
        }
        text
    }

    pub fn json(&self) -> serde_json::Value {
        let describe = |row: &Row| {
            let mut object = json!({
                "file": row.input.name,
                "core": row.setup.config.core.name(),
                "ran_on": row.ran_on(),
                "verdict": row.verdict().to_lowercase(),
                "message": row.message,
                "compressed_first": row.outcome.was_compressed_first,
            });
            let figures = json!(row.figures());
            for (name, value) in figures.as_object().into_iter().flatten() {
                // A user's own design has no counters that are read.
                if self.top.is_none()
                    || !["codes", "clears", "dropped_entries", "stalls"].contains(&&**name)
                {
                    object[name] = value.clone();
                }
            }
            for (name, figure) in row.report().iter().flat_map(|report| self.own_figures(report)) {
                object[name] = figure.into();
            }
            object
        };
        let mut object = json!({
            "passed": self.have_passed(),
            "message": self.unverified,
            "options": self.setup.options(),
            "files": self.rows.iter().map(describe).collect::<Vec<_>>(),
        });
        if let Some((module, wiring)) = &self.top {
            let ports = wiring
                .roles
                .iter()
                .map(|(role, port)| json!({"role": role, "name": port.name, "width": port.width}));
            (object["top"], object["ports"]) = (module.as_str().into(), ports.collect());
        }
        object
    }

    /// Each core that ran is a suite. What ran on none stands under the core that was asked for.
    pub fn junit(&self) -> Result<String> {
        let mut suites: Vec<TestSuite> = Vec::new();
        let mut add = |name: String, case: TestCase| {
            let index = suites.iter().position(|suite| *suite.name == name).unwrap_or_else(|| {
                suites.push(TestSuite::new(name));
                suites.len() - 1
            });
            suites[index].add_test_case(case);
        };
        for row in &self.rows {
            let mut status = if row.has_passed() {
                TestCaseStatus::success()
            } else {
                TestCaseStatus::non_success(NonSuccessKind::Failure)
            };
            if let Some(message) = &row.message {
                status.set_type(row.verdict().to_lowercase()).set_message(xml_text(message));
            }
            let mut case = TestCase::new(xml_text(&row.input.name), status);
            case.set_classname(format!("lzwcore.{}", row.setup.config.core.name()));
            let is_asked_for =
                row.outcome.ran_on.iter().all(|design| *design == self.setup.design());
            add(if is_asked_for { self.setup.options() } else { row.ran_on().join("; ") }, case);
        }
        if let Some(message) = &self.unverified {
            let mut status = TestCaseStatus::non_success(NonSuccessKind::Failure);
            status.set_type("unverified").set_message(message);
            add(self.setup.options(), TestCase::new("the core ran on a file", status));
        }
        let mut report = quick_junit::Report::new("lzwcore verify");
        Ok(report.add_test_suites(suites).to_string()?)
    }
}
