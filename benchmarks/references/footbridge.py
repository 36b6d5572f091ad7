"""A curved deck that hangs by its inner edge from a leaning rib, as in tests/bridges/test_curved_arches.py.

It is in kN and m, of straight elements, under a crowd on the outer half of 0.6 of the deck's length.
The test's values come from `.venv-peers/bin/python -m benchmarks.references.footbridge`.
"""

from itertools import count, pairwise

import numpy as np
from numpy.typing import NDArray

from benchmarks.references.plain_frames import analyse, ops

SPAN, RISE, PANELS, RADIUS, LEVEL, RIB_Y, LEAN = 100.0, 20.0, 10, 150.0, 2.0, -3.0, np.radians(-25)
E, RIB, SPINE, BRACKET, HANGER = 2e8, 0.3, 0.2, 0.05, 0.01
CROWD, HALF_WIDTH, LOADED_PANELS = 5.0, 2.0, 6
_HALF_ANGLE = np.arcsin(SPAN / 2 / RADIUS)
_RIGID = 1e12
Floats = NDArray[np.float64]


def _outward(share: float) -> Floats:
    angle = _HALF_ANGLE * (2 * share - 1)
    return np.array([np.sin(angle), np.cos(angle), 0.0])


def _on_deck(share: float, y: float) -> Floats:
    return np.asarray([SPAN / 2, -RADIUS * np.cos(_HALF_ANGLE), LEVEL] + (RADIUS + y) * _outward(share))


class _Model:
    def __init__(self) -> None:
        self._tags = count(1)
        ops.wipe()
        ops.model("basic", "-ndm", 3, "-ndf", 6)
        ops.uniaxialMaterial("Elastic", 1, E)
        ops.uniaxialMaterial("Elastic", 2, _RIGID)
        ops.timeSeries("Constant", 1)
        ops.pattern("Plain", 1, 1)

    def node(self, point: Floats) -> int:
        ops.node(tag := next(self._tags), *point.tolist())
        return tag

    def beam(self, first: int, second: int, area: float, up: Floats) -> None:
        ops.geomTransf("Linear", tag := next(self._tags), *up.tolist())
        ops.element(
            "elasticBeamColumn", tag, first, second, area, E, E / 2.6, area**2 / 3, area**2, area**2 / 2, tag
        )

    def hanger(self, first: int, second: int) -> int:
        ops.element("Truss", tag := next(self._tags), first, second, HANGER, 1)
        return tag

    def bearing(self, node: int, share: float, held: list[int]) -> int:
        """On the axes of the deck. Returns the node on the ground."""
        ground, outward = self.node(_on_deck(share, 0)), _outward(share).tolist()
        ops.fix(ground, *[1] * 6)
        axes = ["-orient", outward[1], -outward[0], 0.0, *outward]
        ops.element(
            "zeroLength", next(self._tags), ground, node, "-mat", *[2] * len(held), "-dir", *held, *axes
        )
        return ground


def figures(fineness: int) -> dict[str, float]:
    model, parts, upright = _Model(), 2 * fineness, np.array([0.0, 0.0, 1.0])
    shares, leaning = np.linspace(0, 1, PANELS * parts + 1), np.array([0.0, np.sin(LEAN), np.cos(LEAN)])
    rib = [model.node([SPAN * at, RIB_Y, 0] + 4 * RISE * at * (1 - at) * leaning) for at in shares]
    spine = [model.node(_on_deck(at, 0)) for at in shares]
    for nodes, area, up in ((rib, RIB, leaning), (spine, SPINE, upright)):
        for first, second in pairwise(nodes):
            model.beam(first, second, area, up)
    hangers = []
    for i in range(parts, PANELS * parts, parts):
        tip = model.node(_on_deck(shares[i], RIB_Y + LEVEL * np.tan(LEAN)))
        model.beam(tip, spine[i], BRACKET, upright)
        hangers.append(model.hanger(tip, rib[i]))
    for node in (rib[0], rib[-1]):
        ops.fix(node, *[1] * 6)
    ground = model.bearing(spine[0], 0, [1, 2, 3, 4])
    model.bearing(spine[-1], 1, [2, 3, 4])

    # A sector of the ring, and its moment about the spine, for half an element.
    step, outer = _HALF_ANGLE / (PANELS * parts), RADIUS + HALF_WIDTH
    weight = CROWD * step * (outer**2 - RADIUS**2) / 2
    torque = CROWD * step * (outer**3 - RADIUS**3) / 3 - weight * RADIUS
    for i in (end for first in range(LOADED_PANELS * parts) for end in (first, first + 1)):
        ops.load(spine[i], 0.0, 0.0, -weight, *np.cross(torque * _outward(shares[i]), -upright).tolist())
    if analyse("Linear", "BandGeneral"):
        raise RuntimeError("OpenSees found no equilibrium")
    ops.reactions()
    return {
        "thrust": ops.nodeReaction(rib[0], 1),
        "springing_moment": ops.nodeReaction(rib[0], 6),
        "bearing_force": ops.nodeReaction(ground, 3),
        "bearing_moment": ops.nodeReaction(ground, 4),
        "hanger_force": ops.basicForce(hangers[2])[0],
        "deck_drop": ops.nodeDisp(spine[3 * parts], 3),
        "deck_twist": ops.nodeDisp(spine[5 * parts], 4),
        "crown_sway": ops.nodeDisp(rib[5 * parts], 2),
    }


if __name__ == "__main__":
    coarse, fine = figures(4), figures(8)
    for key, value in fine.items():  # the error falls with the square of the elements' length
        print(f"{key}: {(4 * value - coarse[key]) / 3:.6g}")
