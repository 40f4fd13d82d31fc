//! The strict reading of a user's own design's streams, and what a fault is in LZW's terms.

use crate::WhenFull;
use crate::check::codes::{Code, CodeReader, Grammar, Meaning, Rules, quoted};
use crate::check::tee::Tee;
use std::io::Read;

/// No phrase is longer than this.
const LONGEST_STRING: u64 = 1 << 16;

/// What the options ask of an encoder, beyond its format.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub max_bits: u32,
    pub segment: Option<u64>,
    pub when_full: Option<WhenFull>,
}

/// An encoder's output under one set of rules, beside its input.
struct Reading<'a> {
    limits: Limits,
    reader: CodeReader,
    plain: Tee<'a>,
    /// The bytes of the input that have been matched.
    offset: u64,
    /// What `offset` was at the last CLEAR.
    cleared_at: u64,
    has_ended: bool,
    /// The first thing that is wrong.
    fault: Option<String>,
    /// The control codes that were left out, as the dialect that has none is described.
    lapses: Vec<&'static str>,
    /// The stream cannot be read any further.
    is_lost: bool,
}

impl Reading<'_> {
    fn ahead(&self, length: u64) -> Vec<u8> {
        let mut bytes = Vec::new();
        self.plain.clone().take(length).read_to_end(&mut bytes).ok();
        bytes
    }

    fn lapse(&mut self, dialect: &'static str, fault: impl FnOnce() -> String) {
        self.fault.get_or_insert_with(fault);
        if !self.lapses.contains(&dialect) {
            self.lapses.push(dialect);
        }
    }

    fn expected(&mut self) -> String {
        let (ahead, offset) = (self.ahead(LONGEST_STRING), self.offset);
        match self.reader.longest_match(&ahead) {
            Some((code, length)) => format!(
                "for byte {offset} of the input on, {code} ({}) or a prefix was expected",
                quoted(&ahead[..length])
            ),
            None => format!(
                "the input has only {offset} bytes, so the packet's end, with m_axis_tlast, was expected"
            ),
        }
    }

    /// Why `code`, which the format allows, goes against the options.
    fn breach(&self, code: Code) -> Option<String> {
        let Limits { max_bits, segment, when_full } = self.limits;
        let (grammar, offset) = (self.reader.grammar, self.offset);
        let is_data = matches!(code.meaning, Meaning::Data | Meaning::DataWithoutEntry);
        let segment_end = segment.map(|bytes| (self.cleared_at / bytes + 1).saturating_mul(bytes));
        let overruns = |end: &u64| is_data && offset + self.reader.string.len() as u64 > *end;
        let is_asked_for = offset == self.cleared_at || segment_end == Some(offset);
        Some(if code.width > max_bits && !grammar.is_z() {
            format!("is wider than --max-bits {max_bits}")
        } else if let Some(end) = segment_end.filter(overruns) {
            format!("goes on past byte {end} of the input, where --segment asks for a CLEAR")
        } else if code.meaning == Meaning::DataWithoutEntry && when_full == Some(WhenFull::Reset) {
            "finds the table full, where --when-full reset asks for a CLEAR".into()
        } else if code.meaning == Meaning::Clear
            && when_full == Some(WhenFull::Freeze)
            && !is_asked_for
        {
            "is a CLEAR, though --when-full freeze keeps the table".into()
        } else {
            return None;
        })
    }

    fn read(&mut self, code: Code) -> Result<(), String> {
        let grammar = self.reader.grammar;
        let clear = grammar.clear_code.unwrap_or_default();
        if code.number == 1 && grammar.opens_with_clear() && code.meaning != Meaning::Clear {
            self.lapse("with no leading CLEAR", || {
                format!("{code} comes first, where CLEAR ({clear}) was expected")
            });
        } else if code.meaning == Meaning::DataWithoutEntry && !grammar.allows_full_table() {
            self.lapse("with no CLEAR for a full table", || {
                format!("{code} finds the table full, where CLEAR ({clear}) was expected")
            });
        }
        let breach = self.breach(code);
        let length = self.reader.string.len() as u64;
        let wrong = match code.meaning {
            Meaning::Clear if grammar.is_z() && code.number == 1 => {
                "is a CLEAR, with which no .Z stream starts".into()
            }
            Meaning::End if !self.ahead(1).is_empty() => "is the end code".into(),
            Meaning::Unknown => "names no entry yet".into(),
            Meaning::Clear | Meaning::End => String::new(),
            _ if self.ahead(length) != self.reader.string => {
                format!("stands for {}", quoted(&self.reader.string))
            }
            _ => {
                self.offset +=
                    std::io::copy(&mut self.plain.by_ref().take(length), &mut std::io::sink())
                        .unwrap_or(0);
                String::new()
            }
        };
        if !wrong.is_empty() {
            return Err(format!("{code} {wrong}; {}", self.expected()));
        } else if let Some(breach) = breach {
            return Err(format!("{code} {breach}"));
        } else if code.meaning == Meaning::Clear {
            self.cleared_at = self.offset;
        }
        self.has_ended = code.meaning == Meaning::End;
        self.reader.accept(code);
        Ok(())
    }

    fn push(&mut self, byte: u8) -> Result<(), String> {
        if self.has_ended {
            return Err(format!(
                "more bytes follow the end code, which is code {}; its last byte was expected to have m_axis_tlast",
                self.reader.codes
            ));
        }
        self.reader.push(byte)?;
        let (Grammar { max_bits: stated, .. }, most) = (self.reader.grammar, self.limits.max_bits);
        if self.reader.grammar.is_z() && self.reader.header_due == 0 && stated > most {
            return Err(format!(
                "the .Z header says {stated} bits, which is wider than --max-bits {most}; if that is meant, add --max-bits {stated}"
            ));
        }
        while let Some(code) = (!self.has_ended).then(|| self.reader.next()).flatten() {
            self.read(code)?;
        }
        Ok(())
    }

    fn finish(&mut self) -> Result<(), String> {
        let CodeReader { grammar, codes, count, position, header_due, .. } = self.reader;
        if header_due > 0 {
            return Err("the stream ends within its .Z header".into());
        } else if !self.ahead(1).is_empty() {
            return Err(format!("the stream ends after {codes} codes; {}", self.expected()));
        } else if count >= 8 && !self.has_ended {
            return Err(format!(
                "{count} bits are left after the last code, which is code {codes}"
            ));
        } else if let Some(end) = grammar.end_code.filter(|_| !self.has_ended) {
            let width = position.width;
            self.lapse("with no end code", || format!("the stream ends after {codes} codes, where the end code ({end}, {width} bits) was expected"));
        }
        Ok(())
    }

    fn note(&mut self, result: Result<(), String>) {
        if let Err(fault) = result {
            self.fault.get_or_insert(fault);
            // A reader that stays behind would keep all of the input in memory.
            (self.is_lost, self.plain) = (true, Tee::new(&[][..]));
        }
    }
}

