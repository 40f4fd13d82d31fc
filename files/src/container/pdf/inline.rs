//! The images within a page's content, between `BI`, `ID` and `EI`.

use super::filters::{Filter, Kind};
use super::syntax::{Failure, Object, Parser, damaged, is_regular, is_space, survive};
use crate::container::budget::Budget;
use crate::container::findings::measure;
use crate::container::stream::Stream;
use lzwcore_codec::Format;
use memchr::memmem;
use std::ops::Range;

pub struct Image {
    pub filters: Vec<Filter>,
    pub data: Range<usize>,
}

/// Spares the parsing of most content. A name may be spelt with `#`.
pub fn may_have_lzw(content: &[u8]) -> bool {
    let has = |text: &str| memmem::find(content, text.as_bytes()).is_some();
    has("BI") && (has("LZW") || (has("#") && has("ID")))
}

/// An entry under its short key or its long one.
fn entry<'a>(dictionary: &'a Object, short: &str, long: &str) -> &'a Object {
    match dictionary.get(short) {
        Object::Null => dictionary.get(long),
        value => value,
    }
}

/// The size of samples that are stored as they are, if the colour space is one of the known ones.
fn raw_size(dictionary: &Object) -> Option<usize> {
    let is_mask = entry(dictionary, "IM", "ImageMask").is_word("true");
    let colours = match entry(dictionary, "CS", "ColorSpace").items().first().and_then(Object::name)
    {
        _ if is_mask => 1,
        Some(b"G" | b"DeviceGray" | b"I" | b"Indexed") => 1,
        Some(b"RGB" | b"DeviceRGB") => 3,
        Some(b"CMYK" | b"DeviceCMYK") => 4,
        _ => return None,
    };
    let bits = if is_mask { 1 } else { entry(dictionary, "BPC", "BitsPerComponent").size()? };
    let row = entry(dictionary, "W", "Width").size()?.checked_mul(colours)?.checked_mul(bits)?;
    row.div_ceil(8).checked_mul(entry(dictionary, "H", "Height").size()?)
}

/// The place after the `EI` that stands at `at`, or after some spaces there.
fn after_end_mark(content: &[u8], at: usize) -> Option<usize> {
    let spaces = content.get(at..)?.iter().take(16).take_while(|byte| is_space(**byte)).count();
    let rest = content[at + spaces..].strip_prefix(b"EI")?;
    (!rest.first().is_some_and(|byte| is_regular(*byte))).then_some(at + spaces + 2)
}

/// The first `EI` that is set off from the data and followed by text, as operators are.
fn search_end(content: &[u8], start: usize) -> Option<usize> {
    memmem::find_iter(&content[start..], "EI").map(|at| start + at).find(|&at| {
        let is_text = |byte: &u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
        (is_space(content[at - 1]) || content[at - 1] == b'>')
            && after_end_mark(content, at).is_some()
            && content[at..].iter().take(12).take_while(|byte| **byte != b'(').all(is_text)
    })
}

fn read_image(parser: &mut Parser, content: &[u8], budget: &Budget) -> Result<Image, Failure> {
    let mut entries = Vec::new();
    while !parser.accept("ID")? {
        budget.spend(2 * size_of::<Object>())?;
        entries.push(parser.object()?);
    }
    let dictionary = Object::Dictionary(entries);
    let filters =
        Filter::chain(entry(&dictionary, "F", "Filter"), entry(&dictionary, "DP", "DecodeParms"))?;
    // One space follows `ID`, and no LZW stream opens with a line feed.
    let is_lzw = filters.first().is_some_and(|filter| filter.kind == Kind::Lzw);
    let gap = if is_lzw && parser.rest().starts_with(b"\r\n") { 2 } else { 1 };
    let start = content.len().min(parser.at + gap);

    let expected = match filters.first() {
        None => raw_size(&dictionary),
        Some(filter) if is_lzw => {
            let early_change = Some(filter.early_change());
            let rest = Stream {
                early_change,
                ..Stream::new(String::new(), Format::Pdf, &content[start..])
            };
            Some(measure(&rest, budget, false)?).filter(|it| it.has_end_code).map(|it| it.consumed)
        }
        Some(_) => None,
    };
    let lengths = [entry(&dictionary, "L", "Length").size(), expected];
    let mut ends = lengths.into_iter().filter_map(|length| start.checked_add(length?));
    let end = ends.find(|end| after_end_mark(content, *end).is_some()).or_else(|| {
        let mark = search_end(content, start)?;
        Some(start.max(mark - usize::from(is_space(content[mark - 1]))))
    });
    let end = end.ok_or(damaged("it has no end"))?;
    parser.at = after_end_mark(content, end).unwrap_or(end);
    Ok(Image { filters, data: start..end })
}

/// The next image after `parser`'s place. After an error, the rest cannot be read.
pub fn next_image(
    parser: &mut Parser,
    content: &[u8],
    budget: &Budget,
) -> Result<Option<Image>, Failure> {
    loop {
        let start = parser.at;
        match survive(parser.object())? {
            Ok(operator) if operator.is_word("BI") => {
                return read_image(parser, content, budget).map(Some);
            }
            Ok(_) => {}
            Err(cause) if may_have_lzw(&content[start..]) => return Err(damaged(cause)),
            Err(_) => return Ok(None),
        }
    }
}
