//! The SVG of `explore`: size and speed, each against memory.

use super::point::Point;
use crate::check::printable;
use crate::cli::guard::PLOT_TITLE;
use crate::model::figures::quotient;
use crate::options::Usage;
use anyhow::Result;
use plotters::coord::Shift;
use plotters::prelude::*;
use std::path::Path;

/// A colour for each format, from Okabe and Ito's colour-blind-safe set.
const COLOURS: [(&str, RGBColor); 7] = [
    ("z", RGBColor(0, 114, 178)),
    ("gif", RGBColor(230, 159, 0)),
    ("tiff", RGBColor(0, 158, 115)),
    ("pdf", RGBColor(86, 180, 233)),
    ("multilevel", RGBColor(204, 121, 167)),
    ("rrlzw", RGBColor(213, 94, 0)),
    ("recycle", RGBColor(0, 0, 0)),
];
const OTHER_PICTURES: [&str; 12] =
    ["png", "jpg", "jpeg", "gif", "bmp", "tif", "tiff", "webp", "pdf", "ps", "eps", "svgz"];

/// Refuses a name that promises another kind of picture.
pub fn check_name(path: &Path) -> Result<(), Usage> {
    match path.extension() {
        Some(extension)
            if OTHER_PICTURES.iter().any(|other| extension.eq_ignore_ascii_case(other)) =>
        {
            Err(Usage(format!(
                "--plot: the plot is SVG, so name it {}; rsvg-convert makes other formats of it",
                printable(&path.with_extension("svg"))
            )))
        }
        _ => Ok(()),
    }
}

pub fn svg(points: &[Point]) -> Result<String> {
    let mut text = String::new();
    {
        let page = SVGBackend::with_string(&mut text, (1100, 500)).into_drawing_area();
        page.fill(&WHITE)?;
        let page = page.titled(PLOT_TITLE, ("sans-serif", 22))?;
        let (left, right) = page.split_horizontally(550);
        let share = |point: &Point| 100.0 * quotient(point.output_bytes, point.input_bytes);
        panel(&left, points, ("compressed size, % of input", false), share)?;
        panel(&right, points, ("bytes a cycle", true), |point| point.bytes_per_cycle)?;
        page.present()?;
    }
    Ok(text)
}

fn extent(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.fold((f64::MAX, 0.0), |(low, high), value| (low.min(value), high.max(value)))
}

fn panel(
    area: &DrawingArea<SVGBackend, Shift>,
    points: &[Point],
    (title, from_zero): (&str, bool),
    value: impl Fn(&Point) -> f64,
) -> Result<()> {
    let kilobits = |point: &Point| point.memory_bits as f64 / 1000.0;
    let (left, right) = extent(points.iter().map(kilobits));
    let (low, high) = extent(points.iter().map(&value));
    let margin = ((high - low) * 0.08).max(high * 0.02).max(0.01);
    let mut chart = ChartBuilder::on(area)
        .margin(16)
        .x_label_area_size(48)
        .y_label_area_size(56)
        .build_cartesian_2d(
        (left / 1.5..right * 1.5).log_scale(),
        if from_zero { 0.0 } else { low - margin }..high + margin,
    )?;
    chart
        .configure_mesh()
        .light_line_style(TRANSPARENT)
        .bold_line_style(BLACK.mix(0.12))
        .label_style(("sans-serif", 16))
        .x_label_formatter(&|kilobits| format!("{kilobits:.0}"))
        .x_desc("memory, kbit")
        .y_desc(title)
        .draw()?;
    for (format, colour) in
        COLOURS.into_iter().filter(|(format, _)| points.iter().any(|point| point.format == *format))
    {
        let dot = |point: &Point| {
            let (radius, style) = if point.pareto {
                (5, colour.filled())
            } else {
                (3, colour.mix(0.6).stroke_width(1))
            };
            Circle::new((kilobits(point), value(point)), radius, style)
        };
        chart
            .draw_series(points.iter().filter(|point| point.format == format).map(dot))?
            .label(format)
            .legend(move |(x, y)| Circle::new((x + 10, y), 5, colour.filled()));
    }
    if from_zero {
        let mut legend = chart.configure_series_labels();
        legend
            .position(SeriesLabelPosition::LowerRight)
            .label_font(("sans-serif", 16))
            .background_style(WHITE)
            .draw()?;
    }
    Ok(())
}
