//! A user's Verilog: finds its top module, checks its ports, and bounds its loops.

use super::build::Workshop;
use super::declared::{Declared, aggregate_ports, declared_ports};
use super::error::{VerilatorError, at, with_real_names};
use super::modules::{defined_twice, packages_first, undefined};
use super::wiring::{Top, Wiring};
use lzwcore_hw::Port;
use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

#[derive(Clone)]
pub struct UserVerilog {
    files: Vec<(PathBuf, Vec<u8>)>,
    /// A design of the user's own, whose ports are to be found. Without it, they must be a core's.
    pub top: Option<Top>,
}

/// What Verilator makes of a user's Verilog.
pub struct Translation {
    pub workshop: Workshop,
    /// All of the C++.
    pub code: Vec<u8>,
    pub wiring: Wiring,
    pub aggregate_ports: Vec<String>,
    pub aliases: Vec<(String, String)>,
    pub sources: Vec<PathBuf>,
}

/// Holds the inputs beyond `ports` low, or else says all that is wrong.
fn match_ports(ports: &[Port], declared: &[Declared]) -> Result<Wiring, VerilatorError> {
    let side = |is_input| if is_input { "input" } else { "output" };
    let problem = |port: &Port| {
        let name = &port.name;
        let kind = side(port.is_input);
        let bits = port.width;
        match declared.iter().find(|own| own.name == *name) {
            None => Some(format!("the {kind} `{name}` is missing")),
            Some(own) if own.is_input != port.is_input => {
                Some(format!("`{name}` is not an {kind}"))
            }
            Some(Declared { width, .. }) if *width != bits => {
                Some(format!("`{name}` has {width} bits, not {bits}"))
            }
            Some(_) => None,
        }
    };
    let mut problems: Vec<String> = ports.iter().filter_map(problem).collect();
    let further = declared.iter().filter(|own| ports.iter().all(|port| port.name != own.name));
    if problems.is_empty() {
        let ties = further.filter(|port| port.is_input).map(|port| (port.clone(), 0));
        return Ok(Wiring { ties: ties.collect(), ..Wiring::default() });
    }
    problems.extend(further.map(|Declared { name, is_input, .. }| {
        format!("the {} `{name}` is unknown", side(*is_input))
    }));
    Err(VerilatorError::Ports(problems))
}

/// Whether Verilator and make take this file name for what it is.
fn is_plain(name: &str) -> bool {
    name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"._-".contains(&byte))
        && [".v", ".sv", ".vh", ".svh", ".vlt"].iter().any(|ending| name.ends_with(ending))
}

