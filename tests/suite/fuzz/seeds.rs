//! The inputs that the fuzzer starts from.

use super::targets::{Choice, TILED, USUAL, convert, dialect};
use crate::codec::files::{self, TiffBuilder};
use crate::oracle::{self, FORMATS, Spec};
use lzwcore::image::FileFormat;
use lzwcore::link;
use lzwcore::{Format, Options, WhenFull, compress};

/// Bytes below `limit`, with runs, repeats and noise.
fn sample(length: usize, limit: usize) -> Vec<u8> {
    (0..length)
        .map(|index| {
            (if index % 90 < 30 { index / 40 } else { index * index * index / 7 } % limit) as u8
        })
        .collect()
}

fn lzw(format: Format, data: &[u8]) -> Vec<u8> {
    compress(data, &Options::new(format)).unwrap()
}

fn pnm() -> Vec<Vec<u8>> {
    let pam = "P7\nWIDTH 2\nHEIGHT 3\nDEPTH 4\nMAXVAL 65535\nTUPLTYPE RGB_ALPHA\nENDHDR\n";
    let binary = [
        ("P4 11 3\n", 6, 256),
        ("P5 # gray\n17 5 255\n", 85, 256),
        ("P5 3 3 15\n", 9, 16),
        ("P6 5 4 255\n", 60, 3),
        ("P6 2 2 1000\n", 24, 3),
        (pam, 48, 256),
    ];
    let mut all: Vec<Vec<u8>> = binary
        .map(|(header, size, limit)| [header.as_bytes(), &sample(size, limit)].concat())
        .into();
    all.extend(
        ["P1 3 2 010 1 1 0", "P2 2 2 300 0 1 299 300", "P3 1 2 7 1 2 3 4 5 6"].map(Vec::from),
    );
    all.push(all[1].repeat(2));
    all
}

/// What a PNM cannot have: a palette with alpha, a transparent colour, interlace, a profile and a resolution.
pub fn png() -> Vec<Vec<u8>> {
    let chunk = |(name, data): &(&str, &[u8])| {
        let body = [name.as_bytes(), data].concat();
        let mut crc = flate2::Crc::new();
        crc.update(&body);
        [&(data.len() as u32).to_be_bytes()[..], &body, &crc.sum().to_be_bytes()].concat()
    };
    // Bytes below 4 are sound both as a row's filter and as pixels, whatever the layout.
    let pixels = files::deflated(&sample(99, 4));
    let file = |bits, color, interlace, further: &[(&str, &[u8])]| {
        let header = [0, 0, 0, 3, 0, 0, 0, 3, bits, color, 0, 0, interlace];
        let chunks = [&[("IHDR", &header[..])], further, &[("IDAT", &pixels), ("IEND", &[])]];
        b"\x89PNG\r\n\x1a\n".iter().copied().chain(chunks.concat().iter().flat_map(chunk)).collect()
    };
    let profile = [&b"p\0\0"[..], &files::deflated(&sample(140, 256))].concat();
    vec![
        file(2, 3, 0, &[("PLTE", &sample(12, 256))]),
        file(4, 3, 1, &[("PLTE", &sample(48, 256)), ("tRNS", &[0, 128])]),
        file(2, 0, 0, &[("tRNS", &[0, 1]), ("pHYs", &[0, 0, 9, 0, 0, 0, 9, 0, 1])]),
        file(16, 2, 1, &[("iCCP", &profile), ("tRNS", &[0; 6])]),
    ]
}

fn converted(format: FileFormat, choice: Choice) -> impl Iterator<Item = Vec<u8>> {
    let pictures = pnm().into_iter().chain(png());
    pictures.filter_map(move |file| Some(convert(&file, format, choice, u64::MAX).ok()?.0))
}

/// What we write, and what only others do: other compressions, planes, orders and kinds of sample.
fn tiff() -> Vec<Vec<u8>> {
    let pixels = sample(96, 256);
    let built = |(compression, strip, tags): (u32, Vec<u8>, &[files::Tag])| {
        let mut file = TiffBuilder::new();
        let offset = file.data(&strip);
        let first = file.directory(
            &[tags, &files::strip_tags(6, 4, compression, offset, strip.len())].concat(),
            0,
        );
        file.finish(first)
    };
    let codes = lzw(Format::Tiff, &pixels);
    let others: [(_, _, &[_]); 8] = [
        (1, pixels.clone(), &[(277, 3, 3), (262, 3, 2), (274, 3, 6)]),
        (8, files::deflated(&pixels), &[(258, 3, 16), (317, 3, 2), (339, 3, 2)]),
        (32773, [&[47][..], &pixels[..48], &[0xd1, 7]].concat(), &[(258, 3, 32)]),
        (5, codes.clone(), &[(258, 3, 32), (339, 3, 3), (317, 3, 3)]),
        (5, codes.clone(), &[(277, 3, 3), (262, 3, 6), (530, 3, 2), (284, 3, 1)]),
        (5, codes.clone(), &[(277, 3, 2), (284, 3, 2), (338, 3, 2), (330, 4, 8)]),
        (5, codes, &[(258, 3, 1), (262, 3, 3), (320, 3, 0), (266, 3, 2)]),
        (5, lzw(Format::Gif, &pixels), &[(258, 3, 12), (262, 3, 0)]),
    ];
    let headers = [&b"MM\0*\0\0\0\x08\0\x01\x01\x03\0\x03\0\0\0\x01\0\x05\0\0"[..], b"II+\0\x08\0\0\0\x10\0\0\0\0\0\0\0\x01\0\0\0\0\0\0\0\x03\x01\x03\0\x01\0\0\0\0\0\0\0\x05\0\0\0\0\0\0\0"];
    let own = converted(FileFormat::Tiff, USUAL).chain(converted(FileFormat::Tiff, TILED));
    own.chain(others.map(built)).chain(headers.map(Vec::from)).collect()
}

