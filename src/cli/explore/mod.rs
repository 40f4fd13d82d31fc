//! `explore`: which encoder suits this data.

mod clock;
mod front;
mod plot;
mod point;
mod text;

use super::guard::{Guard, OwnFile, inputs_beside};
use super::output::{note, print, print_json, progress};
use super::staged::write_file;
use crate::Format;
use crate::check::{self, Conversion, Delivery, Harness, Input, InputPackets, Setup};
use crate::image::PictureOptions;
use crate::model::figures::quotient;
use crate::options::{
    Configuration, HardwareOptions, StreamOptions, Usage, byte_count, format_parser,
};
use crate::synth::device::Device;
use anyhow::{Context, Result, bail};
use indicatif::ProgressBar;
use lzwcore_hw::{Design, MOST_PIPELINED_WAYS};
use lzwcore_sim::Report;
use point::Point;
use rayon::prelude::*;
use std::io;
use std::iter::repeat;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// Files and folders of your data; each file is one packet, or with --image a picture
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    /// The formats to try
    #[arg(long, value_delimiter = ',', default_value = "z,gif,tiff,multilevel,rrlzw,recycle", default_value_if("image", "true", "tiff"), value_parser = format_parser())]
    format: Vec<Format>,
    /// Try encoders for pictures, in tiff unless --format is given
    #[arg(long)]
    image: bool,
    /// The code widths to try, each with the formats that have it [default: 10,12,14,16]
    #[arg(short = 'b', long, value_name = "N,...", value_delimiter = ',')]
    max_bits: Vec<u8>,
    /// Try only the encoders that take a byte a lane in every cycle
    #[arg(long)]
    line_rate: bool,
    /// The input widths to try [default: 1,2,4]
    #[arg(long, value_name = "N,...", value_delimiter = ',')]
    bytes_per_cycle: Vec<usize>,
    /// The numbers of ways to try [default: 2, 4, and each encoder's own default]
    #[arg(long, value_name = "N,...", value_delimiter = ',')]
    ways: Vec<usize>,
    /// The cycles of a lookup to try [default: 1]
    #[arg(long, value_name = "N,...", value_delimiter = ',')]
    lookup_cycles: Vec<usize>,
    /// The numbers of lanes to try, each with the formats that have segments
    #[arg(long, value_name = "N,...", value_delimiter = ',', default_value = "1")]
    lanes: Vec<usize>,
    /// The segment sizes to try [default: 8K with several lanes, else none]
    #[arg(long, value_name = "S,...", value_delimiter = ',', value_parser = byte_count::<u64>)]
    segment: Vec<u64>,
    /// Pick only encoders with at most this many bits of RAM; K and M are powers of 1024
    #[arg(long, value_name = "BITS", value_parser = bit_count)]
    max_memory: Option<u64>,
    /// Pick only encoders that fit this FPGA's block RAM, such as LFE5U-25F or XC7A35T
    #[arg(long, value_name = "NAME", value_parser = device)]
    device: Option<&'static Device>,
    /// After the picks, list every encoder
    #[arg(long)]
    all: bool,
    /// Print one JSON object, with the picks and every encoder
    #[arg(long, conflicts_with = "csv")]
    json: bool,
    /// Print every encoder as CSV
    #[arg(long)]
    csv: bool,
    /// Also draw the points in this SVG file
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    picture: PictureOptions,
}

fn bit_count(text: &str) -> Result<u64, &'static str> {
    byte_count(text).map_err(|_| "must be a number of bits, such as 500000 or 1M")
}

fn device(text: &str) -> Result<&'static Device, String> {
    Device::named(text).map_err(|known| format!("{known}; for another, use --max-memory"))
}

/// An encoder to measure, and its memory, which is known before it runs.
struct Candidate {
    setup: Setup,
    memory_bits: usize,
    block_rams: Option<usize>,
    fits: bool,
}

fn candidates(args: &Args) -> Result<Vec<Candidate>> {
    let candidate = |setup: Setup| {
        let design = Design::from(&setup.config);
        let memory_bits = design.memory_bits();
        let block_rams = args.device.map(|device| device.blocks_used_by(&design));
        let fits = args.max_memory.is_none_or(|most| memory_bits as u64 <= most)
            && block_rams <= args.device.map(|device| device.block_rams);
        Candidate { setup, memory_bits, block_rams, fits }
    };
    let all: Vec<Candidate> = setups(args)?.into_par_iter().map(candidate).collect();
    if let Some(least) = all.iter().min_by_key(|it| (it.block_rams, it.memory_bits))
        && !all.iter().any(|it| it.fits)
    {
        let blocks = least.block_rams.map_or(String::new(), |count| format!(" in {count} blocks"));
        bail!(Usage(format!(
            "no encoder fits: the smallest needs {} bits of RAM{blocks}; try -b 9 --ways 1",
            least.memory_bits
        )));
    }
    Ok(all)
}

