//! `compress` and `decompress`: the flags, file handling and exit statuses of compress(1).

use super::Usage;
use super::args::StreamArgs;
use super::convert::{self, Identified, Sizes};
use super::output::{note, quotient, report};
use super::staged::{Staged, check_distinct};
use crate::check::{Kind, printable};
use crate::{Decoder, Encoder, Format, Options};
use anyhow::{Context, Result, bail};
use std::fs::{self, File};
use std::io::{self, IsTerminal, Read, Write};
use std::os::fd::AsFd;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

#[derive(clap::Args)]
#[command(
    args_override_self = true,
    after_help = "Exit status: 0 done, 1 an error, 2 the last file was left as it is because it would not shrink."
)]
pub struct Args {
    /// FILE becomes FILE.Z (FILE.lzw in other formats), and back. With none, or `-`, standard input
    /// goes to standard output
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Write to standard output, and keep the source
    #[arg(short = 'c', long)]
    stdout: bool,
    /// Decompress
    #[arg(short, long)]
    pub decompress: bool,
    /// Overwrite, convert files that have other links, write to a terminal, and compress even what
    /// does not shrink
    #[arg(short, long)]
    force: bool,
    /// Keep the source
    #[arg(short, long)]
    keep: bool,
    /// Report each file, and list a container's streams
    #[arg(short, long)]
    verbose: bool,
    /// Convert the files in folders
    #[arg(short, long)]
    recursive: bool,
    /// Write to this file, and keep the source
    #[arg(short, long, value_name = "OUT", conflicts_with_all = ["stdout", "recursive"])]
    output: Option<PathBuf>,
    /// Fail when a file decompresses to more than this; K, M and G are powers of 1024
    #[arg(long, value_name = "BYTES", value_parser = byte_count)]
    max_output: Option<u64>,
    #[command(flatten)]
    stream: StreamArgs,
}

fn byte_count(text: &str) -> Result<u64, &'static str> {
    let scaled = [('K', 10), ('M', 20), ('G', 30)].into_iter().find_map(|(unit, shift)| {
        Some((text.strip_suffix([unit, unit.to_ascii_lowercase()])?, shift))
    });
    let (digits, shift) = scaled.unwrap_or((text, 0));
    digits
        .parse::<u64>()
        .ok()
        .and_then(|count| count.checked_mul(1 << shift))
        .ok_or("must be a number of bytes, such as 4096 or 100M")
}

const SUFFIXES: [&str; 2] = ["Z", "lzw"];

fn has_suffix(path: &Path) -> bool {
    path.extension().is_some_and(|extension| SUFFIXES.iter().any(|suffix| extension == *suffix))
}

fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.extend([".".as_ref(), std::ffi::OsStr::new(suffix)]);
    name.into()
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Done {
    Converted,
    NotSmaller,
}

struct Converter<'a> {
    args: &'a Args,
    options: Options,
    decompresses: bool,
}

pub fn run(args: &Args, decompresses: bool) -> Result<ExitCode> {
    let options = Options { max_output: args.max_output, ..args.stream.options() };
    if decompresses {
        Decoder::new(&options)?;
    } else if args.max_output.is_some() {
        return Err(Usage("--max-output: applies to decompression".into()).into());
    } else {
        Encoder::new(&options)?;
    }
    if args.output.is_some() && args.files.len() > 1 {
        return Err(Usage("-o: takes one input file".into()).into());
    }
    let converter = Converter { args, options, decompresses };
    let standard_input = [PathBuf::from("-")];
    let named = if args.files.is_empty() { &standard_input[..] } else { &args.files };
    let (mut has_failed, mut last) = (false, Done::Converted);
    for path in named.iter().flat_map(|path| converter.expand(path)) {
        match path.and_then(|path| converter.convert(&path).with_context(|| display_name(&path))) {
            Ok(done) => last = done,
            Err(error) => {
                report(&error);
                has_failed = true;
            }
        }
    }
    Ok(ExitCode::from(if has_failed { 1 } else { 2 * u8::from(last == Done::NotSmaller) }))
}

fn display_name(path: &Path) -> String {
    if path == Path::new("-") { "standard input".into() } else { printable(path) }
}

