//! One run of nextpnr, and what its log says.

use super::tools::Tool;
use anyhow::{Context, Result, bail};
use serde::Serialize;
use serde_json::Value;
use std::fs;
use std::path::Path;

/// One cell or wire on the critical path.
#[derive(Clone, Debug, Serialize)]
pub struct PathStep {
    pub kind: String,
    pub name: String,
    pub nanoseconds: f64,
}

pub struct Routed {
    pub seed: u32,
    pub mhz: f64,
    pub critical_path: Vec<PathStep>,
}

pub fn run(
    router: &Tool,
    options: &[&str],
    seed: u32,
    folder: &Path,
    device: &str,
) -> Result<Routed> {
    let (log, report, seed_text) =
        (format!("route-{seed}.log"), format!("route-{seed}.json"), seed.to_string());
    let common = [
        "--json",
        "core.json",
        "--freq",
        "100",
        "--timing-allow-fail",
        "--seed",
        &seed_text,
        "--report",
        &report,
    ];
    let result = router.run(folder, &log, &[options, &common].concat());
    let log = String::from_utf8_lossy(&fs::read(folder.join(log))?).into_owned();
    let shortages: Vec<String> = log.lines().filter_map(shortage).collect();
    if !shortages.is_empty() {
        bail!("the core does not fit the {device}: {}", shortages.join("; "));
    }
    result?;
    let mhz = log.lines().rev().find_map(frequency).context("nextpnr reported no clock rate")?;
    let report: Value = serde_json::from_slice(&fs::read(folder.join(report))?)?;
    Ok(Routed {
        seed,
        mhz,
        critical_path: critical_path(&report).context("nextpnr reported no critical path")?,
    })
}

/// Reads a line such as `Info:  ICESTORM_RAM:  56/  32  175%`, if it is over the limit.
fn shortage(line: &str) -> Option<String> {
    let (resource, usage) = line.strip_prefix("Info:")?.split_once(':')?;
    let (used, rest) = usage.strip_suffix('%')?.split_once('/')?;
    let (used, available): (u64, u64) =
        (used.trim().parse().ok()?, rest.split_whitespace().next()?.parse().ok()?);
    let resource = resource.trim();
    let meaning = match resource {
        "ICESTORM_RAM" | "DP16KD" => "block RAMs",
        "SB_IO" | "TRELLIS_IO" => "pins",
        _ => "cells",
    };
    (used > available)
        .then(|| format!("it needs {used} {meaning} ({resource}), and there are {available}"))
}

fn frequency(line: &str) -> Option<f64> {
    let (_, rest) = line.split_once("Max frequency for clock")?;
    rest.split_once(" MHz")?.0.rsplit(' ').next()?.parse().ok()
}

fn critical_path(report: &Value) -> Option<Vec<PathStep>> {
    let is_clocked = |end: &Value| end.as_str().is_some_and(|end| end.starts_with("posedge"));
    let paths = report["critical_paths"].as_array()?;
    let path = paths.iter().find(|path| is_clocked(&path["from"]) && is_clocked(&path["to"]))?;
    let step = |step: &Value| {
        Some(PathStep {
            kind: step["type"].as_str()?.into(),
            name: step["net"].as_str().or(step["to"]["cell"].as_str())?.into(),
            nanoseconds: (step["delay"].as_f64()? * 1000.0).round() / 1000.0,
        })
    };
    path["path"].as_array()?.iter().map(step).collect()
}
