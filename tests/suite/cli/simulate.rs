//! `simulate`.

use crate::codec::files;
use crate::data;
use crate::tools::Folder;
use lzwcore::{Format, Options, compress};

fn folder() -> Folder {
    Folder::with("data", data::mixed(30_000, 1))
}

#[test]
fn both_cores_write_what_the_software_writes_with_no_tools() {
    let folder = Folder::with("data", data::text(30_000, 1));
    for format in [
        "z --when-full reset",
        "gif",
        "tiff",
        "pdf --early-change 0",
        "multilevel",
        "rrlzw",
        "recycle",
    ] {
        let options = format!("--format {format} -b 12");
        let line = format!("PATH= lzwcore simulate data {options} --ways 16 -o packed --json");
        let report = folder.run(&line).json();
        assert!(
            folder.run(&format!("PATH= lzwcore compress -c data {options}")).bytes()
                == folder.read("packed")
        );
        assert_eq!(
            (&report["input_bytes"], &report["output_bytes"]),
            (&30_000.into(), &folder.read("packed").len().into())
        );
        assert_eq!(report["dropped_entries"], 0);

        let report = folder
            .run(&format!("PATH= lzwcore simulate packed --core decoder {options} -o back --json"))
            .json();
        assert!(folder.read("back") == folder.read("data"));
        assert_eq!(
            report["bytes_per_cycle"]
                .as_f64()
                .map(|rate| (rate * report["cycles"].as_f64().unwrap()).round()),
            Some(30_000.0)
        );
    }
}

#[test]
fn both_engines_report_the_same_and_verilator_writes_a_waveform() {
    let folder = folder();
    let model =
        folder.run("head -c 900 data | lzwcore simulate - --stall 0.4 --seed 3 --json").json();
    assert_eq!(
        folder
            .run("lzwcore simulate <(head -c 900 data) --stall 0.4 --seed 3 --json --vcd wave.vcd")
            .json(),
        model
    );
    assert!(
        model["stalls"]["input"].as_u64() > Some(100)
            && folder.text("wave.vcd").contains("s_axis_tready")
    );
    folder.run("lzwcore simulate data --engine model --vcd wave.vcd").fails(2, "--vcd");
    folder
        .run("lzwcore simulate data --vcd no/such/wave.vcd")
        .fails(1, "cannot write the waveform");
}

#[test]
fn each_stream_of_a_container_is_a_packet_cut_to_its_size() {
    let narrow = compress(&[1, 2, 3, 3, 3], &Options::new(Format::Gif).literal_bits(2)).unwrap();
    let corrupt_after_image = [0x00, 0xc3, 0xfc, 0x07];
    let folder = Folder::with(
        "image.gif",
        files::gif(&[(2, 2, 2, &narrow), (1, 1, 8, &corrupt_after_image)]),
    );
    folder.run("lzwcore simulate --core decoder image.gif -o out && lzwcore verify --core decoder image.gif").exits(0);
    assert_eq!(folder.read("out"), b"\x01\x02\x03\x03a");
}

#[test]
fn bad_input_exits_1_with_its_cause_and_leaves_no_output() {
    let folder = folder();
    folder.run("lzwcore compress -c -b 14 data > wide.Z; lzwcore compress -c --format recycle data > recycled").exits(0);
    folder.run("lzwcore compress -c --format rrlzw data | head -c -1 > cut; lzwcore compress -c --format multilevel -b 14 data > levels").exits(0);
    for (arguments, cause) in [
        ("--core decoder wide.Z", "use --max-bits 14"),
        ("--core decoder levels -b 12", "use --max-bits 14"),
        ("--core decoder data", "not a .Z header"),
        ("--core decoder recycled -b 12", "use --max-bits 16"),
        ("--core decoder cut", "cut"),
        ("--format gif --literal-bits 4 data", "too wide"),
        ("missing", "missing: No such file"),
    ] {
        folder.run(&format!("lzwcore simulate {arguments} -o out")).fails(1, cause);
    }
    folder.run("lzwcore simulate data -o data").fails(1, "would replace an input");
    assert_eq!(folder.names(), ["cut", "data", "levels", "recycled", "wide.Z"]);
}

