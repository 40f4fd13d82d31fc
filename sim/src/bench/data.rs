//! The bench of a user's own design and of a link, which knows nothing of their timing. It holds a design to what
//! AXI4-Stream asks, and to no habit of our own cores.

use super::error::{BenchError, Rejection};
use super::pace::Pace;
use super::report::Report;
use super::sink::Sink;
use super::traffic::{Chance, Traffic};
use crate::device::Device;
use crate::model::Outputs;
use crate::model::engine::interface::Job;
use crate::pins::pins;
use lzwcore_hw::link::LONGEST_RECORD;
use lzwcore_hw::{Config, Core, Fault, Keep, Port};
use std::collections::VecDeque;
use std::io::{self, BufRead};

const BATCH: usize = 64;
/// A reset lasts this long, so that it passes any synchronizer.
const RESET_CYCLES: usize = 32;
/// The cycles to run on after the last packet, so that a stray beat shows.
const SETTLING_CYCLES: usize = 256;
/// An encoder may write a header and a CLEAR before its input comes.
const MOST_EARLY_BYTES: usize = 4;
const INPUT_PERIOD: u64 = 1000;

pins! {
    /// A clock is set in the steps in which it rises.
    TopInputs {
        s_clk: bool,
        m_clk: bool,
        rst: bool,
        s_axis_tdata: u128,
        s_axis_tkeep: u16,
        s_axis_tvalid: bool,
        s_axis_tlast: bool,
        s_axis_tuser: bool,
        flush_cycles: u32,
        literal_bits: u8,
        row_bytes: u32,
        pixel_bytes: u8,
        sample_bytes: u8,
        big_endian: bool,
        m_axis_tready: bool,
    }
}

/// What a design's ports allow. Each pair is of its input and its output.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    bytes: [usize; 2],
    has_keep: [bool; 2],
    has_two_clocks: bool,
    pub has_geometry: bool,
}

impl Shape {
    pub fn of(ports: &[Port]) -> Shape {
        let width =
            |name: &str| ports.iter().find(|port| port.name == name).map_or(0, |port| port.width);
        Shape {
            bytes: ["s_axis_tdata", "m_axis_tdata"].map(|name| width(name) / 8),
            has_keep: ["s_axis_tkeep", "m_axis_tkeep"].map(|name| width(name) > 0),
            has_two_clocks: width("m_clk") > 0,
            has_geometry: width("row_bytes") > 0,
        }
    }

    /// Whether the stream of no data can go in and come out. An empty packet needs `tkeep`.
    pub fn carries_no_data(&self, config: &Config) -> bool {
        let plain = usize::from(config.core == Core::Decoder);
        self.has_keep[plain] && (self.has_keep[1 - plain] || config.format.control_codes() > 0)
    }
}

/// The bytes of an output beat with the null ones zeroed, its `tkeep`, `tlast` and error code.
type Beat = (u128, u16, bool, u8);

pub struct DataBench<D, S> {
    pub device: D,
    sink: S,
    config: Config,
    shape: Shape,
    timeout: u64,
    random: fastrand::Rng,
    traffic: Traffic,
    pace: Option<Pace>,
    /// The inputs, each of which changes only after an edge of its own clock.
    inputs: TopInputs,
    job: Option<Job>,
    output_period: u64,
    /// The time of each clock's next edge.
    edges: [u64; 2],
    /// The edges of either clock so far, which messages and waveforms count, and the last at which a beat moved.
    step: u64,
    last_move: u64,
    /// The output cycles since then, but for those in which the sink refused a beat.
    quiet: u64,
    /// The input cycles since the first beat.
    cycles: u64,
    waiting: Option<Beat>,
    /// The sink has given up waiting for `m_axis_tvalid` before it is ready.
    has_given_in: bool,
    /// How many packets have begun, and how many have come out.
    opened: u64,
    closed: u64,
    /// For each packet that is all in but not out: its number, and the cycle of its last beat.
    endings: VecDeque<(u64, u64)>,
    received: Vec<u8>,
    report: Report,
}

impl<D: Device<Inputs = TopInputs, Outputs = Outputs>, S: Sink> DataBench<D, S> {
    /// `timeout` is how many cycles nothing may move.
    pub fn new(
        device: D,
        config: &Config,
        shape: Shape,
        traffic: Traffic,
        timeout: Option<u64>,
        sink: S,
    ) -> Self {
        let mut random = fastrand::Rng::with_seed(traffic.seed);
        // Of an input's two runs, one has the faster output clock, and one the slower.
        let output_period = match (shape.has_two_clocks, traffic.blocked > 0.0) {
            (false, _) => INPUT_PERIOD,
            (true, false) => random.u64(300..950),
            (true, true) => random.u64(1050..3000),
        };
        DataBench {
            device,
            sink,
            config: *config,
            shape,
            timeout: timeout.unwrap_or(64 << config.max_bits.max(12)),
            random,
            traffic,
            pace: Pace::new(traffic.source, traffic.sink),
            inputs: TopInputs { flush_cycles: traffic.flush_cycles, ..TopInputs::default() },
            job: None,
            output_period,
            edges: [0; 2],
            step: 0,
            last_move: 0,
            quiet: 0,
            cycles: 0,
            waiting: None,
            has_given_in: false,
            opened: 0,
            closed: 0,
            endings: VecDeque::new(),
            received: Vec::new(),
            report: Report::default(),
        }
    }

