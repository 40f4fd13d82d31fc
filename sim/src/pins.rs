//! A top module's ports in one cycle, as fields and by name.

use lzwcore_hw::Port;

/// The most inputs, or outputs, that a top has.
pub const MOST_PINS: usize = 64;

/// A value for each of [`Pins::NAMES`].
pub type Levels = [u128; MOST_PINS];

/// The inputs or the outputs of a twin. They may include ports that some configurations lack.
pub trait Pins: Copy + Default + PartialEq + std::fmt::Debug + 'static {
    const NAMES: &'static [&'static str];

    fn write_to(&self, levels: &mut Levels);

    /// Each field keeps the bits that it has room for.
    fn read_from(levels: &Levels) -> Self;

    fn levels(&self) -> Levels {
        let mut levels = [0; MOST_PINS];
        self.write_to(&mut levels);
        levels
    }

    fn slot(name: &str) -> Option<usize> {
        Self::NAMES.iter().position(|own| *own == name)
    }

    fn get(&self, name: &str) -> Option<u128> {
        Some(self.levels()[Self::slot(name)?])
    }
}

/// The circuit has a port that its twin lacks.
#[derive(Clone, Debug, thiserror::Error)]
#[error("internal fault: the model has no port `{0}`")]
pub struct UnknownPort(String);

pub fn slot_of<P: Pins>(name: &str) -> Result<usize, UnknownPort> {
    P::slot(name).ok_or_else(|| UnknownPort(name.into()))
}

/// The slot of each port but the clock, among the inputs or the outputs.
pub fn slots<I: Pins, O: Pins>(ports: &[Port]) -> Result<Vec<usize>, UnknownPort> {
    let slot = |port: &Port| {
        if port.is_input { slot_of::<I>(port.inner_name()) } else { slot_of::<O>(&port.name) }
    };
    ports.iter().filter(|port| !port.is_clock()).map(slot).collect()
}

/// A field's type.
pub trait Level: Into<u128> {
    fn from_bits(bits: u128) -> Self;
}

impl Level for bool {
    fn from_bits(bits: u128) -> bool {
        bits & 1 == 1
    }
}

macro_rules! unsigned_levels {
    ($($kind:ty),+) => {
        $(impl Level for $kind {
            fn from_bits(bits: u128) -> $kind {
                bits as $kind
            }
        })+
    };
}
unsigned_levels!(u8, u16, u32, u64, u128);

/// Declares a struct whose fields are named after ports.
macro_rules! pins {
    ($(#[$doc:meta])* $name:ident { $($field:ident: $kind:ty,)+ }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        pub struct $name {
            $(pub $field: $kind,)+
        }

        impl $crate::pins::Pins for $name {
            const NAMES: &'static [&'static str] = &[$(stringify!($field),)+];

            #[inline]
            fn write_to(&self, levels: &mut $crate::pins::Levels) {
                levels[..Self::NAMES.len()].copy_from_slice(&[$(self.$field.into(),)+]);
            }

            #[inline]
            fn read_from(levels: &$crate::pins::Levels) -> Self {
                let [$($field,)+ ..] = levels;
                Self { $($field: $crate::pins::Level::from_bits(*$field),)+ }
            }
        }
    };
}
pub(crate) use pins;
