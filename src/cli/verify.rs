//! `verify`: the three-way check over many files, and its reports.

use super::args::{CoreArgs, TrafficArgs};
use super::output::{Figures, note, print, print_json, progress, table};
use super::staged::{check_distinct, write_file};
use crate::check::{self, Engine, Input, Outcome, Rig, Setup, Verdict, printable};
use anyhow::{Context, Result};
use indicatif::ProgressBar;
use lzwcore_hw::Core;
use lzwcore_sim::Report;
use quick_junit::{NonSuccessKind, TestCase, TestCaseStatus, TestSuite};
use rayon::prelude::*;
use serde_json::json;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

#[derive(clap::Args)]
pub struct Args {
    /// Files and folders; with none, the built-in samples. A decoder gets the streams of a .Z, GIF,
    /// TIFF or PDF file, and any other file after software has compressed it
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Write a JUnit XML report to this file
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Write the waveform of the first input that does not pass, or else of the first input
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,
    /// Check this Verilog, which has the same ports, in place of freshly generated Verilog
    #[arg(long, value_name = "FILE")]
    verilog: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    core: CoreArgs,
    #[command(flatten)]
    traffic: TrafficArgs,
}

struct Row<'a> {
    input: &'a Input,
    outcome: Outcome,
    /// What went wrong, and for a fault of the core, how to see it again.
    message: Option<String>,
}

impl Row<'_> {
    fn verdict(&self) -> &'static str {
        match self.outcome.verdict {
            Verdict::Passed => "ok",
            Verdict::Refused(_) => "refused",
            Verdict::Failed(_) => "MISMATCH",
        }
    }
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let setup = args.core.setup()?;
    let inputs = if args.paths.is_empty() {
        check::samples(setup.literal_bits)
    } else {
        Input::collect(&args.paths)?
    };
    let sources = || args.paths.iter().chain(&args.verilog).map(PathBuf::as_path);
    check_distinct(args.junit.as_deref(), sources())?;
    check_distinct(args.vcd.as_deref(), sources())?;
    let read = |path: &PathBuf| std::fs::read_to_string(path).with_context(|| printable(path));
    let verilog = args.verilog.as_ref().map(read).transpose()?;
    let rig = Rig {
        engine: Engine::Lockstep,
        traffic: args.traffic.traffic(),
        verilog,
        ..Rig::default()
    };

    // A decoder's configuration comes with each file, so it is compiled when needed.
    if setup.config.core == Core::Encoder || args.paths.is_empty() {
        let _spinner = progress(0, "compiling the core with Verilator");
        rig.compile(&setup.config)?;
    }
    let bar = progress(inputs.iter().map(|input| input.size).sum(), "verifying");
    let check_one = |input| {
        let outcome =
            check::verify(&rig, &setup, input, &bar).with_context(|| input.name.clone())?;
        let message = match &outcome.verdict {
            Verdict::Passed => None,
            Verdict::Refused(cause) => Some(cause.clone()),
            Verdict::Failed(cause) => {
                Some(format!("{cause}\n  replay: {}", replay_command(args, &setup, input)))
            }
        };
        Ok(Row { input, outcome, message })
    };
    let rows = inputs.par_iter().with_max_len(1).map(check_one).collect::<Result<Vec<Row>>>()?;
    drop(bar);

    let first_bad = rows.iter().find(|row| row.message.is_some());
    if let Some(row) = first_bad.or(rows.first()).filter(|_| args.vcd.is_some()) {
        let rig = Rig { waveform: args.vcd.clone(), compiled: Default::default(), ..rig };
        check::verify(&rig, &setup, row.input, &ProgressBar::hidden())?;
    }
    if let Some(path) = &args.junit {
        write_file(path, junit(&setup, &rows)?)?;
    }
    if args.json {
        print_json(&json(&setup, &rows))?
    } else {
        print(summary(&setup, &rows))?
    }
    for row in &rows {
        row.message
            .iter()
            .for_each(|message| note(format_args!("lzwcore: {}: {message}", row.input.name)));
    }
    Ok(if first_bad.is_some() { ExitCode::FAILURE } else { ExitCode::SUCCESS })
}

