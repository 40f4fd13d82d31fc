//! What is declared of an option, and how its help, its refusals and its text follow from that.

use super::choices::{Keep, Reset};
use super::formats::{Format, WhenFull};
use std::fmt::Display;
use std::ops::RangeInclusive;

/// An option is invalid, alone or together with another.
#[derive(Debug, thiserror::Error, PartialEq, Eq)]
#[error("{option}: {reason}")]
pub struct ConfigError {
    pub option: String,
    pub reason: String,
}

/// Why a value is refused, if it is.
pub type Check = Result<(), String>;

pub fn require(holds: bool, reason: impl Display) -> Check {
    if holds { Ok(()) } else { Err(reason.to_string()) }
}

pub fn flag_of(field: &str) -> String {
    format!("--{}", field.replace('_', "-"))
}

/// Reads a size, in which K, M and G are powers of 1024.
pub fn byte_count<T: TryFrom<u64>>(text: &str) -> Result<T, &'static str> {
    let scaled = [('K', 10), ('M', 20), ('G', 30)].into_iter().find_map(|(unit, shift)| {
        Some((text.strip_suffix([unit, unit.to_ascii_lowercase()])?, shift))
    });
    let (digits, shift) = scaled.unwrap_or((text, 0));
    let count = digits.parse::<u64>().ok().and_then(|count| count.checked_mul(1 << shift));
    count
        .and_then(|count| count.try_into().ok())
        .ok_or("must be a number of bytes, such as 4096 or 100M")
}

/// The value of an option.
pub trait Value: Copy + Default + PartialEq + 'static {
    /// The value as a user types it.
    fn word(self) -> String;
}

/// An option as it is asked for, with or without a value.
pub trait Request<T>: Copy {
    fn given(self) -> Option<T>;
    fn of(value: Option<T>) -> Self;
}

impl<T: Copy> Request<T> for Option<T> {
    fn given(self) -> Option<T> {
        self
    }

    fn of(value: Option<T>) -> Self {
        value
    }
}

macro_rules! values {
    ($($kind:ty: $word:expr;)+) => {
        $(impl Value for $kind {
            fn word(self) -> String {
                $word(self).to_string()
            }
        }

        impl Request<$kind> for $kind {
            fn given(self) -> Option<$kind> {
                Some(self).filter(|value| *value != Self::default())
            }

            fn of(value: Option<$kind>) -> Self {
                value.unwrap_or_default()
            }
        })+
    };
}

fn lower_case(choice: impl std::fmt::Debug) -> String {
    format!("{choice:?}").to_lowercase()
}

values! {
    usize: std::convert::identity;
    bool: u8::from;
    Format: Format::name;
    WhenFull: lower_case;
    Keep: lower_case;
    Reset: lower_case;
}

type Condition<C> = fn(&C) -> bool;

/// The cores that an option applies to.
pub struct Scope<C> {
    /// The opening of the option's help.
    pub title: &'static str,
    pub holds: Condition<C>,
    /// What any other core says to the option. With `None` it takes the default instead.
    pub refusal: Option<&'static str>,
}

/// The values, the default and the scope of an option of type `T`, in a configuration `C`.
pub struct Rule<C, T> {
    values: String,
    allows: Box<dyn Fn(T) -> bool>,
    default_text: String,
    default: Box<dyn Fn(&C) -> T>,
    scope: Scope<C>,
    is_always_stated: Condition<C>,
    is_flag: bool,
    check: fn(&C) -> Check,
}

/// Any value of the type, for any core, and the type's default.
pub fn any<C, T: Value>() -> Rule<C, T> {
    Rule {
        values: String::new(),
        allows: Box::new(|_| true),
        default_text: String::new(),
        default: Box::new(|_| T::default()),
        scope: Scope { title: "", holds: |_| true, refusal: None },
        is_always_stated: |_| false,
        is_flag: false,
        check: |_| Ok(()),
    }
}

/// An option that takes no value.
pub fn flag<C>() -> Rule<C, bool> {
    Rule { is_flag: true, ..any() }
}

pub fn within<C>(range: RangeInclusive<usize>) -> Rule<C, usize> {
    let values = format!("{} to {}", range.start(), range.end());
    Rule { values, allows: Box::new(move |value| range.contains(&value)), ..any() }
}

pub fn one_of<C, const N: usize>(all: [usize; N]) -> Rule<C, usize> {
    let words = all.map(Value::word);
    let values = format!("{} or {}", words[..N - 1].join(", "), words[N - 1]);
    Rule { values, allows: Box::new(move |value| all.contains(&value)), ..any() }
}

