//! The words of the `recycle` format.

use super::view::{Classification, Fixed, Growth, ParserView};
use crate::config::Config;
use crate::kit::*;

block! {
    /// The dialect of `recycle`: every word is a data code. It has no register.
    pub struct RecycleDialect {
        pub view: Bus<In, ParserView>,
        pub growth: Bus<Out, Growth>,
        pub class: Bus<Out, Classification>,
        literal_bits: Param,
        first_width: Param,
        first_entry: Param,
        widest: Param,
        table_size: Param,
    }
}

impl RecycleDialect {
    pub fn new(config: &Config) -> Self {
        let Fixed { literal_bits, first_width, first_entry, widest, table_size } =
            Fixed::new(config);
        Self {
            view: bundle(ParserView::mask(config)),
            growth: bundle(Growth::mask(config)),
            class: bundle(Classification::mask(config)),
            literal_bits,
            first_width,
            first_entry,
            widest,
            table_size,
            ..Default::default()
        }
    }
}

impl Logic for RecycleDialect {
    #[hdl_gen]
    fn update(&mut self) {
        self.growth.next.literal_bits = self.literal_bits.val();
        self.growth.next.first_width = self.first_width.val();
        self.growth.next.first_entry = self.first_entry.val();
        self.growth.next.widest = self.widest.val();
        self.growth.next.table_size = self.table_size.val();
        self.growth.next.early = false;
        self.class.next.value = self.view.val().peek & self.view.val().mask;
        self.class.next.is_control = false;
        self.class.next.ends = false;
        self.class.next.fault = 0.into();
    }
}
