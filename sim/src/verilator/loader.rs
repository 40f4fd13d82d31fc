//! The boundary to a Verilated top module: the only unsafe code in this crate.

#![allow(unsafe_code)]

use super::error::{VerilatorError, with_real_names};
use crate::device::{Device, Failure, PowerOn};
use crate::pins::{self, Levels, MOST_PINS, Pins};
use libloading::os::unix::{Library, RTLD_LOCAL, RTLD_NOW};
use lzwcore_hw::Port;
use std::ffi::{CStr, c_char, c_int, c_void};
use std::fs::File;
use std::marker::PhantomData;
use std::ops::RangeInclusive;
use std::os::fd::AsRawFd;
use std::path::Path;
use std::ptr::{self, NonNull};
use std::sync::{Mutex, PoisonError};

/// `Options` in `shim.cpp`.
#[repr(C)]
struct Options {
    slots: *const usize,
    shared_waveform: *mut c_void,
    first_cycle: u64,
    last_cycle: u64,
    waveform_file: c_int,
    seed: c_int,
    /// Verilator's `randReset`: 0 for zeros, 1 for ones and 2 for random bits.
    initial: c_int,
}

/// The functions of `shim.cpp`.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Shim {
    open: unsafe extern "C" fn(*const Options) -> *mut c_void,
    cycle: unsafe extern "C" fn(*mut c_void, *const u128, *mut u128) -> c_int,
    finish: unsafe extern "C" fn(*mut c_void) -> c_int,
    cause: unsafe extern "C" fn(*mut c_void) -> *const c_char,
    close: unsafe extern "C" fn(*mut c_void),
}

pub(super) fn load(path: &Path) -> Result<Shim, VerilatorError> {
    let load = || -> Result<Shim, libloading::Error> {
        // SAFETY: the file is our own build of the shim; its initialisers are those of Verilator's
        // runtime. Binding at once makes a missing DPI function an error, and not a crash.
        let library = unsafe { Library::open(Some(path), RTLD_NOW | RTLD_LOCAL) }?;
        // Never unloaded: the runtime's thread-local destructors may run long after the last device.
        let library: &'static Library = Box::leak(Box::new(library));
        // SAFETY: the symbol is shim.cpp's table of functions, whose layout `Shim` repeats.
        Ok(unsafe { **library.get::<*const Shim>("lzw_shim")? })
    };
    load().map_err(|error| {
        VerilatorError::Load(
            std::error::Error::source(&error).map_or(error.to_string(), ToString::to_string),
        )
    })
}

/// Where a VCD goes, and the cycles that it shows.
pub struct Waveform {
    pub file: File,
    pub cycles: RangeInclusive<u64>,
}

