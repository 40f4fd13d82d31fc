//! PDF's tokens and objects. A token that makes no sense is a value like any other, and stops nothing.

use crate::container::budget::{Budget, Exhausted};
use std::borrow::Cow;

const DEEPEST_NESTING: usize = 100;
/// An object's memory, with the spare room of the list that holds it.
const OBJECT_COST: usize = 2 * size_of::<Object>();

#[derive(Clone, Debug, PartialEq)]
pub enum Object {
    Null,
    Integer(i64),
    Name(Vec<u8>),
    String(Vec<u8>),
    Array(Vec<Object>),
    /// Keys and values in turn.
    Dictionary(Vec<Object>),
    Reference(u32),
    /// A real, a boolean, an operator or nonsense.
    Word(Vec<u8>),
}

impl Object {
    pub fn integer(&self) -> Option<i64> {
        match self {
            Object::Integer(number) => Some(*number),
            Object::Word(real) => {
                let real: f64 = str::from_utf8(real).ok()?.parse().ok()?;
                (real.fract() == 0.0).then_some(real as i64)
            }
            _ => None,
        }
    }

    pub fn size(&self) -> Option<usize> {
        self.integer()?.try_into().ok()
    }

    pub fn name(&self) -> Option<&[u8]> {
        if let Object::Name(name) = self { Some(name) } else { None }
    }

    pub fn is_word(&self, word: &str) -> bool {
        matches!(self, Object::Word(own) if own == word.as_bytes())
    }

    /// An array's items. Anything else but null stands for an array of itself.
    pub fn items(&self) -> &[Object] {
        match self {
            Object::Array(items) => items,
            Object::Null => &[],
            single => std::slice::from_ref(single),
        }
    }

    /// A dictionary's entries. What is not a name is passed over where a key is due.
    pub fn entries(&self) -> impl Iterator<Item = (&[u8], &Object)> {
        let mut rest = if let Object::Dictionary(all) = self { all.iter() } else { [].iter() };
        std::iter::from_fn(move || {
            Some((rest.find_map(Object::name)?, rest.next().unwrap_or(&Object::Null)))
        })
    }

    /// Of two entries with one key, the last counts.
    pub fn get(&self, key: &str) -> &Object {
        let found = self.entries().filter(|(own, _)| *own == key.as_bytes()).last();
        found.map_or(&Object::Null, |(_, value)| value)
    }

    /// A dictionary of these entries alone, paid for so that it can be kept.
    pub fn keeping(&self, keys: &[&str], budget: &Budget) -> Result<Object, Exhausted> {
        let entry = |key: &&str| [Object::Name(key.as_bytes().into()), self.get(key).clone()];
        let kept = Object::Dictionary(keys.iter().flat_map(entry).collect());
        budget.spend(OBJECT_COST * kept.count())?;
        Ok(kept)
    }

    fn count(&self) -> usize {
        match self {
            Object::Array(all) | Object::Dictionary(all) => {
                1 + all.iter().map(Object::count).sum::<usize>()
            }
            _ => 1,
        }
    }

    /// Whether the object names the LZW filter anywhere.
    pub fn mentions_lzw(&self) -> bool {
        match self {
            Object::Name(name) | Object::Word(name) => name.ends_with(b"LZWDecode"),
            Object::Array(all) | Object::Dictionary(all) => all.iter().any(Object::mentions_lzw),
            _ => false,
        }
    }
}

/// Why a part of a file cannot be read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Failure {
    Damaged(Cow<'static, str>),
    Exhausted,
}

impl From<Exhausted> for Failure {
    fn from(_: Exhausted) -> Failure {
        Failure::Exhausted
    }
}

pub fn damaged(cause: impl Into<Cow<'static, str>>) -> Failure {
    Failure::Damaged(cause.into())
}

/// Sets damage, after which reading goes on, apart from a spent budget, after which it does not.
pub fn survive<T>(result: Result<T, Failure>) -> Result<Result<T, Cow<'static, str>>, Exhausted> {
    match result {
        Ok(value) => Ok(Ok(value)),
        Err(Failure::Damaged(cause)) => Ok(Err(cause)),
        Err(Failure::Exhausted) => Err(Exhausted),
    }
}

pub fn is_space(byte: u8) -> bool {
    matches!(byte, 0 | b'\t' | b'\n' | 0x0c | b'\r' | b' ')
}

pub fn is_regular(byte: u8) -> bool {
    !is_space(byte) && !b"()<>[]{}/%".contains(&byte)
}

pub fn hex_digit(byte: u8) -> Option<u8> {
    char::from(byte).to_digit(16).map(|digit| digit as u8)
}

pub struct Parser<'a> {
    bytes: &'a [u8],
    pub at: usize,
    budget: &'a Budget,
    /// The memory of the object being built. It must fit the budget, but is soon freed.
    held: usize,
}

