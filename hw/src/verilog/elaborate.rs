//! A block's logic as a netlist, less what its configuration makes idle.

use super::expr::{Expr, Op};
use super::netlist::{Netlist, Update};
use super::scope::Scope;
use super::{split, unroll};
use crate::kit::Word;
use rust_hdl::core::ast::VerilogStatement;
use std::collections::{BTreeMap, BTreeSet};

/// Leaving out one idle register or state can make another idle, so this goes round until none is left.
pub fn elaborate(scope: &Scope, code: &[VerilogStatement]) -> Result<Netlist, String> {
    let mut fixed = BTreeMap::new();
    loop {
        let mut netlist = Netlist::declare(scope);
        fixed.iter().for_each(|(id, value)| netlist.fix(*id, *value));
        let body = unroll::unroll(&netlist, code)?;
        split::split(&mut netlist, body)?;
        let known = fixed.len();
        fixed.extend(constant_registers(&netlist).chain(unreached_states(&netlist)));
        if fixed.len() == known {
            return Ok(netlist);
        }
    }
}

fn assignments<'a>(updates: &'a [Update], all: &mut Vec<(usize, &'a Expr)>) {
    for update in updates {
        match update {
            Update::Set(id, value) => all.push((*id, value)),
            Update::If(_, then, otherwise) => {
                assignments(then, all);
                assignments(otherwise, all);
            }
        }
    }
}

/// The registers that are only ever given one value.
fn constant_registers(netlist: &Netlist) -> impl Iterator<Item = (usize, Word)> {
    let mut all = Vec::new();
    assignments(&netlist.updates, &mut all);
    let mut values = BTreeMap::new();
    for (id, value) in all {
        let known = values.entry(id).or_insert(value.constant());
        *known = known.filter(|it| Some(*it) == value.constant());
    }
    values.into_iter().filter_map(|(id, value)| Some((id, value?)))
}

/// The nets that `value` can pass on, and does not merely compare.
fn passed_on(value: &Expr, found: &mut BTreeSet<usize>) {
    match value {
        Expr::Net { id, .. } => drop(found.insert(*id)),
        Expr::Binary(Op::Eq | Op::Ne, ..) => {}
        other => other.operands().into_iter().for_each(|operand| passed_on(operand, found)),
    }
}

/// The states that nothing assigns, each with a number that no state register can hold.
fn unreached_states(netlist: &Netlist) -> impl Iterator<Item = (usize, Word)> {
    let mut all: Vec<_> = netlist.assigns.iter().map(|(id, value)| (*id, value)).collect();
    assignments(&netlist.updates, &mut all);
    let mut entered = netlist.shared_states.clone();
    all.iter().for_each(|(_, value)| passed_on(value, &mut entered));
    let states =
        netlist.states.iter().flat_map(Clone::clone).filter(move |id| !entered.contains(id));
    states.map(|id| (id, Word(1 << netlist.nets[id].width)))
}
