//! What a bench counts of a run, or a model where its ports show too little.

/// What happened since the last reset.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Report {
    pub input_bytes: u64,
    pub output_bytes: u64,
    pub input_beats: u64,
    pub output_beats: u64,
    /// From the first input beat to the last, both included.
    pub input_cycles: u64,
    /// From the first input beat to the last output beat, both included.
    pub cycles: u64,
    pub input_stalls: u64,
    pub output_stalls: u64,
    pub dictionary_stalls: u64,
    pub codes: u64,
    pub clears: u64,
    pub dropped_entries: u64,
    /// With a source that cannot pause: the most beats that waited for the core.
    pub fifo_depth: Option<u64>,
    /// The backlog does not grow if the input is repeated. No bench knows that by itself.
    pub keeps_up: Option<bool>,
    /// With a sink that must never starve: what a FIFO before it must hold.
    pub prefill_bytes: Option<u64>,
    /// For a design that is judged by its data: the most cycles from a packet's last beat in to its last beat out.
    pub latency: u64,
    /// For such an encoder: the size of the software encoder's streams.
    pub software_bytes: u64,
    /// For an array: how many cycles of all its lanes had each value of `stall`.
    pub lane_cycles: [u64; 4],
    /// For a memory top: the cycles in which an engine worked, as the mean of those of its kind.
    pub engine_cycles: u64,
    /// For a memory top: the transfers on the channels AR, R, AW, W and B.
    pub transfers: [u64; 5],
    /// The first engine, and the first lane in it, that had no input. A sum of reports has none.
    pub first_idle: Option<[usize; 2]>,
}

impl std::ops::AddAssign for Report {
    fn add_assign(&mut self, other: Report) {
        self.input_bytes += other.input_bytes;
        self.output_bytes += other.output_bytes;
        self.input_beats += other.input_beats;
        self.output_beats += other.output_beats;
        self.input_cycles += other.input_cycles;
        self.keeps_up = self.keeps_up.into_iter().chain(other.keeps_up).min();
        self.prefill_bytes = self.prefill_bytes.max(other.prefill_bytes);
        self.cycles += other.cycles;
        self.input_stalls += other.input_stalls;
        self.output_stalls += other.output_stalls;
        self.dictionary_stalls += other.dictionary_stalls;
        self.codes += other.codes;
        self.clears += other.clears;
        self.dropped_entries += other.dropped_entries;
        self.fifo_depth = self.fifo_depth.max(other.fifo_depth);
        self.latency = self.latency.max(other.latency);
        self.software_bytes += other.software_bytes;
        self.engine_cycles += other.engine_cycles;
        self.transfers.iter_mut().zip(other.transfers).for_each(|(own, more)| *own += more);
        self.lane_cycles.iter_mut().zip(other.lane_cycles).for_each(|(own, more)| *own += more);
    }
}
