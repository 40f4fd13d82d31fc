//! The words of GIF.

use super::view::{Classification, Fixed, Growth, ParserView};
use crate::config::{Config, GIF_LITERAL_BITS, LITERALS};
use crate::engine::fault::Fault;
use crate::kit::*;

block! {
    /// The dialect of GIF: each packet has its own literal width, and CLEAR and the end code are the
    /// two codes after its literals.
    pub struct GifDialect(config: &Config) {
        pub clock: Signal<In, Clock>,
        pub view: Bus<In, ParserView> = bundle(ParserView::mask(config)),
        pub growth: Bus<Out, Growth> = bundle(Growth::mask(config)),
        pub class: Bus<Out, Classification> = bundle(Classification::mask(config)),
        literal_bits: Reg = reg(config.literal_port_bits()),
        is_clear: DFF<Bit>,
        is_end: DFF<Bit>,
        clear_code: Bus<Local> = bus(bit_length(LITERALS)),
        control_codes: Param = param(config.format.control_codes()),
        widest: Param = widest,
        table_size: Param = table_size,
        fewest_literal_bits: Param = param(*GIF_LITERAL_BITS.start()),
        most_literal_bits: Param = param(*GIF_LITERAL_BITS.end()),
        bad_literal_bits: Param = Fault::BadSetting.param(),
    } where {
        let Fixed { widest, table_size, .. } = Fixed::new(config);
    }
}

impl Logic for GifDialect {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, literal_bits, is_clear, is_end);
        self.clear_code.next = 1 << self.literal_bits.q.val();
        self.growth.next.literal_bits = self.literal_bits.q.val();
        self.growth.next.first_width = self.literal_bits.q.val() + 1;
        self.growth.next.first_entry = self.clear_code.val() | self.control_codes.val();
        self.growth.next.widest = self.widest.val();
        self.growth.next.table_size = self.table_size.val();
        self.growth.next.early = false;

        // The literal width comes with the packet's first beat.
        self.class.next.refuses = self.view.val().starts
            & ((self.view.val().literal_bits < self.fewest_literal_bits.val())
                | (self.view.val().literal_bits > self.most_literal_bits.val()));
        self.class.next.fault = 0.into();
        if self.view.val().starts {
            self.class.next.fault = self.bad_literal_bits.val();
            self.literal_bits.d.next = self.view.val().literal_bits;
        }

        self.class.next.value = self.view.val().peek & self.view.val().mask;
        if self.view.val().enable {
            self.is_clear.d.next = self.class.val().value == self.clear_code.val();
            self.is_end.d.next = self.class.val().value == (self.clear_code.val() | 1);
        }
        self.class.next.is_control = self.is_clear.q.val() | self.is_end.q.val();
        self.class.next.is_clear = self.is_clear.q.val();
        self.class.next.ends = self.view.val().in_codes & self.is_end.q.val();
    }
}
