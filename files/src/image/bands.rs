//! A page's pixels as bands of whole rows, from the top.

use super::Conversion;
use super::picture::{Area, Page};
use super::report::{Result, reserve, zeroed};

/// A task handles about this many bytes: enough to hide its overhead, and few enough for a core's cache.
pub const TASK_BYTES: u64 = 256 * 1024;

/// The rows of a band of about [`TASK_BYTES`] that is a whole number of `unit`s high.
pub fn band_rows(row_bytes: u64, unit: u32) -> u32 {
    let units = (TASK_BYTES / row_bytes.saturating_mul(unit.into())).max(1);
    unit * units as u32
}

/// Cuts a picture into areas of at most this size, row by row.
pub fn areas(
    (width, height): (u32, u32),
    (across, down): (u32, u32),
) -> impl Iterator<Item = Area> {
    (0..height).step_by(down as usize).flat_map(move |top| {
        (0..width).step_by(across as usize).map(move |left| Area {
            left,
            top,
            width: across.min(width - left),
            height: down.min(height - top),
        })
    })
}

impl<'c, 'a> Conversion<'c, 'a> {
    /// Bands of any height that suits the input.
    pub fn bands(&self, page: &Page<'a>) -> impl Iterator<Item = Result<Vec<u8>>> + use<'c, 'a> {
        self.bands_near(page, band_rows(page.picture.row_bytes(), 1))
    }

    fn bands_near(
        &self,
        page: &Page<'a>,
        rows: u32,
    ) -> impl Iterator<Item = Result<Vec<u8>>> + use<'c, 'a> {
        let width = page.picture.width;
        let pixel_bytes = page.picture.pixel_bytes();
        let row_bytes = page.picture.row_bytes();
        let (cell_width, cell_height) = page.pixels.cell();
        let down = (rows - rows % cell_height).max(cell_height);
        // A row of tiles is shared among the threads.
        let across = band_rows(u64::from(down) * pixel_bytes as u64, cell_width);
        let pixels = page.pixels.clone();
        let tasks = areas((width, page.picture.height), (across, down)).map(move |area| {
            let pixels = pixels.clone();
            move || pixels.read(area).map(|part| (area, part))
        });
        let mut parts = self.workers.in_order(tasks);
        let advance = self.advance;
        let mut next = move || {
            let mut band = Vec::new();
            for part in parts.by_ref() {
                let (area, bytes) = part?;
                advance(bytes.len() as u64);
                if area.width == width {
                    return Ok(Some(bytes));
                } else if area.left == 0 {
                    band = zeroed(row_bytes * u64::from(area.height))?;
                }
                let rows = bytes.chunks(area.width as usize * pixel_bytes);
                for (own, row) in rows.zip(band.chunks_mut(row_bytes as usize)) {
                    row[area.left as usize * pixel_bytes..][..own.len()].copy_from_slice(own);
                }
                if area.left + area.width == width {
                    return Ok(Some(band));
                }
            }
            Ok(None)
        };
        std::iter::from_fn(move || next().transpose())
    }

    /// Bands of exactly `rows`, but for the last.
    pub fn bands_of(
        &self,
        page: &Page<'a>,
        rows: u32,
    ) -> impl Iterator<Item = Result<Vec<u8>>> + use<'c, 'a> {
        let size = page.picture.row_bytes() * u64::from(rows.min(page.picture.height));
        let mut bands = self.bands_near(page, rows);
        let mut held = Vec::new();
        let mut taken = 0;
        let mut next = move || {
            let mut band = Vec::new();
            while (band.len() as u64) < size {
                if taken == held.len() {
                    // The old band goes first, so that two large ones are never held.
                    held = Vec::new();
                    taken = 0;
                    let Some(fresh) = bands.next().transpose()? else { break };
                    if band.is_empty() && fresh.len() as u64 == size {
                        return Ok(Some(fresh));
                    }
                    held = fresh;
                }
                let due = size - band.len() as u64;
                reserve(&mut band, due)?;
                let count = (held.len() - taken).min(due as usize);
                band.extend(&held[taken..taken + count]);
                taken += count;
            }
            Ok((!band.is_empty()).then_some(band))
        };
        std::iter::from_fn(move || next().transpose())
    }
}
