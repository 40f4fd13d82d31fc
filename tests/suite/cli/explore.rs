//! `explore`.

use crate::data;
use crate::tools::Folder;
use serde_json::Value;

const SWEEP: &str = "lzwcore explore in --format z,gif -b 10,13 --ways 1,4 --bytes-per-cycle 1,2";

fn folder() -> Folder {
    let folder = Folder::with("in/text", data::text(30_000, 1));
    folder.write("in/mixed", data::mixed(20_000, 2));
    folder
}

#[test]
fn each_point_is_what_its_command_gives_and_the_front_is_right() {
    let folder = folder();
    let report = folder.run(&format!("{SWEEP} --json")).json();
    let points = report["points"].as_array().unwrap();
    assert_eq!(points.len(), 12, "gif has no 13 bits");
    let number = |point: &Value, name: &str| point[name].as_f64().unwrap();
    let costs = |point: &Value| {
        [
            number(point, "output_bytes"),
            -(1000.0 * number(point, "bytes_per_cycle")).round(),
            number(point, "memory_bits"),
        ]
    };
    for point in points {
        let beats = |other: &Value| {
            costs(other) != costs(point)
                && (0..3).all(|axis| costs(other)[axis] <= costs(point)[axis])
        };
        assert_eq!(point["pareto"], !points.iter().any(beats));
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
    assert_eq!(folder.run(SWEEP).exits(0).stdout().matches("lzwcore generate").count(), front);
}

#[test]
fn csv_and_the_plot_have_every_point() {
    let folder = folder();
    let csv = folder.run(&format!("{SWEEP} --csv --plot plot.svg")).exits(0).stdout();
    assert!(csv.starts_with("format,max_bits,width,ways,") && csv.lines().count() == 13, "{csv}");
    let svg = folder.text("plot.svg");
    let circles = roxmltree::Document::parse(&svg)
        .unwrap()
        .descendants()
        .filter(|node| node.has_tag_name("circle"))
        .count();
    assert_eq!(circles, 2 * 12 + 2, "two panels and a legend");
}

#[test]
fn odd_requests() {
    let folder = Folder::with("empty", "");
    folder.run("lzwcore explore empty --format gif --ways 1 --plot plot.svg").exits(0);
    folder.run("lzwcore explore empty --format gif -b 14").fails(2, "--max-bits");
    let every = folder.run("lzwcore explore empty -b 9 --ways 1 --csv").exits(0).stdout();
    assert_eq!(every.lines().filter(|line| line.starts_with("recycle,")).count(), 2, "{every}");
}
