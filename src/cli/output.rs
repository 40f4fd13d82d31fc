//! What the verbs print: tables, JSON, messages and progress.

use comfy_table::{CellAlignment, Table, presets};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde::Serialize;
use std::fmt::Display;
use std::io::{self, Write};
use std::os::fd::OwnedFd;
use std::path::Path;
use std::time::Duration;

/// While it lives, what this process writes to the standard output goes to the standard error.
pub struct DivertedOutput(OwnedFd);

impl DivertedOutput {
    pub fn new() -> io::Result<DivertedOutput> {
        let original = rustix::io::fcntl_dupfd_cloexec(io::stdout(), 3)?;
        rustix::stdio::dup2_stdout(io::stderr())?;
        Ok(DivertedOutput(original))
    }
}

impl Drop for DivertedOutput {
    fn drop(&mut self) {
        rustix::stdio::dup2_stdout(&self.0).ok();
    }
}

/// A path as one shell word that cannot be taken for an option.
pub fn shell_word(path: &Path) -> String {
    let path = if path.as_os_str().as_encoded_bytes().starts_with(b"-") {
        Path::new(".").join(path)
    } else {
        path.into()
    };
    match path.to_str().and_then(|text| shlex::try_quote(text).ok()) {
        Some(word) => word.into(),
        None => {
            let octal: String = path
                .as_os_str()
                .as_encoded_bytes()
                .iter()
                .map(|byte| format!("\\{byte:03o}"))
                .collect();
            format!("\"$(printf '{octal}')\"")
        }
    }
}

/// Unlike `println!`, returns an error when the output is closed.
pub fn print(text: impl Display) -> io::Result<()> {
    writeln!(io::stdout(), "{text}")
}

pub fn print_json(value: &impl Serialize) -> anyhow::Result<()> {
    Ok(print(serde_json::to_string_pretty(value)?)?)
}

pub fn note(text: impl Display) {
    writeln!(io::stderr(), "{text}").ok();
}

/// Prints an error. A closed pipe instead ends the process quietly, as it does other filters.
pub fn report(error: &anyhow::Error) {
    let is_closed = |cause: &(dyn std::error::Error + 'static)| {
        let from_bench = cause.downcast_ref().and_then(|error| match error {
            crate::check::RunError::Bench(inner) => inner.io_error(),
            _ => None,
        });
        from_bench
            .or(cause.downcast_ref::<io::Error>())
            .or(cause.downcast_ref().and_then(|error| match error {
                crate::image::Error::Io(inner) => Some(inner),
                _ => None,
            }))
            .is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
    };
    if error.chain().any(is_closed) {
        signal_hook::low_level::emulate_default_handler(signal_hook::consts::SIGPIPE).ok();
    }
    note(format_args!("lzwcore: {error:#}"));
}

/// A table without rules. The columns in `numeric` align right.
pub fn table(
    header: &[&str],
    numeric: std::ops::Range<usize>,
    rows: impl IntoIterator<Item = Vec<String>>,
) -> String {
    let mut table = Table::new();
    table.load_preset(presets::NOTHING).set_header(header).add_rows(rows);
    for (index, column) in table.column_iter_mut().enumerate() {
        column.set_padding((0, 2));
        if numeric.contains(&index) {
            column.set_cell_alignment(CellAlignment::Right);
        }
    }
    table.trim_fmt()
}

/// A bar on the standard error, shown only if that is a terminal.
pub fn progress(length: u64, message: &'static str) -> ProgressBar {
    let template =
        if length == 0 { "{spinner} {msg} {elapsed}" } else { "{msg} {wide_bar} {percent}% {eta}" };
    let style =
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = ProgressBar::new(length)
        .with_style(style)
        .with_message(message)
        .with_finish(ProgressFinish::AndClear);
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(200));
    }
    bar
}
