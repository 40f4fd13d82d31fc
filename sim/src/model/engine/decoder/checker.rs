//! Refuses codes that cannot exist yet.

use super::unpacker::Demand;
use crate::model::kit::valid::{Valid, packed};
use lzwcore_hw::Fault;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Code {
    Data { code: u32, new_entry: u32, is_literal: bool },
    End { fault: u8 },
}

/// What the parser or the RRLZW parser does in one cycle.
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
    pub ends: bool,
}

packed!(Token { code: 16, new_entry: 16, is_literal: 1, ends: 1 });

#[derive(Default)]
pub struct Checker {
    token: Valid<Token>,
    is_refused: bool,
}

impl Checker {
    #[inline(always)]
    pub fn abort(&self) -> bool {
        self.is_refused
    }

    #[inline(always)]
    pub fn token(&self) -> Valid<Token> {
        self.token
    }

    /// A cycle in which `token` is taken.
    #[inline(always)]
    pub fn step(&mut self, offered: Option<Code>) {
        let end = |fault: u8| {
            Valid::new(Token {
                code: fault.into(),
                is_literal: true,
                ends: true,
                ..Token::default()
            })
        };
        (self.token, self.is_refused) = match offered.filter(|_| !self.is_refused) {
            None => (Valid::default(), false),
            Some(Code::End { fault }) => (end(fault), false),
            Some(Code::Data { code, new_entry, is_literal })
                if !is_literal & (code >= new_entry) =>
            {
                (end(Fault::BadCode as u8), true)
            }
            Some(Code::Data { code, new_entry, is_literal }) => {
                let (code, new_entry) = (code as u16, new_entry as u16);
                (Valid::new(Token { code, new_entry, is_literal, ends: false }), false)
            }
        };
    }
}
