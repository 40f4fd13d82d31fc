//! Cuts beats into words of any width.

use crate::config::{CODED_BYTES, Config};
use crate::engine::interface::{Beat, Job};
use crate::kit::*;

const BEAT_BITS: usize = 8 * CODED_BYTES;
const WINDOW_BITS: usize = 2 * BEAT_BITS;
/// A word of TIFF lies within three bytes.
const WORD_SPAN_BITS: usize = 24;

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
    /// `is_final` is valid.
    pub settled: Signal<Out, Bit>,
    /// The next bits in stream order, the first in bit 0.
    pub peek: Bus<Out>,
    /// The packet has fewer than `width` bits left.
    pub overruns: Signal<Out, Bit>,
    /// Less than a byte follows this field.
    pub is_final: Signal<Out, Bit>,
    pub drained: Signal<Out, Bit>,
    pub job: Bus<Out, Job>,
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
    pub job: Bus<In, Job>,
}

pub fn width_bits(config: &Config) -> usize {
    bit_length(config.widest_word())
}

impl BitReader {
    pub fn new(config: &Config) -> Self {
        Self {
            width: bus(width_bits(config)),
            peek: bus(config.widest_word()),
            job: bundle(Job::mask(config)),
            ..Default::default()
        }
    }
}

record! {
    BufferedBeat {
        data: Word,
        /// How many bytes count: 0 to 4.
        size: Word,
        last: bool,
        job: Job,
    }
}

block! {
    /// The bits from `position` in two beats, in stream order. It has no register.
    struct BitWindow(config: &Config) {
        pub low: Bus<In> = bus(BEAT_BITS),
        pub high: Bus<In> = bus(BEAT_BITS),
        pub position: Bus<In> = bus(bit_length(BEAT_BITS - 1)),
        /// Each byte's most significant bit comes first.
        pub msb_first: Signal<In, Bit>,
        pub peek: Bus<Out> = bus(config.widest_word()),
        both: Bus<Local> = bus(WINDOW_BITS),
        bytes: Bus<Local> = bus(WORD_SPAN_BITS),
        mirrored: Bus<Local> = bus(WORD_SPAN_BITS),
        beat_bits: Param = param(BEAT_BITS),
        may_mirror: Param<Bit> = flag(config.format.is_msb_first()),
    }
}

impl Logic for BitWindow {
    #[hdl_gen]
    fn update(&mut self) {
        self.both.next = self.low.val() | (self.high.val() << self.beat_bits.val());
        self.peek.next = self.both.val() >> self.position.val();

        // Only the bytes that hold the word are mirrored.
        self.bytes.next = self.both.val() >> (self.position.val() & 24);
        self.mirrored.next = 0.into();
        for i in 0..WORD_SPAN_BITS {
            self.mirrored.next =
                self.mirrored.val().replace_bit(i, self.bytes.val().get_bit(i ^ 7));
        }
        if self.may_mirror.val() {
            if !self.msb_first.val() {
                self.mirrored.next = self.bytes.val();
            }
            self.peek.next = self.mirrored.val() >> (self.position.val() & 7);
        }
    }
}

