//! Cuts a job's output into the byte ranges of write bursts.

use crate::model::resize::sized_beat::SizedBeat;

#[derive(Clone, Copy, Default)]
pub struct WriteCommand {
    pub destination: u64,
    pub capacity: u32,
    pub decodes: bool,
    pub skips: bool,
}

/// Which jobs need no more input.
#[derive(Clone, Copy)]
pub struct Cancel {
    pub all: bool,
    /// By its number among those that pass through an engine.
    pub one: Option<u8>,
}

impl Cancel {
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
pub struct ByteRange {
    pub first: u64,
    pub bytes: u32,
    pub ending: Option<Ending>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum State {
    #[default]
    Open,
    Place,
    Drain,
    End,
}

#[derive(Default)]
pub struct BurstSplitter {
    state: State,
    open: ByteRange,
    so_far: Ending,
    tag: u8,
    /// A beat's data, its size, and the byte lane of the destination's first byte.
    pub beat: Option<(u128, u32, u32)>,
    pub range: Option<ByteRange>,
    byte_lanes: u64,
    burst: u64,
}

impl BurstSplitter {
    pub fn new(byte_lanes: usize, burst: usize) -> BurstSplitter {
        BurstSplitter {
            byte_lanes: byte_lanes as u64,
            burst: burst as u64,
            ..BurstSplitter::default()
        }
    }

    #[inline(always)]
    pub fn drained_tag(&self) -> Option<u8> {
        (self.state == State::Drain).then_some(self.tag)
    }

    /// A cycle in which `beat` and `range` are taken. Returns `sized.ready` and `write_commands.ready`.
    #[inline(always)]
    pub fn step(
        &mut self,
        write_command: Option<&WriteCommand>,
        sized_beat: Option<SizedBeat>,
        is_cancelled: bool,
    ) -> (bool, bool) {
        self.beat = None;
        self.range = None;
        let Some(write_command) = write_command else { return (false, false) };
        let state = self.state;
        let first_offset = (write_command.destination & (self.byte_lanes - 1)) as u32;
        match state {
            State::Open => {
                self.open = ByteRange { first: write_command.destination, ..ByteRange::default() };
                self.so_far = Ending::default();
                self.state = if write_command.skips { State::End } else { State::Place };
            }
            State::Place => {
                if let Some(sized_beat) = sized_beat {
                    self.beat = Some((
                        sized_beat.data,
                        self.place(u32::from(sized_beat.bits) / 8, write_command.capacity),
                        first_offset,
                    ));
                }
                if is_cancelled || self.so_far.overflowed {
                    self.state = State::Drain;
                }
            }
            State::Drain => {}
            State::End => {
                self.beat = (!write_command.skips).then_some((0, 0, first_offset));
                self.range = Some(ByteRange { ending: Some(self.so_far), ..self.open });
                self.state = State::Open;
            }
        }
        let takes = matches!(state, State::Place | State::Drain);
        if let Some(last) = sized_beat.filter(|sized_beat| takes && sized_beat.last) {
            self.state = State::End;
            self.so_far.fault = last.fault;
            self.tag = self.tag.wrapping_add(1);
        }
        (takes, state == State::End)
    }

    /// Returns how many of `size` bytes fit.
    #[inline(always)]
    fn place(&mut self, size: u32, capacity: u32) -> u32 {
        let kept = size.min(capacity - self.so_far.written);
        self.so_far.written += kept;
        self.so_far.overflowed = kept < size;
        self.open.bytes += kept;
        let room = (self.burst - (self.open.first & (self.burst - 1))) as u32;
        if self.open.bytes >= room {
            self.range = Some(ByteRange { bytes: room, ..self.open });
            self.open = ByteRange {
                first: self.open.first.wrapping_add(room.into()),
                bytes: self.open.bytes - room,
                ending: None,
            };
        }
        kept
    }
}
