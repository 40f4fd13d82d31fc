//! The strict reading of a user's own design's streams, and what a fault is in LZW's terms.

use super::code_reader::{Code, CodeReader, Meaning, Rules, quoted};
use super::tee::Tee;
use crate::{Format, Options};
use std::io::Read;

/// No phrase is longer than this.
const LONGEST_STRING: u64 = 1 << 16;

/// An encoder's output under one set of rules, beside its input.
struct Reading<'a> {
    rules: Rules,
    format: Format,
    reader: CodeReader,
    plain: Tee<'a>,
    /// The bytes of the input that have been matched.
    offset: u64,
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

    fn read(&mut self, code: Code) -> Result<(), String> {
        let (is_z, clear) = (self.format == Format::Z, self.reader.clear_code());
        if code.number == 1 && !is_z && code.meaning != Meaning::Clear {
            self.lapse("with no leading CLEAR", || {
                format!("{code} comes first, where CLEAR ({clear}) was expected")
            });
        } else if code.meaning == Meaning::DataWithoutEntry
            && matches!(self.format, Format::Tiff | Format::Pdf)
        {
            self.lapse("with no CLEAR for a full table", || {
                format!("{code} finds the table full, where CLEAR ({clear}) was expected")
            });
        }
        let length = self.reader.string.len() as u64;
        let wrong = match code.meaning {
            Meaning::Clear if is_z && code.number == 1 => {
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
        while let Some(code) = (!self.has_ended).then(|| self.reader.next()).flatten() {
            self.read(code)?;
        }
        Ok(())
    }

    fn finish(&mut self) -> Result<(), String> {
        let CodeReader { codes, count, width, header_due, .. } = self.reader;
        if header_due > 0 {
            return Err("the stream ends within its .Z header".into());
        } else if !self.ahead(1).is_empty() {
            return Err(format!("the stream ends after {codes} codes; {}", self.expected()));
        } else if count >= 8 && !self.has_ended {
            return Err(format!(
                "{count} bits are left after the last code, which is code {codes}"
            ));
        } else if !self.has_ended && self.format != Format::Z {
            let end = self.reader.clear_code() + 1;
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
    pub fn new(options: &Options, plain: &Tee<'a>) -> Strict<'a> {
        let own = Rules::of(options);
        let mut all = Vec::new();
        for msb_first in [own.msb_first, !own.msb_first] {
            all.extend([0, -1, 1].map(|step| Rules { msb_first, early: own.early + step, ..own }));
        }
        all.extend(own.pads.then_some(Rules { pads: false, ..own }));
        let reading = |rules| Reading {
            rules,
            format: options.format,
            reader: CodeReader::new(options, rules),
            plain: plain.clone(),
            offset: 0,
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

    pub fn finish(&mut self) -> Result<(), String> {
        for reading in self.0.iter_mut().filter(|reading| !reading.is_lost) {
            let result = reading.finish();
            reading.note(result);
        }
        let Reading { rules: own, fault: Some(fault), .. } = &self.0[0] else { return Ok(()) };
        let Some(Reading { rules, lapses, .. }) = self.0.iter().find(|it| !it.is_lost) else {
            return Err(fault.clone());
        };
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

/// Follows a decoder's input, to name the code to which a byte of its output belongs.
pub struct Locator<'a> {
    reader: CodeReader,
    stream: Tee<'a>,
    /// The last data code, and the bytes up to the end of its string.
    code: Option<Code>,
    produced: u64,
    /// The number of the latest code that is wider than the one before it.
    widened_at: Option<u64>,
}

impl<'a> Locator<'a> {
    pub fn new(options: &Options, stream: Tee<'a>) -> Locator<'a> {
        let reader = CodeReader::new(options, Rules::of(options));
        Locator { reader, stream, code: None, produced: 0, widened_at: None }
    }

    /// The code whose string holds that byte. `offset` never falls.
    pub fn find(&mut self, offset: u64) -> Option<Code> {
        while self.produced <= offset {
            let Some(code) = self.reader.next() else {
                let mut byte = [0];
                self.stream.read_exact(&mut byte).ok()?;
                self.reader.push(byte[0]).ok()?;
                continue;
            };
            if matches!(code.meaning, Meaning::Unknown | Meaning::End) {
                self.stream = Tee::new(&[][..]);
                self.reader.count = 0;
                return None;
            }
            self.reader.accept(code);
            if code.meaning != Meaning::Clear {
                self.produced += self.reader.string.len() as u64;
                if self.code.replace(code).is_some_and(|last| last.width < code.width) {
                    self.widened_at = Some(code.number);
                }
            }
        }
        self.code
    }

    pub fn describe(&mut self, offset: u64) -> Option<String> {
        let code = self.find(offset)?;
        let is_near_growth = self.widened_at.is_some_and(|at| code.number <= at + 1)
            || self.reader.width > code.width;
        let hint = if is_near_growth {
            ". The width grows here, so the design may differ in early change"
        } else {
            ""
        };
        Some(format!(
            "; that byte is of {code}, which stands for {}{hint}",
            quoted(&self.reader.string)
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{WhenFull, compress};

    fn verdict(options: &Options, plain: &[u8], stream: &[u8]) -> Result<(), String> {
        let mut strict = Strict::new(options, &Tee::new(plain));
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
