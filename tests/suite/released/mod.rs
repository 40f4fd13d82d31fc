//! What the released manual shows keeps working.

mod program;

use crate::data;
use crate::tools::{Folder, ROOT, run};
use serde_json::Value;

/// Each line's subject, and the words that it must have.
fn promises(list: &str) -> impl Iterator<Item = (&str, Vec<&str>)> {
    list.lines()
        .map(|line| line.split_once(": ").unwrap())
        .map(|(subject, words)| (subject, words.split(' ').collect()))
}

/// The help hides a few, so each is given to the verb itself, whose parser stops at the first that
/// it does not know.
#[test]
fn flags() {
    for (verb, flags) in promises(include_str!("flags.txt")) {
        run(&format!("lzwcore {verb} --help")).exits(0);
        for flag in flags {
            let complaint = run(&format!("lzwcore {verb} {flag} --no-such-flag")).stderr();
            assert!(!complaint.contains(&format!("unexpected argument '{flag}'")), "{verb} {flag}");
        }
    }
    run("lzwcore verify --gone --no-such-flag").fails(2, "unexpected argument '--gone'");
    run("lzwcore gone --help").fails(2, "unrecognized subcommand");
}

fn paths(prefix: &str, value: &Value, all: &mut Vec<String>) {
    match value {
        Value::Object(fields) => {
            fields.iter().for_each(|(name, inner)| paths(&format!("{prefix}.{name}"), inner, all))
        }
        Value::Array(items) => {
            items.iter().take(1).for_each(|item| paths(&format!("{prefix}[]"), item, all))
        }
        Value::String(_) => all.push(format!("{prefix}=text")),
        Value::Number(_) => all.push(format!("{prefix}=number")),
        Value::Bool(_) => all.push(format!("{prefix}=flag")),
        Value::Null => all.push(format!("{prefix}=null")),
    }
}

fn has_json_fields(is_wanted: impl Fn(&str) -> bool) {
    let folder = Folder::with("data", data::text(500, 1));
    for (line, fields) in promises(include_str!("json.txt")).filter(|(line, _)| is_wanted(line)) {
        let mut found = Vec::new();
        paths("", &folder.run(&format!("lzwcore {line} --json")).json(), &mut found);
        for field in fields {
            assert!(found.iter().any(|own| own == field), "{line}: {field}");
        }
    }
}

#[test]
fn json_fields() {
    has_json_fields(|line| !line.starts_with("synth"));
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn json_fields_of_synth() {
    has_json_fields(|line| line.starts_with("synth"));
}

#[test]
fn the_driver_the_registers_and_the_c_library() {
    let folder = Folder::new();
    folder.run("lzwcore generate --bus axi -o .").exits(0);
    let compile = "gcc -std=c11 -Wall -Wextra -Werror -fsyntax-only -I.";
    folder
        .run(&format!("{compile} -I{ROOT:?}/bindings/c {ROOT:?}/tests/suite/released/program.c"))
        .exits(0);
    let header = folder.text("lzw_registers.h");
    for line in include_str!("registers.txt").lines() {
        assert!(header.contains(&format!("#define {line}\n")), "{line}");
    }
}

#[test]
fn the_system_verilog_package() {
    let package = include_str!("../../../bindings/sv/lzwcore_pkg.sv");
    for line in include_str!("package.txt").lines() {
        assert!(package.contains(line), "{line}");
    }
}

/// A further input would float in an old design, so the inputs must be just these.
#[test]
fn ports() {
    for (options, ports) in promises(include_str!("ports.txt")) {
        let report = run(&format!("lzwcore generate --json {options}")).json();
        let describe = |port: &Value| {
            let side = if port["direction"] == "input" { '<' } else { '>' };
            format!("{}{side}{}", port["name"].as_str().unwrap(), port["width"])
        };
        let found: Vec<String> = std::iter::once(report["module"].as_str().unwrap().into())
            .chain(report["ports"].as_array().unwrap().iter().map(describe))
            .collect();
        assert_eq!(found[..ports.len()], ports, "{options}");
        assert!(found[ports.len()..].iter().all(|port| port.contains('>')), "{options}");
    }
}

#[test]
fn the_wide_encoders_write_the_bytes_that_they_did() {
    let folder = Folder::with("data", data::mixed(60_000, 1));
    for (options, digest) in promises(include_str!("bytes.txt")) {
        folder.run(&format!("lzwcore simulate {options} data -o packed")).exits(0);
        assert!(data::sha256(&folder.read("packed")).starts_with(digest[0]), "{options}");
    }
}
