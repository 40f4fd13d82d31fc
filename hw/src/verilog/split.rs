//! Splits a procedural body into one continuous assignment a wire, and the clocked statements.

use super::expr::Expr;
use super::netlist::{Netlist, Role, Update};
use std::collections::BTreeMap;

type Result<T> = std::result::Result<T, String>;
type Values = BTreeMap<usize, Expr>;

pub fn split(netlist: &mut Netlist, body: Vec<Update>) -> Result<()> {
    let mut writes_left = vec![0; netlist.nets.len()];
    each_write(&body, &mut |id| writes_left[id] += 1);
    let untouched = vec![true; netlist.nets.len()];
    let mut values = Values::new();
    netlist.updates = Splitter { netlist, writes_left, untouched }.block(body, &mut values)?;
    netlist.assigns.extend(values);
    Ok(())
}

fn each_write(body: &[Update], visit: &mut impl FnMut(usize)) {
    for update in body {
        match update {
            Update::Set(id, _) => visit(*id),
            Update::If(_, then, otherwise) => {
                each_write(then, visit);
                each_write(otherwise, visit);
            }
        }
    }
}

/// How often the text of what `body` does would repeat the earlier value of the wire `id`.
fn copies(body: &[Update], id: usize) -> usize {
    let (mut in_own_value, mut elsewhere) = (1_usize, 0_usize);
    for update in body {
        let (factor, reads) = match update {
            Update::Set(target, value) if *target == id => (value.reads(id), 0),
            Update::Set(_, value) => (1, value.reads(id)),
            Update::If(test, then, otherwise) if writes(update, id) => {
                (copies(then, id).saturating_add(copies(otherwise, id)), test.reads(id))
            }
            Update::If(..) => (1, 0),
        };
        elsewhere = elsewhere.saturating_add(reads.min(in_own_value));
        in_own_value = in_own_value.saturating_mul(factor);
    }
    in_own_value.saturating_add(elsewhere)
}

fn writes(update: &Update, id: usize) -> bool {
    let mut is_written = false;
    each_write(std::slice::from_ref(update), &mut |target| is_written |= target == id);
    is_written
}

struct Splitter<'a> {
    netlist: &'a mut Netlist,
    writes_left: Vec<usize>,
    /// Whether the first write to each net is still to come.
    untouched: Vec<bool>,
}

impl Splitter<'_> {
    fn block(&mut self, body: Vec<Update>, values: &mut Values) -> Result<Vec<Update>> {
        let mut clocked = Vec::new();
        for update in body {
            self.name_what_is_copied(&update, values);
            match update {
                Update::Set(id, value) if self.netlist.nets[id].role == Role::Register => {
                    // A register holds by itself, so the opening `d = q` says nothing.
                    let is_first = std::mem::take(&mut self.untouched[id]);
                    if !(is_first && matches!(value, Expr::Net { id: source, .. } if source == id))
                    {
                        clocked.push(Update::Set(id, self.read(value, None, values)?));
                    }
                }
                Update::Set(id, value) => {
                    let value = self.read(value, Some(id), values)?;
                    values.insert(id, value);
                    self.writes_left[id] -= 1;
                }
                Update::If(test, then, otherwise) => {
                    let test = self.read(test, None, values)?;
                    if let Some(known) = test.constant() {
                        let (live, dead) =
                            if known.any() { (then, otherwise) } else { (otherwise, then) };
                        each_write(&dead, &mut |id| self.writes_left[id] -= 1);
                        clocked.extend(self.block(live, values)?);
                        continue;
                    }
                    let mut taken = values.clone();
                    let then = self.block(then, &mut taken)?;
                    let otherwise = self.block(otherwise, values)?;
                    // A wire set on one side only has no value: printing reports it if it is used.
                    let merge = |(id, skipped): (usize, Expr)| {
                        Some((id, Expr::mux(test.clone(), taken.remove(&id)?, skipped)))
                    };
                    *values = std::mem::take(values).into_iter().filter_map(merge).collect();
                    clocked.push(Update::If(test, then, otherwise));
                }
            }
        }
        Ok(clocked)
    }

    /// Gives a wire's value so far a name if `update` would repeat it, or a loop would double it in each turn.
    fn name_what_is_copied(&mut self, update: &Update, values: &mut Values) {
        for (&id, so_far) in values {
            let is_copied = || writes(update, id) && copies(std::slice::from_ref(update), id) > 1;
            if !so_far.operands().is_empty() && is_copied() {
                *so_far = self.netlist.add_step(id, self.netlist.nets[id].width, so_far.clone());
            }
        }
    }

    /// Makes `value` mean what it means at this point of the body, whatever is written later.
    fn read(&mut self, value: Expr, target: Option<usize>, values: &mut Values) -> Result<Expr> {
        let mut read = |inner: Box<Expr>| self.read(*inner, target, values);
        Ok(match value {
            Expr::Const(_) | Expr::Named { .. } => value,
            Expr::Net { id, width } => return self.read_net(id, width, target, values),
            Expr::Invert(inner) => read(inner)?.invert(),
            Expr::Not(inner) => read(inner)?.not(),
            Expr::Any(inner) => read(inner)?.any(),
            Expr::Parity(inner) => read(inner)?.parity(),
            Expr::Field { of, low, width } => read(of)?.field(low, width),
            Expr::Binary(op, left, right) => Expr::binary(op, read(left)?, read(right)?),
            Expr::Mux(test, then, otherwise) => {
                Expr::mux(read(test)?, read(then)?, read(otherwise)?)
            }
        })
    }

    fn read_net(
        &mut self,
        id: usize,
        width: usize,
        target: Option<usize>,
        values: &mut Values,
    ) -> Result<Expr> {
        let net = &self.netlist.nets[id];
        if net.role == Role::ChildInput && target == Some(id) {
            return Err(format!("`{}` is a child's input, and depends on itself", net.name));
        } else if !matches!(net.role, Role::Wire | Role::Output) {
            return Ok(Expr::Net { id, width });
        }
        let so_far = values.get(&id).ok_or(format!("`{}` is read before it is set", net.name))?;
        Ok(match so_far {
            Expr::Const(value)
                if *value > 1 && net.role == Role::Wire && self.writes_left[id] == 0 =>
            {
                self.netlist.named(id, *value)
            }
            Expr::Const(_) | Expr::Named { .. } => so_far.clone(),
            _ if self.writes_left[id] == 0 => Expr::Net { id, width },
            Expr::Net { .. } => so_far.clone(),
            _ if target == Some(id) => so_far.clone(),
            _ => {
                let step = self.netlist.add_step(id, width, so_far.clone());
                values.insert(id, step.clone());
                step
            }
        })
    }
}
