//! Proofs with ABC, for circuits with more adders or cycles than Yosys's own solver can take.

use super::netlist::Netlist;
use crate::tools::Folder;

const FOUND: &str = "was asserted in frame";
const GATES: &str = "opt_clean; techmap; opt -fast; dffunmap; setundef -undriven -anyseq; setundef -anyseq; aigmap; opt_clean";

/// Turns each assertion into an assumption for `depth` cycles, and checks it in the next. A bounded search
/// then takes the assertions one by one, which is far quicker than one search for all.
fn induction_step(depth: usize) -> String {
    format!(
        r"module \$assert (input A, EN);
    (* init = {depth}'b0 *) wire [{depth}-1:0] age;
    \$ff #(.WIDTH({depth})) aging (.D(age << 1 | {depth}'b1), .Q(age));
    \$assume earlier (.A(A), .EN(EN && !age[{depth}-1]));
    \$assert later (.A(A), .EN(EN && age[{depth}-1]));
endmodule"
    )
}

/// Gives `commands` the circuit from reset as `reset.aig`, and the step of an induction as `step.aig`.
fn abc(design: &Netlist, outputs: &str, depth: usize, commands: &str) -> String {
    let folder = Folder::with("step.v", induction_step(depth));
    let path = folder.path("");
    let path = path.display();
    let files = format!(
        "write_aiger -I -zinit {path}/reset.aig; setattr -unset init; techmap -max_iter 1 -map {path}/step.v t:$assert; {GATES}; write_aiger -I -zinit {path}/step.aig"
    );
    design
        .yosys(
            "core",
            &format!(
                "opt_expr -fine; wreduce; delete -output core/o:*; {outputs} {GATES}; {files}"
            ),
        )
        .exits(0);
    folder.run(&format!("yosys-abc -c '{commands}'")).exits(0).stdout()
}

/// ABC's bounded searches give the same answers, in very different times.
#[derive(Clone, Copy)]
pub enum Search {
    Plain,
    /// Simplifies its clauses first, which pays with hashes and on the way to a late cover.
    Simplifying,
    /// For a run that the assumptions fix. The others' solver aborts if it never learns a clause.
    Forced,
}

impl Search {
    fn command(self, cycles: usize) -> String {
        match self {
            Search::Plain => format!("bmc3 -g -F {cycles}"),
            Search::Forced => format!("bmc3 -F {cycles}"),
            Search::Simplifying => format!("&get; &bmcs -g -F {cycles}"),
        }
    }

    /// Whether each of the `searches` in `log` went through all its cycles without a failure.
    fn found_nothing(self, log: &str, cycles: usize, searches: usize) -> bool {
        let verb = match self {
            Search::Plain | Search::Forced => "asserted",
            Search::Simplifying => "failed",
        };
        let holds =
            log.matches(&format!("No output {verb} in {cycles} frames")).count() == searches;
        assert!(holds || log.contains(FOUND), "{log}");
        holds
    }

    /// Whether the assertions hold in the first cycles, and in any cycle after `depth` in which they hold.
    pub fn is_inductive(self, depth: usize, design: &Netlist) -> bool {
        let search = self.command(depth + 1);
        let commands =
            format!("read reset.aig; fold; {search}; read step.aig; fold; dc2; {search}");
        self.found_nothing(&abc(design, "", depth, &commands), depth + 1, 2)
    }

    /// Whether the assertions hold for this many cycles from reset.
    pub fn holds_for(self, cycles: usize, design: &Netlist) -> bool {
        let commands = format!("read reset.aig; fold; scleanup; dc2; {}", self.command(cycles));
        self.found_nothing(&abc(design, "", 1, &commands), cycles, 1)
    }

    pub fn reaches_every_cover(self, design: &Netlist, cycles: usize) {
        let covers = design.0.matches("wire cover_").count();
        let search = self.command(cycles);
        let each =
            |cover| format!("read reset.aig; fold; cone -s -O {cover}; scleanup; dc2; {search};");
        let commands: String = (0..covers).map(each).collect();
        let log = abc(design, "chformal -assert -remove; expose w:cover_*;", 1, &commands);
        assert!(covers > 0 && log.matches(FOUND).count() == covers, "{log}");
    }
}

pub fn is_inductive(depth: usize, design: &Netlist) -> bool {
    Search::Plain.is_inductive(depth, design)
}

pub fn holds_for(cycles: usize, design: &Netlist) -> bool {
    Search::Plain.holds_for(cycles, design)
}

/// Whether the assertions hold for all time. ABC finds the invariant itself, which it can for
/// control logic.
pub fn always_holds(design: &Netlist) -> bool {
    let log = abc(design, "", 1, "read reset.aig; fold; scleanup; dc2; pdr");
    assert!(log.contains("Property proved") || log.contains(FOUND), "{log}");
    log.contains("Property proved")
}

/// Whether the assertions are proved for all time, where no short invariant says why they hold. ABC keeps
/// the gates that matter in the first `cycles`, frees the rest, and visits every state of those with BDDs.
/// The states that break an assumption would swamp the BDDs, so `ties` must drive the inputs instead.
pub fn is_proved_by_reachability(design: &Netlist, ties: &[(&str, &str)], cycles: usize) -> bool {
    let tie = |(port, value): &(&str, &str)| {
        format!("delete -input core/{port}; connect -nounset -set {port} {value}; ")
    };
    let ties: String = ties.iter().map(tie).collect();
    let run = |commands: &str| {
        let commands = format!("read reset.aig; orpos; scleanup; dc2; scorr; {commands}");
        abc(design, &format!("chformal -assume -remove; {ties}"), 1, &commands)
    };
    // After an early failure ABC abstracts nothing, and the BDDs of the whole circuit never end.
    Search::Plain.found_nothing(&run(&Search::Plain.command(cycles)), cycles, 1) && {
        let log = run(&format!("&get; &gla -F {cycles}; &gla_derive; &reachy"));
        assert!(log.contains("proved unreachable") || log.contains(FOUND), "{log}");
        !log.contains(FOUND)
    }
}

pub fn reaches_every_cover(design: &Netlist, cycles: usize) {
    Search::Plain.reaches_every_cover(design, cycles)
}
