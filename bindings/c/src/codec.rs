//! The software codec.

use crate::boundary::{Failure, Output, Status, bytes, guarded, text};
use lzwcore::model::codec_options;
use lzwcore::{Codec, Decoder, Encoder, Error, Options};
use std::ffi::c_char;

fn pump(mut codec: impl Codec, mut input: &[u8], output: &mut Output) -> Result<(), Failure> {
    let mut buffer = vec![0; 32 * 1024];
    loop {
        let progress = if input.is_empty() {
            codec.finish(&mut buffer)
        } else {
            codec.process(input, &mut buffer)
        }?;
        input = &input[progress.consumed..];
        output.add(&buffer[..progress.produced]);
        if progress.status == lzwcore::Status::Done {
            return Ok(());
        }
    }
}

/// # Safety
///
/// Each pointer must keep the header's rule.
unsafe fn convert<C: Codec>(
    new: fn(&Options) -> Result<C, Error>,
    options: *const c_char,
    (input, input_size): (*const u8, usize),
    (output, capacity, size): (*mut u8, usize, Option<&mut usize>),
) -> Status {
    guarded(|| {
        // SAFETY: the caller vouches for all three.
        let (mut output, options, input) = unsafe {
            (
                Output::new(output, capacity, size)?,
                text(options, "options")?,
                bytes(input, input_size)?,
            )
        };
        let result = pump(new(&codec_options(options)?)?, input, &mut output);
        output.finish(result)
    })
}

/// Compresses in software. `size` gets the output's bytes. The buffers must not overlap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lzwcore_compress(
    options: *const c_char,
    input: *const u8,
    input_size: usize,
    output: *mut u8,
    capacity: usize,
    size: Option<&mut usize>,
) -> Status {
    // SAFETY: the caller keeps the header's rule.
    unsafe { convert(Encoder::new, options, (input, input_size), (output, capacity, size)) }
}

/// Decompresses in software. The arguments are those of `lzwcore_compress`. `--max-output` bounds
/// the work.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lzwcore_decompress(
    options: *const c_char,
    input: *const u8,
    input_size: usize,
    output: *mut u8,
    capacity: usize,
    size: Option<&mut usize>,
) -> Status {
    // SAFETY: the caller keeps the header's rule.
    unsafe { convert(Decoder::new, options, (input, input_size), (output, capacity, size)) }
}
