"""What the scripts of slabs share: a grid of ASDShellQ4 elements in OpenSeesPy, solved in first order."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np

from benchmarks.random_frames.geometry import Floats
from benchmarks.references.plain_frames import analyse, ops


def graded(cuts: Sequence[float], counts: Iterable[int]) -> Floats:
    """Lines that crowd towards every cut. The error at a singular corner then falls as a smooth one does."""
    lines = [np.array(cuts[:1], dtype=float)]
    for (low, high), count in zip(pairwise(cuts), counts, strict=True):
        lines.append(low + (high - low) * np.sin(np.linspace(0, np.pi / 2, count + 1)[1:]) ** 2)
    return np.concatenate(lines)


def lumped(lines: Floats, intensity: Floats) -> Floats:
    """What each line takes of a load per length that is even between it and the next."""
    half = intensity * np.diff(lines) / 2
    return np.asarray(np.r_[half, 0] + np.r_[0, half])


class ShellGrid:
    """`points` are [row, column, 3], and a row of elements has one thickness. Local x crosses the rows."""

    def __init__(self, points: Floats, thickness: Floats, modulus: float, poisson: float) -> None:
        ops.wipe()
        ops.model("basic", "-ndm", 3, "-ndf", 6)
        self.nodes = np.arange(points[..., 0].size).reshape(points.shape[:2])
        for node, point in enumerate(points.reshape(-1, 3).tolist()):
            ops.node(node, *point)
        nodes = self.nodes
        for i, depth in enumerate(thickness.tolist()):
            ops.section("ElasticMembranePlateSection", i, modulus, poisson, depth, 0.0)
            along = (points[i + 1, 0] - points[i, 0]).tolist()
            for j in range(len(nodes[0]) - 1):
                quad = nodes[[i, i + 1, i + 1, i], [j, j, j + 1, j + 1]].tolist()
                ops.element("ASDShellQ4", quad[0], *quad, i, "-local", *along)
        ops.timeSeries("Constant", 1)

    def solve(self, forces: Floats, moved: Iterable[tuple[int, int, float]] = ()) -> None:
        """Under [row, column, 3] forces, with some nodes moved along axes that are counted from 0."""
        ops.remove("loadPattern", 1)
        ops.reset()
        ops.pattern("Plain", 1, 1)
        for node, force in enumerate(forces.reshape(-1, 3).tolist()):
            if any(force):
                ops.load(node, *force, 0.0, 0.0, 0.0)
        for node, axis, value in moved:
            ops.sp(node, axis + 1, value)
        if analyse("Linear", "UmfPack"):
            raise RuntimeError("OpenSees could not solve the shells")

    def moments(self, row: int, column: int) -> Floats:
        """Mxx, Myy and Mxy at the middle of an element, positive where they stretch the lower face."""
        stresses = np.reshape(ops.eleResponse(int(self.nodes[row, column]), "stresses"), (4, 8))
        return np.asarray(-stresses[:, 3:6].mean(axis=0))
