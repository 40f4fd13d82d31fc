//! Each bit of the distance to the top of memory, and of the number of jobs that an abort covers.

use super::{bus, several, small, system};
use crate::cores::{Simulator, decoder_for, software_stream};

use lzwcore_hw::memory::map::{self, Status};
use lzwcore_sim::BenchError;
use lzwcore_sim::bus::{BusDevice, Outcome, Request, System, Timing};

const TOP: u64 = 1 << 32;
const RING: u64 = 1 << 24;
const PLAIN: &[u8] = b"thirteen long";

fn decoders(engines: usize) -> System<Box<dyn BusDevice>> {
    let accelerator = several(decoder_for(small(), 4), engines, bus(128, 32));
    let mut device = system(Simulator::Verilator, &accelerator, Timing::default());
    device.start().unwrap();
    device
}

/// Decodes `PLAIN` to each power of two below the top, with a capacity that reaches beyond it.
pub fn decode_below_the_top(
    device: &mut System<impl BusDevice>,
) -> Result<Vec<Outcome>, BenchError> {
    let stream = software_stream(small(), PLAIN);
    device.memory.write(0x100, &stream);
    device.set_up_ring(RING, 0)?;
    let job = |bit: u32| Request {
        source: 0x100,
        length: stream.len() as u32,
        destination: TOP - (1 << bit),
        capacity: u32::MAX,
        operation: 1,
        ..Request::default()
    };
    device.run(&(0..32).map(job).collect::<Vec<_>>())
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn a_destination_ends_at_the_top_of_memory() {
    for engines in [1, 3] {
        let outcomes = decode_below_the_top(&mut decoders(engines)).unwrap();
        assert_eq!(outcomes.len(), 32);
        for (outcome, bit) in outcomes.iter().zip(0..) {
            let fits = 1_u64 << bit >= PLAIN.len() as u64;
            let expected =
                if fits { (Status::Done, PLAIN.len() as u32) } else { (Status::Full, 1 << bit) };
            assert_eq!((outcome.status, outcome.written), (expected.0 as u32, expected.1));
        }
    }
}

/// How many jobs wait at an abort, and how many when the ring runs again. One of the two is small.
pub fn doorbell_moves() -> impl Iterator<Item = (usize, usize)> {
    let large = (1..map::LARGEST_ORDER).flat_map(|bit| [1 << bit, (1 << bit) + 2, (2 << bit) - 1]);
    large.zip([1, 2, 3, 5].into_iter().cycle()).flat_map(|(many, few)| [(many, few), (few, many)])
}

/// Aborts malformed jobs in a halted ring, moves the doorbell, and gives the first statuses.
pub fn abort_and_move_the_doorbell(
    device: &mut System<impl BusDevice>,
    (aborted, submitted): (usize, usize),
) -> Result<Vec<u32>, BenchError> {
    let jobs = |count| vec![Request { operation: 0xff, ..Request::default() }; count];
    device.memory = Default::default();
    device.set_up_ring(RING, map::LARGEST_ORDER as u32)?;
    let first = device.submitted();
    device.memory.read_errors.push(RING..=2 * RING);
    device.submit(&jobs(aborted))?;
    device.idle(500)?;
    device.write(map::CONTROL, map::RUN.mask() | map::ABORT.mask())?;
    device.write(map::CONTROL, 0)?;
    if submitted > aborted {
        device.submit(&jobs(submitted - aborted))?;
    } else {
        device.write(map::SUBMITTED, first.wrapping_add(submitted as u32))?;
    }
    device.memory.read_errors.clear();
    device.write(map::CONTROL, map::RUN.mask())?;
    device.idle(800)?;
    let status = |job: u32| {
        let descriptor = device.descriptor(first.wrapping_add(job));
        Outcome::from_bytes(&device.memory.read(descriptor, map::DESCRIPTOR_BYTES)).status
    };
    let statuses = (0..aborted.max(submitted).min(7) as u32).map(status).collect();
    device.reset().map(|()| statuses)
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn an_abort_covers_just_the_jobs_that_waited_and_were_not_taken_back() {
    for engines in [1, 3] {
        let mut device = decoders(engines);
        for (aborted, submitted) in doorbell_moves() {
            let statuses = abort_and_move_the_doorbell(&mut device, (aborted, submitted)).unwrap();
            let expected = |job| match (job < submitted, job < aborted) {
                (false, _) => 0,
                (true, true) => Status::Aborted as u32,
                (true, false) => Status::BadDescriptor as u32,
            };
            let all: Vec<u32> = (0..aborted.max(submitted).min(7)).map(expected).collect();
            assert_eq!(statuses, all, "{aborted} aborted, {submitted} submitted");
        }
    }
}
