//! `generate`: a core's Verilog, with the files that help to integrate it.

pub mod replace;
mod replay_bench;
mod testbench;

use super::args::CoreArgs;
use super::guard::Guard;
use super::output::{note, print, print_json};
use super::staged::write_file;
use crate::check::printable;
use crate::synth::floorplan;
use anyhow::{Context, Result};
use lzwcore_hw::{Core, Design, Format, Guarantee, Memory, ModuleName, Port, register_files, seal};
use replace::{Files, Target};
use serde_json::json;
use std::fs::Permissions;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::PathBuf;

const DRIVER: [(&str, &str); 4] = [
    ("lzw_driver.h", include_str!("../../../driver/lzw_driver.h")),
    ("lzw_driver.c", include_str!("../../../driver/lzw_driver.c")),
    ("lzw_hooks.h", include_str!("../../../driver/lzw_hooks.h")),
    ("lzw_litex.py", include_str!("../../../driver/lzw_litex.py")),
];

const TIFF_WRITER: [(&str, &str); 2] = [
    ("lzw_tiff.h", include_str!("../../../driver/lzw_tiff.h")),
    ("lzw_tiff.c", include_str!("../../../driver/lzw_tiff.c")),
];

#[derive(clap::Args)]
pub struct Args {
    /// The folder to write to
    #[arg(short, long, value_name = "DIR", default_value = ".")]
    output: PathBuf,
    /// The top module's name, and the files' [default: lzw_encoder, lzw_decoder, lzw_accelerator or lzw_link]
    #[arg(long)]
    name: Option<ModuleName>,
    /// Also write a SystemVerilog checker to bind beside the core, a self-checking bench, and the script
    /// that runs it. A link gets only the checker
    #[arg(long)]
    testbench: bool,
    /// Put the RAM modules in NAME_rams.v, so that macros can replace that file
    #[arg(long)]
    external_rams: bool,
    /// Replace edited files. An edited RAM or constraints file still stays, or is renamed if it no longer fits
    #[arg(short, long)]
    force: bool,
    /// Print one JSON object, with the files, the ports, the memories and the guaranteed rate
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    core: CoreArgs,
}

fn ports(design: &Design) -> Vec<serde_json::Value> {
    let describe = |port: Port| {
        let direction = if port.is_input { "input" } else { "output" };
        json!({"name": port.name, "width": port.width, "direction": direction})
    };
    design.ports().into_iter().map(describe).collect()
}

/// Each shape of RAM, with how many there are of it.
fn memories(design: &Design, name: &ModuleName) -> Vec<serde_json::Value> {
    let mut all = design.memories();
    all.sort_by_key(|memory| (memory.depth, memory.width));
    let describe = |alike: &[Memory]| {
        let Memory { depth, width, .. } = alike[0];
        json!({"module": alike[0].module(name), "depth": depth, "width": width, "count": alike.len()})
    };
    all.chunk_by(|first, second| first.kind() == second.kind()).map(describe).collect()
}

fn guaranteed_rate(guarantee: Guarantee) -> serde_json::Value {
    match guarantee {
        Guarantee::Takes(bytes) => bytes.into(),
        other => other.bytes_per_cycle().into(),
    }
}

pub fn run(args: &Args) -> Result<()> {
    let setup = args.core.bare_setup()?;
    let design = setup.design();
    let name = args.name.clone().unwrap_or_else(|| design.default_name());
    design.check_name(&name)?;
    let mut files = design.files(&name, args.external_rams)?;
    files.extend(replay_bench::files(&setup, &name)?);
    files.extend(floorplan::script(&design).map(|script| (".ys", script)));
    std::fs::create_dir_all(&args.output).with_context(|| printable(&args.output))?;
    let target = Target {
        design: &design,
        name: &name,
        folder: &args.output,
        has_external_rams: args.external_rams,
    };
    let place = |(ending, content)| (target.path(ending), content);
    let mut files: Files = files.into_iter().map(place).collect();
    if let Design::Memory(accelerator) = &design {
        files.push(place((".rdl", register_files::system_rdl(accelerator, &name))));
        let description = json!({"module": name.to_string(), "options": design.options(), "ports": ports(&design)});
        files.push(place((".json", format!("{description:#}\n"))));
        files.push((args.output.join("lzw_registers.h"), register_files::c_header()));
        let writes_tiff = accelerator
            .engine_for(Core::Encoder)
            .is_some_and(|it| it.is_image && it.format == Format::Tiff);
        let sources = DRIVER.iter().chain(TIFF_WRITER.iter().filter(|_| writes_tiff));
        files.extend(sources.map(|(name, text)| (args.output.join(name), text.to_string())));
    }
    if args.testbench {
        files.extend(
            testbench::files(&setup, &name, args.external_rams)
                .into_iter()
                .map(|(name, text)| (args.output.join(name), text)),
        );
    }
    let mut guard = Guard::default();
    guard.claim_standard_output()?;
    files.iter().try_for_each(|(path, _)| guard.claim(path))?;
    target.make_way(&mut files, args.force)?;
    for (path, content) in &files {
        write_file(path, seal::sealed(&path.to_string_lossy(), content))?;
    }
    if let Some((script, _)) = files.last().filter(|_| args.testbench && !setup.config.is_link) {
        let mode = std::fs::metadata(script)?.mode();
        std::fs::set_permissions(script, Permissions::from_mode(mode | (mode & 0o444) >> 2))?;
    }
    let written: Vec<String> = files.iter().map(|(path, _)| printable(path)).collect();
    if !args.json {
        print(written.join("\n"))?;
        note(design.guarantee());
        return Ok(());
    }

    print_json(&json!({
        "module": name.to_string(),
        "files": written,
        "guaranteed_bytes_per_cycle": guaranteed_rate(design.guarantee()),
        "memory_bits": design.memory_bits(),
        "memories": memories(&design, &name),
        "ports": ports(&design),
    }))
}
