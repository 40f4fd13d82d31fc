//! Refuses codes that cannot exist yet, and marks those whose entries are still being written.

use super::unpacker::Demand;
use lzwcore_hw::Fault;
use lzwcore_hw::engine::decoder::checker::RECENT_ENTRIES;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Code {
    Data { code: u32, new_entry: u32, is_literal: bool },
    End { fault: u8 },
}

/// What the parser or the resolver does in one cycle.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Reading {
    pub demand: Demand,
    /// The code that the checker takes.
    pub code: Option<Code>,
    pub cleared: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Token {
    /// With `ends`, the fault.
    pub code: u16,
    pub new_entry: u16,
    pub is_literal: bool,
    pub is_recent: bool,
    pub is_own: bool,
    pub ends: bool,
}

#[derive(Default)]
pub struct Checker {
    held: Option<Code>,
}

impl Checker {
    pub fn abort(&self) -> bool {
        matches!(self.held, Some(Code::Data { code, new_entry, is_literal: false }) if code >= new_entry)
    }

    pub fn token(&self) -> Option<Token> {
        let end = |fault: u8| Token {
            code: fault.into(),
            is_literal: true,
            ends: true,
            ..Token::default()
        };
        self.held.map(|held| match held {
            Code::End { fault } => end(fault),
            _ if self.abort() => end(Fault::BadCode as u8),
            Code::Data { code, new_entry, is_literal } => Token {
                code: code as u16,
                new_entry: new_entry as u16,
                is_literal,
                is_recent: !is_literal && code + RECENT_ENTRIES as u32 >= new_entry,
                is_own: !is_literal && code + 1 == new_entry,
                ends: false,
            },
        })
    }

    pub fn step(&mut self, offered: Option<Code>, tokens_ready: bool) {
        if tokens_ready {
            self.held = offered.filter(|_| !self.abort());
        }
    }
}
