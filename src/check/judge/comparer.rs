//! Compares what is written with what a reference gives, as both stream by.

use std::io::{self, BufRead, BufReader, Read};

pub struct Comparer<'a> {
    reference: BufReader<Box<dyn Read + 'a>>,
    /// The bytes that have agreed.
    pub offset: u64,
    /// The bytes that the reference has given.
    size: u64,
    /// The first difference.
    pub difference: Option<String>,
}

impl<'a> Comparer<'a> {
    pub fn new(reference: impl Read + 'a) -> Self {
        Comparer {
            reference: BufReader::with_capacity(1024, Box::new(reference)),
            offset: 0,
            size: 0,
            difference: None,
        }
    }

    /// The reference keeps pace after a difference too, or what it reads would pile up.
    pub fn compare(&mut self, mut actual: &[u8]) {
        while !actual.is_empty() {
            let offset = self.offset;
            let expected = match self.reference.fill_buf() {
                Ok(expected @ [_, ..]) => expected,
                ending => {
                    self.difference.get_or_insert(match ending {
                        Ok(_) => format!("it goes on past the expected {offset} bytes"),
                        Err(error) => format!(
                            "it goes on past byte {offset}, where the software fails: {error}"
                        ),
                    });
                    return;
                }
            };
            let count = expected.len().min(actual.len());
            if self.difference.is_none() {
                let same =
                    actual.iter().zip(expected).take_while(|(found, due)| found == due).count();
                self.offset += same as u64;
                self.difference = (same < count).then(|| {
                    format!(
                        "byte {} is {:#04x}, not {:#04x}",
                        self.offset, actual[same], expected[same]
                    )
                });
            }
            self.reference.consume(count);
            (self.size, actual) = (self.size + count as u64, &actual[count..]);
        }
    }

    /// The first difference, or else the error with which the reference ends, if any.
    pub fn finish(&mut self) -> Result<Option<io::Error>, String> {
        self.difference.clone().map_or(Ok(()), Err)?;
        match self.reference.read(&mut [0]).inspect(|count| self.size += *count as u64) {
            Ok(0) => Ok(None),
            Ok(_) => Err(format!("it stops early, after {} bytes", self.offset)),
            Err(error) => Ok(Some(error)),
        }
    }

    /// The size of the whole reference.
    pub fn size(&mut self) -> u64 {
        self.size + io::copy(&mut self.reference, &mut io::sink()).unwrap_or(0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn outcome(actual: &[u8]) -> Result<(), String> {
        let mut expect = Comparer::new(&b"abc"[..]);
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
