"""Adds an lzwcore accelerator to a LiteX SoC:

    from lzw_litex import Accelerator
    soc.lzw = Accelerator(soc.platform, "rtl/lzw_accelerator.v")
    soc.lzw.connect(soc, "lzw")

With `connect(soc, "lzw", dram_port=True)` the device reaches SDRAM through a LiteDRAM port of its
own, which is several times as fast. That port goes round the L2 cache, whose geometry `connect`
puts in soc.h for lzw_hooks.h.

The firmware finds the registers at LZW_BASE in mem.h, and the interrupt as LZW_INTERRUPT in soc.h.

LiteX 2024.12's AXI width converters lose data, and its bridges from AXI answer OKAY whatever
happened. So both ports meet the SoC as Wishbone, which LiteX converts correctly.
"""

import json
import re
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from litex.soc.integration.soc import SoCRegion
from litex.soc.interconnect import wishbone
from litex.soc.interconnect.axi import (
    RESP_OKAY,
    RESP_SLVERR,
    AXIInterface,
    AXILiteInterface,
    Wishbone2AXILite,
)
from migen import (
    FSM,
    Cat,
    ClockSignal,
    If,
    Instance,
    Memory,
    Module,
    Mux,
    NextState,
    NextValue,
    ResetSignal,
    Signal,
    log2_int,
)

REGISTER_BYTES = 0x1000
# LiteDRAM loses write responses beyond the 16 that it can queue.
MOST_OPEN_BURSTS = 15
# LiteX builds these CPUs without a data cache in every variant.
CACHELESS_CPUS = {"cv32e40p", "cv32e41p", "fazyrv", "femtorv", "firev", "ibex", "picorv32", "serv"}
CHANNEL_PORT = re.compile(r"(s_axil|m_axi)_(aw|ar|w|b|r)(\w+)")


def _read_ports(verilog: Path) -> tuple[str, dict[str, tuple[str, int]]]:
    """The module's name, and for each port its direction, `i` or `o`, and its width."""
    described = verilog.with_suffix(".json")
    data = json.loads(described.read_text()) if described.exists() else None
    if not isinstance(data, dict) or not {"module", "ports"} <= data.keys():
        raise ValueError(f"{described} was not written by `lzwcore generate --bus axi`")
    return data["module"], {it["name"]: (it["direction"][0], it["width"]) for it in data["ports"]}


def _reversed_bytes(value: Any, lanes: int, word_bytes: int) -> Any:
    """`value`, which has `lanes` byte lanes, with the lanes of each word in reverse order."""
    bits = len(value) // lanes
    order = [lane ^ (word_bytes - 1) for lane in range(lanes)]
    return Cat(value[bits * lane : bits * (lane + 1)] for lane in order)


def _lacks_data_cache(soc: Any) -> bool:
    if soc.cpu.name == "vexriscv":
        return "CONFIG_CPU_HAS_DCACHE" not in soc.constants
    return soc.cpu.name in CACHELESS_CPUS


def _l2_constants(soc: Any) -> dict[str, int]:
    """The L2's true geometry. CONFIG_L2_SIZE is its size only on a 32-bit bus."""
    memories = (it for it in soc.l2_cache._fragment.specials if isinstance(it, Memory))
    data = max(memories, key=lambda memory: memory.width)
    return {
        "LZW_LITEX_L2_BASE": soc.bus.regions["main_ram"].origin,
        "LZW_LITEX_L2_BYTES": data.depth * data.width // 8,
        "LZW_LITEX_L2_LINE": data.width // 8,
    }


class _CacheCheck(Module):
    """Refuses a device that is behind an L2 which the CPU goes round."""

    def __init__(self, soc: Any, name: str) -> None:
        self.soc, self.name = soc, name
        self.do_finalize()

    def do_finalize(self) -> None:
        """Runs again when the SoC is finalized, since add_sdram may come after `connect`."""
        soc = self.soc
        if hasattr(soc, "l2_cache") and soc.cpu.memory_buses:
            raise ValueError(
                f"{self.name}: the CPU has DRAM ports of its own, so it would never see what"
                " the device leaves in the L2 cache; use dram_port=True, coherent DMA, or no L2"
            )


