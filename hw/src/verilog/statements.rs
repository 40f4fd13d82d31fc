//! The clocked statements: which of them matter, and their text.

use super::expr::{Expr, Op};
use super::netlist::{Netlist, Role, Update};
use super::print::Printer;
use super::text::wrapped;
use std::collections::BTreeSet;

type Result<T> = std::result::Result<T, String>;

fn nets_in(value: &Expr, found: &mut BTreeSet<usize>) {
    match value {
        Expr::Net { id, .. } => drop(found.insert(*id)),
        other => other.operands().into_iter().for_each(|operand| nets_in(operand, found)),
    }
}

/// Adds what the live registers depend on, and says whether these statements set any.
fn mark_updates(updates: &[Update], live: &mut BTreeSet<usize>) -> bool {
    let mut any = false;
    for update in updates {
        let (is_live, reads) = match update {
            Update::Set(id, value) => (live.contains(id), value),
            Update::If(test, then, otherwise) => {
                (mark_updates(then, live) | mark_updates(otherwise, live), test)
            }
        };
        if is_live {
            nets_in(reads, live);
            any = true;
        }
    }
    any
}

/// The nets that an output or a child depends on.
pub fn live_nets(netlist: &Netlist) -> BTreeSet<usize> {
    let is_root = |id: &usize| matches!(netlist.nets[*id].role, Role::Output | Role::ChildInput);
    let mut live: BTreeSet<usize> = (0..netlist.nets.len()).filter(is_root).collect();
    loop {
        let known = live.len();
        for (id, value) in &netlist.assigns {
            if live.contains(id) {
                nets_in(value, &mut live);
            }
        }
        mark_updates(&netlist.updates, &mut live);
        if live.len() == known {
            return live;
        }
    }
}

pub fn prune(updates: Vec<Update>, live: &BTreeSet<usize>) -> Vec<Update> {
    let keep = |update: Update| match update {
        Update::Set(id, _) => live.contains(&id).then_some(update),
        Update::If(test, then, otherwise) => match (prune(then, live), prune(otherwise, live)) {
            (then, otherwise) if !then.is_empty() => Some(Update::If(test, then, otherwise)),
            (then, otherwise) => {
                (!otherwise.is_empty()).then(|| Update::If(test.not(), otherwise, then))
            }
        },
    };
    updates.into_iter().filter_map(keep).collect()
}

/// A state register, one of its states, and the statements for that state and for the others.
type Arm<'a> = (usize, usize, &'a [Update], &'a [Update]);

fn arm_of<'a>(netlist: &Netlist, updates: &'a [Update]) -> Option<Arm<'a>> {
    let (test, then, otherwise) = match updates {
        [Update::If(Expr::Not(test), then, otherwise)] => (&**test, otherwise, then),
        [Update::If(test, then, otherwise)] => (test, then, otherwise),
        _ => return None,
    };
    let Expr::Binary(Op::Eq, subject, state) = test else { return None };
    let (Expr::Net { id: subject, .. }, Expr::Net { id: state, .. }) = (&**subject, &**state)
    else {
        return None;
    };
    netlist
        .states
        .iter()
        .any(|all| all.contains(state))
        .then_some((*subject, *state, then, otherwise))
}

/// Writes a chain of tests of one state register as a `case`, if `update` starts one.
fn case(printer: &mut Printer, update: &Update, depth: usize) -> Result<Option<String>> {
    let mut arms: Vec<Arm> = Vec::new();
    let mut rest = std::slice::from_ref(update);
    while let Some(arm) =
        arm_of(printer.netlist, rest).filter(|arm| arms.iter().all(|it| it.0 == arm.0))
    {
        rest = arm.3;
        arms.push(arm);
    }
    let [(subject, first, ..), _, ..] = arms[..] else { return Ok(None) };
    let mut text = wrapped(depth, &format!("case ({})", printer.name(subject)));
    let all =
        printer.netlist.states.iter().find(|all| all.contains(&first)).cloned().unwrap_or_default();
    let reached = all.filter(|state| !printer.netlist.fixed.contains(state));
    let others: Vec<usize> =
        reached.filter(|state| arms.iter().all(|arm| arm.1 != *state)).collect();
    let others: Vec<&str> = others.iter().map(|id| &*printer.netlist.nets[*id].name).collect();
    let remark = format!(" // {}", others.join(", "));
    let labelled = arms.iter().map(|arm| (printer.name(arm.1), arm.2, "")).collect::<Vec<_>>();
    for (label, body, remark) in labelled.into_iter().chain([("default".into(), rest, &*remark)]) {
        text += &wrapped(depth + 1, &format!("{label}: begin{remark}"));
        text += &(block(printer, body, depth + 2)? + &wrapped(depth + 1, "end"));
    }
    Ok(Some(text + &wrapped(depth, "endcase")))
}

pub fn block(printer: &mut Printer, updates: &[Update], depth: usize) -> Result<String> {
    let mut text = String::new();
    for update in updates {
        if let Some(case) = case(printer, update, depth)? {
            text += &case;
            continue;
        }
        let (mut current, mut opening) = (update, "if");
        while let Update::If(test, then, otherwise) = current {
            text += &wrapped(depth, &format!("{opening} ({}) begin", printer.condition(test)?));
            text += &block(printer, then, depth + 1)?;
            if let [next @ Update::If(..)] = otherwise.as_slice() {
                (current, opening) = (next, "end else if");
                continue;
            }
            if !otherwise.is_empty() {
                text +=
                    &(wrapped(depth, "end else begin") + &block(printer, otherwise, depth + 1)?);
            }
            text += &wrapped(depth, "end");
            break;
        }
        if let Update::Set(id, value) = update {
            let value = printer.value_for(*id, value)?;
            text += &wrapped(depth, &format!("{} <= {value};", printer.netlist.nets[*id].name));
        }
    }
    Ok(text)
}
