//! `compress` and `decompress`: the flags, file handling and exit statuses of compress(1).

use super::args::{refuse_encoder_options, usable_threads};
use super::batch::{Batch, Conversion};
use super::convert::{Converted, Converter, Verbosity};
use super::guard::{Guard, Identity};
use super::output::{note, report};
use super::staged::Staged;
use super::suffix::{self, has_our_suffix, has_suffix, plain_name, suffix_of, with_suffix};
use crate::check::printable;
use crate::model::figures::quotient;
use crate::options::{CodecOptions, Usage};
use crate::{Decoder, Encoder, Error, Format, Options};
use anyhow::{Result, anyhow, bail};
use lzwcore_files::identified::Identified;
use lzwcore_files::kind::Kind;
use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::os::fd::AsFd;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

/// At 16 bits, segments of this size cost under 1%.
const THREADS_SEGMENT: u64 = 4 << 20;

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
    #[arg(short, long, visible_short_alias = 'F')]
    force: bool,
    /// Keep the source
    #[arg(short, long)]
    keep: bool,
    /// Report each file, and list a container's streams
    #[arg(short, long)]
    verbose: bool,
    /// Report only errors. Of this and -v, the last counts
    #[arg(short, long, visible_short_alias = 's', overrides_with = "verbose")]
    quiet: bool,
    /// Convert the files in folders
    #[arg(short, long, visible_short_alias = 'R')]
    recursive: bool,
    /// Changes nothing, as in ncompress
    #[arg(short = 'n')]
    _no_effect: bool,

    /// Write to this file, and keep the source
    #[arg(short, long, value_name = "OUT", conflicts_with_all = ["stdout", "recursive"])]
    output: Option<PathBuf>,
    /// Compress segments on this many threads, or with 0 on all cores. The output is the same for any N
    #[arg(short = 'T', long, value_name = "N")]
    threads: Option<u16>,
    #[command(flatten)]
    codec: CodecOptions,
}

/// Adapts the help of `Args` to `decompress`. It does not list what only compresses.
pub fn as_decompress(command: clap::Command) -> clap::Command {
    let hidden = [
        "decompress",
        "_no_effect",
        "no_block_mode",
        "threads",
        "max_bits",
        "when_full",
        "segment",
    ];
    let reworded = [
        (
            "files",
            "FILE.Z or FILE.lzw becomes FILE. With none, or `-`, standard input goes to standard output",
        ),
        ("force", "Overwrite, convert files that have other links, and read from a terminal"),
        ("literal_bits", "The minimum code size of a bare gif stream, 1 to 11 [default: 8]"),
    ];
    let command =
        hidden.into_iter().fold(command, |command, id| command.mut_arg(id, |arg| arg.hide(true)));
    reworded
        .into_iter()
        .fold(command, |command, (id, help)| command.mut_arg(id, |arg| arg.help(help)))
        .after_help("Exit status: 0 done, 1 an error.")
}

impl Args {
    fn options(&self, decompresses: bool) -> Result<Options> {
        let options = self.codec.codec();
        if self.output.is_some() && self.files.len() > 1 {
            bail!(Usage("-o: takes one input file".into()));
        } else if decompresses {
            // `tar -I` unpacks by adding -d to the command that packed.
            if !self.decompress {
                refuse_encoder_options(&self.codec.stream)?;
            }
            let options = options.block_mode(true);
            return Ok(Decoder::new(&options).map(|_| options)?);
        } else if options.max_output.is_some() {
            bail!(Usage("--max-output: applies to decompression".into()));
        }

        Encoder::new(&options)?;
        if self.threads.is_none() || options.segment.is_some() {
            return Ok(options);
        }
        match Encoder::new(&options.segment(THREADS_SEGMENT)) {
            Err(Error::InvalidOption { reason, .. }) => {
                bail!(Usage(format!("--threads: {reason}")))
            }
            _ => Ok(options.segment(THREADS_SEGMENT)),
        }
    }

