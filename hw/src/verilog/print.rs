//! Writes expressions so that every operand has exactly the width of its result.
//!
//! Verilog then has nothing to widen, and computes what the Rust computes.

use super::expr::{Expr, Op, UNBOUNDED};
use super::netlist::Netlist;
use crate::kit::{Word, ones};
use std::collections::BTreeSet;

type Result<T> = std::result::Result<T, String>;

pub struct Printer<'a> {
    pub netlist: &'a mut Netlist,
    /// The bits of each net that the text so far reads.
    pub used: Vec<Word>,
    /// How often that text reads each net.
    pub reads: Vec<usize>,
    /// The named constants that it uses as masks.
    pub masks: BTreeSet<usize>,
    /// The net being assigned, after which helper wires are named.
    target: usize,
}

/// Verilog text, and whether it can be an operand without parentheses.
struct Text(String, bool);

impl Text {
    fn operand(self) -> String {
        if self.1 { self.0 } else { format!("({})", self.0) }
    }
}

/// A mask is in hexadecimal, as is any number too large to be a count. Other numbers are decimal.
pub fn literal(value: Word, width: usize, is_mask: bool) -> String {
    match (value & ones(width)).0 {
        bit if width == 1 => format!("1'b{bit}"),
        count @ ..=0x1_0000 if !is_mask => format!("{width}'d{count}"),
        bits => format!("{width}'h{bits:00$x}", width.div_ceil(4)),
    }
}

pub fn select(name: &str, net_width: usize, low: usize, width: usize) -> String {
    match width {
        _ if width == net_width => name.into(),
        1 => format!("{name}[{low}]"),
        _ => format!("{name}[{}:{low}]", low + width - 1),
    }
}

fn concatenation(parts: &[String]) -> Text {
    match parts {
        [only] => Text(only.clone(), !only.contains(' ')),
        _ => Text(format!("{{{}}}", parts.join(", ")), true),
    }
}

/// The operands of a chain of one operator.
fn terms<'a>(op: Op, value: &'a Expr, all: &mut Vec<&'a Expr>) {
    match value {
        Expr::Binary(inner, left, right) if *inner == op => {
            terms(op, left, all);
            terms(op, right, all);
        }
        _ => all.push(value),
    }
}

/// How many low bits are zero because of a constant shift.
fn low_zeros(value: &Expr) -> usize {
    match value {
        Expr::Binary(Op::Shl, _, by) => by.constant().map_or(0, Word::index),
        _ => 0,
    }
}

impl<'a> Printer<'a> {
    pub fn new(netlist: &'a mut Netlist) -> Self {
        let count = netlist.nets.len();
        Printer {
            used: vec![Word(0); count],
            reads: vec![0; count],
            masks: BTreeSet::new(),
            netlist,
            target: 0,
        }
    }

    /// Reads a whole net.
    pub fn name(&mut self, id: usize) -> String {
        (self.used[id], self.reads[id]) = (ones(self.netlist.nets[id].width), self.reads[id] + 1);
        self.netlist.nets[id].name.clone()
    }

    /// An operand of a bitwise operator.
    fn mask_or_operand(&mut self, value: &Expr, low: usize, width: usize) -> Result<String> {
        match value {
            Expr::Const(mask) => return Ok(literal(*mask >> low, width, true)),
            Expr::Named { id, .. } | Expr::Net { id, .. } => drop(self.masks.insert(*id)),
            _ => {}
        }
        self.operand(value, low, width)
    }

    pub fn value_for(&mut self, target: usize, value: &Expr) -> Result<String> {
        self.target = target;
        Ok(self.bits(value, 0, self.netlist.nets[target].width)?.0)
    }

    pub fn condition(&mut self, test: &Expr) -> Result<String> {
        Ok(self.bits(test, 0, 1)?.0)
    }

    fn operand(&mut self, value: &Expr, low: usize, width: usize) -> Result<String> {
        Ok(self.bits(value, low, width)?.operand())
    }

    fn full_width(value: &Expr) -> Result<usize> {
        match value.bits() {
            UNBOUNDED => Err(format!("give {value:?} a signal of its own, to fix its width")),
            bits => Ok(bits.max(1)),
        }
    }

    fn whole(&mut self, value: &Expr) -> Result<String> {
        self.operand(value, 0, Self::full_width(value)?)
    }

