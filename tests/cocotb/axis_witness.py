"""Drives a generated .Z core on Icarus with cocotbext-axi's own source and sink.

gzip checks the encoder, and compress(1) feeds the decoder, so no code of ours is the judge.
Run it where the Verilog is: python3 axis_witness.py encoder|decoder
"""

import itertools
import random
import subprocess
import sys
from pathlib import Path

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles
from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner
from cocotbext.axi import AxiStreamBus, AxiStreamSink, AxiStreamSource


def through(command, data):
    return subprocess.run(command, input=data, capture_output=True, check=True).stdout


def pauses(seed):
    chance = random.Random(seed)
    return (chance.random() < 0.3 for _ in itertools.count())


async def exchange(dut, packets):
    cocotb.start_soon(Clock(dut.clk, 10, unit="ns").start())
    dut.rst.value = 1
    await ClockCycles(dut.clk, 2)
    source = AxiStreamSource(AxiStreamBus.from_prefix(dut, "s_axis"), dut.clk)
    sink = AxiStreamSink(AxiStreamBus.from_prefix(dut, "m_axis"), dut.clk)
    for seed, end in enumerate([source, sink]):
        end.set_pause_generator(pauses(seed))
        end.log.setLevel("WARNING")
    dut.rst.value = 0
    for packet in packets:
        await source.send(packet)
    return [bytes((await sink.recv()).tdata) for _ in packets]


def samples():
    noise = random.Random(1).randbytes(4200)
    return [b"a", b"ab" * 300, noise, Path(__file__).read_bytes()]


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def encoder(dut):
    streams = await exchange(dut, samples())
    assert [through(["gzip", "-d"], stream) for stream in streams] == samples()


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def decoder(dut):
    streams = [through(["compress", "-f", "-b12"], data) for data in samples()]
    assert await exchange(dut, streams) == samples()


if __name__ == "__main__":
    core = sys.argv[1]
    top = f"lzw_{core}"
    runner = get_runner("icarus")
    runner.build(sources=[f"{top}.v"], hdl_toplevel=top, timescale=("1ns", "1ps"), always=True)
    results = runner.test(test_module=Path(__file__).stem, hdl_toplevel=top, testcase=core)
    sys.exit(get_results(results) != (1, 0))
