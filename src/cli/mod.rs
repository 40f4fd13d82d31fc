//! The command line. It is public only for the binary, the Python package and the tests.

mod args;
mod batch;
mod compress;
mod convert;
mod cycles;
mod durable;
mod explore;
mod generate;
mod guard;
mod help;
mod image;
mod link;
mod output;
mod paths;
mod port;
mod serial;
mod signals;
mod simulate;
mod soak;
mod staged;
mod suffix;
mod synth;
mod trace;
mod verdicts;
mod verify;
mod verilog_args;

pub use crate::check::{cases::data::against_the_hashes, judge::judge};

use anyhow::Result;
use clap::parser::ValueSource;
use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser, Subcommand};
use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

/// An LZW hardware accelerator: generate its Verilog, simulate it, and check it against software.
#[derive(Parser)]
#[command(name = "lzwcore", version, propagate_version = true, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    verb: Verb,
}

#[derive(Subcommand)]
enum Verb {
    /// Run the model and the Verilog in lock step, and check the data against the software codec
    Verify(verify::Args),
    /// Draw cores, traffic and data at random, and check each case as verify does
    Soak(soak::Args),
    /// Run one file through a core, and report cycles and stalls
    Simulate(simulate::Args),
    /// Write a core's Verilog, a FuseSoC core, templates for Verilog and VHDL, constraints, and with --bus axi
    /// the driver
    Generate(generate::Args),
    /// Report a core's area and clock rate, with Yosys and nextpnr
    Synth(synth::Args),
    /// Sweep encoder configurations over your data, and name the best
    Explore(explore::Args),
    /// Compress in software, as compress(1) does
    Compress(compress::Args),
    /// Decompress in software: .Z, our own formats, and the streams in GIF, TIFF and PDF files
    Decompress(compress::Args),
    /// Convert a picture without loss, to or from LZW TIFF, and to GIF, PDF, PNG, PNM or raw pixels
    Image(image::Args),
    /// Read a link's wire from a file, a pipe or a serial port, and write each record whose check passes
    Receive(link::ReceiveArgs),
    /// Make a link's wire of records, in software
    Send(link::SendArgs),
    /// Show each step of compressing a short text
    Trace(trace::Args),
    /// Print a completion script for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the manual page, or write one for each verb
    Man {
        /// Write lzwcore.1 and a page for each verb to this folder
        #[arg(short, long, value_name = "DIR")]
        output: Option<std::path::PathBuf>,
    },
}

fn command() -> clap::Command {
    let adapt = |verb: clap::Command| {
        if verb.get_name() == "decompress" { compress::as_decompress(verb) } else { verb }
    };
    Cli::command().mut_subcommands(adapt).mut_subcommands(help::shortened)
}

/// The arguments, with the verb that the program's name implies.
fn with_implied_verb(mut arguments: Vec<OsString>) -> Vec<OsString> {
    let name = arguments.first().and_then(|program| Path::new(program).file_stem()?.to_str());
    let implied: &[&str] = match name {
        Some("compress") => &["lzwcore", "compress"],
        Some("uncompress") => &["lzwcore", "decompress"],
        Some("zcat") => &["lzwcore", "decompress", "-c"],
        _ => return arguments,
    };
    arguments.splice(..1, implied.iter().map(OsString::from));
    arguments
}

/// Runs the command, and gives its exit status.
pub fn main() -> ExitCode {
    execute(std::env::args_os().collect())
}

/// Runs the command within another program. `arguments` starts with the command's name.
pub fn main_with(arguments: Vec<OsString>) -> u8 {
    let status = execute(arguments);
    let is_flushed = std::io::Write::flush(&mut std::io::stdout()).is_ok();
    (0..=2).find(|code| is_flushed && ExitCode::from(*code) == status).unwrap_or(1)
}

fn execute(arguments: Vec<OsString>) -> ExitCode {
    let arguments = with_implied_verb(arguments);
    // To compress(1), status 2 means that nothing was saved, so its usage errors are 1.
    let is_compress =
        arguments.get(1).is_some_and(|verb| verb == "compress" || verb == "decompress");
    let usage_status = ExitCode::from(if is_compress { 1 } else { 2 });
    let parsed = command()
        .try_get_matches_from(arguments)
        .and_then(|matches| Ok((Cli::from_arg_matches(&matches)?, matches)));
    let (cli, matches) = match parsed {
        Ok(parsed) => parsed,
        Err(error) => {
            error.print().ok();
            return if error.use_stderr() { usage_status } else { ExitCode::SUCCESS };
        }
    };
    run(cli.verb, &matches).unwrap_or_else(|error| {
        output::report(&error);
        let is_usage = error.is::<crate::options::Usage>()
            || error.is::<lzwcore_hw::ConfigError>()
            || matches!(error.downcast_ref(), Some(crate::image::Error::InvalidOption(_)))
            || matches!(error.downcast_ref(), Some(crate::Error::InvalidOption { .. }));
        if is_usage { usage_status } else { ExitCode::FAILURE }
    })
}

fn run(verb: Verb, matches: &ArgMatches) -> Result<ExitCode> {
    let own = matches.subcommand().map_or(matches, |(_, own)| own);
    match verb {
        Verb::Verify(mut args) => {
            args.verilog.is_fixed = verilog_args::names_fixed(own);
            return verify::run(&args, own.value_source("stall") == Some(ValueSource::CommandLine));
        }
        Verb::Soak(mut args) => {
            args.verilog.is_fixed = verilog_args::names_fixed(own);
            return soak::run(&args, args::CoreArgs::is_chosen(own));
        }
        Verb::Compress(args) => return compress::run(&args, args.decompress),
        Verb::Decompress(args) => return compress::run(&args, true),
        Verb::Image(args) => return image::run(&args),
        Verb::Receive(args) => return link::receive(&args),
        Verb::Send(args) => return link::send(&args),
        Verb::Simulate(args) => return simulate::run(&args),
        Verb::Generate(args) => generate::run(&args)?,
        Verb::Synth(args) => synth::run(&args)?,
        Verb::Explore(args) => explore::run(&args)?,
        Verb::Trace(args) => trace::run(&args)?,
        Verb::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut command(), "lzwcore", &mut script);
            output::print(String::from_utf8_lossy(&script))?;
        }
        Verb::Man { output: Some(folder) } => {
            std::fs::create_dir_all(&folder)?;
            clap_mangen::generate_to(command(), folder)?;
        }
        Verb::Man { output: None } => {
            clap_mangen::Man::new(command()).render(&mut std::io::stdout())?
        }
    }
    Ok(ExitCode::SUCCESS)
}
