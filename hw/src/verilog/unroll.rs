//! Resolves an `#[hdl_gen]` syntax tree: loops unrolled, names bound, constant branches dropped.

use super::expr::{Expr, Op};
use super::netlist::{Binding, Netlist, Update};
use super::scope::literal_value;
use rust_hdl::core::ast::{
    VerilogBlockOrConditional as Otherwise, VerilogConditional, VerilogExpression as Node,
    VerilogLink, VerilogMatch, VerilogOp, VerilogOpUnary, VerilogStatement as Statement,
};

type Result<T> = std::result::Result<T, String>;

pub fn unroll(netlist: &Netlist, code: &[Statement]) -> Result<Vec<Update>> {
    Unroller { netlist, loops: Vec::new() }.block(code)
}

struct Unroller<'a> {
    netlist: &'a Netlist,
    loops: Vec<(String, usize)>,
}

/// An expression, and whether Rust types it as `bool`, which decides what `!` means.
type Typed = (Expr, bool);

impl<'a> Unroller<'a> {
    fn block(&mut self, code: &[Statement]) -> Result<Vec<Update>> {
        let mut updates = Vec::new();
        for statement in code {
            updates.extend(self.statement(statement)?);
        }
        Ok(updates)
    }

    fn statement(&mut self, statement: &Statement) -> Result<Vec<Update>> {
        match statement {
            Statement::Assignment(Node::Signal(target), value) => {
                match (self.signal(target)?, value) {
                    ([only], _) => Ok(set(only, self.expr(value)?.0).into_iter().collect()),
                    (record, _) => copy(record, self.record(value)?),
                }
            }
            Statement::SliceAssignment { base, width, offset, replacement } => {
                match (self.members(base, *width, offset)?, replacement) {
                    ([], _) => Err("only a record has fields to set".into()),
                    ([only], _) => Ok(set(only, self.expr(replacement)?.0).into_iter().collect()),
                    (record, _) => copy(record, self.record(replacement)?),
                }
            }
            Statement::If(conditional) => self.conditional(conditional),
            Statement::Match(cases) => self.cases(cases),
            Statement::Loop(each) => {
                let mut updates = Vec::new();
                for index in each.from.as_usize()..each.to.as_usize() {
                    self.loops.push((each.index.clone(), index));
                    updates.extend(self.block(&each.block)?);
                    self.loops.pop();
                }
                Ok(updates)
            }
            Statement::Link(links) => {
                let copies = links.iter().map(|link| self.link(link));
                Ok(copies.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
            }
            Statement::Macro(code) => self.block(code),
            other => Err(format!("unsupported statement {other:?}")),
        }
    }

    fn link(&self, link: &VerilogLink) -> Result<Vec<Update>> {
        let (VerilogLink::Forward(ends) | VerilogLink::Backward(ends)) = link else {
            return Err("unsupported bidirectional link".into());
        };
        let member = ends.my_name.replace('.', "$");
        let owner = ends.owner_name.clone() + &member;
        let other = ends.other_name.clone() + &member;
        match link {
            VerilogLink::Forward(_) => copy(self.signal(&other)?, self.signal(&owner)?),
            _ => copy(self.signal(&owner)?, self.signal(&other)?),
        }
    }

    fn conditional(&mut self, conditional: &VerilogConditional) -> Result<Vec<Update>> {
        let test = self.expr(&conditional.test)?.0;
        let known = test.constant().map(|value| value.any());
        // A branch that is ruled out may name signals that this configuration lacks.
        let then = if known == Some(false) { Vec::new() } else { self.block(&conditional.then)? };
        let otherwise = match &conditional.otherwise {
            _ if known == Some(true) => return Ok(then),
            Otherwise::Block(code) => self.block(code)?,
            Otherwise::Conditional(next) => self.statement(next)?,
            Otherwise::None => Vec::new(),
        };
        Ok(if known.is_some() { otherwise } else { vec![Update::If(test, then, otherwise)] })
    }

    fn cases(&mut self, cases: &VerilogMatch) -> Result<Vec<Update>> {
        let subject = self.expr(&cases.test)?.0;
        let mut arms = Vec::new();
        for case in &cases.cases {
            let is_default = case.condition == "default";
            let label = (!is_default).then(|| self.expr(&Node::Signal(case.condition.clone())));
            match label.transpose()? {
                // The label of a state that is never entered has become a number.
                Some((Expr::Const(_), _)) => {}
                label => arms.push((label.map_or(Expr::number(0), |it| it.0), case)),
            }
        }
        // Rust has checked that the arms are exhaustive, so the last needs no test.
        let (_, last) = arms.pop().ok_or("a match with no arm")?;
        let mut rest = self.block(&last.block)?;
        for (label, case) in arms.into_iter().rev() {
            let test = Expr::binary(Op::Eq, subject.clone(), label);
            rest = vec![Update::If(test, self.block(&case.block)?, rest)];
        }
        Ok(rest)
    }

    fn loop_index(&self, name: &str) -> Option<usize> {
        self.loops.iter().rev().find(|(index, _)| index == name).map(|(_, value)| *value)
    }

    /// Evaluates a subscript: loop indices and numbers, added and subtracted.
    fn subscript(&self, text: &str) -> Option<isize> {
        let term = |term: &str| {
            let name = term.trim_start_matches('-');
            let value = self.loop_index(name).or_else(|| name.parse().ok())? as isize;
            Some(if term.starts_with('-') { -value } else { value })
        };
        text.replace('-', "+-").split('+').map(term).sum()
    }

    fn signal(&self, written: &str) -> Result<&'a [Binding]> {
        let compact: String = written.split_whitespace().collect();
        let mut parts = compact.trim_start_matches("self$").trim_end_matches("$next").split('[');
        let mut path = parts.next().unwrap_or_default().to_string();
        for part in parts {
            let (subscript, rest) = part.split_once(']').unwrap_or_default();
            let index = self.subscript(subscript).ok_or(format!("bad subscript in `{written}`"))?;
            path += &format!("${index}{rest}");
        }
        self.netlist.names.get(&path).map(Vec::as_slice).ok_or(format!("no signal `{path}`"))
    }

