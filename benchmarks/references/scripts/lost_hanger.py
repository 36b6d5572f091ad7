"""The suite's hanger-loss.toml, in kN and m."""

import numpy as np

from benchmarks.references.plain_frames import Frame, ops

E, SPAN, RISE, PANELS, DEAD = 210e6, 80.0, 14.0, 8, 90.0
LOST, AMPLIFICATION = 2, 2.0
SMALL = 1e-4  # a load of this share gives the first-order answer


def _values(fineness: int, missing: int | None) -> dict[str, float]:
    frame, parts = Frame(), 4 * fineness
    x = np.linspace(0, SPAN, PANELS * parts + 1)
    deck = frame.nodes((one, 0) for one in x)
    arch = [
        deck[0],
        *frame.nodes((one, 4 * RISE * one * (SPAN - one) / SPAN**2) for one in x[1:-1]),
        deck[-1],
    ]
    frame.beams(arch, 0.08, E, 0.008)
    tie = frame.beams(deck, 0.07, E, 0.02)
    standing = [i for i in range(1, PANELS) if i != missing]
    hangers = {i: frame.bar(deck[i * parts], arch[i * parts], E * 0.004) for i in standing}
    ops.fix(deck[0], 1, 1, 0)
    ops.fix(deck[-1], 0, 1, 0)
    frame.weigh(deck, SMALL * DEAD)
    frame.solve()
    found = {
        "tie_moment": frame.sagging(tie[LOST * parts]),
        "neighbour": ops.basicForce(hangers[LOST + 1])[0],
        "drop": ops.nodeDisp(deck[LOST * parts], 2),
    }
    return {key: value / SMALL for key, value in found.items()}


def figures(fineness: int) -> dict[str, float]:
    intact, damaged = _values(fineness, None), _values(fineness, LOST)
    return {key: intact[key] + AMPLIFICATION * (damaged[key] - intact[key]) for key in intact}
