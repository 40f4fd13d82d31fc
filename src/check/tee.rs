//! Reads a source once for several readers, keeping only what lies between the first and the last.

use std::cell::{OnceCell, RefCell};
use std::io::{self, BufRead, Read};
use std::rc::Rc;

#[derive(Default)]
struct Chunk {
    bytes: Vec<u8>,
    next: OnceCell<Rc<Chunk>>,
}

impl Drop for Chunk {
    /// A long chain would otherwise be freed by recursion.
    fn drop(&mut self) {
        let mut next = self.next.take();
        while let Some(mut chunk) = next.and_then(Rc::into_inner) {
            next = chunk.next.take();
        }
    }
}

/// A clone reads on from the same place.
#[derive(Clone)]
pub struct Tee<'a> {
    source: Rc<RefCell<dyn BufRead + 'a>>,
    chunk: Rc<Chunk>,
    at: usize,
}

impl<'a> Tee<'a> {
    pub fn new(source: impl BufRead + 'a) -> Tee<'a> {
        Tee { source: Rc::new(RefCell::new(source)), chunk: Rc::default(), at: 0 }
    }
}

impl BufRead for Tee<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.at == self.chunk.bytes.len() {
            let next = match self.chunk.next.get() {
                Some(known) => known.clone(),
                None => {
                    let mut source = self.source.borrow_mut();
                    let bytes = source.fill_buf()?.to_vec();
                    source.consume(bytes.len());
                    self.chunk
                        .next
                        .get_or_init(|| Rc::new(Chunk { bytes, next: OnceCell::new() }))
                        .clone()
                }
            };
            // The end stays the end for every reader, even of a file that grows.
            if !next.bytes.is_empty() {
                self.chunk = next;
                self.at = 0;
            }
        }
        Ok(&self.chunk.bytes[self.at..])
    }

    fn consume(&mut self, count: usize) {
        self.at += count;
    }
}

impl Read for Tee<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn readers_far_apart_get_the_same_bytes_from_one_pass() {
        let data: Vec<u8> = (0..300_000).map(|index| (index % 251) as u8).collect();
        let mut ahead = Tee::new(io::BufReader::with_capacity(1, &data[..]));
        let mut behind = ahead.clone();
        let abandoned = ahead.clone();
        let mut first = Vec::new();
        let mut second = Vec::new();
        ahead.read_to_end(&mut first).unwrap();
        behind.read_to_end(&mut second).unwrap();
        drop(abandoned);
        assert!(first == data && second == data);
    }
}
