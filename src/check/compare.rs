//! The three-way check of one input: model, Verilog and software codec.

use super::compare_picture::PictureCheck;
use super::expect::Expect;
use super::full_load;
use super::harness::{Harness, RunError};
use super::input::Input;
use super::kind::{Identified, Kind, holds_lzw, read_container};
use super::packet::{InputPacket, InputPackets};
use super::run::{Ending, Receiver, run};
use super::setup::Setup;
use super::tee::Tee;
use super::verdict::{Verdict, disagree};
use crate::{Decoder, Encoder, Reader, Writer, container};
use indicatif::ProgressBar;
use lzwcore_hw::{Core, Design};
use lzwcore_sim::Report;
use std::io::{self, BufRead, BufReader, Write};

const MOST_LISTED_REFUSALS: usize = 10;

pub struct Outcome {
    pub result: Result<Report, Verdict>,
    /// The decoder was given plain data, which software compressed first.
    pub was_compressed_first: bool,
    /// The tops that got its packets. A compressed file chooses its own decoder.
    pub ran_on: Vec<Design>,
}

struct Check<'a> {
    harness: &'a Harness<'a>,
    setup: &'a Setup,
    progress: &'a ProgressBar,
    was_compressed_first: bool,
    ran_on: Vec<Design>,
}

pub fn verify(harness: &Harness, setup: &Setup, input: &Input, progress: &ProgressBar) -> Outcome {
    if input.is_full_load() {
        let result = full_load::verify(harness, setup);
        return Outcome { result, was_compressed_first: false, ran_on: vec![setup.design()] };
    }
    let gapped = match input.has_gaps.then(|| harness.with_gaps()).transpose() {
        Ok(gapped) => gapped,
        Err(error) => {
            return Outcome {
                result: Err(error.into()),
                was_compressed_first: false,
                ran_on: Vec::new(),
            };
        }
    };
    let harness = gapped.as_ref().unwrap_or(harness);
    let mut check =
        Check { harness, setup, progress, was_compressed_first: false, ran_on: Vec::new() };
    let result =
        input.open().map_err(Verdict::from).and_then(|mut reader| match setup.config.core {
            _ if is_picture(setup, input, reader.fill_buf()?) => check.picture(input),
            Core::Encoder => check.encoder(reader),
            Core::Decoder => check.decoder(Tee::new(reader)),
        });
    Outcome { result, was_compressed_first: check.was_compressed_first, ran_on: check.ran_on }
}

/// An image decoder checks the streams of a GIF or PDF file as any other decoder does.
fn is_picture(setup: &Setup, input: &Input, start: &[u8]) -> bool {
    let has_bare_streams =
        matches!(container::Kind::of(start), Some(container::Kind::Gif | container::Kind::Pdf));
    match setup.config.core {
        _ if input.is_sample => setup.config.has_predictor(),
        Core::Decoder if has_bare_streams => false,
        _ => setup.config.is_image,
    }
}

/// An encoder's output, on its way to both checks.
struct EncoderScoreboard<'a> {
    same_bytes: Expect<'a>,
    /// An error once the software decoder has refused the output.
    decodes: io::Result<Writer<Expect<'a>, Decoder>>,
    refusal: Option<String>,
}

impl Receiver<'_> for EncoderScoreboard<'_> {
    fn bytes(&mut self, _: &InputPacket, bytes: &[u8]) -> io::Result<()> {
        if let Ok(Err(error)) = self.decodes.as_mut().map(|decoder| decoder.write_all(bytes)) {
            self.decodes = Err(error);
        }
        self.same_bytes.compare(bytes);
        Ok(())
    }

    fn end(&mut self, _: &InputPacket, ending: Ending) -> io::Result<()> {
        let Ending::Refused(cause) = ending else { return Ok(()) };
        // Neither check goes on, and so neither holds on to the rest of the input.
        self.same_bytes = Expect::new(io::empty());
        self.refusal = Some(cause);
        self.decodes = Err(io::ErrorKind::InvalidData.into());
        Ok(())
    }
}

/// Compares each packet of a decoder with the software's.
#[derive(Default)]
struct DecoderScoreboard<'j> {
    expected: Option<Expect<'j>>,
    refusals: Vec<String>,
    disagreement: Option<String>,
}

impl<'j> Receiver<'j> for DecoderScoreboard<'j> {
    fn bytes(&mut self, packet: &'j InputPacket, bytes: &[u8]) -> io::Result<()> {
        if let Some(stream) = packet.stream().filter(|_| self.expected.is_none()) {
            self.expected = Some(Expect::new(stream.reader()?));
        }
        self.expected.iter_mut().for_each(|expected| expected.compare(bytes));
        Ok(())
    }

    fn end(&mut self, packet: &'j InputPacket, ending: Ending) -> io::Result<()> {
        self.bytes(packet, &[])?;
        let disagreement = match (ending, self.expected.take().map_or(Ok(None), Expect::finish)) {
            (Ending::BeyondCore(cause), _) | (Ending::Refused(cause), Ok(Some(_))) => {
                self.refusals.push(cause);
                return Ok(());
            }
            (_, Err(difference)) => format!("the output is not the software's: {difference}"),
            (Ending::Refused(cause), Ok(None)) => {
                format!("the software accepts what the core refuses: {cause}")
            }
            (_, Ok(Some(error))) => format!("the core accepts what the software refuses: {error}"),
            (_, Ok(None)) => return Ok(()),
        };
        self.disagreement.get_or_insert(disagreement);
        Ok(())
    }
}

/// Notes the first byte of `plain` that does not fit a GIF's literals.
struct Narrow<'a, R> {
    plain: R,
    offset: u64,
    literal_bits: u8,
    fault: &'a std::cell::OnceCell<crate::Error>,
}

