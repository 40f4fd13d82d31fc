"""Builds a LiteX SoC with VexRiscv and the accelerator, where `lzwcore generate` has written it."""

from pathlib import Path

from litex.build.generic_platform import Pins
from litex.build.io import CRG
from litex.build.sim import SimPlatform
from litex.soc.integration.export import get_mem_header, get_soc_header
from litex.soc.integration.soc import SoCRegion
from litex.soc.integration.soc_core import SoCCore
from litex.soc.interconnect import wishbone
from lzw_litex import Accelerator

platform = SimPlatform(
    "SIM",
    [
        (name, 0, Pins(width))
        for name, width in {
            "sys_clk": 1,
            "sys_rst": 1,
            "host_valid": 1,
            "host_data": 32,
        }.items()
    ],
)
soc = SoCCore(
    platform,
    int(1e6),
    cpu_type="vexriscv",
    with_uart=False,
    with_timer=False,
    integrated_rom_size=0x8000,
    integrated_sram_size=0x20000,
)
soc.crg = CRG(platform.request("sys_clk"), platform.request("sys_rst"))

soc.lzw = Accelerator(soc.platform, "lzw_accelerator.v")
soc.lzw.connect(soc, "lzw")

# The firmware talks to the test through this word.
host = wishbone.Interface()
soc.bus.add_slave("host", host, SoCRegion(size=0x1000, cached=False))
soc.comb += [
    host.ack.eq(host.cyc & host.stb),
    platform.request("host_valid").eq(host.ack),
    platform.request("host_data").eq(host.dat_w),
]

# The ROM's file is written empty here, and filled once the firmware is built.
soc.init_rom("rom", [0], auto_size=False)
soc.finalize()
Path("mem.h").write_text(get_mem_header(soc.bus.regions))
Path("soc.h").write_text(get_soc_header(soc.constants, with_access_functions=False))
soc.cpu.add_sources(platform)
platform.get_verilog(soc.get_fragment(), name="sim").write("sim.v")
Path("sources").write_text("\n".join({source[0] for source in platform.sources}))