    fn threads(&self) -> usize {
        usable_threads(self.threads.unwrap_or(1))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Done {
    Converted,
    NotSmaller,
}

struct Run<'a> {
    args: &'a Args,
    decompresses: bool,
    converter: Converter,
    guard: Guard,
    /// Each target so far, with its source.
    targets: HashMap<Identity, Option<Identity>>,
    batch: Batch,
    has_failed: bool,
}

pub fn run(args: &Args, decompresses: bool) -> Result<ExitCode> {
    let verbosity = match args {
        Args { verbose: true, .. } => Verbosity::Verbose,
        Args { quiet: true, .. } => Verbosity::Quiet,
        _ => Verbosity::Normal,
    };
    let converter = Converter::new(args.options(decompresses)?, verbosity);
    let guard = Guard::default();
    let targets = HashMap::new();
    let batch = Batch::new(args.force, args.keep);
    let mut run = Run { args, decompresses, converter, guard, targets, batch, has_failed: false };

    let standard_input = [PathBuf::from("-")];
    let named = if args.files.is_empty() { &standard_input[..] } else { &args.files };
    let paths: Vec<Result<PathBuf>> = named.iter().flat_map(|path| run.expand(path)).collect();
    let is_printed = |path: &&PathBuf| args.stdout || *path == Path::new("-");
    let printed = paths.iter().flatten().filter(is_printed).count();
    if printed > 1 && !decompresses && !run.format().has_end_code() {
        bail!(Usage(format!(
            "{} streams in a row cannot be read back, so -c takes one file; join the files first, with cat or tar",
            run.format().name()
        )));
    }
    run.protect(paths.iter().flatten())?;
    let mut last = Done::Converted;
    for path in paths {
        match path
            .and_then(|path| run.convert(&path).map_err(|error| error.context(display_name(&path))))
        {
            Ok(done) => last = done,
            Err(error) => run.fail(&error),
        }
    }
    run.commit();
    Ok(ExitCode::from(if run.has_failed { 1 } else { 2 * u8::from(last == Done::NotSmaller) }))
}

fn display_name(path: &Path) -> String {
    if path == Path::new("-") { "standard input".into() } else { printable(path) }
}

fn kind_of(path: &Path) -> io::Result<Kind> {
    Ok(Identified::new(File::open(path)?)?.kind)
}

impl Run<'_> {
    fn format(&self) -> Format {
        self.converter.options.format
    }

    fn is_in_place(&self) -> bool {
        !self.args.stdout && self.args.output.is_none()
    }

    fn fail(&mut self, error: &anyhow::Error) {
        report(error);
        self.has_failed = true;
    }

    /// The files that one argument stands for.
    fn expand(&self, path: &Path) -> Vec<Result<PathBuf>> {
        if self.args.recursive && path.is_dir() {
            // Other programs' files end in `.z` too.
            let is_ours = |path: &Path| {
                plain_name(path).is_some() && kind_of(path).is_ok_and(|kind| kind == Kind::Z)
            };
            let is_due = |path: &Path| {
                has_our_suffix(path) == self.decompresses || (self.decompresses && is_ours(path))
            };
            let entries = walkdir::WalkDir::new(path).sort_by_file_name().into_iter();
            return entries
                .filter(|entry| {
                    entry
                        .as_ref()
                        .map_or(true, |entry| entry.file_type().is_file() && is_due(entry.path()))
                })
                .map(|entry| Ok(entry?.into_path()))
                .collect();
        }
        // `uncompress notes` and `zcat notes` both mean notes.Z.
        let may_lack_suffix = self.decompresses && !has_our_suffix(path) && path != Path::new("-");
        let suffixed = suffix::completions(path).find(|path| may_lack_suffix && path.exists());
        let is_itself_compressed =
            || self.format() != Format::Z || kind_of(path).is_ok_and(Kind::has_known_magic);
        let is_meant =
            |_: &PathBuf| self.is_in_place() || !path.is_file() || !is_itself_compressed();
        vec![Ok(suffixed.filter(is_meant).unwrap_or_else(|| path.into()))]
    }

