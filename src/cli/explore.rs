//! `explore`: which encoder suits this data.

use super::args::format_parser;
use super::guard::{Guard, OwnFile, inputs_beside};
use super::output::{print, print_json, progress, table};
use super::plot;
use super::point::Point;
use super::staged::write_file;
use crate::check::request::byte_count;
use crate::check::{self, Ending, Input, Job, Jobs, Receiver, Rig, Setup};
use crate::model::figures::quotient;
use crate::{Format, Options};
use anyhow::{Context, Result};
use indicatif::ProgressBar;
use lzwcore_hw::{Design, Settings};
use lzwcore_sim::Report;
use rayon::prelude::*;
use std::io;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// Files and folders of your data; each file is one packet
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    /// The formats to try
    #[arg(long, value_delimiter = ',', default_value = "z,gif,tiff,multilevel,rrlzw,recycle", value_parser = format_parser())]
    format: Vec<Format>,
    /// The code widths to try, each with the formats that have it [default: 10,12,14,16]
    #[arg(short = 'b', long, value_name = "N,...", value_delimiter = ',')]
    max_bits: Vec<u8>,
    /// The input widths to try
    #[arg(long, value_name = "N,...", value_delimiter = ',', default_value = "1,2,4")]
    bytes_per_cycle: Vec<usize>,
    /// The numbers of ways to try
    #[arg(long, value_name = "N,...", value_delimiter = ',', default_value = "2,4,8")]
    ways: Vec<usize>,
    /// The numbers of lanes to try, each with the formats that have segments
    #[arg(long, value_name = "N,...", value_delimiter = ',', default_value = "1")]
    lanes: Vec<usize>,
    /// The segment sizes to try [default: 8K with several lanes, else none]
    #[arg(long, value_name = "S,...", value_delimiter = ',', value_parser = byte_count)]
    segment: Vec<u64>,
    /// Print one JSON object
    #[arg(long, conflicts_with = "csv")]
    json: bool,
    /// Print CSV
    #[arg(long)]
    csv: bool,
    /// Also draw the points in this SVG file
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
}

/// Every combination of width, ways and lanes.
fn shapes(args: &Args) -> Vec<Settings> {
    let mut shapes = Vec::new();
    for &width in &args.bytes_per_cycle {
        for &ways in &args.ways {
            let single =
                Settings { bytes_per_cycle: Some(width), ways: Some(ways), ..Settings::default() };
            shapes
                .extend(args.lanes.iter().map(|lanes| Settings { lanes: Some(*lanes), ..single }));
        }
    }
    shapes
}

/// Every combination, less the widths and the arrays that only some of the formats have.
fn setups(args: &Args) -> Result<Vec<Setup>> {
    let mut setups: Vec<Setup> = Vec::new();
    let max_bits = match (&args.max_bits[..], args.format.iter().any(|format| format.widest() > 12))
    {
        ([], true) => &[10, 12, 14, 16],
        ([], false) => &[10, 12][..],
        (chosen, _) => chosen,
    };
    let segments: Vec<Option<u64>> = match &args.segment[..] {
        [] => vec![None],
        chosen => chosen.iter().copied().map(Some).collect(),
    };
    let any_has_segments = args.format.iter().any(|format| !format.is_framed());
    for &format in &args.format {
        let is_left_to_others = |bits: u8| {
            bits > format.widest() && args.format.iter().any(|other| bits <= other.widest())
        };
        for &bits in max_bits.iter().filter(|bits| !is_left_to_others(**bits)) {
            for (shape, &segment) in shapes(args)
                .into_iter()
                .flat_map(|shape| segments.iter().map(move |it| (shape, it)))
            {
                let is_array = segment.is_some() || shape.lanes > Some(1);
                let is_too_wide = format == Format::Recycle
                    && shape.bytes_per_cycle == Some(4)
                    && (args.format.len() > 1 || args.bytes_per_cycle.len() > 1);
                if is_too_wide || (format.is_framed() && any_has_segments && is_array) {
                    continue;
                }
                let setup =
                    Setup::new(shape, Options { segment, ..Options::new(format).max_bits(bits) })?;
                if setups.iter().all(|known| known.config != setup.config) {
                    setups.push(setup);
                }
            }
        }
    }
    Ok(setups)
}

/// No byte is too wide for these encoders, so there is nothing to hear of.
struct Discard;

