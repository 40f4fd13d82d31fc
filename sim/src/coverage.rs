//! Counts of corner cases that no port shows, for the soak.

/// How often each corner case has happened since reset.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Coverage {
    /// Codes that added no entry, because the dictionary was full and is kept.
    pub frozen_codes: u64,
    /// Entries that `recycle` gave to a new string.
    pub replaced_entries: u64,
    /// Cycles in which a lane of an array had no room for its output.
    pub full_lane_cycles: u64,
    /// The jobs that were over while an earlier one was still on its engine.
    pub overtaking_jobs: u64,
    /// Cycles in which the core lacked input while the source paused in mid-packet.
    pub source_stalls: u64,
    /// Cycles in which the core was held up while the sink refused a beat.
    pub sink_stalls: u64,
    /// Beats with null bytes, other than a packet's last.
    pub sparse_beats: u64,
}