    /// Resets the design, sends the packets, and runs until they have come out.
    pub fn run(
        &mut self,
        packets: impl Iterator<Item = (impl BufRead, Job)>,
    ) -> Result<Report, BenchError> {
        let mut packets = packets.peekable();
        self.set_job(packets.peek().map_or(8.into(), |(_, job)| *job))?;
        self.inputs.rst = true;
        (0..RESET_CYCLES).try_for_each(|_| self.cycle().map(drop))?;
        self.inputs.rst = false;
        for (bytes, job) in packets {
            self.set_job(job)?;
            self.send(bytes)?;
        }
        self.drain()?;
        (0..SETTLING_CYCLES).try_for_each(|_| self.idle())?;
        // A link may make several frames of a packet, and a sweep may come before any of them.
        if self.config.is_link {
            while self.quiet < (SETTLING_CYCLES + self.config.sweep_cycles()) as u64 {
                self.idle()?;
            }
            self.deliver(None)?;
        }
        self.report += self.device.counts();
        Ok(Report { fifo_depth: self.pace.as_ref().map(|pace| pace.fifo_depth), ..self.report })
    }

    /// A wrapper may take a packet's options for static, so they change only while it is empty. A link's
    /// record is marked unless it resumes.
    fn set_job(&mut self, job: Job) -> Result<(), BenchError> {
        self.inputs.s_axis_tuser = !job.resumes;
        if self.job.replace(job) != Some(job) && !self.config.is_link {
            self.drain()?;
        }
        let crate::Geometry { row_bytes, pixel_bytes, sample_bytes, big_endian } = job.geometry();
        let literal_bits = job.literal_bits;
        self.inputs = TopInputs {
            literal_bits,
            row_bytes,
            pixel_bytes,
            sample_bytes,
            big_endian,
            ..self.inputs
        };
        Ok(())
    }

    fn drain(&mut self) -> Result<(), BenchError> {
        while self.closed < self.opened {
            self.idle()?;
        }
        Ok(())
    }

    fn happens(&mut self, chance: f64) -> bool {
        Chance::new(chance).happens(&mut self.random)
    }

    fn send(&mut self, packet: impl BufRead) -> Result<(), BenchError> {
        self.opened += 1;
        let has_gaps = self.config.keep == Keep::Any && self.shape.has_keep[0];
        let mut bytes = packet.bytes().peekable();
        let options = TopInputs { s_axis_tuser: false, ..self.inputs };
        for count in 1.. {
            let (mut data, mut keep) = (self.random.u128(..).to_le_bytes(), 0);
            for (byte_lane, place) in data.iter_mut().enumerate().take(self.shape.bytes[0]) {
                let is_gap = has_gaps && self.happens(self.traffic.gaps);
                if let Some(byte) = bytes.next_if(|_| !is_gap) {
                    (*place, keep) = (byte?, keep | 1 << byte_lane);
                }
            }
            while self.happens(self.traffic.idle) || !self.pace.as_ref().is_none_or(Pace::has_beat)
            {
                self.idle()?;
                // A design that is waiting for this source is not hanging.
                self.quiet = 0;
            }
            let is_last = bytes.peek().is_none();
            (self.inputs.s_axis_tdata, self.inputs.s_axis_tkeep) =
                (u128::from_le_bytes(data), keep);
            (self.inputs.s_axis_tvalid, self.inputs.s_axis_tlast) = (true, is_last);
            while !self.cycle()? {}
            self.inputs.s_axis_tvalid = false;
            if is_last {
                break;
            }
            // A link reads its options only with a record's first byte, which with a flush may be any.
            if self.config.is_link && (options.flush_cycles > 0 || count % LONGEST_RECORD == 0) {
                self.inputs = TopInputs { m_axis_tready: self.inputs.m_axis_tready, ..options };
            } else if self.config.is_link {
                (self.inputs.pixel_bytes, self.inputs.sample_bytes) =
                    (self.random.u8(..16), self.random.u8(..8));
                (self.inputs.s_axis_tuser, self.inputs.big_endian) =
                    (self.random.bool(), self.random.bool());
            }
        }
        Ok(())
    }

    fn idle(&mut self) -> Result<(), BenchError> {
        (self.inputs.s_axis_tdata, self.inputs.s_axis_tlast) =
            (self.random.u128(..), self.random.bool());
        self.cycle().map(drop)
    }

