//! Real GIF, TIFF and PDF files.

use super::files;
use crate::data::{self, mutated};
use crate::seeded;
use crate::tools::{Folder, pipe, run};
use lzwcore::{Format, Options, compress, container};
use proptest::prelude::*;
use std::io::Read;

fn extract(file: &[u8]) -> Result<Vec<u8>, Box<dyn std::error::Error>> {
    let mut output = Vec::new();
    for stream in container::streams(file)? {
        stream.reader()?.read_to_end(&mut output)?;
    }
    Ok(output)
}

fn codes(data: &[u8], format: Format) -> Vec<u8> {
    compress(data, &Options::new(format)).unwrap()
}

#[test]
#[ignore = "needs LZWCORE_DATA"]
fn corpus_every_file_of_the_manifest_gives_its_hash_or_is_refused() {
    for file in data::manifest() {
        let run = run(&format!("lzwcore decompress -c {} {:?}", file.options, file.path));
        match file.sha256 {
            Some(expected) if file.notes.contains("EOI cut off") && !file.options.is_empty() => {
                let bytes = run.fails(1, "no end code").0.stdout;
                assert_eq!(data::sha256(&bytes), expected, "{:?}", file.path);
                let line = format!(
                    "lzwcore decompress -c {} --size {} {:?}",
                    file.options,
                    bytes.len(),
                    file.path
                );
                assert!(crate::tools::run(&line).bytes() == bytes);
            }
            Some(expected) => assert_eq!(data::sha256(&run.bytes()), expected, "{:?}", file.path),
            None => drop(run.fails(1, "frame 1")),
        }
    }
}

#[test]
fn tiffs_in_every_layout_that_libtiff_writes() {
    let pixels = data::mixed(64 * 48, 1);
    let folder = Folder::with("plain.tif", files::tiff(64, 48, 1, &pixels));
    for layout in ["-r 7", "-r 7 -B", "-r 5 -8", "-r 48 -8 -B", "-r 9 -f lsb2msb", "-t -w 64 -l 16"]
    {
        let file = folder
            .run(&format!("tiffcp -c lzw {layout} plain.tif plain.tif lzw.tif && cat lzw.tif"))
            .bytes();
        assert!(extract(&file).unwrap() == pixels.repeat(2), "{layout}");
    }
    // Tiles are whole even where they hang over the edge.
    let file = folder.run("tiffcp -c lzw -t -w 48 -l 32 plain.tif lzw.tif && cat lzw.tif").bytes();
    assert_eq!(extract(&file).unwrap().len(), 4 * 48 * 32);
}

#[test]
fn pdf_streams_behind_ascii_filters_come_in_object_order() {
    let hex: String =
        codes(b"second", Format::Pdf).iter().map(|byte| format!("{byte:02x} ")).collect();
    let base85 = pipe(
        "python3 -c 'import base64,sys; print(base64.a85encode(sys.stdin.buffer.read()).decode() + \"~>\")'",
        &codes(b"third", Format::Pdf),
    );
    let long = data::text(3000, 1);
    let late = compress(&long, &Options::new(Format::Pdf).early_change(false)).unwrap();
    let late: String = late.iter().map(|byte| format!("{byte:02X}")).collect();
    let file = files::pdf(&[
        ("/Filter /LZWDecode", &codes(b"first", Format::Pdf)),
        ("", b"not compressed"),
        ("/Filter [/ASCIIHexDecode /LZWDecode]", (hex + ">").as_bytes()),
        ("/Filter [/ASCII85Decode /LZWDecode]", &base85.bytes()),
        (
            "/Filter [/ASCIIHexDecode /LZWDecode] /DecodeParms [null << /EarlyChange 0 >>]",
            late.as_bytes(),
        ),
    ]);
    assert!(extract(&file).unwrap() == [&b"firstsecondthird"[..], &long].concat());
}

#[test]
fn gif_frames_are_cut_to_their_size_and_listed() {
    let small = compress(&[1, 2, 3], &Options::new(Format::Gif).literal_bits(2)).unwrap();
    let file =
        files::gif(&[(2, 2, 8, &codes(b"abcdSURPLUS", Format::Gif)), (65535, 65535, 2, &small)]);
    // The second frame declares 4 GB, which must not be allocated.
    let run = pipe("ulimit -v 500000; lzwcore decompress -v", &file)
        .fails(0, "frame 1: gif, 15 -> 4 bytes");
    assert!(run.stderr().contains("frame 2 holds 3 of the 4294836225 bytes"));
    assert_eq!(run.bytes(), b"abcd\x01\x02\x03");
    assert_eq!(extract(&file[..file.len() - 1]).unwrap(), b"abcd\x01\x02\x03");
    assert!(extract(&file[..file.len() - 3]).unwrap_err().to_string().contains("cut short"));
    pipe("lzwcore decompress --max-output 6", &file).fails(1, "limit of 6 bytes");
    pipe("lzwcore decompress --max-output 7", &file).exits(0);
}

#[test]
fn a_file_with_no_lzw_is_called_what_it_is() {
    pipe("gzip | lzwcore decompress", b"text").fails(1, "a gzip file");
    pipe("lzwcore decompress", &files::tiff(1, 1, 32773, b"\0a"))
        .fails(1, "not LZW: its compression is 32773 (PackBits)");
    pipe("lzwcore decompress", &files::pdf(&[("", b"plain")])).fails(1, "a PDF with no LZW stream");
    pipe("lzwcore decompress", b"plain text").fails(1, "not in compressed format");
}

#[test]
fn a_tiff_that_lies_is_refused() {
    let file = files::tiff(4, 1, 5, &codes(b"abcd", Format::Tiff));
    for (at, bytes, cause) in [(102, [0xff; 4], "past the end"), (74, [0xff; 4], "unreadable TIFF")]
    {
        let mut lying = file.clone();
        lying[at..at + 4].copy_from_slice(&bytes);
        pipe("ulimit -v 500000; lzwcore decompress", &lying).fails(1, cause);
    }
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn damaged_containers_never_panic_or_exceed_their_size(kind in 0..3_usize, seed: u64) {
        let pixels = data::text(60, 1);
        let mut file = match kind {
            0 => files::gif(&[(10, 6, 8, &codes(&pixels, Format::Gif))]),
            1 => files::tiff(10, 6, 5, &codes(&pixels, Format::Tiff)),
            _ => files::pdf(&[("/Filter [/LZWDecode] /DecodeParms [<< /EarlyChange 1 >>]", &codes(&pixels, Format::Pdf))]),
        };
        if seed % 8 == 0 {
            file.splice(6.., data::random(200, seed));
        }
        let file = mutated(file, seed);
        for stream in container::streams(&file).unwrap_or_default() {
            let mut output = Vec::new();
            stream.reader().unwrap().read_to_end(&mut output).ok();
            prop_assert!(stream.size.is_none_or(|size| output.len() as u64 <= size));
        }
    }
}
