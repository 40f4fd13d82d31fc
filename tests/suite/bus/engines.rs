//! Many engines behind one ring.

use super::{Pool, bus, slow_memory, small, system, witness};
use crate::cores::{FORMATS, Simulator, array_for, decoder_for, encoder_for, software_stream};
use crate::oracle::{Spec, Stream};
use crate::tools::{Folder, run};
use crate::{data, seeded};
use lzwcore::Format;
use lzwcore_hw::accelerator::WINDOW;
use lzwcore_hw::memory::map;
use lzwcore_hw::{Accelerator, Config, Core, Design, Settings};
use lzwcore_sim::bus::{BusDevice, Disturbance, Request, System, Task, Timing};
use lzwcore_sim::{Compiled, Device};
use proptest::prelude::*;
use proptest::sample::select;
use std::collections::BTreeSet;

pub fn several(engine: Config, engines: usize, bus: Settings) -> Accelerator {
    Accelerator::new(engine, Settings { engines: Some(engines), ..bus }).unwrap()
}

fn decoders(engines: usize) -> Accelerator {
    several(decoder_for(small(), 2), engines, bus(128, 32))
}

/// A stream of about 250 bytes for each of `codes`.
fn bomb(codes: usize) -> Vec<u8> {
    let mut stream = Stream::new(small());
    (257..512).chain(vec![511; codes]).fold(stream.code(0), Stream::code);
    stream.bytes()
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn the_verilog_weathers_every_failure_with_jobs_side_by_side() {
    let gif = Spec::new(Format::Gif);
    let both = |width| Settings {
        core: lzwcore_hw::CoreChoice::Both,
        decoder_bytes_per_cycle: Some(width),
        ..bus(128, 64)
    };
    for (spec, accelerator) in [
        (small(), decoders(3)),
        (small(), several(encoder_for(small(), 1), 2, bus(32, 20))),
        (gif, several(encoder_for(gif, 1), 2, Settings { max_burst: Some(1), ..both(8) })),
    ] {
        let pool = Pool::new(spec, &accelerator, 4000);
        let mut statuses = BTreeSet::new();
        let mut has_halted = false;
        for (seed, (latency, stall, write_delay, one_burst)) in
            (0..).zip([(0, 0.0, 0, false), (9, 0.3, 0, true), (30, 0.1, 700, false)])
        {
            let mut system = system(
                Simulator::Verilator,
                &accelerator,
                Timing { latency, stall, write_delay, one_burst, seed },
            );
            for _ in 0..16 {
                let round = system
                    .stress_round(&pool.tasks())
                    .unwrap_or_else(|error| panic!("{}: {error}", accelerator.settings()));
                statuses.extend(round.results.iter().map(|(_, status)| *status));
                has_halted |= round.disturbance == Disturbance::Halt;
            }
            assert!(system.device.coverage().overtaking_jobs > 0);
        }
        assert!((1..=6).all(|status| statuses.contains(&status)) && has_halted, "{statuses:?}");
    }
}

#[test]
fn the_circuit_agrees_in_rust_hdls_own_simulator() {
    let accelerator = several(decoder_for(small(), 1), 2, bus(64, 32));
    let pool = Pool::new(small(), &accelerator, 100);
    let mut system =
        system(Simulator::RustHdl, &accelerator, Timing { stall: 0.1, ..Timing::default() });
    assert!(
        (0..3).map(|_| system.stress_round(&pool.tasks()).unwrap().results.len()).sum::<usize>()
            > 3
    );
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    #[ignore = "scripts/test --all runs it"]
    fn any_pools_model_weathers_them(format in select(&FORMATS[..]), widths in (select(&[1, 2, 4][..]), select(&[1, 2, 4, 8][..])), engines in 2..=16_usize, lanes in select(&[1, 1, 1, 4][..]), bus_bits in select(&[32, 64, 128][..]), max_burst in select(&[1, 4, 256, 256][..]), latency in 0..60_u32, stall in select(&[0.0, 0.5][..]), one_burst: bool, seed: u64) {
        let spec = Spec { max_bits: 10, ..Spec::new(format) };
        let encoder = if spec.is_framed() || lanes == 1 { encoder_for(spec, widths.0) } else { array_for(spec, lanes, widths.0, 512) };
        let settings = Settings { core: lzwcore_hw::CoreChoice::Both, decoder_bytes_per_cycle: Some(widths.1), max_burst: Some(max_burst), ..bus(bus_bits, 32) };
        let accelerator = several(encoder, engines, settings);
        let pool = Pool::new(spec, &accelerator, 3000);
        let mut system = system(Simulator::Model, &accelerator, Timing { latency, stall, write_delay: 0, one_burst, seed });
        for _ in 0..5 {
            system.stress_round(&pool.tasks()).unwrap();
        }
    }
}

/// Submits a long job, and then `count` short ones with a destination each.
pub fn submit_long_then_short<D: BusDevice>(
    system: &mut System<D>,
    order: u32,
    count: usize,
) -> Result<Vec<Request>, lzwcore_sim::BenchError> {
    let (long, short) = (bomb(900), software_stream(small(), b"short"));
    system.set_up_ring(1 << 24, order)?;
    system.memory.write(0x1000, &long);
    system.memory.write(0x100, &short);
    let job = |source, input: &[u8], destination, capacity| Request {
        source,
        length: input.len() as u32,
        destination,
        capacity,
        operation: 1,
        ..Request::default()
    };
    let shorts = (0..count as u64).map(|index| job(0x100, &short, 0x10_0000 + 8 * index, 8));
    let jobs: Vec<Request> =
        std::iter::once(job(0x1000, &long, 0x40_0000, 200_001)).chain(shorts).collect();
    system.submit(&jobs).map(|()| jobs)
}

#[test]
fn a_long_job_holds_only_its_own_engine_until_the_window_is_full() {
    let mut system = system(Simulator::Verilator, &decoders(3), slow_memory());
    let jobs = submit_long_then_short(&mut system, 9, 511).unwrap();
    assert!(!system.idle(60_000).unwrap());
    let is_written = |job: &Request| system.memory.read(job.destination, 5) == b"short";
    assert!(jobs[1..WINDOW].iter().all(is_written) && !jobs[WINDOW..].iter().any(is_written));

    let outcomes = system.run(&[]).unwrap();
    assert_eq!((outcomes.len(), outcomes[0].status, outcomes[0].written), (512, 2, 200_001));
    assert!(outcomes[1..].iter().all(|outcome| (outcome.status, outcome.written) == (1, 5)));
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn a_halt_leaves_later_jobs_without_a_result_and_they_run_again() {
    let mut system = system(Simulator::Verilator, &decoders(3), slow_memory());
    let jobs = submit_long_then_short(&mut system, 3, 7).unwrap();
    let result = system.descriptor(0) + map::RESULT.offset as u64;
    system.memory.write_errors.push(result..=result);
    assert!(system.collect().unwrap().is_empty());
    assert_eq!([map::STATUS, map::COMPLETED].map(|it| system.read(it).unwrap()), [2, 0]);
    assert_eq!(system.memory.read(jobs[7].destination, 5), b"short");
    assert!((0..8).all(|job| system.memory.read(system.descriptor(job) + 32, 4) == [0; 4]));

    system.memory.write_errors.clear();
    [0, 3].into_iter().for_each(|value| system.write(map::CONTROL, value).unwrap());
    let statuses: Vec<u32> = system.run(&[]).unwrap().iter().map(|it| it.status).collect();
    assert_eq!(statuses, [2, 1, 1, 1, 1, 1, 1, 1]);
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn a_job_keeps_its_literal_width_while_its_encoder_is_starting_up() {
    let accelerator = several(encoder_for(Spec::new(Format::Gif), 1), 2, bus(32, 32));
    let mut system = system(Simulator::Verilator, &accelerator, Timing::default());
    system.set_up_ring(0, 3).unwrap();
    let input = [0, 1, 2, 3, 3, 3];
    let task =
        |bits: u8| Task { core: Core::Encoder, input: &input, job: bits.into(), capacity: 99 };
    let tasks = [2, 5, 8, 3].map(task);
    for (task, job) in tasks.iter().zip(system.run_tasks(&tasks).unwrap()) {
        let spec = Spec { literal_bits: task.job.literal_bits, ..Spec::new(Format::Gif) };
        assert_eq!((job.outcome.status, job.output), (1, software_stream(spec, &input)));
    }
}

/// The least share that an engine gets of a bus that is the limit, as a part of an equal share.
fn least_share<D: BusDevice>(device: D, accelerator: &Accelerator, timing: Timing) -> f64 {
    const SIZE: usize = 40_000;
    let mut system = System::new(device, accelerator, timing).unwrap();
    system.start().unwrap();
    let stream = software_stream(small(), &[7; SIZE]);
    system.memory.write(0x8000, &stream);
    let job = |index| Request {
        source: 0x8000,
        length: stream.len() as u32,
        destination: (index + 1) << 16,
        capacity: SIZE as u32,
        operation: 1,
        ..Request::default()
    };
    let jobs: Vec<Request> = (0..accelerator.pool_size as u64).map(job).collect();
    jobs.iter().for_each(|job| system.memory.write(job.destination, &[0; SIZE]));
    system.submit(&jobs).unwrap();
    let mut written_after = |cycles| {
        system.idle(cycles).unwrap();
        let sevens = |bytes: Vec<u8>| bytes.iter().filter(|byte| **byte == 7).count();
        jobs.iter().map(|job| sevens(system.memory.read(job.destination, SIZE))).collect::<Vec<_>>()
    };
    // The jobs start one after another, so the count begins once all are under way.
    let (before, after) = (written_after(10_000), written_after(20_000));
    let bytes: Vec<usize> =
        after.iter().zip(before).map(|(after, before)| after - before).collect();
    (bytes.iter().min().unwrap() * bytes.len()) as f64 / bytes.iter().sum::<usize>() as f64
}

fn crowded(engines: usize) -> Accelerator {
    several(decoder_for(small(), 4), engines, Settings { max_burst: Some(16), ..bus(32, 32) })
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn each_engine_gets_its_share_when_the_bus_is_the_limit() {
    // A one-burst memory picks a read or a write by the cycle's parity, so without pauses it can
    // itself starve the reads.
    for (one_burst, stall) in [(false, 0.0), (false, 0.02), (true, 0.02)] {
        let timing = Timing { one_burst, stall, ..slow_memory() };
        for (simulator, engines) in [(Simulator::Verilator, 6), (Simulator::Model, 16)] {
            let device = system(simulator, &crowded(engines), timing).device;
            let share = least_share(device, &crowded(engines), timing);
            assert!(share > 0.9, "{engines} engines, {timing:?}: {share}");
        }
    }
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn an_arbiter_of_fixed_priority_starves_an_engine() {
    let design = Design::from(&crowded(6));
    let verilog = design.verilog(&design.default_name()).unwrap();
    let in_turn = "candidates & (~(candidates - 7'd1))";
    for order in [[6, 5, 4, 3, 2, 1, 0], [6, 0, 1, 2, 3, 4, 5]] {
        let fixed = order.map(|master| format!("requests[{master}] ? 7'd{} : ", 1 << master));
        let broken = verilog.replace(in_turn, &(fixed.concat() + "7'd0"));
        let device = Compiled::from_text(design.ports(), &broken, false).unwrap().device(1, None);
        let share = least_share(device.unwrap(), &crowded(6), slow_memory());
        assert!(share < 0.5, "{order:?}: {share}");
    }
}

#[test]
fn the_registers_count_the_engines() {
    let mut system = system(Simulator::Verilator, &decoders(3), slow_memory());
    assert_eq!(system.read(map::FEATURES2).unwrap(), 0x20);
}

#[test]
fn four_decoders_are_nearly_four_times_as_fast_and_simulate_shows_what_is_busy() {
    let folder = Folder::with("pixels", data::text(512 * 512, 1));
    folder.run("lzwcore image pixels --size 512x512 --pixel gray8 --strip 8K -o it.tif").exits(0);
    let simulate = |options: &str| {
        folder.run(&format!("lzwcore simulate --bus axi --image --core decoder --bytes-per-cycle 2 --json it.tif {options}")).json()
    };
    let figure = |report: &serde_json::Value, path| report.pointer(path).unwrap().as_f64().unwrap();
    let (one, four) = (simulate(""), simulate("--engines 4 -o back.raw"));
    assert!(folder.read("back.raw") == folder.read("pixels"));
    assert!(figure(&four, "/bytes_per_cycle") > 3.6 * figure(&one, "/bytes_per_cycle"), "{four}");
    assert!((0.8..1.0).contains(&figure(&four, "/busy/engines")), "{four}");
    // The default bus has 64 bits, and a few of its beats are partial or hold results.
    let data_share = figure(&four, "/bytes_per_cycle") / 8.0;
    assert!((data_share..1.02 * data_share).contains(&figure(&four, "/busy/write_data")), "{four}");
    assert_eq!(four["busy"]["write_address"], four["busy"]["write_response"]);

    let starved = simulate("--engines 8 --bus-bits 32");
    assert!(
        figure(&starved, "/busy/write_data") > 0.9 && figure(&starved, "/busy/engines") < 0.5,
        "{starved}"
    );
}

#[test]
fn generate_pins_the_dictionaries_of_several_decoders_evenly_and_not_of_one() {
    let folder = super::generated("--core decoder --bytes-per-cycle 4 --engines 9");
    let floorplan = folder.text("lzw_accelerator.ys");
    let sites: BTreeSet<&str> =
        floorplan.lines().filter_map(|line| line.split('"').nth(1)).collect();
    let in_row = |row| sites.iter().filter(|site| site.contains(row)).count();
    assert_eq!(["/Y22/", "/Y46/", "/Y70/", "/Y82/"].map(in_row), [28, 42, 28, 28]);
    assert!(!super::generated("--core decoder").path("lzw_accelerator.ys").exists());
}

#[test]
fn generate_pins_each_encoder_and_refuses_what_cannot_be() {
    let folder = super::generated("--engines 10 --bytes-per-cycle 2 --ways 3 --image");
    let floorplan = folder.text("lzw_accelerator.ys");
    let sites: BTreeSet<&str> =
        floorplan.lines().filter_map(|line| line.split('"').nth(1)).collect();
    assert_eq!((sites.len(), floorplan.matches(".u_channel_9.").count()), (120, 12));
    for (options, cause) in [
        ("--engines 2", "--engines: needs --bus axi"),
        ("--bus axi --engines 0", "--engines: must be 1 to 16"),
        ("--bus axi --engines 17", "--engines: must be 1 to 16"),
        ("--bus axi --decoder-bytes-per-cycle 4", "--decoder-bytes-per-cycle: needs --core both"),
        (
            "--bus axi --core both --decoder-bytes-per-cycle 3",
            "--decoder-bytes-per-cycle: the z decoder takes",
        ),
    ] {
        run(&format!("lzwcore generate {options}")).fails(2, cause);
    }
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn verify_runs_both_directions_at_their_own_widths() {
    let folder = Folder::with("pixels", data::mixed(96 * 96 * 3, 1));
    folder.run("lzwcore image pixels --size 96x96 --pixel rgb8 -o it.png").exits(0);
    let options = "--bus axi --image --core both --engines 2 --decoder-bytes-per-cycle 8 --ways 2";
    let report = folder
        .run(&format!("lzwcore verify {options} --strip 2K --stall 0.1 --json it.png"))
        .json();
    assert!(report["passed"] == true && report["files"][1]["core"] == "decoder", "{report}");
    assert!(
        report["files"][1]["ran_on"][0]
            .as_str()
            .unwrap()
            .ends_with("--decoder-bytes-per-cycle 8 --engines 2"),
        "{report}"
    );
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn cocotb_runs_each_failure_among_good_jobs_on_four_engines() {
    witness(
        "--core both --engines 4 --bus-bits 64",
        "each_failure_among_good_jobs_of_unequal_lengths",
    );
}
