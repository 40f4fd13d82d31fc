//! The values that buses carry.

use rust_hdl::prelude::*;
use std::cmp::Ordering;
use std::ops::{Add, BitAnd, BitOr, BitXor, Not, Shl, Shr, Sub};

/// An unsigned number. Expressions lose no bits; a signal keeps as many as it is wide.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Word(pub u128);

/// The mask of a field that is `width` bits wide.
pub fn ones(width: usize) -> Word {
    !(!Word(0) << width)
}

/// The number of bits that `value` needs.
pub fn bit_length(value: usize) -> usize {
    (usize::BITS - value.leading_zeros()) as usize
}

impl Word {
    pub fn any(self) -> bool {
        self.0 != 0
    }

    pub fn xor(self) -> bool {
        self.0.count_ones() % 2 == 1
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn get_bit(self, index: usize) -> bool {
        (self >> index).0 & 1 == 1
    }

    pub fn get_bits<const WIDTH: usize>(self, low: usize) -> Word {
        (self >> low) & ones(WIDTH)
    }

    pub fn replace_bit(self, index: usize, bit: bool) -> Word {
        (self & !(Word(1) << index)) | (Word::from(bit) << index)
    }
}

macro_rules! operator {
    ($name:ident, $method:ident, $apply:expr) => {
        impl $name for Word {
            type Output = Word;
            fn $method(self, other: Word) -> Word {
                Word($apply(self.0, other.0))
            }
        }
        impl $name<usize> for Word {
            type Output = Word;
            fn $method(self, other: usize) -> Word {
                self.$method(Word::from(other))
            }
        }
    };
}

operator!(Add, add, u128::wrapping_add);
operator!(Sub, sub, u128::wrapping_sub);
operator!(BitAnd, bitand, u128::bitand);
operator!(BitOr, bitor, u128::bitor);
operator!(BitXor, bitxor, u128::bitxor);
operator!(Shl, shl, |value: u128, by: u128| value.unbounded_shl(by.min(128) as u32));
operator!(Shr, shr, |value: u128, by: u128| value.unbounded_shr(by.min(128) as u32));

impl Shl<Word> for usize {
    type Output = Word;
    fn shl(self, by: Word) -> Word {
        Word::from(self) << by
    }
}

impl Not for Word {
    type Output = Word;
    fn not(self) -> Word {
        Word(!self.0)
    }
}

impl From<usize> for Word {
    fn from(value: usize) -> Word {
        Word(value as u128)
    }
}

impl From<bool> for Word {
    fn from(value: bool) -> Word {
        Word(value.into())
    }
}

impl From<Word> for Bits<128> {
    fn from(word: Word) -> Self {
        word.0.to_bits()
    }
}

impl PartialEq<usize> for Word {
    fn eq(&self, other: &usize) -> bool {
        *self == Word::from(*other)
    }
}

impl PartialOrd<usize> for Word {
    fn partial_cmp(&self, other: &usize) -> Option<Ordering> {
        self.partial_cmp(&Word::from(*other))
    }
}

impl Synth for Word {
    const BITS: usize = 128;

    fn descriptor() -> TypeDescriptor {
        ones(Self::BITS).describe()
    }

    fn vcd(self) -> VCDValue {
        Bits::<128>::from(self).vcd()
    }

    fn verilog(self) -> VerilogLiteral {
        self.0.into()
    }
}

/// A value whose width is given by a mask of its own type.
pub trait Value: Synth + 'static {
    /// Drops the bits that `mask` lacks.
    fn clip(self, mask: Self) -> Self;

    /// The fields and widths that this mask stands for.
    fn describe(self) -> TypeDescriptor;
}

impl Value for Word {
    fn clip(self, mask: Word) -> Word {
        self & mask
    }

    fn describe(self) -> TypeDescriptor {
        TypeDescriptor { name: "Word".into(), kind: TypeKind::Bits(self.0.count_ones() as usize) }
    }
}

impl Value for bool {
    fn clip(self, mask: bool) -> bool {
        self & mask
    }

    fn describe(self) -> TypeDescriptor {
        TypeDescriptor { name: "Bit".into(), kind: TypeKind::Bits(self.into()) }
    }
}

/// Declares a `LogicStruct` of `Word`, `bool` and record fields that a [`Bus`](super::Bus) can carry.
macro_rules! record {
    ($(#[$doc:meta])* $name:ident { $($(#[$field_doc:meta])* $field:ident: $kind:ident,)+ }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
        pub struct $name {
            $($(#[$field_doc])* pub $field: $kind,)+
        }

        impl Value for $name {
            fn clip(self, mask: Self) -> Self {
                Self { $($field: self.$field.clip(mask.$field),)+ }
            }

            fn describe(self) -> TypeDescriptor {
                let fields = vec![$(Box::new(TypeField {
                    fieldname: stringify!($field).into(),
                    kind: self.$field.describe(),
                }),)+];
                TypeDescriptor { name: stringify!($name).into(), kind: TypeKind::Composite(fields) }
            }
        }
    };
}
pub(crate) use record;