/// Verilator takes 32 bits, and not zero. Seeds that share their high half get different values,
/// but for the last five.
fn verilator_seed(seed: u64) -> c_int {
    const PRIME: u64 = (1 << 32) - 5;
    const SPREAD: u64 = 2_654_435_761;
    let high = (seed >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32;
    (((seed & 0xffff_ffff) + high + 1) % PRIME * SPREAD % PRIME + 1) as c_int
}

/// A top module running under Verilator. It stays on the thread that made it.
pub struct Verilated<I, O> {
    shim: Shim,
    core: NonNull<c_void>,
    levels: Box<[Levels; 2]>,
    cycle: u64,
    aliases: Vec<(String, String)>,
    /// The shim reads the one and writes to the other until it is closed.
    _lent: (Vec<usize>, Option<Waveform>),
    pins: PhantomData<(I, O)>,
}

impl<I: Pins, O: Pins> Verilated<I, O> {
    pub(super) fn of_library(
        shim: Shim,
        ports: &[Port],
        power_on: PowerOn,
        waveform: Option<Waveform>,
    ) -> Result<Self, VerilatorError> {
        // SAFETY: `Compiled` passes the ports that it built this library for, which is never unloaded.
        unsafe { Verilated::open(shim, ports, power_on, waveform, ptr::null_mut()) }
    }

    /// # Safety
    ///
    /// `shim` must come from a build of `shim.cpp` for `ports` that stays loaded. `shared_waveform`
    /// must be null, or with `LZW_SHARED_CONTEXT` an unopened `VerilatedVcdC` that outlives this.
    pub unsafe fn open(
        shim: Shim,
        ports: &[Port],
        power_on: PowerOn,
        waveform: Option<Waveform>,
        shared_waveform: *mut c_void,
    ) -> Result<Self, VerilatorError> {
        let slots = pins::slots::<I, O>(ports)?;
        let (initial, seed) = match power_on {
            PowerOn::Random(seed) => (2, seed),
            PowerOn::Level(level) => (level.into(), 0),
        };
        let options = Options {
            slots: slots.as_ptr(),
            shared_waveform,
            first_cycle: waveform.as_ref().map_or(0, |waveform| *waveform.cycles.start()),
            last_cycle: waveform.as_ref().map_or(u64::MAX, |waveform| *waveform.cycles.end()),
            waveform_file: waveform.as_ref().map_or(-1, |waveform| waveform.file.as_raw_fd()),
            seed: verilator_seed(seed),
            initial,
        };
        // Seeding one context restarts the random numbers of every thread.
        static SEEDING: Mutex<()> = Mutex::new(());
        let _seeding = SEEDING.lock().unwrap_or_else(PoisonError::into_inner);
        // SAFETY: the caller vouches for the function, and `_lent` keeps what `options` points to.
        let core = unsafe { (shim.open)(&options) };
        let core = NonNull::new(core).ok_or(VerilatorError::Load("it does not start".into()))?;
        let levels = Box::new([[0; MOST_PINS]; 2]);
        Ok(Verilated {
            shim,
            core,
            levels,
            cycle: 0,
            aliases: Vec::new(),
            _lent: (slots, waveform),
            pins: PhantomData,
        })
    }

    pub(super) fn with_aliases(mut self, aliases: &[(String, String)]) -> Self {
        self.aliases = aliases.into();
        self
    }

    /// The shim's status is negative if the Verilog has stopped, and else the waveform's `errno`.
    #[cold]
    fn failure(&self, status: c_int) -> Box<Failure> {
        if status > 0 {
            return Box::new(Failure::Waveform(std::io::Error::from_raw_os_error(status)));
        }
        // SAFETY: `core` is open, and the shim's string stays as it is until the next call.
        let cause = unsafe { CStr::from_ptr((self.shim.cause)(self.core.as_ptr())) };
        let cause = with_real_names(&cause.to_string_lossy(), &self.aliases);
        Box::new(Failure::Stopped {
            cycle: self.cycle,
            cause: cause.replace(char::is_control, " "),
        })
    }
}

impl<I: Pins, O: Pins> Device for Verilated<I, O> {
    type Inputs = I;
    type Outputs = O;

    #[inline]
    fn cycle(&mut self, inputs: &I) -> Result<O, Box<Failure>> {
        let [driven, sampled] = &mut *self.levels;
        inputs.write_to(driven);
        // SAFETY: `core` is open until drop and ours alone, and every slot lies within `Levels`.
        match unsafe {
            (self.shim.cycle)(self.core.as_ptr(), driven.as_ptr(), sampled.as_mut_ptr())
        } {
            0 => self.cycle += 1,
            status => return Err(self.failure(status)),
        }
        Ok(O::read_from(&self.levels[1]))
    }

    fn close(&mut self) -> Result<(), Box<Failure>> {
        // SAFETY: `core` is open until drop and ours alone.
        match unsafe { (self.shim.finish)(self.core.as_ptr()) } {
            0 => Ok(()),
            status => Err(self.failure(status)),
        }
    }
}

impl<I, O> Drop for Verilated<I, O> {
    fn drop(&mut self) {
        // SAFETY: `core` came from this shim's `open`, and is not used again.
        unsafe { (self.shim.close)(self.core.as_ptr()) };
    }
}
