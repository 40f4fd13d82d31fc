//! Finds out whether a design that has failed would be right as textbook LZW.

use super::cases::data::{noise_of_phrases, text};
use super::cases::{Maker, send};
use super::claims::Claims;
use super::codes::Fixed;
use super::conditions::Conditions;
use super::harness::Harness;
use super::setup::Setup;
use lzwcore_sim::Traffic;

/// A decoder may hang on each guess that is wrong, so it gets little time.
const TIMEOUT: u64 = 20_000;

/// What textbook designs choose: each first entry and end code.
fn usual_choices(bits: usize) -> [Fixed; 7] {
    let highest = Some((1 << bits) - 1);
    [
        (256, None),
        (257, None),
        (258, None),
        (256, Some(256)),
        (258, Some(257)),
        (258, Some(256)),
        (256, highest),
    ]
    .map(|(first_entry, end_code)| Fixed { first_entry, end_code })
}

/// Whether a short packet passes, and then one that fills the table.
fn passes(harness: &Harness, setup: &Setup) -> bool {
    let timeout = harness.conditions.timeout.or(Some(TIMEOUT));
    let conditions = Conditions {
        traffic: Traffic::default(),
        timeout,
        claims: setup.claims,
        ..harness.conditions
    };
    let (harness, mut maker) = (harness.under(conditions), Maker::new(setup, None, 1));
    [false, true].into_iter().all(|fills| {
        let plain = match fills {
            false => text(&mut maker.random, 400),
            true => noise_of_phrases(&mut maker.random, 1 << setup.config.max_bits, 8).0.repeat(2),
        };
        send(&harness, setup, &[maker.packet(&plain)], &mut Vec::new()).is_ok()
    })
}

/// The options with which the design passes as `fixed`, unless they are those of `failed`.
pub fn textbook_options(harness: &Harness, failed: &Setup) -> Option<String> {
    if failed.claims.fixed.is_some() && passes(harness, failed) {
        return None;
    }
    let (core, own_bits) = (failed.config.core.name(), failed.config.max_bits);
    let widths = [own_bits].into_iter().chain((9..=16).rev().filter(|bits| *bits != own_bits));
    widths.flat_map(|bits| usual_choices(bits).map(|fixed| (bits, fixed))).find_map(
        |(bits, fixed)| {
            let claims = Claims {
                fixed: Some(fixed),
                max_packet: failed.claims.max_packet,
                ..Claims::default()
            };
            let setup =
                Setup { claims, ..Setup::parse(&format!("--core {core} --max-bits {bits}")).ok()? };
            passes(harness, &setup)
                .then(|| format!("--format fixed --max-bits {bits}{}", fixed.options()))
        },
    )
}
