//! Signals, registers and constants that are sized at run time.

use super::word::{Value, Word, ones};
use rust_hdl::core::ast::VerilogLink;
use rust_hdl::prelude::*;
use std::ops::{Deref, DerefMut};

/// A rust-hdl `Signal` that keeps only the bits of its mask.
pub struct Bus<D: Direction, T: Value = Word> {
    signal: Signal<D, T>,
    mask: T,
    is_constant: bool,
}

/// A bus of `width` bits.
pub fn bus<D: Direction>(width: usize) -> Bus<D> {
    bundle(ones(width))
}

/// A bus that carries a record, each field as wide as it is in `mask`.
pub fn bundle<D: Direction, T: Value>(mask: T) -> Bus<D, T> {
    Bus { signal: Signal::default(), mask, is_constant: false }
}

/// A constant that is not folded into the logic, so that blocks which differ only in it share a module.
pub fn parameter(width: usize, value: usize) -> Bus<Local> {
    let mut own = Bus { is_constant: true, ..bus(width) };
    own.signal.next = value.into();
    own.signal.connect();
    own.update_all();
    own
}

impl<D: Direction, T: Value> Default for Bus<D, T> {
    fn default() -> Self {
        bundle(T::default())
    }
}

impl<D: Direction, T: Value> Deref for Bus<D, T> {
    type Target = Signal<D, T>;
    fn deref(&self) -> &Self::Target {
        &self.signal
    }
}

impl<D: Direction, T: Value> DerefMut for Bus<D, T> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.signal
    }
}

impl<T: Value> Bus<Local, T> {
    pub fn val(&self) -> T {
        self.signal.val().clip(self.mask)
    }
}

macro_rules! port {
    ($direction:ident) => {
        impl<T: Value> Bus<$direction, T> {
            pub fn val(&self) -> T {
                self.signal.val().clip(self.mask)
            }

            pub fn join_hdl(name: &str, this: &str, that: &str) -> Vec<VerilogLink> {
                Signal::<$direction, T>::join_hdl(name, this, that)
            }
        }

        impl<T: Value> LogicJoin for Bus<$direction, T> {
            fn join_connect(&mut self) {
                self.connect();
            }
        }

        impl<T: Value> LogicLink for Bus<$direction, T> {
            fn link(&mut self, other: &mut Self) {
                self.signal.link(&mut other.signal);
            }
            fn link_hdl(name: &str, this: &str, that: &str) -> Vec<VerilogLink> {
                Signal::<$direction, T>::link_hdl(name, this, that)
            }
            fn link_connect_source(&mut self) {
                self.signal.link_connect_source();
            }
            fn link_connect_dest(&mut self) {
                self.signal.link_connect_dest();
            }
        }
    };
}
port!(In);
port!(Out);

impl<T: Value> Bus<In, T> {
    pub fn join(&mut self, other: &mut Bus<Out, T>) {
        self.next = other.val();
    }
}

impl<T: Value> Bus<Out, T> {
    pub fn join(&mut self, other: &mut Bus<In, T>) {
        other.join(self);
    }
}

impl<D: Direction, T: Value> Logic for Bus<D, T> {
    fn update(&mut self) {}

    fn connect(&mut self) {
        self.signal.connect();
    }
}

impl<D: Direction, T: Value> Block for Bus<D, T> {
    fn connect_all(&mut self) {}

    fn update_all(&mut self) {
        self.signal.next = self.signal.next.clip(self.mask);
        self.signal.update_all();
    }

    fn has_changed(&self) -> bool {
        self.signal.has_changed()
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        probe.visit_atom(name, self);
    }
}

impl<D: Direction, T: Value> Atom for Bus<D, T> {
    fn bits(&self) -> usize {
        self.signal.bits()
    }
    fn connected(&self) -> bool {
        self.signal.connected()
    }
    fn changed(&self) -> bool {
        self.signal.changed()
    }
    fn kind(&self) -> AtomKind {
        if self.is_constant { AtomKind::Constant } else { self.signal.kind() }
    }
    fn descriptor(&self) -> TypeDescriptor {
        self.mask.describe()
    }
    fn vcd(&self) -> VCDValue {
        self.signal.vcd()
    }
    fn id(&self) -> usize {
        self.signal.id()
    }
    fn verilog(&self) -> VerilogLiteral {
        self.signal.verilog()
    }
    fn constraints(&self) -> Vec<PinConstraint> {
        self.signal.constraints()
    }
}

/// The counterpart of rust-hdl's `DFF` for a [`Bus`].
#[derive(LogicBlock, Default)]
pub struct Reg<T: Value = Word> {
    pub d: Bus<In, T>,
    pub q: Bus<Out, T>,
    pub clock: Signal<In, Clock>,
}

/// A register of `width` bits.
pub fn reg(width: usize) -> Reg {
    bundle_reg(ones(width))
}

/// A register that holds a record, each field as wide as it is in `mask`.
pub fn bundle_reg<T: Value>(mask: T) -> Reg<T> {
    Reg { d: bundle(mask), q: bundle(mask), clock: Signal::default() }
}

impl<T: Value> Logic for Reg<T> {
    fn update(&mut self) {
        if self.clock.pos_edge() {
            self.q.next = self.d.val();
        }
    }

    fn connect(&mut self) {
        self.q.connect();
    }

    fn timing(&self) -> Vec<TimingInfo> {
        DFF::<Bit>::default().timing()
    }
}

/// A rust-hdl `Constant` with a default, so that a block's constructor names only what it sets.
#[derive(Clone, Copy)]
pub struct Param<T: Synth = Word>(Constant<T>);

/// A constant number.
pub fn param(value: usize) -> Param {
    constant(value.into())
}

/// A constant that may be wider than a `usize`.
pub fn constant(value: Word) -> Param {
    Param::new(value)
}

/// A constant condition. The branch that it rules out is not generated.
pub fn flag(value: bool) -> Param<Bit> {
    Param::new(value)
}

impl<T: Synth> Param<T> {
    pub fn new(value: T) -> Self {
        Param(Constant::new(value))
    }

    pub fn val(&self) -> T {
        self.0.val()
    }
}

impl<T: Synth> Default for Param<T> {
    fn default() -> Self {
        Param(Constant::new(T::default()))
    }
}

impl<T: Synth> Logic for Param<T> {
    fn update(&mut self) {}
}

impl<T: Synth> Block for Param<T> {
    fn connect_all(&mut self) {}

    fn update_all(&mut self) {}

    fn has_changed(&self) -> bool {
        false
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        self.0.accept(name, probe);
    }
}

/// A block that only some configurations have. `#[hdl_gen]` reaches it with a loop.
pub fn optional<B: Block>(present: bool, build: impl FnOnce() -> B) -> Vec<B> {
    present.then(build).into_iter().collect()
}
