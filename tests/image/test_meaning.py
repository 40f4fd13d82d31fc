"""Nothing that a file says of its pictures is lost in silence, and common readers take what is written."""

import struct
import subprocess
import zlib
from pathlib import Path

import numpy as np
import pytest
import tifffile
from pictures import image, look, smooth
from PIL import Image, ImageOps

ORDERS = pytest.mark.parametrize("order", "<>")
FRAMES = smooth("u2", 5).transpose(2, 0, 1)


def raw(path, *options):
    image(path, "-o", "out.raw", *options)
    return Path("out.raw").read_bytes()


def little(pixels):
    return pixels.astype(pixels.dtype.newbyteorder("<")).tobytes()


def write_stack(kind, order):
    options = {"byteorder": order, "photometric": "minisblack", "truncate": True}
    if kind == "metamorph":
        tags = [(33628, "I", 2, (0, 0)), (33629, "2I", 5, [1] * 10)]
        options.update(metadata=None, truncate=False, extratags=tags, rowsperstrip=7)
        tifffile.imwrite("in.tif", FRAMES[0], **options)
        with open("in.tif", "ab") as file:
            file.write(FRAMES[1:].astype(order + "u2").tobytes())
    else:
        tifffile.imwrite("in.tif", FRAMES, imagej=kind == "imagej", **options)


