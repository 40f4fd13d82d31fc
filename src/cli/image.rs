//! `image`: converts a picture.

use super::args::usable_threads;
use super::convert::spooled;
use super::guard::Guard;
use super::output::{note, progress};
use super::staged::Staged;
use crate::check::printable;
use crate::image::{self, FileFormat, Options, PictureOptions, Report};
use crate::options::{Usage, byte_count};
use anyhow::{Context, Result};
use std::fs::File;
use std::io::{self, Seek};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

#[derive(clap::Args)]
#[command(after_help = "Exit status: 0 done, 1 refused or a part is lost, 2 wrong usage.")]
pub struct Args {
    /// A TIFF, PNG or PNM file, raw pixels with --size and --pixel, or `-`
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// The file to write: .tif, .gif, .pdf, .png, .pnm, .pbm, .pgm, .ppm, .pam or .raw
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Work on this many threads, or with 0 on all cores. The output is the same for any N
    #[arg(short = 'T', long, value_name = "N", default_value_t = 0)]
    threads: u16,
    /// Refuse more bytes of pixels than this; K, M and G are powers of 1024 [default: 640M and 4096
    /// times the size of IN]
    #[arg(long, value_name = "BYTES", value_parser = byte_count::<u64>)]
    max_output: Option<u64>,
    #[command(flatten)]
    picture: PictureOptions,
}

pub fn format_of(output: &Path) -> Result<FileFormat, Usage> {
    let format = output.extension().and_then(|it| FileFormat::from_extension(it.to_str()?));
    format.ok_or_else(|| {
        Usage(format!(
            "-o: {} must end in .tif, .gif, .pdf, .png, .pnm, .pbm, .pgm, .ppm, .pam or .raw",
            printable(output)
        ))
    })
}

fn open(path: &Path) -> Result<File> {
    if path == Path::new("-") {
        return spooled(io::stdin().lock());
    }
    let file = File::open(path)?;
    match file.metadata()? {
        metadata if metadata.is_file() => Ok(file),
        metadata if metadata.is_dir() => Err(anyhow::anyhow!("is a folder")),
        _ => spooled(file),
    }
}

/// Prints what a conversion has to say, and gives its status.
fn tell(name: &str, report: &Report) -> ExitCode {
    report.notes.iter().for_each(|text| note(format_args!("lzwcore: note: {name}: {text}")));
    report.losses.iter().for_each(|loss| note(format_args!("lzwcore: {name}: {loss}")));
    if report.losses.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let mut options = Options::new(format_of(&args.output)?);
    (options.picture, options.max_output) = (args.picture, args.max_output);
    options.threads = usable_threads(args.threads);
    options.check()?;
    let mut guard = Guard::default();
    guard.protect(&args.input);
    guard.claim(&args.output)?;
    let name = printable(&args.input);
    let input = open(&args.input).with_context(|| name.clone())?;
    let mut output = Staged::create(&args.output, false)?;

    let bar = progress(1, "converting");
    let show = |done: u64, total: u64| {
        bar.set_length(total);
        bar.set_position(done);
    };
    let report = if options.format != FileFormat::Tiff || output.is_seekable() {
        image::convert_with_progress(input, &mut output, &options, show)
            .with_context(|| name.clone())?
    } else {
        // A TIFF's header is written last, which a pipe does not allow.
        let mut whole = tempfile::tempfile()?;
        let report = image::convert_with_progress(input, &mut whole, &options, show)
            .with_context(|| name.clone())?;
        whole.rewind()?;
        io::copy(&mut whole, &mut output)?;
        report
    };
    output.commit(true)?;
    drop(bar);
    Ok(tell(&name, &report))
}
