//! Pictures in software.

mod bad_input;
mod cores;
mod formats;
mod large;
mod lenient;
mod tiff;

use crate::data;
use crate::tools::Folder;
use lzwcore::image::{self, FileFormat, Options, Report};
use std::io::Cursor;

/// Little-endian samples that change slowly along a row, with some noise, as in a photo.
pub fn photo(
    width: usize,
    height: usize,
    samples: usize,
    sample_bytes: usize,
    seed: u64,
) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut pixel = vec![0_u64; samples];
    let mut bytes = Vec::new();
    for index in 0..width * height * samples {
        let sample = &mut pixel[index % samples];
        let step = (random.i64(-2..=2) * (1 + 90 * (sample_bytes as i64 - 1))) as u64;
        *sample = if index % (width * samples) < samples {
            random.u64(..)
        } else {
            sample.wrapping_add(step)
        };
        bytes.extend(&sample.to_le_bytes()[..sample_bytes]);
    }
    bytes
}

pub fn ppm(width: usize, height: usize, pixels: &[u8]) -> Vec<u8> {
    let magic = if pixels.len() == width * height { 5 } else { 6 };
    [format!("P{magic} {width} {height} 255\n").as_bytes(), pixels].concat()
}

fn convert(file: &[u8], options: &Options) -> Result<(Vec<u8>, Report), image::Error> {
    let mut output = Cursor::new(Vec::new());
    let report = image::convert(Cursor::new(file), &mut output, options)?;
    Ok((output.into_inner(), report))
}

#[track_caller]
pub fn converted(file: &[u8], format: FileFormat) -> Vec<u8> {
    let (output, report) = convert(file, &Options::new(format)).unwrap();
    assert_eq!(report.losses, [""; 0]);
    output
}

#[track_caller]
pub fn raw(file: &[u8]) -> Vec<u8> {
    converted(file, FileFormat::Raw)
}

/// Each picture of the public data: its path, and the length and the hash of its pixels.
pub fn corpus() -> Vec<(String, usize, String)> {
    let folder = data::folder("images");
    let table = std::fs::read_to_string(folder.join("PIXELS.tsv")).unwrap();
    let row = |line: &str| {
        let fields: Vec<&str> = line.split('\t').collect();
        (format!("{:?}", folder.join(fields[0])), fields[1].parse().unwrap(), fields[2].into())
    };
    table.lines().skip(1).map(row).collect()
}

#[test]
#[ignore = "needs LZWCORE_DATA"]
fn corpus_pixels_hold_and_no_tiff_is_larger_than_libtiffs_best() {
    let mut photos = 0;
    for (path, size, hash) in corpus() {
        let folder = Folder::new();
        folder
            .run(&format!("lzwcore image {path} -o a.raw && lzwcore image {path} -o a.tif"))
            .exits(0);
        folder.run("tiffcp -c none a.tif plain.tif").exits(0);
        for pixels in
            [folder.read("a.raw"), raw(&folder.read("a.tif")), raw(&folder.read("plain.tif"))]
        {
            assert_eq!((pixels.len(), data::sha256(&pixels)), (size, hash.clone()), "{path}");
        }
        let theirs = ["lzw", "lzw:2", "lzw:3"].iter().filter_map(|scheme| {
            let run = folder.run(&format!("tiffcp -c {scheme} plain.tif theirs.tif"));
            run.0.status.success().then(|| folder.read("theirs.tif").len())
        });
        let best = theirs.min().unwrap();
        let ours = folder.read("a.tif").len();
        assert!(100 * ours <= 102 * best, "{path}: {ours} against {best}");
        photos += if path.contains("photos") { ours } else { 0 };
    }
    assert!((1..=2_360_000).contains(&photos), "{photos}");
}

#[test]
#[ignore = "needs LZWCORE_DATA"]
fn corpus_reported_files_give_their_pixels() {
    let folder = data::folder("reports");
    let table = std::fs::read_to_string(folder.join("EXPECT.tsv")).unwrap();
    for fields in table.lines().skip(1).map(|line| line.split('\t').collect::<Vec<_>>()) {
        let mut file = std::fs::read(folder.join(fields[0])).unwrap();
        if fields[1].starts_with("PNG") {
            file = converted(&file, FileFormat::Png);
        }
        assert_eq!(data::sha256(&raw(&file)), fields[3], "{}", fields[0]);
    }
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn tifffile_gdal_pillow_and_poppler_agree() {
    let script = format!("{:?}/tests/image", crate::tools::ROOT);
    Folder::new().run(&format!("PYTHONDONTWRITEBYTECODE=1 python3 -m pytest -q -x -p no:cacheprovider --basetemp=work {script}")).exits(0);
}
