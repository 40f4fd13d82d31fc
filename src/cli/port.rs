//! A file, a pipe or a serial port, which is read live until its end or an interrupt.

use super::paths::is_own_descriptor;
use super::serial::RawMode;
use super::signals;
use crate::check::printable;
use crate::options::Usage;
use anyhow::{Context, Result, anyhow, bail};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::{OFlags, fcntl_getfl, fcntl_setfl};
use rustix::io::Errno;
use std::fs::{File, OpenOptions};
use std::io::{self, IsTerminal, PipeReader, Read};
use std::os::fd::AsFd;
use std::os::unix::fs::{FileTypeExt, OpenOptionsExt};
use std::path::Path;

const PIECE: usize = 64 * 1024;

/// What becomes of an output file that exists.
#[derive(Clone, Copy, clap::Args)]
pub struct Existing {
    /// Replace OUT if it exists
    #[arg(short, long)]
    force: bool,
    /// Add to the end of OUT if it exists
    #[arg(short, long, conflicts_with = "force")]
    append: bool,
}

/// What happens on an input.
pub enum Arrival<'a> {
    Bytes(&'a [u8]),
    /// The input has nothing more for now.
    Pause,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    EndOfFile,
    Interrupted,
    /// A serial port has no end, so one that stops has been unplugged.
    HungUp,
}

pub struct Port {
    pub file: File,
    pub name: String,
    raw_mode: Option<RawMode>,
}

impl Port {
    fn standard(handle: impl AsFd, name: &str) -> Result<Port> {
        Ok(Port {
            file: handle.as_fd().try_clone_to_owned()?.into(),
            name: name.into(),
            raw_mode: None,
        })
    }

    fn open(path: &Path, options: &mut OpenOptions) -> io::Result<Port> {
        // Opening a serial port would otherwise wait for a carrier.
        let is_device = path.metadata().is_ok_and(|it| it.file_type().is_char_device());
        let flags = if is_device { OFlags::NOCTTY | OFlags::NONBLOCK } else { OFlags::empty() };
        let file = options.custom_flags(flags.bits() as i32).open(path)?;
        fcntl_setfl(&file, fcntl_getfl(&file)? - OFlags::NONBLOCK)?;
        Ok(Port { file, name: printable(path), raw_mode: None })
    }

    /// Without a path, or with `-`, it is the standard input.
    pub fn input(path: Option<&Path>) -> Result<Port> {
        match path.filter(|path| *path != Path::new("-")) {
            None => Port::standard(io::stdin(), "the standard input"),
            Some(path) if path.is_dir() => bail!("{}: is a folder", printable(path)),
            Some(path) => {
                Port::open(path, File::options().read(true)).with_context(|| printable(path))
            }
        }
    }

    /// Without a path, it is the standard output.
    pub fn output(path: Option<&Path>, Existing { force, append }: Existing) -> Result<Port> {
        let Some(path) = path else { return Port::standard(io::stdout(), "the standard output") };
        let is_stream = is_own_descriptor(path) || path.metadata().is_ok_and(|it| !it.is_file());
        let mut options = File::options();
        match (is_stream || append, force) {
            (true, _) => options.append(true).create(true),
            (_, true) => options.write(true).create(true).truncate(true),
            _ => options.write(true).create_new(true),
        };
        Port::open(path, &mut options).map_err(|error| match error.kind() {
            io::ErrorKind::AlreadyExists => anyhow!(
                "{} already exists; --append adds to it, and --force replaces it",
                printable(path)
            ),
            _ => anyhow!(error).context(printable(path)),
        })
    }

    fn is_own_terminal(&self) -> bool {
        rustix::termios::tcgetpgrp(&self.file)
            .is_ok_and(|group| group == rustix::process::getpgrp())
    }

    pub fn is_serial(&self) -> bool {
        self.file.is_terminal() && !self.is_own_terminal()
    }

    /// Makes a serial port pass every byte unchanged.
    pub fn make_raw(&mut self, baud: Option<u32>) -> Result<()> {
        if self.is_serial() {
            self.raw_mode =
                Some(RawMode::new(&self.file, baud).with_context(|| self.name.clone())?);
        }
        Ok(())
    }

    /// As `make_raw`, but refuses the user's own terminal, from which raw mode would take Ctrl-C.
    pub fn carry_wire(&mut self, baud: Option<u32>) -> Result<()> {
        if self.is_own_terminal() {
            bail!(Usage(format!(
                "{} is your own terminal; name a file or a serial port for the wire",
                self.name
            )));
        }
        self.make_raw(baud)
    }

    /// Gives `take` each piece as it comes, until the input ends or `interrupts` is closed.
    pub fn read_live(
        &mut self,
        interrupts: &Interrupts,
        mut take: impl FnMut(Arrival) -> Result<()>,
    ) -> Result<Ending> {
        let end = if self.raw_mode.is_some() { Ending::HungUp } else { Ending::EndOfFile };
        let (mut buffer, mut is_paused) = (vec![0; PIECE], false);
        loop {
            let mut both = [interrupts.0.as_fd(), self.file.as_fd()]
                .map(|it| PollFd::from_borrowed_fd(it, PollFlags::IN));
            is_paused = match poll(&mut both, (!is_paused).then_some(&Timespec::default())) {
                Err(Errno::INTR) => continue,
                ready => ready? == 0,
            };
            if is_paused {
                take(Arrival::Pause)?;
                continue;
            } else if !both[0].revents().is_empty() {
                return Ok(Ending::Interrupted);
            }
            match self.file.read(&mut buffer) {
                Ok(0) => return Ok(end),
                Ok(count) => take(Arrival::Bytes(&buffer[..count]))?,
                Err(error)
                    if matches!(
                        error.kind(),
                        io::ErrorKind::Interrupted | io::ErrorKind::WouldBlock
                    ) => {}
                Err(_) if end == Ending::HungUp => return Ok(end),
                Err(error) => return Err(error).with_context(|| self.name.clone()),
            }
        }
    }
}

/// While it lives, the first signal ends `read_live`, and not the process.
pub struct Interrupts(PipeReader);

impl Interrupts {
    pub fn new() -> io::Result<Interrupts> {
        signals::watch().interrupts().map(Interrupts)
    }
}
