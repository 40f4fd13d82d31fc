//! Collects a rust-hdl block's hierarchy, signals and syntax trees.

use crate::kit::*;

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

    fn width(&self) -> usize {
        fields(&self.descriptor).iter().map(|field| field.width).sum()
    }
}

#[derive(Default)]
pub struct Scope {
    pub name: String,
    /// The block's type, and then each of its fields, with their documentation.
    texts: Vec<(String, String)>,
    pub role: String,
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

    /// The name of the block's type, and its contract.
    pub fn heading(&self) -> (&str, &str) {
        self.texts.first().map_or((&self.name, ""), |(kind, contract)| (kind, contract))
    }

    /// The block's contract, and then the documentation of each flag that is set. What only some
    /// configurations do is documented at its flag, so the Verilog tells only of its own hardware.
    pub fn contract(&self) -> String {
        let is_set = |signal: &&SignalInfo| {
            signal.kind == AtomKind::Constant
                && signal.value.any()
                && fields(&signal.descriptor).iter().all(|field| field.is_condition)
        };
        let flags = self.signals.iter().filter(is_set).map(|flag| self.meaning(&flag.path));
        std::iter::once(self.heading().1).chain(flags).collect::<Vec<_>>().join("\n")
    }

    pub fn meaning(&self, field: &str) -> &str {
        self.texts.iter().skip(1).find(|(name, _)| name == field).map_or("", |(_, text)| text)
    }

    /// The name, width and direction (true for an input) of each port, the clock aside.
    pub fn ports(&self) -> Vec<(String, usize, bool)> {
        let ports =
            self.signals.iter().filter(|signal| signal.kind.is_parameter() && !signal.is_clock());
        let port = |signal: &SignalInfo| {
            (signal.path.clone(), signal.width(), signal.kind == AtomKind::InputParameter)
        };
        ports.map(port).filter(|(_, width, _)| *width > 0).collect()
    }

    /// A child is named for its role if it has one. Otherwise an only child needs no number.
    pub fn instance_name(&self, child: &Scope) -> String {
        let is_sibling =
            |other: &&Scope| other.name.split('$').next() == child.name.split('$').next();
        match self.children.iter().filter(is_sibling).count() {
            _ if !child.role.is_empty() => child.role.clone(),
            1 => child.name.trim_end_matches("$0").into(),
            _ => child.name.replace('$', "_"),
        }
    }

    pub fn as_memory(&self) -> Option<Memory> {
        let width = |path: &str| Some(self.signals.iter().find(|it| it.path == path)?.width());
        let Verilog::Custom(_) = self.code else { return None };
        Some(Memory {
            path: "cells".into(),
            depth: 1 << width("read_address")?,
            width: width("read_data")?,
        })
    }

    pub fn memories(&self) -> Vec<Memory> {
        let within = |child: &Scope| {
            let instance = self.instance_name(child);
            let inner = child.memories().into_iter();
            inner.map(move |own| Memory { path: format!("u_{instance}.{}", own.path), ..own })
        };
        self.as_memory().into_iter().chain(self.children.iter().flat_map(within)).collect()
    }
}

/// One RAM of a design.
#[derive(Clone, Debug)]
pub struct Memory {
    /// The RAM's name in the Verilog, from the top module down.
    pub path: String,
    pub depth: usize,
    pub width: usize,
}

impl Memory {
    /// The name of the RAM's module, after the design's prefix.
    pub fn kind(&self) -> String {
        format!("ram_{}x{}", self.depth, self.width)
    }

    /// The name of the RAM's module in the design `top`.
    pub fn module(&self, top: &super::ModuleName) -> String {
        format!("{top}__{}", self.kind())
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
        if let (ABOUT, Some(scope), TypeKind::Composite(texts)) =
            (name, self.open.last_mut(), signal.descriptor().kind)
        {
            scope.role = signal.descriptor().name;
            scope.texts = texts.into_iter().map(|text| (text.fieldname, text.kind.name)).collect();
            return;
        }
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
