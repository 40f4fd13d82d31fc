//! The chips that can be routed, with their speed grades and packages.

use super::device::{self, Device, plain};
use super::family::Target;
use crate::options::Usage;

pub struct Package {
    pub name: &'static str,
    /// How many ports it takes. With none, a design is always routed between registers.
    pub pins: usize,
    /// Where a router wants them named: the pins of the harness's clock, input and output.
    harness_pins: [&'static str; 3],
}

const fn package(name: &'static str, pins: usize) -> Package {
    Package { name, pins, harness_pins: [""; 3] }
}

const fn harnessed(name: &'static str, harness_pins: [&'static str; 3]) -> Package {
    Package { name, pins: 0, harness_pins }
}

pub struct Chip {
    pub target: Target,
    pub device: Device,
    /// The router's name for it.
    code: &'static str,
    /// The default first.
    speeds: &'static [u8],
    /// A design gets the first that has a pin for every port.
    packages: &'static [Package],
}

const fn ecp5(device: Device, code: &'static str, packages: &'static [Package]) -> Chip {
    Chip { target: Target::Ecp5, device, code, speeds: &[8, 7, 6], packages }
}

const SMALL_ECP5: &[Package] = &[
    package("CABGA381", 197),
    package("CABGA256", 197),
    package("CSFBGA285", 118),
    package("TQFP144", 98),
];

/// Each family's default comes first.
const CHIPS: &[Chip] = &[
    ecp5(
        device::LFE5U_85F,
        "--85k",
        &[
            package("CABGA381", 205),
            package("CABGA756", 365),
            package("CABGA554", 259),
            package("CSFBGA285", 118),
        ],
    ),
    ecp5(
        device::LFE5U_45F,
        "--45k",
        &[
            package("CABGA381", 203),
            package("CABGA554", 245),
            package("CABGA256", 197),
            package("CSFBGA285", 118),
            package("TQFP144", 98),
        ],
    ),
    ecp5(device::LFE5U_25F, "--25k", SMALL_ECP5),
    ecp5(device::LFE5U_12F, "--12k", SMALL_ECP5),
    Chip {
        target: Target::Ice40,
        device: device::ICE40_HX8K,
        code: "--hx8k",
        speeds: &[],
        packages: &[package("CT256", 206), package("CB132", 95)],
    },
    Chip {
        target: Target::Ice40,
        device: device::ICE40_UP5K,
        code: "--up5k",
        speeds: &[],
        packages: &[package("SG48", 39)],
    },
    Chip {
        target: Target::Gowin,
        device: device::GW2AR_18,
        code: "GW2AR",
        speeds: &[8, 9, 7],
        packages: &[harnessed("QN88", ["4", "15", "16"])],
    },
    Chip {
        target: Target::Gowin,
        device: device::GW2A_18,
        code: "GW2A",
        speeds: &[8, 9, 7],
        packages: &[harnessed("PG256", ["H11", "C13", "A13"])],
    },
    Chip {
        target: Target::Nexus,
        device: device::LIFCL_40,
        code: "LIFCL-40",
        speeds: &[9, 8, 7],
        packages: &[harnessed("BG400", ["L13", "E17", "F13"])],
    },
];

/// What the user has said of the part. `None` takes the default.
#[derive(Clone, Debug, clap::Args)]
pub struct Choice {
    /// The FPGA family
    #[arg(long, required_unless_present = "device")]
    target: Option<Target>,
    /// The chip, such as LFE5U-25F, iCE40UP5K or GW2A-18
    #[arg(long, value_name = "NAME")]
    pub device: Option<String>,
    /// The chip's speed grade
    #[arg(long, value_name = "N")]
    speed: Option<u8>,
    /// The chip's package, such as CABGA256 [default: one that has a pin for every port]
    #[arg(long, value_name = "NAME")]
    package: Option<String>,
    /// Leave the floorplan out, where the design has one
    #[arg(long)]
    pub no_floorplan: bool,
}

/// A chip in one speed grade and package.
pub struct Part {
    pub chip: &'static Chip,
    speed: Option<u8>,
    pub package: &'static Package,
}

