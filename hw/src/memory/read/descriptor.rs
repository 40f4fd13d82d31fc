//! The first half of a descriptor, and what it asks for.

use crate::config::Accelerator;
use crate::config::{Core, Format, GIF_LITERAL_BITS};
use crate::engine::interface::{Geometry, Job};
use crate::kit::*;
use crate::memory::map;
use crate::memory::records::{Request, WORD_BITS, input_beat};
use crate::predictor::GeometryCheck;

const QUARTER_BITS: usize = 128;

block! {
    /// Shifts in the first half of a descriptor, and checks it. The request holds from the second
    /// cycle after its last word.
    ///
    /// A descriptor is bad if a reserved bit is set, no engine has its operation, its literal width
    /// does not suit the format, or the bus cannot reach all of its source or the start of its
    /// destination. So is one with any other field out of range. The capacity is cut at the top of memory,
    /// so that no address wraps round.
    pub struct Descriptor(accelerator: &Accelerator) {
        pub clock: Signal<In, Clock>,
        pub shifts: Signal<In, Bit>,
        pub word: Bus<In> = bus(bus_bits),
        pub request: Bus<Out, Request> =
            bundle(Request { is_lost: false, ..Request::mask(accelerator) }),
        job: Bus<Local, Job> = bundle(input_beat(accelerator).job),
        geometry_check: Vec<GeometryCheck> = optional(engine.has_predictor(), GeometryCheck::new),
        addresses: Reg = reg(QUARTER_BITS),
        sizes: Reg = reg(QUARTER_BITS),
        /// The address after the source.
        source_end: Reg = reg(address_bits.max(WORD_BITS) + 1),
        room_to_top: Reg = reg(address_bits + 1),
        is_malformed: DFF<Bit>,
        has_no_bytes: DFF<Bit>,
        source: Bus<Local> = bus(8 * map::SOURCE.bytes),
        destination: Bus<Local> = bus(8 * map::DESTINATION.bytes),
        length: Bus<Local> = bus(8 * map::LENGTH.bytes),
        capacity: Bus<Local> = bus(8 * map::CAPACITY.bytes),
        operation: Bus<Local> = bus(8 * map::OPERATION.bytes),
        literal_width: Bus<Local> = bus(8 * map::LITERAL_BITS.bytes),
        geometry: Bus<Local, Geometry> = bundle(Geometry::mask(engine)),
        has_bad_geometry: Signal<Local, Bit>,
        bus_bits: Param = param(bus_bits),
        entry_bit: Param = param(QUARTER_BITS - bus_bits),
        address_bits: Param = param(address_bits),
        top: Param = constant(Word(1) << address_bits),
        at_destination: Param = map::DESTINATION.param(),
        at_capacity: Param = map::CAPACITY.param(),
        at_operation: Param = map::OPERATION.param(),
        at_literal_bits: Param = map::LITERAL_BITS.param(),
        at_reserved: Param = map::RESERVED.param(),
        at_pixel_bytes: Param = map::PIXEL_BYTES.param(),
        at_sample_bytes: Param = map::SAMPLE_BYTES.param(),
        at_big_endian: Param = constant(map::SAMPLE_BYTES.param().val() + map::BIG_ENDIAN_BIT),
        at_row_bytes: Param = map::ROW_BYTES.param(),
        reserved_bits: Param = constant(Word(map::reserved_bits(accelerator).into())),
        fewest_literal_bits: Param = param(*literal_bits.start()),
        most_literal_bits: Param = param(*literal_bits.end()),
        compresses: Param<Bit> = flag(accelerator.engine_for(Core::Encoder).is_some()),
        decompresses: Param<Bit> = flag(accelerator.engine_for(Core::Decoder).is_some()),
    } where {
        let engine = accelerator.first_engine();
        let address_bits = accelerator.address_bits;
        let bus_bits = 8 * accelerator.bus_bytes();
        let literal_bits = if engine.format == Format::Gif { GIF_LITERAL_BITS } else { 0..=0 };
    }
}

impl Logic for Descriptor {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            addresses,
            sizes,
            source_end,
            room_to_top,
            is_malformed,
            has_no_bytes
        );
        if self.shifts.val() {
            self.addresses.d.next = (self.addresses.q.val() >> self.bus_bits.val())
                | (self.sizes.q.val() << self.entry_bit.val());
            self.sizes.d.next = (self.sizes.q.val() >> self.bus_bits.val())
                | (self.word.val() << self.entry_bit.val());
        }
        self.source.next = self.addresses.q.val();
        self.destination.next = self.addresses.q.val() >> self.at_destination.val();
        self.length.next = self.sizes.q.val();
        self.capacity.next = self.sizes.q.val() >> self.at_capacity.val();
        self.operation.next = self.sizes.q.val() >> self.at_operation.val();
        self.literal_width.next = self.sizes.q.val() >> self.at_literal_bits.val();

        self.geometry.next.row_bytes = self.sizes.q.val() >> self.at_row_bytes.val();
        self.geometry.next.pixel_bytes = self.sizes.q.val() >> self.at_pixel_bytes.val();
        self.geometry.next.sample_bytes = self.sizes.q.val() >> self.at_sample_bytes.val();
        self.geometry.next.big_endian = (self.sizes.q.val() >> self.at_big_endian.val()).get_bit(0);
        self.has_bad_geometry.next = false;
        for i in 0..self.geometry_check.len() {
            self.geometry_check[i].geometry.next = self.geometry.val();
            self.has_bad_geometry.next = self.geometry_check[i].is_bad.val();
        }

        self.request.next.first = self.source.val();
        self.job.next.geometry = self.geometry.val();
        self.job.next.literal_bits = self.literal_width.val();
        self.job.next.decodes = self.operation.val().get_bit(0);
        self.request.next.destination = self.destination.val();
        self.request.next.job = self.job.val();

        // The additions and the wide comparisons take a cycle of their own.
        self.source_end.d.next = self.request.val().first + self.length.val();
        self.room_to_top.d.next = self.top.val() - self.request.val().destination;
        self.has_no_bytes.d.next = !self.length.val().any();
        self.is_malformed.d.next =
            ((self.sizes.q.val() >> self.at_reserved.val()) & self.reserved_bits.val()).any()
                | self.has_bad_geometry.val()
                | ((self.source.val() | self.destination.val()) >> self.address_bits.val()).any()
                | !((self.compresses.val() & (self.operation.val() == 0))
                    | (self.decompresses.val() & (self.operation.val() == 1)))
                | (self.fewest_literal_bits.val().any()
                    & (self.literal_width.val() < self.fewest_literal_bits.val()))
                | (self.literal_width.val() > self.most_literal_bits.val());

        self.request.next.is_bad =
            self.is_malformed.q.val() | (self.source_end.q.val() > self.top.val());
        self.request.next.is_empty = self.has_no_bytes.q.val();
        self.request.next.last = self.source_end.q.val() - 1;
        self.request.next.capacity = self.capacity.val();
        if self.capacity.val() > self.room_to_top.q.val() {
            self.request.next.capacity = self.room_to_top.q.val();
        }
    }
}
