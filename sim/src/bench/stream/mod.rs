//! The one bench of all that has a stream on each side: our stream tops, a link, and a user's own design.
//!
//! This file runs the clocks and the resets. `source` drives the input, and `output` takes the output.

mod clocks;
mod hold;
mod monitor;
mod output;
mod shape;
mod source;

pub use shape::Shape;

use super::error::BenchError;
use super::pace::Pace;
use super::playback::Playback;
use super::sink::Sink;
use super::traffic::{Chance, Traffic};
use crate::coverage::Coverage;
use crate::device::Device;
use crate::model::engine::interface::Job;
use crate::model::{Inputs, Outputs};
use crate::report::Report;
use clocks::Clocks;
use hold::Hold;
use lzwcore_hw::{Config, Core, Keep, Stall};
use monitor::Monitor;
use std::collections::VecDeque;

/// A device with the ports of a stream top.
pub trait StreamDevice: Device<Inputs = Inputs, Outputs = Outputs> {}

impl<D: Device<Inputs = Inputs, Outputs = Outputs>> StreamDevice for D {}

/// A user's own design is reset for this many cycles of its slowest clock, so that the reset passes any synchronizer.
const FOREIGN_RESET_CYCLES: u64 = 16;
/// The cycles to run on after the last packet, so that a stray beat shows: for our stream tops, and for others.
const SETTLING_CYCLES: [u64; 2] = [32, 256];

/// What a reset starts again.
#[derive(Default)]
struct SinceReset {
    report: Report,
    /// The cases that the bench itself counts.
    coverage: Coverage,
    /// A beat has been taken.
    has_started: bool,
    /// How many packets have begun, and how many have come out. A link may make several frames of one.
    opened: u64,
    closed: u64,
    /// The beats of the open packet that have been taken.
    beats: u64,
    /// For each packet that is all in but not out: its number, and the cycles up to its last beat.
    endings: VecDeque<(u64, u64)>,
    /// The cycles up to the last packet's end.
    cycles_to_end: u64,
    /// The output cycles since a beat last moved, but for those in which the sink refused one.
    quiet: u64,
    /// The levels of the three counters' ports when they were last read.
    counters: [u32; 3],
    /// The device's count just before the first beat.
    earlier_lane_cycles: [u64; 4],
    received: Vec<u8>,
    /// When the open packet's last byte so far came out, and when the first that the sink doubts did.
    last_byte_at: Option<u64>,
    doubted_at: Option<u64>,
    /// The cycles for which a design at line rate may still stop its source.
    allowance: u64,
    /// The input bytes before the open packet, for such a design.
    packet_start: u64,
    /// The sink has given up waiting for `m_axis_tvalid` before it is ready.
    has_given_in: bool,
    /// The source paused in the last cycle, which is the one that `stall` tells of.
    source_paused: bool,
    sink_refused: bool,
}

pub struct Bench<D, S> {
    device: D,
    sink: S,
    config: Config,
    shape: Shape,
    byte_lanes: usize,
    traffic: Traffic,
    random: fastrand::Rng,
    idle: Chance,
    blocked: Chance,
    gaps: Chance,
    pace: Option<Pace>,
    playback: Option<Playback>,
    hold: Option<Hold>,
    clocks: Option<Clocks>,
    /// The level of `m_axis_tready` until the output's clock next rises, once it has been drawn.
    sink_ready: Option<bool>,
    /// The options of the latest packet, which a user's own design may take for static.
    job: Job,
    /// The design is one of our stream tops, and the sink needs no more than a chance and a rhythm.
    is_usual: bool,
    /// Neither side ever pauses, and the device can run fast runs.
    is_steady: bool,
    /// The source has nothing to send until more has come out.
    is_draining: bool,
    monitor: Monitor,
    /// The edges of either clock so far, which messages and waveforms count, and the last at which a beat moved.
    cycle: u64,
    moved_at: u64,
    state: SinceReset,
}

impl<D: StreamDevice, S: Sink> Bench<D, S> {
    /// Resets one of our cores, and makes it ready for packets.
    pub fn new(device: D, config: &Config, traffic: Traffic, sink: S) -> Result<Self, BenchError> {
        let mut bench = Bench::before_reset(device, config, Shape::of_core(config), traffic, sink);
        bench.start(8.into()).map(|()| bench)
    }

