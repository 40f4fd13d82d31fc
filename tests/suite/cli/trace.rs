//! `trace`, on the papers' own examples.

use crate::tools::run;
use serde_json::{Value, json};

fn trace(arguments: &str) -> Value {
    run(&format!("lzwcore trace --json {arguments}")).json()
}

fn column(steps: &Value, field: &str) -> Vec<Value> {
    steps.as_array().unwrap().iter().map(|step| step[field].clone()).collect()
}

fn entries(steps: &Value) -> String {
    let made = column(steps, "new_entry").into_iter().filter(|entry| !entry.is_null());
    made.map(|entry| format!("{}={}", entry["code"], entry["string"].as_str().unwrap()))
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn table_1_of_the_analysis_paper() {
    let report = trace("RGBGRBRBGRGRBGBRGRGR --alphabet RGB");
    assert_eq!(report["codes"], json!([1, 2, 3, 2, 1, 3, 8, 7, 7, 6, 9, 11, 1]));
    let strings = "R RG G GB B BG G GR R RB B BR R RB RBG G GR GRG G GR GRB B BG BGB B BR BRG G GR GRG GRGR R R";
    assert_eq!(column(&report["encoder_steps"], "string"), strings.split(' ').collect::<Vec<_>>());
    let known: String = column(&report["encoder_steps"], "in_dictionary")
        .iter()
        .map(|known| if known == true { 'y' } else { 'n' })
        .collect();
    assert_eq!(known, "ynynynynynynyynyynyynyynyynyyynyn");
    let dictionary = "4=RG 5=GB 6=BG 7=GR 8=RB 9=BR 10=RBG 11=GRG 12=GRB 13=BGB 14=BRG 15=GRGR";
    assert_eq!(
        [entries(&report["encoder_steps"]), entries(&report["decoder_steps"])],
        [dictionary; 2]
    );
}

#[test]
fn the_rrlzw_example_with_its_dictionary_at_each_step() {
    let report = trace("PPPQPPQQQ --alphabet PQ --format rrlzw");
    assert_eq!(report["codes"], json!([1, 3, 2, 3, 2, 2]));
    assert_eq!(
        [entries(&report["encoder_steps"]), entries(&report["decoder_steps"])],
        ["3=PP 3=PPQ 4=QP 3=PPQQ 5=QQ"; 2]
    );
    assert_eq!(column(&report["decoder_steps"], "output"), ["P", "PP", "Q", "PPQ", "Q", "Q"]);
    assert_eq!(
        report["dictionary"],
        json!({"1": "P", "2": "Q", "3": "PPQQ", "4": "QP", "5": "QQ"})
    );
}

#[test]
fn the_rrlzw_papers_savings() {
    let wabba = "wabba@wabba@wabba@wabba@woo@woo@woo".to_string();
    let keys = "asdfghjkl".repeat(20);
    let letters = ('a'..='z').collect::<String>().repeat(6);
    for (text, lzw, rrlzw) in [(wabba, 48.21, 52.86), (keys, 72.92, 75.90), (letters, 39.58, 45.83)]
    {
        for (format, saving) in [("lzw", lzw), ("rrlzw", rrlzw)] {
            let report = trace(&format!("{text} --format {format}"));
            assert_eq!(report["saving_percent"], saving);
            assert_eq!(
                column(&report["decoder_steps"], "output")
                    .iter()
                    .filter_map(Value::as_str)
                    .collect::<String>(),
                text
            );
        }
    }
}

#[test]
fn multilevel_starts_with_the_bytes_and_ten_bit_words() {
    let report = trace("ababab --format multilevel");
    assert_eq!((&report["codes"], &report["bits"]), (&json!([97, 98, 256, 256]), &json!(40)));
}

#[test]
fn the_tree_is_text_that_graphviz_reads() {
    assert!(
        run("lzwcore trace aabab").exits(0).stdout().contains("a 1\n  aa 3\n  ab 4\nb 2\n  ba 5\n")
    );
    let drawn = run(r#"lzwcore trace '"\N"\N&lt;}é' --dot | dot -Tsvg"#).exits(0).stdout();
    assert!(drawn.contains(r">&quot;\N</text>") && drawn.contains(">&amp;l</text>"), "{drawn}");
}

#[test]
fn bad_symbols_are_named() {
    run("lzwcore trace RGXB --alphabet RGB").fails(1, "'X' at position 3");
    run("lzwcore trace RG --alphabet RGR").fails(2, "'R' twice");
    run("lzwcore trace ''").fails(2, "TEXT");
}

#[test]
fn the_documented_pipelines_are_the_models() {
    let line = "lzwcore trace --cycles ababa";
    let text = format!("```\n$ {line}\n{}```\n", run(line).exits(0).stdout());
    crate::tools::check_generated("docs/architecture.md", "cycles: encoder", &text);
}

#[test]
fn a_pipelines_rows_have_the_cycles_and_codes_of_a_simulation() {
    let text = String::from_utf8(crate::data::text(1000, 1)).unwrap();
    let folder = crate::tools::Folder::with("text", &text);
    folder.run("lzwcore compress -k -b12 text").exits(0);
    let mut entries = Vec::new();
    for (options, file) in [("", "text"), ("--line-rate", "text"), ("--core decoder", "text.Z")] {
        let trace = folder.run(&format!("lzwcore trace --cycles '{text}' --json {options}")).json();
        let figures = folder.run(&format!("lzwcore simulate {file} --json {options}")).json();
        let rows = trace["cycles"].as_array().unwrap();
        let column = |name: &str| {
            rows.iter().filter_map(|row| row[name].as_str()).map(String::from).collect::<Vec<_>>()
        };
        assert!(
            figures["cycles"] == rows.len() && figures["codes"] == column("code").len(),
            "{options}"
        );
        entries.push(column("entry"));
    }
    assert!(entries[0].len() > 300 && entries[0] == entries[1] && entries[0] == entries[2]);
    run("lzwcore trace --cycles a --core decoder --line-rate").fails(2, "--line-rate");
}
