//! The port table.

use crate::verilog::Scope;

/// One port of a top module.
#[derive(Clone, Debug)]
pub struct Port {
    pub name: String,
    pub width: usize,
    pub is_input: bool,
    pub meaning: String,
    /// The output that says in which cycles this one counts, if it does not in all.
    pub valid: Option<String>,
}

impl Port {
    pub fn is_clock(&self) -> bool {
        self.name == "clk"
    }

    /// The port is `rst_n`, the inverse of the `rst` that the circuit and its twin have.
    pub fn is_active_low(&self) -> bool {
        self.name == "rst_n"
    }

    /// The port's name in the circuit and in its twin.
    pub fn inner_name(&self) -> &str {
        if self.is_active_low() { "rst" } else { &self.name }
    }

    pub fn direction(&self) -> &'static str {
        if self.is_input { "in" } else { "out" }
    }

    /// As Verilog declares it, or nothing for one bit.
    pub fn range(&self) -> String {
        if self.width == 1 { String::new() } else { format!("[{}:0]", self.width - 1) }
    }
}

pub fn of(top: &Scope, is_reset_low: bool) -> Vec<Port> {
    let signals = top.ports();
    // AXI names a channel's signals with one prefix.
    let valid_of = |name: &str| {
        let mut outputs = signals.iter().filter(|(own, _, is_input)| !is_input && own != name);
        let found = outputs.find(|(own, ..)| {
            own.strip_suffix("valid").is_some_and(|channel| name.starts_with(channel))
        });
        found.map(|(own, ..)| own.clone())
    };
    let port = |field: &str, name: &str, width: usize, is_input: bool| {
        let valid = valid_of(name).filter(|_| !is_input);
        let (name, meaning) = match name {
            "rst" if is_reset_low => ("rst_n", "synchronous reset, active low"),
            _ => (name, top.meaning(field)),
        };
        Port {
            name: name.into(),
            width,
            is_input,
            meaning: meaning.split_whitespace().collect::<Vec<_>>().join(" "),
            valid,
        }
    };
    let others = signals.iter().map(|(name, width, is_input)| port(name, name, *width, *is_input));
    std::iter::once(port("clock", "clk", 1, true)).chain(others).collect()
}
