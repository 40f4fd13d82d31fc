//! The plain bytes of the built-in checks and of the soak.

use fastrand::Rng;
use lzwcore_hw::Config;
use lzwcore_hw::engine::encoder::pipelined::bank::FORWARDED_POSITIONS;
use lzwcore_hw::engine::encoder::pipelined::hash::Strings;
use lzwcore_sim::model::engine::encoder::wide::way::{Key, Way};
use std::collections::HashMap;

pub fn text(random: &mut Rng, length: usize) -> Vec<u8> {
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

/// Noise of exactly `count` phrases in a greedy parse whose table never fills, and the length at which each ends.
pub fn noise_of_phrases(random: &mut Rng, count: usize, literal_bits: u8) -> (Vec<u8>, Vec<usize>) {
    let (mut data, mut ends) = (Vec::new(), Vec::new());
    let (mut dictionary, mut current) = (HashMap::new(), None);
    while ends.len() < count {
        let byte = random.u8(..) >> (8 - literal_bits);
        let fresh = 256 + dictionary.len();
        let found = current.map(|code| *dictionary.entry((code, byte)).or_insert(fresh));
        ends.extend((found == Some(fresh)).then_some(data.len()));
        current = found.filter(|code| *code != fresh).or(Some(byte.into()));
        data.push(byte);
    }
    data.pop();
    (data, ends)
}

/// A phrase grows by a byte with each code, to `longest` bytes. Its second byte differs, so that a stack which wraps shows.
pub fn growing_string(longest: usize) -> Vec<u8> {
    let mut data = vec![1, 2];
    for length in (2..=longest).chain([longest]) {
        data.extend([1, 2]);
        data.resize(data.len() + length - 2, 1);
    }
    data
}

/// The slot that a string wants in one way, and the string's length.
type Hash = (Box<dyn Fn(&[u8]) -> usize>, usize);

fn any_hash(random: &mut Rng, engine: &Config) -> Hash {
    if !engine.is_pipelined() {
        let way = Way::new(engine, 1, random.usize(..engine.ways.min(3)));
        let key = |pair: &[u8]| Key { anchor: pair[0].into(), bytes: pair[1].into() };
        return (Box::new(move |pair| way.address(key(pair))), 2);
    }
    let strings = if random.bool() { Strings::Pairs } else { Strings::Longer };
    let columns = strings.columns(engine, random.usize(..strings.ways(engine).min(2)));
    let slot = move |string: &[u8]| {
        let is_set = |(bit, _): &(usize, &usize)| string[bit / 8] >> (bit % 8) & 1 == 1;
        columns.iter().enumerate().filter(is_set).fold(0, |slot, (_, column)| slot ^ column)
    };
    (Box::new(slot), strings as usize)
}

/// Strings that want the same slot of a way as one of the last few, or as a crowd of others, and then
/// the same again, so that a lost or misplaced entry shows.
pub fn against_the_hashes(random: &mut Rng, engine: &Config, length: usize) -> Vec<u8> {
    let (slot, depth) = any_hash(random, engine);
    let mut data: Vec<u8> = (0..depth + FORWARDED_POSITIONS).map(|_| random.u8(..)).collect();
    let crowded = random.usize(..1 << engine.slot_bits());
    // A longer string is entered only in the second pass, so several must fit in one table.
    let period = random.usize(1 << (engine.max_bits - 4)..=1 << (engine.max_bits - 1)).min(3000);
    while data.len() < length.min(period) {
        let back = random.usize(..FORWARDED_POSITIONS);
        let earlier = slot(&data[data.len() - back - depth..]);
        let (mut string, start) = (data[data.len() + 1 - depth..].to_vec(), random.u8(..));
        string.push(start);
        let collides = |byte: &u8| {
            string[depth - 1] = *byte;
            slot(&string) == earlier || slot(&string) / 8 == crowded / 8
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
