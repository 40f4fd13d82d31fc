//! Draws configurations and cases.

use super::data;
use super::trial::Trial;
use crate::check::Setup;
use crate::check::cases::data::plain;
use crate::check::cases::{Habits, Maker, Stimulus};
use crate::check::software::software_stream;
use crate::options::{
    Bus, Configuration, CoreChoice, FORMATS, HardwareOptions, Keep, Reset, StreamOptions,
};
use crate::{Format, WhenFull};
use fastrand::Rng;
use lzwcore_hw::Core;
use lzwcore_sim::Shape;

fn pick<T: Copy>(random: &mut Rng, choices: &[T]) -> T {
    choices[random.usize(..choices.len())]
}

/// Formats, cores and kinds of top come round in turn, so that even a short soak has many of them. Their
/// periods must differ, or some would never meet.
pub fn setup(seed: u64, episode: u64, random: &mut Rng) -> Setup {
    let turn = episode + seed % 1_000_003;
    let format = FORMATS[turn as usize % FORMATS.len()];
    let is_axi = turn % 5 == 3;
    let core = if is_axi && !random.bool() {
        CoreChoice::Both
    } else {
        [CoreChoice::Encoder, CoreChoice::Decoder][turn as usize % 2]
    };
    let is_array = core != CoreChoice::Decoder && !format.is_framed() && turn.is_multiple_of(3);
    loop {
        let lanes = if is_array { pick(random, &[1, 2, 2, 3, 3, 4, 5, 8, 9, 16]) } else { 1 };
        let ways = if random.u8(..3) == 0 {
            random.usize(1..=if lanes > 3 { 3 } else { 9 })
        } else {
            pick(random, &[1, 2, 3])
        };
        let mut shape = HardwareOptions::default();
        let encodes = core != CoreChoice::Decoder;
        (shape.core, shape.ways, shape.lanes) = (core, encodes.then_some(ways), Some(lanes));
        let is_link = format == Format::Tiff
            && core == CoreChoice::Encoder
            && !is_array
            && !is_axi
            && turn % 8 < 5;
        let is_pipelined = encodes && format != Format::Recycle && (is_link || turn % 11 < 6);
        let narrowest = usize::from(encodes && format != Format::Recycle);
        shape.bytes_per_cycle =
            Some(if is_pipelined { 1 } else { 1 << random.usize(narrowest..4) });
        shape.lookup_cycles = (encodes && !is_pipelined).then(|| pick(random, &[1, 1, 2]));
        (shape.link, shape.line_rate) = (is_link, is_pipelined && random.bool());
        shape.reset = pick(random, &[Reset::High, Reset::High, Reset::Low]);
        shape.image = matches!(format, Format::Tiff | Format::Pdf) && turn % 4 < 2;
        shape.keep = if random.u8(..4) == 0 { Keep::Any } else { Keep::Last };
        let max_bits = Some(pick(random, &[9, 9, 10, 11, 12, 12, 12, 13, 14, 15, 16]));
        let mut stream = StreamOptions { format: Some(format), max_bits, ..Default::default() };
        if is_array {
            let most_beats = pick(random, &[4, 64, 1024]);
            stream.segment = Some(16 * random.u64(1..=most_beats));
            shape.input_buffer = pick(random, &[None, None, Some(32)]);
            shape.output_buffer = pick(random, &[None, None, Some(32), Some(320)]);
        }
        stream.when_full = (random.u8(..3) == 0).then_some(WhenFull::Freeze);
        stream.early_change = (format == Format::Pdf).then(|| random.bool());
        if is_axi {
            shape.bus = Bus::Axi;
            shape.bus_bits = Some(32 << random.usize(..3));
            shape.address_bits = Some(pick(random, &[20, 32, 32, 41, 64]));
            shape.max_burst = pick(random, &[None, None, Some(1), Some(2), Some(7), Some(16)]);
            shape.engines = Some(if lanes > 3 { 1 } else { pick(random, &[1, 1, 2, 3, 5]) });
            shape.decoder_bytes_per_cycle =
                (core == CoreChoice::Both).then(|| 1 << random.usize(..4));
            shape.axi_cache = Some(random.usize(..16));
            shape.axi_prot = Some(random.usize(..8));
        }
        // Many combinations cannot be built, and the next draw replaces those.
        if let Ok(setup) =
            Setup::new(&Configuration { hardware: shape, stream, ..Default::default() })
        {
            return setup;
        }
    }
}

