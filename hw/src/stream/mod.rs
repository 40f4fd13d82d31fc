//! The stream top: AXI4-Stream ports and counters round an engine.

pub mod compactor;

use crate::any_engine::AnyEngine;
use crate::config::Config;
use crate::engine::fault::Fault;
use crate::engine::interface::{Beat, Events, Geometry, Job};
use crate::kit::*;
use compactor::Compactor;

/// The value of `stall`: why the dictionary did no work in the previous cycle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Stall {
    None = 0,
    Input = 1,
    Output = 2,
    Dictionary = 3,
}

block! {
    /// Each AXI4-Stream packet in gives one out, in order. No combinational path runs from an input
    /// to an output, and nothing needs an initial value.
    pub struct StreamTop(config: &Config) {
        /// the only clock, rising edge
        pub clock: Signal<In, Clock>,
        /// synchronous reset, active high
        pub rst: Signal<In, Bit>,
        /// input bytes, the first in the low byte lane
        pub s_axis_tdata: Bus<In> = bundle(input.data),
        /// byte lanes in use; with --keep last, from the low end and read on the last beat only
        pub s_axis_tkeep: Bus<In> = bundle(input.keep),
        /// an input beat is offered
        pub s_axis_tvalid: Signal<In, Bit>,
        /// the core takes the beat
        pub s_axis_tready: Signal<Out, Bit>,
        /// last beat of a packet; one packet is one stream
        pub s_axis_tlast: Signal<In, Bit>,
        /// GIF minimum code size, 2..8; read with a packet's first beat
        pub literal_bits: Bus<In> = bus(config.literal_port_bits()),
        /// the bytes of a row, or 0 for no predictor; it and the next three are read with a
        /// packet's first beat
        pub row_bytes: Bus<In> = bundle(geometry.row_bytes),
        /// the bytes of a pixel: 1..8, a multiple of `sample_bytes`
        pub pixel_bytes: Bus<In> = bundle(geometry.pixel_bytes),
        /// the bytes of a sample: 1, 2 or 4
        pub sample_bytes: Bus<In> = bundle(geometry.sample_bytes),
        /// a sample's first byte is its most significant
        pub big_endian: Bus<In> = bus(geometry.big_endian.into()),
        /// output bytes, the first in the low byte lane
        pub m_axis_tdata: Bus<Out> = bundle(output.data),
        /// byte lanes in use; all of them, except on the last beat
        pub m_axis_tkeep: Bus<Out> = bundle(output.keep),
        /// an output beat is offered
        pub m_axis_tvalid: Signal<Out, Bit>,
        /// the sink takes the beat
        pub m_axis_tready: Signal<In, Bit>,
        /// last beat of a packet
        pub m_axis_tlast: Signal<Out, Bit>,
        /// nonzero with the last beat of a packet that failed
        pub error_code: Bus<Out> = bus(Fault::BITS),
        /// last cycle: 0 worked, 1 no input, 2 later stage or sink busy, 3 dictionary busy
        pub stall: Bus<Out> = bus(stall_bits),
        /// data codes since reset
        pub code_count: Bus<Out> = bus(Counter::BITS),
        /// dictionary restarts within packets since reset
        pub clear_count: Bus<Out> = bus(Counter::BITS),
        /// strings that found no free way since reset
        pub dropped_entries: Bus<Out> = bus(if events.drops.any() { Counter::BITS } else { 0 }),
        compactor: Vec<Compactor> = optional(config.has_compactor(), || Compactor::new(config)),
        engine: AnyEngine = AnyEngine::new(config),
        output_fifo: Fifo<Beat> = Fifo::new(output, 2),
        codes: Counter = Counter::new(events.codes),
        clears: Counter = Counter::new(events.clears),
        drops: Vec<Counter> = optional(events.drops.any(), || Counter::new(events.drops)),
        stall_cause: Reg = reg(stall_bits),
        /// A bit for each cycle of the gap after a packet that is still to come.
        gap: Reg = reg(config.packet_gap()),
        is_offered: Signal<Local, Bit>,
        drops_null_beats: Param<Bit> = flag(config.drops_null_beats()),
        /// The beat has no byte and does not end its packet, so the engine does not get it.
        is_null: Signal<Local, Bit>,
        /// The beat before this one was null.
        follows_null: DFF<Bit>,
        /// The options that came with the first of those null beats, which may have begun the packet.
        earlier_job: Reg<Job> = bundle_reg(Job::mask(config)),
        whole_gap: Param = constant(ones(config.packet_gap())),
        incoming: Bus<Local, Beat> = bundle(input),
        job: Bus<Local, Job> = bundle(Job::mask(config)),
        geometry: Bus<Local, Geometry> = bundle(geometry),
        no_stall: Param = param(Stall::None as usize),
        input_stall: Param = param(Stall::Input as usize),
        output_stall: Param = param(Stall::Output as usize),
        dictionary_stall: Param = param(Stall::Dictionary as usize),
    } where {
        let input = Beat::input(config);
        let output = Beat::output(config);
        let events = Events::mask(config);
        let geometry = Geometry::mask(config);
        let stall_bits = bit_length(Stall::Dictionary as usize);
    }
}

