//! A picture as readers give it and writers take it.

use super::report::{Error, Result};
use std::sync::Arc;

pub const METRES_PER_INCH: f64 = 0.0254;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SampleKind {
    Unsigned,
    Signed,
    Float,
    Complex,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Color {
    Gray,
    /// Gray in which zero is white.
    InvertedGray,
    Rgb,
    Cmyk,
    /// Red, green and blue for each index, in 16 bits.
    Palette(Vec<[u16; 3]>),
    /// Another of TIFF's photometric interpretations.
    Other(u64),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Alpha {
    None,
    /// The sample after the colours is alpha.
    Straight,
    /// A sample of alpha, by which the colours have been multiplied.
    Premultiplied,
    /// Pixels of this one colour are transparent.
    Key(Vec<u16>),
    /// The alpha of each of a palette's first indices.
    Table(Vec<u8>),
}

#[derive(Clone, Debug)]
pub struct Picture {
    pub width: u32,
    pub height: u32,
    pub samples: u16,
    pub bits: u8,
    pub kind: SampleKind,
    pub color: Color,
    pub alpha: Alpha,
    /// The value of white, if that is not the highest that `bits` holds.
    pub white: Option<u16>,
    /// A TIFF's MaxSampleValue, which is its white only if no sample exceeds it.
    pub stated_white: Option<u16>,
    /// How the stored rows are to be shown, as TIFF and EXIF number it: 1 is upright, up to 8.
    pub orientation: u8,
    pub icc_profile: Option<Arc<[u8]>>,
    /// Pixels an inch, across and down.
    pub resolution: Option<(f64, f64)>,
}

impl Picture {
    /// Gray or RGB, with alpha if there are two or four samples.
    pub fn new((width, height): (u32, u32), samples: u16, bits: u8) -> Picture {
        Picture {
            width,
            height,
            samples,
            bits,
            kind: SampleKind::Unsigned,
            color: if samples < 3 { Color::Gray } else { Color::Rgb },
            alpha: if matches!(samples, 2 | 4) { Alpha::Straight } else { Alpha::None },
            white: None,
            stated_white: None,
            orientation: 1,
            icc_profile: None,
            resolution: None,
        }
    }

    pub fn sample_bytes(&self) -> usize {
        usize::from(self.bits).div_ceil(8).next_power_of_two()
    }

    pub fn pixel_bytes(&self) -> usize {
        usize::from(self.samples) * self.sample_bytes()
    }

    pub fn row_bytes(&self) -> u64 {
        u64::from(self.width) * self.pixel_bytes() as u64
    }

    pub fn size(&self) -> u64 {
        self.row_bytes().saturating_mul(self.height.into())
    }

    pub fn has_alpha_sample(&self) -> bool {
        matches!(self.alpha, Alpha::Straight | Alpha::Premultiplied)
    }

    /// The ICC profile, if it is of this picture's colour space.
    pub fn suitable_profile(&self) -> Option<&[u8]> {
        let space = match self.color {
            Color::Rgb | Color::Palette(_) => b"RGB ",
            Color::Cmyk => b"CMYK",
            _ => b"GRAY",
        };
        self.icc_profile.as_deref().filter(|profile| profile.get(16..20) == Some(space))
    }

    /// Refuses what only TIFF and raw output can hold. CMYK passes.
    pub fn require_plain(&self, format: &str) -> Result<()> {
        let colors = match self.color {
            Color::Rgb => 3,
            Color::Cmyk => 4,
            _ => 1,
        };
        let cause = match (self.kind, &self.color) {
            (SampleKind::Signed, _) => "signed samples".into(),
            (SampleKind::Float, _) => "floating-point samples".into(),
            (SampleKind::Complex, _) => "complex samples".into(),
            (_, Color::Other(number)) => {
                format!("the colours of photometric interpretation {number}")
            }
            _ if self.bits > 16 => format!("samples of {} bits", self.bits),
            _ if self.alpha == Alpha::Premultiplied => "premultiplied alpha".into(),
            _ if self.samples != colors + u16::from(self.has_alpha_sample()) => {
                format!(
                    "{} samples a pixel, of which some are neither colour nor alpha",
                    self.samples
                )
            }
            _ => return Ok(()),
        };
        Err(unsuitable(format, &cause, "write .tif or .raw"))
    }
}

pub fn unsuitable(format: &str, what: &str, way_out: &str) -> Error {
    Error::Unsuitable(format!("{format} cannot hold {what}; {way_out}"))
}

/// A rectangle of pixels.
#[derive(Clone, Copy, Debug)]
pub struct Area {
    pub left: u32,
    pub top: u32,
    pub width: u32,
    pub height: u32,
}

pub trait Pixels: Send + Sync {
    /// The width and the height of the parts that can be read on their own.
    fn cell(&self) -> (u32, u32);

    /// The raw pixels of some whole cells, cut at the picture's edges.
    fn read(&self, area: Area) -> Result<Vec<u8>>;

    /// The bytes beyond the picture's edge that must be decoded on the way to its pixels.
    fn overhang(&self) -> u64 {
        0
    }
}

/// The value of a TIFF tag that is carried over.
#[derive(Clone)]
pub enum Field<'a> {
    /// Values as they are stored, in the byte order of the page.
    Stored { field_type: u16, count: u64, bytes: Vec<u8> },
    /// Numbers that are written as SHORT, LONG or LONG8, whichever is the smallest that holds them.
    Numbers(Vec<u64>),
    /// Whole numbers, which are never written as SHORT.
    Offsets(Vec<u64>),
    /// Directories without pixels, such as EXIF's.
    Directories(Vec<Tags<'a>>),
    /// Sub-directories with pixels.
    Pages(Vec<Page<'a>>),
}

pub type Tags<'a> = std::collections::BTreeMap<u16, Field<'a>>;

/// What a TIFF's page keeps when it becomes a TIFF's page again.
#[derive(Clone, Default)]
pub struct TiffHeritage<'a> {
    pub tags: Tags<'a>,
    /// The tags that cannot be carried, each with its place and its sentence.
    pub lost: Vec<(super::report::Place, String)>,
    /// The names of the tags that belong to another file format, and so are left behind.
    pub foreign: Vec<String>,
    pub is_big_endian: bool,
    pub is_planar: bool,
}

#[derive(Clone)]
pub struct Page<'a> {
    pub picture: Picture,
    pub pixels: Arc<dyn Pixels + 'a>,
    /// The names of the metadata that `picture` does not describe.
    pub metadata: Vec<String>,
    pub tiff: Option<Arc<TiffHeritage<'a>>>,
}

impl<'a> Page<'a> {
    pub fn new(picture: Picture, pixels: impl Pixels + 'a) -> Page<'a> {
        Page { picture, pixels: Arc::new(pixels), metadata: Vec::new(), tiff: None }
    }

    /// The sum of `measure` over the page and its sub-directories.
    pub fn total(&self, measure: fn(&Page) -> u64) -> u64 {
        let fields = self.tiff.iter().flat_map(|tiff| tiff.tags.values());
        let pages =
            fields.flat_map(|field| if let Field::Pages(pages) = field { &pages[..] } else { &[] });
        pages.map(|page| page.total(measure)).fold(measure(self), u64::saturating_add)
    }
}