class _BurstBridge(Module):
    """Turns AXI bursts into Wishbone cycles of the same width, one burst at a time.

    After `err`, the rest of the burst is answered with SLVERR and does not reach the bus. The bytes
    of each `swap_bytes` are reversed, as a big-endian CPU's bus needs; 1 leaves them as they are.
    """

    def __init__(self, axi: AXIInterface, port: wishbone.Interface, swap_bytes: int) -> None:
        lanes = axi.data_width // 8
        shift = log2_int(lanes)
        beats_left, failed, read_data = Signal(8), Signal(), Signal(axi.data_width)
        is_over = failed | port.ack | port.err
        response = Mux(failed, RESP_SLVERR, RESP_OKAY)
        self.comb += [
            port.stb.eq(port.cyc),
            port.dat_w.eq(_reversed_bytes(axi.w.data, lanes, swap_bytes)),
            port.sel.eq(Mux(port.we, _reversed_bytes(axi.w.strb, lanes, swap_bytes), 2**lanes - 1)),
            axi.r.data.eq(_reversed_bytes(read_data, lanes, swap_bytes)),
            axi.r.last.eq(beats_left == 0),
            axi.r.resp.eq(response),
            axi.b.resp.eq(response),
        ]

        def start(channel: Any, writes: int) -> list[Any]:
            return [
                channel.ready.eq(1),
                NextValue(port.adr, channel.addr[shift:]),
                NextValue(port.we, writes),
                NextValue(beats_left, channel.len),
                NextValue(failed, 0),
                NextState("ACCESS"),
            ]

        self.submodules.fsm = fsm = FSM()
        fsm.act("IDLE", If(axi.aw.valid, start(axi.aw, 1)).Elif(axi.ar.valid, start(axi.ar, 0)))
        is_due = ~port.we | axi.w.valid
        fsm.act(
            "ACCESS",
            port.cyc.eq(is_due & ~failed),
            If(
                is_due & is_over,
                axi.w.ready.eq(port.we),
                NextValue(read_data, port.dat_r),
                NextValue(failed, failed | port.err),
                NextState("RESPOND"),
            ),
        )
        # CYC is low in this state, which gives the bus's other masters a turn after each word.
        fsm.act(
            "RESPOND",
            axi.r.valid.eq(~port.we),
            axi.b.valid.eq(port.we & axi.r.last),
            If(
                Mux(port.we, axi.b.ready | ~axi.r.last, axi.r.ready),
                NextValue(port.adr, port.adr + 1),
                NextValue(beats_left, beats_left - 1),
                If(axi.r.last, NextState("IDLE")).Else(NextState("ACCESS")),
            ),
        )


