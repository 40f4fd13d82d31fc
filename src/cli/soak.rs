//! `soak`: random cases for as long as there is time.

use super::args::{CoreArgs, WaveformArgs};
use super::guard::Guard;
use super::output::{DivertedOutput, note, print, print_json, progress, shell_word, table};
use super::staged::Staged;
use super::verilog_args::{VerilogArgs, with_fixed};
use crate::check::{Conditions, Harness, Setup, printable, stated_options};
use crate::options::Usage;
use crate::soak::{Failure, Soak, Tally, Trial};
use anyhow::{Context, Result, bail};
use lzwcore_sim::UserVerilog;
use serde_json::json;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

#[derive(clap::Args)]
#[command(
    mut_arg("format", with_fixed),
    after_help = "With any option that chooses a core, it keeps to that core. So it does with --verilog, whose header names the core unless --top is given."
)]
pub struct Args {
    /// How long to draw cases, which includes compiling their cores
    #[arg(long, value_name = "N", default_value_t = 60)]
    seconds: u32,
    /// Chooses the cases
    #[arg(long, value_name = "S", default_value_t = 1)]
    seed: u64,
    /// The folder in which to save a case that fails
    #[arg(short, long, value_name = "DIR", default_value = ".")]
    output: PathBuf,
    /// Run only this saved case
    #[arg(long, value_name = "FILE", conflicts_with_all = ["seconds", "seed", "output"])]
    replay: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    waveform: WaveformArgs,
    #[command(flatten)]
    core: CoreArgs,
    #[command(flatten)]
    pub verilog: VerilogArgs,
}

/// The options in the header of a user's edited core.
fn stated(verilog: &UserVerilog) -> Option<String> {
    verilog
        .files()
        .find_map(|(_, text)| stated_options(text).pop())
        .filter(|_| verilog.top.is_none())
}

fn read_case(path: &Path) -> Result<Trial> {
    let trial: Trial = serde_json::from_slice(&std::fs::read(path)?)
        .context("not a case that `soak` has saved")?;
    trial.check(&trial.setup()?).map(|()| trial)
}

/// Saves a failing case, never over an earlier one.
fn save(args: &Args, trial: &Trial) -> Result<PathBuf> {
    std::fs::create_dir_all(&args.output).with_context(|| printable(&args.output))?;
    let mut names = (1_u64..).map(|number| args.output.join(format!("soak-failure-{number}.json")));
    let path = names.find(|path| path.symlink_metadata().is_err()).unwrap_or_default();
    let mut file = Staged::create(&path, false)?;
    file.write_all((serde_json::to_string(trial)? + "\n").as_bytes())?;
    file.commit(false).map(|()| path)
}

pub fn run(args: &Args, chooses_core: bool) -> Result<ExitCode> {
    if args.waveform.path().is_some() && args.replay.is_none() {
        bail!(Usage("--vcd: needs --replay".into()));
    } else if chooses_core && args.replay.is_some() {
        bail!(Usage("--replay: the case names its own core".into()));
    }
    let saved = args
        .replay
        .as_deref()
        .map(|path| read_case(path).with_context(|| printable(path)))
        .transpose()?;
    let asked = match &saved {
        Some(trial) => {
            trial.setup().and_then(|setup| args.verilog.check(&setup).map(|()| setup))?
        }
        None => args.verilog.claim(args.core.setup()?, &args.core)?,
    };
    let verilog = args.verilog.read(&asked)?;
    let pinned = match verilog.as_ref().and_then(stated).filter(|_| !chooses_core) {
        Some(options) => Some(Setup::parse(&options)?),
        None => (chooses_core || verilog.is_some()).then_some(asked),
    };
    let mut guard = Guard::default();
    verilog
        .iter()
        .flat_map(UserVerilog::files)
        .map(|(path, _)| path)
        .chain(args.replay.as_deref())
        .for_each(|path| guard.protect(path));
    guard.claim_standard_output()?;
    args.waveform.path().into_iter().try_for_each(|path| guard.claim(path))?;
    let (waveform, recording) = args.waveform.create()?.unzip();

    let diversion = verilog.is_some().then(DivertedOutput::new).transpose()?;
    let harness = Harness::new(
        args.verilog.simulator(),
        Conditions { timeout: args.verilog.timeout, ..Conditions::default() },
        verilog.as_ref(),
        recording,
    );
    let soak = Soak {
        harness: &harness,
        pinned,
        seed: args.seed,
        duration: Duration::from_secs(args.seconds.into()),
    };
    let (tally, failure) = match saved {
        Some(trial) => soak.replay(trial)?,
        None => soak.run(&progress(args.seconds.into(), "soaking"))?,
    };
    drop(diversion);
    harness.circuits.sources().iter().for_each(|path| guard.protect(path));
    args.waveform.path().into_iter().try_for_each(|path| guard.check(path))?;
    waveform.map(|file| file.commit(true)).transpose()?;
    report(args, &tally, failure)
}

fn report(args: &Args, tally: &Tally, failure: Option<Failure>) -> Result<ExitCode> {
    let mut replay = None;
    if let Some(Failure { trial, cause }) = &failure {
        note(format_args!("lzwcore: MISMATCH in `{}`: {cause}", trial.setup()?.options()));
        let path = args.replay.clone().map_or_else(|| save(args, trial), Ok)?;
        let files = args.verilog.words();
        note(format_args!(
            "  replay: {}",
            replay.insert(format!(
                "lzwcore soak --replay {}{files} --vcd mismatch.vcd",
                shell_word(&path)
            ))
        ));
    }
    let Tally { cycles, trials, configurations, rows } = tally;
    let configurations = configurations.len();
    if args.json {
        let reached: serde_json::Map<_, _> =
            rows.iter().map(|(name, count)| (name.clone(), json!(count))).collect();
        let message = failure.as_ref().map(|failure| &failure.cause);
        print_json(&json!({
            "passed": failure.is_none(), "cycles": cycles, "trials": trials, "configurations": configurations,
            "reached": reached, "message": message, "replay": replay,
        }))?;
    } else {
        let lines = rows.iter().map(|(name, count)| vec![name.clone(), count.to_string()]);
        let reached = rows.iter().filter(|(_, count)| *count > 0).count();
        let verdict = if failure.is_none() { "no mismatch" } else { "MISMATCH" };
        print(table(&["case", "times"], 1..2, lines))?;
        print(format_args!(
            "\n{cycles} cycles{}, in {trials} trials of {configurations} configurations",
            if args.verilog.top.is_some() { "" } else { " in lock step" }
        ))?;
        print(format_args!("{reached} of {} cases reached; {verdict}", rows.len()))?;
    }
    Ok(if failure.is_none() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
