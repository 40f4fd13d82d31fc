//! A serial port that passes every byte unchanged, and gets its settings back however the process ends.

use super::signals::{self, Cleanup};
use anyhow::{Context, Result};
use rustix::termios::ControlModes;
use serial2::{SerialPort, Settings};
use std::fs::File;
use std::os::fd::OwnedFd;
use std::sync::Arc;

pub struct RawMode {
    port: Arc<SerialPort>,
    before: Settings,
    _on_signal: Cleanup,
}

impl RawMode {
    /// Sets 8 bits, no parity, one stop bit and no flow control. It fails if the driver does not take those.
    pub fn new(terminal: &File, baud: Option<u32>) -> Result<RawMode> {
        let port = Arc::new(SerialPort::from(OwnedFd::from(terminal.try_clone()?)));
        let before = port.get_configuration()?;
        let (shared, restored) = (port.clone(), before.clone());
        let _on_signal = signals::watch().add(move || {
            // Output that cannot leave would hold the change up.
            shared.discard_output_buffer().and_then(|()| shared.set_configuration(&restored)).ok();
        });
        let mode = RawMode { port, before, _on_signal };
        let mut raw = mode.before.clone();
        raw.set_raw();
        // A link has no carrier, and the last program may have switched the receiver off.
        raw.as_termios_mut().c_cflag |= (ControlModes::CLOCAL | ControlModes::CREAD).bits();
        let refusal = || {
            baud.map_or("its driver does not take raw mode".into(), |baud| {
                format!("its driver does not take --baud {baud}")
            })
        };
        baud.map_or(Ok(()), |baud| raw.set_baud_rate(baud))
            .and_then(|()| mode.port.set_configuration(&raw))
            .with_context(refusal)?;
        Ok(mode)
    }
}

impl Drop for RawMode {
    fn drop(&mut self) {
        self.port.set_configuration(&self.before).ok();
    }
}
