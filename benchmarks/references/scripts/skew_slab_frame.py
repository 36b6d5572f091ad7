"""Chowdiah's skew frame, 16 ft wide, in kip and ft: the suite's chowdiah-shells.toml.

Each figure is for a foot of abutment, on his axes: a reaction of the left footing, or Mz at the crown.
"""

import numpy as np

from benchmarks.random_frames.geometry import Floats
from benchmarks.references.plain_frames import ops
from benchmarks.references.shell_grids import ShellGrid, graded, lumped

SPAN, HEIGHT, WIDTH, SURFACE, FLUID, STRAIN = 16, 10, 16, 11.5, 0.03, 45 * 6.5e-6
# Round the square section, from the left footing: up a leg, across the deck's plan and down.
CUTS = [0, 4, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 32, 36]
DEPTHS = [1.75, 2, 2.5, 2.5, 1.4, 1.4, 1, 1, 1.4, 1.4, 2.5, 2.5, 2, 1.75]
LINE_LOADS = {"dead": {4: 1.15, 8: 0.892, 12: 1.15}, "live": {8: 3.2 / np.sqrt(2)}}
WANTED = {
    "dead": ("Rx", "Mz", "R'z", "Mx"),
    "live": ("Rx",),
    "earth": ("Rx", "Mx"),
    "warm": ("Rx", "R'z", "Mx"),
}


def _earth(way: Floats) -> Floats:
    """Along X at each row, per foot. What stands above the knees acts at them."""
    low, high = way[:-1], way[1:]
    on_leg = (high - low) * (high < HEIGHT + 1e-9)
    lower, upper = (FLUID * (SURFACE - (2 * a + b) / 3) * on_leg / 2 for a, b in ((low, high), (high, low)))
    left = np.r_[lower, 0] + np.r_[0, upper] + np.isclose(way, HEIGHT) * FLUID * (SURFACE - HEIGHT) ** 2 / 2
    return np.asarray(left - left[::-1])


def figures(fineness: int) -> dict[str, float]:
    way, y = graded(CUTS, [2 * fineness] * 14), graded([-WIDTH / 2, WIDTH / 2], [8 * fineness])
    x = np.clip(way - HEIGHT, 0, SPAN)
    z = np.minimum(np.minimum(way, way[::-1]), HEIGHT) + 4 * x * (SPAN - x) / SPAN**2
    points = np.stack(np.broadcast_arrays(x[:, None], y - x[:, None], z[:, None]), axis=-1)
    grid = ShellGrid(points, np.repeat(DEPTHS, 2 * fineness), 288e3, 0.2)
    feet = grid.nodes[[0, -1]].ravel().tolist()
    for node in feet:
        ops.fix(node, 0, 0, 0, 1, 0, 1)
    found, shares = dict[str, float](), lumped(y, np.ones(len(y) - 1))
    for case, wanted in WANTED.items():
        rows = np.zeros((len(way), 3))
        rows[:, 0] = _earth(way) if case == "earth" else 0
        for at, weight in LINE_LOADS.get(case, {}).items():
            rows[np.isclose(x, at), 2] = -weight
        # To warm the frame is to shrink the ground by as much.
        ground = -STRAIN * (case == "warm") * points.reshape(-1, 3)
        moved = [(node, axis, float(ground[node, axis])) for node in feet for axis in range(3)]
        grid.solve(rows[:, None] * shares[:, None], moved)
        ops.reactions()
        held = np.array([ops.nodeReaction(node) for node in grid.nodes[0].tolist()]) / WIDTH
        (fx, fy, fz), mx = held[:, :3].sum(axis=0), (held[:, 3] + y * held[:, 2]).sum()
        thrust = fx + FLUID * SURFACE**2 / 2 * (case == "earth")
        crown = fz * SPAN / 2 - thrust * z.max() - 4 * LINE_LOADS["dead"][4]  # under the dead load
        every = {"Rx": thrust, "R'z": -fy - thrust, "Mx": mx, "Mz": crown}
        found |= {f"{case}: {what}": float(every[what]) for what in wanted}
    return found
