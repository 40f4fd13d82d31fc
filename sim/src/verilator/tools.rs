//! Runs Verilator, make and the compiler.

use super::error::VerilatorError;
use std::path::Path;
use std::process::{Command, Output, Stdio};

pub fn output(
    tool: &'static str,
    folder: &Path,
    arguments: &[&str],
) -> Result<Output, VerilatorError> {
    let mut command = Command::new(tool);
    command.args(arguments).current_dir(folder).stdin(Stdio::null());
    // The compiler's own temporary files go with ours, whatever TMPDIR is.
    command.env_remove("MAKEFLAGS").env_remove("CXXFLAGS").env("TMPDIR", ".");
    let output = command.output().map_err(|cause| VerilatorError::Missing { tool, cause })?;
    if output.status.success() {
        return Ok(output);
    }
    let log = without_warnings(&String::from_utf8_lossy(&output.stderr));
    Err(VerilatorError::Failed { tool, log })
}

/// No warning of Verilator's is fatal here, and a design's many would bury its error. Each of its
/// messages starts with `%`.
fn without_warnings(log: &str) -> String {
    let mut is_in_warning = false;
    let is_kept = |line: &&str| {
        is_in_warning = line.starts_with("%Warning") || (is_in_warning && !line.starts_with('%'));
        !is_in_warning
    };
    log.lines().filter(is_kept).collect::<Vec<_>>().join("\n").trim_end().into()
}

/// Gives the tool's warnings.
pub fn run(
    tool: &'static str,
    folder: &Path,
    arguments: &[&str],
) -> Result<String, VerilatorError> {
    Ok(String::from_utf8_lossy(&output(tool, folder, arguments)?.stderr).into())
}

/// All that a compiled core depends on, besides its sources.
pub fn toolchain() -> Result<String, VerilatorError> {
    let version = |tool| {
        output(tool, Path::new("/"), &["--version"])
            .map(|it| String::from_utf8_lossy(&it.stdout).trim().to_string())
    };
    let verilator = version("verilator")?;
    let major = verilator.split([' ', '.']).nth(1).and_then(|major| major.parse::<u32>().ok());
    if major.is_some_and(|major| major < 5) {
        return Err(VerilatorError::TooOld(verilator));
    }
    Ok(verilator + &version("g++")? + std::env::consts::ARCH)
}
