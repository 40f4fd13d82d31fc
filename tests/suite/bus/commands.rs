//! Each command in each state of the device, and register writes with some strobes.

use super::{both, slow_memory, system, usual, z};
use crate::cores::{Simulator, encoder_for};
use crate::data;
use lzwcore_hw::memory::map;
use lzwcore_sim::BenchError;
use lzwcore_sim::bus::{BusDevice, Outcome, Request, System};

const RUN: u32 = 1;
const ABORT: u32 = 4;
const BUSY: u32 = 1;
const HALTED: u32 = 2;
const RING: u64 = 0x4000;
const UNTOUCHED: u8 = 0xa5;

type Device = System<Box<dyn BusDevice>>;

/// Each state but `Idle` has two jobs without a result.
#[derive(Clone, Copy, Debug, PartialEq)]
enum State {
    Idle,
    Stopped,
    Running,
    Aborting,
    HaltedOnRead,
    HaltedOnWrite,
    /// The ring failed in the course of an abort.
    HaltedWhileAborting,
}

fn job(number: u64) -> Request {
    let destination = 0x10000 * (number + 1);
    Request { source: 0x8000, length: 2000, destination, capacity: 4000, ..Request::default() }
}

fn device_in(state: State) -> Device {
    let mut device = system(Simulator::Verilator, &usual(), slow_memory());
    device.start().unwrap();
    device.set_up_ring(RING, 2).unwrap();
    device.memory.write(0x8000, &data::text(2000, 1));
    match state {
        State::Idle => return device,
        State::Stopped | State::Aborting => device.write(map::CONTROL, 0).unwrap(),
        State::Running => {}
        State::HaltedOnRead => device.memory.read_errors.push(RING..=RING),
        State::HaltedOnWrite | State::HaltedWhileAborting => {
            device.memory.write_errors.push(RING + 36..=RING + 36)
        }
    }
    device.submit(&[job(0), job(1)]).unwrap();
    if matches!(state, State::Aborting | State::HaltedWhileAborting) {
        device.write(map::CONTROL, ABORT).unwrap();
    }
    if !matches!(state, State::Stopped | State::Running | State::Aborting) {
        device.idle(6000).unwrap();
        assert_eq!(device.read(map::STATUS).unwrap(), HALTED);
    }
    device
}

fn mend_ring(device: &mut Device) {
    device.memory.read_errors.clear();
    device.memory.write_errors.clear();
}

fn status_of(device: &Device, job: u32) -> u32 {
    Outcome::from_bytes(&device.memory.read(device.descriptor(job), 64)).status
}

#[test]
fn every_command_does_what_the_manual_says_in_every_state() {
    use State::*;
    let halts = [HaltedOnRead, HaltedOnWrite, HaltedWhileAborting];
    for state in [Idle, Stopped, Running, Aborting].into_iter().chain(halts) {
        for command in [0, RUN, ABORT, RUN | ABORT] {
            let mut device = device_in(state);
            let case = format!("CONTROL = {command} while {state:?}");
            mend_ring(&mut device);
            device.write(map::CONTROL, command).unwrap();
            device.idle(6000).unwrap();

            let stays_halted = halts.contains(&state) && command & RUN != 0;
            let finished = match (state, command) {
                (Idle, _) | (Stopped, 0) => 0,
                _ if stays_halted || (halts.contains(&state) && command == 0) => 0,
                // The second job has not started, since the reader is still busy with the first.
                (Running, 0) => 1,
                _ => 2,
            };
            assert_eq!(
                device.read(map::STATUS).unwrap(),
                HALTED * u32::from(stays_halted),
                "{case}"
            );
            assert_eq!(device.read(map::COMPLETED).unwrap(), finished, "{case}");

            let later = device.submitted();
            device.submit(&[job(2)]).unwrap();
            device.write(map::CONTROL, 0).unwrap();
            device.write(map::CONTROL, RUN).unwrap();
            device.idle(9000).unwrap();
            let is_aborted =
                command & ABORT != 0 || matches!(state, Aborting | HaltedWhileAborting);
            for earlier in 0..later {
                assert_eq!(status_of(&device, earlier), if is_aborted { 6 } else { 1 }, "{case}");
            }
            assert_eq!(status_of(&device, later), 1, "{case}");
            if is_aborted && matches!(state, Stopped | HaltedOnRead) {
                assert_eq!(device.memory.read(job(0).destination, 1), [UNTOUCHED], "{case}");
            }
        }
    }
}

