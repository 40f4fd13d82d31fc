//! The cases that are about the dictionary and the codes.

use super::Case;
use super::data::{against_the_hashes, growing_string, noise_of_phrases, text};
use super::stimulus::{Maker, Stimulus};
use crate::Format;
use crate::check::codes::{Grammar, Habits};

/// A count of 12 bits wraps within this many packets.
const SHORTEST_TRAIN: usize = 4200;
/// A memory top is slow to simulate, so it gets only enough jobs to wrap an epoch of 10 bits.
const TRAIN_OF_JOBS: usize = 1100;
const LONGEST_TRAIN: usize = 20_000;
/// The longest string of 12 bits takes seven million cycles. An encoder keeps no string, but at most its length, and
/// this one wraps a count of 11 bits.
const LONGEST_ENCODED_STRING: usize = 2100;
const LONGEST_STRING_IN_JOBS: usize = 1100;

/// How many entries the design's table has room for.
fn entries(maker: &Maker) -> usize {
    let first = maker.grammar().map_or(256, |grammar| grammar.first_entry as usize);
    (1 << maker.setup.config.max_bits) - first
}

/// Noise that fills a table of `entries`, and then the strings of its newest and oldest entries and some of none.
fn past_full(maker: &mut Maker, entries: usize) -> Vec<u8> {
    let (mut data, ends) = noise_of_phrases(&mut maker.random, entries + 8, maker.literal_bits);
    let (length, part) = (data.len(), data.len().min(1500));
    // A phrase begins with one of the last entries only by luck, so each gets many tries.
    for bounds in ends[entries.saturating_sub(6)..].windows(2).cycle().take(400) {
        let filler = 1 + maker.random.usize(..3);
        data.extend(maker.noise(filler));
        data.extend_from_within(bounds[0]..length.min(bounds[1] + 1));
    }
    data.extend_from_within(length - part..);
    data.extend_from_within(..part);
    data.extend(maker.mixed(part));
    data
}

pub fn epochs(maker: &mut Maker) -> Option<Case> {
    let config = maker.setup.config;
    let count = SHORTEST_TRAIN.max(((1 << config.epoch_bits()) + 80) * config.lanes);
    let count = count.min(if maker.has_streams() { LONGEST_TRAIN } else { TRAIN_OF_JOBS });
    // The first packet makes no CLEAR, and its last strings land in ways that short packets never write.
    let phrases = (entries(maker) * 3 / 4).max(40);
    let (first, _) = noise_of_phrases(&mut maker.random, phrases, maker.literal_bits);
    let first = maker.within_limits(&first);
    let newest = &first[first.len().saturating_sub(12)..];
    let mut packets = vec![maker.packet(&first)];
    for start in (0..first.len()).step_by(2).cycle().take(count) {
        let any = &first[start..first.len().min(start + 3)];
        packets
            .push(Stimulus { is_marked: config.is_link, ..maker.packet(&[any, newest].concat()) });
    }
    Some(Case::steady(packets))
}

pub fn full_table(maker: &mut Maker) -> Option<Case> {
    let data = past_full(maker, entries(maker));
    let twice = [&data[..], &text(&mut maker.random, 2000), &data].concat();
    Some(Case::steady(vec![maker.packet(&twice), maker.packet(&data[..data.len().min(2000)])]))
}

pub fn edges(maker: &mut Maker) -> Option<Case> {
    let (max_bits, entries) = (maker.setup.config.max_bits, entries(maker));
    let (data, ends) = noise_of_phrases(&mut maker.random, entries + 4, maker.literal_bits);
    let first_entry = (1 << max_bits) - entries;
    let widths = (3..=max_bits).filter(|width| *width <= 12 || *width == max_bits);
    let edges = widths.filter_map(|width| (1_usize << width).checked_sub(first_entry));
    let lengths = edges.flat_map(|edge| &ends[edge.saturating_sub(4)..edge + 3]);
    Some(Case::steady(lengths.map(|length| maker.packet(&data[..*length])).collect()))
}

pub fn collisions(maker: &mut Maker) -> Option<Case> {
    let encodes = !maker.decodes();
    let packet = |_| {
        let data = against_the_hashes(&mut maker.random, &maker.setup.config, 6000);
        maker.packet(&data)
    };
    encodes.then(|| Case::steady((0..8).map(packet).collect()))
}

