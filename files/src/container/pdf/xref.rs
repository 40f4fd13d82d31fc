//! The cross-reference, which says which objects are in force.

use super::body::{Body, ENTRY_COST};
use super::filters::{self, Filter};
use super::syntax::{Failure, Object, Parser, damaged};
use crate::container::budget::Budget;
use memchr::memmem;
use std::collections::{BTreeMap, HashSet};

/// What decryption needs of a trailer.
pub const TRAILER_KEYS: [&str; 2] = ["Encrypt", "ID"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Entry {
    Free,
    At(usize),
    /// The object is in the object stream that has this number.
    Packed(u32),
}

#[derive(Default)]
pub struct CrossReference {
    pub entries: BTreeMap<u32, Entry>,
    /// The newest first.
    pub trailers: Vec<Object>,
    /// Where the last `startxref` stands.
    pub end: usize,
}

impl CrossReference {
    /// Follows the chain from the last `startxref`. Any fault fails it all.
    pub fn read(body: &Body, header: usize, budget: &Budget) -> Result<CrossReference, Failure> {
        let end = memmem::rfind(body.file, b"startxref").ok_or(damaged("no startxref"))?;
        let mut table = CrossReference { end, ..CrossReference::default() };
        let mut waiting = vec![Parser::new(body.file, end + "startxref".len(), budget).object()?];
        let mut seen = HashSet::new();
        while let Some(pointer) = waiting.pop() {
            let offset = pointer.size().ok_or(damaged("no offset"))?;
            if seen.insert(offset) {
                // Writers that put bytes before the header count either from it or from the start.
                let trailer = match table.section(body, offset.saturating_add(header), budget) {
                    Err(Failure::Damaged(_)) if header > 0 => table.section(body, offset, budget),
                    result => result,
                }?;
                let links = ["Prev", "XRefStm"].map(|key| trailer.get(key).clone());
                waiting.extend(links.into_iter().filter(|link| link.size() > Some(0)));
                table.trailers.push(trailer.keeping(&TRAILER_KEYS, budget)?);
            }
        }
        Ok(table)
    }

    fn note(&mut self, number: usize, entry: Entry, budget: &Budget) -> Result<(), Failure> {
        budget.spend(ENTRY_COST / 2)?;
        let number = number.try_into().map_err(|_| damaged("no such object"))?;
        let known = self.entries.entry(number).or_insert(entry);
        // A hybrid file's table calls the objects free that its stream then lists.
        if *known == Entry::Free && matches!(entry, Entry::Packed(_)) {
            *known = entry;
        }
        Ok(())
    }

    /// Reads one table or stream, and gives its trailer.
    fn section(&mut self, body: &Body, offset: usize, budget: &Budget) -> Result<Object, Failure> {
        let mut parser = Parser::new(body.file, offset, budget);
        if !parser.accept("xref")? {
            return self.stream(body, offset, budget);
        }
        let number = |parser: &mut Parser| parser.object()?.size().ok_or(damaged("no number"));
        while !parser.accept("trailer")? {
            let first = number(&mut parser)?;
            let count = number(&mut parser)?;
            for object in first..first.saturating_add(count) {
                let offset = number(&mut parser)?;
                let generation = number(&mut parser)?;
                let entry = match parser.object()? {
                    kind if kind.is_word("n") && offset > 0 => Entry::At(offset),
                    // Some tables start at 1 by mistake, which shifts every object.
                    _ if object == first && first == 1 && generation == 65535 => {
                        return Err(damaged("shifted"));
                    }
                    kind if kind.is_word("f") || kind.is_word("n") => Entry::Free,
                    _ => return Err(damaged("no entry")),
                };
                self.note(object, entry, budget)?;
            }
        }
        parser.object()
    }

    fn stream(&mut self, body: &Body, offset: usize, budget: &Budget) -> Result<Object, Failure> {
        let unsound = || damaged("no cross-reference stream");
        let definition = body.definition(body.heading_at(offset).ok_or_else(unsound)?, budget)?;
        let dictionary = definition.value;
        let sizes =
            |key| dictionary.get(key).items().iter().map(Object::size).collect::<Option<Vec<_>>>();
        let Some(&[kind_size @ 0..=8, first_size @ 1..=8, second_size @ 0..=8]) =
            sizes("W").as_deref()
        else {
            return Err(unsound());
        };
        let mut index = sizes("Index").ok_or_else(unsound)?;
        if index.is_empty() {
            index = vec![0, dictionary.get("Size").size().ok_or_else(unsound)?];
        }
        let chain = Filter::chain(dictionary.get("Filter"), dictionary.get("DecodeParms"))?;
        let data = filters::unwrap(
            body.file[definition.data.ok_or_else(unsound)?].into(),
            &chain,
            budget,
        )?;
        let mut rows = data.bytes.chunks_exact(kind_size + first_size + second_size);
        let number =
            |bytes: &[u8]| bytes.iter().fold(0, |number: u64, byte| number << 8 | u64::from(*byte));
        for &[first, count] in index.as_chunks().0 {
            for object in first..first.saturating_add(count) {
                let row = rows.next().filter(|_| data.damage.is_none()).ok_or_else(unsound)?;
                let place = number(&row[kind_size..][..first_size]);
                let entry = match number(&row[..kind_size]) {
                    kind if kind == 1 || kind_size == 0 => Entry::At(place as usize),
                    2 => Entry::Packed(place as u32),
                    _ => Entry::Free,
                };
                self.note(object, if entry == Entry::At(0) { Entry::Free } else { entry }, budget)?;
            }
        }
        data.release(budget);
        Ok(dictionary)
    }
}
