//! What a core can be asked to be, and the numbers that follow from it.

mod checked;
mod formats;
mod settings;

pub use checked::{CODED_BYTES, Config, Core, Keep};
pub use formats::*;
pub(crate) use settings::require;
pub use settings::{ConfigError, Settings};
