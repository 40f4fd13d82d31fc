//! The surroundings in which a design runs.

use super::claims::Claims;
use crate::options::TrafficOptions;
use lzwcore_sim::Traffic;

/// What a device meets at its ports.
#[derive(Clone, Copy, Debug, Default)]
pub struct Conditions {
    pub traffic: Traffic,
    /// The memory's latency. It and `one_burst` apply only to a memory top.
    pub latency: u32,
    pub one_burst: bool,
    /// Software judges each packet, and a memory top also runs each job with other capacities.
    pub is_judged: bool,
    /// How many cycles nothing may move in a user's own design.
    pub timeout: Option<u64>,
    pub claims: Claims,
    /// The user has ruled stalls out, so the built-in checks have none either.
    pub forbids_stalls: bool,
    /// How a file is cut into a link's records.
    pub at_lines: bool,
    pub record_bytes: Option<usize>,
}

impl From<&TrafficOptions> for Conditions {
    fn from(options: &TrafficOptions) -> Conditions {
        const USUAL_LATENCY: u32 = 20;
        Conditions {
            traffic: Traffic {
                source: options.source,
                sink: options.sink,
                flush_cycles: options.flush_cycles.unwrap_or(0),
                gaps: 0.0,
                ..Traffic::stalling(options.stall, options.seed)
            },
            latency: options.latency.unwrap_or(USUAL_LATENCY),
            one_burst: options.one_burst,
            is_judged: false,
            timeout: None,
            claims: Claims::default(),
            forbids_stalls: false,
            at_lines: options.lines,
            record_bytes: options.record,
        }
    }
}
