//! `explore`.

use crate::data;
use crate::tools::Folder;
use serde_json::Value;
use std::collections::HashMap;

const SWEEP: &str = "lzwcore explore in --format z,gif -b 10,13 --ways 1,4 --bytes-per-cycle 1,2";

fn folder() -> Folder {
    let folder = Folder::with("in/text", data::text(30_000, 1));
    folder.write("in/mixed", data::mixed(20_000, 2));
    folder
}

/// The clock of each encoder in the manual's table of cores, by its options.
fn routed_clocks() -> HashMap<&'static str, f64> {
    let page = include_str!("../../../docs/performance.md");
    let table = page.split_once("<!-- signoff: cores -->").unwrap().1.split("<!--").next().unwrap();
    let row = |line: &'static str| {
        let cells: Vec<&str> = line.split(" | ").collect();
        Some((
            cells[0].trim_matches(['|', ' ', '`']),
            cells.get(2)?.trim_end_matches('†').parse().ok()?,
        ))
    };
    table.lines().filter_map(row).collect()
}

#[test]
fn speed_is_in_megabytes_at_the_manuals_clocks_so_noise_goes_fastest_at_line_rate() {
    let folder = Folder::with("noise", data::random(20_000, 1));
    let report = folder.run("lzwcore explore noise --format z -b 12,13 --json").json();
    let clocks = routed_clocks();
    for point in report["points"].as_array().unwrap() {
        assert_eq!(point["mhz"].is_null(), point["max_bits"] == 13, "{point}");
        let Some(mhz) = point["mhz"].as_f64() else { continue };
        let like = point["mhz_of"].as_str().unwrap();
        assert!((mhz - clocks[like]).abs() <= 0.051, "{point}");
        assert_eq!(!like.contains("--bytes-per-cycle"), point["line_rate"], "{point}");
        let rate = mhz * point["bytes_per_cycle"].as_f64().unwrap();
        assert!((rate - point["megabytes_per_second"].as_f64().unwrap()).abs() < 1e-6);
    }
    assert_eq!(pick(&report, "fastest")["line_rate"], true);
}

fn pick<'a>(report: &'a Value, name: &str) -> &'a Value {
    let mut picks = report["picks"].as_array().unwrap().iter();
    picks.find(|pick| pick["names"].as_array().unwrap().contains(&name.into())).unwrap()
}

#[test]
fn each_point_is_what_its_command_gives_and_the_front_is_right() {
    let folder = folder();
    let report = folder.run(&format!("{SWEEP} --json")).json();
    let points = report["points"].as_array().unwrap();
    assert_eq!(points.len(), 12, "gif has no 13 bits");
    let number = |point: &Value, name: &str| point[name].as_f64().unwrap();
    let slowest = routed_clocks().into_values().fold(f64::MAX, f64::min);
    let costs = |point: &Value| {
        let time = number(point, "cycles") / point["mhz"].as_f64().unwrap_or(slowest);
        [number(point, "output_bytes"), time, number(point, "memory_bits")]
    };
    let matches = |one: &Value, other: &Value, within: f64| {
        (0..3).all(|axis| costs(one)[axis] <= within * costs(other)[axis])
    };
    for point in points {
        let mut others = points.iter().filter(|other| *other != point);
        if point["pareto"] == true {
            assert!(
                !others.any(|other| other["pareto"] == true && matches(other, point, 1.001)),
                "{point}"
            );
        } else {
            assert!(others.any(|other| matches(other, point, 1.00502)), "{point}");
        }
        let command = point["command"].as_str().unwrap();
        assert_eq!(
            folder.run(&format!("{command} --json")).json()["memory_bits"],
            point["memory_bits"]
        );
        let options = command.replace("generate", "simulate --json").replace("-o rtl", "");
        let runs = ["text", "mixed"].map(|name| folder.run(&format!("{options} in/{name}")).json());
        for name in ["output_bytes", "cycles", "dropped_entries"] {
            assert_eq!(number(point, name), runs.iter().map(|run| number(run, name)).sum::<f64>());
        }
    }
    let front = points.iter().filter(|point| point["pareto"] == true).count();
    assert!(0 < front && front < 12);
    let listing = folder.run(&format!("{SWEEP} --all")).exits(0).stdout();
    assert_eq!(listing.lines().filter(|line| line.ends_with('*')).count(), front);
}

