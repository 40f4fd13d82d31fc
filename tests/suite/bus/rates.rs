//! What the bus costs, with 20 cycles of memory latency.

use super::{decoder_alone, system};
use crate::cores::{Simulator, encoder_for, run, software_stream};
use crate::data;
use crate::oracle::Spec;
use lzwcore::Format;
use lzwcore_hw::{Accelerator, Core, Settings};
use lzwcore_sim::bus::{Task, Timing};

/// The rate behind the bus over that of the stream core, on the same packets.
fn share(accelerator: &Accelerator, plain: &[&[u8]]) -> f64 {
    let engine = accelerator.first_engine();
    let input = |data: &&[u8]| {
        if engine.core == Core::Encoder {
            data.to_vec()
        } else {
            software_stream(Spec::new(Format::Z), data)
        }
    };
    let inputs: Vec<Vec<u8>> = plain.iter().map(input).collect();
    let (outputs, stream) = run(Simulator::Nothing, engine, 0.0, 8, &inputs);
    let tasks: Vec<_> = inputs
        .iter()
        .map(|input| Task { core: engine.core, input, job: 0.into(), capacity: 2 << 20 })
        .collect();
    let mut system =
        system(Simulator::Nothing, accelerator, Timing { latency: 20, ..Timing::default() });
    system.start().unwrap();
    let start = system.cycle;
    let done = system.run_tasks(&tasks).unwrap();
    assert!(done.iter().map(|job| &job.output).eq(outputs.iter().map(|packet| &packet.bytes)));
    stream.cycles as f64 / (system.cycle - start) as f64
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn long_jobs_keep_95_percent_of_the_rate_and_a_ring_of_4_kb_jobs_80() {
    let z = Spec::new(Format::Z);
    let alone = |engine| Accelerator::new(engine, Default::default()).unwrap();
    let array = Settings { lanes: Some(8), bytes_per_cycle: Some(2), ..Settings::default() }
        .build()
        .unwrap();
    let accelerators = [
        alone(encoder_for(z, 1)),
        alone(encoder_for(z, 4)),
        decoder_alone(z, 1, None),
        decoder_alone(z, 8, None),
        alone(array),
    ];
    for accelerator in accelerators {
        for (name, data) in [
            ("text", data::text(1 << 20, 5)),
            ("noise", data::random(1 << 20, 5)),
            ("mixed", data::mixed(1 << 20, 5)),
        ] {
            let long = share(&accelerator, &[&data]);
            let short = share(&accelerator, &data.chunks(4096).take(128).collect::<Vec<_>>());
            println!("{long:.3} {short:.3} {name} {}", accelerator.options());
            assert!(
                long >= 0.95 && short >= 0.8,
                "{}, {name}: {long} {short}",
                accelerator.options()
            );
        }
    }
}
