//! `verify`: the three-way check over many files.

use super::args::{CoreArgs, WaveformArgs};
use super::guard::{Guard, OwnFile, inputs_beside};
use super::output::{DivertedOutput, note, print, print_json, progress, shell_word};
use super::staged::write_file;
use super::verdicts::{Row, Verdicts};
use super::verilog_args::VerilogArgs;
use crate::check::{self, Conditions, Harness, Input, Setup, Verdict, WRAPPER_HINT};
use crate::image::PictureOptions;
use crate::options::TrafficOptions;
use anyhow::Result;
use indicatif::ProgressBar;
use lzwcore_hw::{Core, Design};
use lzwcore_sim::UserVerilog;
use rayon::prelude::*;
use std::collections::HashSet;
use std::path::PathBuf;
use std::process::ExitCode;

/// What a replay's waveform shows before the fault.
const REPLAYED_CYCLES: u64 = 1000;
/// The stalls of a user's Verilog's second run. Much that can be wrong with it shows only under stalls.
const SECOND_STALL: f64 = 0.5;

#[derive(clap::Args)]
pub struct Args {
    /// Files and folders; with none, the built-in samples. A decoder gets the streams of a .Z, GIF,
    /// TIFF or PDF file, and any other file after software has compressed it. With --image, they
    /// are pictures
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Write a JUnit XML report to this file
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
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
    #[command(flatten)]
    verilog: VerilogArgs,
}

pub fn run(args: &Args, names_stall: bool) -> Result<ExitCode> {
    let setup = args.core.setup_under(args.traffic, args.picture)?;
    let conditions =
        Conditions { is_judged: true, timeout: args.verilog.timeout, ..(&args.traffic).into() };
    args.verilog.check(&setup)?;
    let verilog = args.verilog.read()?;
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
        |recording| Harness::new(args.verilog.simulator(), conditions, verilog.as_ref(), recording);
    let mut stalls = vec![args.traffic.stall];
    stalls.extend((verilog.is_some() && !names_stall).then_some(SECOND_STALL));
    let unrecorded = harness(None);
    let runs = stalls.iter().map(|chance| Ok((*chance, unrecorded.with_stalls(*chance)?)));
    // A decoder's configuration comes with each file, so it is compiled when needed.
    let is_known =
        setup.config.core == Core::Encoder || args.paths.is_empty() || args.verilog.top.is_some();
    let spinner = progress(0, "compiling the core with Verilator");
    let compiled = is_known.then(|| unrecorded.compile(&setup.design()).ok()).flatten();
    drop(spinner);
    if let Some(shape) = unrecorded.shape(&setup.design()) {
        let is_empty = |input: &Input| input.is_sample && input.size == 0;
        inputs.retain(|input| shape.carries_no_data(&setup.config) || !is_empty(input));
    }
    let full_load = Input::full_load(args.verilog.top.is_some());
    let mut rows =
        check_all(args, &setup, (&inputs, &full_load), &runs.collect::<Result<Vec<_>>>()?)?;
    let is_edited = verilog.as_ref().is_some_and(|it| it.top.is_none())
        && matches!(setup.design(), Design::Stream(_));
    explain(args, &setup, &mut rows, is_edited.then_some(&unrecorded))?;
    unrecorded.sources().iter().for_each(|path| guard.protect(path));
    outputs.iter().filter_map(|(path, _)| *path).try_for_each(|path| guard.check(path))?;
    let shown = rows.iter().find(|row| row.outcome.result.is_err()).or(rows.first());
    let mut recorded = Ok(());
    if let Some(((file, recording), row)) = waveform.zip(shown.filter(|row| !row.is_unchecked())) {
        recorded = match check::verify(
            &harness(Some(recording)).with_stalls(row.stall)?,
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

    let mut verdicts = Verdicts::new(setup, rows, args.core.stream.format.is_some());
    verdicts.top = args
        .verilog
        .top
        .clone()
        .map(|module| (module, compiled.map(|it| it.wiring.clone()).unwrap_or_default()));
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

/// Each chance of a stall, with its harness.
type Runs<'a> = [(f64, Harness<'a>)];

/// The first of the runs that does not pass, or else the first.
fn check_one<'a>(runs: &Runs, input: &'a Input, setup: Setup, bar: &ProgressBar) -> Row<'a> {
    let row = |(stall, harness): &(f64, Harness)| {
        let outcome = check::verify(harness, &setup, input, bar);
        Row { input, setup, stall: *stall, outcome, message: None }
    };
    let has_failed = |row: &Row| row.outcome.result.is_err();
    let first = row(&runs[0]);
    if has_failed(&first) {
        first
    } else {
        let mut second = runs[1..].iter().map(row).find(has_failed);
        if let Some(Err(Verdict::Failed { cause, .. })) =
            second.as_mut().map(|it| &mut it.outcome.result)
        {
            *cause += ". It passes without stalls";
        }
        second.unwrap_or(first)
    }
}

