//! Compiles Verilog into a cache that is keyed by content.
//!
//! A file appears in the cache only by rename, and a lock keeps parallel runs from building it twice.

use super::VerilatorError;
use lzwcore_hw::{Config, Core, Format};
use sha2::{Digest, Sha256};
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

const SHIM: &str = include_str!("shim.cpp");
const VERILATOR_FLAGS: &str = include_str!("flags.f");
const MAKE_FLAGS: [&str; 3] = ["OPT_FAST=-O2", "OPT_GLOBAL=-O1", "VM_PARALLEL_BUILDS=0"];

/// The C macros that tell the shim which ports this core has.
fn port_defines(config: &Config) -> [String; 2] {
    [
        format!("-DLZW_GIF={}", u8::from(config.format == Format::Gif)),
        format!("-DLZW_ENCODER={}", u8::from(config.core == Core::Encoder)),
    ]
}

fn run(
    tool: &'static str,
    configure: impl FnOnce(&mut Command) -> &mut Command,
) -> Result<String, VerilatorError> {
    let output = configure(
        Command::new(tool).stdin(Stdio::null()).env_remove("MAKEFLAGS").env_remove("CXXFLAGS"),
    )
    .output();
    let output = output.map_err(|source| VerilatorError::Missing { tool, source })?;
    if !output.status.success() {
        return Err(VerilatorError::Failed {
            tool,
            log: String::from_utf8_lossy(&output.stderr).into(),
        });
    }
    Ok(String::from_utf8_lossy(&output.stdout).trim().into())
}

fn toolchain() -> Result<String, VerilatorError> {
    let verilator = run("verilator", |command| command.arg("--version"))?;
    let major = verilator.split([' ', '.']).nth(1).and_then(|major| major.parse::<u32>().ok());
    if major.is_some_and(|major| major < 5) {
        return Err(VerilatorError::TooOld(verilator));
    }
    Ok(verilator + &run("g++", |command| command.arg("--version"))? + std::env::consts::ARCH)
}

fn digest(parts: &[&str]) -> String {
    let hash = Sha256::digest(parts.join("\0"));
    hash[..16].iter().map(|byte| format!("{byte:02x}")).collect()
}

fn cache_folder() -> PathBuf {
    let chosen =
        std::env::var_os("LZWCORE_CACHE").filter(|path| !path.is_empty()).map(PathBuf::from);
    chosen
        .or_else(|| Some(dirs::cache_dir()?.join("lzwcore")))
        .unwrap_or_else(|| ".lzwcore-cache".into())
}

fn at(path: &Path) -> impl FnOnce(io::Error) -> VerilatorError {
    move |source| VerilatorError::Cache { path: path.into(), source }
}

/// The shared library for `verilog`, whose top module is the one that nothing instantiates.
pub fn library(config: &Config, verilog: &str, traced: bool) -> Result<PathBuf, VerilatorError> {
    let toolchain = toolchain()?;
    let compiler_flags = format!("-fPIC -fvisibility=hidden {}", port_defines(config).join(" "));
    let mut arguments = vec!["-f", "flags.f"];
    arguments.extend(traced.then_some("--trace"));
    arguments.extend([
        "--exe",
        "--prefix",
        "Vcore",
        "-Mdir",
        ".",
        "-o",
        "core.so",
        "-LDFLAGS",
        "-shared -u lzw_open",
    ]);
    let runtime_key =
        digest(&[&toolchain, VERILATOR_FLAGS, &arguments.join(" "), &MAKE_FLAGS.join(" ")]);
    arguments.extend(["-CFLAGS", &compiler_flags, "core.v"]);

    let cache = cache_folder();
    let cache = std::path::absolute(&cache).map_err(at(&cache))?;
    let library = cache.join(digest(&[&runtime_key, &compiler_flags, SHIM, verilog]) + ".so");
    if library.exists() {
        return Ok(library);
    }
    let runtime = cache.join(format!("runtime-{runtime_key}"));
    fs::create_dir_all(&runtime).map_err(at(&runtime))?;
    let lock_path = library.with_extension("lock");
    let lock = File::create(&lock_path).map_err(at(&lock_path))?;
    lock.lock().map_err(at(&lock_path))?;
    if library.exists() {
        return Ok(library);
    }

    // Verilator's makefile refuses a path with a space, which a home folder may well have.
    let work = tempfile::tempdir().map_err(at(&std::env::temp_dir()))?;
    let work = work.path();
    for (name, content) in [("core.v", verilog), ("flags.f", VERILATOR_FLAGS)] {
        fs::write(work.join(name), content).map_err(at(work))?;
    }
    run("verilator", |command| command.current_dir(work).args(&arguments))?;
    // As part of the model's translation unit, the shim costs no second parse of Verilator's headers.
    let model = File::options().append(true).open(work.join("Vcore.cpp"));
    model.and_then(|mut model| model.write_all(SHIM.as_bytes())).map_err(at(work))?;
    // Verilator's own runtime takes most of a build, and is the same for every core.
    copy_runtime(&runtime, work).map_err(at(&runtime))?;
    run("make", |command| {
        command.current_dir(work).args(["-j2", "-f", "Vcore.mk"]).args(MAKE_FLAGS)
    })?;
    copy_runtime(work, &runtime).map_err(at(&runtime))?;
    publish(&work.join("core.so"), &library).map_err(at(&library))?;
    Ok(library)
}

fn copy_runtime(from: &Path, to: &Path) -> io::Result<()> {
    for entry in fs::read_dir(from)? {
        let name = entry?.file_name();
        let is_runtime =
            name.to_str().is_some_and(|name| name.starts_with("verilated") && name.ends_with(".o"));
        if is_runtime && !to.join(&name).exists() {
            publish(&from.join(&name), &to.join(&name))?;
        }
    }
    Ok(())
}

fn publish(source: &Path, target: &Path) -> io::Result<()> {
    let mut staged = tempfile::NamedTempFile::new_in(target.parent().unwrap_or(target))?;
    io::copy(&mut File::open(source)?, &mut staged)?;
    staged.as_file().sync_all()?;
    staged.persist(target)?;
    Ok(())
}
