//! Rearranges the clocked statements so that no assignment overrides another.
//!
//! rust-hdl gives a register a default and then overrides it. Here each earlier assignment moves into
//! those branches of the later one that leave the register alone, so the order of the text decides nothing.

use super::netlist::Update;
use super::statements::prune;
use std::collections::BTreeSet;

fn targets(updates: &[Update]) -> BTreeSet<usize> {
    let of = |update: &Update| match update {
        Update::Set(id, _) => BTreeSet::from([*id]),
        Update::If(_, then, otherwise) => &targets(then) | &targets(otherwise),
    };
    updates.iter().flat_map(of).collect()
}

pub fn exclusive(updates: Vec<Update>) -> Vec<Update> {
    after(Vec::new(), updates)
}

/// `earlier`, which is exclusive already, and then `later`.
fn after(mut earlier: Vec<Update>, later: Vec<Update>) -> Vec<Update> {
    for update in later {
        let own = targets(std::slice::from_ref(&update));
        let overridden = prune(earlier.clone(), &own);
        let others = &targets(&earlier) - &own;
        earlier = prune(earlier, &others);
        earlier.push(match update {
            Update::Set(..) => update,
            Update::If(test, then, otherwise) => {
                Update::If(test, after(overridden.clone(), then), after(overridden, otherwise))
            }
        });
    }
    earlier
}
