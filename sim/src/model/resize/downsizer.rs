//! Cuts wide beats into narrow ones.

use super::sized_beat::SizedBeat;
use crate::model::engine::interface::{Beat, NarrowBeat};

pub struct Downsizer {
    /// The bits of the beat on offer that have gone.
    sent: u32,
    beat_bits: u32,
    sized_beat_bits: u32,
    ends_on_last_byte: bool,
}

impl Downsizer {
    pub fn new(sized_beat_bytes: usize, beat_bytes: usize) -> Downsizer {
        Downsizer {
            sent: 0,
            beat_bits: 8 * beat_bytes as u32,
            sized_beat_bits: 8 * sized_beat_bytes as u32,
            ends_on_last_byte: false,
        }
    }

    pub fn ending_on_last_byte(self) -> Downsizer {
        Downsizer { ends_on_last_byte: true, ..self }
    }

    pub fn reset(&mut self) {
        self.sent = 0;
    }

    /// A cycle in which a beat is taken. Returns it, and whether `sized_beat` is used up.
    #[inline(always)]
    pub fn step(&mut self, sized_beat: &SizedBeat) -> (Beat, bool) {
        let left = u32::from(sized_beat.bits) - self.sent;
        let last = sized_beat.last && left < self.beat_bits + u32::from(self.ends_on_last_byte);
        let beat = Beat {
            data: (sized_beat.data >> (self.sent % 128))
                & super::sized_beat::low_bits(self.beat_bits),
            keep: ((1_u32 << (left.min(self.beat_bits) / 8)) - 1) as u16,
            last,
            fault: if last { sized_beat.fault } else { 0 },
            job: sized_beat.job,
        };
        let is_used_up =
            last || (!sized_beat.last && self.sent + self.beat_bits == self.sized_beat_bits);
        self.sent = if is_used_up { 0 } else { self.sent + self.beat_bits };
        (beat, is_used_up)
    }

    /// A faster `step`, for a beat that is not a packet's last, and beats of `size` bytes, up to four.
    #[inline(always)]
    pub fn step_within_packet(
        &mut self,
        sized_beat: &SizedBeat,
        size: usize,
    ) -> (NarrowBeat, bool) {
        let at = self.sent as usize / 8 % 16 / size * size;
        let mut bytes = [0; 4];
        bytes[..size].copy_from_slice(&sized_beat.data.to_le_bytes()[at..at + size]);
        self.sent += 8 * size as u32;
        let is_used_up = self.sent == self.sized_beat_bits;
        self.sent *= u32::from(!is_used_up);
        (
            NarrowBeat {
                data: u32::from_le_bytes(bytes),
                keep: (1 << size) - 1,
                job: sized_beat.job,
                ..NarrowBeat::default()
            },
            is_used_up,
        )
    }
}
