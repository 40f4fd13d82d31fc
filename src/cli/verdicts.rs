//! The reports of `verify`: a table, JSON and JUnit.

use super::output::table;
use crate::check::{Input, Outcome, Setup, Verdict};
use crate::model::figures::Figures;
use anyhow::Result;
use lzwcore_sim::Report;
use quick_junit::{NonSuccessKind, TestCase, TestCaseStatus, TestSuite};
use serde_json::json;

pub struct Row<'a> {
    pub input: &'a Input,
    /// With `--core both`, that of one direction.
    pub setup: Setup,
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

    pub fn has_passed(&self) -> bool {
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

pub fn summary(setup: &Setup, rows: &[Row]) -> String {
    let line = |name: String, figures: Option<Figures>, verdict: String| {
        let numbers = figures.map_or([const { String::new() }; 5], |figures| {
            let Figures { input_bytes, output_bytes, ratio, cycles, bytes_per_cycle, .. } = figures;
            [
                input_bytes.to_string(),
                output_bytes.to_string(),
                format!("{ratio:.2}"),
                cycles.to_string(),
                format!("{bytes_per_cycle:.3}"),
            ]
        });
        [vec![name], numbers.to_vec(), vec![verdict]].concat()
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
        lines.push(line(row.name(), row.figures(), format!("{}{remark}", row.verdict())));
        // The total of both directions is in the encoder's terms.
        if row.setup.config.core != setup.config.core {
            std::mem::swap(&mut report.input_bytes, &mut report.output_bytes);
        }
        total += report;
    }
    let passed = rows.iter().filter(|row| row.has_passed()).count();
    lines.push(line(
        "total".into(),
        Some(Figures::new(setup.config.core, &total)),
        format!("{passed} of {} ok", rows.len()),
    ));
    let mut text = table(
        &["file", "bytes in", "bytes out", "ratio", "cycles", "bytes/cycle", "verdict"],
        1..6,
        lines,
    );
    if rows.iter().any(|row| row.outcome.was_compressed_first) {
        text += &format!(
            "\n* plain data, compressed in software first as {}",
            setup.config.format.name()
        );
    }
    text
}

pub fn json(setup: &Setup, rows: &[Row]) -> serde_json::Value {
    let describe = |row: &Row| {
        let mut object = json!({
            "file": row.input.name,
            "core": row.setup.config.core.name(),
            "verdict": row.verdict().to_lowercase(),
            "message": row.message,
            "compressed_first": row.outcome.was_compressed_first,
        });
        let figures = json!(row.figures());
        for (name, value) in figures.as_object().into_iter().flatten() {
            object[name] = value.clone();
        }
        object
    };
    let passed = rows.iter().all(|row| row.has_passed());
    json!({"passed": passed, "options": setup.options(), "files": rows.iter().map(describe).collect::<Vec<_>>()})
}

pub fn junit(setup: &Setup, rows: &[Row]) -> Result<String> {
    let mut suite = TestSuite::new(setup.options());
    for row in rows {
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
        suite.add_test_case(case);
    }
    let mut report = quick_junit::Report::new("lzwcore verify");
    Ok(report.add_test_suite(suite).to_string()?)
}
