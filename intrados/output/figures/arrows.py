"""The arrows of loads."""

import numpy as np

from intrados.numerics.arrays import Floats, norm
from intrados.output.figures.scene import Scene

DISTRIBUTED, POINT, PITCH = 0.04, 0.075, 0.03  # of the structure's size: arrows' lengths and pitch


def draw_arrows(scene: Scene, tips: Floats, shafts: Floats, colour: str, width: float) -> None:
    """`tips` are on the page, and `shafts` in space. One that points at the reader or away is a ring."""
    visible = norm(shafts) > 3e-3 * scene.extent
    tips, lengths, shafts = tips[visible], norm(shafts[visible]), scene.project(shafts[visible])
    seen = norm(shafts) > 0.1 * lengths
    head = np.minimum(0.0095 * width**0.5 * scene.extent / norm(shafts[seen]), 0.6)[:, None] * shafts[seen]
    barb, tip = 0.3 * head[:, ::-1] * [1, -1], tips[seen]
    corners = [tip - shafts[seen], tip, tip - head + barb, tip - head - barb, tip, np.nan * tip]
    scene.draw([np.stack(corners, axis=1).reshape(-1, 2)], "arrows", colors=colour, lw=width, zorder=4.5)
    if not seen.all():
        scene.axes.plot(*tips[~seen].T, "o", ms=4 * width, mfc="none", mec=colour, mew=width, zorder=4.5)
