//! Reads Netpbm's PBM, PGM, PPM and PAM, as text or binary. A file may hold several pictures.

use super::plain::Plain;
use crate::container::budget::Budget;
use crate::container::source::Source;
use crate::image::picture::{Alpha, Color, Page, Picture};
use crate::image::report::{Error, Result, reserve};
use std::borrow::Cow;

/// The memory of a page's record.
const PAGE_COST: usize = 512;

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::Unreadable(format!("unreadable PNM file: {cause}"))
}

/// C's `isspace`, which unlike Rust's test includes the vertical tab.
fn is_space(byte: u8) -> bool {
    matches!(byte, b'\t'..=b'\r' | b' ')
}

struct Scanner<'a> {
    source: Source<'a>,
    at: u64,
    buffer: Cow<'a, [u8]>,
    buffer_start: u64,
}

impl<'a> Scanner<'a> {
    fn new(source: Source<'a>) -> Self {
        Scanner { source, at: 0, buffer: Cow::default(), buffer_start: 0 }
    }

    fn peek(&mut self) -> Option<u8> {
        if self.at - self.buffer_start >= self.buffer.len() as u64 {
            self.buffer = self.source.part(self.at, 4096).load();
            self.buffer_start = self.at;
        }
        self.buffer.get((self.at - self.buffer_start) as usize).copied()
    }

    fn next_if(&mut self, is_wanted: impl Fn(u8) -> bool) -> Option<u8> {
        let byte = self.peek().filter(|byte| is_wanted(*byte))?;
        self.at += 1;
        Some(byte)
    }

    /// Stops before the end of the comment's line.
    fn skip_comment(&mut self) {
        if self.peek() == Some(b'#') {
            while self.next_if(|byte| !matches!(byte, b'\n' | b'\r')).is_some() {}
        }
    }

    fn skip_blanks(&mut self) {
        self.skip_comment();
        while self.next_if(is_space).is_some() {
            self.skip_comment();
        }
    }

    fn word(&mut self) -> String {
        self.skip_blanks();
        let letters =
            std::iter::from_fn(|| self.next_if(|byte| byte.is_ascii_graphic() && byte != b'#'));
        letters.take(32).map(char::from).collect()
    }

    fn number(&mut self, name: &str, range: std::ops::RangeInclusive<u64>) -> Result<u64> {
        self.skip_blanks();
        let digits = std::iter::from_fn(|| self.next_if(|byte| byte.is_ascii_digit()));
        let number = digits
            .map(|digit| u64::from(digit - b'0'))
            .reduce(|high, low| high.saturating_mul(10).saturating_add(low));
        let is_cut = number.is_none() && self.peek().is_none();
        number.filter(|number| range.contains(number)).ok_or_else(|| match is_cut {
            true => damaged(format!("it is cut short before {name}")),
            false => damaged(format!(
                "{name} must be a number from {} to {}",
                range.start(),
                range.end()
            )),
        })
    }

    /// Whether the file ends at `offset`, or goes on with a picture, after any blanks.
    fn has_boundary_at(&self, offset: u128) -> bool {
        let Some(at) = u64::try_from(offset).ok().filter(|at| *at <= self.source.len()) else {
            return false;
        };
        let mut ahead = Scanner::new(self.source.tail(at));
        ahead.skip_blanks();
        matches!(ahead.source.part(ahead.at, 2).load()[..], [] | [b'P', b'1'..=b'7'])
    }

    /// After a header's CR: whether an LF is the header's too, and not the first of `due` bytes of pixels.
    fn ends_with_line_feed(&mut self, due: u128) -> bool {
        let end = u128::from(self.at) + due;
        self.peek() == Some(b'\n') && (self.has_boundary_at(end + 1) || !self.has_boundary_at(end))
    }

    fn side(&mut self, name: &str) -> Result<u32> {
        Ok(self.number(name, 1..=u32::MAX.into())? as u32)
    }

    fn largest(&mut self) -> Result<u16> {
        Ok(self.number("the maximum value", 1..=65535)? as u16)
    }
}

/// Gives the picture, whose bits are still to be set, and its largest value.
fn pam_header(scanner: &mut Scanner) -> Result<(Picture, u16)> {
    let [mut width, mut height, mut depth] = [None; 3];
    let mut largest = None;
    let mut tuple = String::new();
    loop {
        match &*scanner.word() {
            "WIDTH" => width = Some(scanner.side("the width")?),
            "HEIGHT" => height = Some(scanner.side("the height")?),
            "DEPTH" => depth = Some(scanner.number("the depth", 1..=65535)? as u32),
            "MAXVAL" => largest = Some(scanner.largest()?),
            "TUPLTYPE" => {
                let line = std::iter::from_fn(|| scanner.next_if(|byte| byte != b'\n'));
                tuple = line.filter(u8::is_ascii_graphic).map(char::from).take(64).collect();
            }
            "ENDHDR" => break,
            other => {
                return Err(damaged(format!("its header has {other:?} where a keyword is due")));
            }
        }
    }
    while scanner.next_if(|byte| byte != b'\n' && is_space(byte)).is_some() {}
    let (Some(size), Some(depth), Some(largest)) = (width.zip(height), depth, largest) else {
        return Err(damaged("its header lacks WIDTH, HEIGHT, DEPTH or MAXVAL"));
    };
    let mut picture = Picture::new(size, depth as u16, 8);
    if tuple.starts_with("CMYK") && depth >= 4 {
        picture.color = Color::Cmyk;
    } else if depth > 4 {
        picture.color = Color::Gray;
    }
    if !tuple.is_empty() {
        picture.alpha =
            if tuple.ends_with("_ALPHA") && depth > 1 { Alpha::Straight } else { Alpha::None };
    }
    Ok((picture, largest))
}

