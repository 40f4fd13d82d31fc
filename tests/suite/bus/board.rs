//! The ULX3S system in its simulator, under its host script. Its timing is in `scripts/signoff`.

use crate::data;
use crate::tools::{Folder, ROOT, Run};
use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};

/// A program that serves a pseudo-terminal, whose name it prints first.
struct Port {
    server: Child,
    name: String,
}

impl Port {
    fn of(folder: &Folder, line: &str) -> Port {
        let mut server =
            folder.command(&format!("exec {line}")).stdout(Stdio::piped()).spawn().unwrap();
        let name = BufReader::new(server.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        Port { server, name }
    }

    fn host(&self, folder: &Folder, arguments: &str) -> Run {
        folder.run(&format!("python3 '{ROOT}/examples/board/host.py' {} {arguments}", self.name))
    }
}

impl Drop for Port {
    fn drop(&mut self) {
        self.server.kill().unwrap();
        self.server.wait().unwrap();
    }
}

fn simulator(folder: &Folder, options: &str) -> Port {
    folder.run(&format!("'{ROOT}/examples/board/build' --simulator -o 'a b' {options}")).exits(0);
    Port::of(folder, "'a b/simulator'")
}

/// The cycles of the driver's call, for `text` each way.
fn round_trip(folder: &Folder, port: &Port) -> [usize; 2] {
    let cycles = ["compress text text.Z", "decompress text.Z back"].map(|arguments| {
        let report = port.host(folder, &format!("{arguments} --timeout 100")).exits(0).stdout();
        report.split("call: ").nth(1).unwrap().split(' ').next().unwrap().parse().unwrap()
    });
    folder.run("gzip -d <text.Z | cmp - text && cmp back text").exits(0);
    cycles
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn the_system_runs_at_three_quarters_of_a_byte_a_cycle_and_refuses_what_it_cannot_do() {
    let length = 64 << 10;
    let folder = Folder::with("text", data::text(length, 1));
    let port = simulator(&folder, "");
    folder.write("large", vec![0; (8 << 20) + 1]);
    port.host(&folder, "compress large out").fails(1, "at most 8388608 bytes, not 8388609");
    folder.write("bad", "no header");
    port.host(&folder, "decompress bad out").fails(1, "error_code 2");
    port.host(&folder, "compress bad text").fails(1, "text already exists");
    assert!(!folder.path("out").exists());
    for cycles in round_trip(&folder, &port) {
        assert!(3 * cycles <= 4 * length, "{cycles}");
    }
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn the_system_takes_an_l2_cache_and_another_core() {
    let folder = Folder::with("text", data::text(9001, 2));
    round_trip(
        &folder,
        &simulator(&folder, "--l2-size 2048 --bytes-per-cycle 2 --lookup-cycles 2 -b 9"),
    );
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn the_host_gives_up_on_a_silent_port_and_the_build_on_a_bad_core() {
    let folder = Folder::with("text", "abc");
    let silent = "python3 -c 'import os, time; print(os.ttyname(os.openpty()[1]), flush=True); time.sleep(99)'";
    Port::of(&folder, silent)
        .host(&folder, "compress text out --timeout 0.2")
        .fails(1, "was silent for 0.2 s");
    folder
        .run(&format!("'{ROOT}/examples/board/build' --ways 0"))
        .fails(1, "--ways: must be 1 to 64");
}
