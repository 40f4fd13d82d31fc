//! What a core can be asked to be, and the numbers that follow from it.

pub mod accelerator;
mod choices;
mod declare;
mod engine;
mod error;
mod formats;
mod options;
mod rule;
mod value;

pub use choices::{Bus, Core, Engines, Keep, Reset};
pub use error::ConfigError;
pub use formats::*;
pub use options::{
    Accelerator, CODED_BYTES, Config, HardwareOptions, MOST_LINE_RATE_WAYS, Settings,
};
pub use value::byte_count;
