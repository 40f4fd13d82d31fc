//! Compares what is written with what a reference gives, as both stream by.

use std::io::{self, Read, Write};

/// How a reference ended, when all that it gave was matched.
pub enum Ending {
    Complete,
    Failed(io::Error),
}

type Pieces<'a> = Box<dyn Iterator<Item = io::Result<Box<dyn Read + 'a>>> + 'a>;

pub struct Expect<'a> {
    current: Box<dyn Read + 'a>,
    rest: Pieces<'a>,
    offset: u64,
    difference: Option<String>,
}

impl<'a> Expect<'a> {
    pub fn new(reference: impl Read + 'a) -> Self {
        Expect { current: Box::new(reference), ..Expect::in_pieces(std::iter::empty()) }
    }

    pub fn in_pieces(pieces: impl Iterator<Item = io::Result<Box<dyn Read + 'a>>> + 'a) -> Self {
        Expect {
            current: Box::new(io::empty()),
            rest: Box::new(pieces),
            offset: 0,
            difference: None,
        }
    }

    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = self.current.read(buffer)?;
            match if count == 0 { self.rest.next() } else { None } {
                Some(next) => self.current = next?,
                None => return Ok(count),
            }
        }
    }

    fn compare(&mut self, mut actual: &[u8]) -> Result<(), String> {
        let mut buffer = [0; 4096];
        while !actual.is_empty() {
            let (wanted, offset) = (actual.len().min(buffer.len()), self.offset);
            let count = match self.read(&mut buffer[..wanted]) {
                Ok(0) => return Err(format!("it goes on past the expected {offset} bytes")),
                Ok(count) => count,
                Err(error) => {
                    return Err(format!(
                        "it goes on past byte {offset}, where the software fails: {error}"
                    ));
                }
            };
            if let Some(index) = (0..count).find(|index| actual[*index] != buffer[*index]) {
                let (at, found, expected) = (offset + index as u64, actual[index], buffer[index]);
                return Err(format!("byte {at} is {found:#04x}, not {expected:#04x}"));
            }
            (actual, self.offset) = (&actual[count..], offset + count as u64);
        }
        Ok(())
    }

    /// Describes the first difference, if there was one.
    pub fn finish(mut self) -> Result<Ending, String> {
        if let Some(difference) = self.difference {
            return Err(difference);
        }
        match self.read(&mut [0]) {
            Ok(0) => Ok(Ending::Complete),
            Ok(_) => Err(format!("it stops early, after {} bytes", self.offset)),
            Err(error) => Ok(Ending::Failed(error)),
        }
    }
}

impl Write for Expect<'_> {
    /// Never fails, so that a run goes on to its end and its counters can be read.
    fn write(&mut self, actual: &[u8]) -> io::Result<usize> {
        if self.difference.is_none() {
            self.difference = self.compare(actual).err();
        }
        Ok(actual.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn outcome(actual: &[u8]) -> Result<(), String> {
        let mut expect = Expect::new(&b"abc"[..]);
        expect.write_all(actual).unwrap();
        expect.finish().map(drop)
    }

    #[test]
    fn every_kind_of_difference_is_named() {
        assert_eq!(outcome(b"abc"), Ok(()));
        assert_eq!(outcome(b"abd"), Err("byte 2 is 0x64, not 0x63".into()));
        assert_eq!(outcome(b"ab"), Err("it stops early, after 2 bytes".into()));
        assert_eq!(outcome(b"abcd"), Err("it goes on past the expected 3 bytes".into()));
    }
}
