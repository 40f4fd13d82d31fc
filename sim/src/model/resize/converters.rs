//! Pieces as beats, and beats as pieces, of any two widths.

use super::piece::Piece;
use super::slicer::Slicer;
use super::stacker::Stacker;
use crate::model::engine::interface::Beat;

pub struct BeatMaker {
    stacker: Option<Stacker>,
    slicer: Slicer,
}

impl BeatMaker {
    pub fn new(piece_bytes: usize, beat_bytes: usize) -> BeatMaker {
        let stacker = (beat_bytes > piece_bytes).then(|| Stacker::new(beat_bytes));
        BeatMaker { stacker, slicer: Slicer::new(piece_bytes.max(beat_bytes), beat_bytes) }
    }

    /// Returns the beat that is taken, and whether `offered` is.
    #[inline(always)]
    pub fn step(&mut self, offered: Option<Piece>, beats_ready: bool) -> (Option<Beat>, bool) {
        let piece = self.stacker.as_ref().map_or(offered, Stacker::row).filter(|_| beats_ready);
        let sliced = piece.map(|piece| self.slicer.step(&piece));
        let mut is_ready = sliced.is_some_and(|(_, is_used_up)| is_used_up);
        if let Some(stacker) = &mut self.stacker {
            is_ready = stacker.ready(is_ready);
            if is_ready {
                stacker.step(offered);
            }
        }
        (sliced.map(|(beat, _)| beat), is_ready && offered.is_some())
    }
}

pub struct PieceMaker {
    slicer: Option<Slicer>,
    stacker: Stacker,
}

impl PieceMaker {
    pub fn new(beat_bytes: usize, piece_bytes: usize) -> PieceMaker {
        PieceMaker {
            slicer: (beat_bytes > piece_bytes).then(|| Slicer::new(beat_bytes, piece_bytes)),
            stacker: Stacker::new(piece_bytes),
        }
    }

    #[inline(always)]
    pub fn piece(&self) -> Option<Piece> {
        self.stacker.row()
    }

    /// Returns whether `offered` is taken.
    #[inline(always)]
    pub fn step(&mut self, offered: Option<Beat>, pieces_ready: bool) -> bool {
        if !self.stacker.ready(pieces_ready) {
            return false;
        }
        let mut narrow = offered.map(Piece::of);
        let mut is_taken = offered.is_some();
        if let Some((slicer, whole)) = self.slicer.as_mut().zip(narrow) {
            let (slice, is_used_up) = slicer.step(&whole);
            narrow = Some(Piece::of(slice));
            is_taken = is_used_up;
        }
        self.stacker.step(narrow);
        is_taken
    }
}
