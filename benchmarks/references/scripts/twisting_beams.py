"""The suite's angle-cantilever.toml and girder-cantilever.toml, in corotational beams.

The angle is of Du and Hajjar's elements, whose nodes lie on the shear centre. They have the Wagner effect
and, like an angle of thin legs, no Iw. The girder is of elastic elements with a seventh degree of freedom.
"""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from benchmarks.random_frames.geometry import Floats
from benchmarks.references.plain_frames import ops

E, G, LEG, THICKNESS = 210000.0, 210000 / 2.6, 116.0, 8.0


def _line(length: float, elements: int, freedoms: int) -> None:
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", freedoms)
    for node in range(elements + 1):
        ops.node(node, length * node / elements, 0.0, 0.0)
    ops.fix(0, *[1] * freedoms)
    ops.geomTransf("Corotational", 1, 0.0, 0.0, 1.0)


def _angle(elements: int) -> None:
    """Three fibres in each leg integrate fourth powers exactly."""
    _line(3000, elements, 6)
    heel = -LEG / np.sqrt(8)
    ops.uniaxialMaterial("Elastic", 1, E)
    ops.section("FiberAsym", 1, heel, 0.0, "-GJ", G * 2 * LEG * THICKNESS**3 / 3)
    for point, weight in zip(*np.polynomial.legendre.leggauss(3), strict=True):
        reach = (1 + point) * LEG / np.sqrt(8)
        for side in (1, -1):
            ops.fiber(heel + reach, side * reach, weight * LEG * THICKNESS / 2, 1)
    ops.beamIntegration("Legendre", 1, 1, 3)
    for tag in range(elements):
        ops.element("dispBeamColumnAsym", tag, tag, tag + 1, 1, 1, "-shearCenter", heel, 0.0)


def _girder(elements: int) -> None:
    _line(8000, elements, 7)
    for tag in range(elements):
        ops.element(
            "elasticBeamColumnWarping", tag, tag, tag + 1, 11400.0, E, G, 712800.0, 5e8, 2e7, 1, 1.3e12
        )


@cache
def _tip(build: Callable[[int], None], force: Sequence[float], elements: int) -> Floats:
    build(elements)
    steps = max(40, elements // 5)  # Newton's method needs short steps with short elements
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    ops.load(elements, *map(float, force), *[0.0] * (len(ops.nodeDisp(0)) - 3))
    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-5, 200)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 1 / steps)
    ops.analysis("Static")
    if ops.analyze(steps):
        raise RuntimeError("OpenSees found no equilibrium")
    return np.array(ops.nodeDisp(elements))


CASES = {
    "toes_pressed": (_angle, (0, 4500, 400)),
    "sideways": (_angle, (0, 500, -9000)),
    "thrust": (_angle, (-44000, 0, 2000)),
    "girder": (_girder, (0, 1000, -45000)),
}


def figures(fineness: int) -> dict[str, float]:
    """The angle's elements have an error in proportion to their length, which two meshes take out."""
    found: dict[str, float] = {}
    for name, (build, force) in CASES.items():
        tip = 2 * _tip(build, force, 96 * fineness) - _tip(build, force, 48 * fineness)
        found |= {f"{name}_{key}": float(tip[i]) for key, i in (("uy", 1), ("uz", 2), ("rx", 3))}
    return found
