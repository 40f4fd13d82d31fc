//! What a TIFF directory says of its picture.

use crate::container::budget::Budget;
use crate::container::tiff::directory::Directory;
use crate::container::tiff::tag;
use crate::image::picture::{Alpha, Color, Picture, SampleKind};
use crate::image::report::{Error, Journal, Result};

const CENTIMETRES_PER_INCH: f64 = 2.54;
/// The tags whose meaning a [`Picture`] holds.
const DESCRIBED: [u16; 15] = [
    tag::NEW_SUBFILE_TYPE,
    tag::SUBFILE_TYPE,
    tag::WIDTH,
    tag::LENGTH,
    tag::BITS_PER_SAMPLE,
    tag::PHOTOMETRIC,
    tag::SAMPLES_PER_PIXEL,
    tag::X_RESOLUTION,
    tag::Y_RESOLUTION,
    tag::PLANAR_CONFIGURATION,
    tag::RESOLUTION_UNIT,
    tag::COLOR_MAP,
    tag::EXTRA_SAMPLES,
    tag::SAMPLE_FORMAT,
    tag::ICC_PROFILE,
];

/// The tags without which the pixels would mean something else.
const DEFINING: [u16; 8] = [
    tag::WIDTH,
    tag::LENGTH,
    tag::BITS_PER_SAMPLE,
    tag::PHOTOMETRIC,
    tag::SAMPLES_PER_PIXEL,
    tag::COLOR_MAP,
    tag::EXTRA_SAMPLES,
    tag::SAMPLE_FORMAT,
];
pub const IFD_TYPES: [u16; 2] = [13, 18];

pub fn tag_name(number: u16) -> String {
    let name = match number {
        tag::DESCRIPTION => "ImageDescription",
        tag::ORIENTATION => "Orientation",
        305 => "Software",
        306 => "DateTime",
        315 => "Artist",
        tag::SUB_DIRECTORIES => "SubIFDs",
        700 => "XMP",
        33432 => "Copyright",
        33550 | 33922 | 34264 | 34735..=34737 => "GeoTIFF",
        33628..=33631 => "MetaMorph",
        34412 => "Zeiss LSM",
        34665 => "EXIF",
        tag::ICC_PROFILE => "ICC profile",
        34853 => "GPS",
        42112 | tag::GDAL_NO_DATA => "GDAL",
        _ => return format!("tag {number}"),
    };
    format!("tag {number} ({name})")
}

pub fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::Unreadable(format!("unreadable TIFF file: {cause}"))
}

pub fn not_read(name: &str, what: &str) -> Error {
    Error::Unreadable(format!(
        "{name} has {what}, which is not read; convert it with libtiff or GDAL first"
    ))
}

/// The value that a tag has for every sample.
fn common_value(image: &Directory, number: u16, samples: u64, name: &str) -> Result<u64> {
    let Some(values) = image.tag(number) else { return Ok(1) };
    let first = values
        .get(0)
        .ok_or_else(|| damaged(format!("{name} has no valid {}", tag_name(number))))?;
    if (1..samples.min(values.count)).any(|index| values.get(index) != Some(first)) {
        return Err(not_read(name, "samples that differ in size or kind"));
    }
    Ok(first)
}

