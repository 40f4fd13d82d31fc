//! Writes a GIF of one frame.

use crate::image::Conversion;
use crate::image::offload::Rows;
use crate::image::picture::{Alpha, Color, Page, Picture, unsuitable};
use crate::image::report::{Error, Result};
use crate::image::view::narrow_palette;
use lzwcore_codec::{Encoder, Format, Options, Writer};
use std::collections::HashMap;
use std::io::{self, Write};

const MOST_COLORS: usize = 256;
const LONGEST_BLOCK: usize = 255;

fn refusal(what: &str) -> Error {
    unsuitable("GIF", what, "write .png or .tif")
}

/// Cuts the codes into sub-blocks.
struct Blocks<'o> {
    output: &'o mut dyn Write,
    open: Vec<u8>,
}

impl Blocks<'_> {
    fn close_block(&mut self) -> io::Result<()> {
        self.output.write_all(&[self.open.len() as u8])?;
        self.output.write_all(&self.open)?;
        self.open.clear();
        Ok(())
    }
}

impl Write for Blocks<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.open.len() == LONGEST_BLOCK {
            self.close_block()?;
        }
        let count = bytes.len().min(LONGEST_BLOCK - self.open.len());
        self.open.extend(&bytes[..count]);
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Reads a picture of 8-bit samples once to find its colours, and gives it as their indices.
fn indexed<'a>(conversion: &Conversion<'_, 'a>, page: &Page<'a>) -> Result<Page<'a>> {
    let samples = usize::from(page.picture.samples);
    let rgba = move |pixel: &[u8]| match *pixel {
        [gray] => [gray, gray, gray, 255],
        [gray, alpha] => [gray, gray, gray, alpha],
        _ => [pixel[0], pixel[1], pixel[2], *pixel.get(3).unwrap_or(&255)],
    };
    let mut colors = Vec::new();
    let mut indices = HashMap::new();
    for band in conversion.bands(page) {
        let band = band?;
        let changes = band
            .chunks(samples)
            .zip(band.chunks(samples).skip(1))
            .filter(|(last, next)| last != next);
        for color in
            std::iter::once(&band[..samples]).chain(changes.map(|(_, next)| next)).map(rgba)
        {
            indices.entry(color).or_insert_with(|| {
                colors.push(color);
                (colors.len() - 1) as u8
            });
            if colors.len() > MOST_COLORS {
                return Err(refusal("more than 256 colours"));
            }
        }
    }
    let picture = Picture {
        samples: 1,
        bits: colors.len().next_power_of_two().ilog2().max(1) as u8,
        color: Color::Palette(
            colors
                .iter()
                .map(|[red, green, blue, _]| {
                    [*red, *green, *blue].map(|level| 257 * u16::from(level))
                })
                .collect(),
        ),
        alpha: Alpha::Table(colors.iter().map(|color| color[3]).collect()),
        ..page.picture.clone()
    };
    Ok(page.mapped(picture, move |pixel, output| {
        output.push(indices.get(&rgba(pixel)).copied().unwrap_or(0))
    }))
}

/// The index that is transparent, if one is.
fn transparent_index(alpha: &Alpha) -> Result<Option<u8>> {
    let Alpha::Table(table) = alpha else { return Ok(None) };
    let mut clear = table.iter().enumerate().filter(|(_, alpha)| **alpha < 255);
    match (clear.next(), clear.next()) {
        (None, _) => Ok(None),
        (Some((index, 0)), None) => Ok(Some(index as u8)),
        _ => Err(refusal("alpha beyond one colour that is wholly transparent")),
    }
}

pub fn write<'a>(
    conversion: &Conversion<'_, 'a>,
    page: &Page<'a>,
    output: &mut dyn Write,
) -> Result<()> {
    let picture = &page.picture;
    picture.require_plain("GIF")?;
    let (Ok(width), Ok(height)) = (u16::try_from(picture.width), u16::try_from(picture.height))
    else {
        return Err(refusal("a side of more than 65535 pixels"));
    };
    let page = match &picture.color {
        _ if picture.bits > 8 => return Err(refusal(&format!("samples of {} bits", picture.bits))),
        Color::Palette(_) if picture.has_alpha_sample() => {
            return write(conversion, &page.without_palette(), output);
        }
        Color::Palette(_) => page.clone(),
        Color::Gray | Color::InvertedGray if picture.alpha == Alpha::None => page.gray_as_palette(),
        Color::Gray | Color::Rgb => {
            super::require_depth(picture, "GIF", &[8])?;
            indexed(conversion, &page.with_alpha_sample())?
        }
        _ => {
            return Err(unsuitable(
                "GIF",
                "CMYK or inverted gray with alpha",
                "write .tif or .pdf",
            ));
        }
    };
    let bits = page.picture.bits;
    let palette = if let Color::Palette(palette) = &page.picture.color {
        narrow_palette(palette)
    } else {
        None
    };
    let mut palette = palette.ok_or_else(|| refusal("a palette of 16 bits"))?;
    palette.resize(1 << bits, [0; 3]);
    let transparent = transparent_index(&page.picture.alpha)?;

    let size = [width, height].map(u16::to_le_bytes).concat();
    let literal_bits = bits.max(2);
    // The screen has a palette of 2^bits colours, each with 8 bits a channel.
    output.write_all(
        &[b"GIF89a", &size[..], &[0xf0 | (bits - 1), 0, 0], palette.as_flattened()].concat(),
    )?;
    if let Some(index) = transparent {
        output.write_all(&[0x21, 0xf9, 4, 1, 0, 0, index, 0])?;
    }
    output.write_all(&[&[0x2c, 0, 0, 0, 0], &size[..], &[0, literal_bits]].concat())?;
    let mut blocks = Blocks { output, open: Vec::new() };
    let pixels = |output: &mut dyn Write| {
        conversion.bands(&page).try_for_each(|band| Ok(output.write_all(&band?)?))
    };
    if let Some(core) = conversion.encoder {
        io::copy(&mut core.encode(Rows { literal_bits, ..Rows::of(None) }, pixels)?, &mut blocks)?;
    } else {
        let encoder = Encoder::new(&Options::new(Format::Gif).literal_bits(literal_bits))
            .map_err(io::Error::from)?;
        let mut codes = Writer::new(&mut blocks, encoder);
        pixels(&mut codes)?;
        codes.finish()?;
    }
    blocks.close_block()?;
    Ok(blocks.output.write_all(b"\0;")?)
}
