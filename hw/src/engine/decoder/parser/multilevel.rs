//! The words of multilevel LZW.

use super::view::{Classification, Fixed, Growth, ParserView};
use crate::config::Config;
use crate::engine::fault::Fault;
use crate::kit::*;

block! {
    /// The dialect of multilevel LZW: no control code, and a flag above each code, which must be set
    /// on just the last word of each width.
    pub struct MultilevelDialect(config: &Config) {
        pub clock: Signal<In, Clock>,
        pub view: Bus<In, ParserView> = bundle(ParserView::mask(config)),
        pub growth: Bus<Out, Growth> = bundle(Growth::mask(config)),
        pub class: Bus<Out, Classification> = bundle(Classification::mask(config)),
        level_flag: DFF<Bit>,
        literal_bits: Param = literal_bits,
        first_width: Param = first_width,
        first_entry: Param = first_entry,
        widest: Param = widest,
        table_size: Param = table_size,
        bad_level_flag: Param = Fault::LevelFlag.param(),
    } where {
        let Fixed { literal_bits, first_width, first_entry, widest, table_size } =
            Fixed::new(config);
    }
}

impl Logic for MultilevelDialect {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, level_flag);
        self.growth.next.literal_bits = self.literal_bits.val();
        self.growth.next.first_width = self.first_width.val();
        self.growth.next.first_entry = self.first_entry.val();
        self.growth.next.widest = self.widest.val();
        self.growth.next.table_size = self.table_size.val();
        self.growth.next.early = true;

        self.class.next.value = self.view.val().peek & self.view.val().mask;
        if self.view.val().enable {
            self.level_flag.d.next =
                (self.view.val().peek & (self.view.val().mask << 1) & !self.view.val().mask).any();
        }

        // The filling of the last byte is no word, so its flag cannot be wrong.
        self.class.next.is_control = self.level_flag.q.val() != self.view.val().field_widens;
        self.class.next.ends = self.view.val().in_codes & self.class.val().is_control;
        self.class.next.fault = 0.into();
        if !self.view.val().field_overruns {
            self.class.next.fault = self.bad_level_flag.val();
        }
    }
}