    /// The bench of any design, which must be started next.
    pub fn before_reset(
        device: D,
        config: &Config,
        shape: Shape,
        traffic: Traffic,
        sink: S,
    ) -> Self {
        let mut random = fastrand::Rng::with_seed(traffic.seed);
        let has_gaps = config.keep == Keep::Any && shape.has_keep[0];
        Bench {
            device,
            sink,
            config: *config,
            shape: Shape { line_rate: shape.line_rate.filter(|_| !traffic.stops_sink()), ..shape },
            byte_lanes: shape.bytes()[0],
            traffic,
            idle: Chance::new(traffic.idle),
            blocked: Chance::new(traffic.blocked),
            gaps: Chance::new(if has_gaps { traffic.gaps } else { 0.0 }),
            pace: Pace::new(traffic.source, traffic.sink),
            playback: traffic.feeds.map(Playback::new),
            hold: traffic.fills_buffers.then(Hold::new),
            clocks: shape.has_two_clocks.then(|| Clocks::new(traffic.stops_sink(), &mut random)),
            random,
            sink_ready: None,
            job: Job::default(),
            is_usual: !(shape.is_foreign || config.is_link || traffic.fills_buffers)
                && traffic.feeds.is_none(),
            is_steady: false,
            is_draining: false,
            monitor: Monitor::new(&shape, config.core == Core::Encoder),
            cycle: 0,
            moved_at: 0,
            state: SinceReset::default(),
        }
    }

    /// The first reset, with the first packet's options on their ports.
    pub fn start(&mut self, job: Job) -> Result<(), BenchError> {
        self.job = job;
        self.reset()?;
        // The cycles of the start-up are in no figure, but stalls draw their random numbers in them.
        if self.is_usual && !self.idle.is_possible() && !self.blocked.is_possible() {
            self.device.skip_start_up();
            let is_paced = self.pace.is_some() || self.traffic.pause_cycles > 0;
            self.is_steady = !is_paced && !self.gaps.is_possible() && self.device.has_fast_path();
        }
        Ok(())
    }

    /// Abandons any packet under way. Our own cores need only one cycle of reset.
    pub fn reset(&mut self) -> Result<(), BenchError> {
        let is_foreign = self.shape.is_foreign;
        let last = self.rest(true, if is_foreign { FOREIGN_RESET_CYCLES } else { 1 })?;
        if is_foreign && last.m_axis_tvalid {
            let rule = "m_axis_tvalid is high in the last cycle of a reset";
            return Err(BenchError::Protocol { cycle: self.cycle - 1, rule });
        }
        if self.has_open_packet() {
            self.sink.reset();
        }
        self.monitor = Monitor::new(&self.shape, self.config.core == Core::Encoder);
        (self.state, self.sink_ready, self.moved_at) = (SinceReset::default(), None, self.cycle);
        // AXI4-Stream lets `tvalid` rise only after the first edge that finds the reset released.
        self.rest(false, 1).map(drop)
    }

    /// Moves no beat for `cycles` of the slowest clock. Gives the outputs at the output's last edge.
    fn rest(&mut self, rst: bool, cycles: u64) -> Result<Outputs, BenchError> {
        let inputs = Inputs { rst, flush_cycles: self.traffic.flush_cycles, ..self.noise() };
        let (mut edges, mut last) = ([0; 2], Outputs::default());
        loop {
            let [s_clk, m_clk] = self.clocks.as_mut().map_or([true; 2], Clocks::advance);
            let outputs = self.device.cycle(&Inputs { s_clk, m_clk, ..inputs })?;
            self.cycle += 1;
            edges = [edges[0] + u64::from(s_clk), edges[1] + u64::from(m_clk)];
            last = if m_clk { outputs } else { last };
            if s_clk && edges.iter().all(|count| *count >= cycles) {
                return Ok(last);
            }
        }
    }

    /// The corner cases since reset, the device's and the bench's.
    pub fn coverage(&self) -> Coverage {
        let Coverage { source_stalls, sink_stalls, sparse_beats, .. } = self.state.coverage;
        Coverage { source_stalls, sink_stalls, sparse_beats, ..self.device.coverage() }
    }

    /// Every cycle so far, those of reset too.
    pub fn cycle(&self) -> u64 {
        self.cycle
    }

    pub fn sink(&mut self) -> &mut S {
        &mut self.sink
    }

    pub fn into_device(self) -> D {
        self.device
    }

    /// Runs until every packet has come out.
    pub fn finish(&mut self) -> Result<Report, BenchError> {
        self.drain()?;
        let settling = SETTLING_CYCLES[usize::from(!self.is_usual)];
        let settled_at = self.cycle + settling;
        self.idle_while(|bench| bench.cycle < settled_at)?;
        if self.config.is_link {
            // A link may make several frames of a packet, and a sweep may come before any of them.
            self.idle_while(|it| it.state.quiet < settling + it.config.sweep_cycles() as u64)?;
            self.deliver(self.state.counters, None)?;
        }
        let mut report = Report { cycles: self.state.cycles_to_end, ..self.state.report };
        report += self.device.counts();
        Ok(Report {
            fifo_depth: self.pace.as_ref().map(|pace| pace.fifo_depth),
            prefill_bytes: self.playback.as_ref().map(|it| {
                (it.prefill_beats() * self.shape.bytes()[1] as u64).min(report.output_bytes)
            }),
            first_idle: self.device.first_idle(self.config.core),
            ..report
        })
    }

    #[inline(always)]
    fn has_open_packet(&self) -> bool {
        self.state.closed < self.state.opened
    }

    fn drain(&mut self) -> Result<(), BenchError> {
        self.idle_while(Self::has_open_packet)
    }

