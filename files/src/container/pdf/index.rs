//! Where each object in force is: by the cross-reference where that is right, and else by search.

use super::body::{Body, Heading};
use super::syntax::{Object, Parser, survive};
use super::xref::{CrossReference, Entry, TRAILER_KEYS};
use crate::container::budget::{Budget, Exhausted};
use crate::container::findings::Findings;
use memchr::memmem;
use std::collections::BTreeMap;

#[derive(Default)]
pub struct Index {
    pub plain: BTreeMap<u32, Heading>,
    /// The object streams in force, the oldest first.
    pub packs: Vec<Heading>,
    /// The object stream of each object that the cross-reference puts in one. `None` without one.
    pub pack_of: Option<BTreeMap<u32, u32>>,
    /// The newest first.
    pub trailers: Vec<Object>,
}

impl Index {
    pub fn build(
        body: &Body,
        header: usize,
        findings: &mut Findings,
        budget: &Budget,
    ) -> Result<Index, Exhausted> {
        let mut index = Index::default();
        let mut last_start = 0;
        let mut last_end = 0;
        let mut ends_with_table = false;
        let mut table_streams = Vec::new();
        let orphan = body.walk(budget, |heading, definition| {
            let kind = definition.and_then(|definition| definition.value.get("Type").name());
            index.plain.insert(heading.number, heading);
            index.packs.extend((kind == Some(b"ObjStm")).then_some(heading));
            ends_with_table = kind == Some(b"XRef");
            table_streams.extend(ends_with_table.then_some(heading.value_at));
            last_start = heading.start;
            last_end = definition.map_or(heading.value_at, |it| it.end);
        })?;

        // Objects after the last table are an update whose own table is lost.
        let table = survive(CrossReference::read(body, header, budget))?.ok();
        if let Some(table) = table.filter(|table| table.end > last_start) {
            index.follow(table, body, header, findings);
        } else {
            let tail = &body.file[last_end..];
            if !ends_with_table
                && ["trailer", "startxref"]
                    .iter()
                    .all(|it| memmem::find(tail, it.as_bytes()).is_none())
            {
                findings.lose("it is cut short, so objects may be missing");
            }
            orphan.iter().for_each(|at| {
                findings.lose(format!("the stream that ends at byte {at} has no object"))
            });
            let mut places: Vec<usize> =
                memmem::find_iter(body.file, "trailer").map(|at| at + "trailer".len()).collect();
            places.extend(table_streams);
            places.sort_unstable();
            for at in places.into_iter().rev() {
                if let Ok(trailer) = survive(Parser::new(body.file, at, budget).object())? {
                    index.trailers.push(trailer.keeping(&TRAILER_KEYS, budget)?);
                }
            }
        }
        let Index { plain, packs, .. } = &mut index;
        packs.retain(|pack| plain.get(&pack.number).is_some_and(|it| it.start == pack.start));
        Ok(index)
    }

    fn follow(
        &mut self,
        table: CrossReference,
        body: &Body,
        header: usize,
        findings: &mut Findings,
    ) {
        let found = std::mem::take(&mut self.plain);
        let mut pack_of = BTreeMap::new();
        for (&number, &entry) in &table.entries {
            match entry {
                Entry::Free => {}
                Entry::Packed(pack) => drop(pack_of.insert(number, pack)),
                Entry::At(offset) => {
                    let places = [offset.saturating_add(header), offset];
                    let stated = places
                        .into_iter()
                        .filter_map(|at| body.heading_at(at))
                        .find(|it| it.number == number);
                    match stated.or(found.get(&number).copied()) {
                        Some(heading) => drop(self.plain.insert(number, heading)),
                        None => {
                            findings.lose(format!("object {number} is listed, but not in the file"))
                        }
                    }
                }
            }
        }
        // A table that has no word on an object has forgotten it, not deleted it.
        self.plain
            .extend(found.into_iter().filter(|(number, _)| !table.entries.contains_key(number)));
        self.pack_of = Some(pack_of);
        self.trailers = table.trailers;
    }
}
