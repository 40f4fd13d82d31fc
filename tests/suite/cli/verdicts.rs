//! Every report names the core that really ran.

use super::with_tiffs;
use crate::data;
use crate::tools::Folder;
use serde_json::{Value, json};

const Z: &str = "--core decoder --format z --max-bits 12 --bytes-per-cycle 1";
const TIFF: &str = "--core decoder --format tiff --max-bits 12 --bytes-per-cycle 1";

#[test]
fn verify_names_the_core_of_each_file_in_text_json_and_junit() {
    let folder = with_tiffs();
    let line = "lzwcore verify --core decoder --format z lzw.tif pixels";
    let text = folder.run(&format!("{line} --junit report.xml")).exits(0).stdout();
    assert!(
        text.contains("ok [1]\n")
            && text.ends_with(&format!("ran on [1]: {TIFF}\nran on [2]: {Z}\n")),
        "{text}"
    );
    let report = folder.run(&format!("{line} --json")).json();
    assert_eq!(
        [&report["files"][0]["ran_on"], &report["files"][1]["ran_on"]],
        [&json!([TIFF]), &json!([Z])]
    );
    let xml = folder.text("report.xml");
    let xml = roxmltree::Document::parse(&xml).unwrap();
    let cases = xml.descendants().filter(|node| node.has_tag_name("testcase"));
    let named = cases
        .map(|case| [case, case.parent().unwrap()].map(|node| node.attribute("name").unwrap()));
    assert_eq!(named.collect::<Vec<_>>(), [["lzw.tif", TIFF], ["pixels", Z]]);
}

#[test]
fn verify_fails_if_the_named_format_ran_on_nothing() {
    let folder = with_tiffs();
    for core in ["--core decoder", "--bus axi --core both"] {
        let line = format!("lzwcore verify {core} --format z lzw.tif --json --junit report.xml");
        let failed = folder.run(&line).fails(1, "the z decoder that --format names ran on no file");
        let report: Value = serde_json::from_str(&failed.stdout()).unwrap();
        assert!(report["passed"] == false && report["message"].is_string());
        assert!(folder.text("report.xml").contains("<failure"));
    }
    for format in ["", "--format tiff"] {
        folder.run(&format!("lzwcore verify --core decoder {format} lzw.tif")).exits(0);
    }
}

#[test]
fn simulate_reads_a_file_of_another_format_and_says_so() {
    let folder = with_tiffs();
    for core in ["--core decoder --format z", "--bus axi --core both"] {
        let run = folder.run(&format!("lzwcore simulate {core} lzw.tif -o out"));
        assert!(run.stdout().contains(&format!("ran on: {TIFF}")));
        run.fails(0, "lzw.tif chose its own decoder");
        assert!(folder.read("out") == folder.read("pixels"));
        let report = folder.run(&format!("lzwcore simulate {core} lzw.tif --json")).json();
        assert!(report["ran_on"][0].as_str().unwrap().starts_with(TIFF));
    }
    let own = folder.run("lzwcore simulate --bus axi --core both --format tiff lzw.tif").exits(0);
    assert!(own.stderr().is_empty() && own.stdout().contains("ran on: --core both --format tiff"));
}

#[test]
fn a_file_that_only_looks_like_an_lzw_container_is_plain_data() {
    let folder = with_tiffs();
    let text = |opening: &str| [opening.as_bytes(), &data::text(3000, 1)].concat();
    folder.write("mention", text("A file starts with %PDF-1.4 and "));
    folder.write("filter", text("After %PDF-1.4, an obj may have a stream with /LZWDecode. "));
    folder.write("opening", text("%PDF-1.4 is a header. "));
    for name in ["mention", "filter", "opening", "none.tif"] {
        let line = format!(
            "lzwcore simulate --bus axi --core both {name} -o out.Z && gzip -d <out.Z | cmp - {name}"
        );
        assert_eq!(folder.run(&line).exits(0).stderr(), "", "{name}");
    }
    assert_eq!(
        folder.run("lzwcore verify --core decoder filter --json").json()["files"][0]["compressed_first"],
        true
    );
    folder.run("lzwcore decompress -c mention").fails(1, "not in compressed format");
    folder
        .run("lzwcore compress -k mention && lzwcore decompress -c mention | cmp - mention")
        .exits(0);
}

#[test]
fn a_soak_does_not_take_many_short_packets_for_a_full_table() {
    let input =
        json!({"decodes": false, "literal_bits": 8, "is_abandoned": false, "bytes": b"abcd"});
    for (options, row) in [
        ("--format recycle -b 9", "a table that is recycled"),
        ("--when-full freeze -b 9", "a frozen table"),
    ] {
        let case = json!({
            "options": options, "seed": 1, "idle": 0.0, "blocked": 0.0, "gaps": 0.0, "latency": 0,
            "write_delay": 0, "one_burst": false, "rounds": 0, "inputs": vec![&input; 600],
        });
        let report =
            Folder::with("case", case.to_string()).run("lzwcore soak --replay case --json").json();
        assert_eq!(report["reached"][row], 0);
    }
}
