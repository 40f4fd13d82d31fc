//! The model's items as the circuits' records.

use lzwcore_hw::kit::{Value, Word};
use lzwcore_hw::{Config, decoder, encoder, shell};
use lzwcore_sim::model::decoder::checker::{Code, Token};
use lzwcore_sim::model::decoder::walker::Chunk;
use lzwcore_sim::model::encoder::intake::Lanes;
use lzwcore_sim::model::encoder::matcher::Phrase;
use lzwcore_sim::model::encoder::packer::CodeWord;
use lzwcore_sim::model::{Beat, Events};

pub fn word(value: impl Into<u128>) -> Word {
    Word(value.into())
}

pub fn beat(it: Beat) -> shell::Beat {
    shell::Beat {
        data: word(it.data),
        keep: word(it.keep),
        last: it.last,
        literal_bits: word(it.literal_bits),
        fault: word(it.fault),
    }
}

pub fn events(Events { code, clear, drop, starved, blocked, waiting }: Events) -> shell::Events {
    shell::Events { code, clear, drop, starved, blocked, waiting }
}

pub fn lanes(it: Lanes, config: &Config) -> encoder::intake::Lanes {
    let (data, present, literal_bits, fault) =
        (word(it.data), word(it.present), word(it.literal_bits), word(it.fault));
    encoder::intake::Lanes { data, present, empty_packet: it.empty_packet, literal_bits, fault }
        .clip(encoder::intake::Lanes::mask(config))
}

pub fn phrase(it: Phrase, config: &Config) -> encoder::matcher::Phrase {
    let Phrase { opens, clears, closes, .. } = it;
    let (code, literal_bits, fault) = (word(it.code), word(it.literal_bits), word(it.fault));
    encoder::matcher::Phrase { opens, code, clears, closes, literal_bits, fault }
        .clip(encoder::matcher::Phrase::mask(config))
}

pub fn code_word(it: CodeWord) -> encoder::packer::CodeWord {
    encoder::packer::CodeWord {
        value: word(it.value),
        width: word(it.width),
        last: it.last,
        fault: word(it.fault),
    }
}

pub fn code(it: Code) -> decoder::checker::Code {
    match it {
        Code::Data { code, slot, is_literal } => decoder::checker::Code {
            code: word(code),
            slot: word(slot),
            is_literal,
            ..Default::default()
        },
        Code::End { fault } => {
            decoder::checker::Code { ends: true, fault: word(fault), ..Default::default() }
        }
    }
}

pub fn token(it: Token, config: &Config) -> decoder::checker::Token {
    let Token { is_literal, is_recent, is_own, ends, .. } = it;
    decoder::checker::Token {
        code: word(it.code),
        slot: word(it.slot),
        is_literal,
        is_recent,
        is_own,
        ends,
    }
    .clip(decoder::checker::Token::mask(config))
}

pub fn chunk(it: Chunk) -> decoder::walker::Chunk {
    let Chunk { begins, completes, ends, .. } = it;
    decoder::walker::Chunk {
        bytes: word(it.bytes),
        last_index: word(it.last_index),
        begins,
        completes,
        ends,
    }
}

/// The beats of one packet.
pub fn beats(packet: &[u8], lanes: usize, literal_bits: u8) -> Vec<Beat> {
    let beat = |bytes: &[u8]| Beat {
        data: bytes.iter().rev().fold(0, |data, byte| data << 8 | u32::from(*byte)),
        keep: (1 << bytes.len()) - 1,
        literal_bits,
        ..Beat::default()
    };
    let mut beats: Vec<Beat> = packet.chunks(lanes).map(beat).collect();
    let last = beats.pop().unwrap_or(beat(&[]));
    beats.push(Beat { last: true, ..last });
    beats
}
