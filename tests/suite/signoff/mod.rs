//! Sign-off: other simulators, proofs, synthesis, and a test of the checks themselves.

mod abc;
mod equivalence;
mod formal;
mod formal_array;
mod formal_memory;
mod formal_pipelined;
mod formal_progress;
mod formal_round_trip;
mod formal_wide;
mod icarus;
mod mutation;
mod netlist;
mod synthesis;

use crate::tools::Folder;
use lzwcore_hw::{Config, Design};

/// The core's Verilog, with the top module `core`.
fn verilog(config: &Config) -> String {
    Design::from(config).verilog(&"core".parse().unwrap()).unwrap()
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn cocotb_drives_both_cores_with_its_own_source_and_sink() {
    let folder = Folder::with("axis_witness.py", include_str!("../../cocotb/axis_witness.py"));
    for core in ["encoder", "decoder"] {
        let line = format!(
            "lzwcore generate --core {core} --bytes-per-cycle 2 && python3 axis_witness.py {core}"
        );
        assert!(folder.run(&line).exits(0).stdout().contains("TESTS=1 PASS=1"));
    }
}
