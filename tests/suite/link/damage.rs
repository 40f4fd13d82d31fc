//! A receiver on a wire that is damaged, in 1,000 seeded trials of each kind.

use super::{frames, lines, received, restarts};
use fastrand::Rng;
use std::ops::Range;

/// Changes the wire. Gives the bytes of the original that it has touched, and whether a receiver can know.
type Damage = fn(&mut Vec<u8>, &[usize], &mut Rng) -> (Range<usize>, bool);

fn trials(damage: Damage) {
    let records = lines(400, 1);
    let frames = frames(10, &records);
    let sum =
        |end: &mut usize, frame: &Vec<u8>| Some(std::mem::replace(end, *end + frame.len()).max(1));
    let whole = frames.concat();
    let starts: Vec<usize> = frames.iter().scan(0, sum).chain([whole.len()]).collect();
    for seed in 0..1000 {
        let mut wire = whole.clone();
        let (touched, is_knowable) = damage(&mut wire, &starts, &mut Rng::with_seed(seed));
        let (got, losses) = received(&wire);

        // A frame is whole if it and both its flags are untouched.
        let before = starts[1..].iter().take_while(|end| **end <= touched.start).count();
        let is_whole_restart =
            |index: &usize| starts[*index] > touched.end && restarts(&frames[*index]);
        let resumed = (0..records.len()).find(is_whole_restart).unwrap_or(records.len());
        assert!(
            got.starts_with(&records[..before]) && got.ends_with(&records[resumed..]),
            "{seed}"
        );
        let mut sent = records.iter();
        assert!(got.iter().all(|record| sent.any(|own| own == record)), "{seed}");
        assert!(got.len() == records.len() || !losses.is_empty() || !is_knowable, "{seed}");
        if let [loss] = losses[..]
            && resumed < records.len()
        {
            assert_eq!(loss.records % 64, (records.len() - got.len()) as u64 % 64, "{seed}");
        }
    }
}

#[test]
fn a_lost_byte() {
    trials(|wire, _, random| {
        let at = random.usize(..wire.len());
        wire.remove(at);
        (at..at + 1, true)
    });
}

#[test]
fn an_added_byte() {
    trials(|wire, _, random| {
        let at = random.usize(..=wire.len());
        wire.insert(at, [0, 0x7d, 0x7e, random.u8(..), random.u8(..)][random.usize(..5)]);
        (at..at + 1, true)
    });
}

#[test]
fn a_flipped_bit() {
    trials(|wire, _, random| {
        let at = random.usize(..wire.len());
        wire[at] ^= 1 << random.u8(..8);
        (at..at + 1, true)
    });
}

#[test]
fn lost_frames() {
    trials(|wire, starts, random| {
        let first = random.usize(..starts.len() - 1);
        let end =
            (first + [1, 2, 64, random.usize(1..130)][random.usize(..4)]).min(starts.len() - 1);
        wire.drain(starts[first]..starts[end]);
        (starts[first]..starts[end] - 1, end < starts.len() - 1 && (end - first) % 64 != 0)
    });
}

#[test]
fn a_late_start() {
    trials(|wire, starts, random| {
        let at = if random.bool() {
            random.usize(1..wire.len() - 1)
        } else {
            starts[random.usize(1..starts.len() - 1)] - 1
        };
        wire.drain(..at);
        let missed = starts.iter().position(|start| (at..=at + 1).contains(start));
        (0..at, missed.is_none_or(|frames| frames % 64 != 0))
    });
}
