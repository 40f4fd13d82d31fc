//! The width of an encoder's next code.

use super::phrase::Phrase;
use crate::config::{Config, Format, LITERAL_BITS};
use crate::engine::interface::Job;
use crate::kit::*;

block! {
    /// The width of the next code, which grows as entries are made.
    pub struct WidthCounter(config: &Config) {
        pub clock: Signal<In, Clock>,
        /// A word of the phrase is sent.
        pub steps: Signal<In, Bit>,
        pub opens: Signal<In, Bit>,
        /// The word empties the dictionary.
        pub clears: Signal<In, Bit>,
        /// The word ends a segment, and the next may follow with no opening, under `job`.
        pub may_be_cut: Bus<In> = bus(config.is_seamless().into()),
        /// The word ends a link's record. It makes no entry, but widens the next code as any other would.
        pub ends_record: Bus<In> = bus(config.is_link.into()),
        pub job: Bus<In, Job> = bundle(Phrase::mask(config).job),
        /// A GIF packet's literal width, which its opening brings.
        pub literal_bits: Bus<Out> = bus(config.literal_port_bits()),
        pub width: Bus<Out> = bus(bit_length(widest)),
        /// The next data code is the last of this width.
        pub widens: Signal<Out, Bit>,
        /// The count that decides the width: the entry that the next data code creates, or the one after
        /// it in a format that widens a code early.
        pub next_entry: Bus<Out> = bus(widest),
        bits: Reg = reg(bit_length(widest)),
        count: Reg = reg(widest),
        packet_literal_bits: Reg = reg(config.literal_port_bits()),
        next_literal_bits: Bus<Local> = bus(bit_length(LITERAL_BITS)),
        /// In a link, the widths go on from record to record.
        resumes: Signal<Local, Bit>,
        widest: Param = param(widest),
        byte_bits: Param = param(LITERAL_BITS),
        first_count: Param =
            param(config.format.control_codes() + usize::from(config.early_change)),
        is_gif: Param<Bit> = flag(config.format == Format::Gif),
        is_link: Param<Bit> = flag(config.is_link),
    } where {
        let widest = config.widest_code();
    }
}

impl Logic for WidthCounter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, bits, count, packet_literal_bits);
        self.width.next = self.bits.q.val();
        self.next_entry.next = self.count.q.val();
        self.widens.next = (self.bits.q.val() != self.widest.val())
            & (self.count.q.val() >> self.bits.q.val()).get_bit(0);
        self.literal_bits.next = self.packet_literal_bits.q.val();
        if self.opens.val() {
            self.literal_bits.next = self.job.val().literal_bits;
        }
        self.next_literal_bits.next = self.byte_bits.val();
        if self.is_gif.val() & self.may_be_cut.val().any() {
            self.next_literal_bits.next = self.job.val().literal_bits;
        } else if self.is_gif.val() {
            self.next_literal_bits.next = self.literal_bits.val();
        }
        self.resumes.next = self.is_link.val() & self.opens.val() & self.job.val().resumes;
        if self.steps.val() & !self.resumes.val() {
            self.packet_literal_bits.d.next = self.next_literal_bits.val();
            if self.opens.val() | self.clears.val() | self.may_be_cut.val().any() {
                self.bits.d.next = self.next_literal_bits.val() + 1;
                self.count.d.next = (1 << self.next_literal_bits.val()) | self.first_count.val();
            } else {
                if !self.ends_record.val().any() {
                    self.count.d.next = self.count.q.val() + 1;
                }
                if self.widens.val() {
                    self.bits.d.next = self.bits.q.val() + 1;
                }
            }
        }
    }
}
