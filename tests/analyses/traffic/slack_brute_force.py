"""Sets the search with slack cables against brute force on random bridges, in about four minutes.

PYTHONPATH=tests python tests/analyses/traffic/slack_brute_force.py [FIRST LAST]
"""

import sys

import numpy as np
from builders import line, run
from slack_models import Ordinary, braced, crossings, network, stayed

from intrados.analyses.traffic.applied import as_loads
from intrados.analyses.traffic.quantity import quantity_of

SIGNS = np.array([-1, 1])


def drawn(seed):
    """A bridge with a light deck, its dead load, a vehicle, and twelve values."""
    rng = np.random.default_rng(seed)
    dead, deck = float(rng.uniform(0.5, 8)), str(rng.choice(["plain", "heavy"]))
    build, counts, *ranges = [
        (network, (6, 12), (0.6, 1.9), (5, 9)),
        (braced, (5, 9), (3, 6)),
        (stayed, (2, 5), (0.25, 0.5), (6, 12)),
    ][seed % 3]
    tree = build(dead, int(rng.integers(*counts)), *(float(rng.uniform(*one)) for one in ranges), deck)
    vehicle = [
        {"axles": [150, 150], "spacings": [1.2], "uniform": float(rng.uniform(5, 27))},
        {"axles": [40, 150, 110], "spacings": [4.3, 6.0]},
        {"uniform": 30.0},
        {"axles": [200], "uniform": 10.0},
    ][seed // 3 % 4]
    values = [("My", "beam")] * 4 + [("My", "rib")] * 3 + [("N", "rib"), ("Vz", "beam"), ("uz", "beam")]
    places = [(*one, float(rng.uniform(0.05, 0.95))) for one in values]
    cables = rng.choice([name for name in tree["members"] if name[0] == "h"], 2)
    return tree, dead, vehicle, places + [("N", str(name), 0.5) for name in cables]


def compared(seed):
    """The number of cases; and the shares by which the search, its replay and taut lines miss."""
    (tree, dead, vehicle, places), with_dead = drawn(seed), seed // 12 % 2
    truck = {"type": "moving", "lane": ["beam"], "vehicle": vehicle}
    design = {"type": "design", "always": {"dead": 1}, "adverse": {"truck": 1}}
    result, plain = run(tree | {"analyses": {"truck": truck, "design": design}}), Ordinary(tree, places)
    cases = crossings(vehicle, *((71, 8) if {"axles", "uniform"} <= set(vehicle) else (800, 44)))
    cases = [one for one in cases if not (len(one) == 1 and one[0].get("at") in ({"x": 0}, {"x": 40}))]
    tried = plain.each([one + [line(fz=-dead)] * with_dead for one in cases])
    solver, always = result["design" if with_dead else "truck"].solver, result.model.cases["dead"].loads

    def solved(placements, i):
        loads = [load for one in placements for load in as_loads(solver.routes, one)]
        return plain.under([*always * with_dead, *loads])[i]

    found, again, taut = np.zeros((3, len(places), 2))
    for i, side in np.ndindex(found.shape):
        quantity = quantity_of(solver.structure, places[i][0], member=places[i][1], at=places[i][2])
        worst = solver.search.worst(quantity, side)
        found[i, side], again[i, side] = worst.values[0], solved(worst.placements[0] * worst.picks[0], i)
        taut[i, side] = solved(result["truck"].solver.crossing.govern(quantity, side)[1], i)
    grid = np.column_stack([tried.min(axis=0), tried.max(axis=0)])
    misses = np.array([(grid - found) * SIGNS, np.abs(again - found), (found - taut) * SIGNS])
    return len(cases), (misses / (np.abs(grid).max(axis=1, keepdims=True) + 1e-9)).reshape(3, -1)


if __name__ == "__main__":
    counts, each = zip(*map(compared, range(*map(int, sys.argv[1:] or (96, 144)))), strict=True)
    short, replay, taut = np.hstack(each)
    print(f"{len(counts)} bridges, {sum(counts)} cases, {len(short)} extremes")
    print(f"The search falls short by at most {short.max():.1e}, and its loads give it to {replay.max():.1e}")
    print(f"Taut lines fall short by over 1% for {(taut > 0.01).mean():.0%}, and by {taut.max():.0%} at most")
