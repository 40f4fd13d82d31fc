//! Runs generated Verilog under Verilator: compiled to a shared library, cached, and loaded.

mod build;
mod loader;

pub use loader::{Compiled, Shim, Verilated};

use std::path::PathBuf;

#[derive(Debug, thiserror::Error)]
pub enum VerilatorError {
    #[error(
        "cannot run `{tool}`: {source}\n\
         Verilator 5, make and a C++ compiler are needed. On Debian or Ubuntu: \
         sudo apt-get install verilator make g++"
    )]
    Missing { tool: &'static str, source: std::io::Error },
    #[error(
        "Verilator 5 or later is needed, but this is `{0}`; see https://verilator.org/guide/latest/install.html"
    )]
    TooOld(String),
    #[error("`{tool}` failed:\n{log}")]
    Failed { tool: &'static str, log: String },
    #[error("{path}: {source} (LZWCORE_CACHE names another folder for compiled cores)")]
    Cache { path: PathBuf, source: std::io::Error },
    #[error("cannot load {path}: {source}; delete it to have it built again")]
    Load { path: PathBuf, source: libloading::Error },
    #[error("cannot write the waveform {0}")]
    Waveform(PathBuf),
    #[error(transparent)]
    Circuit(#[from] lzwcore_hw::CircuitError),
}
