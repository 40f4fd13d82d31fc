//! The mutants of the memory top, outside its engines.

use super::Subject;
use crate::bus::{Pool, both, bus, limits, several, small};
use crate::cores::{decoder_for, encoder_for, software_stream};
use crate::data;

use crate::signoff::netlist::Netlist;

use lzwcore_hw::memory::map;
use lzwcore_hw::{Accelerator, Core, Design};
use lzwcore_sim::bus::{System, Task, Timing};
use lzwcore_sim::{BenchError, BusInputs, BusModel, Compiled, Device, Lockstep};

/// The counts of jobs and of cycles start here, so that every bit is seen set, carrying and clear.
const FIRST_COUNT: u32 = 0xffff_ff00;

fn co_simulate(
    accelerator: &Accelerator,
    compiled: &Compiled,
    number: u32,
    pool: &Pool,
    long: &[u8],
) -> Result<(), BenchError> {
    let memories = [
        (0, 0.0, 0, false),
        (9, 0.3, 0, true),
        (30, 0.05, 3000, false),
        (200, 0.0, 0, false),
        (2, 0.8, 0, false),
    ];
    for (seed, (latency, stall, write_delay, one_burst)) in (0..).zip(memories) {
        let mut mutant = compiled.device(seed, None).unwrap();
        mutant.cycle(&BusInputs {
            rst: true,
            s_axil_wvalid: true,
            s_axil_wdata: number,
            ..BusInputs::default()
        })?;
        let device = Lockstep::new(
            &Design::from(accelerator).ports(),
            BusModel::new(accelerator).counting_from(FIRST_COUNT),
            mutant,
        )
        .unwrap();
        let mut system = System::new(
            device,
            accelerator,
            Timing { latency, stall, write_delay, one_burst, seed },
        )?;
        let tasks = pool.tasks();
        let short = &pool.tasks()[..9];
        for round in 0..if seed == 0 { 300 } else { 40 } {
            system.stress_round(if round % 2 == 0 { &tasks } else { short })?;
        }
        system.memory = Default::default();
        system.start()?;

        // The doorbell's window is as large as the ring, so each order has bits of its own.
        for order in 0..=map::LARGEST_ORDER as u32 {
            system.set_up_ring(0, order)?;
            system.write(map::CONTROL, 0)?;
            let limit = (1 << order) + 1;
            let beyond = (order + 1..32).map(|bit| 1 << bit | 1);
            for ahead in beyond.chain([limit + 1, limit, limit - 1, 1, 0]) {
                system.write(map::SUBMITTED, system.submitted().wrapping_add(ahead))?;
                system.read(map::SUBMITTED)?;
            }
        }
        system.start()?;
        crate::bus::write_with_every_strobe(&mut system)?;
        system.start()?;
        // Enough jobs for the counts to wrap, and last one that fills every buffer and takes long.
        system.run_tasks(&[short[1].0; 300])?;
        if seed == 0 {
            // The largest ring, full, behind a job that holds the window open.
            crate::bus::submit_long_then_short(
                &mut system,
                map::LARGEST_ORDER as u32,
                (1 << map::LARGEST_ORDER) - 1,
            )?;
            system.run(&[])?;
            limits::decode_below_the_top(&mut system)?;
            for counts in limits::doorbell_moves() {
                limits::abort_and_move_the_doorbell(&mut system, counts)?;
            }
            system.start()?;
        }
        if seed == 2 {
            system.run_tasks(&[Task {
                core: Core::Decoder,
                input: long,
                job: 0.into(),
                capacity: 1 << 22,
            }])?;
        }
    }
    Ok(())
}

/// All round the engines of a device with one of each.
pub fn subject() -> Subject {
    of(both(encoder_for(small(), 1), 32, 32), "c:*u_engine* %n")
}

/// All that three narrow channels share.
pub fn pool() -> Subject {
    of(
        several(decoder_for(small(), 4), 3, bus(128, 32)),
        "c:*u_pool* c:*u_scheduler* c:*u_doorbell* %u %u c:*u_channel* %d",
    )
}

fn of(accelerator: Accelerator, cells: &'static str) -> Subject {
    let spec = small();
    let mut design = Netlist(Design::from(&accelerator).verilog(&"core".parse().unwrap()).unwrap());
    for (name, bits) in [
        ("now", 32),
        ("completed", 32),
        // `SUBMITTED` and `ACKNOWLEDGED` are the only strobed registers that store 32 bits.
        ("stored", 32),
        ("started", 16),
        ("limit", 16),
    ] {
        design = design.mutated(
            &format!(" {name}_reg <= {bits}'d0"),
            &format!(" {name}_reg <= {bits}'d{}", FIRST_COUNT << (32 - bits) >> (32 - bits)),
        );
    }
    let pool = Pool::new(spec, &accelerator, 5000);
    let long = software_stream(spec, &data::mixed(1_100_000, 1));
    Subject {
        design: Design::from(&accelerator),
        verilog: design.0,
        cells,
        chooser: ("s_axil_wvalid", "s_axil_wdata"),
        co_simulate: Box::new(move |compiled, number| {
            co_simulate(&accelerator, compiled, number, &pool, &long)
        }),
    }
}
