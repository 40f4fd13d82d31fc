//! A device between a memory and a host that does what a driver would.

use super::access_monitor::AccessMonitor;
use super::descriptor::{Outcome, Request};
use super::memory::Memory;
use super::protocol_monitor::ProtocolMonitor;
use super::slave::{Slave, Timing};
use crate::bench::error::BenchError;
use crate::bench::traffic::Chance;
use crate::device::Device;
use crate::model::memory::{BusInputs, BusOutputs};
use lzwcore_hw::Accelerator;
use lzwcore_hw::memory::map::{self, DESCRIPTOR_BYTES, Register};

/// A device with the ports of a memory top.
pub trait BusDevice: Device<Inputs = BusInputs, Outputs = BusOutputs> {}

impl<D: Device<Inputs = BusInputs, Outputs = BusOutputs>> BusDevice for D {}

pub struct System<D> {
    pub device: D,
    pub memory: Memory,
    pub cycle: u64,
    /// The transfers so far on the channels AR, R, AW, W and B.
    pub transfers: [u64; 5],
    pub accelerator: Accelerator,
    pub(super) random: fastrand::Rng,
    timing: Timing,
    slave: Slave,
    protocol_monitor: ProtocolMonitor,
    access_monitor: AccessMonitor,
    pause: Chance,
    quiet: u64,
    base: u64,
    order: u32,
    submitted: u32,
    collected: u32,
}

impl<D: BusDevice> System<D> {
    /// Resets `device`.
    pub fn new(device: D, accelerator: &Accelerator, timing: Timing) -> Result<Self, BenchError> {
        let byte_lanes = accelerator.bus_bytes();
        let mut system = System {
            device,
            memory: Memory::default(),
            cycle: 0,
            transfers: [0; 5],
            accelerator: *accelerator,
            random: fastrand::Rng::with_seed(!timing.seed),
            timing,
            slave: Slave::new(timing, byte_lanes),
            protocol_monitor: ProtocolMonitor::new(accelerator),
            access_monitor: AccessMonitor::new(byte_lanes),
            pause: Chance::new(timing.stall),
            quiet: 0,
            base: 0,
            order: 0,
            submitted: 0,
            collected: 0,
        };
        system.reset().map(|()| system)
    }

    /// One cycle of reset, of the device and the buses. Memory keeps its bytes.
    pub fn reset(&mut self) -> Result<(), BenchError> {
        self.device.cycle(&BusInputs { rst: true, ..BusInputs::default() })?;
        let byte_lanes = self.accelerator.bus_bytes();
        self.slave = Slave::new(self.timing, byte_lanes);
        self.protocol_monitor = ProtocolMonitor::new(&self.accelerator);
        self.access_monitor = AccessMonitor::new(byte_lanes);
        self.cycle += 1;
        self.quiet = 0;
        self.base = 0;
        self.order = 0;
        self.submitted = 0;
        self.collected = 0;
        Ok(())
    }

    /// One cycle, in which the host drives `inputs`.
    #[inline]
    fn tick(&mut self, mut inputs: BusInputs) -> Result<BusOutputs, BenchError> {
        let cycle = self.cycle;
        let broken = |rule| BenchError::Bus { cycle, rule };
        if let Some(write) = self.slave.drive(cycle, &self.memory, &mut inputs) {
            // On a shared bus the data of later jobs goes on while a status is written.
            let is_alone = self.slave.open_writes() == 1 || self.accelerator.is_pooled();
            self.access_monitor.check_write(&write, is_alone, &self.memory).map_err(broken)?;
            self.slave.land(&write, &mut self.memory);
        }
        let outputs = self.device.cycle(&inputs)?;
        self.protocol_monitor.check(&inputs, &outputs).map_err(broken)?;
        if outputs.m_axi_arvalid && inputs.m_axi_arready {
            self.access_monitor
                .check_read(outputs.m_axi_araddr, u64::from(outputs.m_axi_arlen) + 1)
                .map_err(broken)?;
        }
        let moves = [
            outputs.m_axi_arvalid && inputs.m_axi_arready,
            inputs.m_axi_rvalid,
            outputs.m_axi_awvalid && inputs.m_axi_awready,
            outputs.m_axi_wvalid && inputs.m_axi_wready,
            inputs.m_axi_bvalid,
        ];
        self.transfers.iter_mut().zip(moves).for_each(|(count, moves)| *count += u64::from(moves));
        let has_moved = self.slave.observe(cycle, &self.memory, &inputs, &outputs);
        self.cycle = cycle + 1;
        self.quiet = if has_moved { 0 } else { self.quiet + 1 };

        // The engines may work through all that their buffers hold, and the memory may be slow.
        let engine = self.accelerator.first_engine();
        let work = (64 << engine.max_bits) + 4 * (engine.lanes * engine.input_buffer) as u64;
        if self.quiet
            > work + 4 * (u64::from(self.timing.latency) + u64::from(self.timing.write_delay))
        {
            let from = cycle - self.quiet.saturating_sub(crate::bench::error::SHOWN_QUIET);
            return Err(BenchError::Hang { cycle, quiet: self.quiet, from });
        }
        Ok(outputs)
    }

    /// Lets time pass, and gives `irq` in the last cycle.
    pub fn idle(&mut self, cycles: u64) -> Result<bool, BenchError> {
        (0..cycles).try_fold(false, |_, _| {
            self.quiet = 0;
            Ok(self.tick(BusInputs::default())?.irq)
        })
    }

    pub(super) fn has_open_jobs(&self) -> bool {
        self.access_monitor.has_open_jobs()
    }

    /// Whether a register access always takes less time than a job.
    pub(super) fn is_prompt(&self) -> bool {
        !self.pause.is_possible()
    }

