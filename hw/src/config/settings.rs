//! A request for a design, and its way back to text.

use super::choices::{Bus, Core, CoreChoice};
use super::error::ConfigError;
use super::options::{Accelerator, Config, Settings};
use super::value::Value;
use std::fmt;

impl Settings {
    /// The engine that is asked for. Of `--core both`, that is the encoder.
    pub fn build(&self) -> Result<Config, ConfigError> {
        let core = if self.core == CoreChoice::Decoder { Core::Decoder } else { Core::Encoder };
        let engine = Config { core, ..Config::default() }.resolve(self)?;
        // One lane's output is wide enough as it is.
        Ok(Config { is_line_rate: engine.is_line_rate && engine.lanes > 1, ..engine })
    }
}

impl fmt::Display for Settings {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let mut options = vec![format!("--core {}", self.core.word())];
        options.extend(Config::given_in(self));
        options.extend((self.bus == Bus::Axi).then(|| "--bus axi".into()));
        options.extend(Accelerator::given_in(self));
        formatter.write_str(&options.join(" "))
    }
}
