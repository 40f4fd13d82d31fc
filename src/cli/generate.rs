//! `generate`: a core's Verilog, with the files that help to integrate it.

use super::args::CoreArgs;
use super::guard::Guard;
use super::output::{print, print_json};
use super::staged::write_file;
use crate::check::printable;
use anyhow::{Context, Result};
use lzwcore_hw::{Config, ModuleName};
use serde_json::json;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// The folder to write to
    #[arg(short, long, value_name = "DIR", default_value = ".")]
    output: PathBuf,
    /// The top module's name, and the files' [default: lzw_encoder or lzw_decoder]
    #[arg(long)]
    name: Option<ModuleName>,
    /// Print one JSON object, with the files and the ports
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    core: CoreArgs,
}

fn fusesoc_core(config: &Config, name: &ModuleName) -> String {
    format!(
        r#"CAPI=2:
name: "lzwcore:lzw:{name}:{version}"
description: "LZW {core} ({options})"

filesets:
  rtl:
    files: ["{name}.v"]
    file_type: verilogSource

targets:
  default:
    filesets: [rtl]
    toplevel: "{name}"
  lint:
    filesets: [rtl]
    toplevel: "{name}"
    flow: lint
    flow_options:
      tool: verilator
      verilator_options: [-Wall]
"#,
        version = env!("CARGO_PKG_VERSION"),
        core = config.core.name(),
        options = config.options(),
    )
}

pub fn run(args: &Args) -> Result<()> {
    let config = args.core.setup()?.config;
    let name = args.name.clone().unwrap_or_else(|| ModuleName::default_for(config.core));
    // The template is not `.v`, so that `*.v` picks up only what compiles.
    let files = [
        ("v", lzwcore_hw::verilog(&config, &name)?),
        ("core", fusesoc_core(&config, &name)),
        ("veo", lzwcore_hw::instantiation(&config, &name)),
    ];
    std::fs::create_dir_all(&args.output).with_context(|| printable(&args.output))?;
    let files = files
        .map(|(extension, content)| (args.output.join(format!("{name}.{extension}")), content));
    let mut guard = Guard::default();
    guard.claim_standard_output()?;
    files.iter().try_for_each(|(path, _)| guard.claim(path))?;
    files.iter().try_for_each(|(path, content)| write_file(path, content))?;
    let written = files.map(|(path, _)| printable(&path));
    if !args.json {
        return Ok(print(written.join("\n"))?);
    }
    let describe = |port: lzwcore_hw::Port| json!({"name": port.name, "width": port.width, "direction": if port.is_input { "input" } else { "output" }});
    let ports: Vec<_> = lzwcore_hw::ports(&config).into_iter().map(describe).collect();
    print_json(
        &json!({"module": name.to_string(), "files": written, "memory_bits": config.memory_bits(), "ports": ports}),
    )
}
