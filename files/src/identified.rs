//! A stream whose kind is known, and which can still be read from its start.

use crate::container;
use crate::kind::{Kind, SIGNATURE_SIZE};
use lzwcore_codec::frame::Header;
use std::io::{self, Chain, Cursor, Read};

/// The largest container that is read whole.
const LARGEST_CONTAINER: u64 = 1 << 32;

/// A file whose first bytes have been looked at.
pub struct Identified<R> {
    pub kind: Kind,
    pub start: Vec<u8>,
    rest: R,
}

impl<R: Read> Identified<R> {
    pub fn new(mut rest: R) -> io::Result<Self> {
        let mut start = Vec::new();
        rest.by_ref().take(Header::SIZE as u64).read_to_end(&mut start)?;
        if Kind::of(&start).is_plain() && start.len() == Header::SIZE {
            rest.by_ref().take((SIGNATURE_SIZE - start.len()) as u64).read_to_end(&mut start)?;
        }
        Ok(Identified { kind: Kind::of(&start), start, rest })
    }

    /// As `new`, but waits for no further bytes once those so far can start no magic number. A PDF
    /// with bytes before its header is then known only if the header has come too.
    pub fn without_waiting(mut rest: R) -> io::Result<Self> {
        let mut start = vec![0; SIGNATURE_SIZE];
        let mut size = 0;
        while Kind::may_yet_be_lzw(&start[..size]) {
            match rest.read(&mut start[size..]) {
                Ok(0) => break,
                Ok(count) => size += count,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        start.truncate(size);
        Ok(Identified { kind: Kind::of(&start), start, rest })
    }

    /// A stream of a format that the caller knows, whatever it looks like.
    pub fn bare(reader: R) -> io::Result<Self> {
        Ok(Identified { kind: Kind::Unknown, ..Identified::new(reader)? })
    }

    /// All of the file.
    pub fn into_reader(self) -> Chain<Cursor<Vec<u8>>, R> {
        Cursor::new(self.start).chain(self.rest)
    }
}

pub fn read_container(reader: impl Read) -> io::Result<Vec<u8>> {
    let mut file = Vec::new();
    reader.take(LARGEST_CONTAINER + 1).read_to_end(&mut file)?;
    if file.len() as u64 > LARGEST_CONTAINER {
        return Err(io::Error::other(
            "it has over 4 GiB, and only `decompress` and `image` read a TIFF of that size",
        ));
    }
    Ok(file)
}

/// Whether a file that looks like a container has LZW streams, whole or damaged. Text may speak of
/// a PDF's header and filters, so an unreadable PDF counts only if it has a stream object too.
pub fn holds_lzw(file: &[u8]) -> bool {
    let has = |word: &str| memchr::memmem::find(file, word.as_bytes()).is_some();
    match container::salvage(file, None) {
        Ok(_) => true,
        Err(container::Error::Malformed { kind: "PDF", .. }) => {
            has("/LZW") && has(" obj") && (has("stream\n") || has("stream\r"))
        }
        Err(error) => matches!(error, container::Error::Malformed { .. }),
    }
}
