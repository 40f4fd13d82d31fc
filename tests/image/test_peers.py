"""What `lzwcore image` reads and writes, beside tifffile, Pillow, GDAL and poppler."""

import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
import tifffile
from pictures import image, look, smooth
from PIL import Image

DATA = os.environ.get("LZWCORE_DATA")
PUBLIC = sorted(Path(DATA, "images").glob("*/*")) if DATA else []
GEOREFERENCE = [
    (33550, "d", 3, (0.5, 0.25, 0.0)),
    (33922, "d", 6, (0, 0, 0, 10.0, 50.0, 0)),
    (34735, "H", 12, (1, 1, 0, 2, 1024, 0, 1, 2, 2048, 0, 1, 4326)),
]


def gdal(path):
    report = json.loads(subprocess.check_output(["gdalinfo", "-json", "-checksum", path]))
    bands = [(band["checksum"], band["type"], band.get("noDataValue")) for band in report["bands"]]
    return bands, report.get("geoTransform"), report.get("coordinateSystem")


@pytest.mark.parametrize("kind", ["u1", "i2", "u4", "i8", "f2", "f4", "f8"])
@pytest.mark.parametrize(
    ("order", "planes", "layout"),
    [("<", "contig", {"rowsperstrip": 7}), (">", "separate", {"tile": (32, 48)})],
)
def test_tifffile_and_gdal_see_the_same_pixels_and_georeference(kind, order, planes, layout):
    pixels = smooth(kind, 3)
    stored = pixels if planes == "contig" else pixels.transpose(2, 0, 1)
    options = {"photometric": "rgb", "planarconfig": planes, "extratags": GEOREFERENCE, **layout}
    options["predictor"] = kind != "i8"
    tifffile.imwrite("in.tif", stored, byteorder=order, compression="lzw", **options)
    image("in.tif", "-o", "out.raw")
    assert Path("out.raw").read_bytes() == pixels.astype("<" + kind).tobytes()

    expected = gdal("in.tif")
    assert expected[1] == [10, 0.5, 0, 50, 0, -0.25]
    for choice in ["auto", "horizontal --tile 16"]:
        image("in.tif", "-o", "out.tif", "--predictor", *choice.split())
        assert gdal("out.tif") == expected
        assert np.array_equal(tifffile.imread("out.tif"), stored)


def test_a_tile_that_gdal_leaves_out_is_its_no_data():
    create = "gdal_create -outsize 40 40 -ot Int16 -a_nodata -9 -co SPARSE_OK=YES -co TILED=YES"
    subprocess.run([*create.split(), "in.tif"], check=True)
    image("in.tif", "-o", "out.tif")
    assert gdal("out.tif") == gdal("in.tif") and (tifffile.imread("out.tif") == -9).all()


def test_a_pyramid_and_its_tags_are_kept():
    with tifffile.TiffWriter("in.tif", bigtiff=True) as file:
        file.write(smooth("u1", 3), subifds=2, iccprofile=b"profile", resolution=(300, 150))
        for step in (2, 4):
            file.write(smooth("u1", 3)[::step, ::step], subfiletype=1)
        file.write(smooth("u2", 1)[..., 0], description="second", metadata=None)
    image("in.tif", "-o", "out.tif")

    def content(path):
        storage = {259, 273, 278, 279, 284, 317, 330}
        with tifffile.TiffFile(path) as file:
            pages = [own for page in file.pages for own in [page, *(page.pages or [])]]
            tags = [
                {it.code: it.value for it in own.tags if it.code not in storage} for own in pages
            ]
            return tags, [own.asarray().tobytes() for own in pages]

    assert content("out.tif") == content("in.tif") and len(content("out.tif")[0]) == 4


def pictures():
    colors = Image.fromarray(smooth("u1", 3))
    few = colors.quantize(13)
    return {
        "bilevel": (colors.convert("1"), {}),
        "gray": (colors.convert("L"), {"dpi": (300, 300)}),
        "gray with a key": (colors.convert("L"), {"transparency": 3}),
        "colours with a key": (few.convert("RGB"), {"transparency": tuple(few.getpalette()[:3])}),
        "palette": (few, {}),
        "palette with a clear index": (few, {"transparency": 2}),
        "alpha": (Image.fromarray(smooth("u1", 4)), {}),
        "colours": (colors, {}),
    }


@pytest.mark.parametrize("name", pictures())
def test_pillow_and_poppler_see_the_same_picture(name):
    picture, options = pictures()[name]
    picture.save("in.png", **options)
    for output in ["out.png", "out.tif"] + ["out.gif"] * (name not in ("alpha", "colours")):
        image("in.png", "-o", output)
        assert look(output) == look("in.png"), output
    image("out.tif", "-o", "back.png")
    assert look("back.png") == look("in.png")
    assert Image.open("back.png").info.get("dpi") == Image.open("in.png").info.get("dpi")

    image("in.png", "-o", "out.pdf")
    subprocess.run(["pdfimages", "-png", "out.pdf", "part"], check=True)
    parts = [Image.open(path) for path in sorted(Path().glob("part-*"))]
    found = parts[0].convert("RGBA")
    if len(parts) == 2:
        found.putalpha(parts[1].convert("L"))
    assert found.tobytes() == look("in.png")


def test_gray_in_which_zero_is_white_keeps_its_look():
    tifffile.imwrite("in.tif", smooth("u1", 1)[..., 0] > 99, photometric="miniswhite")
    for output in ["out.png", "out.gif", "out.pbm", "out.tif"]:
        image("in.tif", "-o", output)
        assert look(output) == look("in.tif"), output


def test_the_public_pictures():
    assert bool(PUBLIC) == bool(DATA)
    for path in PUBLIC:
        image(path, "-o", "out.tif")
        is_tiff = path.suffix == ".tif"
        expected = tifffile.imread(path, key=slice(None)) if is_tiff else np.array(Image.open(path))
        assert np.array_equal(tifffile.imread("out.tif", key=slice(None)), expected), path
        assert gdal("out.tif") == gdal(path), path
