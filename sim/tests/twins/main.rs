//! Each block in rust-hdl's own simulator, against its twin in the model, cycle by cycle.

use lzwcore_hw::kit::{Block, simulate};
use lzwcore_hw::{Config, Core, Format, Settings, WhenFull};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// Lets the inputs take effect.
fn settle(block: &mut impl Block) {
    // The first pass only latches the inputs, so it may look as if nothing changes.
    block.update_all();
    assert!(simulate(block, 200), "the logic does not settle");
}

macro_rules! tick {
    ($block:ident) => {
        for level in [true, false] {
            $block.clock.next = level.into();
            crate::settle(&mut $block);
        }
    };
}

/// A block that has just been reset.
macro_rules! fresh {
    ($new:expr) => {{
        let mut block = $new;
        block.rst.next = true;
        crate::settle(&mut block);
        tick!(block);
        block.rst.next = false;
        block
    }};
}

/// Drives a handshake from an `Option`.
macro_rules! offer {
    ($port:expr, $item:expr) => {{
        let item = $item;
        $port.valid.next = item.is_some();
        $port.item.next = item.unwrap_or_default();
    }};
}

/// What a handshake offers, as an `Option`.
macro_rules! offered {
    ($port:expr) => {
        $port.valid.val().then(|| $port.item.val())
    };
}

/// Runs `$body` with `$width` as a constant, which the model's wide blocks need.
macro_rules! at_width {
    ($config:ident, $width:ident in [$($each:literal),+] => $body:block) => {
        match $config.bytes_per_cycle {
            $($each => {
                const $width: usize = $each;
                $body
            })+
            other => unreachable!("no core has a width of {other}"),
        }
    };
}

mod decoder;
mod encoder;
mod pipelined;
mod records;
mod shared;
mod wide;

fn seeded() -> ProptestConfig {
    ProptestConfig {
        cases: 24,
        rng_seed: RngSeed::Fixed(7),
        failure_persistence: None,
        max_shrink_iters: 8,
        ..Default::default()
    }
}

const FRAMED: [Format; 5] = [Format::Z, Format::Gif, Format::Tiff, Format::Pdf, Format::Multilevel];

fn configs(core: Core, formats: &'static [Format]) -> impl Strategy<Value = Config> {
    let choices = (
        prop::sample::select(formats),
        prop::sample::select(&[9, 9, 10, 12][..]),
        0..if core == Core::Encoder { 3 } else { 4_usize },
        1..4_usize,
        any::<bool>(),
    );
    choices.prop_map(move |(format, bits, offset_bits, ways, coin)| {
        let is_fixed = core == Core::Decoder && format.has_end_code();
        let widest = if core == Core::Encoder && format == Format::Recycle { 2 } else { 8 };
        let settings = Settings {
            core: core.into(),
            format,
            max_bits: Some(if is_fixed { 12 } else { bits }),
            when_full: (core == Core::Encoder && format == Format::Z && coin)
                .then_some(WhenFull::Freeze),
            early_change: (format == Format::Pdf).then_some(coin),
            bytes_per_cycle: Some((1 << offset_bits).min(widest)),
            ways: (core == Core::Encoder).then_some(ways),
            ..Settings::default()
        };
        settings.build().unwrap()
    })
}

/// Bytes below 4, so that they fit every GIF literal width and repeat often.
fn packets(random: &mut fastrand::Rng) -> Vec<Vec<u8>> {
    let lengths =
        [random.usize(..6), random.usize(1200..1600), 0, 1, random.usize(..40), random.usize(..9)];
    lengths.map(|length| (0..length).map(|_| random.u8(..4)).collect()).into()
}
