//! `simulate`: one file through one core.

use super::args::{CoreArgs, WaveformArgs};
use super::guard::Guard;
use super::image::format_of;
use super::output::{note, print, print_json, progress, table};
use super::staged::Staged;
use crate::Format;
use crate::check::{self, Compression, Harness, Input, Simulator};
use crate::image::{FileFormat, PictureOptions};
use crate::model::figures::{Figures, LaneCycles, Stalls, quotient};
use crate::options::{CoreChoice, Duty, TrafficOptions, Usage};
use anyhow::{Context, Result, bail};
use lzwcore_hw::{Config, Core, Design};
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
    /// With --core both, only a file that holds LZW goes to the decoder. With --image, it is a picture
    file: PathBuf,
    /// Write what `compress` or `decompress` would to this file, or with --image what `image` would, or with --link what `send` would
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
    traffic: TrafficOptions,
    #[command(flatten)]
    picture: PictureOptions,
}

impl Args {
    /// For an image core, the kind of picture that the output's name asks for, if it has an extension.
    fn picture_format(&self) -> Result<Option<FileFormat>, Usage> {
        let named = self.output.as_deref().filter(|path| {
            self.core.hardware.image && !self.core.hardware.link && path.extension().is_some()
        });
        named.map(format_of).transpose()
    }
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let picture_format = args.picture_format()?;
    let mut core = args.core;
    if core.hardware.core != CoreChoice::Decoder {
        core.stream.format = core.stream.format.or(match picture_format {
            Some(FileFormat::Gif) => Some(Format::Gif),
            Some(FileFormat::Pdf) => Some(Format::Pdf),
            _ => None,
        });
    }
    let setup = core.setup_under(args.traffic, args.picture)?;

