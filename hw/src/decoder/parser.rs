//! Follows a stream's grammar: header, code widths, CLEAR, padding and end.
//!
//! A field is fetched in one cycle and acted on in the next. Plain data codes overlap; any other
//! field pauses fetching for that cycle, so a new width is in place before it is used.

use super::checker::Code;
use super::unpacker::{BitReader, width_bits};
use crate::kit::*;
use crate::{Config, Fault, Format};

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Phase {
    /// Waiting for a packet's first beat.
    Start,
    Magic1,
    Magic2,
    Flags,
    /// Skipping `.Z` padding, then setting the new width.
    Resize,
    Codes,
    Drain,
}

record! {
    Fetched {
        value: Word,
        overruns: bool,
        is_clear: bool,
        is_end: bool,
        /// As a data code, this is the last at its width.
        widens: bool,
        level_flag: bool,
        /// The entry that it starts.
        slot: Word,
    }
}

#[derive(LogicBlock, Default)]
pub struct Parser {
    pub clock: Signal<In, Clock>,
    pub rst: Signal<In, Bit>,
    pub bits: BitReader,
    pub codes: Producer<Code>,
    /// The checker has refused a code and ends the packet itself.
    pub abort: Signal<In, Bit>,
    pub cleared: Signal<Out, Bit>,
    phase: DFF<Phase>,
    field: Reg<Fetched>,
    field_valid: DFF<Bit>,
    /// Bits a word, with multilevel's flag.
    width: Reg,
    /// The bits of a code, without that flag.
    mask: Reg,
    slot: Reg,
    /// `Resize` restarts the dictionary, and does not widen.
    restarts: DFF<Bit>,
    /// No code has been fetched since the width grew.
    just_widened: DFF<Bit>,
    /// `.Z`: codes so far in this group of eight.
    group: Reg,
    /// No code has been read. A CLEAR here is not counted, and in `.Z` it is an error.
    untouched: DFF<Bit>,
    header_block_mode: DFF<Bit>,
    header_bits: Reg,
    /// `.Z`: the number of codes, as one set bit.
    header_table_size: Reg,
    old_style: DFF<Bit>,
    packet_literal_bits: Reg,
    value: Bus<Local>,
    reversed: Bus<Local>,
    literal_bits: Bus<Local>,
    clear_code: Bus<Local>,
    table_size: Bus<Local>,
    msb_first: Signal<Local, Bit>,
    early: Signal<Local, Bit>,
    can_grow: Signal<Local, Bit>,
    may_be_short_end: Signal<Local, Bit>,
    is_data: Signal<Local, Bit>,
    padding: Signal<Local, Bit>,
    fault: Bus<Local>,
    ends: Signal<Local, Bit>,
    max_bits: Param,
    widest: Param,
    control_codes: Param,
    one: Param,
    /// Bit n is set if a `.Z` header may say n.
    known_widths: Param,
    /// Bit n is set if this core's codes are that wide.
    fitting_widths: Param,
    bad_code: Param,
    bad_header: Param,
    too_wide: Param,
    bad_literal_bits: Param,
    bad_level_flag: Param,
    is_z: Param<Bit>,
    is_gif: Param<Bit>,
    is_tiff: Param<Bit>,
    is_multilevel: Param<Bit>,
    usually_msb_first: Param<Bit>,
    usually_early: Param<Bit>,
    _widest: usize,
}

