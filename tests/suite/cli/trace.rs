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