/// A row for each input, and one for each core that has passed those but fails under a full load.
fn check_all<'a>(
    args: &Args,
    setup: &Setup,
    (inputs, full_load): (&'a [Input], &'a Input),
    runs: &Runs,
) -> Result<Vec<Row<'a>>> {
    let directions = setup.directions();
    let checks: Vec<(&Input, Setup)> = inputs
        .iter()
        .flat_map(|input| directions.iter().map(move |setup| (input, *setup)))
        .collect();
    let size: u64 = checks.iter().map(|(input, _)| input.size).sum();
    let bar = progress(size * runs.len() as u64, "verifying");
    let check_each = |checks: Vec<(&'a Input, Setup)>| -> Vec<Row<'a>> {
        let each = checks.into_par_iter().with_max_len(1);
        each.map(|(input, setup)| check_one(runs, input, setup, &bar)).collect()
    };
    let mut rows = check_each(checks);

    let mut loads = Vec::new();
    let mut seen = HashSet::new();
    let has_failed =
        rows.iter().any(|row| matches!(row.outcome.result, Err(Verdict::Failed { .. })));
    for row in rows.iter().filter(|row| !has_failed && row.outcome.result.is_ok()) {
        let core = row.setup.config.core;
        if args.verilog.top.is_some() {
            loads = vec![(full_load, *setup)];
            break;
        }
        for design in row.outcome.ran_on.iter().filter(|design| check::has_several_units(design)) {
            if seen.insert((*design, core)) {
                let own = Setup::parse(&design.options())?.directions().into_iter();
                loads.extend(own.filter(|it| it.config.core == core).map(|it| (full_load, it)));
            }
        }
    }
    rows.extend(check_each(loads).into_iter().filter(|row| row.outcome.result.is_err()));
    Ok(rows)
}

/// Gives each row that has failed its message. `edited` is the harness of Verilog that claims to be a stream core.
fn explain(args: &Args, setup: &Setup, rows: &mut [Row], edited: Option<&Harness>) -> Result<()> {
    // A replay of the samples records the first that fails.
    let mut first_fault = None;
    for row in rows {
        let mut hint = String::new();
        if let (Some(harness), Err(Verdict::Failed { .. })) = (edited, &row.outcome.result) {
            let harness = harness.with_stalls(row.stall)?.by_data_alone()?;
            if check::verify(&harness, &row.setup, row.input, &ProgressBar::hidden()).result.is_ok()
            {
                hint = format!(
                    ". Its data is right, so only its timing or its status differs{WRAPPER_HINT}"
                );
            }
        }
        row.message = row.outcome.result.as_ref().err().map(|verdict| match verdict {
            Verdict::Refused(cause) => cause.clone(),
            Verdict::Unchecked(error) => error.to_string(),
            Verdict::Failed { cause, cycle } => {
                let fault = (row.stall, *cycle);
                let fault =
                    if args.paths.is_empty() { *first_fault.get_or_insert(fault) } else { fault };
                format!(
                    "{cause}{hint}\n  replay: {}",
                    replay_command(args, setup, row.input, fault)
                )
            }
        });
    }
    Ok(())
}

fn replay_command(
    args: &Args,
    setup: &Setup,
    input: &Input,
    (stall, cycle): (f64, Option<u64>),
) -> String {
    let mut words = vec!["lzwcore verify".to_string()];
    if input.is_full_load() {
        words.extend(args.paths.iter().map(|path| shell_word(path)));
    } else {
        words.extend(input.path().map(shell_word).or((!args.paths.is_empty()).then(|| "-".into())));
    }
    words.extend([
        setup.options(),
        TrafficOptions { stall, ..args.traffic }.options() + &args.verilog.words(),
    ]);
    words.extend(
        cycle.map(|cycle| {
            format!("--vcd-cycles {}..{cycle}", cycle.saturating_sub(REPLAYED_CYCLES))
        }),
    );
    words.join(" ") + " --vcd mismatch.vcd"
}
