//! The cases that are about traffic, resets and the packets' order, whatever the codes.

use super::stimulus::{Maker, Stimulus};
use super::{Case, engines};
use lzwcore_hw::Keep;
use lzwcore_sim::Traffic;

/// An engine is still at work on this many bytes when the last of 16 gets its job.
const LOAD_BYTES: usize = 4096;
/// A buffer of 2^16 bytes overflows with this much noise.
const OVERFLOWING_BYTES: usize = 70_000;
const LONG_PAUSE: u32 = 4200;

/// Packets go to the first free engine, and in it to each lane in turn.
pub fn every_unit(maker: &mut Maker) -> Option<Case> {
    let units = engines(&maker.setup.design()) * maker.setup.config.lanes;
    (units > 1 && maker.shape.is_none())
        .then(|| Case::steady(maker.packets(vec![LOAD_BYTES; 2 * units])))
}

/// These packets end in every byte lane, and follow packets that have widened the codes or filled the table.
fn row(maker: &mut Maker) -> Vec<Stimulus> {
    let mut packets = maker.predicted_packets(
        [600, 12_000, 3].into_iter().chain(0..=34).chain([2000, 0, 0, 0, 1, 1, 1]),
    );
    // A dictionary that outlives its packet is sure to show on the same data.
    packets.insert(0, packets[0].clone());
    packets
}

pub fn in_a_row(maker: &mut Maker) -> Option<Case> {
    Some(Case::steady(row(maker)))
}

pub fn late_ends(maker: &mut Maker) -> Option<Case> {
    in_a_row(maker).map(Case::stalled)
}

pub fn null_bytes(maker: &mut Maker) -> Option<Case> {
    let has_keep = maker.has_streams() && maker.shape.is_none_or(|shape| shape.has_keep[0]);
    let applies = has_keep && maker.setup.config.keep == Keep::Any && !maker.setup.config.is_link;
    applies.then(|| Case { traffic: Traffic::stalling(0.3, 0), packets: row(maker) })
}

pub fn back_pressure(maker: &mut Maker) -> Option<Case> {
    maker.has_streams().then(|| {
        let noise = maker.noise(OVERFLOWING_BYTES);
        let mut packets = vec![maker.packet(&noise), maker.packet(&[1; 20_000])];
        packets.extend(maker.packets((0..600).map(|index| index % 5)));
        Case { traffic: Traffic { fills_buffers: true, ..Traffic::default() }, packets }
    })
}

pub fn long_pauses(maker: &mut Maker) -> Option<Case> {
    let traffic = Traffic { pause_cycles: LONG_PAUSE, ..Traffic::default() };
    maker.has_streams().then(|| Case { traffic, packets: maker.packets([2000, 9, 1]) })
}

pub fn resets(maker: &mut Maker) -> Option<Case> {
    (maker.has_streams() && !maker.setup.config.is_link).then(|| {
        let mut packets = Vec::new();
        // Each packet is sent whole after its reset, and so meets whatever is left of it.
        for whole in maker.packets([3000, 2, 41, 702, 1203, 9, 1]) {
            packets.extend([Stimulus { is_abandoned: true, ..whole.clone() }, whole]);
        }
        Case::steady(packets)
    })
}

pub fn power_on<const LEVEL: bool>(maker: &mut Maker) -> Option<Case> {
    let traffic = Traffic { power_on_level: Some(LEVEL), ..Traffic::default() };
    Some(Case { traffic, packets: maker.packets([8000, 3, 600]) })
}

/// As `power_on`, with a source that comes late and a sink that pauses.
pub fn idle_power_on<const LEVEL: bool>(maker: &mut Maker) -> Option<Case> {
    let Case { traffic, packets } = power_on::<LEVEL>(maker).filter(|_| maker.has_streams())?;
    Some(Case { traffic: Traffic { pause_cycles: 1100, blocked: 0.5, ..traffic }, packets })
}