/// The samples of a picture that is written as text, as a binary one stores them.
fn text_samples(
    scanner: &mut Scanner,
    picture: &Picture,
    largest: u16,
    is_bitmap: bool,
) -> Result<Vec<u8>> {
    let size = picture.sample_bytes();
    let count = picture.size() / size as u64;
    if count > scanner.source.len() - scanner.at {
        return Err(damaged(format!(
            "it is too short for its {}x{} pixels",
            picture.width, picture.height
        )));
    }
    let mut bytes = Vec::new();
    reserve(&mut bytes, picture.size())?;
    for _ in 0..count {
        if is_bitmap {
            scanner.skip_blanks();
            let digit = scanner.next_if(|byte| matches!(byte, b'0' | b'1'));
            bytes.push(
                digit.ok_or_else(|| damaged("a pixel is missing, or neither 0 nor 1"))? - b'0',
            );
        } else {
            bytes
                .extend(&scanner.number("a sample", 0..=largest.into())?.to_be_bytes()[8 - size..]);
        }
    }
    Ok(bytes)
}

fn page<'a>(scanner: &mut Scanner<'a>) -> Result<Page<'a>> {
    let magic = scanner
        .next_if(|byte| byte == b'P')
        .and_then(|_| scanner.next_if(|byte| matches!(byte, b'1'..=b'7')));
    let number =
        magic.ok_or_else(|| damaged("it has further bytes after a picture's last pixel"))? - b'0';
    let is_bitmap = matches!(number, 1 | 4);
    let (mut picture, largest) = if number == 7 {
        pam_header(scanner)?
    } else {
        let size = (scanner.side("the width")?, scanner.side("the height")?);
        (
            Picture::new(size, if number.is_multiple_of(3) { 3 } else { 1 }, 8),
            if is_bitmap { 1 } else { scanner.largest()? },
        )
    };
    let stored_bits = if largest > 255 { 16 } else { 8 };
    let is_full_scale = largest.count_ones() == largest.ilog2() + 1;
    picture.bits = if is_full_scale { largest.count_ones() as u8 } else { stored_bits };
    picture.white = (!is_full_scale).then_some(largest);

    let pixels = if number <= 3 {
        Plain::decoded(text_samples(scanner, &picture, largest, is_bitmap)?, &picture, stored_bits)
    } else {
        // Exactly one white space ends the header, since a sample may look like another.
        scanner.skip_comment();
        let last_space = scanner
            .next_if(is_space)
            .ok_or_else(|| damaged("no white space follows its header"))?;
        let row_bytes =
            if is_bitmap { picture.width.div_ceil(8).into() } else { picture.row_bytes() };
        let due = u128::from(row_bytes) * u128::from(picture.height);
        if last_space == b'\r' && scanner.ends_with_line_feed(due) {
            scanner.at += 1;
        }
        let rest = scanner.source.tail(scanner.at);
        if due > u128::from(rest.len()) {
            return Err(damaged(format!(
                "its pixels take {due} bytes, but only {} follow the header",
                rest.len()
            )));
        }
        scanner.at += due as u64;
        let mut pixels =
            Plain::in_file(rest, &picture, if is_bitmap { 1 } else { stored_bits }, true);
        pixels.largest = (!is_bitmap && !matches!(largest, 255 | 65535)).then_some(largest);
        pixels
    };
    let page = Page::new(picture.clone(), pixels);
    // A bitmap stores black as 1. As in Netpbm itself, it is read as gray, in which black is 0.
    Ok(if is_bitmap {
        page.mapped(picture, |pixel, output| output.push(pixel[0] ^ 1))
    } else {
        page
    })
}

pub fn pages<'a>(source: Source<'a>, budget: &Budget) -> Result<Vec<Page<'a>>> {
    let mut scanner = Scanner::new(source);
    let mut pages = Vec::new();
    while scanner.peek().is_some() {
        budget.spend(PAGE_COST).map_err(|_| damaged("it has too many pictures"))?;
        pages.push(page(&mut scanner)?);
        scanner.skip_blanks();
    }
    Ok(pages)
}
