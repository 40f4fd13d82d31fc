//! The test benches, which drive a device through its ports alone.

pub mod bus;
mod data;
mod error;
mod monitor;
mod pace;
mod report;
mod sink;
mod stream;
mod traffic;

pub use data::{DataBench, Shape, TopInputs};
pub use error::{BenchError, Rejection};
pub use pace::Duty;
pub use report::Report;
pub use sink::{Packet, Sink};
pub use stream::{Bench, StreamDevice};
pub use traffic::Traffic;
