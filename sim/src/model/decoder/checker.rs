//! Refuses codes that cannot exist yet, and marks those whose entries are still being written.

use super::unpacker::Demand;
use lzwcore_hw::Fault;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Code {
    Data { code: u32, slot: u32, is_literal: bool },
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
    pub slot: u16,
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
        matches!(self.held, Some(Code::Data { code, slot, is_literal: false }) if code >= slot)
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
            Code::Data { code, slot, is_literal } => Token {
                code: code as u16,
                slot: slot as u16,
                is_literal,
                is_recent: !is_literal && code + 3 >= slot,
                is_own: !is_literal && code + 1 == slot,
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
