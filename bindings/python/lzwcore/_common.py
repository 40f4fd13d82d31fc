"""What the package's modules share: its exceptions, and the form of its options."""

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


def command_line(options: dict[str, Option]) -> str:
    words = []
    for name, value in options.items():
        word = f"--{name.replace('_', '-')}={int(value) if isinstance(value, bool) else value}"
        if word.split() != [word]:
            raise OptionError(f"{name}: {value!r} has a space in it")
        if value is not None:
            words.append(word)
    return " ".join(words)


def frozen(data: Bytes) -> bytes:
    """Another thread could change a buffer while the GIL is released."""
    return data if isinstance(data, bytes) else memoryview(data).tobytes()