fn listed(names: impl Iterator<Item = impl ToString>) -> String {
    names.map(|name| name.to_string()).collect::<Vec<_>>().join(", ")
}

impl Choice {
    /// The family, and the part for a design of `pins` ports if the family can be routed.
    pub fn part(&self, pins: usize) -> Result<(Target, Option<Part>), Usage> {
        if self.target == Some(Target::Xilinx) {
            return match (&self.device, self.speed, &self.package) {
                (None, None, None) => Ok((Target::Xilinx, None)),
                _ => Err(Usage("--target xilinx gives only the area, so it takes no --device, --speed or --package".into())),
            };
        }
        let chips = || CHIPS.iter().filter(|chip| self.target.is_none_or(|it| it == chip.target));
        let is_named = |wanted: &Option<String>, name: &str| {
            wanted.as_ref().is_none_or(|it| plain(it) == plain(name))
        };
        let chip = chips().find(|chip| is_named(&self.device, chip.device.name)).ok_or_else(|| {
            let whose = if self.target.is_some() { " of that --target" } else { "" };
            Usage(format!(
                "--device: the known devices{whose} are {}; the rest of a part number goes in --speed and --package",
                listed(chips().map(|chip| chip.device.name))
            ))
        })?;
        let name = chip.device.name;
        if self.speed.is_some_and(|speed| !chip.speeds.contains(&speed)) {
            return Err(Usage(match chip.speeds {
                [] => format!("--speed: the {name} has no speed grades"),
                speeds => format!("--speed: the {name} has {}", listed(speeds.iter())),
            }));
        }
        let packages = || chip.packages.iter().filter(|it| is_named(&self.package, it.name));
        let package =
            packages().find(|it| it.pins >= pins).or(packages().next()).ok_or_else(|| {
                Usage(format!(
                    "--package: the known ones of the {name} are {}",
                    listed(chip.packages.iter().map(|it| it.name))
                ))
            })?;
        let speed = self.speed.or(chip.speeds.first().copied());
        Ok((chip.target, Some(Part { chip, speed, package })))
    }
}

impl Part {
    pub fn title(&self) -> String {
        let name = self.chip.device.name.replace("iCE40", "iCE40 ");
        let speed = self.speed.map_or(String::new(), |speed| format!(", speed {speed}"));
        format!("{name}{speed}, {}", self.package.name)
    }

    /// The router's options, and the text of the file `pins.txt` that they may name.
    pub fn router_options(&self) -> (String, String) {
        let (code, package, speed) =
            (self.chip.code, self.package.name, self.speed.unwrap_or_default());
        let pins = |line: fn(&str, &str) -> String| {
            ["clk", "scan_in", "scan_out"]
                .iter()
                .zip(self.package.harness_pins)
                .map(|(port, pin)| line(port, pin))
                .collect()
        };
        match self.chip.target {
            Target::Ecp5 => (format!("{code} --speed {speed} --package {package}"), String::new()),
            Target::Gowin => (
                format!(
                    "--device {code}-LV18{package}C{speed}/I{} --vopt family=GW2A-18C --vopt cst=pins.txt",
                    speed - 1
                ),
                pins(|port, pin| format!("IO_LOC \"{port}\" {pin};\n")),
            ),
            Target::Nexus => (
                format!("--device {code}-{speed}{package}C --router router1 --pdc pins.txt"),
                pins(|port, pin| format!("ldc_set_location -site {{{pin}}} [get_ports {port}]\n")),
            ),
            _ => (format!("{code} --package {}", package.to_lowercase()), String::new()),
        }
    }

    /// The smallest chip of the same family that has this many LUTs and block RAMs.
    pub fn larger_device(&self, luts: u64, block_rams: usize) -> Option<&'static str> {
        let roomy = CHIPS.iter().filter(|it| {
            it.target == self.chip.target
                && it.device.block_rams >= block_rams
                && it.device.luts >= luts
        });
        roomy.min_by_key(|it| it.device.block_rams).map(|it| it.device.name)
    }
}
