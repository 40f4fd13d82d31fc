"""Drives a generated accelerator on Icarus with cocotbext-axi's own master and memory.

gzip checks what it compresses, compress(1) makes what it decompresses, and zlib has the CRC.
Run it where the Verilog of `--bus axi --core both` is: python3 axi_witness.py TEST...
"""

import functools
import itertools
import json
import logging
import random
import struct
import subprocess
import sys
import zlib
from dataclasses import dataclass
from pathlib import Path

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, RisingEdge
from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner
from cocotbext.axi import AddressSpace, AxiBus, AxiLiteBus, AxiLiteMaster, AxiSlave, MemoryRegion

CONTROL, STATUS, RING_BASE, RING_ORDER = 0x08, 0x0C, 0x10, 0x18
SUBMITTED, COMPLETED, ACKNOWLEDGED = 0x1C, 0x20, 0x24
# Beyond this, the memory answers SLVERR.
SIZE = 0x40000
RING, ORDER = 0xF80, 3
TEXT = Path(__file__).read_bytes()


def option(name, default):
    words = json.loads(Path("../lzw_accelerator.json").read_text())["options"].split()
    return int(words[words.index(name) + 1]) if name in words else default


def reset_of(dut):
    """The port, and the level at which it is active."""
    return (dut.rst_n, False) if hasattr(dut, "rst_n") else (dut.rst, True)


async def check_bursts(dut, channel):
    expected = [option("--axi-cache", 2), option("--axi-prot", 2)]
    longest = option("--max-burst", 256)
    valid, length, *attributes = (
        getattr(dut, f"m_axi_{channel}{name}") for name in ("valid", "len", "cache", "prot")
    )
    while True:
        await RisingEdge(dut.clk)
        if valid.value:
            assert int(length.value) < longest
            assert [int(port.value) for port in attributes] == expected


@functools.cache
def through(data, *command):
    return subprocess.run(command, input=data, capture_output=True, check=True).stdout


def packed(data):
    return through(data, "compress", "-f", "-b12")


def pauses(seed):
    chance = random.Random(seed)
    return (chance.random() < 0.2 for _ in itertools.count())


@dataclass
class Job:
    plain: bytes
    operation: int = 0
    status: int = 1
    capacity: int = 0x800
    stream: bytes | None = None
    source: int | None = None
    destination: int | None = None
    reserved: int = 0
    lanes: tuple[int, int] = (1, 2)


class Host:
    def __init__(self, dut):
        self.dut, self.count = dut, 0
        self.memory, space = MemoryRegion(SIZE), AddressSpace()
        space.register_region(self.memory, 0)
        logging.getLogger(f"cocotb.{dut._name}").setLevel("ERROR")
        self.master = AxiLiteMaster(AxiLiteBus.from_prefix(dut, "s_axil"), dut.clk, *reset_of(dut))
        reset, active = reset_of(dut)
        slave = AxiSlave(AxiBus.from_prefix(dut, "m_axi"), dut.clk, reset, space, active)
        seeds = itertools.count()
        for port in [self.master, slave]:
            write, read = port.write_if, port.read_if
            for end in [
                write.aw_channel,
                write.w_channel,
                write.b_channel,
                read.ar_channel,
                read.r_channel,
            ]:
                end.set_pause_generator(pauses(next(seeds)))

    @classmethod
    async def start(cls, dut):
        cocotb.start_soon(Clock(dut.clk, 10, unit="ns").start())
        reset, active = reset_of(dut)
        reset.value = int(active)
        await ClockCycles(dut.clk, 2)
        host = cls(dut)
        await ClockCycles(dut.clk, 2)
        reset.value = int(not active)
        for channel in ("ar", "aw"):
            cocotb.start_soon(check_bursts(dut, channel))
        assert await host.master.read_dword(0) == 0x4C5A5731
        for offset, value in [(RING_BASE, RING), (RING_ORDER, ORDER), (CONTROL, 3)]:
            await host.master.write_dword(offset, value)
        return host

    def place(self, index, job):
        """Puts the job's buffers across 4 KB boundaries, and gives its descriptor's address."""
        data = job.stream or (packed(job.plain) if job.operation == 1 else job.plain)
        if job.source is None:
            job.source = 0x4000 * (index + 1) - 16 + job.lanes[0]
        if job.destination is None:
            job.destination = 0x4000 * (index + 1) + 0x2000 - 16 + job.lanes[1]
        self.memory.mem[job.source : job.source + len(data)] = data[: SIZE - job.source]
        at = RING + 64 * ((self.count + index) % 2**ORDER)
        fields = (job.source, job.destination, len(data), job.capacity, job.operation, job.reserved)
        self.memory.mem[at : at + 36] = struct.pack("<QQIIBxxxxxxBxxxx", *fields)
        return at

    async def run(self, jobs, aborts=False):
        self.memory.mem[:] = b"\xa5" * SIZE
        descriptors = [self.place(index, job) for index, job in enumerate(jobs)]
        expected = bytearray(self.memory.mem)
        self.count += len(jobs)
        await self.master.write_dword(SUBMITTED, self.count)
        if aborts:
            await ClockCycles(self.dut.clk, 300)
            await self.master.write_dword(CONTROL, 7)
        completed = None
        while completed != self.count:
            if not self.dut.irq.value:
                await RisingEdge(self.dut.irq)
            completed = await self.master.read_dword(COMPLETED)
            await self.master.write_dword(ACKNOWLEDGED, completed)
        assert not self.dut.irq.value and await self.master.read_dword(STATUS) == 0

        for job, at in zip(jobs, descriptors, strict=True):
            status, written, crc, cycles, failed = struct.unpack(
                "<IIIIQ", self.memory.mem[at + 32 : at + 56]
            )
            assert (status, failed) == (job.status, SIZE if job.status in (4, 5) else 0), job
            assert cycles > 0 and written <= job.capacity
            output = self.memory.mem[job.destination : job.destination + written]
            if status == 1:
                assert (output if job.operation else through(output, "gzip", "-d")) == job.plain
                assert crc == zlib.crc32(job.plain)
            elif status == 2:
                assert output == (job.plain if job.operation else packed(job.plain))[: job.capacity]
            expected[job.destination : job.destination + len(output)] = output
            expected[at + 32 : at + 56] = self.memory.mem[at + 32 : at + 56]
        assert expected == self.memory.mem[:], "another byte of memory changed"


