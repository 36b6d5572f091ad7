"""What a first user of slabs gets wrong, and what they are told."""

import tomllib

import pytest

import intrados
from intrados.cli.new import STARTERS

SLAB = {"material": "concrete", "thickness": 0.25}


def starter(kind, **slab):
    tree = tomllib.loads(STARTERS[kind].read_text(encoding="utf-8"))
    tree["bridge"].pop("slab", None)
    tree["bridge"].setdefault("deck", {})["slab"] = SLAB | slab
    for material in tree["materials"].values():
        material["alpha"] = 1e-5
    return tree


@pytest.mark.parametrize("kind", ["tied-arch", "half-through", "beam"])
def test_a_starter_takes_the_slab_that_it_suggests(kind):
    model = intrados.load(starter(kind))
    assert model.plates
    assert not model.warnings


def test_the_moment_of_a_girder_over_its_pier_settles_within_the_limit_of_shells():
    result = intrados.run(intrados.load(starter("beam", thickness=0.22)))
    assert "pier_moment" in result.outputs
    assert result.warnings == ()


def test_a_slab_on_a_section_that_includes_one_is_warned_of():
    tree = starter("deck-arch")
    (warning,) = intrados.load(tree).warnings
    assert warning.startswith("bridge.deck.slab: ")
    assert "count twice" in warning
    tree["sections"]["deck"] = {"material": "concrete", "shape": "rectangle", "width": 4, "depth": 0.65}
    assert not intrados.load(tree).warnings


@pytest.mark.parametrize("load", [{"type": "temperature", "change": 20}, {"type": "self_weight"}])
@pytest.mark.parametrize(
    ("lists", "warned"),
    [([["deck"]], True), ([["deck", "slab"]], False), ([["deck"], ["slab"]], False), ([["ties"]], False)],
)
def test_a_load_on_the_deck_that_misses_the_slab_is_warned_of(load, lists, warned):
    tree = starter("tied-arch")
    tree["cases"]["dead"]["loads"] = [load | {"members": names} for names in lists]
    assert ["the slab has none of this load" in one for one in intrados.load(tree).warnings] == [
        True
    ] * warned


def test_sizes_in_millimetres_are_caught():
    with pytest.raises(intrados.ModelError, match=r"deck\.slab\.thickness: 220 is too thick"):
        intrados.load(starter("beam", thickness=220))
    (warning,) = intrados.load(starter("beam", offset=610)).warnings
    assert warning.startswith("bridge.deck.slab: a plate's offset of 610 m")
    barrel = tomllib.loads(STARTERS["barrel"].read_text(encoding="utf-8"))
    barrel["bridge"]["depth"] = 400
    assert "thickness of 400 m" in intrados.load(barrel).warnings[0]


@pytest.mark.parametrize(
    ("kind", "place", "mend"),
    [
        ("tied-arch", {"member": "slab", "at": 0.5}, 'write plate = "slab"'),
        ("tied-arch", {"plate": "slab", "at": [45, 0]}, "give the fraction of its side"),
        ("tied-arch", {"plate": "deck", "at": [0.5, 0.5]}, "a group with no plate in it"),
        ("beam", {"plate": "slab", "at": [0.5, 0.5]}, 'such as "slab1"'),
    ],
)
def test_a_wrong_place_on_a_slab_is_told_how_to_mend_it(kind, place, mend):
    outputs = {"drop": {"analysis": "first", "load": "dead", "value": "uz", **place}}
    with pytest.raises(intrados.ModelError, match=mend):
        intrados.load(starter(kind) | {"outputs": outputs})


def test_a_lane_that_lists_the_slab_is_told_how_to_stand_on_it():
    tree = starter("tied-arch")
    tree["analyses"]["traffic"] = {"type": "moving", "vehicle": "LM1", "lane": ["slab"]}
    with pytest.raises(intrados.ModelError, match=r"a lane as \{ plate = "):
        intrados.load(tree)