impl Logic for StreamTop {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, stall_cause, gap, follows_null, earlier_job);
        clock!(self, clock, engine, output_fifo, codes, clears);
        self.engine.rst.next = self.rst.val();
        self.output_fifo.rst.next = self.rst.val();

        // The compactor moves when the engine is ready, so both have the same `ready`.
        self.incoming.next.data = self.s_axis_tdata.val();
        self.incoming.next.keep = self.s_axis_tkeep.val();
        self.incoming.next.last = self.s_axis_tlast.val();
        self.geometry.next.row_bytes = self.row_bytes.val();
        self.geometry.next.pixel_bytes = self.pixel_bytes.val();
        self.geometry.next.sample_bytes = self.sample_bytes.val();
        self.geometry.next.big_endian = self.big_endian.val().any();
        self.job.next.geometry = self.geometry.val();
        self.job.next.literal_bits = self.literal_bits.val();
        self.is_null.next =
            self.drops_null_beats.val() & !self.s_axis_tkeep.val().any() & !self.s_axis_tlast.val();
        if self.drops_null_beats.val() & self.follows_null.q.val() {
            self.job.next = self.earlier_job.q.val();
        }
        self.earlier_job.d.next = self.job.val();
        self.incoming.next.job = self.job.val();
        self.s_axis_tready.next = self.engine.source.ready.val() & !self.gap.q.val().get_bit(0);
        self.is_offered.next = self.s_axis_tvalid.val() & !self.gap.q.val().get_bit(0);
        self.gap.d.next = self.gap.q.val() >> 1;
        if self.rst.val() {
            self.gap.d.next = 0.into();
            self.follows_null.d.next = false;
        } else if self.s_axis_tvalid.val() & self.s_axis_tready.val() {
            self.follows_null.d.next = self.is_null.val();
            if self.s_axis_tlast.val() {
                self.gap.d.next = self.whole_gap.val();
            }
        }
        self.engine.source.valid.next = self.is_offered.val() & !self.is_null.val();
        self.engine.source.item.next = self.incoming.val();

        for i in 0..self.compactor.len() {
            self.compactor[i].clock.next = self.clock.val();
            self.compactor[i].rst.next = self.rst.val();
            self.compactor[i].sparse_valid.next = self.is_offered.val();
            self.compactor[i].sparse.next = self.incoming.val();

            Producer::<Beat>::join(&mut self.compactor[i].dense, &mut self.engine.source);
        }

        // The output FIFO cuts the path from `m_axis_tready` into the engine.
        Producer::<Beat>::join(&mut self.engine.sink, &mut self.output_fifo.push);
        self.m_axis_tvalid.next = self.output_fifo.pop.valid.val();
        self.m_axis_tdata.next = self.output_fifo.pop.item.val().data;
        self.m_axis_tkeep.next = self.output_fifo.pop.item.val().keep;
        self.m_axis_tlast.next = self.output_fifo.pop.item.val().last;
        self.output_fifo.pop.ready.next = self.m_axis_tready.val();
        self.error_code.next = 0.into();
        if self.output_fifo.pop.valid.val() {
            self.error_code.next = self.output_fifo.pop.item.val().fault;
        }

        self.codes.rst.next = self.rst.val();
        self.codes.events.next = self.engine.events.val().codes;
        self.code_count.next = self.codes.count.val();
        self.clears.rst.next = self.rst.val();
        self.clears.events.next = self.engine.events.val().clears;
        self.clear_count.next = self.clears.count.val();
        self.dropped_entries.next = 0.into();
        for i in 0..self.drops.len() {
            self.drops[i].clock.next = self.clock.val();
            self.drops[i].rst.next = self.rst.val();
            self.drops[i].events.next = self.engine.events.val().drops;
            self.dropped_entries.next = self.drops[i].count.val();
        }

        // Of several causes, the one nearest the dictionary counts.
        self.stall.next = self.stall_cause.q.val();
        self.stall_cause.d.next = self.no_stall.val();
        if !self.rst.val() {
            if self.engine.events.val().waiting {
                self.stall_cause.d.next = self.dictionary_stall.val();
            } else if self.engine.events.val().blocked {
                self.stall_cause.d.next = self.output_stall.val();
            } else if self.engine.events.val().starved {
                self.stall_cause.d.next = self.input_stall.val();
            }
        }
    }
}
