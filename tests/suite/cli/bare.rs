//! Bare streams: cut short, in a row, and with what else `decompress` must say.

use super::with_tiffs;
use crate::data;
use crate::tools::Folder;
use lzwcore::{Format, Options, compress};

const DIALECTS: [(&str, Format, Option<u8>); 5] = [
    ("--format tiff", Format::Tiff, None),
    ("--format pdf", Format::Pdf, None),
    ("--format gif", Format::Gif, None),
    ("--format gif --literal-bits 5", Format::Gif, Some(5)),
    ("--format gif --literal-bits 2", Format::Gif, Some(2)),
];

fn stream(format: Format, bits: Option<u8>, plain: &[u8]) -> Vec<u8> {
    let options = Options::new(format);
    compress(plain, &bits.map_or(options, |bits| options.literal_bits(bits))).unwrap()
}

#[test]
fn a_stream_without_its_end_code_is_delivered_and_kept_with_status_1() {
    for (options, format, bits) in DIALECTS {
        let plain = data::narrowed(data::text(9000, 1), bits.unwrap_or(8));
        let whole = stream(format, bits, &plain);
        for cut in [whole.len() / 2, whole.len() - 1] {
            let folder = Folder::with("a.lzw", &whole[..cut]);
            folder.run(&format!("lzwcore decompress {options} a.lzw")).fails(1, "no end code");
            let got = folder.read("a");
            assert!(
                folder.read("a.lzw") == whole[..cut] && got.len() > 3000 && plain.starts_with(&got)
            );
            let line = format!("lzwcore decompress {options} -c --size {} a.lzw", got.len());
            assert!(folder.run(&line).bytes() == got);
            folder
                .run(&format!("lzwcore simulate --core decoder {options} a.lzw -o b"))
                .fails(1, "no end code");
            assert!(folder.read("b") == got);
        }
    }
}

#[test]
fn streams_in_a_row_are_all_decoded_whatever_fill_is_between_them() {
    for (options, format, bits) in DIALECTS {
        let sizes = [700, 1, 2, 0, 9000, 3, 40];
        let parts =
            sizes.map(|size| data::narrowed(data::text(size, size as u64), bits.unwrap_or(8)));
        for fill in [&b""[..], &[0; 3], &[0xff; 40]] {
            let all: Vec<u8> = parts
                .iter()
                .flat_map(|it| [stream(format, bits, it), fill.into()].concat())
                .collect();
            let folder = Folder::with("all", &all);
            let line =
                |more: &str| folder.run(&format!("lzwcore decompress -c {options} {more} all"));
            assert!(line("").bytes() == parts.concat(), "{options} {fill:?}");
            assert!(line("--size 705").bytes() == parts.concat()[..705]);
            assert!(
                line("--max-output 705").fails(1, "limit of 705").0.stdout == parts.concat()[..705]
            );
            folder.run(&format!("lzwcore simulate --core decoder {options} all -o out")).exits(0);
            assert!(folder.read("out") == parts.concat());
            folder.write("all", &all[..all.len() - fill.len() - 3]);
            line("").fails(1, "no end code");
        }
    }
}

#[test]
fn only_streams_that_can_be_read_back_are_written_in_a_row() {
    let folder = Folder::with("in/a", "aaaa");
    folder.write("in/b", "bbbb");
    for line in ["-c in/a in/b", "-cr in", "-c --format recycle in/a in/b", "- - < in/a"] {
        let refused =
            folder.run(&format!("lzwcore compress {line}")).fails(1, "cannot be read back");
        assert!(refused.0.stdout.is_empty());
    }
    let line = "lzwcore compress -c --format tiff in/a in/b | lzwcore decompress --format tiff";
    assert_eq!(folder.run(line).bytes(), b"aaaabbbb");
}

#[test]
fn a_predictors_differences_are_never_taken_for_pixels() {
    let folder = with_tiffs();
    folder.run("tiffcp -c lzw:2 none.tif differences.tif").exits(0);
    for verb in ["decompress -c", "decompress -qc", "simulate --core decoder"] {
        folder.run(&format!("lzwcore {verb} differences.tif")).fails(0, "`lzwcore image`");
        assert!(
            !folder.run(&format!("lzwcore {verb} lzw.tif")).exits(0).stderr().contains("predictor")
        );
    }
}

#[test]
fn a_file_that_is_too_wide_for_a_decoder_is_told_how_to_become_narrower() {
    let folder = Folder::with("a", data::text(9000, 1));
    folder.run("lzwcore compress -k a").exits(0);
    folder.run("lzwcore simulate --core decoder -b 11 a.Z").fails(
        1,
        "--max-bits 16, or compress the data for this core with `lzwcore compress -b 11`",
    );
    folder.run("lzwcore compress -fb 11 a && lzwcore simulate --core decoder -b 11 a.Z").exits(0);
}
