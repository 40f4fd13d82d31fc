//! Compares what is written with what a reference gives, as both stream by.

use std::io::{self, Read};

/// The reference, until the first difference is described instead.
pub struct Expect<'a> {
    reference: Result<Box<dyn Read + 'a>, String>,
    offset: u64,
}

fn compare(reference: &mut dyn Read, offset: &mut u64, mut actual: &[u8]) -> Result<(), String> {
    let mut buffer = [0; 1024];
    while !actual.is_empty() {
        let count = match reference.read(&mut buffer[..actual.len().min(1024)]) {
            Ok(0) => return Err(format!("it goes on past the expected {offset} bytes")),
            Ok(count) => count,
            Err(error) => {
                return Err(format!(
                    "it goes on past byte {offset}, where the software fails: {error}"
                ));
            }
        };
        if let Some(index) = (0..count).find(|index| actual[*index] != buffer[*index]) {
            let at = *offset + index as u64;
            let found = actual[index];
            let expected = buffer[index];
            return Err(format!("byte {at} is {found:#04x}, not {expected:#04x}"));
        }
        actual = &actual[count..];
        *offset += count as u64;
    }
    Ok(())
}

impl<'a> Expect<'a> {
    pub fn new(reference: impl Read + 'a) -> Self {
        Expect { reference: Ok(Box::new(reference)), offset: 0 }
    }

    pub fn compare(&mut self, actual: &[u8]) {
        if let Ok(Err(difference)) =
            self.reference.as_mut().map(|it| compare(it, &mut self.offset, actual))
        {
            self.reference = Err(difference);
        }
    }

    /// The first difference, or else the error with which the reference ends, if any.
    pub fn finish(self) -> Result<Option<io::Error>, String> {
        match self.reference?.read(&mut [0]) {
            Ok(0) => Ok(None),
            Ok(_) => Err(format!("it stops early, after {} bytes", self.offset)),
            Err(error) => Ok(Some(error)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn outcome(actual: &[u8]) -> Result<(), String> {
        let mut expect = Expect::new(&b"abc"[..]);
        expect.compare(actual);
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
