//! Collects a rust-hdl block's hierarchy, signals and syntax trees.

use crate::kit::*;

/// One wire of a signal: the signal itself, or one field of a record.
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
                    all.push(Field { name: member.fieldname.clone(), offset, ..field });
                    offset += size;
                }
            }
            return all;
        }
    };
    vec![Field { name: String::new(), width, is_condition: descriptor.name == "Bit", offset: 0 }]
}

pub fn literal_value(literal: &VerilogLiteral) -> Word {
    let text = format!("{literal:x}");
    let digits = text.rsplit('h').next().unwrap_or_default();
    Word(u128::from_str_radix(digits, 16).unwrap_or_default())
}

pub struct SignalInfo {
    /// The path within the block, with `$` between its parts.
    pub path: String,
    pub kind: AtomKind,
    pub descriptor: TypeDescriptor,
    /// The value of a constant.
    pub value: Word,
}

impl SignalInfo {
    pub fn is_clock(&self) -> bool {
        self.descriptor.name == "clock"
    }
}

#[derive(Default)]
pub struct Scope {
    pub name: String,
    pub signals: Vec<SignalInfo>,
    pub children: Vec<Scope>,
    pub code: Verilog,
    pub is_register: bool,
}

impl Scope {
    pub fn of(block: &dyn Block) -> Scope {
        let mut collector = Collector::default();
        block.accept("top", &mut collector);
        collector.finished
    }
}

#[derive(Default)]
struct Collector {
    open: Vec<Scope>,
    namespace: Vec<String>,
    finished: Scope,
}

impl Probe for Collector {
    fn visit_start_scope(&mut self, name: &str, node: &dyn Block) {
        let is_register = node.timing().iter().any(|info| info.name == "dff");
        self.open.push(Scope {
            name: name.into(),
            code: node.hdl(),
            is_register,
            ..Scope::default()
        });
    }

    fn visit_start_namespace(&mut self, name: &str, _node: &dyn Block) {
        self.namespace.push(name.into());
    }

    fn visit_atom(&mut self, name: &str, signal: &dyn Atom) {
        let kind = signal.kind();
        let value = match kind {
            AtomKind::Constant => literal_value(&signal.verilog()),
            _ => Word(0),
        };
        let path =
            self.namespace.iter().map(|outer| format!("{outer}$")).collect::<String>() + name;
        if let Some(scope) = self.open.last_mut() {
            scope.signals.push(SignalInfo { path, kind, descriptor: signal.descriptor(), value });
        }
    }

    fn visit_end_namespace(&mut self, _name: &str, _node: &dyn Block) {
        self.namespace.pop();
    }

    fn visit_end_scope(&mut self, _name: &str, _node: &dyn Block) {
        let scope = self.open.pop().unwrap_or_default();
        match self.open.last_mut() {
            Some(parent) => parent.children.push(scope),
            None => self.finished = scope,
        }
    }
}
