#!/usr/bin/env python3
"""Has the ULX3S system, or its simulator, compress or decompress a file. It needs pyserial.

On the port, all words have 32 bits, little-endian:

    host      MAGIC, the operation, the length
    firmware  MAGIC, the most that it takes. If the length is more, that is all
    host      the file
    firmware  the status, the length, the device's cycles, the call's cycles, the output, and
              Adler-32 of all that has passed either way since the first MAGIC
"""

import argparse
import struct
import sys
import zlib
from pathlib import Path

import serial

MAGIC = b"LZW?"
BAUD = 3_000_000
OPERATIONS = ["compress", "decompress"]
DONE, STREAM_FAULT, DRIVER_ERROR = 1, 16, 0x100
STATUSES = {2: "the output is larger than the firmware's buffer"}
# A time-out applies to each piece, so that it measures silence and not the file's size.
PIECE_BYTES = 256


class Link:
    """The serial port, and the checksum of what has passed it."""

    def __init__(self, port: str, seconds: float) -> None:
        self.port = serial.Serial(port, BAUD, timeout=seconds, write_timeout=seconds)
        self.port.reset_input_buffer()
        self.checksum = zlib.adler32(b"")

    def send(self, data: bytes) -> None:
        self.checksum = zlib.adler32(data, self.checksum)
        for start in range(0, len(data), PIECE_BYTES):
            self.port.write(data[start : start + PIECE_BYTES])

    def receive(self, count: int) -> bytes:
        data = bytearray()
        while len(data) < count:
            piece = self.port.read(min(count - len(data), PIECE_BYTES))
            if not piece:
                raise serial.SerialTimeoutException
            data += piece
        self.checksum = zlib.adler32(data, self.checksum)
        return bytes(data)


def explain(status: int) -> str:
    if status >= DRIVER_ERROR:
        return f"the driver gave error {status - DRIVER_ERROR} of lzw_driver.h"
    if status > STREAM_FAULT:
        return f"the stream has a fault, with error_code {status - STREAM_FAULT}"
    return STATUSES.get(status, f"the job has status {status}")


def convert(link: Link, operation: str, data: bytes) -> tuple[bytes, int, int]:
    """The output, the device's cycles and the cycles of the driver's call."""
    link.port.write(MAGIC)
    link.send(struct.pack("<II", OPERATIONS.index(operation), min(len(data), 0xFFFF_FFFF)))
    magic, most = struct.unpack("<4sI", link.receive(8))
    if magic != MAGIC:
        raise ValueError("what answers on the port is not this firmware, or it is in mid-reply")
    if len(data) > most:
        raise ValueError(f"the firmware takes at most {most} bytes, not {len(data)}")
    link.send(data)
    status, length, device_cycles, call_cycles = struct.unpack("<4I", link.receive(16))
    output = link.receive(length)
    if struct.pack("<I", link.checksum) != link.receive(4):
        raise ValueError("bytes were damaged on the serial port")
    if status != DONE:
        raise ValueError(explain(status))
    return output, device_cycles, call_cycles


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("port", help="such as /dev/ttyUSB0, or what the simulator printed")
    parser.add_argument("operation", choices=OPERATIONS)
    parser.add_argument("input", type=Path)
    parser.add_argument("output", type=Path)
    parser.add_argument("--timeout", type=float, default=20, help="seconds of silence [20]")
    options = parser.parse_args()
    try:
        if options.output.exists():
            raise ValueError(f"{options.output} already exists")
        data = options.input.read_bytes()
        link = Link(options.port, options.timeout)
        output, device_cycles, call_cycles = convert(link, options.operation, data)
        with options.output.open("xb") as file:
            file.write(output)
    except serial.SerialTimeoutException:
        sys.exit(
            f"{options.port} was silent for {options.timeout:g} s: check that it is the board's port"
            " and that the bitstream is loaded, or raise --timeout"
        )
    except (OSError, ValueError) as error:
        sys.exit(str(error))
    plain = len(data if options.operation == "compress" else output)
    print(f"{len(data)} bytes in, {len(output)} out")
    for name, cycles in (("device", device_cycles), ("call", call_cycles)):
        print(f"{name}: {cycles} cycles, {plain / cycles:.3f} bytes a cycle")


if __name__ == "__main__":
    main()
