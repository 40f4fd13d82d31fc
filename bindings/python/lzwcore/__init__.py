"""The cycle model and the software codec of the lzwcore LZW accelerator.

Options are those of the `lzwcore` command, with the same defaults, as keywords: `max_bits=12` for
`--max-bits 12`. Long calls release the GIL.
"""

import json
from dataclasses import dataclass, field

from . import _native

__all__ = ["Core", "DataError", "Error", "OptionError", "Port", "Result", "compress", "decompress"]
__version__: str = _native.VERSION

Option = str | int | float | None
Bytes = bytes | bytearray | memoryview


class Error(ValueError):
    """The base of this package's exceptions. `output` is what came before a fault in the data."""

    def __init__(self, cause: str, output: bytes = b"") -> None:
        super().__init__(cause)
        self.output = output


class OptionError(Error):
    """An argument is invalid: an option, a module's name, a port, or a port's value."""


class DataError(Error):
    """The input is damaged, or beyond this core."""


def _command_line(options: dict[str, Option]) -> str:
    words = []
    for name, value in options.items():
        word = f"--{name.replace('_', '-')}={int(value) if isinstance(value, bool) else value}"
        if word.split() != [word]:
            raise OptionError(f"{name}: {value!r} has a space in it")
        if value is not None:
            words.append(word)
    return " ".join(words)


def _frozen(data: Bytes) -> bytes:
    """Another thread could change a buffer while the GIL is released."""
    return data if isinstance(data, bytes) else memoryview(data).tobytes()


def compress(data: Bytes, format: str = "z", **options: Option) -> bytes:
    """Compresses in software, as `lzwcore compress` does."""
    return _native.convert(_frozen(data), _command_line({"format": format, **options}), False)


def decompress(data: Bytes, format: str = "z", **options: Option) -> bytes:
    """Decompresses one stream in software. Give `max_output` if it is not trusted."""
    return _native.convert(_frozen(data), _command_line({"format": format, **options}), True)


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


class Core:
    """The model of a core, an array or an accelerator. It starts as one cycle of reset leaves it."""

    def __init__(self, **options: Option) -> None:
        self._options = options
        self._core = _native.Core(_command_line(options))
        self.ports: tuple[Port, ...] = tuple(Port(*port) for port in self._core.ports())

    def __repr__(self) -> str:
        return f"Core({', '.join(f'{name}={value!r}' for name, value in self._options.items())})"

    def step(self, **inputs: int) -> dict[str, int]:
        """Runs one cycle. Inputs left out are 0. Gives the outputs from before the clock edge."""
        return self._core.step(inputs)

    def run(self, data: Bytes) -> Result:
        """Does what `lzwcore simulate` does with a file, on a fresh core of this kind."""
        output, figures = self._core.run(_frozen(data))
        return Result(output, **json.loads(figures))

    def verilog(self, name: str = "") -> str:
        """What `lzwcore generate` writes."""
        return self._core.verilog(name)
