//! Turns the words of a stream into data codes.

mod code_width;
mod dialect;
mod gif;
mod header;
mod multilevel;
mod recycle;
mod sequencer;
mod tiff;
mod view;
mod z;

use super::checker::Code;
use super::unpacker::BitReader;
use crate::config::Config;
use crate::kit::*;
use code_width::CodeWidth;
use dialect::Dialect;
use sequencer::Sequencer;

record! {
    /// The field: the word that was fetched in the last step, and is acted on in this one.
    Fetched {
        value: Word,
        overruns: bool,
        /// As a data code, this is the last at its width.
        widens: bool,
        new_entry: Word,
    }
}

block! {
    /// Follows a stream's grammar, and passes on its data codes and its end.
    ///
    /// A word is fetched in one cycle and acted on, as the field, in the next. Plain data codes
    /// overlap; any other field pauses fetching for that cycle, so a new width is in place before it
    /// is used.
    pub struct Parser(config: &Config) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub bits: BitReader = BitReader::new(config),
        pub codes: Producer<Code> = Producer::new(code),
        /// The checker has refused a code and ends the packet itself.
        pub abort: Signal<In, Bit>,
        /// A CLEAR that is not the packet's first code is acted on.
        pub cleared: Signal<Out, Bit>,
        sequencer: Sequencer = Sequencer::new(config),
        dialect: Dialect = Dialect::new(config),
        code_width: CodeWidth = CodeWidth::new(config),
        field: Reg<Fetched> = bundle_reg(Fetched {
            value: code.code,
            overruns: true,
            widens: true,
            new_entry: code.new_entry,
        }),
        field_valid: DFF<Bit>,
        enable: Signal<Local, Bit>,
        is_data: Signal<Local, Bit>,
        ends: Signal<Local, Bit>,
        ends_packet: Signal<Local, Bit>,
    } where {
        let code = Code::mask(config);
    }
}

impl Logic for Parser {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, field, field_valid);
        clock!(self, clock, sequencer, dialect, code_width);
        self.enable.next = self.codes.ready.val();

        // Act on the field.
        self.is_data.next = self.sequencer.phases.val().codes
            & !self.field.q.val().overruns
            & !self.dialect.class.val().is_control;
        self.ends.next = self.field.q.val().overruns
            | self.dialect.class.val().ends
            | self.dialect.class.val().refuses;
        self.codes.valid.next = self.dialect.class.val().refuses
            | (self.field_valid.q.val() & (self.ends.val() | self.is_data.val()));
        self.codes.item.next.code = self.field.q.val().value;
        self.codes.item.next.new_entry = self.field.q.val().new_entry;
        self.codes.item.next.is_literal =
            !(self.field.q.val().value >> self.dialect.growth.val().literal_bits).any();
        self.codes.item.next.ends = self.ends.val();
        self.codes.item.next.fault = self.dialect.class.val().fault;
        self.ends_packet.next = self.abort.val() | (self.codes.valid.val() & self.ends.val());
        self.cleared.next = self.enable.val()
            & (self.field_valid.q.val() & self.sequencer.phases.val().codes)
            & (self.dialect.class.val().is_clear & !self.sequencer.is_first.val())
            & !self.ends_packet.val();

        // Fetch the next word, unless the field may change how it is to be read.
        self.bits.width.next = self.code_width.width.val();
        self.bits.msb_first.next = self.dialect.class.val().msb_first;
        self.bits.discard.next = self.sequencer.phases.val().drain;
        self.bits.take.next = (self.enable.val() & self.bits.available.val())
            & (self.bits.settled.val() | !self.dialect.class.val().needs_lookahead)
            & (!self.field_valid.q.val() | (self.is_data.val() & !self.field.q.val().widens))
            & ((self.sequencer.phases.val().codes | self.sequencer.phases.val().header)
                | (self.sequencer.phases.val().resize & self.dialect.class.val().pads));
        if self.enable.val() {
            self.field_valid.d.next = self.bits.take.val() & !self.ends_packet.val();
            self.field.d.next.value = self.dialect.class.val().value;
            self.field.d.next.overruns = self.bits.overruns.val();
            self.field.d.next.widens = self.code_width.widens.val();
            self.field.d.next.new_entry = self.code_width.new_entry.val();
        }
        if self.rst.val() {
            self.field_valid.d.next = false;
        }

        self.sequencer.rst.next = self.rst.val();
        self.sequencer.enable.next = self.enable.val();
        self.sequencer.available.next = self.bits.available.val();
        self.sequencer.drained.next = self.bits.drained.val();
        self.sequencer.pads.next = self.dialect.class.val().pads;
        self.sequencer.field_valid.next = self.field_valid.q.val();
        self.sequencer.ends_header.next = self.dialect.class.val().ends_header;
        self.sequencer.is_clear.next = self.dialect.class.val().is_clear;
        self.sequencer.widens.next = self.field.q.val().widens;
        self.sequencer.ends_packet.next = self.ends_packet.val();

        self.code_width.growth.next = self.dialect.growth.val();
        self.code_width.opens.next = self.rst.val() | self.sequencer.phases.val().drain;
        self.code_width.takes.next = self.bits.take.val();
        self.code_width.is_code.next = self.sequencer.phases.val().codes;
        self.code_width.resizes.next = self.sequencer.resizes.val();
        self.code_width.restarts.next = self.sequencer.restarts.val();

        self.dialect.rst.next = self.rst.val();
        self.dialect.view.next.enable = self.enable.val();
        self.dialect.view.next.starts =
            self.sequencer.phases.val().start & self.bits.available.val();
        self.dialect.view.next.is_draining = self.sequencer.phases.val().drain;
        self.dialect.view.next.in_header = self.sequencer.phases.val().header;
        self.dialect.view.next.in_codes = self.sequencer.phases.val().codes;
        self.dialect.view.next.peek = self.bits.peek.val();
        self.dialect.view.next.takes = self.bits.take.val();
        self.dialect.view.next.is_final = self.bits.is_final.val();
        self.dialect.view.next.literal_bits = self.bits.job.val().literal_bits;
        self.dialect.view.next.width = self.code_width.width.val();
        self.dialect.view.next.mask = self.code_width.mask.val();
        self.dialect.view.next.just_widened = self.code_width.just_widened.val();
        self.dialect.view.next.field_valid = self.field_valid.q.val();
        self.dialect.view.next.field_value = self.field.q.val().value;
        self.dialect.view.next.field_overruns = self.field.q.val().overruns;
        self.dialect.view.next.field_widens = self.field.q.val().widens;
        self.dialect.view.next.is_first = self.sequencer.is_first.val();
    }
}
