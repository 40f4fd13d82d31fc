//! The decoder: headers, the frame's trailer and the output limit, around the payload.

mod bit_reader;
mod grammar;
mod payload;
mod recycle;
pub(super) mod reference;
pub(super) mod resolver;
mod standard;
pub mod strings;
pub mod window;

use super::dialect::{Dialect, Z_BLOCK_MODE, Z_MAGIC};
use super::error::{Corruption, Error};
use super::frame::{Header, Trailer};
use super::options::{Format, Options};
use super::{Codec, Progress, Status};
use bit_reader::Carry;
use payload::{Outcome, Payload};
use window::Window;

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
    size: Option<u64>,
    delivered: u64,
    is_finishing: bool,
    ending: Option<Result<(), Error>>,
}

impl Decoder {
    /// The bytes that [`decode_whole`](Decoder::decode_whole) needs beyond a sound stream's output.
    #[doc(hidden)]
    pub const SPARE: usize = Window::SPARE;

    /// Fails only with [`Error::InvalidOption`].
    pub fn new(options: &Options) -> Result<Decoder, Error> {
        Ok(Decoder {
            dialect: Dialect::for_decoder(options)?,
            payload: None,
            held: Vec::new(),
            trailer: options.format.is_framed().then(Trailer::default),
            limit: options.max_output.unwrap_or(u64::MAX),
            size: options.size,
            delivered: 0,
            is_finishing: false,
            ending: None,
        })
    }

    /// Whether a stream that is done had its end code. Otherwise its input ran out.
    #[doc(hidden)]
    pub fn has_read_end_code(&self) -> bool {
        self.payload.as_ref().is_some_and(Payload::has_read_end_code)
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

    /// The dialect of a stream that starts with `opening`, and the size of its header.
    fn open(&self, opening: &[u8]) -> Result<(Dialect, usize), Error> {
        let mut dialect = self.dialect;
        match (dialect.format, opening) {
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
                return Ok((Dialect::new(Format::Gif, 12), 0));
            }
            (Format::Tiff | Format::Gif | Format::Pdf, _) => return Ok((dialect, 0)),
            (_, header) => {
                let header = Header::parse(header)?;
                dialect = Dialect::new(header.format(), header.max_bits());
            }
        }
        Ok((dialect, opening.len()))
    }

    /// Appends the output of a whole stream to `output`, also what precedes a fault. It gives what
    /// `process` and `finish` would, but faster, since the output itself can be the dictionary.
    #[doc(hidden)]
    pub fn decode_whole(self, input: &[u8], output: &mut Vec<u8>) -> Result<(), Error> {
        if self.size == Some(0) {
            return Ok(());
        }
        let (dialect, header_size) = self.open(&input[..self.opening_size().min(input.len())])?;
        let reserved = if self.trailer.is_some() { Trailer::SIZE } else { 0 };
        let rest = &input[header_size..];
        let (codes, stored_trailer) = rest.split_at(rest.len().saturating_sub(reserved));

        let start = output.len();
        let wanted = self.size.unwrap_or(u64::MAX).min(self.limit.saturating_add(1));
        let wanted = usize::try_from(wanted).unwrap_or(usize::MAX);
        let expected =
            if self.size.is_some() { wanted } else { input.len().saturating_mul(3) + 64 };
        output.reserve(expected.min(wanted).min(1 << 26) + Decoder::SPARE);
        let mut window = Window::new(output, &dialect, expected, wanted);
        let ending = payload::decode_whole(dialect, header_size, codes, &mut window);
        window.close();

        let produced = (output.len() - start) as u64;
        if produced > self.limit {
            output.pop();
            return Err(Error::OutputLimit { limit: self.limit });
        } else if Some(produced) == self.size {
            return Ok(());
        }
        let carry = ending?;
        if let Some(mut trailer) = self.trailer {
            trailer.update(&output[start..]);
            check_trailer(&trailer, stored_trailer, &carry)?;
        }
        self.size.map_or(Ok(()), |size| Err(Error::OutputShort { produced, size }))
    }

    fn decode(&mut self, input: &[u8], output: &mut [u8]) -> Outcome {
        let mut total = Outcome { consumed: 0, produced: 0, status: Ok(Status::NeedsInput) };
        if self.payload.is_none() {
            total.consumed = input.len().min(self.opening_size() - self.held.len());
            self.held.extend(&input[..total.consumed]);
            if self.held.len() == self.opening_size() || self.is_finishing {
                match self.open(&self.held) {
                    Ok((dialect, header_size)) => {
                        self.held.drain(..header_size);
                        self.payload = Some(Payload::new(dialect, header_size));
                    }
                    Err(error) => total.status = Err(error),
                }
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
            if total.status == Ok(Status::Done) {
                total.status = check_trailer(trailer, &self.held, &payload.carry).and(total.status);
            }
        }
        total
    }
}

fn check_trailer(expected: &Trailer, stored: &[u8], carry: &Carry) -> Result<(), Error> {
    if stored.len() < Trailer::SIZE {
        Err(Corruption::Truncated.at(carry.bit_offset()))
    } else if !carry.is_padding() || stored != expected.to_bytes() {
        Err(Corruption::Trailer.at(carry.bit_offset()))
    } else {
        Ok(())
    }
}

impl super::sealed::Sealed for Decoder {}

impl Codec for Decoder {
    fn process(&mut self, input: &[u8], output: &mut [u8]) -> Result<Progress, Error> {
        if let Some(ending) = self.ending.clone() {
            return ending.map(|()| Progress { consumed: 0, produced: 0, status: Status::Done });
        }
        let input = if self.is_finishing { &[] } else { input };
        let due = self.limit.min(self.size.unwrap_or(u64::MAX)) - self.delivered;
        let room = output.len().min(usize::try_from(due).unwrap_or(usize::MAX));
        let Outcome { consumed, produced, mut status } = self.decode(input, &mut output[..room]);
        self.delivered += produced as u64;
        if Some(self.delivered) == self.size {
            status = Ok(Status::Done);
        } else if let (Ok(Status::Done), Some(size)) = (&status, self.size) {
            status = Err(Error::OutputShort { produced: self.delivered, size });
        } else if status == Ok(Status::NeedsOutput) && self.delivered == self.limit {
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
