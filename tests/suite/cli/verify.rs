//! `verify`.

use crate::data;
use crate::tools::{Folder, run};

#[test]
fn the_built_in_samples_pass_and_each_command_of_the_readme_prints_what_it_shows() {
    let folder = Folder::with("LICENSE-APACHE", include_str!("../../../LICENSE-APACHE"));
    let examples: Vec<&str> = include_str!("../../../README.md").split("```\n$ ").skip(1).collect();
    assert_eq!(examples.len(), 3);
    for example in examples {
        let (line, shown) = example.split("```").next().unwrap().split_once('\n').unwrap();
        assert_eq!(folder.run(&format!("{line} 2>&1")).exits(0).stdout(), shown, "{line}");
    }
    assert!(
        run("lzwcore verify --core decoder --stall 0.3")
            .exits(0)
            .stdout()
            .contains("compressed in software first")
    );
    run("lzwcore verify --format gif --literal-bits 3").exits(0);
}

#[test]
#[ignore = "needs LZWCORE_DATA"]
fn corpus_passes_in_every_format_at_every_width() {
    let corpus = data::folder("corpus");
    for format in ["z", "gif", "tiff", "pdf", "multilevel", "rrlzw", "recycle"] {
        let cores = if format.len() > 4 { &["encoder", "decoder"][..] } else { &["encoder"] };
        for (core, width, stall) in cores.iter().flat_map(|core| {
            [1, 2, 4].into_iter().flat_map(move |width| [(core, width, 0.0), (core, width, 0.3)])
        }) {
            if (format, *core, width) == ("recycle", "encoder", 4) {
                continue;
            }
            let line = format!(
                "lzwcore verify {corpus:?} --core {core} --format {format} --bytes-per-cycle {width} --stall {stall}"
            );
            assert!(run(&line).exits(0).stdout().contains("15 of 15 ok"), "{line}");
        }
    }
}

#[test]
fn without_verilator_it_fails_and_says_how_to_get_it() {
    run("lzwcore verify && PATH= lzwcore verify").fails(1, "apt-get install verilator");
    Folder::with("data", "a")
        .run("PATH= lzwcore verify --core decoder data")
        .fails(1, "apt-get install verilator");
}

#[test]
fn nothing_to_check_is_not_a_pass() {
    run("mkdir empty; lzwcore verify empty").fails(1, "no files");
    run("lzwcore verify missing").fails(1, "missing: No such file");
}

#[test]
fn junit_keeps_any_file_name_as_text() {
    let folder = Folder::new();
    let name = "<b> & \"q\" ]]>\u{1}";
    folder.write(&format!("in/{name}"), [1, 2, 3]);
    folder.write("in/wide", [200]);
    folder
        .run("lzwcore verify in --format gif --literal-bits 2 --junit report.xml")
        .fails(1, "wide: byte 0xc8 at offset 0");
    let text = folder.text("report.xml");
    let report = roxmltree::Document::parse(&text).unwrap();
    let cases = report.descendants().filter(|node| node.has_tag_name("testcase"));
    let cases: Vec<_> = cases
        .map(|case| (case.attribute("name").unwrap(), case.first_element_child().is_some()))
        .collect();
    assert_eq!(cases, [("<b> & \"q\" ]]>\\u{1}", false), ("wide", true)]);
    assert_eq!(report.root_element().attribute("failures"), Some("1"));
}

/// One fault in each of several blocks, and the port on which it must show.
pub const MUTANTS: [(&str, &str, &str, &str); 4] = [
    ("encoder", "repeats_reg <= is_pair &", "repeats_reg <= 1'b0 &", "code_count"),
    (
        "encoder",
        "assign spills = total[5] & (|total[4:0]);",
        "assign spills = total[5];",
        "m_axis_tvalid",
    ),
    ("encoder", "wrote_reg <= insert;", "wrote_reg <= 1'b0;", ""),
    (
        "decoder",
        "assign newest_address = current_new_entry_reg;",
        "assign newest_address = current_new_entry_reg & 12'hdff;",
        "",
    ),
];

#[test]
fn fixed_mutants_are_caught_with_a_message_that_replays() {
    let colliding = crate::cores::crafted::colliding_neighbours(
        &lzwcore_hw::Settings::default().build().unwrap(),
        1,
    );
    let data = [colliding[0].clone(), data::mixed(20_000, 3)].concat();
    for (index, (core, original, mutant, signal)) in MUTANTS.into_iter().enumerate() {
        let folder = Folder::with("it's data", &data);
        folder.run(&format!("lzwcore generate --core {core} --name good")).exits(0);
        assert!(folder.text("good.v").contains(original), "{original}");
        folder.write("bad.v", folder.text("good.v").replace(original, mutant));
        let caught = folder
            .run(&format!("lzwcore verify --core {core} --verilog bad.v \"it's data\" --stall 0.1"))
            .fails(1, &format!("{signal} is 0x"));
        let message = caught.stderr();
        assert!(
            caught.stdout().contains("MISMATCH")
                && message.contains(": cycle ")
                && message.contains("in the model"),
            "{message}"
        );
        if index == 0 {
            let replay = message.split("replay: ").nth(1).unwrap();
            assert_eq!(folder.run(replay).exits(1).stderr(), message);
            let waveform = folder.text("mismatch.vcd");
            let cycle = message.split(": cycle ").nth(1).unwrap().split(':').next().unwrap();
            assert!(
                waveform.contains("fresh_code") && waveform.contains(&format!("\n#{cycle}0\n"))
            );
            assert_eq!(waveform.matches("\n#").count(), 2 * 1001);
        }
    }
}
