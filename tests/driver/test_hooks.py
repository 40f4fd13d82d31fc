"""Runs lzw_hooks.h for each kind of CPU in the Unicorn emulator, which has no cache. So the test
records each barrier and cache operation, and checks their order and their lines.

Run it where `lzwcore generate --bus axi` has written its files.
"""

import shlex
import struct
import subprocess
from pathlib import Path

import pytest
import unicorn
from unicorn import arm64_const, arm_const, riscv_const

CODE, RETURN, STACK = 0x10000, 0x1F000, 0x1E000
PL310 = 0xF8F02000
MEMORY_MAPPED = {0xE000EF70: "line", PL310 + 0x7F0: "outer line", PL310 + 0x730: "outer sync"}


def riscv(word):
    if word == 0x0FF0000F:
        return "barrier", None
    if word & 0xFFF07FFF == 0x0020200F:
        return "line", riscv_const.UC_RISCV_REG_X0 + (word >> 15 & 31)
    return None


def aarch64(word):
    if word == 0xD5033F9F:
        return "barrier", None
    if word & ~31 == 0xD50B7E20:
        return "line", arm64_const.UC_ARM64_REG_X0 + (word & 31)
    return None


def arm(word):
    if word in (0xF57FF04F, 0x8F4FF3BF):
        return "barrier", None
    if word & 0x0FFF0FFF == 0x0E070F3E:
        return "line", getattr(arm_const, f"UC_ARM_REG_R{word >> 12 & 15}")
    return None


RISCV_ABI = [
    getattr(riscv_const, f"UC_RISCV_REG_{name}") for name in ["A0", "A1", "RA", "SP", "PC"]
]
ARM64_ABI = [
    getattr(arm64_const, f"UC_ARM64_REG_{name}") for name in ["X0", "X1", "LR", "SP", "PC"]
]
ARM_ABI = [getattr(arm_const, f"UC_ARM_REG_{name}") for name in ["R0", "R1", "LR", "SP", "PC"]]
CPUS = {
    "rv32": ("riscv32 -march=rv32im -mno-relax", "RISCV", "RISCV32", riscv, RISCV_ABI),
    "rv64": ("riscv64 -march=rv64im -mno-relax", "RISCV", "RISCV64", riscv, RISCV_ABI),
    "cortex-a53": ("aarch64-none-elf -DLZW_CACHE_LINE=64", "ARM64", "ARM", aarch64, ARM64_ABI),
    "cortex-a9": (f"armv7a-none-eabi -DLZW_PL310_BASE={PL310}u", "ARM", "ARM", arm, ARM_ABI),
    "cortex-m7": ("thumbv7em-none-eabi", "ARM", "THUMB", arm, ARM_ABI),
}


def compiled(target, hook):
    Path("call.c").write_text(
        '#include "lzw_hooks.h"\nstatic const struct lzw_hooks hooks = {LZW_CACHE_HOOKS};\n'
        '__attribute__((section(".start")))\n'
        f"void _start(void *start, size_t size) {{ hooks.{hook}(NULL, start, size); }}\n"
    )
    Path("call.ld").write_text(
        f"SECTIONS {{ .text {CODE} : {{ *(.start) *(.text*) }} /DISCARD/ : {{ *(.ARM.exidx*) }} }}"
    )
    strict = "-std=c99 -pedantic -Wall -Wextra -Wconversion -Werror -O2 -ffreestanding"
    subprocess.run(shlex.split(f"clang --target={target} {strict} -c call.c"), check=True)
    subprocess.run(shlex.split("ld.lld -T call.ld --oformat=binary call.o -o call.bin"), check=True)
    return Path("call.bin").read_bytes()


def operations(cpu, code, start, size):
    _, family, mode, decode, (first, second, link, stack, counter) = CPUS[cpu]
    machine = unicorn.Uc(getattr(unicorn, f"UC_ARCH_{family}"), getattr(unicorn, f"UC_MODE_{mode}"))
    thumb, seen = int(mode == "THUMB"), []
    machine.mem_map(CODE, 0x10000)
    machine.mem_write(CODE, code)
    for page in {address & ~0xFFF for address in MEMORY_MAPPED}:
        machine.mem_map(page, 0x1000)

    def on_instruction(_machine, address, _size, _data):
        if found := decode(struct.unpack("<I", machine.mem_read(address, 4))[0]):
            kind, register = found
            seen.append((kind, register and machine.reg_read(register)))
            machine.reg_write(counter, address + 4 + thumb)

    def on_write(_machine, _access, address, _size, value, _data):
        if address in MEMORY_MAPPED:
            seen.append((MEMORY_MAPPED[address], value & 0xFFFFFFFF))

    machine.hook_add(unicorn.UC_HOOK_CODE, on_instruction)
    machine.hook_add(unicorn.UC_HOOK_MEM_WRITE, on_write)
    for register, value in [(first, start), (second, size), (link, RETURN + thumb), (stack, STACK)]:
        machine.reg_write(register, value)
    machine.emu_start(CODE + thumb, RETURN, count=10000)
    return seen


@pytest.mark.parametrize("hook", ["flush", "invalidate"])
@pytest.mark.parametrize("cpu", CPUS)
def test_each_line_of_a_range_is_evicted_between_barriers(cpu, hook):
    code, line = compiled(CPUS[cpu][0], hook), 64 if cpu == "cortex-a53" else 32
    assert operations(cpu, code, 0x1001, 0) == []
    for start, size in [(0x1000, 1), (0x1000, 64), (0x103F, 2), (0x1001, 200), (0xFFFFFF9C, 100)]:
        lines = sorted({byte // line * line for byte in range(start, start + size)})
        levels = [[("line", at) for at in lines]]
        if cpu == "cortex-a9":
            outer = [step for at in lines for step in [("outer line", at), ("outer sync", 0)]]
            levels.insert(int(hook == "flush"), outer)
        barrier = ("barrier", None)
        expected = [step for level in levels for step in [barrier, *level, barrier]]
        assert operations(cpu, code, start, size) == expected
