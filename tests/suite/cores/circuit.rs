//! A top module in rust-hdl's own simulator: slow, but it needs no compiling.

use lzwcore_hw::Port;
use lzwcore_hw::kit::{Bit, Block, Bus, Clock, Described, In, Out, Signal, Word, simulate};
use lzwcore_sim::{Device, Failure, MOST_PINS, Pins};
use std::marker::PhantomData;

pub struct Circuit<B, I, O> {
    top: Box<B>,
    ports: Vec<Port>,
    pins: PhantomData<(I, O)>,
}

impl<B: Block + Described, I, O> Circuit<B, I, O> {
    pub fn new(top: B, ports: &[Port]) -> Self {
        let ports = ports.iter().filter(|port| !port.is_clock()).cloned().collect();
        Circuit { top: Box::new(top), ports, pins: PhantomData }
    }

    fn set_clock(&mut self, level: bool) {
        self.top.field("clock").unwrap().downcast_mut::<Signal<In, Clock>>().unwrap().next =
            level.into();
        self.top.update_all();
        assert!(simulate(&mut *self.top, 300), "the logic does not settle");
    }
}

impl<B: Block + Described, I: Pins, O: Pins> Device for Circuit<B, I, O> {
    type Inputs = I;
    type Outputs = O;

    fn cycle(&mut self, inputs: &I) -> Result<O, Box<Failure>> {
        for port in self.ports.iter().filter(|port| port.is_input) {
            let field = self.top.field(&port.name).unwrap();
            let level = inputs.get(&port.name).unwrap();
            match field.downcast_mut::<Bus<In>>() {
                Some(bus) => bus.next = Word(level),
                None => field.downcast_mut::<Signal<In, Bit>>().unwrap().next = level == 1,
            }
        }
        self.set_clock(false);
        let mut levels = [0; MOST_PINS];
        for port in self.ports.iter().filter(|port| !port.is_input) {
            let field = self.top.field(&port.name).unwrap();
            levels[O::slot(&port.name).unwrap()] = match field.downcast_ref::<Bus<Out>>() {
                Some(bus) => bus.val().0,
                None => field.downcast_ref::<Signal<Out, Bit>>().unwrap().val().into(),
            };
        }
        self.set_clock(true);
        Ok(O::read_from(&levels))
    }
}
