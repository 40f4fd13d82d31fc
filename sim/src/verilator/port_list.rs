//! The port table, as `shim.cpp` includes it.

use lzwcore_hw::Port;

pub fn port_list(ports: &[Port]) -> String {
    let line = |(index, port): (usize, &Port)| match port.is_input {
        true => format!(
            "LZW_INPUT({index}, {}, {}, {})\n",
            port.name,
            port.width,
            u8::from(port.is_active_low())
        ),
        false => format!("LZW_OUTPUT({index}, {}, {})\n", port.name, port.width),
    };
    ports.iter().filter(|port| !port.is_clock()).enumerate().map(line).collect()
}
