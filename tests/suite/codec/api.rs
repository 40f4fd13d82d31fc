//! The library's own promises: options, limits and adapters.

use super::{FORMATS, in_pieces};
use crate::data;
use lzwcore::{
    Decoder, Encoder, Error, Format, Options, Reader, WhenFull, Writer, compress, decompress,
};
use std::io::{self, BufReader, Read, Write};

#[test]
fn empty_input_gives_each_formats_empty_stream() {
    for (format, expected) in [
        (Format::Z, [0x1f, 0x9d, 0x90]),
        (Format::Gif, [0, 3, 2]),
        (Format::Tiff, [0x80, 0x40, 0x40]),
    ] {
        assert_eq!(compress(b"", &Options::new(format)).unwrap(), expected);
    }
}

#[test]
fn an_impossible_option_is_named() {
    for (options, name) in [
        (Options::new(Format::Gif).max_bits(13), "--max-bits"),
        (Options::new(Format::Z).max_bits(8), "--max-bits"),
        (Options::new(Format::Multilevel).max_bits(25), "--max-bits"),
        (Options::new(Format::Tiff).when_full(WhenFull::Freeze), "--when-full"),
        (Options::new(Format::Pdf).when_full(WhenFull::Monitor), "--when-full"),
        (Options::new(Format::Gif).max_bits(10).when_full(WhenFull::Freeze), "--when-full"),
        (Options::new(Format::Gif).literal_bits(1), "--literal-bits"),
        (Options::new(Format::Z).literal_bits(4), "--literal-bits"),
        (Options::new(Format::Tiff).early_change(false), "--early-change"),
    ] {
        assert!(
            matches!(Encoder::new(&options).err(), Some(Error::InvalidOption { option, .. }) if option == name),
            "{options:?}"
        );
    }
}

#[test]
fn a_byte_too_wide_for_gif_is_an_error_at_its_offset() {
    let data = [vec![3; 2000], vec![4, 0]].concat();
    for size in [1, 7, 5000] {
        let (_, result) = in_pieces(
            Encoder::new(&Options::new(Format::Gif).literal_bits(2)).unwrap(),
            &data,
            || size,
        );
        assert_eq!(result, Err(Error::WideByte { byte: 4, offset: 2000, literal_bits: 2 }));
    }
}

#[test]
fn max_output_stops_a_bomb_and_lets_an_exact_fit_pass() {
    for options in FORMATS.map(Options::new) {
        let bomb = compress(&[0; 100_000], &options).unwrap();
        assert_eq!(decompress(&bomb, &options.max_output(100_000)).unwrap().len(), 100_000);
        for limit in [0, 1, 99_999] {
            let (output, result) =
                in_pieces(Decoder::new(&options.max_output(limit)).unwrap(), &bomb, || 333);
            assert_eq!((output.len() as u64, result), (limit, Err(Error::OutputLimit { limit })));
        }
    }
}

#[test]
fn both_adapters_take_both_codecs() {
    let data = data::mixed(200_000, 5);
    for options in FORMATS.map(Options::new) {
        let stream = compress(&data, &options).unwrap();
        let mut read = Vec::new();
        let encoded =
            BufReader::with_capacity(13, Reader::new(&data[..], Encoder::new(&options).unwrap()));
        Reader::new(encoded, Decoder::new(&options).unwrap()).read_to_end(&mut read).unwrap();
        assert!(read == data);

        let mut writer = Writer::new(
            Writer::new(Vec::new(), Decoder::new(&options).unwrap()),
            Encoder::new(&options).unwrap(),
        );
        data.chunks(999).for_each(|piece| writer.write_all(piece).unwrap());
        assert!(writer.finish().unwrap().finish().unwrap() == data);
        assert!(decompress(&stream, &options).unwrap() == data);
    }
}

#[test]
fn a_reader_leaves_what_follows_the_end_code() {
    let options = Options::new(Format::Tiff);
    let file = [&compress(&data::text(5000, 1), &options).unwrap()[..], b"the next thing"].concat();
    let mut reader = Reader::new(&file[..], Decoder::new(&options).unwrap());
    assert_eq!(io::copy(&mut reader, &mut io::sink()).unwrap(), 5000);
    assert_eq!(reader.into_inner(), b"the next thing");
}

#[test]
fn an_adapters_error_holds_the_typed_one() {
    let mut reader = Reader::new(&b"plain"[..], Decoder::new(&Options::new(Format::Z)).unwrap());
    let error = reader.read(&mut [0; 9]).unwrap_err();
    assert!(matches!(
        error.get_ref().unwrap().downcast_ref(),
        Some(Error::Corrupt { bit_offset: 0, .. })
    ));
}
