//! Undoes the predictor of a filter that stands in front of another, in place.

use super::syntax::{Failure, Object, damaged};
use crate::container::budget::Budget;
use lopdf::filters::png::decode_row;
use lzwcore_codec::predictor::Geometry;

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
    let sample_bytes = bits.div_ceil(8);
    let pixel_bytes = colours.saturating_mul(sample_bytes);
    let geometry =
        Geometry { row_bytes: usize::MAX, pixel_bytes, sample_bytes, is_big_endian: true };
    if bits >= 8 {
        return geometry.accumulate(row);
    }
    // A narrow sample gets a byte of its own, whose low bits add up as the sample does.
    let mask = u8::MAX >> (8 - bits);
    let places =
        (0..samples.min(8 * row.len() / bits)).map(|it| (it * bits / 8, 8 - bits - it * bits % 8));
    let mut spread: Vec<u8> = places.clone().map(|(byte, shift)| row[byte] >> shift).collect();
    geometry.accumulate(&mut spread);
    for ((byte, shift), sum) in places.zip(spread) {
        row[byte] = row[byte] & !(mask << shift) | (sum & mask) << shift;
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