pub fn picture(
    image: &Directory,
    name: &str,
    journal: &Journal,
    budget: &Budget,
) -> Result<Picture> {
    let invalid = |what: &str| damaged(format!("{name} has no valid {what}"));
    // A TIFF that is written copies these tags, so one that cannot be copied must not shape the picture.
    for number in DEFINING {
        let used = image.tag(number).filter(|values| values.get(0).is_some());
        if used.is_some_and(|it| it.present() < it.count || IFD_TYPES.contains(&it.field_type)) {
            return Err(invalid(&tag_name(number)));
        }
    }
    let side = |number, what| {
        image
            .value(number)
            .and_then(|side| u32::try_from(side).ok())
            .filter(|side| *side > 0)
            .ok_or_else(|| invalid(what))
    };
    let size = (side(tag::WIDTH, "ImageWidth")?, side(tag::LENGTH, "ImageLength")?);
    let samples = image.tag(tag::SAMPLES_PER_PIXEL).map_or(Some(1), |values| values.get(0));
    let samples = samples
        .filter(|count| (1..=0xffff).contains(count))
        .ok_or_else(|| invalid("SamplesPerPixel"))?;
    let profile = image.tag(tag::ICC_PROFILE).filter(|values| values.present() == values.count);
    let palette_size = image.tag(tag::COLOR_MAP).map_or(0, |values| values.present());
    let cost = 32 * samples
        + palette_size.saturating_mul(2)
        + profile.map_or(0, |values| values.stored.len());
    budget.spend(cost.try_into().unwrap_or(usize::MAX)).map_err(|_| damaged(budget.refusal()))?;

    let bits = common_value(image, tag::BITS_PER_SAMPLE, samples, name)?;
    let kind = match common_value(image, tag::SAMPLE_FORMAT, samples, name)? {
        2 => SampleKind::Signed,
        3 => SampleKind::Float,
        5 | 6 => SampleKind::Complex,
        _ => SampleKind::Unsigned,
    };
    if !(1..=64).contains(&bits) && (kind, bits) != (SampleKind::Complex, 128) {
        return Err(not_read(name, &format!("samples of {bits} bits")));
    }
    let extra = image.value(tag::EXTRA_SAMPLES);
    let color = match image.value(tag::PHOTOMETRIC).unwrap_or(if samples < 3 { 1 } else { 2 }) {
        0 => Color::InvertedGray,
        1 => Color::Gray,
        2 if samples >= 3 => Color::Rgb,
        2 if samples == 2 => {
            journal.note("two channels are labelled RGB, and are read as gray and one more".into());
            Color::Gray
        }
        2 => return Err(damaged(format!("{name} is RGB, but has {samples} samples a pixel"))),
        3 if bits <= 16 && (samples == 1 || samples == 2 && bits == 8 && extra == Some(2)) => {
            palette(image, bits).ok_or_else(|| invalid("ColorMap"))?
        }
        5 if samples >= 4 && image.value(tag::INK_SET).unwrap_or(1) == 1 => Color::Cmyk,
        other => Color::Other(other),
    };
    let alpha = match (extra, &color, samples) {
        (Some(1), _, 2..) => Alpha::Premultiplied,
        (Some(2), _, 2..) => Alpha::Straight,
        (None, Color::Rgb, 4) | (None, Color::Gray | Color::InvertedGray, 2) => {
            journal.note(
                "no ExtraSamples tag says what the last sample is, so it counts as alpha".into(),
            );
            Alpha::Straight
        }
        _ => Alpha::None,
    };
    Ok(Picture {
        kind,
        color,
        alpha,
        stated_white: stated_white(image, samples, bits),
        orientation: orientation(image).unwrap_or(1),
        icc_profile: profile.map(|values| values.stored.load().into()),
        resolution: resolution(image),
        ..Picture::new(size, samples as u16, bits as u8)
    })
}

/// With a MinSampleValue beside it, MaxSampleValue is a statistic of the pixels, and not their range.
fn stated_white(image: &Directory, samples: u64, bits: u64) -> Option<u16> {
    let is_range = image.tag(tag::MIN_SAMPLE_VALUE).is_none();
    image.tag(tag::MAX_SAMPLE_VALUE).filter(|_| is_range)?;
    let white = common_value(image, tag::MAX_SAMPLE_VALUE, samples, "").ok()?;
    matches!((bits, white), (8, 1..255) | (16, 256..65535)).then_some(white as u16)
}

pub fn orientation(image: &Directory) -> Option<u8> {
    image.value(tag::ORIENTATION).filter(|number| (1..=8).contains(number)).map(|it| it as u8)
}

/// What a directory's pixels are to its file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Full,
    /// A thumbnail or an overview.
    Reduced,
    Mask,
}

pub fn role(image: &Directory) -> Role {
    let flags = image.value(tag::NEW_SUBFILE_TYPE).unwrap_or(0);
    if flags & 4 != 0 || image.value(tag::PHOTOMETRIC) == Some(4) {
        Role::Mask
    } else if flags & 1 != 0 || image.value(tag::SUBFILE_TYPE) == Some(2) {
        Role::Reduced
    } else {
        Role::Full
    }
}

