//! Plants single faults in the generated Verilog with Yosys `mutate`, and runs the checks on each.

use super::verilog;
use crate::cores::{crafted, decoder_for, encoder_for, software_stream};
use crate::data;
use crate::oracle::{self, Spec, Stream};
use crate::tools::Folder;
use lzwcore::{Format, WhenFull};
use lzwcore_hw::{Config, Core};
use lzwcore_sim::{Bench, BenchError, Compiled, Lockstep, Packet, Traffic};
use std::sync::Mutex;

const MUTANTS_PER_CORE: usize = 60;
const PREPARE: &str = "read_verilog core.v; prep -flatten -top core";

/// The kinds of input that the directed and property tests use, in one list.
fn packets(config: &Config) -> Vec<Vec<u8>> {
    let spec = Spec::new(Format::Z);
    let mut plain = vec![data::mixed(300_000, 1), data::random(60_000, 2), data::text(100_000, 3)];
    plain.extend((0..300).map(|index| data::mixed(index % 40, index as u64)));
    plain.extend((1..10).map(|period| data::periodic(3000, period)));
    if config.core == Core::Encoder {
        plain.extend(crafted::colliding_neighbours(config));
        plain.push([crafted::cam_overflow(config), vec![b'z'; 3000]].concat());
        return plain;
    }
    let mut streams: Vec<Vec<u8>> = plain.iter().map(|data| software_stream(spec, data)).collect();
    for (max_bits, block_mode) in (9..=12).flat_map(|bits| [(bits, true), (bits, false)]) {
        let when_full = if block_mode { WhenFull::Monitor } else { WhenFull::Freeze };
        streams.push(oracle::encode(
            Spec { max_bits, block_mode, when_full, ..spec },
            &plain[0][..90_000],
        ));
    }
    streams.extend(
        (0..400)
            .map(|seed| data::mutated(streams[3 + seed % 300].clone(), seed as u64))
            .collect::<Vec<_>>(),
    );
    streams.extend((0..=255).map(|flags| vec![0x1f, 0x9d, flags, b'a', 0]));
    streams.extend((0..16).map(|bit| (0x8c_9d1f_u32 ^ 1 << bit).to_le_bytes().to_vec()));
    streams.extend((0..9).map(|count| {
        Stream::new(spec).literals(&plain[1][..count]).clear().clear().literals(b"ab").bytes()
    }));
    streams.push((257..2400).fold(Stream::new(spec).code(7), Stream::code).bytes());
    streams
}

fn co_simulate(config: &Config, netlist: &str, packets: &[Vec<u8>]) -> Result<(), BenchError> {
    let compiled =
        Compiled::from_verilog(config, netlist, None).unwrap_or_else(|error| panic!("{error}"));
    for (seed, (idle, blocked)) in (0..).zip([(0.0, 0.0), (0.5, 0.1), (0.1, 0.9)]) {
        let device = Lockstep::new(config, compiled.device(2 * seed).unwrap());
        let mut bench =
            Bench::new(device, config, Traffic { idle, blocked, seed }, Vec::<Packet>::new())?;
        packets.iter().try_for_each(|packet| bench.send(&packet[..], 8))?;
        for cut in 5..45 {
            bench.send_all_but_last_beat(&packets[2][..cut * cut], 8)?;
            bench.reset()?;
        }
        bench.send(&packets[2][..], 8)?;
        bench.finish()?;
    }
    Ok(())
}

/// Whether Yosys proves that every register, RAM port and output is as it is without the mutation.
fn is_equivalent(folder: &Folder, mutation: &str) -> bool {
    let script = format!(
        "{PREPARE}; copy core gold; {mutation}; opt_clean -purge; equiv_make gold core both; hierarchy -top both; \
        equiv_struct; equiv_simple -seq 2; equiv_induct; equiv_status -assert"
    );
    folder.write("equivalence.ys", script);
    folder.run("yosys -q -s equivalence.ys").0.status.success()
}

fn verdict(config: &Config, mutation: &str, packets: &[Vec<u8>]) -> &'static str {
    let folder = Folder::with("core.v", verilog(config));
    folder.write("mutant.ys", format!("{PREPARE}; {mutation}; write_verilog -noattr mutant.v"));
    folder.run("yosys -q -s mutant.ys").exits(0);
    match co_simulate(config, &folder.text("mutant.v"), packets) {
        Err(_) => "caught",
        Ok(()) if is_equivalent(&folder, mutation) => "equivalent",
        Ok(()) => "SURVIVED",
    }
}

#[test]
#[ignore = "takes several minutes; scripts/mutate runs it"]
fn mutation_run() {
    let verdicts = Mutex::new(Vec::new());
    let seed = std::env::var("LZWCORE_MUTATION_SEED").unwrap_or("1".into());
    std::thread::scope(|scope| {
        for config in [encoder_for(Spec::new(Format::Z), 1), decoder_for(Spec::new(Format::Z), 1)] {
            let (verdicts, seed) = (&verdicts, &seed);
            scope.spawn(move || {
                let (folder, packets) = (Folder::with("core.v", verilog(&config)), packets(&config));
                assert_eq!(verdict(&config, "mutate -mode none", &packets), "equivalent", "the control must pass");
                folder.run(&format!("yosys -q -p '{PREPARE}; mutate -list {MUTANTS_PER_CORE} -seed {seed} -o list'")).exits(0);
                for mutation in folder.text("list").lines() {
                    let verdict = verdict(&config, mutation, &packets);
                    println!("{verdict:<10} {} {mutation}", config.core.name());
                    verdicts.lock().unwrap().push(verdict);
                }
            });
        }
    });
    let verdicts = verdicts.into_inner().unwrap();
    let count = |wanted: &str| verdicts.iter().filter(|verdict| **verdict == wanted).count();
    let share = 100.0 * (1.0 - count("SURVIVED") as f64 / verdicts.len() as f64);
    println!(
        "{} mutants: {} caught, {} equivalent, {} survived; {share:.1}%",
        verdicts.len(),
        count("caught"),
        count("equivalent"),
        count("SURVIVED")
    );
    assert!(verdicts.len() >= 100 && share >= 95.0);
}
