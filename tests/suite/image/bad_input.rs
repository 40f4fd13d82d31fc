//! Inputs that are damaged, that lie, or that are no picture.

use super::{convert, converted, photo, ppm};
use crate::codec::files::{self, Tag, TiffBuilder};
use crate::data::mutated;
use crate::seeded;
use crate::tools::Folder;
use lzwcore::image::{FileFormat, Options};
use proptest::prelude::*;

/// A TIFF of a few bytes, in which these tags come first and so count.
fn claiming(tags: &[Tag]) -> Vec<u8> {
    let mut tiff = TiffBuilder::new();
    let strip = tiff.data(&[0x80, 0x18, 0x60, 0x20]);
    let first = tiff.directory(&[tags, &files::strip_tags(1, 1, 5, strip, 4)].concat(), 0);
    tiff.finish(first)
}

fn huge_png() -> Vec<u8> {
    let mut file = converted(b"P5 1 1 255 a", FileFormat::Png);
    file[16..24].copy_from_slice(&[0, 0, 0x70, 0, 0, 0, 0x70, 0]);
    let check = crc32fast::hash(&file[12..29]);
    file[29..33].copy_from_slice(&check.to_be_bytes());
    file
}

#[test]
fn sizes_that_cannot_be_are_refused_in_little_memory() {
    let most = u32::MAX;
    for (file, cause) in [
        (
            claiming(&[(256, 4, most), (257, 4, most), (278, 4, most), (277, 3, 9)]),
            "more than its strips can hold",
        ),
        (
            claiming(&[(256, 4, 20_000), (257, 4, 20_000), (278, 4, 20_000)]),
            "more than its strips can hold",
        ),
        (claiming(&[(322, 4, 1 << 20), (323, 4, 1 << 20)]), "more than its tiles can hold"),
        (
            claiming(&[(256, 4, most), (257, 4, most), (278, 4, most), (273, 4, 0), (279, 4, 0)]),
            "declares",
        ),
        (claiming(&[(256, 4, 600_000_000), (273, 4, 0), (279, 4, 0)]), "not enough memory"),
        (claiming(&[(257, 4, most)]), "lists 1 of its 4294967295 strips"),
        (claiming(&[(256, 4, 0)]), "no valid ImageWidth"),
        (claiming(&[(258, 3, 65)]), "samples of 65 bits"),
        (claiming(&[(262, 3, 2)]), "is RGB, but has 1 samples"),
        (claiming(&[(262, 3, 3)]), "no valid ColorMap"),
        (claiming(&[(259, 3, 7)]), "(JPEG), which is not read"),
        (claiming(&[(317, 3, 3)]), "predictor 3 on samples of 8 bits"),
        (huge_png(), "28672x28672 pixels are more than"),
        (b"P6 4294967295 4294967295 65535 ab".into(), "only 2 follow"),
        (b"P2 60000 60000 255 1 2".into(), "too short"),
        (b"P5 99999999999999999999999 1 255 a".into(), "the width must be"),
        (b"P5 1 1 0 a".into(), "the maximum value must be"),
        (b"P5 1 1 15 a".into(), "a sample of 97"),
        (b"P5 1 1 255 abc".into(), "further bytes"),
        (b"\xff\xd8\xff\xe0".into(), "a JPEG file"),
        (b"GIF89a".into(), "a GIF file"),
        (Vec::new(), "--size and --pixel"),
    ] {
        let folder = Folder::with("in", file);
        folder.run("ulimit -v 500000; lzwcore image in -o out.tif").fails(1, cause);
        assert_eq!(folder.names(), ["in"]);
    }
    Folder::with("in", [0; 11])
        .run("lzwcore image in --size 2x2 --pixel rgb8 -o out.tif")
        .fails(1, "11 bytes, but 2x2 of these pixels are 12");
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn damaged_pictures_never_panic(from in 0..4_usize, to in 0..6_usize, seed: u64) {
        use FileFormat::*;
        let mut options = Options::new([Tiff, Tiff, Png, Pam][from]);
        options.threads = 1;
        options.picture.tile = (from == 1).then_some(16);
        let file = convert(&ppm(20, 3, &photo(20, 3, 1 + 2 * (seed % 2) as usize, 1, 9)), &options).unwrap().0;
        let mut options = Options::new([Tiff, Gif, Pdf, Png, Pnm, Raw][to]);
        options.threads = 1;
        options.max_output = Some(100_000);
        if let Ok((output, _)) = convert(&mutated(file, seed), &options) {
            prop_assert!(!output.is_empty() && output.len() < 1_000_000);
        }
    }
}

#[test]
fn a_tiff_is_never_written_with_other_tags_than_its_pixels_were_read_by() {
    let rewritten = |file: &[u8]| convert(file, &Options::new(FileFormat::Tiff));
    for number in [256, 257, 258, 262, 277, 338, 339] {
        // The count overruns the file, but the first value, at byte 4, is there.
        let mut overrun = claiming(&[(number, 3, 4)]);
        overrun[18..22].copy_from_slice(&[0, 0, 1, 0]);
        for file in [overrun, claiming(&[(number, 13, 1)])] {
            let error = rewritten(&file).unwrap_err().to_string();
            assert!(error.contains(&format!("page 1 has no valid tag {number}")), "{error}");
        }
    }
    // The first Photometric has an unknown type, so the picture is plain gray, whatever the second says.
    let twice = claiming(&[(262, 99, 0), (262, 3, 0)]);
    let again = rewritten(&twice).unwrap().0;
    assert_eq!(converted(&again, FileFormat::Pnm), converted(&twice, FileFormat::Pnm));
}
