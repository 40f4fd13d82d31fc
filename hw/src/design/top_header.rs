//! The port list of a top module, with the attributes by which Vivado's block design knows them.

use super::{Design, Port};

/// Each interface's prefix, and the name of its definition in Vivado.
const INTERFACES: [(&str, &str); 4] =
    [("s_axil", "aximm"), ("m_axi", "aximm"), ("s_axis", "axis"), ("m_axis", "axis")];

fn interface_of(port: &Port) -> Option<(&'static str, &'static str, &str)> {
    INTERFACES.iter().find_map(|(prefix, definition)| {
        Some((*prefix, *definition, port.name.strip_prefix(prefix)?.strip_prefix('_')?))
    })
}

/// What a port is to Vivado.
fn info(port: &Port) -> Option<String> {
    let signal = |kind: &str, role: &str| format!("signal:{kind}:1.0 {} {role}", port.name);
    Some(match port.inner_name() {
        "clk" => signal("clock", "CLK"),
        "rst" => signal("reset", "RST"),
        "irq" => signal("interrupt", "INTERRUPT"),
        _ => {
            let (prefix, definition, role) = interface_of(port)?;
            format!("interface:{definition}:1.0 {prefix} {}", role.to_uppercase())
        }
    })
}

/// The parameters of a port's interface, which one of its ports carries.
fn parameters(design: &Design, ports: &[Port], port: &Port) -> Option<String> {
    Some(match (port.name.as_str(), design) {
        ("clk", _) => {
            let mut buses: Vec<&str> =
                ports.iter().filter_map(interface_of).map(|it| it.0).collect();
            buses.sort_unstable();
            buses.dedup();
            let reset = ports.iter().find(|port| port.inner_name() == "rst")?;
            format!("ASSOCIATED_BUSIF {}, ASSOCIATED_RESET {}", buses.join(":"), reset.name)
        }
        ("rst", _) => "POLARITY ACTIVE_HIGH".into(),
        ("rst_n", _) => "POLARITY ACTIVE_LOW".into(),
        ("irq", _) => "SENSITIVITY LEVEL_HIGH".into(),
        ("s_axil_awaddr", _) => "PROTOCOL AXI4LITE".into(),
        ("m_axi_awaddr", Design::Memory(accelerator)) => format!(
            "PROTOCOL AXI4, SUPPORTS_NARROW_BURST 0, MAX_BURST_LENGTH {}",
            accelerator.burst_bytes() / accelerator.bus_bytes()
        ),
        _ => return None,
    })
}

/// All from the top module's opening parenthesis to its first declaration.
pub fn verilog(design: &Design, ports: &[Port]) -> String {
    let declare = |port: &Port| {
        let mut text = format!("    // {}\n", port.meaning);
        if let Some(info) = info(port) {
            text += &format!("    (* X_INTERFACE_INFO = \"xilinx.com:{info}\" *)\n");
        }
        if let Some(parameters) = parameters(design, ports, port) {
            text += &format!("    (* X_INTERFACE_PARAMETER = \"{parameters}\" *)\n");
        }
        let direction = if port.is_input { "input " } else { "output" };
        let sized = format!("{} {}", port.range(), port.name);
        format!("{text}    {direction} wire {}", sized.trim_start())
    };
    let inverter = if design.is_reset_low() { "    wire rst = !rst_n;\n" } else { "" };
    format!("(\n{}\n);\n{inverter}", ports.iter().map(declare).collect::<Vec<_>>().join(",\n"))
}
