//! The bench of a memory top: a memory, a host, and monitors for both buses.

mod descriptor;
mod memory;
mod permits;
mod rules;
mod slave;
mod storm;
mod system;
mod tasks;
mod upsets;

pub use descriptor::{Outcome, Request};
pub use memory::Memory;
pub use slave::Timing;
pub use storm::{Round, Upset};
pub use system::{BusDevice, System};
pub use tasks::{Finished, Task};
