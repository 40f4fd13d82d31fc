//! Whether a core keeps up with a source or a sink that cannot pause, however long that goes on.

use super::offer::{Offer, Offers};
use super::verdict::RunError;
use lzwcore_files::spool::Spooled;
use lzwcore_hw::{Config, Core};
use lzwcore_sim::{Duty, Job, Report, Sink, Traffic};
use std::io::{self, BufReader, Read};

/// A core that is not clearly faster or slower than its rhythm is judged on this many bytes or cycles.
const LONGEST_REHEARSAL: u64 = 16 << 20;

/// A packet that can be sent again.
pub type Kept = (Spooled, Job);

/// Sends packets through the model under some traffic.
type Sender<'a> = &'a dyn Fn(Traffic, Offers, &mut dyn Sink) -> Result<Report, RunError>;

/// A packet's bytes, `passes` times over.
struct Repeated<'a> {
    packet: &'a Spooled,
    rest: Spooled,
    passes: u64,
}

impl Read for Repeated<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.rest.is_empty() && self.passes > 0 {
            (self.rest, self.passes) = (self.packet.clone(), self.passes - 1);
        }
        self.rest.read(buffer)
    }
}

/// The model under the user's traffic, but for the rhythm that is being judged.
pub struct Rehearsal<'a> {
    pub send: Sender<'a>,
    pub config: &'a Config,
    pub packets: &'a [Kept],
    pub traffic: Traffic,
}

impl<'a> Rehearsal<'a> {
    /// Adds `keeps_up`, and for a decoder's sink `prefill_bytes`.
    pub fn complete(&self, report: Report) -> Result<Report, RunError> {
        let sink = self.traffic.sink.filter(|_| self.config.core == Core::Decoder);
        let prefill_bytes = sink.map(|duty| self.prefill_bytes(duty)).transpose()?;
        Ok(Report { keeps_up: Some(self.keeps_up()?), prefill_bytes, ..report })
    }

    /// An encoder's one packet is repeated within itself. Other packets follow each other.
    fn run(&self, traffic: Traffic, passes: u64) -> Result<Report, RunError> {
        let is_joined = self.config.core == Core::Encoder && self.packets.len() == 1;
        let (within, after) = if is_joined { (passes, 1) } else { (1, passes) };
        let offer = |(packet, job): &'a Kept| {
            Offer::new(
                BufReader::new(Repeated { packet, rest: packet.part(0..0), passes: within }),
                *job,
            )
        };
        let mut offers = (0..after).flat_map(|_| self.packets).map(offer);
        (self.send)(traffic, &mut offers, &mut Nowhere)
    }

    /// The core is run flat out, so that its own buffers soon stop hiding a shortfall.
    fn keeps_up(&self) -> Result<bool, RunError> {
        let Rehearsal { config, traffic, .. } = *self;
        let feeds_sink = config.core == Core::Decoder && traffic.source.is_none();
        let (duty, traffic) = match feeds_sink {
            true => (traffic.sink, Traffic { sink: None, ..traffic }),
            false => (traffic.source, Traffic { source: None, ..traffic }),
        };
        let duty = duty.unwrap_or(Duty::FULL);
        let promised = config.guaranteed_bytes_per_cycle().filter(|_| self.packets.len() == 1);
        let is_free = !traffic.stops_sink() && traffic.idle == 0.0;
        if is_free
            && promised
                .is_some_and(|rate| duty.cycles_for(rate as u64) >= config.input_bytes() as f64)
        {
            return Ok(true);
        }
        let spare = |report: &Report| match feeds_sink {
            true => duty.cycles_for(report.output_beats) - report.cycles as f64,
            false => duty.cycles_for(report.input_beats) - report.input_cycles as f64,
        };
        // A dictionary that is still filling tells nothing of the long run.
        let (shortest, hidden) = (256 << config.max_bits, hidden_cycles(config, traffic.sink));
        let (mut passes, mut earlier) = (1, None);
        loop {
            let report = self.run(traffic, passes)?;
            let work = report.cycles.max(report.input_bytes).max(report.output_bytes);
            match earlier.replace(spare(&report)) {
                _ if report.input_bytes == 0 => return Ok(true),
                _ if work >= shortest && spare(&report).abs() > hidden => {
                    return Ok(spare(&report) > 0.0);
                }
                Some(before) if work >= LONGEST_REHEARSAL.max(2 * shortest) => {
                    return Ok(spare(&report) >= before);
                }
                _ => passes *= (shortest / work.max(1) + 1).max(2),
            }
        }
    }

    /// What a FIFO behind a decoder must hold for a sink of this rhythm, in bytes.
    fn prefill_bytes(&self, sink: Duty) -> Result<u64, RunError> {
        let report = self.run(Traffic { sink: None, feeds: Some(sink), ..self.traffic }, 1)?;
        Ok(report.prefill_bytes.unwrap_or(0))
    }
}

/// The cycles by which a core's buffers, or a sink's pause, can make it seem early or late.
fn hidden_cycles(config: &Config, sink: Option<Duty>) -> f64 {
    let buffers =
        config.lanes * (config.input_buffer + config.output_buffer) + (2 << config.max_bits);
    let sink = sink.unwrap_or(Duty::FULL);
    sink.cycles_for(buffers as u64) + f64::from(sink.period())
}

struct Nowhere;

impl Sink for Nowhere {
    fn bytes(&mut self, _: &[u8]) -> io::Result<()> {
        Ok(())
    }

    fn end(&mut self, _: Option<lzwcore_hw::Fault>) -> io::Result<()> {
        Ok(())
    }
}
