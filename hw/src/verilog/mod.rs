//! Writes the syntax trees that `#[hdl_gen]` builds as Verilog-2001.
//!
//! rust-hdl's own writer gives every literal 32 bits, every register an initial value and a module,
//! and every block one `always @(*)`. That fails lint, hides a missing reset, and lets Verilog's
//! widening change results. This one sizes every operand and keeps the hierarchy readable.

mod expr;
mod module;
mod names;
mod netlist;
mod print;
mod scope;
mod split;
mod unroll;

pub use names::{ModuleName, NameError};
pub(crate) use scope::fields;

use crate::kit::{Block, Verilog, check_all};
use netlist::{Netlist, Role, verilog_name};
use scope::Scope;

/// A circuit that cannot be written as Verilog. No valid configuration gives one.
#[derive(Debug, thiserror::Error)]
#[error("internal fault in block `{block}`: {cause}")]
pub struct CircuitError {
    block: String,
    cause: String,
}

/// The modules of `block`, the top one first and called `name`, the others prefixed with it.
pub fn modules(block: &mut dyn Block, name: &ModuleName) -> Result<String, CircuitError> {
    block.connect_all();
    check_all(block)
        .map_err(|fault| CircuitError { block: name.to_string(), cause: format!("{fault:?}") })?;
    let mut library = Library { prefix: name.to_string(), modules: Vec::new() };
    let top = (name.to_string(), library.body(&Scope::of(block))?);
    let all = std::iter::once(&top).chain(library.modules.iter().rev());
    Ok(all.map(|(name, body)| format!("\nmodule {name} {body}endmodule\n")).collect())
}

/// The name, width and direction (true for an input) of each port of `block`, the clock aside.
pub(crate) fn ports_of(block: &dyn Block) -> Vec<(String, usize, bool)> {
    let nets = Netlist::declare(&Scope::of(block)).nets.into_iter();
    let ports = nets.filter(|net| matches!(net.role, Role::Input | Role::Output));
    ports.map(|net| (net.name, net.width, net.role == Role::Input)).collect()
}

struct Library {
    prefix: String,
    modules: Vec<(String, String)>,
}

impl Library {
    fn body(&mut self, scope: &Scope) -> Result<String, CircuitError> {
        let children = scope.children.iter().filter(|child| !child.is_register);
        let child_modules =
            children.map(|child| self.module(child)).collect::<Result<Vec<_>, _>>()?;
        let mut netlist = Netlist::declare(scope);
        let body = match &scope.code {
            Verilog::Combinatorial(code) => unroll::unroll(&netlist, code)
                .and_then(|updates| split::split(&mut netlist, updates))
                .and_then(|()| module::body(&mut netlist, &child_modules, None)),
            Verilog::Custom(template) => module::body(&mut netlist, &[], Some(template)),
            _ => Err("it has no logic".into()),
        };
        body.map_err(|cause| CircuitError { block: scope.name.clone(), cause })
    }

    /// Adds the module of `scope`, unless an equal one exists, and returns its name.
    fn module(&mut self, scope: &Scope) -> Result<String, CircuitError> {
        let body = self.body(scope)?;
        if let Some((name, _)) = self.modules.iter().find(|(_, known)| *known == body) {
            return Ok(name.clone());
        }
        // Two underscores keep `a`'s children apart from a second core called `a_packer`.
        let kind = verilog_name(scope.name.split('$').next().unwrap_or_default());
        let stem = format!("{}__{kind}", self.prefix);
        let mut names =
            std::iter::once(stem.clone()).chain((1..).map(|count| format!("{stem}_{count}")));
        let name =
            names.find(|name| self.modules.iter().all(|(taken, _)| taken != name)).unwrap_or(stem);
        self.modules.push((name.clone(), body));
        Ok(name)
    }
}
