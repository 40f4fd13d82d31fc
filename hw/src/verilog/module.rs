//! Lays out one module: ports, declarations, assignments, instances and the clocked block.

use super::expr::Expr;
use super::names::is_reserved;
use super::netlist::{Net, Netlist, Role, Update};
use super::print::{Printer, literal, select};
use crate::kit::Word;
use std::collections::{BTreeMap, BTreeSet};

type Result<T> = std::result::Result<T, String>;

const LINE_LENGTH: usize = 100;

/// Everything between a module's port list and `endmodule`.
pub fn body(
    netlist: &mut Netlist,
    child_modules: &[String],
    template: Option<&str>,
) -> Result<String> {
    let mut text = String::new();
    if let Some(template) = template {
        template.lines().for_each(|row| line(&mut text, 1, row));
        return Ok(text);
    }
    let live = live_nets(netlist);
    let updates = prune(std::mem::take(&mut netlist.updates), &live);
    let mut printer = Printer::new(netlist);
    let mut clocked = String::new();
    write_updates(&mut printer, &updates, 2, &mut clocked)?;
    let assigns = assignments(&mut printer, &live)?;
    // A child's input that is just another name needs no wire of its own.
    let is_alias = |(id, value): &(usize, String)| {
        printer.netlist.nets[*id].role == Role::ChildInput
            && !printer.used[*id].any()
            && value.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
    };
    let (aliases, assigns): (BTreeMap<_, _>, BTreeMap<_, _>) =
        assigns.into_iter().partition(is_alias);
    let Printer { netlist, used, .. } = printer;
    let declared: Vec<usize> = (0..netlist.nets.len())
        .filter(|id| {
            used[*id].any() || assigns.contains_key(id) || is_declared(netlist, &live, *id)
        })
        .collect();
    check_names(declared.iter().map(|id| &netlist.nets[*id]))?;

    let mut inner: Vec<&Net> = declared.iter().map(|id| &netlist.nets[*id]).collect();
    inner.sort_by_key(|net| (!matches!(net.role, Role::Label(_)), net.role != Role::Register));
    for (net, row) in inner.into_iter().filter_map(|net| Some((net, declaration(net)?))) {
        text += &comment(&net.meaning, 1);
        line(&mut text, 1, &row);
    }
    text.push('\n');
    for (id, value) in &assigns {
        line(&mut text, 1, &format!("assign {} = {value};", netlist.nets[*id].name));
    }
    write_instances(netlist, child_modules, &aliases, &mut text);
    if !clocked.is_empty() {
        text += &format!("\n    always @(posedge clk) begin\n{clocked}    end\n");
    }
    let mut unused: Vec<String> =
        declared.iter().flat_map(|id| unused_bits(&netlist.nets[*id], used[*id])).collect();
    if netlist.clocked && clocked.is_empty() && !netlist.instances.iter().any(|child| child.clocked)
    {
        unused.push("clk".into());
    }
    if !unused.is_empty() {
        text += "\n    // Bits that this configuration does not need.\n";
        line(&mut text, 1, &format!("wire unused = &{{1'b0, {}}};", unused.join(", ")));
    }
    Ok(text)
}

fn is_declared(netlist: &Netlist, live: &BTreeSet<usize>, id: usize) -> bool {
    match netlist.nets[id].role {
        Role::Input | Role::ChildOutput => true,
        Role::Register => live.contains(&id),
        _ => false,
    }
}

fn line(text: &mut String, depth: usize, content: &str) {
    let mut row = "    ".repeat(depth);
    for (index, word) in content.split(' ').enumerate() {
        if index > 0 && row.len() + word.len() >= LINE_LENGTH {
            *text += &format!("{row}\n");
            row = "    ".repeat(depth + 1);
        } else if index > 0 {
            row.push(' ');
        }
        row += word;
    }
    *text += &format!("{row}\n");
}

/// Lines of documentation as a comment.
pub fn comment(text: &str, depth: usize) -> String {
    text.lines().map(|row| format!("{}//{row}\n", "    ".repeat(depth))).collect()
}

fn sized(net: &Net) -> String {
    if net.width == 1 { net.name.clone() } else { format!("[{}:0] {}", net.width - 1, net.name) }
}

pub fn port_list(netlist: &Netlist) -> String {
    let clock = netlist.clocked.then(|| "    input  wire clk".to_string());
    let ports = netlist.nets.iter().filter_map(|net| match net.role {
        Role::Input => Some(format!("{}    input  wire {}", comment(&net.meaning, 1), sized(net))),
        Role::Output => Some(format!("{}    output wire {}", comment(&net.meaning, 1), sized(net))),
        _ => None,
    });
    format!("(\n{}\n);\n", clock.into_iter().chain(ports).collect::<Vec<_>>().join(",\n"))
}

