//! Cuts packets into beats, and offers them.

use super::{Bench, SinceReset, StreamDevice};
use crate::bench::error::BenchError;
use crate::bench::pace::Pace;
use crate::bench::sink::Sink;
use crate::device::FastRun;
use crate::model::Inputs;
use crate::model::engine::interface::Job;
use lzwcore_hw::Stall;
use lzwcore_hw::link::LONGEST_RECORD;
use std::io::{self, BufRead};

const SHORTEST_FAST_RUN: usize = 64;
/// A long pause comes before a packet's last beat, and before these.
const PAUSED_BEATS: [u64; 3] = [0, 1, 300];
/// Before a reset in mid-packet the sink pauses for this long, so that the reset finds output waiting.
const CYCLES_BEFORE_RESET: usize = 24;

fn low_bytes(count: usize) -> u128 {
    !u128::MAX.unbounded_shl(8 * count as u32)
}

fn low_keep(count: usize) -> u16 {
    ((1_u32 << count) - 1) as u16
}

impl<D: StreamDevice, S: Sink> Bench<D, S> {
    /// Sends one packet, and returns when its last beat is taken. A core reads what it has ports
    /// for of `job`.
    pub fn send(&mut self, packet: impl BufRead, job: impl Into<Job>) -> Result<(), BenchError> {
        let mut beat = self.send_all_but_last_beat(packet, job)?;
        let is_full = beat.s_axis_tkeep == low_keep(self.byte_lanes) && self.shape.has_keep[0];
        let has_pauses = self.idle.is_possible() || self.traffic.pause_cycles > 0;
        if (is_full && has_pauses || self.gaps.is_possible()) && self.random.bool() {
            // A source that learns late that its packet is over ends it with an empty beat.
            self.offer(&beat)?;
            beat = Inputs { s_axis_tkeep: 0, ..self.noise() };
        }
        self.offer(&Inputs { s_axis_tlast: true, ..beat })
    }

    /// Lets the earlier packets out, and resets the design in place of this one's last beat. Says whether
    /// the design had taken a part of it.
    pub fn abandon(
        &mut self,
        packet: impl BufRead,
        job: impl Into<Job>,
    ) -> Result<bool, BenchError> {
        self.drain()?;
        self.send_all_but_last_beat(packet, job)?;
        let is_in_packet = self.state.beats > 0;
        for _ in 0..CYCLES_BEFORE_RESET {
            self.sink_ready = Some(false);
            let inputs = self.noise();
            self.unusual_tick(inputs)?;
        }
        self.reset().map(|()| is_in_packet)
    }

