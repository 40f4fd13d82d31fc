//! The LZW streams of a PDF: its objects by number, and then the images within their content.

mod body;
mod crypt;
mod document;
mod filters;
mod index;
mod inline;
mod predictor;
mod syntax;
mod xref;

use super::budget::{Budget, Exhausted};
use super::findings::{Findings, measure};
use super::stream::Stream;
use body::Heading;
use document::Document;
use filters::{Filter, Kind, Unwrapped};
use lzwcore_codec::Format;
use std::collections::BTreeSet;
use syntax::{Failure, Object, Parser, damaged, survive};

/// Where `%PDF-` and a version stand, if at most `window` bytes come first.
/// The filters in front of the last LZW, and that one. An earlier LZW only wraps it.
fn split_at_lzw(chain: &[Filter]) -> Option<(&[Filter], &Filter)> {
    let position = chain.iter().rposition(|filter| filter.kind == Kind::Lzw)?;
    Some((&chain[..position], &chain[position]))
}

struct Search<'a, 'b, 'v> {
    document: Document<'a, 'b>,
    findings: &'b mut Findings<'a, 'v>,
    budget: &'b Budget,
    /// The objects that a page, a form, a pattern or a glyph draws with.
    contents: BTreeSet<u32>,
}

impl<'a> Search<'a, '_, '_> {
    fn report(&mut self, label: &str, result: Result<(), Failure>) -> Result<(), Exhausted> {
        if let Err(cause) = survive(result)? {
            self.findings.lose(format!("{label}: {cause}"));
        }
        Ok(())
    }

    /// Codes that come out of a damaged filter are not intact, so they are not delivered.
    fn add(
        &mut self,
        label: &str,
        codes: Unwrapped<'a>,
        lzw: &Filter,
        is_cut: bool,
    ) -> Result<(), Failure> {
        if let Some(cause) = codes.damage {
            return Err(damaged(cause));
        }
        let early_change = Some(lzw.early_change());
        let stream = Stream {
            early_change,
            predictor: lzw.predictor(),
            ..Stream::new(label.into(), Format::Pdf, codes.bytes)
        };
        let is_whole =
            !is_cut || measure(&stream, self.budget, self.budget.is_trusting())?.has_end_code;
        self.findings.add(stream, self.budget)?;
        if is_whole { Ok(()) } else { Err(damaged("it is cut short")) }
    }

    fn read_object(&mut self, heading: Heading, label: &str) -> Result<(), Failure> {
        let definition = self.document.body.definition(heading, self.budget)?;
        let value = &definition.value;
        if definition.data.is_none() {
            if value.get("Filter").mentions_lzw() && *value.get("Length") != Object::Null {
                return Err(damaged("its stream is missing"));
            }
            return self.note_contents(value);
        }
        if *value.get("BBox") != Object::Null {
            self.contents.insert(heading.number);
        }
        let chain = self.document.filters(value)?;
        match split_at_lzw(&chain) {
            Some((front, lzw)) => {
                let codes = self.document.data(heading, &definition, front)?;
                self.add(label, codes, lzw, definition.is_cut)
            }
            None if value.mentions_lzw() => Err(damaged("it names LZW, but not as its filter")),
            None if !matches!(value, Object::Dictionary(_)) => {
                Err(damaged("its stream has no dictionary"))
            }
            None => Ok(()),
        }
    }

    fn note_contents(&mut self, value: &Object) -> Result<(), Failure> {
        let stated = value.get("Contents");
        let glyphs = self.document.follow(value.get("CharProcs"))?;
        let listed = self.document.follow(stated)?;
        let all = [stated]
            .into_iter()
            .chain(listed.items())
            .chain(glyphs.entries().map(|(_, glyph)| glyph));
        self.contents.extend(all.filter_map(|it| {
            if let Object::Reference(number) = it { Some(*number) } else { None }
        }));
        // A font may be written out within the resources that use it.
        for (_, inner) in
            value.entries().filter(|(_, inner)| matches!(inner, Object::Dictionary(_)))
        {
            self.note_contents(inner)?;
        }
        Ok(())
    }

    fn read_content(&mut self, heading: Heading) -> Result<(), Failure> {
        // What keeps an object from being read has been reported with it.
        let Ok(definition) = survive(self.document.body.definition(heading, self.budget))? else {
            return Ok(());
        };
        let Ok(chain) = survive(self.document.filters(&definition.value))? else { return Ok(()) };
        if definition.data.is_none() {
            return Ok(());
        }
        let mut content = self.document.data(heading, &definition, &chain)?;
        if inline::may_have_lzw(&content.bytes) {
            let mut parser = Parser::new(&content.bytes, 0, self.budget);
            let mut number = 0;
            while let Some(image) = inline::next_image(&mut parser, &content.bytes, self.budget)? {
                number += 1;
                let Some((front, lzw)) = split_at_lzw(&image.filters) else { continue };
                self.budget.spend(image.data.len())?;
                let codes =
                    filters::unwrap(content.bytes[image.data].to_vec().into(), front, self.budget)?;
                let label = format!("object {} inline image {number}", heading.number);
                let result = self.add(&label, codes, lzw, false);
                self.report(&label, result)?;
            }
        }
        // Damage to an LZW stream is reported with that stream.
        let damage = content
            .damage
            .take()
            .filter(|_| chain.last().is_none_or(|last| last.kind != Kind::Lzw));
        content.release(self.budget);
        damage.map_or(Ok(()), |cause| Err(damaged(cause)))
    }

    fn run(&mut self) -> Result<(), Exhausted> {
        for heading in self.document.plain.values().copied().collect::<Vec<_>>() {
            let label = format!("object {}", heading.number);
            let result = self.read_object(heading, &label);
            self.report(&label, result)?;
        }
        for number in self.document.packed.keys().copied().collect::<Vec<_>>() {
            let result = self.document.value(number).and_then(|value| self.note_contents(&value));
            self.report(&format!("object {number}"), result)?;
        }
        for number in std::mem::take(&mut self.contents) {
            if let Some(&heading) = self.document.plain.get(&number) {
                let result = self.read_content(heading);
                self.report(&format!("the inline images of object {number}"), result)?;
            }
        }
        Ok(())
    }
}

pub fn read<'a>(
    file: &'a [u8],
    findings: &mut Findings<'a, '_>,
    budget: &Budget,
) -> Result<String, Exhausted> {
    let header = memchr::memmem::find(file, b"%PDF-").unwrap_or(0);
    match survive(Document::open(file, header, findings, budget))? {
        Ok(document) => Search { document, findings, budget, contents: BTreeSet::new() }.run()?,
        Err(cause) => findings.lose(cause),
    }
    Ok("a PDF with no LZW stream".into())
}