/// A user's own design, which has a `shape`, gets only sound input.
fn input(random: &mut Rng, setup: &Setup, shape: Option<Shape>, longest: usize) -> Stimulus {
    let engine = &setup.config;
    let is_gif = setup.software.format == Format::Gif;
    let may_fail = shape.is_none() && !engine.is_link;
    let mut maker = Maker::new(setup, shape, random.u64(..));
    let length = random.usize(usize::from(!maker.carries_no_data())..=longest);
    if is_gif && may_fail {
        maker.literal_bits = random.u8(2..=8);
    }
    let literal_bits = maker.literal_bits;
    let mut bytes = plain(random, engine, length, literal_bits);
    let liberal = maker.grammar().filter(|it| it.clear_code.is_some() && random.u8(..3) == 0);
    if let Some(grammar) = liberal {
        // Only `.Z` and GIF may leave a table full, and on a `.Z` table of 9 bits decoders differ.
        let is_open = grammar.allows_full_table() && grammar.max_bits > 9;
        let most = random.u32(1..grammar.entries() * (1 + u32::from(is_open)) - 2);
        let habits =
            Habits { clears_after: Some(most.div_ceil(2)..=most), is_wayward: random.bool() };
        bytes = maker.composed(&bytes, grammar, &habits).bytes;
    } else if shape.is_some() || engine.core == Core::Encoder {
        bytes = maker.packet(&bytes).bytes;
    } else {
        let mut options = setup.software;
        if options.format == Format::Z || is_gif {
            // A decoder also reads what only software writes, and must refuse codes wider than its own.
            let most = if is_gif {
                12
            } else {
                (engine.max_bits as u8 + u8::from(random.u8(..9) == 0)).min(16)
            };
            let max_bits = random.u8(if is_gif { 12 } else { 9 }..=most);
            let policy = pick(random, &[WhenFull::Reset, WhenFull::Freeze, WhenFull::Monitor]);
            options = options
                .max_bits(max_bits)
                .when_full(policy)
                .block_mode(is_gif || policy != WhenFull::Freeze || random.bool());
        }
        options.segment =
            (!options.format.is_framed() && options.block_mode && random.u8(..4) == 0)
                .then(|| random.u64(1..3000));
        bytes = software_stream(&options, literal_bits, &bytes);
    }
    if (engine.core == Core::Decoder || is_gif) && may_fail && random.u8(..4) == 0 {
        data::damage(random, &mut bytes);
    }
    let literal_bits = if is_gif && may_fail && random.u8(..20) == 0 {
        pick(random, &[0, 1, 9, 15])
    } else {
        literal_bits
    };
    let mut input = Stimulus {
        decodes: engine.core == Core::Decoder,
        bytes,
        literal_bits,
        is_marked: engine.is_link && random.u8(..40) == 0,
        is_abandoned: !engine.is_link && random.u8(..30) == 0,
        geometry: engine.has_predictor().then(|| data::geometry(random)),
    };
    input.geometry =
        input.geometry.filter(|_| shape.is_none() || input.job().geometry().is_valid());
    input
}

pub fn trial(setup: &Setup, shape: Option<Shape>, random: &mut Rng) -> Trial {
    // A train of short packets wraps the epoch, and a long one fills the table many times.
    let table = 1 << setup.config.max_bits;
    let (count, longest) = match random.u8(..4) {
        _ if setup.accelerator.is_some() => (24, 40 << random.usize(..9)),
        0 if setup.config.is_link => (1500, 1 << random.usize(..7)),
        0 => (600, 40),
        1 => (30, table.min(4096)),
        _ => (3, 100_000 + 8 * table),
    };
    let directions = setup.directions();
    let mut inputs: Vec<Stimulus> = (0..count)
        .map(|index| input(random, &directions[index % directions.len()], shape, longest))
        .collect();
    if setup.config.is_link && random.bool() {
        // A change of the settings restarts the dictionary, so half of the trials have none.
        let geometry = inputs[0].geometry;
        inputs.iter_mut().for_each(|input| (input.geometry, input.is_marked) = (geometry, false));
    }
    if random.bool() {
        inputs.iter_mut().for_each(|input| input.is_abandoned = false);
    }
    let mut chance = || pick(random, &[0.0, 0.0, 0.0, 0.1, 0.5, 0.9]);
    let idle = chance();
    let blocked = chance();
    let gaps = chance();
    Trial {
        options: setup.design().options(),
        claims: setup.claims,
        seed: random.u32(..),
        idle,
        blocked,
        gaps,
        pause_cycles: pick(random, &[0, 0, 0, 0, 0, 30_000 / count as u32]),
        fills_buffers: random.u8(..8) == 0,
        power_on_level: pick(random, &[None, None, Some(false), Some(true)]),
        latency: pick(random, &[0, 3, 20, 150]),
        write_delay: pick(random, &[0, 0, 0, 2000]),
        one_burst: random.u8(..3) == 0,
        flush_cycles: if setup.config.is_link { pick(random, &[0, 0, 0, 1, 7, 300]) } else { 0 },
        rounds: if setup.accelerator.is_some() { 12 } else { 0 },
        inputs,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::BTreeSet;

    #[test]
    fn each_matcher_meets_each_of_its_formats_and_tops() {
        let drawn: BTreeSet<String> = (0..600)
            .map(|episode| setup(1, episode, &mut Rng::with_seed(episode)))
            .filter(|setup| setup.config.core == Core::Encoder)
            .flat_map(|Setup { config, accelerator, .. }| {
                let top = (config.is_link, config.has_predictor(), accelerator.is_some());
                [format!("{:?}", config.format), format!("{top:?}")]
                    .map(|kind| format!("{kind} {}", config.is_pipelined()))
            })
            .collect();
        // Seven formats and three tops, those with and without the predictor. `recycle` has only the wide
        // matcher, and a link only the pipelined one.
        assert_eq!(drawn.len(), 13 + 10, "{drawn:?}");
    }
}
