//! The one runner. It sends packets through a core, and does the host's share: frames, declared
//! sizes, and error codes.

use super::harness::Harness;
use super::offer::Offer;
use super::packet::{Content, InputPacket};
use super::verdict::RunError;
use crate::Corruption;
use crate::frame::{Header, Trailer};
use lzwcore_hw::{Config, Core, Fault, Format};
use lzwcore_sim::{Report, Sink};
use std::io::{self, BufRead, Read, Write};

const FRAME_SIZE: u64 = (Header::SIZE + Trailer::SIZE) as u64;

/// How a packet went.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending {
    Whole,
    /// The packet is whole, with a warning: its writer ended it before its declared size.
    Short(String),
    /// The input is bad, or beyond this core.
    Refused(String),
}

/// Takes what `compress` or `decompress` would write, packet by packet.
pub trait Receiver {
    fn bytes(&mut self, bytes: &[u8]) -> io::Result<()>;
    fn end(&mut self, ending: Ending);
}

/// Passes the bytes on, and keeps what is said of the packets.
pub struct Delivery<W> {
    output: W,
    pub losses: Vec<String>,
    pub warnings: Vec<String>,
}

impl<W> Delivery<W> {
    pub fn to(output: W) -> Delivery<W> {
        Delivery { output, losses: Vec::new(), warnings: Vec::new() }
    }
}

impl<W: Write> Receiver for Delivery<W> {
    fn bytes(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.output.write_all(bytes)
    }

    fn end(&mut self, ending: Ending) {
        match ending {
            Ending::Whole => {}
            Ending::Short(warning) => self.warnings.push(warning),
            Ending::Refused(cause) => self.losses.push(cause),
        }
    }
}

struct Host<'j, 'a, 'r> {
    /// The packets whose output is still to come.
    packets: &'j [InputPacket<'a>],
    receiver: &'r mut dyn Receiver,
    /// The bytes that the first of those packets has delivered so far.
    produced: u64,
    total: u64,
}

impl Host<'_, '_, '_> {
    fn room(&self, packet: &InputPacket) -> u64 {
        packet.size().unwrap_or(u64::MAX) - self.produced
    }

    fn deliver(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.produced += bytes.len() as u64;
        self.total += bytes.len() as u64;
        self.receiver.bytes(bytes)
    }
}

impl Sink for Host<'_, '_, '_> {
    fn bytes(&mut self, bytes: &[u8]) -> io::Result<()> {
        let Some(packet) = self.packets.first() else { return Ok(()) };
        match (packet.frame(), packet.config.core) {
            (Some(frame), Core::Decoder) => frame.add(bytes),
            (Some(frame), Core::Encoder) if self.produced == 0 => {
                self.deliver(&frame.header.to_bytes())?
            }
            _ => {}
        }
        self.deliver(&bytes[..self.room(packet).min(bytes.len() as u64) as usize])
    }

    fn end(&mut self, fault: Option<Fault>) -> io::Result<()> {
        let Some(packet) = self.packets.split_off_first() else { return Ok(()) };
        if let Some(frame) = packet.frame().filter(|_| packet.config.core == Core::Encoder) {
            self.deliver(&frame.trailer())?;
        }
        // What follows the declared size is no part of the image, so it cannot be wrong.
        let ending = ending_of(packet, fault.filter(|_| self.room(packet) > 0), self.produced);
        self.produced = 0;
        self.receiver.end(ending);
        Ok(())
    }
}

fn ending_of(packet: &InputPacket, fault: Option<Fault>, produced: u64) -> Ending {
    let cause = fault.map(|fault| fault.to_string());
    let file = match &packet.content {
        Content::File(file) => file,
        Content::Strip(..) => return cause.map_or(Ending::Whole, Ending::Refused),
        Content::Stream(stream) => {
            let label = &stream.label;
            let bits = stream.literal_bits;
            return match cause.map_or_else(|| stream.shortfall(produced), Err) {
                Ok(warning) => warning.map_or(Ending::Whole, Ending::Short),
                Err(cause) if fault == Some(Fault::BadSetting) => Ending::Refused(format!(
                    "{label}: {cause}: it is {bits}, which only `lzwcore decompress` reads"
                )),
                Err(cause) => Ending::Refused(format!("{label}: {cause}")),
            };
        }
    };
    if packet.config.core == Core::Encoder {
        return cause.map_or(Ending::Whole, |cause| {
            Ending::Refused(format!("{cause}: --literal-bits is {}", packet.job.literal_bits))
        });
    }
    let is_unconfirmed = file.frame.as_ref().is_some_and(|frame| !frame.is_confirmed());
    let Some(cause) = cause.or(is_unconfirmed.then(|| Corruption::Trailer.to_string())) else {
        return Ending::Whole;
    };
    match file.stated_bits.filter(|bits| usize::from(*bits) > packet.config.max_bits) {
        Some(bits @ ..=16) => {
            Ending::Refused(format!("{cause}: {}", wider_or_narrower(bits.into(), &packet.config)))
        }
        Some(bits) if file.frame.is_some() => Ending::Refused(format!(
            "{cause}: the file has --max-bits {bits}, and the cores stop at 16"
        )),
        _ => Ending::Refused(cause),
    }
}

/// The two ways out for a file with codes of `bits`, which is too wide for `decoder`.
pub fn wider_or_narrower(bits: usize, decoder: &Config) -> String {
    let format = match decoder.format {
        Format::Z => String::new(),
        other => format!(" --format {}", other.name()),
    };
    format!(
        "use --max-bits {bits}, or compress the data for this core with `lzwcore compress{format} -b {}`",
        decoder.max_bits
    )
}

/// Tells how many bytes are read.
struct Counted<'a>(Box<dyn BufRead + 'a>, &'a dyn Fn(u64));

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|count| self.1(*count as u64))
    }
}

impl BufRead for Counted<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.0.fill_buf()
    }

    fn consume(&mut self, count: usize) {
        self.0.consume(count);
        self.1(count as u64);
    }
}

/// The report's sizes are the host's, not the ports': with any frame, and cut to declared sizes.
pub fn run<'j>(
    harness: &Harness,
    packets: &'j [InputPacket],
    progress: &dyn Fn(u64),
    receiver: &mut dyn Receiver,
) -> Result<Report, RunError> {
    let mut host = Host { packets, receiver, produced: 0, total: 0 };
    let mut total = Report::default();
    for alike in packets.chunk_by(|first, second| first.config == second.config) {
        let packet =
            |packet: &'j InputPacket| Offer::new(Counted(packet.bytes(), progress), packet.job);
        total += harness.run(
            &alike[0].design,
            &alike[0].config,
            &mut alike.iter().map(packet),
            &mut host,
        )?;
    }
    let unframed = packets
        .iter()
        .filter(|packet| packet.frame().is_some() && packet.config.core == Core::Decoder);
    Ok(Report {
        input_bytes: total.input_bytes + FRAME_SIZE * unframed.count() as u64,
        output_bytes: host.total,
        ..total
    })
}
