//! Pins each encoder's dictionary side by side on the LFE5U-85F.
//!
//! The lookup loop runs from every RAM of a dictionary to every other in one cycle. Left to itself,
//! the placer puts some of them far across the chip.

use super::device::LFE5U_85F;
use lzwcore_hw::kit::SHALLOW_RAM;
use lzwcore_hw::{Design, Memory};

/// The rows of block RAM, in the order in which lanes take them.
const ROWS: [usize; 4] = [46, 70, 22, 82];
const SITES_PER_ROW: usize = 52;

/// Sites come in fours, and the clock spine lies before the eighth four.
fn site(row: usize, place: usize) -> String {
    let group = place / 4;
    let index = place % 4;
    let column = 4 + 9 * group + 2 * index + if group >= 7 { 2 } else { 0 };
    format!("X{column}/Y{}/EBR{index}", ROWS[row])
}

/// The cells of each encoder's dictionary, as Yosys names them.
fn dictionaries(design: &Design) -> Vec<Vec<String>> {
    let has_buffers = design.engine().is_line_rate && design.engine().is_array();
    let owner = |memory: &Memory| owner(memory, has_buffers);
    let memories: Vec<Memory> =
        design.memories().into_iter().filter(|memory| owner(memory).is_some()).collect();
    let cells = |memory: &Memory| {
        let path = memory.path.clone();
        (0..LFE5U_85F.blocks_for(memory)).map(move |block| format!("{path}.0.{block}"))
    };
    let groups = memories.chunk_by(|first, second| owner(first) == owner(second));
    groups.map(|group| group.iter().flat_map(cells).collect()).collect()
}

/// The encoder whose dictionary has `memory`. At line rate, a lane's buffers must lie beside that too.
fn owner(memory: &Memory, has_buffers: bool) -> Option<String> {
    let lane =
        memory.path.split_once(".u_lane").filter(|_| has_buffers && memory.depth > SHALLOW_RAM);
    let lane = lane.and_then(|(array, rest)| Some(format!("{array}{}", rest.split_once('.')?.0)));
    lane.or(memory.path.split_once(".u_matcher.").map(|(encoder, _)| encoder.into()))
}

/// A Yosys script, for a design whose dictionaries each fit within a row. A bare encoder needs none,
/// since no other logic draws its RAMs apart.
pub fn script(design: &Design) -> Option<String> {
    if matches!(design, Design::Stream(it) | Design::Link(it) if !it.is_array() && !it.has_predictor())
    {
        return None;
    }
    let lanes = dictionaries(design);
    let per_row = lanes.len().div_ceil(ROWS.len());
    let stride = SITES_PER_ROW / per_row.max(1);
    let margin = stride.checked_sub(lanes.first()?.len())?.div_ceil(2);
    let mut text = format!(
        "# Floorplan for an LFE5U-85F, of `lzwcore generate {}`.
# It keeps each encoder's dictionary together. Run it in Yosys with `script`, after `synth_ecp5`.
",
        design.options()
    );
    for (lane, cells) in lanes.iter().enumerate() {
        for (index, cell) in cells.iter().enumerate() {
            let site = site(lane / per_row, lane % per_row * stride + margin + index);
            text += &format!("setattr -set BEL \"{site}\" c:*{cell}\n");
        }
    }
    Some(text)
}
