"""What the tests on pipes and pseudo-terminals share."""

import array
import fcntl
import os
import select
import subprocess
import termios
import time

LZWCORE = os.environ["LZWCORE"]
# Each byte that a terminal would change or act on.
RECORDS = [bytes([3, 4, 13, 17, 19, 26, 127, number, 10]) for number in range(11, 100)]


def read(descriptor, is_whole):
    data = b""
    while not is_whole(data):
        assert select.select([descriptor], [], [], 60)[0], data
        data += os.read(descriptor, 1)
    return data


def start(*arguments, **options):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen([LZWCORE, *arguments], bufsize=0, **pipes, **options)


def until_raw(terminal, process):
    while termios.tcgetattr(terminal)[3] & termios.ICANON:
        assert process.poll() is None
        time.sleep(0.01)


def baud(terminal):
    """Python's termios cannot read a speed that is set as a number, so this asks for TCGETS2."""
    fields = array.array("I", [0] * 11)
    fcntl.ioctl(terminal, 0x802C542A, fields)
    return fields[10]
