//! Registers round a design that has more ports than its package has pins, or whose router wants every
//! pin named.

use super::family::Family;
use lzwcore_hw::{ModuleName, Port};

pub const NAME: &str = "scan_harness";

/// One chain of flip-flops drives every input and sums every output, so every port is timed. It is
/// made of the chip's own cells and added after synthesis, so it changes nothing in the design.
pub fn verilog(family: &Family, top: &ModuleName, ports: &[Port]) -> String {
    let mut length = 0;
    let mut connections = vec![".clk(clk)".to_string()];
    let mut ties = String::new();
    for port in ports.iter().filter(|port| !port.is_clock()) {
        let bits = format!("[{}:{length}]", length + port.width - 1);
        connections.push(format!(
            ".{}({}{bits})",
            port.name,
            if port.is_input { "chain" } else { "added" }
        ));
        if port.is_input {
            ties += &format!("    assign added{bits} = 0;\n");
        }
        length += port.width;
    }
    format!(
        "module scan_cell (input clk, a, b, output q);
    wire d;
    {}
endmodule

module {NAME} (input clk, scan_in, output scan_out);
    wire [{length}:0] chain;
    wire [{length} - 1:0] added;
    assign chain[0] = scan_in, scan_out = chain[{length}];
{ties}    scan_cell scan [{length} - 1:0] (.clk(clk), .a(chain[{length} - 1:0]), .b(added), .q(chain[{length}:1]));
    {top} core ({});
endmodule
",
        family.scan_cell,
        connections.join(", ")
    )
}
