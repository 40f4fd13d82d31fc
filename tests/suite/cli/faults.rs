//! Designs with one fault each, which plain `verify` must find, and their twins without it.

use crate::tools::Folder;

/// A folder with the designs of `tests/top`, each of which reads its fault from `fault.hex`.
pub fn designs() -> Folder {
    let folder = Folder::with("plain_encoder.sv", include_str!("../../top/plain_encoder.sv"));
    folder.write("plain_decoder.sv", include_str!("../../top/plain_decoder.sv"));
    folder.write("wrapper.sv", include_str!("../../top/wrapper.sv"));
    folder.write("fault.hex", "0\n");
    folder
}

/// `line` passes, and with each fault it fails and says this.
pub fn finds(folder: &Folder, line: &str, faults: &[(u8, &str)]) {
    let report = folder.run(line).exits(0).stdout();
    assert!(!report.contains("check: "), "{report}");
    for (fault, cause) in faults {
        folder.write("fault.hex", format!("{fault:x}\n"));
        let run = folder.run(line).fails(1, cause);
        assert!(run.stdout().contains("MISMATCH"), "fault {fault}");
    }
    folder.write("fault.hex", "0\n");
}

const ENCODER: &str = "lzwcore verify --verilog plain_encoder.sv --top plain_encoder";
const DECODER: &str =
    "lzwcore verify --core decoder --verilog plain_decoder.sv --top plain_decoder";
const WRAPPER: &str =
    "lzwcore verify --line-rate --verilog core.v --verilog wrapper.sv --top wrapper";