impl Parser {
    pub fn new(config: &Config) -> Self {
        let (format, code, widest) = (config.format, Code::mask(config), config.widest_word());
        Self {
            bits: BitReader::new(config),
            codes: Producer::new(code),
            field: bundle_reg(Fetched {
                value: code.code,
                overruns: true,
                is_clear: format.control_codes() > 0,
                is_end: format.has_end_code(),
                widens: true,
                level_flag: format == Format::Multilevel,
                slot: code.slot,
            }),
            width: reg(width_bits(config)),
            mask: bundle_reg(code.code),
            slot: bundle_reg(code.slot),
            group: reg(if format == Format::Z { 3 } else { 0 }),
            header_bits: reg(width_bits(config)),
            header_table_size: bundle_reg(code.slot),
            packet_literal_bits: reg(config.literal_port_bits()),
            value: bundle(code.code),
            reversed: bus(widest),
            literal_bits: bus(4),
            clear_code: bus(9),
            table_size: bundle(code.slot),
            fault: bundle(code.fault),
            max_bits: param(config.max_bits),
            widest: param(widest),
            control_codes: param(format.control_codes()),
            one: param(1),
            known_widths: param(0xff << 9),
            fitting_widths: param((2 << config.max_bits) - 1),
            bad_code: Fault::BadCode.param(),
            bad_header: Fault::BadHeader.param(),
            too_wide: Fault::TooWide.param(),
            bad_literal_bits: Fault::LiteralBits.param(),
            bad_level_flag: Fault::LevelFlag.param(),
            is_z: flag(format == Format::Z),
            is_gif: flag(format == Format::Gif),
            is_tiff: flag(format == Format::Tiff),
            is_multilevel: flag(format == Format::Multilevel),
            usually_msb_first: flag(format.is_msb_first()),
            usually_early: flag(config.early_change),
            _widest: widest,
            ..Default::default()
        }
    }
}