impl Converter<'_> {
    fn is_in_place(&self) -> bool {
        !self.args.stdout && self.args.output.is_none()
    }

    /// The files that one argument stands for.
    fn expand(&self, path: &Path) -> Vec<Result<PathBuf>> {
        if self.args.recursive && path.is_dir() {
            let is_due = |entry: &walkdir::DirEntry| {
                entry.file_type().is_file() && has_suffix(entry.path()) == self.decompresses
            };
            let entries = walkdir::WalkDir::new(path).sort_by_file_name().into_iter();
            return entries
                .filter(|entry| entry.as_ref().map_or(true, is_due))
                .map(|entry| Ok(entry?.into_path()))
                .collect();
        }
        // `uncompress notes` and `zcat notes` both mean notes.Z.
        let may_lack_suffix = self.decompresses && !has_suffix(path) && path != Path::new("-");
        let suffixed = SUFFIXES
            .iter()
            .map(|suffix| with_suffix(path, suffix))
            .find(|path| may_lack_suffix && path.exists());
        let is_itself_compressed = || {
            let start = File::open(path).and_then(|mut file| Kind::read_start(&mut file));
            self.options.format != Format::Z || start.is_ok_and(|start| Kind::of(&start).is_lzw())
        };
        vec![Ok(suffixed
            .filter(|_| self.is_in_place() || !path.is_file() || !is_itself_compressed())
            .unwrap_or_else(|| path.into()))]
    }

    fn convert(&self, path: &Path) -> Result<Done> {
        let is_standard_input = path == Path::new("-");
        if path.is_dir() {
            bail!("is a folder; -r converts the files in it");
        } else if self.is_in_place() && !is_standard_input {
            return self.replace(path);
        } else if is_standard_input
            && self.decompresses
            && !self.args.force
            && io::stdin().is_terminal()
        {
            bail!("compressed data is not read from a terminal; -f forces it");
        }
        let input: Box<dyn Read> = if is_standard_input {
            Box::new(io::stdin().lock())
        } else {
            Box::new(File::open(path)?)
        };
        let sizes = match self.args.output.as_deref().filter(|target| *target != Path::new("-")) {
            Some(target) => {
                check_distinct(Some(target), [path])?;
                if target.is_file() && !self.args.force && !target.starts_with("/dev") {
                    bail!("{} already exists; -f overwrites it", printable(target));
                }
                let source =
                    fs::metadata(path).ok().filter(|source| source.is_file() && !is_standard_input);
                let mut staged = Staged::create(target, source.is_some())?;
                let sizes = self.transform(input, &mut staged)?;
                source.iter().try_for_each(|source| staged.copy_attributes(source))?;
                staged.commit(self.args.force)?;
                sizes
            }
            None if !self.decompresses && !self.args.force && io::stdout().is_terminal() => {
                bail!("compressed data is not written to a terminal; -f forces it");
            }
            // The standard handle would look for line ends in every block.
            None => {
                self.transform(input, &mut File::from(io::stdout().as_fd().try_clone_to_owned()?))?
            }
        };
        self.announce(path, sizes, "");
        let counts = is_standard_input && self.args.output.is_none();
        Ok(if counts && self.is_no_gain(sizes) { Done::NotSmaller } else { Done::Converted })
    }

    fn transform(&self, input: impl Read, output: &mut dyn Write) -> Result<Sizes> {
        if self.decompresses {
            Identified::new(input)?.decompress(&self.options, self.args.verbose, output)
        } else {
            convert::compress(input, &self.options, output)
        }
    }

    fn is_no_gain(&self, sizes: Sizes) -> bool {
        !self.decompresses && !self.args.force && sizes.written >= sizes.read
    }

    fn announce(&self, path: &Path, sizes: Sizes, outcome: &str) {
        let (plain, coded) = if self.decompresses {
            (sizes.written, sizes.read)
        } else {
            (sizes.read, sizes.written)
        };
        if self.args.verbose {
            let saving = if plain == 0 { 0.0 } else { 100.0 * (1.0 - quotient(coded, plain)) };
            note(format_args!("{}: Compression: {saving:.2}%{outcome}", display_name(path)));
        }
    }

    fn target_for(&self, source: &Path) -> Result<PathBuf> {
        let suffix = SUFFIXES[usize::from(self.options.format != Format::Z)];
        if !self.decompresses {
            if source.extension().is_some_and(|extension| extension == suffix) {
                bail!("already has .{suffix} suffix -- no change");
            }
            return Ok(with_suffix(source, suffix));
        }
        match Identified::new(File::open(source)?)?.kind {
            Kind::Container => {
                bail!("a GIF, TIFF or PDF file is never replaced; -c or -o writes its LZW output")
            }
            Kind::Foreign(name) if self.options.format == Format::Z => {
                bail!("a {name} file, not LZW")
            }
            _ if has_suffix(source) => Ok(source.with_extension("")),
            _ => bail!("has no .Z or .lzw suffix; -c or -o decompresses it anyway"),
        }
    }

    /// Converts `source` to the file beside it, and removes it once that is safely in place.
    fn replace(&self, source: &Path) -> Result<Done> {
        let metadata = fs::symlink_metadata(source)?;
        if metadata.is_symlink() {
            bail!("is a symbolic link -- unchanged; -c reads through it");
        } else if !metadata.is_file() {
            bail!("is not a regular file -- unchanged");
        } else if metadata.nlink() > 1 && !self.args.force && !self.args.keep {
            bail!("has {} other links -- unchanged; -f converts it anyway", metadata.nlink() - 1);
        }
        let target = self.target_for(source)?;
        match fs::symlink_metadata(&target) {
            Ok(existing) if !existing.is_file() => {
                bail!("{} exists and is not a regular file", printable(&target))
            }
            Ok(_) if !self.args.force => {
                bail!("{} already exists; -f overwrites it", printable(&target))
            }
            _ => {}
        }
        let mut staged = Staged::create(&target, true)?;
        let sizes = self.transform(File::open(source)?, &mut staged)?;
        if self.is_no_gain(sizes) {
            self.announce(source, sizes, " -- no saving, unchanged");
            return Ok(Done::NotSmaller);
        }
        let now = fs::metadata(source)?;
        if (now.len(), now.modified()?) != (metadata.len(), metadata.modified()?) {
            bail!("changed while it was being read -- left as it is");
        }
        staged.copy_attributes(&metadata)?;
        staged.commit(self.args.force)?;
        if !self.args.keep {
            fs::remove_file(source)?;
        }
        let verb = if self.args.keep { "created" } else { "replaced with" };
        self.announce(source, sizes, &format!(" -- {verb} {}", printable(&target)));
        Ok(Done::Converted)
    }
}
