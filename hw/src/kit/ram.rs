//! The block RAM template: the only literal Verilog in the cores.

use super::about::{About, Described, block};
use super::bus::{Bus, bundle, bus};
use super::field::fields;
use super::word::Value;
use rust_hdl::prelude::*;

/// A RAM of at most this depth is left to the synthesis tool, which makes it of LUTs if it can.
pub const SHALLOW_RAM: usize = 32;

block! {
    /// A RAM with one write port and one read port. A cell's word is on `read_data` from the cycle after
    /// `read`, and holds there until the next `read`. A cell may start with any value.
    ///
    /// Reading an address in the cycle that writes it is undefined, and no block uses such a read.
    pub struct Ram<T>(address_bits: usize, mask: T) {
        pub clock: Signal<In, Clock>,
        pub write: Signal<In, Bit>,
        pub write_address: Bus<In> = bus(address_bits),
        pub write_data: Bus<In, T> = bundle(mask),
        pub read: Signal<In, Bit>,
        pub read_address: Bus<In> = bus(address_bits),
        pub read_data: Bus<Out, T> = bundle(mask),
        /// Grows as it is written, since most RAMs are only ever turned into Verilog.
        _cells: Vec<T>,
        _size: usize = 1 << address_bits,
    }
}

impl<T: Value> Logic for Ram<T> {
    fn update(&mut self) {
        if self.clock.pos_edge() {
            if self.read.val() {
                self.read_data.next =
                    self._cells.get(self.read_address.val().index()).copied().unwrap_or_default();
            }
            if self.write.val() {
                self._cells.resize(self._size, T::default());
                self._cells[self.write_address.val().index()] = self.write_data.val();
            }
        }
    }

    fn connect(&mut self) {
        self.read_data.connect();
    }

    fn hdl(&self) -> Verilog {
        let width: usize = fields(&self.read_data.descriptor()).iter().map(|it| it.width).sum();
        Verilog::Custom(format!(
            r#"(
    input  wire clk,
    input  wire write,
    input  wire [{address}:0] write_address,
    input  wire [{top}:0] write_data,
    input  wire read,
    input  wire [{address}:0] read_address,
    output reg  [{top}:0] read_data
);
    // Any result will do for a read of the cell being written. In turn, these attributes say so to
    // Yosys, Quartus, Synplify and Vivado.
    (* {style}no_rw_check, ramstyle = "no_rw_check", syn_ramstyle = "no_rw_check",
       rw_addr_collision = "no" *)
    reg [{top}:0] cells [0:{last}];

    always @(posedge clk) begin
        if (write) cells[write_address] <= write_data;
        if (read) read_data <= cells[read_address];
`ifdef LZW_POISON_COLLISIONS
        // In a simulation, X shows that no read of a cell being written is ever used.
        if (read && write && read_address == write_address) read_data <= {width}'bx;
`endif
    end
"#,
            style = if self._size > SHALLOW_RAM { r#"ram_style = "block", "# } else { "" },
            address = self._size.ilog2() - 1,
            top = width - 1,
            last = self._size - 1,
        ))
    }
}
