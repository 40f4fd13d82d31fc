//! What the bus costs, with 20 cycles of memory latency.

use super::{decoder_alone, system};
use crate::cores::{Simulator, encoder_for, run, software_stream};
use crate::data;
use crate::oracle::Spec;
use crate::tools::Folder;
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
    let (outputs, stream) = run(Simulator::Model, engine, 0.0, 8, &inputs);
    let tasks: Vec<_> = inputs
        .iter()
        .map(|input| Task { core: engine.core, input, job: 0.into(), capacity: 2 << 20 })
        .collect();
    let mut system =
        system(Simulator::Model, accelerator, Timing { latency: 20, ..Timing::default() });
    system.start().unwrap();
    let start = system.cycle;
    let done = system.run_tasks(&tasks).unwrap();
    assert!(done.iter().map(|job| &job.output).eq(outputs.iter().map(|packet| &packet.bytes)));
    stream.cycles as f64 / (system.cycle - start) as f64
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn long_jobs_keep_99_6_percent_of_the_rate_and_a_ring_of_4_kb_jobs_97() {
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
            println!("{long:.3} {short:.3} {name} {}", accelerator.settings());
            assert!(
                long >= 0.996 && short >= 0.97,
                "{}, {name}: {long} {short}",
                accelerator.settings()
            );
        }
    }
}

/// The left 448 pixels of each colour photo, one below the other.
fn stacked_photos() -> Folder {
    let folder = Folder::with("pixels", []);
    let mut pixels = Vec::new();
    for (name, width) in [("astronaut", 512), ("chelsea", 451), ("coffee", 600), ("ihc", 512)] {
        let photo = data::folder("images").join(format!("photos/{name}.png"));
        folder.run(&format!("lzwcore image {} -o {name}.raw", photo.display())).exits(0);
        let whole = folder.read(&format!("{name}.raw"));
        pixels.extend(whole.chunks_exact(3 * width).flat_map(|row| &row[..3 * 448]));
    }
    folder.write("pixels", pixels);
    for strip in ["4K", "16K"] {
        let layout = format!("--size 448x1724 --pixel rgb8 --strip {strip}");
        folder.run(&format!("lzwcore image pixels {layout} -o {strip}.tif")).exits(0);
    }
    folder
}

#[test]
#[ignore = "needs LZWCORE_DATA"]
fn corpus_many_engines_fill_a_wide_bus() {
    let folder = stacked_photos();
    let rate = |options: &str| {
        let command = format!("lzwcore simulate --bus axi --image --bus-bits 128 --json {options}");
        folder.run(&command).json()["bytes_per_cycle"].as_f64().unwrap()
    };
    let decoders = "--core decoder --bytes-per-cycle 4 --engines 9";
    let full = rate(&format!("{decoders} 16K.tif"));
    assert!(full >= 13.0, "{full}");
    for harder in ["16K.tif --latency 100", "4K.tif"] {
        assert!(rate(&format!("{decoders} {harder}")) >= 0.75 * full, "{harder}");
    }
    assert!(rate("--bytes-per-cycle 2 --ways 3 --engines 10 --strip 16K 16K.tif") >= 12.5);
}
