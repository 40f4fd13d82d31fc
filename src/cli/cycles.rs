//! `trace --cycles`: a short text in the model's pipeline, with a row for each cycle.

use super::output::{print, print_json, table};
use crate::options::Usage;
use anyhow::{Result, bail};
use lzwcore_hw::{Core, Settings};
use lzwcore_sim::model::stages::Stages;
use lzwcore_sim::{Device, Inputs, Model};
use serde_json::{Map, Value};
use std::collections::HashMap;

/// A text of this length neither fills the table nor stalls the encoder.
const LONGEST_TEXT: usize = 1000;
const ENCODER_COLUMNS: [&str; 7] =
    ["cycle", "byte", "lookup", "hit or miss", "entry", "code", "output beat"];
const DECODER_COLUMNS: [&str; 7] =
    ["cycle", "input beat", "code", "lookup", "byte", "entry", "output beat"];

/// The bytes that go in, what the stages hold, and the bytes that come out, with whether they end the packet.
struct Cycle(Vec<u8>, Stages, Vec<u8>, bool);

/// From the first beat in to the last beat out, with no stalls.
fn run_packet(settings: Settings, mut input: &[u8]) -> Result<Vec<Cycle>> {
    let config = settings.build()?;
    let mut model = Model::new(&config);
    let mut cycles: Vec<Cycle> = Vec::new();
    while !cycles.last().is_some_and(|Cycle(.., is_last)| *is_last) {
        let beat = &input[..input.len().min(config.input_bytes())];
        let stages = model.stages();
        let outputs = model.cycle(&Inputs {
            s_axis_tdata: beat.iter().rfold(0, |data, byte| data << 8 | u128::from(*byte)),
            s_axis_tkeep: (1 << beat.len()) - 1,
            s_axis_tvalid: !beat.is_empty(),
            s_axis_tlast: beat.len() == input.len(),
            m_axis_tready: true,
            ..Inputs::default()
        })?;
        let taken;
        (taken, input) = input.split_at(if outputs.s_axis_tready { beat.len() } else { 0 });
        let size = if outputs.m_axis_tvalid { outputs.m_axis_tkeep.count_ones() } else { 0 };
        let output = outputs.m_axis_tdata.to_le_bytes()[..size as usize].to_vec();
        if !taken.is_empty() || !cycles.is_empty() {
            cycles.push(Cycle(
                taken.into(),
                stages,
                output,
                outputs.m_axis_tvalid && outputs.m_axis_tlast,
            ));
        }
    }
    Ok(cycles)
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect::<Vec<_>>().join(" ")
}

fn shown(bytes: &[u8]) -> String {
    bytes.escape_ascii().to_string().replace(' ', "␣")
}

/// The string of each entry, from an encoder's misses.
fn strings(cycles: &[Cycle]) -> HashMap<u16, Vec<u8>> {
    let mut strings: HashMap<u16, Vec<u8>> =
        (0..=255).map(|byte| (byte.into(), vec![byte])).collect();
    let stages = || cycles.iter().map(|Cycle(_, stages, ..)| stages);
    let misses = stages().filter(|it| it.found.is_none()).filter_map(|it| it.lookup);
    for ((anchor, byte), entry) in misses.zip(stages().filter_map(|it| it.entry)) {
        let parent = strings.get(&anchor).cloned().unwrap_or_default();
        strings.insert(entry, [parent, vec![byte]].concat());
    }
    strings
}

pub fn run(text: &[u8], core: Core, line_rate: bool, is_json: bool) -> Result<()> {
    if text.len() > LONGEST_TEXT {
        bail!(Usage(format!("--cycles: TEXT may have {LONGEST_TEXT} bytes")));
    }
    let mut cycles = run_packet(Settings { line_rate, ..Settings::default() }, text)?;
    let strings = strings(&cycles);
    if core == Core::Decoder {
        let stream: Vec<u8> =
            cycles.into_iter().flat_map(|Cycle(_, _, output, _)| output).collect();
        cycles =
            run_packet(Settings { core: core.into(), line_rate, ..Settings::default() }, &stream)?;
    }
    let row = |(Cycle(input, stages, output, is_last), number): (&Cycle, u64)| {
        let Stages { lookup, found, entry, code } = *stages;
        let entry = entry.and_then(|code| {
            Some(format!("{code}={}", shown(strings.get(&code).filter(|_| code > 255)?)))
        });
        let code = code.map(|(code, width)| {
            width.map_or(code.to_string(), |bits| format!("{code} in {bits} bits"))
        });
        let last = if *is_last { ", last" } else { "" };
        let cells = match core {
            Core::Encoder => [
                Some(shown(input)),
                lookup.map(|(anchor, byte)| {
                    format!(
                        "{}+{}",
                        shown(strings.get(&anchor).map_or(&[], |it| it)),
                        shown(&[byte])
                    )
                }),
                lookup.map(|_| found.map_or("miss".into(), |code| format!("hit {code}"))),
                entry,
                code,
                Some(hex(output) + last),
            ],
            Core::Decoder => [
                Some(hex(input)),
                code,
                lookup.map(|(code, _)| code.to_string()),
                lookup.map(|(_, byte)| shown(&[byte])),
                entry,
                Some(shown(output) + last),
            ],
        };
        std::iter::once(number.to_string())
            .chain(cells.map(Option::unwrap_or_default))
            .collect::<Vec<_>>()
    };
    let rows = cycles.iter().zip(1..).map(row);
    let columns = if core == Core::Encoder { ENCODER_COLUMNS } else { DECODER_COLUMNS };
    if !is_json {
        return Ok(print(table(&columns, 0..1, rows))?);
    }
    let object = |(cells, number): (Vec<String>, u64)| {
        let cell = |text: String| if text.is_empty() { Value::Null } else { text.into() };
        let mut object: Map<_, _> = columns
            .iter()
            .map(|it| it.replace(' ', "_"))
            .zip(cells.into_iter().map(cell))
            .collect();
        object["cycle"] = number.into();
        object
    };
    print_json(&serde_json::json!({ "cycles": rows.zip(1..).map(object).collect::<Vec<_>>() }))
}