/// Reads an encoder's output by its format's rules, and side by side by those of each neighbour.
pub struct Strict<'a>(Vec<Reading<'a>>);

impl<'a> Strict<'a> {
    pub fn new(grammar: Grammar, limits: Limits, plain: &Tee<'a>) -> Strict<'a> {
        let own = grammar.rules;
        let mut all = Vec::new();
        for msb_first in [own.msb_first, !own.msb_first] {
            all.extend([0, -1, 1].map(|step| Rules { msb_first, early: own.early + step, ..own }));
        }
        all.extend(own.pads.then_some(Rules { pads: false, ..own }));
        let reading = |rules| Reading {
            limits,
            reader: CodeReader::new(Grammar { rules, ..grammar }),
            plain: plain.clone(),
            offset: 0,
            cleared_at: 0,
            has_ended: false,
            fault: None,
            lapses: Vec::new(),
            is_lost: false,
        };
        Strict(all.into_iter().map(reading).collect())
    }

    /// Fails once the stream is wrong in every dialect.
    pub fn feed(&mut self, bytes: &[u8]) -> Result<(), String> {
        for reading in self.0.iter_mut().filter(|reading| !reading.is_lost) {
            let result = bytes.iter().try_for_each(|byte| reading.push(*byte));
            reading.note(result);
        }
        self.0[0].fault.clone().filter(|_| self.0.iter().all(|it| it.is_lost)).map_or(Ok(()), Err)
    }

    /// Whether the stream is wrong in its own dialect.
    pub fn has_fault(&self) -> bool {
        self.0[0].fault.is_some()
    }

    pub fn finish(&mut self) -> Result<(), String> {
        for reading in self.0.iter_mut().filter(|reading| !reading.is_lost) {
            let result = reading.finish();
            reading.note(result);
        }
        let Reading { reader: own, fault: Some(fault), .. } = &self.0[0] else { return Ok(()) };
        let Some(Reading { reader, lapses, .. }) = self.0.iter().find(|it| !it.is_lost) else {
            return Err(fault.clone());
        };
        let (own, rules) = (own.grammar.rules, reader.grammar.rules);
        let order = if rules.msb_first {
            "with the other bit order (high bit first)"
        } else {
            "with the other bit order (low bit first)"
        };
        let growth = match (own.early, rules.early) {
            (1, 0) => "without early change (its width grows one code late)",
            (0, 1) => "with early change (its width grows one code early)",
            (own, other) if other < own => "whose width grows one code late",
            _ => "whose width grows one code early",
        };
        let differences = [
            (rules.msb_first != own.msb_first, order),
            (rules.early != own.early, growth),
            (rules.pads != own.pads, "with no padding to groups of eight codes"),
        ];
        let all: Vec<&str> = differences
            .iter()
            .filter(|it| it.0)
            .map(|it| it.1)
            .chain(lapses.iter().copied())
            .collect();
        Err(format!("{fault}. The output would be right in a dialect {}", all.join(" and ")))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::check::codes::{Composer, Habits};
    use crate::{Format, Options, compress, decompress};

    fn verdict(options: &Options, plain: &[u8], stream: &[u8]) -> Result<(), String> {
        let max_bits = options.max_bits.unwrap_or(16).into();
        let limits = Limits { max_bits, segment: options.segment, when_full: options.when_full };
        let mut strict = Strict::new(Grammar::of(options).unwrap(), limits, &Tee::new(plain));
        strict.feed(stream).and_then(|()| strict.finish())
    }

    fn sample(length: usize) -> Vec<u8> {
        let mut random = fastrand::Rng::with_seed(1);
        (0..length).map(|index| random.u8(..4) * u8::from(index % 9000 < 8000)).collect()
    }

    #[test]
    fn every_stream_of_the_software_passes_and_none_with_a_flipped_bit_or_a_lost_byte() {
        let z = Options::new(Format::Z);
        for options in [
            z.max_bits(9).when_full(WhenFull::Reset),
            z.max_bits(10).block_mode(false),
            z.segment(700),
            Options::new(Format::Gif).literal_bits(2).when_full(WhenFull::Freeze),
            Options::new(Format::Tiff),
            Options::new(Format::Pdf).early_change(false),
        ] {
            for plain in (0..40).chain(1090..1150).chain([40_000]).map(sample) {
                let mut stream = compress(&plain, &options).unwrap();
                assert_eq!(verdict(&options, &plain, &stream), Ok(()), "{options:?}");
                assert!(verdict(&options, &plain, &stream[..stream.len() - 1]).is_err());
                if plain.len() > 20 {
                    stream[5] ^= 0x10;
                    assert!(verdict(&options, &plain, &stream).is_err());
                }
            }
        }
    }

    #[test]
    fn a_stream_that_goes_against_an_option_is_told_which() {
        let [z, gif] = [Format::Z, Format::Gif].map(Options::new);
        let [resets, freezes] =
            [WhenFull::Reset, WhenFull::Freeze].map(|it| z.max_bits(10).when_full(it));
        let plain = sample(9000);
        for (wanted, written, cause) in [
            (z.max_bits(12), z.max_bits(13), "add --max-bits 13"),
            (gif.max_bits(10), gif.max_bits(11), "is wider than --max-bits 10"),
            (gif.segment(1000), gif, "past byte 1000 of the input, where --segment"),
            (z.segment(1000), z.segment(999), "past byte 1000 of the input, where --segment"),
            (resets, freezes, "--when-full reset asks for a CLEAR"),
            (freezes, resets, "--when-full freeze keeps the table"),
        ] {
            let fault = verdict(&wanted, &plain, &compress(&plain, &written).unwrap()).unwrap_err();
            assert!(fault.contains(cause), "{fault}");
            assert_eq!(verdict(&wanted, &plain, &compress(&plain, &wanted).unwrap()), Ok(()));
        }
    }

    #[test]
    fn the_composers_streams_are_sound_to_the_strict_reader_and_to_the_codec() {
        let plain = sample(40_000);
        for (options, clears_after) in [
            (Options::new(Format::Z).max_bits(10), None),
            (Options::new(Format::Z), Some(1..=300)),
            (Options::new(Format::Gif).literal_bits(2), Some(4080..=4200)),
            (Options::new(Format::Tiff), Some(3839..=3839)),
        ] {
            let (habits, mut stream) = (Habits { clears_after, is_wayward: true }, Vec::new());
            let composer = Composer::new(Grammar::of(&options).unwrap(), habits, 1);
            composer.encode(&plain[..]).read_to_end(&mut stream).unwrap();
            assert_eq!(verdict(&options, &plain, &stream), Ok(()));
            assert!(decompress(&stream, &options).unwrap() == plain);
        }
    }

    #[test]
    fn a_fault_is_told_by_its_code_and_a_neighbouring_dialect_by_name() {
        let [gif, tiff, pdf] = [Format::Gif, Format::Tiff, Format::Pdf].map(Options::new);
        let stream = compress(b"ababba", &tiff).unwrap();
        assert_eq!(
            verdict(&tiff, b"abbaba", &stream).unwrap_err(),
            "code 4 (9 bits, value 258, in byte 3 of the stream) stands for \"ab\"; for byte 2 of the input on, 98 (\"b\") or a prefix was expected"
        );
        let plain = sample(9000);
        for (wanted, written, hint) in [
            (tiff, pdf.early_change(false), "dialect without early change"),
            (pdf.early_change(false), tiff, "dialect with early change"),
            (pdf.early_change(false), gif, "dialect with the other bit order (low bit first)"),
            (gif, tiff, "(high bit first) and with early change"),
        ] {
            let fault = verdict(&wanted, &plain, &compress(&plain, &written).unwrap()).unwrap_err();
            assert!(fault.contains(hint), "{fault}");
        }
    }
}
