//! The software LZW codec of lzwcore, its file frame, and the host's two ends of a link. It shares no code
//! with the circuits or their model.
//!
//! Use it through the `lzwcore` crate, which has the items that stay stable between releases.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

#[doc(hidden)]
pub mod bare;
mod decode;
#[doc(hidden)]
pub mod dialect;
#[doc(hidden)]
pub mod encode;
mod error;
pub mod frame;
mod io;
pub mod link;
mod options;
#[doc(hidden)]
pub mod predictor;
mod recycler;
#[doc(hidden)]
pub mod trace;
#[cfg(feature = "threads")]
#[doc(hidden)]
pub mod workers;

pub use decode::Decoder;
pub use encode::Encoder;
pub use error::{Corruption, Error};
pub use io::{Reader, Writer, compress, decompress};
pub use options::{Format, Options, WhenFull};

/// Why a call to a [`Codec`] returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// All input is consumed: call again with more, or call [`Codec::finish`].
    NeedsInput,
    /// Call again with fresh room, and with the input that was not consumed.
    NeedsOutput,
    /// The stream is complete. Input after its end code is left unconsumed.
    Done,
}

/// What one call to a [`Codec`] did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Progress {
    /// Bytes taken from the start of the input.
    pub consumed: usize,
    /// Bytes written to the start of the output. The rest of it may have been used as scratch.
    pub produced: usize,
    /// What to do next.
    pub status: Status,
}

#[doc(hidden)]
pub mod sealed {
    pub trait Sealed {}
}

/// An [`Encoder`] or a [`Decoder`], driven with slices.
///
/// The result never depends on how the input and the output are cut. All output that precedes a
/// fault is delivered before the error, which every later call repeats.
///
/// ```
/// # use lzwcore_codec as lzwcore;
/// use lzwcore::{Codec, Encoder, Format, Options, Status};
///
/// let mut encoder = Encoder::new(&Options::new(Format::Z))?;
/// let mut output = [0; 16];
/// let first = encoder.process(b"a", &mut output)?;
/// let last = encoder.finish(&mut output[first.produced..])?;
/// assert_eq!(last.status, Status::Done);
/// assert_eq!(output[..first.produced + last.produced], [0x1f, 0x9d, 0x90, 0x61, 0x00]);
/// # Ok::<(), lzwcore::Error>(())
/// ```
pub trait Codec: sealed::Sealed {
    /// Converts as much of `input` as `output` has room for.
    fn process(&mut self, input: &[u8], output: &mut [u8]) -> Result<Progress, Error>;

    /// Declares the input over. Call it until it returns [`Status::Done`].
    fn finish(&mut self, output: &mut [u8]) -> Result<Progress, Error>;
}
