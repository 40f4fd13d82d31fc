//! Writes a PDF with a page for each picture.

use super::lzw::Chunking;
use super::{profile_to_carry, require_depth};
use crate::image::Conversion;
use crate::image::offload::Side;
use crate::image::options::Predictor;
use crate::image::picture::{Area, Color, Page, Picture, unsuitable};
use crate::image::report::Result;
use crate::image::view::narrow_palette;
use lzwcore_codec::{Encoder, Format, Options, Writer};
use std::io::{self, Write};

const POINTS_PER_INCH: f64 = 72.0;
/// Acrobat opens no page with a longer or a shorter side, in points.
const PAGE_SIDES: (f64, f64) = (3.0, 14_400.0);
/// A cross-reference table has ten digits for an offset.
const LARGEST_FILE: u64 = 9_999_999_999;
/// For each orientation, the matrix that shows the stored rows upright in the unit square.
const TURNS: [&str; 8] = [
    "",
    " -1 0 0 1 1 0 cm",
    " -1 0 0 -1 1 1 cm",
    " 1 0 0 -1 0 1 cm",
    " 0 -1 -1 0 1 1 cm",
    " 0 -1 1 0 0 1 cm",
    " 0 1 1 0 0 0 cm",
    " 0 1 -1 0 1 0 cm",
];
const CATALOG: usize = 1;
const PAGE_TREE: usize = 2;

struct Document<'o> {
    output: &'o mut dyn Write,
    position: u64,
    /// The offset of each object, from number 1 on.
    offsets: Vec<u64>,
}

impl Write for Document<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = self.output.write(bytes)?;
        self.position += count as u64;
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Document<'_> {
    fn new_number(&mut self) -> usize {
        self.offsets.push(0);
        self.offsets.len()
    }

    fn open(&mut self, number: usize) -> io::Result<()> {
        self.offsets[number - 1] = self.position;
        writeln!(self, "{number} 0 obj")
    }

    fn object(&mut self, number: usize, body: &str) -> io::Result<usize> {
        self.open(number)?;
        writeln!(self, "{body}\nendobj")?;
        Ok(number)
    }

    /// Gives the object's number. Its length follows it, as an object of its own.
    fn stream(
        &mut self,
        keys: &str,
        content: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<usize> {
        let number = self.new_number();
        let length = self.new_number();
        self.open(number)?;
        writeln!(self, "<< {keys} /Length {length} 0 R >>\nstream")?;
        let start = self.position;
        content(self)?;
        let size = self.position - start;
        writeln!(self, "\nendstream\nendobj")?;
        self.object(length, &size.to_string())?;
        Ok(number)
    }

    fn color_space(&mut self, conversion: &Conversion, picture: &Picture) -> Result<String> {
        let (device, components) = match picture.color {
            Color::Rgb | Color::Palette(_) => ("/DeviceRGB", 3),
            Color::Cmyk => ("/DeviceCMYK", 4),
            _ => ("/DeviceGray", 1),
        };
        let mut space = device.to_string();
        if let Some(profile) = profile_to_carry(conversion, picture) {
            let number = self.stream(&format!("/N {components} /Alternate {device}"), |it| {
                Ok(it.write_all(profile)?)
            })?;
            space = format!("[/ICCBased {number} 0 R]");
        }
        let Color::Palette(palette) = &picture.color else { return Ok(space) };
        let levels = narrow_palette(palette).unwrap_or_default().concat();
        let digits: String = levels.iter().map(|level| format!("{level:02x}")).collect();
        Ok(format!("[/Indexed {space} {} <{digits}>]", palette.len().max(1) - 1))
    }

    fn image<'a>(
        &mut self,
        conversion: &Conversion<'_, 'a>,
        page: &Page<'a>,
        mask: Option<usize>,
    ) -> Result<usize> {
        let Picture { width, height, samples, bits, .. } = page.picture;
        // Not every reader has predictor 2 for 16 bits.
        let allowed: &[Predictor] =
            if bits == 8 { &[Predictor::None, Predictor::Horizontal] } else { &[Predictor::None] };
        let chunking =
            Chunking::strips(page, 1, true, u64::MAX).with_predictor(conversion, page, allowed)?;
        let space = self.color_space(conversion, &page.picture)?;
        let mut keys = format!(
            "/Type /XObject /Subtype /Image /Width {width} /Height {height} /BitsPerComponent {bits} /ColorSpace {space} /Filter /LZWDecode"
        );
        let mut parameters = String::new();
        if chunking.predictor == Predictor::Horizontal {
            parameters += &format!(
                " /Predictor 2 /Colors {samples} /BitsPerComponent {bits} /Columns {width}"
            );
        }
        if conversion.encoder.is_some_and(|core| core.side == Side::Output { early_change: false })
        {
            parameters += " /EarlyChange 0";
        }
        if !parameters.is_empty() {
            keys += &format!(" /DecodeParms <<{parameters} >>");
        }
        if page.picture.color == Color::InvertedGray {
            keys += " /Decode [1 0]";
        }
        keys.extend(mask.map(|number| format!(" /SMask {number} 0 R")));
        self.stream(&keys, |document| {
            // A core does the predictor's differences itself.
            let pixels = |output: &mut dyn Write| {
                conversion.bands(page).try_for_each(|band| {
                    let band = band?;
                    let height = (band.len() as u64 / page.picture.row_bytes()) as u32;
                    let stored = chunking.cut(&band, Area { left: 0, top: 0, width, height }, 0)?;
                    let is_for_core = conversion.encoder.is_some();
                    Ok(output.write_all(&if is_for_core {
                        stored
                    } else {
                        chunking.predict(stored)
                    })?)
                })
            };
            if let Some(core) = conversion.encoder {
                return Ok(
                    io::copy(&mut core.encode(chunking.rows(), pixels)?, document).map(drop)?
                );
            }
            let encoder = Encoder::new(&Options::new(Format::Pdf)).map_err(io::Error::from)?;
            let mut codes = Writer::new(document, encoder);
            pixels(&mut codes)?;
            Ok(codes.finish().map(drop)?)
        })
    }

    fn page<'a>(&mut self, conversion: &Conversion<'_, 'a>, page: &Page<'a>) -> Result<usize> {
        let (colors, alpha) = page.split_alpha();
        let mask = alpha.map(|alpha| self.image(conversion, &alpha, None)).transpose()?;
        let image = self.image(conversion, &colors, mask)?;
        let (width, height) = page_size(&page.picture);
        let turn = TURNS[usize::from(page.picture.orientation) - 1];
        let drawing = format!("{width:.4} 0 0 {height:.4} 0 0 cm{turn} /Picture Do");
        let content = self.stream("", |it| Ok(it.write_all(drawing.as_bytes())?))?;
        let number = self.new_number();
        let body = format!(
            "<< /Type /Page /Parent {PAGE_TREE} 0 R /MediaBox [0 0 {width:.4} {height:.4}] /Contents {content} 0 R /Resources << /XObject << /Picture {image} 0 R >> >> >>"
        );
        Ok(self.object(number, &body)?)
    }
}

