//! What the SystemVerilog package needs beyond the header: a buffer of bytes, since DPI-C passes no
//! queue in every simulator. Nothing here calls a simulator, so the library loads anywhere.

use crate::boundary::{Failure, Status, guarded, present, text};
use crate::model::Handle;
use lzwcore::model::codec_options;
use std::cell::RefCell;
use std::ffi::c_char;

thread_local! {
    /// The buffer. Each function of the package fills it, converts it and reads it, with no time
    /// passing.
    static BUFFER: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
}

fn convert(conversion: impl FnOnce(&[u8]) -> Result<Vec<u8>, Failure>) -> Status {
    guarded(|| conversion(&BUFFER.take()).map(|output| BUFFER.set(output)))
}

#[unsafe(no_mangle)]
pub extern "C" fn lzwcore_dpi_clear() {
    BUFFER.take();
}

#[unsafe(no_mangle)]
pub extern "C" fn lzwcore_dpi_push(byte: u8) {
    BUFFER.with_borrow_mut(|bytes| bytes.push(byte));
}

/// A byte of the buffer, or -1 past its end.
#[unsafe(no_mangle)]
pub extern "C" fn lzwcore_dpi_byte(index: i32) -> i32 {
    BUFFER.with_borrow(|bytes| bytes.get(index as usize).map_or(-1, |byte| (*byte).into()))
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn lzwcore_dpi_convert(options: *const c_char, decompresses: i32) -> Status {
    convert(|input| {
        // SAFETY: a simulator passes a string that lasts for the call.
        let options = codec_options(unsafe { text(options, "options") }?)?;
        Ok(if decompresses == 0 {
            lzwcore::compress(input, &options)
        } else {
            lzwcore::decompress(input, &options)
        }?)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn lzwcore_dpi_run(core: Option<&Handle>, cycles: Option<&mut u64>) -> Status {
    convert(|input| {
        let run = present(core, "core")?.core.run(input)?;
        *present(cycles, "cycles")? = run.figures.cycles;
        Ok(run.output)
    })
}
