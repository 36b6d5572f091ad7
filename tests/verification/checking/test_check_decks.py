"""The hand check on slabs, curved decks and lone leaning ribs."""

import pytest
from builders import ROOT, parabola
from check_samples import arch, checked, figure, row

import intrados

SLAB = {"material": "concrete", "thickness": 0.25, "divisions": [20, 2]}
CURVED_SLAB = {"radius": 500, "slab": SLAB, "section": None, "stringers": None}


def described(name, **changes):
    tree = intrados.load(ROOT / f"examples/{name}.toml").to_dict()
    for key, more in changes.items():
        tree["bridge"][key] = tree["bridge"][key] | more
    return tree | {"outputs": {}}


@pytest.mark.parametrize(
    ("tree", "words"),
    [
        (described("curved-footbridge"), "leans with no other"),
        (arch("fixed", plane=False, axis=parabola(10), up=[0, 0.3, 1]), "leans with no other"),
        (described("curved-footbridge", rib={"lean": 0}), '"spine" is curved in plan'),
        (described("deck-arch", deck={"radius": 500}), '"stringer1" is curved in plan'),
        (described("deck-arch", deck=CURVED_SLAB), 'plate "slab" is curved in plan'),
    ],
)
def test_a_load_that_leaves_the_ribs_plane_has_no_hand_method(tree, words):
    found = checked(tree)
    assert words in found.reason
    assert not found.comparisons


def test_hangers_that_sag_have_no_hand_method():
    found = checked(described("network-arch", hangers={"sag": True}))
    assert "no cable with `sag` or a `length`" in found.reason
    assert not found.comparisons


def test_ribs_to_one_side_of_the_centre_line_are_checked_as_if_on_it():
    centred, aside = (checked(described("nettleton-steel-arch", rib={"y": y})) for y in (0, 40))
    for one, other in zip(centred.comparisons, aside.comparisons, strict=True):
        assert (other.hand, other.solver) == pytest.approx((one.hand, one.solver), rel=1e-3), one.quantity


def with_only(tree, **cases):
    return tree | {"cases": {name: {"loads": loads} for name, loads in cases.items()}}


def test_the_slab_weighs_by_hand_and_is_said_to_work_with_the_ties():
    tree = described("composite-tied-arch", deck={"slab": SLAB | {"joins_ties": True}})
    own, half = (
        {"type": "self_weight", "members": ["slab"]},
        {"type": "deck_pressure", "pressure": 5, "to": 0.5},
    )
    tree = with_only(tree, dead=[own], live=[half])
    found, weight = checked(tree), 25 * 0.25 * 10 / 2
    assert figure(found, "dead load, spread") == pytest.approx(weight)
    assert figure(found, "live load on half") == pytest.approx(5 * 9 / 2)
    assert figure(found, "dead load on the panel point") == pytest.approx(weight * 5)
    tension = row(found, "Tie", "quarter-point tension")
    assert tension.hand == pytest.approx((weight + 22.5 / 2) * 60**2 / (8 * 11))
    assert "slab" in tension.outside[-1]
    assert "slab" in tension.cause
    assert "Rib shortening" not in {one.topic for one in found.comparisons}
    assert any("none of its stiffness" in note for note in found.notes)


def test_braking_on_a_slab_reaches_a_tied_crown():
    deck = {"slab": SLAB, "crown": "tied", "section": None, "stringers": None}
    found = checked(with_only(described("deck-arch", deck=deck), brake=[{"type": "braking", "force": 500}]))
    assert figure(found, "brake, from the deck at the crown") == pytest.approx(250)


def test_a_plate_on_the_rib_itself_has_no_hand_method():
    tree = arch("fixed", plane=False)
    tree["nodes"] |= {"C": [60, 2, 0], "D": [0, 2, 0]}
    flange = {"nodes": list("ABCD"), "thickness": 0.2, "axis": parabola(10), "divisions": [8, 1]}
    tree["plates"] = {"flange": flange | {"material": next(iter(tree["materials"]))}}
    assert "a plate works with the rib" in checked(tree).reason