    fn idle_while(&mut self, holds: impl Fn(&Self) -> bool) -> Result<(), BenchError> {
        self.is_draining = true;
        while holds(self) {
            self.idle()?;
        }
        self.is_draining = false;
        Ok(())
    }

    /// Runs up to the next edge of the input's clock, and says whether that took the input beat.
    #[inline(always)]
    fn tick(&mut self, inputs: Inputs) -> Result<bool, BenchError> {
        if !self.is_usual {
            return self.unusual_tick(inputs);
        }
        let m_axis_tready = self.draw_sink_ready();
        self.edge::<true>(&Inputs { s_clk: true, m_clk: true, m_axis_tready, ..inputs })
    }

    #[inline(never)]
    fn unusual_tick(&mut self, inputs: Inputs) -> Result<bool, BenchError> {
        let flush_cycles = self.traffic.flush_cycles;
        loop {
            let [s_clk, m_clk] = self.clocks.as_mut().map_or([true; 2], Clocks::advance);
            let m_axis_tready = self.sink_ready.unwrap_or_else(|| {
                self.draw_sink_ready()
                    && self.hold.as_ref().is_none_or(Hold::is_sink_ready)
                    && (!self.waits_for_valid() || self.monitor.has_waiting_beat())
            });
            self.sink_ready = (!m_clk).then_some(m_axis_tready);
            let is_taken = self.edge::<false>(&Inputs {
                s_clk,
                m_clk,
                m_axis_tready,
                flush_cycles,
                ..inputs
            })?;
            if s_clk {
                let is_stopped = self.is_draining || (inputs.s_axis_tvalid && !is_taken);
                self.hold.iter_mut().for_each(|hold| hold.step(is_stopped, &mut self.random));
                return Ok(is_taken);
            }
        }
    }

    #[inline(always)]
    fn draw_sink_ready(&mut self) -> bool {
        !self.blocked.happens(&mut self.random)
            && self.pace.as_ref().is_none_or(Pace::is_sink_ready)
    }

    /// A sink may wait for `m_axis_tvalid`. Under stalls, that of a link or a user's own design does for every second packet.
    fn waits_for_valid(&self) -> bool {
        let SinceReset { closed, has_given_in, .. } = self.state;
        !self.is_usual && self.blocked.is_possible() && closed % 2 == 1 && !has_given_in
    }

    /// One edge of either clock, or of both. Says whether the input beat was taken.
    #[inline(always)]
    fn edge<const IS_USUAL: bool>(&mut self, inputs: &Inputs) -> Result<bool, BenchError> {
        if !self.state.has_started {
            self.state.earlier_lane_cycles = self.device.lane_cycles();
        }
        let outputs = self.device.cycle(inputs)?;
        let cycle = self.cycle;
        self.cycle += 1;
        let is_due = self.has_open_packet() || (!IS_USUAL && self.config.is_link);
        let is_taken = inputs.s_clk && inputs.s_axis_tvalid && outputs.s_axis_tready;
        if inputs.s_clk {
            self.state.has_started |= is_taken;
            self.pace.iter_mut().for_each(|pace| pace.step(is_taken));
            if self.state.has_started && is_due {
                self.count(outputs.stall);
            }
            self.state.source_paused = self.state.beats > 0 && !inputs.s_axis_tvalid;
        }
        if is_taken {
            self.note_taken(inputs);
        }
        if inputs.m_clk {
            let ready = inputs.m_axis_tready;
            let beat = self.monitor.check(&outputs, ready, is_due);
            let beat = beat.map_err(|rule| BenchError::Protocol { cycle, rule })?;
            self.state.sink_refused = beat.is_some() && !ready;
            self.state.quiet += u64::from(!is_taken && !self.state.sink_refused);
            if !IS_USUAL && beat.is_some() && self.state.has_given_in {
                let rule = "m_axis_tvalid waits for m_axis_tready";
                return Err(BenchError::Protocol { cycle, rule });
            }
            if !IS_USUAL && let Some(playback) = &mut self.playback {
                playback.step(beat.is_some() && ready);
            }
            if let Some(beat) = beat.filter(|_| ready) {
                self.state.report.output_beats += 1;
                self.receive(beat, &outputs)?;
            }
            self.watch()?;
        }
        Ok(is_taken)
    }

    #[inline(always)]
    fn count(&mut self, stall: u8) {
        let SinceReset { report, coverage, source_paused, sink_refused, .. } = &mut self.state;
        report.cycles += 1;
        // `stall` tells of the cycle before, which for the first cycle is not ours.
        if stall != Stall::None as u8 && report.cycles > 1 {
            report.input_stalls += u64::from(stall == Stall::Input as u8);
            report.output_stalls += u64::from(stall == Stall::Output as u8);
            report.dictionary_stalls += u64::from(stall == Stall::Dictionary as u8);
            coverage.source_stalls += u64::from(*source_paused && stall == Stall::Input as u8);
            coverage.sink_stalls += u64::from(*sink_refused && stall == Stall::Output as u8);
        }
    }
}
