//! Runs packets as the jobs of a memory top.

use lzwcore_hw::Config;
use lzwcore_sim::bus::{BusDevice, Finished, System, Task};
use lzwcore_sim::{Bench, BenchError, Job, Model, Packet, Report, Sink, Traffic};
use std::io::{BufRead, Read};

/// Up to this size, a packet is also run at other alignments, and with too little room.
const LARGEST_VARIED: usize = 64 << 10;
const MOST_VARIED: usize = 16;

/// Packets, with what the engine alone makes of them.
pub struct ReferenceRun {
    config: Config,
    inputs: Vec<(Vec<u8>, Job)>,
    outputs: Vec<Packet>,
    report: Report,
}

impl ReferenceRun {
    /// The engine's model gives each job's size, and the counts that the memory top does not show.
    pub fn new(
        config: &Config,
        packets: impl Iterator<Item = (impl BufRead, Job)>,
    ) -> Result<ReferenceRun, BenchError> {
        let mut bench = Bench::new(Model::new(config), config, Traffic::default(), Vec::new())?;
        let mut inputs = Vec::new();
        for (reader, job) in packets {
            let mut input = Vec::new();
            reader.take(u64::from(u32::MAX) + 1).read_to_end(&mut input)?;
            bench.send(&input[..], job)?;
            inputs.push((input, job));
        }
        let report = bench.finish()?;
        Ok(ReferenceRun { config: *config, inputs, outputs: std::mem::take(bench.sink()), report })
    }

    /// Each packet with exactly the room that it needs.
    fn tasks(&self) -> Vec<(Task<'_>, &Packet)> {
        let pairs = self.inputs.iter().zip(&self.outputs);
        let core = self.config.core;
        pairs
            .map(|((input, job), packet)| {
                (Task { core, input, job: *job, capacity: packet.bytes.len() as u64 }, packet)
            })
            .collect()
    }

    /// Runs the jobs, and checks each one's status and CRC. `sink` gets their output.
    pub fn perform<D: BusDevice>(
        &self,
        system: &mut System<D>,
        varies_capacity: bool,
        sink: &mut dyn Sink,
    ) -> Result<Report, BenchError> {
        system.start()?;
        let tasks = self.tasks();
        let census = |system: &System<D>| {
            (
                system.cycle,
                system.device.engine_cycles(self.config.core),
                system.device.lane_cycles(),
                system.transfers,
            )
        };
        let before = census(system);
        let finished = self.run(system, &tasks)?;
        let after = census(system);
        for (job, (_, packet)) in finished.iter().zip(&tasks) {
            sink.bytes(&job.output)?;
            sink.end(packet.fault)?;
        }
        if varies_capacity {
            let small = tasks
                .iter()
                .filter(|(task, _)| task.input.len().max(task.capacity as usize) <= LARGEST_VARIED)
                .take(MOST_VARIED);
            let varied = small.flat_map(|&(task, packet)| {
                [task.capacity.saturating_sub(1), task.capacity / 2, task.capacity + 40]
                    .map(|capacity| (Task { capacity, ..task }, packet))
            });
            self.run(system, &varied.collect::<Vec<_>>())?;
        }
        let engines = system.accelerator.channels as u64;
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

    fn run<D: BusDevice>(
        &self,
        system: &mut System<D>,
        tasks: &[(Task, &Packet)],
    ) -> Result<Vec<Finished>, BenchError> {
        let finished =
            system.run_tasks(&tasks.iter().map(|(task, _)| *task).collect::<Vec<_>>())?;
        for (job, (task, packet)) in finished.iter().zip(tasks) {
            job.check(&self.config, task, packet)
                .map_err(|cause| BenchError::Job { cycle: system.cycle, cause })?;
        }
        Ok(finished)
    }
}
