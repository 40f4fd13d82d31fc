//! PNG, PNM, GIF, PDF and raw pixels.

use super::{converted, photo, ppm, raw};
use crate::tools::Folder;
use lzwcore::image::FileFormat;

#[test]
fn a_pnm_header_may_have_comments_and_any_white_space() {
    for (file, pixels) in [
        (&b"P5 2 1 255\n\n#"[..], &b"\n#"[..]),
        (b"P5#a\r#b\n\t2#c\n\x0b1\x0c\r\n255#d\nab\n", b"ab"),
        (b"P5 1 1 1000\r\x03\xe8", b"\xe8\x03"),
        (b"P6\n1 1\n15 \x01\x02\x0fP5 1 1 255 z", b"\x01\x02\x0fz"),
        (b"P2 2 1 300 # note\n 7\n\n300", b"\x07\0\x2c\x01"),
        (b"P3 1 1 9 1 2 3\n", b"\x01\x02\x03"),
        (b"P1 3 1 01 # note\n1", b"\x01\0\0"),
        (b"P4 3 2 \x60\x9f", b"\x01\0\0\0\x01\x01"),
        (b"P7\nWIDTH 1\n# note\nHEIGHT 1\nDEPTH 2\nMAXVAL 255\nTUPLTYPE GRAYSCALE_ALPHA\nENDHDR\nab", b"ab"),
    ] {
        assert_eq!(raw(file), pixels, "{}", file.escape_ascii());
        for format in [FileFormat::Tiff, FileFormat::Pam] {
            assert_eq!(raw(&converted(file, format)), pixels, "{}", file.escape_ascii());
        }
    }
}

#[test]
fn a_picture_goes_through_every_format_that_is_read() {
    for (kind, samples, bytes, netpbm) in
        [("gray8", 1, 1, "pgm"), ("rgb16", 3, 2, "ppm"), ("rgba8", 4, 1, "pam")]
    {
        let pixels = photo(700, 500, samples, bytes, 5);
        let folder = Folder::with("in", &pixels);
        let line = format!(
            "cat in | lzwcore image - --size 700x500 --pixel {kind} -o a.png && lzwcore image a.png -o a.{netpbm} &&
            mkfifo pipe.tif && (cat pipe.tif > a.tif & lzwcore image a.{netpbm} --tile 80 -o pipe.tif; wait) && lzwcore image a.tif -o a.raw"
        );
        assert_eq!(folder.run(&line).exits(0).stderr(), "");
        assert!(folder.read("a.raw") == pixels, "{kind}");
    }
}

#[test]
fn giflib_reads_our_gif_of_any_number_of_colours() {
    for colors in [1, 2, 5, 256] {
        let indices = (0..300 * 200).map(|index| (index * index / 7 % colors) as u8);
        let pixels: Vec<u8> = (0..colors)
            .map(|index| index as u8)
            .chain(indices.skip(colors))
            .flat_map(|index| [index, !index, 7])
            .collect();
        let folder = Folder::with("a.gif", converted(&ppm(300, 200, &pixels), FileFormat::Gif));
        assert!(folder.run("gif2rgb -1 -o a.rgb a.gif && cat a.rgb").bytes() == pixels, "{colors}");
    }
}

#[test]
fn qpdf_reads_a_page_for_each_picture() {
    let pages = [photo(200, 100, 3, 1, 6), photo(200, 100, 1, 1, 7)];
    let file = pages.each_ref().map(|pixels| ppm(200, 100, pixels)).concat();
    let folder = Folder::with("a.pdf", converted(&file, FileFormat::Pdf));
    let listing = folder
        .run("qpdf --check a.pdf >&2 && qpdf --show-pages --with-images a.pdf")
        .exits(0)
        .stdout();
    let objects: Vec<&str> =
        listing.split("/Picture: ").skip(1).map(|rest| rest.split(' ').next().unwrap()).collect();
    assert_eq!(objects.len(), 2, "{listing}");
    for (object, pixels) in objects.iter().zip(pages) {
        assert!(
            folder
                .run(&format!("qpdf --show-object={object} --filtered-stream-data a.pdf"))
                .bytes()
                == pixels
        );
    }
}

#[test]
fn what_the_output_cannot_hold_is_refused_with_the_way_out() {
    let folder = Folder::with("in", photo(40, 40, 4, 2, 8));
    folder.write("two.pgm", b"P5 1 1 255 aP5 1 1 255 b");
    folder.write("deep.pgm", b"P2 1 1 4095 7");
    for (line, cause) in [
        ("in --size 160x20 --pixel float32 -o out.png", "floating-point samples; write .tif"),
        ("in --size 160x20 --pixel float32 -o out.pdf", "floating-point samples; write .tif"),
        ("in --size 160x40 --pixel gray16 -o out.gif", "16 bits; write .png"),
        ("in --size 80x40 --pixel rgba8 -o out.gif", "more than 256 colours; write .png"),
        ("in --size 2x1600 --pixel rgba8 -o out.ppm", "alpha; write .pam"),
        ("in --size 160x80 --pixel gray8 -o out.pbm", "more than black and white; write .pnm"),
        ("two.pgm -o out.png", "2 pages; choose one with --page"),
        ("two.pgm -o out.gif", "2 pages; choose one with --page"),
        ("two.pgm --page 3 -o out.gif", "the last is page 2"),
        ("deep.pgm -o out.png", "12 bits; write .tif"),
    ] {
        folder.run(&format!("lzwcore image {line}")).fails(1, cause);
    }
    assert_eq!(folder.names(), ["deep.pgm", "in", "two.pgm"]);
    assert_eq!(folder.run("lzwcore image two.pgm --page 2 -o b.raw && cat b.raw").bytes(), b"b");
}

#[test]
fn wrong_usage_and_an_output_that_is_the_input() {
    let folder = Folder::with("in.pgm", b"P2 1 1 15 7");
    for (line, cause) in [
        ("-o out.jpg", "must end in .tif"),
        ("-o out.tif --tile 20", "multiple of 16"),
        ("-o out.tif --tile 16 --strip 8K", "not both"),
        ("-o out.png --strip 8K", "applies to a TIFF"),
        ("-o out.tif --size 1x1", "needs --pixel"),
        ("-o out.tif --predictor float", "floating-point"),
        ("-o out.tif --predictor horizontal", "not 4"),
        ("-o out.tif --page 0", "counted from 1"),
    ] {
        folder.run(&format!("lzwcore image in.pgm {line}")).fails(2, cause);
    }
    folder
        .run("ln -s in.pgm link.pgm; lzwcore image in.pgm -o link.pgm")
        .fails(1, "replace an input");
    assert_eq!(folder.names(), ["in.pgm", "link.pgm"]);
}
