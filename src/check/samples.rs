//! The built-in inputs of `verify`, each aimed at another part of a core.

use super::input::Input;
use super::setup::Setup;
use crate::image::offload::Packet;
use crate::image::predictor::Geometry;
use lzwcore_hw::Keep;

const SAMPLE_PACKET_BYTES: usize = 2003;
const WORDS: &str = "the a of and to in each every code byte entry string packet stream clock cycle \
    dictionary encoder decoder window bank way hash width reset follows holds reads writes becomes";

/// The samples, with every byte cut to the literal width.
pub fn samples(setup: &Setup) -> Vec<Input> {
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
    let fit = |bytes: Vec<u8>| {
        bytes.into_iter().map(|byte| byte & u8::MAX >> (8 - setup.literal_bits)).collect()
    };
    let mut gapped = Input::of_sample("sample: null bytes", fit(all[0].1[..30_000].to_vec()));
    gapped.has_gaps = true;
    let plain = all.into_iter().map(|(name, bytes)| Input::of_sample(name, fit(bytes)));
    plain.chain((setup.config.keep == Keep::Any).then_some(gapped)).collect()
}

/// A built-in sample as packets that go through every size of sample and pixel, in both byte orders.
pub fn sample_packets(bytes: &[u8]) -> Vec<Packet> {
    let sizes = [1, 2, 4]
        .into_iter()
        .flat_map(|sample| (sample..=8).step_by(sample).map(move |pixel| (sample, pixel)));
    let pieces = bytes.chunks(SAMPLE_PACKET_BYTES).chain(bytes.is_empty().then_some(bytes));
    let packet =
        |(index, (piece, (sample_bytes, pixel_bytes))): (usize, (&[u8], (usize, usize)))| {
            let row_bytes = pixel_bytes * [1, 2, 3, 37, 101][index % 5];
            let geometry =
                Geometry { row_bytes, pixel_bytes, sample_bytes, is_big_endian: index % 3 == 1 };
            Packet::of_rows(piece.into(), (index % 17 != 16).then_some(geometry))
        };
    pieces.zip(sizes.cycle()).enumerate().map(packet).collect()
}
