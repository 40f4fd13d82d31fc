//! What a run counts.

use lzwcore_hw::Core;
use lzwcore_sim::Report;

pub fn quotient(dividend: u64, divisor: u64) -> f64 {
    if divisor == 0 { 0.0 } else { dividend as f64 / divisor as f64 }
}

/// The cycles in which a dictionary did no work, by cause.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Stalls {
    /// The cycles without input.
    pub input: u64,
    /// The cycles in which the sink, or a later stage of the core itself, could take nothing.
    pub output: u64,
    /// The cycles in which the dictionary itself was not ready.
    pub dictionary: u64,
}

/// The cycles of all of an array's lanes, by what each did in them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(serde::Serialize))]
#[non_exhaustive]
pub struct LaneCycles {
    /// The cycles in which a lane worked.
    pub busy: u64,
    /// The cycles in which a lane stalled, by cause.
    #[cfg_attr(feature = "cli", serde(flatten))]
    pub stalls: Stalls,
}

/// How busy the parts of a device on a bus were, each as a share of the run's cycles.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "cli", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Busy {
    /// The mean of the engines of the kind that ran.
    pub engines: f64,
    /// The AR channel.
    pub read_address: f64,
    /// The R channel.
    pub read_data: f64,
    /// The AW channel.
    pub write_address: f64,
    /// The W channel.
    pub write_data: f64,
    /// The B channel.
    pub write_response: f64,
}

/// The figures of one run: the fields of `lzwcore simulate --json`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "cli", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Figures {
    /// The size of the input file, with any frame.
    pub input_bytes: u64,
    /// The size of the output file, with any frame.
    pub output_bytes: u64,
    /// The uncompressed size divided by the compressed size.
    pub ratio: f64,
    /// The cycles from the first input beat to the last output beat, or on a bus from the doorbell
    /// to the result.
    pub cycles: u64,
    /// The uncompressed size divided by `cycles`.
    pub bytes_per_cycle: f64,
    /// The number of data codes.
    pub codes: u64,
    /// How often the dictionary restarted within the packet.
    pub clears: u64,
    /// The number of strings for which the encoder's dictionary had no room.
    pub dropped_entries: u64,
    /// The cycles in which the dictionary did no work, by cause.
    pub stalls: Stalls,
    /// What the lanes did, if the core is an array.
    #[cfg_attr(feature = "cli", serde(skip_serializing_if = "Option::is_none"))]
    pub lane_cycles: Option<LaneCycles>,
    /// How busy the engines and the bus were, if there is a bus.
    #[cfg_attr(feature = "cli", serde(skip_serializing_if = "Option::is_none"))]
    pub busy: Option<Busy>,
    /// With `--source` or `--sink`, the most beats that waited between the source and the core.
    #[cfg_attr(feature = "cli", serde(skip_serializing_if = "Option::is_none"))]
    pub fifo_depth: Option<u64>,
    /// With `--source` or `--sink`, whether the backlog stays bounded if the input is repeated for ever.
    #[cfg_attr(feature = "cli", serde(skip_serializing_if = "Option::is_none"))]
    pub keeps_up: Option<bool>,
    /// For a decoder with `--sink`, what a FIFO must hold before that sink starts, if it is never to starve.
    #[cfg_attr(feature = "cli", serde(skip_serializing_if = "Option::is_none"))]
    pub prefill_bytes: Option<u64>,
}

impl Figures {
    pub(crate) fn new(core: Core, report: &Report) -> Figures {
        let Report { input_bytes, output_bytes, cycles, codes, clears, dropped_entries, .. } =
            *report;
        let (plain, coded) = if core == Core::Encoder {
            (input_bytes, output_bytes)
        } else {
            (output_bytes, input_bytes)
        };
        let stalls = Stalls {
            input: report.input_stalls,
            output: report.output_stalls,
            dictionary: report.dictionary_stalls,
        };
        let [busy, input, output, dictionary] = report.lane_cycles;
        let lane_cycles = (report.lane_cycles != [0; 4])
            .then_some(LaneCycles { busy, stalls: Stalls { input, output, dictionary } });
        let [read_address, read_data, write_address, write_data, write_response] =
            report.transfers.map(|count| quotient(count, cycles));
        let engines = quotient(report.engine_cycles, cycles);
        let busy = (report.transfers != [0; 5]).then_some(Busy {
            engines,
            read_address,
            read_data,
            write_address,
            write_data,
            write_response,
        });
        let ratio = quotient(plain, coded);
        let bytes_per_cycle = quotient(plain, cycles);
        Figures {
            input_bytes,
            output_bytes,
            ratio,
            cycles,
            bytes_per_cycle,
            codes,
            clears,
            dropped_entries,
            stalls,
            lane_cycles,
            busy,
            fifo_depth: report.fifo_depth,
            keeps_up: report.keeps_up,
            prefill_bytes: report.prefill_bytes,
        }
    }
}
