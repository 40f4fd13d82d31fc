//! Lets a core take the place of the software's predictor and LZW.
//!
//! A conversion runs twice, on one thread. The first pass collects the packets, so that a core can
//! take them all without a gap. The second pass uses the core's replies.

use super::report::{Place, Result};
use crate::spool::Spooled;
use lzwcore_codec::predictor::Geometry;
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// What a core and its host must know of a packet's rows.
#[derive(Clone, Copy)]
pub struct Rows {
    pub geometry: Option<Geometry>,
    /// The rows have gone through the shuffle of predictor 3.
    pub is_shuffled: bool,
    pub literal_bits: u8,
}

impl Rows {
    pub fn of(geometry: Option<Geometry>) -> Rows {
        Rows { geometry, is_shuffled: false, literal_bits: 8 }
    }
}

/// A strip, a tile, or the whole picture of a GIF or a PDF's page.
#[derive(Clone)]
pub struct Packet {
    /// The stored rows for an encoder, and the codes for a decoder.
    pub bytes: Spooled,
    /// The bytes of the stored rows.
    pub size: u64,
    pub rows: Rows,
}

#[derive(Clone)]
pub struct Reply {
    pub bytes: Spooled,
    pub fault: Option<String>,
}

/// What the reader of a picture gets for a chunk's codes.
pub enum Decoded {
    /// In the first pass: the codes, which software is to decode.
    Later(Spooled),
    Now(Reply),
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
    spool: Spooled,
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

    /// The reply for a part of the input, which may be asked for more than once. `codes` writes its packet.
    pub(super) fn decode(
        &self,
        place: Place,
        (rows, size): (Rows, u64),
        codes: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<Decoded> {
        let mut exchange = self.lock();
        if let Some(reply) = exchange.replies.as_ref().and_then(|all| all.get(&place)) {
            return Ok(Decoded::Now(reply.clone()));
        } else if !exchange.packets.contains_key(&place) {
            codes(&mut exchange.spool)?;
            let bytes = exchange.spool.cut();
            exchange.packets.insert(place, Packet { bytes, size, rows });
        }
        Ok(Decoded::Later(exchange.packets[&place].bytes.clone()))
    }

    /// The next stream of the output, whose stored rows `write` writes. It is empty in the first pass.
    pub(super) fn encode(
        &self,
        rows: Rows,
        write: impl FnOnce(&mut dyn Write) -> Result<()>,
    ) -> Result<Spooled> {
        let mut exchange = self.lock();
        let place = (0, exchange.encoded);
        exchange.encoded += 1;
        if let Some(reply) = exchange.replies.as_ref().and_then(|all| all.get(&place)) {
            // The rows are read again, so that this pass also finds what they lack.
            return write(&mut io::sink()).map(|()| reply.bytes.clone());
        }
        write(&mut exchange.spool)?;
        let bytes = exchange.spool.cut();
        exchange.packets.insert(place, Packet { size: bytes.len(), bytes, rows });
        Ok(exchange.spool.cut())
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
