//! An option's value, as a user types it and as a request holds it.

use super::choices::{Keep, Reset};
use super::formats::{Format, WhenFull};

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
