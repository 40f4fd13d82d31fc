//! Pins each lane's dictionary side by side on the LFE5U-85F.
//!
//! The lookup loop runs from every RAM of a dictionary to every other in one cycle. Left to itself,
//! the placer puts some of them far across the chip.

use super::device::LFE5U_85F;
use lzwcore_hw::Design;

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

/// The cells of each lane's dictionary, as Yosys names them. An encoder with a predictor counts as a
/// lane, since the predictor's logic draws its RAMs apart too.
fn dictionaries(design: &Design) -> Vec<Vec<String>> {
    let memories = design.memories();
    let of_lane = |lane: usize| -> Vec<String> {
        let is_single = lane == 0 && design.engine().has_predictor() && !design.engine().is_array();
        let owner = if is_single { "u_engine".into() } else { format!("u_lane_{lane}") };
        let start = format!("{owner}.u_encoder.u_matcher.");
        let own = memories
            .iter()
            .filter_map(|memory| Some((memory, &memory.path[memory.path.find(&start)?..])));
        own.flat_map(|(memory, path)| {
            (0..LFE5U_85F.blocks_for(memory)).map(move |block| format!("{path}.0.{block}"))
        })
        .collect()
    };
    (0..).map(of_lane).take_while(|cells| !cells.is_empty()).collect()
}

/// A Yosys script, for a design that has such lanes and whose dictionaries each fit within a row.
pub fn script(design: &Design) -> Option<String> {
    let lanes = dictionaries(design);
    let per_row = lanes.len().div_ceil(ROWS.len());
    let stride = SITES_PER_ROW / per_row.max(1);
    let margin = stride.checked_sub(lanes.first()?.len())?.div_ceil(2);
    let mut text = format!(
        "# Floorplan for an LFE5U-85F, of `lzwcore generate {}`.
# It keeps each lane's dictionary together. Run it in Yosys with `script`, after `synth_ecp5`.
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
