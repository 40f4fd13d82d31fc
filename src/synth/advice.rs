//! What would fit a chip that a design does not.

use super::device::Device;
use lzwcore_hw::{Core, Design, Settings};

/// For each option that can save enough block RAM alone, the largest value that does.
pub fn for_block_rams(device: &Device, design: &Design) -> String {
    type Field = fn(&mut Settings) -> &mut Option<usize>;
    let options: [(&str, Field); 5] = [
        ("--engines", |it| &mut it.engines),
        ("--lanes", |it| &mut it.lanes),
        ("--ways", |it| &mut it.ways),
        ("--max-bits", |it| &mut it.max_bits),
        ("--bytes-per-cycle", |it| &mut it.bytes_per_cycle),
    ];
    let largest = |(option, field): (&str, Field)| {
        let current = (*field(&mut design.settings()))?;
        let fits = |value: &usize| {
            let mut settings = design.settings();
            *field(&mut settings) = Some(*value);
            Design::new(&settings).is_ok_and(|it| device.blocks_used_by(&it) <= device.block_rams)
        };
        Some(format!("{option} {}", (1..current).rev().find(fits)?))
    };
    match options.into_iter().filter_map(largest).collect::<Vec<_>>()[..] {
        [] => "no one option saves enough; lower several of --lanes, --ways, --max-bits and the buffers".into(),
        ref choices => format!("the block RAMs would suffice with {}", choices.join(", or with ")),
    }
}

/// Logic grows in step with the engines and the lanes, and within a lane with the ways.
pub fn for_logic(design: &Design, used: u64, available: u64) -> String {
    let share = |count: usize| count as u64 * available / used.max(1);
    if let Design::Memory(own) = design
        && share(own.pool_size) > 0
    {
        return format!("about --engines {} would fit", share(own.pool_size));
    }
    let config = design.engine();
    match (share(config.lanes), share(config.ways)) {
        (lanes @ 1.., _) => format!("about --lanes {lanes} would fit"),
        (_, ways @ 1..) if config.core == Core::Encoder => format!("about --ways {ways} would fit"),
        _ => "lower --bytes-per-cycle".into(),
    }
}
