//! The options that name a user's Verilog, for `verify` and `soak`.

use super::args::CoreArgs;
use super::output::shell_word;
use crate::Format;
use crate::check::{Claims, Fixed, Setup, Simulator};
use crate::options::{FORMATS, Usage, byte_count};
use anyhow::{Result, bail};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use lzwcore_hw::{Core, Design};
use lzwcore_sim::{Top, UserVerilog};
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(next_help_heading = "Your own Verilog")]
pub struct VerilogArgs {
    /// Check this Verilog in place of freshly generated Verilog. Repeat it for several files, or name
    /// their folder. Without --top it must have the core's ports and timing
    #[arg(long, value_name = "FILE")]
    verilog: Vec<PathBuf>,
    /// Check this module by its data alone, at any latency: a wrapper round the core, or another design.
    /// --core, --format and their options say what it should speak
    #[arg(long, value_name = "MODULE", requires = "verilog", value_parser = name)]
    pub top: Option<String>,
    /// Name a port that is not found. ROLE is one of the core's ports or rst_n; s_axis or m_axis for a
    /// prefix; or s_clk and m_clk for two clocks
    #[arg(long, value_name = "ROLE=NAME", requires = "top", value_parser = port)]
    port: Vec<(String, String)>,
    /// Hold a further input at this level, and not low
    #[arg(long, value_name = "NAME=VALUE", requires = "top", value_parser = tie)]
    tie: Vec<(String, u128)>,
    /// Set a parameter of the module
    #[arg(long, value_name = "NAME=VALUE", requires = "top", value_parser = parameter)]
    param: Vec<(String, String)>,
    /// How long nothing may move before the design counts as hanging [default: 262144, and more above 12 bits]
    #[arg(long, value_name = "CYCLES", requires = "top", value_parser = clap::value_parser!(u64).range(1..))]
    pub timeout: Option<u64>,
    /// Keep each built-in packet within this many bytes, both plain and as the design gets it
    #[arg(long, value_name = "BYTES", requires = "top", value_parser = byte_count::<usize>)]
    max_packet: Option<usize>,
    /// With --format fixed: the code of the first entry [default: 256]
    #[arg(long, value_name = "N", requires = "top")]
    first_entry: Option<u32>,
    /// With --format fixed: a code that ends each packet, and is no entry
    #[arg(long, value_name = "N", requires = "top")]
    end_code: Option<u32>,
    /// `--format fixed` was given.
    #[arg(skip)]
    pub is_fixed: bool,
}

/// Lets `--format` be `fixed` too. No core has that format, so `z` stands in for it.
pub fn with_fixed(format: clap::Arg) -> clap::Arg {
    let names = FORMATS.iter().map(|format| format.name()).chain(["fixed"]);
    let format_of = |name: String| FORMATS.iter().copied().find(|it| it.name() == name);
    let help = format.get_help().map(|help| {
        help.to_string().replace(" [default", ". With --top, fixed is textbook LZW [default")
    });
    format.help(help.unwrap_or_default()).value_parser(
        PossibleValuesParser::new(names).map(move |name| format_of(name).unwrap_or(Format::Z)),
    )
}

pub fn names_fixed(matches: &clap::ArgMatches) -> bool {
    matches.get_raw("format").is_some_and(|mut values| values.next_back() == Some("fixed".as_ref()))
}

/// The side of a design that carries codes, where 0 is its input.
pub fn coded_side(setup: &Setup) -> usize {
    usize::from(setup.config.core == Core::Encoder)
}

fn name(text: &str) -> Result<String, String> {
    let is_plain = !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_graphic());
    if is_plain {
        Ok(text.into())
    } else {
        Err("a name must be printable ASCII, with no space".into())
    }
}

fn pair(text: &str) -> Result<(String, &str), String> {
    let (left, right) = text.split_once('=').ok_or("must have an `=` between its two parts")?;
    Ok((name(left)?, right))
}

fn port(text: &str) -> Result<(String, String), String> {
    match pair(text)? {
        (role, _) if !Top::roles().contains(&role) => {
            Err(format!("the roles are {}", Top::roles().join(", ")))
        }
        (role, port) => Ok((role, port.into())),
    }
}

