//! The words of TIFF and PDF.

use super::view::{Classification, Fixed, Growth, ParserView};
use crate::config::{Config, Format, LITERALS};
use crate::kit::*;

block! {
    /// The dialect of TIFF and PDF: the most significant bit first, with CLEAR and an end code.
    ///
    /// A TIFF strip that opens with CLEAR low bit first is old-style, and is read as a GIF is.
    pub struct TiffDialect(config: &Config) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub view: Bus<In, ParserView> = bundle(ParserView::mask(config)),
        pub growth: Bus<Out, Growth> = bundle(Growth::mask(config)),
        pub class: Bus<Out, Classification> = bundle(Classification::mask(config)),
        /// The strip is old-style. This is also set between packets, so that the first word is seen
        /// low bit first.
        old_style: DFF<Bit>,
        /// The field is the packet's first word, which was only looked at.
        is_opening: DFF<Bit>,
        /// The field is CLEAR or the end code, which differ in their lowest bit.
        is_control: DFF<Bit>,
        /// Some encoders widen too late for the end code, which then reads as twice itself.
        is_short_end: DFF<Bit>,
        is_end: Signal<Local, Bit>,
        reversed: Bus<Local> = bus(config.widest_word()),
        /// The bits that a word lacks of the widest.
        spare_bits: Bus<Local> = bus(bit_length(config.widest_word() - bit_length(LITERALS))),
        /// CLEAR and a code's lowest bit as they lie in the stream, so that comparing need not wait
        /// for the shifter.
        clear_bits: Bus<Local> = bus(config.widest_word()),
        lowest_bit: Bus<Local> = bus(config.widest_word()),
        word: Bus<Local> = bus(config.widest_word()),
        literal_bits: Param = literal_bits,
        first_width: Param = first_width,
        first_entry: Param = first_entry,
        widest: Param = widest,
        table_size: Param = table_size,
        clear_code: Param = param(LITERALS),
        may_be_old_style: Param<Bit> = flag(config.format == Format::Tiff),
        early_change: Param<Bit> = flag(config.early_change),
        _widest: usize = config.widest_word(),
    } where {
        let Fixed { literal_bits, first_width, first_entry, widest, table_size } =
            Fixed::new(config);
    }
}

impl Logic for TiffDialect {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, old_style, is_opening, is_control, is_short_end);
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
        self.word.next = self.view.val().peek & self.view.val().mask;
        self.class.next.value = self.word.val();
        self.clear_bits.next = self.clear_code.val();
        self.lowest_bit.next = 1.into();
        if self.class.val().msb_first {
            self.lowest_bit.next = self.view.val().mask & !(self.view.val().mask >> 1);
            self.clear_bits.next = self.lowest_bit.val() >> self.literal_bits.val();
            self.class.next.value = self.reversed.val() >> self.spare_bits.val();
        }

        self.class.next.needs_lookahead = self.class.val().msb_first & self.view.val().just_widened;
        if self.view.val().enable {
            self.is_opening.d.next = self.view.val().starts;
            self.is_control.d.next =
                (self.word.val() & !self.lowest_bit.val()) == self.clear_bits.val();
            self.is_short_end.d.next = self.class.val().needs_lookahead
                & self.view.val().is_final
                & (self.word.val() == ((self.clear_bits.val() | self.lowest_bit.val()) >> 1));
        }
        self.is_end.next = self.is_short_end.q.val()
            | (self.is_control.q.val() & self.view.val().field_value.get_bit(0));
        self.class.next.is_control = self.is_control.q.val() | self.is_short_end.q.val();
        self.class.next.is_clear =
            self.is_control.q.val() & !self.view.val().field_value.get_bit(0);
        self.class.next.ends = self.view.val().in_codes & self.is_end.val();

        if self.rst.val() | self.view.val().is_draining {
            self.old_style.d.next = true;
            self.is_opening.d.next = false;
        } else if self.is_opening.q.val() {
            self.old_style.d.next = !self.view.val().field_overruns & self.class.val().is_clear;
        }
    }
}
