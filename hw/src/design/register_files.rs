//! The register map as a C header, as SystemRDL, and as the manual's tables.

use crate::config::Accelerator;
use crate::config::Format;
use crate::memory::map::{self, Access, Field, Register, Status};
use crate::verilog::ModuleName;

/// The C header. It is the same for every accelerator, so that one driver serves them all.
pub fn c_header() -> String {
    let mut text = String::from(
        "/* The registers and the descriptor of the lzwcore accelerator. Written by `lzwcore generate`.
 * SPDX-License-Identifier: MIT OR Apache-2.0 */
#ifndef LZW_REGISTERS_H
#define LZW_REGISTERS_H
",
    );
    let define = |name: String, value: String, meaning: &str| {
        let comment = if meaning.is_empty() { String::new() } else { format!("/* {meaning} */\n") };
        format!("{comment}#define LZW_{name} {value}\n")
    };
    text += &define("IDENTITY".into(), format!("{:#x}u", map::IDENTITY), "");
    text += &define("LARGEST_ORDER".into(), format!("{}u", map::LARGEST_ORDER), "");
    for Register { name, offset, fields } in map::REGISTERS {
        text += &format!("\n{}", define(format!("REG_{name}"), format!("{offset:#04x}u"), ""));
        for field in fields.iter().filter(|field| field.bits < 32) {
            text += &define(
                format!("{name}_{}", field.name),
                format!("{:#x}u", field.mask()),
                field.meaning,
            );
            text += &define(format!("{name}_{}_SHIFT", field.name), field.low.to_string(), "");
        }
    }
    text += "\n";
    for format in Format::ALL {
        text += &define(
            format!("FORMAT_{}", format.name().to_uppercase()),
            format!("{}u", format as u8),
            "",
        );
    }
    text += &format!(
        "\n{}",
        define("DESCRIPTOR_BYTES".into(), format!("{}u", map::DESCRIPTOR_BYTES), "")
    );
    for member in map::MEMBERS {
        text +=
            &define(format!("AT_{}", member.name), format!("{}u", member.offset), member.meaning);
        text += &define(format!("SIZE_{}", member.name), format!("{}u", member.bytes), "");
    }
    text += "\n";
    for (status, name, meaning) in Status::ALL {
        text += &define(format!("JOB_{name}"), format!("{}u", status as u8), meaning);
    }
    text + "\n#endif\n"
}

/// A field as this accelerator has it: of the ring's address, the bits that the bus lacks are constant.
fn as_built(accelerator: &Accelerator, register: &Register, field: &Field) -> Vec<Field> {
    let words = [map::RING_BASE_LOW, map::RING_BASE_HIGH];
    let Some(word) = words.iter().position(|own| own.offset == register.offset) else {
        return vec![*field];
    };
    let top = accelerator.address_bits.saturating_sub(32 * word).min(32);
    let name = if top > field.low { "ZERO" } else { field.name };
    let meaning = "address bits that the bus lacks";
    let absent = Field { name, low: top, bits: 32 - top, access: Access::Constant, meaning };
    [Field { bits: top - field.low, ..*field }, absent]
        .into_iter()
        .filter(|it| it.bits > 0)
        .collect()
}

pub fn system_rdl(accelerator: &Accelerator, name: &ModuleName) -> String {
    let field = |field: &Field, reset: u32| {
        let access = match field.access {
            Access::Constant => "sw = r; hw = na;",
            Access::ReadOnly => "sw = r; hw = w;",
            Access::ReadWrite => "sw = rw; hw = r;",
            Access::Trigger => "sw = rw; hw = r; singlepulse;",
        };
        let high = field.low + field.bits - 1;
        let value = (reset & field.mask()) >> field.low;
        format!(
            "        field {{ {access} desc = \"{}\"; }} {}[{high}:{}] = {value:#x};\n",
            field.meaning, field.name, field.low
        )
    };
    let register = |register: &Register| {
        let constants = [
            (map::ID.offset, map::IDENTITY),
            (map::FEATURES.offset, map::features(accelerator)),
            (map::FEATURES2.offset, map::features2(accelerator)),
        ];
        let reset = constants
            .iter()
            .find(|(offset, _)| *offset == register.offset)
            .map_or(0, |(_, value)| *value);
        let fields = register.fields.iter().flat_map(|own| as_built(accelerator, register, own));
        let fields: String = fields.map(|own| field(&own, reset)).collect();
        format!("    reg {{\n{fields}    }} {} @ {:#04x};\n", register.name, register.offset)
    };
    let registers: String = map::REGISTERS.iter().map(register).collect();
    // The backslash lets a module be named after a keyword of SystemRDL.
    format!(
        "// The registers of `lzwcore generate {}`.\naddrmap \\{name} {{\n    default regwidth = 32;\n{registers}}};\n",
        accelerator.settings()
    )
}

pub fn register_table() -> String {
    let mut text =
        "| Offset | Register | Bits | Field | Access | Meaning |\n|---|---|---|---|---|---|\n"
            .to_string();
    for register in map::REGISTERS {
        for (index, Field { name, low, bits, access, meaning }) in
            register.fields.iter().enumerate()
        {
            let place = if index == 0 {
                format!("{:#04x} | `{}`", register.offset, register.name)
            } else {
                "|".into()
            };
            let range =
                if *bits == 1 { low.to_string() } else { format!("{}:{low}", low + bits - 1) };
            let access = match access {
                Access::Constant | Access::ReadOnly => "read",
                Access::ReadWrite => "read, write",
                Access::Trigger => "write; reads 0",
            };
            text += &format!("| {place} | {range} | `{name}` | {access} | {meaning} |\n");
        }
    }
    text
}

pub fn descriptor_table() -> String {
    let row = |it: &map::Member| {
        format!(
            "| {} | {} | `{}` | {} |\n",
            it.offset,
            it.bytes,
            it.name.to_lowercase(),
            it.meaning
        )
    };
    "| Offset | Bytes | Field | Meaning |\n|---|---|---|---|\n".to_string()
        + &map::MEMBERS.iter().map(row).collect::<String>()
}

pub fn status_table() -> String {
    let row = |(status, name, meaning): (Status, &str, &str)| {
        format!("| {} | `LZW_JOB_{name}` | {meaning} |\n", status as u8)
    };
    "| Status | In C | Meaning |\n|---|---|---|\n".to_string() + &Status::ALL.map(row).concat()
}