pub fn literal_widths(maker: &mut Maker) -> Option<Case> {
    let has_port = maker.shape.is_none_or(|shape| shape.has_literal_bits);
    let is_free =
        maker.setup.config.literal_port_bits() > 0 && !maker.setup.claims.names_literal_bits;
    (has_port && is_free).then(|| {
        let mut packets = Vec::new();
        for bits in [2, 7, 3, 6, 4, 8, 5] {
            maker.literal_bits = bits;
            let data = past_full(maker, entries(maker));
            let whole = maker.packet(&data);
            // An encoder of another make may write its CLEAR before any input, so it gets each width at a reset.
            if maker.shape.is_some() && !maker.decodes() {
                packets.push(Stimulus { is_abandoned: true, bytes: Vec::new(), ..whole.clone() });
            }
            packets.extend([whole].into_iter().chain(maker.packets([1, 40])));
        }
        Case::steady(packets)
    })
}

/// The grammar of a decoder whose format has a CLEAR.
fn with_clear(maker: &Maker) -> Option<Grammar> {
    maker.grammar().filter(|grammar| maker.decodes() && grammar.clear_code.is_some())
}

/// Decoders differ on a `.Z` table of 9 bits that is full, so such a stream must be cleared sooner.
fn is_disputed(grammar: &Grammar) -> bool {
    grammar.is_z() && grammar.max_bits == 9
}

pub fn early_clears(maker: &mut Maker) -> Option<Case> {
    let grammar = with_clear(maker)?;
    let most = grammar.entries() - 3;
    let edges = (9..grammar.max_bits.min(12)).map(|width| (1 << width) - grammar.first_entry);
    let ranges =
        [1..=3, 1..=40, 1..=most.min(2000)].into_iter().chain(edges.map(|at| at - 2..=at + 9));
    let mut packets = Vec::new();
    for range in ranges {
        let size = 40 * *range.end() as usize;
        let data = [maker.mixed(size.min(30_000)), text(&mut maker.random, 1000)].concat();
        let habits = Habits { clears_after: Some(range), is_wayward: true };
        packets.push(maker.composed(&data, grammar, &habits));
        packets.extend((1..=4).map(|length| maker.composed(&data[..length], grammar, &habits)));
    }
    Some(Case::steady(packets))
}

pub fn late_clears(maker: &mut Maker) -> Option<Case> {
    let grammar = with_clear(maker).filter(|grammar| !is_disputed(grammar))?;
    let entries = grammar.entries();
    let data = past_full(maker, entries as usize);
    let later =
        grammar.allows_full_table().then_some([Some(entries + 2), Some(entries + 301), None]);
    let counts = (entries - 1..=entries + 1).map(Some).chain(later.into_iter().flatten());
    let packet = |count: Option<u32>| {
        let habits = Habits { clears_after: count.map(|codes| codes..=codes), is_wayward: false };
        maker.composed(&data, grammar, &habits)
    };
    Some(Case::steady(counts.map(packet).collect()))
}

pub fn header_widths(maker: &mut Maker) -> Option<Case> {
    let widest = with_clear(maker).filter(|grammar| grammar.format == Some(Format::Z))?;
    let packet = |max_bits| {
        let grammar = Grammar { max_bits, ..widest };
        let data = past_full(maker, grammar.entries() as usize);
        let clears_after = is_disputed(&grammar).then_some(100..=250);
        maker.composed(&data, grammar, &Habits { clears_after, is_wayward: false })
    };
    Some(Case::steady(
        (9..widest.max_bits).rev().chain([widest.max_bits.min(12)]).map(packet).collect(),
    ))
}

pub fn longest_string(maker: &mut Maker) -> Option<Case> {
    let longest = entries(maker).min(4096 - (1 << maker.literal_bits) - 2);
    let longest = match maker.decodes() {
        _ if !maker.has_streams() => longest.min(LONGEST_STRING_IN_JOBS),
        true => longest,
        false => longest.min(LONGEST_ENCODED_STRING),
    };
    // Segments and records keep an encoder's strings short.
    let is_cut = maker.setup.config.is_array() || maker.setup.config.is_link;
    (!is_cut).then(|| Case::steady(vec![maker.packet(&growing_string(longest))]))
}
