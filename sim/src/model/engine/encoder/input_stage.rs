//! Turns packets into an endless row of byte lanes in which an absent byte lane ends a packet.

use crate::model::engine::interface::{Job, NarrowBeat};
use crate::model::kit::valid::{Bits, Valid, packed};
use lzwcore_hw::{Config, Fault, Format};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Symbols {
    pub data: u32,
    pub present: u8,
    pub empty_packet: bool,
    pub cuts: bool,
    pub job: Job,
    pub fault: u8,
}

packed!(Symbols { data: u32; present: 8, fault: 3, empty_packet: 1, cuts: 1, job: Job::WIDTH });

pub struct InputStage {
    in_packet: bool,
    /// The absent byte lanes that must still follow the last packet, and those that follow a link's record.
    owed_gap: u8,
    record_gap: u8,
    /// In a seamless lane: the fault of the last beat, for the gap that is owed.
    owed_fault: u8,
    discarding: bool,
    packet_job: Job,
    /// The bits that no byte of this packet may have.
    too_wide: u32,
    all_bytes: u8,
    is_gif: bool,
    is_seamless: bool,
    opens_with_clear: bool,
}

impl InputStage {
    pub fn new(config: &Config) -> InputStage {
        InputStage {
            in_packet: false,
            owed_gap: 0,
            record_gap: config.record_gap() as u8,
            owed_fault: 0,
            discarding: false,
            packet_job: Job::default(),
            too_wide: 0,
            all_bytes: (1 << config.bytes_per_cycle) - 1,
            is_gif: config.format == Format::Gif,
            is_seamless: config.is_seamless(),
            opens_with_clear: config.format.has_end_code(),
        }
    }

    /// The beat lies within a packet and has no fault, so that it changes nothing here.
    #[inline(always)]
    pub fn is_ordinary(&self, beat: Valid<NarrowBeat>) -> bool {
        self.in_packet
            & beat.is_some()
            & !beat.item().last
            & (beat.item().data & self.too_wide == 0)
    }

    /// What `symbols` gives for an ordinary beat.
    #[inline(always)]
    pub fn whole_symbols(&self, beat: Valid<NarrowBeat>) -> Valid<Symbols> {
        Valid::new(Symbols {
            data: beat.item().data,
            present: self.all_bytes,
            job: self.packet_job,
            ..Symbols::default()
        })
    }

    #[inline(never)]
    pub fn symbols(&self, beat: Valid<NarrowBeat>) -> Valid<Symbols> {
        let NarrowBeat { keep, job, .. } = beat.item();
        let cuts = self.is_seamless
            && (self.owed_gap > 0 && keep & 1 == 1)
            && (job.resumes || !self.opens_with_clear);
        let Some(beat) = beat.get().filter(|_| (self.owed_gap == 0 || cuts) && !self.discarding)
        else {
            return Valid::new(Symbols {
                job: Job { literal_bits: 8, ..Job::default() },
                fault: self.owed_fault,
                ..Symbols::default()
            })
            .only_if(!self.in_packet);
        };
        let job =
            if self.in_packet { self.packet_job } else { Job { literal_bits: 8, ..beat.job } };
        let mut symbols = Symbols {
            data: beat.data,
            present: self.all_bytes,
            job,
            fault: beat.fault,
            empty_packet: false,
            cuts,
        };
        self.trim(&beat, &mut symbols);
        if self.is_seamless && symbols.present != 0 {
            symbols.fault = self.owed_fault;
        }
        Valid::new(symbols)
    }

    /// Cuts a beat at its last kept byte, or at its first fault.
    fn trim(&self, beat: &NarrowBeat, symbols: &mut Symbols) {
        let mut count =
            if beat.last { beat.keep & self.all_bytes } else { self.all_bytes }.trailing_ones();
        if self.is_gif {
            if !self.in_packet && (2..=8).contains(&beat.job.literal_bits) {
                symbols.job.literal_bits = beat.job.literal_bits;
            } else if !self.in_packet {
                count = 0;
                symbols.fault = Fault::BadSetting as u8;
            }
            let is_wide = |byte_lane: &u32| {
                (beat.data >> (8 * byte_lane) & 0xff) >> symbols.job.literal_bits != 0
            };
            if let Some(byte_lane) = (0..count).find(is_wide) {
                count = byte_lane;
                symbols.fault = Fault::WideByte as u8;
            }
        }
        symbols.data &= !u32::MAX.unbounded_shl(8 * count);
        symbols.present = (1 << count) - 1;
        symbols.empty_packet = count == 0 && !self.in_packet;
    }

    /// `taken` is this cycle's `symbols`, if the matcher takes them. Returns `beats.ready`.
    #[inline(never)]
    pub fn step(&mut self, beat: Valid<NarrowBeat>, taken: Valid<Symbols>) -> bool {
        let Some(symbols) = taken.get() else { return false };
        self.owed_fault = 0;
        if self.owed_gap > 0 && !symbols.cuts {
            self.owed_gap -= 1;
            return false;
        }
        if let Some(beat) = beat.get() {
            let is_full = symbols.present == self.all_bytes;
            self.owed_gap = u8::from(beat.last) * self.record_gap.max(is_full.into());
            self.owed_fault = beat.fault * u8::from(self.is_seamless && is_full);
            self.discarding =
                !beat.last && (self.discarding || (symbols.fault != 0 && !symbols.cuts));
            self.in_packet = !beat.last && !self.discarding;
            self.packet_job = symbols.job;
            self.too_wide =
                u32::from_le_bytes([u8::MAX.unbounded_shl(symbols.job.literal_bits.into()); 4]);
        }
        true
    }
}
