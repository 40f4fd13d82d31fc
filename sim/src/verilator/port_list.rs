//! The port table, as `shim.cpp` includes it.

use lzwcore_hw::Port;

/// Each port comes with its name in the C++. `clk` rises in every cycle, and `s_clk` and `m_clk` in those for which they are set.
pub fn port_list<'a>(ports: impl IntoIterator<Item = (&'a Port, &'a str)>) -> String {
    let mut text = String::new();
    let mut index = 0;
    for (port, member) in ports {
        let (width, is_low) = (port.width, u8::from(port.is_active_low()));
        text += &match &*port.name {
            "clk" => format!("LZW_CLOCK({member}, true)\n"),
            "s_clk" | "m_clk" => format!("LZW_CLOCK({member}, inputs[slots[{index}]])\n"),
            _ if port.is_input => format!("LZW_INPUT({index}, {member}, {width}, {is_low})\n"),
            _ => format!("LZW_OUTPUT({index}, {member}, {width})\n"),
        };
        index += usize::from(!port.is_clock());
    }
    text
}

/// The table of a top whose ports have our own names.
pub fn own_port_list(ports: &[Port]) -> String {
    port_list(ports.iter().map(|port| (port, port.name.as_str())))
}
