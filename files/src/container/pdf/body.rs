//! Finds a PDF's objects by their own keywords, whatever its cross-reference says.

use super::syntax::{Failure, Object, Parser, damaged, is_regular, is_space, survive};
use crate::container::budget::{Budget, Exhausted};
use memchr::memmem;
use std::collections::HashMap;
use std::ops::Range;

/// What a place in the tables takes, with their spare room.
pub const ENTRY_COST: usize = 96;

/// The words `N G obj`.
#[derive(Clone, Copy, Debug)]
pub struct Heading {
    pub number: u32,
    pub generation: u16,
    pub start: usize,
    pub value_at: usize,
}

/// An object as it stands in the file.
pub struct Definition {
    pub value: Object,
    pub data: Option<Range<usize>>,
    /// The stream's data has no `endstream`.
    pub is_cut: bool,
    pub end: usize,
}

pub struct Body<'a> {
    pub file: &'a [u8],
    /// Some may lie within a stream's data.
    headings: Vec<Heading>,
    stream_ends: Vec<usize>,
    last_heading_of: HashMap<u32, usize>,
}

/// The number that ends at `end` after some spaces, and where it starts.
fn number_before(file: &[u8], end: usize) -> Option<(u32, usize)> {
    let count = |end: usize, belongs: fn(u8) -> bool| {
        file[..end].iter().rev().take(20).take_while(|byte| belongs(**byte)).count()
    };
    let end = end - count(end, is_space);
    let start = end - count(end, |byte| byte.is_ascii_digit());
    Some((str::from_utf8(&file[start..end]).ok()?.parse().ok()?, start))
}

fn heading_before(file: &[u8], keyword: usize) -> Option<Heading> {
    let (generation, generation_at) = number_before(file, keyword)?;
    let (number, start) = number_before(file, generation_at)?;
    let value_at = keyword + "obj".len();
    let is_word =
        !file.get(value_at).is_some_and(|byte| is_regular(*byte) && !byte.is_ascii_digit());
    is_word.then_some(Heading { number, generation: generation as u16, start, value_at })
}

impl<'a> Body<'a> {
    pub fn new(file: &'a [u8], budget: &Budget) -> Result<Body<'a>, Exhausted> {
        let mut body = Body {
            file,
            headings: Vec::new(),
            stream_ends: Vec::new(),
            last_heading_of: HashMap::new(),
        };
        for heading in memmem::find_iter(file, "obj").filter_map(|at| heading_before(file, at)) {
            budget.spend(ENTRY_COST)?;
            body.last_heading_of.insert(heading.number, heading.value_at);
            body.headings.push(heading);
        }
        body.stream_ends = memmem::find_iter(file, "endstream").collect();
        Ok(body)
    }

    /// The heading that starts at `offset`, or after some spaces there.
    pub fn heading_at(&self, offset: usize) -> Option<Heading> {
        let next = self.next_heading(offset)?;
        (next.start - offset < 8
            && self.file[offset..next.start].iter().all(|byte| is_space(*byte)))
        .then_some(next)
    }

    fn next_heading(&self, from: usize) -> Option<Heading> {
        self.headings.get(self.headings.partition_point(|heading| heading.start < from)).copied()
    }

    /// A `/Length` is only a hint, so the newest object of its number will do.
    fn stated_length(
        &self,
        dictionary: &Object,
        budget: &Budget,
    ) -> Result<Option<usize>, Exhausted> {
        let Object::Reference(number) = dictionary.get("Length") else {
            return Ok(dictionary.get("Length").size());
        };
        let Some(at) = self.last_heading_of.get(number) else { return Ok(None) };
        Ok(survive(Parser::new(self.file, *at, budget).object())?.ok().and_then(|it| it.size()))
    }

    /// Where the data from `start` ends, and the `endstream` after it if there is one.
    fn data_end(&self, start: usize, stated: Option<usize>) -> (usize, Option<usize>) {
        let keyword_from =
            |from| self.stream_ends.get(self.stream_ends.partition_point(|at| *at < from)).copied();
        let stated_end = stated
            .and_then(|length| start.checked_add(length))
            .filter(|end| *end <= self.file.len());
        let next_object = self.next_heading(start).map_or(self.file.len(), |heading| heading.start);
        let first_keyword = keyword_from(start).filter(|at| *at < next_object);
        if let Some((end, keyword)) = stated_end.and_then(|end| Some((end, keyword_from(end)?))) {
            let is_beside =
                keyword - end < 8 && self.file[end..keyword].iter().all(|byte| is_space(*byte));
            if is_beside {
                return (end, Some(keyword));
            }
        }
        let Some(keyword) = first_keyword else {
            return (stated_end.map_or(next_object, |end| end.min(next_object)), None);
        };
        let data = &self.file[start..keyword];
        let data = data.strip_suffix(b"\n").unwrap_or(data);
        (start + data.strip_suffix(b"\r").unwrap_or(data).len(), Some(keyword))
    }

    pub fn definition(&self, heading: Heading, budget: &Budget) -> Result<Definition, Failure> {
        let mut parser = Parser::new(self.file, heading.value_at, budget);
        let value = parser.object()?;
        let value_end = parser.at;
        // A writer may close the dictionary once too often.
        while parser.accept(">>")? {}
        if !parser.accept("stream")? {
            let next_object = self.next_heading(value_end).map_or(self.file.len(), |it| it.start);
            let keyword =
                self.stream_ends.get(self.stream_ends.partition_point(|at| *at < value_end));
            if !parser.accept("endobj")? && keyword.is_some_and(|at| *at < next_object) {
                return Err(damaged("its stream has no clear start"));
            }
            return Ok(Definition { value, data: None, is_cut: false, end: value_end });
        }
        let blanks = parser.rest().iter().take(16).take_while(|byte| **byte == b' ').count();
        let start = parser.at
            + match &parser.rest()[blanks..] {
                [b'\r', b'\n', ..] => blanks + 2,
                [b'\r' | b'\n', ..] => blanks + 1,
                _ => blanks.min(1),
            };
        let (end, keyword) = self.data_end(start, self.stated_length(&value, budget)?);
        Ok(Definition {
            value,
            data: Some(start..end),
            is_cut: keyword.is_none(),
            end: keyword.map_or(end, |at| at + 1),
        })
    }

    /// Calls `visit` with each object in the order of the file, passing over streams' data. Gives
    /// the place of the first `endstream` that belongs to no object.
    pub fn walk(
        &self,
        budget: &Budget,
        mut visit: impl FnMut(Heading, Option<&Definition>),
    ) -> Result<Option<usize>, Exhausted> {
        let mut at = 0;
        let mut orphan = None;
        let mut was_readable = true;
        loop {
            let heading = self.next_heading(at);
            let keyword = self.stream_ends.get(self.stream_ends.partition_point(|end| *end < at));
            let is_orphan =
                |end: &&usize| was_readable && heading.is_none_or(|next| **end < next.start);
            orphan = orphan.or(keyword.filter(is_orphan).copied());
            let Some(heading) = heading else { return Ok(orphan) };
            let definition = survive(self.definition(heading, budget))?.ok();
            visit(heading, definition.as_ref());
            was_readable = definition.is_some();
            at = definition.map_or(heading.value_at, |definition| definition.end);
        }
    }
}
