//! The codec beside weezl and salzweg, and the variants beside `z`.
//!
//! The data is the files in the folder `LZWCORE_BENCH_FILES`, or else this package's manual. The
//! pictures in the folder `LZWCORE_BENCH_PHOTOS`, if that is set, are timed as TIFF strips.

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use lzwcore::image::{self, FileFormat, Predictor};
use lzwcore::{Decoder, Format, Options, Reader, container};
use std::ffi::OsString;
use std::hint::black_box;
use std::io::{Cursor, Read};
use std::time::Duration;
use weezl::BitOrder;

type Convert<'a> = (&'a str, &'a [Vec<u8>], &'a dyn Fn(&[u8]) -> Vec<u8>);

fn files() -> Vec<Vec<u8>> {
    files_in(std::env::var_os("LZWCORE_BENCH_FILES").unwrap_or("docs".into()))
}

/// What the strips of a picture hold after the predictor.
fn strips_of(picture: &[u8]) -> Vec<Vec<u8>> {
    let mut options = image::Options::new(FileFormat::Tiff);
    options.picture.predictor = Predictor::Horizontal;
    let mut tiff = Cursor::new(Vec::new());
    image::convert(Cursor::new(picture), &mut tiff, &options).expect("a picture");
    let streams = container::streams(tiff.get_ref()).expect("our own file");
    streams.iter().map(|stream| decompress(&stream.codes(), Format::Tiff)).collect()
}

fn files_in(folder: OsString) -> Vec<Vec<u8>> {
    let entries = std::fs::read_dir(folder).expect("a folder of files");
    entries.filter_map(|entry| std::fs::read(entry.ok()?.path()).ok()).collect()
}

fn compress(data: &[u8], format: Format) -> Vec<u8> {
    lzwcore::compress(data, &Options::new(format)).expect("any bytes compress")
}

fn decompress(stream: &[u8], format: Format) -> Vec<u8> {
    lzwcore::decompress(stream, &Options::new(format)).expect("our own stream")
}

/// Times each contender on its inputs. Throughput counts the bytes of `plain`.
fn race(criterion: &mut Criterion, name: &str, plain: &[Vec<u8>], contenders: &[Convert]) {
    let mut group = criterion.benchmark_group(name);
    group.throughput(Throughput::Bytes(plain.iter().map(|file| file.len() as u64).sum()));
    group
        .sample_size(30)
        .warm_up_time(Duration::from_millis(500))
        .measurement_time(Duration::from_secs(3));
    for (name, inputs, convert) in contenders {
        group.bench_function(*name, |timer| {
            timer.iter(|| inputs.iter().for_each(|input| drop(black_box(convert(input)))))
        });
    }
}

fn against_peers(criterion: &mut Criterion, name: &str, plain: &[Vec<u8>]) {
    let weezl_encode = |data: &[u8]| {
        weezl::encode::Encoder::with_tiff_size_switch(BitOrder::Msb, 8).encode(data).expect("weezl")
    };
    let weezl_decode = |data: &[u8]| {
        weezl::decode::Decoder::with_tiff_size_switch(BitOrder::Msb, 8).decode(data).expect("weezl")
    };
    let salzweg =
        |data: &[u8]| salzweg::encoder::TiffStyleEncoder::encode_to_vec(data).expect("salzweg");
    let encode = |data: &[u8]| compress(data, Format::Tiff);
    let decode = |data: &[u8]| decompress(data, Format::Tiff);
    let streams: Vec<Vec<u8>> = plain.iter().map(|data| encode(data)).collect();
    race(
        criterion,
        &format!("{name}-encode"),
        plain,
        &[
            ("lzwcore", plain, &encode),
            ("weezl", plain, &weezl_encode),
            ("salzweg", plain, &salzweg),
        ],
    );
    race(
        criterion,
        &format!("{name}-decode"),
        plain,
        &[("lzwcore", &streams, &decode), ("weezl", &streams, &weezl_decode)],
    );
}

fn peers(criterion: &mut Criterion) {
    let files = files();
    against_peers(criterion, "tiff", &files);
    let strips: Vec<Vec<u8>> =
        files.iter().flat_map(|file| file.chunks(200).take(100)).map(<[u8]>::to_vec).collect();
    against_peers(criterion, "strips", &strips);
    if let Some(folder) = std::env::var_os("LZWCORE_BENCH_PHOTOS") {
        let strips: Vec<Vec<u8>> =
            files_in(folder).iter().flat_map(|file| strips_of(file)).collect();
        against_peers(criterion, "photos", &strips);
    }
}

fn variants(criterion: &mut Criterion) {
    let plain = files();
    let formats = [Format::Z, Format::Multilevel, Format::Rrlzw, Format::Recycle];
    for format in formats {
        race(
            criterion,
            "variants-encode",
            &plain,
            &[(format.name(), &plain, &|data| compress(data, format))],
        );
    }
    for format in formats {
        let streams: Vec<Vec<u8>> = plain.iter().map(|data| compress(data, format)).collect();
        race(
            criterion,
            "variants-decode",
            &plain,
            &[(format.name(), &streams, &|data| decompress(data, format))],
        );
    }
    let streamed = |stream: &[u8]| {
        let decoder = Decoder::new(&Options::new(Format::Z)).expect("the defaults");
        let mut output = Vec::with_capacity(3 * stream.len());
        Reader::new(stream, decoder).read_to_end(&mut output).expect("our own stream");
        output
    };
    let streams: Vec<Vec<u8>> = plain.iter().map(|data| compress(data, Format::Z)).collect();
    race(criterion, "variants-decode", &plain, &[("z-streamed", &streams, &streamed)]);
}

criterion_group!(benches, peers, variants);
criterion_main!(benches);
