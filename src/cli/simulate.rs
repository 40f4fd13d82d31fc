//! `simulate`: one file through one core.

use super::Usage;
use super::args::{CoreArgs, TrafficArgs};
use super::output::{Figures, print, print_json, progress, table};
use super::staged::{Staged, check_distinct};
use crate::check::{self, Engine, Input, Job, Kind, Rig};
use anyhow::{Context, Result};
use lzwcore_hw::Core;
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum EngineChoice {
    /// The cycle-level model, which needs no tools
    Model,
    /// The generated Verilog
    Verilator,
}

#[derive(clap::Args)]
pub struct Args {
    /// The input, or `-`. A decoder takes a .Z, GIF, TIFF or PDF file, or a bare stream of --format
    file: PathBuf,
    /// Write what `compress` or `decompress` would to this file
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// What to run [default: model, or verilator with --vcd]
    #[arg(long)]
    engine: Option<EngineChoice>,
    /// Write the Verilog's waveform to this file
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    core: CoreArgs,
    #[command(flatten)]
    traffic: TrafficArgs,
}

pub fn run(args: &Args) -> Result<()> {
    let setup = args.core.setup()?;
    let engine = match (args.engine, &args.vcd) {
        (Some(EngineChoice::Model), Some(_)) => {
            return Err(Usage("--vcd: needs --engine verilator".into()).into());
        }
        (Some(EngineChoice::Model) | None, None) => Engine::Model,
        _ => Engine::Verilator,
    };
    check_distinct(args.output.as_deref(), [&*args.file])?;
    check_distinct(args.vcd.as_deref(), [&*args.file])?;
    let rig = Rig {
        engine,
        traffic: args.traffic.traffic(),
        waveform: args.vcd.clone(),
        ..Rig::default()
    };
    let input = Input::from_path(&args.file)?;
    let mut staged = args.output.as_deref().map(|path| Staged::create(path, false)).transpose()?;
    let mut output: Box<dyn Write> = match &mut staged {
        Some(file) => Box::new(BufWriter::with_capacity(64 * 1024, file)),
        None => Box::new(io::sink()),
    };

    let bar = progress(input.size, "simulating");
    let report = match setup.config.core {
        Core::Encoder => check::encode(&rig, &setup, &input, &bar, &mut output),
        Core::Decoder => Job::new(&input, Kind::of(&input.start()?), &setup, &mut Vec::new())
            .and_then(|job| check::decode(&rig, &job, &bar, &mut output)),
    };
    let figures = Figures::new(setup.config.core, &report.with_context(|| input.name.clone())?);
    output.flush()?;
    drop((bar, output));
    staged.map(|file| file.commit(true)).transpose()?;
    if args.json { print_json(&figures) } else { Ok(print(summary(setup.config.core, &figures))?) }
}

fn summary(core: Core, figures: &Figures) -> String {
    let dictionary_cause = if core == Core::Encoder {
        "stalled: dictionary sweep"
    } else {
        "stalled: entry not ready"
    };
    let mut rows = vec![
        ("bytes in", figures.input_bytes.to_string()),
        ("bytes out", figures.output_bytes.to_string()),
        ("ratio", format!("{:.3}", figures.ratio)),
        ("cycles", figures.cycles.to_string()),
        ("bytes/cycle", format!("{:.3}", figures.bytes_per_cycle)),
        ("stalled: no input", figures.stalls.input.to_string()),
        ("stalled: output full", figures.stalls.output.to_string()),
        (dictionary_cause, figures.stalls.dictionary.to_string()),
        ("codes", figures.codes.to_string()),
        ("clears", figures.clears.to_string()),
    ];
    rows.extend(
        (core == Core::Encoder).then(|| ("dropped entries", figures.dropped_entries.to_string())),
    );
    table(&[core.name(), ""], 1..2, rows.into_iter().map(|(name, value)| vec![name.into(), value]))
}
