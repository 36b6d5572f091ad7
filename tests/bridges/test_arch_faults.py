"""An arch that cannot be built is refused at the key that the user wrote."""

import re

import pytest
from arch_samples import GRILLAGE, PARABOLA, SLAB, arch, bracing, deck_arch, flat_slab, half_through, tied

import intrados

PAIR = {"spacing": 10}
TRUSS = {"depth": 3, "web": "rod"}
FUNICULAR = {"axis": {"shape": "funicular", "rise": 20, "load": "dead"}}
PLANE = {"plane": "xz"}
LOOSE = SLAB | {"joins_ties": False}
REFUSED = [
    (arch(**deck_arch(level=19)), "deck.level", "not above the crown, at 20"),
    (arch(**deck_arch(level=20)), "deck.level", "not above the crown"),
    (arch({"truss": TRUSS}, **deck_arch(level=21)), "deck.level", "at 21.5"),
    (arch(**half_through(level=12.8)), "deck.level", "panel point 2 (x = 20)"),
    (arch(**half_through(level=0)), "deck.level", "above the springings"),
    (arch(**half_through(level=25)), "hangers", "above the ribs at every"),
    (arch(**half_through(level=3)), "columns", "no effect"),
    (arch(**half_through(crown="tied")), "deck.crown", "above the deck"),
    (arch(**half_through(joints=[4])), "deck.joints", "over a column"),
    (arch(**deck_arch() | {"columns": None}), "columns", "needs this key"),
    (arch(**deck_arch(level=None)), "deck.level", "needs this key"),
    (arch(**deck_arch(joints=[10])), "deck.joints", "from 1 to 9"),
    (arch(**deck_arch(joints=[3, 3])), "deck.joints", "more than once"),
    (arch(**deck_arch("rocker", joints=[2, 8])), "deck.joints", "between panel points 2 and 8"),
    (arch(**deck_arch("rocker", ends="sliding")), "deck.ends", "nothing holds"),
    (arch(**deck_arch(stringers=3), width=8), "deck.floor_beam", "needs this key"),
    (arch(**deck_arch(floor_beam="beam")), "deck.floor_beam", "no effect"),
    (arch(**deck_arch(**GRILLAGE)), "deck.spacing", "no places"),
    (arch(**deck_arch(**GRILLAGE, spacing=5), width=8), "deck.spacing", "outside the width"),
    (arch(**deck_arch(**GRILLAGE, spacing=1e-3)), "deck.stringers", "too close"),
    (arch(**deck_arch(**GRILLAGE), width=8) | PLANE, "deck.stringers", "plane"),
    (arch(**deck_arch(section="rod")) | PLANE, "deck.section", '"rod" needs "Iy"'),
    (arch(columns={"section": "beam"}), "columns", "without a deck"),
    (arch(span=[]), "span", "empty"),
    (arch(span=[50, 50], panels=[4]), "panels", "2 in all"),
    (arch(springings=[0, 1, 2]), "springings", "2 in all"),
    (arch(piers={"section": "rib", "height": 5}), "piers", "one span"),
    (arch(panels=1), "panels", "2 or more"),
    (arch({"count": 50, "spacing": 1}, panels=500), "panels", "limit"),
    (arch({"hinges": 1}), "rib.hinges", "2 or 3"),
    (arch({"count": 2}), "rib.spacing", "needs this key"),
    (arch({"lean": 5}) | PLANE, "rib.lean", "out of the plane"),
    (arch({"y": 2}) | PLANE, "rib.y", "out of the plane"),
    (arch(PAIR | {"lean": 15, "y": 30}), "rib.lean", "meet at a height of 18.66"),
    (arch(PAIR | {"lean": 15}), "rib.lean", "meet at a height of 18.66"),
    (arch(PAIR | {"lean": 60}), "rib.lean", "45"),
    (arch(PAIR) | PLANE, "rib", "one rib"),
    (arch({"axis": PARABOLA | {"rise": -3}}), "rib.axis", "does not rise"),
    (arch(FUNICULAR | {"truss": TRUSS}), "rib.axis", "a trussed rib"),
    (arch(FUNICULAR, **half_through()), "rib.axis", "half-through"),
    (arch({"truss": TRUSS | {"pin": "lower"}}), "rib.truss.pin", "no hinges"),
    (arch({"truss": TRUSS, "hinges": 3}, panels=9), "panels", "even"),
    (arch({"truss": TRUSS, "section": [[0, "rib"], [1, "deck"]]}), "rib.section", "do not taper"),
    (arch({"truss": TRUSS}, **tied(pattern="network")), "hangers.pattern", "joints of the truss"),
    (arch(bracing=bracing("X")), "bracing", "one rib"),
    (arch(PAIR, bracing=bracing("X", diagonal=None)), "bracing.diagonal", "needs this key"),
    (arch(PAIR, bracing=bracing("X", planes=2)), "bracing.depth", "needs this key"),
    (arch(PAIR, bracing=bracing("X", depth=2)), "bracing.depth", "planes = 2"),
    (arch(PAIR, bracing=bracing("X", clearance=2)), "bracing.clearance", "no deck hangs"),
    (arch(PAIR, bracing=bracing("K", strut="rod")), "bracing.strut", '"Iy", "Iz" and "J"'),
    (arch(PAIR, bracing=bracing("X", clearance=25), **tied()), "bracing", "none of it fits"),
    (arch(PAIR, bracing=bracing("X", portal="beam"), **deck_arch()), "bracing.portal", "no effect"),
    (arch(**tied(slope=50)), "hangers.slope", "network"),
    (arch(**tied(pattern="network", slope=5)), "hangers.slope", "20 to 85"),
    (arch(**tied(), span=[50, 50]), "tie", "one span"),
    (arch(PAIR, **tied(), deck={"floor_beam": "beam", "level": 11}), "deck.level", "tenth of the span"),
    (arch(PAIR, **tied(), deck=GRILLAGE | {"section": "deck", "spacing": 5}), "deck", "on the tie at y = -5"),
    (arch(**deck_arch(section=None)), "deck.section", "no slab"),
    (arch(**deck_arch(slab=SLAB)), "width", "a deck with a slab"),
    (arch(**deck_arch(slab=SLAB), width=8) | PLANE, "deck.slab", "in space"),
    (arch(**deck_arch(slab=SLAB | {"offset": None}), width=8), "deck.slab.offset", "no known level"),
    (arch(**deck_arch(slab=SLAB | {"thickness": 250}), width=800), "deck.slab.thickness", "its unit"),
    (arch(**deck_arch(slab=SLAB), width=0.1), "width", "too narrow"),
    (arch(**deck_arch(slab=SLAB | {"joins_ties": True}), width=8), "deck.slab.joins_ties", "without a tie"),
    (arch(**deck_arch(slab=SLAB, holds_top_flange=True), width=8), "deck.holds_top_flange", "with a slab"),
    (arch(**flat_slab(connection=1e6)), "deck.slab.connection", "no beams"),
    (arch(**flat_slab(), bearings={"uz": 1e6}), "bearings", "whole of each end"),
    (arch(**deck_arch(section=None, slab=SLAB, joints=[3]), width=8), "deck.joints", "no beams"),
    (arch(PAIR, **flat_slab()), "deck.floor_beam", "y = -5, beyond the edge"),
    (arch(PAIR, **tied(), deck={"slab": SLAB}, width=8), "deck.floor_beam", "joins_ties = true"),
    (arch(PAIR, **tied(), deck={"slab": LOOSE}, width=10), "deck.floor_beam", "not joined to the ties"),
    (arch(bearings={"uz": 1e6}), "bearings", "without a deck"),
    (arch(**tied(), bearings={}), "bearings", "empty"),
    (arch(**tied(), bearings={"ux": 0}), "bearings.ux", "greater than zero"),
    (arch(**tied(), bearings={"uy": 1e3}) | PLANE, "bearings.uy", "in space"),
    (arch(**deck_arch(ends="pinned"), bearings={"ux": 1e3}), "deck.ends", "no effect"),
    (arch(**deck_arch(radius=200)) | PLANE, "deck.radius", "in space"),
    (arch(**deck_arch(radius=-50)), "deck.radius", "57.74 or more"),
    (arch(**deck_arch(radius=0)), "deck.radius", "straight deck"),
    (arch(**deck_arch(radius=1e9)), "deck.radius", "as good as straight"),
    (arch(**deck_arch(radius=60), width=40), "deck.radius", "too tight"),
    (arch({"y": -25}, **deck_arch(radius=120)), "rib.y", "beyond the end"),
    (arch(**tied(), deck={"radius": 200}, springings=[0, 2]), "springings", "must be level"),
    (arch(**tied(), deck={"radius": 200, "floor_beam": "beam"}), "deck.floor_beam", "no effect"),
]


def faults_of(tree):
    with pytest.raises(intrados.ModelError) as raised:
        intrados.load(tree | {"cases": {"dead": {"loads": [{"type": "self_weight"}]}}})
    return [(".".join(map(str, fault.place)), fault.message) for fault in raised.value.faults]


@pytest.mark.parametrize(
    ("tree", "key", "words"), REFUSED, ids=[f"{key}: {words}" for _, key, words in REFUSED]
)
def test_it_is_refused_in_the_users_terms(tree, key, words):
    [(place, message)] = faults_of(tree)
    assert place == f"bridge.{key}"
    assert words in message
    assert not re.search(r"[a-z]\d", message)


def test_faults_come_together():
    places = [place for place, _ in faults_of(arch({"hinges": 4, "lean": 50}, **deck_arch(spacing=2)))]
    assert places == ["bridge.rib.hinges", "bridge.rib.lean", "bridge.deck.spacing"]
