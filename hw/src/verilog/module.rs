//! Lays out one module: ports, declarations, assignments, instances and the clocked block.

use super::exclusive::exclusive;
use super::library::{Piece, Use};
use super::names::is_reserved;
use super::netlist::{Instance, Net, Netlist, Role};
use super::print::{Printer, literal, select};
use super::statements::{self, live_nets, prune};
use super::text::wrapped;
use crate::kit::Word;
use std::collections::{BTreeMap, BTreeSet};

type Result<T> = std::result::Result<T, String>;

/// Everything between a module's port list and `endmodule`.
pub fn body(netlist: &mut Netlist, children: Vec<Use>) -> Result<Vec<Piece>> {
    let live = live_nets(netlist);
    let updates = exclusive(prune(std::mem::take(&mut netlist.updates), &live));
    let mut printer = Printer::new(netlist);
    let clocked = statements::block(&mut printer, &updates, 2)?;
    let mut assigns = assignments(&mut printer, &live)?;
    let aliases = take_aliases(&printer, &mut assigns);
    let Printer { netlist, used, masks, .. } = printer;
    let is_declared = |id: &usize| match netlist.nets[*id].role {
        _ if aliases.contains_key(id) => false,
        Role::Input | Role::ChildOutput => true,
        Role::Register => live.contains(id),
        _ => used[*id].any() || assigns.contains_key(id),
    };
    let mut declared: Vec<usize> = (0..netlist.nets.len()).filter(is_declared).collect();
    check_names(declared.iter().map(|id| &netlist.nets[*id]))?;
    let mut unused: Vec<String> =
        declared.iter().flat_map(|id| unused_bits(&netlist.nets[*id], used[*id])).collect();

    let role = |id: &usize| netlist.nets[*id].role;
    declared.sort_by_key(|id| (!matches!(role(id), Role::Label(_)), role(id) != Role::Register));
    let mut pieces: Vec<Piece> = declared
        .iter()
        .flat_map(|id| declaration(&netlist.nets[*id], masks.contains(id)))
        .collect();
    let assign = |(id, value): (&usize, &String)| {
        wrapped(1, &format!("assign {} = {value};", netlist.nets[*id].name))
    };
    if !assigns.is_empty() {
        pieces
            .push(Piece::Text("\n".to_string() + &assigns.iter().map(assign).collect::<String>()));
    }
    for (own, child) in netlist.instances.iter().zip(children) {
        let head = Piece::Instance { name: own.name.clone(), child };
        pieces.extend([
            Piece::Text(format!("\n{}", own.comment)),
            head,
            Piece::Text(connections(netlist, own, &aliases)),
        ]);
    }
    if !clocked.is_empty() {
        pieces.push(Piece::Text(format!("\n    always @(posedge clk) begin\n{clocked}    end\n")));
    } else if netlist.clocked && !netlist.instances.iter().any(|child| child.clocked) {
        unused.push("clk".into());
    }
    if !unused.is_empty() {
        let sink = wrapped(1, &format!("wire unused = &{{1'b0, {}}};", unused.join(", ")));
        pieces.push(Piece::Text(format!(
            "\n    // Bits that this configuration does not need.\n{sink}"
        )));
    }
    Ok(pieces)
}

/// A child's port needs no wire of its own if that would be just another name: of what drives an
/// input, or of the one output that an output drives. The fields of a RAM's word keep theirs, which
/// say what they are.
fn take_aliases(
    printer: &Printer,
    assigns: &mut BTreeMap<usize, String>,
) -> BTreeMap<usize, String> {
    let nets = &printer.netlist.nets;
    let ports = printer.netlist.instances.iter().flat_map(|child| &child.connections);
    let is_name =
        |text: &&String| text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    let mut aliases = BTreeMap::new();
    for id in ports.filter(|(_, ids)| ids.len() == 1).map(|(_, ids)| ids[0]) {
        let drives = |(own, value): &(&usize, &String)| {
            nets[**own].role == Role::Output && **value == nets[id].name
        };
        let (assigned, alias) = match (
            printer.reads[id],
            assigns.get(&id).filter(is_name),
            assigns.iter().find(drives),
        ) {
            (0, Some(driver), _) => (id, driver.clone()),
            (1, None, Some((output, _))) if nets[id].role == Role::ChildOutput => {
                (*output, nets[*output].name.clone())
            }
            _ => continue,
        };
        assigns.remove(&assigned);
        aliases.insert(id, alias);
    }
    aliases
}

fn connections(netlist: &Netlist, child: &Instance, aliases: &BTreeMap<usize, String>) -> String {
    let connect = |(port, ids): &(String, Vec<usize>)| {
        let name = |id: &usize| aliases.get(id).unwrap_or(&netlist.nets[*id].name).as_str();
        let names = ids.iter().rev().map(name).collect::<Vec<_>>().join(", ");
        if ids.len() == 1 { format!(".{port}({names})") } else { format!(".{port}({{{names}}})") }
    };
    let ports = child
        .clocked
        .then(|| ".clk(clk)".into())
        .into_iter()
        .chain(child.connections.iter().map(connect));
    let rows: Vec<String> = ports.map(|port| wrapped(2, &port).trim_end().into()).collect();
    rows.join(",\n") + "\n    );\n"
}

fn sized(net: &Net, before: &str, after: &str) -> Vec<Piece> {
    let width = Piece::Width { net: net.name.clone(), bits: net.width };
    vec![
        Piece::Text(format!("{}    {before} ", net.comment)),
        width,
        Piece::Text(format!("{}{after}", net.name)),
    ]
}

pub fn port_list(netlist: &Netlist) -> Vec<Piece> {
    let clock = netlist.clocked.then(|| vec![Piece::Text("    input  wire clk".into())]);
    let ports = netlist.nets.iter().filter_map(|net| match net.role {
        Role::Input => Some(sized(net, "input  wire", "")),
        Role::Output => Some(sized(net, "output wire", "")),
        _ => None,
    });
    let ports = clock.into_iter().chain(ports).collect::<Vec<_>>().join(&Piece::Text(",\n".into()));
    [vec![Piece::Text("(\n".into())], ports, vec![Piece::Text("\n);\n".into())]].concat()
}

fn declaration(net: &Net, is_mask: bool) -> Vec<Piece> {
    match net.role {
        Role::Input | Role::Output => Vec::new(),
        Role::Register => sized(net, "reg", ";\n"),
        Role::Label(number) => {
            let (name, comment) = (net.name.clone(), net.comment.clone());
            let width = Piece::Width { net: name.clone(), bits: net.width };
            vec![
                width,
                Piece::Constant { name, comment, value: literal(number, net.width, is_mask) },
            ]
        }
        _ => sized(net, "wire", ";\n"),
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

fn unused_bits(net: &Net, used: Word) -> Vec<String> {
    if matches!(net.role, Role::Output | Role::ChildInput | Role::Label(_)) {
        return Vec::new();
    }
    let bits: Vec<usize> = (0..net.width).filter(|bit| !used.get_bit(*bit)).collect();
    let runs = bits.chunk_by(|low, high| low + 1 == *high);
    runs.map(|run| select(&net.name, net.width, run[0], run.len())).collect()
}
