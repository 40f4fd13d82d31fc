//! The two default cores, linked into the program on the runtime of the `verilated` crate.
//!
//! That runtime has one global context, so only one [`Linked`] core exists at a time.

use lzwcore_hw::{Core, Design, Settings};
use lzwcore_sim::verilator::Shim;
use lzwcore_sim::{Device, Failure, Inputs, Outputs, Verilated};
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{io, ptr};
use verilated::RandomMode;
use verilated::vcd::Vcd;

// SAFETY: build.rs compiles shim.cpp with these names for its table, which nothing changes.
unsafe extern "C" {
    safe static encoder_shim: Shim;
    safe static decoder_shim: Shim;
}

static CONTEXT: Mutex<()> = Mutex::new(());

/// A default core. Its fields drop in this order, which the shim relies on.
pub struct Linked {
    core: Verilated<Inputs, Outputs>,
    _waveform: Option<Vcd>,
    _context: MutexGuard<'static, ()>,
}

impl Linked {
    /// A core whose registers and RAMs start as `state` says, writing `waveform` if one is given.
    pub fn new(
        core: Core,
        state: RandomMode,
        seed: u64,
        waveform: Option<&Path>,
    ) -> io::Result<Linked> {
        let context = CONTEXT.lock().unwrap_or_else(PoisonError::into_inner);
        verilated::set_rand_reset(state);
        verilated::trace_ever_on(true);
        let shim = if core == Core::Encoder { encoder_shim } else { decoder_shim };
        let config = Settings { core: core.into(), ..Settings::default() }
            .build()
            .map_err(io::Error::other)?;
        let mut vcd = waveform.map(|_| Vcd::default());
        let handle = vcd.as_ref().map_or(ptr::null_mut(), |vcd| vcd.0.cast());
        // SAFETY: build.rs has linked this shim for the same ports, with LZW_SHARED_CONTEXT. `vcd` is
        // unopened, and outlives the core, here and in `Linked`.
        let core = unsafe {
            Verilated::open(shim, &Design::from(&config).ports(), seed.into(), None, handle)
        };
        let core = core.map_err(io::Error::other)?;
        if let Some((vcd, path)) = vcd.as_mut().zip(waveform) {
            vcd.open(path)?;
        }
        Ok(Linked { core, _waveform: vcd, _context: context })
    }
}

impl Device for Linked {
    type Inputs = Inputs;
    type Outputs = Outputs;

    fn cycle(&mut self, inputs: &Inputs) -> Result<Outputs, Box<Failure>> {
        self.core.cycle(inputs)
    }
}
