//! What the caller chooses. The doc comments of [`PictureOptions`] are also the command's help.

use super::report::{Error, Result};

/// A kind of file that can be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileFormat {
    /// TIFF with LZW, or BigTIFF past 4 GiB.
    Tiff,
    /// GIF, for one picture of at most 256 colours.
    Gif,
    /// PDF with LZW, a page for each picture.
    Pdf,
    /// PNG, for one picture.
    Png,
    /// Netpbm's format for black and white.
    Pbm,
    /// Netpbm's format for gray.
    Pgm,
    /// Whichever of PBM, PGM and PPM suits the picture.
    Pnm,
    /// Netpbm's format that also holds alpha.
    Pam,
    /// Rows from the top, with interleaved samples of 1, 2, 4 or 8 bytes, little-endian.
    Raw,
}

impl FileFormat {
    /// The format of a file name's extension, in any letter case.
    pub fn from_extension(extension: &str) -> Option<FileFormat> {
        Some(match &*extension.to_ascii_lowercase() {
            "tif" | "tiff" => FileFormat::Tiff,
            "gif" => FileFormat::Gif,
            "pdf" => FileFormat::Pdf,
            "png" => FileFormat::Png,
            "pbm" => FileFormat::Pbm,
            "pgm" => FileFormat::Pgm,
            "pnm" | "ppm" => FileFormat::Pnm,
            "pam" => FileFormat::Pam,
            "raw" => FileFormat::Raw,
            _ => return None,
        })
    }
}

/// What is done to a row before LZW.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Predictor {
    /// The one that makes a sample of the picture smallest
    #[default]
    Auto,
    /// TIFF's predictor 1
    None,
    /// TIFF's predictor 2: each sample less the one a pixel before it
    Horizontal,
    /// TIFF's predictor 3, for floating-point samples
    Float,
}

/// The pixels of a raw input. Samples are little-endian.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[non_exhaustive]
#[expect(missing_docs, reason = "each name says it all, and a comment would lengthen the help")]
pub enum RawPixel {
    Gray8,
    Gray16,
    Rgb8,
    Rgb16,
    Rgba8,
    Rgba16,
    Float32,
}

impl RawPixel {
    #[doc(hidden)]
    pub fn samples_and_their_bytes(self) -> (u8, u8) {
        match self {
            RawPixel::Gray8 => (1, 1),
            RawPixel::Gray16 => (1, 2),
            RawPixel::Rgb8 => (3, 1),
            RawPixel::Rgb16 => (3, 2),
            RawPixel::Rgba8 => (4, 1),
            RawPixel::Rgba16 => (4, 2),
            RawPixel::Float32 => (1, 4),
        }
    }
}

/// How a picture is read, and how it is laid out in a TIFF or a PDF. `None` takes the default.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "clap", derive(clap::Args), command(next_help_heading = "Picture", about = None, long_about = None))]
#[non_exhaustive]
pub struct PictureOptions {
    /// The predictor of a TIFF or a PDF
    #[cfg_attr(feature = "clap", arg(long, value_enum, default_value_t))]
    pub predictor: Predictor,
    /// A TIFF's strips have as many whole rows as fit in this many bytes, at least one [default: 16K]
    #[cfg_attr(feature = "clap", arg(long, value_name = "BYTES", value_parser = |text: &str| parse_size::Config::new().with_binary().parse_size(text)))]
    pub strip: Option<u64>,
    /// A TIFF has square tiles of this many pixels a side, a multiple of 16, and no strips
    #[cfg_attr(feature = "clap", arg(long, value_name = "PIXELS"))]
    pub tile: Option<u32>,
    /// The input is raw pixels, of this width and height
    #[cfg_attr(feature = "clap", arg(long, value_name = "WxH", value_parser = picture_size))]
    pub size: Option<(u32, u32)>,
    /// The pixels of a raw input
    #[cfg_attr(feature = "clap", arg(long, value_enum, value_name = "KIND"))]
    pub pixel: Option<RawPixel>,
    /// Take only this page, counted from 1
    #[cfg_attr(feature = "clap", arg(long, value_name = "N"))]
    pub page: Option<u64>,
}

