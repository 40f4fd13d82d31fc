//! The decoder: headers, the frame's trailer and the output limit, around the payload.

mod bit_reader;
mod grammar;
mod payload;
mod recycle;
pub(super) mod resolver;
mod standard;
pub(super) mod strings;

use super::dialect::{Dialect, Z_BLOCK_MODE, Z_MAGIC};
use super::error::{Corruption, Error};
use super::frame::{Header, Trailer};
use super::options::{Format, Options};
use super::{Codec, Progress, Status};
use payload::{Outcome, Payload};

/// Decompresses one stream, without I/O. Its memory is bounded by the stream's code width.
///
/// Any of the three framed formats reads all three, since the frame names its variant.
/// See [`Codec`] for its use.
pub struct Decoder {
    dialect: Dialect,
    /// `None` until the header has been read.
    payload: Option<Payload>,
    /// Input that cannot be placed yet: a partial header, or what may turn out to be the trailer.
    held: Vec<u8>,
    trailer: Option<Trailer>,
    limit: u64,
    delivered: u64,
    is_finishing: bool,
    ending: Option<Result<(), Error>>,
}

impl Decoder {
    /// Fails only with [`Error::InvalidOption`].
    pub fn new(options: &Options) -> Result<Decoder, Error> {
        Ok(Decoder {
            dialect: Dialect::for_decoder(options)?,
            payload: None,
            held: Vec::new(),
            trailer: options.format.is_framed().then(Trailer::default),
            limit: options.max_output.unwrap_or(u64::MAX),
            delivered: 0,
            is_finishing: false,
            ending: None,
        })
    }

    /// How many bytes decide the dialect.
    fn opening_size(&self) -> usize {
        match self.dialect.format {
            Format::Z => 3,
            Format::Tiff => 2,
            Format::Gif | Format::Pdf => 0,
            _ => Header::SIZE,
        }
    }

    fn open(&mut self) -> Result<Payload, Error> {
        let mut dialect = self.dialect;
        match (dialect.format, &self.held[..]) {
            (Format::Z, &[first, second, flags]) if [first, second] == Z_MAGIC => {
                let max_bits = flags & 0x1f;
                if !(9..=16).contains(&max_bits) {
                    return Err(Corruption::MaxBits(max_bits).at(16));
                }
                dialect.max_bits = max_bits.into();
                dialect.control_codes = u32::from(flags & Z_BLOCK_MODE != 0);
            }
            (Format::Z, short) if Z_MAGIC.starts_with(short) => {
                return Err(Corruption::Truncated.at(8 * short.len() as u64));
            }
            (Format::Z, _) => return Err(Corruption::Magic.at(0)),
            // An old-style strip opens with a CLEAR whose low bit comes first.
            (Format::Tiff, [0, second]) if second & 1 == 1 => {
                return Ok(Payload::new(Dialect::new(Format::Gif, 12), 0));
            }
            (Format::Tiff | Format::Gif | Format::Pdf, _) => return Ok(Payload::new(dialect, 0)),
            (_, header) => {
                let header = Header::parse(header)?;
                dialect = Dialect::new(header.format(), header.max_bits());
            }
        }
        Ok(Payload::new(dialect, std::mem::take(&mut self.held).len()))
    }

    fn decode(&mut self, input: &[u8], output: &mut [u8]) -> Outcome {
        let mut total = Outcome { consumed: 0, produced: 0, status: Ok(Status::NeedsInput) };
        if self.payload.is_none() {
            total.consumed = input.len().min(self.opening_size() - self.held.len());
            self.held.extend(&input[..total.consumed]);
            if self.held.len() == self.opening_size() || self.is_finishing {
                total.status =
                    self.open().map(|payload| self.payload = Some(payload)).and(total.status);
            }
        }
        let Some(payload) = &mut self.payload else { return total };
        let reserved = if self.trailer.is_some() { Trailer::SIZE } else { 0 };
        let input = &input[total.consumed..];

        // The payload is whatever `reserved` more bytes are known to follow: first from `held`.
        let from_held =
            self.held.len().min((self.held.len() + input.len()).saturating_sub(reserved));
        let first = payload.decode(&self.held[..from_held], self.is_finishing, output);
        self.held.drain(..first.consumed);
        total.produced = first.produced;
        total.status = first.status;
        if total.status == Ok(Status::NeedsInput) {
            let (codes, rest) = input.split_at(input.len().saturating_sub(reserved));
            let second = payload.decode(codes, false, &mut output[total.produced..]);
            total.consumed += second.consumed;
            total.produced += second.produced;
            total.status = second.status;
            if total.status == Ok(Status::NeedsInput) {
                self.held.extend(rest);
                total.consumed += rest.len();
            }
        }

        if let Some(trailer) = &mut self.trailer {
            trailer.update(&output[..total.produced]);
            if total.status == Ok(Status::Done)
                && !(payload.carry.is_padding() && self.held == trailer.to_bytes())
            {
                let cause = if self.held.len() < Trailer::SIZE {
                    Corruption::Truncated
                } else {
                    Corruption::Trailer
                };
                total.status = Err(cause.at(payload.carry.bit_offset()));
            }
        }
        total
    }
}

impl super::sealed::Sealed for Decoder {}

impl Codec for Decoder {
    fn process(&mut self, input: &[u8], output: &mut [u8]) -> Result<Progress, Error> {
        if let Some(ending) = self.ending.clone() {
            return ending.map(|()| Progress { consumed: 0, produced: 0, status: Status::Done });
        }
        let input = if self.is_finishing { &[] } else { input };
        let room =
            output.len().min(usize::try_from(self.limit - self.delivered).unwrap_or(usize::MAX));
        let Outcome { consumed, produced, mut status } = self.decode(input, &mut output[..room]);
        self.delivered += produced as u64;
        if status == Ok(Status::NeedsOutput) && self.delivered == self.limit {
            status = Err(Error::OutputLimit { limit: self.limit });
        }
        if matches!(status, Ok(Status::Done) | Err(_)) {
            self.ending = Some(status.clone().map(drop));
        }
        let status = if produced > 0 { status.unwrap_or(Status::NeedsOutput) } else { status? };
        Ok(Progress { consumed, produced, status })
    }

    fn finish(&mut self, output: &mut [u8]) -> Result<Progress, Error> {
        self.is_finishing = true;
        self.process(&[], output)
    }
}
