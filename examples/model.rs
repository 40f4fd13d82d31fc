//! Drives the encoder's model through its ports, a cycle at a time, as a test bench would.
//!
//! Run it with `cargo run --example model -- "some text"`.

use lzwcore::model::{Configuration, Core};
use lzwcore::{Format, Options};
use std::error::Error;

fn main() -> Result<(), Box<dyn Error>> {
    let text = std::env::args().nth(1).unwrap_or("to be or not to be".into());
    let mut configuration = Configuration::default();
    configuration.stream.format = Some(Format::Tiff);
    let mut core = Core::with_configuration(&configuration)?;

    let (packed, cycles) = send_packet(&mut core, text.as_bytes())?;
    if lzwcore::decompress(&packed, &Options::new(Format::Tiff))? != text.as_bytes() {
        return Err("the software decoder does not restore the text".into());
    }
    println!("{} bytes became {} in {cycles} cycles", text.len(), packed.len());
    Ok(())
}

/// Gives the output packet, and the cycles from the first input beat to the last output beat.
pub fn send_packet(core: &mut Core, packet: &[u8]) -> Result<(Vec<u8>, u64), Box<dyn Error>> {
    let mut pins = vec![0; core.ports().len()];
    let mut output = Vec::new();
    let mut taken = 0;
    let mut cycles = 0;
    pins[core.port("m_axis_tready")?] = 1;
    loop {
        // An empty packet is one beat with no byte kept.
        let is_offered = taken < packet.len().max(1);
        pins[core.port("s_axis_tvalid")?] = is_offered.into();
        pins[core.port("s_axis_tdata")?] = packet.get(taken).copied().unwrap_or(0).into();
        pins[core.port("s_axis_tkeep")?] = (taken < packet.len()).into();
        pins[core.port("s_axis_tlast")?] = (taken + 1 >= packet.len()).into();
        core.step(&mut pins)?;

        taken += usize::from(is_offered && pins[core.port("s_axis_tready")?] == 1);
        cycles += u64::from(taken > 0);
        if pins[core.port("m_axis_tvalid")?] == 1 {
            let size = pins[core.port("m_axis_tkeep")?].count_ones() as usize;
            output.extend(&pins[core.port("m_axis_tdata")?].to_le_bytes()[..size]);
            if pins[core.port("m_axis_tlast")?] == 1 {
                return Ok((output, cycles));
            }
        }
    }
}
