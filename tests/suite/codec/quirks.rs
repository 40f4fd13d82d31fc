//! What real encoders write. Software, model and Verilog must all read it, and refuse alike.

use super::{decode, in_pieces};
use crate::cores::{Simulator, decoder_for, run};
use crate::data::{narrowed, random, unrepeating};
use crate::oracle::{self, Spec, Stream};
use lzwcore::{Corruption, Decoder, Error, Format, WhenFull};
use lzwcore_hw::Fault;

const WITH_END_CODE: [Format; 3] = [Format::Gif, Format::Tiff, Format::Pdf];

#[track_caller]
fn assert_software(spec: Spec, stream: &[u8], expected: &[u8], result: Result<(), Error>) {
    assert!(
        decode(spec, stream) == (expected.to_vec(), result.clone()),
        "{spec:?}: {:?}",
        decode(spec, stream).1
    );
    assert!(
        in_pieces(Decoder::new(&spec.options()).unwrap(), stream, || 1)
            == (expected.to_vec(), result)
    );
}

#[track_caller]
fn assert_cores(spec: Spec, stream: &[u8], expected: &[u8], fault: Option<Fault>) {
    let config = decoder_for(Spec { max_bits: 12, ..spec }, 4);
    for stall in [0.0, 0.5] {
        // Twice, since the second packet meets whatever the first left behind.
        for packet in
            run(Simulator::Verilator, &config, stall, spec.literal_bits, &[stream, stream]).0
        {
            assert!(
                packet.bytes == expected && packet.fault == fault,
                "{spec:?}: {:?}",
                packet.fault
            );
        }
    }
}

#[track_caller]
fn assert_reads(spec: Spec, stream: &[u8], expected: &[u8]) {
    assert_software(spec, stream, expected, Ok(()));
    assert_cores(spec, stream, expected, None);
}

#[track_caller]
fn assert_refuses(
    spec: Spec,
    stream: &[u8],
    before: &[u8],
    (cause, bit_offset): (Corruption, u64),
    fault: Fault,
) {
    assert_software(spec, stream, before, Err(Error::Corrupt { cause, bit_offset }));
    assert_cores(spec, stream, before, Some(fault));
}

#[test]
fn no_first_clear() {
    for spec in WITH_END_CODE.map(Spec::new) {
        assert_reads(spec, &Stream::new(spec).literals(b"ab").code(258).end().bytes(), b"abab");
    }
}

#[test]
fn repeated_clear() {
    for spec in [Format::Z, Format::Gif, Format::Tiff].map(Spec::new) {
        let mut stream = Stream::new(spec);
        stream.literals(b"ab").clear().clear().clear().literals(b"cd").code(spec.first_entry());
        assert_reads(spec, &stream.bytes(), b"abcdcd");
    }
}

#[test]
fn clear_straight_before_the_end_code() {
    for spec in WITH_END_CODE.map(Spec::new) {
        let data = unrepeating(1000);
        assert_reads(spec, &Stream::new(spec).clear().literals(&data).clear().end().bytes(), &data);
    }
    let spec = Spec::new(Format::Z);
    assert_reads(spec, &Stream::new(spec).literals(b"ab").clear().bytes(), b"ab");
}

#[test]
fn deferred_clear_on_a_full_table() {
    for spec in WITH_END_CODE.map(Spec::new) {
        let data = unrepeating(6000);
        let stream = Stream::new(spec)
            .clear()
            .literals(&data)
            .code(258)
            .clear()
            .literals(b"xy")
            .code(258)
            .end()
            .bytes();
        assert_reads(spec, &stream, &[&data, &data[..2], b"xyxy"].concat());
    }
}

#[test]
fn entry_4095() {
    for spec in [Format::Z, Format::Gif, Format::Tiff].map(Spec::new) {
        let data = unrepeating(4096 - spec.first_entry());
        let last = data[data.len() - 1];
        let stream = Stream::new(spec).literals(&data).code(4095).code(4095).bytes();
        assert_reads(spec, &stream, &[&data[..], &[last; 4]].concat());
    }
}

#[test]
fn missing_end_code() {
    for spec in WITH_END_CODE.map(Spec::new) {
        assert_reads(spec, &Stream::new(spec).clear().literals(b"abc").bytes(), b"abc");
        assert_reads(spec, &[], b"");
    }
}

#[test]
fn end_code_cut_off() {
    for spec in WITH_END_CODE.map(Spec::new) {
        let whole = Stream::new(spec).clear().literals(b"abc").end().bytes();
        assert_reads(spec, &whole[..whole.len() - 1], b"abc");
    }
}

#[test]
fn end_code_one_bit_short() {
    let early_0 = Spec { early: false, ..Spec::new(Format::Pdf) };
    for spec in [Spec::new(Format::Gif), Spec::new(Format::Tiff), early_0] {
        // Extra CLEARs move the end code through every place in a byte and a beat.
        for (width, clears) in (9..12).flat_map(|width| (1..=32).map(move |clears| (width, clears)))
        {
            let mut stream = Stream::new(spec);
            let data = unrepeating((1 << width) - 257 - usize::from(spec.early));
            (0..clears).fold(&mut stream, |stream, _| stream.clear()).literals(&data);
            assert_eq!(stream.width(), width + 1);
            assert_reads(spec, &stream.put(257, width).bytes(), &data);
        }
    }
}

