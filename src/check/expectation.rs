//! What one packet's output must be. It is compared as it streams by, so a packet of any size takes little memory.

use super::expect::Expect;
use super::frame::Through;
use super::software::{
    encoded, frame_of, is_of_trailer, software_geometry, software_of, with_literal_bits,
};
use super::strict::{Locator, Strict};
use super::tee::Tee;
use crate::codec::predictor::Geometry;
use crate::{Codec, Decoder, Error, Format, Reader, Status};
use lzwcore_hw::{Config, Core, Fault};
use lzwcore_sim::Job;
use std::cell::Cell;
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

    fn finish(&mut self) -> Result<(), String> {
        self.feed(&self.trailer.clone(), true);
        match &self.decoder {
            Err(error) if !is_of_trailer(error) => Err(error.to_string()),
            _ => self.plain.finish()?.map_or(Ok(()), |error| Err(error.to_string())),
        }
    }
}

pub struct Expectation<'a> {
    /// The bytes that software gives.
    same_bytes: Expect<'a>,
    round_trip: Option<RoundTrip<'a>>,
    /// For a user's own design in a standard format: what reads an encoder's output, or a decoder's input.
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
        is_strict: bool,
    ) -> io::Result<Expectation<'a>> {
        let geometry = Some(job.geometry()).filter(|_| engine.has_predictor()).unwrap_or_default();
        let literal_bits = if engine.literal_port_bits() > 0 { job.literal_bits } else { 8 };
        let is_valid = (2..=8).contains(&literal_bits) && geometry.is_valid();
        let options =
            with_literal_bits(&software_of(engine), if is_valid { literal_bits } else { 8 });
        let fault = Rc::new(Cell::new((!is_valid).then_some(Fault::BadSetting)));
        let (header, trailer) = frame_of(&options);
        let geometry = software_geometry(geometry);
        let is_strict = is_strict && !options.format.is_framed();
        if engine.core == Core::Decoder {
            let mut start = Vec::new();
            input.clone().take(3).read_to_end(&mut start)?;
            if let (Format::Z, [0x1f, 0x9d, flags]) = (options.format, &start[..])
                && (engine.max_bits + 1..=16).contains(&usize::from(flags & 31))
            {
                fault.set(Some(Fault::TooWide));
            }
            let locator = is_strict.then(|| Locator::new(&options, input.clone()));
            let file = Cursor::new(header).chain(input).chain(Cursor::new(trailer));
            let output = Reader::new(file, Decoder::new(&options)?);
            let output = by_rows(output, geometry, |geometry, rows| geometry.accumulate(rows));
            let same_bytes =
                if fault.get().is_some() { Expect::new(io::empty()) } else { Expect::new(output) };
            return Ok(Expectation { same_bytes, round_trip: None, strict: None, locator, fault });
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
        let strict = is_strict.then(|| Strict::new(&options, &plain));
        let same_bytes = Expect::new(encoded(&options, plain)?);
        Ok(Expectation { same_bytes, round_trip: Some(round_trip), strict, locator: None, fault })
    }

    /// Fails as soon as the output is known to be wrong.
    pub fn compare(&mut self, output: &[u8]) -> Result<(), String> {
        self.same_bytes.compare(output);
        let Some(round_trip) = &mut self.round_trip else {
            self.locator.as_mut().map(|locator| locator.find(self.same_bytes.offset));
            return self
                .same_bytes
                .difference
                .clone()
                .map_or(Ok(()), |it| Err(self.of_decoder(&it)));
        };
        round_trip.feed(output, false);
        self.strict.as_mut().map_or(Ok(()), |strict| strict.feed(output))
    }

    fn of_decoder(&mut self, difference: &str) -> String {
        let place = self.locator.as_mut().and_then(|it| it.describe(self.same_bytes.offset));
        format!("the output is not the software's: {difference}{}", place.unwrap_or_default())
    }

    /// The size of the software's output, once the packet is over.
    pub fn software_bytes(&mut self) -> u64 {
        self.same_bytes.size()
    }

    /// What is wrong, or else how an encoder's bytes differ from the software's, if they do.
    pub fn finish(&mut self, fault: Option<Fault>) -> Result<Option<String>, String> {
        let (mut refusal, mut difference) = (None, None);
        if let Some(round_trip) = &mut self.round_trip {
            self.strict.as_mut().map_or(Ok(()), Strict::finish)?;
            let decoded = round_trip.finish();
            decoded.map_err(|cause| format!("the output does not decode to the input: {cause}"))?;
            difference = self.same_bytes.finish().err();
        } else {
            let error = self.same_bytes.finish().map_err(|cause| self.of_decoder(&cause))?;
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