/// The page's size in points. A picture with no resolution has a point for each pixel.
fn page_size(picture: &Picture) -> (f64, f64) {
    let (across, down) = picture.resolution.unwrap_or((POINTS_PER_INCH, POINTS_PER_INCH));
    let width = POINTS_PER_INCH * f64::from(picture.width) / across.clamp(1e-6, 1e9);
    let height = POINTS_PER_INCH * f64::from(picture.height) / down.clamp(1e-6, 1e9);
    let scale = (PAGE_SIDES.0 / width.min(height)).max(1.0).min(PAGE_SIDES.1 / width.max(height));
    let (width, height) = ((scale * width).max(1e-3), (scale * height).max(1e-3));
    if picture.orientation > 4 { (height, width) } else { (width, height) }
}

/// The page in a form that a PDF image has.
fn prepare<'a>(page: &Page<'a>) -> Result<Page<'a>> {
    page.picture.require_plain("PDF")?;
    let mut page = page.with_alpha_sample();
    match &page.picture.color {
        Color::Palette(palette) if page.picture.bits > 8 || narrow_palette(palette).is_none() => {
            page = page.without_palette()
        }
        Color::Palette(_) => page.picture.bits = page.picture.bits.next_power_of_two(),
        _ => {}
    }
    require_depth(&page.picture, "PDF", &[1, 2, 4, 8, 16])?;
    Ok(page)
}

pub fn write<'a>(
    conversion: &Conversion<'_, 'a>,
    pages: &[Page<'a>],
    output: &mut dyn Write,
) -> Result<()> {
    let pages = pages.iter().map(prepare).collect::<Result<Vec<_>>>()?;
    let mut document = Document { output, position: 0, offsets: vec![0; PAGE_TREE] };
    // Samples of 16 bits need version 1.5. The second line marks the file as binary.
    document.write_all(b"%PDF-1.5\n%\xb5\xb6\xb7\xb8\n")?;
    let mut kids = String::new();
    for page in &pages {
        kids += &format!("{} 0 R ", document.page(conversion, page)?);
    }
    document
        .object(PAGE_TREE, &format!("<< /Type /Pages /Count {} /Kids [ {kids}] >>", pages.len()))?;
    document.object(CATALOG, &format!("<< /Type /Catalog /Pages {PAGE_TREE} 0 R >>"))?;

    let start = document.position;
    if start > LARGEST_FILE {
        return Err(unsuitable("PDF", "10 GB", "write .tif"));
    }
    let size = document.offsets.len() + 1;
    let table: String =
        document.offsets.iter().map(|offset| format!("{offset:010} 00000 n \n")).collect();
    write!(document, "xref\n0 {size}\n0000000000 65535 f \n{table}")?;
    Ok(writeln!(
        document,
        "trailer\n<< /Size {size} /Root {CATALOG} 0 R >>\nstartxref\n{start}\n%%EOF"
    )?)
}
