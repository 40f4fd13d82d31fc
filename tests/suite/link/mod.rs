//! The link: its format, its software, its circuit, its commands and its example.

mod circuit;
mod commands;
mod damage;
mod format;
mod reports;

use lzwcore::link::{Event, Loss, Receiver, Sender};

/// Lines of made-up telemetry, of about 50 bytes.
fn lines(count: usize, seed: u64) -> Vec<Vec<u8>> {
    let mut random = fastrand::Rng::with_seed(seed);
    let line = |index: usize| {
        let (volts, state) =
            (random.u32(3200..3400), ["OK", "OK", "IDLE", "WARN"][random.usize(..4)]);
        format!(
            "{},node{},temp={},mv={volts},state={state}\n",
            1_700_000_000 + 7 * index,
            index % 5,
            random.u8(20..26)
        )
        .into()
    };
    (0..count).map(line).collect()
}

/// The frame of each record. The first also has the opening flag.
fn frames(max_bits: u8, records: &[Vec<u8>]) -> Vec<Vec<u8>> {
    let mut sender = Sender::new(max_bits).unwrap();
    let frame = |record: &Vec<u8>| {
        let mut wire = Vec::new();
        sender.send(record, false, &mut wire);
        wire
    };
    records.iter().map(frame).collect()
}

fn received(mut wire: &[u8]) -> (Vec<Vec<u8>>, Vec<Loss>) {
    let (mut receiver, mut records, mut losses) = (Receiver::new(), Vec::new(), Vec::new());
    while let Some(event) = receiver.receive(&mut wire) {
        match event {
            Event::Record(record) => records.push(record.bytes.to_vec()),
            Event::Loss(loss) => losses.push(loss),
        }
    }
    losses.extend(receiver.finish());
    (records, losses)
}

fn restarts(frame: &[u8]) -> bool {
    frame[usize::from(frame[0] == 0x7e)] & 0x80 != 0
}