impl<C: 'static, T: Value> Rule<C, T> {
    pub fn default(self, value: T) -> Self {
        Rule { default_text: value.word(), default: Box::new(move |_| value), ..self }
    }

    /// `default` sees the options above this one, and of those below only what has been given.
    pub fn default_by(self, text: &str, default: fn(&C) -> T) -> Self {
        Rule { default_text: text.into(), default: Box::new(default), ..self }
    }

    pub fn only_for(self, scope: Scope<C>) -> Self {
        Rule { scope, ..self }
    }

    /// A design's options name this one even at its default, where `condition` holds.
    pub fn stated(self, condition: Condition<C>) -> Self {
        Rule { is_always_stated: condition, ..self }
    }

    /// A condition on a given value that involves other options.
    pub fn check(self, check: fn(&C) -> Check) -> Self {
        Rule { check, ..self }
    }

    pub fn help(&self, scope: &str, meaning: &str) -> String {
        let part = |before, text: &str, after| {
            if text.is_empty() { String::new() } else { format!("{before}{text}{after}") }
        };
        let scope = if self.scope.title.is_empty() { scope } else { self.scope.title };
        let help = meaning.trim().to_string() + &part(": ", &self.values, "");
        help + &part(". For ", scope, "") + &part(" [default: ", &self.default_text, "]")
    }

    pub fn applies_to(&self, config: &C) -> bool {
        (self.scope.holds)(config)
    }

    /// The option's value in `config`, which already has the `given` one.
    pub fn resolve(&self, config: &C, given: Option<T>) -> Result<T, String> {
        let Some(value) = given else { return Ok((self.default)(config)) };
        let applies = self.applies_to(config);
        match self.scope.refusal {
            _ if applies => (self.check)(config)?,
            Some(refusal) => return Err(refusal.into()),
            None => {}
        }
        require((self.allows)(value), format!("must be {}, not {}", self.values, value.word()))?;
        Ok(if applies { value } else { (self.default)(config) })
    }

    /// `value`, if the options that give `config` name it.
    pub fn if_stated(&self, config: &C, value: T) -> Option<T> {
        let is_stated = (self.is_always_stated)(config) || value != (self.default)(config);
        (self.applies_to(config) && is_stated).then_some(value)
    }

    pub fn text(&self, field: &str, value: T) -> String {
        let value = if self.is_flag { String::new() } else { format!(" {}", value.word()) };
        format!(" {}{value}", flag_of(field))
    }
}

/// Makes `HardwareOptions`, `Settings` and each configuration from one list of options.
///
/// An option is `name: Request => field: Value = rule;`. Its doc comment and `arg` make it a field of
/// `HardwareOptions`. One without those is a stream option, whose parser the software codec shares.
macro_rules! options {
    ($(
        $(#[$about:meta])*
        $config:ident for $scope:literal { $($own:tt)* }
        options {
            $(
                $($(#[doc = $meaning:literal])+ #[arg($($arg:tt)*)])?
                $name:ident: $request:ty => $field:ident: $value:ty = $rule:expr;
            )+
        }
    )+) => {
        /// The options that shape the hardware. `None` takes the default.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::Args)]
        #[command(next_help_heading = "Core", about = None, long_about = None)]
        #[non_exhaustive]
        pub struct HardwareOptions {
            /// Which core
            #[arg(long, value_enum, default_value_t)]
            pub core: Engines,
            /// The core's ports
            #[arg(long, value_enum, default_value_t)]
            pub bus: Bus,
            $($($(
                $(#[doc = $meaning])+
                #[arg($($arg)*, help = rules::$name().help($scope, concat!($($meaning),+)))]
                pub $name: $request,
            )?)+)+
        }

        /// A request for a design: the hardware's options and the stream's.
        #[derive(Clone, Copy, Debug, Default)]
        pub struct Settings {
            pub core: Engines,
            pub bus: Bus,
            $($(pub $name: $request,)+)+
        }

        impl From<HardwareOptions> for Settings {
            #[allow(unused_doc_comments, reason = "they mark the fields that both have")]
            fn from(options: HardwareOptions) -> Settings {
                Settings {
                    core: options.core,
                    bus: options.bus,
                    $($($($(#[doc = $meaning])+ $name: options.$name,)?)+)+
                    ..Settings::default()
                }
            }
        }

        mod rules {
            use super::*;

            $($(pub fn $name() -> Rule<$config, $value> {
                $rule
            })+)+
        }

        $(
            $(#[$about])*
            #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
            #[non_exhaustive]
            pub struct $config {
                $($own)*
                $(pub $field: $value,)+
            }

            impl $config {
                /// Fills in each option, from `settings` or with its default.
                pub(super) fn resolve(mut self, settings: &Settings) -> Result<Self, ConfigError> {
                    $(self.$field = Request::<$value>::given(settings.$name).unwrap_or_default();)+
                    $(self.$field = rules::$name().resolve(&self, settings.$name.given()).map_err(
                        |reason| ConfigError { option: flag_of(stringify!($name)), reason },
                    )?;)+
                    Ok(self)
                }

                /// Each option of this kind that `settings` gives, and whether it applies here.
                pub fn given_in(&self, settings: &Settings) -> Vec<(String, bool)> {
                    let all = [$(Request::<$value>::given(settings.$name).map(|_| {
                        (flag_of(stringify!($name)), rules::$name().applies_to(self))
                    }),)+];
                    all.into_iter().flatten().collect()
                }

                /// Adds the options that give this configuration to `settings`, and returns their text.
                pub(super) fn state(&self, settings: &mut Settings) -> String {
                    [$({
                        let rule = rules::$name();
                        let value = rule.if_stated(self, self.$field);
                        settings.$name = Request::of(value);
                        value.map_or(String::new(), |value| rule.text(stringify!($name), value))
                    },)+].concat()
                }
            }
        )+
    };
}
pub(super) use options;
