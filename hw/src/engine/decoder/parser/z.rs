//! The words of `.Z`.

use super::header::Header;
use super::view::{Classification, Fixed, Growth, ParserView};
use crate::config::{Config, LITERALS, Z_GROUP_BITS};
use crate::engine::fault::Fault;
use crate::kit::*;

block! {
    /// The dialect of `.Z`: a header, CLEAR only in block mode and never first, no end code, and
    /// padding to a group of eight codes before each new width.
    pub struct ZDialect(config: &Config) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub view: Bus<In, ParserView> = bundle(ParserView::mask(config)),
        pub growth: Bus<Out, Growth> = bundle(Growth::mask(config)),
        pub class: Bus<Out, Classification> = bundle(Classification::mask(config)),
        header: Header = Header::new(config),
        is_clear: DFF<Bit>,
        /// The codes so far in this group.
        group: Reg = reg(Z_GROUP_BITS),
        reads_header: Signal<Local, Bit>,
        clear_code: Param = param(LITERALS),
        literal_bits: Param = literal_bits,
        first_width: Param = first_width,
        bad_code: Param = Fault::BadCode.param(),
        bad_header: Param = Fault::BadHeader.param(),
        too_wide: Param = Fault::TooWide.param(),
    } where {
        let Fixed { literal_bits, first_width, .. } = Fixed::new(config);
    }
}

impl Logic for ZDialect {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, is_clear, group);
        clock!(self, clock, header);
        self.reads_header.next =
            self.view.val().enable & self.view.val().in_header & self.view.val().field_valid;
        self.header.restarts.next = self.rst.val() | self.view.val().is_draining;
        self.header.reads.next = self.reads_header.val();
        self.header.octet.next = self.view.val().field_value;

        // Without block mode, the code of CLEAR is the first entry.
        self.growth.next.literal_bits = self.literal_bits.val();
        self.growth.next.first_width = self.first_width.val();
        self.growth.next.first_entry =
            self.clear_code.val().replace_bit(0, self.header.block_mode.val());
        self.growth.next.widest = self.header.widest.val();
        self.growth.next.table_size = self.header.table_size.val();
        self.growth.next.early = false;

        self.class.next.value = self.view.val().peek & self.view.val().mask;
        self.class.next.pads = self.group.q.val().any();
        if self.view.val().enable {
            self.is_clear.d.next =
                (self.class.val().value == self.clear_code.val()) & self.header.block_mode.val();
        }
        if self.reads_header.val() {
            self.group.d.next = 0.into();
        } else if self.view.val().takes {
            self.group.d.next = self.group.q.val() + 1;
        }

        // Running out of bits is a fault in the header, and elsewhere the end.
        self.class.next.ends_header = self.header.is_last.val();
        self.class.next.is_control = self.is_clear.q.val();
        self.class.next.is_clear = self.is_clear.q.val();
        self.class.next.ends = false;
        self.class.next.fault = 0.into();
        if self.view.val().in_header {
            self.class.next.ends = self.header.is_wrong.val() | self.header.is_too_wide.val();
            self.class.next.fault = self.too_wide.val();
            if self.view.val().field_overruns | self.header.is_wrong.val() {
                self.class.next.fault = self.bad_header.val();
            }
        } else if self.view.val().in_codes & !self.view.val().field_overruns {
            self.class.next.ends = self.is_clear.q.val() & self.view.val().is_first;
            self.class.next.fault = self.bad_code.val();
        }
    }
}
