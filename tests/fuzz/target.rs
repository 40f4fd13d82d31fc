//! One libFuzzer program for every target. `scripts/fuzz` runs it.
//!
//! `LZWCORE_FUZZ_TARGET` names the target. Its seeds are first written to the folder
//! `LZWCORE_FUZZ_SEEDS`, if that is set.

#![no_main]
#![allow(dead_code, reason = "the modules are shared with the test suite, which uses the rest")]

#[path = "../suite/codec"]
mod codec {
    pub mod files;
}
#[path = "../suite/oracle/mod.rs"]
mod oracle;
#[path = "../suite/fuzz/seeds.rs"]
mod seeds;
#[path = "../suite/fuzz/targets.rs"]
mod targets;

use std::sync::LazyLock;

static TARGET: LazyLock<(&str, targets::Check)> = LazyLock::new(|| {
    let wanted = std::env::var("LZWCORE_FUZZ_TARGET").unwrap_or_default();
    targets::TARGETS
        .into_iter()
        .find(|(name, _)| *name == wanted)
        .expect("LZWCORE_FUZZ_TARGET must name a target")
});

fn write_seeds() {
    let Ok(folder) = std::env::var("LZWCORE_FUZZ_SEEDS") else { return };
    for (number, seed) in seeds::seeds(TARGET.0).iter().enumerate() {
        std::fs::write(format!("{folder}/seed-{number}"), seed).unwrap();
    }
}

libfuzzer_sys::fuzz_target!(init: write_seeds(), |input: &[u8]| (TARGET.1)(input));
