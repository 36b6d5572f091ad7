"""The kinds of mode, the members that take part in one, and the choice of modes by those members."""

from math import pi, sqrt

import pytest
from builders import (
    EI,
    IY,
    PLAIN,
    ROOT,
    SECTIONS,
    WEIGHT,
    A,
    E,
    L,
    example,
    frame,
    line,
    member,
    nodal,
    parabola,
    run,
)

import intrados

LACED = ROOT / "intrados/verification/suite/models/steel-laced-ribs.toml"


@pytest.mark.parametrize("rise", [25, 42.5, 70])
def test_braced_ribs_that_move_against_each_other_buckle_laterally(rise):
    result = intrados.run(intrados.load(LACED, {"rise": rise, "inertia": 5.7}))
    modes = result["stability"].modes
    opposed = [mode.along("rib1").uz @ mode.along("rib2").uz < 0 for mode in modes]
    assert [mode.kind == "lateral" for mode in modes] == opposed == [False, True]
    assert result.outputs["factor"] == modes[1].factor


def test_separate_ribs_stay_in_their_planes():
    nodes = {"A": [0, 0, 0], "B": [30, 0, 0], "C": [0, 5, 0], "D": [30, 5, 0]}
    ribs = {name: member(*name, section="flat", axis=parabola(3)) for name in ("AB", "CD")}
    loads = [line(name, fz=-1, per="projection") for name in ribs]
    analyses = {"stability": {"type": "buckling", "load": "load", "modes": 2}}
    found = run(frame(nodes, ribs, dict.fromkeys(nodes, "hinged"), loads, analyses=analyses))["stability"]
    assert [mode.kind for mode in found.modes] == ["in-plane", "in-plane"]


def strut_with_stalk(**tables):
    """Two pinned struts that share nothing. The short one, of a thin section, buckles first."""
    nodes = {"A": [0, 0, 0], "B": [L, 0, 0], "C": [0, 0, 2], "D": [L / 4, 0, 2]}
    members = {"strut": member("A", "B"), "stalk": member("C", "D", section="thin")}
    supports = {"A": "pinned", "B": ["uz"], "C": "pinned", "D": ["uz"]}
    tree = frame(nodes, members, supports, [nodal("B", fx=-1), nodal("D", fx=-1)], plane="xz", **tables)
    return run(
        tree | {"sections": SECTIONS | {"thin": PLAIN | {"Iy": IY / 80}}, "groups": {"main": ["strut"]}}
    )


EULER = pi**2 * EI / L**2
BUCKLING = {"type": "buckling", "load": "load"}


def test_a_local_mode_is_marked_and_its_member_named():
    found = strut_with_stalk(analyses={"it": BUCKLING | {"modes": 3}})["it"]
    assert found.factors == pytest.approx([EULER / 5, 4 * EULER / 5, EULER], rel=1e-3)
    assert [mode.local for mode in found.modes] == [True, True, False]
    assert found.modes[0].energy == pytest.approx({"stalk": 1, "strut": 0}, abs=1e-6)
    (table,) = found.tables()
    assert [row[2:] for row in table.rows[1:]] == [
        ["in-plane, local", "stalk 100%"],
        ["in-plane", "strut 100%"],
    ]


def test_members_choose_the_modes_of_an_analysis():
    found = strut_with_stalk(analyses={"it": BUCKLING | {"members": ["main"], "modes": 2}})["it"]
    assert found.factors == pytest.approx([EULER, 4 * EULER], rel=1e-3)
    assert "left out" in next(found.tables()).note


@pytest.mark.parametrize("analysis", [BUCKLING, {"type": "modal"}])
def test_members_choose_the_mode_of_an_output(analysis):
    buckles = analysis is BUCKLING
    output = {"analysis": "it", "value": "factor" if buckles else "frequency"}
    outputs = {"own": output | {"members": ["strut"], "mode": 2}, "other": output | {"members": ["stalk"]}}
    result = strut_with_stalk(analyses={"it": analysis}, outputs=outputs)
    frequency = pi / (2 * L**2) * sqrt(EI * 9.80665 / (WEIGHT * A))
    expected = [4 * EULER, EULER / 5] if buckles else [4 * frequency, 16 / sqrt(80) * frequency]
    assert list(result.outputs.values()) == pytest.approx(expected, rel=1e-3)
    assert not result.warnings


def test_an_output_of_a_kind_is_warned_of_a_local_mode():
    outputs = {"f": {"analysis": "it", "value": "factor", "kind": "in-plane"}}
    (warning,) = strut_with_stalk(analyses={"it": BUCKLING}, outputs=outputs).warnings
    assert 'output "f" is of a local mode' in warning
    assert "stalk" in warning


@pytest.mark.parametrize("chosen", [{}, {"members": ["main"]}])
def test_an_imperfection_bends_the_members_that_are_chosen(chosen):
    bent = {
        "type": "nonlinear",
        "load": "load",
        "imperfection": {"analysis": "it", "amplitude": 0.01, **chosen},
    }
    result = strut_with_stalk(analyses={"it": BUCKLING, "bent": bent})
    assert result["bent"].value("My", member="strut", at=0.5) == pytest.approx(-0.01 * bool(chosen), abs=1e-5)
    assert any("the imperfection is a local mode" in warning for warning in result.warnings) != bool(chosen)


def test_a_member_takes_part_by_its_thrust():
    """The strut stays straight, and the post that holds its end has all the strain energy."""
    nodes = {"A": [0, 0, 0], "B": [L, 0, 0], "C": [L, 0, 5]}
    members = {"strut": member("A", "B", kind="truss"), "post": member("C", "B", kind="truss")}
    analyses = {"it": BUCKLING | {"members": ["strut"]}}
    tree = frame(
        nodes, members, {"A": "pinned", "C": "pinned"}, [nodal("B", fx=-1)], plane="xz", analyses=analyses
    )
    (mode,) = run(tree)["it"].modes
    assert mode.factor == pytest.approx(E * 1e-3 / 5 * L)
    assert mode.energy["post"] == pytest.approx(1)


@pytest.mark.parametrize(("members", "words"), [(["strutt"], "did you mean"), ([], "members")])
def test_wrong_members_are_refused(members, words):
    with pytest.raises(intrados.ModelError, match=words):
        strut_with_stalk(analyses={"it": BUCKLING | {"members": members}})


def test_buckling_and_vibration_agree_on_a_swinging_rib_and_blame_no_follower():
    result = intrados.run(intrados.load(ROOT / "tests/cases/misleading/footbridge-labels.toml"))
    assert result["b"].modes[0].kind == result["m"].modes[0].kind == "lateral"
    assert result["b"].proved
    assert not result.warnings


def test_floor_beams_that_only_twist_are_local():
    modal = {"type": "modal", "modes": 12, "neglect": ["warping"]}
    result = run(example("tied-arch") | {"analyses": {"it": modal}, "outputs": {}})
    twisting = [mode for mode in result["it"].modes if mode.holders == "floor_beams 100%"]
    assert len(twisting) > 5
    assert all(mode.local for mode in twisting)
    assert not result["it"].modes[0].local
