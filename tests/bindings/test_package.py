"""The installed package. The working folder has `site`, and what the command made of some files."""

import io
import json
import subprocess
import sys
import threading
from pathlib import Path

import lzwcore
import pytest

CASES = json.loads(Path("cases.json").read_text())
TEXT = b"TOBEORNOTTOBEORTOBEORNOT"


def command(*arguments, data=b""):
    line = [sys.executable, "site/bin/lzwcore", *arguments]
    return subprocess.run(line, input=data, capture_output=True, check=False)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["options"])
def test_a_run_gives_what_the_command_gives(case):
    words = case["options"].split()
    names = [word[2:].replace("-", "_") for word in words[::2]]
    core = lzwcore.Core(**dict(zip(names, words[1::2], strict=True)))
    result = core.run(Path(case["input"]).read_bytes())
    assert result.output == Path(case["output"]).read_bytes()
    figures = json.loads(Path(case["figures"]).read_text())
    assert {name: getattr(result, name) for name in figures} == figures


def test_stepping_gives_what_a_run_gives():
    core, sent, cycles, output = lzwcore.Core(), 0, 0, b""
    while True:
        beat = {"s_axis_tvalid": 1, "s_axis_tkeep": 1, "s_axis_tlast": sent + 1 == len(TEXT)}
        offer = {**beat, "s_axis_tdata": TEXT[sent]} if sent < len(TEXT) else {}
        pins = core.step(m_axis_tready=1, **offer)
        sent += bool(offer) and pins["s_axis_tready"]
        cycles += sent > 0
        output += pins["m_axis_tdata"].to_bytes(4, "little")[: pins["m_axis_tkeep"].bit_length()]
        if pins["m_axis_tlast"]:
            break
    result = core.run(TEXT)
    assert (output, cycles) == (result.output, result.cycles)


@pytest.mark.parametrize("name", ["z", "gif", "tiff", "pdf", "multilevel", "rrlzw", "recycle"])
def test_the_codec_is_that_of_the_command(name):
    packed = lzwcore.compress(bytearray(TEXT), format=name)
    assert packed == command("compress", "-c", "--format", name, data=TEXT).stdout
    assert lzwcore.decompress(memoryview(packed), format=name) == TEXT


def test_the_command_is_included():
    assert command("generate", "--name", "mine").returncode == 0
    assert Path("mine.v").read_text() == lzwcore.Core().verilog("mine")
    refused = command("generate", "--ways", "0")
    assert refused.returncode == 2 and b"--ways" in refused.stderr


@pytest.mark.parametrize(
    ("call", "kind", "cause"),
    [
        (lambda: lzwcore.Core(ways=0), lzwcore.OptionError, "--ways"),
        (lambda: lzwcore.Core(colour="red"), lzwcore.OptionError, "--colour"),
        (lambda: lzwcore.Core(format="z --ways 3"), lzwcore.OptionError, "space"),
        (lambda: lzwcore.Core().step(tvalid=1), lzwcore.OptionError, "no port `tvalid`"),
        (lambda: lzwcore.Core().step(stall=1), lzwcore.OptionError, "is an output"),
        (lambda: lzwcore.Core().step(s_axis_tdata=256), lzwcore.OptionError, "8 bits"),
        (lambda: lzwcore.Core().step(s_axis_tdata=-1), lzwcore.OptionError, "8 bits"),
        (lambda: lzwcore.Core().step(rst="1"), TypeError, "rst takes an int"),
        (lambda: lzwcore.Core().verilog("a b"), lzwcore.OptionError, "--name"),
        (lambda: lzwcore.compress("text"), TypeError, "bytes"),
        (lambda: lzwcore.compress(b"a", max_bits=8), lzwcore.OptionError, "bits"),
        (lambda: lzwcore.compress(b"a", "gif", literal_bits=2), lzwcore.DataError, "0x61"),
        (lambda: lzwcore.Core(core="decoder").run(b"\x1f\x9d\x90a"), lzwcore.DataError, "16"),
        (
            lambda: lzwcore.decompress(lzwcore.compress(TEXT), max_output=5),
            lzwcore.DataError,
            "limit",
        ),
    ],
)
def test_an_error_names_its_cause(call, kind, cause):
    with pytest.raises(kind, match=cause):
        call()


def test_what_came_before_a_fault_is_kept():
    damaged = bytearray(lzwcore.compress(TEXT, "tiff"))
    damaged[8:10] = b"\xff\xff"
    core = lzwcore.Core(core="decoder", format="tiff")
    for call in [core.run, lambda data: lzwcore.decompress(data, "tiff")]:
        with pytest.raises(lzwcore.DataError) as caught:
            call(damaged)
        assert caught.value.output == b"TOBEOR\xff"


@pytest.mark.parametrize("call", [lzwcore.Core().run, lzwcore.compress])
def test_long_calls_release_the_gil(call):
    """With so long an interval, another thread runs only when this one lets go."""
    data, may_start, has_run = TEXT * 400_000, threading.Event(), []
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    other = threading.Thread(target=lambda: has_run.append(may_start.wait()))
    other.start()
    may_start.set()
    before = list(has_run)
    call(data)
    after = list(has_run)
    sys.setswitchinterval(interval)
    other.join()
    assert (before, after) == ([], [True])


LONG = b"".join(b"line %d of a text\n" % (number * number) for number in range(30_000))