    /// Starts a packet and leaves it open, returning the beat that would come next.
    pub fn send_all_but_last_beat(
        &mut self,
        mut packet: impl BufRead,
        job: impl Into<Job>,
    ) -> Result<Inputs, BenchError> {
        let mut job = job.into();
        job.literal_bits = job.literal_bits.min(15);
        // A user's own design may take its options for static, so they change only while it is empty.
        if self.shape.is_foreign && job != self.job {
            self.drain()?;
        }
        self.job = job;
        self.state.opened += 1;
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
                    data = 0;
                    filled = 0;
                    room = self.next_room();
                    job = self.later_job(job);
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

    /// Our cores read a job only with a packet's first beat, so later ones carry another.
    #[inline(always)]
    fn later_job(&self, job: Job) -> Job {
        // A link reads it with each record's first byte, which with a flush may be any.
        let may_open_record = || {
            self.traffic.flush_cycles > 0 || self.state.beats.is_multiple_of(LONGEST_RECORD as u64)
        };
        if self.shape.is_foreign {
            job
        } else if self.config.is_link && may_open_record() {
            Job { resumes: true, ..self.job }
        } else {
            Job {
                literal_bits: (job.literal_bits + 5) & 15,
                resumes: !job.resumes,
                geometry_bits: (self.cycle as u32).wrapping_mul(0x9e37_79b9),
                ..job
            }
        }
    }

    /// Lets the device run on its own through as much of `rest` as it will, and returns what is left.
    #[inline(never)]
    fn fast_runs<'a>(&mut self, mut rest: &'a [u8]) -> Result<&'a [u8], BenchError> {
        // After a fault, a packet is over while its rest is still being thrown away.
        while rest.len() >= SHORTEST_FAST_RUN && self.has_open_packet() {
            let SinceReset { report, received, quiet, beats, .. } = &mut self.state;
            let length = received.len();
            let FastRun { bytes_taken, cycles: stalls, counters } =
                self.device.fast_run(rest, received);
            let cycles = stalls.iter().sum::<u64>();
            if cycles == 0 {
                break;
            }
            rest = &rest[bytes_taken..];
            self.cycle += cycles;
            report.cycles += cycles;
            report.input_bytes += bytes_taken as u64;
            report.input_beats += (bytes_taken / self.byte_lanes) as u64;
            report.output_beats += ((received.len() - length) / self.config.output_bytes()) as u64;
            *beats += (bytes_taken / self.byte_lanes) as u64;
            report.input_stalls += stalls[Stall::Input as usize];
            report.output_stalls += stalls[Stall::Output as usize];
            report.dictionary_stalls += stalls[Stall::Dictionary as usize];
            *quiet += cycles;
            if bytes_taken > 0 || received.len() > length {
                self.note_move();
            }
            self.watch()?;
            self.deliver(counters, None)?;
        }
        Ok(rest)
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
    pub(super) fn noise(&mut self) -> Inputs {
        let bits = self.random.u64(..);
        let any = Job { geometry_bits: bits as u32, ..((bits >> 48) as u8 & 15).into() };
        Inputs {
            s_axis_tdata: (u128::from(bits) | u128::from(bits.rotate_left(29)) << 64)
                & low_bytes(self.byte_lanes),
            s_axis_tkeep: (bits >> 32) as u16 & low_keep(self.byte_lanes),
            ..Inputs::default()
        }
        .with_job(if self.shape.is_foreign { self.job } else { any })
    }

    #[inline(never)]
    pub(super) fn idle(&mut self) -> Result<(), BenchError> {
        let inputs = Inputs { s_axis_tlast: self.random.bool(), ..self.noise() };
        self.tick(inputs).map(drop)
    }

    /// A design that is waiting for this source is not hanging.
    fn pause(&mut self) -> Result<(), BenchError> {
        self.state.quiet = 0;
        self.idle()
    }

    #[inline]
    fn offer(&mut self, beat: &Inputs) -> Result<(), BenchError> {
        let pause_cycles = self.traffic.pause_cycles;
        if pause_cycles > 0 && (beat.s_axis_tlast || PAUSED_BEATS.contains(&self.state.beats)) {
            (0..pause_cycles).try_for_each(|_| self.pause())?;
        }
        while self.idle.happens(&mut self.random) || !self.pace.as_ref().is_none_or(Pace::has_beat)
        {
            self.pause()?;
        }
        while !self.tick(Inputs { s_axis_tvalid: true, ..*beat })? {
            if let Some(rate) = self.shape.line_rate.filter(|_| self.state.has_started) {
                let cycle = self.cycle - 1;
                let left = self.state.allowance.checked_sub(1);
                self.state.allowance = left.ok_or(BenchError::Stops { cycle, rate })?;
            }
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn note_taken(&mut self, beat: &Inputs) {
        self.note_move();
        let SinceReset {
            report, coverage, beats, endings, opened, allowance, packet_start, ..
        } = &mut self.state;
        report.input_bytes += u64::from(beat.s_axis_tkeep.count_ones());
        (*beats, report.input_beats) = (*beats + 1, report.input_beats + 1);
        if let Some(rate) = self.shape.line_rate {
            // A register slice moves a stop to a later beat, so what is not used is kept.
            *allowance += self.byte_lanes.div_ceil(rate) as u64 - 1;
            if beat.s_axis_tlast {
                let bytes =
                    report.input_bytes - std::mem::replace(packet_start, report.input_bytes);
                *allowance += self.config.most_cycles_at_end(bytes);
            }
        }
        if beat.s_axis_tlast {
            (*beats, report.input_cycles) = (0, report.cycles);
            endings.push_back((*opened, report.cycles));
        } else {
            coverage.sparse_beats += u64::from(beat.s_axis_tkeep != low_keep(self.byte_lanes));
        }
    }
}
