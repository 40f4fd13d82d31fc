//! The wrapper and the driver in LiteX systems, with the buses that users have.

use super::generated;
use crate::tools::{ROOT, pipe};

/// `soc` has the options of tests/litex/soc.py.
fn works(device_bits: u32, soc: &str) {
    println!("a {device_bits}-bit device with {soc}");
    let reset = if device_bits == 64 { "low" } else { "high" };
    let packed = generated(&format!("--core both -b 9 --bus-bits {device_bits} --reset {reset}"))
        .run(&format!("python3 '{ROOT}/tests/litex/soc.py' {soc}"))
        .bytes();
    let text = (0..2001_u32).map(|index| b'a' + (index * index / 7 % 11) as u8);
    assert!(pipe("gzip -d", &packed).bytes().into_iter().eq(text));
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn the_default_soc() {
    works(32, "");
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn a_wider_coherent_port() {
    works(32, "--dma-bus axi 64");
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn a_wider_soc() {
    works(32, "--bus wishbone 64");
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn a_wider_device() {
    works(128, "");
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn an_axi_soc() {
    works(64, "--bus axi 32");
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn a_big_endian_cpu() {
    works(64, "--cpu mor1kx");
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn a_port_of_its_own_goes_round_the_l2_cache() {
    works(32, "--sdram sdr --dram-port");
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn the_l2_cache_of_a_wider_bus_is_larger_than_litex_says() {
    works(32, "--bus wishbone 64 --sdram sdr --dram-port --data-offset 0x2000");
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn a_cpu_without_a_data_cache_empties_every_line_of_the_l2() {
    works(32, "--variant lite --sdram sdr --dram-port");
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn a_cpu_with_dram_ports_of_its_own_is_refused_beside_an_l2() {
    generated("")
        .run(&format!("python3 '{ROOT}/tests/litex/soc.py' --cpu vexriscv_smp --sdram sdr"))
        .fails(1, "the CPU has DRAM ports of its own");
}

#[test]
#[ignore = "takes several minutes; scripts/test --long runs it"]
fn long_the_hooks_empty_the_l2_of_every_cpu_and_bus() {
    for cpu in ["", "--variant lite", "--cpu picorv32", "--cpu mor1kx"] {
        for (bits, offset) in [(32, 0x1f00), (64, 0x3800), (128, 0xa000)] {
            // PicoRV32 and mor1kx address bytes, and LiteX cannot put such a CPU on a wider bus.
            let bits = if cpu.starts_with("--cpu") { 32 } else { bits };
            let soc =
                format!("--bus wishbone {bits} --data-offset {offset} --sdram sdr --dram-port");
            works(32, &format!("{cpu} {soc}"));
        }
    }
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn a_port_of_its_own_on_wider_memory() {
    works(32, "--sdram ddr3 --dram-port");
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn a_port_of_its_own_needs_sdram() {
    generated("")
        .run(&format!("python3 '{ROOT}/tests/litex/soc.py' --dram-port"))
        .fails(1, "dram_port needs a SoC on which add_sdram");
}

#[test]
#[ignore = "takes several minutes; scripts/test --long runs it"]
fn long_the_wrapper_works_with_every_sdram() {
    for device_bits in [32, 64, 128] {
        for kind in ["sdr", "ddr3"] {
            for way in ["", "--dram-port", "--dram-port --l2-size 0 --cpu mor1kx"] {
                works(device_bits, &format!("--sdram {kind} {way}"));
            }
        }
    }
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn the_wrapper_reads_its_ports_from_the_json_file() {
    let folder = generated("--name packer --bus-bits 64");
    let line = "python3 -c 'import lzw_litex, pathlib; print(lzw_litex._read_ports(pathlib.Path(\"packer.v\")))'";
    folder.write("packer.v", "// The comments have been stripped.\n");
    let from_data = folder.run(line).exits(0).stdout();
    assert!(from_data.starts_with("('packer', ") && from_data.contains("'m_axi_rdata': ('i', 64)"));
    folder.run(&format!("rm packer.json && {line}")).fails(1, "was not written by");
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn a_device_with_other_addresses_is_refused() {
    generated("--address-bits 40")
        .run(&format!("python3 '{ROOT}/tests/litex/soc.py'"))
        .fails(1, "a LiteX bus needs --address-bits 32");
}

#[test]
#[ignore = "takes a quarter of an hour; scripts/test --long runs it"]
fn long_the_wrapper_works_in_every_pairing() {
    for device_bits in [32, 64, 128] {
        for standard in ["wishbone", "axi-lite", "axi"] {
            for bits in [32, 64, 128] {
                works(device_bits, &format!("--bus {standard} {bits}"));
                works(device_bits, &format!("--dma-bus {standard} {bits}"));
            }
            works(device_bits, &format!("--bus {standard} 32 --interconnect crossbar"));
        }
        works(device_bits, "--cpu mor1kx");
    }
}
