"""The hand check on slabs, curved decks and lone leaning ribs."""

import pytest
from builders import ROOT, parabola
from check_samples import arch, checked

import intrados


def described(name, **changes):
    tree = intrados.load(ROOT / f"examples/{name}.toml").to_dict()
    for key, more in changes.items():
        tree["bridge"][key] = tree["bridge"][key] | more
    return tree


@pytest.mark.parametrize(
    ("tree", "words"),
    [
        (described("curved-footbridge"), "leans with no other"),
        (arch("fixed", plane=False, axis=parabola(10), up=[0, 0.3, 1]), "leans with no other"),
        (described("curved-footbridge", rib={"lean": 0}), '"spine" is curved in plan'),
        (described("deck-arch", deck={"radius": 500}), '"stringer1" is curved in plan'),
    ],
)
def test_a_load_that_leaves_the_ribs_plane_has_no_hand_method(tree, words):
    found = checked(tree)
    assert words in found.reason
    assert not found.comparisons


def test_ribs_to_one_side_of_the_centre_line_are_checked_as_if_on_it():
    centred, aside = (checked(described("nettleton-steel-arch", rib={"y": y})) for y in (0, 40))
    for one, other in zip(centred.comparisons, aside.comparisons, strict=True):
        assert (other.hand, other.solver) == pytest.approx((one.hand, one.solver), rel=1e-3), one.quantity
