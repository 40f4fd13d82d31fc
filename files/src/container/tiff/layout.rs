//! How many strips or tiles an image has, and how many bytes each holds.

use super::directory::Directory;
use super::tag;

const YCBCR: u64 = 6;
pub const SEPARATE_PLANES: u64 = 2;

/// Sizes are `u128`, so that no product of tags overflows.
#[derive(Clone)]
pub struct Layout {
    pub is_tiled: bool,
    pub height: u128,
    pub chunk_width: u128,
    pub chunk_rows: u128,
    /// The slices of a volume that one tile holds.
    chunk_depth: u128,
    chunks_per_slice: u128,
    chunks_per_plane: u128,
    /// The bits of a pixel in each plane.
    plane_bits: Vec<u128>,
    /// YCbCr: the pixels across and down that share a chroma sample.
    pub subsampling: (u128, u128),
}

impl Layout {
    /// The error names the tag that is missing or unusable.
    pub fn of(image: &Directory) -> Result<Layout, &'static str> {
        let positive = |tag| image.value(tag).filter(|it| (1..=u32::MAX.into()).contains(it));
        let dimension = |tag, name| positive(tag).map(u128::from).ok_or(name);
        let width = dimension(tag::WIDTH, "ImageWidth")?;
        let height = dimension(tag::LENGTH, "ImageLength")?;
        let is_tiled =
            positive(tag::TILE_WIDTH).is_some() || image.tag(tag::TILE_OFFSETS).is_some();
        let (chunk_width, chunk_rows) = if is_tiled {
            (dimension(tag::TILE_WIDTH, "TileWidth")?, dimension(tag::TILE_LENGTH, "TileLength")?)
        } else {
            (width, positive(tag::ROWS_PER_STRIP).map_or(height, u128::from).min(height))
        };
        let small = |value: Option<u64>, usual| u128::from(value.unwrap_or(usual).clamp(1, 0xffff));
        let chunk_depth = small(image.value(tag::TILE_DEPTH).filter(|_| is_tiled), 1);
        let chunks_per_slice = width.div_ceil(chunk_width) * height.div_ceil(chunk_rows);

        let samples = small(image.value(tag::SAMPLES_PER_PIXEL), 1) as u64;
        let listed = |tag, index| image.tag(tag).and_then(|values| values.get(index));
        let bits = image.tag(tag::BITS_PER_SAMPLE);
        let bits_of = |sample| small(bits.and_then(|bits| bits.get(sample).or(bits.get(0))), 1);
        let mut plane_bits: Vec<u128> = (0..samples).map(bits_of).collect();
        if image.value(tag::PLANAR_CONFIGURATION) != Some(SEPARATE_PLANES) {
            plane_bits = vec![plane_bits.iter().sum()];
        }
        let is_subsampled = image.value(tag::PHOTOMETRIC) == Some(YCBCR) && samples == 3;
        let factor =
            |axis| if is_subsampled { small(listed(tag::SUBSAMPLING, axis), 2) } else { 1 };
        Ok(Layout {
            is_tiled,
            height,
            chunk_width,
            chunk_rows,
            chunk_depth,
            chunks_per_slice,
            chunks_per_plane: chunks_per_slice
                * small(image.value(tag::IMAGE_DEPTH), 1).div_ceil(chunk_depth),
            plane_bits,
            subsampling: (factor(0), factor(1)),
        })
    }

    pub fn chunk_count(&self) -> u64 {
        (self.chunks_per_plane * self.plane_bits.len() as u128).try_into().unwrap_or(u64::MAX)
    }

    pub fn chunk_size(&self, index: u64) -> u64 {
        let plane = (u128::from(index) / self.chunks_per_plane) as usize;
        let row = u128::from(index) % self.chunks_per_slice * self.chunk_rows;
        // Tiles are whole even where they hang over the edge.
        let rows =
            if self.is_tiled { self.chunk_rows } else { self.chunk_rows.min(self.height - row) };
        let bits = self.plane_bits[plane.min(self.plane_bits.len() - 1)];
        let (across, down) = self.subsampling;
        let blocks = self.chunk_width.div_ceil(across);
        let block_rows = rows.div_ceil(down);
        let (row_bits, rows) = match (self.plane_bits.len(), plane) {
            (1, _) if across * down > 1 => (blocks * (across * down + 2) * (bits / 3), block_rows),
            (_, 1 | 2) => (blocks * bits, block_rows),
            _ => (self.chunk_width * bits, rows),
        };
        row_bits.div_ceil(8).saturating_mul(rows * self.chunk_depth).try_into().unwrap_or(u64::MAX)
    }
}