#[test]
fn the_code_that_looks_like_a_short_end_is_data_when_more_follows() {
    let spec = Spec::new(Format::Tiff);
    let data = unrepeating(766);
    let stream = Stream::new(spec).clear().literals(&data).code(514).end().bytes();
    assert_reads(spec, &stream, &[&data, &data[256..258]].concat());
}

#[test]
fn bytes_after_the_end_code() {
    for spec in WITH_END_CODE.map(Spec::new) {
        assert_reads(
            spec,
            &[Stream::new(spec).clear().literals(b"abc").end().bytes(), random(50, 1)].concat(),
            b"abc",
        );
    }
}

#[test]
fn non_zero_z_padding() {
    let spec = Spec::new(Format::Z);
    for length in 1..=17 {
        let mut stream = Stream::new(spec);
        let data = unrepeating(300 + length);
        stream.padding = true;
        assert_reads(
            spec,
            &stream.literals(&data).clear().literals(b"ab").bytes(),
            &[&data[..], b"ab"].concat(),
        );
    }
}

#[test]
fn non_block_z() {
    for max_bits in [9, 10, 12] {
        let spec = Spec {
            block_mode: false,
            max_bits,
            when_full: WhenFull::Freeze,
            ..Spec::new(Format::Z)
        };
        let data = crate::data::mixed(40_000, 3);
        assert_reads(spec, &oracle::encode(spec, &data), &data);
        assert_reads(spec, &Stream::new(spec).literals(b"a").code(256).bytes(), b"aaa");
    }
}

#[test]
fn classic_b9_goes_on_to_ten_bits() {
    let spec = Spec { max_bits: 9, ..Spec::new(Format::Z) };
    let data = unrepeating(300);
    let mut stream = Stream::new(spec);
    assert_eq!(stream.literals(&data).width(), 10);
    let decoded = [&data, &data[254..256]].concat();
    assert_reads(spec, &stream.code(511).bytes(), &decoded);
    let offset = stream.bits.len() as u64;
    assert_refuses(
        spec,
        &stream.code(512).bytes(),
        &decoded,
        (Corruption::Code(512), offset),
        Fault::BadCode,
    );
}

#[test]
fn old_style_tiff() {
    let as_written = Spec { when_full: WhenFull::Freeze, ..Spec::new(Format::Gif) };
    let data = random(6000, 2);
    assert_reads(Spec::new(Format::Tiff), &oracle::encode(as_written, &data), &data);
}

#[test]
fn gif_literal_widths_1_to_11() {
    for literal_bits in 1..=11 {
        let spec = Spec { literal_bits, ..Spec::new(Format::Gif) };
        let data = narrowed(random(60_000, 4), literal_bits.min(8));
        let stream = oracle::encode(spec, &data);
        assert_software(spec, &stream, &data, Ok(()));
        match literal_bits {
            2..=8 => assert_cores(spec, &stream, &data, None),
            _ => assert_cores(spec, &stream, b"", Some(Fault::BadSetting)),
        }
    }
    let spec = Spec { literal_bits: 9, ..Spec::new(Format::Gif) };
    let stream = Stream::new(spec).literals(b"ab").code(300).literals(&[0; 20]).bytes();
    assert_software(
        spec,
        &stream,
        b"ab",
        Err(Error::Corrupt { cause: Corruption::WideLiteral(300), bit_offset: 20 }),
    );
}

#[test]
fn a_code_that_cannot_exist_yet() {
    for spec in [Format::Z, Format::Gif, Format::Tiff].map(Spec::new) {
        let header = Stream::new(spec).bits.len() as u64;
        let first = spec.first_entry();
        let stream = Stream::new(spec).code(first).literals(b"rest").bytes();
        assert_refuses(
            spec,
            &stream,
            b"",
            (Corruption::Code(first as u32), header),
            Fault::BadCode,
        );
        let stream = Stream::new(spec).literals(b"ab").code(first + 2).literals(&[1; 40]).bytes();
        assert_refuses(
            spec,
            &stream,
            b"ab",
            (Corruption::Code(first as u32 + 2), header + 18),
            Fault::BadCode,
        );
    }
}

#[test]
fn a_z_stream_may_not_open_with_clear() {
    let spec = Spec::new(Format::Z);
    assert_refuses(
        spec,
        &Stream::new(spec).clear().bytes(),
        b"",
        (Corruption::Code(256), 24),
        Fault::BadCode,
    );
}

#[test]
fn bad_z_headers() {
    let spec = Spec::new(Format::Z);
    for (stream, cause) in [
        (&b""[..], (Corruption::Truncated, 0)),
        (b"\x1f\x9d", (Corruption::Truncated, 16)),
        (b"\x1f\x8b\x08rest", (Corruption::Magic, 0)),
        (b"\x1e\x9d\x8crest", (Corruption::Magic, 0)),
        (b"\x1f\x9d\x88rest", (Corruption::MaxBits(8), 16)),
        (b"\x1f\x9d\x91rest", (Corruption::MaxBits(17), 16)),
    ] {
        assert_refuses(spec, stream, b"", cause, Fault::BadHeader);
    }
    assert_reads(spec, b"\x1f\x9d\xeca\0", b"a");
    assert_cores(spec, b"\x1f\x9d\x8da\0", b"", Some(Fault::TooWide));
}
