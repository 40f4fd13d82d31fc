//! A priority encoder.

use super::about::{About, Described, block};
use super::bus::{Bus, bus};
use super::word::bit_length;
use rust_hdl::prelude::*;

block! {
    /// The number of bits that `value` needs, which for a thermometer is how many are set. It has
    /// no register.
    pub struct BitLength {
        pub value: Bus<In>,
        pub length: Bus<Out>,
        _bits: usize,
    }
}

impl BitLength {
    pub fn new(bits: usize) -> Self {
        Self { value: bus(bits), length: bus(bit_length(bits)), _bits: bits, ..Default::default() }
    }
}

impl Logic for BitLength {
    #[hdl_gen]
    fn update(&mut self) {
        self.length.next = 0.into();
        for i in 0..self._bits {
            if self.value.val().get_bit(i) {
                self.length.next = (i + 1).into();
            }
        }
    }
}
