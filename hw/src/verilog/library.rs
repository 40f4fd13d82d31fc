//! The modules of one file. Those that differ only in widths and constants become one, with parameters.

use super::text::wrapped;

/// A part of a module's text that may differ between its instances.
#[derive(Clone)]
pub enum Piece {
    Text(String),
    /// The range in the declaration of a net.
    Width {
        net: String,
        bits: usize,
    },
    /// A whole `localparam` line, with its comment. It follows the constant's `Width`.
    Constant {
        name: String,
        comment: String,
        value: String,
    },
    /// The head of an instance, for which the child's slots become this module's too.
    Instance {
        name: String,
        child: Use,
    },
    /// Where the parameters go.
    Parameters,
}

/// A module of the library, and the value of each of its slots.
#[derive(Clone)]
pub struct Use {
    module: usize,
    slots: Vec<Slot>,
}

/// A number that can become a parameter.
#[derive(Clone)]
struct Slot {
    name: String,
    comment: String,
    is_width: bool,
    value: String,
}

struct Module {
    name: String,
    /// The text without the slots' values, by which equal modules are found.
    skeleton: String,
    pieces: Vec<Piece>,
    /// The slots of each distinct use.
    uses: Vec<Vec<Slot>>,
}

fn slots_of(piece: &Piece) -> Vec<Slot> {
    match piece {
        Piece::Text(_) | Piece::Parameters => Vec::new(),
        Piece::Width { net, bits } => {
            vec![Slot {
                name: net.clone(),
                comment: String::new(),
                is_width: true,
                value: bits.to_string(),
            }]
        }
        Piece::Constant { name, comment, value } => {
            vec![Slot {
                name: name.clone(),
                comment: comment.clone(),
                is_width: false,
                value: value.clone(),
            }]
        }
        Piece::Instance { child, .. } => child.slots.clone(),
    }
}

/// The words that all of `names` end with, or else the first name.
fn common_ending<'a>(names: &[&'a str]) -> &'a str {
    let first = names[0];
    let mut starts = std::iter::once(0).chain(first.match_indices('_').map(|(at, _)| at + 1));
    let is_common = |at: &usize| {
        names.iter().all(|name| format!("_{name}").ends_with(&format!("_{}", &first[*at..])))
    };
    &first[starts.find(is_common).unwrap_or(0)..]
}

impl Module {
    /// For each slot, the parameter that gives its value if that differs between the uses. Widths that
    /// go together share one.
    fn parameters(&self) -> Vec<Option<String>> {
        let slots = &self.uses[0];
        let values = |at: usize| self.uses.iter().map(move |own| &own[at].value);
        let varying: Vec<usize> =
            (0..slots.len()).filter(|at| values(*at).any(|it| *it != slots[*at].value)).collect();
        let mut names: Vec<Option<String>> = vec![None; slots.len()];
        for &at in &varying {
            if names[at].is_some() {
                continue;
            }
            let is_alike = |other: &usize| {
                *other == at
                    || (slots[at].is_width
                        && slots[*other].is_width
                        && values(at).eq(values(*other)))
            };
            let alike: Vec<usize> = varying.iter().copied().filter(is_alike).collect();
            let nets: Vec<&str> =
                alike.iter().map(|it| slots[*it].name.trim_end_matches("_reg")).collect();
            let stem =
                common_ending(&nets).to_uppercase() + if slots[at].is_width { "_BITS" } else { "" };
            let numbered = (2..).map(|number| format!("{stem}_{number}"));
            let name = std::iter::once(stem.clone())
                .chain(numbered)
                .map(Some)
                .find(|it| !names.contains(it));
            alike.iter().for_each(|own| names[*own] = name.clone().flatten());
        }
        names
    }
}

/// Each parameter once, as `entry` writes it from its name and the number of its first slot.
fn parameter_list(names: &[Option<String>], entry: impl Fn(&str, usize) -> String) -> Vec<String> {
    let mut seen = std::collections::HashSet::new();
    let named = names.iter().enumerate().filter_map(|(at, name)| Some((name.as_ref()?, at)));
    named.filter(|(name, _)| seen.insert(*name)).map(|(name, at)| entry(name, at)).collect()
}