    /// Runs up to the input clock's next edge, and says whether that took a beat.
    fn cycle(&mut self) -> Result<bool, BenchError> {
        loop {
            let [input, output] = self.edges;
            let inputs =
                TopInputs { s_clk: input <= output, m_clk: output <= input, ..self.inputs };
            let outputs = self.device.cycle(&inputs)?;
            let is_taken = inputs.s_clk && inputs.s_axis_tvalid && outputs.s_axis_tready;
            if inputs.s_clk {
                self.edges[0] += INPUT_PERIOD;
                self.cycles += u64::from(is_taken || self.cycles > 0);
                self.pace.iter_mut().for_each(|pace| pace.step(is_taken));
            }
            if is_taken {
                self.report.input_bytes += u64::from(inputs.s_axis_tkeep.count_ones());
                self.endings.extend(inputs.s_axis_tlast.then_some((self.opened, self.cycles)));
                (self.quiet, self.last_move) = (0, self.step);
            }
            if inputs.m_clk {
                self.edges[1] += self.output_period;
                if !inputs.rst {
                    self.output_edge(&outputs)?;
                }
            }
            self.step += 1;
            if inputs.s_clk {
                return Ok(is_taken);
            }
        }
    }

    fn violation(&self, rule: &'static str) -> Result<(), BenchError> {
        Err(BenchError::Protocol { cycle: self.step, rule })
    }

    fn output_edge(&mut self, outputs: &Outputs) -> Result<(), BenchError> {
        let keep = if self.shape.has_keep[1] { outputs.m_axis_tkeep } else { 1 };
        let kept = (0..16).filter(|byte_lane| keep >> byte_lane & 1 == 1);
        let data = outputs.m_axis_tdata
            & kept.clone().map(|byte_lane| 0xff << (8 * byte_lane)).sum::<u128>();
        let error_code = if outputs.m_axis_tlast { outputs.error_code } else { 0 };
        let beat = outputs.m_axis_tvalid.then_some((data, keep, outputs.m_axis_tlast, error_code));
        let is_ready = self.inputs.m_axis_tready;
        match (std::mem::replace(&mut self.waiting, beat.filter(|_| !is_ready)), beat) {
            (Some(_), None) => self.violation("m_axis_tvalid fell before the beat was taken")?,
            (Some(earlier), Some(now)) if earlier != now => {
                self.violation("the beat changed while it was waiting")?
            }
            (_, Some(_)) if self.has_given_in => {
                self.violation("m_axis_tvalid waits for m_axis_tready")?
            }
            _ => {}
        }
        self.quiet += u64::from(is_ready || beat.is_none());
        // A beat of null bytes is no progress, or a design could send them for ever.
        if let Some((_, _, is_last, _)) = beat.filter(|beat| is_ready && (keep != 0 || beat.2)) {
            (self.quiet, self.last_move) = (0, self.step);
            self.received.extend(kept.map(|byte_lane| data.to_le_bytes()[byte_lane]));
            let most_early = if self.config.core == Core::Encoder { MOST_EARLY_BYTES } else { 0 };
            if !self.config.is_link
                && self.closed == self.opened
                && (is_last || self.received.len() > most_early)
            {
                self.violation("a beat came out that no input packet accounts for")?;
            } else if is_last || self.received.len() >= BATCH {
                self.deliver(is_last.then_some(error_code))?;
            }
        }

        // A sink may wait for `m_axis_tvalid`. Under stalls, this one does for every second packet.
        let mut waits = self.traffic.blocked > 0.0 && self.closed % 2 == 1 && !self.has_given_in;
        let is_owed = self.closed < self.opened || self.inputs.s_axis_tvalid;
        if self.quiet > self.timeout && is_owed && waits {
            (self.has_given_in, waits, self.quiet) = (true, false, 0);
        } else if self.quiet > self.timeout && is_owed {
            self.deliver(None)?;
            return Err(BenchError::Hang { cycle: self.step, quiet: self.step - self.last_move });
        }
        self.inputs.m_axis_tready = !self.happens(self.traffic.blocked)
            && self.pace.as_ref().is_none_or(Pace::is_sink_ready)
            && (!waits || self.waiting.is_some());
        Ok(())
    }

    /// Hands the output so far to the sink, with the error code if the packet ends.
    fn deliver(&mut self, ending: Option<u8>) -> Result<(), BenchError> {
        let cycle = self.step;
        let of_sink = |error: io::Error| match error.downcast() {
            Ok(Rejection(cause)) => BenchError::Job { cycle, cause },
            Err(other) => other.into(),
        };
        self.report.output_bytes += self.received.len() as u64;
        self.sink.bytes(&self.received).map_err(of_sink)?;
        self.received.clear();
        // The judge stops a decoder at its first surplus byte, but an encoder can send CLEARs for ever.
        let most = 16 * (self.report.input_bytes + self.opened) + BATCH as u64;
        if self.config.core == Core::Encoder && self.report.output_bytes > most {
            return Err(BenchError::Runaway { cycle });
        }
        let Some(error_code) = ending else { return Ok(()) };
        self.closed += 1;
        self.report.cycles = self.cycles;
        self.endings.retain(|(packet, _)| *packet >= self.closed);
        if let Some((_, taken)) = self.endings.front().filter(|(packet, _)| *packet == self.closed)
        {
            self.report.latency = self.report.latency.max(self.cycles - taken);
        }
        self.sink.end(Fault::from_code(error_code)).map_err(of_sink)
    }
}