#[test]
fn aborted_jobs_can_be_taken_back_after_a_halt_and_their_successors_run() {
    for kept in [0, 1] {
        let mut device = device_in(State::HaltedOnRead);
        device.write(map::CONTROL, RUN | ABORT).unwrap();
        device.write(map::CONTROL, 0).unwrap();
        assert_eq!(device.read(map::STATUS).unwrap(), 0);
        mend_ring(&mut device);
        for (register, value) in [(map::SUBMITTED, kept), (map::SUBMITTED, 2), (map::CONTROL, RUN)]
        {
            device.write(register, value).unwrap();
        }
        device.idle(6000).unwrap();
        assert_eq!([0, 1].map(|job| status_of(&device, job)), [if kept == 1 { 6 } else { 1 }, 1]);
    }
}

#[test]
fn the_device_stays_busy_from_an_abort_to_the_jobs_after_it() {
    for delay in 0..3 {
        let mut device = device_in(State::Running);
        device.write(map::CONTROL, RUN | ABORT).unwrap();
        device.submit(&[job(2)]).unwrap();
        device.idle(delay).unwrap();
        while device.read(map::STATUS).unwrap() == BUSY {}
        assert_eq!(device.read(map::COMPLETED).unwrap(), 3);
    }
}

/// Writes the registers of an idle device with each set of strobes, and gives what each then reads.
pub fn write_with_every_strobe(
    device: &mut System<impl BusDevice>,
) -> Result<Vec<[u32; 6]>, BenchError> {
    let registers = [
        (map::CONTROL, 2, 0xffff_ff00),
        (map::RING_BASE_LOW, 0x1122_3340, 0xaabb_cc80),
        (map::RING_BASE_HIGH, 0x1122_3344, 0xaabb_ccdd),
        (map::ACKNOWLEDGED, 0x1122_3344, 0xaabb_ccdd),
        (map::RING_ORDER, 15, 0x0100_000e),
        (map::SUBMITTED, 0x0101, 0x0100_0202),
    ];
    let mut rows = vec![[0; 6]; 16];
    for (strobes, row) in (0..).zip(&mut rows) {
        for ((register, before, after), read) in registers.iter().zip(row) {
            device.write(*register, *before)?;
            device.write_at(register.offset as u16, *after, strobes)?;
            *read = device.read(*register)?;
        }
    }
    Ok(rows)
}

#[test]
fn a_register_write_changes_just_its_strobed_bytes() {
    let accelerator = both(encoder_for(z(), 1), 32, 64);
    let rows =
        write_with_every_strobe(&mut system(Simulator::Verilator, &accelerator, slow_memory()));
    let rows = rows.unwrap();
    assert_eq!(rows[0b0000], [2, 0x1122_3340, 0x1122_3344, 0x1122_3344, 15, 0x0101]);
    assert_eq!(rows[0b0001], [0, 0x1122_3380, 0x1122_33dd, 0x1122_33dd, 14, 0x0102]);
    assert_eq!(rows[0b0110], [2, 0x11bb_cc40, 0x11bb_cc44, 0x11bb_cc44, 15, 0x0201]);
    // The top byte makes the order and the count too large, so those writes are dropped whole.
    assert_eq!(rows[0b1001], [0, 0xaa22_3380, 0xaa22_33dd, 0xaa22_33dd, 15, 0x0101]);
}
