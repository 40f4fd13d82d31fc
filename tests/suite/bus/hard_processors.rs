//! The options and the attributes that hard processor systems need.

use super::generated;
use crate::data;
use crate::tools::{Folder, run};
use lzwcore::model::Core;

#[test]
fn a_bad_option_is_refused_by_its_name() {
    for (options, cause) in [
        ("--bus axi --max-burst 0", "--max-burst: must be 1 to 256"),
        ("--bus axi --max-burst 257", "--max-burst: must be 1 to 256"),
        ("--bus axi --axi-cache 16", "--axi-cache: must be 0 to 15"),
        ("--bus axi --axi-cache 12", "--axi-cache: AXI reserves 12"),
        ("--bus axi --axi-prot 8", "--axi-prot: must be 0 to 7"),
        ("--max-burst 16", "--max-burst: needs --bus axi"),
        ("--axi-cache 3", "--axi-cache: needs --bus axi"),
        ("--axi-prot 0", "--axi-prot: needs --bus axi"),
        ("--lookup-cycles 2", "--lookup-cycles: is for an encoder of 2 or 4 bytes a cycle"),
        ("--ways 17", "--ways: must be 1 to 16 at one byte a cycle"),
        ("--bytes-per-cycle 2 --lookup-cycles 3", "--lookup-cycles: must be 1 or 2"),
        ("--reset low --name rst", "one of the ports"),
    ] {
        run(&format!("lzwcore generate {options}")).fails(2, cause);
    }
}

#[test]
fn a_low_reset_is_the_port_rst_n_in_the_verilog_and_in_the_model() {
    let options = "--bus axi -b 9 --reset low --max-burst 16 --axi-cache 15 --axi-prot 0";
    let folder = Folder::with("data", data::mixed(9000, 1));
    folder.run(&format!("lzwcore generate {options}")).exits(0);
    assert_eq!(folder.run("verilator --lint-only -Wall lzw_accelerator.v").stderr(), "");
    folder.run(&format!("lzwcore verify {options} --verilog lzw_accelerator.v data")).exits(0);

    let mut core = Core::new("--core decoder --reset low").unwrap();
    assert!(core.port("rst").is_err());
    let [reset, valid, last, output] = ["rst_n", "s_axis_tvalid", "s_axis_tlast", "m_axis_tvalid"]
        .map(|name| core.port(name).unwrap());
    let mut pins = vec![0; core.ports().len()];
    for level in [0, 1, 0] {
        (pins[reset], pins[valid], pins[last]) = (level, 1, 1);
        (0..99).for_each(|_| core.step(&mut pins).unwrap());
        assert_eq!(pins[output], level);
    }
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn yosys_finds_vivados_attributes_on_the_ports() {
    let attributes = |folder: Folder, top: &str| {
        let line = format!("yosys -q -p 'read_verilog {top}.v; proc; write_json'");
        let nets = folder.run(&line).json()["modules"][top]["netnames"].take();
        move |port: &str, kind: &str| {
            nets[port]["attributes"][format!("X_INTERFACE_{kind}")]
                .as_str()
                .unwrap_or("")
                .to_string()
        }
    };
    let of = attributes(generated("--reset low --max-burst 20"), "lzw_accelerator");
    assert_eq!(of("clk", "INFO"), "xilinx.com:signal:clock:1.0 clk CLK");
    assert_eq!(of("clk", "PARAMETER"), "ASSOCIATED_BUSIF m_axi:s_axil, ASSOCIATED_RESET rst_n");
    assert_eq!(of("rst_n", "PARAMETER"), "POLARITY ACTIVE_LOW");
    assert_eq!(of("irq", "INFO"), "xilinx.com:signal:interrupt:1.0 irq INTERRUPT");
    assert_eq!(of("s_axil_wstrb", "INFO"), "xilinx.com:interface:aximm:1.0 s_axil WSTRB");
    assert!(of("m_axi_awaddr", "PARAMETER").ends_with("MAX_BURST_LENGTH 16"));

    let folder = Folder::new();
    folder.run("lzwcore generate").exits(0);
    let of = attributes(folder, "lzw_encoder");
    assert_eq!(of("clk", "PARAMETER"), "ASSOCIATED_BUSIF m_axis:s_axis, ASSOCIATED_RESET rst");
    assert_eq!(of("rst", "PARAMETER"), "POLARITY ACTIVE_HIGH");
    assert_eq!(of("m_axis_tlast", "INFO"), "xilinx.com:interface:axis:1.0 m_axis TLAST");
    assert_eq!(of("error_code", "INFO"), "");
}

#[test]
#[ignore = "scripts/test --all runs it"]
fn cocotb_sees_the_bursts_that_were_asked_for() {
    for options in [
        "--max-burst 16 --axi-cache 3 --axi-prot 0 --reset low --bus-bits 64",
        "--max-burst 1 --axi-cache 15 --bus-bits 128",
    ] {
        super::witness(&format!("--core both {options}"), "each_failure_between_two_good_jobs");
    }
}
