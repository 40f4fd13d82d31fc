"""`receive` on a pipe and on a pseudo-terminal, with a sender that waits for each record."""

import os
import signal
import subprocess
import termios

from common import LZWCORE, RECORDS, baud, read, start, until_raw


def one_by_one(wire, receiver):
    sender = start("send", "--lines", stdin=subprocess.PIPE)
    for count, record in enumerate(RECORDS):
        sender.stdin.write(record)
        os.write(wire, read(sender.stdout.fileno(), lambda it: it[1:].endswith(b"\x7e")))
        assert read(receiver.stdout.fileno(), lambda it: len(it) == 9) == record, count
    sender.stdin.close()
    assert sender.wait() == 0


receiver = start("receive", stdin=subprocess.PIPE)
one_by_one(receiver.stdin.fileno(), receiver)
receiver.stdin.close()
assert (receiver.wait(), receiver.stderr.read()) == (0, b"")

for is_interrupted in (True, False):
    master, slave = os.openpty()
    before = termios.tcgetattr(slave)
    receiver = start("receive", os.ttyname(slave), "--baud", "921600")
    until_raw(slave, receiver)
    assert baud(slave) == 921600
    one_by_one(master, receiver)
    if is_interrupted:
        os.write(master, b"half a frame")
        receiver.send_signal(signal.SIGINT)
        assert receiver.wait() == 0 and b"89 records of 801 bytes" in receiver.stderr.read()
        assert termios.tcgetattr(slave) == before
    else:
        os.close(master)
        assert receiver.wait() == 1
        said = receiver.stderr.read()
        assert b"has hung up" in said and b"89 records of 801 bytes" in said

# A terminal would turn each line feed of the wire into two bytes.
master, slave = os.openpty()
plain = bytes(range(256))
expected = subprocess.check_output([LZWCORE, "send"], input=plain)
subprocess.run(
    [LZWCORE, "send", "-o", os.ttyname(slave), "--baud", "9600"], input=plain, check=True
)
assert b"\n" in expected and read(master, lambda it: len(it) == len(expected)) == expected

# A loss is told while the restart that will end it is still far off.
frames = subprocess.check_output([LZWCORE, "send", "--lines"], input=b"".join(RECORDS)).split(b"~")
receiver = start("receive", stdin=subprocess.PIPE)
receiver.stdin.write(b"~".join(frames[:3] + frames[4:9]) + b"~")
assert b"number is missing" in read(receiver.stderr.fileno(), lambda it: it.endswith(b"\n"))
receiver.stdin.close()
assert receiver.wait() == 1
