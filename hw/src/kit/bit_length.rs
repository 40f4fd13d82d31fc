//! A priority encoder.

use super::about::{About, Described, block};
use super::bus::{Bus, bus};
use super::word::bit_length;
use rust_hdl::prelude::*;

block! {
    /// The number of bits that `value` needs, which for a thermometer is how many are set. It has
    /// no register.
    pub struct BitLength(bits: usize) {
        pub value: Bus<In> = bus(bits),
        pub length: Bus<Out> = bus(bit_length(bits)),
        _bits: usize = bits,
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
