//! `simulate`: one file through one core.

use super::args::{CoreArgs, TrafficArgs, WaveformArgs};
use super::guard::Guard;
use super::output::{
    Figures, LaneCycles, Stalls, Usage, note, print, print_json, progress, quotient, table,
};
use super::staged::Staged;
use crate::check::{self, Ending, Identified, Input, Job, Jobs, Receiver, Rig, Simulator};
use anyhow::{Context, Result, bail};
use lzwcore_hw::Core;
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use std::process::ExitCode;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum EngineChoice {
    /// The cycle-level model, which needs no tools
    Model,
    /// The generated Verilog
    Verilator,
}

#[derive(clap::Args)]
pub struct Args {
    /// The input, or `-`. A decoder takes a .Z, GIF, TIFF or PDF file, or a bare stream of --format.
    /// With --core both, only a file of those kinds goes to the decoder
    file: PathBuf,
    /// Write what `compress` or `decompress` would to this file
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// What to run [default: model, or verilator with --vcd]
    #[arg(long)]
    engine: Option<EngineChoice>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    waveform: WaveformArgs,
    #[command(flatten)]
    core: CoreArgs,
    #[command(flatten)]
    traffic: TrafficArgs,
}

struct Delivery {
    file: Option<BufWriter<Staged>>,
    losses: Vec<String>,
}

impl Receiver<'_> for Delivery {
    fn bytes(&mut self, _: &Job, bytes: &[u8]) -> io::Result<()> {
        self.file.iter_mut().try_for_each(|file| file.write_all(bytes))
    }

    fn end(&mut self, _: &Job, ending: Ending) -> io::Result<()> {
        match ending {
            Ending::Whole => {}
            Ending::Short(warning) => note(format_args!("lzwcore: warning: {warning}")),
            Ending::Refused(cause) | Ending::BeyondCore(cause) => self.losses.push(cause),
        }
        Ok(())
    }
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let setup = args.core.setup()?;
    let conditions = args.traffic.conditions(&setup)?;
    let simulator = match (args.engine, args.waveform.path()) {
        (Some(EngineChoice::Model), Some(_)) => {
            bail!(Usage("--vcd: needs --engine verilator".into()))
        }
        (Some(EngineChoice::Model) | None, None) => Simulator::Model,
        // Only the model sees into the lanes.
        _ if setup.config.is_array() => Simulator::Lockstep,
        _ => Simulator::Verilator,
    };
    let mut guard = Guard::default();
    guard.protect(&args.file);
    guard.claim_standard_output()?;
    args.output
        .as_deref()
        .into_iter()
        .chain(args.waveform.path())
        .try_for_each(|path| guard.claim(path))?;
    let input = Input::from_path(&args.file)?;
    let setup = match setup.directions()[..] {
        [_, decoder] if Identified::new(input.open()?)?.kind.is_lzw() => decoder,
        _ => setup,
    };
    let file = args.output.as_deref().map(|path| Staged::create(path, false)).transpose()?;
    let mut delivery = Delivery {
        file: file.map(|file| BufWriter::with_capacity(64 * 1024, file)),
        losses: Vec::new(),
    };
    let (waveform, recording) = args.waveform.create()?.unzip();

    let (rig, bar) =
        (Rig::new(simulator, conditions, None, recording), progress(input.size, "simulating"));
    let mut storage = Vec::new();
    let mut simulate = || -> Result<_> {
        let jobs = match setup.config.core {
            Core::Encoder => Jobs::to_encode(&setup, input.open()?),
            Core::Decoder => {
                Jobs::to_decode(&setup, Identified::new(input.open()?)?, &mut storage)?
            }
        };
        let report = check::run(&rig, &jobs.all, &bar, &mut delivery)?;
        delivery.losses.extend(jobs.losses);
        Ok((report, jobs.all.iter().any(|job| job.stream().is_some())))
    };
    let (report, is_container) = simulate().with_context(|| input.name.clone())?;
    drop(bar);
    waveform.map(|file| file.commit(true)).transpose()?;

    // What is left of a container is worth having. Half of one stream is not.
    if delivery.losses.is_empty() || (is_container && report.output_bytes > 0) {
        if let Some(file) = delivery.file {
            file.into_inner().map_err(io::IntoInnerError::into_error)?.commit(true)?;
        }
        let figures = Figures::new(setup.config.core, &report);
        if args.json { print_json(&figures)? } else { print(summary(setup.config.core, &figures))? }
    }
    delivery.losses.iter().for_each(|loss| note(format_args!("lzwcore: {}: {loss}", input.name)));
    Ok(if delivery.losses.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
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
    if let Some(LaneCycles { busy, stalls: Stalls { input, output, dictionary } }) =
        figures.lane_cycles
    {
        let share = |cycles| {
            format!("{:.1}%", 100.0 * quotient(cycles, busy + input + output + dictionary))
        };
        rows.extend([
            ("lanes: busy", share(busy)),
            ("lanes: waiting for input", share(input)),
            ("lanes: output buffer full", share(output)),
            ("lanes: dictionary sweep", share(dictionary)),
        ]);
    }
    table(&[core.name(), ""], 1..2, rows.into_iter().map(|(name, value)| vec![name.into(), value]))
}
