//! Jobs, failures and registers, in lock step.

use super::{Pool, both, decoder_alone, slow_memory, system, usual, z};
use crate::cores::{FORMATS, Simulator, array_for, encoder_for, software_stream};
use crate::oracle::{Spec, Stream};
use crate::{data, seeded};
use lzwcore::Format;
use lzwcore_hw::memory::map;
use lzwcore_hw::{Accelerator, Core, Settings};
use lzwcore_sim::bus::{Disturbance, Request, System, Task, Timing};
use lzwcore_sim::{BenchError, BusInputs, BusModel, BusOutputs, Device, Failure};
use proptest::prelude::*;
use proptest::sample::select;
use std::collections::BTreeSet;

fn with_bursts_of(beats: usize, usual: Accelerator) -> Accelerator {
    let bus = Settings {
        max_burst: Some(beats),
        axi_cache: Some(11),
        axi_prot: Some(5),
        ..usual.settings()
    };
    Accelerator::new(*usual.first_engine(), bus).unwrap()
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn the_verilog_weathers_every_failure_at_every_width() {
    let gif = Spec::new(Format::Gif);
    let tiff = Spec::new(Format::Tiff);
    for (spec, accelerator) in [
        (z(), usual()),
        (gif, both(encoder_for(gif, 4), 128, 64)),
        (tiff, Accelerator::new(array_for(tiff, 3, 2, 256), super::bus(32, 20)).unwrap()),
        (z(), decoder_alone(z(), 8, Some(32))),
        (z(), with_bursts_of(1, usual())),
        (gif, with_bursts_of(5, both(encoder_for(gif, 4), 128, 64))),
    ] {
        let pool = Pool::new(spec, &accelerator, 6000);
        let mut statuses = BTreeSet::new();
        let mut disturbances = Vec::new();
        for (seed, (latency, stall, write_delay, one_burst)) in
            (0..).zip([(0, 0.0, 0, false), (9, 0.3, 0, true), (30, 0.1, 700, false)])
        {
            let mut system = system(
                Simulator::Verilator,
                &accelerator,
                Timing { latency, stall, write_delay, one_burst, seed },
            );
            for _ in 0..20 {
                let round = system
                    .stress_round(&pool.tasks())
                    .unwrap_or_else(|error| panic!("{}: {error}", accelerator.settings()));
                statuses.extend(round.results.iter().map(|(_, status)| *status));
                disturbances.push(round.disturbance);
            }
        }
        assert!(
            (1..=6).all(|status| statuses.contains(&status))
                && disturbances.contains(&Disturbance::Halt),
            "{statuses:?}"
        );
        assert_eq!(statuses.contains(&17), accelerator.engine_for(Core::Decoder).is_some());
    }
}

#[test]
fn a_stress_round_never_mends_a_job_that_is_malformed_already() {
    let accelerator = both(encoder_for(Spec::new(Format::Gif), 1), 32, 32);
    let mut system = system(Simulator::Model, &accelerator, Timing::default());
    let task = Task { core: Core::Encoder, input: b"", job: 0.into(), capacity: 0 };
    for _ in 0..300 {
        let round = system.stress_round(&[(task, &Default::default())]).unwrap();
        assert!(round.results.iter().all(|(_, status)| [3, 6].contains(status)), "{round:?}");
    }
}

#[test]
fn the_circuit_agrees_in_rust_hdls_own_simulator() {
    let spec = Spec { max_bits: 9, ..z() };
    let accelerator = both(encoder_for(spec, 2), 64, 40);
    let pool = Pool::new(spec, &accelerator, 100);
    let mut system =
        system(Simulator::RustHdl, &accelerator, Timing { stall: 0.1, ..Timing::default() });
    assert!(
        (0..4).map(|_| system.stress_round(&pool.tasks()).unwrap().results.len()).sum::<usize>()
            > 4
    );
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    #[ignore = "scripts/test --all runs it"]
    fn any_accelerators_model_weathers_them(format in select(&FORMATS[..]), width in select(&[1, 2, 4][..]), lanes in 1..12_usize, bus_bits in select(&[32, 64, 128][..]), address_bits in 16..=64_usize, latency in 0..60_u32, stall in select(&[0.0, 0.5][..]), one_burst: bool, max_burst in select(&[1, 2, 3, 16, 256, 256][..]), seed: u64) {
        let spec = Spec::new(format);
        let encoder = if spec.is_framed() || lanes % 2 == 1 { encoder_for(spec, width) } else { array_for(spec, lanes, width, 512) };
        let accelerator = with_bursts_of(max_burst, both(encoder, bus_bits, address_bits));
        let pool = Pool::new(spec, &accelerator, 5000);
        let mut system = system(Simulator::Model, &accelerator, Timing { latency, stall, write_delay: 0, one_burst, seed });
        for _ in 0..6 {
            system.stress_round(&pool.tasks()).unwrap();
        }
    }
}

#[test]
fn a_bomb_stops_at_its_capacity_and_holds_up_no_other_job() {
    let mut bomb = Stream::new(z());
    (257..4096).chain([4095; 40_000]).fold(bomb.code(0), Stream::code);
    let bomb = bomb.bytes();
    let good = software_stream(z(), b"the next job");
    let task = |input, capacity| Task { core: Core::Decoder, input, job: 0.into(), capacity };
    let mut system = system(Simulator::Verilator, &usual(), slow_memory());
    system.start().unwrap();
    let done = system.run_tasks(&[task(&bomb, 10_001), task(&good, 12)]).unwrap();
    assert!(
        done[0].outcome.status == 2
            && done[0].output == [0; 10_001]
            && done[1].output == b"the next job"
    );
    assert!(system.cycle < 20_000, "{}", system.cycle);
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn a_destination_ends_at_the_top_of_memory() {
    let mut system = system(Simulator::Verilator, &usual(), slow_memory());
    system.start().unwrap();
    system.memory.write(0x8000, &data::random(999, 1));
    let request = Request {
        source: 0x8000,
        length: 999,
        destination: (1 << 32) - 301,
        capacity: u32::MAX,
        ..Request::default()
    };
    let outcomes = system.run(&[request, Request { length: 9, ..request }]).unwrap();
    assert_eq!(
        outcomes.iter().map(|it| (it.status, it.written)).collect::<Vec<_>>(),
        [(2, 301), (1, 14)]
    );
}

#[test]
fn responses_may_be_withheld_for_long() {
    let data = data::unrepeating(30_000);
    let timing = Timing { write_delay: 20_000, ..Timing::default() };
    let mut system = system(Simulator::Verilator, &usual(), timing);
    system.start().unwrap();
    let done = system
        .run_tasks(&[Task { core: Core::Encoder, input: &data, job: 0.into(), capacity: 50_000 }])
        .unwrap();
    assert!(done[0].outcome.status == 1 && done[0].output == software_stream(z(), &data));
}

#[test]
fn the_registers_are_as_documented() {
    let mut system = system(Simulator::Verilator, &usual(), slow_memory());
    let all: Vec<u32> = (0..11).map(|word| system.read_at(4 * word).unwrap()).collect();
    assert_eq!(all, [0x4c5a_5731, 0xf848_8183, 0, 0, 0, 0, 0, 0, 0, 0, 0]);

    // While it is stopped, jobs wait, can be taken back, and can be aborted.
    system.set_up_ring(0x4000, 2).unwrap();
    system.write(map::CONTROL, 2).unwrap();
    let job = Request { destination: 0x9000, capacity: 9, ..Request::default() };
    system.submit(&[job; 3]).unwrap();
    assert!(!system.idle(2000).unwrap() && system.read(map::STATUS).unwrap() == 0);
    for (asked, kept) in [(6, 3), (5, 5), (u32::MAX, 5), (3, 3)] {
        system.write(map::SUBMITTED, asked).unwrap();
        assert_eq!(system.read(map::SUBMITTED).unwrap(), kept);
    }
    system.write(map::CONTROL, 6).unwrap();
    assert_eq!(system.read(map::CONTROL).unwrap(), 2);

    // While it is busy, they cannot, and the ring holds still. A job after the abort is not aborted.
    for (register, value, kept) in
        [(map::SUBMITTED, 2, 3), (map::RING_BASE_LOW, 0, 0x4000), (map::RING_ORDER, 1, 2)]
    {
        system.write(register, value).unwrap();
        assert_eq!(system.read(register).unwrap(), kept);
    }
    system.write(map::CONTROL, 3).unwrap();
    assert_eq!(system.read(map::STATUS).unwrap(), 1);
    assert_eq!(
        system.run(&[job]).unwrap().iter().map(|it| it.status).collect::<Vec<_>>(),
        [6, 6, 6, 1]
    );

    // irq is a level, and needs to be allowed.
    assert!(!system.idle(9).unwrap());
    system.write(map::ACKNOWLEDGED, 3).unwrap();
    assert!(system.idle(1).unwrap());
    system.write(map::CONTROL, 1).unwrap();
    assert!(!system.idle(1).unwrap());
}

#[test]
fn the_counts_wrap_at_32_bits() {
    let model = BusModel::new(&usual()).counting_from(u32::MAX - 2);
    let mut system = System::new(model, &usual(), slow_memory()).unwrap();
    system.start().unwrap();
    let outcomes = system
        .run(&[Request { destination: 0x9000, capacity: 3, ..Request::default() }; 7])
        .unwrap();
    assert!(
        outcomes.iter().all(|outcome| outcome.status == 1)
            && system.read(map::COMPLETED).unwrap() == 4
    );
}

struct Tampered(BusModel, fn(&BusInputs, &mut BusOutputs));

impl Device for Tampered {
    type Inputs = BusInputs;
    type Outputs = BusOutputs;

    fn cycle(&mut self, inputs: &BusInputs) -> Result<BusOutputs, Box<Failure>> {
        self.0.cycle(inputs).map(|mut outputs| {
            self.1(inputs, &mut outputs);
            outputs
        })
    }
}

#[test]
fn the_bench_names_each_broken_rule() {
    type Tampering = fn(&BusInputs, &mut BusOutputs);
    let cases: [(Tampering, &str); 11] = [
        (|_, out| out.m_axi_wstrb = 15, "outside every job's destination"),
        (|_, out| out.m_axi_wlast = true, "m_axi_wlast"),
        (
            |inputs, out| out.m_axi_wdata ^= u128::from(inputs.m_axi_wready),
            "changed while it was waiting",
        ),
        (|_, out| out.m_axi_wvalid = false, "without its data in hand"),
        (|_, out| out.m_axi_araddr |= 0xffc, "crosses 4 KB"),
        (|_, out| out.m_axi_araddr += 0x10_0000, "no job has in its source"),
        (|_, out| out.m_axi_awburst = 0, "not INCR"),
        (|_, out| out.s_axil_rvalid = true, "answered before it was made"),
        (|_, out| out.m_axi_arcache = 3, "AxCACHE"),
        (|_, out| out.m_axi_awprot = 0, "AxPROT"),
        (|_, out| out.irq = false, "hangs"),
    ];
    let data = data::text(999, 1);
    for (tampering, rule) in cases {
        let mut system = System::new(
            Tampered(BusModel::new(&usual()), tampering),
            &usual(),
            Timing { stall: 0.2, ..slow_memory() },
        )
        .unwrap();
        let tasks = [Task { core: Core::Encoder, input: &data, job: 0.into(), capacity: 101 }; 4];
        let error: BenchError = system.start().and_then(|()| system.run_tasks(&tasks)).unwrap_err();
        assert!(error.to_string().contains(rule), "{error}, not {rule}");
    }
}

#[test]
fn the_bench_refuses_a_burst_beyond_the_limit() {
    let limited = Settings { max_burst: Some(7), ..usual().settings() };
    let limited = Accelerator::new(*usual().first_engine(), limited).unwrap();
    let mut system = System::new(BusModel::new(&usual()), &limited, slow_memory()).unwrap();
    system.start().unwrap();
    let error = system.run(&[Request::default()]).unwrap_err();
    assert!(error.to_string().contains("more beats than --max-burst"), "{error}");
}
