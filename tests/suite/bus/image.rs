//! Jobs with a geometry, and the driver that makes a TIFF file of them.

use super::{STRICT_C, both, build_driver_test, bus, generated, several, slow_memory, system};
use crate::cores::Simulator;
use crate::cores::image::{check, every_geometry, every_setting, image_core, input_for};
use crate::image::{photo, ppm, raw};
use crate::tools::{Folder, ROOT};
use lzwcore_hw::memory::map::{self, Status};
use lzwcore_hw::{Accelerator, Core, Settings};
use lzwcore_sim::bus::{Request, Task, Timing};
use lzwcore_sim::{Geometry, Traffic};

fn check_jobs(accelerator: &Accelerator) {
    let strips: Vec<_> =
        [every_geometry(), every_setting()].concat().into_iter().step_by(5).collect();
    let mut known = Vec::new();
    for &engine in accelerator.engines() {
        let packets = check(Simulator::Model, &engine, Traffic::default(), &strips).0;
        known.extend(
            strips.iter().zip(packets).map(|(strip, packet)| {
                (engine.core, strip.0, input_for(engine.core, strip), packet)
            }),
        );
    }
    fastrand::Rng::with_seed(1).shuffle(&mut known);
    let pool: Vec<_> = known
        .iter()
        .map(|(core, geometry, input, packet)| {
            (
                Task {
                    core: *core,
                    input,
                    job: (*geometry).into(),
                    capacity: packet.bytes.len() as u64,
                },
                packet,
            )
        })
        .collect();
    let tasks: Vec<_> = pool.iter().map(|(task, _)| *task).collect();
    for timing in [
        Timing::default(),
        Timing { latency: 9, stall: 0.3, write_delay: 300, one_burst: false, seed: 2 },
    ] {
        let mut system = system(Simulator::Verilator, accelerator, timing);
        system.start().unwrap();
        for (job, (task, packet)) in system.run_tasks(&tasks).unwrap().iter().zip(&pool) {
            job.check(accelerator.first_engine(), task, packet).unwrap();
        }
        for _ in 0..40 {
            system
                .stress_round(&pool)
                .unwrap_or_else(|error| panic!("{}: {error}", accelerator.settings()));
        }
    }
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn each_job_has_its_own_geometry_among_every_failure() {
    check_jobs(&both(image_core(Core::Encoder, 1).build().unwrap(), 32, 32));
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn jobs_side_by_side_have_their_own_geometries() {
    let encoder = Settings { max_bits: Some(9), ways: Some(1), ..image_core(Core::Encoder, 1) };
    // A decoder that is wider than the bus takes a short job's first beat after its source is read.
    let bus = Settings {
        core: lzwcore_hw::CoreChoice::Both,
        decoder_bytes_per_cycle: Some(8),
        ..bus(32, 32)
    };
    check_jobs(&several(encoder.build().unwrap(), 3, bus));
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn an_array_on_a_narrow_bus_has_geometries_too() {
    let array = Settings {
        lanes: Some(5),
        segment: Some(32),
        max_bits: Some(9),
        ways: Some(1),
        ..image_core(Core::Encoder, 2)
    };
    check_jobs(&both(array.build().unwrap(), 64, 32));
}

#[test]
fn only_the_geometrys_own_bits_stop_being_reserved() {
    let engine = image_core(Core::Encoder, 1).build().unwrap();
    for (engine, free) in [(engine, 0x00ff_ffff_870f_u64), (engine.without_predictor(), 0)] {
        let mut system = system(Simulator::Model, &both(engine, 32, 32), slow_memory());
        system.start().unwrap();
        assert_eq!(system.read(map::FEATURES2).unwrap(), u32::from(free != 0));
        for bit in 0..48 {
            let row = Geometry { pixel_bytes: 1, sample_bytes: 1, ..Geometry::default() };
            let geometry = if free != 0 && bit >= 16 { row } else { Geometry::default() };
            let request = Request {
                destination: 0x8000,
                capacity: 9,
                geometry,
                reserved: 1 << bit,
                ..Request::default()
            };
            let expected = if free >> bit & 1 == 1 { Status::Done } else { Status::BadDescriptor };
            assert_eq!(system.run(&[request]).unwrap()[0].status, expected as u32, "{bit}");
        }
    }
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn libtiff_reads_the_files_that_the_driver_makes_of_frames() {
    let folder = generated("--image --address-bits 40");
    build_driver_test(&folder, &["lzw_driver", "lzw_tiff", "test_tiff"]);
    let shapes = (1..=4).flat_map(|samples| [1, 2, 4].map(|sample_bytes| (samples, sample_bytes)));
    for (index, (samples, sample_bytes)) in shapes.enumerate() {
        let pixels = photo(37, 23, samples, sample_bytes, 1);
        let is_big_endian = index % 2 == 1;
        let (padding, rows) = [(0, 0), (0, 2), (5, 9), (0, 22), (0, 99)][index % 5];
        let mut stored = pixels.clone();
        stored.chunks_mut(sample_bytes).filter(|_| is_big_endian).for_each(<[u8]>::reverse);
        let frame: Vec<u8> = stored
            .chunks(pixels.len() / 23)
            .flat_map(|row| [row, &[7; 5][..padding]].concat())
            .collect();
        let shape = format!(
            "37 23 {samples} {sample_bytes} {} {} {rows}",
            u8::from(is_big_endian),
            frame.len() / 23
        );
        let line = format!(
            "ASAN_OPTIONS=detect_leaks=0 timeout 100 obj_dir/Vlzw_accelerator {shape} >a.tif"
        );
        folder.pipe(&line, &frame).exits(0);
        let said = folder.run("tiffcp -c none a.tif plain.tif && tiffinfo a.tif").exits(0);
        assert_eq!(said.stderr(), "", "{shape}");
        let file = folder.read("a.tif");
        let [across, down] = [9, 10].map(|entry| &file[10 + 12 * entry..][8..12]);
        assert!(across != down && said.stdout().contains("Resolution: 1, 1"), "{shape}");
        assert_eq!(said.stdout().contains("horizontal differencing"), samples * sample_bytes <= 8);
        assert!(raw(&folder.read("plain.tif")) == pixels, "{shape}");
    }
    for level in ["-O0", "-Os", "-O2"] {
        let line = format!(
            "riscv64-unknown-elf-gcc -march=rv32im -mabi=ilp32 -ffreestanding {STRICT_C} {level} -r -nostdlib \
            lzw_driver.c lzw_tiff.c -o all.o && riscv64-unknown-elf-nm -u all.o"
        );
        assert_eq!(folder.run(&line).exits(0).stdout(), "");
    }
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn the_example_turns_a_frame_into_a_tiff_file() {
    let pixels = photo(200, 90, 3, 1, 1);
    let folder = Folder::with("a frame.ppm", ppm(200, 90, &pixels));
    let line = format!("'{ROOT}/examples/soc/run' 'a frame.ppm'");
    assert!(folder.run(&line).exits(0).stdout().contains("libtiff reads"));
    let file = folder.read("a frame.tif");
    assert!(raw(&file) == pixels && 2 * file.len() < pixels.len());
    folder.run(&line).fails(1, "already exists");
}
