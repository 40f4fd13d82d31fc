//! `verify --top --format fixed`: codes of one width, and no CLEAR.

use super::faults::{designs, finds};
use crate::tools::run;

const ENCODER: &str =
    "lzwcore verify --verilog plain_encoder.sv --top plain_encoder --param FIXED=1";
const DECODER: &str = "lzwcore verify --core decoder --verilog plain_decoder.sv --top plain_decoder --param 'FORMAT=\"fixed\"'";

#[test]
#[ignore = "scripts/test --all runs it"]
fn a_textbook_design_is_told_its_options_and_then_checked_with_them() {
    let encodes = [(6, "or a prefix was expected")];
    for (line, options, faults) in [
        (format!("{ENCODER} --param FIRST=256 --param WORD=12"), "--max-bits 12", &encodes[..]),
        (
            format!("{ENCODER} --param FIRST=258 --param END=257 --param BITS=10"),
            "--max-bits 10 --first-entry 258 --end-code 257",
            &encodes[..],
        ),
        (
            format!("{ENCODER} --param FIRST=256 --param END=511 --param BITS=9 --param WORD=32"),
            "--max-bits 9 --end-code 511",
            &[(3, "code ")],
        ),
        (
            format!("{DECODER} --param BITS=11"),
            "--max-bits 11",
            &[(5, "check: the longest string")],
        ),
        (
            format!("{DECODER} --param BITS=9 --param WORD=9"),
            "--max-bits 9",
            &[(2, "that byte is of code")],
        ),
    ] {
        let (folder, options) = (designs(), format!("--format fixed {options}"));
        let message = folder.run(&line).exits(1).stderr();
        let hint = message.split_once("would be right as textbook LZW, with ").expect(&message).1;
        assert_eq!(hint.lines().next(), Some(&*options));
        finds(&folder, &format!("{line} {options}"), faults);
        folder.run(&format!("{line} {options}").replace("verify", "soak --seconds 1")).exits(0);
    }
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn the_report_counts_a_words_code_and_a_replay_keeps_the_format() {
    let (folder, line) =
        (designs(), format!("{ENCODER} --param FIRST=256 --param WORD=12 --format fixed"));
    folder.write("data", "abababab");
    let report = folder.run(&format!("{line} data --json")).json();
    // The five codes are a, b, ab, aba and b.
    assert!(report["files"][0]["output_bytes"] == 8 && report["files"][0]["software_bytes"] == 8);
    folder.run(&format!("{line} data -b 13")).fails(1, "cannot carry the codes of --max-bits 13");
    let message =
        folder.run(&format!("{line} data --end-code 300")).fails(1, "with no end code").stderr();
    folder.run(message.split_once("replay: ").unwrap().1).fails(1, "the end code (300, 12 bits)");
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn max_packet_keeps_every_built_in_packet_within_what_a_design_can_take() {
    let folder = designs();
    let limit = "int taken = 0;
        always @(posedge clk) begin
            if (s_valid && s_ready) taken <= s_last ? 0 : taken + 1;
            if (rst) taken <= 0; else assert (taken < 300 + (s_valid ? 0 : 1));
        end
        endmodule";
    folder.write("plain_decoder.sv", folder.text("plain_decoder.sv").replace("endmodule", limit));
    let line = DECODER.replace("fixed", "z");
    folder.run(&line).fails(1, "Assertion failed");
    folder.run(&format!("{line} --max-packet 300")).exits(0);
    folder.run(&format!("{line} --max-packet 300").replace("verify", "soak --seconds 1")).exits(0);
}

#[test]
fn options_that_make_no_sense_are_refused() {
    let top = "--verilog none.v --top none";
    for (options, cause) in [
        ("verify --format fixed".into(), "needs --verilog and --top"),
        ("generate --format fixed".into(), "invalid value 'fixed'"),
        (format!("verify {top} --end-code 256"), "--end-code: needs --format fixed"),
        (format!("soak {top} --format fixed --first-entry 255"), "must be 256 to 4095"),
        (format!("verify {top} --format fixed -b 9 --end-code 512"), "must be 256 to 511"),
        (format!("verify {top} --format fixed --segment 1K"), "has no CLEAR"),
        (format!("verify {top} --max-packet 0"), "at least 1"),
    ] {
        run(&format!("lzwcore {options}")).fails(2, cause);
    }
}