@ORDERS
@pytest.mark.parametrize("kind", ["imagej", "metamorph", "tifffile"])
def test_a_stack_with_one_directory_has_all_its_frames(kind, order):
    write_stack(kind, order)
    assert raw("in.tif") == little(FRAMES) and raw("in.tif", "--page", 4) == little(FRAMES[3])
    assert ("MetaMorph" in image("in.tif", "-o", "out.tif")) == (kind == "metamorph")
    assert np.array_equal(tifffile.imread("out.tif"), FRAMES)
    image("in.tif", "--page", 1, "-o", "one.tif")
    assert raw("one.tif") == little(FRAMES[0])

    Path("cut.tif").write_bytes(Path("in.tif").read_bytes()[: -3 * FRAMES[0].nbytes // 2])
    said = image("cut.tif", "-o", "out.raw", status=1)
    assert "page 4 strip" in said and "4 of the 5 frames" in said


@ORDERS
def test_overviews_masks_and_thumbnails_are_not_taken_for_pictures(order):
    full = smooth("u1", 3)
    with tifffile.TiffWriter("pyramid.tif", byteorder=order) as file:
        file.write(full)
        file.write(full[..., 0] > 9, subfiletype=4, photometric="mask")
        file.write(full[::2, ::2], subfiletype=1)
    with tifffile.TiffWriter("dng.tif", byteorder=order) as file:
        file.write(full[::4, ::4], subfiletype=1, subifds=2, compression="jpeg")
        file.write(full[::2, ::2], subfiletype=1)
        file.write(full)
    for name, note in [("pyramid.tif", "overviews and masks: 2"), ("dng.tif", "the thumbnail")]:
        said = image(name, "-o", "out.png")
        assert note in said and said.count("Software") == 1
        assert np.array_equal(Image.open("out.png"), full)
        image(name, "-o", "out.pdf")
        assert subprocess.check_output(["qpdf", "--show-npages", "out.pdf"]) == b"1\n"
    assert raw("dng.tif") == raw("dng.tif", "--page", 1) == full.tobytes()
    assert len(raw("pyramid.tif")) == full.size * 4 // 3 + full[::2, ::2].size
    assert raw("pyramid.tif", "--page", 3) == full[::2, ::2].tobytes()


@ORDERS
@pytest.mark.parametrize("kind", ["c8", "c16"])
@pytest.mark.parametrize("tile", [None, (16, 16)])
def test_complex_samples_keep_their_parts_and_get_no_predictor(tile, kind, order):
    pixels = (smooth("f4", 1) + 1j * np.arange(70)[:, None]).astype(kind)[..., 0].round()
    tifffile.imwrite("in.tif", pixels, byteorder=order, tile=tile)
    image("in.tif", "-o", "out.tif", *(["--tile", 32] if tile else []))
    assert raw("in.tif") == raw("out.tif") == little(pixels)
    assert np.array_equal(tifffile.imread("out.tif"), pixels)


@pytest.mark.parametrize("text", ["-99", "0.1", "65519", "1e9", "3e-6", "-inf", "nan"])
@pytest.mark.parametrize("kind", ["f2", "f4", "c8", "c16"])
def test_an_absent_tile_is_the_no_data_value(kind, text):
    tiles = iter([np.ones((16, 16), kind), None])
    tags = [(42113, "s", 0, text)]
    tifffile.imwrite("in.tif", tiles, shape=(16, 32), dtype=kind, tile=(16, 16), extratags=tags)
    with np.errstate(over="ignore"):
        assert raw("in.tif").endswith(little(np.full(16, float(text)).astype(kind)))


@pytest.mark.parametrize("orientation", range(1, 9))
def test_a_turned_picture_is_shown_turned(orientation):
    pixels = np.kron(smooth("u1", 3)[:3, :5], np.ones((8, 8, 1), "u1"))
    tifffile.imwrite("in.tif", pixels, extratags=[(274, "H", 1, orientation)])
    image("in.tif", "-o", "out.png")
    assert np.array_equal(Image.open("out.png"), pixels)
    assert Image.open("out.png").getexif().get(274, 1) == orientation
    upright = np.array(ImageOps.exif_transpose(Image.open("out.png")))

    assert image("out.png", "-o", "out.pdf") == ""
    subprocess.run(["pdftoppm", "-r", "72", "-singlefile", "out.pdf", "page"], check=True)
    assert np.array_equal(np.array(Image.open("page.ppm"))[4::8, 4::8], upright[4::8, 4::8])
    image("out.png", "-o", "back.tif")
    assert tifffile.TiffFile("back.tif").pages[0].tags.valueof(274, 1) == orientation
    assert ("orientation" in image("in.tif", "-o", "out.ppm")) == (orientation != 1)


@pytest.mark.parametrize("largest", [3, 7, 15, 100, 511, 1000, 1023, 4095])
@pytest.mark.parametrize("samples", [1, 3])
def test_a_pnms_maximum_survives_a_tiff_that_all_readers_take(samples, largest):
    pixels = (smooth("u2", samples) % (largest + 1)).astype(">u2" if largest > 255 else "u1")
    original = f"P{5 + samples // 2}\n70 45\n{largest}\n".encode() + pixels.tobytes()
    Path("in.pnm").write_bytes(original)
    assert image("in.pnm", "-o", "out.tif") + image("out.tif", "-o", "out.pnm") == ""
    assert Path("out.pnm").read_bytes() == original
    assert np.array_equal(tifffile.imread("out.tif"), pixels.squeeze()) and look("out.tif")


@pytest.mark.parametrize("tags", [[(281, "H", 1, 300)], [(280, "H", 1, 0), (281, "H", 1, 999)]])
def test_a_maximum_that_is_false_or_a_statistic_is_not_white(tags):
    tifffile.imwrite("in.tif", np.array([[0, 999]], "u2"), extratags=tags)
    assert "tag 281" in image("in.tif", "-o", "out.pgm")
    assert b"\n65535\n" in Path("out.pgm").read_bytes()


def png(bits, rows, *chunks):
    def chunk(name, data):
        body = name + data
        return struct.pack(">I", len(data)) + body + struct.pack(">I", zlib.crc32(body))

    header = struct.pack(">IIBBBBB", 8 * len(rows[0]) // bits, len(rows), bits, 0, 0, 0, 0)
    stream = zlib.compress(b"".join(b"\0" + bytes(row) for row in rows))
    parts = [(b"IHDR", header), *chunks, (b"IDAT", stream), (b"IEND", b"")]
    Path("in.png").write_bytes(b"\x89PNG\r\n\x1a\n" + b"".join(chunk(*it) for it in parts))


@pytest.mark.parametrize("bits", [1, 2, 4, 16])
def test_gray_with_a_transparent_level_becomes_a_tiff_that_pillow_opens(bits):
    png(bits, smooth("u1", 1)[:, :8, 0], (b"tRNS", b"\0\0"))
    gray = np.frombuffer(raw("in.png"), "u2" if bits == 16 else "u1").reshape(45, -1)
    image("in.png", "-o", "out.tif")
    assert np.array_equal(tifffile.imread("out.tif")[..., 0], gray)
    level = gray >> 8 if bits == 16 else gray * (255 // (2**bits - 1))
    expected = np.dstack([level, level, level, 255 * (gray != 0)]).astype("u1").tobytes()
    assert look("out.tif") == expected
    for output in ["back.png"] + ["back.gif"] * (bits < 16):
        image("out.tif", "-o", output)
        assert look(output) == expected


def test_what_is_left_behind_is_named():
    profile = bytes(16) + b"RGB " + bytes(112)
    chunks = [
        (b"tIME", bytes(7)),
        (b"oFFs", bytes(9)),
        (b"iCCP", b"p\0\0" + zlib.compress(profile)),
    ]
    png(8, [b"ab"], *chunks)
    assert "tIME, oFFs" in image("in.png", "-o", "out.tif")
    assert "ICC profile" in image("in.png", "-o", "out.pdf")

    gray = profile.replace(b"RGB ", b"GRAY")
    tifffile.imwrite("in.tif", smooth("u1", 1)[..., 0], photometric="miniswhite", iccprofile=gray)
    assert "ICC profile" in image("in.tif", "-o", "out.png")
    assert b"iCCP" not in Path("out.png").read_bytes()

    tifffile.imwrite("in.tif", smooth("u1", 3), extratags=[(34412, "B", 9, bytes(9))])
    assert "tag 34412 (Zeiss LSM) is not carried" in image("in.tif", "-o", "out.tif", status=1)


@pytest.mark.parametrize("compression", [None, "lzw", "deflate", "packbits"])
@pytest.mark.parametrize("kind", ["u1", "u2", "f4"])
def test_a_tile_far_wider_than_its_picture_is_read(kind, compression):
    pixels = smooth(kind, 3)[:20]
    options = {"compression": compression, "predictor": compression in ("lzw", "deflate")}
    tifffile.imwrite(
        "in.tif", pixels, photometric="rgb", byteorder=">", tile=(16, 2**15), **options
    )
    assert raw("in.tif") == little(pixels)