fn palette(image: &Directory, bits: u64) -> Option<Color> {
    let map = image.tag(tag::COLOR_MAP)?;
    let size = map.count / 3;
    let level = |index: u64| u16::try_from(map.get(index)?).ok();
    let color = |index: u64| Some([level(index)?, level(size + index)?, level(2 * size + index)?]);
    (0..size.min(1 << bits))
        .map(color)
        .collect::<Option<_>>()
        .filter(|_| size > 0)
        .map(Color::Palette)
}

fn resolution(image: &Directory) -> Option<(f64, f64)> {
    let factor = match image.value(tag::RESOLUTION_UNIT).unwrap_or(2) {
        2 => 1.0,
        3 => CENTIMETRES_PER_INCH,
        _ => return None,
    };
    let along = |number| {
        Some(factor * image.tag(number)?.real(0)?).filter(|it| it.is_normal() && *it > 0.0)
    };
    along(tag::X_RESOLUTION).zip(along(tag::Y_RESOLUTION))
}

/// The names of the tags that say more than the picture, their defaults and `storage` do.
pub fn metadata(image: &Directory, picture: &Picture, storage: &[u16]) -> Vec<String> {
    let says_more = |number: &u16| match *number {
        tag::ORIENTATION => orientation(image).is_none(),
        tag::MAX_SAMPLE_VALUE => picture.stated_white.is_none(),
        tag::Y_RESOLUTION if picture.resolution.is_none() => {
            let along = |number| image.tag(number)?.real(0);
            along(tag::X_RESOLUTION) != along(tag::Y_RESOLUTION)
        }
        _ => !DESCRIBED.contains(number) && !storage.contains(number),
    };
    let numbers: std::collections::BTreeSet<u16> = image.tags().map(|(number, _)| number).collect();
    numbers.into_iter().filter(says_more).map(tag_name).collect()
}

/// GDAL reads an absent tile as its no-data value, which a tag gives as text.
pub fn no_data(image: &Directory, picture: &Picture) -> Vec<u8> {
    let text = image.tag(tag::GDAL_NO_DATA).map(|values| values.stored.part(0, 64).load());
    let text = String::from_utf8_lossy(text.as_deref().unwrap_or_default());
    let text = text.trim_matches(['\0', ' ']);
    let real = text.parse::<f64>().unwrap_or(0.0);
    // A complex value has it as its real part.
    let is_complex = picture.kind == SampleKind::Complex;
    let bits = if is_complex { picture.bits.div_ceil(2) } else { picture.bits };
    let all = u64::MAX >> (64 - bits);
    let value = match (image.value(tag::SAMPLE_FORMAT), bits) {
        (Some(3 | 6), 16) => narrow_float(real, 5, 10),
        (Some(3 | 6), 24) => narrow_float(real, 7, 16),
        (Some(3 | 6), 32) => (real as f32).to_bits().into(),
        (Some(3 | 6), _) => real.to_bits(),
        (Some(2 | 5), _) => {
            let highest = (all >> 1) as i64;
            text.parse().unwrap_or(real as i64).clamp(-highest - 1, highest) as u64
        }
        _ => text.parse().unwrap_or(real as u64).min(all),
    };
    let sample = u128::from(if is_complex { value & all } else { value });
    sample.to_le_bytes()[..picture.sample_bytes()].into()
}

/// The bits of the nearest floating-point number of a format that Rust lacks.
fn narrow_float(real: f64, exponent_bits: u32, fraction_bits: u32) -> u64 {
    let bias = (1 << (exponent_bits - 1)) - 1;
    let infinity = ((1 << exponent_bits) - 1) << fraction_bits;
    let exponent = ((real.abs().to_bits() >> 52) as i32 - 1023).clamp(1 - bias, bias + 1);
    let units = (real.abs() * 2_f64.powi(fraction_bits as i32 - exponent)).round_ties_even() as u64;
    // The leading one of `units` counts the exponent up, also where the rounding has carried.
    let finite = (((exponent + bias - 1) as u64) << fraction_bits).saturating_add(units);
    let size =
        if real.is_nan() { infinity | 1 << (fraction_bits - 1) } else { finite.min(infinity) };
    u64::from(real.is_sign_negative()) << (exponent_bits + fraction_bits) | size
}
