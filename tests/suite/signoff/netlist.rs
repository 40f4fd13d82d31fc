//! Generated Verilog with properties in it, and Yosys's SAT solver to prove them.
//!
//! Yosys cannot bind a checker to a module's insides, so each file of properties is placed at the
//! end of the module that it is about.

use crate::tools::{Folder, Run};
use std::collections::BTreeSet;

macro_rules! properties {
    ($name:literal) => {
        include_str!(concat!("../../../hw/formal/", $name))
    };
}

pub(super) use properties;

pub struct Netlist(pub String);

impl Netlist {
    fn range_of(&self, module: &str) -> std::ops::Range<usize> {
        let start = self.0.find(&format!("module {module} ")).unwrap_or_else(|| panic!("{module}"));
        start..start + self.0[start..].find("endmodule").unwrap()
    }

    pub fn module(&self, module: &str) -> &str {
        &self.0[self.range_of(module)]
    }

    /// The module of the first instance of this name, and any parameters that it is given.
    pub fn head_of(&self, instance: &str) -> &str {
        let before = self
            .0
            .split_once(&format!(" u_{instance} (\n"))
            .unwrap_or_else(|| panic!("{instance}"))
            .0;
        let head = before.rsplit("\n\n").next().unwrap();
        head.rsplit_once("//").map_or(head, |(_, rest)| rest.split_once('\n').unwrap().1).trim()
    }

    pub fn module_of(&self, instance: &str) -> String {
        self.head_of(instance).split_whitespace().next().unwrap().into()
    }

    /// The value that the instance at `path` has for a parameter.
    pub fn parameter(&self, path: &str, name: &str) -> String {
        let (outer, instance) = path.rsplit_once('.').unwrap_or(("", path));
        let parent = Netlist(self.module(&self.module_within(outer)).into());
        let value =
            parent.head_of(&instance["u_".len()..]).split_once(&format!(".{name}(")).unwrap().1;
        let value = value.split(')').next().unwrap();
        if value.starts_with(char::is_alphabetic) {
            self.parameter(outer, value)
        } else {
            value.into()
        }
    }

    /// The module of the instance at `path`, with the values of its parameters.
    pub fn head_within(&self, path: &str) -> String {
        let module = self.module_within(path);
        let names = self.module(&module).lines().filter(|line| line.starts_with("    parameter "));
        let names = names.map(|line| line.split(" = ").next().unwrap().rsplit(' ').next().unwrap());
        let all: Vec<String> =
            names.map(|name| format!(".{name}({})", self.parameter(path, name))).collect();
        format!("{module} #({})", all.join(", "))
    }

    /// Makes the parameters of an instance the defaults of its module, so that it can be a proof's top.
    pub fn with_parameters_of(mut self, instance: &str) -> Netlist {
        let (module, head) = (self.module_of(instance), self.head_of(instance).to_string());
        let line = |line: &str| match line
            .strip_prefix("    parameter ")
            .and_then(|it| it.split_once(" = "))
        {
            Some((name, value)) => {
                let own =
                    head.split_once(&format!(".{name}(")).unwrap().1.split(')').next().unwrap();
                format!("parameter {name} = {own}{}", value.trim_start_matches(char::is_numeric))
            }
            None => line.into(),
        };
        let text: String = self.module(&module).split_inclusive('\n').map(line).collect();
        self.0.replace_range(self.range_of(&module), &text);
        self
    }

    /// The module of the instance at a path from the top, such as `u_a.u_b`.
    pub fn module_within(&self, path: &str) -> String {
        path.split_terminator('.').fold("core".into(), |outer, instance| {
            Netlist(self.module(&outer).into()).module_of(&instance["u_".len()..])
        })
    }

    /// Lets the outputs of `module` be anything.
    pub fn with_free_outputs(mut self, module: &str) -> Netlist {
        let head = self
            .module(module)
            .split_inclusive("\n);\n")
            .next()
            .unwrap()
            .replace("output reg ", "output wire");
        let outputs = head
            .lines()
            .filter(|line| line.contains("    output "))
            .filter_map(|line| line.trim_end_matches(',').rsplit(' ').next());
        let free: String = outputs.map(|port| format!("assign {port} = $anyseq;\n")).collect();
        self.0.replace_range(self.range_of(module), &(head.clone() + &free));
        self
    }

    /// Lets each RAM of a stream top give anything in any cycle.
    pub fn with_free_rams(self, config: &lzwcore_hw::Config) -> Netlist {
        let memories = lzwcore_hw::Design::from(config).memories();
        let modules: BTreeSet<String> = memories
            .iter()
            .map(|it| self.module_within(it.path.trim_end_matches(".cells")))
            .collect();
        modules.iter().fold(self, |design, module| design.with_free_outputs(module))
    }

    pub fn with(self, module: &str, properties: &str) -> Netlist {
        self.with_more(module, properties!("reset.svh")).with_more(module, properties)
    }

    pub fn with_more(mut self, module: &str, properties: &str) -> Netlist {
        self.0.insert_str(self.range_of(module).end, properties);
        self
    }

    /// Keeps the RAM `module` in the proof, with `probes` added to it.
    pub fn with_whole_ram(mut self, module: &str, probes: &str) -> Netlist {
        let whole = self.module(module).replace("(* ", "(* in_proof, ") + probes;
        self.0.replace_range(self.range_of(module), &whole);
        self
    }

