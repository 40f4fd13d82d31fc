//! What sets one FPGA family's flow apart.

use super::device::{Device, ICE40_HX8K, LFE5U_85F};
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
    pub device: Device,
    /// The router's name for a block RAM.
    pub ram_site: &'static str,

    /// A flip-flop that takes `a ^ b`, in the family's own cells.
    pub scan_cell: &'static str,
}

const ECP5: Chip = Chip {
    router: "nextpnr-ecp5",
    options: &["--85k", "--speed", "8"],
    packages: &[("CABGA381", "CABGA381", 205), ("CABGA756", "CABGA756", 365)],
    device: LFE5U_85F,
    ram_site: "DP16KD",

    scan_cell: "LUT4 #(.INIT(16'h6666)) lut (.A(a), .B(b), .C(1'b0), .D(1'b0), .Z(d));
    TRELLIS_FF #(.CEMUX(\"1\")) ff (.CLK(clk), .LSR(1'b0), .DI(d), .Q(q));",
};

const ICE40: Chip = Chip {
    router: "nextpnr-ice40",
    options: &["--hx8k"],
    packages: &[("CT256", "ct256", 206)],
    device: ICE40_HX8K,
    ram_site: "ICESTORM_RAM",

    scan_cell: "SB_LUT4 #(.LUT_INIT(16'h6666)) lut (.I0(a), .I1(b), .I2(1'b0), .I3(1'b0), .O(d));
    SB_DFF ff (.C(clk), .D(d), .Q(q));",
};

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
