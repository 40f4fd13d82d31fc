"""The two ends of a link. Neither does I/O."""

from dataclasses import dataclass
from typing import Any

from . import _native
from ._common import Bytes, OptionError, frozen


@dataclass(frozen=True)
class Record:
    """A record whose check has passed. Its frame's `number` wraps at 64.

    With `follows_reset`, the sender was reset since the record before this one.
    """

    data: bytes
    mark: bool
    number: int
    follows_reset: bool = False


@dataclass(frozen=True)
class Loss:
    """All that was dropped between two good frames, from `offset` in the wire on.

    `frames` came and were dropped. At least `records` are missing.
    """

    cause: str
    offset: int
    frames: int
    records: int


def _event(fields: tuple[Any, ...]) -> Record | Loss:
    return Record(*fields) if isinstance(fields[0], bytes) else Loss(*fields)


def _small(name: str, value: int) -> int:
    if not 0 <= value <= 255:
        raise OptionError(f"{name}: {value} is out of range")
    return value


class Sender:
    """Writes the wire that `lzwcore send` writes."""

    def __init__(self, max_bits: int = 12) -> None:
        self._sender = _native.Sender(_small("max_bits", max_bits))

    def set_predictor(
        self, pixel_bytes: int, sample_bytes: int = 1, big_endian: bool = False
    ) -> None:
        """Sets the predictor of the records to come. A `pixel_bytes` of 0 turns it off."""
        sizes = _small("pixel_bytes", pixel_bytes), _small("sample_bytes", sample_bytes)
        self._sender.set_predictor(*sizes, big_endian)

    def send(self, record: Bytes, mark: bool = False) -> bytes:
        """The frame of `record`, and in the first call the opening flag before it.

        A record of more than 65,536 bytes becomes several, and an empty one none.
        """
        return self._sender.send(frozen(record), mark)


class Receiver:
    """Reads a wire from any point on, and gives only records whose check passes."""

    def __init__(self) -> None:
        self._receiver = _native.Receiver()

    def receive(self, wire: Bytes) -> list[Record | Loss]:
        """Takes the next bytes of the wire. A loss comes just before the record that ends it."""
        events = self._receiver.receive(frozen(wire))
        return [_event(fields) for fields in events]

    def finish(self) -> Loss | None:
        """Ends the wire, and gives any loss that is still open. The receiver then starts anew."""
        fields = self._receiver.finish()
        return None if fields is None else Loss(*fields)
