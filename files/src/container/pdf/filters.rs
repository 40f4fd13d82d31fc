//! The filters that may stand in front of LZW, or of a page's content. Damage in one is an error.

use super::predictor;
use super::syntax::{Failure, Object, damaged, hex_digit, is_space};
use crate::container::budget::{Budget, Exhausted};
use flate2::{Decompress, FlushDecompress, Status};
use lzwcore_codec::{Decoder, Format, Options, Reader};
use std::borrow::Cow;
use std::io::Read;

const PIECE: usize = 16 * 1024;
const LONGEST_CHAIN: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Lzw,
    Flate,
    Brotli,
    Hex,
    Base85,
    RunLength,
    Crypt,
    /// A filter that only an image can end with, so no LZW hides behind it. It has its name.
    Image(&'static str),
}

#[derive(Clone, Debug)]
pub struct Filter {
    pub kind: Kind,
    /// The filter's parameters, with their values resolved.
    pub parameters: Object,
}

impl Filter {
    /// The filters of `/Filter` and `/DecodeParms`, which hold no references.
    pub fn chain(names: &Object, parameters: &Object) -> Result<Vec<Filter>, Failure> {
        if names.items().len() > LONGEST_CHAIN {
            return Err(damaged(format!("it has more than {LONGEST_CHAIN} filters")));
        }
        // Some writers give one dictionary for a whole chain.
        let is_shared = parameters.items().len() == 1;
        let own = |index: usize| parameters.items().get(if is_shared { 0 } else { index }).cloned();
        let mut chain = Vec::new();
        for (index, name) in names.items().iter().enumerate() {
            chain.push(Filter::new(name, own(index).unwrap_or(Object::Null))?);
        }
        // The stream's predictor is then the last filter's alone.
        for filter in
            chain.iter_mut().rev().skip(1).filter(|it| is_shared && it.kind != Kind::Crypt)
        {
            if let (Object::Dictionary(entries), false) =
                (&mut filter.parameters, matches!(parameters, Object::Array(_)))
            {
                entries.extend([Object::Name(b"Predictor".into()), Object::Null]);
            }
        }
        Ok(chain)
    }

    fn new(name: &Object, parameters: Object) -> Result<Filter, Failure> {
        let kind = match name.name().ok_or(damaged("its filter cannot be read"))? {
            b"LZWDecode" | b"LZW" => Kind::Lzw,
            b"FlateDecode" | b"Fl" => Kind::Flate,
            b"BrotliDecode" => Kind::Brotli,
            b"ASCIIHexDecode" | b"AHx" => Kind::Hex,
            b"ASCII85Decode" | b"A85" => Kind::Base85,
            b"RunLengthDecode" | b"RL" => Kind::RunLength,
            b"Crypt" => Kind::Crypt,
            b"CCITTFaxDecode" | b"CCF" => Kind::Image("CCITTFaxDecode"),
            b"DCTDecode" | b"DCT" => Kind::Image("DCTDecode"),
            b"JBIG2Decode" => Kind::Image("JBIG2Decode"),
            b"JPXDecode" => Kind::Image("JPXDecode"),
            other => {
                return Err(damaged(format!(
                    "its filter /{:.40} is unknown",
                    other.escape_ascii().to_string()
                )));
            }
        };
        Ok(Filter { kind, parameters })
    }

    pub fn early_change(&self) -> bool {
        self.parameters.get("EarlyChange").integer() != Some(0)
    }

    /// The filter's `/Predictor`, unless that is none.
    pub fn predictor(&self) -> Option<u64> {
        self.parameters.get("Predictor").integer()?.try_into().ok().filter(|number| *number > 1)
    }

    fn decode(&self, input: &[u8], output: &mut Output) -> Result<(), Failure> {
        match self.kind {
            Kind::Lzw => {
                let options = Options::new(Format::Pdf).early_change(self.early_change());
                let decoder = Decoder::new(&options).map_err(|error| damaged(error.to_string()))?;
                output.fill_from(Reader::new(input, decoder), "LZW")
            }
            Kind::Flate => inflate(input, output),
            Kind::Brotli => {
                output.fill_from(brotli_decompressor::Decompressor::new(input, PIECE), "Brotli")
            }
            Kind::Hex => from_hex(input, output),
            Kind::Base85 => from_base85(input, output),
            Kind::RunLength => expand_runs(input, output),
            Kind::Crypt => Ok(output.push(input)?),
            Kind::Image(name) => Err(damaged(format!(
                "/{name} gives a picture, so it must be the last filter, but more is to be read from its output"
            ))),
        }
    }
}

/// A filter's output, which is paid for as it grows.
struct Output<'a> {
    bytes: Vec<u8>,
    budget: &'a Budget,
}

impl Output<'_> {
    fn push(&mut self, piece: &[u8]) -> Result<(), Exhausted> {
        self.budget.spend(piece.len())?;
        if self.bytes.capacity() - self.bytes.len() < piece.len() {
            // Doubling could reserve twice the budget.
            self.bytes.reserve_exact(piece.len() + self.bytes.len().min(self.budget.left()));
        }
        self.bytes.extend_from_slice(piece);
        Ok(())
    }

    fn fill_from(&mut self, mut reader: impl Read, name: &str) -> Result<(), Failure> {
        let mut piece = [0; PIECE];
        loop {
            match reader.read(&mut piece) {
                Ok(0) => return Ok(()),
                Ok(count) => self.push(&piece[..count])?,
                Err(error) => return Err(damaged(format!("its {name} data is damaged: {error}"))),
            }
        }
    }
}

