"""The cutting of elements into panels, against a plain listing of them."""

from itertools import pairwise

import numpy as np

from intrados.geometry.panels import cut_into_panels
from intrados.numerics.arrays import keys


def listed(elements, edges, points, tips):
    starts, out = {(m, low) for m, low, _ in elements}, []
    for m, low, high in elements:
        cuts = sorted({low, high} | {t for on, t in edges | points if on == m and low < t < high})
        panels = [*pairwise(cuts), *((t, t) for t in cuts[:-1] if (m, t) in points)]
        if (m, high) in points - starts and (high == 1 or (m, high) in tips):
            panels.append((high, high))
        out.append([(m, *panel) for panel in sorted(panels)])
    return out


def test_panels_follow_edges_and_points_in_any_order_and_with_repeats():
    rng = np.random.default_rng(0)
    every = [(m, i / 4, (i + 1) / 4) for m in range(3) for i in range(4)]
    for _ in range(200):
        elements = [every[i] for i in np.sort(rng.choice(len(every), rng.integers(1, 10), replace=False))]
        places = [keys(rng.integers(0, 4, n), rng.integers(0, 13, n) / 12) for n in rng.integers(0, 30, 3)]
        table = np.array(elements)
        first, (member, t) = cut_into_panels(table[:, 0].astype(int), table[:, 1:], *places)
        found = [[(member[p], t[p, 0], t[p, -1]) for p in range(*own)] for own in pairwise(first)]
        assert found == listed(elements, *({(one.real, one.imag) for one in some} for some in places))
