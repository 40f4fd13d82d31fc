//! `verify`: the three-way check over many files.

use super::args::{CoreArgs, WaveformArgs};
use super::guard::{Guard, OwnFile, inputs_beside};
use super::output::{DivertedOutput, note, print, print_json, progress, shell_word};
use super::staged::write_file;
use super::verdicts::{Row, Verdicts};
use super::verilog_args::{VerilogArgs, coded_side, with_fixed};
use crate::check::cases::{CHECKS, EVERY_UNIT};
use crate::check::{self, Conditions, Harness, Input, Setup, Verdict, WRAPPER_HINT};
use crate::image::PictureOptions;
use crate::options::{TrafficOptions, Usage};
use anyhow::{Result, bail};
use indicatif::ProgressBar;
use lzwcore_hw::{Core, Design};
use lzwcore_sim::UserVerilog;
use rayon::prelude::*;
use std::cell::LazyCell;
use std::collections::HashSet;
use std::path::PathBuf;
use std::process::ExitCode;

/// What a replay's waveform shows before the fault.
const REPLAYED_CYCLES: u64 = 1000;
/// The stalls of a user's Verilog's second run. Much that can be wrong with it shows only under stalls.
const SECOND_STALL: f64 = 0.5;

#[derive(clap::Args)]
#[command(mut_arg("format", with_fixed))]
pub struct Args {
    /// Files and folders; with none, the built-in samples. A decoder gets the streams of a .Z, GIF,
    /// TIFF or PDF file, and any other file after software has compressed it. With --image, they
    /// are pictures
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Run only the built-in sample or check that has this name in the report
    #[arg(long, value_name = "NAME", conflicts_with = "paths")]
    only: Option<String>,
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
    pub verilog: VerilogArgs,
}

