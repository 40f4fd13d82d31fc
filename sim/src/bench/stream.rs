//! The bench of a stream top: a source and a sink that stall at random, a monitor and a watchdog.

use super::error::BenchError;
use super::monitor::Monitor;
use super::pace::Pace;
use super::report::Report;
use super::sink::Sink;
use super::traffic::{Chance, Traffic};
use crate::coverage::Coverage;
use crate::device::{Device, FastRun};
use crate::model::engine::interface::Job;
use crate::model::{Inputs, Outputs};
use lzwcore_hw::{Config, Core, Fault, Keep, Stall};
use std::io::{self, BufRead};

/// A device with the ports of a stream top.
pub trait StreamDevice: Device<Inputs = Inputs, Outputs = Outputs> {}

impl<D: Device<Inputs = Inputs, Outputs = Outputs>> StreamDevice for D {}

/// Output is handed to the sink in pieces of about this size.
const BATCH: usize = 512;
/// The cycles to run on after the last packet, so that a stray beat shows.
const SETTLING_CYCLES: usize = 32;
const SHORTEST_FAST_RUN: usize = 64;

fn low_bytes(count: usize) -> u128 {
    !u128::MAX.unbounded_shl(8 * count as u32)
}

fn low_keep(count: usize) -> u16 {
    ((1_u32 << count) - 1) as u16
}

pub struct Bench<D, S> {
    device: D,
    sink: S,
    config: Config,
    byte_lanes: usize,
    random: fastrand::Rng,
    idle: Chance,
    blocked: Chance,
    gaps: Chance,
    pace: Option<Pace>,
    /// Neither side ever pauses, and the device can run fast runs.
    is_steady: bool,
    monitor: Monitor,
    report: Report,
    cycle: u64,
    started: bool,
    packets: u64,
    open_packets: u64,
    quiet: u64,
    counters: [u32; 3],
    /// The device's count just before the first beat.
    earlier_lane_cycles: [u64; 4],
    received: Vec<u8>,
    /// The cases that the bench itself counts.
    coverage: Coverage,
    /// A beat of the open packet has been taken, and its last has not.
    is_in_packet: bool,
    /// The source paused in the last cycle, which is the one that `stall` tells of.
    source_paused: bool,
    sink_refused: bool,
}

impl<D: StreamDevice, S: Sink> Bench<D, S> {
    /// Resets `device` and makes it ready for packets.
    pub fn new(device: D, config: &Config, traffic: Traffic, sink: S) -> Result<Self, BenchError> {
        let mut bench = Bench {
            device,
            sink,
            config: *config,
            byte_lanes: config.input_bytes(),
            random: fastrand::Rng::with_seed(traffic.seed),
            idle: Chance::new(traffic.idle),
            blocked: Chance::new(traffic.blocked),
            gaps: Chance::new(if config.keep == Keep::Any { traffic.gaps } else { 0.0 }),
            pace: Pace::new(traffic.source, traffic.sink),
            is_steady: false,
            monitor: Monitor::new(config),
            report: Report::default(),
            cycle: 0,
            started: false,
            packets: 0,
            open_packets: 0,
            quiet: 0,
            counters: [0; 3],
            earlier_lane_cycles: [0; 4],
            received: Vec::new(),
            coverage: Coverage::default(),
            is_in_packet: false,
            source_paused: false,
            sink_refused: false,
        };
        bench.reset()?;
        // The cycles of the start-up are in no figure, but stalls draw their random numbers in them.
        if !bench.idle.is_possible() && !bench.blocked.is_possible() {
            bench.device.skip_start_up();
            bench.is_steady = bench.pace.is_none() && bench.device.has_fast_path();
        }
        Ok(bench)
    }

    /// One cycle of reset, which abandons any packet under way.
    pub fn reset(&mut self) -> Result<(), BenchError> {
        let inputs = Inputs { rst: true, ..self.noise() };
        self.device.cycle(&inputs)?;
        self.cycle += 1;
        self.monitor = Monitor::new(&self.config);
        (self.report, self.counters) = Default::default();
        self.started = false;
        self.packets = 0;
        self.open_packets = 0;
        self.quiet = 0;
        self.received.clear();
        self.coverage = Coverage::default();
        self.is_in_packet = false;
        Ok(())
    }

