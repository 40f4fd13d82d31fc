//! The port table, as `shim.cpp` includes it.

use lzwcore_hw::Port;

pub fn port_list(ports: &[Port]) -> String {
    let line = |(index, port): (usize, &Port)| {
        let direction = if port.is_input { "INPUT" } else { "OUTPUT" };
        format!("LZW_{direction}({index}, {}, {})\n", port.name, port.width)
    };
    ports.iter().filter(|port| !port.is_clock()).enumerate().map(line).collect()
}