impl Receiver<'_> for Discard {
    fn bytes(&mut self, _: &Job, _: &[u8]) -> io::Result<()> {
        Ok(())
    }

    fn end(&mut self, _: &Job, _: Ending) -> io::Result<()> {
        Ok(())
    }
}

fn measure(setup: &Setup, inputs: &[Input], bar: &ProgressBar) -> Result<Point> {
    let (rig, mut total) = (Rig::default(), Report::default());
    for input in inputs {
        let encode = || -> Result<Report> {
            Ok(check::run(
                &rig,
                &Jobs::to_encode(setup, input.open()?).all,
                &|count| bar.inc(count),
                &mut Discard,
            )?)
        };
        total += encode().with_context(|| input.name.clone())?;
    }
    let config = setup.config;
    Ok(Point {
        format: config.format.name(),
        max_bits: config.max_bits,
        width: config.bytes_per_cycle,
        ways: config.ways,
        input_bytes: total.input_bytes,
        output_bytes: total.output_bytes,
        cycles: total.cycles,
        bytes_per_cycle: quotient(total.input_bytes, total.cycles),
        dropped_entries: total.dropped_entries,
        memory_bits: Design::from(&config).memory_bits(),
        pareto: false,
        command: format!("lzwcore generate {} -o rtl", config.options()),
        lanes: config.lanes,
        segment: config.segment,
    })
}

pub fn run(args: &Args) -> Result<()> {
    let setups = setups(args)?;
    let mut inputs = inputs_beside(
        &args.paths,
        &[(args.plot.as_deref(), OwnFile::Plot)],
        &mut Guard::default(),
    )?;
    Input::keep_small_ones(&mut inputs)?;
    let bar = progress(
        inputs.iter().map(|input| input.size).sum::<u64>() * setups.len() as u64,
        "exploring",
    );
    let measured = setups.par_iter().with_max_len(1).map(|setup| measure(setup, &inputs, &bar));
    let measured = measured.collect::<Result<Vec<Point>>>()?;
    drop(bar);
    let mark = |point: &Point| Point {
        pareto: !measured.iter().any(|other| other.dominates(point)),
        ..point.clone()
    };
    let mut points: Vec<Point> = measured.iter().map(mark).collect();
    points.sort_by_key(|point| (point.width, point.lanes, point.memory_bits, point.output_bytes));

    if let Some(path) = &args.plot {
        write_file(path, plot::svg(&points)?)?;
    }
    if args.json {
        print_json(&serde_json::json!({ "points": points }))
    } else if args.csv {
        let mut writer = csv::Writer::from_writer(Vec::new());
        points.iter().try_for_each(|point| writer.serialize(point))?;
        Ok(print(String::from_utf8(writer.into_inner()?)?.trim_end())?)
    } else {
        Ok(print(summary(&points))?)
    }
}

fn summary(points: &[Point]) -> String {
    let has_arrays = points.iter().any(|point| point.segment.is_some());
    let row = |point: &Point| {
        let mut cells = vec![point.format.to_string()];
        cells.extend([point.max_bits, point.width, point.ways].map(|number| number.to_string()));
        if has_arrays {
            cells.extend([
                point.lanes.to_string(),
                point.segment.map_or("none".into(), |bytes| bytes.to_string()),
            ]);
        }
        cells.extend([
            point.output_bytes.to_string(),
            format!("{:.3}", point.bytes_per_cycle),
            point.dropped_entries.to_string(),
            point.memory_bits.to_string(),
        ]);
        cells.push(if point.pareto { "*" } else { "" }.into());
        cells
    };
    let mut header = vec!["format", "bits", "width", "ways"];
    header.extend(["lanes", "segment"].into_iter().filter(|_| has_arrays));
    header.extend(["bytes out", "bytes/cycle", "dropped", "memory bits", "front"]);
    let command = |point: &Point| {
        let rate = format!("{:.3}", point.bytes_per_cycle);
        vec![
            point.output_bytes.to_string(),
            rate,
            point.memory_bits.to_string(),
            point.command.clone(),
        ]
    };
    format!(
        "{}\n\nThe Pareto front (*): no other core is as small in output, as fast and as cheap in memory.\n{}",
        table(&header, 1..header.len() - 1, points.iter().map(row)),
        table(
            &["bytes out", "bytes/cycle", "memory bits", "command"],
            0..3,
            points.iter().filter(|point| point.pareto).map(command)
        ),
    )
}
