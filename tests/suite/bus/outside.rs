//! The accelerator under other people's tools, and the files that come with it.

use super::{STRICT_C, both, build_driver_test, generated, system};
use crate::cores::{FORMATS, Simulator, array_for, encoder_for};
use crate::data;
use crate::oracle::Spec;
use crate::tools::{Folder, ROOT, check_generated, pipe, run};
use lzwcore::{Format, WhenFull};
use lzwcore_hw::memory::map;
use lzwcore_hw::{Core, register_files};
use lzwcore_sim::bus::{Task, Timing};

#[test]
#[ignore = "scripts/test --all runs it"]
fn cocotb_runs_every_length_alignment_and_failure() {
    let tests = "every_length_in_every_alignment each_failure_between_two_good_jobs a_host_that_writes_single_bytes";
    super::witness("--core both", tests);
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn the_driver_runs_the_verilated_device_under_sanitizers() {
    let folder = generated("--core both --address-bits 40");
    let mut text = data::text(30_001, 1);
    build_driver_test(&folder, &["lzw_driver", "test_driver"]);
    let packed = folder
        .pipe("ASAN_OPTIONS=detect_leaks=0 timeout 100 obj_dir/Vlzw_accelerator", &text)
        .bytes();
    text[..9].copy_from_slice(b"123456789");
    assert!(pipe("gzip -d", &packed).bytes() == text);
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn the_driver_needs_no_library() {
    for level in ["-O0", "-Os", "-O2"] {
        let line = format!(
            "riscv64-unknown-elf-gcc -march=rv32im -mabi=ilp32 -ffreestanding {STRICT_C} {level} -c lzw_driver.c && riscv64-unknown-elf-nm -u lzw_driver.o"
        );
        assert_eq!(generated("").run(&line).exits(0).stdout(), "");
    }
}

#[test]
fn the_drivers_worst_case_holds_the_worst_input() {
    let folder = generated("");
    folder.write("worst.c", "#include <stdio.h>\n#include \"lzw_driver.h\"\nint main(void) { struct lzw_device device; unsigned length;
        while (scanf(\"%u %u\", &device.features, &length) == 2) printf(\"%llu\\n\", (unsigned long long)lzw_worst_case(&device, length)); }");
    let specs = FORMATS
        .into_iter()
        .flat_map(|format| [9, 12].map(|max_bits| Spec { max_bits, ..Spec::new(format) }));
    let frozen = Spec { max_bits: 9, when_full: WhenFull::Freeze, ..Spec::new(Format::Z) };
    let arrays = [(Spec::new(Format::Z), 1), (Spec::new(Format::Tiff), 3), (frozen, 300)]
        .map(|(spec, segment)| array_for(spec, 1, 1, segment));
    let inputs = [
        vec![],
        vec![7],
        data::unrepeating(300),
        data::unrepeating(60_000),
        data::narrowed(data::random(9000, 1), 4),
    ];
    let mut asked = String::new();
    let mut sizes = Vec::new();
    for encoder in specs.chain([frozen]).map(|spec| encoder_for(spec, 1)).chain(arrays) {
        let accelerator = both(encoder, 32, 32);
        let mut system = system(Simulator::Model, &accelerator, Timing::default());
        system.start().unwrap();
        let tasks = inputs.each_ref().map(|input| Task {
            core: Core::Encoder,
            input,
            job: 8.into(),
            capacity: 1 << 20,
        });
        for job in system.run_tasks(&tasks).unwrap() {
            asked += &format!("{} {}\n", map::features(&accelerator), job.request.length);
            sizes.push(job.output.len());
        }
    }
    let bounds =
        folder.pipe("gcc worst.c lzw_driver.c && ./a.out", asked.as_bytes()).exits(0).stdout();
    assert_eq!(bounds.lines().count(), sizes.len());
    for ((bound, size), case) in bounds.lines().zip(sizes).zip(asked.lines()) {
        assert!(size <= bound.parse().unwrap(), "{case}: {size} > {bound}");
    }
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn the_example_compresses_text_80_times_as_fast_as_its_cpu() {
    let folder = Folder::with("a file", data::text(32 << 10, 1));
    let report = folder
        .run(&format!(
            "'{ROOT}/examples/soc/run' 'a file' out.Z && gzip -d <out.Z | cmp - 'a file'"
        ))
        .exits(0)
        .stdout();
    let cycles = |row: &str| -> u64 {
        report
            .lines()
            .find(|line| line.starts_with(row))
            .unwrap()
            .split(' ')
            .next_back()
            .unwrap()
            .parse()
            .unwrap()
    };
    assert!(
        80 * cycles("accelerator, compress") <= cycles("plain C")
            && report.contains("gzip restores"),
        "{report}"
    );
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn the_cache_hooks_evict_the_right_lines_on_each_cpu() {
    let line = format!("pytest -q -p no:cacheprovider '{ROOT}/tests/driver/test_hooks.py'");
    assert!(generated("").run(&line).exits(0).stdout().contains("10 passed"));
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn the_manuals_driver_example_compiles_without_a_narrowing() {
    let page = include_str!("../../../docs/accelerator.md");
    let example = page.split("```c\n").nth(1).unwrap().split("```").next().unwrap();
    let folder = generated("");
    folder.write("example.c", example);
    folder.run(&format!("riscv64-unknown-elf-gcc -ffreestanding {STRICT_C} -c example.c")).exits(0);
}

#[test]
fn the_register_description_calls_writable_just_the_address_bits_that_are() {
    for bits in [20, 32, 40, 64] {
        let description = generated(&format!("--address-bits {bits}")).text("lzw_accelerator.rdl");
        let accelerator = super::both(super::encoder_for(super::small(), 1), 32, bits);
        let mut system = super::system(super::Simulator::Model, &accelerator, Default::default());
        for register in [map::RING_BASE_LOW, map::RING_BASE_HIGH] {
            let fields =
                description.split(register.name).next().unwrap().rsplit("reg {").next().unwrap();
            let mask = |line: &str| {
                let (high, low) = line.rsplit(['[', ']']).nth(1).unwrap().split_once(':').unwrap();
                (low.parse().unwrap()..=high.parse().unwrap()).map(|bit: u32| 1 << bit).sum::<u32>()
            };
            system.write(register, u32::MAX).unwrap();
            let writable: u32 =
                fields.lines().filter(|line| line.contains("sw = rw")).map(mask).sum();
            assert_eq!(system.read(register).unwrap(), writable, "{bits}, {}", register.name);
        }
    }
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn peakrdl_reads_the_register_description() {
    let listing = generated("--name field")
        .run("peakrdl dump -F field.rdl && peakrdl c-header field.rdl -o theirs.h")
        .exits(0)
        .stdout();
    for register in map::REGISTERS {
        assert!(
            listing.contains(&format!(
                "{:#04x}-{:#04x}: field.{}",
                register.offset,
                register.offset + 3,
                register.name
            )),
            "{listing}"
        );
    }
}

#[test]
fn the_documented_registers_are_the_generated_ones() {
    check_generated("docs/accelerator.md", "registers", &register_files::register_table());
    check_generated("docs/accelerator.md", "descriptor", &register_files::descriptor_table());
    check_generated("docs/accelerator.md", "statuses", &register_files::status_table());
    let header = format!("{ROOT}/driver/lzw_registers.h");
    if std::env::var_os("LZWCORE_REWRITE_DOCS").is_some() {
        std::fs::write(&header, register_files::c_header()).unwrap();
    }
    let sealed = lzwcore_hw::seal::sealed(&header, &std::fs::read_to_string(&header).unwrap());
    assert_eq!(sealed, generated("").text("lzw_registers.h"));
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn every_kind_of_accelerator_passes_lint() {
    for options in [
        "--core both",
        "--core both --format gif --bytes-per-cycle 4 --bus-bits 128 --address-bits 64",
        "--core decoder --bytes-per-cycle 8 --bus-bits 32 --address-bits 16 --format rrlzw",
        "--lanes 8 --bytes-per-cycle 2",
        "--core both --max-burst 1 --bytes-per-cycle 2 --lookup-cycles 2",
        "--core both --image --engines 3",
        "--engines 2 --bus-bits 32 --max-burst 1",
        "--engines 2 --bus-bits 128 --max-burst 1 --address-bits 16",
        "--core both --lanes 16 --format tiff --bus-bits 64 --address-bits 33",
    ] {
        assert_eq!(
            generated(options).run("verilator --lint-only -Wall lzw_accelerator.v").stderr(),
            "",
            "{options}"
        );
    }
}

#[test]
fn verify_and_simulate_run_files_as_jobs() {
    let folder = Folder::with("data", data::mixed(40_000, 1));
    let verified = folder
        .run("lzwcore verify --bus axi --core both --stall 0.1 --one-burst --json data")
        .json();
    assert!(
        verified["passed"] == true
            && verified["files"][0]["core"] == "encoder"
            && verified["files"][1]["core"] == "decoder"
    );
    let cycles = |options: &str| {
        folder.run(&format!("lzwcore simulate --bus axi --core both --json {options}")).json()["cycles"].as_u64().unwrap()
    };
    assert!(
        cycles("data -o data.Z --latency 0") + 40_000 < cycles("data --latency 400 --one-burst")
    );
    assert_eq!(cycles("data.Z -o back"), cycles("data.Z --engine verilator"));
    assert!(folder.read("back") == folder.read("data"));
    folder.run("lzwcore simulate --bus axi --address-bits 16 data").fails(1, "--address-bits 16");
    run("lzwcore simulate --latency 5 missing").fails(2, "--latency: needs --bus axi");
}

#[test]
fn verify_catches_an_accelerator_with_a_wrong_crc() {
    let folder = generated("");
    folder.write(
        "lzw_accelerator.v",
        folder
            .text("lzw_accelerator.v")
            .replace("assign crcs = state_reg ^ ALL_ONES", "assign crcs = state_reg"),
    );
    folder
        .run("echo abc | lzwcore verify --bus axi --verilog lzw_accelerator.v -")
        .fails(1, "m_axi_wdata");
}
