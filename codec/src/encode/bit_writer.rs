//! Packs codes into bytes, which wait here until the caller has room for them.

#[derive(Default)]
pub struct BitWriter {
    buffer: Vec<u8>,
    /// The bytes of `buffer` that are complete and not yet delivered.
    start: usize,
    end: usize,
    /// Less than a byte: at the bottom, or at the top if the most significant bit goes first.
    held: u64,
    count: u32,
    msb_first: bool,
    total_bits: u64,
}

impl BitWriter {
    pub fn new(msb_first: bool) -> BitWriter {
        BitWriter { msb_first, ..BitWriter::default() }
    }

    /// Writes over what `buffer` holds.
    pub fn with_buffer(msb_first: bool, buffer: Vec<u8>) -> BitWriter {
        BitWriter { buffer, ..BitWriter::new(msb_first) }
    }

    pub fn bits_written(&self) -> u64 {
        self.total_bits
    }

    pub fn is_empty(&self) -> bool {
        self.start == self.end
    }

    #[inline]
    pub fn put(&mut self, value: u32, width: u32) {
        self.put_all(&[value], width);
    }

    #[inline]
    pub fn put_all(&mut self, values: &[u32], width: u32) {
        let needed = self.end + 4 * values.len() + 8;
        if self.buffer.len() < needed {
            self.buffer.resize(needed, 0);
        }
        if self.msb_first {
            self.pack::<true>(values, width)
        } else {
            self.pack::<false>(values, width)
        }
        self.total_bits += values.len() as u64 * u64::from(width);
    }

    #[inline(always)]
    fn pack<const MSB_FIRST: bool>(&mut self, values: &[u32], width: u32) {
        let buffer = &mut self.buffer[..];
        let mut end = self.end;
        let mut held = self.held;
        let mut count = self.count;
        let mut append = |value: u64, width: u32| {
            held |= if MSB_FIRST { value << (64 - count - width) } else { value << count };
            count += width;
            // Storing eight bytes every time is cheaper than a branch on how many are ready.
            buffer[end..end + 8].copy_from_slice(&if MSB_FIRST {
                held.to_be_bytes()
            } else {
                held.to_le_bytes()
            });
            end += count as usize / 8;
            held = if MSB_FIRST { held << (count & !7) } else { held >> (count & !7) };
            count &= 7;
        };
        // Four codes of up to 14 bits fit beside the bits that are held.
        let (quads, values) = if width <= 14 { values.as_chunks::<4>() } else { (&[][..], values) };
        for quad in quads {
            let join = |high: u64, low: &u32| high << width | u64::from(*low);
            append(
                if MSB_FIRST { quad.iter().fold(0, join) } else { quad.iter().rfold(0, join) },
                4 * width,
            );
        }
        let (pairs, odd) = values.as_chunks::<2>();
        for &[first, second] in pairs {
            let (high, low) = if MSB_FIRST { (first, second) } else { (second, first) };
            append(u64::from(high) << width | u64::from(low), 2 * width);
        }
        odd.iter().for_each(|value| append(u64::from(*value), width));
        self.end = end;
        self.held = held;
        self.count = count;
    }

    /// Fills the last byte with zeros, then adds `bytes`.
    pub fn put_aligned(&mut self, bytes: &[u8]) {
        if self.count > 0 {
            self.put(0, 8 - self.count);
        }
        bytes.iter().for_each(|byte| self.put((*byte).into(), 8));
    }

    /// All that was written, if nothing has been delivered.
    pub fn into_bytes(mut self) -> Vec<u8> {
        self.put_aligned(&[]);
        self.buffer.truncate(self.end);
        self.buffer
    }

    /// Moves complete bytes to `output`, and says how many.
    pub fn deliver(&mut self, output: &mut [u8]) -> usize {
        let count = output.len().min(self.end - self.start);
        output[..count].copy_from_slice(&self.buffer[self.start..][..count]);
        self.start += count;
        if self.is_empty() {
            self.start = 0;
            self.end = 0;
        }
        count
    }
}
