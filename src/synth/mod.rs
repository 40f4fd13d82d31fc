//! Synthesis, placement and routing with Yosys and nextpnr.

mod route;
mod tools;

pub use route::{PathStep, Routed};

use anyhow::{Context, Result};
use lzwcore_hw::{Config, Design};
use rayon::prelude::*;
use serde::Serialize;
use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use tools::Tool;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Target {
    /// Lattice LFE5U-85F, speed 8, CABGA381
    Ecp5,
    /// Lattice iCE40 HX8K, CT256
    Ice40,
    /// Xilinx 7 series; area only
    Xilinx,
}

/// What sets one FPGA family's flow apart.
struct Family {
    device: &'static str,
    synthesis: &'static str,
    /// The router and its device options.
    router: Option<(&'static str, &'static [&'static str])>,
    /// The starts of the names of each kind of cell.
    lut: &'static str,
    flip_flop: &'static str,
    block_ram: &'static str,
}

impl Target {
    fn family(self) -> Family {
        match self {
            Target::Ecp5 => Family {
                device: "LFE5U-85F, speed 8, CABGA381",
                synthesis: "synth_ecp5",
                router: Some(("nextpnr-ecp5", &["--85k", "--speed", "8", "--package", "CABGA381"])),
                lut: "LUT4",
                flip_flop: "TRELLIS_FF",
                block_ram: "DP16KD",
            },
            Target::Ice40 => Family {
                device: "iCE40 HX8K, CT256",
                synthesis: "synth_ice40",
                router: Some(("nextpnr-ice40", &["--hx8k", "--package", "ct256"])),
                lut: "SB_LUT4",
                flip_flop: "SB_DFF",
                block_ram: "SB_RAM40_4K",
            },
            Target::Xilinx => Family {
                device: "Xilinx 7 series",
                synthesis: "synth_xilinx -flatten",
                router: None,
                lut: "LUT",
                flip_flop: "FD",
                block_ram: "RAMB",
            },
        }
    }
}

#[derive(Debug, Serialize)]
pub struct Report {
    pub target: Target,
    pub device: &'static str,
    pub luts: u64,
    pub flip_flops: u64,
    pub block_rams: u64,
    /// The median over the seeds, if the design was routed.
    pub mhz: Option<f64>,
    pub mhz_by_seed: BTreeMap<u32, f64>,
    /// That of the median run.
    pub critical_path: Vec<PathStep>,
    pub cells: BTreeMap<String, u64>,
    pub tools: Vec<String>,
}

/// Runs the flow in `folder`, and routes once for each seed.
pub fn run(config: &Config, target: Target, seeds: &[u32], folder: &Path) -> Result<Report> {
    let family = target.family();
    let router = family.router.filter(|_| !seeds.is_empty());
    let router = router
        .map(|(name, options)| Ok::<_, anyhow::Error>((Tool::find(name, false)?, options)))
        .transpose()?;
    // A YoWASP router gets the Yosys of the same age.
    let yosys = Tool::find("yosys", router.as_ref().is_some_and(|(tool, _)| tool.is_yowasp()))?;

    let top = Design::from(config).default_name();
    fs::write(folder.join("core.v"), Design::from(config).verilog(&top)?)?;
    let script = format!(
        "read_verilog core.v; {} -top {top}; write_json core.json; write_verilog -noattr netlist.v",
        family.synthesis
    );
    yosys.run(folder, "yosys.log", &["-p", &script])?;
    let cells = count_cells(&fs::read(folder.join("core.json"))?, &top.to_string())?;
    let count = |start: &str| {
        cells.iter().filter(|(name, _)| name.starts_with(start)).map(|(_, count)| count).sum()
    };

    let (mut runs, mut tools) = (Vec::new(), vec![yosys.version()]);
    if let Some((tool, options)) = router {
        let route = |seed: &u32| route::run(&tool, options, *seed, folder, family.device);
        runs = seeds.par_iter().map(route).collect::<Result<Vec<Routed>>>()?;
        runs.sort_by(|first, second| first.mhz.total_cmp(&second.mhz));
        tools.push(tool.version());
    }
    let median = runs.get(runs.len().saturating_sub(1) / 2);
    Ok(Report {
        target,
        device: family.device,
        luts: count(family.lut),
        flip_flops: count(family.flip_flop),
        block_rams: count(family.block_ram),
        mhz: median.map(|run| run.mhz),
        mhz_by_seed: runs.iter().map(|run| (run.seed, run.mhz)).collect(),
        critical_path: median.map(|run| run.critical_path.clone()).unwrap_or_default(),
        cells,
        tools,
    })
}

fn count_cells(netlist: &[u8], top: &str) -> Result<BTreeMap<String, u64>> {
    let netlist: serde_json::Value =
        serde_json::from_slice(netlist).context("Yosys wrote an unreadable netlist")?;
    let cells =
        netlist["modules"][top]["cells"].as_object().context("Yosys's netlist has no cells")?;
    let mut counts = BTreeMap::new();
    for kind in
        cells.values().filter_map(|cell| cell["type"].as_str()).filter(|kind| *kind != "$scopeinfo")
    {
        *counts.entry(kind.to_string()).or_default() += 1;
    }
    Ok(counts)
}
