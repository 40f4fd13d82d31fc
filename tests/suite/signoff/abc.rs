//! Proofs with ABC, for circuits with more adders or cycles than Yosys's own solver can take.

use super::netlist::Netlist;
use crate::tools::Folder;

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

/// Whether the assertions hold in the first cycles, and in any cycle after `depth` in which they hold.
pub fn is_inductive(depth: usize, design: &Netlist) -> bool {
    let cycles = depth + 1;
    let commands = format!(
        "read reset.aig; fold; bmc3 -g -F {cycles}; read step.aig; fold; dc2; bmc3 -g -F {cycles}"
    );
    let log = abc(design, "", depth, &commands);
    let proofs = log.matches(&format!("No output asserted in {cycles} frames")).count();
    assert!(proofs == 2 || log.contains("was asserted in frame"), "{log}");
    proofs == 2
}

/// Whether the assertions hold for this many cycles from reset.
pub fn holds_for(cycles: usize, design: &Netlist) -> bool {
    let log =
        abc(design, "", 1, &format!("read reset.aig; fold; scleanup; dc2; bmc3 -g -F {cycles}"));
    let holds = log.contains(&format!("No output asserted in {cycles} frames"));
    assert!(holds || log.contains("was asserted in frame"), "{log}");
    holds
}

pub fn reaches_every_cover(design: &Netlist, cycles: usize) {
    let covers = design.0.matches("wire cover_").count();
    let search =
        |cover| format!("read reset.aig; fold; cone -s -O {cover}; dc2; bmc3 -g -F {cycles};");
    let commands: String = (0..covers).map(search).collect();
    let log = abc(design, "chformal -assert -remove; expose w:cover_*;", 1, &commands);
    assert!(covers > 0 && log.matches("was asserted in frame").count() == covers, "{log}");
}
