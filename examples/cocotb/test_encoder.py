"""A cocotb test of an encoder, with the lzwcore model as scoreboard and in lock step.

    pip install cocotb cocotbext-axi path/to/lzwcore
    python3 test_encoder.py [EDITED.v]

It needs Icarus Verilog.
"""

import itertools
import random
import sys
from pathlib import Path
from typing import Any

import cocotb
import lzwcore
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, RisingEdge
from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner
from cocotbext.axi import AxiStreamBus, AxiStreamSink, AxiStreamSource

OPTIONS: dict[str, str | int] = {"core": "encoder", "format": "z", "bytes_per_cycle": 2}


async def lock_step(dut: Any) -> None:
    """At a rising edge the pins still have the values of the cycle that it ends."""
    model = lzwcore.Core(**OPTIONS)
    inputs = [port for port in model.ports if port.is_input]
    outputs = [port for port in model.ports if not port.is_input]
    for cycle in itertools.count():
        await RisingEdge(dut.clk)
        levels = {port.name: dut[port.name].value for port in inputs}
        pins = model.step(**{name: int(it) for name, it in levels.items() if it.is_resolvable})
        for port in outputs:
            if port.valid is None or pins[port.valid]:
                assert dut[port.name].value == pins[port.name], f"cycle {cycle}: {port.name}"


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def packets_match_the_model(dut: Any) -> None:
    Clock(dut.clk, 10, unit="ns").start()
    dut.rst.value = 1
    await ClockCycles(dut.clk, 2)
    source = AxiStreamSource(AxiStreamBus.from_prefix(dut, "s_axis"), dut.clk)
    sink = AxiStreamSink(AxiStreamBus.from_prefix(dut, "m_axis"), dut.clk)
    chance = random.Random(1)
    for end in [source, sink]:
        end.set_pause_generator(chance.random() < 0.3 for _ in itertools.count())
        end.log.setLevel("WARNING")
    cocotb.start_soon(lock_step(dut))
    await ClockCycles(dut.clk, 1)
    dut.rst.value = 0

    scoreboard = lzwcore.Core(**OPTIONS)
    for packet in [b"a", b"ab" * 200, chance.randbytes(500), Path(__file__).read_bytes()]:
        await source.send(packet)
        stream = bytes((await sink.recv()).tdata)
        assert stream == scoreboard.run(packet).output
        assert lzwcore.decompress(stream) == packet


if __name__ == "__main__":
    verilog = Path(sys.argv[1] if sys.argv[1:] else "sim_build/lzw_encoder.v")
    if not sys.argv[1:]:
        verilog.parent.mkdir(exist_ok=True)
        verilog.write_text(lzwcore.Core(**OPTIONS).verilog())
    runner, top = get_runner("icarus"), "lzw_encoder"
    runner.build(sources=[verilog], hdl_toplevel=top, timescale=("1ns", "1ps"), always=True)
    # The runner's own status is 0 even when a test fails.
    sys.exit(get_results(runner.test(test_module=Path(__file__).stem, hdl_toplevel=top)) != (1, 0))
