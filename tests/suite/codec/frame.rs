//! The file frame of our own formats, which must never change.

use lzwcore::{Corruption, Error, Format, Options, compress, decompress};

const PLAIN: &[u8] = include_bytes!("../../golden/plain.txt");
const GOLDEN: [(Format, u8, &[u8]); 6] = [
    (Format::Multilevel, 9, include_bytes!("../../golden/v1-multilevel-9.lzw")),
    (Format::Multilevel, 24, include_bytes!("../../golden/v1-multilevel-24.lzw")),
    (Format::Rrlzw, 9, include_bytes!("../../golden/v1-rrlzw-9.lzw")),
    (Format::Rrlzw, 12, include_bytes!("../../golden/v1-rrlzw-12.lzw")),
    (Format::Recycle, 9, include_bytes!("../../golden/v1-recycle-9.lzw")),
    (Format::Recycle, 16, include_bytes!("../../golden/v1-recycle-16.lzw")),
];

fn cause(file: &[u8]) -> Corruption {
    match decompress(file, &Options::new(Format::Multilevel)) {
        Err(Error::Corrupt { cause, .. }) => cause,
        other => panic!("not refused as corrupt: {:?}", other.map(|data| data.len())),
    }
}

#[test]
fn version_1_files_open_and_are_still_what_is_written() {
    for (format, max_bits, file) in GOLDEN {
        assert!(decompress(file, &Options::new(Format::Recycle)).unwrap() == PLAIN);
        assert!(compress(PLAIN, &Options::new(format).max_bits(max_bits)).unwrap() == file);
    }
}

#[test]
fn the_layout_is_as_documented() {
    let file = compress(b"123456789", &Options::new(Format::Rrlzw)).unwrap();
    assert_eq!(file[..8], [0x89, b'L', b'Z', b'W', 1, 2, 12, 0xf0]);
    assert_eq!(file[file.len() - 12..], [9, 0, 0, 0, 0, 0, 0, 0, 0x26, 0x39, 0xf4, 0xcb]);
}

#[test]
fn every_cut_and_every_flipped_bit_is_an_error() {
    for (format, max_bits, _) in GOLDEN {
        let file = compress(&PLAIN[..150], &Options::new(format).max_bits(max_bits)).unwrap();
        for length in 0..file.len() {
            assert!(length >= 20 || cause(&file[..length]) == Corruption::Truncated);
            cause(&file[..length]);
        }
        for bit in 0..8 * file.len() {
            let mut flipped = file.clone();
            flipped[bit / 8] ^= 1 << (bit % 8);
            cause(&flipped);
        }
        cause(&[&file[..], &[0]].concat());
    }
}

#[test]
fn an_unknown_version_and_a_wrong_level_flag_are_named() {
    let mut file = GOLDEN[1].2.to_vec();
    file[9] ^= 2;
    assert_eq!(cause(&file), Corruption::LevelFlag);
    file[4] = 2;
    assert_eq!(cause(&file), Corruption::Version(2));
}