#[test]
fn a_source_that_cannot_pause_gets_the_depth_of_its_fifo() {
    let folder = Folder::with("noise", data::random(100_000, 1));
    let depth = |options: &str| {
        folder.run(&format!("lzwcore simulate noise --json {options}")).json()["fifo_depth"]
            .as_u64()
    };
    assert_eq!(depth(""), None);
    assert_eq!(depth("--source 1/1"), Some(0));
    // Noise takes this core two cycles a byte, so three quarters of each burst wait.
    assert!(
        (72..=75)
            .contains(&depth("--bytes-per-cycle 2 --lookup-cycles 2 --source 100/900").unwrap())
    );
    assert!((80..100).contains(&depth("--source 1/2 --sink 800/1000").unwrap()));
    assert_eq!(depth("--sink 1/8 --engine verilator"), depth("--sink 1/8"));
    // A table of 9 bits is cleared 63 times in every 16 KB, and a sweep of 128 cycles follows.
    assert!((30..=34).contains(&depth("-b 9 --bytes-per-cycle 2 --source 1/4").unwrap()));

    let text =
        |options: &str| folder.run(&format!("lzwcore simulate noise {options}")).exits(0).stdout();
    assert!(text("--source 1/4 --bytes-per-cycle 2").contains("FIFO of up to 256 beats"));
    assert!(!text("--source 1/2").contains("worst moment"));
    for bad in ["--source 0/4", "--source 5/4", "--sink 3", "--sink 1/99999999999"] {
        folder.run(&format!("lzwcore simulate noise {bad}")).fails(2, "ON/PERIOD");
    }
    folder
        .run("lzwcore simulate noise --bus axi --sink 1/2")
        .fails(2, "--sink: is for a stream core");
}

#[test]
fn a_backlog_that_grows_with_each_pass_is_told_though_one_pass_hides_it() {
    let folder = Folder::with("noise", data::random(20_000, 1));
    folder.write("text", data::text(20_000, 1));
    folder.write("empty", "");
    let report = |options: &str| folder.run(&format!("lzwcore simulate --json {options}")).json();
    assert!(report("noise")["keeps_up"].is_null());
    for (options, keeps_up) in [
        ("noise --source 1/1", true),
        ("empty --sink 1/9", true),
        ("noise --source 1/1 --sink 1/3", false),
        ("noise --source 9/10 --sink 1/2", true),
        ("noise --source 1/1 --lanes 4 --line-rate", true),
        // Without --line-rate the output is no wider than the input, and noise grows.
        ("noise --source 1/1 --lanes 4", false),
        ("text --source 1/1 --lanes 4", true),
        ("noise --source 45/100 --bytes-per-cycle 2", true),
        ("noise --source 52/100 --bytes-per-cycle 2", false),
        ("noise --source 1/1 --link", false),
        ("noise --source 1/2 --link", true),
    ] {
        assert_eq!(report(options)["keeps_up"], keeps_up, "{options}");
    }
    let hidden = report("noise --source 1/1 --lanes 4");
    assert!(hidden["fifo_depth"] == 0 && hidden["prefill_bytes"].is_null());
    let text = folder.run("lzwcore simulate noise --source 1/1 --lanes 4").exits(0).stdout();
    assert!(text.contains("no FIFO is deep enough"));
}

#[test]
fn a_sink_that_must_never_starve_gets_its_prefill() {
    let folder = Folder::with("noise", data::random(20_000, 1));
    folder.write("late", [vec![0; 100_000], data::random(1000, 1), vec![0; 5000]].concat());
    folder.run("lzwcore compress -f -b12 noise late").exits(0);
    let report = |options: &str| {
        let all = folder.run(&format!("lzwcore simulate --core decoder --json {options}")).json();
        (all["keeps_up"].as_bool().unwrap(), all["prefill_bytes"].as_u64().unwrap())
    };
    let (keeps_up, prefill) = report("noise.Z --sink 9/10");
    assert!(keeps_up && prefill < 40, "{prefill}");
    // Noise gives a byte a cycle, so a sink of two needs half of it beforehand.
    let (keeps_up, prefill) = report("noise.Z --sink 1/1 --bytes-per-cycle 2");
    assert!(!keeps_up && (9000..10_100).contains(&prefill), "{prefill}");
    // After the noise, nothing leaves until a string of 447 zeros is complete.
    let (keeps_up, prefill) = report("late.Z --sink 1/2");
    assert!(keeps_up && (1..=225).contains(&prefill), "{prefill}");
}

#[test]
fn what_cannot_go_with_line_rate_is_refused_by_name() {
    for other in ["--core decoder", "--format recycle", "--bytes-per-cycle 2"] {
        let name = other.split(' ').next().unwrap().replace("--core", "decoder");
        Folder::new()
            .run(&format!("lzwcore generate --line-rate {other}"))
            .fails(2, "--line-rate")
            .fails(2, &name);
    }
}

#[test]
fn line_rate_gives_one_lane_the_default_core_and_several_a_wider_output() {
    let core = |options: &str| lzwcore::model::Core::new(options).unwrap();
    assert!(core("--line-rate").verilog("") == core("").verilog(""));
    let output_bits = |options: &str| {
        let core = core(options);
        core.ports()[core.port("m_axis_tdata").unwrap()].width
    };
    assert_eq!(["--lanes 4", "--lanes 4 --line-rate"].map(output_bits), [32, 64]);
}
