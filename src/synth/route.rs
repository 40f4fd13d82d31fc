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

#[derive(Debug, thiserror::Error)]
#[error("it needs {used} {kind} ({resource}), and there are {available}")]
pub struct Shortage {
    pub kind: &'static str,
    pub resource: String,
    pub used: u64,
    pub available: u64,
}

pub struct Routed {
    pub seed: u32,
    pub mhz: f64,
    pub critical_path: Vec<PathStep>,
}

pub fn run(router: &Tool, options: &[&str], seed: u32, folder: &Path) -> Result<Routed> {
    let log = format!("route-{seed}.log");
    let report = format!("route-{seed}.json");
    let seed_text = seed.to_string();
    let common =
        ["--freq", "100", "--timing-allow-fail", "--seed", &seed_text, "--report", &report];
    let result = router.run(folder, &log, &[options, &common].concat());
    let log = String::from_utf8_lossy(&fs::read(folder.join(log))?).into_owned();
    if let Some(worst) =
        log.lines().filter_map(shortage).max_by_key(|it| it.used * 1000 / it.available.max(1))
    {
        bail!(worst);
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

/// Reads a line such as `Info:  ICESTORM_LC:  9000/ 7680  117%`, if it is over the limit.
fn shortage(line: &str) -> Option<Shortage> {
    let (resource, usage) = line.strip_prefix("Info:")?.split_once(':')?;
    let (used, rest) = usage.strip_suffix('%')?.split_once('/')?;
    let (used, available): (u64, u64) =
        (used.trim().parse().ok()?, rest.split_whitespace().next()?.parse().ok()?);
    (used > available).then(|| Shortage {
        kind: "cells",
        resource: resource.trim().into(),
        used,
        available,
    })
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
