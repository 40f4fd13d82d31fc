//! Test data: made here, or read from the folder that `LZWCORE_DATA` names.
//!
//! The folder that `LZWCORE_DATA` names has:
//! - `corpus/canterbury` and `corpus/artificial`: the Canterbury corpus of Arnold and Bell, and its artificial set.
//! - `streams`: files from other encoders, and `MANIFEST.tsv`. That has a header row and eight columns. The tests read
//!   the first, a file's path; the fourth, the SHA-256 of its LZW output or `refuse`; and the eighth, where ` lit1 ` or
//!   ` lit11 ` marks a GIF that is beyond the cores. Files under `raw/` are bare PDF streams, with `early0` in the name
//!   for EarlyChange 0.
//! - `images`: `photos/` and other pictures, and `PIXELS.tsv` with each one's path, and the length and SHA-256 of its
//!   raw pixels.
//! - `reports`: `padded-strip.lzw` and `shared-tiles.tif`, each rebuilt from a public bug report.
//! - `link`: `telemetry.csv` and `adc.bin`, which are model-made, each with the wire of another sender in `NAME.wire`.
//! - `awkward`: odd and damaged containers, and `EXPECT.tsv` with each one's name, exit status, output length and SHA-256.
//! - `captures`: recordings of instruments and buses.

use proptest::prelude::*;
use sha2::{Digest, Sha256};
use std::path::PathBuf;

pub fn random(length: usize, seed: u64) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..length).map(|_| random.u8(..)).collect()
}

/// Words from a small vocabulary.
pub fn text(length: usize, seed: u64) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(seed);
    let words: Vec<Vec<u8>> = (0..300)
        .map(|_| (0..random.usize(1..8)).map(|_| random.u8(b'a'..=b'z')).collect())
        .collect();
    let word = |_| words[300_f64.powf(random.f64()) as usize - 1].iter().chain(b" ").copied();
    (0..length).flat_map(word).take(length).collect()
}

pub fn periodic(length: usize, period: usize) -> Vec<u8> {
    (0..length).map(|index| b'a' + (index % period) as u8).collect()
}

/// Stretches of text, noise, runs and short periods, so that the ratio rises and falls.
pub fn mixed(length: usize, seed: u64) -> Vec<u8> {
    let mut choice = fastrand::Rng::with_seed(seed);
    let mut data = Vec::new();
    while data.len() < length {
        let size = choice.usize(..=length / 6 + 1);
        let seed = choice.u64(..);
        data.extend(match choice.u8(..5) {
            0 => random(size, seed),
            1 => periodic(size, choice.usize(1..10)),
            2 => narrowed(random(size, seed), choice.u8(1..4)),
            _ => text(size, seed),
        });
    }
    data.truncate(length);
    data
}

/// No two neighbours occur twice, so each byte is a code of its own. At most 65,536 bytes.
pub fn unrepeating(length: usize) -> Vec<u8> {
    (0..=255)
        .flat_map(|low| [low].into_iter().chain((low..255).flat_map(move |high| [low, high + 1])))
        .take(length)
        .collect()
}

pub fn narrowed(data: Vec<u8>, bits: u8) -> Vec<u8> {
    data.into_iter().map(|byte| byte & u8::MAX >> (8 - bits)).collect()
}

pub fn any_data(longest: usize) -> impl Strategy<Value = Vec<u8>> {
    (prop_oneof![0..20_usize, 0..longest, longest / 2..longest], 1..=12_u8, any::<u64>())
        .prop_map(|(length, bits, seed)| narrowed(mixed(length, seed), bits.min(8)))
}

/// Flips, replaces, cuts or extends a few bytes.
pub fn mutated(mut bytes: Vec<u8>, seed: u64) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(seed);
    for _ in 0..random.usize(1..4) {
        let at = random.usize(..=bytes.len());
        match (random.u8(..8), bytes.get_mut(at)) {
            (0, _) => bytes.truncate(at),
            (1, _) | (_, None) => bytes.insert(at, random.u8(..)),
            (2 | 3, Some(byte)) => *byte = [0, 0xff, random.u8(..)][random.usize(..3)],
            (_, Some(byte)) => *byte ^= 1 << random.u8(..8),
        }
    }
    bytes
}

/// A folder of the public test data.
pub fn folder(name: &str) -> PathBuf {
    let root = std::env::var_os("LZWCORE_DATA").expect("LZWCORE_DATA must name the test data");
    let folder = PathBuf::from(root).join(name);
    assert!(folder.is_dir(), "LZWCORE_DATA has no {name}");
    folder
}

fn files_in(name: &str, count: usize) -> Vec<(String, Vec<u8>)> {
    let mut paths: Vec<_> =
        std::fs::read_dir(folder(name)).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    assert_eq!(paths.len(), count, "the files of {name}");
    paths.iter().map(|path| (path.display().to_string(), std::fs::read(path).unwrap())).collect()
}

pub fn canterbury() -> Vec<Vec<u8>> {
    files_in("corpus/canterbury", 11).into_iter().map(|(_, data)| data).collect()
}

/// Our own samples, and the whole corpus if the user has it.
pub fn samples() -> Vec<(String, Vec<u8>)> {
    let own = [
        ("mixed", mixed(150_000, 1)),
        ("text", text(40_000, 2)),
        ("one byte", vec![0]),
        ("empty", vec![]),
    ];
    let own = own.into_iter().map(|(name, data)| (name.to_string(), data));
    let corpus = |_| [files_in("corpus/canterbury", 11), files_in("corpus/artificial", 4)].concat();
    own.chain(std::env::var_os("LZWCORE_DATA").into_iter().flat_map(corpus)).collect()
}

pub fn sha256(bytes: &[u8]) -> String {
    format!("{:x}", Sha256::digest(bytes))
}

/// A file from another encoder.
pub struct Foreign {
    pub path: PathBuf,
    /// The options that a bare stream needs.
    pub options: &'static str,
    /// `None` if the file must be refused.
    pub sha256: Option<String>,
    pub notes: String,
}

pub fn manifest() -> Vec<Foreign> {
    let folder = folder("streams");
    let text = std::fs::read_to_string(folder.join("MANIFEST.tsv")).unwrap();
    let read = |line: &str| {
        let fields: Vec<&str> = line.split('\t').collect();
        let options = match (fields[0].starts_with("raw/"), fields[0].contains("early0")) {
            (true, true) => "--format pdf --early-change 0",
            (true, false) => "--format pdf",
            (false, _) => "",
        };
        let sha256 = (fields[3] != "refuse").then(|| fields[3].into());
        Foreign { path: folder.join(fields[0]), options, sha256, notes: fields[7].into() }
    };
    assert!(text.lines().count() > 1, "the manifest is empty");
    text.lines().skip(1).map(read).collect()
}
