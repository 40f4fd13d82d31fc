//! The options that choose a core, whether the command or a library's caller gives them.

use super::rig::Conditions;
use super::setup::{Bus, Setup};
use crate::{Format, Options, WhenFull};
use anyhow::{Result, bail};
use lzwcore_hw::{Core, Keep, Settings};
use lzwcore_sim::Traffic;

pub const FORMATS: &[Format] = &[
    Format::Z,
    Format::Gif,
    Format::Tiff,
    Format::Pdf,
    Format::Multilevel,
    Format::Rrlzw,
    Format::Recycle,
];
pub const POLICIES: &[WhenFull] = &[WhenFull::Reset, WhenFull::Freeze, WhenFull::Monitor];
pub const CORES: &[Option<Core>] = &[Some(Core::Encoder), Some(Core::Decoder), None];
const USUAL_LATENCY: u32 = 20;
const LONGEST_LATENCY: u32 = 1_000_000;

pub fn policy_name(policy: WhenFull) -> &'static str {
    match policy {
        WhenFull::Reset => "reset",
        WhenFull::Freeze => "freeze",
        WhenFull::Monitor => "monitor",
    }
}

pub fn core_name(core: Option<Core>) -> &'static str {
    core.map_or("both", Core::name)
}

pub fn bus_name(is_axi: bool) -> &'static str {
    if is_axi { "axi" } else { "stream" }
}

pub fn byte_count(text: &str) -> Result<u64, &'static str> {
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

pub fn buffer_size(text: &str) -> Result<usize, &'static str> {
    byte_count(text).map(|bytes| bytes.try_into().unwrap_or(usize::MAX))
}

pub fn chance(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|chance| (0.0..=0.999).contains(chance))
        .ok_or("must be a number from 0 to 0.999")
}

pub fn latency(text: &str) -> Result<u32, String> {
    text.parse()
        .ok()
        .filter(|cycles| *cycles <= LONGEST_LATENCY)
        .ok_or_else(|| format!("must be 0 to {LONGEST_LATENCY}"))
}

/// The options make no sense together.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Usage(pub String);

#[derive(Clone, Copy, Debug)]
pub struct Request {
    /// `None` is both.
    pub core: Option<Core>,
    pub shape: Settings,
    pub stream: Options,
    pub is_axi: bool,
    pub bus_bits: Option<usize>,
    pub address_bits: Option<usize>,
    pub stall: f64,
    pub seed: u64,
    pub latency: Option<u32>,
    pub one_burst: bool,
}

impl Default for Request {
    fn default() -> Request {
        Request {
            core: Some(Core::Encoder),
            shape: Settings::default(),
            stream: Options::new(Format::Z),
            is_axi: false,
            bus_bits: None,
            address_bits: None,
            stall: 0.0,
            seed: 1,
            latency: None,
            one_burst: false,
        }
    }
}

fn one_of<T: Copy>(text: &str, all: &[T], name: fn(T) -> &'static str) -> Result<T, String> {
    let names = || all.iter().map(|value| name(*value)).collect::<Vec<_>>().join(", ");
    all.iter()
        .copied()
        .find(|value| name(*value) == text)
        .ok_or_else(|| format!("must be one of {}", names()))
}

fn number<T: std::str::FromStr>(text: &str) -> Result<T, String> {
    text.parse().map_err(|_| "must be a whole number in its range".into())
}

/// Gives `set` each option of `text`, as `--name` and its value. It says whether it knows the name.
fn read_options(
    text: &str,
    mut set: impl FnMut(&str, &str) -> Result<bool, String>,
) -> Result<(), Usage> {
    let mut words = text.split_whitespace();
    while let Some(word) = words.next() {
        let (name, value) = match (word.split_once('='), word.strip_prefix("-b")) {
            (_, Some(bits)) if !bits.is_empty() => {
                ("--max-bits", Some(bits.trim_start_matches('=')))
            }
            (_, Some(_)) => ("--max-bits", words.next()),
            (Some((name, value)), _) => (name, Some(value)),
            _ if ["--one-burst", "--no-block-mode"].contains(&word) => (word, Some("1")),
            _ => (word, words.next()),
        };
        match (set(name, value.unwrap_or_default()), value) {
            (Ok(true), _) => {}
            (Ok(false), _) => {
                return Err(Usage(format!("{}: there is no such option", name.escape_debug())));
            }
            (Err(_), None) => return Err(Usage(format!("{name}: needs a value"))),
            (Err(reason), Some(value)) => {
                return Err(Usage(format!("{name}: {reason}, not {}", value.escape_debug())));
            }
        }
    }
    Ok(())
}

