//! `verify --top` and `soak --top`: a user's own design, judged by its data alone.

use crate::data;
use crate::tools::Folder;

const OTHER: &str = "lzwcore verify --format tiff --verilog other.v --top other";
const EXAMPLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/wrapper");

fn other() -> Folder {
    let folder = Folder::with("other.v", include_str!("../../top/other.v"));
    folder.write("data", data::text(6000, 1));
    folder
}

/// A small core of ours in the wrapper `resized`, and the command that checks that.
fn resized(core: &str) -> (Folder, String) {
    let folder = Folder::with("rtl/resized.sv", include_str!("../../top/resized.sv"));
    folder.run(&format!("lzwcore generate {core} --name core -o rtl")).exits(0);
    (folder, format!("lzwcore verify {core} --verilog rtl --top resized"))
}

#[test]
fn the_example_passes_on_two_clocks_and_a_second_run_compiles_nothing() {
    let folder = Folder::new();
    let text = folder.run(&format!("{EXAMPLE}/check")).exits(0).stdout();
    let has_row = |row: [&str; 3]| text.lines().any(|line| line.split_whitespace().eq(row));
    assert!(
        has_row(["radio_clk", "1", "m_clk"]) && has_row(["sensor_rst_n", "1", "rst_n"]),
        "{text}"
    );
    assert!(text.contains("5 of 5 ok"));
    folder.run("mkdir bin; printf '#!/bin/sh\\nexit 1' > bin/make; chmod +x bin/make").exits(0);
    let report = folder.run(&format!("PATH=$PWD/bin:$PATH {EXAMPLE}/check --json")).json();
    let file = &report["files"][0];
    assert!(file["software_bytes"] == file["output_bytes"] && file["latency"].as_u64() > Some(9));
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn a_crossing_that_ignores_a_full_fifo_fails_and_the_example_passes_lint() {
    let folder = Folder::new();
    folder.run(&format!("cp -r {EXAMPLE} . && lzwcore generate && verilator --lint-only -Wall lzw_encoder.v wrapper/*.sv")).exits(0);
    folder
        .run("sed -i 's/assign write_ready = .*/assign write_ready = 1;/' wrapper/async_fifo.sv")
        .exits(0);
    folder.run("wrapper/check").fails(1, "replay: ");
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn our_cores_pass_under_other_names_and_at_other_widths() {
    for (core, widths) in [
        ("-b9 --ways 1", "--param OUT=1"),
        ("-b9 --keep last --format tiff", "--param IN=3 --param OUT=16"),
        ("-b9 --ways 1 --keep last --format rrlzw", "--param IN=16 --param OUT=2"),
        ("-b9 --core decoder", "--param CORE_IN=4 --param CORE_OUT=1"),
        ("--format tiff --core decoder --bytes-per-cycle 4", "--param CORE_IN=4 --param OUT=16"),
    ] {
        let (folder, verify) = resized(core);
        assert!(folder.run(&format!("{verify} {widths}")).exits(0).stdout().contains("6 of 6 ok"));
        let soak = verify.replace("verify", "soak --seconds 1 --json");
        assert!(folder.run(&format!("{soak} {widths}")).json()["trials"].as_u64() > Some(0));
    }
    for core in ["--image -b9", "--format gif --literal-bits 3 --keep any --bytes-per-cycle 2"] {
        let (folder, verify) = resized(core);
        folder.run(&verify.replace("resized", "core")).exits(0);
    }
}

#[test]
fn an_encoder_of_another_make_passes() {
    let report = other().run(&format!("{OTHER} data --json")).json();
    let file = &report["files"][0];
    assert!(
        report["passed"] == true && file["output_bytes"].as_u64() > file["software_bytes"].as_u64()
    );
    assert_eq!(
        report["ports"][0],
        serde_json::json!({"role": "s_axis_tdata", "name": "in_data", "width": 8})
    );
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn further_inputs_of_any_type_are_low_and_an_error_is_not_buried_in_warnings() {
    let folder = other();
    let wrapper = "module others (
            input clock, reset, input [7:0] table_of [4], input real gain, input [199:0] key,
            input [7:0] in_data, input in_valid, output in_ready, input in_last,
            output [7:0] out_data, output out_valid, input out_ready, output out_last, output [7:0] echo [4]);
        assign echo = table_of;
        other inner (.fault(echo[0] || echo[3] || gain != 0.0 || key ? 2 : 0), .*);
        endmodule";
    let line = format!("{OTHER}s data --verilog wrapper.sv");
    folder.write("wrapper.sv", wrapper);
    folder.run(&line).exits(0);
    folder.write(
        "wrapper.sv",
        wrapper.replace("assign echo", "assign wrong = 1; lost u (); assign echo"),
    );
    assert!(!folder.run(&line).fails(1, "lost").stderr().contains("%Warning"));
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn each_fault_fails_with_its_cause_and_a_replay() {
    let folder = other();
    for (fault, causes) in [
        (1, &["It passes without stalls"][..]),
        (2, &["the beat changed while it was waiting"]),
        (3, &["packet 1: all of its data has come, but no beat had m_axis_tlast"]),
        (4, &[": code ", "state leaks from the packet before"]),
        (
            5,
            &[
                "code 256 (10 bits, value ",
                "dialect without early change (its width grows one code late)",
            ],
        ),
        (6, &["hangs: no beat has moved", "the stream ends after 14"]),
        (7, &["more than its input can account for"]),
        (8, &["code 1 (9 bits", "dialect with no leading CLEAR"]),
        (9, &["the end code (257, ", "dialect with no end code"]),
        (10, &["m_axis_tvalid waits for m_axis_tready"]),
    ] {
        let line = format!("{OTHER} data --tie fault={fault} --timeout 5000 --junit report.xml");
        let run = folder.run(&line).exits(1);
        let message = run.stderr();
        assert!(causes.iter().all(|cause| message.contains(cause)), "{message}");
        assert!(
            run.stdout().contains("MISMATCH") && folder.text("report.xml").contains("mismatch")
        );
        if fault == 1 || fault == 4 {
            let (cause, replay) = message.split_once("\n  replay: ").unwrap();
            folder.run(replay).fails(1, cause.trim_end_matches(". It passes without stalls"));
            assert!(folder.text("mismatch.vcd").contains("out_valid"));
        }
    }
    let gif = OTHER.replace("tiff", "gif");
    folder
        .run(&format!("{gif} data"))
        .fails(1, "other bit order (high bit first) and with early change");

    let soak = OTHER.replace("verify", "soak --seconds 5");
    let message = folder.run(&format!("{soak} --tie fault=4")).exits(1).stderr();
    folder.run(message.split_once("replay: ").unwrap().1).fails(1, ": code ");
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn a_decoders_fault_is_told_by_its_code_and_endless_output_is_cut_short() {
    let (folder, verify) = resized("--core decoder -b9");
    let verify = format!("{verify} --param CORE_IN=4 --param CORE_OUT=1");
    folder.write("data", "abababab!");
    let text = folder.text("rtl/resized.sv");
    for (original, fault, cause) in [
        (
            "out_data = held;",
            "out_data = held ^ (OUT == 1 && held[7:0] == 33);",
            "byte 8 is 0x20, not 0x21; that byte is of code 6 (9 bits, value 33",
        ),
        ("out_last = has_last &&", "out_last = OUT > 1 && has_last &&", "packet 1: "),
        (
            "out_valid = has_last ||",
            "out_valid = (OUT == 1 && !rst) || has_last ||",
            "that byte is of code 1 ",
        ),
        ("in_ready = !out_valid;", "in_ready = !out_valid && OUT > 1;", "hangs"),
        (
            "count <= out_last ? 0 : count - OUT;",
            "count <= OUT == 1 ? count : out_last ? 0 : count - OUT;",
            "packet 1: the output is not",
        ),
    ] {
        folder.write("rtl/resized.sv", text.replace(original, fault));
        folder.run(&format!("{verify} data --timeout 1000")).fails(1, cause);
    }
    folder.write("rtl/resized.sv", text);
    folder.write("bad.Z", b"\x1f\x9d\x89\xff\xff\xff");
    let report = folder.run(&format!("{verify} bad.Z")).fails(1, "cannot occur here").stdout();
    assert!(report.contains("refused"));
}

#[test]
fn ports_that_are_not_found_are_refused_with_the_way_out_and_names_stay_text() {
    let folder = other();
    let odd = r#"\t;exit(3);$x "#;
    let text = folder.text("other.v").replace("clock", odd).replace("in_last", "delete");
    folder.write("other.v", text);
    let refusal = |options: &str, cause: &str| {
        let run = folder.run(&format!("{OTHER} data {options}")).fails(1, cause);
        assert!(run.stdout().contains("refused"));
    };
    refusal("", "`reset`, `delete`, `out_ready`. Add --port s_axis_tlast=NAME");
    refusal("--port s_axis_tlast=delete", "found no clock");
    folder
        .run(&format!("{OTHER}s data"))
        .fails(1, "no module `others`; the candidates are `other`");
    let named = format!("--port s_axis_tlast=delete --port 'clk={}'", odd[1..].trim());
    refusal(&format!("{named} --tie fault=16"), "16 does not fit the 4 bits of `fault`");
    refusal(&format!("{named} --param 'NONE=$(touch gotcha)'"), "NONE");
    folder.run(&format!("{OTHER} data {named}")).exits(0);
    folder.write("empty", "");
    folder.run(&format!("{OTHER} empty {named}")).fails(1, "an empty packet needs tkeep");
    folder.run(&format!("{OTHER} --port clock=x")).fails(2, "the roles are");
    folder.run(&format!("{OTHER} --bus axi")).fails(2, "--top");
    assert!(!folder.names().contains(&"gotcha".into()));
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn the_lock_step_check_points_to_top_only_for_ports_and_timing() {
    let (folder, verify) = resized("-b9 --ways 1");
    folder.write("data", data::text(3000, 1));
    let verify = verify.replace("--top resized", "data");
    folder.run(&verify).fails(1, "add --top MODULE");
    folder.run("rm rtl/resized.sv").exits(0);
    let text = folder.text("rtl/core.v");
    let late =
        text.replacen("module core (", "module inner (", 1) + include_str!("../../top/late.sv");
    folder.write("rtl/core.v", late);
    folder.run(&verify).fails(1, "only its timing or its status differs. To check");
    folder.write("rtl/core.v", text.replace("'d257", "'d258"));
    assert!(!folder.run(&verify).exits(1).stderr().contains("--top"));
}

#[test]
#[ignore = "takes several minutes; scripts/test --long runs it"]
fn long_the_soak_finds_nothing_wrong_with_the_example() {
    let line = format!(
        "lzwcore generate -o rtl && lzwcore soak --seconds 60 --verilog rtl --verilog {EXAMPLE} --top wrapper"
    );
    Folder::new().run(&line).exits(0);
}
