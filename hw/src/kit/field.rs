//! The wires that a signal consists of.

use super::word::Word;
use rust_hdl::prelude::*;

/// One wire of a signal: the signal itself, or one field of a record or of a record within it.
#[derive(Clone, Debug)]
pub struct Field {
    name: String,
    pub width: usize,
    pub is_condition: bool,
    /// Where `LogicStruct` puts the field, which is how a syntax tree refers to it.
    pub offset: usize,
}

impl Field {
    pub fn name_under(&self, signal: &str) -> String {
        if self.name.is_empty() { signal.into() } else { format!("{signal}_{}", self.name) }
    }

    pub fn is_whole_signal(&self) -> bool {
        self.name.is_empty()
    }
}

/// The wires of a signal of this type.
pub fn fields(descriptor: &TypeDescriptor) -> Vec<Field> {
    let width = match &descriptor.kind {
        TypeKind::Bits(width) | TypeKind::Signed(width) => *width,
        TypeKind::Enum(labels) => clog2(labels.len()),
        TypeKind::Composite(members) => {
            let mut offset = 0;
            let mut all = Vec::new();
            for member in members {
                for field in fields(&member.kind) {
                    let size = if field.is_condition { Bit::BITS } else { Word::BITS };
                    all.push(Field { name: field.name_under(&member.fieldname), offset, ..field });
                    offset += size;
                }
            }
            return all;
        }
    };
    vec![Field { name: String::new(), width, is_condition: descriptor.name == "Bit", offset: 0 }]
}
