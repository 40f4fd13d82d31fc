//! Takes a design's output to the sink, and notices when it stops or never does.

use super::monitor::OutputBeat;
use super::{Bench, SinceReset, StreamDevice};
use crate::bench::error::{BenchError, Rejection, SHOWN_QUIET};
use crate::bench::sink::Sink;
use crate::model::Outputs;
use lzwcore_hw::{Core, Fault};
use std::io;

/// Our cores' output is handed to the sink in pieces of about this size.
const BATCH: usize = 512;
/// The most bytes that an encoder writes for a byte, since a segment of one byte takes a whole group of codes.
const MOST_GROWTH: u64 = 16;

impl<D: StreamDevice, S: Sink> Bench<D, S> {
    #[inline(always)]
    pub(super) fn receive(
        &mut self,
        beat: OutputBeat,
        outputs: &Outputs,
    ) -> Result<(), BenchError> {
        if self.shape.is_foreign {
            return self.receive_foreign(beat);
        }
        let received = &mut self.state.received;
        let length = received.len() + beat.keep.trailing_ones() as usize;
        received.extend_from_slice(&beat.data.to_le_bytes());
        received.truncate(length);
        self.note_move();
        if beat.last || length >= BATCH {
            let counters = [outputs.code_count, outputs.clear_count, outputs.dropped_entries];
            self.deliver(counters, beat.last.then_some(beat.error_code))?;
        }
        Ok(())
    }

    /// Each beat goes to the sink at once, so that the cycle of a wrong byte is known.
    #[inline(never)]
    fn receive_foreign(&mut self, beat: OutputBeat) -> Result<(), BenchError> {
        let OutputBeat { data, keep, last, error_code } = beat;
        // A beat of null bytes is no progress, or a design could send them for ever.
        if keep == 0 && !last {
            return Ok(());
        }
        self.note_move();
        let byte_lanes = 0..(u16::BITS - keep.leading_zeros()) as usize;
        let kept = byte_lanes.filter(|byte_lane| keep >> byte_lane & 1 == 1);
        self.state.received.extend(kept.map(|byte_lane| data.to_le_bytes()[byte_lane]));
        if !self.has_open_packet() {
            return Ok(());
        }
        if keep != 0 {
            self.state.last_byte_at = Some(self.moved_at);
        }
        self.deliver([0; 3], last.then_some(error_code))
    }

    #[inline(always)]
    pub(super) fn note_move(&mut self) {
        (self.state.quiet, self.moved_at) = (0, self.cycle - 1);
    }

    /// The cycle of the open packet's first wrong byte, or one soon after the byte before a missing one.
    fn fault_cycle(&self) -> u64 {
        let silent = self.state.last_byte_at.unwrap_or(self.moved_at) + SHOWN_QUIET;
        self.state.doubted_at.unwrap_or(silent.min(self.cycle - 1))
    }

    #[inline(always)]
    pub(super) fn watch(&mut self) -> Result<(), BenchError> {
        if self.state.quiet > self.shape.timeout { self.time_out() } else { Ok(()) }
    }

    #[cold]
    fn time_out(&mut self) -> Result<(), BenchError> {
        if self.is_draining && !self.has_open_packet() {
            return Ok(());
        } else if self.waits_for_valid() {
            (self.state.has_given_in, self.state.quiet) = (true, 0);
            return Ok(());
        }
        let cycle = self.cycle - 1;
        Err(BenchError::Hang { cycle, quiet: cycle - self.moved_at, from: self.fault_cycle() })
    }

    fn of_sink(&self, error: io::Error) -> BenchError {
        match error.downcast() {
            Ok(Rejection(cause)) => BenchError::Job { cycle: self.fault_cycle(), cause },
            Err(other) => other.into(),
        }
    }

    /// Hands the output so far to the sink, with the error code if the packet ends.
    #[inline(never)]
    pub(super) fn deliver(
        &mut self,
        counters: [u32; 3],
        ending: Option<u8>,
    ) -> Result<(), BenchError> {
        let cycle = self.cycle - 1;
        let [codes, clears, drops] = std::mem::replace(&mut self.state.counters, counters);
        let SinceReset { report, received, earlier_lane_cycles, .. } = &mut self.state;
        // The ports wrap at 32 bits, and the report does not.
        report.codes += u64::from(counters[0].wrapping_sub(codes));
        report.clears += u64::from(counters[1].wrapping_sub(clears));
        report.dropped_entries += u64::from(counters[2].wrapping_sub(drops));
        let lane_cycles = self.device.lane_cycles();
        report.lane_cycles =
            std::array::from_fn(|stall| lane_cycles[stall] - earlier_lane_cycles[stall]);
        report.output_bytes += received.len() as u64;
        let delivered = self.sink.bytes(received);
        received.clear();
        if self.state.doubted_at.is_none() && (delivered.is_err() || self.sink.has_doubts()) {
            self.state.doubted_at = Some(cycle);
        }
        delivered.map_err(|error| self.of_sink(error))?;

        let SinceReset { report, opened, closed, endings, cycles_to_end, .. } = &mut self.state;
        let encodes = self.config.core == Core::Encoder;
        let growth = if encodes { MOST_GROWTH } else { 4 << self.config.max_bits };
        if report.output_bytes > (report.input_bytes + *opened + 4).saturating_mul(growth) {
            return Err(BenchError::Runaway { cycle });
        }
        let Some(error_code) = ending else { return Ok(()) };
        (*closed, *cycles_to_end) = (*closed + 1, report.cycles);
        while let Some(&(packet, taken)) = endings.front().filter(|(packet, _)| packet <= closed) {
            if packet == *closed {
                report.latency = report.latency.max(report.cycles - taken);
            }
            endings.pop_front();
        }
        self.sink.end(Fault::from_code(error_code)).map_err(|error| self.of_sink(error))?;
        (self.state.last_byte_at, self.state.doubted_at) = (None, None);
        Ok(())
    }
}
