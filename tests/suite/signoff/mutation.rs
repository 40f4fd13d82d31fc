//! Plants single faults in the generated Verilog with Yosys `mutate`, and runs the checks on each.

use super::equivalence::{PREPARE, is_equivalent};
use super::formal::counters_hold;
use super::verilog;
use crate::cores::{crafted, decoder_for, encoder_for, software_stream};
use crate::data;
use crate::oracle::{self, Spec, Stream};
use crate::tools::Folder;
use lzwcore::{Format, WhenFull};
use lzwcore_hw::{Config, Core, Design};
use lzwcore_sim::{Bench, BenchError, Compiled, Device, Inputs, Lockstep, Model, Packet, Traffic};

const MUTANTS_PER_CORE: usize = 100;

/// The kinds of input that the directed and property tests use, in one list.
fn packets(config: &Config) -> Vec<Vec<u8>> {
    let spec = Spec::new(Format::Z);
    let mut plain = vec![data::mixed(100_000, 1), data::random(12_000, 2), data::text(30_000, 3)];
    plain.extend((0..300).map(|index| data::mixed(index % 40, index as u64)));
    plain.extend((1..10).map(|period| data::periodic(3000, period)));
    if config.core == Core::Encoder {
        plain.extend(crafted::colliding_neighbours(config, 6));
        plain.insert(0, crafted::crowding(config, 150_000).0);
        plain.push([crafted::cam_overflow(config), vec![b'z'; 3000]].concat());
        return plain;
    }
    let mut streams: Vec<Vec<u8>> = plain.iter().map(|data| software_stream(spec, data)).collect();
    for (max_bits, block_mode) in (9..=12).flat_map(|bits| [(bits, true), (bits, false)]) {
        let when_full = if block_mode { WhenFull::Monitor } else { WhenFull::Freeze };
        streams.push(oracle::encode(
            Spec { max_bits, block_mode, when_full, ..spec },
            &plain[0][..50_000],
        ));
    }
    streams.extend(
        (0..400)
            .map(|seed| data::mutated(streams[3 + seed % 300].clone(), seed as u64))
            .collect::<Vec<_>>(),
    );
    streams.extend(crafted::every_z_header());
    streams.extend((0..9).map(|count| {
        Stream::new(spec).literals(&plain[1][..count]).clear().clear().literals(b"ab").bytes()
    }));
    // Strings with each bit of their length set, behind a full ring and into an empty pipeline.
    let mut longest = Stream::new(spec);
    (257..2310).fold(longest.code(7), Stream::code);
    for code in [2302, 2303, 2302, 2309] {
        longest.literals(&plain[1][..4200]).code(code);
    }
    longest.literals(b"end");
    streams.push(longest.bytes());
    streams
}

fn port_list(config: &Config) -> String {
    let declare = |port: &lzwcore_hw::Port| {
        format!(
            "{} [{}:0] {}",
            if port.is_input { "input" } else { "output" },
            port.width - 1,
            port.name
        )
    };
    Design::from(config).ports().iter().map(declare).collect::<Vec<_>>().join(", ")
}

/// One netlist with every mutation, each behind its number. Mutation 0 changes nothing.
fn compile(folder: &Folder, config: &Config, mutations: &[&str]) -> Compiled {
    let switched = mutations
        .iter()
        .zip(1..)
        .map(|(mutation, number)| format!("{mutation} -ctrl chosen 8 {number}\n"));
    folder.write(
        "all.ys",
        format!("{PREPARE}\n{}write_verilog -noattr all.v", switched.collect::<String>()),
    );
    folder.run("yosys -q -s all.ys").exits(0);
    // The bench never offers a beat during reset, so that is free to choose the mutant.
    let chooser = format!(
        "module chooser ({});
            reg [7:0] chosen;
            always @(posedge clk) if (rst && s_axis_tvalid) chosen <= s_axis_tdata[7:0];
            core mutant (.*);
        endmodule",
        port_list(config)
    );
    Compiled::from_text(Design::from(config).ports(), &(folder.text("all.v") + &chooser), false)
        .unwrap_or_else(|error| panic!("{error}"))
}

