//! Puts a record's codes in a frame.

use super::interface::{RecordHeader, WireByte};
use crate::config::Config;
use crate::crc32::{CRC_BITS, CrcStep};
use crate::engine::interface::Beat;
use crate::kit::*;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Field {
    FirstFlag,
    Header,
    Settings,
    Codes,
    Check,
    Flag,
}

/// What the CRC still has to take in.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Owed {
    Nothing,
    Record,
    Header,
    Settings,
}

block! {
    /// Sends a flag, and then for each record its header, any settings, its codes, its check and a flag, at
    /// a byte a cycle. The header and the settings join the CRC while the codes pass.
    pub struct Framer(config: &Config) {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        /// The engine's bytes. The first of a record says whether the dictionary restarts.
        pub codes: Consumer<Beat> = Consumer::new(Beat { keep: Word(0), ..Beat::of(1) }),
        /// A record's header is there before its first byte.
        pub headers: Consumer<RecordHeader> = Consumer::new(RecordHeader::mask(config)),
        /// The CRC of each plain record.
        pub crcs: Consumer<Word> = Consumer::new(ones(CRC_BITS)),
        pub bytes: Producer<WireByte> = Producer::new(WireByte::mask()),
        crc_step: CrcStep = CrcStep::new(1),
        field: DFF<Field>,
        owed: DFF<Owed>,
        /// The last header. Its low bits are the frame's number.
        header: Reg = reg(8),
        settings: Reg = bundle_reg(RecordHeader::mask(config).settings),
        crc: Reg = reg(CRC_BITS),
        check_bytes: Reg = reg(2),
        next_header: Bus<Local> = bus(8),
        moves: Signal<Local, Bit>,
        all_ones: Param = constant(ones(CRC_BITS)),
    }
}

impl Logic for Framer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, field, owed, header, settings, crc, check_bytes);
        self.next_header.next = (self.header.q.val() + 1)
            .replace_bit(6, self.headers.item.val().is_marked)
            .replace_bit(7, self.codes.item.val().data.get_bit(0));
        self.bytes.valid.next = true;
        self.bytes.item.next.data = self.codes.item.val().data;
        self.bytes.item.next.is_flag =
            (self.field.q.val() == Field::FirstFlag) | (self.field.q.val() == Field::Flag);
        self.bytes.item.next.last = self.field.q.val() == Field::Flag;
        self.codes.ready.next = self.bytes.ready.val()
            & ((self.field.q.val() == Field::Header) | (self.field.q.val() == Field::Codes));
        self.headers.ready.next =
            self.bytes.ready.val() & self.codes.valid.val() & (self.field.q.val() == Field::Header);
        match self.field.q.val() {
            Field::Header => {
                self.bytes.valid.next = self.codes.valid.val();
                self.bytes.item.next.data = self.next_header.val();
            }
            Field::Settings => self.bytes.item.next.data = self.settings.q.val(),
            Field::Codes => self.bytes.valid.next = self.codes.valid.val(),
            Field::Check => {
                self.bytes.valid.next = self.owed.q.val() == Owed::Nothing;
                self.bytes.item.next.data = self.crc.q.val() ^ self.all_ones.val();
            }
            _ => {}
        }
        self.moves.next = self.bytes.valid.val() & self.bytes.ready.val();

        // A step with the CRC's own low byte only shifts it down, which is how the check leaves.
        self.crcs.ready.next = self.owed.q.val() == Owed::Record;
        self.crc_step.state.next = self.crc.q.val();
        self.crc_step.data.next = self.crc.q.val();
        match self.owed.q.val() {
            Owed::Header => self.crc_step.data.next = self.header.q.val(),
            Owed::Settings => self.crc_step.data.next = self.settings.q.val(),
            _ => {}
        }
        if self.owed.q.val() == Owed::Record {
            self.crc.d.next = self.crcs.item.val() ^ self.all_ones.val();
            if self.crcs.valid.val() {
                self.owed.d.next = Owed::Header;
            }
        } else if (self.owed.q.val() != Owed::Nothing)
            | (self.bytes.ready.val() & (self.field.q.val() == Field::Check))
        {
            self.crc.d.next = self.crc_step.stepped.val();
            self.owed.d.next = Owed::Nothing;
            if (self.owed.q.val() == Owed::Header) & self.header.q.val().get_bit(7) {
                self.owed.d.next = Owed::Settings;
            }
        }

        if self.moves.val() {
            match self.field.q.val() {
                Field::Header => {
                    self.header.d.next = self.next_header.val();
                    self.settings.d.next = self.headers.item.val().settings;
                    self.owed.d.next = Owed::Record;
                    self.check_bytes.d.next = 0.into();
                    self.field.d.next = Field::Codes;
                    if self.next_header.val().get_bit(7) {
                        self.field.d.next = Field::Settings;
                    }
                }
                Field::Settings => self.field.d.next = Field::Codes,
                Field::Codes => {
                    if self.codes.item.val().last {
                        self.field.d.next = Field::Check;
                    }
                }
                Field::Check => {
                    self.check_bytes.d.next = self.check_bytes.q.val() + 1;
                    if self.check_bytes.q.val() == 3 {
                        self.field.d.next = Field::Flag;
                    }
                }
                _ => self.field.d.next = Field::Header,
            }
        }
        if self.rst.val() {
            self.field.d.next = Field::FirstFlag;
            self.owed.d.next = Owed::Nothing;
            self.header.d.next = 255.into();
        }
    }
}
