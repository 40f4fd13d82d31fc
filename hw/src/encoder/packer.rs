//! Packs words of any width into 32-bit beats, in either bit order.
//!
//! A full beat leaves only when more bits follow it, so a packet that has any bits never ends with
//! an empty beat.

use crate::kit::*;
use crate::shell::{Beat, fault_mask};
use crate::{Config, Format};

record! {
    CodeWord {
        /// No bit is set above `width`.
        value: Word,
        width: Word,
        last: bool,
        /// Counts only on the last word.
        fault: Word,
    }
}

impl CodeWord {
    pub fn mask(config: &Config) -> CodeWord {
        let widest = config.widest_word();
        CodeWord {
            value: ones(widest),
            width: ones(bit_length(widest)),
            last: true,
            fault: fault_mask(config),
        }
    }
}

/// The bits that every packet starts with, and how many they are: the `.Z` header.
pub fn preamble(config: &Config) -> (usize, usize) {
    const MAGIC_AND_BLOCK_MODE: usize = 0x80_9d1f;
    if config.format == Format::Z {
        (MAGIC_AND_BLOCK_MODE | config.max_bits << 16, 24)
    } else {
        (0, 0)
    }
}

#[derive(LogicBlock, Default)]
pub struct Packer {
    pub clock: Signal<In, Clock>,
    pub rst: Signal<In, Bit>,
    pub words: Consumer<CodeWord>,
    /// Valid only in cycles where it is ready.
    pub beats: Producer<Beat>,
    /// Filled from the bottom, or from the top when the most significant bit goes first.
    held: Reg,
    /// 0 to 32.
    count: Reg,
    flushing: DFF<Bit>,
    fault: Reg,
    total: Bus<Local>,
    headroom: Bus<Local>,
    merged: Bus<Local>,
    front: Bus<Local>,
    outgoing: Bus<Local>,
    spills: Signal<Local, Bit>,
    taking: Signal<Local, Bit>,
    widest: Param,
    preamble: Param,
    preamble_bits: Param,
    msb_first: Param<Bit>,
}

impl Packer {
    pub fn new(config: &Config) -> Self {
        let (header, header_bits) = preamble(config);
        Self {
            words: Consumer::new(CodeWord::mask(config)),
            beats: Producer::new(Beat::output(config)),
            held: reg(32),
            count: reg(6),
            fault: bundle_reg(fault_mask(config)),
            total: bus(6),
            headroom: bus(6),
            merged: bus(32 + config.widest_word()),
            front: bus(32),
            outgoing: bus(32),
            widest: param(config.widest_word()),
            preamble: param(header),
            preamble_bits: param(header_bits),
            msb_first: flag(config.format.is_msb_first()),
            ..Default::default()
        }
    }
}

impl Logic for Packer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, held, count, flushing, fault);
        self.words.ready.next = self.beats.ready.val() & !self.flushing.q.val();
        self.taking.next = self.words.ready.val() & self.words.valid.val();
        self.total.next = self.count.q.val() + self.words.item.val().width;
        self.spills.next = self.total.val() > 32;
        self.headroom.next = self.widest.val() + 32 - self.total.val();
        if self.msb_first.val() {
            self.merged.next = (self.held.q.val() << self.widest.val())
                | (self.words.item.val().value << self.headroom.val());
            self.front.next = self.merged.val() >> self.widest.val();
        } else {
            self.merged.next =
                self.held.q.val() | (self.words.item.val().value << self.count.q.val());
            self.front.next = self.merged.val();
        }

        self.beats.valid.next = self.taking.val() & self.spills.val();
        self.beats.item.next.last = self.flushing.q.val();
        self.beats.item.next.keep = 15.into();
        self.beats.item.next.fault = 0.into();
        self.outgoing.next = self.front.val();
        if self.flushing.q.val() {
            self.beats.valid.next = self.beats.ready.val();
            self.beats.item.next.fault = self.fault.q.val();
            self.outgoing.next = self.held.q.val();
            if self.count.q.val() == 0 {
                self.beats.item.next.keep = 0.into();
            } else if self.count.q.val() <= 8 {
                self.beats.item.next.keep = 1.into();
            } else if self.count.q.val() <= 16 {
                self.beats.item.next.keep = 3.into();
            } else if self.count.q.val() <= 24 {
                self.beats.item.next.keep = 7.into();
            }
        }
        self.beats.item.next.data = self.outgoing.val();
        if self.msb_first.val() {
            self.beats.item.next.data = self.outgoing.val().get_bits::<8>(24)
                | (self.outgoing.val().get_bits::<8>(16) << 8)
                | (self.outgoing.val().get_bits::<8>(8) << 16)
                | (self.outgoing.val().get_bits::<8>(0) << 24);
        }

        if self.taking.val() {
            self.flushing.d.next = self.words.item.val().last;
            self.fault.d.next = self.words.item.val().fault;
            self.count.d.next = self.total.val();
            self.held.d.next = self.front.val();
            if self.spills.val() {
                self.count.d.next = self.total.val() & 31;
                if self.msb_first.val() {
                    self.held.d.next = (self.merged.val() << 32) >> self.widest.val();
                } else {
                    self.held.d.next = self.merged.val() >> 32;
                }
            }
        }
        if self.rst.val() | (self.flushing.q.val() & self.beats.ready.val()) {
            self.flushing.d.next = false;
            self.held.d.next = self.preamble.val();
            self.count.d.next = self.preamble_bits.val();
        }
    }
}
