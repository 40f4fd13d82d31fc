"""Builds a LiteX SoC round the accelerator, and runs firmware.c on it under Verilator.

Run it where `lzwcore generate` has written its files. What the firmware compressed goes to the
standard output, and the status is 0 if all its checks held.
"""

import argparse
import shlex
import subprocess
import sys
from pathlib import Path

from litedram import modules
from litedram.phy.model import SDRAMPHYModel
from litex.build.generic_platform import Pins
from litex.build.io import CRG
from litex.build.sim import SimPlatform
from litex.soc.integration.export import get_mem_header, get_soc_header
from litex.soc.integration.soc import SoCBusHandler, SoCRegion
from litex.soc.integration.soc_core import SoCCore
from litex.soc.interconnect import axi, wishbone
from migen import If

HERE = Path(__file__).resolve().parent
INTERFACES = {
    "wishbone": wishbone.Interface,
    "axi-lite": axi.AXILiteInterface,
    "axi": axi.AXIInterface,
}
COMPILERS = {
    "vexriscv": "riscv64-unknown-elf-gcc -march=rv32im_zicsr -mabi=ilp32 -msmall-data-limit=0",
    "picorv32": "riscv64-unknown-elf-gcc -march=rv32im -mabi=ilp32 -msmall-data-limit=0",
    "vexriscv_smp": "",
    "mor1kx": "or1k-elf-gcc -mhard-mul -mhard-div",
}


def add_dma_bus(soc, standard, bits):
    """Makes it as SoC.add_cpu does. The CPU's part, which is to reach memory, is a bridge."""
    port = INTERFACES[standard](data_width=bits, address_width=32)
    soc.dma_bus = SoCBusHandler(
        name="SoCDMABusHandler", standard=standard, data_width=bits, address_width=32
    )
    soc.dma_bus.add_slave(name="dma", slave=port, region=SoCRegion(origin=0, size=1 << 32))
    if standard != "wishbone":
        bridge = axi.AXI2Wishbone if standard == "axi" else axi.AXILite2Wishbone
        bridged = wishbone.Interface(data_width=bits, address_width=32)
        soc.submodules += bridge(port, bridged)
        port = bridged
    soc.bus.add_master("coherent", port)


def add_sdram(soc, kind, l2_size):
    """SDR is narrower than any device at LiteDRAM's crossbar, and DDR3 as wide as the widest."""
    hertz = 100_000_000
    chip = modules.MT48LC16M16(hertz, "1:1") if kind == "sdr" else modules.MT41K64M16(hertz, "1:4")
    soc.sdrphy = SDRAMPHYModel(chip, data_width=16, clk_freq=hertz)
    soc.add_sdram("sdram", phy=soc.sdrphy, module=chip, l2_cache_size=l2_size)


def add_faulty_slave(soc):
    """A slave that answers each access with its bus's error."""
    port = INTERFACES[soc.bus.standard](data_width=soc.bus.data_width, address_width=32)
    soc.bus.add_slave("faulty", port, SoCRegion(size=0x1000, cached=False))
    if soc.bus.standard == "wishbone":
        soc.comb += port.err.eq(port.cyc & port.stb)
        return
    writes = port.aw.valid & port.w.valid & ~port.b.valid
    soc.comb += [port.aw.ready.eq(writes), port.w.ready.eq(writes), port.b.resp.eq(axi.RESP_SLVERR)]
    soc.comb += [
        port.ar.ready.eq(~port.r.valid),
        port.r.resp.eq(axi.RESP_SLVERR),
        port.r.last.eq(1),
    ]
    soc.sync += If(writes, port.b.valid.eq(1)).Elif(port.b.ready, port.b.valid.eq(0))
    soc.sync += port.r.valid.eq((port.ar.valid & port.ar.ready) | (port.r.valid & ~port.r.ready))


def add_host(soc):
    """The firmware talks to the test through this word."""
    port = wishbone.Interface()
    soc.bus.add_slave("host", port, SoCRegion(size=0x1000, cached=False))
    soc.comb += [
        port.ack.eq(port.cyc & port.stb),
        soc.platform.request("host_valid").eq(port.ack),
        soc.platform.request("host_data").eq(port.dat_w),
    ]


