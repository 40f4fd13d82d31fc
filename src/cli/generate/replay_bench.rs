//! The bench of the FuseSoC core's `sim` target. It replays what the model's ports did, so it needs only Verilator.

use crate::check::{self, Setup};
use anyhow::Result;
use lzwcore_hw::{ModuleName, Port};

const BENCH: &str = include_str!("../../../bindings/sv/replay.cpp");

/// The bench and its vectors, each with what follows `name` in its own name.
pub fn files(setup: &Setup, name: &ModuleName) -> Result<[(&'static str, String); 2]> {
    let design = setup.design();
    let ports: Vec<Port> = design.ports().into_iter().filter(|port| !port.is_clock()).collect();
    let (mut inputs, mut outputs) = (String::new(), String::new());
    for (index, Port { name, is_input, valid, .. }) in ports.iter().enumerate() {
        match valid {
            _ if *is_input => inputs += &format!(" \\\n    each({index}, {name})"),
            Some(valid) => outputs += &format!(" \\\n    each({index}, {name}, top.{valid})"),
            None => outputs += &format!(" \\\n    each({index}, {name}, true)"),
        }
    }
    let vectors = check::vectors(setup)?;
    let bench = format!(
        r#"// Drives `{name}` under Verilator as {name}_sim.txt says, and fails at the first output that
// is not the model's. That file has a line for each cycle, with PORT:LEVEL for each port that changes.
#include "V{name}.h"

#define LZW_CLASS V{name}
#define LZW_VECTORS "{name}_sim.txt"
#define LZW_CYCLES {}
#define LZW_IS_RESET {}
#define LZW_INPUTS(each){inputs}
#define LZW_OUTPUTS(each){outputs}

{BENCH}"#,
        vectors.lines().count(),
        if design.is_reset_low() { "!top.rst_n" } else { "top.rst" },
    );
    Ok([("_sim.cpp", bench), ("_sim.txt", vectors)])
}
