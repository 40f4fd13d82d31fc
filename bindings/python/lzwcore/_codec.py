"""The software codec: in one call, piece by piece, and as a file."""

import builtins
import functools
import io
import os
import threading
from typing import IO, TYPE_CHECKING, Any

from . import _native
from ._common import Bytes, Error, Option, OptionError, command_line, frozen

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer, WriteableBuffer

Name = str | bytes | os.PathLike[str] | os.PathLike[bytes]
_BLOCK_SIZE = 128 * 1024


def compress(data: Bytes, format: str = "z", **options: Option) -> bytes:
    """Compresses in software, as `lzwcore compress` does."""
    return _native.convert(frozen(data), command_line({"format": format, **options}), False)


def decompress(data: Bytes, format: str = "z", **options: Option) -> bytes:
    """Decompresses one stream in software. Give `max_output` if it is not trusted. With `size`, it
    stops there and ignores the rest, and fewer bytes are an error."""
    return _native.convert(frozen(data), command_line({"format": format, **options}), True)


class Compressor:
    """Compresses one stream piece by piece. It takes the options of `compress`."""

    def __init__(self, format: str = "z", **options: Option) -> None:
        self._codec = _native.Codec(command_line({"format": format, **options}), False)
        self._is_flushed = False

    def compress(self, data: Bytes) -> bytes:
        """Gives the output that is ready, which may be none."""
        if self._is_flushed:
            raise Error("the compressor has been flushed")
        return self._codec.run(frozen(data), False, None)[0]

    def flush(self) -> bytes:
        """Ends the stream, and gives the rest of it."""
        self._is_flushed = True
        return self._codec.run(b"", True, None)[0]


class Decompressor:
    """Decompresses one stream piece by piece. It takes the options of `decompress`.

    `eof` says that the stream has ended, and `unused_data` holds what followed it. `needs_input` is
    false while output is waiting.
    """

    def __init__(self, format: str = "z", **options: Option) -> None:
        self._codec = _native.Codec(command_line({"format": format, **options}), True)
        self._lock = threading.Lock()
        self._held = b""
        self.eof = False
        self.needs_input = True
        self.unused_data = b""

    def _run(self, data: bytes, is_last: bool, max_length: int) -> bytes:
        with self._lock:
            if self.eof:
                self.unused_data += data
                return b""
            data = self._held + data
            most = None if max_length < 0 else max_length
            output, consumed, self.needs_input, self.eof = self._codec.run(data, is_last, most)
            self._held = data[consumed:]
            if self.eof:
                self.unused_data = self._held
            return output

    def decompress(self, data: Bytes, max_length: int = -1) -> bytes:
        """Gives up to `max_length` bytes, or all that are ready if that is negative."""
        return self._run(frozen(data), False, max_length)

    def flush(self, max_length: int = -1) -> bytes:
        """Says that the input is over, and gives the rest. A format without an end code, such as
        `z`, ends only in this way, and a framed one is checked only then."""
        return self._run(b"", True, max_length)


class _Stream(io.RawIOBase):
    """What reading and writing share: a file that is closed with this one, if it was opened here."""

    def __init__(self, file: Name | IO[bytes], mode: str) -> None:
        self._owns_file = False
        if isinstance(file, str | bytes | os.PathLike):
            self._file: IO[bytes] = builtins.open(file, mode + "b")  # noqa: SIM115, until close
            self._owns_file = True
        elif hasattr(file, "read" if mode == "r" else "write"):
            self._file = file
        else:
            raise TypeError("filename must be a path or a file object")
        self.name = getattr(self._file, "name", "")
        self.mode = mode + "b"
        self._position = 0

    def tell(self) -> int:
        return self._position

    def fileno(self) -> int:
        return self._file.fileno()

    def close(self) -> None:
        try:
            super().close()
        finally:
            if getattr(self, "_owns_file", False):
                self._file.close()


class _Reader(_Stream):
    def __init__(self, file: Name | IO[bytes], format: str, options: dict[str, Option]) -> None:
        self._make = functools.partial(Decompressor, format, **options)
        self._codec = self._make()
        self._fault: Error | None = None
        super().__init__(file, "r")
        self._start = self._file.tell() if self.seekable() else 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return hasattr(self._file, "seekable") and self._file.seekable()

    def _next(self, size: int) -> bytes:
        if self._fault:
            raise self._fault
        try:
            if not self._codec.needs_input:
                return self._codec.decompress(b"", size)
            data = self._file.read(_BLOCK_SIZE)
            return self._codec.decompress(data, size) if data else self._codec.flush(size)
        except Error as fault:
            # The bytes before a fault are read first.
            self._fault = fault
            return fault.output

    def readinto(self, buffer: "WriteableBuffer") -> int:
        room = memoryview(buffer).cast("B")
        output = b""
        while len(room) > 0 and not output and not self._codec.eof:
            output = self._next(len(room))
        room[: len(output)] = output
        self._position += len(output)
        return len(output)

    def readall(self) -> bytes:
        return b"".join(iter(lambda: self.read(_BLOCK_SIZE), b""))

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        """As in a gzip file, going back means reading again from the start."""
        if whence == io.SEEK_END:
            while self.read(_BLOCK_SIZE):
                pass
        target = offset if whence == io.SEEK_SET else self._position + offset
        if target < self._position:
            self._file.seek(self._start)
            self._codec = self._make()
            self._fault = None
            self._position = 0
        while self._position < target and self.read(min(target - self._position, _BLOCK_SIZE)):
            pass
        return self._position


class _Writer(_Stream):
    def __init__(self, file: Name | IO[bytes], mode: str, codec: Compressor) -> None:
        super().__init__(file, mode)
        self._codec = codec

    def writable(self) -> bool:
        return True

    def write(self, data: "ReadableBuffer") -> int:
        plain = memoryview(data).tobytes()
        self._file.write(self._codec.compress(plain))
        self._position += len(plain)
        return len(plain)

    def close(self) -> None:
        try:
            if not self.closed and hasattr(self, "_codec"):
                self._file.write(self._codec.flush())
        finally:
            super().close()


def open(
    filename: Name | IO[bytes],
    mode: str = "rb",
    format: str = "z",
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    **options: Option,
) -> IO[Any]:
    """Opens one compressed stream as `gzip.open` does, by its path or as a file object.

    `mode` is "r", "w" or "x", and then "b", or "t" for text. The other options are those of
    `compress` or `decompress`. A written stream is complete only when the file is closed.
    """
    access, kind = mode[:1], mode[1:]
    if access == "a":
        raise OptionError("mode: an LZW stream cannot be appended to; write a new file")
    if access not in ("r", "w", "x") or kind not in ("", "b", "t"):
        raise OptionError(f"mode: must be r, w or x, and then b or t, not {mode!r}")
    if kind != "t" and (encoding, errors, newline) != (None, None, None):
        raise OptionError("encoding, errors and newline apply to text mode")
    file: io.BufferedReader[_Reader] | io.BufferedWriter
    if access == "r":
        file = io.BufferedReader(_Reader(filename, format, options), _BLOCK_SIZE)
    else:
        file = io.BufferedWriter(_Writer(filename, access, Compressor(format, **options)))
    if kind == "t":
        return io.TextIOWrapper(file, io.text_encoding(encoding), errors, newline)
    return file
