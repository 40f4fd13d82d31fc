//! Writes down what a model's ports do, for a bench that needs no model.

use lzwcore_hw::Port;
use lzwcore_sim::{Device, Failure, Pins};
use std::fmt::Write;
use std::sync::{Arc, Mutex, PoisonError};

/// A line for each cycle, with `PORT:LEVEL` in hex for each port that changes. Ports count from 0, without the clock.
pub type Vectors = Arc<Mutex<String>>;

pub struct Recorder<D> {
    device: D,
    /// Each port, with its last level.
    ports: Vec<(Port, Option<u128>)>,
    vectors: Vectors,
}

impl<D> Recorder<D> {
    pub fn new(device: D, ports: Vec<Port>, vectors: Vectors) -> Recorder<D> {
        let ports = ports.into_iter().filter(|port| !port.is_clock()).map(|port| (port, None));
        Recorder { device, ports: ports.collect(), vectors }
    }
}

impl<D: Device> Device for Recorder<D> {
    type Inputs = D::Inputs;
    type Outputs = D::Outputs;

    fn cycle(&mut self, inputs: &D::Inputs) -> Result<D::Outputs, Box<Failure>> {
        let outputs = self.device.cycle(inputs)?;
        let mut text = self.vectors.lock().unwrap_or_else(PoisonError::into_inner);
        for (index, (port, last)) in self.ports.iter_mut().enumerate() {
            let counts = port.valid.as_ref().is_none_or(|valid| outputs.get(valid) == Some(1));
            let level =
                if port.is_input { inputs.get(port.inner_name()) } else { outputs.get(&port.name) };
            let level = (level.unwrap_or(0) ^ u128::from(port.is_active_low()))
                & u128::MAX >> (128 - port.width);
            if counts && last.replace(level) != Some(level) {
                write!(text, "{index:x}:{level:x} ").ok();
            }
        }
        let length = text.trim_end_matches(' ').len();
        text.replace_range(length.., "\n");
        Ok(outputs)
    }
}
