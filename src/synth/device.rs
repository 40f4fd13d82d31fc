//! The LUTs and the block RAM of common FPGAs, by their makers' data sheets.

use lzwcore_hw::kit::SHALLOW_RAM;
use lzwcore_hw::{Design, Memory};

/// One family's block RAM.
#[derive(Debug)]
pub struct BlockRam {
    /// The depth and width of each of its modes.
    shapes: &'static [(usize, usize)],
    /// Shallow RAMs are made of LUTs instead.
    has_lut_ram: bool,
}

/// The 18-kbit block of the ECP5, Nexus, Gowin and Xilinx 7 series.
const RAM_18K: BlockRam = BlockRam {
    shapes: &[(512, 36), (1024, 18), (2048, 9), (4096, 4), (8192, 2), (16384, 1)],
    has_lut_ram: true,
};
const RAM_4K: BlockRam =
    BlockRam { shapes: &[(256, 16), (512, 8), (1024, 4), (2048, 2)], has_lut_ram: false };

#[derive(Debug)]
pub struct Device {
    pub name: &'static str,
    pub luts: u64,
    pub block_rams: usize,
    ram: &'static BlockRam,
}

const fn device(
    name: &'static str,
    luts: u64,
    block_rams: usize,
    ram: &'static BlockRam,
) -> Device {
    Device { name, luts, block_rams, ram }
}

pub const LFE5U_12F: Device = device("LFE5U-12F", 12_144, 32, &RAM_18K);
pub const LFE5U_25F: Device = device("LFE5U-25F", 24_288, 56, &RAM_18K);
pub const LFE5U_45F: Device = device("LFE5U-45F", 43_848, 108, &RAM_18K);
pub const LFE5U_85F: Device = device("LFE5U-85F", 83_640, 208, &RAM_18K);
pub const ICE40_HX8K: Device = device("iCE40HX8K", 7_680, 32, &RAM_4K);
pub const ICE40_UP5K: Device = device("iCE40UP5K", 5_280, 30, &RAM_4K);
pub const LIFCL_40: Device = device("LIFCL-40", 32_256, 84, &RAM_18K);
pub const GW2AR_18: Device = device("GW2AR-18", 20_736, 46, &RAM_18K);
pub const GW2A_18: Device = device("GW2A-18", 20_736, 46, &RAM_18K);

const DEVICES: &[Device] = &[
    LFE5U_12F,
    LFE5U_25F,
    LFE5U_45F,
    LFE5U_85F,
    ICE40_HX8K,
    ICE40_UP5K,
    LIFCL_40,
    GW2AR_18,
    GW2A_18,
    device("XC7A35T", 20_800, 100, &RAM_18K),
    device("XC7A100T", 63_400, 270, &RAM_18K),
    device("XC7Z010", 17_600, 120, &RAM_18K),
    device("XC7Z020", 53_200, 280, &RAM_18K),
];

/// A name without the differences that users' spellings of it have.
pub fn plain(name: &str) -> String {
    name.replace(['-', ' '], "").to_uppercase()
}

impl Device {
    /// Takes a name in any letter case, and with any speed grade and package after it.
    pub fn named(text: &str) -> Result<&'static Device, String> {
        DEVICES.iter().find(|device| plain(text).starts_with(&plain(device.name))).ok_or_else(
            || {
                let names: Vec<_> = DEVICES.iter().map(|device| device.name).collect();
                format!("the known devices are {}", names.join(", "))
            },
        )
    }

    /// The block RAMs that `memory` takes in the mode that suits it best.
    pub fn blocks_for(&self, memory: &Memory) -> usize {
        let blocks = |(depth, width): &(usize, usize)| {
            memory.depth.div_ceil(*depth) * memory.width.div_ceil(*width)
        };
        let is_of_luts = self.ram.has_lut_ram && memory.depth <= SHALLOW_RAM;
        self.ram.shapes.iter().map(blocks).min().filter(|_| !is_of_luts).unwrap_or_default()
    }

    pub fn blocks_used_by(&self, design: &Design) -> usize {
        design.memories().iter().map(|memory| self.blocks_for(memory)).sum()
    }
}
