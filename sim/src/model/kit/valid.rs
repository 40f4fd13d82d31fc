//! An item with its `valid`, kept in whole words.
//!
//! A struct of small fields is written a field at a time and copied a word at a time, and a processor
//! stalls on each such copy.

/// The bits of a word that an item may use. The top one is `valid`.
pub const ITEM_BITS: u32 = 63;
const VALID: u64 = 1 << ITEM_BITS;

/// What can be a small field.
pub trait Bits: Copy {
    /// For a record, the sum of its fields' widths. A number takes the width that its field gives it.
    const WIDTH: u32 = 0;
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

/// The width that a field of this type needs at least.
pub const fn least_width<S, T: Bits>(_field: fn(S) -> T) -> u32 {
    T::WIDTH
}

/// Implements [`Bits`] for a struct, or with a wide field [`Item`]. Each small field has its width.
///
/// ```
/// # use lzwcore_sim::{model::kit::valid::Bits, packed};
/// #[derive(Clone, Copy)]
/// struct Inner { a: u32 }
/// #[derive(Clone, Copy)]
/// struct Outer { inner: Inner, b: u32 }
/// packed!(Inner { a: 32 });
/// packed!(Outer { inner: Inner::WIDTH, b: 31 });
/// ```
///
/// Fields that overflow the word do not compile:
///
/// ```compile_fail,E0080
/// # #[derive(Clone, Copy)] struct Pair { a: u32, b: u32 }
/// lzwcore_sim::packed!(Pair { a: 32, b: 32 });
/// ```
///
/// Nor does a record in a field that is too narrow for it:
///
/// ```compile_fail,E0080
/// # #[derive(Clone, Copy)] struct Inner { a: u32 }
/// # #[derive(Clone, Copy)] struct Outer { inner: Inner }
/// lzwcore_sim::packed!(Inner { a: 32 });
/// lzwcore_sim::packed!(Outer { inner: 31 });
/// ```
#[doc(hidden)]
#[macro_export]
macro_rules! packed {
    (@check $name:ident $($field:ident: $width:expr),+) => {
        #[allow(clippy::int_plus_one, reason = "the last field may have one bit")]
        const _: () = {
            use $crate::model::kit::valid::{ITEM_BITS, least_width};
            assert!(0 $(+ $width)+ <= ITEM_BITS, concat!(stringify!($name), " does not fit in a word"));
            $(assert!(
                least_width(|item: $name| item.$field) <= $width,
                concat!(stringify!($field), " is too narrow for its record"),
            );)+
        };
    };
    (@pack $item:ident $($field:ident: $width:expr),+) => {
        [$(($crate::model::kit::valid::Bits::to_bits($item.$field), $width),)+]
            .into_iter()
            .rfold(0, |higher: u64, (bits, width): (u64, u32)| higher << width | bits)
    };
    (@take $bits:ident $width:expr) => {{
        let own = $bits & ((1 << $width) - 1);
        $bits >>= $width;
        $crate::model::kit::valid::Bits::from_bits(own)
    }};
    ($name:ident { $wide:ident: $kind:ident; $($field:ident: $width:expr),+ }) => {
        $crate::packed!(@check $name $($field: $width),+);

        impl $crate::model::kit::valid::Item for $name {
            type Wide = $kind;

            #[inline(always)]
            fn split(self) -> ($kind, u64) {
                (self.$wide, $crate::packed!(@pack self $($field: $width),+))
            }

            #[inline(always)]
            #[allow(unused_assignments, reason = "nothing follows the last field")]
            fn join($wide: $kind, mut bits: u64) -> Self {
                Self { $wide, $($field: $crate::packed!(@take bits $width),)+ }
            }
        }
    };
    ($name:ident { $($field:ident: $width:expr),+ }) => {
        $crate::packed!(@check $name $($field: $width),+);

        impl $crate::model::kit::valid::Bits for $name {
            const WIDTH: u32 = 0 $(+ $width)+;

            #[inline(always)]
            fn to_bits(self) -> u64 {
                $crate::packed!(@pack self $($field: $width),+)
            }

            #[inline(always)]
            #[allow(unused_assignments, reason = "nothing follows the last field")]
            fn from_bits(mut bits: u64) -> Self {
                Self { $($field: $crate::packed!(@take bits $width),)+ }
            }
        }
    };
}

pub(crate) use packed;

/// Stands for an `Option<T>`. An absent item has all fields zero.
#[derive(Clone, Copy)]
pub struct Valid<T: Item> {
    wide: T::Wide,
    bits: u64,
}

impl<T: Item> Default for Valid<T> {
    #[inline(always)]
    fn default() -> Self {
        Valid { wide: T::Wide::default(), bits: 0 }
    }
}

impl<T: Item> From<Option<T>> for Valid<T> {
    #[inline(always)]
    fn from(item: Option<T>) -> Self {
        item.map_or_else(Valid::default, Valid::new)
    }
}

impl<T: Item> Valid<T> {
    #[inline(always)]
    pub fn new(item: T) -> Self {
        let (wide, bits) = item.split();
        Valid { wide, bits: bits | VALID }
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

    #[inline(always)]
    pub fn map<U: Item>(self, change: impl FnOnce(T) -> U) -> Valid<U> {
        let (wide, bits) = change(self.item()).split();
        Valid { wide, bits: bits | self.bits & VALID }
    }

    /// `self` if `condition` holds, and else `other`, without a branch to mispredict.
    #[inline(always)]
    pub fn when(self, condition: bool, other: Self) -> Self {
        let pick = std::hint::select_unpredictable;
        Valid {
            wide: std::hint::select_unpredictable(condition, self.wide, other.wide),
            bits: pick(condition, self.bits, other.bits),
        }
    }

    #[inline(always)]
    pub fn only_if(self, condition: bool) -> Self {
        self.when(condition, Valid::default())
    }
}
