//! The model's items as the circuits' records.

use lzwcore_hw::Config;
use lzwcore_hw::engine::{decoder, encoder, interface};
use lzwcore_hw::kit::{Value, Word};
use lzwcore_sim::model::engine::decoder::checker::{Code, Token};
use lzwcore_sim::model::engine::decoder::dictionary_reader::Chunk;
use lzwcore_sim::model::engine::encoder::input_stage::Symbols;
use lzwcore_sim::model::engine::encoder::matching::Phrase;
use lzwcore_sim::model::engine::encoder::packer::CodeWord;
use lzwcore_sim::model::engine::interface::{Beat, Events, Job, NarrowBeat};

pub fn word(value: impl Into<u128>) -> Word {
    Word(value.into())
}

pub fn job(it: Job) -> interface::Job {
    let Job { literal_bits, resumes, decodes, .. } = it;
    let geometry = it.geometry();
    let geometry = interface::Geometry {
        row_bytes: word(geometry.row_bytes),
        pixel_bytes: word(geometry.pixel_bytes),
        sample_bytes: word(geometry.sample_bytes),
        big_endian: geometry.big_endian,
    };
    interface::Job { literal_bits: word(literal_bits), resumes, decodes, geometry }
}

pub fn beat(it: Beat) -> interface::Beat {
    interface::Beat {
        data: word(it.data),
        keep: word(it.keep),
        last: it.last,
        fault: word(it.fault),
        job: job(it.job),
        ..Default::default()
    }
}

pub fn narrow_beat(it: NarrowBeat) -> interface::Beat {
    interface::Beat { size: word(it.size), ..beat(it.into()) }
}

pub fn events(
    Events { codes, clears, drops, starved, blocked, waiting }: Events,
) -> interface::Events {
    interface::Events {
        codes: word(codes),
        clears: word(clears),
        drops: word(drops),
        starved,
        blocked,
        waiting,
    }
}

pub fn symbols(it: Symbols, config: &Config) -> encoder::input_stage::Symbols {
    encoder::input_stage::Symbols {
        data: word(it.data),
        present: word(it.present),
        empty_packet: it.empty_packet,
        cuts: it.cuts,
        job: job(it.job),
        fault: word(it.fault),
    }
    .clip(encoder::input_stage::Symbols::mask(config))
}

pub fn phrase(it: Phrase, config: &Config) -> encoder::phrase::Phrase {
    let Phrase { opens, clears, closes, .. } = it;
    encoder::phrase::Phrase {
        opens,
        code: word(it.code),
        clears,
        closes,
        job: job(it.job),
        fault: word(it.fault),
    }
    .clip(encoder::phrase::Phrase::mask(config))
}

/// Only an opening and a seamless lane's closing have a job, only a closing a fault, and only a phrase a code.
pub fn meaningful(phrase: encoder::phrase::Phrase, config: &Config) -> encoder::phrase::Phrase {
    let only_if = |matters, value| if matters { value } else { Word(0) };
    let has_job = phrase.opens || (phrase.closes && config.is_seamless());
    encoder::phrase::Phrase {
        code: only_if(!phrase.opens, phrase.code),
        fault: only_if(phrase.closes, phrase.fault),
        job: if has_job { phrase.job } else { Default::default() },
        ..phrase
    }
}

pub fn code_word(it: CodeWord) -> encoder::code_word::CodeWord {
    encoder::code_word::CodeWord {
        value: word(it.value),
        width: word(it.width),
        last: it.last,
        fault: word(it.fault),
        padding: word(it.padding),
    }
}

pub fn code(it: Code) -> decoder::checker::Code {
    match it {
        Code::Data { code, new_entry, is_literal } => decoder::checker::Code {
            code: word(code),
            new_entry: word(new_entry),
            is_literal,
            ..Default::default()
        },
        Code::End { fault } => {
            decoder::checker::Code { ends: true, fault: word(fault), ..Default::default() }
        }
    }
}

pub fn token(it: Token, config: &Config) -> decoder::checker::Token {
    let Token { is_literal, ends, .. } = it;
    decoder::checker::Token { code: word(it.code), new_entry: word(it.new_entry), is_literal, ends }
        .clip(decoder::checker::Token::mask(config))
}

pub fn chunk(it: Chunk) -> decoder::dictionary_reader::Chunk {
    let Chunk { begins, completes, ends, .. } = it;
    decoder::dictionary_reader::Chunk {
        bytes: word(it.bytes),
        last_index: word(it.last_index),
        begins,
        completes,
        ends,
    }
}

/// The beats of one packet.
pub fn beats(packet: &[u8], lanes: usize, literal_bits: u8) -> Vec<NarrowBeat> {
    let beat = |bytes: &[u8]| NarrowBeat {
        data: bytes.iter().rev().fold(0, |data, byte| data << 8 | u32::from(*byte)),
        keep: (1 << bytes.len()) - 1,
        job: Job { literal_bits, ..Job::default() },
        ..NarrowBeat::default()
    };
    let mut beats: Vec<NarrowBeat> = packet.chunks(lanes).map(beat).collect();
    let last = beats.pop().unwrap_or(beat(&[]));
    beats.push(NarrowBeat { last: true, ..last });
    beats
}
