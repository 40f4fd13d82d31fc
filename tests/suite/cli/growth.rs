//! The largest options and inputs: the Verilog and the memory grow in step.

use crate::data;
use crate::tools::Folder;

/// A core, an option of it, a quarter of that option's largest value, and the largest.
const LARGEST: [(&str, &str, &str, &str); 18] = [
    ("--bus axi", "--engines", "4", "16"),
    ("--bus axi --core both --image --bus-bits 32", "--engines", "4", "16"),
    ("--bus axi --core decoder --bytes-per-cycle 8", "--engines", "4", "16"),
    ("--bus axi", "--bus-bits", "32", "128"),
    ("--bus axi", "--address-bits", "16", "64"),
    ("--bus axi", "--max-burst", "64", "256"),
    ("--bus axi --core both", "--decoder-bytes-per-cycle", "2", "8"),
    ("--bytes-per-cycle 2", "--ways", "16", "64"),
    ("--format recycle", "--ways", "16", "64"),
    ("--format tiff", "--ways", "4", "16"),
    ("--image", "--bytes-per-cycle", "2", "4"),
    ("--core decoder --image", "--bytes-per-cycle", "2", "8"),
    ("--format gif --bytes-per-cycle 4", "--lanes", "4", "16"),
    ("--line-rate --image", "--lanes", "4", "16"),
    ("--lanes 2", "--segment", "256K", "1M"),
    ("--lanes 2", "--input-buffer", "512K", "2M"),
    ("--lanes 2", "--output-buffer", "512K", "2M"),
    ("--format rrlzw", "--max-bits", "14", "16"),
];

#[test]
#[ignore = "scripts/test --all runs it"]
fn each_options_largest_value_gives_verilog_that_grows_in_step_and_that_yosys_reads() {
    for (core, option, quarter, largest) in LARGEST {
        let folder = Folder::new();
        let size = |value: &str| {
            folder.run(&format!("lzwcore generate --name core {core} {option} {value}")).exits(0);
            folder.read("core.v").len()
        };
        let (small, large) = (size(quarter), size(largest));
        assert!(large < 4 * small, "{core} {option}: {small} bytes, then {large}");
        folder.run("yosys -q -p 'read_verilog core.v; hierarchy -check -top core; proc'").exits(0);
    }
}

#[test]
fn a_job_past_the_address_space_is_refused_before_it_is_read() {
    let folder = Folder::new();
    folder.run("truncate -s 5G huge; truncate -s 900M large").exits(0);
    for (rest, cause) in [("huge", "under 4 GiB"), ("large --address-bits 29", "--address-bits 29")]
    {
        folder.run(&format!("ulimit -v 500000; lzwcore simulate --bus axi {rest}")).fails(1, cause);
    }
    let bomb = "head -c 900M /dev/zero | lzwcore compress -b 12 > bomb.Z; ulimit -v 500000";
    let line =
        format!("{bomb}; lzwcore simulate --bus axi --core decoder --address-bits 20 bomb.Z");
    folder.run(&line).fails(1, "--address-bits 20");
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn a_job_or_a_picture_takes_far_less_memory_than_its_data() {
    const SIZE: usize = 32_000_000;
    let folder = Folder::with("data", data::random(SIZE, 1));
    let pixels = "--size 8000x4000 --pixel gray8";
    folder
        .run(&format!("lzwcore compress -kfb 12 data; lzwcore image data {pixels} -o a.tif"))
        .exits(0);
    for (line, check) in [
        ("--bus axi --bytes-per-cycle 2 data -o out", "lzwcore decompress < out | cmp - data"),
        ("--bus axi --core decoder data.Z -o out", "cmp out data"),
        ("--image --core decoder a.tif -o out.raw", "cmp out.raw data"),
        (&format!("--image {pixels} data -o out.gif"), "lzwcore decompress < out.gif | cmp - data"),
    ] {
        let line =
            format!("env time -f %M -o peak $LZWCORE simulate {line} >&2 && {check} && cat peak");
        let kilobytes: usize = folder.run(&line).exits(0).stdout().trim().parse().unwrap();
        assert!(1000 * kilobytes < SIZE, "{line}: {kilobytes} kB");
    }
    folder.run("TMPDIR=missing lzwcore simulate --bus axi data").fails(1, "temporary file");
}
