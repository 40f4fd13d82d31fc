"""The ULX3S system: VexRiscv, 32 MB of SDRAM, a serial port and the accelerator."""

from typing import Any

from litedram.modules import MT48LC16M16
from litedram.phy.model import SDRAMPHYModel
from litex.build.generic_platform import Pins, Subsignal
from litex.build.io import CRG
from litex.build.sim import SimPlatform
from litex.soc.integration.soc_core import SoCCore
from litex_boards.targets.radiona_ulx3s import BaseSoC

BAUD = 3_000_000
PARTS = {
    "cpu_type": "vexriscv",
    "integrated_rom_size": 0x2000,
    "integrated_sram_size": 0x1000,
    "uart_baudrate": BAUD,
    "timer_uptime": True,
    "ident_version": False,
}


def on_the_board(hertz: int, l2_size: int) -> Any:
    return BaseSoC(
        device="LFE5U-85F", sys_clk_freq=hertz, with_led_chaser=False, l2_size=l2_size, **PARTS
    )


def in_a_simulator(hertz: int, l2_size: int) -> Any:
    """The same system, with a model in place of the SDRAM and its pins, and without the PLL."""
    serial = ("serial", 0, Subsignal("tx", Pins(1)), Subsignal("rx", Pins(1)))
    platform = SimPlatform("SIM", [("sys_clk", 0, Pins(1)), ("sys_rst", 0, Pins(1)), serial])
    soc = SoCCore(platform, hertz, ident="LiteX SoC on ULX3S", **PARTS)
    soc.crg = CRG(platform.request("sys_clk"), platform.request("sys_rst"))
    chip = MT48LC16M16(hertz, "1:1")
    soc.sdrphy = SDRAMPHYModel(chip, data_width=16, clk_freq=hertz)
    soc.add_sdram("sdram", phy=soc.sdrphy, module=chip, l2_cache_size=l2_size)
    return soc


def add_accelerator(soc: Any, has_dram_port: bool) -> None:
    # `lzwcore generate` writes this module, so it cannot be imported any sooner.
    from lzw_litex import Accelerator

    soc.lzw = Accelerator(soc.platform, "lzw_accelerator.v")
    soc.lzw.connect(soc, "lzw", dram_port=has_dram_port)
