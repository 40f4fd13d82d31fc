//! LZW as the textbooks have it, with strings in maps and one bit at a time.

mod decode;

pub use decode::decode;

use lzwcore::{Format, Options, WhenFull};
use std::collections::HashMap;

pub const FORMATS: [Format; 7] = [
    Format::Z,
    Format::Gif,
    Format::Tiff,
    Format::Pdf,
    Format::Multilevel,
    Format::Rrlzw,
    Format::Recycle,
];

fn bits_for(value: usize) -> usize {
    (usize::BITS - value.leading_zeros()) as usize
}

/// A dialect and an encoder's policy.
#[derive(Clone, Copy, Debug)]
pub struct Spec {
    pub format: Format,
    pub max_bits: u8,
    pub when_full: WhenFull,
    pub literal_bits: u8,
    pub early: bool,
    /// `.Z` only.
    pub block_mode: bool,
    pub segment: Option<usize>,
}

impl Spec {
    pub fn new(format: Format) -> Spec {
        let when_full = if matches!(format, Format::Multilevel | Format::Recycle) {
            WhenFull::Freeze
        } else {
            WhenFull::Reset
        };
        let early = matches!(format, Format::Tiff | Format::Pdf | Format::Multilevel);
        Spec {
            format,
            max_bits: 12,
            when_full,
            literal_bits: 8,
            early,
            block_mode: true,
            segment: None,
        }
    }

    pub fn options(&self) -> Options {
        let options = Options::new(self.format).max_bits(self.max_bits);
        let options = self.segment.map_or(options, |bytes| options.segment(bytes as u64));
        match self.format {
            Format::Z => options.when_full(self.when_full),
            Format::Gif => options.when_full(self.when_full).literal_bits(self.literal_bits),
            Format::Pdf => options.early_change(self.early),
            _ => options,
        }
    }

    pub fn is_framed(&self) -> bool {
        matches!(self.format, Format::Multilevel | Format::Rrlzw | Format::Recycle)
    }

    fn has_end_code(&self) -> bool {
        matches!(self.format, Format::Gif | Format::Tiff | Format::Pdf)
    }

    fn is_msb_first(&self) -> bool {
        matches!(self.format, Format::Tiff | Format::Pdf)
    }

    pub fn first_entry(&self) -> usize {
        (1 << self.literal_bits)
            + if self.has_end_code() {
                2
            } else {
                usize::from(self.format == Format::Z && self.block_mode)
            }
    }

    /// The width of the word that follows `count` data codes.
    fn width_after(&self, count: usize) -> usize {
        let widest = match self.format {
            Format::Z => self.max_bits.max(10),
            _ if self.has_end_code() => 12,
            _ => self.max_bits,
        };
        let highest = self.first_entry() + count - 1 + usize::from(self.early);
        let needed = bits_for(highest);
        needed.clamp(usize::from(self.literal_bits) + 1, widest.into())
    }
}

/// Writes any sequence of codes in a dialect, valid or not.
pub struct Stream {
    spec: Spec,
    pub bits: Vec<bool>,
    count: usize,
    group: usize,
    /// What `.Z` padding is made of.
    pub padding: bool,
}

impl Stream {
    pub fn new(spec: Spec) -> Stream {
        let mut stream = Stream { spec, bits: Vec::new(), count: 0, group: 0, padding: false };
        if spec.format == Format::Z {
            stream.put(
                0x9d1f | usize::from(spec.max_bits | u8::from(spec.block_mode) << 7) << 16,
                24,
            );
        }
        stream
    }

    pub fn put(&mut self, value: usize, width: usize) -> &mut Stream {
        let msb_first = self.spec.is_msb_first();
        self.bits.extend(
            (0..width).map(|bit| value >> if msb_first { width - 1 - bit } else { bit } & 1 == 1),
        );
        self
    }

    pub fn width(&self) -> usize {
        self.spec.width_after(self.count)
    }

    fn word(&mut self, value: usize, next_count: usize) -> &mut Stream {
        let width = self.width();
        let next_width = self.spec.width_after(next_count);
        self.put(value, width);
        self.group += 1;
        if self.spec.format == Format::Multilevel {
            self.bits.push(next_width > width);
        } else if self.spec.format == Format::Z && (next_count == 0 || next_width > width) {
            self.bits.extend(vec![self.padding; self.group.wrapping_neg() % 8 * width]);
            self.group = 0;
        }
        self.count = next_count;
        self
    }

    pub fn code(&mut self, code: usize) -> &mut Stream {
        self.word(code, self.count + 1)
    }

    pub fn literals(&mut self, bytes: &[u8]) -> &mut Stream {
        bytes.iter().fold(self, |stream, byte| stream.code((*byte).into()))
    }

    pub fn clear(&mut self) -> &mut Stream {
        self.word(1 << self.spec.literal_bits, 0)
    }