/// Names the forms of text of which Verilator says only that it finds no module.
fn readable(content: Vec<u8>) -> std::io::Result<Vec<u8>> {
    match content[..] {
        [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => {
            Err(std::io::Error::other("it is UTF-16; save it as UTF-8"))
        }
        _ if content.contains(&b'\r') && !content.contains(&b'\n') => {
            Err(std::io::Error::other("its lines end with CR alone; save it with LF"))
        }
        _ => Ok(content),
    }
}

fn has_ending(path: &Path, endings: [&str; 2]) -> bool {
    path.extension().is_some_and(|own| endings.iter().any(|it| own.eq_ignore_ascii_case(it)))
}

fn refusal_of_vhdl(path: &Path) -> VerilatorError {
    at(path)(std::io::Error::other(
        "Verilator reads no VHDL; convert it first, with `ghdl --synth --std=08 --out=verilog FILES -e ENTITY > design.v`",
    ))
}

impl UserVerilog {
    /// The named files, and the `.v` and `.sv` files in the named folders.
    pub fn read(paths: &[PathBuf]) -> Result<UserVerilog, VerilatorError> {
        let mut files = Vec::new();
        let mut seen = HashSet::new();
        for path in paths {
            let mut found = vec![path.clone()];
            if path.is_dir() {
                let entries =
                    fs::read_dir(path).and_then(|all| all.map(|entry| Ok(entry?.path())).collect());
                found = entries.map_err(at(path))?;
                found.sort();
            }
            let vhdl = found.iter().find(|file| has_ending(file, ["vhd", "vhdl"])).cloned();
            let is_verilog =
                |file: &PathBuf| file.extension().is_some_and(|it| it == "v" || it == "sv");
            found.retain(|file| if path.is_dir() { is_verilog(file) } else { vhdl.is_none() });
            if let Some(file) = vhdl.filter(|_| found.is_empty()) {
                return Err(refusal_of_vhdl(&file));
            }
            if found.is_empty() {
                return Err(at(path)(std::io::Error::other("the folder has no .v or .sv file")));
            }
            for file in found {
                // A file that is named twice, or also by its folder, counts once.
                if seen.insert(fs::canonicalize(&file).unwrap_or(file.clone())) {
                    let content = fs::read(&file).and_then(readable).map_err(at(&file))?;
                    files.push((file, content));
                }
            }
        }
        Ok(UserVerilog { files: packages_first(files), top: None })
    }

    pub fn files(&self) -> impl Iterator<Item = (&Path, &[u8])> {
        self.files.iter().map(|(path, content)| (path.as_path(), content.as_slice()))
    }

    /// Gives every file a harmless name, since Verilator expands `$` and splits at spaces. Returns
    /// its arguments.
    fn stage(
        &self,
        workshop: &Workshop,
        aliases: &mut Vec<(String, String)>,
    ) -> Result<Vec<String>, VerilatorError> {
        let mut arguments = vec!["--relative-includes".to_string()];
        let folders = self.files.iter().map(|(path, _)| path.parent().unwrap_or(path));
        for (index, folder) in folders.chain([Path::new("")]).enumerate() {
            let alias = format!("lzw-folder-{index}");
            let real = folder.join("");
            let link = std::path::absolute(Path::new(".").join(folder)).and_then(|folder| {
                std::os::unix::fs::symlink(folder, workshop.path().join(&alias))
            });
            link.map_err(at(folder))?;
            arguments.push(format!("-I{alias}"));
            aliases.push((format!("{alias}/"), real.display().to_string()));
        }
        for (index, (path, content)) in self.files.iter().enumerate() {
            match path
                .file_name()
                .and_then(|name| name.to_str())
                .filter(|name| is_plain(name) && path.is_file())
            {
                Some(name) => arguments.push(format!("lzw-folder-{index}/{name}")),
                None => {
                    let alias = format!("lzw-file-{index}.sv");
                    workshop.write(&alias, content)?;
                    aliases.push((alias.clone(), path.display().to_string()));
                    arguments.push(alias);
                }
            }
        }
        Ok(arguments)
    }

    /// Runs Verilator, but compiles nothing.
    pub fn check_ports(&self, ports: &[Port]) -> Result<(), VerilatorError> {
        self.translate(ports, false).map(drop)
    }

    pub(super) fn translate(
        &self,
        ports: &[Port],
        is_traced: bool,
    ) -> Result<Translation, VerilatorError> {
        let (warnings, first) =
            self.attempt(ports, is_traced, self.top.as_ref().map(|top| &*top.module))?;
        let tops: Vec<&str> = warnings
            .lines()
            .filter_map(|line| line.split_once("... Top module '")?.1.split('\'').next())
            .collect();
        if tops.len() < 2 || self.top.is_some() {
            return first;
        }
        // Of several top modules, such as a test bench and a spare core, one must fit.
        let mut fitting = Vec::new();
        let mut nearest = None::<Vec<String>>;
        for top in tops {
            match self.attempt(ports, is_traced, Some(top))?.1 {
                Ok(translation) => fitting.push((top, translation)),
                Err(VerilatorError::Ports(problems)) => {
                    nearest = nearest.into_iter().chain([problems]).min_by_key(Vec::len);
                }
                Err(other) => return Err(other),
            }
        }
        if fitting.len() > 1 {
            let names: Vec<&str> = fitting.iter().map(|(top, _)| *top).collect();
            return Err(VerilatorError::Ambiguous(format!(
                "more than one top module has this core's ports: {}",
                names.join(", ")
            )));
        }
        fitting
            .pop()
            .map(|(_, translation)| translation)
            .ok_or(VerilatorError::Ports(nearest.unwrap_or_default()))
    }

    /// Verilator's warnings, and its work if the ports are right.
    fn attempt(
        &self,
        ports: &[Port],
        is_traced: bool,
        top: Option<&str>,
    ) -> Result<(String, Result<Translation, VerilatorError>), VerilatorError> {
        let workshop = Workshop::new(is_traced)?;
        let mut aliases = Vec::new();
        let mut staged = self.stage(&workshop, &mut aliases)?;
        let parameters = self.top.iter().flat_map(|top| &top.parameters);
        staged.extend(parameters.map(|(name, value)| format!("-G{name}={value}")));
        let mut arguments: Vec<&str> = staged.iter().map(String::as_str).collect();
        arguments.extend(top.into_iter().flat_map(|top| ["--top-module", top]));
        let named = |error| match error {
            VerilatorError::Failed { tool, log } => {
                VerilatorError::Failed { tool, log: with_real_names(&log, &aliases) }
            }
            other => other,
        };
        // Verilator would take the first definition, and its warning can be turned off.
        let preprocessed = workshop.preprocess(&arguments).map_err(named)?;
        if let Some(cause) = defined_twice(&preprocessed) {
            return Err(VerilatorError::Ambiguous(with_real_names(&cause, &aliases)));
        }
        let warnings = workshop.verilate(&arguments).map_err(|error| {
            let cause = top.and_then(|top| undefined(&preprocessed, top));
            cause.map_or_else(|| named(error), VerilatorError::Ambiguous)
        })?;
        let header = String::from_utf8_lossy(&workshop.read("Vcore.h")?).into_owned();
        let (declared, aggregate_ports) = (declared_ports(&header), aggregate_ports(&header));
        let wiring = match &self.top {
            Some(top) => Wiring::find(top, declared).map_err(VerilatorError::Ambiguous),
            None => match_ports(ports, &declared),
        };
        let translation = wiring.and_then(|wiring| {
            let code = bound_loops(&workshop)?;
            let sources = sources_of(&workshop)?;
            Ok(Translation { workshop, code, wiring, aggregate_ports, aliases, sources })
        });
        Ok((warnings, translation))
    }
}

/// Makes every loop in the C++ count its turns, and gives all of that code. The preprocessor finds the
/// loops, so it does not matter how Verilator writes them.
fn bound_loops(workshop: &Workshop) -> Result<Vec<u8>, VerilatorError> {
    const COUNTING: &str = "
#define while(...) while (lzw_turn(), __VA_ARGS__)
#define for(...) for (__VA_ARGS__) if (lzw_turn(), false) {} else
#define goto if (lzw_turn(), false) {} else goto
";
    const PLAIN: &str = "\n#undef while\n#undef for\n#undef goto\n";
    let entries = fs::read_dir(workshop.path()).map_err(at(workshop.path()))?;
    let mut names: Vec<String> =
        entries.filter_map(|entry| entry.ok()?.file_name().into_string().ok()).collect();
    names.retain(|name| {
        name.starts_with("Vcore") && (name.ends_with(".cpp") || name.ends_with(".h"))
    });
    names.sort();
    let mut all = Vec::new();
    for name in names {
        let start = all.len();
        all.extend(COUNTING.as_bytes());
        for line in workshop.read(&name)?.split_inclusive(|byte| *byte == b'\n') {
            // The standard headers must not see the macros.
            if line.trim_ascii_start().starts_with(b"#include") {
                all.extend([PLAIN.as_bytes(), line, COUNTING.as_bytes()].concat());
            } else {
                all.extend(line);
            }
        }
        all.extend(PLAIN.as_bytes());
        workshop.write(&name, &all[start..])?;
    }
    Ok(all)
}

/// The files that Verilator has read. Each one's name is the last quoted field of its line, after a hash in newer versions.
fn sources_of(workshop: &Workshop) -> Result<Vec<PathBuf>, VerilatorError> {
    let list = workshop.read("Vcore__verFiles.dat")?;
    let source = |line: &str| {
        workshop.path().join(line.strip_prefix("S ")?.rsplit('"').nth(1)?).canonicalize().ok()
    };
    Ok(String::from_utf8_lossy(&list).lines().filter_map(source).collect())
}
