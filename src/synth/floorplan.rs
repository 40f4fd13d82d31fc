//! Pins the RAMs of each engine's dictionary side by side on the LFE5U-85F.
//!
//! An engine's loop runs from every RAM of its dictionary to every other in one cycle. Left to itself,
//! the placer puts some of them far across the chip.

use super::device::LFE5U_85F;
use lzwcore_hw::kit::SHALLOW_RAM;
use lzwcore_hw::{Core, Design, Memory};

/// The rows of block RAM, in the order in which engines take them.
const ROWS: [usize; 4] = [46, 70, 22, 82];
const SITES_PER_ROW: usize = 52;

/// Sites come in fours, and the clock spine lies before the eighth four.
fn site(row: usize, place: usize) -> String {
    let group = place / 4;
    let index = place % 4;
    let column = 4 + 9 * group + 2 * index + if group >= 7 { 2 } else { 0 };
    format!("X{column}/Y{}/EBR{index}", ROWS[row])
}

/// The cells of each engine's dictionary, as Yosys names them.
fn dictionaries(design: &Design) -> Vec<Vec<String>> {
    let owner = |memory: &Memory| owner(memory, design);
    let memories: Vec<Memory> =
        design.memories().into_iter().filter(|memory| owner(memory).is_some()).collect();
    let cells = |memory: &Memory| {
        let path = memory.path.clone();
        (0..LFE5U_85F.blocks_for(memory)).map(move |block| format!("{path}.0.{block}"))
    };
    let groups = memories.chunk_by(|first, second| owner(first) == owner(second));
    groups.map(|group| group.iter().flat_map(cells).collect()).collect()
}

/// The engine whose dictionary has `memory`. At the pipelined matcher's clock, a lane's buffers must lie beside that too.
/// Beside an encoder, which has the slower clock, a decoder is left free.
fn owner(memory: &Memory, design: &Design) -> Option<String> {
    let engine = design.engine();
    let has_buffers = engine.is_pipelined() && engine.is_array();
    let lane =
        memory.path.split_once(".u_lane").filter(|_| has_buffers && memory.depth > SHALLOW_RAM);
    let lane = lane.and_then(|(array, rest)| Some(format!("{array}{}", rest.split_once('.')?.0)));
    let block = if engine.core == Core::Decoder { ".u_dictionary_reader." } else { ".u_matcher." };
    lane.or(memory.path.split_once(block).map(|(engine, _)| engine.into()))
}

/// A Yosys script, for a design whose dictionaries each fit within a row. A bare encoder and a single
/// decoder need none, since no other logic draws their RAMs apart.
pub fn script(design: &Design) -> Option<String> {
    let dictionaries = dictionaries(design);
    let is_bare = matches!(design, Design::Stream(it) | Design::Link(it) if !it.is_array() && !it.has_predictor());
    if is_bare || design.engine().core == Core::Decoder && dictionaries.len() == 1 {
        return None;
    }
    let mut text = format!(
        "# Floorplan for an LFE5U-85F, of `lzwcore generate {}`.
# It keeps each dictionary together. Run it in Yosys with `script`, after `synth_ecp5`.
",
        design.options()
    );
    // Even shares leave sites in every row for the engines' other RAMs.
    let mut rest = &dictionaries[..];
    for row in 0..ROWS.len() {
        let share = rest.split_off(..rest.len().div_ceil(ROWS.len() - row))?;
        for (place, cells) in share.iter().enumerate() {
            let stride = SITES_PER_ROW / share.len();
            let first = place * stride + stride.checked_sub(cells.len())?.div_ceil(2);
            for (index, cell) in cells.iter().enumerate() {
                text += &format!("setattr -set BEL \"{}\" c:*{cell}\n", site(row, first + index));
            }
        }
    }
    (!dictionaries.is_empty()).then_some(text)
}
