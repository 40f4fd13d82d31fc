//! The bytes of a case.

use fastrand::Rng;
use lzwcore_hw::Config;
use lzwcore_sim::model::engine::encoder::way::{Key, Way};

fn text(random: &mut Rng, length: usize) -> Vec<u8> {
    let count = 4 << random.usize(..9);
    let words: Vec<Vec<u8>> = (0..count)
        .map(|_| (0..random.usize(1..9)).map(|_| random.u8(b'a'..=b'z')).chain(*b" ").collect())
        .collect();
    std::iter::repeat_with(|| &words[(count as f64).powf(random.f64()) as usize - 1])
        .flatten()
        .copied()
        .take(length)
        .collect()
}

/// Pairs of bytes that want the same slot of a way as the pair before, or as a few others, and then
/// the same again, so that a lost or misplaced entry shows.
fn against_the_hashes(random: &mut Rng, engine: &Config, length: usize) -> Vec<u8> {
    let way = Way::new(engine, 1, random.usize(..engine.ways.min(3)));
    let slot =
        |first: u8, second: u8| way.address(Key { anchor: first.into(), bytes: second.into() });
    let mut data = vec![random.u8(..), random.u8(..)];
    let crowded = random.usize(..1 << engine.slot_bits());
    while data.len() < length.min(3000) {
        let before = data[data.len() - 2];
        let last = data[data.len() - 1];
        let start = random.u8(..);
        let collides = |byte: &u8| {
            slot(last, *byte) == slot(before, last) || slot(last, *byte) / 8 == crowded / 8
        };
        data.push((0..=255).map(|step| start.wrapping_add(step)).find(collides).unwrap_or(start));
        if random.u8(..8) == 0 {
            data.extend_from_within(data.len().saturating_sub(random.usize(2..6))..);
        }
    }
    data.into_iter().cycle().take(length).collect()
}

/// Stretches of text, noise, runs, short periods and input against the hashes.
pub fn plain(random: &mut Rng, engine: &Config, length: usize, literal_bits: u8) -> Vec<u8> {
    let mut data = Vec::new();
    while data.len() < length {
        let size = random.usize(1..=length);
        let mask = u8::MAX >> random.u8(..8);
        data.extend(match random.u8(..8) {
            0 | 1 => (0..size).map(|_| random.u8(..)).collect(),
            2 => (0..size).map(|_| random.u8(..) & mask).collect(),
            3 => vec![random.u8(..); size],
            4 => (0..random.usize(2..12))
                .map(|_| random.u8(..))
                .collect::<Vec<_>>()
                .into_iter()
                .cycle()
                .take(size)
                .collect(),
            5 => against_the_hashes(random, engine, size),
            _ => text(random, size),
        });
    }
    data.truncate(length);
    data.into_iter().map(|byte| byte & u8::MAX >> (8 - literal_bits)).collect()
}

/// Flips, replaces or cuts a few bytes, often in the header.
pub fn damage(random: &mut Rng, stream: &mut Vec<u8>) {
    for _ in 0..random.usize(1..4) {
        let at =
            if random.u8(..4) == 0 { random.usize(..4) } else { random.usize(..=stream.len()) };
        match (random.u8(..4), stream.get_mut(at)) {
            (0, _) | (_, None) => stream.truncate(at),
            (1, Some(byte)) => *byte = [0, 0xff, random.u8(..)][random.usize(..3)],
            (_, Some(byte)) => *byte ^= 1 << random.u8(..8),
        }
    }
}

/// Mostly a geometry that can be, with rows of any scale, and sometimes any bits at all.
pub fn geometry(random: &mut Rng) -> (u32, u8, u8, bool) {
    let sample = 1 << random.u8(..3);
    let pixel = sample * random.u8(1..=8 / sample);
    let scale = if random.u8(..8) == 0 { 21 } else { random.u32(..10) };
    let count = random.u32(..1 << scale) + 1;
    match random.u8(..12) {
        0 => (count, random.u8(..16), random.u8(..8), random.bool()),
        1 => (0, random.u8(..16), random.u8(..8), random.bool()),
        2 => (count * u32::from(sample), pixel, sample, random.bool()),
        _ => ((count * u32::from(pixel)) % (1 << 24), pixel, sample, random.bool()),
    }
}
