//! What a careless host, or a failing ring, does to a running device.

use super::descriptor::{Outcome, Request};
use super::system::{BusDevice, System};
use crate::bench::error::BenchError;
use crate::model::memory::WriteData;
use lzwcore_hw::memory::map::{self, Access};

impl<D: BusDevice> System<D> {
    fn expect(&self, holds: bool, rule: &'static str) -> Result<(), BenchError> {
        if holds { Ok(()) } else { Err(BenchError::Bus { cycle: self.cycle, rule }) }
    }

    /// Makes accesses that must change nothing, and reads every register.
    pub(super) fn make_void_accesses(&mut self, order: u32) -> Result<(), BenchError> {
        let writable = [
            map::CONTROL,
            map::RING_BASE_LOW,
            map::RING_BASE_HIGH,
            map::RING_ORDER,
            map::SUBMITTED,
            map::ACKNOWLEDGED,
        ];
        let before =
            writable.iter().map(|register| self.read(*register)).collect::<Result<Vec<_>, _>>()?;
        for register in map::REGISTERS {
            let offset = register.offset as u16;
            let value = self.random.u32(..);
            let alias = offset | 64 << self.random.u8(..6);
            // The strobed bytes keep their value, and the others hold noise.
            let strobes = self.random.u8(..15);
            let held = self.read(*register)?;
            self.write_at(offset, WriteData { value: held, strobes }.merged(value), strobes)?;
            self.write_at(alias, value, 15)?;
            let unmapped = self.read_at(alias)?;
            self.expect(unmapped == 0, "an offset with no register does not read 0")?;
            if matches!(register.fields[0].access, Access::Constant | Access::ReadOnly) {
                self.write_at(offset, value, 15)?;
            }
            self.read_at(offset | (value & 3) as u16)?;
        }
        let far = 1 << self.random.u32(order + 2..32);
        let large = 16 << self.random.u32(..28);
        self.write(map::SUBMITTED, self.submitted().wrapping_add(far))?;
        self.write(map::RING_ORDER, (order ^ 1) | large)?;
        let after =
            writable.iter().map(|register| self.read(*register)).collect::<Result<Vec<_>, _>>()?;
        self.expect(before == after, "an access that makes no sense changed a register")
    }

    /// Breaks a part of one descriptor until the device halts there. Gives the results before that job.
    pub(super) fn halt_and_resume(
        &mut self,
        requests: &[Request],
    ) -> Result<Vec<Outcome>, BenchError> {
        let broken = self.random.u32(..requests.len() as u32);
        let descriptor = self.descriptor(self.submitted().wrapping_add(broken));
        let on_reading = self.random.bool();
        let address =
            descriptor + if on_reading { self.random.u64(..32) } else { self.random.u64(32..56) };
        self.memory.errors(on_reading).push(address..=address);
        self.submit(requests)?;

        // The ring must hold still while it is busy, and the first job takes longer than this write.
        if self.is_prompt() {
            self.write(
                [map::RING_BASE_LOW, map::RING_BASE_HIGH, map::RING_ORDER][broken as usize % 3],
                64 >> (broken % 3 * 3),
            )?;
        }
        let mut outcomes = Vec::new();
        while self.read(map::STATUS)? != map::HALTED.mask() {
            outcomes.extend(self.collect()?);
        }
        outcomes.extend(self.collect()?);
        let irq = self.idle(50)?;
        self.expect(
            irq && outcomes.len() == broken as usize,
            "the ring did not halt at the broken descriptor",
        )?;
        self.memory.errors(on_reading).pop();
        self.write(map::CONTROL, 0)?;
        self.write(map::CONTROL, map::RUN.mask() | map::IRQ_ENABLE.mask()).map(|()| outcomes)
    }
}
