//! The nets of one module, and how the names in a syntax tree map to them.

use super::expr::Expr;
use super::scope::{Scope, SignalInfo};
use super::text::{comment, snake_case};
use crate::kit::*;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Input,
    Output,
    Wire,
    Register,
    ChildInput,
    ChildOutput,
    /// A constant or a state. A constant is as wide as its first use.
    Label(Word),
}

pub struct Net {
    pub name: String,
    pub width: usize,
    pub role: Role,
    /// A field's documentation, as the comment on the first of that field's nets.
    pub comment: String,
}

/// What one field of a signal stands for.
#[derive(Clone)]
pub struct Binding {
    pub field: Field,
    /// A net, or a constant for a parameter and for a field of no width.
    pub value: Expr,
}

/// A clocked statement.
#[derive(Clone)]
pub enum Update {
    Set(usize, Expr),
    If(Expr, Vec<Update>, Vec<Update>),
}

/// A child module's ports, each with the net that it connects to. A RAM's word has one for each field.
pub struct Instance {
    pub name: String,
    pub comment: String,
    pub clocked: bool,
    pub connections: Vec<(String, Vec<usize>)>,
}

#[derive(Default)]
pub struct Netlist {
    pub nets: Vec<Net>,
    /// The clock is implicit: its signals have no bindings.
    pub names: BTreeMap<String, Vec<Binding>>,
    pub clocked: bool,
    /// For each kind of state register, the nets that name its states.
    pub states: Vec<std::ops::Range<usize>>,
    /// The states that come in through a port, or go out through one.
    pub shared_states: BTreeSet<usize>,
    /// The registers that never change, and the states that are never entered.
    pub fixed: BTreeSet<usize>,
    pub instances: Vec<Instance>,
    pub assigns: BTreeMap<usize, Expr>,
    pub updates: Vec<Update>,
}

/// The Verilog name of a signal. `item` is left out, since the record's fields say more.
pub fn verilog_name(path: &str) -> String {
    path.trim_end_matches("$item").replace('$', "_")
}

impl Netlist {
    pub fn declare(scope: &Scope) -> Netlist {
        let mut netlist = Netlist::default();
        let mut explained = BTreeSet::new();
        let mut explain = |netlist: &mut Netlist, path: &str, first_net: usize| {
            let field = path.split('$').next().unwrap_or(path);
            if let Some(net) =
                netlist.nets.get_mut(first_net).filter(|_| explained.insert(field.to_string()))
            {
                net.comment = comment(scope.meaning(field), 1);
            }
        };
        for signal in &scope.signals {
            let role = match signal.kind {
                AtomKind::InputParameter => Role::Input,
                AtomKind::OutputParameter => Role::Output,
                _ => Role::Wire,
            };
            netlist.clocked |= signal.is_clock();
            netlist.label_states(signal, signal.kind.is_parameter());
            let first_net = netlist.nets.len();
            let bindings = netlist.bind(signal, &verilog_name(&signal.path), role);
            netlist.names.insert(signal.path.clone(), bindings);
            explain(&mut netlist, &signal.path, first_net);
        }
        for child in &scope.children {
            child
                .signals
                .iter()
                .filter(|signal| signal.kind.is_parameter())
                .for_each(|port| netlist.label_states(port, !child.is_register));
            let first_net = netlist.nets.len();
            if child.is_register {
                netlist.declare_register(child);
                explain(&mut netlist, &child.name, first_net);
            } else {
                let is_first = !child.name.contains('$') || child.name.ends_with("$0");
                let field = child.name.trim_end_matches("$0");
                let remark = comment(if is_first { scope.meaning(field) } else { "" }, 1);
                netlist.declare_instance(child, &scope.instance_name(child), remark);
            }
        }
        netlist
    }

    /// Lets each name of the net `id` stand for `value`.
    pub fn fix(&mut self, id: usize, value: Word) {
        let is_net = |binding: &&mut Binding| binding.value.reads(id) > 0;
        self.names
            .values_mut()
            .flatten()
            .filter(is_net)
            .for_each(|it| it.value = Expr::Const(value));
        self.fixed.insert(id);
    }

    pub fn add(&mut self, name: String, width: usize, role: Role) -> Expr {
        self.nets.push(Net { name, width, role, comment: String::new() });
        Expr::Net { id: self.nets.len() - 1, width }
    }

