//! What would fit a chip that a design does not.

use super::device::Device;
use lzwcore_hw::{Accelerator, BusSettings, Core, Design};

fn fewer_engines(device: &Device, design: &Design) -> Option<usize> {
    let Design::Memory(own) = design else { return None };
    (1..own.channels).rev().find(|count| {
        Accelerator::new(
            *own.first_engine(),
            BusSettings { engines: Some(*count), ..own.settings() },
        )
        .is_ok_and(|smaller| device.blocks_used_by(&Design::Memory(smaller)) <= device.block_rams)
    })
}

/// For each option that can save enough block RAM alone, the largest value that does.
pub fn for_block_rams(device: &Device, design: &Design) -> String {
    type Setter = fn(&mut lzwcore_hw::Settings, usize);
    let config = design.engine();
    let is_encoder = config.core == Core::Encoder;
    let options: [(&str, usize, Setter); 4] = [
        ("--lanes", config.lanes, |settings, value| settings.lanes = Some(value)),
        ("--ways", if is_encoder { config.ways } else { 0 }, |settings, value| {
            settings.ways = Some(value)
        }),
        ("--max-bits", config.max_bits, |settings, value| settings.max_bits = Some(value)),
        ("--bytes-per-cycle", config.bytes_per_cycle, |settings, value| {
            settings.bytes_per_cycle = Some(value)
        }),
    ];
    let largest = |(option, current, set): (&str, usize, Setter)| {
        let fits = |value: &usize| {
            let mut settings = config.settings();
            set(&mut settings, *value);
            settings
                .build()
                .and_then(|engine| design.with_engine(&engine))
                .is_ok_and(|smaller| device.blocks_used_by(&smaller) <= device.block_rams)
        };
        Some(format!("{option} {}", (1..current).rev().find(fits)?))
    };
    let fewer = fewer_engines(device, design).map(|count| format!("--engines {count}"));
    match fewer.into_iter().chain(options.into_iter().filter_map(largest)).collect::<Vec<_>>()[..] {
        [] => "no one option saves enough; lower several of --lanes, --ways, --max-bits and the buffers".into(),
        ref choices => format!("the block RAMs would suffice with {}", choices.join(", or with ")),
    }
}

/// Logic grows in step with the engines and the lanes, and within a lane with the ways.
pub fn for_logic(design: &Design, used: u64, available: u64) -> String {
    let share = |count: usize| count as u64 * available / used.max(1);
    if let Design::Memory(own) = design
        && share(own.channels) > 0
    {
        return format!("about --engines {} would fit", share(own.channels));
    }
    let config = design.engine();
    match (share(config.lanes), share(config.ways)) {
        (lanes @ 1.., _) => format!("about --lanes {lanes} would fit"),
        (_, ways @ 1..) if config.core == Core::Encoder => format!("about --ways {ways} would fit"),
        _ => "lower --bytes-per-cycle".into(),
    }
}
