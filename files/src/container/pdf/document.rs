//! A PDF's objects by number, and the data of its streams.

use super::body::{Body, Definition, ENTRY_COST, Heading};
use super::crypt::Cipher;
use super::filters::{self, Filter, Unwrapped};
use super::index::Index;
use super::syntax::{Failure, Object, Parser, damaged, survive};
use crate::container::budget::{Budget, Exhausted};
use crate::container::findings::Findings;
use std::borrow::Cow;
use std::collections::BTreeMap;

/// Deeper than any filter's parameters, and an end to references that form a loop.
const DEEPEST_REFERENCE: usize = 8;

pub struct Document<'a, 'b> {
    pub body: Body<'a>,
    pub plain: BTreeMap<u32, Heading>,
    /// Which of `packs` holds an object, and where.
    pub packed: BTreeMap<u32, (usize, usize)>,
    packs: Vec<Cow<'a, [u8]>>,
    cipher: Option<Cipher>,
    budget: &'b Budget,
}

impl<'a, 'b> Document<'a, 'b> {
    pub fn open(
        file: &'a [u8],
        header: usize,
        findings: &mut Findings,
        budget: &'b Budget,
    ) -> Result<Self, Failure> {
        let body = Body::new(file, budget)?;
        let Index { plain, packs, pack_of, trailers } =
            Index::build(&body, header, findings, budget)?;
        let mut document = Document {
            body,
            plain,
            packed: BTreeMap::new(),
            packs: Vec::new(),
            cipher: None,
            budget,
        };
        if let Some(trailer) = trailers.iter().find(|it| *it.get("Encrypt") != Object::Null) {
            let encrypt = document.resolved(trailer.get("Encrypt"))?;
            let id = document.resolved(trailer.get("ID"))?;
            document.cipher = Some(Cipher::new(&encrypt, &id)?);
        }
        for pack in packs {
            if let Err(cause) = survive(document.unpack(pack, pack_of.as_ref()))? {
                findings.lose(format!("object stream {}: {cause}", pack.number));
            }
        }
        Ok(document)
    }

    fn unpack(
        &mut self,
        pack: Heading,
        pack_of: Option<&BTreeMap<u32, u32>>,
    ) -> Result<(), Failure> {
        let definition = self.body.definition(pack, self.budget)?;
        let data = self.data(pack, &definition, &self.filters(&definition.value)?)?;
        let setting = |key| {
            self.resolved(definition.value.get(key))?
                .size()
                .ok_or(damaged(format!("it has no /{key}")))
        };
        let count = setting("N")?;
        let first = setting("First")?;
        let mut parser = Parser::new(&data.bytes, 0, self.budget);
        let mut places = Vec::new();
        for _ in 0..count {
            self.budget.spend(ENTRY_COST / 2)?;
            let mut number =
                || parser.object()?.size().ok_or(damaged("its list of objects is damaged"));
            places.push((number()? as u32, first.saturating_add(number()?)));
        }
        for (number, at) in places {
            let is_in_force = match pack_of.and_then(|pack_of| pack_of.get(&number)) {
                Some(stated) => *stated == pack.number,
                None => self
                    .plain
                    .get(&number)
                    .is_none_or(|it| pack_of.is_none() && it.start < pack.start),
            };
            if is_in_force {
                self.plain.remove(&number);
                self.packed.insert(number, (self.packs.len(), at));
            }
        }
        self.packs.push(data.bytes);
        data.damage.map_or(Ok(()), |cause| Err(damaged(cause)))
    }

    /// An object that does not exist is null.
    pub fn value(&self, number: u32) -> Result<Object, Failure> {
        match (self.plain.get(&number), self.packed.get(&number)) {
            (Some(heading), _) => {
                Parser::new(self.body.file, heading.value_at, self.budget).object()
            }
            (None, Some((pack, at))) => Parser::new(&self.packs[*pack], *at, self.budget).object(),
            (None, None) => Ok(Object::Null),
        }
    }

    /// The object with every reference in it replaced.
    pub fn resolved(&self, object: &Object) -> Result<Object, Failure> {
        self.resolved_within(object, DEEPEST_REFERENCE)
    }

    fn resolved_within(&self, object: &Object, depth: usize) -> Result<Object, Failure> {
        self.budget.spend(2 * size_of::<Object>())?;
        let all = |items: &[Object]| {
            items.iter().map(|it| self.resolved_within(it, depth)).collect::<Result<_, _>>()
        };
        Ok(match object {
            Object::Reference(_) if depth == 0 => return Err(damaged("its references do not end")),
            Object::Reference(number) => self.resolved_within(&self.value(*number)?, depth - 1)?,
            Object::Array(items) => Object::Array(all(items)?),
            Object::Dictionary(items) => Object::Dictionary(all(items)?),
            direct => direct.clone(),
        })
    }

    pub fn filters(&self, dictionary: &Object) -> Result<Vec<Filter>, Failure> {
        let names = self.resolved(dictionary.get("Filter"))?;
        if names == Object::Null && *dictionary.get("Filter") != Object::Null {
            return Err(damaged("its filter is an object that is not in the file"));
        }
        let is_lone_image = names.items().len() == 1
            && matches!(Filter::chain(&names, &Object::Null)?[0].kind, filters::Kind::Image(_));
        let parameters = if is_lone_image {
            Object::Null
        } else {
            self.resolved(dictionary.get("DecodeParms"))?
        };
        Filter::chain(&names, &parameters)
    }

    /// A stream's data, decrypted and put through `front`, which starts its chain of filters.
    pub fn data(
        &self,
        heading: Heading,
        definition: &Definition,
        front: &[Filter],
    ) -> Result<Unwrapped<'a>, Failure> {
        let range = definition.data.clone().ok_or(damaged("it has no stream"))?;
        let mut data = Cow::Borrowed(&self.body.file[range]);
        if let Some(cipher) = &self.cipher {
            let id = (heading.number, heading.generation);
            if let Some(clear) = cipher.decrypt(id, &definition.value, front, &data)? {
                self.budget.spend(clear.len())?;
                data = clear.into();
            }
        }
        Ok(filters::unwrap(data, front, self.budget)?)
    }

    /// The object's value one reference deep, or null if it cannot be read.
    pub fn follow<'o>(&self, object: &'o Object) -> Result<Cow<'o, Object>, Exhausted> {
        Ok(match object {
            Object::Reference(number) => {
                Cow::Owned(survive(self.value(*number))?.unwrap_or(Object::Null))
            }
            direct => Cow::Borrowed(direct),
        })
    }
}
