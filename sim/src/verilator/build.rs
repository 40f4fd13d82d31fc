//! Turns Verilog into C++, and that into a loaded library.

use super::cache::{self, Cache};
use super::error::{VerilatorError, at};
use super::loader::{Shim, load};
use super::tools;
use std::fs;
use std::path::Path;
use tempfile::TempDir;

const SHIM: &str = include_str!("shim.cpp");
const HOOKS: &str = include_str!("hooks.h");
const FLAGS: &str = include_str!("flags.f");
const LIBRARY_FLAGS: [&str; 14] = [
    "-f",
    "flags.f",
    "--exe",
    "--no-MMD",
    "--prefix",
    "Vcore",
    "-Mdir",
    ".",
    "-o",
    "core.so",
    "-LDFLAGS",
    "-shared -u lzw_shim",
    "-CFLAGS",
    "-fPIC -fvisibility=hidden -include hooks.h",
];
/// Verilator's makefile refuses a `CURDIR` with a space, though it uses only relative paths. It also
/// names the tools that built Verilator, which a user of conda's build lacks.
const MAKE_FLAGS: [&str; 10] = [
    "-j2",
    "-f",
    "Vcore.mk",
    "CURDIR=.",
    "CXX=g++",
    "LINK=g++",
    "AR=ar",
    "OPT_FAST=-O2",
    "OPT_GLOBAL=-O1",
    "VM_PARALLEL_BUILDS=0",
];
/// Verilator's own runtime takes most of a build, and is the same for every core.
const RUNTIME: [&str; 4] =
    ["verilated.o", "verilated_threads.o", "verilated_vcd_c.o", "verilated_dpi.o"];

/// A temporary folder in which to build.
pub struct Workshop {
    folder: TempDir,
    is_traced: bool,
}

impl Workshop {
    pub fn new(is_traced: bool) -> Result<Workshop, VerilatorError> {
        let folder =
            tempfile::tempdir().map_err(|error| at(&std::env::temp_dir())(error.kind().into()))?;
        let workshop = Workshop { folder, is_traced };
        workshop.write("flags.f", FLAGS)?;
        workshop.write("hooks.h", HOOKS)?;
        Ok(workshop)
    }

    pub fn path(&self) -> &Path {
        self.folder.path()
    }

    pub fn read(&self, name: &str) -> Result<Vec<u8>, VerilatorError> {
        let path = self.path().join(name);
        fs::read(&path).map_err(at(&path))
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> Result<(), VerilatorError> {
        let path = self.path().join(name);
        fs::write(&path, content).map_err(at(&path))
    }

    /// Writes the C++, and gives Verilator's warnings.
    pub fn verilate(&self, sources: &[&str]) -> Result<String, VerilatorError> {
        let tracing: &[&str] = if self.is_traced { &["--trace"] } else { &[] };
        tools::run("verilator", self.path(), &[&LIBRARY_FLAGS, tracing, sources].concat())
    }

    /// The Verilog after its macros and includes.
    pub fn preprocess(&self, sources: &[&str]) -> Result<String, VerilatorError> {
        let output =
            tools::output("verilator", self.path(), &[&["-f", "flags.f", "-E"], sources].concat())?;
        Ok(String::from_utf8_lossy(&output.stdout).into())
    }

    fn compile(
        &self,
        port_list: &str,
        cache: &Cache,
        runtime_key: &str,
    ) -> Result<Vec<u8>, VerilatorError> {
        self.write("ports.inc", port_list)?;
        // As part of the model's translation unit, the shim costs no second parse of Verilator's
        // headers.
        self.write("Vcore.cpp", [&self.read("Vcore.cpp")?, SHIM.as_bytes()].concat())?;
        let mut missing = Vec::new();
        for name in RUNTIME {
            match cache.fetch(&format!("{runtime_key}-{name}")) {
                Some(object) => self.write(name, object)?,
                None => missing.push(name),
            }
        }
        tools::run("make", self.path(), &MAKE_FLAGS)?;
        for name in missing {
            self.read(name)
                .map(|object| cache.store(&format!("{runtime_key}-{name}"), &object).ok())
                .ok();
        }
        self.read("core.so")
    }
}

/// The library that `identity` stands for, from the cache or else from what `verilate` leaves.
pub fn library(
    identity: &[u8],
    port_list: &str,
    is_traced: bool,
    verilate: impl FnOnce() -> Result<Workshop, VerilatorError>,
) -> Result<Shim, VerilatorError> {
    let flags = [&LIBRARY_FLAGS[..], &MAKE_FLAGS].concat().join(" ");
    let runtime_key =
        cache::key([&tools::toolchain()?, FLAGS, HOOKS, &flags, &is_traced.to_string()]);
    let key = cache::key([runtime_key.as_bytes(), SHIM.as_bytes(), port_list.as_bytes(), identity]);
    let cache = Cache::new();
    let name = format!("{key}.so");
    let cached = || cache.fetch(&name).and_then(|_| load(&cache.path(&name)).ok());
    if let Some(shim) = cached() {
        return Ok(shim);
    }
    let _lock = cache.lock(&key);
    if let Some(shim) = cached() {
        return Ok(shim);
    }
    let workshop = verilate()?;
    cache.store(&name, &workshop.compile(port_list, &cache, &runtime_key)?).ok();
    // Either folder may be on a file system that runs no code.
    let shim = cached().map_or_else(|| load(&workshop.path().join("core.so")), Ok);
    cache.trim().ok();
    shim
}
