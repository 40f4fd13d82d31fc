//! The words of TIFF and PDF.

use super::view::{Classification, Fixed, Growth, ParserView};
use crate::config::{Config, Format, LITERALS};
use crate::kit::*;

block! {
    /// The dialect of TIFF and PDF: the most significant bit first, with CLEAR and an end code.
    ///
    /// A TIFF strip that opens with CLEAR low bit first is old-style, and is read as a GIF is.
    pub struct TiffDialect {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub view: Bus<In, ParserView>,
        pub growth: Bus<Out, Growth>,
        pub class: Bus<Out, Classification>,
        /// The strip is old-style. This is also set between packets, so that the first word is seen
        /// low bit first.
        old_style: DFF<Bit>,
        is_clear: DFF<Bit>,
        is_end: DFF<Bit>,
        reversed: Bus<Local>,
        /// The bits that a word lacks of the widest.
        spare_bits: Bus<Local>,
        literal_bits: Param,
        first_width: Param,
        first_entry: Param,
        widest: Param,
        table_size: Param,
        clear_code: Param,
        end_code: Param,
        /// Some encoders widen too late for the end code, which then reads as twice itself.
        short_end_code: Param,
        may_be_old_style: Param<Bit>,
        early_change: Param<Bit>,
        _widest: usize,
    }
}

impl TiffDialect {
    pub fn new(config: &Config) -> Self {
        let Fixed { literal_bits, first_width, first_entry, widest, table_size } =
            Fixed::new(config);
        Self {
            view: bundle(ParserView::mask(config)),
            growth: bundle(Growth::mask(config)),
            class: bundle(Classification::mask(config)),
            reversed: bus(config.widest_word()),
            spare_bits: bus(bit_length(config.widest_word() - bit_length(LITERALS))),
            literal_bits,
            first_width,
            first_entry,
            widest,
            table_size,
            clear_code: param(LITERALS),
            end_code: param(LITERALS + 1),
            short_end_code: param(2 * (LITERALS + 1)),
            may_be_old_style: flag(config.format == Format::Tiff),
            early_change: flag(config.early_change),
            _widest: config.widest_word(),
            ..Default::default()
        }
    }
}

impl Logic for TiffDialect {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, old_style, is_clear, is_end);
        self.class.next.msb_first = !(self.may_be_old_style.val() & self.old_style.q.val());
        self.growth.next.literal_bits = self.literal_bits.val();
        self.growth.next.first_width = self.first_width.val();
        self.growth.next.first_entry = self.first_entry.val();
        self.growth.next.widest = self.widest.val();
        self.growth.next.table_size = self.table_size.val();
        self.growth.next.early = self.early_change.val() & self.class.val().msb_first;

        // Reversing the widest word and dropping its spare bits needs only a short shifter.
        self.reversed.next = 0.into();
        for i in 0..self._widest {
            self.reversed.next = self
                .reversed
                .val()
                .replace_bit(i, (self.view.val().peek >> (self.widest.val() - 1 - i)).get_bit(0));
        }
        self.spare_bits.next = self.widest.val() - self.view.val().width;
        self.class.next.value = self.view.val().peek & self.view.val().mask;
        if self.class.val().msb_first {
            self.class.next.value = self.reversed.val() >> self.spare_bits.val();
        }

        self.class.next.needs_lookahead = self.class.val().msb_first & self.view.val().just_widened;
        if self.view.val().enable {
            self.is_clear.d.next = self.class.val().value == self.clear_code.val();
            self.is_end.d.next = (self.class.val().value == self.end_code.val())
                | (self.class.val().needs_lookahead
                    & self.view.val().is_final
                    & (self.class.val().value == self.short_end_code.val()));
        }
        self.class.next.is_control = self.is_clear.q.val() | self.is_end.q.val();
        self.class.next.is_clear = self.is_clear.q.val();
        self.class.next.ends = self.view.val().in_codes & self.is_end.q.val();

        if self.rst.val() | self.view.val().is_draining {
            self.old_style.d.next = true;
        } else if self.view.val().enable & self.view.val().starts {
            self.old_style.d.next =
                !self.view.val().overruns & (self.class.val().value == self.clear_code.val());
        }
    }
}