fn switch(text: &str) -> Result<bool, String> {
    one_of(text, &[false, true], |is_on| if is_on { "1" } else { "0" })
}

fn set_stream_option(options: &mut Options, name: &str, value: &str) -> Result<bool, String> {
    match name {
        "--format" => options.format = one_of(value, FORMATS, Format::name)?,
        "--max-bits" => options.max_bits = Some(number(value)?),
        "--when-full" => options.when_full = Some(one_of(value, POLICIES, policy_name)?),
        "--literal-bits" => options.literal_bits = Some(number(value)?),
        "--early-change" => options.early_change = Some(switch(value)?),
        "--segment" => options.segment = Some(byte_count(value)?),
        "--max-output" => options.max_output = Some(byte_count(value)?),
        _ => return Ok(false),
    }
    Ok(true)
}

/// The options of `compress` that concern the stream.
pub fn codec_options(text: &str) -> Result<Options, Usage> {
    let mut options = Options::new(Format::Z);
    read_options(text, |name, value| match name {
        "--no-block-mode" => {
            switch(value).map(|is_off| options.block_mode = !is_off).map(|()| true)
        }
        _ => set_stream_option(&mut options, name, value),
    })?;
    Ok(options)
}

impl Request {
    pub fn parse(text: &str) -> Result<Request, Usage> {
        let mut request = Request::default();
        read_options(text, |name, value| request.set(name, value))?;
        Ok(request)
    }

    fn set(&mut self, name: &str, value: &str) -> Result<bool, String> {
        match name {
            "--core" => self.core = one_of(value, CORES, core_name)?,
            "--bus" => self.is_axi = one_of(value, &[false, true], bus_name)?,
            "--bus-bits" => self.bus_bits = Some(number(value)?),
            "--address-bits" => self.address_bits = Some(number(value)?),
            "--bytes-per-cycle" => self.shape.bytes_per_cycle = Some(number(value)?),
            "--ways" => self.shape.ways = Some(number(value)?),
            "--lanes" => self.shape.lanes = Some(number(value)?),
            "--input-buffer" => self.shape.input_buffer = Some(buffer_size(value)?),
            "--output-buffer" => self.shape.output_buffer = Some(buffer_size(value)?),
            "--keep" => self.shape.keep = one_of(value, &[Keep::Last, Keep::Any], Keep::name)?,
            "--stall" => self.stall = chance(value)?,
            "--seed" => self.seed = number(value)?,
            "--latency" => self.latency = Some(latency(value)?),
            "--one-burst" => self.one_burst = switch(value)?,
            _ => return set_stream_option(&mut self.stream, name, value),
        }
        Ok(true)
    }

    pub fn setup(&self) -> Result<Setup> {
        let setup = Setup::new(
            Settings { core: self.core.unwrap_or_default(), ..self.shape },
            self.stream,
        )?;
        let bus = Bus {
            is_both: self.core.is_none(),
            data_bits: self.bus_bits,
            address_bits: self.address_bits,
        };
        let bus_options = [
            (bus.is_both, "--core both"),
            (bus.data_bits.is_some(), "--bus-bits"),
            (bus.address_bits.is_some(), "--address-bits"),
            (self.latency.is_some(), "--latency"),
            (self.one_burst, "--one-burst"),
        ];
        match bus_options.into_iter().find(|(is_given, _)| *is_given) {
            _ if self.is_axi => Ok(setup.on_bus(bus)?),
            Some((_, option)) => bail!(Usage(format!("{option}: needs --bus axi"))),
            None => Ok(setup),
        }
    }

    pub fn conditions(&self) -> Conditions {
        let (traffic, latency) =
            (Traffic::stalling(self.stall, self.seed), self.latency.unwrap_or(USUAL_LATENCY));
        Conditions { traffic, latency, one_burst: self.one_burst, is_thorough: false }
    }
}
