//! What must hold for any bytes. `tests/fuzz` runs these under libFuzzer.

use crate::oracle::{self, FORMATS, Spec};
use lzwcore::frame::{Header, Trailer};
use lzwcore::image::{self, FileFormat, PictureOptions, Predictor};
use lzwcore::link::{Event, Receiver, Sender};
use lzwcore::{Decoder, Format, Options, Reader, container, decompress};
use std::io::{Cursor, Read};

pub type Check = fn(&[u8]);

/// Each target's name, and its check.
pub const TARGETS: [(&str, Check); 8] = [
    ("gif", streams),
    ("tiff", streams),
    ("pdf", streams),
    ("pnm", picture),
    ("picture", picture),
    ("frame", frame),
    ("decoders", decoder),
    ("link", link),
];

const MOST_OUTPUT: u64 = 1 << 18;

/// A container gives streams or an error, and no stream is longer than it was declared to be.
fn streams(file: &[u8]) {
    let Ok(salvage) = container::salvage(file, Some(MOST_OUTPUT)) else { return };
    assert!(container::is_container(file) && !salvage.streams.is_empty());
    let mut room = MOST_OUTPUT;
    for stream in &salvage.streams {
        let mut output = Vec::new();
        if let Ok(reader) = stream.reader() {
            reader.take(room).read_to_end(&mut output).ok();
        }
        assert!(stream.size.is_none_or(|size| output.len() as u64 <= size));
        room -= output.len() as u64;
    }
}

/// Sets the options of a conversion that are not the usual ones.
pub type Choice = fn(&mut PictureOptions);
pub const USUAL: Choice = |_| {};
pub const TILED: Choice = |options| options.tile = Some(16);

pub const OUTPUTS: [(FileFormat, Choice); 13] = [
    (FileFormat::Tiff, USUAL),
    (FileFormat::Tiff, TILED),
    (FileFormat::Tiff, |options| options.strip = Some(40)),
    (FileFormat::Tiff, |options| options.predictor = Predictor::Horizontal),
    (FileFormat::Tiff, |options| options.predictor = Predictor::Float),
    (FileFormat::Png, USUAL),
    (FileFormat::Pam, USUAL),
    (FileFormat::Pam, |options| options.page = Some(2)),
    (FileFormat::Pnm, USUAL),
    (FileFormat::Pbm, USUAL),
    (FileFormat::Gif, USUAL),
    (FileFormat::Pdf, USUAL),
    (FileFormat::Pdf, |options| options.predictor = Predictor::Horizontal),
];

/// The output, and whether nothing was lost.
pub fn convert(
    file: &[u8],
    format: FileFormat,
    choice: Choice,
    most: u64,
) -> Result<(Vec<u8>, bool), image::Error> {
    let mut options = image::Options::new(format);
    (options.threads, options.max_output) = (1, Some(most));
    choice(&mut options.picture);
    let mut output = Cursor::new(Vec::new());
    let report = image::convert(Cursor::new(file), &mut output, &options)?;
    Ok((output.into_inner(), report.losses.is_empty()))
}

/// The file's length chooses the output.
fn picture(file: &[u8]) {
    keeps_its_pixels(file, OUTPUTS[file.len() % OUTPUTS.len()]);
}

/// A picture that is read without a loss keeps its pixels in a TIFF, and any file that is written of it
/// can be read. Gives false if it is refused or damaged, so that nothing was checked.
pub fn keeps_its_pixels(file: &[u8], (format, choice): (FileFormat, Choice)) -> bool {
    use FileFormat::*;
    let Ok((written, _)) = convert(file, format, choice, MOST_OUTPUT) else { return false };
    let Ok((pixels, true)) = convert(file, Raw, USUAL, MOST_OUTPUT) else { return false };
    if matches!(format, Gif | Pdf) {
        for stream in container::streams(&written).unwrap() {
            std::io::copy(&mut stream.reader().unwrap(), &mut std::io::sink()).unwrap();
        }
        return true;
    }
    let (again, is_whole) = convert(&written, Raw, USUAL, u64::MAX).unwrap();
    assert!(is_whole);
    if format == Tiff && again != pixels {
        // A PNG's transparent colours become an alpha sample in a TIFF, as they do in a PAM.
        assert!(file.starts_with(b"\x89PNG") && again.len() > pixels.len());
        assert!(colours(file) == colours(&written));
    }
    true
}