    /// Keeps `memory` in the proof, and shows all its cells side by side as `f_cells`.
    pub fn with_cells_of(self, memory: &lzwcore_hw::Memory) -> Netlist {
        let module = self.module_within(memory.path.trim_end_matches(".cells"));
        let cells: Vec<String> = (0..memory.depth).rev().map(|it| format!("cells[{it}]")).collect();
        let top = memory.depth * memory.width - 1;
        self.with_whole_ram(
            &module,
            &format!("wire [{top}:0] f_cells = {{{}}};\n", cells.join(", ")),
        )
    }

    pub fn probes(&self) -> Probes<'_> {
        Probes { design: self, wires: BTreeSet::new() }
    }

    pub fn yosys(&self, top: &str, commands: &str) -> Run {
        let folder = Folder::with("design.sv", format!("{}{}", self.0, properties!("stream.sv")));
        // With the RAMs cut out, a read may give anything in any cycle.
        let prepare = format!(
            "read_verilog -formal -noautowire design.sv; hierarchy -top {top}; proc; flatten; prep; memory_map a:in_proof; cutpoint t:$mem_v2; opt_clean"
        );
        folder.write("proof.ys", format!("{prepare}; {commands}"));
        folder.run("yosys -s proof.ys")
    }

    /// Proves every assertion for all time, and reaches every cover within `steps` cycles of reset.
    pub fn prove(&self, top: &str, steps: usize) {
        let covers = self.module(top).split([' ', '\n']).filter(|word| word.starts_with("cover_"));
        let covers: Vec<String> = covers
            .map(|cover| format!("sat -seq {steps} -set-assumes -set-at {steps} {cover} 1 -verify"))
            .collect();
        assert!(!covers.is_empty());
        let log = self.yosys(top, &format!("{INDUCTION}; {}", covers.join("; "))).exits(0).stdout();
        assert!(
            log.contains("Induction step proven: SUCCESS")
                && log.matches("model found").count() >= covers.len()
        );
    }

    pub fn mutated(self, original: &str, mutant: &str) -> Netlist {
        assert!(self.0.contains(original), "{original}");
        Netlist(self.0.replace(original, mutant))
    }
}

pub const INDUCTION: &str = "sat -tempinduct -prove-asserts -set-assumes -maxsteps 6 -verify";

/// The wires through which a top's properties see into its instances.
pub struct Probes<'a> {
    design: &'a Netlist,
    wires: BTreeSet<String>,
}

impl Probes<'_> {
    /// Replaces each `` `INSTANCE_SIGNAL `` in `properties` with that signal, or with that
    /// constant's value. `instances` has each one's name and its path from the top.
    pub fn resolve(&mut self, properties: &str, instances: &[(&str, String)]) -> String {
        let mut pieces = properties.split('`');
        let mut text = pieces.next().unwrap().to_string();
        for piece in pieces {
            let (name, rest) = piece.split_at(
                piece.find(|it: char| !it.is_alphanumeric() && it != '_').unwrap_or(piece.len()),
            );
            let found = instances.iter().find_map(|(instance, path)| {
                Some((path, name.strip_prefix(instance)?.strip_prefix('_')?))
            });
            text += &found.map_or(format!("`{name}"), |(path, signal)| self.probe(path, signal));
            text += rest;
        }
        text
    }

    fn probe(&mut self, path: &str, signal: &str) -> String {
        let declares = |line: &&str| {
            line.split([' ', ',', ';']).any(|word| word == signal) && !line.contains("//")
        };
        let module = self.design.module(&self.design.module_within(path));
        let Some(line) = module.lines().find(declares) else {
            if signal.starts_with("STATE_") {
                // A state that is never entered leaves a gap in the numbers of the others.
                let is_taken = |number: &u32| {
                    module
                        .lines()
                        .any(|it| it.contains("] STATE_") && it.ends_with(&format!("'d{number};")))
                };
                return (0..).find(|number| !is_taken(number)).unwrap().to_string();
            }
            // The fields of a RAM's word are wires of the module round it.
            let outer = path.strip_suffix(".u_ram").unwrap_or_else(|| panic!("{path}.{signal}"));
            return self.probe(outer, &format!("ram_{signal}"));
        };
        if line.contains("localparam") {
            return line.split("= ").nth(1).unwrap().trim_end_matches(';').into();
        }
        let range = line.split(' ').find(|word| word.starts_with('[')).unwrap_or("");
        let range = match range.strip_suffix("-1:0]").and_then(|it| it.strip_prefix('[')) {
            Some(name) => format!("[{}-1:0]", self.design.parameter(path, name)),
            None => range.into(),
        };
        let wire = format!("f_{}_{signal}", path.replace('.', "_"));
        self.wires.insert(format!("(* hierconn *) wire {range} \\{path}.{signal} ;\nwire {range} {wire} = \\{path}.{signal} ;\n"));
        wire
    }

    pub fn declarations(self) -> String {
        self.wires.into_iter().collect()
    }
}

/// Gives `instances` their paths from the top, if they lie within `outer`.
pub fn placed<'a>(outer: &str, instances: &[(&'a str, &str)]) -> Vec<(&'a str, String)> {
    instances.iter().map(|(name, path)| (*name, format!("{outer}.{path}"))).collect()
}
