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
pub use scope::Memory;
pub(crate) use scope::Scope;

use crate::kit::{Block, Verilog, check_all};
use netlist::Netlist;

/// A circuit that cannot be written as Verilog. No valid configuration gives one.
#[derive(Debug, thiserror::Error)]
#[error("internal fault in block `{block}`: {cause}")]
pub struct CircuitError {
    block: String,
    cause: String,
}

/// The modules of `block`, the top one first and called `name`, the others prefixed with it.
/// `header` replaces the top one's port list.
pub fn modules(
    block: &mut dyn Block,
    name: &ModuleName,
    header: Option<&str>,
) -> Result<String, CircuitError> {
    block.connect_all();
    check_all(block)
        .map_err(|fault| CircuitError { block: name.to_string(), cause: format!("{fault:?}") })?;
    let mut library = Library { prefix: name.to_string(), modules: Vec::new() };
    let scope = Scope::of(block);
    let top =
        (name.to_string(), module::comment(scope.heading().1, 0), library.body(&scope, header)?);
    let all = std::iter::once(&top).chain(library.modules.iter().rev());
    Ok(all
        .map(|(name, contract, body)| format!("\n{contract}module {name} {body}endmodule\n"))
        .collect())
}

fn snake_case(name: &str) -> String {
    let letter = |(index, letter): (usize, char)| {
        (index > 0 && letter.is_uppercase()).then_some('_').into_iter().chain(letter.to_lowercase())
    };
    name.chars().enumerate().flat_map(letter).collect()
}

/// The block's type, after that of the record it holds if it is a queue or a RAM.
fn kind_of(scope: &Scope) -> String {
    let item =
        scope.signals.iter().find(|signal| ["push$item", "write_data"].contains(&&*signal.path));
    snake_case(&(item.map_or("", |item| &item.descriptor.name).to_string() + scope.heading().0))
}

struct Library {
    prefix: String,
    /// Each one's name, contract and body.
    modules: Vec<(String, String, String)>,
}

impl Library {
    fn body(&mut self, scope: &Scope, header: Option<&str>) -> Result<String, CircuitError> {
        let children = scope.children.iter().filter(|child| !child.is_register);
        let child_modules =
            children.map(|child| self.module(child)).collect::<Result<Vec<_>, _>>()?;
        let mut netlist = Netlist::declare(scope);
        let header = header.map_or_else(|| module::port_list(&netlist), String::from);
        let body = match &scope.code {
            Verilog::Combinatorial(code) => unroll::unroll(&netlist, code)
                .and_then(|updates| split::split(&mut netlist, updates))
                .and_then(|()| module::body(&mut netlist, &child_modules, None)),
            Verilog::Custom(template) => module::body(&mut netlist, &[], Some(template)),
            _ => Err("it has no logic".into()),
        };
        body.map(|body| header + &body)
            .map_err(|cause| CircuitError { block: scope.name.clone(), cause })
    }

    /// Adds the module of `scope`, unless an equal one exists, and returns its name.
    fn module(&mut self, scope: &Scope) -> Result<String, CircuitError> {
        let contract = module::comment(scope.heading().1, 0);
        let body = self.body(scope, None)?;
        // Two underscores keep `a`'s children apart from a second core called `a_packer`.
        let stem = format!("{}__{}", self.prefix, kind_of(scope));
        let mut name = stem.clone();
        for variant in 1.. {
            match self.modules.iter().find(|(taken, ..)| *taken == name) {
                Some((_, _, known)) if *known == body => return Ok(name),
                Some(_) => name = format!("{stem}_{variant}"),
                None => break,
            }
        }
        self.modules.push((name.clone(), contract, body));
        Ok(name)
    }
}