/// Red, green, blue and alpha of each pixel, each from 0 to 65535.
fn colours(file: &[u8]) -> Vec<[u32; 4]> {
    let pam = convert(file, FileFormat::Pam, USUAL, u64::MAX).unwrap().0;
    let (header, pixels) =
        pam.split_at(pam.windows(7).position(|it| it == b"ENDHDR\n").unwrap() + 7);
    let header = std::str::from_utf8(header).unwrap();
    let field =
        |name| header.lines().find_map(|it| it.strip_prefix(name)).unwrap().parse::<u32>().unwrap();
    let (depth, largest) = (field("DEPTH ") as usize, field("MAXVAL "));
    let level = |sample: &[u8]| {
        sample.iter().fold(0, |high, low| high << 8 | u32::from(*low)) * 65535 / largest
    };
    let levels: Vec<u32> = pixels.chunks(1 + usize::from(largest > 255)).map(level).collect();
    let colour = |pixel: &[u32]| {
        [0, 1, 2, 3].map(|at| pixel[if at == 3 { depth - 1 } else { at * (depth / 3) }])
    };
    levels.chunks(depth).map(colour).collect()
}

/// The output up to any fault, which must not depend on how the stream is read.
fn decoded(stream: &[u8], options: &Options) -> (Vec<u8>, bool) {
    let mut output = Vec::new();
    let is_sound =
        Reader::new(stream, Decoder::new(options).unwrap()).read_to_end(&mut output).is_ok();
    assert!(decompress(stream, options).ok().as_ref() == is_sound.then_some(&output));
    (output, is_sound)
}

fn trailer_of(data: &[u8]) -> [u8; Trailer::SIZE] {
    let mut trailer = Trailer::default();
    trailer.update(data);
    trailer.to_bytes()
}

/// A framed file is accepted only if its trailer is that of its output.
fn frame(file: &[u8]) {
    let header = Header::parse(file);
    let format = header.as_ref().map_or(Format::Recycle, Header::format);
    let (output, is_sound) = decoded(file, &Options::new(format).max_output(MOST_OUTPUT));
    if is_sound {
        assert!(
            file.starts_with(&header.unwrap().to_bytes()) && file.ends_with(&trailer_of(&output))
        );
    }
}

/// The dialect that the first two bytes of an input of `decoder` choose.
pub fn dialect(format: u8, variant: u8) -> Spec {
    let spec = Spec::new(FORMATS[usize::from(format) % FORMATS.len()]);
    match spec.format {
        Format::Z => Spec { max_bits: 16, ..spec },
        Format::Gif => Spec { literal_bits: 2 + variant % 7, ..spec },
        Format::Tiff => spec,
        Format::Pdf => Spec { early: variant % 2 == 1, ..spec },
        _ => Spec { max_bits: 9 + variant % 4, ..spec },
    }
}

/// Each decoder gives what the textbook gives, and finds a fault where that does.
fn decoder(input: &[u8]) {
    let [format, variant, stream @ ..] = input else { return };
    let spec = dialect(*format, *variant);
    let expected = oracle::decode(spec, stream);
    let file = match Header::new(spec.format, spec.max_bits) {
        Some(header) => [&header.to_bytes(), stream, &trailer_of(&expected.0)].concat(),
        None => stream.to_vec(),
    };
    let found = decoded(&file, &spec.options());
    assert!(
        found == expected,
        "{spec:?}: {} bytes and {}, not {} and {}",
        found.0.len(),
        found.1,
        expected.0.len(),
        expected.1
    );
}

/// Each record that a receiver finds, or `None` for a loss.
fn received(wire: &[u8], piece: usize) -> Vec<Option<Vec<u8>>> {
    let (mut receiver, mut events) = (Receiver::new(), Vec::new());
    for mut piece in wire.chunks(piece) {
        while let Some(event) = receiver.receive(&mut piece) {
            events.push(if let Event::Record(record) = event {
                Some(record.bytes.into())
            } else {
                None
            });
        }
    }
    events.extend(receiver.finish().map(|_| None));
    events
}

/// What a receiver finds does not depend on how the wire is cut, and nothing keeps it from the next restart.
fn link(noise: &[u8]) {
    let (mut sender, mut wire) = (Sender::new(9).unwrap(), noise.to_vec());
    let record = [noise, b"!"].concat();
    sender.send(&record, false, &mut wire);
    let events = received(&wire, wire.len());
    assert!(events == received(&wire, 1 + noise.len() % 7));
    assert!(events.last() == Some(&Some(record)));
}
