//! `soak`.

use super::verify::MUTANTS;
use crate::tools::{Folder, run};

#[test]
#[ignore = "scripts/test --all runs it"]
fn a_short_soak_finds_no_mismatch() {
    let report = run("lzwcore soak --seconds 20 --seed 7 --json").json();
    assert!(report["passed"] == true && report["cycles"].as_u64() > Some(0), "{report}");
    let reached = report["reached"].as_object().unwrap();
    assert!(
        reached.len() > 50 && reached.values().any(|count| count.as_u64() > Some(0)),
        "{report}"
    );
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn a_soak_of_one_core_counts_one_configuration() {
    let report = run("RAYON_NUM_THREADS=2 lzwcore soak --core decoder --seconds 1 --json").json();
    assert!(report["configurations"] == 1 && report["trials"].as_u64() > Some(1), "{report}");
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn it_finds_each_fixed_mutant_and_saves_a_small_case_that_replays() {
    for (core, original, mutant, _) in MUTANTS {
        let folder = Folder::new();
        folder.run(&format!("lzwcore generate --core {core} --name good")).exits(0);
        folder.write("bad.v", folder.text("good.v").replace(original, mutant));
        let message = folder
            .run("lzwcore soak --verilog bad.v --seconds 300 -o \"it's saved\"")
            .fails(1, "MISMATCH")
            .stderr();
        let replay = message.split("replay: ").nth(1).unwrap();
        assert_eq!(
            folder.run(&replay.replace("--vcd mismatch.vcd", "")).exits(1).stderr(),
            message
        );
        // A build that records has other random values in its RAMs.
        folder.run(replay).fails(1, "MISMATCH");
        assert!(folder.text("mismatch.vcd").contains("m_axis_tdata"));

        let case: serde_json::Value =
            serde_json::from_str(&folder.text("it's saved/soak-failure-1.json")).unwrap();
        assert!(case["inputs"].as_array().unwrap().len() <= 2, "{original}");
        folder.run("lzwcore soak --replay it*/soak-failure-1.json").exits(0);
    }
}

#[test]
fn a_case_that_cannot_be_is_refused() {
    Folder::with("case", "{}")
        .run("lzwcore soak --replay case")
        .fails(1, "not a case that `soak` has saved");
    run("lzwcore soak --vcd out.vcd").fails(2, "needs --replay");
    run("lzwcore soak --ways 0").fails(2, "--ways");
    run("PATH= lzwcore soak").fails(1, "apt-get install verilator");
}

#[test]
#[ignore = "takes a quarter of an hour"]
fn long_the_soak_reaches_every_case() {
    let report = run("lzwcore soak --seconds 900 --json").json();
    assert!(report["reached"].as_object().unwrap().values().all(|count| count != 0), "{report}");
}
