//! A narrow channel's writes on a wide bus.

use crate::config::{Accelerator, accelerator::STAGED_BEATS};
use crate::engine::interface::Beat;
use crate::kit::*;
use crate::memory::records::Burst;

block! {
    /// Packs a channel's burst into bus words, and offers its address only when it holds them all.
    ///
    /// The channel's address waits here until then, and the channel must not send the next burst's
    /// data before that address is taken.
    pub struct WriteConverter(accelerator: &Accelerator) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub narrow_aw: Consumer<Burst> = Consumer::new(Burst::mask(&channel)),
        pub narrow_w: Consumer<Beat> = Consumer::new(narrow),
        /// `aw.ready` must be high only with `aw.valid`.
        pub aw: Producer<Burst> = Producer::new(Burst::mask(accelerator)),
        pub w: Producer<Beat> = Producer::new(wide),
        words: RamFifo<Beat> = RamFifo::new(wide, STAGED_BEATS),
        /// The word being packed. A part that the burst lacks is zero.
        parts: Vec<Reg<Beat>> = (0..1 << part_bits).map(|_| bundle_reg(part)).collect(),
        is_packed: DFF<Bit>,
        in_burst: DFF<Bit>,
        next_part: Reg = reg(part_bits),
        is_asking: DFF<Bit>,
        length: Reg = bundle_reg(Burst::mask(accelerator).length),
        first_part: Bus<Local> = bus(part_bits),
        part: Bus<Local> = bus(part_bits),
        takes: Signal<Local, Bit>,
        pushes: Signal<Local, Bit>,
        stored: Bus<Local, Beat> = bundle(part),
        nothing: Bus<Local, Beat> = bundle(part),
        word: Bus<Local, Beat> = bundle(wide),
        narrow_bits: Param = param(channel.offset_bits()),
        narrow_bytes: Param = param(channel.bus_bytes()),
        part_width: Param = param(8 * channel.bus_bytes()),
        part_bits: Param = param(part_bits),
        last_part: Param = constant(ones(part_bits)),
        within_word: Param = param(accelerator.bus_bytes() - 1),
    } where {
        let channel = accelerator.channel();
        let part_bits = accelerator.offset_bits() - channel.offset_bits();
        let (narrow, wide) = (Beat::of(channel.bus_bytes()), Beat::of(accelerator.bus_bytes()));
        let part = Beat { last: false, ..narrow };
    }
}

impl Logic for WriteConverter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, is_packed, in_burst, next_part, is_asking, length);
        clock!(self, clock, words);
        self.words.rst.next = self.rst.val();
        self.first_part.next = self.narrow_aw.item.val().address >> self.narrow_bits.val();
        self.part.next = self.first_part.val();
        if self.in_burst.q.val() {
            self.part.next = self.next_part.q.val();
        }
        self.narrow_w.ready.next = self.words.push.ready.val();
        self.takes.next = self.narrow_w.valid.val() & self.words.push.ready.val();
        self.pushes.next = self.is_packed.q.val() & self.words.push.ready.val();

        self.nothing.next.data = 0.into();
        self.nothing.next.keep = 0.into();
        self.word.next.data = 0.into();
        self.word.next.keep = 0.into();
        self.word.next.last = !self.in_burst.q.val();
        for i in 0..self.parts.len() {
            self.stored.next = self.parts[i].q.val();
            self.word.next.data = self.word.val().data
                | (self.stored.val().data << (self.part_width.val().index() * i));
            self.word.next.keep = self.word.val().keep
                | (self.stored.val().keep << (self.narrow_bytes.val().index() * i));
            self.parts[i].clock.next = self.clock.val();
            self.parts[i].d.next = self.parts[i].q.val();
            if self.rst.val() | (self.pushes.val() & !(self.takes.val() & (self.part.val() == i))) {
                self.parts[i].d.next = self.nothing.val();
            } else if self.takes.val() & (self.part.val() == i) {
                self.parts[i].d.next = self.narrow_w.item.val();
            }
        }
        if self.takes.val() {
            self.is_packed.d.next =
                self.narrow_w.item.val().last | (self.part.val() == self.last_part.val());
            self.in_burst.d.next = !self.narrow_w.item.val().last;
            self.next_part.d.next = self.part.val() + 1;
        } else if self.pushes.val() {
            self.is_packed.d.next = false;
        }
        self.words.push.valid.next = self.is_packed.q.val();
        self.words.push.item.next = self.word.val();
        Producer::<Beat>::link(&mut self.w, &mut self.words.pop);

        self.is_asking.d.next = (self.pushes.val() & !self.in_burst.q.val())
            | (self.is_asking.q.val() & !self.aw.ready.val());
        self.length.d.next =
            (self.first_part.val() + self.narrow_aw.item.val().length) >> self.part_bits.val();
        self.aw.valid.next = self.is_asking.q.val();
        self.aw.item.next.address = self.narrow_aw.item.val().address & !self.within_word.val();
        self.aw.item.next.length = self.length.q.val();
        self.narrow_aw.ready.next = self.aw.ready.val();
        if self.rst.val() {
            self.is_packed.d.next = false;
            self.in_burst.d.next = false;
            self.is_asking.d.next = false;
        }
    }
}