    /// Bits `low..low + width` of `value`.
    fn bits(&mut self, value: &Expr, low: usize, width: usize) -> Result<Text> {
        if let Expr::Named { id, .. } = *value {
            // A named value's first use fixes its width, and makes it a net like any other.
            let net = &mut self.netlist.nets[id];
            net.width = if net.width == 0 { value.bits().max(low + width) } else { net.width };
            let net = Expr::Net { id, width: net.width };
            return self.bits(&net, low, width);
        }
        let available = value.bits().saturating_sub(low);
        if available == 0 || value.constant().is_some() {
            return Ok(Text(
                literal(value.constant().unwrap_or_default() >> low, width, false),
                true,
            ));
        }
        if available < width {
            let padding = literal(Word(0), width - available, false);
            return Ok(concatenation(&[padding, self.bits(value, low, available)?.0]));
        }
        Ok(match value {
            Expr::Const(value) | Expr::Named { value, .. } => {
                Text(literal(*value >> low, width, false), true)
            }
            Expr::Net { id, width: net_width } => {
                self.used[*id] = self.used[*id] | (ones(width) << low);
                self.reads[*id] += 1;
                Text(select(&self.netlist.nets[*id].name, *net_width, low, width), true)
            }
            Expr::Invert(inner) => Text(format!("~{}", self.operand(inner, low, width)?), false),
            Expr::Not(inner) => Text(format!("!{}", self.operand(inner, 0, 1)?), true),
            Expr::Any(inner) => Text(format!("|{}", self.whole(inner)?), false),
            Expr::Parity(inner) => Text(format!("^{}", self.whole(inner)?), false),
            Expr::Field { of, low: start, .. } => self.bits(of, start + low, width)?,
            Expr::Mux(test, then, otherwise) => {
                let test = self.operand(test, 0, 1)?;
                // A constant that one bit selects for an XOR is a mask too.
                let is_gated =
                    otherwise.constant() == Some(Word(0)) && matches!(**then, Expr::Net { .. });
                let then = if is_gated {
                    self.mask_or_operand(then, low, width)
                } else {
                    self.operand(then, low, width)
                }?;
                Text(format!("{test} ? {then} : {}", self.bits(otherwise, low, width)?.0), false)
            }
            Expr::Binary(op @ (Op::And | Op::Or | Op::Xor), ..) => {
                self.chain(*op, value, low, width)?
            }
            Expr::Binary(op, left, right) => {
                self.arithmetic(value, (*op, left, right), low, width)?
            }
        })
    }

    fn chain(&mut self, op: Op, value: &Expr, low: usize, width: usize) -> Result<Text> {
        // Terms that lie side by side read better as a concatenation.
        let mut all = vec![value];
        while let Expr::Binary(Op::Or, below, above) = all[0]
            && below.bits() <= low_zeros(above)
        {
            all.splice(..1, [&**below, &**above]);
        }
        if all.len() == 1 {
            all.clear();
            terms(op, value, &mut all);
            let parts = all.iter().map(|term| self.mask_or_operand(term, low, width));
            let parts = parts.collect::<Result<Vec<_>>>()?;
            return Ok(Text(parts.join(&format!(" {} ", op.symbol())), false));
        }
        let mut parts = Vec::new();
        let mut top = low + width;
        for (index, term) in all.iter().enumerate().rev() {
            let start = if index == 0 { low } else { low_zeros(term).max(low) };
            if start < top {
                parts.push(self.bits(term, start, top - start)?.0);
                top = start;
            }
        }
        Ok(concatenation(&parts))
    }

    fn arithmetic(
        &mut self,
        value: &Expr,
        (op, left, right): (Op, &Expr, &Expr),
        low: usize,
        width: usize,
    ) -> Result<Text> {
        if let (Op::Shl, Some(by)) = (op, right.constant().map(Word::index)) {
            return Ok(match by.saturating_sub(low) {
                0 => self.bits(left, low - by, width)?,
                zeros if zeros >= width => Text(literal(Word(0), width, false), true),
                zeros => concatenation(&[
                    self.bits(left, 0, width - zeros)?.0,
                    literal(Word(0), zeros, false),
                ]),
            });
        }
        let needed = match op {
            Op::Shr => Self::full_width(left)?,
            _ if op.compares() => Self::full_width(left)?.max(Self::full_width(right)?),
            _ => low + width,
        };
        if !op.compares() && needed != width {
            // Verilog cannot select from an expression.
            let step = self.netlist.add_step(self.target, needed, value.clone());
            self.used.push(Word(0));
            self.reads.push(0);
            return self.bits(&step, low, width);
        }
        let left = self.operand(left, 0, needed)?;
        let right = match op {
            Op::Shl | Op::Shr => self.whole(right)?,
            _ => self.operand(right, 0, needed)?,
        };
        Ok(Text(format!("{left} {} {right}", op.symbol()), false))
    }
}