fn co_simulate(
    config: &Config,
    compiled: &Compiled,
    number: u32,
    packets: &[Vec<u8>],
) -> Result<(), BenchError> {
    for (seed, (idle, blocked)) in (0..).zip([(0.0, 0.0), (0.1, 0.5), (0.6, 0.1)]) {
        let mut mutant = compiled.device(seed, None).unwrap();
        mutant.cycle(&Inputs {
            rst: true,
            s_axis_tvalid: true,
            s_axis_tdata: number.into(),
            ..Inputs::default()
        })?;
        let mut bench = Bench::new(
            Lockstep::new(&Design::from(config).ports(), Model::new(config), mutant).unwrap(),
            config,
            Traffic { idle, blocked, gaps: 0.0, seed },
            Vec::<Packet>::new(),
        )?;
        // The long packets run once, against a slow sink, which fills every queue.
        let mut chosen = packets.iter().filter(|packet| seed == 1 || packet.len() < 2500);
        chosen.try_for_each(|packet| bench.send(&packet[..], 8))?;
        // Whatever a sweep leaves behind shows in the epoch whose stamp it has.
        for bit in (0..config.epoch_bits()).filter(|_| seed == 0 && config.core == Core::Encoder) {
            bench.reset()?;
            (1..1 << bit).try_for_each(|_| bench.send(&b"a"[..], 8))?;
            bench.send(&packets[0][..7000], 8)?;
        }
        // A slot that was read before a sweep has the stamp that comes after it.
        if seed == 0 && config.core == Core::Encoder {
            bench.reset()?;
            for index in 0..=1 << config.epoch_bits() {
                bench.send(
                    &b"xyxy"[..if index % ((1 << config.epoch_bits()) - 1) == 0 { 4 } else { 1 }],
                    8,
                )?;
            }
        }
        for cut in 5..45 {
            bench.send_all_but_last_beat(&packets[2][..cut * cut], 8)?;
            bench.reset()?;
        }
        bench.send(&packets[3][..], 8)?;
        bench.finish()?;
    }
    Ok(())
}

fn verdicts(config: &Config, seed: &str) -> Vec<&'static str> {
    let (folder, packets) = (Folder::with("core.v", verilog(config)), packets(config));
    folder
        .run(&format!(
            "yosys -q -p '{PREPARE}; mutate -list {MUTANTS_PER_CORE} -seed {seed} -o list'"
        ))
        .exits(0);
    let list = folder.text("list");
    let mutations: Vec<&str> = list.lines().collect();
    let compiled = compile(&folder, config, &mutations);

    // The controls: the checks pass the original, and the prover does not pass what they catch.
    co_simulate(config, &compiled, 0, &packets).unwrap();
    assert!(is_equivalent(&folder, "") && counters_hold(&folder, config, PREPARE));
    let mut has_refuted = false;
    let judge = |(mutation, number): (&&str, u32)| {
        let verdict = match co_simulate(config, &compiled, number, &packets) {
            Err(_) => {
                assert!(
                    std::mem::replace(&mut has_refuted, true) || !is_equivalent(&folder, mutation)
                );
                "caught"
            }
            Ok(()) if !counters_hold(&folder, config, &format!("{PREPARE}\n{mutation}")) => {
                "caught"
            }
            Ok(()) if is_equivalent(&folder, mutation) => "equivalent",
            Ok(()) => "SURVIVED",
        };
        println!(
            "{verdict:<10} {} {}",
            config.core.name(),
            mutation.split(" -src").next().unwrap()
        );
        verdict
    };
    mutations.iter().zip(1..).map(judge).collect()
}

#[test]
#[ignore = "takes several minutes; scripts/mutate runs it"]
fn mutation_run() {
    let (spec, seed) =
        (Spec::new(Format::Z), &std::env::var("LZWCORE_MUTATION_SEED").unwrap_or("1".into()));
    let verdicts = std::thread::scope(|scope| {
        let runs = [encoder_for(spec, 1), decoder_for(spec, 1)]
            .map(|config| scope.spawn(move || verdicts(&config, seed)));
        runs.map(|run| run.join().unwrap()).concat()
    });
    let count = |wanted: &str| verdicts.iter().filter(|verdict| **verdict == wanted).count();
    let share = 100.0 * (1.0 - count("SURVIVED") as f64 / verdicts.len() as f64);
    println!(
        "{} mutants: {} caught, {} equivalent, {} survived; {share:.1}%",
        verdicts.len(),
        count("caught"),
        count("equivalent"),
        count("SURVIVED")
    );
    assert!(verdicts.len() >= 100 && share >= 97.0);
}