    fn protect<'p>(&mut self, paths: impl Iterator<Item = &'p PathBuf>) -> Result<()> {
        // In `compress -f *`, an old `notes.Z` is named, but is never read.
        let is_unread = |path: &Path| {
            self.is_in_place() && self.target_for(path).is_none() && path != Path::new("-")
        };
        let read: Vec<_> = paths.filter(|path| !is_unread(path)).collect();
        read.into_iter().for_each(|path| self.guard.protect(path));
        if self.args.stdout || self.args.files.is_empty() {
            self.guard.claim_standard_output()
        } else {
            Ok(())
        }
    }

    fn convert(&mut self, path: &Path) -> Result<Done> {
        let is_standard_input = path == Path::new("-");
        let force = self.args.force;
        if !is_standard_input && path.is_dir() {
            bail!("is a folder; -r converts the files in it");
        } else if self.is_in_place() && !is_standard_input {
            return self.replace(path);
        } else if is_standard_input && self.decompresses && !force && io::stdin().is_terminal() {
            bail!("compressed data is not read from a terminal; -f forces it");
        }
        let input = if is_standard_input {
            io::stdin().as_fd().try_clone_to_owned()?.into()
        } else {
            File::open(path)?
        };
        let converted = match self.args.output.as_deref().filter(|target| *target != Path::new("-"))
        {
            Some(target) => {
                self.write_to(target, input, Some(path).filter(|_| !is_standard_input))?
            }
            None if !self.decompresses && !force && io::stdout().is_terminal() => {
                bail!("compressed data is not written to a terminal; -f forces it");
            }
            // The standard handle would look for line ends in every block.
            None => {
                self.transform(input, &mut File::from(io::stdout().as_fd().try_clone_to_owned()?))?
            }
        };
        converted
            .losses
            .iter()
            .for_each(|loss| self.fail(&anyhow!("{}: {loss}", display_name(path))));
        self.announcement(path, &converted, "").into_iter().for_each(note);
        let counts = is_standard_input && self.args.output.is_none();
        Ok(if counts && self.is_no_gain(&converted) { Done::NotSmaller } else { Done::Converted })
    }

    fn write_to(&mut self, target: &Path, input: File, source: Option<&Path>) -> Result<Converted> {
        self.guard.claim(target)?;
        if target.is_file() && !self.args.force && !super::paths::is_own_descriptor(target) {
            bail!("{} already exists; -f overwrites it", printable(target));
        }
        let source = source.and_then(|path| fs::metadata(path).ok()).filter(fs::Metadata::is_file);
        let mut staged = Staged::create(target, source.is_some())?;
        let converted = self.transform(input, &mut staged)?;
        if converted.losses.is_empty() || converted.written > 0 {
            source.iter().try_for_each(|source| staged.copy_attributes(source))?;
            staged.commit(self.args.force)?;
        }
        Ok(converted)
    }

    fn transform(&mut self, input: File, output: &mut dyn Write) -> Result<Converted> {
        if self.decompresses {
            self.converter.decompress(input, output)
        } else {
            self.converter.compress(input, output, self.args.threads())
        }
    }

    fn is_no_gain(&self, converted: &Converted) -> bool {
        !self.decompresses && !self.args.force && converted.written >= converted.read
    }

    fn announcement(&self, path: &Path, converted: &Converted, outcome: &str) -> Option<String> {
        let Converted { read, written, .. } = *converted;
        let (plain, coded) = if self.decompresses { (written, read) } else { (read, written) };
        let saving = if plain == 0 { 0.0 } else { 100.0 * (1.0 - quotient(coded, plain)) };
        self.args
            .verbose
            .then(|| format!("{}: Compression: {saving:.2}%{outcome}", display_name(path)))
    }

    /// `None` if its suffix rules the conversion out.
    fn target_for(&self, source: &Path) -> Option<PathBuf> {
        let suffix = suffix_of(self.format());
        if self.decompresses {
            plain_name(source)
        } else {
            (!has_suffix(source, suffix)).then(|| with_suffix(source, suffix))
        }
    }

    /// The target of a source that may be replaced.
    fn checked_target(&mut self, source: &Path, metadata: &fs::Metadata) -> Result<PathBuf> {
        if metadata.is_symlink() {
            bail!("is a symbolic link -- unchanged; -c reads through it");
        } else if !metadata.is_file() {
            bail!("is not a regular file -- unchanged");
        } else if metadata.nlink() > 1 && !self.args.force && !self.args.keep {
            bail!("has {} other links -- unchanged; -f converts it anyway", metadata.nlink() - 1);
        }
        let target = match (
            self.decompresses.then(|| kind_of(source)).transpose()?,
            self.target_for(source),
        ) {
            (Some(kind), _) if kind.is_container() => {
                bail!("a GIF, TIFF or PDF file is never replaced; -c or -o writes its LZW output")
            }
            (Some(Kind::Foreign(name)), _) if self.format() == Format::Z => {
                bail!("a {name} file, not LZW")
            }
            (_, Some(target)) => target,
            (Some(_), None) => bail!("has no .Z or .lzw suffix; -c or -o decompresses it anyway"),
            (None, None) => bail!("already has .{} suffix -- no change", suffix_of(self.format())),
        };
        if let Some(name) = Identity::of_name(&target)
            && self.targets.get(&name).is_some_and(|earlier| *earlier != Identity::of_name(source))
        {
            bail!("{}: the output would replace another output", printable(&target));
        }
        match fs::symlink_metadata(&target) {
            Ok(existing) if !existing.is_file() => {
                bail!("{} exists and is not a regular file", printable(&target))
            }
            Ok(_) if !self.args.force => {
                bail!("{} already exists; -f overwrites it", printable(&target))
            }
            Ok(_) => self.guard.check(&target).map(|()| target),
            Err(_) => Ok(target),
        }
    }

    /// Converts `source` to the file beside it, which takes its place with the rest of the batch.
    fn replace(&mut self, source: &Path) -> Result<Done> {
        if self.batch.is_due_before(source) {
            self.commit();
        }
        let metadata = fs::symlink_metadata(source)?;
        let target = self.checked_target(source, &metadata)?;
        let mut result = Staged::create(&target, true)?;
        let converted = self.transform(File::open(source)?, &mut result)?;
        if let Some(loss) = converted.losses.first() {
            if converted.written == 0 {
                bail!("{loss} -- unchanged");
            }
            result.copy_attributes(&metadata)?;
            result.commit(self.args.force)?;
            self.targets
                .extend(Identity::of_name(&target).map(|name| (name, Identity::of_name(source))));
            bail!("{loss} -- kept, and {} has what could be read", printable(&target));
        } else if self.is_no_gain(&converted) {
            if let Some(announcement) =
                self.announcement(source, &converted, " -- no saving, unchanged")
            {
                note(announcement);
            } else if !self.args.quiet && io::stderr().is_terminal() {
                // Scripts get the silence of compress(1), and its status.
                note(format_args!(
                    "lzwcore: {}: left as it is, since it would not shrink ({} to {} bytes); -f compresses it anyway",
                    printable(source),
                    converted.read,
                    converted.written
                ));
            }
            return Ok(Done::NotSmaller);
        }
        result.copy_attributes(&metadata)?;
        self.targets
            .extend(Identity::of_name(&target).map(|name| (name, Identity::of_name(source))));
        let verb = if self.args.keep { "created" } else { "replaced with" };
        let announcement =
            self.announcement(source, &converted, &format!(" -- {verb} {}", printable(&target)));
        self.batch.add(
            Conversion { source: source.into(), metadata, result, announcement },
            converted.written,
        );
        Ok(Done::Converted)
    }

    fn commit(&mut self) {
        for (source, result) in self.batch.commit() {
            match result {
                Ok(announcement) => announcement.into_iter().for_each(note),
                Err(error) => self.fail(&error.context(printable(&source))),
            }
        }
    }
}
