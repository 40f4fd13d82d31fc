//! Turns packets into an endless row of byte lanes in which an absent lane ends a packet.

use crate::model::engine::interface::{Job, NarrowBeat};
use crate::model::kit::held::{Bits, Held, packed};
use lzwcore_hw::{Config, Fault, Format};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Lanes {
    pub data: u32,
    pub present: u8,
    pub empty_packet: bool,
    pub job: Job,
    pub fault: u8,
}

packed!(Lanes { data: u32; present: 8, fault: 3, empty_packet: 1, job: Job::WIDTH });

pub struct Intake {
    in_packet: bool,
    owes_gap: bool,
    discarding: bool,
    packet_job: Job,
    /// The bits that no byte of this packet may have.
    too_wide: u32,
    all_lanes: u8,
    is_gif: bool,
}

impl Intake {
    pub fn new(config: &Config) -> Intake {
        Intake {
            in_packet: false,
            owes_gap: false,
            discarding: false,
            packet_job: Job::default(),
            too_wide: 0,
            all_lanes: (1 << config.bytes_per_cycle) - 1,
            is_gif: config.format == Format::Gif,
        }
    }

    /// The beat lies within a packet and has no fault, so that it changes nothing here.
    #[inline(always)]
    pub fn is_ordinary(&self, beat: Held<NarrowBeat>) -> bool {
        self.in_packet
            & beat.is_some()
            & !beat.item().last
            & (beat.item().data & self.too_wide == 0)
    }

    /// What `lanes` gives for such a beat.
    #[inline(always)]
    pub fn whole_lanes(&self, beat: Held<NarrowBeat>) -> Held<Lanes> {
        Held::new(Lanes {
            data: beat.item().data,
            present: self.all_lanes,
            job: self.packet_job,
            ..Lanes::default()
        })
    }

    #[inline(never)]
    pub fn lanes(&self, beat: Held<NarrowBeat>) -> Held<Lanes> {
        let Some(beat) = beat.get().filter(|_| !self.owes_gap && !self.discarding) else {
            return Held::new(Lanes {
                job: Job { literal_bits: 8, ..Job::default() },
                ..Lanes::default()
            })
            .only_if(!self.in_packet);
        };
        let job =
            if self.in_packet { self.packet_job } else { Job { literal_bits: 8, ..beat.job } };
        let mut lanes = Lanes {
            data: beat.data,
            present: self.all_lanes,
            job,
            fault: beat.fault,
            empty_packet: false,
        };
        self.trim(&beat, &mut lanes);
        Held::new(lanes)
    }

    /// Cuts a beat at its last kept byte, or at its first fault.
    fn trim(&self, beat: &NarrowBeat, lanes: &mut Lanes) {
        let mut count =
            if beat.last { beat.keep & self.all_lanes } else { self.all_lanes }.trailing_ones();
        if self.is_gif {
            if !self.in_packet && (2..=8).contains(&beat.job.literal_bits) {
                lanes.job.literal_bits = beat.job.literal_bits;
            } else if !self.in_packet {
                count = 0;
                lanes.fault = Fault::LiteralBits as u8;
            }
            let is_wide =
                |lane: &u32| (beat.data >> (8 * lane) & 0xff) >> lanes.job.literal_bits != 0;
            if let Some(lane) = (0..count).find(is_wide) {
                count = lane;
                lanes.fault = Fault::WideByte as u8;
            }
        }
        lanes.data &= !u32::MAX.unbounded_shl(8 * count);
        lanes.present = (1 << count) - 1;
        lanes.empty_packet = count == 0 && !self.in_packet;
    }

    /// `taken` is this cycle's `lanes`, if the matcher takes them. Returns `beats.ready`.
    #[inline(never)]
    pub fn step(&mut self, beat: Held<NarrowBeat>, taken: Held<Lanes>) -> bool {
        let Some(lanes) = taken.get() else { return false };
        if self.owes_gap {
            self.owes_gap = false;
            return false;
        }
        if let Some(beat) = beat.get() {
            self.owes_gap = beat.last && lanes.present == self.all_lanes;
            self.discarding = !beat.last && (self.discarding || lanes.fault != 0);
            self.in_packet = !beat.last && !self.discarding;
            self.packet_job = lanes.job;
            self.too_wide =
                u32::from_le_bytes([u8::MAX.unbounded_shl(lanes.job.literal_bits.into()); 4]);
        }
        true
    }
}
