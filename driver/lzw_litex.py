"""Adds an lzwcore accelerator to a LiteX SoC:

    from lzw_litex import Accelerator
    soc.lzw = Accelerator(soc.platform, "rtl/lzw_accelerator.v")
    soc.lzw.connect(soc, "lzw")

The firmware finds the registers at LZW_BASE in mem.h, and the interrupt as LZW_INTERRUPT in soc.h.
"""

import re
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from litex.soc.integration.soc import SoCRegion
from litex.soc.interconnect.axi import AXIInterface, AXILiteInterface
from migen import ClockSignal, Instance, Module, ResetSignal, Signal

REGISTER_BYTES = 0x1000
# The header of a generated file lists its ports.
PORT = re.compile(r"^//   (in|out) +(?:\[(\d+):0\])? *(\w+) ", re.MULTILINE)
MODULE = re.compile(r"^// LZW accelerator `(\w+)`", re.MULTILINE)
CHANNEL_PORT = re.compile(r"(s_axil|m_axi)_(aw|ar|w|b|r)(\w+)")


class Accelerator(Module):
    """The file that `lzwcore generate --bus axi` wrote, in the `sys` clock domain."""

    def __init__(self, platform: Any, verilog: str | Path) -> None:
        text = Path(verilog).read_text(errors="replace")
        module = MODULE.search(text)
        if module is None:
            raise ValueError(f"{verilog} was not written by `lzwcore generate --bus axi`")
        ports = {name: (way[0], int(top or 0) + 1) for way, top, name in PORT.findall(text)}
        if ports["m_axi_araddr"][1] != 32:
            raise ValueError(f"{verilog}: a LiteX bus needs --address-bits 32")

        self.registers = AXILiteInterface(data_width=32, address_width=32)
        self.memory = AXIInterface(data_width=ports["m_axi_rdata"][1], address_width=32)
        # LiteX takes a module's interrupt from here. The device has its own registers for it.
        self.ev = SimpleNamespace(irq=Signal())

        connections = {"i_clk": ClockSignal(), "i_rst": ResetSignal(), "o_irq": self.ev.irq}
        for name, (way, width) in ports.items():
            if parts := CHANNEL_PORT.fullmatch(name):
                bus = self.registers if parts[1] == "s_axil" else self.memory
                signal = getattr(getattr(bus, parts[2]), parts[3])
                connections[f"{way}_{name}"] = signal[:width] if len(signal) > width else signal
        self.specials += Instance(module[1], **connections)
        platform.add_source(str(verilog))

    def connect(self, soc: Any, name: str) -> None:
        """`name` is the attribute of `soc` that holds this module."""
        soc.bus.add_slave(name, self.registers, SoCRegion(size=REGISTER_BYTES, cached=False))
        # A CPU with a coherent port offers it as `dma_bus`.
        getattr(soc, "dma_bus", soc.bus).add_master(name, self.memory)
        if soc.irq.enabled:
            soc.irq.add(name, use_loc_if_exists=True)
