//! The loops that every format's decoder shares.

use super::bit_reader::BitReader;
use super::reference::Reference;
use super::strings::Strings;
use super::window::Window;
use crate::Status;
use crate::error::Error;

pub enum Step {
    Phrase(Reference),
    /// The dictionary starts again.
    Clear,
    NeedsInput,
    End,
}

/// How a format's bits name strings.
pub trait Grammar<const MSB_FIRST: bool> {
    /// Reads one word, whatever it is.
    fn step(&mut self, bits: &mut BitReader<MSB_FIRST>) -> Result<Step, Error>;

    /// Decodes ordinary codes for as long as that is easy, and says how many bytes they made.
    fn burst(&mut self, _: &mut BitReader<MSB_FIRST>, _: &mut Strings, _: &mut [u8]) -> usize {
        0
    }

    /// Does the same with a window as the dictionary.
    fn burst_in_window(&mut self, _: &mut BitReader<MSB_FIRST>, _: &mut Window) {}
}

/// A string that did not fit in the caller's buffer.
#[derive(Default)]
pub struct Spill {
    bytes: Vec<u8>,
    delivered: usize,
}

impl Spill {
    pub fn is_empty(&self) -> bool {
        self.delivered == self.bytes.len()
    }

    pub fn deliver(&mut self, output: &mut [u8]) -> usize {
        let count = output.len().min(self.bytes.len() - self.delivered);
        output[..count].copy_from_slice(&self.bytes[self.delivered..][..count]);
        self.delivered += count;
        count
    }
}

/// Decodes until something is needed, and gives the bytes produced. `NeedsOutput` means that
/// bytes are really waiting in `spill`.
#[inline(always)]
pub fn run<const MSB_FIRST: bool>(
    grammar: &mut impl Grammar<MSB_FIRST>,
    bits: &mut BitReader<MSB_FIRST>,
    (strings, spill): (&mut Strings, &mut Spill),
    output: &mut [u8],
) -> (usize, Result<Status, Error>) {
    let mut produced = spill.deliver(output);
    while spill.is_empty() {
        produced += grammar.burst(bits, strings, &mut output[produced..]);
        match grammar.step(bits) {
            Ok(Step::Phrase(reference)) => {
                let phrase = strings.phrase(reference);
                if phrase.entry.span() <= output.len() - produced {
                    strings.expand(phrase, &mut output[produced..]);
                    produced += phrase.entry.len();
                } else {
                    strings.expand_into(phrase, &mut spill.bytes);
                    spill.delivered = 0;
                    produced += spill.deliver(&mut output[produced..]);
                }
            }
            Ok(Step::Clear) => strings.pending = None,
            Ok(Step::NeedsInput) if !bits.is_last => return (produced, Ok(Status::NeedsInput)),
            Ok(Step::NeedsInput | Step::End) => return (produced, Ok(Status::Done)),
            Err(error) => return (produced, Err(error)),
        }
    }
    (produced, Ok(Status::NeedsOutput))
}

/// Decodes a whole payload, until it ends or the window is full.
#[inline(always)]
pub fn run_in_window<const MSB_FIRST: bool>(
    grammar: &mut impl Grammar<MSB_FIRST>,
    bits: &mut BitReader<MSB_FIRST>,
    window: &mut Window,
) -> Result<(), Error> {
    loop {
        grammar.burst_in_window(bits, window);
        if window.is_full() {
            return Ok(());
        }
        match grammar.step(bits)? {
            Step::Phrase(reference) => window.append(reference),
            Step::Clear => {}
            Step::NeedsInput | Step::End => return Ok(()),
        }
    }
}
