//! The model in a user's own bench. Each binding is installed outside the checkout, and must agree with
//! the command.

mod c;
mod python;
mod rust;
mod system_verilog;

use crate::data;
use crate::tools::Folder;
use serde_json::Value;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// A stream core of each kind, one that stalls, an array and a memory top.
const CORES: [&str; 6] = [
    "--format z --bytes-per-cycle 2",
    "--core decoder --format tiff --bytes-per-cycle 4",
    "--format recycle --max-bits 9 --stall 0.3 --seed 5",
    "--core decoder --format rrlzw",
    "--format gif --lanes 3 --segment 1024",
    "--bus axi --bus-bits 64 --latency 7",
];

/// What the command makes of a file.
struct Case {
    options: &'static str,
    input: String,
    output: Vec<u8>,
    figures: Value,
}

fn cases(folder: &Folder) -> Vec<Case> {
    folder.write("plain", data::mixed(30_000, 14));
    let case = |(index, options): (usize, &'static str)| {
        let mut input = "plain".to_string();
        if let Some(rest) = options.strip_prefix("--core decoder --format ") {
            input = format!("packed-{index}");
            let format = rest.split(' ').next().unwrap();
            folder
                .run(&format!("lzwcore compress -c --format {format} -b 12 plain >{input}"))
                .exits(0);
        }
        let figures = folder
            .run(&format!(
                "lzwcore simulate {options} {input} -o out-{index} --json | tee figures-{index}"
            ))
            .json();
        Case { options, input, output: folder.read(&format!("out-{index}")), figures }
    };
    CORES.into_iter().enumerate().map(case).collect()
}

/// Puts the C library under `prefix` in the folder, and gives the start of a line that uses it.
fn install_c(folder: &Folder) -> &'static str {
    folder.run(&format!("LZWCORE_PROFILE=dev {ROOT:?}/bindings/c/install prefix")).exits(0);
    "export PKG_CONFIG_PATH=$PWD/prefix/lib/pkgconfig LD_LIBRARY_PATH=$PWD/prefix/lib;"
}
