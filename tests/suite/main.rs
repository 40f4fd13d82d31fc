//! The tests that cross crates or use outside tools. `scripts/test` installs those tools.

mod bindings;
mod bus;
mod cli;
mod codec;
mod cores;
mod data;
mod fuzz;
mod image;
mod link;
mod oracle;
mod released;
mod signoff;
mod structure;
mod tools;

use proptest::prelude::ProptestConfig;
use proptest::test_runner::RngSeed;

fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1984),
        failure_persistence: None,
        max_shrink_iters: 64,
        ..Default::default()
    }
}
