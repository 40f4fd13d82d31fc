"""The cycle model and the software codec of the lzwcore LZW accelerator.

Options are those of the `lzwcore` command, with the same defaults, as keywords: `max_bits=12` for
`--max-bits 12`. Long calls release the GIL.
"""

import json
from dataclasses import dataclass, field

from . import _native
from ._codec import Compressor, Decompressor, compress, decompress, open
from ._common import Bytes, DataError, Error, Option, OptionError, command_line, frozen
from ._link import Loss, Receiver, Record, Sender

__all__ = [
    "Bytes",
    "Compressor",
    "Core",
    "DataError",
    "Decompressor",
    "Error",
    "Loss",
    "Option",
    "OptionError",
    "Port",
    "Receiver",
    "Record",
    "Result",
    "Sender",
    "compress",
    "decompress",
    "open",
]
__version__: str = _native.VERSION


@dataclass(frozen=True)
class Port:
    """A port of the Verilog. An output that has a `valid` counts only while that one is high."""

    name: str
    width: int
    is_input: bool
    valid: str | None


@dataclass(frozen=True)
class Result:
    """What `lzwcore simulate` writes, and the fields of its `--json`."""

    output: bytes = field(repr=False)
    input_bytes: int
    output_bytes: int
    ratio: float
    cycles: int
    bytes_per_cycle: float
    codes: int
    clears: int
    dropped_entries: int
    stalls: dict[str, int]
    lane_cycles: dict[str, int] | None = None
    ran_on: list[str] = field(default_factory=list)
    host_work: list[str] = field(default_factory=list)
    busy: dict[str, float] | None = None
    fifo_depth: int | None = None
    keeps_up: bool | None = None
    prefill_bytes: int | None = None


class Core:
    """The model of any top module. It starts as one cycle of reset leaves it."""

    def __init__(self, **options: Option) -> None:
        self._options = options
        self._core = _native.Core(command_line(options))
        self.ports: tuple[Port, ...] = tuple(Port(*port) for port in self._core.ports())

    def __repr__(self) -> str:
        return f"Core({', '.join(f'{name}={value!r}' for name, value in self._options.items())})"

    def step(self, **inputs: int) -> dict[str, int]:
        """Runs one cycle. Inputs left out are 0. Gives the outputs from before the clock edge."""
        return self._core.step(inputs)

    def run(self, data: Bytes) -> Result:
        """Does what `lzwcore simulate` does with a file, on a fresh core of this kind."""
        output, figures = self._core.run(frozen(data))
        return Result(output, **json.loads(figures))

    def verilog(self, name: str = "") -> str:
        """What `lzwcore generate` writes."""
        return self._core.verilog(name)
