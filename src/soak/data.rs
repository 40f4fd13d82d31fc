//! What only the soak does to a case: damage, and any geometry.

use fastrand::Rng;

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
