//! The bench of a memory top: a memory, a host, and monitors for both buses.

mod access_monitor;
mod descriptor;
mod fault_injection;
mod memory;
mod protocol_monitor;
mod random_stress;
mod slave;
mod system;
mod tasks;

pub use descriptor::{Outcome, Request};
pub use memory::Memory;
pub use random_stress::{Disturbance, Round};
pub use slave::Timing;
pub use system::{BusDevice, System};
pub use tasks::{Finished, Found, Plan, Task, admit};
