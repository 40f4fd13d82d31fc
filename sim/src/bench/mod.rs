//! The test benches, which drive a device through its ports alone.

pub mod bus;
mod error;
mod pace;
mod playback;
mod sink;
mod stream;
mod traffic;

pub use error::{BenchError, Rejection};
pub use pace::Duty;
pub use sink::{Packet, Sink};
pub use stream::{Bench, Shape, StreamDevice};
pub use traffic::Traffic;
