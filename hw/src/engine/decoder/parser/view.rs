//! What passes between the parser and its format's dialect.

use crate::config::{Config, Format, LITERAL_BITS, LITERALS};
use crate::engine::decoder::checker::Code;
use crate::engine::decoder::unpacker::width_bits;
use crate::engine::fault::Fault;
use crate::kit::*;

record! {
    /// What a dialect sees. A word is fetched in one step, and is the field in the next.
    ParserView {
        /// The parser moves on in this cycle.
        enable: bool,
        /// The parser waits for a packet, and that packet's first bits have arrived.
        starts: bool,
        is_draining: bool,
        in_header: bool,
        in_codes: bool,
        /// The next bits in stream order.
        peek: Word,
        /// The word in `peek` is fetched.
        takes: bool,
        is_final: bool,
        literal_bits: Word,
        width: Word,
        mask: Word,
        /// No word has been fetched since the width grew.
        just_widened: bool,
        field_valid: bool,
        field_value: Word,
        field_overruns: bool,
        field_widens: bool,
        /// The field is the packet's first code.
        is_first: bool,
    }
}

impl ParserView {
    /// The mask has only the fields that the format's dialect looks at.
    pub fn mask(config: &Config) -> ParserView {
        let format = config.format;
        let code = Code::mask(config).code;
        let is_z = format == Format::Z;
        let is_tiff = format == Format::Tiff;
        let is_msb_first = format.is_msb_first();
        ParserView {
            enable: true,
            starts: is_tiff || format == Format::Gif,
            is_draining: is_tiff || is_z,
            in_header: is_z,
            in_codes: true,
            peek: ones(config.widest_word()),
            takes: is_z,
            is_final: is_msb_first,
            literal_bits: ones(config.literal_port_bits()),
            width: ones(if is_msb_first { width_bits(config) } else { 0 }),
            mask: code,
            just_widened: is_msb_first,
            field_valid: is_z,
            field_value: ones(if is_z { LITERAL_BITS } else { is_msb_first.into() }),
            field_overruns: is_tiff || !format.has_end_code(),
            field_widens: format == Format::Multilevel,
            is_first: is_z,
        }
    }
}

record! {
    /// How the codes of this packet grow.
    Growth {
        literal_bits: Word,
        first_width: Word,
        first_entry: Word,
        /// The most bits of a word, multilevel's flag included.
        widest: Word,
        /// The number of codes, as one set bit.
        table_size: Word,
        /// Codes widen one entry early.
        early: bool,
    }
}

impl Growth {
    pub fn mask(config: &Config) -> Growth {
        let width = ones(width_bits(config));
        Growth {
            literal_bits: ones(bit_length(LITERAL_BITS)),
            first_width: width,
            first_entry: ones(bit_length(LITERALS)),
            widest: width,
            table_size: Code::mask(config).new_entry,
            early: true,
        }
    }
}

record! {
    /// What a dialect makes of its view.
    Classification {
        /// The code in `peek`.
        value: Word,
        msb_first: bool,
        /// The word in `peek` must wait until it is known whether more than a byte follows it.
        needs_lookahead: bool,
        /// Words must be skipped before a new width.
        pads: bool,
        /// The field is the header's last.
        ends_header: bool,
        /// The field is not a data code.
        is_control: bool,
        is_clear: bool,
        /// The field ends the packet.
        ends: bool,
        /// The packet ends before its first word.
        refuses: bool,
        /// With `ends` or `refuses`: the packet's fault, or zero.
        fault: Word,
    }
}

impl Classification {
    /// The mask has only the fields that the format needs.
    pub fn mask(config: &Config) -> Classification {
        let format = config.format;
        Classification {
            value: Code::mask(config).code,
            msb_first: format.is_msb_first(),
            needs_lookahead: format.is_msb_first(),
            pads: format == Format::Z,
            ends_header: format == Format::Z,
            is_control: true,
            is_clear: format.control_codes() > 0,
            ends: true,
            refuses: format == Format::Gif,
            fault: ones(if format.is_msb_first() { 0 } else { Fault::BITS }),
        }
    }
}

/// The numbers of a dialect whose growth is fixed.
pub struct Fixed {
    pub literal_bits: Param,
    pub first_width: Param,
    pub first_entry: Param,
    pub widest: Param,
    pub table_size: Param,
}

impl Fixed {
    pub fn new(config: &Config) -> Fixed {
        let flag_bits = config.widest_word() - config.widest_code();
        Fixed {
            literal_bits: param(LITERAL_BITS),
            first_width: param(LITERAL_BITS + 1 + flag_bits),
            first_entry: param(LITERALS + config.format.control_codes()),
            widest: param(config.widest_word()),
            table_size: param(1 << config.max_bits),
        }
    }
}
