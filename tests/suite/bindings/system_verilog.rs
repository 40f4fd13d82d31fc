//! The DPI-C package, the checker and the generated benches.

use super::{ROOT, cases, install_c};
use crate::tools::Folder;

#[test]
#[ignore = "scripts/test --all runs it"]
fn the_package_agrees_with_the_command() {
    let folder = Folder::new();
    let setting = install_c(&folder);
    let sources = format!(
        "$(pkg-config --variable=svdir lzwcore)/lzwcore_pkg.sv {ROOT:?}/tests/bindings/client.sv"
    );
    let build = "verilator --binary -Wall -MAKEFLAGS 'OPT_FAST=-O0 OPT_GLOBAL=-O0' -LDFLAGS \"$(pkg-config --libs lzwcore)\" --top-module client";
    folder.run(&format!("{setting} {build} {sources}")).exits(0);
    for case in cases(&folder) {
        let run = folder
            .run(&format!(
                "{setting} obj_dir/Vclient '+options={}' +input={}",
                case.options, case.input
            ))
            .exits(0);
        let digits: String = case.output.iter().map(|byte| format!("{byte:02x}")).collect();
        assert!(
            run.stdout().starts_with(&format!("{} {digits}\n", case.figures["cycles"])),
            "{}",
            case.options
        );
    }
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn a_generated_bench_passes_a_good_core_and_names_the_cycle_and_port_of_a_broken_one() {
    let folder = Folder::with("it's data", crate::data::mixed(20_000, 3));
    let setting = install_c(&folder);
    let script = "a\\ b/lzw_encoder_tb.sh";
    let said = folder.run("lzwcore generate --testbench --format multilevel -o 'a b'").exits(0);
    assert!((said.stdout() + &said.stderr()).contains("lzw_encoder_tb.sh"));
    folder.run(script).fails(1, "bindings/c/install");
    assert!(
        folder
            .run(&format!("{setting} {script} \"+input=it's data\""))
            .exits(0)
            .stdout()
            .contains("PASS")
    );

    let good = folder.text("a b/lzw_encoder.v");
    let original = "fresh_reg <= !full;";
    let mutant = "fresh_reg <= 1'b0;";
    assert!(good.contains(original));
    folder.write("a b/lzw_encoder.v", good.replace(original, mutant));
    let report = folder.run(&format!("{setting} {script}")).exits(1).stdout();
    assert!(
        report.contains(": cycle ")
            && report.contains(" in the Verilog but 0x")
            && !report.contains("PASS"),
        "{report}"
    );
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn the_bench_of_a_memory_top_passes_in_both_directions() {
    let folder = Folder::new();
    let setting = install_c(&folder);
    folder.run("lzwcore generate --testbench --bus axi --core both --format gif --literal-bits 5 --reset low --max-burst 2 --name top").exits(0);
    assert!(
        folder.run(&format!("{setting} ./top_tb.sh +seed=3")).exits(0).stdout().contains("PASS")
    );
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn the_benches_of_image_cores_check_the_predictor() {
    let folder = Folder::new();
    let setting = install_c(&folder);
    for core in
        ["--bus axi --core both --engines 2 --bus-bits 64", "--core decoder --bytes-per-cycle 2"]
    {
        folder.run(&format!("lzwcore generate --testbench --image {core} --name top")).exits(0);
        assert!(folder.run(&format!("{setting} ./top_tb.sh")).exits(0).stdout().contains("PASS"));
    }
}
