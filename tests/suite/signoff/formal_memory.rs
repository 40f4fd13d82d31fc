//! The proof about the memory top, at its ports.

use super::netlist::{Netlist, properties};
use crate::tools::Folder;
use lzwcore_hw::{Design, Settings};
use std::collections::BTreeSet;

/// Each instance that the properties look into, and its place.
const INSTANCES: [(&str, &str); 12] = [
    ("lite_slave", "u_lite_slave"),
    ("registers", "u_registers"),
    ("read_dma", "u_job_pipeline.u_read_dma"),
    ("read_master", "u_job_pipeline.u_read_dma.u_read_master"),
    ("descriptor", "u_job_pipeline.u_read_dma.u_descriptor"),
    ("write_commands", "u_job_pipeline.u_write_commands"),
    ("write_command_ram", "u_job_pipeline.u_write_commands.u_ram"),
    ("burst_splitter", "u_job_pipeline.u_write_dma.u_burst_splitter"),
    ("ranges", "u_job_pipeline.u_write_dma.u_ranges"),
    ("range_ram", "u_job_pipeline.u_write_dma.u_ranges.u_ram"),
    ("result_writer", "u_job_pipeline.u_write_dma.u_result_writer"),
    ("write_master", "u_job_pipeline.u_write_dma.u_write_master"),
];

/// Defines a macro for each signal or state that `properties` names.
fn probes(design: &Netlist, properties: &str) -> String {
    let names: BTreeSet<&str> = properties
        .split('`')
        .skip(2)
        .filter_map(|rest| rest.split(|it: char| !it.is_alphanumeric() && it != '_').next())
        .collect();
    let probe = |name: &str| {
        let (instance, path) = INSTANCES
            .iter()
            .find(|(instance, _)| name.starts_with(&format!("{instance}_")))
            .unwrap();
        let module = design.module_within(path);
        let signal = &name[instance.len() + 1..];
        let declares = |line: &&str| {
            line.split([' ', ',', ';']).any(|word| word == signal) && !line.contains("//")
        };
        let line =
            design.module(&module).lines().find(declares).unwrap_or_else(|| panic!("{name}"));
        match (line.contains("localparam"), line.split(' ').find(|word| word.starts_with('['))) {
            (true, _) => format!(
                "`define {name} {}\n",
                line.split("= ").nth(1).unwrap().trim_end_matches(';')
            ),
            (false, range) => format!(
                "(* hierconn *) wire {} \\{path}.{signal} ;\nwire {0} f_{name} = \\{path}.{signal} ;\n`define {name} f_{name}\n",
                range.unwrap_or("")
            ),
        }
    };
    names.into_iter().map(probe).collect()
}

fn memory_top(bus_bits: usize, address_bits: usize) -> Netlist {
    let accelerator =
        crate::bus::both(Settings::default().build().unwrap(), bus_bits, address_bits);
    let mut design = Netlist(Design::from(&accelerator).verilog(&"core".parse().unwrap()).unwrap())
        .with_free_outputs("core__engine_mux");
    let mut facts = format!(
        "localparam F_BITS = {address_bits}, F_BYTES = {}, F_BURST = {}, F_STOP_BITS = {}",
        bus_bits / 8,
        accelerator.burst_bytes(),
        accelerator.burst_bits() + 1
    );
    for (item, record) in [("write_command", "write_command"), ("range", "byte_range")] {
        let path = format!("u_{item}s.u_ram.cells");
        let width = Design::from(&accelerator)
            .memories()
            .iter()
            .find(|memory| memory.path.ends_with(&path))
            .unwrap()
            .width;
        facts += &format!(", F_{}_BITS = {width}", item.to_uppercase());
        design = design.with_whole_ram(
            &format!("core__{record}_ram"),
            &format!(
                "wire [{}:0] f_cells = {{cells[3], cells[2], cells[1], cells[0]}};\n",
                4 * width - 1
            ),
        );
    }
    let probes = probes(&design, properties!("memory.svh"));
    design.with("core", &format!("{facts};\n{probes}{}", properties!("memory.svh")))
}

