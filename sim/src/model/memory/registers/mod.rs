//! The registers that the host sees.

pub mod lite_slave;

use crate::model::memory::jobs::scheduler::{HostControl, RingStatus};
use lite_slave::WriteData;
use lzwcore_hw::Accelerator;
use lzwcore_hw::memory::map;

#[derive(Default)]
pub struct Registers {
    control: u32,
    base: u64,
    order: u32,
    submitted: u32,
    acknowledged: u32,
    irq: bool,
    /// How far the data of the last cycle and `submitted` were ahead of `COMPLETED`.
    asked: u32,
    waiting: u32,
    was_busy: bool,
    features: u32,
    features2: u32,
    base_mask: u64,
}

impl Registers {
    pub fn new(accelerator: &Accelerator) -> Registers {
        let base_mask =
            u64::MAX >> (64 - accelerator.address_bits) & !(map::DESCRIPTOR_BYTES as u64 - 1);
        Registers {
            features: map::features(accelerator),
            features2: map::features2(accelerator),
            base_mask,
            ..Registers::default()
        }
    }

    pub fn count_from(&mut self, count: u32) {
        self.submitted = count;
        self.acknowledged = count;
    }

    #[inline(always)]
    pub fn irq(&self) -> bool {
        self.irq
    }

    #[inline(always)]
    pub fn command(&self, write: Option<usize>, data: WriteData) -> HostControl {
        let control =
            (write == Some(map::CONTROL.offset) && data.strobes & 1 == 1).then_some(data.value);
        HostControl {
            runs: self.control & map::RUN.mask() != 0,
            aborts: control.is_some_and(|value| value & map::ABORT.mask() != 0),
            stops: control.is_some_and(|value| value & map::RUN.mask() == 0),
            submitted: self.submitted as u16,
            base: self.base,
            order: self.order,
        }
    }

    pub fn read(&self, offset: usize, progress: RingStatus) -> u32 {
        let values = [
            (map::ID, map::IDENTITY),
            (map::FEATURES, self.features),
            (map::FEATURES2, self.features2),
            (map::CONTROL, self.control),
            (
                map::STATUS,
                u32::from(progress.busy) << map::BUSY.low
                    | u32::from(progress.halted) << map::HALTED.low,
            ),
            (map::RING_BASE_LOW, self.base as u32),
            (map::RING_BASE_HIGH, (self.base >> 32) as u32),
            (map::RING_ORDER, self.order),
            (map::SUBMITTED, self.submitted),
            (map::COMPLETED, progress.completed),
            (map::ACKNOWLEDGED, self.acknowledged),
        ];
        values
            .into_iter()
            .find(|(register, _)| register.offset == offset)
            .map_or(0, |(_, value)| value)
    }

    #[inline(always)]
    pub fn step(&mut self, write: Option<usize>, data: WriteData, progress: RingStatus) {
        self.irq = self.control & map::IRQ_ENABLE.mask() != 0
            && (self.acknowledged != progress.completed || progress.halted);
        let waiting = self.submitted.wrapping_sub(progress.completed);
        let asked = data.merged(self.submitted).wrapping_sub(progress.completed);
        if let Some(offset) = write {
            self.write(offset, data.merged(self.read(offset, progress)), progress.busy);
        }
        self.asked = asked;
        self.waiting = waiting;
        self.was_busy = progress.busy;
    }

    #[cold]
    fn write(&mut self, offset: usize, value: u32, is_busy: bool) {
        let is = |register: map::Register| register.offset == offset;
        let may_submit = self.asked <= (1 << self.order) + 1
            && (self.asked >= self.waiting || !(is_busy || self.was_busy));
        match () {
            () if is(map::CONTROL) => {
                self.control = value & (map::RUN.mask() | map::IRQ_ENABLE.mask())
            }
            () if is(map::ACKNOWLEDGED) => self.acknowledged = value,
            () if is(map::SUBMITTED) && may_submit => self.submitted = value,
            () if is_busy => {}
            () if is(map::RING_BASE_LOW) => {
                self.base = (self.base >> 32 << 32 | u64::from(value)) & self.base_mask
            }
            () if is(map::RING_BASE_HIGH) => {
                self.base = (u64::from(value) << 32 | self.base & 0xffff_ffff) & self.base_mask
            }
            () if is(map::RING_ORDER) && value as usize <= map::LARGEST_ORDER => self.order = value,
            () => {}
        }
    }
}
