//! The top level of a core, and the records that cross it.

use crate::kit::*;
use crate::{Config, Core, Fault};

record! {
    /// One AXI4-Stream transfer, with the side band that travels beside it.
    Beat {
        data: Word,
        keep: Word,
        last: bool,
        literal_bits: Word,
        fault: Word,
    }
}

impl Beat {
    pub fn input(config: &Config) -> Beat {
        Beat { literal_bits: ones(config.literal_port_bits()), ..Beat::of(config.input_bytes()) }
    }

    pub fn output(config: &Config) -> Beat {
        Beat { fault: fault_mask(config), ..Beat::of(config.output_bytes()) }
    }

    fn of(bytes: usize) -> Beat {
        Beat { data: ones(8 * bytes), keep: ones(bytes), last: true, ..Beat::default() }
    }
}

/// Only a `gif` encoder can be given bad input; every decoder can.
pub(crate) fn fault_mask(config: &Config) -> Word {
    let can_fail = config.core == Core::Decoder || config.format == crate::Format::Gif;
    ones(if can_fail { Fault::BITS } else { 0 })
}

/// The AXI4-Stream port that a core reads.
#[derive(LogicInterface, Default)]
pub struct AxisIn {
    pub tdata: Bus<In>,
    pub tkeep: Bus<In>,
    pub tvalid: Signal<In, Bit>,
    pub tready: Signal<Out, Bit>,
    pub tlast: Signal<In, Bit>,
}

/// The AXI4-Stream port that a core writes.
#[derive(LogicInterface, Default)]
pub struct AxisOut {
    pub tdata: Bus<Out>,
    pub tkeep: Bus<Out>,
    pub tvalid: Signal<Out, Bit>,
    pub tready: Signal<In, Bit>,
    pub tlast: Signal<Out, Bit>,
}

/// A core's top level: the ports that both kinds share, around one pipeline.
#[derive(LogicBlock)]
pub struct Shell {
    pub clock: Signal<In, Clock>,
    pub rst: Signal<In, Bit>,
    pub s_axis: AxisIn,
    pub literal_bits: Bus<In>,
    pub m_axis: AxisOut,
    pub error_code: Bus<Out>,
    pub stall: Bus<Out>,
    pub code_count: Bus<Out>,
    pub clear_count: Bus<Out>,
    pub dropped_entries: Bus<Out>,
    compactor: Vec<crate::compactor::Compactor>,
    encoder: Vec<crate::encoder::Encoder>,
    decoder: Vec<crate::decoder::Decoder>,
    outlet: Fifo<Beat>,
    codes: Counter,
    clears: Counter,
    drops: Vec<Counter>,
    incoming: Bus<Local, Beat>,
    incoming_valid: Signal<Local, Bit>,
    incoming_ready: Signal<Local, Bit>,
    events: Bus<Local, Events>,
    stall_cause: Reg,
}

record! {
    /// What a pipeline did in this cycle.
    Events {
        code: bool,
        clear: bool,
        drop: bool,
        starved: bool,
        blocked: bool,
        /// The dictionary itself holds the pipeline up.
        waiting: bool,
    }
}

impl Events {
    pub const MASK: Events =
        Events { code: true, clear: true, drop: true, starved: true, blocked: true, waiting: true };
}

impl Shell {
    pub fn new(config: &Config) -> Self {
        let (input, output) = (Beat::input(config), Beat::output(config));
        let encodes = config.core == Core::Encoder;
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            s_axis: AxisIn {
                tdata: bundle(input.data),
                tkeep: bundle(input.keep),
                ..Default::default()
            },
            literal_bits: bundle(input.literal_bits),
            m_axis: AxisOut {
                tdata: bundle(output.data),
                tkeep: bundle(output.keep),
                ..Default::default()
            },
            error_code: bus(Fault::BITS),
            stall: bus(2),
            code_count: bus(32),
            clear_count: bus(32),
            dropped_entries: bus(if encodes { 32 } else { 0 }),
            compactor: optional(config.keep == crate::Keep::Any, || {
                crate::compactor::Compactor::new(config)
            }),
            encoder: optional(encodes, || crate::encoder::Encoder::new(config)),
            decoder: optional(!encodes, || crate::decoder::Decoder::new(config)),
            outlet: Fifo::new(output, 2),
            codes: Counter::default(),
            clears: Counter::default(),
            drops: optional(encodes, Counter::default),
            incoming: bundle(input),
            incoming_valid: Signal::default(),
            incoming_ready: Signal::default(),
            events: bundle(Events::MASK),
            stall_cause: reg(2),
        }
    }
}

