//! Writes the syntax trees that `#[hdl_gen]` builds as Verilog-2001.
//!
//! rust-hdl's own writer gives every literal 32 bits, every register an initial value and a module,
//! and every block one `always @(*)`. That fails lint, hides a missing reset, and lets Verilog's
//! widening change results. This one sizes every operand and keeps the hierarchy readable.

mod elaborate;
mod exclusive;
mod expr;
mod library;
mod module;
mod names;
mod netlist;
mod print;
mod scope;
mod split;
mod statements;
mod text;
mod unroll;

pub use names::{ModuleName, NameError};
pub use scope::Memory;
pub(crate) use scope::Scope;

use crate::kit::{Block, Verilog, check_all};
use library::{Library, Piece, Use};
use text::snake_case;

/// A circuit that cannot be written as Verilog. No valid configuration gives one.
#[derive(Debug, thiserror::Error)]
#[error("internal fault in block `{block}`: {cause}")]
pub struct CircuitError {
    block: String,
    cause: String,
}

/// The name and the text of each module of `block`. The top one is first and called `name`, and the others
/// are prefixed with it. `header` replaces the top one's port list.
pub fn modules(
    block: &mut dyn Block,
    name: &ModuleName,
    header: Option<&str>,
) -> Result<Vec<(String, String)>, CircuitError> {
    block.connect_all();
    check_all(block)
        .map_err(|fault| CircuitError { block: name.to_string(), cause: format!("{fault:?}") })?;
    let mut writer = Writer { prefix: name, role: String::new(), library: Library::default() };
    let top = writer.pieces(&Scope::of(block), header)?;
    writer.library.add(std::iter::once(name.to_string()), top);
    Ok(writer.library.texts())
}

/// The block's type, after that of the record it holds if it is a queue. A RAM is named for its shape.
fn kind_of(scope: &Scope) -> String {
    let item = scope.signals.iter().find(|signal| signal.path == "push$item");
    let kind = item.map_or("", |item| &item.descriptor.name).to_string() + scope.heading().0;
    scope.as_memory().map_or_else(|| snake_case(&kind), |memory| memory.kind())
}

struct Writer<'a> {
    prefix: &'a ModuleName,
    /// The role of the nearest block round the current one that has a role.
    role: String,
    library: Library,
}

impl Writer<'_> {
    fn pieces(&mut self, scope: &Scope, header: Option<&str>) -> Result<Vec<Piece>, CircuitError> {
        let children = scope.children.iter().filter(|child| !child.is_register);
        let uses =
            children.map(|child| self.module(scope, child)).collect::<Result<Vec<_>, _>>()?;
        let mut pieces = vec![Piece::Text(text::comment(&scope.contract(), 0)), Piece::Parameters];
        let body = match &scope.code {
            Verilog::Combinatorial(code) => {
                elaborate::elaborate(scope, code).and_then(|mut netlist| {
                    pieces.extend(header.map_or_else(
                        || module::port_list(&netlist),
                        |own| vec![Piece::Text(own.into())],
                    ));
                    module::body(&mut netlist, uses)
                })
            }
            Verilog::Custom(template) => Ok(vec![Piece::Text(template.clone())]),
            _ => Err("it has no logic".into()),
        };
        pieces.extend(body.map_err(|cause| CircuitError { block: scope.name.clone(), cause })?);
        pieces.push(Piece::Text("endmodule\n".into()));
        Ok(pieces)
    }

    /// A second module of one kind is named for its role, or for its instance.
    fn module(&mut self, parent: &Scope, scope: &Scope) -> Result<Use, CircuitError> {
        let outer = self.role.clone();
        self.role = if scope.role.is_empty() { outer.clone() } else { scope.role.clone() };
        let pieces = self.pieces(scope, None)?;
        let role = std::mem::replace(&mut self.role, outer);
        let (kind, instance) = (kind_of(scope), parent.instance_name(scope));
        let noun = kind.rsplit('_').next().unwrap_or_default();
        let own = if instance.contains(noun) { instance } else { format!("{instance}_{noun}") };
        let telling = [format!("{role}_{kind}"), own]
            .into_iter()
            .filter(|it| !it.starts_with('_') && !kind.contains(it));
        let names = std::iter::once(kind.clone())
            .chain(telling)
            .chain((2..).map(|it| format!("{kind}_{it}")));
        // Two underscores keep `a`'s children apart from a second core called `a_packer`.
        Ok(self.library.add(names.map(|name| format!("{}__{name}", self.prefix)), pieces))
    }
}
