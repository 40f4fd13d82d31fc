//! Runs packets as the jobs of a memory top.

use lzwcore_files::spool::Spooled;
use lzwcore_hw::{Accelerator, Config, Core, Fault};
use lzwcore_sim::bus::{BusDevice, Found, Plan, System, admit};
use lzwcore_sim::{Bench, BenchError, Job, Model, Report, Sink, Traffic};
use std::io::{self, BufRead, BufWriter, Read, Write};

/// Up to this size, a packet is also run at other alignments, and with too little room.
const LARGEST_VARIED: u64 = 64 << 10;
const MOST_VARIED: usize = 16;
const PIECE: u64 = 64 << 10;

/// A packet, with what the engine alone makes of it.
struct Reference {
    input: Spooled,
    job: Job,
    output: Spooled,
    fault: Option<Fault>,
}

/// Keeps the engine's output, and stops it at the first packet that is too large for a job.
struct Outputs<'a> {
    accelerator: &'a Accelerator,
    whole: Vec<(Spooled, Option<Fault>)>,
    open: BufWriter<Spooled>,
}

impl Sink for Outputs<'_> {
    fn bytes(&mut self, bytes: &[u8]) -> io::Result<()> {
        admit(self.accelerator, 0, self.open.get_ref().len())?;
        self.open.write_all(bytes)
    }

    fn end(&mut self, fault: Option<Fault>) -> io::Result<()> {
        self.open.flush()?;
        self.whole.push((self.open.get_mut().cut(), fault));
        Ok(())
    }
}

pub struct ReferenceRun {
    config: Config,
    packets: Vec<Reference>,
    report: Report,
}

impl ReferenceRun {
    /// The engine's model gives each job's size, and the counts that the memory top does not show.
    pub fn new(
        accelerator: &Accelerator,
        config: &Config,
        packets: impl Iterator<Item = (impl BufRead, Job)>,
    ) -> Result<ReferenceRun, BenchError> {
        let outputs =
            Outputs { accelerator, whole: Vec::new(), open: BufWriter::new(Spooled::default()) };
        let mut bench = Bench::new(Model::new(config), config, Traffic::default(), outputs)?;
        let (mut inputs, mut open) = (Vec::new(), Spooled::default());
        for (mut reader, job) in packets {
            while io::copy(&mut reader.by_ref().take(PIECE), &mut open)? > 0 {
                admit(accelerator, open.len(), 0)?;
            }
            bench.send(open.reader(), job)?;
            inputs.push((open.cut(), job));
        }
        let report = bench.finish()?;
        let reference = |((input, job), (output, fault))| Reference { input, job, output, fault };
        let packets = inputs.into_iter().zip(bench.sink().whole.drain(..)).map(reference).collect();
        Ok(ReferenceRun { config: *config, packets, report })
    }

    /// Runs the jobs, and checks each one's status and CRC. `sink` gets their output.
    pub fn perform<D: BusDevice>(
        &self,
        system: &mut System<D>,
        varies_capacity: bool,
        sink: &mut dyn Sink,
    ) -> Result<Report, BenchError> {
        system.start()?;
        let exact: Vec<_> =
            self.packets.iter().map(|packet| (packet, packet.output.len())).collect();
        let census = |system: &System<D>| {
            (
                system.cycle,
                system.device.engine_cycles(self.config.core),
                system.device.lane_cycles(),
                system.transfers,
            )
        };
        let before = census(system);
        self.run(system, &exact, sink)?;
        let after = census(system);
        if varies_capacity {
            let small = exact
                .iter()
                .filter(|(packet, size)| packet.input.len().max(*size) <= LARGEST_VARIED);
            let varied = small.take(MOST_VARIED).flat_map(|&(packet, size)| {
                [size.saturating_sub(1), size / 2, size + 40].map(|capacity| (packet, capacity))
            });
            self.run(system, &varied.collect::<Vec<_>>(), &mut Vec::new())?;
        }
        let engines = system.accelerator.pool_size as u64;
        let [engine_cycles, input_stalls, output_stalls, dictionary_stalls] =
            std::array::from_fn(|stall| (after.1[stall] - before.1[stall]) / engines);
        let lane_cycles = std::array::from_fn(|stall| {
            if self.config.is_array() { after.2[stall] - before.2[stall] } else { 0 }
        });
        Ok(Report {
            cycles: after.0 - before.0,
            input_stalls,
            output_stalls,
            dictionary_stalls,
            lane_cycles,
            engine_cycles,
            first_idle: system.device.first_idle(self.config.core),
            transfers: std::array::from_fn(|channel| after.3[channel] - before.3[channel]),
            ..self.report
        })
    }

    /// Runs each packet as a job with that capacity.
    fn run<D: BusDevice>(
        &self,
        system: &mut System<D>,
        jobs: &[(&Reference, u64)],
        sink: &mut dyn Sink,
    ) -> Result<(), BenchError> {
        let core = self.config.core;
        let plan = |&(packet, capacity): &(&Reference, u64)| Plan {
            core,
            length: packet.input.len(),
            job: packet.job,
            capacity,
        };
        let plans: Vec<Plan> = jobs.iter().map(plan).collect();
        system.run_plans(
            &plans,
            |index| jobs[index].0.input.reader(),
            |system, index, request, outcome| {
                let Reference { input, output, fault, .. } = jobs[index].0;
                let (mut due, mut is_engines) = (output.clone(), true);
                let written = u64::from(outcome.written).min(output.len());
                for start in (0..written).step_by(PIECE as usize) {
                    let piece = system
                        .memory
                        .read(request.destination + start, PIECE.min(written - start) as usize);
                    let mut expected = vec![0; piece.len()];
                    due.read_exact(&mut expected)?;
                    is_engines &= piece == expected;
                    sink.bytes(&piece)?;
                }
                let found = Found {
                    is_engines,
                    crc: crc_of(if core == Core::Encoder { input } else { output })?,
                };
                plans[index]
                    .check(&self.config, (output.len(), *fault), outcome, found)
                    .map_err(|cause| BenchError::Job { cycle: system.cycle, cause })?;
                Ok(sink.end(*fault)?)
            },
        )
    }
}

fn crc_of(bytes: &Spooled) -> io::Result<u32> {
    let (mut reader, mut crc) = (bytes.reader(), crc32fast::Hasher::new());
    while let piece @ [_, ..] = reader.fill_buf()? {
        crc.update(piece);
        let size = piece.len();
        reader.consume(size);
    }
    Ok(crc.finalize())
}
