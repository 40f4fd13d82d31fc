//! Round trips, the oracle, and input that is no valid stream.

use super::{FORMATS, decode, in_pieces, payload, specs};
use crate::data::{self, any_data, mutated, narrowed};
use crate::oracle::{self, Spec};
use crate::seeded;
use lzwcore::{Decoder, Encoder, Format, Options, compress, decompress};
use proptest::prelude::*;

fn sizes(seed: u64) -> impl FnMut() -> usize {
    let mut random = fastrand::Rng::with_seed(seed);
    let largest = [1, 3, 20, 5000][random.usize(..4)];
    move || random.usize(0..=largest)
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn every_format_round_trips_in_pieces_of_any_size(spec in specs(&FORMATS), data in any_data(30_000), seed: u64) {
        let data = narrowed(data, spec.literal_bits);
        let options = spec.options();
        let stream = compress(&data, &options).unwrap();
        prop_assert!(in_pieces(Encoder::new(&options).unwrap(), &data, sizes(seed)) == (stream.clone(), Ok(())));
        prop_assert!(in_pieces(Decoder::new(&options).unwrap(), &stream, sizes(seed)) == (data, Ok(())));
    }

    #[test]
    fn the_encoder_equals_the_oracle(spec in specs(&FORMATS), data in any_data(50_000)) {
        let data = narrowed(data, spec.literal_bits);
        prop_assert!(payload(spec, &compress(&data, &spec.options()).unwrap()) == oracle::encode(spec, &data));
    }

    #[test]
    fn segments_equal_the_oracles_in_pieces_of_any_size(spec in specs(&FORMATS[..4]), data in any_data(50_000), segment in prop_oneof![1..9_usize, 240..270_usize, 1..30_000_usize], seed: u64) {
        let spec = Spec { segment: Some(segment), ..spec };
        let data = narrowed(data, spec.literal_bits);
        let data = &data[..data.len().min(200 * segment)];
        let stream = oracle::encode(spec, data);
        prop_assert!(in_pieces(Encoder::new(&spec.options()).unwrap(), data, sizes(seed)) == (stream.clone(), Ok(())));
        prop_assert!(decompress(&stream, &spec.options()).unwrap() == data);
    }

    #[test]
    fn the_decoder_equals_the_oracle_on_damaged_streams(spec in specs(&[Format::Gif, Format::Tiff, Format::Pdf]), data in any_data(8000), seed: u64) {
        let stream = mutated(oracle::encode(spec, &narrowed(data, spec.literal_bits)), seed);
        let (output, result) = decode(spec, &stream);
        prop_assert!((output, result.is_ok()) == oracle::decode(spec, &stream));
    }

    #[test]
    fn one_call_gives_what_pieces_give_under_any_size_and_limit(spec in specs(&FORMATS), data in any_data(20_000), size in prop::option::of(0..3_u64), limit in prop::option::of(0..3_u64), seed: u64) {
        let data = narrowed(data, spec.literal_bits);
        let stream = compress(&data, &spec.options()).unwrap();
        // Both lie at the end of the data, next to it, or anywhere before it.
        let near = |step: u64| (data.len() as u64 + step).saturating_sub(1) >> (seed % 4 / 3 * (1 + step));
        let options = size.map_or(spec.options(), |step| spec.options().size(near(step)));
        let options = limit.map_or(options, |step| options.max_output(near(step)));
        for stream in [mutated(stream.clone(), seed), stream] {
            let (output, ending) = in_pieces(Decoder::new(&options).unwrap(), &stream, sizes(seed));
            prop_assert!(ending.is_err() || size.is_none_or(|step| output.len() as u64 == near(step)));
            prop_assert!(decompress(&stream, &options) == ending.map(|()| output));
        }
    }

    #[test]
    fn damage_gives_one_result_at_every_buffer_size(spec in specs(&FORMATS), data in any_data(5000), noise in 0..600_usize, seed: u64) {
        let stream = compress(&narrowed(data, spec.literal_bits), &spec.options()).unwrap();
        let header = &stream[..if spec.is_framed() { 8 } else { 3.min(stream.len()) }];
        for damaged in [mutated(stream.clone(), seed), [header, &data::random(noise, seed)].concat(), data::random(noise, seed)] {
            prop_assert!(in_pieces(Decoder::new(&spec.options()).unwrap(), &damaged, sizes(seed)) == decode(spec, &damaged));
        }
    }
}

#[test]
fn multilevel_goes_past_16_bits() {
    let data = data::random(400_000, 1);
    for max_bits in [17, 18, 24] {
        let spec = Spec { max_bits, ..Spec::new(Format::Multilevel) };
        let file = compress(&data, &spec.options()).unwrap();
        assert!(payload(spec, &file) == oracle::encode(spec, &data));
        assert!(decompress(&file, &spec.options()).unwrap() == data);
    }
}

#[test]
fn an_rrlzw_entry_can_be_longer_than_any_code() {
    // One entry grows to 3000 bytes while codes still have 9 bits, and an escape then names a part.
    let data = [vec![b'a'; 4_500_000], vec![b'b'], vec![b'a'; 1500], vec![b'c']].concat();
    let file = compress(&data, &Options::new(Format::Rrlzw)).unwrap();
    assert!(file.len() < 3020 * 9 / 8 + 20, "{} bytes", file.len());
    assert!(decompress(&file, &Options::new(Format::Rrlzw)).unwrap() == data);
}

#[test]
fn a_code_may_name_the_entry_that_is_being_built_or_replaced() {
    // In a run every code names the newest entry. The noise before it fills the table first.
    let data = [data::unrepeating(700), vec![b'z'; 20_000]].concat();
    for format in [Format::Multilevel, Format::Rrlzw, Format::Recycle] {
        for spec in [9, 10].map(|max_bits| Spec { max_bits, ..Spec::new(format) }) {
            let file = compress(&data, &spec.options()).unwrap();
            assert!(payload(spec, &file) == oracle::encode(spec, &data));
            assert!(decode(spec, &file) == (data.clone(), Ok(())));
        }
    }
}

#[test]
#[ignore = "needs LZWCORE_DATA"]
fn corpus_sizes_match_the_reference_table() {
    let files = data::canterbury();
    let size = |spec: Spec| {
        files.iter().map(|file| compress(file, &spec.options()).unwrap().len()).sum::<usize>()
    };
    let reset = Spec::new(Format::Z);
    let recycle = Spec::new(Format::Recycle);
    for (spec, reference) in [
        (reset, 993_743),
        (Spec { when_full: lzwcore::WhenFull::Freeze, ..reset }, 1_131_528),
        (recycle, 911_655),
        (Spec { max_bits: 24, ..Spec::new(Format::Multilevel) }, 961_184),
        (Spec::new(Format::Rrlzw), 1_445_649),
    ] {
        assert!(size(spec) * 1000 <= reference * 1005, "{spec:?}: {}", size(spec));
    }
    assert!(size(recycle) * 100 <= size(reset) * 92);
}
