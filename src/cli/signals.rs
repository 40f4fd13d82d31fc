//! What must be undone before a signal ends the process.

use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ};
use signal_hook::iterator::Signals;
use std::collections::BTreeMap;
use std::io::{self, PipeReader, PipeWriter};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

#[derive(Default)]
pub struct Watch {
    cleanups: BTreeMap<u64, Box<dyn Fn() + Send>>,
    count: u64,
    /// The first signal only closes this, so that a verb can end in its own way.
    interrupt: Option<PipeWriter>,
}

/// Forgets its cleanup when it is dropped.
pub struct Cleanup(u64);

impl Drop for Cleanup {
    fn drop(&mut self) {
        locked().cleanups.remove(&self.0);
    }
}

fn locked() -> MutexGuard<'static, Watch> {
    static WATCH: Mutex<Watch> =
        Mutex::new(Watch { cleanups: BTreeMap::new(), count: 0, interrupt: None });
    WATCH.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Whether the parent, such as nohup, has asked for `signal` to be ignored. Only Linux tells.
fn is_ignored(signal: i32) -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status
        .lines()
        .find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    mask.is_some_and(|mask| mask >> (signal - 1) & 1 == 1)
}

fn listen(signals: impl IntoIterator<Item = i32>) {
    let Ok(mut signals) = Signals::new(signals) else { return };
    std::thread::spawn(move || {
        for signal in signals.forever().filter(|signal| *signal != SIGXFSZ) {
            // The lock is held to the end, so that nothing new can need a cleanup.
            let mut watch = locked();
            if watch.interrupt.take().is_none() {
                watch.cleanups.values().for_each(|cleanup| cleanup());
                signal_hook::low_level::emulate_default_handler(signal).ok();
            }
        }
    });
}

/// No signal ends the process while the result is held.
pub fn watch() -> MutexGuard<'static, Watch> {
    static WATCHING: Once = Once::new();
    WATCHING.call_once(|| {
        let fatal =
            [SIGHUP, SIGINT, SIGQUIT, SIGTERM].into_iter().filter(|signal| !is_ignored(*signal));
        // Catching SIGXFSZ turns a file size limit into an ordinary write error.
        listen(fatal.chain([SIGXFSZ]));
    });
    locked()
}

impl Watch {
    pub fn add(&mut self, cleanup: impl Fn() + Send + 'static) -> Cleanup {
        self.count += 1;
        self.cleanups.insert(self.count, Box::new(cleanup));
        Cleanup(self.count)
    }

    /// A pipe that the next signal closes. A further one ends the process, which may be stuck on its output.
    pub fn interrupts(&mut self) -> io::Result<PipeReader> {
        // A shell starts a background job with SIGINT ignored, and a script must still be able to stop a capture.
        listen([SIGINT].into_iter().filter(|signal| is_ignored(*signal)));
        let (reader, writer) = io::pipe()?;
        self.interrupt = Some(writer);
        Ok(reader)
    }
}
