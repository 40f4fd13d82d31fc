//! Names the code behind a wrong byte of a decoder.

use crate::check::codes::{Code, CodeReader, Grammar, Meaning, quoted};
use crate::check::tee::Tee;
use std::io::Read;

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
    pub fn new(grammar: Grammar, stream: Tee<'a>) -> Locator<'a> {
        let reader = CodeReader::new(grammar);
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
            || self.reader.position.width > code.width;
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