pub fn run(args: &Args, names_stall: bool) -> Result<ExitCode> {
    let setup =
        args.verilog.claim(args.core.setup_under(args.traffic, args.picture)?, &args.core)?;
    let (timeout, claims) = (args.verilog.timeout, setup.claims);
    let forbids_stalls = names_stall && args.traffic.stall == 0.0;
    let conditions =
        Conditions { is_judged: true, timeout, claims, forbids_stalls, ..(&args.traffic).into() };
    let verilog = args.verilog.read(&setup)?;
    let mut guard = Guard::default();
    verilog.iter().flat_map(UserVerilog::files).for_each(|(path, _)| guard.protect(path));
    let outputs =
        [(args.junit.as_deref(), OwnFile::JUnit), (args.waveform.path(), OwnFile::Waveform)];
    let mut inputs = inputs_beside(&args.paths, &outputs, &mut guard)?;
    let waveform = args.waveform.create()?;

    // Whatever the Verilog prints must not land in our JSON.
    let diversion = verilog.is_some().then(DivertedOutput::new).transpose()?;
    let harness =
        |recording| Harness::new(args.verilog.simulator(), conditions, verilog.as_ref(), recording);
    let mut stalls = vec![args.traffic.stall];
    stalls.extend((verilog.is_some() && !names_stall).then_some(SECOND_STALL));
    let unrecorded = harness(None);
    let runs = stalls.iter().map(|chance| (*chance, unrecorded.with_stalls(*chance)));
    // A decoder's configuration comes with each file, so it is compiled when needed.
    let is_known =
        setup.config.core == Core::Encoder || args.paths.is_empty() || args.verilog.top.is_some();
    let spinner = progress(0, "compiling the core with Verilator");
    let compiled = is_known.then(|| unrecorded.circuits.compile(&setup.design()).ok()).flatten();
    drop(spinner);
    let mut checks: Vec<Input> = CHECKS.iter().map(Input::of_check).collect();
    if args.paths.is_empty() {
        inputs = check::samples(&setup, unrecorded.shape(&setup.design()));
    }
    if let Some(name) = &args.only {
        inputs = vec![only(name, inputs.into_iter().chain(checks.drain(..)).collect())?];
    } else if verilog.is_none() && !args.paths.is_empty() {
        checks.retain(|input| input.check().is_some_and(|check| check.name == EVERY_UNIT));
    }
    let mut rows = check_all(&setup, (&inputs, &checks), &runs.collect::<Vec<_>>())?;
    explain(args, &mut rows, &unrecorded);
    unrecorded.circuits.sources().iter().for_each(|path| guard.protect(path));
    outputs.iter().filter_map(|(path, _)| *path).try_for_each(|path| guard.check(path))?;
    let shown = rows.iter().find(|row| row.outcome.result.is_err()).or(rows.first());
    let mut recorded = Ok(());
    if let Some(((file, recording), row)) = waveform.zip(shown.filter(|row| !row.is_unchecked())) {
        recorded = match check::verify(
            &harness(Some(recording)).with_stalls(row.stall),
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

fn only(name: &str, mut built_in: Vec<Input>) -> Result<Input> {
    let is_meant = |input: &Input| {
        input.name == name || input.name.split_once(": ").is_some_and(|it| it.1 == name)
    };
    let Some(index) = built_in.iter().position(is_meant) else {
        let names: Vec<_> = built_in.iter().map(|input| format!("`{}`", input.name)).collect();
        bail!(Usage(format!("--only: the names are {}", names.join(", "))));
    };
    Ok(built_in.swap_remove(index))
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
    // A built-in check has its own traffic.
    if has_failed(&first) || input.check().is_some() {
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

/// A row for each input. If none fails, each core that ran gets the `checks`, and a row
/// for the first of them that fails.
fn check_all<'a>(
    setup: &Setup,
    (inputs, checks): (&'a [Input], &'a [Input]),
    runs: &Runs,
) -> Result<Vec<Row<'a>>> {
    let directions = setup.directions();
    let size: u64 = inputs.iter().map(|input| input.size).sum();
    let bar = progress(size * (directions.len() * runs.len()) as u64, "verifying");
    let pairs = inputs.iter().flat_map(|input| directions.iter().map(move |setup| (input, *setup)));
    let each = pairs.collect::<Vec<_>>().into_par_iter().with_max_len(1);
    let mut rows: Vec<Row> =
        each.map(|(input, setup)| check_one(runs, input, setup, &bar)).collect();
    if rows.iter().any(|row| matches!(row.outcome.result, Err(Verdict::Failed { .. }))) {
        return Ok(rows);
    }

    let is_own_design = runs[0].1.shape(&setup.design()).is_some();
    let (mut seen, mut cores) = (HashSet::new(), Vec::new());
    for row in rows.iter().filter(|row| row.outcome.result.is_ok()) {
        let core = row.setup.config.core;
        for design in
            row.outcome.ran_on.iter().map(|it| if is_own_design { setup.design() } else { *it })
        {
            if !seen.insert((design, core)) {
                continue;
            } else if design == row.setup.design() {
                cores.push(row.setup);
            } else {
                let own = Setup::parse(&design.options())?.directions().into_iter();
                cores.extend(own.filter(|it| it.config.core == core));
            }
        }
    }
    rows.par_extend(cores.into_par_iter().filter_map(|setup| {
        let each =
            checks.par_iter().with_max_len(1).map(|input| check_one(runs, input, setup, &bar));
        each.find_first(|row| row.outcome.result.is_err())
    }));
    Ok(rows)
}

/// What else a user's own design that has failed would be right as.
fn textbook_hint(harness: &Harness, setup: &Setup) -> Option<String> {
    let mut verilog = harness.circuits.verilog.filter(|it| it.top.is_some())?.clone();
    verilog.top.as_mut()?.word_side = Some(coded_side(setup));
    // Ports that were refused may be those of a design with one code a beat.
    let with_words = Harness::new(harness.simulator, harness.conditions, Some(&verilog), None);
    let has_ports = harness.shape(&setup.design()).is_some();
    let options = check::textbook_options(if has_ports { harness } else { &with_words }, setup)?;
    Some(format!(". The design would be right as textbook LZW, with {options}"))
}

/// Gives each row that has not passed its message.
fn explain(args: &Args, rows: &mut [Row], harness: &Harness) {
    let is_edited = harness.circuits.verilog.is_some_and(|verilog| verilog.top.is_none());
    // A design that passes any input is no textbook one.
    let has_none_passed = rows.iter().all(|row| row.outcome.result.is_err());
    let may_be_textbook =
        rows.first().filter(|row| has_none_passed || row.setup.claims.fixed.is_some());
    let textbook = may_be_textbook
        .map(|row| row.setup)
        .map(|setup| LazyCell::new(move || textbook_hint(harness, &setup).unwrap_or_default()));
    let textbook = || textbook.as_ref().map_or("", |hint| hint);
    for row in rows {
        let passes_by_data = || {
            let harness = harness.with_stalls(row.stall).by_data_alone();
            check::verify(&harness, &row.setup, row.input, &ProgressBar::hidden()).result.is_ok()
        };
        row.message = row.outcome.result.as_ref().err().map(|verdict| match verdict {
            Verdict::Refused(cause) => cause.clone(),
            Verdict::Unchecked(error) => format!("{error}{}", textbook()),
            Verdict::Failed { cause, cycle } => {
                let has_streams = matches!(row.setup.design(), Design::Stream(_));
                let hint = match is_edited && has_streams && passes_by_data() {
                    true => format!(". Its data is right, so only its timing or its status differs{WRAPPER_HINT}"),
                    false => textbook().into(),
                };
                format!("{cause}{hint}\n  replay: {}", replay_command(args, row, *cycle, harness.conditions.forbids_stalls))
            }
        });
    }
}

fn replay_command(args: &Args, row: &Row, cycle: Option<u64>, forbids_stalls: bool) -> String {
    let input = match row.input.path() {
        Some(path) => shell_word(path),
        None if row.input.is_sample => format!("--only {}", shell_word(row.input.name.as_ref())),
        None => "-".into(),
    };
    // A check draws its own stalls, unless they are ruled out.
    let stall =
        if row.input.check().is_some() && !forbids_stalls { SECOND_STALL } else { row.stall };
    let traffic = TrafficOptions { stall, ..args.traffic }.options();
    let cycles = cycle.map_or(String::new(), |cycle| {
        format!(" --vcd-cycles {}..{cycle}", cycle.saturating_sub(REPLAYED_CYCLES))
    });
    let (setup, verilog) = (row.setup.options(), args.verilog.words());
    format!("lzwcore verify {input} {setup} {traffic}{verilog}{cycles} --vcd mismatch.vcd")
}
