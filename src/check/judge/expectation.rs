//! What one packet's output must be. It is compared as it streams by, so a packet of any size takes little memory.

use super::comparer::Comparer;
use super::forgetful::{Forgetful, SharedLosses};
use super::locator::Locator;
use super::strict::{Limits, Strict};
use crate::check::claims::Claims;
use crate::check::codes::{CodeReader, Composer, Grammar, Habits};
use crate::check::frame::Through;
use crate::check::software::{
    frame_of, is_of_trailer, payload, software_geometry, software_of, with_literal_bits,
};
use crate::check::tee::Tee;
use crate::{Codec, Decoder, Encoder, Error, Format, Reader, Status};
use lzwcore_codec::predictor::Geometry;
use lzwcore_hw::{Config, Core, Fault};
use lzwcore_sim::Job;
use std::cell::{Cell, LazyCell, RefCell};
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::rc::Rc;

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
    plain: Comparer<'a>,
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

    fn finish(&mut self) -> Result<(), String> {
        self.feed(&self.trailer.clone(), true);
        match &self.decoder {
            Err(error) if !is_of_trailer(error) => Err(error.to_string()),
            _ => self.plain.finish()?.map_or(Ok(()), |error| Err(error.to_string())),
        }
    }
}

/// What an encoder's output is held to. A decoder must always give the software's bytes.
pub enum Standard {
    /// One of our own writes the bytes of the software encoder, once that has lost the same entries.
    Exact(SharedLosses),
    /// A user's own may choose its codes, within the format and their claims.
    Strict(Claims),
}

pub struct Expectation<'a> {
    /// The bytes that software gives, and whether the output must be those.
    same_bytes: Comparer<'a>,
    is_exact: bool,
    round_trip: Option<RoundTrip<'a>>,
    /// For a user's own design, unless its format is framed: what reads an encoder's output, or a decoder's input.
    strict: Option<Strict<'a>>,
    locator: Option<Locator<'a>>,
    /// The fault that the input calls for, as far as it has been read.
    fault: Rc<Cell<Option<Fault>>>,
}

impl<'a> Expectation<'a> {
    pub fn new(
        engine: &Config,
        job: Job,
        mut input: Tee<'a>,
        standard: &Standard,
    ) -> io::Result<Expectation<'a>> {
        let geometry = Some(job.geometry()).filter(|_| engine.has_predictor()).unwrap_or_default();
        let literal_bits = if engine.literal_port_bits() > 0 { job.literal_bits } else { 8 };
        let is_valid = (2..=8).contains(&literal_bits) && geometry.is_valid();
        let literal_bits = if is_valid { literal_bits } else { 8 };
        let options = with_literal_bits(&software_of(engine), literal_bits);
        let fault = Rc::new(Cell::new((!is_valid).then_some(Fault::BadSetting)));
        let (header, trailer) = frame_of(&options);
        let geometry = software_geometry(geometry);
        let claims = if let Standard::Strict(claims) = standard { Some(claims) } else { None };
        let fixed = claims.and_then(|claims| claims.fixed_grammar(engine));
        let grammar = claims.and(fixed.or(Grammar::of(&options)));
        let mut expectation = Expectation {
            same_bytes: Comparer::new(io::empty()),
            is_exact: engine.core == Core::Decoder || claims.is_none(),
            round_trip: None,
            strict: None,
            locator: None,
            fault: fault.clone(),
        };
        if engine.core == Core::Decoder {
            expectation.locator = grammar.map(|grammar| Locator::new(grammar, input.clone()));
            if let Some(grammar) = fixed {
                expectation.same_bytes = Comparer::new(CodeReader::new(grammar).decode(input));
                return Ok(expectation);
            }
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
            if fault.get().is_none() {
                expectation.same_bytes = Comparer::new(output);
            }
            return Ok(expectation);
        }

        // An encoder's packet ends at its first fault.
        let fitting = Through(move |buffer: &mut [u8]| {
            let count = if fault.get().is_some() { 0 } else { input.read(buffer)? };
            let wide =
                buffer[..count].iter().position(|byte| u16::from(*byte) >> literal_bits != 0);
            Ok(wide.inspect(|_| fault.set(Some(Fault::WideByte))).unwrap_or(count))
        });
        let differences = by_rows(fitting, geometry, |it, rows| *rows = it.differences(rows));
        let plain = Tee::new(BufReader::new(differences));
        let limits = Limits {
            max_bits: engine.max_bits as u32,
            segment: options.segment,
            when_full: options.when_full.filter(|_| claims.is_some_and(|it| it.names_policy)),
        };
        expectation.strict = grammar.map(|grammar| Strict::new(grammar, limits, &plain));
        if let Some(grammar) = fixed {
            let composer = Composer::new(grammar, Habits::default(), 0);
            expectation.same_bytes = Comparer::new(composer.encode(plain));
            return Ok(expectation);
        }
        let (decoder, encoder) = (Decoder::new(&options), Encoder::new(&options)?);
        let round_trip = RoundTrip { decoder, plain: Comparer::new(plain.clone()), trailer };
        expectation.round_trip.insert(round_trip).feed(&header, false);
        let file: Box<dyn Read> = match standard {
            Standard::Exact(losses) => Box::new(Reader::new(
                plain,
                Forgetful::new(encoder, engine, literal_bits.into(), losses),
            )),
            Standard::Strict(_) => Box::new(Reader::new(plain, encoder)),
        };
        // Finding the payload reads ahead, which must wait until the packets before are done with the losses.
        let codes = LazyCell::new(move || RefCell::new(payload(&options, file)));
        expectation.same_bytes = Comparer::new(Through(move |buffer: &mut [u8]| {
            codes
                .borrow_mut()
                .as_mut()
                .map_err(|error| io::Error::other(error.to_string()))?
                .read(buffer)
        }));
        Ok(expectation)
    }

    /// Fails as soon as it is known how the output is wrong.
    pub fn compare(&mut self, output: &[u8]) -> Result<(), String> {
        self.same_bytes.compare(output);
        self.locator.as_mut().map(|locator| locator.find(self.same_bytes.offset));
        self.round_trip.iter_mut().for_each(|round_trip| round_trip.feed(output, false));
        self.strict.as_mut().map_or(Ok(()), |strict| strict.feed(output))?;
        let difference = self.same_bytes.difference.as_ref().filter(|_| self.is_exact).cloned();
        difference.map_or(Ok(()), |difference| Err(self.describe(&difference)))
    }

    pub fn has_doubts(&self) -> bool {
        let has_failed = |it: &RoundTrip| it.decoder.is_err() || it.plain.difference.is_some();
        self.strict.as_ref().is_some_and(Strict::has_fault)
            || self.round_trip.as_ref().is_some_and(has_failed)
    }

    fn describe(&mut self, difference: &str) -> String {
        let place = self.locator.as_mut().and_then(|it| it.describe(self.same_bytes.offset));
        format!("the output is not the software's: {difference}{}", place.unwrap_or_default())
    }

    /// The size of the software's output, once the packet is over.
    pub fn software_bytes(&mut self) -> u64 {
        self.same_bytes.size()
    }

    pub fn finish(&mut self, fault: Option<Fault>) -> Result<(), String> {
        self.strict.as_mut().map_or(Ok(()), Strict::finish)?;
        let decoded = self.round_trip.as_mut().map_or(Ok(()), RoundTrip::finish);
        decoded.map_err(|cause| format!("the output does not decode to the input: {cause}"))?;
        let mut refusal = None;
        if self.is_exact {
            let error = self.same_bytes.finish().map_err(|cause| self.describe(&cause))?;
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
            _ => Ok(()),
        }
    }
}