    /// The constant that the wire `id` always has, under that wire's name if no other constant has it.
    pub fn named(&mut self, id: usize, value: Word) -> Expr {
        let name = self.nets[id].name.to_uppercase();
        let comment = self.nets[id].comment.clone();
        let id = self.nets.iter().position(|net| net.name == name).unwrap_or_else(|| {
            self.nets.push(Net { name, width: 0, role: Role::Label(value), comment });
            self.nets.len() - 1
        });
        if self.nets[id].role == Role::Label(value) {
            Expr::Named { id, value }
        } else {
            Expr::Const(value)
        }
    }

    /// Names an intermediate value after the net that it feeds.
    pub fn add_step(&mut self, feeds: usize, width: usize, value: Expr) -> Expr {
        let stem = &self.nets[feeds].name;
        let is_free = |name: &String| self.nets.iter().all(|net| net.name != *name);
        let name = (1..).map(|step| format!("{stem}_step{step}")).find(is_free).unwrap_or_default();
        self.assigns.insert(self.nets.len(), value);
        self.add(name, width, Role::Wire)
    }

    fn label_states(&mut self, signal: &SignalInfo, is_port: bool) {
        let TypeKind::Enum(labels) = &signal.descriptor.kind else { return };
        let first = self.nets.len();
        for (field, (number, label)) in
            fields(&signal.descriptor).iter().cycle().zip(labels.iter().enumerate())
        {
            let path = label.replace("::", "$");
            if !self.names.contains_key(&path) {
                let value = self.add(
                    snake_case(&path.replace('$', "")).to_uppercase(),
                    field.width,
                    Role::Label(number.into()),
                );
                self.names.insert(path.clone(), vec![Binding { field: field.clone(), value }]);
            }
            if let (true, Expr::Net { id, .. }) = (is_port, &self.names[&path][0].value) {
                self.shared_states.insert(*id);
            }
        }
        self.states.push(first..self.nets.len());
    }

    fn bind(&mut self, signal: &SignalInfo, name: &str, role: Role) -> Vec<Binding> {
        if signal.is_clock() {
            return Vec::new();
        }
        // A constant state is that state's own name, so that the state counts as entered.
        if let (AtomKind::Constant, TypeKind::Enum(labels)) = (signal.kind, &signal.descriptor.kind)
        {
            return self.names[&labels[signal.value.index()].replace("::", "$")].clone();
        }
        let bind_field = |field: Field| {
            let is_number = signal.kind == AtomKind::Constant && !field.is_condition;
            let value = if is_number && (1..Word::BITS).contains(&field.width) {
                self.add(name.to_uppercase(), field.width, Role::Label(signal.value))
            } else if is_number && field.width > 0 {
                self.add(name.to_uppercase(), 0, Role::Label(signal.value));
                Expr::Named { id: self.nets.len() - 1, value: signal.value }
            } else if signal.kind == AtomKind::Constant || field.width == 0 {
                Expr::Const(signal.value)
            } else {
                self.add(
                    field.name_under(name) + if role == Role::Register { "_reg" } else { "" },
                    field.width,
                    role,
                )
            };
            Binding { field, value }
        };
        fields(&signal.descriptor).into_iter().map(bind_field).collect()
    }

    fn declare_register(&mut self, register: &Scope) {
        self.names.insert(format!("{}$clock", register.name), Vec::new());
        for output in register.signals.iter().filter(|signal| signal.path == "q") {
            let bindings = self.bind(output, &verilog_name(&register.name), Role::Register);
            self.names.insert(format!("{}$d", register.name), bindings.clone());
            self.names.insert(format!("{}$q", register.name), bindings);
        }
    }

    fn declare_instance(&mut self, child: &Scope, name: &str, comment: String) {
        let mut connections = Vec::new();
        for port in child.signals.iter().filter(|signal| signal.kind.is_parameter()) {
            let path = format!("{}${}", child.name, port.path);
            let is_input = port.kind == AtomKind::InputParameter;
            let role = if is_input { Role::ChildInput } else { Role::ChildOutput };
            let bindings = self.bind(port, &verilog_name(&format!("{name}${}", port.path)), role);
            let own = verilog_name(&port.path);
            let nets = bindings.iter().filter_map(|binding| match binding.value {
                Expr::Net { id, .. } => Some((binding.field.name_under(&own), vec![id])),
                _ => None,
            });
            if child.as_memory().is_some() && !port.is_clock() {
                connections.push((own.clone(), nets.flat_map(|(_, ids)| ids).collect()));
            } else {
                connections.extend(nets);
            }
            self.names.insert(path, bindings);
        }
        let clocked = child.signals.iter().any(SignalInfo::is_clock);
        self.instances.push(Instance { name: verilog_name(name), comment, clocked, connections });
    }
}
