//! The one judge: what the software codec says of the packets at a core's ports.
//!
//! It compares as the bytes stream by, so a packet of any size takes little memory.

use super::expect::Expect;
use super::frame::{Frame, Through};
use super::tee::Tee;
use crate::frame::{Header, Trailer};
use crate::image::predictor::Geometry;
use crate::options::FORMATS;
use crate::{
    Codec, Corruption, Decoder, Encoder, Error, Format, Options, Reader, Status, WhenFull,
};
use lzwcore_hw::{Config, Core, Fault};
use lzwcore_sim::{Job, Packet, Sink};
use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::rc::Rc;

/// The geometry as software has it, unless it turns the predictor off or is invalid.
pub fn software_geometry(geometry: lzwcore_sim::Geometry) -> Option<Geometry> {
    (geometry.row_bytes > 0 && geometry.is_valid()).then_some(Geometry {
        row_bytes: geometry.row_bytes as usize,
        pixel_bytes: geometry.pixel_bytes.into(),
        sample_bytes: geometry.sample_bytes.into(),
        is_big_endian: geometry.big_endian,
    })
}

/// The software codec that writes what `engine` writes, or reads what it reads.
pub fn software_of(engine: &Config) -> Options {
    let format = FORMATS.iter().copied().find(|own| own.name() == engine.format.name());
    let format = format.unwrap_or(Format::Z);
    let freezes = engine.when_full == lzwcore_hw::WhenFull::Freeze;
    let policy = if freezes { WhenFull::Freeze } else { WhenFull::Reset };
    Options {
        when_full: (!engine.recycles()).then_some(policy),
        early_change: (format == Format::Pdf).then_some(engine.early_change),
        segment: engine.segment().map(|bytes| bytes as u64),
        ..Options::new(format).max_bits(engine.max_bits as u8)
    }
}

fn with_literal_bits(options: &Options, literal_bits: u8) -> Options {
    Options { literal_bits: (options.format == Format::Gif).then_some(literal_bits), ..*options }
}

fn header_of(options: &Options) -> Option<Header> {
    Header::new(options.format, options.max_bits.unwrap_or_default())
}

/// What software makes of `plain`, without any frame.
fn encoded<'a>(options: &Options, plain: impl BufRead + 'a) -> io::Result<Box<dyn Read + 'a>> {
    let file = Reader::new(plain, Encoder::new(options)?);
    Ok(match header_of(options) {
        Some(header) => Box::new(Frame::new(header).payload_of(file)?),
        None => Box::new(file),
    })
}

/// The stream of `plain`, without any frame. Each byte must fit in `literal_bits`.
pub fn software_stream(options: &Options, literal_bits: u8, plain: &[u8]) -> Vec<u8> {
    let mut stream = Vec::new();
    let options = with_literal_bits(options, literal_bits);
    encoded(&options, plain).and_then(|mut codes| codes.read_to_end(&mut stream)).ok();
    stream
}

/// What the software decoder wants before a core's stream, and after it.
fn frame_of(options: &Options) -> (Vec<u8>, Vec<u8>) {
    let frame = |header: Header| (header.to_bytes().into(), vec![0; Trailer::SIZE]);
    header_of(options).map(frame).unwrap_or_default()
}

/// The trailer is the host's business, so a made-up one stands in its place.
fn is_of_trailer(error: &Error) -> bool {
    matches!(error, Error::Corrupt { cause: Corruption::Trailer, .. })
}

/// `source`, with `change` made to whole rows of it.
fn by_rows<'a>(
    mut source: impl Read + 'a,
    geometry: Option<Geometry>,
    change: fn(&Geometry, &mut Vec<u8>),
) -> Box<dyn Read + 'a> {
    let Some(geometry) = geometry else { return Box::new(source) };
    let size = 4096_usize.next_multiple_of(geometry.row_bytes) as u64;
    let (mut rows, mut error) = (Cursor::new(Vec::new()), None);
    Box::new(Through(move |buffer: &mut [u8]| {
        if rows.fill_buf()?.is_empty() && error.is_none() {
            rows = Cursor::default();
            error = source.by_ref().take(size).read_to_end(rows.get_mut()).err();
            change(&geometry, rows.get_mut());
        }
        match rows.read(buffer)? {
            0 => error.take().map_or(Ok(0), Err),
            count => Ok(count),
        }
    }))
}