def test_a_known_size_ends_a_padded_strip():
    strip = lzwcore.compress(bytes(range(103)), format="tiff")
    assert lzwcore.decompress(strip, format="tiff", size=100) == bytes(range(100))
    with pytest.raises(lzwcore.DataError, match="103 of its 104 bytes") as fault:
        lzwcore.decompress(strip, format="tiff", size=104)
    assert fault.value.output == bytes(range(103))
    with pytest.raises(lzwcore.OptionError, match="size"):
        lzwcore.compress(b"", size=1)


@pytest.mark.parametrize(
    "start", [b"II*\0\x08\0\0\0", b"MM\0+\0\x08\0\0", b"GIF89a\1\0", b"%PDF-1.4"]
)
@pytest.mark.parametrize("name", ["z", "gif", "tiff", "pdf"])
def test_a_whole_picture_file_is_told_what_to_do(start, name):
    with pytest.raises(lzwcore.DataError, match="whole TIFF, GIF or PDF.*lzwcore image"):
        lzwcore.decompress(start + bytes(50), format=name)


@pytest.mark.parametrize("name", ["z", "tiff", "rrlzw"])
def test_the_incremental_objects_agree_with_one_call(name):
    compressor = lzwcore.Compressor(name)
    pieces = [compressor.compress(LONG[at : at + 777]) for at in range(0, len(LONG), 777)]
    packed = b"".join(pieces) + compressor.flush()
    assert packed == lzwcore.compress(LONG, name)

    decompressor = lzwcore.Decompressor(name)
    pieces = []
    for at in range(0, len(packed), 999):
        pieces.append(decompressor.decompress(packed[at : at + 999], 500))
        while not decompressor.needs_input and not decompressor.eof:
            pieces.append(decompressor.decompress(b"", 500))
    assert max(map(len, pieces)) == 500 and decompressor.eof == (name == "tiff")
    assert b"".join(pieces) + decompressor.flush() == LONG and decompressor.eof


def test_what_follows_an_end_code_is_unused():
    decompressor = lzwcore.Decompressor("gif")
    assert decompressor.decompress(lzwcore.compress(TEXT, "gif") + b"rest") == TEXT
    assert (decompressor.eof, decompressor.unused_data) == (True, b"rest")


def test_open_works_as_gzips_does(tmp_path):
    path = tmp_path / "text.Z"
    with lzwcore.open(path, "wt", encoding="ascii", max_bits=12) as file:
        file.writelines(LONG.decode().splitlines(keepends=True))
    assert subprocess.check_output(["gzip", "-dc", path]) == LONG
    with lzwcore.open(str(path)) as file:
        assert list(file) == LONG.splitlines(keepends=True)
        assert (file.seek(5), file.read(4), file.tell()) == (5, LONG[5:9], 9)
        assert (file.seek(-3, io.SEEK_END), file.read()) == (len(LONG) - 3, LONG[-3:])
    with pytest.raises(FileExistsError):
        lzwcore.open(path, "xb")
    for options in [{"mode": "ab"}, {"mode": "w", "max_bits": 3}, {"encoding": "ascii"}]:
        with pytest.raises(lzwcore.OptionError):
            lzwcore.open(path, **options)
    assert lzwcore.decompress(path.read_bytes()) == LONG


def test_open_leaves_a_file_object_open_and_reports_a_cut():
    memory = io.BytesIO()
    with lzwcore.open(memory, "wb", format="recycle") as file:
        file.write(LONG)
    with lzwcore.open(io.BytesIO(memory.getvalue()[:-1]), format="recycle") as file:
        assert file.read(1000) == LONG[:1000]
        with pytest.raises(lzwcore.DataError, match="cut short"):
            file.read()


def test_an_image_core_takes_pictures_and_has_the_geometrys_ports():
    pixels = bytes(range(240))
    encoder = lzwcore.Core(image=True, predictor="horizontal", strip=60)
    written = encoder.run(b"P6 20 4 255 " + pixels)
    assert (written.output[:2], written.input_bytes, written.host_work) == (b"II", 240, [])
    assert lzwcore.Core(image=True, core="decoder").run(written.output).output == pixels
    assert "s_axis_tready" in encoder.step(row_bytes=60, pixel_bytes=3, sample_bytes=1)
    with pytest.raises(lzwcore.OptionError, match="row_bytes"):
        lzwcore.Core(format="tiff").step(row_bytes=60)


def test_a_line_rate_core_sizes_its_fifo():
    assert lzwcore.Core(line_rate=True, source="1/1").run(LONG).fifo_depth == 0


def test_a_links_model_and_the_sender_write_one_wire_and_the_receiver_tells_of_its_losses():
    lines = [b"line %d\n" % number for number in range(5)]
    sender = lzwcore.Sender(max_bits=10)
    frames = [sender.send(line) for line in lines]
    link = lzwcore.Core(link=True, lines=True, max_bits=10)
    assert link.run(b"".join(lines)).output == b"".join(frames)
    assert "m_axis_tlast" in link.step(s_axis_tuser=1, flush_cycles=9)

    sender.set_predictor(2, 2)
    last = sender.send(b"abcd", mark=True)
    receiver = lzwcore.Receiver()
    assert receiver.receive(frames[0] + b"".join(frames[2:]) + last + b"x") == [
        lzwcore.Record(lines[0], False, 0),
        lzwcore.Loss("a frame's number is missing", len(frames[0]), 3, 4),
        lzwcore.Record(b"abcd", True, 5),
    ]
    assert "cut short" in receiver.finish().cause
    with pytest.raises(lzwcore.OptionError, match="samples"):
        sender.set_predictor(3, 2)
