//! What the command tells a user who has given it the wrong kind of file.

use super::with_tiffs;
use crate::data;
use crate::tools::{Folder, run};

fn png() -> Vec<u8> {
    [&b"\x89PNG\r\n\x1a\n"[..], &data::random(3000, 1)].concat()
}

#[test]
fn compress_says_on_a_terminal_why_it_wrote_nothing() {
    let folder = Folder::with("photo.png", png());
    let on_terminal = |flags: &str| {
        folder
            .run(&format!("script -qec '\"$LZWCORE\" compress {flags} photo.png' /dev/null"))
            .exits(2)
            .stdout()
    };
    assert!(on_terminal("-k").contains("photo.png: left as it is, since it would not shrink"));
    assert_eq!(on_terminal("-kq"), "");
    assert_eq!(folder.run("lzwcore compress -k photo.png").exits(2).stderr(), "");
}

#[test]
fn simulate_and_explore_point_out_compressed_input() {
    let folder = with_tiffs();
    folder.write("photo.png", png());
    folder.run("lzwcore compress -kf -b 12 pixels").exits(0);
    for (name, hint) in [
        ("photo.png", "is a PNG file"),
        ("pixels.Z", "--core decoder"),
        ("lzw.tif", "--core decoder"),
    ] {
        folder.run(&format!("lzwcore simulate {name}")).fails(0, hint);
        folder
            .run(&format!("lzwcore explore {name} --format z -b 9"))
            .fails(0, "is compressed already");
    }
    for line in ["none.tif", "pixels", "pixels.Z --core decoder"] {
        assert_eq!(folder.run(&format!("lzwcore simulate {line}")).exits(0).stderr(), "");
    }
}

#[test]
fn the_help_of_decompress_lists_nothing_that_only_compresses() {
    let help = |verb: &str| run(&format!("lzwcore {verb} --help")).exits(0).stdout();
    for flag in ["--threads", "--no-block-mode", "--segment", "--when-full", "--max-bits", "shrink"]
    {
        assert!(help("compress").contains(flag) && !help("decompress").contains(flag), "{flag}");
    }
}

#[test]
fn decompress_says_when_its_output_is_not_pixels() {
    let folder = with_tiffs();
    folder.run("tiffcp -c lzw:2 none.tif predicted.tif").exits(0);
    folder.run("lzwcore decompress -vc predicted.tif").fails(0, "differences, not pixels");
    assert!(!folder.run("lzwcore decompress -vc lzw.tif").exits(0).stderr().contains("pixels"));
}

#[test]
fn simulate_does_not_blame_a_sink_that_never_stalls() {
    let folder = Folder::with("zeros", [0; 50_000]);
    let line = "lzwcore simulate --format rrlzw zeros";
    let text = folder.run(line).exits(0).stdout();
    assert!(text.contains("later stage or sink busy") && !text.contains("output full"), "{text}");
}
