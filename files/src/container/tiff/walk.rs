//! The one walk along a TIFF's chains of directories, for its streams and for its pictures.

use super::chunks::Shift;
use super::directory::{Directory, File};
use super::stack::Stack;
use crate::container::budget::{Budget, Exhausted};
use std::collections::HashSet;

/// A directory that the walk has reached.
#[derive(Clone)]
pub struct Found<'a> {
    pub directory: Directory<'a>,
    pub name: String,
    /// For a later frame of a stack: its number from 0, and where it is.
    pub frame: Option<(u64, Shift)>,
}

/// Why a chain ends early.
pub enum Break<'a> {
    Exhausted,
    /// What is wrong with a directory, and as much of it as there is.
    Damage(String, Option<Box<Found<'a>>>),
}

pub struct Walk<'a, 'b> {
    pub file: File<'a>,
    /// A pointer back to one of these directories ends its chain, and loses nothing.
    seen: HashSet<u64>,
    budget: &'b Budget,
}

impl<'a, 'b> Walk<'a, 'b> {
    pub fn new(file: File<'a>, budget: &'b Budget) -> Walk<'a, 'b> {
        Walk { file, seen: HashSet::new(), budget }
    }

    pub fn open(&self, offset: u64, name: String) -> Result<Found<'a>, Break<'a>> {
        let directory = self.file.directory(offset);
        let paid = directory.as_ref().map_or(self.budget.spend(64), |it| it.pay(self.budget));
        match paid.map(|()| directory).map_err(|Exhausted| Break::Exhausted)? {
            None => Err(Break::Damage(format!("{name} lies past the end of the file"), None)),
            Some(directory) if directory.is_cut => {
                let cause = format!("{name} is cut short");
                Err(Break::Damage(cause, Some(Found { directory, name, frame: None }.into())))
            }
            Some(directory) => Ok(Found { directory, name, frame: None }),
        }
    }

    /// The directories from `offset` on. Each is named `noun` and a number, which goes on from `before`.
    pub fn chain(
        &mut self,
        mut offset: u64,
        noun: &str,
        before: usize,
    ) -> (Vec<Found<'a>>, Option<Break<'a>>) {
        let mut chain = Vec::new();
        while offset != 0 && self.seen.insert(offset) {
            match self.open(offset, format!("{noun} {}", before + chain.len() + 1)) {
                Ok(found) => {
                    offset = found.directory.next;
                    chain.push(found);
                }
                Err(ending) => return (chain, Some(ending)),
            }
        }
        (chain, None)
    }

    /// The main chain. Take it first, since some writers link a sub-directory on to the next page.
    pub fn pages(&mut self) -> (Vec<Found<'a>>, Option<Break<'a>>) {
        match self.file.first_directory().unwrap_or(0) {
            0 => (Vec::new(), Some(Break::Damage("it has no directory".into(), None))),
            first => self.chain(first, "page", 0),
        }
    }

    /// If `pages` is one directory for a whole stack, gives each further frame a place in it.
    pub fn add_frames(&self, pages: &mut Vec<Found<'a>>) -> Result<Option<Stack>, Exhausted> {
        let [only] = &pages[..] else { return Ok(None) };
        let directory = only.directory.clone();
        let Some(stack) = Stack::of(&directory) else { return Ok(None) };
        for frame in 1..stack.present {
            directory.pay(self.budget)?;
            let name = format!("page {}", frame + 1);
            pages.push(Found {
                directory: directory.clone(),
                name,
                frame: Some((frame, stack.shift)),
            });
        }
        Ok(Some(stack))
    }
}
