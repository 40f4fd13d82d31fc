//! Puts a record's codes in a frame, and keeps the flag out of its bytes.

use crate::model::engine::interface::Beat;
use crate::model::kit::fifo::Fifo;
use crate::model::kit::valid::packed;
use lzwcore_hw::link::{ESCAPE, ESCAPE_MASK, FLAG};

#[derive(Clone, Copy, Default)]
pub struct RecordHeader {
    pub is_marked: bool,
    pub settings: u8,
}

#[derive(Clone, Copy, Default)]
pub struct WireByte {
    data: u8,
    is_flag: bool,
    last: bool,
}

packed!(RecordHeader { is_marked: 1, settings: 8 });
packed!(WireByte { data: 8, is_flag: 1, last: 1 });

#[derive(Clone, Copy, Default, PartialEq)]
enum Field {
    #[default]
    FirstFlag,
    Header,
    Settings,
    Codes,
    Check(usize),
    Flag,
}

#[derive(Default)]
pub struct Framer {
    field: Field,
    number: u8,
    /// The header and the settings, and how many of those two the frame has.
    head: ([u8; 2], usize),
    pub wants_crc: bool,
    /// The cycles that the head still takes to join the CRC.
    owed: usize,
    check: [u8; 4],
}

impl Framer {
    pub fn takes_codes(&self) -> bool {
        matches!(self.field, Field::Header | Field::Codes)
    }

    /// `code` is the byte that is taken. Returns the byte that leaves, and whether `header` is taken.
    pub fn step(
        &mut self,
        code: Option<Beat>,
        header: RecordHeader,
        crc: Option<u32>,
        bytes_ready: bool,
    ) -> (Option<WireByte>, bool) {
        let is_summed = !self.wants_crc && self.owed == 0;
        self.owed = self.owed.saturating_sub(1);
        if let Some(crc) = crc.filter(|_| self.wants_crc) {
            let mut hasher = crc32fast::Hasher::new_with_initial(crc);
            hasher.update(&self.head.0[..self.head.1]);
            (self.check, self.owed, self.wants_crc) =
                (hasher.finalize().to_le_bytes(), self.head.1, false);
        }
        let field = self.field;
        let data;
        (data, self.field) = match (field, code) {
            _ if !bytes_ready => return (None, false),
            (Field::FirstFlag | Field::Flag, _) => (FLAG, Field::Header),
            (Field::Header, Some(code)) => {
                let restarts = code.data as u8 & 1;
                let byte = restarts << 7 | u8::from(header.is_marked) << 6 | self.number;
                (self.head, self.wants_crc) =
                    (([byte, header.settings], 1 + usize::from(restarts)), true);
                self.number = (self.number + 1) % 64;
                (byte, if restarts == 1 { Field::Settings } else { Field::Codes })
            }
            (Field::Settings, _) => (self.head.0[1], Field::Codes),
            (Field::Codes, Some(code)) => {
                (code.data as u8, if code.last { Field::Check(0) } else { field })
            }
            (Field::Check(index), _) if is_summed => {
                (self.check[index], if index == 3 { Field::Flag } else { Field::Check(index + 1) })
            }
            _ => return (None, false),
        };
        let is_flag = matches!(field, Field::FirstFlag | Field::Flag);
        (Some(WireByte { data, is_flag, last: field == Field::Flag }), field == Field::Header)
    }
}

#[derive(Default)]
pub struct Stuffer {
    pub queue: Fifo<WireByte>,
    is_escaped: bool,
}

impl Stuffer {
    /// Returns the byte on offer, and whether it ends a frame.
    pub fn step(&mut self, offered: Option<WireByte>, wire_ready: bool) -> Option<(u8, bool)> {
        let head = self.queue.head().get();
        let escapes = !self.is_escaped
            && head.is_some_and(|it| !it.is_flag && [FLAG, ESCAPE].contains(&it.data));
        let flip = if self.is_escaped { ESCAPE_MASK } else { 0 };
        self.queue.step(offered, wire_ready && !escapes);
        if wire_ready {
            self.is_escaped = escapes;
        }
        head.map(|head| (if escapes { ESCAPE } else { head.data ^ flip }, head.last))
    }
}