    let simulator = match (args.engine, args.waveform.path()) {
        (Some(EngineChoice::Model), Some(_)) => {
            bail!(Usage("--vcd: needs --engine verilator".into()))
        }
        (Some(EngineChoice::Model) | None, None) => Simulator::Model,
        // Only the model sees into the lanes, and into the engines behind a bus.
        _ if setup.config.is_array() || setup.accelerator.is_some() => Simulator::Lockstep,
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
    input.admit(&setup).with_context(|| input.name.clone())?;
    let file = args.output.as_deref().map(|path| Staged::create(path, false)).transpose()?;
    let mut file = file.map(|file| BufWriter::with_capacity(64 * 1024, file));
    let mut nowhere = io::sink();
    let (waveform, recording) = args.waveform.create()?.unzip();

    let harness = Harness::new(simulator, (&args.traffic).into(), None, recording);
    let bar = progress(input.size, "simulating");
    let output = file.as_mut().map_or(&mut nowhere as &mut dyn Write, |file| file);
    let advance = |count| bar.inc(count);
    let mut simulate = || {
        if setup.takes_pictures() {
            let picture = (&mut *input.seekable()? as _, picture_format);
            check::simulate_picture(&harness, &setup, picture, (&advance, input.size), output)
        } else {
            check::simulate(&harness, &setup, input.open()?, &advance, output)
        }
    };
    let done = simulate().with_context(|| input.name.clone())?;
    drop(bar);
    waveform.map(|file| file.commit(true)).transpose()?;
    done.warnings.iter().for_each(|warning| note(format_args!("lzwcore: warning: {warning}")));

    let ran_on: Vec<String> = done.ran_on.iter().map(Design::options).collect();
    for design in done.ran_on.iter().filter(|design| **design != setup.design()) {
        note(format_args!(
            "lzwcore: note: {} chose its own decoder, `{}`",
            input.name,
            design.options()
        ));
    }
    let compression = if done.core == Core::Encoder && !setup.takes_pictures() {
        input.compression()?
    } else {
        None
    };
    let hint = match compression {
        Some(Compression::Lzw) => Some("holds LZW already; --core decoder reads it".into()),
        Some(Compression::Other(kind)) => Some(format!(
            "is a {kind} file, which is compressed already; try the data that it holds"
        )),
        None => None,
    };
    hint.iter().for_each(|hint| note(format_args!("lzwcore: note: {} {hint}", input.name)));
    if done.losses.is_empty() || (done.is_partly_sound && done.report.output_bytes > 0) {
        if let Some(file) = file {
            file.into_inner().map_err(io::IntoInnerError::into_error)?.commit(true)?;
        }
        let figures = Figures::new(done.core, &done.report);
        if args.json {
            let mut object = serde_json::json!(figures);
            object["ran_on"] = ran_on.into();
            if setup.takes_pictures() {
                object["host_work"] = done.host_work.into();
            }
            print_json(&object)?;
        } else {
            print(summary(done.core, &figures))?;
            pacing_advice(&setup.config, done.core, &args.traffic, &figures)
                .map_or(Ok(()), print)?;
            ran_on.iter().try_for_each(|core| print(format_args!("ran on: {core}")))?;
            done.host_work.iter().try_for_each(print)?;
        }
    }
    done.losses.iter().for_each(|loss| note(format_args!("lzwcore: {}: {loss}", input.name)));
    Ok(if done.losses.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// Why `fifo_depth` and `prefill_bytes` may not be enough on other input.
fn pacing_advice(
    config: &Config,
    core: Core,
    traffic: &TrafficOptions,
    figures: &Figures,
) -> Option<String> {
    if figures.keeps_up? {
        return sweep_advice(config, traffic.source.unwrap_or(Duty::FULL), figures.fifo_depth?);
    }
    let side = if core == Core::Decoder && traffic.source.is_none() { "sink" } else { "source" };
    Some(format!(
        "This core does not keep up with that {side}: it falls further behind for as long as such data comes, so no FIFO is deep enough."
    ))
}

/// What a sweep would add to `fifo_depth`, for a core that has sweeps.
fn sweep_advice(config: &Config, source: Duty, depth: u64) -> Option<String> {
    let cycles = config.sweep_cycles() as u64;
    let (epochs, beats) = ((1 << config.epoch_bits()) - 1, depth + source.count(cycles));
    (config.core == Core::Encoder && !config.is_pipelined()).then(|| {
        format!(
            "This core stops for a sweep of {cycles} cycles after every {epochs} packets or CLEARs. \
             One at the worst moment would need a FIFO of up to {beats} beats. The default encoder has no such sweep."
        )
    })
}

fn summary(core: Core, figures: &Figures) -> String {
    let mut rows = vec![
        ("bytes in", figures.input_bytes.to_string()),
        ("bytes out", figures.output_bytes.to_string()),
        ("ratio", format!("{:.3}", figures.ratio)),
        ("cycles", figures.cycles.to_string()),
        ("bytes/cycle", format!("{:.3}", figures.bytes_per_cycle)),
        ("stalled: no input", figures.stalls.input.to_string()),
        ("stalled: later stage or sink busy", figures.stalls.output.to_string()),
    ];
    let sweeps = ("stalled: dictionary sweep", figures.stalls.dictionary.to_string());
    rows.extend((core == Core::Encoder).then_some(sweeps));
    rows.extend([("codes", figures.codes.to_string()), ("clears", figures.clears.to_string())]);
    rows.extend(
        (core == Core::Encoder).then(|| ("dropped entries", figures.dropped_entries.to_string())),
    );
    rows.extend(figures.fifo_depth.map(|depth| ("FIFO depth, in beats", depth.to_string())));
    rows.extend(figures.prefill_bytes.map(|bytes| ("prefill, in bytes", bytes.to_string())));
    rows.extend(figures.keeps_up.map(|it| ("keeps up", if it { "yes" } else { "no" }.into())));
    if let Some(LaneCycles { busy, stalls: Stalls { input, output, dictionary } }) =
        figures.lane_cycles
    {
        let share = |cycles| {
            format!("{:.1}%", 100.0 * quotient(cycles, busy + input + output + dictionary))
        };
        rows.extend([
            ("lanes: busy", share(busy)),
            ("lanes: waiting for input", share(input)),
            ("lanes: later stage or buffer busy", share(output)),
            ("lanes: dictionary sweep", share(dictionary)),
        ]);
    }
    if let Some(busy) = figures.busy {
        let shares = [
            ("busy: engines", busy.engines),
            ("busy: read address", busy.read_address),
            ("busy: read data", busy.read_data),
            ("busy: write address", busy.write_address),
            ("busy: write data", busy.write_data),
            ("busy: write response", busy.write_response),
        ];
        rows.extend(shares.map(|(name, share)| (name, format!("{:.1}%", 100.0 * share))));
    }
    table(&[core.name(), ""], 1..2, rows.into_iter().map(|(name, value)| vec![name.into(), value]))
}
