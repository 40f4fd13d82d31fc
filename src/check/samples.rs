//! The built-in inputs of `verify`, each aimed at another part of a core.

use super::cases::Maker;
use super::input::Input;
use super::setup::Setup;
use crate::image::offload::{Packet, Rows};
use lzwcore_codec::predictor::Geometry;
use lzwcore_files::spool::Spooled;
use lzwcore_sim::{Job, Shape};

const SAMPLE_PACKET_BYTES: u64 = 2003;
const WORDS: &str = "the a of and to in each every code byte entry string packet stream clock cycle \
    dictionary encoder decoder window bank way hash width reset follows holds reads writes becomes";

/// The samples that a design can take, with every byte cut to the literal width.
pub fn samples(setup: &Setup, shape: Option<Shape>) -> Vec<Input> {
    let mut random = fastrand::Rng::with_seed(1984);
    let words: Vec<&str> = WORDS.split(' ').collect();
    let mut word =
        || [words[random.usize(..words.len())], if random.u8(..9) == 0 { ".\n" } else { " " }];
    let text: Vec<u8> = (0..25_000).flat_map(|_| word()).flat_map(str::bytes).collect();
    let periodic =
        (1..=9).flat_map(|period| (0..3000).map(move |index| b'a' + (index % period) as u8));
    let all = [
        ("sample: text", text),
        ("sample: random", (0..40_000).map(|_| random.u8(..)).collect()),
        ("sample: one run", vec![b'a'; 40_000]),
        ("sample: short periods", periodic.collect()),
        ("sample: one byte", vec![b'a']),
        ("sample: empty", Vec::new()),
    ];
    let maker = Maker::new(setup, shape, 0);
    let mut flushed = Input::of_sample("sample: flushed", all[0].1[..30_000].to_vec());
    flushed.is_flushed = true;
    let fits = |(_, bytes): &(&str, Vec<u8>)| {
        !bytes.is_empty() || shape.is_none() || maker.carries_no_data()
    };
    let plain = all.into_iter().filter(fits);
    let plain = plain.map(|(name, bytes)| Input::of_sample(name, maker.within_limits(&bytes)));
    plain.chain(setup.config.is_link.then_some(flushed)).collect()
}

/// A built-in sample as packets that go through every size of sample and pixel, in both byte orders.
pub fn sample_packets(bytes: Spooled) -> Vec<Packet> {
    let sizes = [1, 2, 4]
        .into_iter()
        .flat_map(|sample| (sample..=8).step_by(sample).map(move |pixel| (sample, pixel)));
    let starts = (0..bytes.len().max(1)).step_by(SAMPLE_PACKET_BYTES as usize);
    let packet = |(index, (start, (sample_bytes, pixel_bytes))): (usize, (u64, (usize, usize)))| {
        let row_bytes = pixel_bytes * [1, 2, 3, 37, 101][index % 5];
        let geometry =
            Geometry { row_bytes, pixel_bytes, sample_bytes, is_big_endian: index % 3 == 1 };
        let bytes = bytes.part(start..bytes.len().min(start + SAMPLE_PACKET_BYTES));
        Packet { size: bytes.len(), bytes, rows: Rows::of((index % 17 != 16).then_some(geometry)) }
    };
    starts.zip(sizes.cycle()).enumerate().map(packet).collect()
}

/// A built-in sample as a link's packets. More than 1,024 short ones come first, and the last is longer than a
/// record if the sample allows. Between them, marks and settings change, some of which are invalid.
pub fn sample_records(mut bytes: &[u8]) -> Vec<(Vec<u8>, Job)> {
    let mut random = fastrand::Rng::with_seed(1984);
    let mut job = Job { resumes: true, ..Job::from(8) };
    let mut records = Vec::new();
    while !bytes.is_empty() {
        let length = match records.len() {
            ..1100 => 1 + usize::from(random.u8(..9) == 0),
            1100..1500 => random.usize(1..100),
            _ => bytes.len(),
        };
        if records.len() >= 1100 && random.u8(..8) == 0 {
            let (sample_bytes, big_endian) = (1 << random.u8(..3), random.bool());
            let geometry = lzwcore_sim::Geometry {
                row_bytes: 0,
                pixel_bytes: sample_bytes * random.u8(..4),
                sample_bytes,
                big_endian,
            };
            job = job.with_geometry(geometry);
        }
        let resumes = records.len() < 1100 || random.u8(..16) > 0;
        let record;
        (record, bytes) = bytes.split_at(length.min(bytes.len()));
        records.push((record.to_vec(), Job { resumes, ..job }));
    }
    records
}
