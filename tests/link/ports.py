"""`send` and `receive` on pseudo-terminals that another program has left in a bad state."""

import os
import signal
import subprocess
import termios

from common import LZWCORE, RECORDS, baud, read, start, until_raw

FLOW = termios.IXON | termios.IXOFF
FRAMING = termios.CRTSCTS | termios.CSTOPB


def used_port():
    master, slave = os.openpty()
    modes = termios.tcgetattr(slave)
    modes[0] |= FLOW
    modes[2] |= FRAMING
    termios.tcsetattr(slave, termios.TCSANOW, modes)
    return master, slave, termios.tcgetattr(slave)


for number in (signal.SIGHUP, signal.SIGTERM, signal.SIGQUIT):
    # A signal that is ignored here, as under nohup or in a background job, stays so in a child.
    signal.signal(number, signal.SIG_DFL)
    master, slave, before = used_port()
    receiver = start("receive", os.ttyname(slave))
    until_raw(slave, receiver)
    modes = termios.tcgetattr(slave)
    assert not modes[0] & FLOW and not modes[2] & FRAMING and modes[2] & termios.CLOCAL
    receiver.send_signal(number)
    receiver.wait(60)
    assert termios.tcgetattr(slave) == before and b"0 records" in receiver.stderr.read()

# A cooked input would turn CR into LF, and act on the control bytes.
master, slave, before = used_port()
sender = start("send", "--lines", os.ttyname(slave), "--baud", "1000000")
until_raw(slave, sender)
assert baud(slave) == 1000000
os.write(master, b"".join(RECORDS))
expected = subprocess.check_output([LZWCORE, "send", "--lines"], input=b"".join(RECORDS))
assert read(sender.stdout.fileno(), lambda it: it.count(b"~") == expected.count(b"~")) == expected
os.close(master)
assert sender.wait() == 1 and b"has hung up" in sender.stderr.read()
