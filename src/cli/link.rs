//! `send` and `receive`: the host's two ends of a link.

use super::guard::Guard;
use super::output::note;
use super::port::{Arrival, Ending, Existing, Interrupts, Port};
use crate::image::RawPixel;
use crate::link::{Event, Loss, Predictor, Receiver, Record, Sender};
use crate::options::Usage;
use crate::options::records::{Cutter, geometry_of, record_size};
use anyhow::{Context, Result, bail};
use serde_json::json;
use std::fmt::Write as _;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

/// A receiver that has seen this many bytes, and no good frame but bad ones, says so without waiting for the end.
const PATIENCE: u64 = 256 * 1024;
const LIKELY_CAUSES: &str = "Likely causes are a wrong --baud, the wrong port, a port that something has changed from raw mode, \
    data that no link has sent, and a capture that is too short to hold a restart";

#[derive(clap::Args)]
pub struct SendArgs {
    /// The input: a file, a pipe or a serial port [default: the standard input]
    file: Option<PathBuf>,
    /// Write the wire to this file or serial port [default: the standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    existing: Existing,
    /// Each line is a record
    #[arg(long, conflicts_with = "record")]
    lines: bool,
    /// Each record has this many bytes [default: 65536]
    #[arg(long, value_name = "BYTES", value_parser = record_size)]
    record: Option<usize>,
    /// Use the predictor, for these pixels or samples. They are little-endian
    #[arg(long, value_enum, value_name = "KIND")]
    pixel: Option<RawPixel>,
    /// The dictionary has 2^N codes: 9 to 12
    #[arg(short = 'b', long, value_name = "N", default_value_t = 12)]
    max_bits: u8,
    /// The bits a second of the output if that is a serial port, or else of the input [default: as it is]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    baud: Option<u32>,
}

#[derive(clap::Args)]
pub struct ReceiveArgs {
    /// The wire: a file, a pipe or a serial port [default: the standard input]
    file: Option<PathBuf>,
    /// Write the records to this file, one after the other [default: the standard output, unless --json]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    existing: Existing,
    /// The serial port's bits a second [default: as it is]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    baud: Option<u32>,
    /// Print a line of JSON for each record, loss and restart
    #[arg(long)]
    json: bool,
}

/// Opens the output, unless it would replace the input.
fn open_output(
    input: Option<&Path>,
    output: Option<&Path>,
    existing: Existing,
    prints_too: bool,
) -> Result<Port> {
    let output = output.filter(|path| *path != Path::new("-"));
    let mut guard = Guard::default();
    guard.protect(input.unwrap_or(Path::new("-")));
    if output.is_none() || prints_too {
        guard.claim_standard_output()?;
    }
    output.map_or(Ok(()), |path| guard.claim(path))?;
    Port::output(output, existing)
}

/// Writes `bytes` at once, and empties them.
fn deliver(output: &mut Port, bytes: &mut Vec<u8>) -> Result<()> {
    output.file.write_all(bytes).with_context(|| output.name.clone())?;
    bytes.clear();
    Ok(())
}

pub fn send(args: &SendArgs) -> Result<ExitCode> {
    let mut sender = Sender::new(args.max_bits)?;
    let geometry = geometry_of(args.pixel);
    sender.set_predictor(Predictor::new(geometry.pixel_bytes, geometry.sample_bytes, false).ok());
    let mut input = Port::input(args.file.as_deref())?;
    let is_device = args
        .output
        .as_deref()
        .filter(|path| *path != Path::new("-"))
        .is_none_or(|path| path.exists() && !path.is_file());
    let check_baud = |is_serial: bool| match args.baud {
        Some(_) if !is_serial => {
            Err(Usage("--baud: the output is not a serial port, and neither is the input".into()))
        }
        _ => Ok(()),
    };
    check_baud(input.is_serial() || is_device)?;
    let interrupts = Interrupts::new()?;
    let mut output =
        open_output(args.file.as_deref(), args.output.as_deref(), args.existing, false)?;
    check_baud(input.is_serial() || output.is_serial())?;
    input.make_raw(args.baud.filter(|_| !output.is_serial()))?;
    output.carry_wire(args.baud)?;
    let (mut cutter, mut wire) = (Cutter::new(args.lines, args.record), Vec::new());
    let ending = input.read_live(&interrupts, |arrival| {
        let Arrival::Bytes(mut piece) = arrival else { return Ok(()) };
        while let Some(record) = cutter.cut(&mut piece) {
            sender.send(&record, false, &mut wire);
        }
        deliver(&mut output, &mut wire)
    })?;
    sender.send(&cutter.open, false, &mut wire);
    deliver(&mut output, &mut wire)?;
    match ending {
        Ending::EndOfFile => return Ok(ExitCode::SUCCESS),
        Ending::Interrupted => note("lzwcore: interrupted; all that was read has been sent"),
        Ending::HungUp => note(format_args!(
            "lzwcore: {} has hung up; all that was read has been sent",
            input.name
        )),
    }
    Ok(ExitCode::FAILURE)
}

#[derive(Default)]
struct Totals {
    wire_bytes: u64,
    records: u64,
    bytes: u64,
    losses: u64,
    dropped_frames: u64,
    lost_records: u64,
}

/// Where a receiver's events go. They wait only until the wire has nothing more for now.
struct Delivery {
    output: Option<Port>,
    bytes: Vec<u8>,
    json: Option<String>,
    totals: Totals,
    /// The offset of the last loss that has been told as it began.
    told: Option<u64>,
}