/// Data as it comes out of some filters. After `damage` it is only the start.
pub struct Unwrapped<'a> {
    pub bytes: Cow<'a, [u8]>,
    pub damage: Option<Cow<'static, str>>,
}

impl Unwrapped<'_> {
    /// Gives its memory back to the budget.
    pub fn release(self, budget: &Budget) {
        if let Cow::Owned(bytes) = self.bytes {
            budget.release(bytes.len());
        }
    }
}

/// Owned `data` must have been paid for.
pub fn unwrap<'a>(
    data: Cow<'a, [u8]>,
    filters: &[Filter],
    budget: &Budget,
) -> Result<Unwrapped<'a>, Exhausted> {
    let mut current = Unwrapped { bytes: data, damage: None };
    for filter in filters.iter().filter(|filter| filter.kind != Kind::Crypt) {
        // Starting a filter clears its tables, and its input may give no output at all.
        budget.spend_passing((PIECE / 4 + current.bytes.len()) as u64)?;
        let mut output = Output { bytes: Vec::new(), budget };
        let mut result = filter.decode(&current.bytes, &mut output);
        if result == Err(Failure::Exhausted) {
            return Err(Exhausted);
        } else if matches!(filter.kind, Kind::Lzw | Kind::Flate | Kind::Brotli) {
            result = result.and(predictor::undo(&mut output.bytes, &filter.parameters, budget));
        }
        output.bytes.shrink_to_fit();
        let damage = current.damage.take().or(super::syntax::survive(result)?.err());
        std::mem::replace(&mut current, Unwrapped { bytes: output.bytes.into(), damage })
            .release(budget);
    }
    Ok(current)
}

/// The checksum may be missing, as it is from some writers, but not wrong.
fn inflate(input: &[u8], output: &mut Output) -> Result<(), Failure> {
    let broken = || damaged("its Flate data is damaged");
    let (header, body) = match input.split_first_chunk::<2>() {
        Some(parts) => parts,
        None if input.iter().all(|byte| is_space(*byte)) => return Ok(()),
        None => return Err(broken()),
    };
    if header[0] & 0x0f != 8 || !u16::from_be_bytes(*header).is_multiple_of(31) {
        return Err(broken());
    }
    let mut inflater = Decompress::new(false);
    let mut piece = [0; PIECE];
    loop {
        let read = inflater.total_in();
        let written = inflater.total_out();
        let status = inflater.decompress(&body[read as usize..], &mut piece, FlushDecompress::None);
        output.push(&piece[..(inflater.total_out() - written) as usize])?;
        match status.map_err(|_| broken())? {
            Status::StreamEnd => break,
            _ if (inflater.total_in(), inflater.total_out()) == (read, written) => {
                return Err(damaged("its Flate data is cut short"));
            }
            _ => {}
        }
    }
    match body[inflater.total_in() as usize..].first_chunk() {
        Some(sum) if u32::from_be_bytes(*sum) != adler2::adler32_slice(&output.bytes) => {
            Err(damaged("its Flate data fails its checksum"))
        }
        _ => Ok(()),
    }
}

fn text_until(input: &[u8], end: u8) -> impl Iterator<Item = u8> {
    input.iter().copied().take_while(move |byte| *byte != end).filter(|byte| !is_space(*byte))
}

fn from_hex(input: &[u8], output: &mut Output) -> Result<(), Failure> {
    let digit = |byte| hex_digit(byte).ok_or(damaged("its ASCIIHex data is damaged"));
    let mut digits = text_until(input, b'>').map(digit);
    while let Some(high) = digits.next() {
        output.push(&[high? << 4 | digits.next().unwrap_or(Ok(0))?])?;
    }
    Ok(())
}

fn from_base85(input: &[u8], output: &mut Output) -> Result<(), Failure> {
    let broken = || damaged("its ASCII85 data is damaged");
    let input = input.trim_ascii_start();
    let mut text = text_until(input.strip_prefix(b"<~").unwrap_or(input), b'~').peekable();
    while text.peek().is_some() {
        if text.next_if_eq(&b'z').is_some() {
            output.push(&[0; 4])?;
            continue;
        }
        let mut value = 0_u64;
        let mut digits = 0;
        for _ in 0..5 {
            let next = text.next().inspect(|_| digits += 1).unwrap_or(b'u');
            value = value * 85
                + u64::from(next.checked_sub(b'!').filter(|it| *it < 85).ok_or_else(broken)?);
        }
        output.push(&u32::try_from(value).map_err(|_| broken())?.to_be_bytes()[..digits - 1])?;
    }
    Ok(())
}

fn expand_runs(mut input: &[u8], output: &mut Output) -> Result<(), Failure> {
    const END: u8 = 128;
    while let Some(&length) = input.split_off_first().filter(|length| **length != END) {
        let stored = input.split_off(..if length < END { usize::from(length) + 1 } else { 1 });
        let stored = stored.ok_or(damaged("its RunLength data is cut short"))?;
        if length < END {
            output.push(stored)?;
        } else {
            output.push(&[stored[0]; 128][..257 - usize::from(length)])?;
        }
    }
    Ok(())
}
