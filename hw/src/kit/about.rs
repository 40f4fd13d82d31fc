//! Carries a block's name and documentation to the Verilog writer, which sees only signals.

use rust_hdl::prelude::*;
use std::any::Any;
use std::marker::PhantomData;

/// The name of the constant that carries a block's documentation. Its type is a record of texts: the first
/// field is the block's name and contract, and each other a signal's name and meaning.
pub const ABOUT: &str = "about";

/// What [`block!`] knows of a block.
pub trait Described {
    /// The block and then each of its fields, with their documentation.
    const TEXTS: &'static [(&'static str, &'static str)];

    /// A field by its name, for a test bench that drives ports by theirs.
    fn field(&mut self, name: &str) -> Option<&mut dyn Any>;
}

pub struct About<B>(&'static str, PhantomData<fn() -> B>);

impl<B> About<B> {
    /// Names the instance of a block that is one of several, each with another job.
    pub fn role(name: &'static str) -> Self {
        About(name, PhantomData)
    }
}

impl<B> Default for About<B> {
    fn default() -> Self {
        About::role("")
    }
}

impl<B> Logic for About<B> {
    fn update(&mut self) {}
}

impl<B: Described> Block for About<B> {
    fn connect_all(&mut self) {}

    fn update_all(&mut self) {}

    fn has_changed(&self) -> bool {
        false
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        probe.visit_atom(name, self);
    }
}

impl<B: Described> Atom for About<B> {
    fn bits(&self) -> usize {
        0
    }
    fn connected(&self) -> bool {
        true
    }
    fn changed(&self) -> bool {
        false
    }
    fn kind(&self) -> AtomKind {
        AtomKind::Constant
    }
    fn descriptor(&self) -> TypeDescriptor {
        let text = |&(name, text): &(&str, &str)| {
            let kind = TypeDescriptor { name: text.into(), kind: TypeKind::Bits(0) };
            Box::new(TypeField { fieldname: name.into(), kind })
        };
        TypeDescriptor {
            name: self.0.into(),
            kind: TypeKind::Composite(B::TEXTS.iter().map(text).collect()),
        }
    }
    fn vcd(&self) -> VCDValue {
        false.vcd()
    }
    fn id(&self) -> usize {
        0
    }
    fn verilog(&self) -> VerilogLiteral {
        false.into()
    }
    fn constraints(&self) -> Vec<PinConstraint> {
        Vec::new()
    }
}

/// Declares a `LogicBlock`. Its documentation is its contract, and opens its Verilog module.
///
/// With parameters it also gets `new`. A field then has the value after its `=`, or else its default. The
/// values may use what a `where` block binds. `as` gives the block [a role](About::role).
macro_rules! block {
    (
        $(#[doc = $contract:literal])+
        $visibility:vis struct $name:ident $(<$item:ident>)? ($($parameters:tt)*) $(as $role:tt)? {
            $($(#[doc = $meaning:literal])* $field_visibility:vis $field:ident: $kind:ty $(= $value:expr)?,)+
        } $(where { $($bindings:tt)+ })?
    ) => {
        block! {
            $(#[doc = $contract])+
            $visibility struct $name $(<$item>)? {
                $($(#[doc = $meaning])* $field_visibility $field: $kind,)+
            }
        }

        impl $(<$item: Value>)? $name $(<$item>)? {
            $visibility fn new($($parameters)*) -> Self {
                $($($bindings)+)?
                Self { $($($field: $value,)?)+ $(about: About::role $role,)? ..Default::default() }
            }
        }
    };
    (
        $(#[doc = $contract:literal])+
        $visibility:vis struct $name:ident $(<$item:ident>)? {
            $($(#[doc = $meaning:literal])* $field_visibility:vis $field:ident: $kind:ty,)+
        }
    ) => {
        $(#[doc = $contract])+
        #[derive(LogicBlock, Default)]
        $visibility struct $name $(<$item: Value>)? {
            $($(#[doc = $meaning])* $field_visibility $field: $kind,)+
            about: About<Self>,
        }

        impl $(<$item: Value>)? Described for $name $(<$item>)? {
            const TEXTS: &'static [(&'static str, &'static str)] = &[
                (stringify!($name), concat!($($contract, "\n",)+)),
                $((stringify!($field), concat!($($meaning, "\n",)*)),)+
            ];

            fn field(&mut self, name: &str) -> Option<&mut dyn std::any::Any> {
                match name {
                    $(stringify!($field) => Some(&mut self.$field),)+
                    _ => None,
                }
            }
        }
    };
}
pub(crate) use block;