    fn goes(&mut self) -> bool {
        !self.pause.happens(&mut self.random)
    }

    /// Any write to the registers. Address and data go out in either order.
    pub fn write_at(&mut self, offset: u16, value: u32, strobes: u8) -> Result<(), BenchError> {
        let mut inputs = BusInputs::default();
        let mut is_sent = [false; 2];
        loop {
            inputs.s_axil_awvalid = !is_sent[0] && (inputs.s_axil_awvalid || self.goes());
            inputs.s_axil_wvalid = !is_sent[1] && (inputs.s_axil_wvalid || self.goes());
            inputs.s_axil_awaddr = if inputs.s_axil_awvalid {
                offset
            } else {
                self.random.u16(..1 << map::OFFSET_BITS)
            };
            (inputs.s_axil_wdata, inputs.s_axil_wstrb) =
                if inputs.s_axil_wvalid { (value, strobes) } else { (self.random.u32(..), 15) };
            inputs.s_axil_bready = self.goes();
            let outputs = self.tick(inputs)?;
            is_sent[0] |= inputs.s_axil_awvalid && outputs.s_axil_awready;
            is_sent[1] |= inputs.s_axil_wvalid && outputs.s_axil_wready;
            if outputs.s_axil_bvalid && inputs.s_axil_bready {
                return Ok(());
            }
        }
    }

    pub fn read_at(&mut self, offset: u16) -> Result<u32, BenchError> {
        let mut inputs =
            BusInputs { s_axil_arvalid: true, s_axil_araddr: offset, ..BusInputs::default() };
        loop {
            inputs.s_axil_rready = self.goes();
            let outputs = self.tick(inputs)?;
            if outputs.s_axil_rvalid && inputs.s_axil_rready {
                return Ok(outputs.s_axil_rdata);
            } else if outputs.s_axil_arready {
                inputs.s_axil_arvalid = false;
                inputs.s_axil_araddr = self.random.u16(..1 << map::OFFSET_BITS);
            }
        }
    }

    pub fn write(&mut self, register: Register, value: u32) -> Result<(), BenchError> {
        self.write_at(register.offset as u16, value, 15)
    }

    pub fn read(&mut self, register: Register) -> Result<u32, BenchError> {
        self.read_at(register.offset as u16)
    }

    /// Gives up any job that has no result, and starts the device on this ring.
    pub fn set_up_ring(&mut self, base: u64, order: u32) -> Result<(), BenchError> {
        self.write(map::CONTROL, 0)?;
        self.collected = self.read(map::COMPLETED)?;
        self.base = base;
        self.order = order;
        self.submitted = self.collected;
        self.access_monitor.revoke_all();
        for (register, value) in [
            (map::SUBMITTED, self.collected),
            (map::ACKNOWLEDGED, self.collected),
            (map::RING_BASE_LOW, base as u32),
            (map::RING_BASE_HIGH, (base >> 32) as u32),
            (map::RING_ORDER, order),
            (map::CONTROL, map::RUN.mask() | map::IRQ_ENABLE.mask()),
        ] {
            self.write(register, value)?;
        }
        Ok(())
    }

    pub fn descriptor(&self, job: u32) -> u64 {
        self.base + u64::from(job % (1 << self.order)) * DESCRIPTOR_BYTES as u64
    }

    /// The number of the next job.
    pub fn submitted(&self) -> u32 {
        self.submitted
    }

    /// How many more jobs the ring holds.
    pub fn room(&self) -> usize {
        (1 << self.order) - self.submitted.wrapping_sub(self.collected) as usize
    }

    pub fn submit(&mut self, requests: &[Request]) -> Result<(), BenchError> {
        for request in requests {
            let descriptor = self.descriptor(self.submitted);
            self.memory.write(descriptor, &request.to_bytes());
            self.access_monitor.grant(*request, descriptor);
            self.submitted = self.submitted.wrapping_add(1);
        }
        self.write(map::SUBMITTED, self.submitted)
    }

    /// Waits for the interrupt, and gives the new results. There are none if the ring has halted.
    pub fn collect(&mut self) -> Result<Vec<Outcome>, BenchError> {
        while !self.tick(BusInputs::default())?.irq {}
        let completed = self.read(map::COMPLETED)?;
        let cycle = self.cycle;
        let count = completed.wrapping_sub(self.collected);
        if count > self.submitted.wrapping_sub(self.collected) {
            return Err(BenchError::Bus { cycle, rule: "COMPLETED has passed SUBMITTED" });
        }
        let outcome = |index| {
            Outcome::from_bytes(
                &self
                    .memory
                    .read(self.descriptor(self.collected.wrapping_add(index)), DESCRIPTOR_BYTES),
            )
        };
        let outcomes: Vec<Outcome> = (0..count).map(outcome).collect();
        if outcomes.iter().any(|outcome| outcome.status == 0) {
            return Err(BenchError::Bus {
                cycle,
                rule: "COMPLETED counts a job that has no status",
            });
        }
        self.collected = completed;
        self.write(map::ACKNOWLEDGED, completed).map(|()| outcomes)
    }

    /// Keeps the ring full until every request has its result.
    pub fn run(&mut self, mut requests: &[Request]) -> Result<Vec<Outcome>, BenchError> {
        let mut outcomes = Vec::new();
        while !requests.is_empty() || self.collected != self.submitted {
            let (now, later) = requests.split_at(self.room().min(requests.len()));
            if !now.is_empty() {
                self.submit(now)?;
            }
            let new = self.collect()?;
            if new.is_empty() {
                return Err(BenchError::Bus {
                    cycle: self.cycle,
                    rule: "irq is high, and no job has completed",
                });
            }
            outcomes.extend(new);
            requests = later;
        }
        Ok(outcomes)
    }
}
