//! TIFF's predictors 2 and 3, on rows as a file stores them.

/// How predictor 2 sees a strip. The first pixel of each row stays. Every other sample has the one a
/// pixel before it subtracted, wrapping at the sample's size.
///
/// The data may end anywhere. A sample that is cut short counts as a smaller one, and only as many
/// bytes of the earlier sample are subtracted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Geometry {
    /// A multiple of `sample_bytes`, and not zero.
    pub row_bytes: usize,
    /// A multiple of `sample_bytes`, and not zero.
    pub pixel_bytes: usize,
    /// 1, 2, 4 or 8.
    pub sample_bytes: usize,
    pub is_big_endian: bool,
}

impl Geometry {
    pub fn differences(&self, rows: &[u8]) -> Vec<u8> {
        let mut output = Vec::with_capacity(rows.len());
        for row in rows.chunks(self.row_bytes) {
            let (first, rest) = row.split_at(self.pixel_bytes.min(row.len()));
            output.extend(first);
            match self.sample_bytes {
                1 => output.extend(rest.iter().zip(row).map(|(own, left)| own.wrapping_sub(*left))),
                2 => self.difference_row::<2>(rest, row, &mut output),
                4 => self.difference_row::<4>(rest, row, &mut output),
                _ => self.difference_row::<8>(rest, row, &mut output),
            }
        }
        output
    }

    fn difference_row<const SIZE: usize>(&self, own: &[u8], left: &[u8], output: &mut Vec<u8>) {
        let start = output.len();
        output.extend(own);
        let (whole, cut) = output[start..].as_chunks_mut::<SIZE>();
        for (own, left) in whole.iter_mut().zip(left.as_chunks::<SIZE>().0) {
            self.combine(own, left, u64::wrapping_sub);
        }
        self.combine(cut, &left[whole.len() * SIZE..][..cut.len()], u64::wrapping_sub);
    }

    /// Turns differences back into samples.
    pub fn accumulate(&self, rows: &mut [u8]) {
        for row in rows.chunks_mut(self.row_bytes) {
            match (self.sample_bytes, self.pixel_bytes) {
                (1, 1) => accumulate_bytes::<1>(row),
                (1, 2) => accumulate_bytes::<2>(row),
                (1, 3) => accumulate_bytes::<3>(row),
                (1, 4) => accumulate_bytes::<4>(row),
                (1, _) => self.accumulate_row::<1>(row),
                (2, _) => self.accumulate_row::<2>(row),
                (4, _) => self.accumulate_row::<4>(row),
                _ => self.accumulate_row::<8>(row),
            }
        }
    }

    fn accumulate_row<const SIZE: usize>(&self, row: &mut [u8]) {
        let distance = self.pixel_bytes / SIZE;
        let (whole, cut) = row.as_chunks_mut::<SIZE>();
        for index in distance..whole.len() {
            let left = whole[index - distance];
            self.combine(&mut whole[index], &left, u64::wrapping_add);
        }
        if let Some(index) = whole.len().checked_sub(distance) {
            self.combine(cut, &whole[index][..cut.len()], u64::wrapping_add);
        }
    }

    #[inline(always)]
    fn combine(&self, own: &mut [u8], left: &[u8], operation: fn(u64, u64) -> u64) {
        let size = own.len();
        let load = |sample: &[u8]| {
            let mut word = [0; 8];
            word[..size].copy_from_slice(sample);
            if self.is_big_endian { u64::from_be_bytes(word) } else { u64::from_le_bytes(word) }
        };
        let result = operation(load(own), load(left));
        own.copy_from_slice(
            &if self.is_big_endian { result.to_be_bytes() } else { result.to_le_bytes() }[..size],
        );
    }

    /// Predictor 3 is [`shuffle`](Geometry::shuffle), and then predictor 2 with this geometry.
    pub fn after_shuffle(&self) -> Geometry {
        Geometry { pixel_bytes: self.pixel_bytes / self.sample_bytes, sample_bytes: 1, ..*self }
    }

    /// For each byte of a shuffled row, its place in the stored row. The most significant bytes of all
    /// samples come first. A sample may also have three bytes here.
    fn shuffled_places(&self) -> impl Iterator<Item = usize> {
        let Geometry { row_bytes, sample_bytes, is_big_endian, .. } = *self;
        let first = move |rank: usize| if is_big_endian { rank } else { sample_bytes - 1 - rank };
        (0..sample_bytes).flat_map(move |rank| (first(rank)..row_bytes).step_by(sample_bytes))
    }

    pub fn shuffle(&self, rows: &[u8]) -> Vec<u8> {
        let mut shuffled = Vec::with_capacity(rows.len());
        for row in rows.chunks_exact(self.row_bytes) {
            self.shuffled_places().for_each(|place| shuffled.push(row[place]));
        }
        shuffled
    }

    pub fn unshuffle(&self, rows: &mut [u8]) {
        for row in rows.chunks_exact_mut(self.row_bytes) {
            let shuffled = row.to_vec();
            self.shuffled_places()
                .enumerate()
                .for_each(|(index, place)| row[place] = shuffled[index]);
        }
    }
}

/// The pixel to the left stays in registers, since reading it back from memory takes longer.
fn accumulate_bytes<const PIXEL: usize>(row: &mut [u8]) {
    let mut left = [0_u8; PIXEL];
    let mut add = |pixel: &mut [u8]| {
        for (own, left) in pixel.iter_mut().zip(&mut left) {
            *left = left.wrapping_add(*own);
            *own = *left;
        }
    };
    let (whole, cut) = row.as_chunks_mut::<PIXEL>();
    whole.iter_mut().for_each(|pixel| add(pixel));
    add(cut);
}
