//! A narrow channel's reads and writes on a wide bus.

use crate::model::kit::ram_fifo::RamFifo;
use crate::model::memory::port::{Burst, ReadBeat, Requests, Responses, WriteBeat};
use lzwcore_hw::Accelerator;
use lzwcore_hw::accelerator::STAGED_BEATS;
use lzwcore_hw::memory::pool::read_converter::STAGED_READ_BEATS;

pub struct Converter {
    arrivals: RamFifo<ReadBeat>,
    read_words: RamFifo<ReadBeat>,
    /// The byte lanes at which each open read's first and last narrow words start.
    extents: RamFifo<(u32, u32)>,
    asked_read: Option<Burst>,
    reserved: u32,
    next_read_lane: Option<u32>,
    write_words: RamFifo<WriteBeat>,
    packed: WriteBeat,
    is_packed: bool,
    next_write_lane: Option<u32>,
    asked_write: Option<Burst>,
    narrow: u32,
    wide: u32,
    most_reserved: u32,
}

impl Converter {
    pub fn new(accelerator: &Accelerator) -> Converter {
        Converter {
            arrivals: RamFifo::new(STAGED_BEATS),
            read_words: RamFifo::new(STAGED_BEATS),
            extents: RamFifo::new(STAGED_BEATS),
            asked_read: None,
            reserved: 0,
            next_read_lane: None,
            write_words: RamFifo::new(STAGED_BEATS),
            packed: WriteBeat::default(),
            is_packed: false,
            next_write_lane: None,
            asked_write: None,
            narrow: accelerator.channel().bus_bytes() as u32,
            wide: accelerator.bus_bytes() as u32,
            most_reserved: (STAGED_READ_BEATS - accelerator.burst_bytes() / accelerator.bus_bytes())
                as u32,
        }
    }

    #[inline(always)]
    pub fn requests(&self) -> Requests {
        Requests { ar: self.asked_read, aw: self.asked_write, w: self.write_words.head().copied() }
    }

    fn lane(&self, address: u64) -> u32 {
        address as u32 & (self.wide - 1)
    }

    fn widened(&self, burst: Burst) -> Burst {
        let lane = self.lane(burst.address);
        Burst {
            address: burst.address - u64::from(lane),
            beats: (lane + burst.beats * self.narrow).div_ceil(self.wide),
        }
    }

    /// Returns what the channel sees in this cycle.
    #[inline(always)]
    pub fn step(&mut self, channel: &Requests, bus: &Responses) -> Responses {
        Responses { r: self.read(channel.ar, bus), w_ready: self.write(channel, bus), ..*bus }
    }

    #[inline(always)]
    fn read(&mut self, burst: Option<Burst>, bus: &Responses) -> Option<ReadBeat> {
        let has_room = self.extents.ready() && self.reserved <= self.most_reserved;
        let asked = self.asked_read.filter(|_| bus.ar_ready);
        self.asked_read = burst.filter(|_| has_room && !bus.ar_ready).map(|it| self.widened(it));
        let extent = burst.filter(|_| bus.ar_ready).map(|Burst { address, beats }| {
            (
                self.lane(address),
                self.lane(address.wrapping_add(u64::from((beats - 1) * self.narrow))),
            )
        });

        let mut frees = false;
        let beat = self.read_words.head().map(|word| {
            let (first, last) = self.extents.head().copied().unwrap_or_default();
            let lane = self.next_read_lane.unwrap_or(first);
            let last = word.last && lane == last;
            frees = last || lane + self.narrow == self.wide;
            self.next_read_lane = (!last).then_some((lane + self.narrow) & (self.wide - 1));
            let data = word.data >> (8 * lane) & u128::MAX >> (128 - 8 * self.narrow);
            ReadBeat { data, last, ..*word }
        });
        let moves = self.read_words.ready();
        self.read_words.step(self.arrivals.head().copied(), frees);
        self.arrivals.step(bus.r, moves);
        self.extents.step(extent, beat.is_some_and(|beat| beat.last));
        self.reserved =
            (self.reserved + asked.map_or(0, |it| it.beats)).saturating_sub(frees.into());
        beat
    }

    #[inline(always)]
    fn write(&mut self, channel: &Requests, bus: &Responses) -> bool {
        let has_room = self.write_words.ready();
        let pushed = (has_room && std::mem::take(&mut self.is_packed))
            .then(|| std::mem::take(&mut self.packed));
        self.write_words.step(pushed, bus.w_ready);
        self.asked_write.take_if(|_| bus.aw_ready);
        if pushed.is_some_and(|word| word.last) {
            self.asked_write = channel.aw.map(|burst| self.widened(burst));
        }
        if let Some((beat, burst)) = channel.w.zip(channel.aw).filter(|_| has_room) {
            let lane = self.next_write_lane.unwrap_or(self.lane(burst.address));
            self.packed.data |= beat.data << (8 * lane);
            self.packed.strobes |= beat.strobes << lane;
            self.packed.last = beat.last;
            self.is_packed = beat.last || lane + self.narrow == self.wide;
            self.next_write_lane = (!beat.last).then_some((lane + self.narrow) & (self.wide - 1));
        }
        has_room
    }
}