block! {
    /// Serves fields of up to 17 bits from a packet's 32-bit beats, one a cycle.
    ///
    /// `beats.ready` comes from registers. The next packet's bits show only after a discard.
    pub struct Unpacker(config: &Config) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub beats: Consumer<Beat> = Consumer::new(Beat::input(config)),
        pub bits: BitSource = BitSource {
            width: bus(width_bits(config)),
            peek: bus(config.widest_word()),
            job: bundle(job),
            ..Default::default()
        },
        window: BitWindow = BitWindow::new(config),
        low: Reg<BufferedBeat> = bundle_reg(held),
        low_valid: DFF<Bit>,
        high: Reg<BufferedBeat> = bundle_reg(held),
        high_valid: DFF<Bit>,
        /// This is low during reset, so that no beat is taken and lost then.
        is_initialized: DFF<Bit>,
        /// The first unread bit of `low`. It reaches 32 only in a packet's last beat.
        position: Reg = reg(bit_length(BEAT_BITS)),
        size: Bus<Local> = bundle(size),
        field_end: Bus<Local> = bus(bit_length(BEAT_BITS)),
        /// The bytes in `low` and `high` that belong to this packet, or both beats' if it may go on.
        limit: Bus<Local> = bus(bit_length(2 * CODED_BYTES)),
        leaves_low: Signal<Local, Bit>,
        beat_bytes: Param = param(CODED_BYTES),
        beat_bits: Param = param(BEAT_BITS),
        upper_half: Param = param(BEAT_BITS / 2),
    } where {
        let job = Job::mask(config);
        let size = ones(bit_length(CODED_BYTES));
        let held = BufferedBeat { data: ones(BEAT_BITS), size, last: true, job };
    }
}

impl Logic for Unpacker {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, low, low_valid, high, high_valid, is_initialized, position);
        self.window.low.next = self.low.q.val().data;
        self.window.high.next = self.high.q.val().data;
        self.window.position.next = self.position.q.val();
        self.window.msb_first.next = self.bits.msb_first.val();
        self.bits.peek.next = self.window.peek.val();
        self.bits.job.next = self.low.q.val().job;

        // Where the packet ends, as far as that can be seen.
        self.limit.next = self.beat_bytes.val() << 1;
        if self.low.q.val().last {
            self.limit.next = self.low.q.val().size;
        } else if self.high_valid.q.val() {
            self.limit.next = self.high.q.val().size + self.beat_bytes.val();
        }
        self.field_end.next = self.position.q.val() + self.bits.width.val();
        self.bits.overruns.next = self.field_end.val() > (self.limit.val() << 3);
        self.bits.is_final.next = self.field_end.val() + 8 > (self.limit.val() << 3);

        // A field that starts in the lower half ends within `low`, which gives `high` a cycle to
        // refill.
        self.bits.drained.next = self.low_valid.q.val() & self.low.q.val().last;
        self.bits.settled.next =
            self.low_valid.q.val() & (self.high_valid.q.val() | self.low.q.val().last);
        self.bits.available.next = self.bits.settled.val()
            | (self.low_valid.q.val() & !(self.position.q.val() & self.upper_half.val()).any());

        // A packet's last beat stays until it is discarded.
        self.leaves_low.next =
            (self.field_end.val() & self.beat_bits.val()).any() & !self.low.q.val().last;
        if self.bits.take.val() {
            self.position.d.next = self.field_end.val();
            if !self.low.q.val().last {
                self.position.d.next = self.field_end.val() & !self.beat_bits.val();
            }
        }
        if !self.low_valid.q.val()
            | self.bits.discard.val()
            | (self.bits.take.val() & self.leaves_low.val())
        {
            self.low.d.next = self.high.q.val();
            self.low_valid.d.next = self.high_valid.q.val();
            self.high_valid.d.next = false;
        }

        // A last beat ends at its first null byte lane.
        self.size.next = self.beat_bytes.val();
        for i in 0..CODED_BYTES {
            if self.beats.item.val().last & !self.beats.item.val().keep.get_bit(3 - i) {
                self.size.next = (3 - i).into();
            }
        }
        self.beats.ready.next = self.is_initialized.q.val() & !self.high_valid.q.val();
        if self.beats.ready.val() {
            self.high_valid.d.next = self.beats.valid.val();
            self.high.d.next.data = self.beats.item.val().data;
            self.high.d.next.size = self.size.val();
            self.high.d.next.last = self.beats.item.val().last;
            self.high.d.next.job = self.beats.item.val().job;
        }

        self.is_initialized.d.next = !self.rst.val();
        if self.rst.val() | self.bits.discard.val() {
            self.position.d.next = 0.into();
        }
        if self.rst.val() {
            self.low_valid.d.next = false;
            self.high_valid.d.next = false;
        }
    }
}
