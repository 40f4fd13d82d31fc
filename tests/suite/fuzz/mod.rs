//! The fuzzer's checks on its seeds, on damaged seeds, and on what it has found.

mod seeds;
mod targets;

use crate::data::mutated;
use crate::tools::{ROOT, run};
use seeds::seeds;
use targets::TARGETS;

#[test]
fn every_check_holds_for_its_seeds_and_for_damaged_ones() {
    for (name, check) in TARGETS {
        let all = seeds(name);
        assert!(all.len() > 3, "{name}");
        for (seed, input) in (0..300).zip(all.iter().cycle()) {
            check(&if seed < all.len() {
                input.clone()
            } else {
                mutated(input.clone(), seed as u64)
            });
        }
    }
}

#[test]
#[ignore = "takes several minutes; scripts/test --long runs it"]
fn long_the_fuzzer_finds_nothing_in_a_minute() {
    let log = run(&format!("'{ROOT}/scripts/fuzz' 60")).exits(0).stdout();
    assert!(TARGETS.iter().all(|(name, _)| log.contains(&format!("{name}: "))), "{log}");
}