    pub fn end(&mut self) -> &mut Stream {
        self.put((1 << self.spec.literal_bits) + 1, self.width())
    }

    pub fn bytes(&self) -> Vec<u8> {
        let place = |index: usize| if self.spec.is_msb_first() { 7 - index } else { index };
        self.bits
            .chunks(8)
            .map(|bits| {
                bits.iter().enumerate().map(|(index, bit)| u8::from(*bit) << place(index)).sum()
            })
            .collect()
    }
}

/// The longest known string at the start of `data`.
fn longest<'a, T>(known: &HashMap<&[u8], T>, data: &'a [u8]) -> &'a [u8] {
    &data[..(2..=data.len())
        .take_while(|length| known.contains_key(&data[..*length]))
        .last()
        .unwrap_or(1)]
}

/// The stream for `data`, without any frame.
pub fn encode(spec: Spec, data: &[u8]) -> Vec<u8> {
    if spec.format == Format::Rrlzw {
        return encode_rrlzw(spec, data);
    }
    let mut stream = Stream::new(spec);
    if spec.has_end_code() {
        stream.clear();
    }
    let opening_bits = stream.bits.len();
    for (index, segment) in data.chunks(spec.segment.unwrap_or(usize::MAX)).enumerate() {
        if index > 0 {
            stream.clear();
        }
        encode_segment(spec, segment, stream.bits.len() - opening_bits, &mut stream);
    }
    if spec.has_end_code() {
        stream.end();
    }
    stream.bytes()
}

/// The ratio test leaves out the `earlier_bits` of other segments.
fn encode_segment(spec: Spec, data: &[u8], earlier_bits: usize, stream: &mut Stream) {
    let limit = (1 << spec.max_bits) - if spec.is_msb_first() { 2 } else { 0 };
    let mut codes = HashMap::new();
    let mut strings = Vec::new();
    let mut children = HashMap::<&[u8], usize>::new();
    let mut at = 0;
    let mut hand = 0;
    let mut checkpoint = 10_000;
    let mut best = 0;
    while at < data.len() {
        let phrase = longest(&codes, &data[at..]);
        stream.code(codes.get(phrase).copied().unwrap_or(phrase[0].into()));
        let Some(longer) = data.get(at..=at + phrase.len()) else { break };
        at += phrase.len();
        if spec.first_entry() + strings.len() < limit {
            codes.insert(longer, spec.first_entry() + strings.len());
            strings.push(longer);
            *children.entry(phrase).or_default() += 1;
        } else if spec.format == Format::Recycle {
            let old = strings[hand];
            if old != phrase && children.get(old).is_none_or(|count| *count == 0) {
                let code = codes.remove(old).unwrap();
                codes.insert(longer, code);
                strings[hand] = longer;
                *children.entry(&old[..old.len() - 1]).or_default() -= 1;
                *children.entry(phrase).or_default() += 1;
            }
            hand = (hand + 1) % strings.len();
        }
        let is_full = spec.first_entry() + strings.len() == limit;
        let mut clears = is_full && spec.when_full == WhenFull::Reset;
        if is_full
            && spec.when_full == WhenFull::Monitor
            && at + 1 >= checkpoint
            && at + 1 < data.len()
        {
            let ratio = (at + 1) * 256 / ((stream.bits.len() - earlier_bits) / 8);
            checkpoint = at + 10_001;
            clears = ratio < best;
            best = if clears { 0 } else { ratio };
        }
        if clears {
            stream.clear();
            (codes, strings) = Default::default();
        }
    }
}

fn encode_rrlzw(spec: Spec, mut data: &[u8]) -> Vec<u8> {
    let mut stream = Stream::new(spec);
    let mut first_holder = HashMap::new();
    let mut entries = Vec::<&[u8]>::new();
    while !data.is_empty() {
        let phrase = longest(&first_holder, data);
        let width = bits_for(256 + entries.len());
        let longer = &data[..data.len().min(phrase.len() + 1)];
        let holder = match first_holder.get(phrase).copied() {
            None => {
                stream.put(usize::from(phrase[0]) + 1, width);
                entries.len()
            }
            Some(index) if entries[index] == phrase => {
                stream.put(257 + index, width);
                index
            }
            Some(index) => {
                stream
                    .put(0, width)
                    .put(257 + index, width)
                    .put(phrase.len() - 2, bits_for(entries[index].len() - 3));
                entries.len()
            }
        };
        entries.resize(entries.len().max(holder + 1), longer);
        entries[holder] = longer;
        first_holder.insert(longer, holder);
        if 256 + first_holder.len() == 1 << spec.max_bits {
            (first_holder, entries) = Default::default();
        }
        data = &data[phrase.len()..];
    }
    stream.bytes()
}
