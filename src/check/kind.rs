//! What a file's magic number says that it is.

use crate::codec::dialect::Z_MAGIC;
use crate::container;
use crate::frame::{self, Header};
use std::io::{self, Chain, Cursor, Read};

/// The largest container that is read whole.
const LARGEST_CONTAINER: u64 = 1 << 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Z,
    Framed,
    Container,
    /// A PDF's header stands near the start, so it is a PDF or speaks of one.
    LatePdf,
    /// Compressed by something other than LZW.
    Foreign(&'static str),
    Unknown,
}

impl Kind {
    fn of(start: &[u8]) -> Kind {
        match start {
            _ if start.starts_with(&Z_MAGIC) => Kind::Z,
            _ if start.starts_with(&frame::MAGIC) => Kind::Framed,
            _ if container::is_container(start) => Kind::Container,
            [0x1f, 0x8b, ..] => Kind::Foreign("gzip"),
            [b'B', b'Z', b'h', ..] => Kind::Foreign("bzip2"),
            [0xfd, b'7', b'z', b'X', b'Z', ..] => Kind::Foreign("xz"),
            [0x28, 0xb5, 0x2f, 0xfd, ..] => Kind::Foreign("Zstandard"),
            [b'P', b'K', 3, 4, ..] => Kind::Foreign("ZIP"),
            [0x89, b'P', b'N', b'G', ..] => Kind::Foreign("PNG"),
            [0xff, 0xd8, 0xff, ..] => Kind::Foreign("JPEG"),
            _ => Kind::Unknown,
        }
    }

    /// The kind by a longer start, anywhere in which a PDF's header may stand.
    fn of_window(start: &[u8]) -> Kind {
        match Kind::of(&start[..start.len().min(Header::SIZE)]) {
            Kind::Unknown if container::is_container(start) => Kind::LatePdf,
            kind => kind,
        }
    }

    pub fn is_container(self) -> bool {
        matches!(self, Kind::Container | Kind::LatePdf)
    }

    /// Whether the first bytes alone mark a file that `decompress` reads.
    pub fn has_known_magic(self) -> bool {
        matches!(self, Kind::Z | Kind::Framed | Kind::Container)
    }
}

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
        if Kind::of(&start) == Kind::Unknown && start.len() == Header::SIZE {
            rest.by_ref()
                .take((container::SIGNATURE_SIZE - start.len()) as u64)
                .read_to_end(&mut start)?;
        }
        Ok(Identified { kind: Kind::of_window(&start), start, rest })
    }

    /// As `new`, but waits for no further bytes once those so far can start no magic number. A PDF
    /// with bytes before its header is then known only if the header has come too.
    pub fn without_waiting(mut rest: R) -> io::Result<Self> {
        let magics: [&[u8]; 8] =
            [&Z_MAGIC, &frame::MAGIC, b"GIF87a", b"GIF89a", b"II*\0", b"II+\0", b"MM\0*", b"%PDF-"];
        let mut start = vec![0; container::SIGNATURE_SIZE];
        let mut size = 0;
        while magics.iter().any(|magic| magic[..magic.len() - 1].starts_with(&start[..size])) {
            match rest.read(&mut start[size..]) {
                Ok(0) => break,
                Ok(count) => size += count,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        start.truncate(size);
        Ok(Identified { kind: Kind::of_window(&start), start, rest })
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