fn declaration(net: &Net) -> Option<String> {
    match net.role {
        Role::Input | Role::Output => None,
        Role::Register => Some(format!("reg {};", sized(net))),
        Role::Label(number) => {
            Some(format!("localparam {} = {};", sized(net), literal(number, net.width)))
        }
        _ => Some(format!("wire {};", sized(net))),
    }
}

fn check_names<'a>(nets: impl Iterator<Item = &'a Net>) -> Result<()> {
    let mut seen = BTreeSet::new();
    for net in nets {
        if is_reserved(&net.name) || !seen.insert(&net.name) {
            return Err(format!("the name `{}` is taken", net.name));
        }
    }
    Ok(())
}

fn nets_in(value: &Expr, found: &mut BTreeSet<usize>) {
    match value {
        Expr::Const(_) | Expr::Named { .. } => {}
        Expr::Net { id, .. } => drop(found.insert(*id)),
        Expr::Invert(of)
        | Expr::Not(of)
        | Expr::Any(of)
        | Expr::Parity(of)
        | Expr::Field { of, .. } => {
            nets_in(of, found);
        }
        Expr::Binary(_, left, right) => [left, right].iter().for_each(|it| nets_in(it, found)),
        Expr::Mux(test, then, otherwise) => {
            [test, then, otherwise].iter().for_each(|it| nets_in(it, found));
        }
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
fn live_nets(netlist: &Netlist) -> BTreeSet<usize> {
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

fn prune(updates: Vec<Update>, live: &BTreeSet<usize>) -> Vec<Update> {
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

fn assignments(printer: &mut Printer, live: &BTreeSet<usize>) -> Result<BTreeMap<usize, String>> {
    let original = printer.netlist.nets.len();
    let mut texts = BTreeMap::new();
    let mut id = 0;
    // Printing may add helper wires, which need assignments of their own.
    while let Some(net) = printer.netlist.nets.get(id) {
        let is_driven = matches!(net.role, Role::Output | Role::ChildInput | Role::Wire);
        if is_driven && (live.contains(&id) || id >= original || printer.used[id].any()) {
            let value = printer.netlist.assigns.get(&id).cloned();
            let value = value.ok_or(format!("`{}` is not set on every path", net.name))?;
            texts.insert(id, printer.value_for(id, &value)?);
        }
        id += 1;
    }
    Ok(texts)
}

fn write_updates(
    printer: &mut Printer,
    updates: &[Update],
    depth: usize,
    text: &mut String,
) -> Result<()> {
    for update in updates {
        let mut current = update;
        let mut opening = "if";
        while let Update::If(test, then, otherwise) = current {
            line(text, depth, &format!("{opening} ({}) begin", printer.condition(test)?));
            write_updates(printer, then, depth + 1, text)?;
            if let [next @ Update::If(..)] = otherwise.as_slice() {
                current = next;
                opening = "end else if";
                continue;
            }
            if !otherwise.is_empty() {
                line(text, depth, "end else begin");
                write_updates(printer, otherwise, depth + 1, text)?;
            }
            line(text, depth, "end");
            break;
        }
        if let Update::Set(id, value) = update {
            let value = printer.value_for(*id, value)?;
            line(text, depth, &format!("{} <= {value};", printer.netlist.nets[*id].name));
        }
    }
    Ok(())
}

fn write_instances(
    netlist: &Netlist,
    modules: &[String],
    aliases: &BTreeMap<usize, String>,
    text: &mut String,
) {
    for (child, module) in netlist.instances.iter().zip(modules) {
        let clock = child.clocked.then(|| "        .clk(clk)".to_string());
        let connect = |(port, id): &(String, usize)| {
            format!("        .{port}({})", aliases.get(id).unwrap_or(&netlist.nets[*id].name))
        };
        let ports: Vec<String> =
            clock.into_iter().chain(child.connections.iter().map(connect)).collect();
        *text += &format!("\n    {module} u_{} (\n{}\n    );\n", child.name, ports.join(",\n"));
    }
}

fn unused_bits(net: &Net, used: Word) -> Vec<String> {
    if matches!(net.role, Role::Output | Role::ChildInput | Role::Label(_)) {
        return Vec::new();
    }
    let bits: Vec<usize> = (0..net.width).filter(|bit| !used.get_bit(*bit)).collect();
    let runs = bits.chunk_by(|low, high| low + 1 == *high);
    runs.map(|run| select(&net.name, net.width, run[0], run.len())).collect()
}
