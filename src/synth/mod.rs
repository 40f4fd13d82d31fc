//! Synthesis, placement and routing with Yosys and nextpnr.

mod advice;
mod area;
pub mod device;
mod family;
pub mod floorplan;
mod harness;
mod part;
mod route;
mod tools;

pub use family::Target;
pub use part::Choice;
pub use route::{PathStep, Routed};

use anyhow::{Context, Result, anyhow, bail};
use area::Area;
use lzwcore_hw::{Core, Design};
use part::Part;
use rayon::prelude::*;
use route::Shortage;
use serde::Serialize;
use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use tools::Tool;

pub const CORE_FILE: &str = "core.v";

#[derive(Debug, Serialize)]
pub struct Report {
    pub target: Target,
    pub device: String,
    pub package: Option<&'static str>,
    /// The design is routed between registers, and not on the package's pins.
    pub ports_on_registers: bool,
    pub luts: u64,
    pub flip_flops: u64,
    pub block_rams: u64,
    /// Why a design that has not been routed does not fit the device, and what would.
    #[serde(skip)]
    pub misfit: Option<String>,
    /// The median over the seeds, if the design was routed.
    pub mhz: Option<f64>,
    pub mhz_by_seed: BTreeMap<u32, f64>,
    /// The critical path of the median run.
    pub critical_path: Vec<PathStep>,
    pub cells: BTreeMap<String, u64>,
    pub tools: Vec<String>,
}

/// Yosys's wide LUTs make these encoders up to half as large again, and at most a little faster.
fn shuns_wide_luts(design: &Design) -> bool {
    let engine = design.engine();
    engine.core == Core::Encoder
        && (engine.is_pipelined() || engine.recycles() || engine.has_predictor())
}

/// Yosys's own script for ABC gives the pipelined matcher's loop one level of LUTs too many. This one
/// balances the logic for delay, and counts a wire between two LUTs as the 900 ps that it can take.
const BALANCED_MAPPING: &str = r#"scratchpad -set abc9.script "+&scorr;&sweep;&dsdb;&st;&b,-d;&dch,-f;&if,-W,900,-C,32,-v;&mfs"; "#;

/// Runs the flow in `folder`, and routes once for each seed.
pub fn run(design: &Design, choice: &Choice, seeds: &[u32], folder: &Path) -> Result<Report> {
    let top = design.default_name();
    let ports = design.ports();
    let pins = ports.iter().map(|port| port.width).sum();
    let (target, part) = choice.part(pins)?;
    let family = target.family();
    let routed_part = part.as_ref().filter(|_| !seeds.is_empty());
    let router = routed_part.map(|_| Tool::find(family.router, false)).transpose()?;
    // A YoWASP router gets the Yosys of the same age, and Debian's lacks the newer families' cells.
    let is_new = matches!(target, Target::Gowin | Target::Nexus);
    let yosys = Tool::find("yosys", is_new || router.as_ref().is_some_and(Tool::is_yowasp))?;
    let device = part.as_ref().map_or("Xilinx 7 series".into(), Part::title);
    let ports_on_registers = part.as_ref().is_some_and(|part| part.package.pins < pins);

    fs::write(folder.join(CORE_FILE), design.verilog(&top)?)?;

    let narrow =
        if shuns_wide_luts(design) && target != Target::Ice40 { " -nowidelut" } else { "" };
    let synthesis = format!("{}{narrow} -top {top}", family.synthesis);
    let mut script = format!("read_verilog {CORE_FILE}; ");
    if target == Target::Ecp5 && design.engine().is_pipelined() {
        script += BALANCED_MAPPING;
    }
    if let Some(library) = family.ram_library {
        fs::write(folder.join("rams.txt"), library)?;
        script += &format!(
            "{synthesis} -run :map_ram; memory_libmap -lib rams.txt -no-auto-block; {synthesis} -run map_ram:; "
        );
    } else {
        script += &format!("{synthesis}; ");
    }
    let has_floorplan = !choice.no_floorplan
        && part.as_ref().is_some_and(|it| it.chip.device.name == device::LFE5U_85F.name);
    if let Some(floorplan) = floorplan::script(design).filter(|_| has_floorplan) {
        fs::write(folder.join("floorplan.ys"), floorplan)?;
        script += "script floorplan.ys; ";
    }
    script += "write_json core.json; write_verilog -noattr netlist.v";
    let mut netlist = "core.json";
    if router.is_some() && ports_on_registers {
        fs::write(folder.join("harness.v"), harness::verilog(family, &top, &ports))?;
        netlist = "harness.json";
        script += &format!(
            "; read_verilog harness.v; hierarchy -top {}; flatten; {}write_json {netlist}",
            harness::NAME,
            family.pads
        );
    }
    yosys.run(folder, "yosys.log", &["-p", &script])?;
    let cells = count_cells(&fs::read(folder.join("core.json"))?, &top.to_string())?;
    let area = Area::of(family, &cells);
    let misfit = part.as_ref().and_then(|part| area.misfit(part, design));

    let mut runs = Vec::new();
    let mut tools = vec![yosys.version()];
    if let Some((part, tool)) = routed_part.zip(router) {
        if let Some(misfit) = misfit {
            bail!(misfit);
        }
        if let Some(cell) = family.untimed.iter().find(|cell| cells.contains_key(**cell)) {
            bail!(
                "the netlist has {cell} cells, which nextpnr does not time, so it would give a clock rate that is too high; --no-route gives the area"
            );
        }
        let (options, pin_file) = part.router_options();
        if !pin_file.is_empty() {
            fs::write(folder.join("pins.txt"), pin_file)?;
        }
        let options: Vec<&str> = options.split(' ').chain(["--json", netlist]).collect();
        let explain = |error: anyhow::Error| match error.downcast_ref::<Shortage>() {
            Some(Shortage { used, available, .. }) => {
                anyhow!(
                    "the core does not fit the {device}: {error}; {}",
                    advice::for_logic(design, *used, *available)
                )
            }
            None => error,
        };
        let route = |seed: &u32| route::run(&tool, &options, *seed, folder).map_err(explain);
        runs = seeds.par_iter().map(route).collect::<Result<Vec<Routed>>>()?;
        runs.sort_by(|first, second| first.mhz.total_cmp(&second.mhz));
        tools.push(tool.version());
    }
    let median = runs.get(runs.len().saturating_sub(1) / 2);
    Ok(Report {
        target,
        device,
        package: part.map(|part| part.package.name),
        ports_on_registers,
        luts: area.luts,
        flip_flops: area.flip_flops,
        block_rams: area.block_rams,
        misfit,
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