/// Decodes an encoder's output, which must give its input.
struct RoundTrip<'a> {
    decoder: Result<Decoder, Error>,
    plain: Expect<'a>,
    trailer: Vec<u8>,
}

impl RoundTrip<'_> {
    fn feed(&mut self, mut codes: &[u8], is_last: bool) {
        let mut buffer = [0; 1024];
        while let Ok(decoder) = &mut self.decoder
            && (is_last || !codes.is_empty())
        {
            match if codes.is_empty() {
                decoder.finish(&mut buffer)
            } else {
                decoder.process(codes, &mut buffer)
            } {
                Err(error) => self.decoder = Err(error),
                Ok(progress) => {
                    self.plain.compare(&buffer[..progress.produced]);
                    codes = &codes[progress.consumed..];
                    if progress.status == Status::Done {
                        return;
                    }
                }
            }
        }
    }

    fn finish(mut self) -> Result<(), String> {
        self.feed(&self.trailer.clone(), true);
        match self.decoder {
            Err(error) if !is_of_trailer(&error) => Err(error.to_string()),
            _ => self.plain.finish()?.map_or(Ok(()), |error| Err(error.to_string())),
        }
    }
}

/// What one packet's output must be.
struct Expectation<'a> {
    /// The bytes that software gives.
    same_bytes: Expect<'a>,
    round_trip: Option<RoundTrip<'a>>,
    /// The fault that the input calls for, as far as it has been read.
    fault: Rc<Cell<Option<Fault>>>,
}

impl<'a> Expectation<'a> {
    fn new(engine: &Config, job: Job, mut input: Tee<'a>) -> io::Result<Expectation<'a>> {
        let geometry = Some(job.geometry()).filter(|_| engine.has_predictor()).unwrap_or_default();
        let literal_bits = if engine.literal_port_bits() > 0 { job.literal_bits } else { 8 };
        let is_valid = (2..=8).contains(&literal_bits) && geometry.is_valid();
        let options =
            with_literal_bits(&software_of(engine), if is_valid { literal_bits } else { 8 });
        let fault = Rc::new(Cell::new((!is_valid).then_some(Fault::BadSetting)));
        let (header, trailer) = frame_of(&options);
        let geometry = software_geometry(geometry);
        if engine.core == Core::Decoder {
            let mut start = Vec::new();
            input.clone().take(3).read_to_end(&mut start)?;
            if let (Format::Z, [0x1f, 0x9d, flags]) = (options.format, &start[..])
                && (engine.max_bits + 1..=16).contains(&usize::from(flags & 31))
            {
                fault.set(Some(Fault::TooWide));
            }
            let file = Cursor::new(header).chain(input).chain(Cursor::new(trailer));
            let output = Reader::new(file, Decoder::new(&options)?);
            let output = by_rows(output, geometry, |geometry, rows| geometry.accumulate(rows));
            let same_bytes =
                if fault.get().is_some() { Expect::new(io::empty()) } else { Expect::new(output) };
            return Ok(Expectation { same_bytes, round_trip: None, fault });
        }

        // An encoder's packet ends at its first fault.
        let found = fault.clone();
        let fitting = Through(move |buffer: &mut [u8]| {
            let count = if found.get().is_some() { 0 } else { input.read(buffer)? };
            let wide =
                buffer[..count].iter().position(|byte| u16::from(*byte) >> literal_bits != 0);
            Ok(wide.inspect(|_| found.set(Some(Fault::WideByte))).unwrap_or(count))
        });
        let differences = by_rows(fitting, geometry, |it, rows| *rows = it.differences(rows));
        let plain = Tee::new(BufReader::new(differences));
        let mut round_trip = RoundTrip {
            decoder: Decoder::new(&options),
            plain: Expect::new(plain.clone()),
            trailer,
        };
        round_trip.feed(&header, false);
        let same_bytes = Expect::new(encoded(&options, plain)?);
        Ok(Expectation { same_bytes, round_trip: Some(round_trip), fault })
    }

    fn compare(&mut self, output: &[u8]) {
        self.same_bytes.compare(output);
        self.round_trip.iter_mut().for_each(|round_trip| round_trip.feed(output, false));
    }

    /// What is wrong, or else how an encoder's bytes differ from the software's, if they do.
    fn finish(self, fault: Option<Fault>) -> Result<Option<String>, String> {
        let (mut refusal, mut difference) = (None, None);
        if let Some(round_trip) = self.round_trip {
            let decoded = round_trip.finish();
            decoded.map_err(|cause| format!("the output does not decode to the input: {cause}"))?;
            difference = self.same_bytes.finish().err();
        } else {
            let ending = self.same_bytes.finish();
            let error =
                ending.map_err(|cause| format!("the output is not the software's: {cause}"))?;
            let is_made_up = |error: &io::Error| {
                error.get_ref().and_then(|it| it.downcast_ref()).is_some_and(is_of_trailer)
            };
            refusal = error.filter(|error| !is_made_up(error)).map(|error| error.to_string());
        }
        let due = self.fault.get();
        match (fault, refusal.or(due.map(|due| due.meaning().into()))) {
            (Some(fault), None) => {
                Err(format!("the software accepts what the core refuses: {fault}"))
            }
            (None, Some(cause)) => {
                Err(format!("the core accepts what the software refuses: {cause}"))
            }
            (Some(fault), _) if due.is_some_and(|due| due != fault) => {
                Err(format!("the input does not call for the core's fault: {fault}"))
            }
            _ => Ok(difference),
        }
    }
}

/// Judges the packets of one engine, which it is shown on their way in and on their way out.
pub struct Judge<'a> {
    engine: Config,
    open: RefCell<VecDeque<io::Result<Expectation<'a>>>>,
    findings: RefCell<Findings>,
}