#[cfg(feature = "clap")]
fn picture_size(text: &str) -> std::result::Result<(u32, u32), &'static str> {
    let sides = text.split_once(['x', 'X']);
    sides
        .and_then(|(width, height)| width.parse().ok().zip(height.parse().ok()))
        .ok_or("must be a width and a height, such as 640x480")
}

#[cfg(feature = "clap")]
impl PictureOptions {
    /// The command-line options that give it again, each after a space.
    #[doc(hidden)]
    pub fn options(&self) -> String {
        fn name(value: impl clap::ValueEnum) -> Option<String> {
            Some(value.to_possible_value()?.get_name().into())
        }
        let values = [
            ("predictor", Some(self.predictor).filter(|it| *it != Predictor::Auto).and_then(name)),
            ("strip", self.strip.map(|bytes| bytes.to_string())),
            ("tile", self.tile.map(|side| side.to_string())),
            ("size", self.size.map(|(width, height)| format!("{width}x{height}"))),
            ("pixel", self.pixel.and_then(name)),
            ("page", self.page.map(|number| number.to_string())),
        ];
        values
            .into_iter()
            .filter_map(|(option, value)| Some(format!(" --{option} {}", value?)))
            .collect()
    }
}

/// The options of a conversion.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The format to write.
    pub format: FileFormat,
    /// How to read the picture, and how to lay it out.
    pub picture: PictureOptions,
    /// The threads that work on strips and tiles, or 0 for one on each core. The output is the same
    /// for any number.
    pub threads: usize,
    /// The most bytes of pixels. By default, a picture is refused if it is far larger than its file
    /// could hold without using a strip or a tile twice.
    pub max_output: Option<u64>,
}

const LARGEST_TILE: u32 = 1 << 15;

impl Options {
    /// The defaults, for writing `format`.
    pub fn new(format: FileFormat) -> Options {
        Options { format, picture: PictureOptions::default(), threads: 0, max_output: None }
    }

    #[doc(hidden)]
    pub fn check(&self) -> Result<()> {
        let PictureOptions { predictor, strip, tile, size, pixel, page } = self.picture;
        let is_tiff = self.format == FileFormat::Tiff;
        let has_predictor = is_tiff || self.format == FileFormat::Pdf;
        let is_bad_tile = |side: u32| side == 0 || side > LARGEST_TILE || !side.is_multiple_of(16);
        let faults = [
            (strip.is_some() && !is_tiff, "--strip: applies to a TIFF output"),
            (tile.is_some() && !is_tiff, "--tile: applies to a TIFF output"),
            (strip.is_some() && tile.is_some(), "--tile: a TIFF has strips or tiles, not both"),
            (strip == Some(0), "--strip: must be at least 1"),
            (tile.is_some_and(is_bad_tile), "--tile: must be a multiple of 16, from 16 to 32768"),
            (
                predictor == Predictor::Horizontal && !has_predictor,
                "--predictor: applies to a TIFF or PDF output",
            ),
            (
                predictor == Predictor::Float && !is_tiff,
                "--predictor: float applies to a TIFF output",
            ),
            (size.is_some() && pixel.is_none(), "--size: a raw input also needs --pixel"),
            (pixel.is_some() && size.is_none(), "--pixel: a raw input also needs --size"),
            (
                size.is_some_and(|(width, height)| width == 0 || height == 0),
                "--size: must be at least 1x1",
            ),
            (page == Some(0), "--page: pages are counted from 1"),
        ];
        faults
            .iter()
            .find(|(holds, _)| *holds)
            .map_or(Ok(()), |(_, cause)| Err(Error::InvalidOption((*cause).into())))
    }
}