def build_soc(options):
    sys.path.insert(0, ".")
    from lzw_litex import Accelerator

    pins = {"sys_clk": 1, "sys_rst": 1, "host_valid": 1, "host_data": 32}
    platform = SimPlatform("SIM", [(name, 0, Pins(width)) for name, width in pins.items()])
    soc = SoCCore(
        platform,
        100_000_000,
        cpu_type=options.cpu,
        cpu_variant=options.variant,
        bus_standard=options.bus[0],
        bus_data_width=int(options.bus[1]),
        bus_interconnect=options.interconnect,
        bus_timeout=2000,
        with_uart=False,
        with_timer=False,
        integrated_rom_size=0x8000,
        integrated_sram_size=0x20000,
    )
    soc.crg = CRG(platform.request("sys_clk"), platform.request("sys_rst"))
    if options.dma_bus:
        add_dma_bus(soc, options.dma_bus[0], int(options.dma_bus[1]))

    if options.sdram:
        add_sdram(soc, options.sdram, options.l2_size)

    soc.lzw = Accelerator(soc.platform, "lzw_accelerator.v")
    if options.dram_port:
        soc.lzw.connect(soc, "lzw", dram_port=True)
    else:
        soc.lzw.connect(soc, "lzw")

    add_host(soc)
    add_faulty_slave(soc)
    if not options.dma_bus:
        soc.add_constant("CHECKS_MAP")
    if not options.dma_bus or options.dma_bus == options.bus == ["wishbone", "32"]:
        soc.add_constant("PASSES_ERRORS")
    if not options.dma_bus and (options.bus[0], options.interconnect) == ("wishbone", "shared"):
        soc.bus.add_slave("silent", wishbone.Interface(), SoCRegion(size=0x1000, cached=False))

    # The ROM's file is written empty here, and filled once the firmware is built.
    soc.init_rom("rom", [0], auto_size=False)
    soc.finalize()
    Path("mem.h").write_text(get_mem_header(soc.bus.regions))
    Path("soc.h").write_text(get_soc_header(soc.constants, with_access_functions=False))
    platform.get_verilog(soc.get_fragment(), name="sim").write("sim.v")
    return soc


def run(*command):
    subprocess.run(command, check=True, stdout=sys.stderr)


def build_firmware(soc, data_offset):
    ram = soc.bus.regions["sram"]
    data = soc.bus.regions.get("main_ram", ram)
    Path("firmware.ld").write_text(
        "SECTIONS { .text 0 : { *(.text.start) *(.text*) *(.rodata*) }"
        f" .bss {data.origin + data_offset} : {{ *(.bss*) }} stack_top = {ram.origin + ram.size}; }}"
    )
    compiler, *target = COMPILERS[soc.cpu.name].split()
    flags = shlex.split(
        "-O2 -std=c99 -Wall -Wextra -Werror -ffreestanding -nostdlib -I. -T firmware.ld"
    )
    run(
        compiler,
        *target,
        *flags,
        HERE / "firmware.c",
        "lzw_driver.c",
        "-lgcc",
        "-o",
        "firmware.elf",
    )
    run(compiler.replace("gcc", "objcopy"), "-O", "binary", "firmware.elf", "firmware.bin")

    # LiteX puts the CPU's first word in the low bits of a wider bus, in either byte order.
    image = Path("firmware.bin").read_bytes() + bytes(64)
    words = [
        f"{int.from_bytes(image[at : at + 4], soc.cpu.endianness):08x}"
        for at in range(0, len(image) // 64 * 64, 4)
    ]
    count = soc.bus.data_width // 32
    rows = ["".join(reversed(words[at : at + count])) for at in range(0, len(words), count)]
    Path("sim_rom.init").write_text("\n".join(rows) + "\n")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cpu", choices=COMPILERS, default="vexriscv")
    parser.add_argument("--bus", nargs=2, default=["wishbone", "32"], metavar=("STANDARD", "BITS"))
    parser.add_argument("--dma-bus", nargs=2, metavar=("STANDARD", "BITS"))
    parser.add_argument("--interconnect", choices=["shared", "crossbar"], default="shared")
    parser.add_argument("--sdram", choices=["sdr", "ddr3"], help="holds the firmware's data")
    parser.add_argument("--l2-size", type=int, default=8192)
    parser.add_argument("--dram-port", action="store_true")
    parser.add_argument("--variant", default="standard")
    parser.add_argument("--data-offset", type=lambda text: int(text, 0), default=0)
    options = parser.parse_args()
    soc = build_soc(options)
    build_firmware(soc, options.data_offset)

    sources = sorted({source[0] for source in soc.platform.sources})
    includes = [f"-I{path}" for path in soc.platform.verilog_include_paths]
    Path("main.cpp").write_text((HERE / "main.cpp").read_text())
    flags = shlex.split("--cc --exe --build -j 2 -Wno-fatal -Wno-lint -Wno-style --top-module sim")
    # Each C++ file would spend a second on Verilator's headers, so all are compiled as one.
    make = ["-MAKEFLAGS", "CURDIR=. OPT_FAST=-O0 OPT_GLOBAL=-O0 VM_PARALLEL_BUILDS=0"]
    run("verilator", *flags, *make, *includes, "sim.v", *sources, "main.cpp")
    return subprocess.run("obj_dir/Vsim", check=False).returncode


if __name__ == "__main__":
    sys.exit(main())
