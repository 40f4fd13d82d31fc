//! The boundary to a Verilated core: the only unsafe code in this crate.

#![allow(unsafe_code)]

use super::{VerilatorError, build};
use crate::{Device, Inputs, Mismatch, Outputs};
use libloading::Library;
use lzwcore_hw::{Config, ModuleName};
use std::ffi::{CString, c_void};
use std::path::{Path, PathBuf};
use std::ptr::{self, NonNull};

/// The functions of `shim.cpp`.
#[derive(Clone, Copy)]
pub struct Shim {
    pub open: unsafe extern "C" fn(u32, *mut c_void) -> *mut c_void,
    pub cycle: unsafe extern "C" fn(*mut c_void, *const Inputs, *mut Outputs),
    pub close: unsafe extern "C" fn(*mut c_void),
}

/// A core that Verilator has compiled, from which any number of devices can be made.
pub struct Compiled {
    shim: Shim,
    waveform: Option<PathBuf>,
}

impl Compiled {
    /// Compiles the Verilog that `config` generates. With `waveform`, its devices write that VCD.
    pub fn new(config: &Config, waveform: Option<&Path>) -> Result<Compiled, VerilatorError> {
        let verilog = lzwcore_hw::verilog(config, &ModuleName::default_for(config.core))?;
        Compiled::from_verilog(config, &verilog, waveform)
    }

    /// Compiles other Verilog that has the ports of `config`, such as a synthesized netlist.
    pub fn from_verilog(
        config: &Config,
        verilog: &str,
        waveform: Option<&Path>,
    ) -> Result<Compiled, VerilatorError> {
        let path = build::library(config, verilog, waveform.is_some())?;
        let shim = load(&path).map_err(|source| VerilatorError::Load { path, source })?;
        Ok(Compiled { shim, waveform: waveform.map(Path::to_path_buf) })
    }

    /// A new core, whose state before reset is random and fixed by `seed`.
    pub fn device(&self, seed: u64) -> Result<Verilated, VerilatorError> {
        let refused = || VerilatorError::Waveform(self.waveform.clone().unwrap_or_default());
        let path =
            self.waveform.as_ref().map(|path| CString::new(path.as_os_str().as_encoded_bytes()));
        let path = path.transpose().map_err(|_| refused())?;
        let waveform =
            path.as_ref().map_or(ptr::null_mut(), |path| path.as_ptr().cast_mut().cast());
        // SAFETY: `load` took the functions from one build of the shim, without LZW_SHARED_CONTEXT.
        // That build reads `waveform` as a C string, and only during this call.
        unsafe { Verilated::open(self.shim, seed, waveform) }.ok_or_else(refused)
    }
}

fn load(path: &Path) -> Result<Shim, libloading::Error> {
    // SAFETY: the file is our own build of the shim; its initialisers are those of Verilator's runtime.
    let library = unsafe { Library::new(path) }?;
    // Never unloaded: the runtime's thread-local destructors may run long after the last device.
    let library: &'static Library = Box::leak(Box::new(library));
    // SAFETY: `Shim` states the types that shim.cpp gives these symbols.
    unsafe {
        Ok(Shim {
            open: *library.get("lzw_open")?,
            cycle: *library.get("lzw_cycle")?,
            close: *library.get("lzw_close")?,
        })
    }
}

/// A core running under Verilator. It stays on the thread that made it.
pub struct Verilated {
    shim: Shim,
    core: NonNull<c_void>,
}

impl Verilated {
    /// # Safety
    ///
    /// The functions must come from one build of `shim.cpp` that stays loaded, and `waveform` must
    /// be what that build's `open` expects, for as long as it needs it.
    pub unsafe fn open(shim: Shim, seed: u64, waveform: *mut c_void) -> Option<Verilated> {
        // SAFETY: the caller vouches for the function and its argument.
        let core = unsafe { (shim.open)(seed as u32, waveform) };
        NonNull::new(core).map(|core| Verilated { shim, core })
    }
}

impl Device for Verilated {
    fn cycle(&mut self, inputs: &Inputs) -> Result<Outputs, Box<Mismatch>> {
        let mut outputs = Outputs::default();
        // SAFETY: `core` is open until drop and ours alone. Both structs are `repr(C)` twins of the
        // shim's, and C++ writes only 0 or 1 to a `bool`.
        unsafe { (self.shim.cycle)(self.core.as_ptr(), inputs, &mut outputs) };
        Ok(outputs)
    }
}

impl Drop for Verilated {
    fn drop(&mut self) {
        // SAFETY: `core` came from this shim's `open`, and is not used again.
        unsafe { (self.shim.close)(self.core.as_ptr()) };
    }
}
