//! Reads options' values, and the option strings of the bindings.

use crate::{Format, WhenFull};
use clap::ArgAction;
use clap::builder::{PossibleValuesParser, TypedValueParser};

pub const FORMATS: &[Format] = &[
    Format::Z,
    Format::Gif,
    Format::Tiff,
    Format::Pdf,
    Format::Multilevel,
    Format::Rrlzw,
    Format::Recycle,
];

/// An option is invalid, alone or together with another.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Usage(pub String);

/// Accepts the names of `all`.
fn one_of<T: Copy + Send + Sync + 'static>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    let find = move |text: String| {
        all.iter().copied().find(|value| name(*value) == text).ok_or("unknown value")
    };
    PossibleValuesParser::new(all.iter().map(|value| name(*value))).try_map(find)
}

pub fn format_parser() -> impl TypedValueParser<Value = Format> {
    one_of(FORMATS, Format::name)
}

pub fn policy_parser() -> impl TypedValueParser<Value = WhenFull> {
    one_of(&[WhenFull::Reset, WhenFull::Freeze, WhenFull::Monitor], |policy| match policy {
        WhenFull::Reset => "reset",
        WhenFull::Freeze => "freeze",
        _ => "monitor",
    })
}

pub fn switch_parser() -> impl TypedValueParser<Value = bool> {
    one_of(&[false, true], |is_on| if is_on { "1" } else { "0" })
}

/// Reads the words of `text` as the command would. Of a repeated option, the last counts.
pub fn parse<T: clap::Args>(text: &str) -> Result<T, Usage> {
    // A binding passes a keyword argument as `--name=value`, even for a flag.
    let with_value = |option: clap::Arg| match option.get_action() {
        ArgAction::SetTrue => option
            .action(ArgAction::Set)
            .value_parser(switch_parser())
            .num_args(0..=1)
            .require_equals(true)
            .default_value("0")
            .default_missing_value("1"),
        _ => option,
    };
    let command = clap::Command::new("lzwcore")
        .no_binary_name(true)
        .args_override_self(true)
        .disable_help_flag(true);
    let matches =
        T::augment_args(command).mut_args(with_value).try_get_matches_from(text.split_whitespace());
    matches.and_then(|matches| T::from_arg_matches(&matches)).map_err(|error| {
        // The paragraphs after the first speak of a command line.
        let message = error.to_string();
        let cause = message.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
        Usage(cause.split_whitespace().collect::<Vec<_>>().join(" ").replace(char::is_control, "?"))
    })
}
