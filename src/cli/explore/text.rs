//! What `explore` prints for people.

use super::front::Pick;
use super::point::Point;
use crate::check::Input;
use crate::cli::output::table;
use crate::synth::device::Device;

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The input's size, and the picks.
pub fn answer(
    inputs: &[Input],
    points: &[Point],
    picks: &[Pick],
    device: Option<&Device>,
) -> String {
    let bytes = points.first().map_or(0, |point| point.input_bytes);
    let fitting = points.iter().filter(|point| point.fits).count();
    let mut text = format!(
        "{bytes} bytes in {}, through {}",
        counted(inputs.len(), "file"),
        counted(points.len(), "encoder")
    );
    if fitting < points.len() {
        text += &format!(", of which {fitting} fit");
    }
    if picks.iter().all(|pick| pick.ratio <= 1.0) {
        text += ".\nNone of them shrinks this data";
    }
    text += ".\n";
    for Pick { names, ratio, point } in picks {
        let blocks = point.block_rams.zip(device).map_or(String::new(), |(used, device)| {
            format!(" in {used} of the {}'s {} blocks", device.name, device.block_rams)
        });
        let speed = point
            .megabytes_per_second
            .zip(point.mhz)
            .map_or(String::new(), |(rate, mhz)| format!(" {rate:.0} MB/s at {mhz:.0} MHz,"));
        text += &format!(
            "\n{}: ratio {ratio:.2}, {:.2} bytes/cycle,{speed} {} bits of RAM{blocks}\n  {}\n",
            names.join(", "),
            point.bytes_per_cycle,
            point.memory_bits,
            point.command
        );
    }
    text + "\nEach clock is that of a like encoder, routed for an ECP5; `lzwcore synth` gives this one's."
}

pub fn every_point(points: &[Point]) -> String {
    let has_arrays = points.iter().any(|point| point.segment.is_some());
    let has_slow_lookups = points.iter().any(|point| point.lookup_cycles > 1);
    let has_line_rate = points.iter().any(|point| point.line_rate);
    let row = |point: &Point| {
        let mut cells = vec![point.format.to_string()];
        cells.extend([point.max_bits, point.width, point.ways].map(|number| number.to_string()));
        cells.extend(has_line_rate.then(|| if point.line_rate { "yes" } else { "no" }.into()));
        cells.extend(has_slow_lookups.then(|| point.lookup_cycles.to_string()));
        if has_arrays {
            cells.extend([
                point.lanes.to_string(),
                point.segment.map_or("none".into(), |bytes| bytes.to_string()),
            ]);
        }
        let standing = match point {
            Point { fits: false, .. } => "too large",
            Point { pareto: true, .. } => "*",
            _ => "",
        };
        cells.extend([
            point.output_bytes.to_string(),
            format!("{:.3}", point.ratio()),
            format!("{:.3}", point.bytes_per_cycle),
            point.megabytes_per_second.map_or("-".into(), |rate| format!("{rate:.0}")),
            point.dropped_entries.to_string(),
            point.memory_bits.to_string(),
            standing.into(),
        ]);
        cells
    };
    let mut header = vec!["format", "bits", "width", "ways"];
    header.extend(has_line_rate.then_some("line rate"));
    header.extend(has_slow_lookups.then_some("lookup cycles"));
    header.extend(["lanes", "segment"].into_iter().filter(|_| has_arrays));
    header.extend(["bytes out", "ratio", "bytes/cycle", "MB/s", "dropped", "memory bits", "front"]);
    format!(
        "{}\n* on the Pareto front: no other core matches its output, speed and memory to within 0.5%",
        table(&header, 1..header.len() - 1, points.iter().map(row))
    )
}
