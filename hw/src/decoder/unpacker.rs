//! Serves fields of any width from a packet's 32-bit beats, one a cycle.

use crate::Config;
use crate::kit::*;
use crate::shell::Beat;

/// The unpacker's side of its link to a parser. Its outputs depend only on `width` and `msb_first`.
#[derive(LogicInterface, Default)]
#[join = "BitReader"]
pub struct BitSource {
    pub width: Bus<In>,
    pub msb_first: Signal<In, Bit>,
    /// Consume `width` bits. Needs `available`.
    pub take: Signal<In, Bit>,
    /// Throw away the rest of the packet; hold it until `drained`.
    pub discard: Signal<In, Bit>,
    /// `peek` and `overruns` are valid.
    pub available: Signal<Out, Bit>,
    /// `is_final` is valid too.
    pub settled: Signal<Out, Bit>,
    /// The next bits in stream order, the first in bit 0.
    pub peek: Bus<Out>,
    /// The packet has fewer than `width` bits left.
    pub overruns: Signal<Out, Bit>,
    /// Less than a byte follows this field.
    pub is_final: Signal<Out, Bit>,
    pub drained: Signal<Out, Bit>,
    pub literal_bits: Bus<Out>,
}

/// A parser's side of [`BitSource`].
#[derive(LogicInterface, Default)]
#[join = "BitSource"]
pub struct BitReader {
    pub width: Bus<Out>,
    pub msb_first: Signal<Out, Bit>,
    pub take: Signal<Out, Bit>,
    pub discard: Signal<Out, Bit>,
    pub available: Signal<In, Bit>,
    pub settled: Signal<In, Bit>,
    pub peek: Bus<In>,
    pub overruns: Signal<In, Bit>,
    pub is_final: Signal<In, Bit>,
    pub drained: Signal<In, Bit>,
    pub literal_bits: Bus<In>,
}

pub fn width_bits(config: &Config) -> usize {
    bit_length(config.widest_word())
}

impl BitReader {
    pub fn new(config: &Config) -> Self {
        Self {
            width: bus(width_bits(config)),
            peek: bus(config.widest_word()),
            literal_bits: bus(config.literal_port_bits()),
            ..Default::default()
        }
    }
}

record! {
    Held {
        data: Word,
        /// How many bytes count: 0 to 4.
        size: Word,
        last: bool,
        literal_bits: Word,
    }
}

#[derive(LogicBlock, Default)]
pub struct Unpacker {
    pub clock: Signal<In, Clock>,
    pub rst: Signal<In, Bit>,
    pub beats: Consumer<Beat>,
    pub bits: BitSource,
    low: Reg<Held>,
    low_valid: DFF<Bit>,
    high: Reg<Held>,
    high_valid: DFF<Bit>,
    /// Low during reset, so that no beat is lost to it.
    awake: DFF<Bit>,
    /// The first unread bit of `low`. It reaches 32 only in a packet's last beat.
    position: Reg,
    size: Bus<Local>,
    ordered: Bus<Local>,
    mirrored: Bus<Local>,
    field_end: Bus<Local>,
    /// The bytes in `low` and `high` that belong to this packet, or 8 if it may go on.
    limit: Bus<Local>,
    shifts: Signal<Local, Bit>,
    may_mirror: Param<Bit>,
    _window_bits: usize,
}

impl Unpacker {
    pub fn new(config: &Config) -> Self {
        let literal_bits = ones(config.literal_port_bits());
        let held = Held { data: ones(32), size: ones(3), last: true, literal_bits };
        let window_bits = 31 + config.widest_word();
        Self {
            beats: Consumer::new(Beat::input(config)),
            bits: BitSource {
                width: bus(width_bits(config)),
                peek: bus(config.widest_word()),
                literal_bits: bundle(literal_bits),
                ..Default::default()
            },
            low: bundle_reg(held),
            high: bundle_reg(held),
            position: reg(6),
            size: bus(3),
            ordered: bus(window_bits),
            mirrored: bus(window_bits),
            field_end: bus(6),
            limit: bus(4),
            may_mirror: flag(config.format.is_msb_first()),
            _window_bits: window_bits,
            ..Default::default()
        }
    }
}

impl Logic for Unpacker {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, low, low_valid, high, high_valid, awake, position);
        self.mirrored.next = 0.into();
        for i in 0..self._window_bits {
            self.mirrored.next = self.mirrored.val().replace_bit(
                i,
                (self.low.q.val().data | (self.high.q.val().data << 32)).get_bit(i ^ 7),
            );
        }
        self.ordered.next = self.low.q.val().data | (self.high.q.val().data << 32);
        if self.may_mirror.val() & self.bits.msb_first.val() {
            self.ordered.next = self.mirrored.val();
        }
        self.bits.peek.next = self.ordered.val() >> self.position.q.val().get_bits::<5>(0);

        self.limit.next = 8.into();
        if self.low.q.val().last {
            self.limit.next = self.low.q.val().size;
        } else if self.high_valid.q.val() {
            self.limit.next = self.high.q.val().size + 4;
        }
        self.field_end.next = self.position.q.val() + self.bits.width.val();
        self.bits.overruns.next = self.field_end.val() > (self.limit.val() << 3);
        self.bits.is_final.next = self.field_end.val() + 8 > (self.limit.val() << 3);
        self.bits.settled.next =
            self.low_valid.q.val() & (self.high_valid.q.val() | self.low.q.val().last);
        // A field that starts in the lower half ends within `low`, which gives `high` a cycle to refill.
        self.bits.available.next =
            self.bits.settled.val() | (self.low_valid.q.val() & !self.position.q.val().get_bit(4));
        self.bits.drained.next = self.low_valid.q.val() & self.low.q.val().last;
        self.bits.literal_bits.next = self.low.q.val().literal_bits;

        self.shifts.next = !self.low_valid.q.val()
            | self.bits.discard.val()
            | (self.bits.take.val() & self.field_end.val().get_bit(5) & !self.low.q.val().last);
        if self.bits.take.val() {
            self.position.d.next = self
                .field_end
                .val()
                .replace_bit(5, self.field_end.val().get_bit(5) & self.low.q.val().last);
        }
        if self.shifts.val() {
            self.low.d.next = self.high.q.val();
            self.low_valid.d.next = self.high_valid.q.val();
            self.high_valid.d.next = false;
        }

        self.size.next = 4.into();
        if self.beats.item.val().last {
            for i in 0..4 {
                if !self.beats.item.val().keep.get_bit(3 - i) {
                    self.size.next = (3 - i).into();
                }
            }
        }
        self.beats.ready.next = self.awake.q.val() & !self.high_valid.q.val();
        if self.beats.ready.val() {
            self.high_valid.d.next = self.beats.valid.val();
            self.high.d.next.data = self.beats.item.val().data;
            self.high.d.next.size = self.size.val();
            self.high.d.next.last = self.beats.item.val().last;
            self.high.d.next.literal_bits = self.beats.item.val().literal_bits;
        }

        self.awake.d.next = !self.rst.val();
        if self.rst.val() | self.bits.discard.val() {
            self.position.d.next = 0.into();
        }
        if self.rst.val() {
            self.low_valid.d.next = false;
            self.high_valid.d.next = false;
        }
    }
}
