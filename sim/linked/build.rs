//! Verilates the two default cores, and compiles them with the shim that the loader uses.

#[path = "../src/verilator/port_list.rs"]
mod port_list;

use lzwcore_hw::{Core, Design, Settings};
use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const SHIM: &str = "../src/verilator/shim.cpp";
const FLAGS: &str = "../src/verilator/flags.f";

fn verilator(command: &mut Command) -> Result<String> {
    let output = command
        .output()
        .map_err(|error| format!("cannot run verilator ({error}); run scripts/test"))?;
    if !output.status.success() {
        return Err(String::from_utf8_lossy(&output.stderr).into());
    }
    Ok(String::from_utf8(output.stdout)?.trim().into())
}

fn compiler(include: &Path) -> cc::Build {
    let mut build = cc::Build::new();
    build.cpp(true).std("gnu++17").warnings(false).include(include).include(include.join("vltstd"));
    build
}

fn build_core(core: Core, include: &Path, out: &Path) -> Result<()> {
    let name = core.name();
    let class = format!("V{}", core.name());
    let folder = out.join(name);
    let source = out.join(format!("{name}.v"));
    let config = Settings { core: core.into(), ..Settings::default() }.build()?;
    fs::write(&source, Design::from(&config).verilog(&Design::from(&config).default_name())?)?;
    fs::remove_dir_all(&folder).ok();
    verilator(
        Command::new("verilator")
            .args(["-f", FLAGS, "--trace", "--prefix", &class, "-Mdir"])
            .args([&folder, &source]),
    )?;

    fs::write(folder.join("ports.inc"), port_list::own_port_list(&Design::from(&config).ports()))?;

    // One translation unit compiles several times faster than Verilator's dozen.
    let mut unit = format!("#include {:?}\n", fs::canonicalize(SHIM)?);
    for entry in fs::read_dir(&folder)? {
        let path = entry?.path();
        if path.extension().is_some_and(|extension| extension == "cpp") {
            unit += &format!("#include {path:?}\n");
        }
    }
    let unit_path = out.join(format!("{name}.cpp"));
    fs::write(&unit_path, unit)?;
    compiler(include)
        .include(&folder)
        .define("VM_TRACE", "1")
        .define("LZW_SHARED_CONTEXT", None)
        .define("LZW_CLASS", class.as_str())
        .define("LZW_SHIM", format!("{name}_shim").as_str())
        .file(unit_path)
        .try_compile(name)?;
    Ok(())
}

fn main() -> Result<()> {
    println!("cargo::rerun-if-changed={SHIM}\ncargo::rerun-if-changed={FLAGS}");
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let include =
        Path::new(&verilator(Command::new("verilator").args(["--getenv", "VERILATOR_ROOT"]))?)
            .join("include");
    build_core(Core::Encoder, &include, &out)?;
    build_core(Core::Decoder, &include, &out)?;
    // Verilator 5's runtime needs this file, which the `verilated` crate does not know about.
    compiler(&include)
        .file(include.join("verilated_threads.cpp"))
        .link_lib_modifier("+whole-archive")
        .try_compile("threads")?;
    Ok(())
}
