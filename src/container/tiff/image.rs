//! The strips or tiles of one LZW image.

use super::directory::{Directory, Values};
use super::layout::Layout;
use super::tag;
use crate::Format;
use crate::container::budget::{Budget, Exhausted};
use crate::container::findings::{Findings, measure};
use crate::container::stream::Stream;

const LOW_BIT_FIRST: u64 = 2;

/// The layout, unless it cannot be trusted; every listed chunk is then read to its end code.
fn layout_of(
    image: &Directory,
    offsets: Values,
    name: &str,
    findings: &mut Findings,
) -> Option<Layout> {
    let layout = Layout::of(image)
        .map_err(|missing| findings.lose(format!("{name} has no valid {missing}")))
        .ok()?;
    let has_rows = image.value(tag::ROWS_PER_STRIP).or(image.value(tag::TILE_LENGTH)) > Some(0);
    (!image.is_cut && (has_rows || offsets.count <= layout.chunk_count())).then_some(layout)
}

pub fn read<'a>(
    image: &Directory<'a>,
    name: &str,
    findings: &mut Findings<'a>,
    budget: &Budget,
) -> Result<(), Exhausted> {
    let kind = if image.value(tag::TILE_WIDTH) > Some(0) { "tile" } else { "strip" };
    // Early tiled files keep their offsets under the strips' tags.
    let counts = image.tag(tag::TILE_BYTE_COUNTS).or(image.tag(tag::STRIP_BYTE_COUNTS));
    let Some(offsets) = image.tag(tag::TILE_OFFSETS).or(image.tag(tag::STRIP_OFFSETS)) else {
        findings.lose(format!("{name} does not say where its {kind}s are"));
        return Ok(());
    };
    budget.spend(16 * image.value(tag::SAMPLES_PER_PIXEL).unwrap_or(1).min(0xffff) as usize)?;
    let layout = layout_of(image, offsets, name, findings);
    let expected = layout.as_ref().map_or(offsets.count, Layout::chunk_count);
    if offsets.present() < expected {
        findings.lose(format!("{name} lists {} of its {expected} {kind}s", offsets.present()));
    }
    let fill_order = image.tag(tag::FILL_ORDER).filter(Values::is_integer);
    let is_mirrored = fill_order.and_then(|order| order.get(0)) == Some(LOW_BIT_FIRST);

    let predictor = image.value(tag::PREDICTOR).filter(|predictor| *predictor > 1);

    for index in 0..expected.min(offsets.present()) {
        let label = format!("{name} {kind} {}", index + 1);
        budget.spend(label.len())?;
        let Some(offset) = offsets.get(index) else {
            findings.lose(format!("{label} has no valid offset"));
            continue;
        };
        let tail = image.file.tail(offset);
        let count = counts.and_then(|counts| counts.get(index));
        let size = layout.as_ref().map(|layout| layout.chunk_size(index));
        let mut stream =
            Stream { size, predictor, is_mirrored, ..Stream::new(label, Format::Tiff, tail) };
        let length = match count.filter(|count| *count > 0) {
            None if offset == 0 || offsets.get(index + 1) == Some(offset) => {
                stream.is_sparse = true;
                0
            }
            // With no count, the codes themselves say where they end.
            None => measure(&stream, budget, budget.is_trusting())?.consumed as u64,
            Some(count) => count,
        };
        if length > tail.len() as u64 || (tail.is_empty() && !stream.is_sparse) {
            findings.lose(format!("{} reaches past the end of the file", stream.label));
            if tail.is_empty() {
                continue;
            }
        }
        stream.stored = tail[..length.min(tail.len() as u64) as usize].into();
        findings.add(stream, budget)?;
    }
    Ok(())
}
