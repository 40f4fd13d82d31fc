//! The host's side of a link: records as frames on a wire that has no side band. Neither side does I/O.
//!
//! ```
//! # use lzwcore_codec as lzwcore;
//! use lzwcore::link::{Event, Receiver, Sender};
//!
//! let (mut sender, mut wire) = (Sender::new(12)?, Vec::new());
//! sender.send(b"abab", false, &mut wire);
//! assert_eq!(wire, [0x7e, 0x80, 0, 0x30, 0x98, 0xa0, 0x40, 0x12, 0x4e, 0xd2, 0x62, 0x7e]);
//!
//! let (mut receiver, mut rest) = (Receiver::new(), &wire[..]);
//! while let Some(event) = receiver.receive(&mut rest) {
//!     match event {
//!         Event::Record(record) => assert_eq!(record.bytes, b"abab"),
//!         Event::Loss(loss) => panic!("{loss}"),
//!     }
//! }
//! assert_eq!(receiver.finish(), None);
//! # Ok::<(), lzwcore::Error>(())
//! ```

mod checker;
mod deframer;
mod expander;
mod gap;
mod loss;
mod receiver;
mod sender;
mod settings;

pub use loss::{Cause, Loss};
pub use receiver::{Event, Receiver, Record};
#[doc(hidden)]
pub use sender::Forgetting;
pub use sender::Sender;
pub use settings::Predictor;

/// The most bytes of a record.
pub const LONGEST_RECORD: usize = 1 << 16;

const FLAG: u8 = 0x7e;
const ESCAPE: u8 = 0x7d;
const ESCAPE_MASK: u8 = 0x20;

const RESTART: u8 = 0x80;
const MARK: u8 = 0x40;
/// A header's low bits number the frames.
const NUMBERS: u8 = 64;
const CHECK_BYTES: usize = 4;

const CLEAR: u32 = 256;
const FIRST_ENTRY: u32 = 258;
const WIDEST: u32 = 12;

/// The width of a code, from the entry that it would start. Codes widen one entry early, by the receiver's
/// count. That lags the sender's by one, except at a frame's first code.
#[inline(always)]
fn width_at(entry: u32, is_first: bool) -> u32 {
    ((entry + u32::from(is_first)).ilog2() + 1).min(WIDEST)
}
