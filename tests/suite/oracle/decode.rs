//! The textbook's decoders.

use super::{Spec, bits_for};
use lzwcore::Format;

struct Bits<'a> {
    stream: &'a [u8],
    at: usize,
    is_msb_first: bool,
}

impl Bits<'_> {
    fn left(&self) -> usize {
        (8 * self.stream.len()).saturating_sub(self.at)
    }

    /// What is left only fills the last byte, with zeros.
    fn are_filling(&mut self) -> bool {
        self.left() < 8 && self.take(self.left()) == Some(0)
    }

    fn take(&mut self, width: usize) -> Option<usize> {
        let bit = |index: usize| {
            let at = self.at + index;
            let (shift, place) =
                if self.is_msb_first { (7 - at % 8, width - 1 - index) } else { (at % 8, index) };
            usize::from(self.stream[at / 8] >> shift & 1) << place
        };
        let word = (width <= self.left()).then(|| (0..width).map(bit).sum())?;
        self.at += width;
        Some(word)
    }
}

/// What a stream without any frame decodes to, and whether it is free of faults.
pub fn decode(spec: Spec, stream: &[u8]) -> (Vec<u8>, bool) {
    let mut output = Vec::new();
    let bits = |spec: Spec, stream| Bits { stream, at: 0, is_msb_first: spec.is_msb_first() };
    let is_sound = match (spec.format, stream) {
        (Format::Z, [0x1f, 0x9d, flags, codes @ ..]) if (9..=16).contains(&(flags & 31)) => {
            let spec = Spec { max_bits: flags & 31, block_mode: flags >> 7 == 1, ..spec };
            decode_codes(spec, bits(spec, codes), &mut output)
        }
        (Format::Z, _) => false,
        (Format::Tiff, [0, second, ..]) if second & 1 == 1 => {
            return decode(Spec::new(Format::Gif), stream);
        }
        (Format::Rrlzw, _) => decode_rrlzw(spec, bits(spec, stream), &mut output).is_some(),
        _ => decode_codes(spec, bits(spec, stream), &mut output),
    };
    (output, is_sound)
}

/// Each entry with the code of its parent. The newest lacks its last byte until the next code is read.
#[derive(Default)]
struct Table {
    entries: Vec<(Vec<u8>, usize)>,
    open: Option<usize>,
    hand: usize,
}

impl Table {
    fn read(&mut self, spec: Spec, code: usize) -> Option<Vec<u8>> {
        let first = spec.first_entry();
        let is_literal = code < 1 << spec.literal_bits;
        let first_byte = if is_literal { code as u8 } else { self.entries.get(code - first)?.0[0] };
        if let Some(open) = self.open.take() {
            self.entries[open].0.push(first_byte);
        }
        let string =
            if is_literal { vec![first_byte] } else { self.entries[code - first].0.clone() };
        if first + self.entries.len() < 1 << if spec.has_end_code() { 12 } else { spec.max_bits } {
            self.open = Some(self.entries.len());
            self.entries.push((string.clone(), code));
        } else if spec.format == Format::Recycle {
            let old = first + self.hand;
            if old != code && self.entries.iter().all(|(_, parent)| *parent != old) {
                self.open = Some(self.hand);
                self.entries[self.hand] = (string.clone(), code);
            }
            self.hand = (self.hand + 1) % self.entries.len();
        }
        Some(string)
    }
}

fn decode_codes(spec: Spec, mut bits: Bits, output: &mut Vec<u8>) -> bool {
    let clear = Some(1 << spec.literal_bits).filter(|clear| spec.first_entry() > *clear);
    let has_flag = spec.format == Format::Multilevel;
    let mut table = Table::default();
    let (mut count, mut group) = (0, 0_usize);
    loop {
        let width = spec.width_after(count);
        let is_opening = bits.at == 0;
        let Some(word) = bits.take(width + usize::from(has_flag)) else {
            return !spec.is_framed() || bits.are_filling();
        };
        let code = word % (1 << width);
        let is_short_end =
            spec.is_msb_first() && code == 514 && count > 0 && spec.width_after(count - 1) < width;
        if spec.has_end_code()
            && (code + 1 == spec.first_entry() || (is_short_end && bits.left() < 8))
        {
            return true;
        } else if Some(code) == clear && is_opening && spec.format == Format::Z {
            return false;
        } else if Some(code) == clear {
            (table, count) = Default::default();
        } else {
            count += 1;
            let is_flagged_rightly =
                !has_flag || (word > code) == (spec.width_after(count) > width);
            let Some(string) = table.read(spec, code).filter(|_| is_flagged_rightly) else {
                return false;
            };
            output.extend(string);
        }
        group += 1;
        if spec.format == Format::Z && (count == 0 || spec.width_after(count) > width) {
            bits.at += std::mem::take(&mut group).wrapping_neg() % 8 * width;
        }
    }
}

fn decode_rrlzw(spec: Spec, mut bits: Bits, output: &mut Vec<u8>) -> Option<()> {
    // An entry's last byte is a stand-in until the next phrase's first is known.
    let mut entries = Vec::<Vec<u8>>::new();
    let mut open = None::<usize>;
    let mut phrases = 0;
    while let Some(code) = bits.take(bits_for(256 + entries.len())) {
        let named = if code == 0 { bits.take(bits_for(256 + entries.len()))? } else { code };
        let index = if (1..=256).contains(&code) { None } else { Some(named.checked_sub(257)?) };
        let first_byte = index.map_or(Some((code - usize::from(code > 0)) as u8), |index| {
            Some(entries.get(index)?[0])
        })?;
        if let Some(open) = open {
            *entries[open].last_mut()? = first_byte;
        }
        let mut phrase = index.map_or(vec![first_byte], |index| entries[index].clone());
        if code == 0 {
            let length = 2 + bits.take(bits_for(phrase.len().checked_sub(3)?))?;
            phrase.truncate(Some(length).filter(|length| *length < phrase.len())?);
        }
        output.extend(&phrase);
        let holder = index.filter(|_| code != 0).unwrap_or(entries.len());
        entries.resize(entries.len().max(holder + 1), Vec::new());
        entries[holder] = [&phrase[..], &[0]].concat();
        open = Some(holder);
        phrases += 1;
        if 256 + phrases == 1 << spec.max_bits {
            (entries, open, phrases) = Default::default();
        }
    }
    bits.are_filling().then_some(())
}
