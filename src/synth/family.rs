//! What sets one FPGA family's flow apart.

use serde::Serialize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Target {
    /// Lattice ECP5; by default the LFE5U-85F, speed 8
    Ecp5,
    /// Lattice iCE40; by default the HX8K
    Ice40,
    /// Gowin; by default the GW2AR-18, speed 8
    Gowin,
    /// Lattice Nexus; by default the LIFCL-40, speed 9
    Nexus,
    /// Xilinx 7 series; area only
    Xilinx,
}

/// The starts of the names of some cells, each with how many of a resource one takes.
pub type Cells = &'static [(&'static str, u64)];

pub struct Family {
    pub synthesis: &'static str,
    pub lut: Cells,
    /// The carry cells and LUT RAMs, which take the place of LUTs but are not reported as such.
    pub in_lut_sites: Cells,
    pub flip_flop: Cells,
    pub block_ram: Cells,
    /// What Yosys may make block RAMs of, where the router cannot time all that it would choose.
    pub ram_library: Option<&'static str>,
    /// The cells through which the router follows no path.
    pub untimed: &'static [&'static str],
    pub router: &'static str,
    /// The router's name for a block RAM.
    pub ram_site: &'static str,
    /// A flip-flop that takes `a ^ b`, in the family's own cells.
    pub scan_cell: &'static str,
    /// What gives the harness its pads, where the router does not.
    pub pads: &'static str,
}

const ECP5: Family = Family {
    synthesis: "synth_ecp5",
    lut: &[("LUT4", 1)],
    in_lut_sites: &[("CCU2C", 2), ("TRELLIS_DPR16X4", 6)],
    flip_flop: &[("TRELLIS_FF", 1)],
    block_ram: &[("DP16KD", 1), ("PDPW16KD", 1)],
    ram_library: None,
    untimed: &[],
    router: "nextpnr-ecp5",
    ram_site: "DP16KD",
    scan_cell: "LUT4 #(.INIT(16'h6666)) lut (.A(a), .B(b), .C(1'b0), .D(1'b0), .Z(d));
    TRELLIS_FF #(.CEMUX(\"1\")) ff (.CLK(clk), .LSR(1'b0), .DI(d), .Q(q));",
    pads: "",
};

const ICE40: Family = Family {
    synthesis: "synth_ice40",
    lut: &[("SB_LUT4", 1)],
    in_lut_sites: &[],
    flip_flop: &[("SB_DFF", 1)],
    block_ram: &[("SB_RAM40_4K", 1)],
    ram_library: None,
    untimed: &[],
    router: "nextpnr-ice40",
    ram_site: "ICESTORM_RAM",
    scan_cell: "SB_LUT4 #(.LUT_INIT(16'h6666)) lut (.I0(a), .I1(b), .I2(1'b0), .I3(1'b0), .O(d));
    SB_DFF ff (.C(clk), .D(d), .Q(q));",
    pads: "",
};

/// nextpnr 0.11 has no timing for the read port of Gowin's true dual-port RAMs, which Yosys prefers.
const GOWIN_SEMI_DUAL_PORT_RAM: &str = r#"ram block $__GOWIN_SDP_ {
    cost 128; abits 14; widths 1 2 4 9 18 36 per_port; byte 9; init no_undef;
    port sw "W" { clock posedge; clken; wrbe_separate; }
    port sr "R" { clock posedge; clken; rdinit zero; option "RESET_MODE" "SYNC" { rdsrst zero ungated; } }
}
"#;

const GOWIN: Family = Family {
    synthesis: "synth_gowin -family gw2a -noiopads",
    lut: &[("LUT", 1)],
    in_lut_sites: &[("ALU", 1), ("RAM16SDP", 4)],
    flip_flop: &[("DFF", 1)],
    block_ram: &[("SP", 1), ("SDP", 1), ("DP", 1)],
    ram_library: Some(GOWIN_SEMI_DUAL_PORT_RAM),
    untimed: &["DPB", "DPX9B"],
    router: "nextpnr-himbaechel-gowin",
    ram_site: "BSRAM",
    scan_cell: "LUT2 #(.INIT(4'h6)) lut (.I0(a), .I1(b), .F(d));
    DFF ff (.CLK(clk), .D(d), .Q(q));",
    pads: "iopadmap -bits -inpad IBUF O:I -outpad OBUF I:O A:top; hilomap -singleton -hicell VCC V -locell GND G; ",
};

/// nextpnr cannot place the carry chains that Yosys makes for this family.
const NEXUS: Family = Family {
    synthesis: "synth_nexus -noiopad -noccu2",
    lut: &[("LUT4", 1), ("WIDEFN9", 2)],
    in_lut_sites: &[("DPR16X4", 6)],
    flip_flop: &[("FD1P3", 1)],
    block_ram: &[("SP16K", 1), ("DP16K", 1), ("PDP16K", 1), ("PDPSC16K", 1)],
    ram_library: None,
    untimed: &[],
    router: "nextpnr-nexus",
    ram_site: "OXIDE_EBR",
    scan_cell: "LUT4 #(.INIT(\"0x6666\")) lut (.A(a), .B(b), .C(1'b0), .D(1'b0), .Z(d));
    FD1P3IX #(.GSR(\"DISABLED\")) ff (.CK(clk), .CD(1'b0), .SP(1'b1), .D(d), .Q(q));",
    pads: "iopadmap -bits -inpad IB O:I -outpad OB I:O A:top; hilomap -singleton -hicell VHI Z -locell VLO Z; ",
};

/// No open router is used for it.
const XILINX: Family = Family {
    synthesis: "synth_xilinx -flatten",
    lut: &[("LUT", 1)],
    in_lut_sites: &[],
    flip_flop: &[("FD", 1)],
    block_ram: &[("RAMB18", 1), ("RAMB36", 2)],
    ram_library: None,
    untimed: &[],
    router: "",
    ram_site: "",
    scan_cell: "",
    pads: "",
};

impl Target {
    pub fn family(self) -> &'static Family {
        match self {
            Target::Ecp5 => &ECP5,
            Target::Ice40 => &ICE40,
            Target::Gowin => &GOWIN,
            Target::Nexus => &NEXUS,
            Target::Xilinx => &XILINX,
        }
    }
}
