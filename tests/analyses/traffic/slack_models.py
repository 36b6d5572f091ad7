"""Plane bridges whose cables go slack, and their extremes by brute force. The deck is "beam", 40 m long."""

import itertools

import numpy as np
from builders import frame, line, member, on, parabola, point
from traffic_models import with_cases

import intrados
from intrados.analyses.traffic.quantity import Sections, quantity_of, weights_of
from intrados.fem.results.recovery import values_at
from intrados.fem.solvers.first_order import FirstOrder
from intrados.loads.pruning import stacked
from intrados.loads.table import loads_of

SPAN = 40.0


def _bridge(nodes, members, supports, dead, deck):
    nodes = {"A": [0, 0, 0], "B": [SPAN, 0, 0], **nodes}
    members = {"beam": member("A", "B", section=deck), **members}
    tree = frame(nodes, members, {"A": "hinged", "B": ["uz"], **supports}, plane="xz")
    return with_cases(tree, dead=[line(fz=-dead)])


def network(dead, panels=7, lean=1.3, rise=7.0, deck="plain"):
    nodes, members = {}, {"rib": member("A", "B", axis=parabola(rise))}
    for i, way in itertools.product(range(1, panels), (-1, 1)):
        if 0.02 < (foot := (i + way * lean) / panels) < 0.98:
            nodes |= {f"r{i}": on(i / panels, "rib"), f"d{i}_{way + 1}": on(foot)}
            members[f"h{i}_{way + 1}"] = member(f"d{i}_{way + 1}", f"r{i}", kind="cable")
    return _bridge(nodes, members, {}, dead, deck)


def braced(dead, panels=6, depth=5.0, deck="plain"):
    """A truss with posts, and with crossed cables in each inner panel. Its top chord is "rib"."""
    step = SPAN / panels
    nodes = {f"t{i}": on((i - 1) / (panels - 2), "rib") for i in range(2, panels - 1)}
    nodes |= {"t1": [step, 0, depth], f"t{panels - 1}": [SPAN - step, 0, depth]}
    nodes |= {f"d{i}": on(i / panels) for i in range(1, panels)}
    members = {
        "rib": member("t1", f"t{panels - 1}"),
        "left": member("A", "t1"),
        "right": member("B", f"t{panels - 1}"),
    }
    members |= {f"p{i}": member(f"d{i}", f"t{i}", kind="truss") for i in range(1, panels)}
    for i in range(1, panels - 1):
        members[f"h{i}_0"] = member(f"d{i}", f"t{i + 1}", kind="cable")
        members[f"h{i}_2"] = member(f"d{i + 1}", f"t{i}", kind="cable")
    return _bridge(nodes, members, {}, dead, deck)


def stayed(dead, stays=3, pier=0.35, height=9.0, deck="heavy"):
    """Two spans, with a fan of stays from a tower, "rib", over the pier."""
    nodes = {"P": on(pier), "top": [pier * SPAN, 0, height]}
    members = {"rib": member("P", "top")}
    for i, (way, end) in itertools.product(range(1, stays + 1), ((0, 0.0), (2, 1.0))):
        nodes[f"d{i}_{way}"] = on(pier + (end - pier) * i / (stays + 0.3))
        members[f"h{i}_{way}"] = member(f"d{i}_{way}", "top", kind="cable")
    return _bridge(nodes, members, {"P": ["uz"]}, dead, deck)


def crossings(vehicle, places, lengths):
    """The loads of the vehicle at so many places, each way, with its uniform load on each stretch."""
    axles, offsets = vehicle.get("axles", []), np.cumsum([0, *vehicle.get("spacings", [])])
    ways = [1] if axles == axles[::-1] and len(axles) < 3 else [1, -1]
    stands = [[]]
    for way, x in itertools.product(
        ways * bool(axles), np.linspace(-offsets[-1], SPAN + offsets[-1], places)
    ):
        pairs = zip(x + way * offsets, axles, strict=True)
        stands.append([point({"x": float(at)}, fz=-weight) for at, weight in pairs if 0 <= at <= SPAN])
    covers = [[]]
    if uniform := vehicle.get("uniform"):
        for a, b in itertools.combinations(np.linspace(0, 1, lengths + 1).tolist(), 2):
            covers.append([line(between=(a, b), fz=-uniform)])
            if a > 0 and b < 1:
                covers.append([line(between=ends, fz=-uniform) for ends in ((0, a), (b, 1))])
    return [one + other for one, other in itertools.product(stands, covers)]


class Ordinary:
    """Solves load cases as a `linear` analysis does, and reads (value, member, at) places in each."""

    def __init__(self, tree, places):
        self.tree, result = tree, intrados.run(intrados.load(tree))
        self.structure = structure = result["linear"]["dead"].structure
        self.first = FirstOrder.as_given(structure, ())
        each = [quantity_of(structure, value, member=name, at=at).section for value, name, at in places]
        self.sections = Sections(*stacked(*each))
        self.weights = np.concatenate(
            [weights_of(structure, one[0], at) for one, at in zip(places, each, strict=True)]
        )

    def under(self, loads):
        """Loads as a model has them."""
        solution = self.first.solve(loads_of(self.structure.model, self.structure.layout, tuple(loads)))
        return (self.weights * values_at(solution, *self.sections)).sum(axis=1)

    def each(self, cases):
        """[case, place] for lists of loads as a file has them."""
        tree = with_cases(self.tree, **{f"c{i}": loads for i, loads in enumerate(cases) if loads})
        given = intrados.load(tree).cases
        return np.array([self.under(given[f"c{i}"].loads if loads else ()) for i, loads in enumerate(cases)])
