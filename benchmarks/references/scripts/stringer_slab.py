"""The slab of the Johnson Creek bridge on its nine stringers, in lb and ft: the suite's katalenich-slab.toml.

The slab is not composite, so the stringers lie in its middle surface. The moment is in lb·in on a foot.
"""

from itertools import count, pairwise

import numpy as np

from benchmarks.random_frames.geometry import Floats
from benchmarks.references.plain_frames import ops
from benchmarks.references.shell_grids import ShellGrid, lumped

SPAN, SPACING, WHEEL, TYRE = 32.58, 5.17, 16000, (10 / 12, 20 / 12)
STEEL = 29e6 * 144
STRINGER = 27.65 / 144, STEEL, STEEL / 2.6, 4 / 12**4, 3266.7 / 12**4, 115 / 12**4  # A, E, G, J, Iy, Iz
STRINGERS = SPACING * np.arange(-4, 5)
MIDDLE = SPAN / 2, -3.5 * SPACING  # of the wheel


def _lines(cuts: list[float], counts: list[int], fineness: int) -> Floats:
    parts = (np.linspace(*ends, n * fineness + 1)[1:] for ends, n in zip(pairwise(cuts), counts, strict=True))
    return np.concatenate([cuts[:1], *parts])


def figures(fineness: int) -> dict[str, float]:
    near = [MIDDLE[0] + step for step in (-4, -1.5, -TYRE[0] / 2, TYRE[0] / 2, 1.5, 4)]
    x = _lines([0, *near, SPAN], [3, 2, 2, 2, 2, 2, 3], fineness)
    tyre = [MIDDLE[1] - TYRE[1] / 2, MIDDLE[1] + TYRE[1] / 2]
    cuts = [-4.5 * SPACING, STRINGERS[0], *tyre, *STRINGERS[1:], 4.5 * SPACING]
    y = _lines(cuts, [2, 2, 4, 2, 3, 2, 3, 3, 2, 2, 2, 1], fineness)
    points = np.stack(np.broadcast_arrays(x[:, None], y, 0.0), axis=-1)
    grid = ShellGrid(points, np.full(len(x) - 1, 7 / 12), 2.9e6 * 144, 0.2)
    ops.geomTransf("Linear", 1, 0.0, 0.0, 1.0)
    tags, columns = count(grid.nodes.size), np.abs(y - STRINGERS[:, None]).argmin(axis=1)
    for i, line in enumerate(grid.nodes.T[columns].tolist()):
        ops.fix(line[0], 1, int(i == 4), 1, 0, 0, 0)
        ops.fix(line[-1], 0, int(i == 4), 1, 0, 0, 0)
        for ends in pairwise(line):
            ops.element("elasticBeamColumn", next(tags), *ends, *STRINGER, 1)
    along, across = (
        lumped(lines, (np.abs((lines[1:] + lines[:-1]) / 2 - middle) < size / 2) / size)
        for lines, middle, size in zip((x, y), MIDDLE, TYRE, strict=True)
    )
    grid.solve(np.outer(along, across)[..., None] * [0, 0, -WHEEL])
    row, column = len(x) // 2, int(np.abs(y - MIDDLE[1]).argmin())
    return {"slab_moment": 12 * float(np.mean([grid.moments(row, column - side)[1] for side in (0, 1)]))}