    /// The wires of the field at `offset`, which are several if it is a record. There are none if
    /// `base` is no record.
    fn members(&self, base: &Node, width: usize, offset: &Node) -> Result<&'a [Binding]> {
        let Node::Signal(name) = base else { return Ok(&[]) };
        let offset = self.number(offset)?;
        let all = self.signal(name)?;
        if all.iter().any(|binding| binding.field.is_whole_signal()) {
            return Ok(&[]);
        }
        let before = |end: usize| all.partition_point(|binding| binding.field.offset < end);
        Ok(&all[before(offset)..before(offset + width)])
    }

    /// The wires of a signal, or of a field, that is a record.
    fn record(&self, node: &Node) -> Result<&'a [Binding]> {
        match node {
            Node::Signal(name) => self.signal(name),
            Node::Slice(base, width, offset) => self.members(base, *width, offset),
            other => Err(format!("a record takes only another record, not {other:?}")),
        }
    }

    fn number(&self, node: &Node) -> Result<usize> {
        let value = self.expr(node)?.0.constant();
        value.map(|value| value.index()).ok_or(format!("{node:?} must be constant"))
    }

    fn expr(&self, node: &Node) -> Result<Typed> {
        let read = |binding: &Binding| (binding.value.clone(), binding.field.is_condition);
        Ok(match node {
            // Verilog would read the register's present value where Rust reads its next.
            Node::Signal(name) if name.ends_with("$d") => {
                return Err(format!("`{name}` is a register's input, which cannot be read"));
            }
            Node::Signal(name) => match self.loop_index(name) {
                Some(index) => (Expr::number(index), false),
                None => read(self.signal(name)?.first().ok_or("the clock is not a value")?),
            },
            Node::Literal(literal) => {
                (Expr::Const(literal_value(literal)), literal.to_string().starts_with("1'"))
            }
            Node::Paren(inner) => self.expr(inner)?,
            Node::Unary(op, inner) => match (op, self.expr(inner)?) {
                (VerilogOpUnary::Not, (value, true)) => (value.not(), true),
                (VerilogOpUnary::Not, (value, false)) => (value.invert(), false),
                (VerilogOpUnary::Any, (value, _)) => (value.any(), true),
                (VerilogOpUnary::Xor, (value, _)) => (value.parity(), true),
                _ => return Err(format!("unsupported operator {op:?}")),
            },
            Node::Binary(left, op, right) => self.binary(left, op, right)?,
            Node::Index(of, index) => {
                (Expr::binary(Op::Shr, self.expr(of)?.0, self.expr(index)?.0).field(0, 1), true)
            }
            Node::Slice(of, width, offset) => match self.members(of, *width, offset)?.first() {
                Some(binding) => read(binding),
                None => (self.expr(of)?.0.field(self.number(offset)?, *width), false),
            },
            Node::IndexReplace(of, index, bit) => {
                let place = |value: Expr| -> Result<Expr> {
                    Ok(Expr::binary(Op::Shl, value, self.expr(index)?.0))
                };
                let kept =
                    Expr::binary(Op::And, self.expr(of)?.0, place(Expr::number(1))?.invert());
                (Expr::binary(Op::Or, kept, place(self.expr(bit)?.0)?), false)
            }
            other => return Err(format!("unsupported expression {other:?}")),
        })
    }

    fn binary(&self, left: &Node, op: &VerilogOp, right: &Node) -> Result<Typed> {
        let op = match op {
            VerilogOp::Mul => {
                return Ok((Expr::number(self.number(left)? * self.number(right)?), false));
            }
            VerilogOp::Add => Op::Add,
            VerilogOp::Sub => Op::Sub,
            VerilogOp::LogicalAnd | VerilogOp::BitAnd => Op::And,
            VerilogOp::LogicalOr | VerilogOp::BitOr => Op::Or,
            VerilogOp::BitXor => Op::Xor,
            VerilogOp::Shl => Op::Shl,
            VerilogOp::Shr => Op::Shr,
            VerilogOp::Eq => Op::Eq,
            VerilogOp::Ne => Op::Ne,
            VerilogOp::Lt => Op::Lt,
            VerilogOp::Le => Op::Le,
            VerilogOp::Gt => Op::Gt,
            VerilogOp::Ge => Op::Ge,
        };
        let (left, is_condition) = self.expr(left)?;
        Ok((Expr::binary(op, left, self.expr(right)?.0), is_condition || op.compares()))
    }
}

fn set(target: &Binding, value: Expr) -> Option<Update> {
    match target.value {
        Expr::Net { id, width } => Some(Update::Set(id, value.field(0, width))),
        _ => None,
    }
}

fn copy(target: &[Binding], source: &[Binding]) -> Result<Vec<Update>> {
    let pairs = target.iter().zip(source);
    Ok(pairs.filter_map(|(target, source)| set(target, source.value.clone())).collect())
}