fn tie(text: &str) -> Result<(String, u128), String> {
    let (name, value) = pair(text)?;
    let value = value.to_lowercase().replace('_', "");
    let based = value.split_once('\'').map(|(_, based)| based).or(value.strip_prefix('0'));
    let (digits, radix) = match based.and_then(|based| based.split_at_checked(1)) {
        Some(("x" | "h", digits)) => (digits, 16),
        Some(("b", digits)) => (digits, 2),
        Some(("d", digits)) => (digits, 10),
        _ => (&*value, 10),
    };
    let level = u128::from_str_radix(digits, radix);
    Ok((
        name,
        level.map_err(
            |_| "the value must be a number of up to 128 bits, such as 12, 0xc or 4'b1100",
        )?,
    ))
}

fn parameter(text: &str) -> Result<(String, String), String> {
    match pair(text)? {
        (_, value) if value.is_empty() || value.contains(char::is_control) => {
            Err("the value must be a number, or a string in double quotes".into())
        }
        (name, value) => Ok((name, value.into())),
    }
}

impl VerilogArgs {
    pub fn read(&self, setup: &Setup) -> Result<Option<UserVerilog>> {
        let mut verilog =
            (!self.verilog.is_empty()).then(|| UserVerilog::read(&self.verilog)).transpose()?;
        if let Some((verilog, module)) = verilog.as_mut().zip(self.top.clone()) {
            verilog.top = Some(Top {
                module,
                ports: self.port.clone(),
                ties: self.tie.clone(),
                parameters: self.param.clone(),
                word_side: setup.claims.fixed.map(|_| coded_side(setup)),
            });
        }
        Ok(verilog)
    }

    /// `setup`, with what the options say of a user's own design.
    pub fn claim(&self, setup: Setup, CoreArgs { hardware, stream }: &CoreArgs) -> Result<Setup> {
        let Self { max_packet, first_entry, end_code, is_fixed, .. } = *self;
        let fixed = is_fixed.then_some(Fixed { first_entry: first_entry.unwrap_or(256), end_code });
        let max_bits = setup.config.max_bits;
        let cause = if is_fixed && self.top.is_none() {
            "--format: fixed has no core of ours, so it needs --verilog and --top".into()
        } else if !is_fixed && first_entry.or(end_code).is_some() {
            let option = if end_code.is_some() { "--end-code" } else { "--first-entry" };
            format!("{option}: needs --format fixed")
        } else if is_fixed && (stream.when_full.is_some() || setup.software.segment.is_some()) {
            "--format: fixed has no CLEAR, so leave --when-full, --segment and --lanes out".into()
        } else if fixed.is_some_and(|fixed| !fixed.fits(max_bits)) {
            format!("--first-entry and --end-code: must be 256 to {}", (1 << max_bits) - 1)
        } else if max_packet == Some(0) {
            "--max-packet: must be at least 1".into()
        } else {
            let claims = Claims {
                fixed,
                names_policy: stream.when_full.is_some() && self.top.is_some(),
                names_literal_bits: stream.literal_bits.is_some() && self.top.is_some(),
                is_line_rate: hardware.line_rate,
                max_packet,
            };
            return self.check(&setup).map(|()| Setup { claims, ..setup });
        };
        bail!(Usage(cause))
    }

    pub fn check(&self, setup: &Setup) -> Result<()> {
        if self.top.is_some() && !matches!(setup.design(), Design::Stream(_)) {
            bail!(Usage("--top: checks a design with a stream of packets on each side, so leave --bus axi and --link out".into()));
        }
        Ok(())
    }

    pub fn simulator(&self) -> Simulator {
        if self.top.is_some() { Simulator::DataAlone } else { Simulator::Lockstep }
    }

    /// These options again, for a shell, each after a space.
    pub fn words(&self) -> String {
        let files = self.verilog.iter().map(|path| format!(" --verilog {}", shell_word(path)));
        let mut others: Vec<(&str, String)> =
            self.top.iter().map(|top| ("top", top.clone())).collect();
        others.extend(self.port.iter().map(|(role, name)| ("port", format!("{role}={name}"))));
        others.extend(self.tie.iter().map(|(name, level)| ("tie", format!("{name}={level}"))));
        others.extend(self.param.iter().map(|(name, value)| ("param", format!("{name}={value}"))));
        others.extend(self.timeout.map(|cycles| ("timeout", cycles.to_string())));
        others.extend(self.max_packet.map(|bytes| ("max-packet", bytes.to_string())));
        let word = |(option, value): (&str, String)| {
            let quoted = shlex::try_quote(&value).unwrap_or_default();
            format!(" --{option}{}{quoted}", if value.starts_with('-') { '=' } else { ' ' })
        };
        files.chain(others.into_iter().map(word)).collect()
    }
}
