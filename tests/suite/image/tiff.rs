//! TIFF in and out, beside libtiff.

use super::{convert, converted, photo, ppm, raw};
use crate::codec::files::{self, TiffBuilder};
use crate::tools::Folder;
use crate::{data, seeded};
use lzwcore::image::{FileFormat, Options, Predictor};
use lzwcore::{Format, container};
use proptest::prelude::*;

#[test]
fn every_layout_that_libtiff_writes_is_read() {
    let pixels = photo(101, 70, 3, 1, 1);
    let folder = Folder::with("in.tif", converted(&ppm(101, 70, &pixels), FileFormat::Tiff));
    for scheme in ["none", "lzw", "lzw:2", "zip", "zip:2", "packbits"] {
        for layout in [
            "-r 7",
            "-r 70 -B -8",
            "-f lsb2msb",
            "-t -w 48 -l 32",
            "-p separate -r 9",
            "-p separate -t -w 16 -l 16",
        ] {
            let line = format!("tiffcp -c {scheme} {layout} in.tif in.tif two.tif && cat two.tif");
            let file = folder.run(&line).bytes();
            assert!(raw(&file) == pixels.repeat(2), "{line}");
            assert!(raw(&converted(&file, FileFormat::Tiff)) == pixels.repeat(2), "{line}");
        }
    }
}

#[test]
fn libtiff_reads_every_kind_of_pixel_in_every_layout_and_predictor() {
    let kinds = [
        ("gray8", 1, 1),
        ("gray16", 1, 2),
        ("rgb8", 3, 1),
        ("rgb16", 3, 2),
        ("rgba8", 4, 1),
        ("rgba16", 4, 2),
        ("float32", 1, 4),
    ];
    for (kind, samples, bytes) in kinds {
        let pixels = photo(150, 90, samples, bytes, 2);
        let folder = Folder::with("in.raw", &pixels);
        let last = if bytes == 4 { "--predictor float" } else { "--strip 1" };
        for options in ["", "--predictor none --tile 32", "--predictor horizontal --strip 3K", last]
        {
            folder
                .run(&format!(
                    "lzwcore image in.raw --size 150x90 --pixel {kind} {options} -o ours.TIFF"
                ))
                .exits(0);
            let copy =
                folder.run("tiffcp -c none -s -B ours.TIFF plain.tif && cat plain.tif").exits(0);
            assert!(copy.stderr().is_empty() && raw(&copy.bytes()) == pixels, "{kind} {options}");
        }
    }
}

#[test]
fn auto_takes_the_predictor_that_makes_the_file_smaller() {
    for (pixels, best) in [
        (photo(900, 700, 1, 1, 3), Predictor::Horizontal),
        (data::text(630_000, 3), Predictor::None),
    ] {
        let file = ppm(900, 700, &pixels);
        let mut options = Options::new(FileFormat::Tiff);
        options.picture.predictor = best;
        assert!(
            converted(&file, FileFormat::Tiff) == convert(&file, &options).unwrap().0,
            "{best:?}"
        );
    }
}

fn tagged() -> Vec<u8> {
    let mut tiff = TiffBuilder::new();
    let strip = tiff.data(b"abcd");
    let small = tiff.directory(&files::strip_tags(1, 1, 1, strip + 3, 1), 0);
    let exif = tiff.directory(&[(34855, 3, 400)], 0);
    let more = vec![
        (274, 3, 6),
        (330, 13, small),
        (34665, 4, exif),
        (40000, 99, 1),
        (40001, 12, 1 << 30),
        (50000, 9, 77),
    ];
    let first = tiff.directory(&[files::strip_tags(2, 2, 1, strip, 4), more].concat(), 0);
    tiff.finish(first)
}