fn with_core() -> Folder {
    let folder = designs();
    folder.run("lzwcore generate --line-rate --name core").exits(0);
    folder
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn an_edited_core_that_keeps_its_dictionary_or_never_sweeps_fails_in_lock_step() {
    let pipelined = [
        (
            "<= sweeping | opens_next;",
            "<= sweeping | (opens_next & epoch < 10'd514);",
            "packets in a row",
        ),
        (
            "ram_write = insert | step_expires;",
            "ram_write = insert | (step_expires & !age[10]);\n    reg [10:0] age = 0; always @(posedge clk) age <= age + !age[10];",
            "many short packets",
        ),
    ];
    let wide = [
        ("clears | (was_anchored_reg & !anchored_reg);", "clears;", "packets in a row"),
        ("busy_reg <= stamp_reg == LAST_STAMP;", "busy_reg <= 1'b0;", "many short packets"),
    ];
    for (core, edits) in [("", pipelined), ("--bytes-per-cycle 2", wide)] {
        let folder = Folder::with("byte", "a");
        folder.run(&format!("lzwcore generate {core} --name core")).exits(0);
        let (text, line) =
            (folder.text("core.v"), format!("lzwcore verify byte {core} --verilog core.v"));
        folder.run(&line).exits(0);
        for (original, edit, check) in edits {
            assert!(text.contains(original), "{original}");
            folder.write("core.v", text.replace(original, edit));
            folder.run(&line).fails(1, "check: ");
            folder
                .run(&line.replace("byte ", &format!("--only '{check}' ")))
                .fails(1, "in the model");
        }
    }
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn each_fault_of_a_wrapper_is_found() {
    let faults = [
        (1, "stops the sink until"),
        (2, "check: from ones"),
        (3, "check: from zeros"),
        (4, "so the packet's end, with m_axis_tlast, was expected"),
        (5, "resets the design in mid-packet"),
        (6, "m_axis_tvalid is high in the last cycle of a reset"),
        (7, "stops its source while the sink is ready"),
        (8, "check: many short packets"),
        (9, "check: back-pressure"),
        (10, "check: packets in a row"),
    ];
    // With this seed the two flip-flops without a reset happen to start at the right levels.
    let folder = with_core();
    let hides = |seed: &u8| {
        [2, 3].iter().all(|fault| {
            let line =
                format!("echo {fault} > fault.hex; {WRAPPER} --seed {seed} --param DEPTH_BITS=9 --only 'one byte'");
            folder.run(&line).stderr().is_empty()
        })
    };
    let seed = (1..50).find(hides).unwrap();
    folder.write("fault.hex", "0\n");
    finds(&folder, &format!("{WRAPPER} --seed {seed} --param DEPTH_BITS=9"), &faults);
    // A user whose sink never pauses may say so.
    folder.write("fault.hex", "1\n");
    folder.run(&format!("{WRAPPER} --param DEPTH_BITS=9 --stall 0")).exits(0);
    let message = folder.run(&format!("{WRAPPER} --param DEPTH_BITS=9")).exits(1).stderr();
    folder.run(message.split_once("replay: ").unwrap().1).fails(1, "check: back-pressure");
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn each_fault_of_a_decoder_is_found() {
    let z = [
        (1, "check: early CLEARs"),
        (2, "check: late CLEARs"),
        (3, "check: header widths"),
        (5, "check: the longest string"),
        (7, "that byte is of code"),
        (8, "that byte is of code"),
        (9, "value 4095"),
    ];
    finds(&designs(), DECODER, &z);
    let gif = format!("{DECODER} --format gif --param 'FORMAT=\"gif\"'");
    finds(&designs(), &gif, &[(2, "check: late CLEARs"), (4, "check: literal widths")]);
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn each_fault_of_an_encoder_is_found_and_so_is_each_option_that_it_does_not_keep() {
    let faults = [
        (2, "--when-full reset asks for a CLEAR"),
        (4, "check: the longest string"),
        (5, "check: ends at each width"),
        (6, "or a prefix was expected"),
        (7, "bits are left after the last code"),
    ];
    let folder = designs();
    finds(&folder, &format!("{ENCODER} --when-full reset"), &faults);
    let wide = format!("{ENCODER} --param BITS=16");
    finds(&folder, &format!("{wide} -b 16"), &[(1, "check: a full table")]);
    folder.run(&wide).fails(1, "wider than --max-bits 12");
    for option in ["--when-full freeze", "--segment 4K", "--line-rate"] {
        let name = option.split(' ').next().unwrap();
        let message = folder.run(&format!("{ENCODER} {option}")).exits(1).stderr();
        assert!(message.split("replay").next().unwrap().contains(name), "{message}");
    }
    folder.write("fault.hex", "2\n");
    folder.run(&format!("{ENCODER} --when-full freeze")).exits(0);
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn the_soak_reaches_the_same_cases_and_its_replay_keeps_what_was_claimed() {
    let folder = with_core();
    for (verify, fault, cause) in
        [(WRAPPER, 5, "packet "), (WRAPPER, 7, "--line-rate"), (DECODER, 3, "code ")]
    {
        let soak = verify.replace("verify", "soak --seconds 1");
        folder.run(&format!("echo 0 > fault.hex; {soak}")).exits(0);
        let message =
            folder.run(&format!("echo {fault} > fault.hex; {soak}")).fails(1, cause).stderr();
        folder.run(message.split_once("replay: ").unwrap().1).fails(1, cause);
    }
}

/// The values that a variable of a VCD takes.
fn values_of(waveform: &str, name: &str) -> Vec<u32> {
    let declares =
        |line: &&str| line.contains("$var") && line.split_whitespace().nth(4) == Some(name);
    let symbol = waveform.lines().find(declares).unwrap().split_whitespace().nth(3).unwrap();
    let value = |line: &str| {
        u32::from_str_radix(line.strip_suffix(symbol)?.strip_prefix('b')?.strip_suffix(' ')?, 2)
            .ok()
    };
    waveform.lines().filter_map(value).collect()
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn the_replay_of_each_input_that_fails_shows_its_first_missing_byte() {
    let folder = designs();
    folder.write("fault.hex", "6\n");
    let message = folder.run(DECODER).fails(1, "it stops early, after 100 bytes").stderr();
    let replays: Vec<_> =
        message.lines().filter_map(|line| line.strip_prefix("  replay: ")).collect();
    assert_eq!(replays.len(), 4, "{message}");
    for (replay, name) in replays.into_iter().zip(["text", "random", "one run", "short periods"]) {
        folder.run(replay).fails(1, &format!("sample: {name}: "));
        let given = values_of(&folder.text("mismatch.vcd"), "given");
        assert!(given.contains(&99) && given.contains(&100), "{replay}");
    }
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn a_package_may_sort_after_the_file_that_imports_it() {
    let folder = designs();
    let design = folder
        .text("plain_encoder.sv")
        .replace("localparam SLOTS = 4 <<", "import sizes::*;\nlocalparam SLOTS = SPARE <<");
    folder.write("rtl/a.sv", format!("// package sizes;\n{design}"));
    folder.write("rtl/b.sv", "package sizes; localparam SPARE = units::FOUR; endpackage");
    folder.write(
        "rtl/c.sv",
        "package automatic units;\r\n/* sizes::SPARE */ localparam FOUR = 4; endpackage",
    );
    folder.run("lzwcore verify --only text --verilog rtl --top plain_encoder").exits(0);
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn vhdl_is_told_to_go_through_ghdl_and_the_manuals_recipe_works() {
    let folder = Folder::with("rtl/literals.vhd", include_str!("../../top/literals.vhd"));
    for path in ["rtl", "rtl/literals.vhd"] {
        folder
            .run(&format!("lzwcore verify --verilog {path} --top literals"))
            .fails(1, "ghdl --synth");
    }
    let manual = include_str!("../../../docs/own-design.md");
    let recipe = manual.split("```sh\n").find(|block| block.starts_with("ghdl --synth")).unwrap();
    folder.run(&format!("set -e\n{}", recipe.split("```").next().unwrap())).exits(0);
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn every_kind_of_core_passes_in_lock_step_and_by_its_data() {
    for core in [
        "--line-rate --format gif",
        "--lanes 2 --segment 1K -b 9",
        "--line-rate --lanes 2 --segment 1K --format tiff --image -b 10",
        "--format gif -b 9 --bytes-per-cycle 4 --keep last",
        "--when-full freeze -b 9 --bytes-per-cycle 2 --reset low",
        "--format recycle -b 9 --ways 2",
        "--core decoder --format gif --bytes-per-cycle 8",
        "--core decoder --format pdf --early-change 0 --bytes-per-cycle 4",
        "--core decoder -b 13 --bytes-per-cycle 4",
    ] {
        let folder = Folder::new();
        let line = format!("lzwcore verify {core} --verilog rtl");
        folder
            .run(&format!(
                "lzwcore generate {core} --name core -o rtl && {line} && {line} --top core"
            ))
            .exits(0);
    }
}
