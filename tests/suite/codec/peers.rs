//! Our streams against other people's programs.

use super::files;
use crate::data;
use crate::tools::{Folder, pipe};
use lzwcore::{Format, Options, WhenFull, compress, decompress};

fn assert_same_as_compress(name: &str, data: &[u8], bits: u8) {
    let theirs = pipe(&format!("compress -f -b{bits}"), data).bytes();
    assert!(
        compress(data, &Options::new(Format::Z).max_bits(bits)).unwrap() == theirs,
        "{name} at {bits} bits"
    );
    assert!(
        decompress(&theirs, &Options::new(Format::Z)).unwrap() == data,
        "{name} at {bits} bits"
    );
}

#[test]
fn z_is_byte_identical_with_compress() {
    for (name, data) in data::samples() {
        (10..=16).for_each(|bits| assert_same_as_compress(&name, &data, bits));
    }
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn z_is_byte_identical_with_compress_past_8_mib() {
    // Past 8 MiB the ratio test has a second formula.
    let data: Vec<u8> = (0..40).flat_map(|seed| data::mixed(300_000, seed)).collect();
    (10..=16).for_each(|bits| assert_same_as_compress("12 MB", &data, bits));
}

#[test]
fn gzip_reads_our_nine_bits() {
    for (name, data) in data::samples() {
        for policy in [WhenFull::Reset, WhenFull::Freeze, WhenFull::Monitor] {
            let stream =
                compress(&data, &Options::new(Format::Z).max_bits(9).when_full(policy)).unwrap();
            assert!(pipe("gzip -d", &stream).bytes() == data, "{name}, {policy:?}");
        }
    }
}

fn image() -> Vec<u8> {
    data::mixed(400 * 300, 7)
}

#[test]
fn libtiff_reads_our_tiff() {
    for bits in [9, 12] {
        let strip = compress(&image(), &Options::new(Format::Tiff).max_bits(bits)).unwrap();
        let folder = Folder::with("ours.tif", files::tiff(400, 300, 5, &strip));
        let plain = folder.run("tiffcp -c none -r 300 ours.tif plain.tif && cat plain.tif").bytes();
        assert!(plain[8..][..400 * 300] == image());
    }
}

#[test]
fn giflib_reads_our_gif() {
    for (literal_bits, policy) in
        [(8, WhenFull::Reset), (8, WhenFull::Freeze), (2, WhenFull::Reset), (5, WhenFull::Monitor)]
    {
        let pixels = data::narrowed(image(), literal_bits);
        let codes = compress(
            &pixels,
            &Options::new(Format::Gif).literal_bits(literal_bits).when_full(policy),
        )
        .unwrap();
        let folder = Folder::with("ours.gif", files::gif(&[(400, 300, literal_bits, &codes)]));
        assert!(
            folder.run("gif2rgb -o plain ours.gif && cat plain.R").bytes() == pixels,
            "{literal_bits}, {policy:?}"
        );
    }
}

#[test]
fn qpdf_reads_our_pdf() {
    for early in [false, true] {
        let codes = compress(&image(), &Options::new(Format::Pdf).early_change(early)).unwrap();
        let keys =
            format!("/Filter /LZWDecode /DecodeParms << /EarlyChange {} >>", u8::from(early));
        let folder = Folder::with("ours.pdf", files::pdf(&[(&keys, &codes)]));
        assert!(
            folder.run("qpdf --show-object=4 --filtered-stream-data ours.pdf").bytes() == image()
        );
    }
}