#[test]
fn tags_and_sub_directories_are_kept_or_named() {
    let folder = Folder::with("in.tif", tagged());
    folder
        .run("lzwcore image in.tif -o out.tif")
        .fails(1, "tag 40000 is not carried: its type is unknown")
        .fails(1, "tag 40001 is not carried");
    let listing = folder.run("tiffinfo out.tif").exits(0).stdout();
    for line in ["row 0 rhs, col 0 top", "Tag 50000: 77", "ISOSpeedRatings: 400"] {
        assert!(listing.contains(line), "{listing}");
    }
    assert_eq!(folder.run("lzwcore decompress -c out.tif").bytes(), b"abcdd");
    folder
        .run("lzwcore image out.tif -o out.png")
        .fails(0, "metadata: tag 330 (SubIFDs), tag 34665 (EXIF), tag 50000");
}

#[test]
fn a_damaged_strip_keeps_its_place_and_is_named() {
    let pixels = photo(256, 256, 1, 1, 4);
    let mut file = converted(&ppm(256, 256, &pixels), FileFormat::Tiff);
    let first = container::streams(&file).unwrap()[0].codes().len();
    file[16 + first..][..4].fill(0xff);
    let folder = Folder::with("in.tif", file);
    for output in ["out.tif", "out.raw"] {
        let run = folder
            .run(&format!("lzwcore image in.tif -o {output}"))
            .fails(1, "page 1 strip 2: corrupt");
        assert_eq!(run.stderr().lines().count(), 1);
    }
    let found = folder.read("out.raw");
    assert!(
        found == [&pixels[..16384], &[0; 16384], &pixels[32768..]].concat()
            && raw(&folder.read("out.tif")) == found
    );
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn strips_are_the_codecs_own_on_any_number_of_threads(data in data::any_data(200_000), width in 1..3000_usize, strip in 1..40_000_u64, threads in 2..5_usize) {
        let height = data.len() / width;
        prop_assume!(height > 0);
        let pixels = &data[..width * height];
        let mut options = Options::new(FileFormat::Tiff);
        options.picture.predictor = Predictor::None;
        options.picture.strip = Some(strip);
        options.threads = 1;
        let file = convert(&ppm(width, height, pixels), &options).unwrap().0;
        options.threads = threads;
        prop_assert!(convert(&ppm(width, height, pixels), &options).unwrap().0 == file);
        let streams = container::streams(&file).unwrap();
        let strips = pixels.chunks(width * (strip as usize / width).max(1));
        prop_assert_eq!(streams.len(), strips.len());
        for (stream, strip) in streams.iter().zip(strips) {
            prop_assert!(stream.codes() == lzwcore::compress(strip, &lzwcore::Options::new(Format::Tiff)).unwrap());
        }
    }

    #[test]
    fn samples_of_any_size_keep_their_values(bits in 1..=64_usize, width in 1..20_usize, is_signed: bool, seed: u64) {
        let mut random = fastrand::Rng::with_seed(seed);
        let values: Vec<u64> = (0..3 * width).map(|_| random.u64(..) >> (64 - bits)).collect();
        let stored_row = |row: &[u64]| -> Vec<u8> {
            if [16, 24, 32, 64].contains(&bits) {
                return row.iter().flat_map(|value| value.to_le_bytes().into_iter().take(bits / 8)).collect();
            }
            let digits: Vec<u8> = row.iter().flat_map(|value| (0..bits).rev().map(move |bit| (value >> bit & 1) as u8)).collect();
            digits.chunks(8).map(|byte| byte.iter().enumerate().map(|(at, digit)| digit << (7 - at)).sum()).collect()
        };
        let stored: Vec<u8> = values.chunks(width).flat_map(stored_row).collect();
        let mut tiff = TiffBuilder::new();
        let mut tags = files::strip_tags(width as u32, 3, 1, tiff.data(&stored), stored.len());
        tags[2].2 = bits as u32;
        tags.push((339, 3, 1 + u32::from(is_signed)));
        let first = tiff.directory(&tags, 0);
        let file = tiff.finish(first);
        let extended = |value: &u64| if is_signed { ((value << (64 - bits)) as i64 >> (64 - bits)) as u64 } else { *value };
        let expected: Vec<u8> = values.iter().flat_map(|value| extended(value).to_le_bytes().into_iter().take(bits.div_ceil(8).next_power_of_two())).collect();
        prop_assert_eq!(raw(&file), &expected[..]);
        prop_assert_eq!(raw(&converted(&file, FileFormat::Tiff)), expected);
    }
}