/// A PDF that opens with the empty password, which no fuzzer could hit upon: `/U` is its hash for this
/// `/O`, `/P` and `/ID`.
pub fn encrypted(cipher: &str) -> Vec<u8> {
    let handler = format!(
        "<< /Filter /Standard /V 4 /R 4 /Length 128 /P -4 /O <{0:064}> /U <f504a73467cbe06f5b20142d11c833ad{0:032}> \
         /CF << /StdCF << /CFM /{cipher} >> >> /StmF /StdCF /StrF /StdCF >>",
        0
    );
    let stream = |keys| files::stream_object(keys, &sample(48, 256));
    let named = "/Filter [/Crypt /LZWDecode] /DecodeParms [<< /Name /StdCF >> null]";
    let file = files::pdf_of("", &[stream("/Filter /LZWDecode"), stream(named), handler.into()]);
    [&file[..], b"trailer << /Encrypt 6 0 R /ID [<01> <02>] /XRefStm 9 >>"].concat()
}

fn pdf() -> Vec<Vec<u8>> {
    let codes = lzw(Format::Pdf, &sample(99, 9));
    let hex: String = codes.iter().map(|byte| format!("{byte:02x}")).collect();
    let inline = [b"q BI /W 9 /H 11 /BPC 8 /CS /G /F /LZW ID ", &codes[..], b" EI Q"].concat();
    let mut all = vec![
        files::pdf(&[(
            "/Filter /LZWDecode /DecodeParms << /EarlyChange 0 /Predictor 12 /Columns 9 >>",
            &codes,
        )]),
        files::pdf(&[(
            "/Filter [/FlateDecode /LZWDecode] /DecodeParms [<< /Predictor 2 /Colors 3 >> 5 0 R]",
            &files::deflated(&codes),
        )]),
        files::pdf(&[
            ("/Filter [/ASCIIHexDecode /LZWDecode]", hex.as_bytes()),
            (
                "/Filter [/FlateDecode /LZWDecode] /DecodeParms [<< /Predictor 15 /BitsPerComponent 16 /Columns 4 >> null]",
                &files::deflated(&sample(45, 5)),
            ),
            ("/Filter [/ASCII85Decode /RunLengthDecode /Crypt /LZWDecode]", b"z87cURD]j~>"),
        ]),
        files::pdf_of(
            "/Contents [4 0 R] /Title (a\\(b\\051) /ID <6f>",
            &[files::stream_object("", &inline)],
        ),
        files::pdf(&[
            ("/Type /ObjStm /N 1 /First 4", b"7 0 << /EarlyChange 1 >>"),
            ("/Filter /LZWDecode /DecodeParms 7 0 R", &codes),
            ("/Type /XRef /W [1 1 1] /Index [7 1] /Size 8 /Prev 9", &[2, 4, 0]),
        ]),
    ];
    all.extend(["V2", "AESV2"].map(encrypted));
    all.extend(converted(FileFormat::Pdf, USUAL).take(2));
    all
}

fn streams() -> Vec<Vec<u8>> {
    let mut all = Vec::new();
    for (format, variant, length) in
        (0..7).flat_map(|format| [(format, 0, 40), (format, 0, 900), (format, 1, 1200)])
    {
        let spec = dialect(format, variant);
        let own =
            Spec { max_bits: 9, when_full: WhenFull::Freeze, block_mode: variant == 0, ..spec };
        let spec = match spec.format {
            Format::Z if length > 40 => own,
            _ if spec.is_framed() => spec,
            _ => Spec { segment: Some(500), ..spec },
        };
        all.push(
            [
                &[format, variant][..],
                &oracle::encode(spec, &sample(length, 1 << spec.literal_bits)),
            ]
            .concat(),
        );
    }
    all
}

pub fn seeds(target: &str) -> Vec<Vec<u8>> {
    match target {
        "gif" => {
            let codes = lzw(Format::Gif, &sample(600, 256));
            converted(FileFormat::Gif, USUAL)
                .chain([files::gif(&[(30, 20, 8, &codes), (2, 2, 8, &codes)])])
                .collect()
        }
        "tiff" => tiff(),
        "pdf" => pdf(),
        "pnm" => pnm(),
        "picture" => {
            tiff().into_iter().chain(converted(FileFormat::Png, USUAL)).chain(png()).collect()
        }
        "frame" => {
            let file = |format: &Format, length| {
                compress(&sample(length, 256), &Options::new(*format).max_bits(9)).unwrap()
            };
            FORMATS[4..]
                .iter()
                .flat_map(|format| [0, 30, 700].map(|length| file(format, length)))
                .collect()
        }
        "link" => {
            let wire = |(max_bits, length, pixel): (u8, usize, u8)| {
                let (mut sender, mut wire) = (link::Sender::new(max_bits).unwrap(), Vec::new());
                sender.set_predictor(link::Predictor::new(pixel, 2, true).ok());
                sample(1200, 128)
                    .chunks(length)
                    .for_each(|it| sender.send(it, it[0] < 9, &mut wire));
                wire
            };
            [(9, 1200, 0), (12, 7, 0), (10, 61, 2), (12, 300, 6)].map(wire).into()
        }
        _ => streams(),
    }
}
