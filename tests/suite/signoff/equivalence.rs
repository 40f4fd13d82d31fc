//! Proves with ABC that a mutant cannot be told from the original at its ports.
//!
//! The RAMs are cut out. Both cores must write the same; a read then returns any value, and the same
//! in both only if they read the same address.

use super::netlist::Netlist;
use crate::tools::Folder;
use lzwcore_hw::Port;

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

fn miter(ports: &[[&str; 3]], own_ports: &[Port]) -> String {
    let wire = |side: &str, name: &str| {
        format!("{side}{}", ports.iter().position(|port| port[2] == name).unwrap())
    };
    let mut inputs = String::new();
    let mut body = String::new();
    let mut differences = Vec::new();
    for &[direction, range, name] in ports {
        let gold = wire("g", name);
        let mutant = wire("m", name);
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
            let valid = own_ports
                .iter()
                .find(|port| port.name == name)
                .and_then(|port| port.valid.as_ref());
            let counts = match (pin, valid) {
                (_, Some(valid)) => wire("g", valid),
                ("WR_ADDR" | "WR_DATA", _) => ram_pin("g", "WR_EN"),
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

pub const PREPARE: &str = "read_verilog core.v; prep -flatten -top core";

/// Whether the module `core` of `core.v` stays what it is under the Yosys command `mutation`.
pub fn is_equivalent(folder: &Folder, own_ports: &[Port], mutation: &str) -> bool {
    // The prover has one clock, and would not see a fault in a register's own.
    if mutation.contains("_CLK ") || mutation.contains("-port CLK ") {
        return false;
    }
    let is_proved = |gold: String| {
        folder.write("original.v", gold);
        are_equivalent(folder, own_ports, mutation)
    };
    let original = folder.text("core.v");
    renumberings(folder, &original, mutation).into_iter().chain([original]).any(is_proved)
}

/// Encoders like the original, but with some ways' slots, or the sweep's, numbered differently: a
/// constant, or another bit of the address, is XORed into it.
///
/// No port shows the difference. An address is only ever compared with another of its way or used
/// on that way's RAM, and a sweep erases every slot before any is used.
fn renumberings(folder: &Folder, original: &str, mutation: &str) -> Vec<String> {
    let word_after =
        |option: &str| mutation.split(option).nth(1).and_then(|rest| rest.split(' ').next());
    let Some((cell, bit)) = word_after("-cell $flatten").zip(word_after("-portbit ")) else {
        return Vec::new();
    };
    let path: Vec<&str> = cell.split('.').filter_map(|part| part.strip_prefix('\\')).collect();
    if original.contains("pipelined_way") {
        return pipelined_renumberings(folder, original, mutation, (&path, bit));
    }
    let edited = |original: &str, instance: &str, signal: &str, constant: &str| {
        let netlist = Netlist(original.into());
        let name = netlist.module_of(&instance["u_".len()..]);
        let (module, head) = (netlist.module(&name), netlist.head_of(&instance["u_".len()..]));
        let (declarations, logic) = module.split_at(module.find("    assign").unwrap());
        let logic = logic.replace(&format!(" {signal}"), &format!(" ({signal} ^ {constant})"));
        let logic = logic.replace(
            &format!("read_address({signal}"),
            &format!("read_address({signal} ^ {constant}"),
        );
        // The ways share a module, so this one gets a copy.
        let renamed = |text: &str| text.replacen(&name, &format!("{name}_{instance}"), 1);
        original.replace(head, &renamed(head)) + &renamed(declarations) + &logic + "endmodule\n"
    };
    match path[..] {
        [.., way, "u_hash"] => {
            // Yosys merges the like cells of different hashes, so one fault may reach several ways.
            let bank = path[..path.len() - 2].join(".");
            let ways: Vec<String> = (0..)
                .map(|way| format!("u_way_{way}"))
                .take_while(|way| original.contains(way))
                .collect();
            let hashes = ways.iter().map(|way| format!("{bank}.{way}.u_hash"));
            let constants = addresses_of_zero(folder, mutation, hashes, &["anchor", "ahead"]);
            let shifted =
                ways.iter().zip(constants).fold(original.to_string(), |text, (way, constant)| {
                    edited(&text, way, "hash_address", &constant)
                });
            let level = u8::from(mutation.contains("cnot1"));
            let swap = word_after("-ctrlbit ")
                .map(|other| format!("(hash_address[{other}] == {level}) << {bit}"));
            [shifted]
                .into_iter()
                .chain(swap.map(|term| edited(original, way, "hash_address", &term)))
                .collect()
        }
        [.., "u_epoch"] => vec![original.replace(
            "sweep_address = cursor_reg",
            &format!("sweep_address = cursor_reg ^ 1 << {bit}"),
        )],
        [.., way] if way.starts_with("u_way") => {
            vec![edited(original, way, "request_sweep_address", &format!("1 << {bit}"))]
        }
        _ => Vec::new(),
    }
}

/// What each of the mutant's `hashes` gives when its `inputs` are zero, as a Verilog literal.
fn addresses_of_zero(
    folder: &Folder,
    mutation: &str,
    hashes: impl Iterator<Item = String>,
    inputs: &[&str],
) -> Vec<String> {
    let evaluate = |hash: String| {
        let zeros: String = inputs.iter().map(|input| format!(" -set {hash}.{input} 0")).collect();
        format!("eval{zeros} -show {hash}.address\n")
    };
    let lines: String = hashes.map(evaluate).collect();
    folder.write("hash.ys", format!("{PREPARE}\n{mutation}\n{lines}"));
    let log = folder.run("yosys -s hash.ys").exits(0).stdout();
    let constants = log.split("address = ").skip(1).filter_map(|rest| rest.split('.').next());
    constants.map(|constant| constant.replace('\'', "'b")).collect()
}

/// The pipelined matcher with a constant XORed into the addresses of its pairs, or into the slot that
/// one way erases. Each slot is then still erased twice before an epoch returns. A longer string's
/// address makes its children's, so a constant there would show.
fn pipelined_renumberings(
    folder: &Folder,
    original: &str,
    mutation: &str,
    (path, bit): (&[&str], &str),
) -> Vec<String> {
    // The ways share their modules, in which only the rows of its hash tell a way apart.
    let only_in = |way: &str, constant: &str| {
        let netlist = Netlist(original.into());
        let rows =
            ["ROW_0", "ROW_1", "ROW_2"].map(|it| format!("{it} == {}", netlist.parameter(way, it)));
        format!(" ^ ({} ? {constant} : 0)", rows.join(" && "))
    };
    match path {
        [.., "u_pairs", _, _, "u_hash"] => {
            let bank = path[..path.len() - 2].join(".");
            let netlist = Netlist(original.into());
            let count = netlist.module(&netlist.module_within(&bank)).matches(" u_way_").count();
            let ways: Vec<String> = (0..count).map(|way| format!("{bank}.u_way_{way}")).collect();
            let hashes = ways.iter().map(|way| format!("{way}.u_hash"));
            let constants = addresses_of_zero(folder, mutation, hashes, &["bytes"]);
            let terms: String =
                ways.iter().zip(constants).map(|(way, it)| only_in(way, &it)).collect();
            vec![original.replace("address = hashed;", &format!("address = hashed{terms};"))]
        }
        [.., way] if way.starts_with("u_way_") && mutation.contains("$ternary") => {
            let term = only_in(&path.join("."), &format!("1 << {bit}"));
            vec![original.replace(
                "step_expires ? step_epoch[8:0]",
                &format!("step_expires ? step_epoch[8:0]{term}"),
            )]
        }
        _ => Vec::new(),
    }
}

/// Both cores start from all zeros and a reset. A proof that takes too long counts as none.
fn are_equivalent(folder: &Folder, own_ports: &[Port], mutation: &str) -> bool {
    for (load, mutation, name) in
        [(&*PREPARE.replace("core.v", "original.v"), "", "gold"), (PREPARE, mutation, "mutant")]
    {
        folder.write("cut.ys", format!("{load}\n{mutation}\nexpose -evert t:$mem_v2; rename core {name}; write_rtlil {name}.il; blackbox {name}; write_verilog -blackboxes -noattr ports.v"));
        folder.run("yosys -q -s cut.ys").exits(0);
    }
    folder.write("miter.v", miter(&ports(&folder.text("ports.v")), own_ports));
    let gates = "hierarchy -top miter; proc; flatten; techmap; opt_clean; dffunmap; setundef -undriven -zero -init; aigmap";
    folder.run(&format!("yosys -q -p 'read_rtlil gold.il; read_rtlil mutant.il; read_verilog miter.v; {gates}; write_aiger -zinit miter.aig'")).exits(0);
    let proof = "ulimit -t 40; yosys-abc -c 'read miter.aig; &get; &scl; &lcorr; &put; dprove'";
    let log = folder.run(proof).stdout();
    // If no register is left after the first steps, ABC gives the verdict of a combinational proof.
    log.contains("Networks are equivalent") || log.contains("Running CEC.\nUNSATISFIABLE")
}
