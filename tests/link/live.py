"""`receive` on a pipe and on a pseudo-terminal, with a sender that waits for each record."""

import os
import select
import signal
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


def one_by_one(wire, receiver):
    sender = start("send", "--lines", stdin=subprocess.PIPE)
    for count, record in enumerate(RECORDS):
        sender.stdin.write(record)
        os.write(wire, read(sender.stdout.fileno(), lambda it: it[1:].endswith(b"\x7e")))
        assert read(receiver.stdout.fileno(), lambda it: len(it) == 9) == record, count
    sender.stdin.close()
    assert sender.wait() == 0


def until_raw(terminal, process):
    while termios.tcgetattr(terminal)[3] & termios.ICANON:
        assert process.poll() is None
        time.sleep(0.01)


receiver = start("receive", stdin=subprocess.PIPE)
one_by_one(receiver.stdin.fileno(), receiver)
receiver.stdin.close()
assert (receiver.wait(), receiver.stderr.read()) == (0, b"")

for is_interrupted in (True, False):
    master, slave = os.openpty()
    before = termios.tcgetattr(slave)
    receiver = start("receive", os.ttyname(slave), "--baud", "921600")
    until_raw(slave, receiver)
    assert termios.tcgetattr(slave)[4] == termios.B921600
    one_by_one(master, receiver)
    if is_interrupted:
        os.write(master, b"half a frame")
        receiver.send_signal(signal.SIGINT)
        assert receiver.wait() == 0 and b"89 records of 801 bytes" in receiver.stderr.read()
        assert termios.tcgetattr(slave) == before
    else:
        os.close(master)
        assert receiver.wait() == 0

# A terminal would turn each line feed of the wire into two bytes.
master, slave = os.openpty()
plain = bytes(range(256))
expected = subprocess.check_output([LZWCORE, "send"], input=plain)
subprocess.run(
    [LZWCORE, "send", "-o", os.ttyname(slave), "--baud", "9600"], input=plain, check=True
)
assert b"\n" in expected and read(master, lambda it: len(it) == len(expected)) == expected
