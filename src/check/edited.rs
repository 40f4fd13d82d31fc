//! What the header of a user's edited core says that it was generated as.

use super::printable::printable;
use super::setup::Setup;
use lzwcore_hw::Design;
use lzwcore_sim::UserVerilog;

const COMMAND: &str = "lzwcore generate --core ";

pub fn stated_options(verilog: &[u8]) -> Vec<String> {
    let options = |line: &str| {
        let rest = line.strip_prefix("//")?.trim_start().strip_prefix(COMMAND)?;
        Some(format!("--core {}", rest.split(" --name ").next()?.trim_end()))
    };
    String::from_utf8_lossy(verilog).lines().filter_map(options).collect()
}

/// Says so, if the files have headers and none is that of `design`.
pub fn other_options(verilog: &UserVerilog, design: &Design) -> Option<String> {
    let stated = verilog.files().flat_map(|(path, text)| {
        stated_options(text).into_iter().map(move |options| (path, options))
    });
    let stated: Vec<_> = stated.collect();
    let is_wanted = |options: &str| {
        Setup::parse(options).is_ok_and(|setup| setup.design().has_same_circuit(design))
    };
    let (path, options) =
        stated.first().filter(|_| !stated.iter().any(|(_, own)| is_wanted(own)))?;
    let wanted = design.options();
    let options = options.escape_debug();
    Some(format!(
        "the header of {} says `{options}`, but this check is of `{wanted}`",
        printable(path)
    ))
}
