//! The same picture in another form, for a format that lacks its own.

use super::picture::{Alpha, Area, Color, Page, Picture, Pixels};
use super::report::{Result, reserve};
use super::samples::value;
use std::sync::Arc;

struct Mapped<'a, F> {
    inner: Arc<dyn Pixels + 'a>,
    /// The bytes of a pixel, before and after.
    sizes: (usize, usize),
    map: F,
}

impl<F: Fn(&[u8], &mut Vec<u8>) + Send + Sync> Pixels for Mapped<'_, F> {
    fn cell(&self) -> (u32, u32) {
        self.inner.cell()
    }

    fn read(&self, area: Area) -> Result<Vec<u8>> {
        let pixels = self.inner.read(area)?;
        let mut mapped = Vec::new();
        reserve(&mut mapped, (pixels.len() / self.sizes.0) as u64 * self.sizes.1 as u64)?;
        pixels.chunks(self.sizes.0).for_each(|pixel| (self.map)(pixel, &mut mapped));
        Ok(mapped)
    }
}

/// A palette in 8 bits, if that loses nothing. Writers widen such a value by repeating it, by shifting
/// it, or not at all.
pub fn narrow_palette(palette: &[[u16; 3]]) -> Option<Vec<[u8; 3]>> {
    let fits = |factor: &u16| {
        palette.as_flattened().iter().all(|level| level % factor == 0 && level / factor < 256)
    };
    let factor = [257, 256, 1].into_iter().find(fits)?;
    Some(palette.iter().map(|color| color.map(|level| (level / factor) as u8)).collect())
}

impl<'a> Page<'a> {
    /// The page as `picture`, whose pixels `map` appends one by one.
    pub fn mapped(
        &self,
        picture: Picture,
        map: impl Fn(&[u8], &mut Vec<u8>) + Send + Sync + 'a,
    ) -> Page<'a> {
        let sizes = (self.picture.pixel_bytes(), picture.pixel_bytes());
        let pixels = Arc::new(Mapped { inner: self.pixels.clone(), sizes, map });
        Page { picture, pixels, ..self.clone() }
    }

    /// The page with colours in place of a palette's indices.
    pub fn without_palette(&self) -> Page<'a> {
        let Color::Palette(palette) = &self.picture.color else { return self.clone() };
        let (bits, mut colors): (u8, Vec<Vec<u8>>) = match narrow_palette(palette) {
            Some(narrow) => (8, narrow.iter().map(|color| color.to_vec()).collect()),
            None => {
                (16, palette.iter().map(|color| color.map(u16::to_le_bytes).concat()).collect())
            }
        };
        let size = usize::from(bits / 8);
        colors.resize(1 << self.picture.bits, vec![0; 3 * size]);
        let mut picture = Picture {
            samples: 3,
            bits,
            color: Color::Rgb,
            alpha: Alpha::None,
            ..self.picture.clone()
        };
        if let Alpha::Table(table) = &self.picture.alpha {
            picture.samples = 4;
            picture.alpha = Alpha::Straight;
            for (index, color) in colors.iter_mut().enumerate() {
                color.resize(4 * size, *table.get(index).unwrap_or(&255));
            }
        }
        if self.picture.has_alpha_sample() {
            let picture = Picture { samples: 4, alpha: Alpha::Straight, ..picture };
            return self.mapped(picture, move |pixel, output| {
                output.extend(colors[usize::from(pixel[0])].iter().chain(&[pixel[1]; 2][..size]))
            });
        }
        self.mapped(picture, move |index, output| output.extend(&colors[value(index) as usize]))
    }

    /// With an alpha sample in place of a transparent colour or a palette's alpha.
    pub fn with_alpha_sample(&self) -> Page<'a> {
        match self.picture.alpha.clone() {
            Alpha::Table(_) => self.without_palette(),
            Alpha::Key(key) => {
                let size = self.picture.sample_bytes();
                let opaque = (u16::MAX >> (16 - self.picture.bits)).to_le_bytes();
                let picture = Picture {
                    samples: self.picture.samples + 1,
                    alpha: Alpha::Straight,
                    ..self.picture.clone()
                };
                self.mapped(picture, move |pixel, output| {
                    let is_key =
                        pixel.chunks(size).map(value).eq(key.iter().map(|level| u64::from(*level)));
                    output.extend(pixel);
                    output.extend(&if is_key { [0; 2] } else { opaque }[..size]);
                })
            }
            _ => self.clone(),
        }
    }

    /// With the same samples in a layout that libtiff, tifffile and Pillow all read.
    pub fn in_common_layout(&self) -> Page<'a> {
        let Picture { bits, white, samples, .. } = self.picture;
        let mut page = match (&self.picture.alpha, samples, bits) {
            // Gray with alpha must have 8 bits, and a palette widens it without scaling a sample.
            (Alpha::Key(_), 1, ..8) => {
                let mut indexed = self.gray_as_palette();
                indexed.picture.bits = 8;
                indexed.with_alpha_sample()
            }
            (Alpha::Key(_), 1, 16) => {
                let gray = self.with_alpha_sample();
                let picture = Picture { samples: 4, color: Color::Rgb, ..gray.picture.clone() };
                gray.mapped(picture, |pixel, output| {
                    output.extend(pixel[..2].repeat(2).iter().chain(pixel))
                })
            }
            _ => self.with_alpha_sample(),
        };
        let picture = &mut page.picture;
        if !matches!((picture.bits, picture.samples), (8 | 16 | 32, _) | (1 | 2 | 4, 1)) {
            picture.white = white.or(Some(u16::MAX >> (16 - bits)));
            picture.bits = bits.next_multiple_of(8);
        }
        page
    }

    /// The colours and the alpha sample as two pages.
    pub fn split_alpha(&self) -> (Page<'a>, Option<Page<'a>>) {
        if !self.picture.has_alpha_sample() {
            return (self.clone(), None);
        }
        let Picture { width, height, samples, bits, .. } = self.picture;
        let at = self.picture.pixel_bytes() - self.picture.sample_bytes();
        let colors = Picture { samples: samples - 1, alpha: Alpha::None, ..self.picture.clone() };
        let alpha = Picture::new((width, height), 1, bits);
        (
            self.mapped(colors, move |pixel, output| output.extend(&pixel[..at])),
            Some(self.mapped(alpha, move |pixel, output| output.extend(&pixel[at..]))),
        )
    }

    /// Gray of up to 8 bits, with no alpha, as a palette with the same indices.
    pub fn gray_as_palette(&self) -> Page<'a> {
        let Picture { bits, white, .. } = self.picture;
        let white = u32::from(white.unwrap_or(u16::MAX >> (16 - bits)));
        let is_inverted = self.picture.color == Color::InvertedGray;
        let level = |index: u32| {
            let brightness = if is_inverted { white - index } else { index };
            [257 * ((255 * brightness + white / 2) / white) as u16; 3]
        };
        let color = Color::Palette((0..=white).map(level).collect());
        Page { picture: Picture { color, white: None, ..self.picture.clone() }, ..self.clone() }
    }
}