impl Logic for Parser {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            phase,
            field,
            field_valid,
            width,
            mask,
            slot,
            restarts,
            just_widened
        );
        dff_setup!(
            self,
            clock,
            group,
            untouched,
            header_block_mode,
            header_bits,
            header_table_size
        );
        dff_setup!(self, clock, old_style, packet_literal_bits);

        // The dialect of this packet.
        self.msb_first.next =
            self.usually_msb_first.val() & !(self.is_tiff.val() & self.old_style.q.val());
        self.early.next = self.usually_early.val() & !(self.is_tiff.val() & self.old_style.q.val());
        self.literal_bits.next = 8.into();
        if self.is_gif.val() {
            self.literal_bits.next = self.packet_literal_bits.q.val();
        }
        self.clear_code.next = self.one.val() << self.literal_bits.val();
        self.table_size.next = self.one.val() << self.max_bits.val();
        self.can_grow.next = self.width.q.val() != self.widest.val();
        if self.is_z.val() {
            self.table_size.next = self.header_table_size.q.val();
            self.can_grow.next = self.width.q.val() != self.header_bits.q.val();
        }

        // Fetch.
        self.reversed.next = 0.into();
        for i in 0..self._widest {
            self.reversed.next = self
                .reversed
                .val()
                .replace_bit(i, (self.bits.peek.val() >> (self.widest.val() - 1 - i)).get_bit(0));
        }
        self.value.next = self.bits.peek.val() & self.mask.q.val();
        if self.msb_first.val() {
            self.value.next =
                self.reversed.val() >> (self.widest.val() - self.width.q.val()).get_bits::<2>(0);
        }
        self.may_be_short_end.next = self.msb_first.val() & self.just_widened.q.val();
        self.padding.next = (self.phase.q.val() == Phase::Resize) & self.group.q.val().any();
        self.is_data.next = (self.phase.q.val() == Phase::Codes)
            & !self.field.q.val().overruns
            & !self.field.q.val().is_clear
            & !self.field.q.val().is_end
            & (!self.is_multilevel.val()
                | (self.field.q.val().level_flag == self.field.q.val().widens));
        self.bits.width.next = self.width.q.val();
        self.bits.msb_first.next = self.msb_first.val();
        self.bits.discard.next = self.phase.q.val() == Phase::Drain;
        self.bits.take.next = self.codes.ready.val()
            & self.bits.available.val()
            & (self.bits.settled.val() | !self.may_be_short_end.val())
            & (!self.field_valid.q.val() | (self.is_data.val() & !self.field.q.val().widens))
            & (self.phase.q.val() != Phase::Start)
            & (self.phase.q.val() != Phase::Drain)
            & ((self.phase.q.val() != Phase::Resize) | self.padding.val());
        if self.codes.ready.val() {
            self.field_valid.d.next = self.bits.take.val();
            self.field.d.next.value = self.value.val();
            self.field.d.next.slot = self.slot.q.val();
            self.field.d.next.overruns = self.bits.overruns.val();
            self.field.d.next.is_clear = (self.value.val() == self.clear_code.val())
                & (!self.is_z.val() | self.header_block_mode.q.val());
            // Some encoders widen too late for the end code, which then reads as twice itself.
            self.field.d.next.is_end = (self.value.val() == (self.clear_code.val() | 1))
                | (self.may_be_short_end.val()
                    & self.bits.is_final.val()
                    & (self.value.val() == 514));
            self.field.d.next.level_flag =
                (self.bits.peek.val() & (self.mask.q.val() << 1) & !self.mask.q.val()).any();
            if self.early.val() {
                self.field.d.next.widens =
                    self.can_grow.val() & !(!self.slot.q.val() & self.mask.q.val()).any();
            } else {
                self.field.d.next.widens =
                    self.can_grow.val() & (self.slot.q.val() & !self.mask.q.val()).any();
            }
        }
        if self.bits.take.val() {
            self.just_widened.d.next = false;
            self.group.d.next = self.group.q.val() + 1;
            if (self.phase.q.val() == Phase::Codes)
                & !(self.slot.q.val() & self.table_size.val()).any()
            {
                self.slot.d.next = self.slot.q.val() + 1;
            }
        }

        // Judge the fetched field.
        self.fault.next = 0.into();
        self.ends.next = self.field.q.val().overruns;
        if self.is_z.val()
            & (self.phase.q.val() != Phase::Codes)
            & (self.phase.q.val() != Phase::Resize)
        {
            self.fault.next = self.bad_header.val();
            if self.phase.q.val() == Phase::Magic1 {
                self.ends.next =
                    self.ends.val() | (self.field.q.val().value.get_bits::<8>(0) != 0x1f);
            } else if self.phase.q.val() == Phase::Magic2 {
                self.ends.next =
                    self.ends.val() | (self.field.q.val().value.get_bits::<8>(0) != 0x9d);
            } else if self.ends.val()
                | !self
                    .known_widths
                    .val()
                    .get_bit(self.field.q.val().value.get_bits::<5>(0).index())
            {
                self.ends.next = true;
            } else if !self
                .fitting_widths
                .val()
                .get_bit(self.field.q.val().value.get_bits::<5>(0).index())
            {
                self.ends.next = true;
                self.fault.next = self.too_wide.val();
            } else {
                self.ends.next = false;
            }
        } else if (self.phase.q.val() == Phase::Codes)
            & !self.field.q.val().overruns
            & !self.is_data.val()
        {
            if self.is_multilevel.val() {
                self.ends.next = true;
                self.fault.next = self.bad_level_flag.val();
            } else if self.is_z.val() {
                self.ends.next = self.untouched.q.val();
                self.fault.next = self.bad_code.val();
            } else {
                self.ends.next = self.field.q.val().is_end;
            }
        }
        self.codes.valid.next = self.field_valid.q.val() & (self.ends.val() | self.is_data.val());
        if self.is_gif.val()
            & (self.phase.q.val() == Phase::Start)
            & self.bits.available.val()
            & ((self.bits.literal_bits.val() < 2) | (self.bits.literal_bits.val() > 8))
        {
            self.codes.valid.next = true;
            self.ends.next = true;
            self.fault.next = self.bad_literal_bits.val();
        }
        self.codes.item.next.code = self.field.q.val().value;
        self.codes.item.next.slot = self.field.q.val().slot;
        self.codes.item.next.is_literal =
            !(self.field.q.val().value >> self.literal_bits.val()).any();
        self.codes.item.next.ends = self.ends.val();
        self.codes.item.next.fault = self.fault.val();
        self.cleared.next = self.codes.ready.val()
            & self.field_valid.q.val()
            & (self.phase.q.val() == Phase::Codes)
            & self.field.q.val().is_clear
            & !self.ends.val()
            & !self.untouched.q.val()
            & !self.abort.val();

        // Move on.
        if self.phase.q.val() == Phase::Drain {
            // An old-style TIFF strip opens with a 9-bit CLEAR, low bit first: look for that.
            self.old_style.d.next = true;
            self.width.d.next = 9.into();
            self.mask.d.next = 511.into();
            if self.bits.drained.val() {
                self.phase.d.next = Phase::Start;
            }
        } else if self.codes.ready.val() {
            if self.phase.q.val() == Phase::Start {
                self.restarts.d.next = true;
                self.untouched.d.next = true;
                self.packet_literal_bits.d.next = self.bits.literal_bits.val();
                if self.is_z.val() {
                    self.width.d.next = 8.into();
                    self.mask.d.next = 255.into();
                    self.phase.d.next = Phase::Magic1;
                } else if self.bits.available.val() {
                    self.old_style.d.next = !self.bits.overruns.val() & (self.value.val() == 256);
                    self.phase.d.next = Phase::Resize;
                }
            } else if self.phase.q.val() == Phase::Resize {
                if !self.padding.val() & !self.field_valid.q.val() {
                    self.phase.d.next = Phase::Codes;
                    self.just_widened.d.next = !self.restarts.q.val();
                    self.width.d.next = self.width.q.val() + 1;
                    self.mask.d.next = (self.mask.q.val() << 1) | 1;
                    if self.restarts.q.val() {
                        self.width.d.next = self.literal_bits.val() + 1;
                        self.mask.d.next = (self.clear_code.val() << 1) - 1;
                        self.slot.d.next = self.clear_code.val() | self.control_codes.val();
                        if self.is_z.val() {
                            self.slot.d.next = self
                                .clear_code
                                .val()
                                .replace_bit(0, self.header_block_mode.q.val());
                        } else if self.is_multilevel.val() {
                            self.width.d.next = 10.into();
                        }
                    }
                }
            } else if self.field_valid.q.val() {
                if self.phase.q.val() == Phase::Codes {
                    self.untouched.d.next = false;
                    self.restarts.d.next = self.field.q.val().is_clear;
                    if self.field.q.val().is_clear | self.field.q.val().widens {
                        self.phase.d.next = Phase::Resize;
                    }
                } else if self.is_z.val() {
                    self.group.d.next = 0.into();
                    self.header_block_mode.d.next = self.field.q.val().value.get_bit(7);
                    self.header_table_size.d.next =
                        self.one.val() << self.field.q.val().value.get_bits::<5>(0);
                    // Under a header that says 9, classic `compress` still goes on to 10 bits.
                    self.header_bits.d.next = self.field.q.val().value.get_bits::<5>(0);
                    if self.field.q.val().value.get_bits::<5>(0) == 9 {
                        self.header_bits.d.next = 10.into();
                    }
                    if self.phase.q.val() == Phase::Magic1 {
                        self.phase.d.next = Phase::Magic2;
                    } else if self.phase.q.val() == Phase::Magic2 {
                        self.phase.d.next = Phase::Flags;
                    } else {
                        self.phase.d.next = Phase::Resize;
                    }
                }
            }
            if self.abort.val() | (self.codes.valid.val() & self.ends.val()) {
                self.phase.d.next = Phase::Drain;
                self.field_valid.d.next = false;
            }
        }
        if self.rst.val() {
            self.phase.d.next = Phase::Start;
            self.field_valid.d.next = false;
            self.old_style.d.next = true;
            self.width.d.next = 9.into();
            self.mask.d.next = 511.into();
        }
    }
}
