//! A file, a pipe or a serial port, which is read live until its end or an interrupt.

use crate::check::printable;
use crate::options::Usage;
use anyhow::{Context, Result, bail};
use rustix::event::{PollFd, PollFlags, poll};
use rustix::fs::{OFlags, fcntl_getfl, fcntl_setfl};
use rustix::io::Errno;
use rustix::termios::{self, ControlModes, InputModes, OptionalActions, Termios};
use signal_hook::consts::{SIGINT, SIGTERM};
use std::fs::{File, OpenOptions};
use std::io::{self, Read};
use std::os::fd::AsFd;
use std::os::unix::fs::{FileTypeExt, OpenOptionsExt};
use std::os::unix::net::UnixStream;
use std::path::Path;
use std::sync::Arc;

const PIECE: usize = 64 * 1024;

pub struct Port {
    pub file: File,
    pub name: String,
    /// A terminal's settings from before, which it gets back.
    cooked: Option<Termios>,
}

impl Port {
    /// Without a path, or with `-`, it is the standard input or output.
    pub fn open(path: Option<&Path>, is_output: bool) -> Result<Port> {
        let Some(path) = path.filter(|path| *path != Path::new("-")) else {
            let (file, name) = match is_output {
                true => (io::stdout().as_fd().try_clone_to_owned()?, "the standard output"),
                false => (io::stdin().as_fd().try_clone_to_owned()?, "the standard input"),
            };
            return Ok(Port { file: file.into(), name: name.into(), cooked: None });
        };
        // Opening a serial port would otherwise wait for a carrier.
        let is_device = path.metadata().is_ok_and(|it| it.file_type().is_char_device());
        let flags = if is_device { OFlags::NOCTTY | OFlags::NONBLOCK } else { OFlags::empty() };
        let mut options = OpenOptions::new();
        options.read(!is_output).write(is_output).create(is_output).truncate(is_output);
        let name = printable(path);
        let file =
            options.custom_flags(flags.bits() as i32).open(path).with_context(|| name.clone())?;
        fcntl_setfl(&file, fcntl_getfl(&file)? - OFlags::NONBLOCK)?;
        Ok(Port { file, name, cooked: None })
    }

    /// Makes a terminal device pass every byte unchanged: 8 bits, no parity, and no flow control by bytes.
    pub fn carry_wire(&mut self, baud: Option<u32>) -> Result<()> {
        let name = &self.name;
        let Ok(cooked) = termios::tcgetattr(&self.file) else {
            return baud
                .map_or(Ok(()), |_| bail!(Usage(format!("--baud: {name} is not a serial port"))));
        };
        // Raw mode would take Ctrl-C away from the user.
        if termios::tcgetpgrp(&self.file).is_ok_and(|group| group == rustix::process::getpgrp()) {
            bail!(Usage(format!(
                "{name} is your own terminal; name a file or a serial port for the wire"
            )));
        }
        let mut raw = cooked.clone();
        raw.make_raw();
        raw.input_modes -= InputModes::IXOFF | InputModes::IXANY;
        raw.control_modes |= ControlModes::CLOCAL | ControlModes::CREAD;
        let refused = || format!("{name} does not take these settings");
        baud.map_or(Ok(()), |baud| raw.set_speed(baud)).with_context(refused)?;
        termios::tcsetattr(&self.file, OptionalActions::Now, &raw).with_context(refused)?;
        self.cooked = Some(cooked);
        Ok(())
    }

    /// Gives `take` each piece as it comes. Says whether the end was reached, and no interrupt came first.
    pub fn read_live(&mut self, mut take: impl FnMut(&[u8]) -> Result<()>) -> Result<bool> {
        let (interrupts, writer) = UnixStream::pair()?;
        let was_interrupted = Arc::default();
        for signal in [SIGINT, SIGTERM] {
            // A second signal ends a process that is stuck on its output.
            signal_hook::flag::register_conditional_default(signal, Arc::clone(&was_interrupted))?;
            signal_hook::flag::register(signal, Arc::clone(&was_interrupted))?;
            signal_hook::low_level::pipe::register(signal, writer.try_clone()?)?;
        }
        let mut buffer = vec![0; PIECE];
        loop {
            let mut both = [interrupts.as_fd(), self.file.as_fd()]
                .map(|it| PollFd::from_borrowed_fd(it, PollFlags::IN));
            match poll(&mut both, None) {
                Err(Errno::INTR) => continue,
                other => other?,
            };
            if !both[0].revents().is_empty() {
                return Ok(false);
            }
            match self.file.read(&mut buffer) {
                Ok(0) => return Ok(true),
                Ok(count) => take(&buffer[..count])?,
                Err(error)
                    if matches!(
                        error.kind(),
                        io::ErrorKind::Interrupted | io::ErrorKind::WouldBlock
                    ) => {}
                // A terminal whose other side has gone gives EIO, and no end of file.
                Err(error)
                    if self.cooked.is_some() && Errno::from_io_error(&error) == Some(Errno::IO) =>
                {
                    return Ok(true);
                }
                Err(error) => return Err(error).with_context(|| self.name.clone()),
            }
        }
    }
}

impl Drop for Port {
    fn drop(&mut self) {
        if let Some(cooked) = &self.cooked {
            termios::tcsetattr(&self.file, OptionalActions::Drain, cooked).ok();
        }
    }
}