#[derive(Default)]
pub struct Library {
    modules: Vec<Module>,
}

impl Library {
    /// Adds a module under the first of `names` that is free, unless there is one like it.
    pub fn add(&mut self, mut names: impl Iterator<Item = String>, pieces: Vec<Piece>) -> Use {
        let outline = |piece: &Piece| match piece {
            Piece::Text(text)
            | Piece::Width { net: text, .. }
            | Piece::Constant { name: text, .. } => text.clone(),
            Piece::Instance { name, child } => format!("{} {name}", child.module),
            Piece::Parameters => String::new(),
        };
        let skeleton: String = pieces.iter().map(outline).collect();
        let slots: Vec<Slot> = pieces.iter().flat_map(slots_of).collect();
        let module =
            self.modules.iter().position(|known| known.skeleton == skeleton).unwrap_or_else(|| {
                let name = names.find(|name| self.modules.iter().all(|known| known.name != *name));
                self.modules.push(Module {
                    name: name.unwrap_or_default(),
                    skeleton,
                    pieces,
                    uses: Vec::new(),
                });
                self.modules.len() - 1
            });
        self.modules[module].uses.push(slots.clone());
        Use { module, slots }
    }

    /// Each module's name and text, the one that was added last first.
    pub fn texts(&self) -> Vec<(String, String)> {
        let parameters: Vec<_> = self.modules.iter().map(Module::parameters).collect();
        let each = self.modules.iter().zip(&parameters).rev();
        each.map(|(module, names)| (module.name.clone(), self.text(module, names, &parameters)))
            .collect()
    }

    fn text(
        &self,
        module: &Module,
        names: &[Option<String>],
        of_children: &[Vec<Option<String>>],
    ) -> String {
        let value = |at: usize| names[at].as_ref().unwrap_or(&module.uses[0][at].value);
        let range = |at: usize| match (&names[at], value(at).parse::<usize>()) {
            (None, Ok(1)) => String::new(),
            (None, Ok(bits)) => format!("[{}:0] ", bits - 1),
            _ => format!("[{}-1:0] ", value(at)),
        };
        let (mut text, mut at) = (String::new(), 0);
        for (index, piece) in module.pieces.iter().enumerate() {
            text += &match piece {
                Piece::Text(own) => own.clone(),
                Piece::Width { .. }
                    if matches!(module.pieces[index + 1], Piece::Constant { .. }) =>
                {
                    String::new()
                }
                Piece::Width { .. } => range(at),
                Piece::Constant { .. } if names[at].is_some() => String::new(),
                Piece::Constant { name, comment, value } => {
                    format!("{comment}    localparam {}{name} = {value};\n", range(at - 1))
                }
                Piece::Instance { name, child } => {
                    let list = parameter_list(&of_children[child.module], |name, own| {
                        format!(".{name}({})", value(at + own))
                    });
                    let list = if list.is_empty() {
                        String::new()
                    } else {
                        format!(" #({})", list.join(", "))
                    };
                    wrapped(
                        1,
                        &format!("{}{list} u_{name}\u{a0}(", self.modules[child.module].name),
                    )
                    .replace('\u{a0}', " ")
                }
                Piece::Parameters => {
                    let list = parameter_list(names, |name, at| {
                        let Slot { comment, is_width, value, .. } = &module.uses[0][at];
                        format!(
                            "{comment}    parameter {}{name} = {value}",
                            if *is_width { String::new() } else { range(at - 1) }
                        )
                    });
                    let list = if list.is_empty() {
                        String::new()
                    } else {
                        format!("#(\n{}\n) ", list.join(",\n"))
                    };
                    format!("module {} {list}", module.name)
                }
            };
            at += slots_of(piece).len();
        }
        text
    }
}
