//! Converts rows between a file's samples and raw ones.
//!
//! A raw sample has 1, 2, 4 or 8 bytes, little-endian. In a file, a sample of 8, 16, 24, 32 or 64 bits
//! has the file's byte order. Any other is packed high bit first, and each row starts on a byte.

#[derive(Clone, Copy)]
pub struct RowFormat {
    pub samples: usize,
    pub bits: u8,
    pub is_big_endian: bool,
    pub is_signed: bool,
}

impl RowFormat {
    /// The same row as complex samples, whose real and imaginary parts each have the byte order.
    pub fn of_complex(self, is_complex: bool) -> RowFormat {
        match self.bits {
            16 | 32 | 64 | 128 if is_complex => {
                RowFormat { samples: self.samples.saturating_mul(2), bits: self.bits / 2, ..self }
            }
            _ => self,
        }
    }

    pub fn stored_bytes(&self) -> usize {
        (self.samples * usize::from(self.bits)).div_ceil(8)
    }

    fn raw_size(&self) -> usize {
        usize::from(self.bits).div_ceil(8).next_power_of_two()
    }

    pub fn raw_bytes(&self) -> usize {
        self.samples * self.raw_size()
    }

    pub fn is_whole_words(&self) -> bool {
        matches!(self.bits, 8 | 16 | 32 | 64)
    }

    /// Reverses the bytes of each sample, if raw and stored samples differ in their order.
    fn swap(&self, bytes: &mut [u8]) {
        match (self.bits, self.is_big_endian) {
            (16, true) => reverse_each::<2>(bytes),
            (32, true) => reverse_each::<4>(bytes),
            (64, true) => reverse_each::<8>(bytes),
            (24, false) => reverse_each::<3>(bytes),
            _ => {}
        }
    }

    /// Makes raw samples of the stored rows in `bytes` from `start` on.
    pub fn unpack(&self, bytes: &mut Vec<u8>, start: usize) {
        self.swap(&mut bytes[start..]);
        if self.is_whole_words() {
            return;
        }
        let bits = u32::from(self.bits);
        for row in bytes.split_off(start).chunks(self.stored_bytes()) {
            let mut stored = row.iter();
            let mut held = 0_u128;
            let mut count = 0;
            for _ in 0..self.samples {
                while count < bits {
                    held = held << 8 | u128::from(*stored.next().unwrap_or(&0));
                    count += 8;
                }
                count -= bits;
                let top = ((held >> count) as u64) << (64 - bits);
                let sample = if self.is_signed {
                    (top as i64 >> (64 - bits)) as u64
                } else {
                    top >> (64 - bits)
                };
                bytes.extend(&sample.to_le_bytes()[..self.raw_size()]);
            }
        }
    }

    /// The stored form of raw rows.
    pub fn pack(&self, mut raw: Vec<u8>) -> Vec<u8> {
        if !self.is_whole_words() {
            let mut stored = Vec::with_capacity(raw.len() / self.raw_bytes() * self.stored_bytes());
            raw.chunks(self.raw_bytes()).for_each(|row| self.pack_row(row, &mut stored));
            raw = stored;
        }
        self.swap(&mut raw);
        raw
    }

    fn pack_row(&self, row: &[u8], stored: &mut Vec<u8>) {
        let bits = u32::from(self.bits);
        let mut held = 0_u128;
        let mut count = 0;
        for sample in row.chunks(self.raw_size()) {
            held = held << bits | u128::from(value(sample) & u64::MAX >> (64 - bits));
            count += bits;
            while count >= 8 {
                count -= 8;
                stored.push((held >> count) as u8);
            }
        }
        if count > 0 {
            stored.push((held << (8 - count)) as u8);
        }
    }
}

fn reverse_each<const SIZE: usize>(bytes: &mut [u8]) {
    bytes.as_chunks_mut::<SIZE>().0.iter_mut().for_each(|sample| sample.reverse());
}

/// The value of one raw sample.
pub fn value(sample: &[u8]) -> u64 {
    sample.iter().rev().fold(0, |value, byte| value << 8 | u64::from(*byte))
}

/// Copies `size` bytes of each element from one row to another, in which the elements may lie at
/// another distance.
pub fn copy_strided(
    (from, from_step): (&[u8], usize),
    (to, to_step): (&mut [u8], usize),
    size: usize,
    count: usize,
) {
    if from_step == size && to_step == size {
        return to[..size * count].copy_from_slice(&from[..size * count]);
    }
    let pairs = from.chunks(from_step).zip(to.chunks_mut(to_step)).take(count);
    match size {
        1 => pairs.for_each(|(from, to)| to[0] = from[0]),
        _ => pairs.for_each(|(from, to)| to[..size].copy_from_slice(&from[..size])),
    }
}
