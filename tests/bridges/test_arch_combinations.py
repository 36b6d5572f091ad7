"""Every family of arch stands, in equilibrium and with the symmetry that it should have."""

import os
import random
from itertools import product

import numpy as np
import pytest
from arch_samples import (
    AREAS,
    GRILLAGE,
    UNIT_WEIGHT,
    arch,
    bracing,
    deck_arch,
    half_through,
    parabola_length,
    place,
    resultant,
    solved,
    tied,
)

TRUSS = {"depth": [3.4, 2.2], "web": "bar"}
DECKS = {
    "bare": {},
    "spine": deck_arch(),
    "rockers": deck_arch("rocker", ends="pinned"),
    "crown": deck_arch("rocker", crown="tied"),
    "grillage": deck_arch(**GRILLAGE),
    "joints": deck_arch(),
    "half-through": half_through(),
    "half-through grillage": half_through("rocker", ends="pinned", stringers=2, floor_beam="beam"),
    "half-through network": half_through(hangers={"pattern": "network"}),
    "tied": tied(),
    "tied inclined": tied(pattern="inclined"),
    "tied network": tied(pattern="network")
    | {"deck": {"floor_beam": "beam", "section": "deck", "stringers": 2}},
}
RIBS = {
    "plane": {},
    "one": {},
    "two": {"spacing": 10},
    "leaning": {"spacing": 14, "lean": 10},
    "three": {"spacing": 6, "count": 3},
}
OPTIONS = {
    "deck": list(DECKS),
    "ribs": list(RIBS),
    "hinges": [0, 2, 3],
    "web": ["solid", "axis", "lower"],
    "pattern": [None, "struts", "diagonal", "K", "X"],
    "planes": [1, 2],
    "spans": ["one", "piers", "rock", "unequal"],
    "panels": [6, 7],
}


def is_valid(deck, ribs, hinges, web, pattern, planes, spans, panels):
    return not (
        (pattern and ribs in ("plane", "one"))
        or (planes == 2 and not pattern)
        or (ribs == "plane" and DECKS[deck].get("deck", {}).get("stringers"))
        or (web == "lower" and not hinges)
        or (
            web != "solid"
            and (deck.endswith(("network", "inclined")) or (panels % 2 and (hinges == 3 or deck == "crown")))
        )
        or (
            deck.startswith("tied")
            and (spans in ("piers", "rock") or (spans, ribs) == ("unequal", "leaning"))
        )
        or (deck == "bare" and ribs == "leaning")
    )


def described(deck, ribs, hinges, web, pattern, planes, spans, panels):
    rib = RIBS[ribs] | {"hinges": hinges}
    if web != "solid":
        rib["truss"] = TRUSS | {"pin": web if hinges else None}
    keys = DECKS[deck] | {"panels": panels, "width": 8}
    if pattern:
        keys["bracing"] = bracing(
            pattern, planes=planes, depth=1.5 if (planes, web) == (2, "solid") else None
        )
        keys["bracing"]["clearance"] = 0.5 if "hangers" in keys else None
    if spans in ("piers", "rock"):
        keys |= {"span": [100, 100], "piers": {"section": "rib", "height": 12} if spans == "piers" else None}
    if spans == "unequal":
        keys["springings"] = [-3, 2]
    if deck == "joints":
        keys["deck"] = keys["deck"] | {"joints": [2, panels * np.size(keys.get("span", 1)) - 2]}
    return arch(rib, **keys) | ({"plane": "xz"} if ribs == "plane" else {})


def sample():
    """Enough for each pair of options to meet. ARCHES=2000 in the environment adds that many more."""
    valid = [one for one in product(*OPTIONS.values()) if is_valid(*one)]
    random.Random(1).shuffle(valid)
    chosen, seen = valid[: int(os.environ.get("ARCHES", 0))], set()
    for one in valid:
        pairs = set(product(enumerate(one), repeat=2))
        if pairs - seen and one not in chosen:
            chosen.append(one)
        seen |= pairs
    return chosen


def weight(model):
    total = 0.0
    for member in model.members.values():
        chord = place(model, member.nodes[1]) - place(model, member.nodes[0])
        length = np.linalg.norm(chord)
        if member.axis:
            length = parabola_length(chord[0], member.axis.rise, chord @ (member.up or (0, 0, 1)))
        total += AREAS.get(member.section, 0) * length * UNIT_WEIGHT
    return total


@pytest.mark.parametrize("options", sample(), ids=lambda one: "-".join(map(str, one)))
def test_it_stands_in_equilibrium_and_is_symmetric(options):
    given, tree = dict(zip(OPTIONS, options, strict=True)), described(*options)
    length, y = np.sum(tree["bridge"]["span"]), 0 if "plane" in tree else 3
    lane = {"type": "deck_line", "weight": 10, "y": y, "to": 0.4}
    result = solved(tree, own={"type": "self_weight"}, lane=lane)
    model, own, load = result.model, result["first"]["own"], 10 * 0.4 * length
    total = weight(model)
    assert resultant(result, "own")[:3] == pytest.approx([0, 0, total], abs=1e-7 * total)
    expected = [0, 0, load, load * y, -load * 0.2 * length, 0]
    assert resultant(result, "lane") == pytest.approx(expected, abs=1e-6 * load * length)

    nodes = list(model.nodes)
    points = np.array([place(model, node) for node in nodes])
    drops = np.array([own.displacement(node)[2] for node in nodes])
    mirrors = [points * [1, -1, 1]] * (given["pattern"] != "diagonal")
    # Beams that meet a crown hinge are joined to the half after it.
    gripped = (given["hinges"], given["pattern"]) == (3, "struts") and given["ribs"] != "two"
    # The fixed bearings of a tied arch, all at one end, keep that end from turning or bowing in plan.
    clamped = given["deck"].startswith("tied") and (
        given["pattern"] == "diagonal" or given["ribs"] == "three"
    )
    if given["spans"] != "unequal" and not gripped and not clamped:
        mirrors.append(points * [-1, 1, 1] + [length, 0, 0])
    for mirrored in mirrors:
        gaps = np.linalg.norm(points[:, None] - mirrored, axis=2)
        assert gaps.min(axis=1).max() < 1e-8
        assert drops == pytest.approx(drops[gaps.argmin(axis=1)], abs=1e-6 * np.abs(drops).max())
