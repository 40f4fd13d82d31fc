//! An item with its `valid`, kept in whole words.
//!
//! A struct of small fields is written a field at a time and copied a word at a time, and a processor
//! stalls on each such copy.

const VALID: u64 = 1 << 63;

/// What can be a small field.
pub trait Bits: Copy {
    fn to_bits(self) -> u64;
    fn from_bits(bits: u64) -> Self;
}

impl Bits for bool {
    #[inline(always)]
    fn to_bits(self) -> u64 {
        self.into()
    }

    #[inline(always)]
    fn from_bits(bits: u64) -> bool {
        bits != 0
    }
}

macro_rules! unsigned_bits {
    ($($kind:ty),+) => {
        $(impl Bits for $kind {
            #[inline(always)]
            fn to_bits(self) -> u64 {
                self.into()
            }

            #[inline(always)]
            fn from_bits(bits: u64) -> $kind {
                bits as $kind
            }
        })+
    };
}

unsigned_bits!(u8, u16, u32);

/// An item as up to 63 bits, beside any field that is too wide for those.
pub trait Item: Copy {
    type Wide: Copy + Default;

    fn split(self) -> (Self::Wide, u64);
    fn join(wide: Self::Wide, bits: u64) -> Self;
}

impl<T: Bits> Item for T {
    type Wide = ();

    #[inline(always)]
    fn split(self) -> ((), u64) {
        ((), self.to_bits())
    }

    #[inline(always)]
    fn join((): (), bits: u64) -> T {
        T::from_bits(bits)
    }
}

/// Implements [`Bits`] for a struct, or with a wide field [`Item`]. Each small field has its width.
macro_rules! packed {
    (@pack $item:ident $($field:ident $width:literal)+) => {
        [$(($crate::model::kit::held::Bits::to_bits($item.$field), $width),)+]
            .into_iter()
            .rfold(0, |higher: u64, (bits, width): (u64, u32)| higher << width | bits)
    };
    (@take $bits:ident $width:literal) => {{
        let own = $bits & ((1 << $width) - 1);
        $bits >>= $width;
        $crate::model::kit::held::Bits::from_bits(own)
    }};
    ($name:ident { $($field:ident: $width:literal),+ }) => {
        impl $crate::model::kit::held::Bits for $name {
            #[inline(always)]
            fn to_bits(self) -> u64 {
                packed!(@pack self $($field $width)+)
            }

            #[inline(always)]
            #[allow(unused_assignments, reason = "nothing follows the last field")]
            fn from_bits(mut bits: u64) -> Self {
                Self { $($field: packed!(@take bits $width),)+ }
            }
        }
    };
    ($name:ident { $wide:ident: $kind:ident; $($field:ident: $width:literal),+ }) => {
        impl $crate::model::kit::held::Item for $name {
            type Wide = $kind;

            #[inline(always)]
            fn split(self) -> ($kind, u64) {
                (self.$wide, packed!(@pack self $($field $width)+))
            }

            #[inline(always)]
            #[allow(unused_assignments, reason = "nothing follows the last field")]
            fn join($wide: $kind, mut bits: u64) -> Self {
                Self { $wide, $($field: packed!(@take bits $width),)+ }
            }
        }
    };
}

pub(crate) use packed;

/// Stands for an `Option<T>`. An absent item has all fields zero.
#[derive(Clone, Copy)]
pub struct Held<T: Item> {
    wide: T::Wide,
    bits: u64,
}

impl<T: Item> Default for Held<T> {
    #[inline(always)]
    fn default() -> Self {
        Held { wide: T::Wide::default(), bits: 0 }
    }
}

impl<T: Item> From<Option<T>> for Held<T> {
    #[inline(always)]
    fn from(item: Option<T>) -> Self {
        item.map_or_else(Held::default, Held::new)
    }
}

impl<T: Item> Held<T> {
    #[inline(always)]
    pub fn new(item: T) -> Self {
        let (wide, bits) = item.split();
        Held { wide, bits: bits | VALID }
    }

    #[inline(always)]
    pub fn is_some(self) -> bool {
        self.bits & VALID != 0
    }

    #[inline(always)]
    pub fn item(self) -> T {
        T::join(self.wide, self.bits & !VALID)
    }

    #[inline(always)]
    pub fn get(self) -> Option<T> {
        self.is_some().then(|| self.item())
    }

    /// `self` if `condition` holds, and else `other`, without a branch to mispredict.
    #[inline(always)]
    pub fn when(self, condition: bool, other: Self) -> Self {
        let pick = std::hint::select_unpredictable;
        Held {
            wide: std::hint::select_unpredictable(condition, self.wide, other.wide),
            bits: pick(condition, self.bits, other.bits),
        }
    }

    #[inline(always)]
    pub fn only_if(self, condition: bool) -> Self {
        self.when(condition, Held::default())
    }
}
