"""Makes pictures, and runs `lzwcore image`."""

import os
import subprocess

import numpy as np
from PIL import Image


def image(*arguments, status=0):
    """Gives what the command has said."""
    command = [os.environ["LZWCORE"], "image", *map(str, arguments)]
    run = subprocess.run(command, capture_output=True, text=True, check=False)
    assert run.returncode == status, run.stderr
    return run.stderr


def smooth(kind, samples):
    steps = np.random.default_rng(1).normal(size=(45, 70, samples))
    values = steps.cumsum(axis=1) * 5
    return (values if kind[0] == "f" else values.astype("i8")).astype(kind)


def look(path):
    with Image.open(path) as picture:
        return picture.convert("RGBA").tobytes()
