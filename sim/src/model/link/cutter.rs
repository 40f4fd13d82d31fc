//! Cuts a link's input into records, and sums each.

use crate::model::Inputs;
use crate::model::engine::interface::{Beat, Geometry, Job};
use lzwcore_hw::link::{FLUSH_BITS, LONGEST_RECORD};

/// What is read with a record's first byte.
#[derive(Clone, Copy, Default)]
pub struct Opening {
    pub is_marked: bool,
    pub settings: u8,
    pub geometry: Geometry,
}

#[derive(Default)]
pub struct Cutter {
    /// The bytes of the open record, or zero.
    length: usize,
    age: u32,
    is_due: bool,
    last_settings: Option<u8>,
}

impl Cutter {
    pub fn ready(&self, beats_ready: bool, may_open: bool) -> bool {
        beats_ready && !self.is_due && (self.length > 0 || may_open)
    }

    /// Returns the beat that passes, and its record's opening if it is the first.
    pub fn step(
        &mut self,
        inputs: &Inputs,
        has_predictor: bool,
        [beats_ready, may_open]: [bool; 2],
    ) -> (Option<Beat>, Option<Opening>) {
        let takes = inputs.s_axis_tvalid && self.ready(beats_ready, may_open);
        let Inputs { pixel_bytes, sample_bytes, big_endian, s_axis_tuser: is_marked, .. } = *inputs;
        let row =
            Geometry { row_bytes: LONGEST_RECORD as u32, pixel_bytes, sample_bytes, big_endian };
        let (geometry, settings) = match has_predictor && row.is_valid() {
            true => (row, pixel_bytes | (sample_bytes / 2) << 4 | u8::from(big_endian) << 6),
            false => Default::default(),
        };
        let opening =
            (takes && self.length == 0).then_some(Opening { is_marked, settings, geometry });
        let beat = (takes || (self.is_due && beats_ready)).then_some(Beat {
            data: inputs.s_axis_tdata & 0xff,
            keep: takes.into(),
            last: self.is_due || inputs.s_axis_tlast || self.length == LONGEST_RECORD - 1,
            job: Job {
                resumes: !is_marked && self.last_settings == Some(settings),
                ..Job::default()
            },
            ..Beat::default()
        });

        self.is_due = self.length > 0 && (1..=self.age).contains(&inputs.flush_cycles);
        self.age = if self.length > 0 { (self.age + 1).min(1 << FLUSH_BITS) } else { 2 };
        self.length += usize::from(takes);
        self.last_settings = opening.map(|opening| opening.settings).or(self.last_settings);
        if beat.is_some_and(|beat| beat.last) {
            (self.length, self.is_due) = (0, false);
        }
        (beat, opening)
    }
}

/// The CRC of the plain record, and the register that holds it for the framer.
#[derive(Default)]
pub struct Checksum {
    hasher: crc32fast::Hasher,
    /// After a record's last beat: the cycles until its CRC is on offer.
    ending: Option<u8>,
    pub held: Option<u32>,
}

impl Checksum {
    pub fn is_ready(&self) -> bool {
        self.ending.is_none()
    }

    pub fn step(&mut self, beat: Option<Beat>, is_taken: bool) {
        match (self.ending, self.held) {
            (Some(0), None) => {
                (self.ending, self.held) = (None, Some(std::mem::take(&mut self.hasher).finalize()))
            }
            _ => {
                (self.ending, self.held) =
                    (self.ending.and(Some(0)), self.held.filter(|_| !is_taken))
            }
        }
        if let Some(Beat { data, keep, last, .. }) = beat {
            self.hasher.update(&[data as u8][..keep.into()]);
            self.ending = last.then_some(keep as u8);
        }
    }
}