    /// The corner cases since reset, the device's and the bench's.
    pub fn coverage(&self) -> Coverage {
        let Coverage { source_stalls, sink_stalls, sparse_beats, .. } = self.coverage;
        Coverage { source_stalls, sink_stalls, sparse_beats, ..self.device.coverage() }
    }

    /// Whether the core has taken a part of a packet, but not its end.
    pub fn is_in_packet(&self) -> bool {
        self.is_in_packet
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

    /// Sends one packet, and returns when its last beat is taken. A core reads what it has ports
    /// for of `job`.
    pub fn send(&mut self, packet: impl BufRead, job: impl Into<Job>) -> Result<(), BenchError> {
        let mut beat = self.send_all_but_last_beat(packet, job)?;
        let is_full = beat.s_axis_tkeep == low_keep(self.byte_lanes);
        if (is_full && self.idle.is_possible() || self.gaps.is_possible()) && self.random.bool() {
            // A source that learns late that its packet is over ends it with an empty beat.
            self.offer(&beat)?;
            beat = Inputs { s_axis_tkeep: 0, ..self.noise() };
        }
        self.offer(&Inputs { s_axis_tlast: true, ..beat })
    }

    /// Starts a packet and leaves it open, returning the beat that would come next.
    pub fn send_all_but_last_beat(
        &mut self,
        mut packet: impl BufRead,
        job: impl Into<Job>,
    ) -> Result<Inputs, BenchError> {
        self.packets += 1;
        self.open_packets += 1;
        let mut job = job.into();
        job.literal_bits = job.literal_bits.min(15);
        let mut data = 0;
        let mut filled = 0;
        let mut room = self.next_room();
        loop {
            let mut rest = match packet.fill_buf() {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                Ok([]) => break,
                piece => piece?,
            };
            let length = rest.len();
            while let Some(&byte) = rest.first() {
                if filled == room {
                    let beat = self.beat(data, filled, job, false);
                    self.offer(&beat)?;
                    // A job counts on the first beat only, so later ones carry another.
                    data = 0;
                    filled = 0;
                    room = self.next_room();
                    job.literal_bits = (job.literal_bits + 5) & 15;
                    job.geometry_bits = (self.cycle as u32).wrapping_mul(0x9e37_79b9);
                    if self.is_steady {
                        rest = self.fast_runs(rest)?;
                        continue;
                    }
                }
                match rest.first_chunk() {
                    Some(bytes) if filled == 0 => {
                        data = u128::from_le_bytes(*bytes);
                        filled = room;
                        rest = &rest[room..];
                    }
                    _ if room == 0 => {}
                    _ => {
                        data |= u128::from(byte) << (8 * filled);
                        filled += 1;
                        rest = &rest[1..];
                    }
                }
            }
            packet.consume(length);
        }
        Ok(self.beat(data, filled, job, true))
    }

    /// Lets the device run on its own through as much of `rest` as it will, and returns what is left.
    #[inline(never)]
    fn fast_runs<'a>(&mut self, mut rest: &'a [u8]) -> Result<&'a [u8], BenchError> {
        // After a fault, a packet is over while its rest is still being thrown away.
        while rest.len() >= SHORTEST_FAST_RUN && self.open_packets > 0 {
            let length = self.received.len();
            let FastRun { bytes_taken, cycles: stalls, counters } =
                self.device.fast_run(rest, &mut self.received);
            let cycles = stalls.iter().sum::<u64>();
            let report = &mut self.report;
            if cycles == 0 {
                break;
            }
            rest = &rest[bytes_taken..];
            self.cycle += cycles;
            report.cycles += cycles;
            report.input_bytes += bytes_taken as u64;
            report.input_stalls += stalls[Stall::Input as usize];
            report.output_stalls += stalls[Stall::Output as usize];
            report.dictionary_stalls += stalls[Stall::Dictionary as usize];
            self.quiet = if bytes_taken > 0 || self.received.len() > length {
                0
            } else {
                self.quiet + cycles
            };
            self.watch()?;
            self.deliver(counters, None)?;
        }
        Ok(rest)
    }

    #[inline(always)]
    fn watch(&self) -> Result<(), BenchError> {
        // The slowest legal silence is a few codes that each walk the whole dictionary.
        if self.quiet > 64 << self.config.max_bits {
            return Err(BenchError::Hang { cycle: self.cycle - 1, quiet: self.quiet });
        }
        Ok(())
    }

    /// Runs until every packet has come out.
    pub fn finish(&mut self) -> Result<Report, BenchError> {
        while self.open_packets > 0 {
            self.idle()?;
        }
        for _ in 0..SETTLING_CYCLES {
            self.idle()?;
        }
        let fifo_depth = self.pace.as_ref().map(|pace| pace.fifo_depth);
        Ok(Report {
            fifo_depth,
            first_idle: self.device.first_idle(self.config.core),
            ..self.report
        })
    }

    /// How many bytes the next beat carries.
    #[inline(always)]
    fn next_room(&mut self) -> usize {
        if self.gaps.happens(&mut self.random) {
            self.random.usize(..self.byte_lanes)
        } else {
            self.byte_lanes
        }
    }

    /// A beat with the low `size` bytes of `data`, and nonsense in its null byte lanes.
    #[inline(always)]
    fn beat(&mut self, data: u128, size: usize, job: Job, is_last: bool) -> Inputs {
        let (s_axis_tdata, s_axis_tkeep) = if size == self.byte_lanes && !is_last {
            (data & low_bytes(size), low_keep(size))
        } else {
            self.with_null_bytes(data, size)
        };
        Inputs { s_axis_tdata, s_axis_tkeep, ..Inputs::default() }.with_job(job)
    }

    #[inline(never)]
    fn with_null_bytes(&mut self, data: u128, size: usize) -> (u128, u16) {
        let mut beat = self.noise().s_axis_tdata.to_le_bytes();
        let mut keep = 0;
        let mut placed = 0;
        for (byte_lane, byte) in beat.iter_mut().enumerate().take(self.byte_lanes) {
            let draw = if self.gaps.is_possible() {
                self.random.usize(..self.byte_lanes - byte_lane)
            } else {
                0
            };
            if draw < size - placed {
                *byte = data.to_le_bytes()[placed];
                keep |= 1 << byte_lane;
                placed += 1;
            }
        }
        (u128::from_le_bytes(beat), keep)
    }

    /// Inputs with `tvalid` low and nonsense on every port that may then hold any.
    fn noise(&mut self) -> Inputs {
        let bits = self.random.u64(..);
        Inputs {
            s_axis_tdata: (u128::from(bits) | u128::from(bits.rotate_left(29)) << 64)
                & low_bytes(self.byte_lanes),
            s_axis_tkeep: (bits >> 32) as u16 & low_keep(self.byte_lanes),
            ..Inputs::default()
        }
        .with_job(Job { geometry_bits: bits as u32, ..((bits >> 48) as u8 & 15).into() })
    }

    #[inline(never)]
    fn idle(&mut self) -> Result<(), BenchError> {
        let inputs = Inputs { s_axis_tlast: self.random.bool(), ..self.noise() };
        self.tick(inputs).map(drop)
    }

    #[inline]
    fn offer(&mut self, beat: &Inputs) -> Result<(), BenchError> {
        while self.idle.happens(&mut self.random) || !self.pace.as_ref().is_none_or(Pace::has_beat)
        {
            self.idle()?;
            // A core that is waiting for this source is not hanging.
            self.quiet = 0;
        }
        while !self.tick(Inputs { s_axis_tvalid: true, ..*beat })? {}
        self.report.input_bytes += u64::from(beat.s_axis_tkeep.count_ones());
        self.is_in_packet = !beat.s_axis_tlast;
        self.coverage.sparse_beats +=
            u64::from(self.is_in_packet && beat.s_axis_tkeep != low_keep(self.byte_lanes));
        Ok(())
    }

    /// Runs one cycle, and says whether the input beat was taken.
    #[inline(always)]
    fn tick(&mut self, mut inputs: Inputs) -> Result<bool, BenchError> {
        inputs.m_axis_tready = !self.blocked.happens(&mut self.random)
            && self.pace.as_ref().is_none_or(Pace::is_sink_ready);
        if !self.started {
            self.earlier_lane_cycles = self.device.lane_cycles();
        }
        let outputs = self.device.cycle(&inputs)?;
        let cycle = self.cycle;
        self.cycle += 1;
        let violation = self.monitor.check(&outputs, inputs.m_axis_tready, self.open_packets > 0);
        violation.map_err(|rule| BenchError::Protocol { cycle, rule })?;
        let taken = inputs.s_axis_tvalid && outputs.s_axis_tready;
        self.started |= taken;
        self.pace.iter_mut().for_each(|pace| pace.step(taken));
        self.count(&outputs);
        self.source_paused = self.is_in_packet && !inputs.s_axis_tvalid;
        self.sink_refused = outputs.m_axis_tvalid && !inputs.m_axis_tready;

        self.quiet = if taken { 0 } else { self.quiet + u64::from(inputs.m_axis_tready) };
        if outputs.m_axis_tvalid && inputs.m_axis_tready {
            self.receive(&outputs)?;
        }
        self.watch()?;
        Ok(taken)
    }

    #[inline(always)]
    fn count(&mut self, outputs: &Outputs) {
        let report = &mut self.report;
        if self.started && self.open_packets > 0 {
            report.cycles += 1;
            // `stall` tells of the cycle before, which for the first cycle is not ours.
            if outputs.stall != Stall::None as u8 && report.cycles > 1 {
                report.input_stalls += u64::from(outputs.stall == Stall::Input as u8);
                report.output_stalls += u64::from(outputs.stall == Stall::Output as u8);
                report.dictionary_stalls += u64::from(outputs.stall == Stall::Dictionary as u8);
                self.coverage.source_stalls +=
                    u64::from(self.source_paused && outputs.stall == Stall::Input as u8);
                self.coverage.sink_stalls +=
                    u64::from(self.sink_refused && outputs.stall == Stall::Output as u8);
            }
        }
    }

    #[inline(always)]
    fn receive(&mut self, outputs: &Outputs) -> Result<(), BenchError> {
        let size = outputs.m_axis_tkeep.trailing_ones() as usize;
        let length = self.received.len();
        self.received.extend_from_slice(&outputs.m_axis_tdata.to_le_bytes());
        self.received.truncate(length + size);
        self.quiet = 0;
        if outputs.m_axis_tlast || self.received.len() >= BATCH {
            let counters = [outputs.code_count, outputs.clear_count, outputs.dropped_entries];
            self.deliver(counters, outputs.m_axis_tlast.then_some(outputs.error_code))?;
        }
        Ok(())
    }

    /// Hands the output so far to the sink, with the error code if the packet ends.
    #[inline(never)]
    fn deliver(&mut self, counters: [u32; 3], ending: Option<u8>) -> Result<(), BenchError> {
        // The ports wrap at 32 bits, and the report does not.
        let report = &mut self.report;
        let [codes, clears, drops] = std::mem::replace(&mut self.counters, counters);
        report.codes += u64::from(counters[0].wrapping_sub(codes));
        report.clears += u64::from(counters[1].wrapping_sub(clears));
        report.dropped_entries += u64::from(counters[2].wrapping_sub(drops));
        let lane_cycles = self.device.lane_cycles();
        report.lane_cycles =
            std::array::from_fn(|stall| lane_cycles[stall] - self.earlier_lane_cycles[stall]);
        report.output_bytes += self.received.len() as u64;
        self.sink.bytes(&self.received)?;
        self.received.clear();

        // A segment of one byte takes a whole group of codes.
        let growth = if self.config.core == Core::Encoder { 16 } else { 4 << self.config.max_bits };
        if report.output_bytes > (report.input_bytes + self.packets).saturating_mul(growth) {
            return Err(BenchError::Runaway { cycle: self.cycle - 1 });
        }
        if let Some(error_code) = ending {
            self.open_packets -= 1;
            self.sink.end(Fault::from_code(error_code))?;
        }
        Ok(())
    }
}
