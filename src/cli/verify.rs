//! `verify`: the three-way check over many files.

use super::args::{CoreArgs, WaveformArgs};
use super::guard::{Guard, OwnFile, inputs_beside};
use super::output::{DivertedOutput, note, print, print_json, progress, shell_word};
use super::staged::write_file;
use super::verdicts::{Row, Verdicts};
use crate::check::{self, Conditions, Harness, Input, Setup, Simulator, Verdict};
use crate::image::PictureOptions;
use crate::options::TrafficOptions;
use anyhow::Result;
use indicatif::ProgressBar;
use lzwcore_hw::Core;
use lzwcore_sim::UserVerilog;
use rayon::prelude::*;
use std::collections::HashSet;
use std::path::PathBuf;
use std::process::ExitCode;

/// What a replay's waveform shows before the fault.
const REPLAYED_CYCLES: u64 = 1000;

#[derive(clap::Args)]
pub struct Args {
    /// Files and folders; with none, the built-in samples. A decoder gets the streams of a .Z, GIF,
    /// TIFF or PDF file, and any other file after software has compressed it. With --image, they are pictures
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Write a JUnit XML report to this file
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Check this Verilog, which has the same ports, in place of freshly generated Verilog. Repeat
    /// it for several files, or name their folder
    #[arg(long, value_name = "FILE")]
    verilog: Vec<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    waveform: WaveformArgs,
    #[command(flatten)]
    core: CoreArgs,
    #[command(flatten)]
    traffic: TrafficOptions,
    #[command(flatten)]
    picture: PictureOptions,
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let setup = args.core.setup_under(args.traffic, args.picture)?;
    let conditions = Conditions { is_thorough: true, ..(&args.traffic).into() };
    let verilog =
        (!args.verilog.is_empty()).then(|| UserVerilog::read(&args.verilog)).transpose()?;
    let mut guard = Guard::default();
    verilog.iter().flat_map(UserVerilog::files).for_each(|(path, _)| guard.protect(path));
    let outputs =
        [(args.junit.as_deref(), OwnFile::JUnit), (args.waveform.path(), OwnFile::Waveform)];
    let mut inputs = inputs_beside(&args.paths, &outputs, &mut guard)?;
    if args.paths.is_empty() {
        inputs = check::samples(&setup);
    }
    let waveform = args.waveform.create()?;

    // Whatever the Verilog prints must not land in our JSON.
    let diversion = verilog.is_some().then(DivertedOutput::new).transpose()?;
    let harness =
        |recording| Harness::new(Simulator::Lockstep, conditions, verilog.as_ref(), recording);
    let (rows, included) = check_all(args, &setup, &inputs, &harness(None));
    included.iter().for_each(|path| guard.protect(path));
    outputs.iter().filter_map(|(path, _)| *path).try_for_each(|path| guard.check(path))?;
    let shown = rows.iter().find(|row| row.outcome.result.is_err()).or(rows.first());
    let mut recorded = Ok(());
    if let Some(((file, recording), row)) = waveform.zip(shown.filter(|row| !row.is_unchecked())) {
        recorded = match check::verify(
            &harness(Some(recording)),
            &row.setup,
            row.input,
            &ProgressBar::hidden(),
        )
        .result
        {
            Err(Verdict::Unchecked(error)) => Err(error.into()),
            _ => file.commit(true),
        };
    }
    drop(diversion);

    let verdicts = Verdicts::new(setup, rows, args.core.stream.format.is_some());
    if args.json {
        print_json(&verdicts.json())?
    } else {
        print(verdicts.summary())?
    }
    let mut told = HashSet::new();
    for (row, message) in verdicts.rows.iter().filter_map(|row| Some((row, row.message.as_ref()?)))
    {
        if !row.is_unchecked() {
            note(format_args!("lzwcore: {}: {message}", row.name()));
        } else if told.insert(message) {
            note(format_args!("lzwcore: {message}"));
        }
    }
    if let Some(message) = &verdicts.unverified {
        note(format_args!("lzwcore: {message}"));
    }
    if let Some(path) = &args.junit {
        write_file(path, verdicts.junit()?)?;
    }
    recorded.map(|()| if verdicts.have_passed() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// A row for each input, and the user's files that were compiled.
fn check_all<'a>(
    args: &Args,
    setup: &Setup,
    inputs: &'a [Input],
    harness: &Harness,
) -> (Vec<Row<'a>>, Vec<PathBuf>) {
    // A decoder's configuration comes with each file, so it is compiled when needed.
    if setup.config.core == Core::Encoder || args.paths.is_empty() {
        let _spinner = progress(0, "compiling the core with Verilator");
        harness.compile(&setup.design()).ok();
    }
    let directions = setup.directions();
    let checks: Vec<(&Input, Setup)> = inputs
        .iter()
        .flat_map(|input| directions.iter().map(move |setup| (input, *setup)))
        .collect();
    let bar = progress(checks.iter().map(|(input, _)| input.size).sum(), "verifying");
    let outcomes: Vec<_> = checks
        .par_iter()
        .with_max_len(1)
        .map(|(input, setup)| check::verify(harness, setup, input, &bar))
        .collect();
    // A replay of the samples records the first that fails.
    let mut first_cycle = None;
    let row = |((input, direction), outcome): ((&'a Input, Setup), check::Outcome)| {
        let message = outcome.result.as_ref().err().map(|verdict| match verdict {
            Verdict::Refused(cause) => cause.clone(),
            Verdict::Unchecked(error) => error.to_string(),
            Verdict::Failed { cause, cycle } => {
                let cycle =
                    if args.paths.is_empty() { *first_cycle.get_or_insert(*cycle) } else { *cycle };
                format!("{cause}\n  replay: {}", replay_command(args, setup, input, cycle))
            }
        });
        Row { input, setup: direction, outcome, message }
    };
    (checks.into_iter().zip(outcomes).map(row).collect(), harness.sources())
}

fn replay_command(args: &Args, setup: &Setup, input: &Input, cycle: Option<u64>) -> String {
    let mut words = vec!["lzwcore verify".to_string()];
    words.extend(input.path().map(shell_word).or((!args.paths.is_empty()).then(|| "-".into())));
    words.extend([setup.options(), args.traffic.options()]);
    words.extend(args.verilog.iter().map(|path| format!("--verilog {}", shell_word(path))));
    words.extend(
        cycle.map(|cycle| {
            format!("--vcd-cycles {}..{cycle}", cycle.saturating_sub(REPLAYED_CYCLES))
        }),
    );
    words.join(" ") + " --vcd mismatch.vcd"
}