impl Delivery {
    #[inline]
    fn record(
        &mut self,
        Record { bytes, is_marked, number, follows_reset, offset, .. }: Record,
    ) -> Result<()> {
        if follows_reset {
            let line = json!({"type": "restart", "offset": offset});
            self.tell(
                &line,
                &format!(
                    "at byte {offset}, the sender has restarted, after {} records in all",
                    self.totals.records
                ),
            )?;
        }
        self.totals.records += 1;
        self.totals.bytes += bytes.len() as u64;
        if self.output.is_some() {
            self.bytes.extend_from_slice(bytes);
        }
        if let Some(lines) = &mut self.json {
            write!(
                lines,
                r#"{{"type":"record","number":{number},"mark":{is_marked},"bytes":{},"hex":""#,
                bytes.len()
            )?;
            bytes.iter().try_for_each(|byte| write!(lines, "{byte:02x}"))?;
            *lines += "\"}\n";
        }
        // A short piece of the wire can hold a great deal.
        let waiting = self.bytes.len() + self.json.as_ref().map_or(0, String::len);
        if waiting >= 1 << 17 { self.flush() } else { Ok(()) }
    }

    fn loss(&mut self, loss: Loss) -> Result<()> {
        let Loss { cause, offset, frames, records, .. } = loss;
        self.totals.losses += 1;
        self.totals.dropped_frames += frames;
        self.totals.lost_records += records;
        let line = json!({"type": "loss", "cause": cause.to_string(), "offset": offset, "frames": frames, "records": records});
        self.tell(&line, &loss.to_string())
    }

    /// The next restart may be long in coming, so a loss on a live wire is told before it is over.
    fn damage(&mut self, Loss { cause, offset, .. }: Loss) -> Result<()> {
        if self.told.replace(offset) == Some(offset) {
            return Ok(());
        }
        let line = json!({"type": "damage", "cause": cause.to_string(), "offset": offset});
        self.tell(
            &line,
            &format!(
                "at byte {offset}, {cause}; records may be lost from here to the next restart"
            ),
        )
    }

    fn tell(&mut self, line: &serde_json::Value, message: &str) -> Result<()> {
        self.json.as_mut().map_or(Ok(()), |lines| writeln!(lines, "{line}"))?;
        self.flush()?;
        note(format_args!("lzwcore: {message}"));
        Ok(())
    }

    fn flush(&mut self) -> Result<()> {
        self.output.as_mut().map_or(Ok(()), |output| deliver(output, &mut self.bytes))?;
        let lines = self.json.as_mut().map(std::mem::take).unwrap_or_default();
        Ok(io::stdout().write_all(lines.as_bytes())?)
    }
}

pub fn receive(args: &ReceiveArgs) -> Result<ExitCode> {
    if args.json && args.output.as_deref() == Some(Path::new("-")) {
        bail!(Usage("--json: takes the standard output, so -o must name a file".into()));
    }
    let mut input = Port::input(args.file.as_deref())?;
    if args.baud.is_some() && !input.is_serial() {
        bail!(Usage(format!("--baud: {} is not a serial port", input.name)));
    }
    let interrupts = Interrupts::new()?;
    input.carry_wire(args.baud)?;
    let output =
        open_output(args.file.as_deref(), args.output.as_deref(), args.existing, args.json)?;
    let mut output = (!args.json || args.output.is_some()).then_some(output);
    // The standard output may be any terminal, on which lines should stay lines.
    output.iter_mut().filter(|_| args.output.is_some()).try_for_each(|port| port.make_raw(None))?;
    let mut delivery = Delivery {
        output,
        bytes: Vec::new(),
        json: args.json.then(String::new),
        totals: Totals::default(),
        told: None,
    };
    let mut receiver = Receiver::new();
    let ending = input.read_live(&interrupts, |arrival| {
        let Arrival::Bytes(mut piece) = arrival else {
            return receiver.loss().map_or(Ok(()), |loss| delivery.damage(loss));
        };
        let before = delivery.totals.wire_bytes;
        delivery.totals.wire_bytes += piece.len() as u64;
        while let Some(event) = receiver.receive(&mut piece) {
            match event {
                Event::Record(record) => delivery.record(record)?,
                Event::Loss(loss) => delivery.loss(loss)?,
            }
        }
        if delivery.totals.records == 0 && (before..delivery.totals.wire_bytes).contains(&PATIENCE)
        {
            note(format_args!("lzwcore: warning: no good frame so far. {LIKELY_CAUSES}"));
        }
        delivery.flush()
    })?;
    let stray_bytes = receiver.stray_bytes();
    // A frame that is on its way when the user interrupts is no loss.
    if ending == Ending::Interrupted { receiver.loss() } else { receiver.finish() }
        .map_or(Ok(()), |loss| delivery.loss(loss))?;

    let Totals { wire_bytes, records, bytes, losses, dropped_frames, lost_records } =
        delivery.totals;
    // A flag alone is the wire of no records.
    let is_barren = records == 0 && (wire_bytes != 1 || losses > 0);
    if is_barren {
        note(format_args!(
            "lzwcore: {}: no good frame in {wire_bytes} bytes. {LIKELY_CAUSES}",
            input.name
        ));
    }
    if stray_bytes > 0 {
        note(format_args!(
            "lzwcore: warning: {stray_bytes} stray or repeated bytes were passed over, at no cost to any record"
        ));
    }
    if ending == Ending::HungUp {
        note(format_args!("lzwcore: {} has hung up", input.name));
    }
    if ending != Ending::EndOfFile || losses > 0 {
        let at_least = if losses > 0 { "at least " } else { "" };
        note(format_args!(
            "lzwcore: {records} records of {bytes} bytes in all, from {wire_bytes} bytes of wire; frames dropped: {dropped_frames}, records lost: {at_least}{lost_records}"
        ));
    }
    let has_failed = losses > 0 || is_barren || ending == Ending::HungUp;
    Ok(if has_failed { ExitCode::FAILURE } else { ExitCode::SUCCESS })
}
