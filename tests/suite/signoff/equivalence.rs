//! Proves with ABC that a mutant cannot be told from the original at its ports.
//!
//! The RAMs are cut out. Both cores must write the same; a read then returns any value, and the same
//! in both only if they read the same address.

use crate::tools::Folder;

/// A port of the core with its RAMs cut out: direction, range and name.
fn ports(netlist: &str) -> Vec<[&str; 3]> {
    let declarations = netlist.lines().filter_map(|line| {
        match line.trim_end_matches(';').split_whitespace().collect::<Vec<_>>()[..] {
            [direction @ ("input" | "output"), range, name] => Some([direction, range, name]),
            [direction @ ("input" | "output"), name] => Some([direction, "", name]),
            _ => None,
        }
    });
    declarations.collect()
}

fn miter(ports: &[[&str; 3]]) -> String {
    let wire = |side: &str, name: &str| {
        format!("{side}{}", ports.iter().position(|port| port[2] == name).unwrap())
    };
    let (mut inputs, mut body, mut differences) = (String::new(), String::new(), Vec::new());
    for &[direction, range, name] in ports {
        let (gold, mutant) = (wire("g", name), wire("m", name));
        let (ram, pin) = name.rsplit_once('.').unwrap_or(("", name));
        let ram_pin = |side: &str, pin: &str| wire(side, &format!("{ram}.{pin}"));
        body += &format!("wire {range} {gold}, {mutant};\n");
        if direction == "input" {
            inputs += &format!("input {range} any_{gold}, any_{mutant}, ");
            body += &match pin {
                "clk" => format!("assign {gold} = clock, {mutant} = clock;\n"),
                "rst" => format!("assign {gold} = any_{gold} | !started, {mutant} = {gold};\n"),
                "RD_DATA" => format!(
                    "reg apart_{gold} = 0;
                    always @(posedge clock) if ({}) apart_{gold} <= {} != {};
                    assign {gold} = any_{gold}, {mutant} = apart_{gold} ? any_{mutant} : {gold};\n",
                    ram_pin("g", "RD_EN"),
                    ram_pin("g", "RD_ADDR"),
                    ram_pin("m", "RD_ADDR")
                ),
                _ => format!("assign {gold} = any_{gold}, {mutant} = {gold};\n"),
            };
        } else if pin != "RD_ADDR" {
            let counts = match pin {
                "m_axis_tdata" | "m_axis_tkeep" | "m_axis_tlast" => wire("g", "m_axis_tvalid"),
                "WR_ADDR" | "WR_DATA" => ram_pin("g", "WR_EN"),
                _ => "1".into(),
            };
            differences.push(format!("({counts} && {gold} != {mutant})"));
        }
    }
    let connect = |side: &str| {
        ports
            .iter()
            .map(|[.., name]| format!(".{name} ({})", wire(side, name)))
            .collect::<Vec<_>>()
            .join(", ")
    };
    format!(
        "module miter ({inputs} input clock, output differs);
            reg started = 0;
            always @(posedge clock) started <= 1;
            {body}
            gold gold ({});
            mutant mutant ({});
            assign differs = started && ({});
        endmodule",
        connect("g"),
        connect("m"),
        differences.join(" || ")
    )
}

/// `load` is the Yosys script that reads the module `core`, and `mutation` the one that changes it.
/// Both cores start from all zeros and a reset. A proof that takes too long counts as none.
pub fn is_equivalent(folder: &Folder, load: &str, mutation: &str) -> bool {
    for (mutation, name) in [("", "gold"), (mutation, "mutant")] {
        folder.write("cut.ys", format!("{load}\n{mutation}\nexpose -evert t:$mem_v2; rename core {name}; write_verilog -noattr {name}.v"));
        folder.run("yosys -q -s cut.ys").exits(0);
    }
    folder.write("miter.v", miter(&ports(&folder.text("gold.v"))));
    let gates = "prep -flatten -top miter; techmap; opt_clean; dffunmap; setundef -undriven -zero -init; aigmap";
    folder.run(&format!("yosys -q -p 'read_verilog gold.v mutant.v miter.v; {gates}; write_aiger -zinit miter.aig'")).exits(0);
    folder
        .run("timeout 15 yosys-abc -c 'read miter.aig; dprove'")
        .stdout()
        .contains("Networks are equivalent")
}
