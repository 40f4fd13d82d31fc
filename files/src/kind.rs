//! What a file's first bytes say that it is.

use lzwcore_codec::dialect::Z_MAGIC;
use lzwcore_codec::frame;

/// How many bytes may stand before a PDF's header, as in other readers.
const PDF_HEADER_WINDOW: usize = 1024;

/// The most bytes of a file's start that decide what it is.
pub const SIGNATURE_SIZE: usize = PDF_HEADER_WINDOW + "%PDF-1.0".len();

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Z,
    Framed,
    Gif,
    Tiff,
    Pdf,
    /// A PDF's header stands near the start, so the file is a PDF or speaks of one.
    LatePdf,
    /// The file is compressed by something other than LZW, and this is its format's name.
    Foreign(&'static str),
    Pnm,
    Unknown,
}

const MAGIC_NUMBERS: [(&[u8], Kind); 16] = [
    (&Z_MAGIC, Kind::Z),
    (&frame::MAGIC, Kind::Framed),
    (b"GIF87a", Kind::Gif),
    (b"GIF89a", Kind::Gif),
    (b"II*\0", Kind::Tiff),
    (b"II+\0", Kind::Tiff),
    (b"MM\0*", Kind::Tiff),
    (b"MM\0+", Kind::Tiff),
    (b"%PDF-", Kind::Pdf),
    (b"\x89PNG", Kind::PNG),
    (b"\xff\xd8\xff", Kind::JPEG),
    (b"\x1f\x8b", Kind::Foreign("gzip")),
    (b"BZh", Kind::Foreign("bzip2")),
    (b"\xfd7zXZ", Kind::Foreign("xz")),
    (b"\x28\xb5\x2f\xfd", Kind::Foreign("Zstandard")),
    (b"PK\x03\x04", Kind::Foreign("ZIP")),
];

impl Kind {
    pub const PNG: Kind = Kind::Foreign("PNG");
    pub const JPEG: Kind = Kind::Foreign("JPEG");
    pub const WEBP: Kind = Kind::Foreign("WebP");

    pub fn of(start: &[u8]) -> Kind {
        let known = MAGIC_NUMBERS.iter().find(|(magic, _)| start.starts_with(magic));
        match (known, start) {
            (Some((_, kind)), _) => *kind,
            (_, [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'E', b'B', b'P', ..]) => Kind::WEBP,
            _ if has_pdf_header(start) => Kind::LatePdf,
            (_, [b'P', b'1'..=b'7', ..]) => Kind::Pnm,
            _ => Kind::Unknown,
        }
    }

    /// Whether further bytes could complete the magic number of a file that holds LZW.
    pub fn may_yet_be_lzw(start: &[u8]) -> bool {
        let mut of_lzw = MAGIC_NUMBERS.iter().filter(|(_, kind)| kind.has_known_magic());
        of_lzw.any(|(magic, _)| magic[..magic.len() - 1].starts_with(start))
    }

    pub fn is_container(self) -> bool {
        matches!(self, Kind::Gif | Kind::Tiff | Kind::Pdf | Kind::LatePdf)
    }

    /// Whether the first bytes alone mark a file that `decompress` reads.
    pub fn has_known_magic(self) -> bool {
        matches!(self, Kind::Z | Kind::Framed | Kind::Gif | Kind::Tiff | Kind::Pdf)
    }

    /// Whether nothing says that the file is compressed.
    pub fn is_plain(self) -> bool {
        matches!(self, Kind::Pnm | Kind::Unknown)
    }
}

fn has_pdf_header(start: &[u8]) -> bool {
    let is_header = |bytes: &[u8]| {
        matches!(bytes, [b'%', b'P', b'D', b'F', b'-', b'1' | b'2', b'.', b'0'..=b'9'])
    };
    start.windows(8).take(PDF_HEADER_WINDOW + 1).any(is_header)
}