impl<R: io::Read> io::Read for Narrow<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.plain.read(buffer)?;
        let literal_bits = self.literal_bits;
        if let Some(at) =
            buffer[..count].iter().position(|byte| u16::from(*byte) >> literal_bits != 0)
        {
            self.fault.get_or_init(|| crate::Error::WideByte {
                byte: buffer[at],
                offset: self.offset + at as u64,
                literal_bits,
            });
        }
        self.offset += count as u64;
        Ok(count)
    }
}

impl Check<'_> {
    fn run<'j>(
        &mut self,
        packets: &'j InputPackets,
        progress: &ProgressBar,
        receiver: &mut dyn Receiver<'j>,
    ) -> Result<Report, RunError> {
        let result = run(self.harness, &packets.all, &|count| progress.inc(count), receiver);
        if !matches!(result, Err(RunError::NoDevice(_))) {
            self.ran_on = packets.designs();
        }
        result
    }

    fn picture(&mut self, input: &Input) -> Result<Report, Verdict> {
        let check = PictureCheck::new(self.setup, input)?;
        let result = check.run(self.harness, (&|count| self.progress.inc(count), input.size));
        self.was_compressed_first = check.was_compressed_first;
        if !matches!(result, Err(Verdict::Unchecked(RunError::NoDevice(_)))) {
            self.ran_on = vec![check.strips.design];
        }
        result
    }

    fn encoder(&mut self, source: impl io::Read) -> Result<Report, Verdict> {
        let options = &self.setup.software;
        let fault = std::cell::OnceCell::new();
        let watched = Narrow {
            plain: source,
            offset: 0,
            literal_bits: self.setup.literal_bits,
            fault: &fault,
        };
        let plain = Tee::new(BufReader::new(watched));
        let mut scoreboard = EncoderScoreboard {
            same_bytes: Expect::new(Reader::new(plain.clone(), Encoder::new(options)?)),
            decodes: Ok(Writer::new(Expect::new(plain.clone()), Decoder::new(options)?)),
            refusal: None,
        };
        let report =
            self.run(&InputPackets::to_encode(self.setup, plain), self.progress, &mut scoreboard)?;
        match (scoreboard.refusal, fault.get()) {
            (Some(_), Some(fault)) => return Err(fault.clone().into()),
            (Some(cause), None) => {
                return Err(disagree(format!(
                    "the software accepts what the core refuses: {cause}"
                )));
            }
            (None, Some(fault)) => {
                return Err(disagree(format!(
                    "the core accepts what the software refuses: {fault}"
                )));
            }
            (None, None) => {}
        }
        let decoded =
            scoreboard.decodes.and_then(Writer::finish).map_err(|error| error.to_string());
        let mut errors = vec![decoded.and_then(Expect::finish).map_err(|cause| {
            disagree(format!("the output does not decode to the input: {cause}"))
        })?];
        if report.dropped_entries == 0 {
            errors.push(scoreboard.same_bytes.finish().map_err(|cause| {
                disagree(format!("the output is not the software encoder's: {cause}"))
            })?);
        }
        errors.into_iter().flatten().next().map_or(Ok(report), |error| Err(error.into()))
    }

    fn decoder(&mut self, input: Tee) -> Result<Report, Verdict> {
        let identified = Identified::new(input.clone())?;
        let mut storage = Vec::new();
        match identified.kind {
            Kind::Container | Kind::LatePdf => {
                let is_certain = identified.kind == Kind::Container;
                drop(identified);
                let file = read_container(input)?;
                if is_certain || holds_lzw(&file) {
                    self.judge(InputPackets::of_container(self.setup, &file)?, None, self.progress)
                } else {
                    self.round_trip(&file[..])
                }
            }
            Kind::Z | Kind::Framed => {
                let packets = InputPackets::to_decode(self.setup, identified, &mut storage)?;
                let options = packets
                    .all
                    .first()
                    .and_then(InputPacket::file)
                    .map_or(self.setup.software, |file| file.software);
                self.judge(
                    packets,
                    Some(Expect::new(Reader::new(input, Decoder::new(&options)?))),
                    self.progress,
                )
            }
            Kind::Foreign(_) | Kind::Unknown => {
                drop(identified);
                self.round_trip(input)
            }
        }
    }

    fn round_trip(&mut self, plain: impl BufRead) -> Result<Report, Verdict> {
        self.was_compressed_first = true;
        let plain = Tee::new(self.progress.wrap_read(plain));
        let mut storage = Vec::new();
        let stream =
            BufReader::new(Reader::new(plain.clone(), Encoder::new(&self.setup.software)?));
        let packets = InputPackets::to_decode(self.setup, Identified::bare(stream)?, &mut storage)?;
        self.judge(packets, Some(Expect::new(plain)), &ProgressBar::hidden())
    }

    /// Without `expected`, each packet is a container's stream and brings its own.
    fn judge(
        &mut self,
        packets: InputPackets,
        expected: Option<Expect>,
        progress: &ProgressBar,
    ) -> Result<Report, Verdict> {
        let mut judge = DecoderScoreboard { expected, ..DecoderScoreboard::default() };
        let report = self.run(&packets, progress, &mut judge)?;
        if let Some(cause) = judge.disagreement {
            return Err(disagree(cause));
        }
        let mut causes = [judge.refusals, packets.losses.clone()].concat();
        if causes.len() > MOST_LISTED_REFUSALS {
            let unlisted = causes.drain(MOST_LISTED_REFUSALS..).count();
            causes.push(format!("and {unlisted} more"));
        }
        if causes.is_empty() { Ok(report) } else { Err(Verdict::Refused(causes.join("; "))) }
    }
}
