//! Why Verilog cannot be run.

use crate::pins::UnknownPort;
use std::io;
use std::path::{Path, PathBuf};

#[derive(Debug, thiserror::Error)]
pub enum VerilatorError {
    #[error(
        "cannot run `{tool}`: {cause}\n\
         Verilator 5, make and a C++ compiler are needed. On Debian or Ubuntu: \
         sudo apt-get install verilator make g++"
    )]
    Missing { tool: &'static str, cause: io::Error },
    #[error(
        "Verilator 5 or later is needed, but this is `{0}`; see https://verilator.org/guide/latest/install.html"
    )]
    TooOld(String),
    #[error("`{tool}` failed:\n{log}")]
    Failed { tool: &'static str, log: String },
    #[error("{path}: {cause}")]
    File { path: PathBuf, cause: io::Error },
    #[error("cannot load the compiled core: {0}")]
    Load(String),
    #[error("the Verilog's ports are not those of this core: {}", .0.join("; "))]
    Ports(Vec<String>),
    #[error("{0}")]
    Ambiguous(String),
    #[error(transparent)]
    Model(#[from] UnknownPort),
    #[error(transparent)]
    Circuit(#[from] lzwcore_hw::CircuitError),
}

pub fn at(path: &Path) -> impl FnOnce(io::Error) -> VerilatorError {
    move |cause| VerilatorError::File { path: path.into(), cause }
}

/// A tool's message, with the names that it knew a user's files by replaced with their own.
pub fn with_real_names(text: &str, aliases: &[(String, String)]) -> String {
    aliases.iter().fold(text.into(), |text, (alias, real)| text.replace(alias, real))
}
