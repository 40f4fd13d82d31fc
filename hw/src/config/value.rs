//! An option's value, as a user types it and as a request holds it.

use super::choices::{CoreChoice, Keep, Reset};
use super::formats::{Format, WhenFull};

/// Reads a size, in which K, M and G are powers of 1024.
pub fn byte_count<T: TryFrom<u64>>(text: &str) -> Result<T, &'static str> {
    let count = parse_size::Config::new().with_binary().parse_size(text).ok();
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

/// A request always names its format, since the default one depends on other options.
impl Request<Format> for Format {
    fn given(self) -> Option<Format> {
        Some(self)
    }

    fn of(value: Option<Format>) -> Self {
        value.unwrap_or_default()
    }
}

impl Value for Format {
    fn word(self) -> String {
        self.name().into()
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
    WhenFull: lower_case;
    CoreChoice: lower_case;
    Keep: lower_case;
    Reset: lower_case;
}
