//! Lets a core take the place of the software's predictor and LZW.
//!
//! A conversion runs twice, on one thread. The first pass collects the packets, so that a core can
//! take them all without a gap. The second pass uses the core's replies.

#![cfg_attr(not(feature = "model"), allow(dead_code, reason = "only the model has cores"))]

use super::report::Place;
use crate::codec::predictor::Geometry;
use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// A strip, a tile, or the whole picture of a GIF or a PDF's page.
#[derive(Clone)]
pub struct Packet {
    /// The stored rows for an encoder, and the codes for a decoder.
    pub bytes: Vec<u8>,
    /// The bytes of the stored rows.
    pub size: usize,
    pub geometry: Option<Geometry>,
    /// The rows have gone through the shuffle of predictor 3.
    pub is_shuffled: bool,
    pub literal_bits: u8,
}

impl Packet {
    pub fn of_rows(bytes: Vec<u8>, geometry: Option<Geometry>) -> Packet {
        Packet { size: bytes.len(), bytes, geometry, is_shuffled: false, literal_bits: 8 }
    }
}

#[derive(Clone, Default)]
pub struct Reply {
    pub bytes: Vec<u8>,
    pub fault: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    /// The core writes the output's streams. PDF states whether its codes widen early.
    Output { early_change: bool },
    /// The core reads the input's streams.
    Input,
}

#[derive(Default)]
struct Exchange {
    packets: BTreeMap<Place, Packet>,
    /// `None` in the first pass.
    replies: Option<BTreeMap<Place, Reply>>,
    encoded: u64,
}

pub struct Offload {
    pub side: Side,
    exchange: Mutex<Exchange>,
}

impl Offload {
    pub fn new(side: Side) -> Offload {
        Offload { side, exchange: Mutex::default() }
    }

    fn lock(&self) -> MutexGuard<'_, Exchange> {
        self.exchange.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The reply for a part of the input, which may be asked for more than once.
    pub(super) fn decode(&self, place: Place, packet: impl FnOnce() -> Packet) -> Option<Reply> {
        let mut exchange = self.lock();
        if let Some(replies) = &exchange.replies {
            return replies.get(&place).cloned();
        }
        exchange.packets.entry(place).or_insert_with(packet);
        None
    }

    /// The next stream of the output. It is empty in the first pass.
    pub(super) fn encode(&self, packet: Packet) -> Vec<u8> {
        let place = (0, self.lock().encoded);
        self.lock().encoded += 1;
        self.decode(place, || packet).unwrap_or_default().bytes
    }

    /// Ends the first pass. The packets are in the file's order.
    pub fn take_packets(&self) -> (Vec<Place>, Vec<Packet>) {
        std::mem::take(&mut self.lock().packets).into_iter().unzip()
    }

    /// Starts the second pass.
    pub fn answer(&self, replies: impl Iterator<Item = (Place, Reply)>) {
        *self.lock() = Exchange { replies: Some(replies.collect()), ..Exchange::default() };
    }
}