class _BusMaster(Module):
    """Makes `axi` a master of `bus`, at any two widths, and passes that bus's errors back.

    With `checks_map`, an address that no slave of the bus serves is an error too. LiteX itself
    would answer it with all ones after a time-out, or never.
    """

    def __init__(self, axi: AXIInterface, bus: Any, swap_bytes: int, checks_map: bool) -> None:
        def word_bus(data_width: int) -> wishbone.Interface:
            return wishbone.Interface(data_width, address_width=bus.address_width)

        self.bus, self.checks_map = bus, checks_map
        self.port = word_bus(bus.data_width)
        self.is_unmapped, self.times_out = Signal(), Signal()
        own, converted = word_bus(axi.data_width), word_bus(bus.data_width)
        self.submodules += _BurstBridge(axi, own, swap_bytes)

        # LiteX's down-converter drops ERR, so errors go round the converter.
        converter_side = word_bus(axi.data_width)
        self.submodules += wishbone.Converter(converter_side, converted)
        answered_badly = self.port.err | (self.port.ack & self.times_out)
        self.comb += [
            own.connect(converter_side, omit={"err"}),
            converted.connect(self.port, omit={"cyc", "stb", "err"}),
            self.port.cyc.eq(converted.cyc & ~self.is_unmapped),
            self.port.stb.eq(converted.stb & ~self.is_unmapped),
            own.err.eq(converted.cyc & (self.is_unmapped | answered_badly)),
        ]

    def do_finalize(self) -> None:
        """Runs when the SoC is finalized, by which time the bus has all its slaves."""
        timeout = getattr(getattr(self.bus, "_interconnect", None), "timeout", None)
        if timeout is not None and self.bus.standard == "wishbone":
            self.comb += self.times_out.eq(timeout.error)
        if not self.checks_map:
            return
        word_bytes = self.bus.data_width // 8
        serves = []
        for region in (self.bus.regions[name] for name in self.bus.slaves):
            first, end = (
                region.origin // word_bytes,
                -(-(region.origin + region.size) // word_bytes),
            )
            holds = (self.port.adr >= first) & (self.port.adr < end)
            serves.append(holds if "w" in region.mode else holds & ~self.port.we)
        self.comb += self.is_unmapped.eq(Cat(serves) == 0)


class _Decoder(Module):
    """Sends the bursts within `region` to `inside`, and all others to `outside`.

    Responses keep their order, because a direction changes sides only when it has no open burst.
    """

    def __init__(self, axi: AXIInterface, region: SoCRegion) -> None:
        self.region = region
        self.inside, self.outside = (AXIInterface(axi.data_width, 32) for _ in range(2))
        self._route(axi, "ar", "r", axi.r.last)
        is_inside = self._route(axi, "aw", "b", 1)
        # Write data waits until its address has chosen a side.
        lacks_data = self._count(axi.aw, axi.w, axi.w.last) != 0
        self._join(axi.w, "w", is_inside, lacks_data)

    def _count(self, opening: Any, closing: Any, is_last: Any) -> Any:
        count = Signal(max=MOST_OPEN_BURSTS + 1)
        opens, closes = opening.valid & opening.ready, closing.valid & closing.ready & is_last
        self.sync += count.eq(count + opens - closes)
        return count

    def _join(self, source: Any, name: str, is_inside: Any, is_allowed: Any) -> None:
        for side, is_chosen in ((self.inside, is_inside), (self.outside, ~is_inside)):
            sink = getattr(side, name)
            self.comb += source.connect(sink, omit={"valid", "ready"})
            self.comb += If(is_chosen & is_allowed, source.connect(sink, keep={"valid", "ready"}))

    def _route(self, axi: AXIInterface, request: str, response: str, is_last: Any) -> Any:
        asked, answered = getattr(axi, request), getattr(axi, response)
        open_bursts, is_inside = self._count(asked, answered, is_last), Signal()
        first, end = self.region.origin, self.region.origin + self.region.size
        is_for_inside = (asked.addr >= first) & (asked.addr < end)
        self.sync += If((open_bursts == 0) & asked.valid, is_inside.eq(is_for_inside))
        has_room = open_bursts != MOST_OPEN_BURSTS
        self._join(asked, request, is_inside, has_room & (is_inside == is_for_inside))
        inside, outside = getattr(self.inside, response), getattr(self.outside, response)
        self.comb += If(is_inside, inside.connect(answered)).Else(outside.connect(answered))
        return is_inside


class _DramMaster(Module):
    """Makes `axi` a master of a new port of LiteDRAM's crossbar, which converts its width."""

    def __init__(self, axi: AXIInterface, soc: Any, swap_bytes: int) -> None:
        # Only a SoC with SDRAM needs LiteDRAM to be installed.
        from litedram.common import LiteDRAMNativePort
        from litedram.frontend.axi import LiteDRAMAXI2Native

        lanes = axi.data_width // 8
        swapped = AXIInterface(axi.data_width, 32)
        self.comb += [
            axi.connect(swapped, omit={"data", "strb"}),
            swapped.w.data.eq(_reversed_bytes(axi.w.data, lanes, swap_bytes)),
            swapped.w.strb.eq(_reversed_bytes(axi.w.strb, lanes, swap_bytes)),
            axi.r.data.eq(_reversed_bytes(swapped.r.data, lanes, swap_bytes)),
        ]
        port = soc.sdram.crossbar.get_port(data_width=axi.data_width)
        gated = LiteDRAMNativePort("both", port.address_width, port.data_width)
        origin = soc.bus.regions["main_ram"].origin
        self.submodules += LiteDRAMAXI2Native(swapped, gated, base_address=origin)

        # LiteDRAM's up-converter takes write data before its command, on which the AXI bridge hangs.
        owed = Signal(8)
        asks = port.cmd.valid & port.cmd.ready & port.cmd.we
        self.sync += owed.eq(owed + asks - (port.wdata.valid & port.wdata.ready))
        self.comb += [
            gated.cmd.connect(port.cmd),
            port.rdata.connect(gated.rdata),
            gated.wdata.connect(port.wdata, omit={"valid", "ready"}),
            If(owed != 0, gated.wdata.connect(port.wdata, keep={"valid", "ready"})),
        ]


class Accelerator(Module):
    """The file that `lzwcore generate --bus axi` wrote, in the `sys` clock domain."""

    def __init__(self, platform: Any, verilog: str | Path) -> None:
        module, ports = _read_ports(Path(verilog))
        if ports["m_axi_araddr"][1] != 32:
            raise ValueError(f"{verilog}: a LiteX bus needs --address-bits 32")

        self.registers = AXILiteInterface(data_width=32, address_width=32)
        self.memory = AXIInterface(data_width=ports["m_axi_rdata"][1], address_width=32)
        # LiteX takes a module's interrupt from here. The device has its own registers for it.
        self.ev = SimpleNamespace(irq=Signal())

        reset = {"i_rst_n": ~ResetSignal()} if "rst_n" in ports else {"i_rst": ResetSignal()}
        connections = {"i_clk": ClockSignal(), "o_irq": self.ev.irq, **reset}
        for name, (way, width) in ports.items():
            if parts := CHANNEL_PORT.fullmatch(name):
                bus = self.registers if parts[1] == "s_axil" else self.memory
                signal = getattr(getattr(bus, parts[2]), parts[3])
                connections[f"{way}_{name}"] = signal[:width] if len(signal) > width else signal
        self.specials += Instance(module, **connections)
        platform.add_source(str(verilog))

    def connect(self, soc: Any, name: str, dram_port: bool = False) -> None:
        """`name` is the attribute of `soc` that holds this module.

        With `dram_port`, bursts to `main_ram` take a LiteDRAM port of their own.
        """
        if dram_port and not (hasattr(soc, "sdram") and "main_ram" in soc.bus.regions):
            raise ValueError(f"{name}: dram_port needs a SoC on which add_sdram has been called")
        self._connect_registers(soc, name)
        swap_bytes = soc.cpu.data_width // 8 if soc.cpu.endianness == "big" else 1
        if 8 * swap_bytes > self.memory.data_width:
            raise ValueError(f"{name}: a big-endian CPU needs buses as wide as its own words")
        memory = self.memory
        constants: dict[str, int | None] = {}
        if _lacks_data_cache(soc):
            constants["LZW_NO_DATA_CACHE"] = None
        if dram_port and hasattr(soc, "l2_cache") and not soc.cpu.memory_buses:
            constants.update(_l2_constants(soc))
        for constant, value in constants.items():
            soc.add_constant(constant, value, check_duplicate=False)
        if not dram_port:
            self.submodules.cache_check = _CacheCheck(soc, name)
        else:
            self.submodules.decoder = _Decoder(memory, soc.bus.regions["main_ram"])
            self.submodules.dram_master = _DramMaster(self.decoder.inside, soc, swap_bytes)
            memory = self.decoder.outside
        self._connect_memory(soc, name, memory, swap_bytes)
        if soc.irq.enabled:
            soc.irq.add(name, use_loc_if_exists=True)

    def _connect_registers(self, soc: Any, name: str) -> None:
        port = wishbone.Interface(32, address_width=soc.bus.address_width)
        low_addresses = wishbone.Interface(32, address_width=32)
        self.comb += port.connect(low_addresses)
        self.submodules += Wishbone2AXILite(low_addresses, self.registers)
        soc.bus.add_slave(name, port, SoCRegion(size=REGISTER_BYTES, cached=False))

    def _connect_memory(self, soc: Any, name: str, memory: AXIInterface, swap_bytes: int) -> None:
        # A CPU with a coherent port offers it as `dma_bus`, and decodes that port's addresses itself.
        is_coherent = hasattr(soc, "dma_bus")
        bus = soc.dma_bus if is_coherent else soc.bus
        shape = (bus.standard, bus.data_width, bus.address_width)
        if is_coherent and swap_bytes == 1 and shape == ("axi", memory.data_width, 32):
            bus.add_master(name, memory)
            return
        if 8 * swap_bytes > bus.data_width:
            raise ValueError(f"{name}: a big-endian CPU needs buses as wide as its own words")
        self.submodules.master = _BusMaster(memory, bus, swap_bytes, not is_coherent)
        bus.add_master(name, self.master.port)
