//! The valid/ready handshake between blocks. An item moves in a cycle where both are high.

use super::bus::{Bus, bundle};
use super::word::Value;
use rust_hdl::prelude::*;

/// The sending end of a handshake.
#[derive(LogicInterface, Default)]
#[join = "Consumer"]
pub struct Producer<T: Value> {
    pub valid: Signal<Out, Bit>,
    pub ready: Signal<In, Bit>,
    pub item: Bus<Out, T>,
}

/// The receiving end of a handshake.
#[derive(LogicInterface, Default)]
#[join = "Producer"]
pub struct Consumer<T: Value> {
    pub valid: Signal<In, Bit>,
    pub ready: Signal<Out, Bit>,
    pub item: Bus<In, T>,
}

impl<T: Value> Producer<T> {
    pub fn new(mask: T) -> Self {
        Self { item: bundle(mask), ..Default::default() }
    }
}

impl<T: Value> Consumer<T> {
    pub fn new(mask: T) -> Self {
        Self { item: bundle(mask), ..Default::default() }
    }
}