#[test]
fn it_opens_with_the_size_and_a_few_named_picks() {
    let folder = Folder::with("text", data::text(20_000, 1));
    let text = folder.run("lzwcore explore text").exits(0).stdout();
    assert!(text.starts_with("20000 bytes in 1 file") && text.lines().count() < 22, "{text}");
    let report = folder.run("lzwcore explore text --json").json();
    let picks = report["picks"].as_array().unwrap();
    let points = report["points"].as_array().unwrap();
    assert!(picks.len() <= 5 && text.matches("lzwcore generate").count() == picks.len());
    for pick in picks {
        assert!(text.contains(pick["command"].as_str().unwrap()));
        assert!(text.contains(&format!("ratio {:.2}", pick["ratio"].as_f64().unwrap())));
    }
    for (name, cost) in [("smallest output", "output_bytes"), ("least RAM", "memory_bits")] {
        let least = points.iter().map(|point| point[cost].as_u64().unwrap()).min().unwrap();
        assert!(pick(&report, name)[cost].as_u64().unwrap() <= least + least / 100, "{name}");
    }
    let speed = |point: &Value| point["megabytes_per_second"].as_f64();
    let most = points.iter().filter_map(speed).fold(0.0, f64::max);
    assert!(speed(pick(&report, "fastest")).unwrap() >= most / 1.01);
}

#[test]
fn a_core_that_expands_the_data_is_on_the_front_only_if_all_do() {
    let folder = Folder::with("repeats", data::random(1500, 1).repeat(20));
    folder.write("noise", data::random(9000, 1));
    let points = |name: &str| {
        let report = folder
            .run(&format!(
                "lzwcore explore {name} --format z -b 9,14 --bytes-per-cycle 1 --ways 4 --json"
            ))
            .json();
        let describe = |point: &Value| {
            (
                point["output_bytes"].as_u64() < point["input_bytes"].as_u64(),
                point["pareto"] == true,
            )
        };
        report["points"].as_array().unwrap().iter().map(describe).collect::<Vec<_>>()
    };
    assert_eq!(points("repeats"), [(false, false), (true, true)]);
    assert_eq!(points("noise")[0], (false, true));
    assert!(
        folder
            .run("lzwcore explore noise --format z")
            .exits(0)
            .stdout()
            .contains("None of them shrinks")
    );
}

#[test]
fn a_limit_on_memory_rules_out_picks_but_keeps_every_point() {
    let folder = folder();
    for (limit, field, most) in [
        ("--max-memory 100K", "memory_bits", 102_400),
        ("--device ice40-hx8k-ct256", "block_rams", 32),
    ] {
        let report = folder.run(&format!("{SWEEP} {limit} --json")).json();
        let points = report["points"].as_array().unwrap();
        assert!(points.len() == 12 && points.iter().any(|point| point["fits"] == false));
        for point in points {
            assert_eq!(point["fits"], point[field].as_u64().unwrap() <= most);
            assert!(point["fits"] == true || point["pareto"] == false);
        }
        assert!(report["picks"].as_array().unwrap().iter().all(|pick| pick["fits"] == true));
    }
    folder.run(&format!("{SWEEP} --max-memory 1K")).fails(2, "no encoder fits: the smallest needs");
    folder.run(&format!("{SWEEP} --device XYZ")).fails(2, "LFE5U-85F");
}

#[test]
fn csv_and_the_plot_have_every_point() {
    let folder = folder();
    let csv = folder.run(&format!("{SWEEP} --csv --plot plot.svg")).exits(0).stdout();
    assert!(csv.starts_with("format,max_bits,width,ways,") && csv.lines().count() == 13, "{csv}");
    let svg = folder.text("plot.svg");
    let drawing = roxmltree::Document::parse(&svg).unwrap();
    let circles = drawing.descendants().filter(|node| node.has_tag_name("circle"));
    let colours: Vec<_> = circles
        .map(|circle| {
            ["fill", "stroke"]
                .map(|name| circle.attribute(name).unwrap())
                .concat()
                .replace("none", "")
        })
        .collect();
    assert_eq!(colours.len(), 2 * 12 + 2, "two panels and a legend");
    let like = |index: usize| colours.iter().filter(|colour| **colour == colours[index]).count();
    assert_eq!([like(24), like(25)], [2 * 8 + 1, 2 * 4 + 1], "a colour for z, and one for gif");

    folder.run(&format!("{SWEEP} --plot plot.PNG")).fails(2, "name it plot.svg");
    assert_eq!(folder.names(), ["in", "plot.svg"]);
}

#[test]
fn odd_requests() {
    let folder = Folder::with("empty", "");
    folder.run("lzwcore explore empty --format gif --ways 1 --plot plot.svg").exits(0);
    folder.run("lzwcore explore empty --format gif -b 14").fails(2, "--max-bits");
    let every = folder.run("lzwcore explore empty -b 9 --ways 1 --csv").exits(0).stdout();
    assert_eq!(every.lines().filter(|line| line.starts_with("recycle,")).count(), 2, "{every}");
}
