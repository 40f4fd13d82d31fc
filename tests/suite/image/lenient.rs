//! Ordinary files that bend their format's rules, and tiles that claim far more than their picture.

use super::{convert, converted, photo, ppm, raw};
use crate::codec::files::{self, Tag, TiffBuilder};
use crate::tools::Folder;
use lzwcore::image::{FileFormat, Options};
use lzwcore::{Format, compress};

/// A TIFF of one strip or tile, in which these tags come first and so count.
fn tiff(tags: &[Tag], compression: u32, stored: &[u8]) -> Vec<u8> {
    let mut tiff = TiffBuilder::new();
    let offset = if stored.is_empty() { 0 } else { tiff.data(stored) };
    let usual = files::strip_tags(4, 16, compression, offset, stored.len());
    let first = tiff.directory(&[tags, &usual].concat(), 0);
    tiff.finish(first)
}

#[test]
fn the_files_length_tells_whether_a_pnm_header_ends_in_cr_lf() {
    for (file, pixels) in [
        (&b"P5\r\n2 1\r\n255\r\nab"[..], &b"ab"[..]),
        (b"P5\r\n2 1\r\n255\r\na\n", b"a\n"),
        (b"P5\r\n2 1\r\n255#\r\nab\r\n", b"ab"),
        (b"P5\r2 1\r255\r\nb", b"\nb"),
        (b"P5 1 1 255\r\nP5 1 1 1000\r\n\x03\xe8\r\n", b"\n\xe8\x03"),
        (b"P4\r\n3 1\r\n\x60P4 3 1\r\n\x60", b"\x01\0\0\x01\0\0"),
    ] {
        assert_eq!(raw(file), pixels, "{}", file.escape_ascii());
    }
}

#[test]
fn a_sample_without_a_label_counts_as_alpha_with_a_note() {
    for samples in [2, 4] {
        let pixels = photo(4, 16, samples, 1, 1);
        let file = tiff(&[(262, 3, 2), (277, 3, samples as u32)], 1, &pixels);
        let (png, report) = convert(&file, &Options::new(FileFormat::Png)).unwrap();
        assert!(raw(&png) == pixels && report.notes.concat().contains("counts as alpha"));
        assert_eq!(report.notes.concat().contains("two channels"), samples == 2);
    }
}

#[test]
fn a_png_needs_only_its_pixels_to_be_whole() {
    let pixels = photo(9, 9, 1, 1, 1);
    let whole = converted(&ppm(9, 9, &pixels), FileFormat::Png);
    let to_raw = |file: &[u8]| convert(file, &Options::new(FileFormat::Raw));
    let flipped = |from_end: usize| {
        let mut file = whole.clone();
        file[whole.len() - from_end] ^= 0x21;
        file
    };
    for count in 1..=12 {
        for file in [flipped(count), whole[..whole.len() - count].to_vec()] {
            let (found, report) = to_raw(&file).unwrap();
            assert!(found == pixels && report.notes.concat().contains("IEND"), "{count}");
        }
    }
    let error = |file: &[u8]| to_raw(file).unwrap_err().to_string();
    assert!(error(&whole[..whole.len() / 2]).ends_with("it is cut short"));
    assert!(error(&flipped(13)).contains("IDAT") && !error(&flipped(13)).contains('{'));
}

#[test]
fn decompress_gives_every_frame_of_a_metamorph_stack() {
    let mut file = TiffBuilder::new();
    let strips =
        [b"a", b"b"].map(|byte| compress(byte, &lzwcore::Options::new(Format::Tiff)).unwrap());
    let offsets = strips.each_ref().map(|strip| file.data(strip));
    let mut tags = files::strip_tags(1, 1, 5, 0, 0);
    // Two SHORTs fill an entry's value, and the counts are mended below.
    tags[5] = (273, 3, offsets[0] | offsets[1] << 16);
    tags[7] = (279, 3, 4 | 4 << 16);
    tags.push((33629, 3, 0));
    let first = file.directory(&tags, 0);
    let mut file = file.finish(first);
    [5, 7, 8].into_iter().for_each(|entry| file[first as usize + 6 + 12 * entry] = 2);
    assert_eq!(raw(&file), b"ab");
    let decompress = |file: &[u8]| Folder::with("in", file).run("lzwcore decompress -c in");
    assert_eq!(decompress(&file).bytes(), b"ab");

    file[first as usize + 6 + 12 * 8] = 3;
    assert_eq!(decompress(&file).fails(1, "2 of the 3 frames").stdout(), "ab");
}

#[test]
fn memory_follows_the_picture_and_the_limit_and_not_a_tiles_width() {
    let wide = |order: u32| [(322, 4, 1 << order), (323, 4, 16)];
    let run = |file, options: &str| {
        let line = format!("ulimit -v 90000; lzwcore image in -o out.raw {options} && cat out.raw");
        Folder::with("in", file).run(&line)
    };
    assert_eq!(run(tiff(&wide(31), 1, &[]), "--max-output 1K").bytes(), [0; 64]);
    let full = tiff(&wide(23), 8, &files::deflated(&vec![7; 16 << 23]));
    run(full.clone(), "--max-output 1K").fails(1, "more than the limit of 1024");
    assert_eq!(run(full, "").bytes(), [7; 64]);
}

#[test]
fn a_limit_on_memory_lowers_the_threads() {
    let folder = Folder::with("in.pgm", ppm(4000, 4000, &crate::data::text(16_000_000, 1)));
    let line = "export MALLOC_ARENA_MAX=64; ulimit -v 1000000; lzwcore image -T 64 in.pgm -o a.tif";
    folder.run(&format!("{line} && lzwcore compress -T 64 --segment 64K -k in.pgm")).exits(0);
    assert_eq!(folder.names(), ["a.tif", "in.pgm", "in.pgm.Z"]);
}
