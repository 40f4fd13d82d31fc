//! What is declared of an option, and how its help, its refusals and its text follow from that.

use super::error::{Check, flag_of, require};
use super::value::Value;
use std::ops::RangeInclusive;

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
    described_values: Option<String>,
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
        described_values: None,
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

    /// How the help gives the values, where not every core takes all of them.
    pub fn described(self, values: &str) -> Self {
        Rule { described_values: Some(values.into()), ..self }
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
        let help = meaning.trim().to_string()
            + &part(": ", self.described_values.as_ref().unwrap_or(&self.values), "");
        help + &part(". For ", scope, "") + &part(" [default: ", &self.default_text, "]")
    }

    fn applies_to(&self, config: &C) -> bool {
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

    /// The option as a user types it.
    pub fn text(&self, field: &str, value: T) -> String {
        let value = if self.is_flag { String::new() } else { format!(" {}", value.word()) };
        flag_of(field) + &value
    }
}
