//! What a core can be asked to be, and the numbers that follow from it.

pub mod accelerator;
mod choices;
mod declare;
mod engine;
mod error;
mod formats;
mod options;
mod rate;
mod rule;
mod settings;
mod value;

pub use choices::{Bus, Core, CoreChoice, Keep, Reset};
pub use error::ConfigError;
pub use formats::*;
pub use options::{
    Accelerator, CODED_BYTES, Config, HardwareOptions, MOST_PIPELINED_WAYS, Settings,
};
pub use rate::Guarantee;
pub use value::byte_count;