/// A path as one shell word that cannot be taken for an option.
fn shell_word(path: &Path) -> String {
    let path = if path.as_os_str().as_encoded_bytes().starts_with(b"-") {
        Path::new(".").join(path)
    } else {
        path.into()
    };
    match path.to_str().and_then(|text| shlex::try_quote(text).ok()) {
        Some(word) => word.into(),
        None => {
            let octal: String = path
                .as_os_str()
                .as_encoded_bytes()
                .iter()
                .map(|byte| format!("\\{byte:03o}"))
                .collect();
            format!("\"$(printf '{octal}')\"")
        }
    }
}

fn replay_command(args: &Args, setup: &Setup, input: &Input) -> String {
    let mut words = vec!["lzwcore verify".to_string()];
    words.extend(input.path().map(shell_word).or((!args.paths.is_empty()).then(|| "-".into())));
    words.extend([setup.options(), args.traffic.options()]);
    words.extend(args.verilog.as_deref().map(|path| format!("--verilog {}", shell_word(path))));
    words.join(" ") + " --vcd mismatch.vcd"
}

fn summary(setup: &Setup, rows: &[Row]) -> String {
    let line = |name: &str, report: Option<&Report>, verdict: String| {
        let numbers = report.map_or([const { String::new() }; 5], |report| {
            let Figures { input_bytes, output_bytes, ratio, cycles, bytes_per_cycle, .. } =
                Figures::new(setup.config.core, report);
            [
                input_bytes.to_string(),
                output_bytes.to_string(),
                format!("{ratio:.2}"),
                cycles.to_string(),
                format!("{bytes_per_cycle:.3}"),
            ]
        });
        [vec![name.into()], numbers.to_vec(), vec![verdict]].concat()
    };
    let mut total = Report::default();
    let mut lines = Vec::new();
    for row in rows {
        let report = row.outcome.report.unwrap_or_default();
        let remark = match report.dropped_entries {
            _ if row.outcome.was_compressed_first => " *".into(),
            0 => String::new(),
            dropped => format!(" ({dropped} dropped)"),
        };
        lines.push(line(
            &row.input.name,
            row.outcome.report.as_ref(),
            format!("{}{remark}", row.verdict()),
        ));
        total += report;
    }
    let passed = rows.iter().filter(|row| row.message.is_none()).count();
    lines.push(line("total", Some(&total), format!("{passed} of {} ok", rows.len())));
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

fn json(setup: &Setup, rows: &[Row]) -> serde_json::Value {
    let describe = |row: &Row| {
        let mut object = json!({
            "file": row.input.name,
            "verdict": row.verdict().to_lowercase(),
            "message": row.message,
            "compressed_first": row.outcome.was_compressed_first,
        });
        let figures =
            json!(row.outcome.report.map(|report| Figures::new(setup.config.core, &report)));
        for (name, value) in figures.as_object().into_iter().flatten() {
            object[name] = value.clone();
        }
        object
    };
    let passed = rows.iter().all(|row| row.message.is_none());
    json!({"passed": passed, "options": setup.options(), "files": rows.iter().map(describe).collect::<Vec<_>>()})
}

fn junit(setup: &Setup, rows: &[Row]) -> Result<String> {
    let mut suite = TestSuite::new(setup.options());
    for row in rows {
        let mut status = match row.outcome.verdict {
            Verdict::Passed => TestCaseStatus::success(),
            Verdict::Refused(_) | Verdict::Failed(_) => {
                TestCaseStatus::non_success(NonSuccessKind::Failure)
            }
        };
        if let Some(message) = &row.message {
            status.set_type(row.verdict().to_lowercase()).set_message(message);
        }
        // XML has no way to write these two characters.
        let mut case =
            TestCase::new(row.input.name.replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}"), status);
        case.set_classname(format!("lzwcore.{}", setup.config.core.name()));
        suite.add_test_case(case);
    }
    let mut report = quick_junit::Report::new("lzwcore verify");
    Ok(report.add_test_suite(suite).to_string()?)
}
