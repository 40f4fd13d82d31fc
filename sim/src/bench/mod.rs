//! The test bench: a source and a sink that stall at random, a protocol monitor and a watchdog.

mod monitor;
mod report;
mod sink;

pub use report::Report;
pub use sink::{Packet, Sink};

use crate::{Device, Inputs, Mismatch, Outputs};
use lzwcore_hw::{Config, Core, Fault, Stall};
use monitor::Monitor;
use std::io::{self, BufRead};

/// How the source and the sink misbehave.
#[derive(Clone, Copy, Debug, Default)]
pub struct Traffic {
    /// The chance per cycle that the source is idle, below 1.
    pub idle: f64,
    /// The chance per cycle that the sink is blocked, below 1.
    pub blocked: f64,
    pub seed: u64,
}

impl Traffic {
    pub fn stalling(chance: f64, seed: u64) -> Traffic {
        Traffic { idle: chance, blocked: chance, seed }
    }
}

#[derive(Debug, thiserror::Error)]
pub enum BenchError {
    #[error(transparent)]
    Mismatch(#[from] Box<Mismatch>),
    #[error("cycle {cycle}: AXI4-Stream violation: {rule}")]
    Protocol { cycle: u64, rule: &'static str },
    #[error("cycle {cycle}: the core hangs: no beat has moved for {quiet} cycles")]
    Hang { cycle: u64, quiet: u64 },
    #[error("cycle {cycle}: the core has written more than its input can account for")]
    Runaway { cycle: u64 },
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// Output is handed to the sink in pieces of about this size.
const BATCH: usize = 4096;
/// Enough for a stray beat to show.
const SETTLING_CYCLES: usize = 32;

pub struct Bench<D, S> {
    device: D,
    sink: S,
    config: Config,
    random: fastrand::Rng,
    idle_below: u32,
    blocked_below: u32,
    monitor: Monitor,
    report: Report,
    cycle: u64,
    started: bool,
    packets: u64,
    open_packets: u64,
    quiet: u64,
    counters: [u32; 3],
    received: Vec<u8>,
}

impl<D: Device, S: Sink> Bench<D, S> {
    /// Resets `device` and makes it ready for packets.
    pub fn new(device: D, config: &Config, traffic: Traffic, sink: S) -> Result<Self, BenchError> {
        let threshold = |chance: f64| (chance * f64::from(u32::MAX)) as u32;
        let mut bench = Bench {
            device,
            sink,
            config: *config,
            random: fastrand::Rng::with_seed(traffic.seed),
            idle_below: threshold(traffic.idle),
            blocked_below: threshold(traffic.blocked),
            monitor: Monitor::new(config),
            report: Report::default(),
            cycle: 0,
            started: false,
            packets: 0,
            open_packets: 0,
            quiet: 0,
            counters: [0; 3],
            received: Vec::new(),
        };
        bench.reset()?;
        Ok(bench)
    }

    /// One cycle of reset, which abandons any packet under way.
    pub fn reset(&mut self) -> Result<(), BenchError> {
        let inputs = Inputs { rst: true, ..self.noise() };
        self.device.cycle(&inputs)?;
        self.cycle += 1;
        self.monitor = Monitor::new(&self.config);
        (self.report, self.counters) = Default::default();
        (self.started, self.packets, self.open_packets, self.quiet) = (false, 0, 0, 0);
        self.received.clear();
        Ok(())
    }

    pub fn sink(&mut self) -> &mut S {
        &mut self.sink
    }

    /// Sends one packet, and returns when its last beat is taken. Only `gif` reads `literal_bits`.
    pub fn send(&mut self, packet: impl BufRead, literal_bits: u8) -> Result<(), BenchError> {
        let mut beat = self.send_all_but_last_beat(packet, literal_bits)?;
        let lanes = self.config.input_bytes();
        let is_full = beat.s_axis_tkeep.count_ones() as usize == lanes;
        if is_full && self.idle_below > 0 && self.random.bool() {
            // A source that learns late that its packet is over ends it with an empty beat.
            self.offer(beat)?;
            beat = Inputs { s_axis_tkeep: 0, ..self.noise() };
        }
        self.offer(Inputs { s_axis_tlast: true, ..beat })
    }

    /// Starts a packet and leaves it open, returning the beat that would come next.
    pub fn send_all_but_last_beat(
        &mut self,
        mut packet: impl BufRead,
        literal_bits: u8,
    ) -> Result<Inputs, BenchError> {
        self.packets += 1;
        self.open_packets += 1;
        let lanes = self.config.input_bytes();
        let mut beat = Inputs { literal_bits: literal_bits.min(15), ..Inputs::default() };
        let mut filled = 0;
        loop {
            let piece = match packet.fill_buf() {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                piece => piece?,
            };
            if piece.is_empty() {
                break;
            }
            for &byte in piece {
                if filled == lanes {
                    self.offer(beat)?;
                    // `literal_bits` counts on the first beat only, so later ones carry another value.
                    beat =
                        Inputs { literal_bits: (beat.literal_bits + 5) & 15, ..Inputs::default() };
                    filled = 0;
                }
                beat.s_axis_tdata |= u32::from(byte) << (8 * filled);
                beat.s_axis_tkeep |= 1 << filled;
                filled += 1;
            }
            let length = piece.len();
            packet.consume(length);
        }
        beat.s_axis_tdata |= self.noise().s_axis_tdata & u32::MAX.unbounded_shl(8 * filled as u32);
        Ok(beat)
    }

    /// Runs until every packet has come out.
    pub fn finish(&mut self) -> Result<Report, BenchError> {
        while self.open_packets > 0 {
            self.idle()?;
        }
        for _ in 0..SETTLING_CYCLES {
            self.idle()?;
        }
        Ok(self.report)
    }

    /// Inputs with `tvalid` low and nonsense on every port that may then hold any.
    fn noise(&mut self) -> Inputs {
        let (bits, lanes) = (self.random.u64(..), self.config.input_bytes() as u32);
        Inputs {
            s_axis_tdata: bits as u32 >> (32 - 8 * lanes),
            s_axis_tkeep: (bits >> 32) as u8 >> (8 - lanes),
            literal_bits: (bits >> 40) as u8 & 15,
            ..Inputs::default()
        }
    }

    #[inline(never)]
    fn idle(&mut self) -> Result<(), BenchError> {
        let inputs = Inputs { s_axis_tlast: self.random.bool(), ..self.noise() };
        self.tick(inputs).map(drop)
    }

    #[inline]
    fn offer(&mut self, beat: Inputs) -> Result<(), BenchError> {
        while self.idle_below > 0 && self.random.u32(..) < self.idle_below {
            self.idle()?;
            // A core that is waiting for this source is not hanging.
            self.quiet = 0;
        }
        while !self.tick(Inputs { s_axis_tvalid: true, ..beat })? {}
        self.report.input_bytes += u64::from(beat.s_axis_tkeep.trailing_ones());
        Ok(())
    }

    /// Runs one cycle, and says whether the input beat was taken.
    #[inline]
    fn tick(&mut self, mut inputs: Inputs) -> Result<bool, BenchError> {
        inputs.m_axis_tready = self.blocked_below == 0 || self.random.u32(..) >= self.blocked_below;
        let outputs = self.device.cycle(&inputs)?;
        let cycle = self.cycle;
        self.cycle += 1;
        let violation = self.monitor.check(&outputs, inputs.m_axis_tready, self.open_packets > 0);
        violation.map_err(|rule| BenchError::Protocol { cycle, rule })?;
        let taken = inputs.s_axis_tvalid && outputs.s_axis_tready;
        self.started |= taken;
        self.count(&outputs);

        self.quiet = if taken { 0 } else { self.quiet + u64::from(inputs.m_axis_tready) };
        if outputs.m_axis_tvalid && inputs.m_axis_tready {
            self.receive(&outputs)?;
        }
        // The slowest legal silence is a few codes that each walk the whole dictionary.
        if self.quiet > 64 << self.config.max_bits {
            return Err(BenchError::Hang { cycle, quiet: self.quiet });
        }
        Ok(taken)
    }

    #[inline]
    fn count(&mut self, outputs: &Outputs) {
        let report = &mut self.report;
        if self.started && self.open_packets > 0 {
            report.cycles += 1;
            // `stall` tells of the cycle before, which for the first cycle is not ours.
            if outputs.stall != Stall::None as u8 && report.cycles > 1 {
                report.input_stalls += u64::from(outputs.stall == Stall::Input as u8);
                report.output_stalls += u64::from(outputs.stall == Stall::Output as u8);
                report.dictionary_stalls += u64::from(outputs.stall == Stall::Dictionary as u8);
            }
        }
    }

    /// The ports wrap at 32 bits and the report does not, so this must run now and then.
    fn read_counters(&mut self, outputs: &Outputs) {
        let report = &mut self.report;
        let now = [outputs.code_count, outputs.clear_count, outputs.dropped_entries];
        let [codes, clears, drops] = std::mem::replace(&mut self.counters, now);
        report.codes += u64::from(now[0].wrapping_sub(codes));
        report.clears += u64::from(now[1].wrapping_sub(clears));
        report.dropped_entries += u64::from(now[2].wrapping_sub(drops));
    }

    fn receive(&mut self, outputs: &Outputs) -> Result<(), BenchError> {
        self.read_counters(outputs);
        let size = outputs.m_axis_tkeep.trailing_ones() as usize;
        let length = self.received.len();
        self.received.extend_from_slice(&outputs.m_axis_tdata.to_le_bytes());
        self.received.truncate(length + size);
        self.report.output_bytes += size as u64;
        self.quiet = 0;
        if outputs.m_axis_tlast || self.received.len() >= BATCH {
            self.sink.bytes(&self.received)?;
            self.received.clear();
            let growth =
                if self.config.core == Core::Encoder { 8 } else { 4 << self.config.max_bits };
            if self.report.output_bytes
                > (self.report.input_bytes + self.packets).saturating_mul(growth)
            {
                return Err(BenchError::Runaway { cycle: self.cycle - 1 });
            }
        }
        if outputs.m_axis_tlast {
            self.open_packets -= 1;
            self.sink.end(Fault::from_code(outputs.error_code))?;
        }
        Ok(())
    }
}
