"""A model with closed-form answers, and ways to make its cases misbehave in other processes."""

import math
import os
import time
import tomllib
from pathlib import Path

import numpy as np
import pytest

import intrados

EI = 2e8 * 4e-4
COLUMN = """
title = "Cantilever"
units = { force = "kN", length = "m" }
plane = "xz"
parameters = { length = 10, push = 100, load = 1, modulus = "200 GPa", half_length = "length / 2" }
materials.steel = { E = "modulus" }
sections.bar = { material = "steel", A = 0.02, Iy = 4e-4 }
nodes = { root = [0, 0, 0], tip = ["length", 0, 0] }
members.beam = { nodes = ["root", "tip"], section = "bar" }
supports.root = "fixed"
cases.across.loads = [{ type = "nodal", node = "tip", fz = "-load" }]
cases.along.loads = [{ type = "nodal", node = "tip", fx = "-push" }]
analyses.first = { type = "linear" }
outputs.drop = { analysis = "first", load = "across", node = "tip", value = "uz" }
"""
STABILITY = """
analyses.stability = { type = "buckling", load = "along" }
outputs.margin = { analysis = "stability", value = "factor" }
"""
SECOND_ORDER = 'analyses.second = { type = "nonlinear", load = "along" }\n'


def column(more="", kind=intrados.Model, **tables):
    return kind.from_dict(tomllib.loads(COLUMN + more) | tables)


def model_file(folder, more=""):
    (folder / "column.toml").write_text(COLUMN + more, encoding="utf-8")
    return folder / "column.toml"


def drop(length, load=1):
    return -load * np.asarray(length) ** 3 / (3 * EI)


def euler(length):
    return math.pi**2 * EI / (2 * np.asarray(length)) ** 2


def refused(words, function, *arguments, **keys):
    with pytest.raises(intrados.ModelError) as caught:
        function(*arguments, **keys)
    assert words in str(caught.value)


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


class Treacherous(intrados.Model):
    """Its title is a folder, where each process that solves a case leaves a file. Files there set traps.

    With `fatal`, a load of 13 ends the process; with `once`, a load of 7 ends the first that tries it; with
    `stall`, a load of 5 never finishes; with `shared`, no case starts until two processes have one.
    """

    def with_parameters(self, /, **values):
        folder, load = Path(self.title), values.get("load")
        if isinstance(load, float):
            threads = os.environ.get("OPENBLAS_NUM_THREADS", "")
            if not (mark := folder / f"{os.getpid()}.pid").exists():  # a kill must not find it emptied
                mark.write_text(threads, encoding="utf-8")
            if load == 13 and (folder / "fatal").exists():
                os._exit(9)
            if load == 7 and (folder / "once").exists():
                (folder / "once").unlink()
                os._exit(9)
            if load == 5:
                wait_for(lambda: not (folder / "stall").exists())
            if load > 1 and (folder / "shared").exists():
                wait_for(lambda: len(solvers(folder)) > 1)
        return super().with_parameters(**values)


def treacherous(folder, *traps):
    for trap in traps:
        Path(folder, trap).touch()
    return column(kind=Treacherous, title=str(folder))


def solvers(folder):
    return [int(file.stem) for file in folder.glob("*.pid")]
