"""What the scripts share: straight elastic elements between given points, in OpenSeesPy."""

from collections.abc import Iterable, Sequence
from itertools import count, pairwise
from types import SimpleNamespace

import numpy as np
from openseespy import opensees as ops  # type: ignore[import-not-found]
from scipy.sparse import csc_array

__all__ = ["Frame", "analyse", "ops", "parabola", "tangent"]

SPAN, RISE = 425.0, 70.0  # ft, of both of Nettleton's arches


def parabola(x: Iterable[float]) -> list[tuple[float, float]]:
    return [(one, 4 * RISE * one * (SPAN - one) / SPAN**2) for one in x]


def analyse(algorithm: str, *system: object) -> int:
    """One step under the loads as they stand. Returns 0 if it succeeds."""
    ops.wipeAnalysis()
    ops.constraints("Transformation")
    ops.numberer("RCM")
    ops.system(*system)
    ops.test("NormDispIncr", 1e-10, 50)
    ops.algorithm(algorithm)
    ops.integrator("LoadControl", 0.0)
    ops.analysis("Static")
    return int(ops.analyze(1))


def tangent(algorithm: str) -> csc_array:
    """OpenSees hands its matrix to a linear solver of ours, which keeps it and moves nothing."""
    found = []

    def keep(row: bytes, col: bytes, values: bytes, **_: object) -> int:
        places = np.frombuffer(row, np.int32), np.frombuffer(col, np.int32)
        found.append(csc_array((np.frombuffer(values).copy(), places)))
        return 0

    analyse(algorithm, "PythonSparse", {"solver": SimpleNamespace(solve=keep), "scheme": "COO"})
    return csc_array((found[0] + found[0].T) / 2)


class Frame:
    """A fresh model. In a plane, points are (x, z); in space, (x, z, y), so that the plane is the same."""

    def __init__(self, *, space: bool = False, large: bool = True) -> None:
        self._tags, self._space, self._algorithm = count(1), space, "Newton" if large else "Linear"
        ops.wipe()
        ops.model("basic", "-ndm", 3 if space else 2, "-ndf", 6 if space else 3)
        ops.geomTransf("Corotational" if large else "Linear", 1, *[0.0, 0.0, 1.0] * space)
        ops.timeSeries("Constant", 1)

    def nodes(self, points: Iterable[Sequence[float]]) -> list[int]:
        tags = []
        for point in points:
            tags.append(next(self._tags))
            ops.node(tags[-1], *map(float, point), *[0.0] * self._space)
        return tags

    def beams(self, nodes: Sequence[int], *sizes: float) -> list[int]:
        """`sizes` are A, E and I; or in space A, E, G, J, the lateral I and that in the plane."""
        tags = []
        for ends in pairwise(nodes):
            tags.append(next(self._tags))
            ops.element("elasticBeamColumn", tags[-1], *ends, *map(float, sizes), 1)
        return tags

    def shear_beam(self, start: int, end: int, *sizes: float) -> int:
        """In a plane, with E, G, A, I and the shear area."""
        ops.element("ElasticTimoshenkoBeam", tag := next(self._tags), start, end, *map(float, sizes), 1)
        return tag

    def bar(self, start: int, end: int, stiffness: float, prestrain: float = 0.0) -> int:
        """Pin-ended, with this EA."""
        elastic, tag = next(self._tags), next(self._tags)
        ops.uniaxialMaterial("Elastic", elastic, float(stiffness))
        ops.uniaxialMaterial("InitStrainMaterial", tag, elastic, float(prestrain))
        ops.element("corotTruss", tag, start, end, 1.0, tag)
        return tag

    def load(self, forces: Iterable[tuple[int, float, float]]) -> int:
        """Adds forces along x and z at nodes. Returns the pattern."""
        ops.pattern("Plain", tag := next(self._tags), 1)
        for node, along, up in forces:
            ops.load(node, float(along), float(up), *[0.0] * (4 if self._space else 1))
        return tag

    def weigh(self, nodes: Sequence[int], weight: float, *, in_plan: bool = True) -> None:
        """Adds a weight per length, half of each element's at either end."""
        steps = np.diff([ops.nodeCoord(node) for node in nodes], axis=0)
        halves = weight * (steps[:, 0] if in_plan else np.linalg.norm(steps, axis=1)) / 2
        shares = np.append(halves, 0) + np.append(0, halves)
        self.load((node, 0, -share) for node, share in zip(nodes, shares, strict=True))

    def solve(self) -> None:
        if analyse(self._algorithm, "BandGeneral"):
            raise RuntimeError("OpenSees found no equilibrium")

    def tangent(self) -> csc_array:
        return tangent(self._algorithm)

    def sagging(self, element: int) -> float:
        """The moment at the start of an element that runs towards +x, in a plane."""
        return -float(ops.eleForce(element, 3))