impl<'a> Parser<'a> {
    pub fn new(bytes: &'a [u8], at: usize, budget: &'a Budget) -> Parser<'a> {
        Parser { bytes, at: at.min(bytes.len()), budget, held: 0 }
    }

    pub fn rest(&self) -> &'a [u8] {
        &self.bytes[self.at..]
    }

    fn take_while(&mut self, belongs: impl Fn(u8) -> bool) -> &'a [u8] {
        let rest = self.rest();
        let length = rest.iter().position(|byte| !belongs(*byte)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    fn skip_space(&mut self) {
        loop {
            self.take_while(is_space);
            if !self.rest().starts_with(b"%") {
                return;
            }
            self.take_while(|byte| byte != b'\n' && byte != b'\r');
        }
    }

    /// Passes over `keyword` if it comes next.
    pub fn accept(&mut self, keyword: &str) -> Result<bool, Exhausted> {
        let start = self.at;
        self.skip_space();
        self.budget.spend(self.at - start)?;
        let is_there = self.rest().starts_with(keyword.as_bytes());
        self.at += if is_there { keyword.len() } else { 0 };
        Ok(is_there)
    }

    pub fn object(&mut self) -> Result<Object, Failure> {
        let start = self.at;
        self.held = 0;
        let object = self.nested(0);
        self.budget.spend(self.at - start + 1)?;
        object
    }

    fn nested(&mut self, depth: usize) -> Result<Object, Failure> {
        self.held += OBJECT_COST;
        if self.held > self.budget.left() {
            return Err(Failure::Exhausted);
        }
        self.skip_space();
        match self.rest() {
            [] => Err(damaged("it is cut short")),
            [b'<', b'<', ..] => self.list(b">>", depth).map(Object::Dictionary),
            [b'[', ..] => self.list(b"]", depth).map(Object::Array),
            [b'/', ..] => Ok(Object::Name(self.name())),
            [b'(', ..] => self.literal_string().map(Object::String),
            [b'<', ..] => Ok(Object::String(self.hex_string())),
            [other, ..] if !is_regular(*other) => {
                self.at += 1;
                Ok(Object::Word(vec![*other]))
            }
            _ => Ok(self.word()),
        }
    }

    fn word(&mut self) -> Object {
        let word = self.take_while(is_regular);
        let Some(number) = str::from_utf8(word).ok().and_then(|text| text.parse::<i64>().ok())
        else {
            self.held += word.len();
            return if word == b"null" { Object::Null } else { Object::Word(word.into()) };
        };
        let after_number = self.at;
        self.take_while(is_space);
        let has_generation = !self.take_while(|byte| byte.is_ascii_digit()).is_empty();
        self.take_while(is_space);
        match (u32::try_from(number), self.rest()) {
            (Ok(number), [b'R', rest @ ..])
                if has_generation && !rest.first().is_some_and(|it| is_regular(*it)) =>
            {
                self.at += 1;
                Object::Reference(number)
            }
            _ => {
                self.at = after_number;
                Object::Integer(number)
            }
        }
    }

    /// Also ends where its parent or its object does, since some writers forget the bracket.
    fn list(&mut self, closing: &[u8], depth: usize) -> Result<Vec<Object>, Failure> {
        if depth == DEEPEST_NESTING {
            return Err(damaged(format!("it nests more than {DEEPEST_NESTING} deep")));
        }
        self.at += closing.len();
        let mut items = Vec::new();
        loop {
            self.skip_space();
            let rest = self.rest();
            if rest.starts_with(closing) {
                self.at += closing.len();
                return Ok(items);
            }
            let is_next = |keyword: &[u8]| {
                rest.strip_prefix(keyword)
                    .is_some_and(|it| !it.first().is_some_and(|it| is_regular(*it)))
            };
            if rest.starts_with(b">>") || is_next(b"stream") || is_next(b"endobj") {
                return Ok(items);
            } else if is_next(b"obj") || is_next(b"endstream") {
                return Err(damaged("a dictionary or an array does not end"));
            }
            items.push(self.nested(depth + 1)?);
        }
    }

    fn name(&mut self) -> Vec<u8> {
        self.at += 1;
        let mut rest = self.take_while(is_regular);
        let mut name = Vec::new();
        while let Some(&byte) = rest.split_off_first() {
            match (byte, rest.first_chunk().map(|digits: &[u8; 2]| digits.map(hex_digit))) {
                (b'#', Some([Some(high), Some(low)])) => {
                    name.push(high << 4 | low);
                    rest = &rest[2..];
                }
                _ => name.push(byte),
            }
        }
        self.held += name.capacity();
        name
    }

    fn hex_string(&mut self) -> Vec<u8> {
        self.at += 1;
        let text = self.take_while(|byte| byte.is_ascii_hexdigit() || is_space(byte));
        self.at += usize::from(self.rest().starts_with(b">"));
        self.held += text.len();
        let mut digits = text.iter().filter_map(|byte| hex_digit(*byte));
        std::iter::from_fn(|| Some(digits.next()? << 4 | digits.next().unwrap_or(0))).collect()
    }

    fn literal_string(&mut self) -> Result<Vec<u8>, Failure> {
        // Only keys and passwords are ever looked at, and they are short.
        const LONGEST_KEPT: usize = 256;
        let mut text = Vec::new();
        let mut open = 1_usize;
        self.at += 1;
        while let Some(&byte) = self.rest().first() {
            self.at += 1;
            open = open + usize::from(byte == b'(') - usize::from(byte == b')');
            if open == 0 {
                self.held += text.capacity();
                return Ok(text);
            }
            let byte = if byte == b'\\' { self.escape() } else { Some(byte) };
            text.extend(byte.filter(|_| text.len() < LONGEST_KEPT));
        }
        Err(damaged("a string does not end"))
    }

    fn escape(&mut self) -> Option<u8> {
        let rest = self.rest();
        let digits = rest.iter().take(3).take_while(|byte| (b'0'..=b'7').contains(byte)).count();
        let first = *rest.first()?;
        self.at += digits.max(if rest.starts_with(b"\r\n") { 2 } else { 1 });
        match first {
            _ if digits > 0 => {
                Some(rest[..digits].iter().fold(0, |byte, digit| byte << 3 | (digit & 7)))
            }
            b'\r' | b'\n' => None,
            b'n' => Some(b'\n'),
            b'r' => Some(b'\r'),
            b't' => Some(b'\t'),
            b'b' => Some(8),
            b'f' => Some(12),
            other => Some(other),
        }
    }
}
