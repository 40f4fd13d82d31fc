//! A job's output as spans of its destination.

use crate::model::resize::piece::Piece;

#[derive(Clone, Copy, Default)]
pub struct Order {
    pub destination: u64,
    pub capacity: u32,
    pub decodes: bool,
    pub skips: bool,
}

/// Which jobs need no more input.
#[derive(Clone, Copy)]
pub struct Cut {
    pub all: bool,
    /// By its number among those that pass through an engine.
    pub one: Option<u8>,
}

impl Cut {
    #[inline(always)]
    pub fn applies_to(&self, tag: u8) -> bool {
        self.all || self.one == Some(tag)
    }
}

#[derive(Clone, Copy, Default)]
pub struct Ending {
    pub written: u32,
    pub overflowed: bool,
    pub fault: u8,
}

/// The bytes of one write burst, if there are any.
#[derive(Clone, Copy, Default)]
pub struct Span {
    pub first: u64,
    pub bytes: u32,
    pub ending: Option<Ending>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Stage {
    #[default]
    Open,
    Place,
    Drain,
    End,
}

#[derive(Default)]
pub struct Placer {
    stage: Stage,
    open: Span,
    so_far: Ending,
    tag: u8,
    /// Its data, its size, and the lane of the destination's first byte.
    pub beat: Option<(u128, u32, u32)>,
    pub span: Option<Span>,
    lanes: u64,
    block: u64,
}

impl Placer {
    pub fn new(lanes: usize, block: usize) -> Placer {
        Placer { lanes: lanes as u64, block: block as u64, ..Placer::default() }
    }

    #[inline(always)]
    pub fn drained_tag(&self) -> Option<u8> {
        (self.stage == Stage::Drain).then_some(self.tag)
    }

    /// A cycle in which `beat` and `span` are taken. Returns `pieces.ready` and `orders.ready`.
    #[inline(always)]
    pub fn step(
        &mut self,
        order: Option<&Order>,
        piece: Option<Piece>,
        gives_up: bool,
    ) -> (bool, bool) {
        self.beat = None;
        self.span = None;
        let Some(order) = order else { return (false, false) };
        let stage = self.stage;
        let first_lane = (order.destination & (self.lanes - 1)) as u32;
        match stage {
            Stage::Open => {
                self.open = Span { first: order.destination, ..Span::default() };
                self.so_far = Ending::default();
                self.stage = if order.skips { Stage::End } else { Stage::Place };
            }
            Stage::Place => {
                if let Some(piece) = piece {
                    self.beat = Some((
                        piece.data,
                        self.place(u32::from(piece.bits) / 8, order.capacity),
                        first_lane,
                    ));
                }
                if gives_up || self.so_far.overflowed {
                    self.stage = Stage::Drain;
                }
            }
            Stage::Drain => {}
            Stage::End => {
                self.beat = (!order.skips).then_some((0, 0, first_lane));
                self.span = Some(Span { ending: Some(self.so_far), ..self.open });
                self.stage = Stage::Open;
            }
        }
        let takes = matches!(stage, Stage::Place | Stage::Drain);
        if let Some(last) = piece.filter(|piece| takes && piece.last) {
            self.stage = Stage::End;
            self.so_far.fault = last.fault;
            self.tag = self.tag.wrapping_add(1);
        }
        (takes, stage == Stage::End)
    }

    /// Returns how many of `size` bytes fit.
    #[inline(always)]
    fn place(&mut self, size: u32, capacity: u32) -> u32 {
        let kept = size.min(capacity - self.so_far.written);
        self.so_far.written = self.so_far.written + kept;
        self.so_far.overflowed = kept < size;
        self.open.bytes += kept;
        let room = (self.block - (self.open.first & (self.block - 1))) as u32;
        if self.open.bytes >= room {
            self.span = Some(Span { bytes: room, ..self.open });
            self.open = Span {
                first: self.open.first.wrapping_add(room.into()),
                bytes: self.open.bytes - room,
                ending: None,
            };
        }
        kept
    }
}
