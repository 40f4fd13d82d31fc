//! The strips or tiles of one LZW image, as streams.

use super::chunks::{Chunk, Chunks};
use super::layout::Layout;
use super::tag;
use super::walk::Found;
use crate::container::budget::{Budget, Exhausted, LARGEST_RATIO};
use crate::container::findings::{Findings, measure};
use crate::container::stream::{Stored, Stream};
use lzwcore_codec::Format;

pub struct Image<'a> {
    name: String,
    chunks: Chunks<'a>,
    /// Without a layout that can be trusted, every listed chunk is read to its end code.
    layout: Option<Layout>,
    count: u64,
    predictor: Option<u64>,
}

impl<'a> Image<'a> {
    pub fn open(
        Found { directory: image, name, frame }: &Found<'a>,
        findings: &mut Findings,
        budget: &Budget,
    ) -> Result<Option<Image<'a>>, Exhausted> {
        let Ok(chunks) =
            Chunks::of(image).map_err(|cause| findings.lose(format!("{name} {cause}")))
        else {
            return Ok(None);
        };
        budget.spend(16 * image.value(tag::SAMPLES_PER_PIXEL).unwrap_or(1).min(0xffff) as usize)?;
        let layout = Layout::of(image)
            .map_err(|missing| findings.lose(format!("{name} has no valid {missing}")));
        let has_rows = image.value(tag::ROWS_PER_STRIP).or(image.value(tag::TILE_LENGTH)) > Some(0);
        let layout = layout.ok().filter(|layout| {
            !image.is_cut && (has_rows || chunks.offsets.count <= layout.chunk_count())
        });
        let expected = layout.as_ref().map_or(chunks.offsets.count, Layout::chunk_count);
        let count = expected.min(chunks.offsets.present());
        if count < expected {
            findings.lose(format!("{name} lists {count} of its {expected} {}s", chunks.noun));
        }
        let predictor = image.value(tag::PREDICTOR).filter(|predictor| *predictor > 1);
        let chunks = frame.map_or(chunks, |(frame, shift)| chunks.of_frame(frame, shift));
        Ok(Some(Image { name: name.into(), chunks, layout, count, predictor }))
    }

    /// The most bytes that its streams give, by their declared sizes.
    pub fn declared_size(&self, budget: &Budget) -> Result<u64, Exhausted> {
        let Some(layout) = &self.layout else { return Ok(0) };
        let mut total: u64 = 0;
        for index in 0..self.count {
            budget.spend(8)?;
            if let Some(Chunk::Stored { tail, count }) = self.chunks.get(index) {
                let stored = tail.len().min(count.unwrap_or(u64::MAX));
                total = total.saturating_add(
                    layout.chunk_size(index).min(stored.saturating_mul(LARGEST_RATIO)),
                );
            }
        }
        Ok(total)
    }

    pub fn read(&self, findings: &mut Findings<'a, '_>, budget: &Budget) -> Result<(), Exhausted> {
        for index in 0..self.count {
            let label = format!("{} {} {}", self.name, self.chunks.noun, index + 1);
            budget.spend(label.len())?;
            let mut stream = Stream {
                size: self.layout.as_ref().map(|layout| layout.chunk_size(index)),
                predictor: self.predictor,
                is_mirrored: self.chunks.is_mirrored,
                ..Stream::new(label, Format::Tiff, &[][..])
            };
            match self.chunks.get(index) {
                None => {
                    findings.lose(format!("{} has no valid offset", stream.label));
                    continue;
                }
                Some(Chunk::Sparse) => stream.is_sparse = true,
                Some(Chunk::Stored { tail, count }) => {
                    stream.stored = Stored::InFile(tail);
                    // With no count, the codes themselves say where they end.
                    let length = match count {
                        Some(count) => count,
                        None => measure(&stream, budget, budget.is_trusting())?.consumed as u64,
                    };
                    if length > tail.len() || tail.is_empty() {
                        findings.lose(format!("{} reaches past the end of the file", stream.label));
                    }
                    if tail.is_empty() {
                        continue;
                    }
                    stream.stored = Stored::InFile(tail.part(0, length));
                }
            }
            findings.add(stream, budget)?;
        }
        Ok(())
    }
}