/// Turns each assertion into an assumption for two cycles, and checks it in the third. A bounded search
/// then takes the assertions one by one, which is far quicker than one search for all.
const INDUCTION_STEP: &str = r"module \$assert (input A, EN);
    (* init = 2'b0 *) wire [1:0] age;
    \$ff #(.WIDTH(2)) aging (.D({age[0], 1'b1}), .Q(age));
    \$assume earlier (.A(A), .EN(EN && !age[1]));
    \$assert later (.A(A), .EN(EN && age[1]));
endmodule";

/// Yosys's own solver is too slow for this many adders, so ABC gets the circuit.
fn abc(design: &Netlist, outputs: &str, commands: &str) -> String {
    let gates = "opt_clean; techmap; opt -fast; dffunmap; setundef -undriven -anyseq; setundef -anyseq; aigmap; opt_clean";
    let folder = Folder::new();
    folder.write("step.v", INDUCTION_STEP);
    let path = folder.path("");
    let path = path.display();
    let files = format!(
        "write_aiger -I -zinit {path}/reset.aig; setattr -unset init; techmap -max_iter 1 -map {path}/step.v t:$assert; {gates}; write_aiger -I -zinit {path}/step.aig"
    );
    design
        .yosys(
            "core",
            &format!(
                "opt_expr -fine; wreduce; delete -output core/o:*; {outputs} {gates}; {files}"
            ),
        )
        .exits(0);
    folder.run(&format!("yosys-abc -c '{commands}'")).exits(0).stdout()
}

/// Whether the assertions hold in the first cycles, and in any cycle after two in which they hold.
fn is_proved(design: &Netlist) -> bool {
    let log =
        abc(design, "", "read reset.aig; fold; bmc3 -F 3; read step.aig; fold; dc2; bmc3 -F 3");
    let (start, step) =
        log.split_once("No output asserted in 3 frames").unwrap_or_else(|| panic!("{log}"));
    assert!(!start.contains("was asserted"), "{log}");
    step.contains("No output asserted in 3 frames")
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn the_memory_top_keeps_the_bus_rules_and_writes_only_where_it_may() {
    assert!(is_proved(&memory_top(32, 32)));
}

#[test]
#[ignore = "takes several minutes; scripts/test --long runs it"]
fn long_the_memory_top_does_so_on_a_wide_bus() {
    assert!(is_proved(&memory_top(128, 16)));
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn the_memory_tops_properties_are_not_vacuous() {
    let log = abc(
        &memory_top(32, 16),
        "chformal -assert -remove; expose w:cover_*;",
        "read reset.aig; fold; dc2; bmc3 -a -F 60",
    );
    assert_eq!(
        log.matches("was asserted in frame").count(),
        properties!("memory.svh").matches("wire cover_").count(),
        "{log}"
    );
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn a_broken_memory_top_fails_its_proof() {
    for (original, mutant) in [
        ("overflows = is_near_capacity_reg &", "overflows = 1'b0 &"),
        ("RESULT_START = 32'd32", "RESULT_START = 32'd0"),
        (".aw_ready(m_axi_awready)", ".aw_ready(1'b1)"),
    ] {
        assert!(!is_proved(&memory_top(32, 16).mutated(original, mutant)), "{mutant}");
    }
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn no_path_runs_from_an_input_of_the_memory_top_to_an_output() {
    let cone = "prep -flatten -top lzw_accelerator; cutpoint t:$mem_v2; select -assert-none o:* %ci*:-$dff i:* %i; select -assert-any o:* %ci* i:* %i";
    Folder::new().run(&format!("lzwcore generate --bus axi --core both && yosys -q -p 'read_verilog lzw_accelerator.v; {cone}'")).exits(0);
}
