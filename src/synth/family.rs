//! What sets one FPGA family's flow apart.

use lzwcore_hw::Memory;
use lzwcore_hw::kit::SHALLOW_RAM;
use serde::Serialize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Target {
    /// Lattice LFE5U-85F, speed 8
    Ecp5,
    /// Lattice iCE40 HX8K
    Ice40,
    /// Xilinx 7 series; area only
    Xilinx,
}

pub struct Family {
    pub device: &'static str,
    pub synthesis: &'static str,
    /// The starts of the names of each kind of cell.
    pub lut: &'static str,
    pub flip_flop: &'static str,
    pub block_ram: &'static str,
    pub chip: Option<Chip>,
}

/// A device that can be routed.
pub struct Chip {
    pub router: &'static str,
    pub options: &'static [&'static str],
    /// Each package's name, the router's name for it and its pins, the smallest first.
    pub packages: &'static [(&'static str, &'static str, usize)],
    pub block_rams: usize,
    /// The router's name for a block RAM.
    pub ram_site: &'static str,
    /// The depth and width of each mode of a block RAM.
    pub ram_shapes: &'static [(usize, usize)],
    pub has_lut_ram: bool,
    /// A flip-flop that takes `a ^ b`, in the family's own cells.
    pub scan_cell: &'static str,
}

pub const ECP5: Chip = Chip {
    router: "nextpnr-ecp5",
    options: &["--85k", "--speed", "8"],
    packages: &[("CABGA381", "CABGA381", 205), ("CABGA756", "CABGA756", 365)],
    block_rams: 208,
    ram_site: "DP16KD",
    ram_shapes: &[(512, 36), (1024, 18), (2048, 9), (4096, 4), (8192, 2), (16384, 1)],
    has_lut_ram: true,
    scan_cell: "LUT4 #(.INIT(16'h6666)) lut (.A(a), .B(b), .C(1'b0), .D(1'b0), .Z(d));
    TRELLIS_FF #(.CEMUX(\"1\")) ff (.CLK(clk), .LSR(1'b0), .DI(d), .Q(q));",
};

const ICE40: Chip = Chip {
    router: "nextpnr-ice40",
    options: &["--hx8k"],
    packages: &[("CT256", "ct256", 206)],
    block_rams: 32,
    ram_site: "ICESTORM_RAM",
    ram_shapes: &[(256, 16), (512, 8), (1024, 4), (2048, 2)],
    has_lut_ram: false,
    scan_cell: "SB_LUT4 #(.LUT_INIT(16'h6666)) lut (.I0(a), .I1(b), .I2(1'b0), .I3(1'b0), .O(d));
    SB_DFF ff (.C(clk), .D(d), .Q(q));",
};

impl Chip {
    /// The block RAMs that `memory` takes in the mode that suits it best.
    pub fn blocks_for(&self, memory: &Memory) -> usize {
        let blocks = |(depth, width): &(usize, usize)| {
            memory.depth.div_ceil(*depth) * memory.width.div_ceil(*width)
        };
        let is_of_luts = self.has_lut_ram && memory.depth <= SHALLOW_RAM;
        self.ram_shapes.iter().map(blocks).min().filter(|_| !is_of_luts).unwrap_or_default()
    }
}

impl Target {
    pub fn family(self) -> Family {
        match self {
            Target::Ecp5 => Family {
                device: "LFE5U-85F, speed 8",
                synthesis: "synth_ecp5",
                lut: "LUT4",
                flip_flop: "TRELLIS_FF",
                block_ram: "DP16KD",
                chip: Some(ECP5),
            },
            Target::Ice40 => Family {
                device: "iCE40 HX8K",
                synthesis: "synth_ice40",
                lut: "SB_LUT4",
                flip_flop: "SB_DFF",
                block_ram: "SB_RAM40_4K",
                chip: Some(ICE40),
            },
            Target::Xilinx => Family {
                device: "Xilinx 7 series",
                synthesis: "synth_xilinx -flatten",
                lut: "LUT",
                flip_flop: "FD",
                block_ram: "RAMB",
                chip: None,
            },
        }
    }
}
