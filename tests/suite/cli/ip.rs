//! What `generate` writes beside the Verilog, in the tools that read it.

use crate::data;
use crate::tools::Folder;

#[test]
fn the_memories_are_listed_and_can_be_replaced_by_any_that_keep_the_contract() {
    let folder = Folder::with("data", data::text(3000, 1));
    let core = "-b9 --line-rate";
    let report =
        folder.run(&format!("lzwcore generate {core} --name c --external-rams --json")).json();
    let memories = serde_json::json!([
        {"module": "c__ram_256x26", "depth": 256, "width": 26, "count": 2},
        {"module": "c__ram_256x27", "depth": 256, "width": 27, "count": 4},
    ]);
    assert_eq!((&report["memories"], &report["memory_bits"]), (&memories, &(256 * 160).into()));
    assert!(
        !folder.text("c.v").contains("cells") && folder.text("c.v").contains("c --external-rams")
    );
    assert_eq!(folder.text("c_rams.v").matches("holds there until the next").count(), 2);

    // A macro with a registered address, which is written through, and one that forgets its enable.
    for (enable, status) in [("if (read)", 0), ("", 1)] {
        let ram = |width: usize| {
            format!(
                "module c__ram_256x{width} (input clk, write, read, input [7:0] write_address, read_address,
                    input [{width}-1:0] write_data, output reg [{width}-1:0] read_data);
                reg [{width}-1:0] words[256];
                always @(posedge clk) begin
                    if (write) words[write_address] = write_data;
                    {enable} read_data <= words[read_address];
                end
                endmodule\n"
            )
        };
        folder.write("c_rams.v", ram(26) + &ram(27));
        folder
            .run(&format!("lzwcore verify {core} --verilog c.v --verilog c_rams.v data"))
            .exits(status);
    }
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn fusesoc_lints_each_kind_of_core_and_its_simulation_fails_if_the_core_is_broken() {
    for (options, original, fault) in [
        ("--line-rate --external-rams", "if (read) read_data", "read_data"),
        ("--format tiff --reset low", "LAST = 13'd4092", "LAST = 13'd4091"),
        (
            "--core decoder --format gif --literal-bits 4",
            "cells[read_address]",
            "~cells[read_address]",
        ),
        ("--bus axi --core both -b9 --ways 1", "32'hffffffff", "32'hfffffffe"),
    ] {
        let folder = Folder::new();
        folder.run(&format!("lzwcore generate -o cores {options} --name own")).exits(0);
        let fusesoc = |target: &str| {
            folder.run(&format!("XDG_CACHE_HOME=$PWD XDG_DATA_HOME=$PWD MAKEFLAGS=OPT_FAST=-O0 fusesoc --cores-root cores run --target {target} lzwcore:lzw:own"))
        };
        fusesoc("lint").exits(0);
        assert!(fusesoc("sim").exits(0).stdout().contains("PASS: "));
        let file = if options.contains("external") { "cores/own_rams.v" } else { "cores/own.v" };
        assert!(folder.text(file).contains(original), "{original}");
        folder.write(file, folder.text(file).replace(original, fault));
        assert!(fusesoc("sim").exits(1).stdout().contains("FAIL: cycle"), "{options}");
    }
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn ghdl_analyses_the_component_and_the_constraints_name_every_port() {
    for (name, options) in
        [("packer", "--image"), ("Buffer", "--bus axi --reset low"), ("_odd_", "--format gif")]
    {
        let folder = Folder::new();
        let report = folder.run(&format!("lzwcore generate {options} --name {name} --json")).json();
        let ports = report["ports"].as_array().unwrap();
        let each = |text: &dyn Fn(&str, u64) -> String| -> Vec<String> {
            ports
                .iter()
                .map(|it| text(it["name"].as_str().unwrap(), it["width"].as_u64().unwrap()))
                .collect()
        };
        let signals = each(&|name, width| match width {
            1 => format!("signal {name} : std_logic;"),
            _ => format!("signal {name} : std_logic_vector({width} - 1 downto 0);"),
        });
        let text = folder.text(&format!("{name}.vho"));
        let word_after = |word: &str| text.split(word).nth(1).unwrap().split(' ').next().unwrap();
        let user = format!(
            "library ieee; use ieee.std_logic_1164.all; use work.{}.all;
            entity top is end; architecture own of top is {} begin u : {} port map ({}); end;",
            word_after("\npackage "),
            signals.concat(),
            word_after("    component "),
            each(&|name, _| format!("{name} => {name}")).join(", ")
        );
        folder.write("top.vhd", user);
        folder
            .run(&format!(
                "for std in 93 08; do ghdl -a --std=$std {name}.vho top.vhd || exit; done"
            ))
            .exits(0);

        let commands = "proc get_ports names {puts [join $names \\n]}; foreach name {create_clock set_input_delay set_output_delay} {proc $name args {}}";
        folder.write("check.tcl", format!("{commands}; source {name}_ooc.xdc"));
        let mut named: Vec<String> =
            folder.run("tclsh check.tcl").exits(0).stdout().lines().map(String::from).collect();
        let mut due = each(&|name, width| format!("{name}{}", if width > 1 { "[*]" } else { "" }));
        named.sort();
        due.sort();
        assert_eq!(named, due);
    }
}
