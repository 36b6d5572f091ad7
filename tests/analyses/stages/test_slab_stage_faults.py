"""What is refused, or warned of, when plates come in stages."""

import pytest
from builders import L, frame, member, run
from slab_samples import girder, length, with_slab
from stage_samples import build, staged, with_analyses, with_cases

from intrados import ModelError, SolveError

POUR, ADD = {"pour": ["slab"]}, {"add": ["slab"]}
HALF = {"add": [length(0, 0.5)]}
JACK = {"jack": [{"member": "girder", "at": 0.5, "kink": 1e-3}]}


def coarse(**keys):
    return girder(divisions=[4, 2], **keys)


def target(**keys):
    return {"adjust": [{"load": "top"}], "targets": [{"equals": 0} | keys]}


@pytest.mark.parametrize(
    ("stages", "words"),
    [
        ([ADD, ADD], 'adds plate "slab", which is there already'),
        ([POUR, POUR], 'pours plate "slab", which is there already'),
        ([POUR | ADD], "`add` it in a later stage"),
        ([POUR, {"remove": ["slab"]}], 'removes plate "slab", which is not there'),
        ([{"remove": ["slab", "girder"]}], "leaves no member or plate standing"),
        ([{"pour": ["girder"]}], "takes only plates"),
        ([{"pour": [{"member": "girder"}]}], "only a plate is poured"),
        ([{"add": [{"from": 0.5}]}], "give either member or plate"),
        ([{"add": [{"member": "girder", "plate": "slab"}]}], "give either member or plate"),
        ([{"add": [{"member": "girder", "to": [0.5, 1]}]}], "a pair of fractions is for a `plate`"),
        ([{"add": [length(0.5, 0.25)]}], "`from` must come before `to`"),
        ([{"add": [length(0, {"x": 11})]}], 'x = 11 is off plate "slab"; give one from 0 to 10'),
        ([POUR | {"apply": ["top"]}], 'nothing standing where load 1 of case "top" acts'),
        ([HALF | {"apply": ["far"]}], 'nothing standing where load 1 of case "far" acts'),
        ([POUR | {"apply": ["dry"]}], 'nothing standing where load 1 of case "dry" acts'),
        ([POUR | {"creep": 1}], "has no member or plate of a material with that creep"),
        ([JACK], "would have to tear"),
        ([HALF | target(plate="slab", at=[0.75, 0.5], value="uz")], 'that part of plate "slab" is not there'),
        ([target(plate="slab", at=0.5, value="uz")], "give the fractions along AB and along AD"),
        ([target(plate="slab", at=[0.5, 0.5], value="My")], "a plate has no My"),
        ([target(member="girder", at=0.5, value="Nxx")], "is a force in a plate"),
        ([target(member="girder", at=[0.5, 0.5], value="N")], "a pair of fractions is for a `plate`"),
    ],
)
def test_refused(stages, words):
    tree = coarse()
    tree["cases"]["far"] = {"loads": [{"type": "pressure", "plate": "slab", "fz": -1, "from": [0.5, 0]}]}
    tree["cases"]["dry"] = {"loads": [{"type": "strain", "value": -1e-4, "members": ["slab"]}]}
    with pytest.raises(ModelError, match=words):
        build(tree, *stages)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"stage": "1", "at": [0.25, 0.5], "value": "uz"}, 'plate "slab" is not there at stage "1"'),
        ({"stage": "1", "extreme": "max", "value": "uz"}, 'plate "slab" is not there at stage "1"'),
        ({"extreme": "max", "at": [0.75, 0.5], "value": "uz"}, 'that part of plate "slab" is not there'),
        ({"edge": "BC", "value": "fz"}, 'that part of plate "slab" is not there at stage "2"'),
        ({"stage": "2", "extreme": "max", "at": [0.25, 0.5], "value": "uz"}, "has one value"),
    ],
)
def test_outputs_of_what_is_not_there(keys, words):
    outputs = {"it": {"analysis": "build", "plate": "slab"} | keys}
    with pytest.raises(ModelError, match=words):
        run(staged(coarse(edges={"BC": ["uz"]}), POUR, HALF) | {"outputs": outputs})


def test_wet_concrete_needs_a_weight_and_something_under_it():
    tree = coarse()
    tree["materials"] = tree["materials"] | {"concrete": {"E": 3e7, "nu": 0}}
    for stages, keys in (([POUR], {}), ([ADD], {"self_weight": True})):
        with pytest.raises(ModelError, match='"concrete" has no unit_weight'):
            build(tree, *stages, **keys)
    post = frame({"A": [0, 5, 0], "B": [L, 5, 0]}, {"post": member("A", "B")}, {"A": "fixed"})
    with pytest.raises(ModelError, match="nothing stands under it"):
        build(with_slab(post, edges={"DA": "fixed"}, divisions=2), POUR)


def test_wet_concrete_does_not_go_with_its_beam():
    tree = coarse()
    tree["supports"]["A"] = "fixed"
    with pytest.raises(ModelError, match='removes what the wet concrete of plate "slab" rests on'):
        build(tree, POUR, {"remove": [{"member": "girder", "from": 0.75}]})


def test_modes_are_not_found_without_the_mass_of_wet_concrete():
    modal = {"type": "modal", "after": {"analysis": "build", "stage": "1"}}
    with pytest.raises(ModelError, match="has wet concrete"):
        run(with_analyses(staged(coarse(), POUR, ADD), modes=modal))


def test_a_length_that_rests_on_nothing_is_a_mechanism():
    tree = with_slab(frame({}, {}, {}), edges={"DA": "fixed"}, divisions=[4, 2])
    with pytest.raises(SolveError, match=r'plate "slab" at .* is free to move'):
        build(tree, {"add": [length(0.5, 1)]})


def test_a_weight_that_goes_on_twice_or_never_draws_a_warning():
    tree = with_cases(coarse(), dead=[{"type": "self_weight"}])
    warnings = build(tree, POUR, ADD, {"apply": ["dead"]}).warnings
    assert ['weight of plate "slab" twice' in one for one in warnings] == [True]
    assert not build(tree, POUR | {"apply": ["dead"]}, ADD).warnings
    assert "never weighs anything" in build(tree, {"apply": ["dead"]}, ADD).warnings[0]


def test_a_load_that_comes_off_a_later_length_draws_a_warning():
    tree = coarse() | {"combinations": {"off": {"top": -1}}}
    assert (
        "loads that part in reverse"
        in build(tree, HALF | {"apply": ["top"]}, ADD, {"apply": ["off"]}).warnings[0]
    )


@pytest.mark.parametrize("section", ["plain", "soft"])
def test_a_jack_cannot_tear_a_rigid_connection_whether_or_not_the_girder_has_shear_strain(section):
    tree = coarse()
    tree["members"]["girder"]["section"] = section
    with pytest.raises(ModelError, match="would have to tear"):
        build(tree, JACK)
