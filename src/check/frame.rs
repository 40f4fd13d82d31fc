//! The host's share of a framed format. The cores see only the payload.

use crate::frame::{Header, Trailer};
use std::cell::RefCell;
use std::io::{self, BufReader, Read};
use std::rc::Rc;

#[derive(Clone)]
pub struct Frame {
    pub header: Header,
    /// The length and the checksum of the uncompressed data so far.
    sum: Rc<RefCell<Trailer>>,
    /// The last bytes read from a framed file, which at its end are its trailer.
    tail: Rc<RefCell<Vec<u8>>>,
}

/// A reader that is made of a function.
pub struct Through<F>(pub F);

impl<F: FnMut(&mut [u8]) -> io::Result<usize>> Read for Through<F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0(buffer)
    }
}

impl Frame {
    pub fn new(header: Header) -> Frame {
        Frame { header, sum: Rc::default(), tail: Rc::default() }
    }

    pub fn add(&self, plain: &[u8]) {
        self.sum.borrow_mut().update(plain);
    }

    pub fn trailer(&self) -> [u8; Trailer::SIZE] {
        self.sum.borrow().to_bytes()
    }

    /// Whether the file that `payload_of` read ends with the trailer of what has been added.
    pub fn is_confirmed(&self) -> bool {
        *self.tail.borrow() == self.trailer()
    }

    /// Adds `plain` as it is read.
    pub fn summing<R: Read>(&self, mut plain: R) -> BufReader<impl Read + use<R>> {
        let frame = self.clone();
        BufReader::new(Through(move |buffer: &mut [u8]| {
            plain.read(buffer).inspect(|count| frame.add(&buffer[..*count]))
        }))
    }

    /// What lies between a file's header and its trailer.
    pub fn payload_of<R: Read>(&self, mut file: R) -> io::Result<BufReader<impl Read + use<R>>> {
        file.read_exact(&mut [0; Header::SIZE])?;
        let tail = self.tail.clone();
        Ok(BufReader::new(Through(move |buffer: &mut [u8]| {
            let mut tail = tail.borrow_mut();
            loop {
                let count = file.read(buffer)?;
                tail.extend(&buffer[..count]);
                let ready = tail.len().saturating_sub(Trailer::SIZE);
                if ready > 0 || count == 0 {
                    buffer[..ready].copy_from_slice(tail.drain(..ready).as_slice());
                    return Ok(ready);
                }
            }
        })))
    }
}
