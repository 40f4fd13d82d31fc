//! The clock rates that `scripts/signoff` has routed.

use crate::check::Setup;
use lzwcore_hw::{Config, Core, Design};
use serde::Deserialize;
use std::collections::BTreeMap;
use std::sync::LazyLock;

#[derive(Deserialize)]
struct Record {
    options: String,
    part: String,
    mhz: Option<f64>,
}

/// A stream encoder of the manual's table, on the LFE5U-85F at speed 8.
pub struct Routed {
    config: Config,
    pub options: String,
    pub mhz: f64,
}

static ROUTED: LazyLock<Vec<Routed>> = LazyLock::new(|| {
    let records: BTreeMap<String, Record> =
        serde_json::from_str(include_str!("../../synth/routed.json")).unwrap_or_default();
    let routed = |Record { options, part, mhz }| {
        let setup = Setup::parse(&options)
            .ok()
            .filter(|setup| matches!(setup.design(), Design::Stream(_)))?;
        let routed = Routed { config: setup.config, options, mhz: mhz? };
        (part == "--target ecp5" && setup.config.core == Core::Encoder).then_some(routed)
    };
    records.into_values().filter_map(routed).collect()
});

/// The routed encoder that is most like `config`, of those that have its lookup loop and at least
/// its dictionary's size.
pub fn nearest(config: &Config) -> Option<&'static Routed> {
    let lookup = |it: &Config| (it.is_pipelined(), it.bytes_per_cycle, it.lookup_cycles);
    let distance = |other: &Config| {
        let lanes = other.lanes.abs_diff(config.lanes);
        (
            other.recycles() != config.recycles(),
            lanes,
            other.is_line_rate != config.is_line_rate,
            other.is_image != config.is_image,
            other.format != config.format,
        )
    };
    let is_alike = |it: &&Routed| {
        lookup(&it.config) == lookup(config) && it.config.max_bits >= config.max_bits
    };
    ROUTED.iter().filter(is_alike).min_by_key(|it| distance(&it.config))
}

/// The clock at which an encoder without one is ranked.
pub fn slowest() -> f64 {
    ROUTED.iter().map(|it| it.mhz).reduce(f64::min).unwrap_or(1.0)
}
