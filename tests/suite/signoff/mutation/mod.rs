//! Plants single faults in the generated Verilog with Yosys `mutate`, and runs the checks on each.

mod image;
mod memory;
mod pipelined;
mod stream;

use super::equivalence::{PREPARE, is_equivalent};
use super::formal::counters_hold;
use crate::tools::Folder;
use lzwcore::Format;
use lzwcore_hw::{Design, Port};
use lzwcore_sim::{BenchError, Compiled};

const MUTANTS_PER_THREAD: usize = 100;

/// Runs the mutant of that number beside the model.
type Check = dyn Fn(&Compiled, u32) -> Result<(), BenchError> + Send + Sync;

/// A top module, and how to tell its mutants from it.
struct Subject {
    design: Design,
    /// With the top module `core`.
    verilog: String,
    /// The cells that may be changed, as a Yosys selection.
    cells: &'static str,
    /// The inputs that, during reset, say that a mutant is chosen and which.
    chooser: (&'static str, &'static str),
    co_simulate: Box<Check>,
}

/// One netlist with every mutation, each behind its number. Mutation 0 changes nothing.
fn compile(folder: &Folder, subject: &Subject, mutations: &[&str]) -> Compiled {
    let switched = mutations
        .iter()
        .zip(1..)
        .map(|(mutation, number)| format!("{mutation} -ctrl chosen 8 {number}\n"));
    folder.write(
        "all.ys",
        format!("{PREPARE}\n{}write_verilog -noattr all.v", switched.collect::<String>()),
    );
    folder.run("yosys -q -s all.ys").exits(0);
    let declare = |port: &Port| {
        format!(
            "{} [{}:0] {}",
            if port.is_input { "input" } else { "output" },
            port.width - 1,
            port.name
        )
    };
    let ports = subject.design.ports();
    let (chooses, number) = subject.chooser;
    // A bench never offers anything during reset, so that is free to choose the mutant.
    let chooser = format!(
        "module chooser ({});
        reg [7:0] chosen;
        always @(posedge clk) if (rst && {chooses}) chosen <= {number}[7:0];
        core mutant (.*);
        endmodule",
        ports.iter().map(declare).collect::<Vec<_>>().join(", ")
    );
    Compiled::from_text(ports, &(folder.text("all.v") + &chooser), false)
        .unwrap_or_else(|error| panic!("{error}"))
}

/// The verdicts on those of `count` mutants whose place in the list is in `share`.
fn verdicts(subject: &Subject, seed: &str, (count, share): (usize, usize)) -> Vec<&'static str> {
    let folder = Folder::with("core.v", &subject.verilog);
    folder
        .run(&format!(
            "yosys -q -p '{PREPARE}; mutate -list {count} -seed {seed} -o list {}'",
            subject.cells
        ))
        .exits(0);
    let list = folder.text("list");
    let mutations: Vec<&str> =
        list.lines().skip(share).step_by(count / MUTANTS_PER_THREAD).collect();
    let compiled = compile(&folder, subject, &mutations);
    let counts_rightly = |mutation: &str| match subject.design {
        Design::Stream(config) => {
            counters_hold(&folder, &config, &format!("{PREPARE}\n{mutation}"))
        }
        Design::Memory(_) | Design::Link(_) => true,
    };
    let is_equivalent = |mutation: &str| is_equivalent(&folder, &subject.design.ports(), mutation);
    // The controls: the checks pass the original, and the prover does not pass what they catch.
    (subject.co_simulate)(&compiled, 0).unwrap();
    assert!(is_equivalent("") && counts_rightly(""));
    let mut has_refuted = false;

    let judge = |(mutation, number): (&&str, u32)| {
        let verdict = match (subject.co_simulate)(&compiled, number) {
            Err(_) => {
                assert!(std::mem::replace(&mut has_refuted, true) || !is_equivalent(mutation));
                "caught"
            }
            Ok(()) if !counts_rightly(mutation) => "caught",
            Ok(()) if is_equivalent(mutation) => "equivalent",
            Ok(()) => "SURVIVED",
        };
        println!(
            "{verdict:<10} {} {}",
            subject.design.default_name(),
            mutation.split(" -src").next().unwrap()
        );
        verdict
    };
    mutations.iter().zip(1..).map(judge).collect()
}

#[test]
#[ignore = "takes several minutes; scripts/mutate runs it"]
fn mutation_run() {
    let seed = &std::env::var("LZWCORE_MUTATION_SEED").unwrap_or("1".into());
    let each_its_own =
        |subjects: [Subject; 2]| subjects.map(|subject| (subject, (MUTANTS_PER_THREAD, 0)));
    let (runs, goal) = match &*std::env::var("LZWCORE_MUTATION_SUBJECT").unwrap_or("cores".into()) {
        "cores" => {
            let [_, decoder] = stream::subjects(Format::Z);
            (each_its_own([pipelined::subject(), decoder]), 97.0)
        }
        "recycle" => (each_its_own(stream::subjects(Format::Recycle)), 95.0),
        "image" => (each_its_own(image::subjects()), 95.0),
        "memory" => {
            ([0, 1].map(|share| (memory::subject(), (2 * MUTANTS_PER_THREAD, share))), 95.0)
        }
        "wide" => (each_its_own(stream::subjects(Format::Z)), 97.0),
        "engines" => ([0, 1].map(|share| (memory::pool(), (2 * MUTANTS_PER_THREAD, share))), 95.0),
        other => panic!("no such subject: {other}"),
    };
    let verdicts = std::thread::scope(|scope| {
        let threads = runs
            .each_ref()
            .map(|(subject, share)| scope.spawn(move || verdicts(subject, seed, *share)));
        threads.map(|thread| thread.join().unwrap()).concat()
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
    assert!(verdicts.len() >= 100 && share >= goal);
}