@cocotb.test(timeout_time=20, timeout_unit="ms")
async def every_length_in_every_alignment(dut):
    host, lanes = await Host.start(dut), range(len(dut.m_axi_wstrb))
    jobs = [
        Job(
            TEXT[length : 2 * length],
            operation,
            lanes=(lane, (lane + length // len(lanes)) % len(lanes)),
        )
        for length, lane, operation in itertools.product(range(71), lanes, [0, 1])
    ]
    for first in range(0, len(jobs), 7):
        await host.run(jobs[first : first + 7])


def each_failure():
    text = TEXT[:700]
    failures = [Job(text, 2, 3), Job(text, 0, 3, reserved=1), Job(b"", 1, 18, stream=b"no header")]
    failures.append(Job(b"", 1, 17, stream=packed(text)[:99] + b"\xff" * 9))
    for operation in [0, 1]:
        failures += [Job(text, operation, 2, capacity=capacity) for capacity in [0, 14, 271]]
        failures += [
            Job(text, operation, 4, source=SIZE - 99),
            Job(text, operation, 5, destination=SIZE - 99),
        ]
    return failures


@cocotb.test(timeout_time=20, timeout_unit="ms")
async def each_failure_among_good_jobs_of_unequal_lengths(dut):
    host, chance = await Host.start(dut), random.Random(1)
    for failure in each_failure():
        jobs = [Job(TEXT[:size], chance.randrange(2)) for size in (0, 9, 70, 200, 450, 1100)]
        chance.shuffle(jobs)
        jobs.insert(chance.randrange(1, len(jobs)), failure)
        await host.run(jobs)
    await host.run([Job(TEXT[:3000], 0, 6), *(Job(TEXT[:9], 1, 6) for _ in range(6))], aborts=True)
    await host.run([Job(TEXT[:99], index % 2) for index in range(8)])


@cocotb.test(timeout_time=20, timeout_unit="ms")
async def each_failure_between_two_good_jobs(dut):
    host, text = await Host.start(dut), TEXT[:700]
    for failure in each_failure():
        await host.run([Job(TEXT[:90]), failure, Job(TEXT[:91], 1)])
    await host.run([Job(TEXT[:3000], 0, 6), Job(text, 1, 6)], aborts=True)
    await host.run([Job(text), Job(text, 1)])


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def a_host_that_writes_single_bytes(dut):
    host = await Host.start(dut)

    async def write_bytes(offset, value):
        for index, byte in enumerate(value.to_bytes(4, "little")):
            await host.master.write_byte(offset + index, byte)

    host.master.write_dword = write_bytes
    await host.run([Job(TEXT[:90]), Job(TEXT[:91], 1)])


if __name__ == "__main__":
    runner = get_runner("icarus")
    top = "lzw_accelerator"
    runner.build(sources=[f"{top}.v"], hdl_toplevel=top, timescale=("1ns", "1ps"), always=True)
    results = runner.test(Path(__file__).stem, top, testcase=sys.argv[1:])
    sys.exit(get_results(results) != (len(sys.argv) - 1, 0))
