//! Ends a packet at its first fault, before it is dealt.

use crate::model::engine::interface::Job;
use crate::model::resize::piece::Piece;
use lzwcore_hw::{Config, Fault, Format};

pub struct Trimmer {
    piece: Option<Piece>,
    /// That of the packet under way.
    job: Option<Job>,
    discarding: bool,
    lanes: u32,
    is_gif: bool,
}

impl Trimmer {
    pub fn new(config: &Config) -> Trimmer {
        Trimmer {
            piece: None,
            job: None,
            discarding: false,
            lanes: config.input_bytes() as u32,
            is_gif: config.format == Format::Gif,
        }
    }

    #[inline(always)]
    pub fn piece(&self) -> Option<Piece> {
        self.piece
    }

    /// Returns `beats.ready`.
    #[inline(always)]
    pub fn step(&mut self, offered: Option<Piece>, pieces_ready: bool) -> bool {
        if self.piece.is_some() && !pieces_ready {
            return false;
        }
        self.piece = None;
        let Some(beat) = offered else { return true };
        let mut job = self.job.unwrap_or(beat.job);
        let mut size =
            if beat.last { u32::from(beat.bits / 8).min(self.lanes) } else { self.lanes };
        let mut fault = 0;
        if self.is_gif {
            if !(2..=8).contains(&job.literal_bits) {
                size = 0;
                fault = Fault::LiteralBits as u8;
                job.literal_bits = 8;
            }
            if let Some(lane) =
                (0..size).find(|lane| (beat.data >> (8 * lane) & 0xff) >> job.literal_bits != 0)
            {
                size = lane;
                fault = Fault::WideByte as u8;
            }
        }
        let piece = Piece {
            data: beat.data,
            bits: 8 * size as u8,
            last: beat.last || fault != 0,
            fault,
            job,
        };
        self.piece = (!self.discarding).then_some(piece);
        self.job = (!beat.last).then_some(job);
        self.discarding = !beat.last && (self.discarding || fault != 0);
        true
    }
}