impl Logic for Shell {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, stall_cause);
        clock!(self, clock, outlet, codes, clears);
        self.outlet.rst.next = self.rst.val();
        self.incoming.next.data = self.s_axis.tdata.val();
        self.incoming.next.keep = self.s_axis.tkeep.val();
        self.incoming.next.last = self.s_axis.tlast.val();
        self.incoming.next.literal_bits = self.literal_bits.val();
        self.incoming_valid.next = self.s_axis.tvalid.val();
        for i in 0..self.compactor.len() {
            self.compactor[i].clock.next = self.clock.val();
            self.compactor[i].rst.next = self.rst.val();
            self.compactor[i].sparse.valid.next = self.incoming_valid.val();
            self.compactor[i].sparse.item.next = self.incoming.val();
            self.incoming_valid.next = self.compactor[i].dense.valid.val();
            self.incoming.next = self.compactor[i].dense.item.val();
        }

        for i in 0..self.encoder.len() {
            self.encoder[i].clock.next = self.clock.val();
            self.encoder[i].rst.next = self.rst.val();
            self.encoder[i].plain.valid.next = self.incoming_valid.val();
            self.encoder[i].plain.item.next = self.incoming.val();
            self.incoming_ready.next = self.encoder[i].plain.ready.val();
            Producer::<Beat>::join(&mut self.encoder[i].coded, &mut self.outlet.push);
            self.events.next = self.encoder[i].events.val();
        }
        for i in 0..self.decoder.len() {
            self.decoder[i].clock.next = self.clock.val();
            self.decoder[i].rst.next = self.rst.val();
            self.decoder[i].coded.valid.next = self.incoming_valid.val();
            self.decoder[i].coded.item.next = self.incoming.val();
            self.incoming_ready.next = self.decoder[i].coded.ready.val();
            Producer::<Beat>::join(&mut self.decoder[i].plain, &mut self.outlet.push);
            self.events.next = self.decoder[i].events.val();
        }

        self.s_axis.tready.next = self.incoming_ready.val();
        for i in 0..self.compactor.len() {
            self.compactor[i].dense.ready.next = self.incoming_ready.val();
        }

        self.m_axis.tvalid.next = self.outlet.pop.valid.val();
        self.m_axis.tdata.next = self.outlet.pop.item.val().data;
        self.m_axis.tkeep.next = self.outlet.pop.item.val().keep;
        self.m_axis.tlast.next = self.outlet.pop.item.val().last;
        self.outlet.pop.ready.next = self.m_axis.tready.val();
        self.error_code.next = 0.into();
        if self.outlet.pop.valid.val() {
            self.error_code.next = self.outlet.pop.item.val().fault;
        }

        self.codes.rst.next = self.rst.val();
        self.codes.pulse.next = self.events.val().code;
        self.code_count.next = self.codes.count.val();
        self.clears.rst.next = self.rst.val();
        self.clears.pulse.next = self.events.val().clear;
        self.clear_count.next = self.clears.count.val();
        self.dropped_entries.next = 0.into();
        for i in 0..self.drops.len() {
            self.drops[i].clock.next = self.clock.val();
            self.drops[i].rst.next = self.rst.val();
            self.drops[i].pulse.next = self.events.val().drop;
            self.dropped_entries.next = self.drops[i].count.val();
        }

        // The numbers are those of `Stall`.
        self.stall.next = self.stall_cause.q.val();
        if self.rst.val() {
            self.stall_cause.d.next = 0.into();
        } else if self.events.val().waiting {
            self.stall_cause.d.next = 3.into();
        } else if self.events.val().blocked {
            self.stall_cause.d.next = 2.into();
        } else {
            self.stall_cause.d.next = self.events.val().starved.into();
        }
    }
}
