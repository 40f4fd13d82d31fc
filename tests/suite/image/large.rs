//! Files that are larger than memory, and streams of a known size.

use super::{photo, raw};
use crate::data;
use crate::tools::{Folder, pipe};
use lzwcore::{Format, Options, compress};
use std::os::unix::fs::FileExt;

const CAP: &str = "ulimit -v 100000;";

/// A gray BigTIFF of square tiles that all point to one stream, which stands at `offset`.
fn shared_tiles(folder: &Folder, side: u64, tile: &[u8], offset: u64) {
    let codes = compress(tile, &Options::new(Format::Tiff)).unwrap();
    let tile_side = tile.len().isqrt() as u64;
    let count = (side / tile_side).pow(2);
    let tags = [
        (256, 1, side),
        (257, 1, side),
        (258, 1, 8),
        (259, 1, 5),
        (322, 1, tile_side),
        (323, 1, tile_side),
        (324, count, 1024),
        (325, count, 1024 + 8 * count),
    ];
    let mut start = b"II+\0\x08\0\0\0\x10\0\0\0\0\0\0\0\x08\0\0\0\0\0\0\0".to_vec();
    for (tag, count, value) in tags {
        start.extend(
            [&u16::to_le_bytes(tag)[..], &[16, 0], &count.to_le_bytes(), &value.to_le_bytes()]
                .concat(),
        );
    }
    start.resize(1024, 0);
    start.extend(
        [offset, codes.len() as u64]
            .map(|value| value.to_le_bytes().repeat(count as usize))
            .concat(),
    );
    folder.write("in.tif", start);
    std::fs::File::options()
        .write(true)
        .open(folder.path("in.tif"))
        .unwrap()
        .write_all_at(&codes, offset)
        .unwrap();
}

#[test]
fn a_tiff_of_5_gb_is_read_in_100_mb() {
    let folder = Folder::new();
    let tile = photo(16, 16, 1, 1, 1);
    shared_tiles(&folder, 32, &tile, 5_000_000_000);
    assert!(folder.run(&format!("{CAP} lzwcore decompress -c in.tif")).bytes() == tile.repeat(4));
    assert!(folder.run(&format!("{CAP} lzwcore decompress < in.tif")).bytes() == tile.repeat(4));
    folder.run(&format!("{CAP} lzwcore image -T 1 in.tif -o out.tif")).exits(0);
    assert_eq!(raw(&folder.read("out.tif"))[..32], tile[..16].repeat(2));
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn shared_tiles_past_the_limit_are_refused_at_once_and_the_option_lets_them_through() {
    let folder = Folder::new();
    shared_tiles(&folder, 32768, &[9; 1 << 20], 20_000);
    let way_out = "--max-output 1073741824 lets it through";
    for line in [
        "decompress -c in.tif",
        "decompress -c in.tif --max-output 900M",
        "image in.tif -o out.raw",
    ] {
        assert_eq!(folder.run(&format!("lzwcore {line}")).fails(1, way_out).stdout(), "");
    }
    let run = folder.run(&format!("{CAP} lzwcore decompress -c in.tif --max-output 1G | wc -c"));
    assert_eq!(run.exits(0).stdout().trim(), "1073741824");
    let line = "ln -s /dev/null out.raw; lzwcore image -T 1 in.tif --max-output 1G -o out.raw";
    folder.run(&format!("{CAP} {line}")).exits(0);
}

#[test]
fn a_known_size_ends_the_output_and_less_is_an_error() {
    let plain = data::text(5000, 1);
    let strip = compress(&plain, &Options::new(Format::Tiff)).unwrap();
    let file = crate::codec::files::tiff(100, 50, 5, &strip);
    let padded = [&strip[..strip.len() - 20], &[0xff; 20]].concat();
    for (input, options) in [(&padded, "--format tiff"), (&file, "")] {
        assert!(
            pipe(&format!("lzwcore decompress {options} --size 4000"), input).bytes()
                == plain[..4000]
        );
    }
    for (input, options) in [(&strip, "--format tiff"), (&file, "")] {
        pipe(&format!("lzwcore decompress {options} --size 5001"), input)
            .fails(1, "5000 of its 5001 bytes");
    }
    pipe("lzwcore compress --size 1", b"a").fails(1, "--size: applies to decompression");
}

#[test]
#[ignore = "needs LZWCORE_DATA"]
fn corpus_the_reported_files_are_read() {
    let reports = data::folder("reports");
    let run = |line: &str| {
        Folder::new().run(&format!("cd {reports:?}; {CAP} lzwcore decompress -c {line}"))
    };
    assert!(run("--format tiff --size 100 padded-strip.lzw").bytes().into_iter().eq(0..100));
    run("shared-tiles.tif").fails(1, "--max-output 5033164800");
    run("--max-output 5033164800 shared-tiles.tif > /dev/null").exits(0);
}
