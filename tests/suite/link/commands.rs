//! `send`, `receive`, and the link in the other verbs.

use super::{frames, lines};
use crate::data;
use crate::tools::{Folder, ROOT, run};

#[test]
fn send_and_simulate_write_one_wire_which_receive_reads() {
    let folder = Folder::with("data", [lines(500, 1).concat(), b"no line feed".to_vec()].concat());
    for options in ["--lines", "--record 33 -b 10", "--record 200 --pixel gray16", ""] {
        let figures =
            folder.run(&format!("lzwcore simulate --link data -o ours --json {options}")).json();
        folder
            .run(&format!(
                "lzwcore send data -fo wire {options} && lzwcore receive ours | cmp - data"
            ))
            .exits(0);
        assert!(
            figures["dropped_entries"] == 0 && figures["output_bytes"] == folder.read("wire").len()
        );
        assert!(folder.read("wire") == folder.read("ours"), "{options}");
    }
    folder.write("empty", "");
    folder.run("lzwcore simulate --link empty -o ours && lzwcore send empty | cmp - ours && lzwcore receive ours | cmp - empty").exits(0);
    folder.run("lzwcore simulate --link data --source 1/9 --flush-cycles 50 -o ours").exits(0);
    assert!(folder.run("lzwcore receive ours --json -o back").stdout().lines().count() > 3000);
    assert!(folder.read("back") == folder.read("data"));
}

#[test]
fn each_record_and_each_loss_has_a_line_and_a_loss_gives_status_1() {
    let records = lines(60, 1);
    let mut frames = frames(9, &records);
    frames[1][3] ^= 1;
    let folder = Folder::with("wire", frames.concat());
    let ended = folder.run("lzwcore receive wire --json").fails(1, "frames dropped: ");
    let events: Vec<serde_json::Value> =
        ended.stdout().lines().map(|it| serde_json::from_str(it).unwrap()).collect();
    let hex: String = records[0].iter().map(|byte| format!("{byte:02x}")).collect();
    assert_eq!(
        events[0],
        serde_json::json!({"type": "record", "number": 0, "mark": false, "bytes": records[0].len(), "hex": hex})
    );
    assert!(events[1]["type"] == "loss" && events[1]["offset"] == frames[0].len());
    assert_eq!(events[1]["records"].as_u64().unwrap() as usize + events.len() - 1, 60);
}

#[test]
fn bad_input_and_bad_options_get_their_cause() {
    let folder = Folder::with("noise", data::random(50_000, 1));
    assert!(folder.run("lzwcore receive noise").fails(1, "wrong --baud").stdout().is_empty());
    folder.run("lzwcore receive < /dev/null").fails(1, "no good frame in 0 bytes");
    for (line, status, cause) in [
        ("receive noise --baud 9600", 2, "not a serial port"),
        ("receive noise -o noise", 1, "would replace an input"),
        ("receive missing", 1, "missing"),
        ("send noise -o out --baud 9600", 2, "not a serial port"),
        ("send noise -o /dev/full", 1, "No space"),
        ("send noise -b 13", 2, "--max-bits"),
        ("send noise --record 65537", 2, "1 to 65536"),
        ("simulate noise --lines", 2, "--lines: needs --link"),
        ("simulate noise --link --strip 1K", 2, "--strip"),
        ("simulate noise --link --flush-cycles 16777216", 2, "24 bits"),
        ("generate --link -b 13", 2, "--max-bits"),
        ("generate --link --core decoder", 2, "lzwcore receive"),
        ("generate --link --format z", 2, "leave --format out"),
        ("generate --link --lanes 2", 2, "--lanes"),
        ("generate --link --bus axi", 2, "--bus axi"),
    ] {
        folder.run(&format!("lzwcore {line}")).fails(status, cause);
    }
    assert_eq!(folder.names(), ["noise"]);
    let in_a_terminal = folder.run("script -qec '$LZWCORE receive' /dev/null").exits(2);
    assert!(in_a_terminal.stdout().contains("your own terminal"));
}

#[test]
fn each_record_is_given_before_the_next_is_sent() {
    run(&format!("python3 {ROOT}/tests/link/live.py")).exits(0);
}

#[test]
fn a_serial_port_is_raw_while_it_is_used_and_its_end_is_told() {
    run(&format!("python3 {ROOT}/tests/link/ports.py")).exits(0);
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn a_receivers_memory_does_not_grow_with_any_input() {
    let folder = Folder::new();
    let peak = |source: &str, megabytes: u32| -> u64 {
        let line = format!(
            "head -c {megabytes}M /dev/zero {source} | env time -qf %M -o peak $LZWCORE receive >/dev/null; cat peak"
        );
        folder.run(&line).stdout().trim().parse().unwrap()
    };
    for source in ["", "| lzwcore send", "| lzwcore send --record 50"] {
        assert!(peak(source, 100) < peak(source, 1) + 1000, "{source}");
    }
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn the_example_sends_its_samples_through_a_terminal() {
    let folder = Folder::new();
    let make = format!("WORK=$PWD/work {ROOT}/examples/link/make");
    folder.run(&format!("{make} run 300 -o samples")).exits(0);
    let mut noise = 1_u16;
    let sample = |phase: u16| {
        let triangle = if phase & 1024 == 0 { phase } else { !phase } & 1023;
        let next = noise >> 1 ^ ((noise & 1) * 0xb400);
        (triangle << 2 | std::mem::replace(&mut noise, next) & 3).to_le_bytes()
    };
    assert!(folder.read("samples") == (0..30_000).flat_map(sample).collect::<Vec<u8>>());
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn the_example_leaves_half_of_its_chip_free() {
    let folder = Folder::new();
    folder.run(&format!("WORK=$PWD/work {ROOT}/examples/link/make bitstream")).exits(0);
    let report: serde_json::Value =
        serde_json::from_slice(&folder.read("work/timing.json")).unwrap();
    let cells = &report["utilization"]["ICESTORM_LC"];
    assert!(2 * cells["used"].as_u64().unwrap() <= cells["available"].as_u64().unwrap());
    assert!(folder.read("work/link.bin").len() > 100_000);
    folder.run("lzwcore synth --link -b 10 --device iCE40UP5K --no-route").exits(0);
}
