//! The software codec.

mod api;
mod awkward;
mod containers;
pub mod files;
mod frame;
mod peers;
mod properties;
mod quirks;

pub use crate::oracle::FORMATS;
use crate::oracle::Spec;
use lzwcore::{Codec, Decoder, Error, Format, Status, WhenFull};
use proptest::prelude::*;

/// Mostly small dictionaries, so that they fill all the time.
pub fn specs(formats: &'static [Format]) -> impl Strategy<Value = Spec> {
    let policies =
        prop::sample::select(&[WhenFull::Reset, WhenFull::Freeze, WhenFull::Monitor][..]);
    let widths = prop::sample::select(&[9, 9, 9, 10, 10, 11, 12, 12, 13, 16][..]);
    (prop::sample::select(formats), widths, policies, 2..=8_u8, any::<bool>()).prop_map(
        |(format, max_bits, when_full, literal_bits, early)| {
            let spec = Spec::new(format);
            let narrow = max_bits.min(12);
            match format {
                Format::Z => Spec { max_bits, when_full, ..spec },
                Format::Gif if narrow == 12 => Spec { when_full, literal_bits, ..spec },
                Format::Gif => Spec { max_bits, literal_bits, ..spec },
                Format::Tiff => Spec { max_bits: narrow, ..spec },
                Format::Pdf => Spec { max_bits: narrow, early, ..spec },
                _ => Spec { max_bits, ..spec },
            }
        },
    )
}

/// Drives `codec` with pieces whose sizes `size` chooses, and keeps what precedes an error.
pub fn in_pieces(
    mut codec: impl Codec,
    mut input: &[u8],
    mut size: impl FnMut() -> usize,
) -> (Vec<u8>, Result<(), Error>) {
    let mut output = Vec::new();
    loop {
        let piece = &input[..size().min(input.len())];
        let mut room = vec![0xa5; size()];
        match if input.is_empty() {
            codec.finish(&mut room)
        } else {
            codec.process(piece, &mut room)
        } {
            Err(error) => return (output, Err(error)),
            Ok(progress) => {
                assert!(progress.status != Status::NeedsInput || progress.consumed == piece.len());
                output.extend(&room[..progress.produced]);
                input = &input[progress.consumed..];
                if progress.status == Status::Done {
                    return (output, Ok(()));
                }
            }
        }
    }
}

pub fn decode(spec: Spec, stream: &[u8]) -> (Vec<u8>, Result<(), Error>) {
    in_pieces(Decoder::new(&spec.options()).unwrap(), stream, || 1 << 16)
}

/// What a core sees of a file: all of it, or what lies within its frame.
pub fn payload(spec: Spec, file: &[u8]) -> &[u8] {
    if spec.is_framed() { &file[8..file.len() - 12] } else { file }
}
