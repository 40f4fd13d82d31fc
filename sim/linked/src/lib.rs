//! The two default cores, linked into the program on the runtime of the `verilated` crate.
//!
//! That runtime has one global context, so only one [`Linked`] core exists at a time.

use lzwcore_hw::Core;
use lzwcore_sim::verilator::Shim;
use lzwcore_sim::{Device, Inputs, Mismatch, Outputs, Verilated};
use std::ffi::c_void;
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{io, ptr};
use verilated::RandomMode;
use verilated::vcd::Vcd;

// SAFETY: build.rs compiles shim.cpp with these prefixes, and these are the types that it gives.
unsafe extern "C" {
    fn encoder_open(seed: u32, waveform: *mut c_void) -> *mut c_void;
    fn encoder_cycle(core: *mut c_void, inputs: *const Inputs, outputs: *mut Outputs);
    fn encoder_close(core: *mut c_void);
    fn decoder_open(seed: u32, waveform: *mut c_void) -> *mut c_void;
    fn decoder_cycle(core: *mut c_void, inputs: *const Inputs, outputs: *mut Outputs);
    fn decoder_close(core: *mut c_void);
}

static CONTEXT: Mutex<()> = Mutex::new(());

/// A default core. Its fields drop in this order, which the shim relies on.
pub struct Linked {
    core: Verilated,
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
        let shim = match core {
            Core::Encoder => {
                Shim { open: encoder_open, cycle: encoder_cycle, close: encoder_close }
            }
            Core::Decoder => {
                Shim { open: decoder_open, cycle: decoder_cycle, close: decoder_close }
            }
        };
        let mut vcd = waveform.map(|_| Vcd::default());
        let handle = vcd.as_ref().map_or(ptr::null_mut(), |vcd| vcd.0.cast());
        // SAFETY: the functions are one statically linked build with LZW_SHARED_CONTEXT, which takes
        // null or an unopened VerilatedVcdC. `vcd` outlives the core, here and in `Linked`.
        let core = unsafe { Verilated::open(shim, seed, handle) }.ok_or(io::ErrorKind::Other)?;
        if let Some((vcd, path)) = vcd.as_mut().zip(waveform) {
            vcd.open(path)?;
        }
        Ok(Linked { core, _waveform: vcd, _context: context })
    }
}

impl Device for Linked {
    fn cycle(&mut self, inputs: &Inputs) -> Result<Outputs, Box<Mismatch>> {
        self.core.cycle(inputs)
    }
}
