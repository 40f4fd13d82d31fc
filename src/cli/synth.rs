//! `synth`: a core's area and clock rate.

use super::args::CoreArgs;
use super::generate::replace::edited;
use super::output::{note, print, print_json, progress, table};
use crate::check::printable;
use crate::synth::{self, Choice, Report};
use anyhow::{Context, Result, bail};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    part: Choice,
    /// Route once for each of these seeds, and report the median
    #[arg(long, value_name = "N,...", value_delimiter = ',', default_value = "1")]
    seed: Vec<u32>,
    /// Stop after synthesis, and report only the area
    #[arg(long, conflicts_with = "seed")]
    no_route: bool,
    /// Keep the netlist, any floorplan, and the tools' logs in this folder
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    core: CoreArgs,
}

pub fn run(args: &Args) -> Result<()> {
    let design = args.core.bare_setup()?.design();
    let temporary = tempfile::tempdir()?;
    let folder = args.output.as_deref().unwrap_or(temporary.path());
    std::fs::create_dir_all(folder).with_context(|| printable(folder))?;
    let core = folder.join(synth::CORE_FILE);
    if edited(&core)?.is_some() {
        bail!(
            "{} is not a file that lzwcore wrote; choose another folder with -o",
            printable(&core)
        );
    }
    let mut seeds = if args.no_route { Vec::new() } else { args.seed.clone() };
    seeds.sort_unstable();
    seeds.dedup();
    let spinner = progress(0, "synthesizing");
    let report = synth::run(&design, &args.part, &seeds, folder)?;
    drop(spinner);
    if args.json {
        print_json(&report)?
    } else {
        print(summary(&report))?
    }
    match report.misfit {
        Some(misfit) if args.part.device.is_some() => bail!(misfit),
        // Without a device, the question is the area in that family, whichever chip has room for it.
        Some(misfit) => note(format_args!("lzwcore: warning: {misfit}")),
        None => {}
    }
    Ok(())
}

fn summary(report: &Report) -> String {
    let rows = [
        ("LUTs", report.luts.to_string()),
        ("flip-flops", report.flip_flops.to_string()),
        ("block RAMs", report.block_rams.to_string()),
        ("MHz", report.mhz.map_or("not routed".into(), |mhz| format!("{mhz:.1}"))),
    ];
    let mut text =
        table(&[&report.device, ""], 1..2, rows.map(|(name, value)| vec![name.into(), value]));
    if report.ports_on_registers {
        text += "\n\nA route for this package puts a register on each port, and not a pin. Those are not counted.";
    }
    if !report.critical_path.is_empty() {
        let mut elapsed = 0.0;
        let steps = report.critical_path.iter().map(|step| {
            elapsed += step.nanoseconds;
            // Yosys names a generated cell after a signal, and then after every cell on the way.
            let name = ["_LUT", "_SB_", "_PFUMX", "_L6MUX", "_CCU2", "_TRELLIS", "$"]
                .iter()
                .fold(step.name.as_str(), |name, mark| {
                    name.split(mark).find(|part| !part.is_empty()).unwrap_or(name)
                });
            vec![
                format!("{:.2}", step.nanoseconds),
                format!("{elapsed:.2}"),
                step.kind.clone(),
                name.into(),
            ]
        });
        text += &format!("\n\n{}", table(&["ns", "total", "critical path", "near"], 0..2, steps));
    }
    format!("{text}\n\n{}", report.tools.join("\n"))
}
