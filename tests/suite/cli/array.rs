//! Segments, threads and lanes, in each verb.

use crate::data;
use crate::tools::{Folder, pipe, run};

#[test]
fn the_bytes_depend_on_the_segment_and_never_on_the_threads() {
    let folder = Folder::with("data", data::narrowed(data::mixed(2_200_000, 1), 7));
    folder.write("even", &folder.read("data")[..1 << 20]);
    for options in [
        "--segment 100000",
        "--segment 256K -b 12",
        "--format gif --literal-bits 7 --when-full monitor --segment 70001",
        "--format tiff --segment 999",
    ] {
        for file in ["data", "even"] {
            let alone = folder.run(&format!("lzwcore compress -c {options} {file}")).bytes();
            for threads in [0, 1, 3] {
                assert!(
                    folder
                        .run(&format!("cat {file} | lzwcore compress -T {threads} {options}"))
                        .bytes()
                        == alone,
                    "{options}, {threads}"
                );
            }
            assert!(
                pipe(&format!("lzwcore compress -d {options}"), &alone).bytes()
                    == folder.read(file)
            );
        }
    }
    for data in [&b""[..], b"a"] {
        assert_eq!(
            pipe("lzwcore compress -fT2", data).bytes(),
            pipe("lzwcore compress -f", data).bytes()
        );
    }
}

#[test]
fn threads_choose_a_segment_and_stream_in_bounded_memory() {
    let folder = Folder::with("data", data::text(1_000_000, 1).repeat(10));
    let chosen = folder.run("lzwcore compress -cT2 data").bytes();
    assert!(
        chosen == folder.run("lzwcore compress -cT1 data").bytes()
            && chosen == folder.run("lzwcore compress -c --segment 4M data").bytes()
    );
    assert!(pipe("gzip -d", &chosen).bytes() == folder.read("data"));
    assert!(chosen.len() * 100 < folder.run("lzwcore compress -c data").bytes().len() * 101);
    let peak_kilobytes = |copies: usize| -> u64 {
        let line = format!(
            "cat {} | env time -f %M -o peak $LZWCORE compress -T2 --segment 1M >/dev/null && cat peak",
            "data ".repeat(copies)
        );
        folder.run(&line).exits(0).stdout().trim().parse().unwrap()
    };
    assert!(peak_kilobytes(5) < peak_kilobytes(1) + 5000);
}

#[test]
fn a_fault_in_a_late_segment_is_named_and_keeps_the_source() {
    let folder = Folder::with("data", [vec![1; 1_500_000], vec![4], vec![1; 600_000]].concat());
    folder
        .run("lzwcore compress -T2 --segment 1K --format gif --literal-bits 2 data")
        .fails(1, "0x04 at offset 1500000");
    assert_eq!(folder.names(), ["data"]);
}

#[test]
fn segments_that_cannot_work_are_refused_by_name() {
    for (options, name) in [
        ("--segment 0", "--segment"),
        ("--segment 9 --format rrlzw", "--segment"),
        ("-T2 --format recycle", "--threads"),
        ("-T2 -C", "--threads"),
    ] {
        run(&format!("lzwcore compress {options} missing")).fails(1, name);
    }
}

#[test]
fn simulate_says_what_the_lanes_waited_for() {
    let folder = Folder::with("text", data::text(400_000, 1));
    let lanes = |options: &str| {
        let report =
            folder.run(&format!("lzwcore simulate text --json --lanes 4 {options}")).json();
        let cycles = ["busy", "input", "output", "dictionary"]
            .map(|cause| report["lane_cycles"][cause].as_u64().unwrap());
        assert_eq!(cycles.iter().sum::<u64>(), 4 * report["cycles"].as_u64().unwrap());
        cycles
    };
    let roomy = lanes("");
    let cramped = lanes("--output-buffer 256");
    let starved = lanes("--input-buffer 32");
    assert!(
        roomy[0] > 5 * (roomy[1] + roomy[2]) && cramped[2] > cramped[0] && starved[1] > starved[0]
    );
    assert!(folder.run("lzwcore simulate text --lanes 4").stdout().contains("lanes: busy"));
    assert!(folder.run("lzwcore simulate text --json").json().get("lane_cycles").is_none());
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn verify_and_explore_take_lanes() {
    let folder = Folder::with("data", data::text(50_000, 1));
    folder
        .run("lzwcore verify --lanes 3 --bytes-per-cycle 2 --segment 256 --ways 4 --stall 0.2 data")
        .exits(0);
    let explored = folder.run("lzwcore explore data --json --format z,rrlzw -b 12 --bytes-per-cycle 2 --ways 4 --lanes 1,4").json();
    let points = explored["points"].as_array().unwrap();
    let array = points.iter().find(|point| point["lanes"] == 4).unwrap();
    assert!(
        points.len() == 3
            && array["segment"] == 8192
            && array["bytes_per_cycle"].as_f64() > Some(4.0)
    );
    folder.run(array["command"].as_str().unwrap()).exits(0);
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn the_floorplan_pins_every_ram_of_every_dictionary() {
    let folder = Folder::new();
    let options = "--lanes 5 --ways 1 --bytes-per-cycle 2";
    let report = folder.run(&format!("lzwcore generate {options} >/dev/null && lzwcore synth --target ecp5 --no-route --json -o . {options}")).json();
    // `generate` adds its checksum.
    assert!(folder.text("lzw_encoder.ys").starts_with(&folder.text("floorplan.ys")));
    assert!(report["ports_on_registers"] == true && report["package"] == "CABGA381");
    let netlist: serde_json::Value = serde_json::from_slice(&folder.read("core.json")).unwrap();
    let cells = netlist["modules"]["lzw_encoder"]["cells"].as_object().unwrap().iter();
    let rams = cells.filter(|(name, cell)| name.contains("u_cam") && cell["type"] == "DP16KD");
    let sites: std::collections::HashSet<_> =
        rams.map(|(_, cell)| cell["attributes"]["BEL"].as_str().unwrap()).collect();
    assert_eq!(sites.len(), 5 * 4);
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn an_array_that_does_not_fit_says_what_would() {
    let misfit = run("lzwcore synth --target ice40 --lanes 2 --ways 5 -b 9 --segment 256");
    assert!(
        misfit.stderr().contains("would suffice with --lanes 1, or with --ways 2"),
        "{}",
        misfit.stderr()
    );
    misfit.fails(1, "block RAMs (ICESTORM_RAM), and there are 32");
}