/// Every combination of matcher, ways and lanes.
fn shapes(args: &Args) -> Vec<HardwareOptions> {
    let or =
        |chosen: &[usize], usual: &[usize]| if chosen.is_empty() { usual } else { chosen }.to_vec();
    let all_ways = match &args.ways[..] {
        [] => vec![Some(2), Some(4), None],
        chosen => chosen.iter().copied().map(Some).collect(),
    };
    let mut shapes = Vec::new();
    for width in or(&args.bytes_per_cycle, if args.line_rate { &[1] } else { &[1, 2, 4] }) {
        for cycles in or(&args.lookup_cycles, &[1]) {
            for (&ways, &lanes) in all_ways.iter().flat_map(|it| repeat(it).zip(&args.lanes)) {
                let mut shape = HardwareOptions::default();
                (shape.bytes_per_cycle, shape.ways) = (Some(width), ways);
                (shape.lookup_cycles, shape.lanes) = ((cycles != 1).then_some(cycles), Some(lanes));
                (shape.image, shape.line_rate) = (args.image, args.line_rate);
                shapes.push(shape);
                if width == 1 && lanes > 1 {
                    shape.line_rate = true;
                    shapes.push(shape);
                }
            }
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
    let any_is_wide = args.format.contains(&Format::Recycle)
        || shapes(args).iter().any(|shape| shape.bytes_per_cycle > Some(1));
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
                    && (args.format.len() > 1 || args.bytes_per_cycle.len() != 1);
                let cannot_recycle = format == Format::Recycle
                    && shape.line_rate
                    && (args.format.len() > 1 || !args.line_rate);
                let needs_wide_matcher = format != Format::Recycle
                    && shape.bytes_per_cycle == Some(1)
                    && (shape.lookup_cycles == Some(2) || shape.ways > Some(MOST_PIPELINED_WAYS))
                    && any_is_wide;
                if is_too_wide
                    || needs_wide_matcher
                    || cannot_recycle
                    || (format.is_framed() && any_has_segments && is_array)
                {
                    continue;
                }
                let stream = StreamOptions {
                    format: Some(format),
                    max_bits: Some(bits),
                    segment,
                    ..Default::default()
                };
                let setup = Setup::new(&Configuration {
                    hardware: shape,
                    stream,
                    picture: args.picture,
                    ..Default::default()
                })?;
                if setups.iter().all(|known| known.config != setup.config) {
                    setups.push(setup);
                }
            }
        }
    }
    Ok(setups)
}

fn measure(candidate: &Candidate, inputs: &[Input], bar: &ProgressBar) -> Result<Point> {
    let Candidate { ref setup, memory_bits, block_rams, fits } = *candidate;
    let harness = Harness::default();
    let mut total = Report::default();
    for input in inputs {
        let encode = || -> Result<Report> {
            if setup.config.is_image {
                let Conversion { strips, report, .. } =
                    Conversion::to_encode(setup, &mut *input.seekable()?, None)?;
                if let Some(loss) = report.losses.first() {
                    bail!("{loss}");
                }
                return Ok(strips.run(&harness, (&|count| bar.inc(count), input.size))?.1);
            }
            Ok(check::run(
                &harness,
                &InputPackets::to_encode(setup, input.open()?).all,
                &|count| bar.inc(count),
                &mut Delivery::to(io::sink()),
            )?)
        };
        total += encode().with_context(|| input.name.clone())?;
    }
    let config = setup.config;
    let routed = clock::nearest(&config);
    let bytes_per_cycle = quotient(total.input_bytes, total.cycles);
    Ok(Point {
        format: config.format.name(),
        max_bits: config.max_bits,
        width: config.bytes_per_cycle,
        ways: config.ways,
        input_bytes: total.input_bytes,
        output_bytes: total.output_bytes,
        cycles: total.cycles,
        bytes_per_cycle,
        dropped_entries: total.dropped_entries,
        memory_bits,
        pareto: false,
        command: format!("lzwcore generate {} -o rtl", config.settings()),
        lanes: config.lanes,
        segment: config.segment(),
        fits,
        block_rams,
        lookup_cycles: config.lookup_cycles,
        line_rate: config.is_pipelined() && (config.lanes == 1 || config.is_line_rate),
        mhz: routed.map(|it| it.mhz),
        mhz_of: routed.map(|it| it.options.as_str()),
        megabytes_per_second: routed.map(|it| it.mhz * bytes_per_cycle),
        is_standard: !setup.software.format.is_framed(),
    })
}

pub fn run(args: &Args) -> Result<()> {
    args.plot.as_deref().map_or(Ok(()), plot::check_name)?;
    let candidates = candidates(args)?;
    let mut inputs = inputs_beside(
        &args.paths,
        &[(args.plot.as_deref(), OwnFile::Plot)],
        &mut Guard::default(),
    )?;
    Input::keep_small_ones(&mut inputs)?;
    let compressed: Vec<&Input> = inputs
        .iter()
        .filter(|input| !args.image && matches!(input.compression(), Ok(Some(_))))
        .collect();
    if let [first, others @ ..] = &compressed[..] {
        let more = if others.is_empty() {
            String::new()
        } else {
            format!(", like {} more,", others.len())
        };
        note(format_args!("lzwcore: note: {}{more} is compressed already", first.name));
    }
    let bar = progress(
        inputs.iter().map(|input| input.size).sum::<u64>() * candidates.len() as u64,
        "exploring",
    );
    let measured = candidates.par_iter().with_max_len(1).map(|it| measure(it, &inputs, &bar));
    let mut points = measured.collect::<Result<Vec<Point>>>()?;
    drop(bar);
    points.sort_by_key(|point| (point.width, point.lanes, point.memory_bits, point.output_bytes));

    front::mark(&mut points);
    let picks = front::picks(&points);
    if let Some(path) = &args.plot {
        write_file(path, plot::svg(&points)?)?;
    }
    if args.json {
        print_json(&serde_json::json!({ "picks": picks, "points": points }))
    } else if args.csv {
        let mut writer = csv::Writer::from_writer(Vec::new());
        points.iter().try_for_each(|point| writer.serialize(point))?;
        Ok(print(String::from_utf8(writer.into_inner()?)?.trim_end())?)
    } else {
        print(text::answer(&inputs, &points, &picks, args.device))?;
        Ok(match args.all {
            true => print(format_args!("\n{}", text::every_point(&points))),
            false => print("--all lists every encoder."),
        }?)
    }
}
