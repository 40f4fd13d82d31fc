//! No output replaces an input or another output, and none hangs.

use crate::data;
use crate::tools::Folder;

const SMALL: &str = "-b9 --ways 1";

fn folder() -> Folder {
    let folder = Folder::with("in/precious", data::text(3000, 1));
    folder.write("in/other", "other");
    folder
}

#[test]
fn an_input_that_is_found_in_a_folder_is_not_replaced() {
    let folder = folder();
    folder.run("ln -s in/precious link; ln in/precious hard").exits(0);
    for target in ["in/precious", "link", "hard", "in/../in/precious"] {
        for line in [
            "verify in --junit",
            "verify in --vcd",
            "explore in --plot",
            "simulate - < in/precious -o",
            "compress -f < in/precious -o",
        ] {
            folder.run(&format!("lzwcore {line} {target}")).fails(1, "would replace an input");
        }
    }
    folder
        .run("lzwcore compress -c in/precious >> link")
        .fails(1, "standard output is one of the inputs");
    assert_eq!(folder.read("in/precious"), data::text(3000, 1));
}

#[test]
fn one_output_does_not_replace_another() {
    let folder = folder();
    for line in [
        "verify in --junit x --vcd ./x",
        "simulate in/other -o x --vcd x",
        "verify in --junit y > y",
    ] {
        folder.run(&format!("lzwcore {line}")).fails(1, "would replace another output");
    }
    folder
        .run(
            "echo 1 | lzwcore compress -fo a.Z; echo 2 | lzwcore compress --format rrlzw -fo a.lzw",
        )
        .exits(0);
    folder.run("lzwcore decompress -f a.Z a.lzw").fails(1, "would replace another output");
    assert_eq!(folder.run("cat a; lzwcore decompress -c a.lzw").bytes(), b"1\n2\n");
    folder.run("echo 3 | lzwcore compress -fo b.Z; echo 4 | lzwcore compress -fo b.Z.Z").exits(0);
    folder.run("lzwcore decompress -f b.Z.Z b.Z").fails(1, "would replace an input");
    assert_eq!(folder.text("b"), "3\n");
}

#[test]
fn a_second_run_passes_over_its_own_reports() {
    let folder = folder();
    for _ in 0..2 {
        folder.run(&format!("lzwcore verify in {SMALL} --junit in/a.xml --vcd in/a.vcd > in/log && grep '2 of 2 ok' in/log")).exits(0);
    }
    let explore = format!("lzwcore explore in {SMALL} --format z --plot in/a.svg");
    assert_eq!(folder.run(&explore).bytes(), folder.run(&explore).bytes());
}

#[test]
fn a_waveform_that_cannot_be_written_fails_with_the_cause() {
    let folder = folder();
    for verb in ["simulate", "verify"] {
        let line = format!("timeout 300 $LZWCORE {verb} in/precious {SMALL} --vcd");
        folder
            .run(&format!("{line} /dev/full"))
            .fails(1, "cannot write the waveform: No space left");
        folder.run(&format!("ulimit -f 100; {line} wave.vcd")).fails(1, "File too large");
        assert_eq!(folder.names(), ["in"]);
    }
}

#[test]
fn a_waveform_has_only_the_chosen_cycles() {
    let folder = folder();
    folder
        .run(&format!("lzwcore simulate in/precious {SMALL} --vcd w.vcd --vcd-cycles 500..502"))
        .exits(0);
    assert_eq!(
        folder.run("grep '^#' w.vcd | xargs").stdout(),
        "#5000 #5005 #5010 #5015 #5020 #5025\n"
    );
    for window in ["9..3", "7", "a..b"] {
        folder
            .run(&format!("lzwcore simulate in/other --vcd w.vcd --vcd-cycles {window}"))
            .fails(2, "--vcd-cycles");
    }
}

#[test]
fn a_replaced_output_gives_others_no_more_than_it_did() {
    let folder = folder();
    folder.write("a.pgm", "P5 1 1 255 a");
    for (line, output) in [
        ("image a.pgm -o", "a.tif"),
        ("simulate in/other -o", "a.Z"),
        ("compress -f in/other -o", "a.Z"),
        ("generate --name core >&2 && true", "core.v"),
    ] {
        let line = format!(
            "touch {output}; chmod 600 {output}; lzwcore {line} {output} >&2 && stat -c %a {output}"
        );
        assert_eq!(folder.run(&line).exits(0).stdout(), "600\n", "{line}");
    }
}