#[derive(Default)]
struct Findings {
    packets: u64,
    first_error: Option<String>,
    /// The first of an encoder's packets that is valid, but not the software encoder's.
    first_difference: Option<String>,
}

impl<'a> Judge<'a> {
    pub fn new(engine: &Config) -> Judge<'a> {
        Judge { engine: *engine, open: RefCell::default(), findings: RefCell::default() }
    }

    /// Expects the output of `input`, and gives `input` back for the core to read.
    pub fn watch(&self, input: impl BufRead + 'a, job: Job) -> Box<dyn BufRead + 'a> {
        let input = Tee::new(input);
        self.open.borrow_mut().push_back(Expectation::new(&self.engine, job, input.clone()));
        Box::new(input)
    }

    /// An encoder's bytes must be the software's only if it `is_exact`, having dropped no entry.
    pub fn verdict(&self, is_exact: bool) -> Result<(), String> {
        let Findings { first_error, first_difference, .. } = self.findings.take();
        first_error.or(first_difference.filter(|_| is_exact)).map_or(Ok(()), Err)
    }
}

impl Sink for &Judge<'_> {
    fn bytes(&mut self, bytes: &[u8]) -> io::Result<()> {
        if let Some(Ok(expectation)) = self.open.borrow_mut().front_mut() {
            expectation.compare(bytes);
        }
        Ok(())
    }

    fn end(&mut self, fault: Option<Fault>) -> io::Result<()> {
        let Some(expectation) = self.open.borrow_mut().pop_front() else { return Ok(()) };
        let Findings { packets, first_error, first_difference } = &mut *self.findings.borrow_mut();
        *packets += 1;
        let (first, cause) = match expectation?.finish(fault) {
            Ok(None) => return Ok(()),
            Ok(Some(cause)) => {
                (first_difference, format!("the output is not the software encoder's: {cause}"))
            }
            Err(cause) => (first_error, cause),
        };
        first.get_or_insert(format!("packet {packets}: {cause}"));
        Ok(())
    }
}

/// Judges packets that are in memory: each one's input, job and output.
pub fn judge<'a>(
    engine: &Config,
    packets: impl IntoIterator<Item = (&'a [u8], Job, &'a Packet)>,
    is_exact: bool,
) -> Result<(), String> {
    let mut judge = &Judge::new(engine);
    for (input, job, output) in packets {
        judge.watch(input, job);
        let shown = judge.bytes(&output.bytes).and_then(|()| judge.end(output.fault));
        shown.map_err(|error| error.to_string())?;
    }
    judge.verdict(is_exact)
}
