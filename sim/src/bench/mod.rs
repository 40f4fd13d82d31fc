//! The test benches, which drive a device through its ports alone.

pub mod bus;
mod error;
mod report;
mod sink;
mod stream;
mod traffic;

pub use error::{BenchError, Rejection};
pub use report::Report;
pub use sink::{Packet, Sink};
pub use stream::{Bench, Duty, Shape, StreamDevice};
pub use traffic::Traffic;
