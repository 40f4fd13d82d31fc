//! The model.

use crate::boundary::{Failure, Output, Status, bad_argument, bytes, guarded, present, text};
use lzwcore::model::{self, Core};
use std::ffi::{CString, c_char};

/// The model of one top module, with the level of each of its ports.
pub struct Handle {
    pub(crate) core: Core,
    pins: Vec<u128>,
    names: Vec<CString>,
}

/// A port of the Verilog.
#[repr(C)]
pub struct Port {
    /// The port's name, which stays valid as long as the core.
    name: *const c_char,
    /// The port's width, 1 to 128 bits.
    width: u32,
    is_input: bool,
    /// For an output that is valid only while another is high, the index of that other port.
    /// Otherwise -1.
    valid: i32,
}

/// The counts of `lzwcore simulate --json`.
#[repr(C)]
pub struct Figures {
    input_bytes: u64,
    output_bytes: u64,
    cycles: u64,
    codes: u64,
    clears: u64,
    dropped_entries: u64,
    input_stalls: u64,
    output_stalls: u64,
    dictionary_stalls: u64,
}

impl From<model::Figures> for Figures {
    fn from(figures: model::Figures) -> Figures {
        let model::Figures {
            input_bytes,
            output_bytes,
            cycles,
            codes,
            clears,
            dropped_entries,
            stalls,
            ..
        } = figures;
        let input_stalls = stalls.input;
        let output_stalls = stalls.output;
        let dictionary_stalls = stalls.dictionary;
        Figures {
            input_bytes,
            output_bytes,
            cycles,
            codes,
            clears,
            dropped_entries,
            input_stalls,
            output_stalls,
            dictionary_stalls,
        }
    }
}

impl Handle {
    fn port(&self, index: usize) -> Result<&model::Port, Failure> {
        let ports = self.core.ports();
        ports.get(index).ok_or_else(|| {
            bad_argument(format!("this core has {} ports, and so no port {index}", ports.len()))
        })
    }
}

/// Makes a core as one cycle of reset leaves it, with all inputs 0. On failure `core` gets null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lzwcore_core_new(
    options: *const c_char,
    core: Option<&mut *mut Handle>,
) -> Status {
    guarded(|| {
        let made = present(core, "core")?;
        *made = std::ptr::null_mut();
        // SAFETY: the caller keeps the header's rule.
        let core = Core::new(unsafe { text(options, "options") }?)?;
        let names: Vec<_> =
            core.ports().iter().map(|port| CString::new(&*port.name).unwrap_or_default()).collect();
        *made = Box::into_raw(Box::new(Handle { core, pins: vec![0; names.len()], names }));
        Ok(())
    })
}

/// Frees a core. A null pointer is allowed.
#[unsafe(no_mangle)]
pub extern "C" fn lzwcore_core_free(core: Option<Box<Handle>>) {
    drop(core);
}

/// The number of ports, which are numbered from 0. The clock is not one of them.
#[unsafe(no_mangle)]
pub extern "C" fn lzwcore_core_port_count(core: Option<&Handle>) -> usize {
    core.map_or(0, |handle| handle.pins.len())
}

#[unsafe(no_mangle)]
pub extern "C" fn lzwcore_core_port(
    core: Option<&Handle>,
    index: usize,
    port: Option<&mut Port>,
) -> Status {
    guarded(|| {
        let handle = present(core, "core")?;
        let own = handle.port(index)?;
        let name = handle.names[index].as_ptr();
        let valid = own.valid.map_or(-1, |index| index as i32);
        *present(port, "port")? =
            Port { name, width: own.width as u32, is_input: own.is_input, valid };
        Ok(())
    })
}

/// The index of the port that has this name.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lzwcore_core_find(
    core: Option<&Handle>,
    name: *const c_char,
    index: Option<&mut usize>,
) -> Status {
    guarded(|| {
        // SAFETY: the caller keeps the header's rule.
        *present(index, "index")? =
            present(core, "core")?.core.port(unsafe { text(name, "name") }?)?;
        Ok(())
    })
}

/// Drives an input with `high` * 2^64 + `low`, until it is set again.
#[unsafe(no_mangle)]
pub extern "C" fn lzwcore_core_set(
    core: Option<&mut Handle>,
    index: usize,
    low: u64,
    high: u64,
) -> Status {
    guarded(|| {
        let handle = present(core, "core")?;
        let value = u128::from(high) << 64 | u128::from(low);
        let model::Port { name, width, is_input, .. } = handle.port(index)?;
        if !is_input {
            return Err(bad_argument(format!("{name} is an output")));
        } else if value.unbounded_shr(*width as u32) != 0 {
            return Err(bad_argument(format!("{name}: {value:#x} does not fit in {width} bits")));
        }
        handle.pins[index] = value;
        Ok(())
    })
}

/// Runs one cycle: samples the outputs, and then lets the clock rise.
#[unsafe(no_mangle)]
pub extern "C" fn lzwcore_core_step(core: Option<&mut Handle>) -> Status {
    guarded(|| {
        let Handle { core, pins, .. } = present(core, "core")?;
        Ok(core.step(pins)?)
    })
}

/// Reads an output as the last step sampled it, or an input as it is set. `high` may be null.
#[unsafe(no_mangle)]
pub extern "C" fn lzwcore_core_get(
    core: Option<&Handle>,
    index: usize,
    low: Option<&mut u64>,
    high: Option<&mut u64>,
) -> Status {
    guarded(|| {
        let handle = present(core, "core")?;
        let value = handle.port(index).map(|_| handle.pins[index])?;
        *present(low, "low")? = value as u64;
        high.into_iter().for_each(|high| *high = (value >> 64) as u64);
        Ok(())
    })
}

/// Does what `lzwcore simulate` does with a file, on a fresh core of this kind. `size` gets the output's
/// bytes. `figures` may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lzwcore_core_run(
    core: Option<&Handle>,
    input: *const u8,
    input_size: usize,
    output: *mut u8,
    capacity: usize,
    size: Option<&mut usize>,
    figures: Option<&mut Figures>,
) -> Status {
    guarded(|| {
        // SAFETY: the caller keeps the header's rule.
        let (mut output, input) =
            unsafe { (Output::new(output, capacity, size)?, bytes(input, input_size)?) };
        let result = present(core, "core")?.core.run(input);
        match &result {
            Ok(run) => {
                output.add(&run.output);
                figures.into_iter().for_each(|figures| *figures = run.figures.into());
            }
            Err(model::Error::Data { output: intact, .. }) => output.add(intact),
            Err(_) => {}
        }
        output.finish(result.map(drop).map_err(Failure::from))
    })
}

/// Writes the core's Verilog, with the top module `name`, or its usual name if that is empty.
/// `size` counts the closing zero.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lzwcore_core_verilog(
    core: Option<&Handle>,
    name: *const c_char,
    output: *mut c_char,
    capacity: usize,
    size: Option<&mut usize>,
) -> Status {
    guarded(|| {
        // SAFETY: the caller keeps the header's rule.
        let (mut output, name) =
            unsafe { (Output::new(output.cast(), capacity, size)?, text(name, "name")?) };
        output.add((present(core, "core")?.core.verilog(name)? + "\0").as_bytes());
        output.finish(Ok(()))
    })
}
