//! The words of the `recycle` format.

use super::view::{Classification, Fixed, Growth, ParserView};
use crate::config::Config;
use crate::kit::*;

block! {
    /// The dialect of `recycle`: every word is a data code. It has no register.
    pub struct RecycleDialect(config: &Config) {
        pub view: Bus<In, ParserView> = bundle(ParserView::mask(config)),
        pub growth: Bus<Out, Growth> = bundle(Growth::mask(config)),
        pub class: Bus<Out, Classification> = bundle(Classification::mask(config)),
        literal_bits: Param = literal_bits,
        first_width: Param = first_width,
        first_entry: Param = first_entry,
        widest: Param = widest,
        table_size: Param = table_size,
    } where {
        let Fixed { literal_bits, first_width, first_entry, widest, table_size } =
            Fixed::new(config);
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
