//! Undoes the predictor of a filter that stands in front of another, in place.

use super::syntax::{Failure, Object, damaged};
use crate::container::budget::Budget;
use lopdf::filters::png::decode_row;

const TIFF_PREDICTOR: usize = 2;
const PNG_PREDICTORS: std::ops::RangeInclusive<usize> = 10..=15;

pub fn undo(data: &mut Vec<u8>, parameters: &Object, budget: &Budget) -> Result<(), Failure> {
    let setting = |key, usual| match parameters.get(key) {
        Object::Null => Ok(usual),
        value => value
            .size()
            .filter(|it| *it <= u32::MAX as usize)
            .ok_or(damaged(format!("its /{key} is not valid"))),
    };
    let predictor = setting("Predictor", 1)?;
    if predictor <= 1 {
        return Ok(());
    }
    let colours = setting("Colors", 1)?;
    let bits = setting("BitsPerComponent", 8)?;
    let samples = setting("Columns", 1)?.saturating_mul(colours);
    if samples == 0 || !matches!(bits, 1 | 2 | 4 | 8 | 16) {
        return Err(damaged("its predictor has rows that cannot exist"));
    }
    let row_size = samples.saturating_mul(bits).div_ceil(8).min(data.len().max(1));
    budget.spend(data.len().saturating_mul(if bits < 8 { 8 / bits } else { 1 }))?;
    if predictor == TIFF_PREDICTOR {
        data.chunks_mut(row_size).for_each(|row| add_neighbours(row, samples, colours, bits));
        Ok(())
    } else if PNG_PREDICTORS.contains(&predictor) {
        undo_png(data, row_size, colours.saturating_mul(bits).div_ceil(8))
    } else {
        Err(damaged(format!("its predictor {predictor} is unknown")))
    }
}

fn add_neighbours(row: &mut [u8], samples: usize, colours: usize, bits: usize) {
    for sample in colours..samples.min(8 * row.len() / bits) {
        let own = sample * bits;
        let left = (sample - colours) * bits;
        if bits == 16 {
            let word = |bit: usize| u16::from_be_bytes([row[bit / 8], row[bit / 8 + 1]]);
            let sum = word(own).wrapping_add(word(left));
            row[own / 8..][..2].copy_from_slice(&sum.to_be_bytes());
        } else {
            let mask = u8::MAX >> (8 - bits);
            let shift = |bit: usize| 8 - bits - bit % 8;
            let sum = (row[own / 8] >> shift(own)).wrapping_add(row[left / 8] >> shift(left));
            row[own / 8] = row[own / 8] & !(mask << shift(own)) | (sum & mask) << shift(own);
        }
    }
}

/// Each row moves down over the filter bytes, so that it lies just after the one above it.
fn undo_png(data: &mut Vec<u8>, row_size: usize, pixel_size: usize) -> Result<(), Failure> {
    let mut done = 0;
    let blank = vec![0; row_size];
    for start in (0..data.len()).step_by(row_size + 1) {
        let Ok(filter) = data[start].try_into() else {
            data.truncate(done);
            return Err(damaged("a row of its predictor is damaged"));
        };
        let size = row_size.min(data.len() - start - 1);
        data.copy_within(start + 1..start + 1 + size, done);
        let (above, row) = data.split_at_mut(done);
        let above = if done == 0 { &blank[..] } else { &above[done - row_size..] };
        decode_row(filter, pixel_size, above, &mut row[..size]);
        done += size;
    }
    data.truncate(done);
    Ok(())
}
