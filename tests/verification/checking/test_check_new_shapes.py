"""The hand check refuses or marks the sections that its rules were not written for."""

import pytest
from builders import line
from check_samples import DEAD, LIVE, arch, checked, row, step

import intrados

GIRDER = {"depth": 1.0, "width": 0.6, "flange": 0.04, "web": 0.02}


def steel_arch(section, **keys):
    tree = arch("fixed", section="rib", **keys)
    tree["materials"]["steel"]["yield_stress"] = 3.55e5
    tree["materials"]["concrete"] = {"E": 3.4e7, "nu": 0.2, "unit_weight": 24, "alpha": 1.2e-5}
    return tree | {"sections": {"rib": {"material": "steel", **section}}}


@pytest.mark.parametrize(
    ("section", "words"),
    [
        (GIRDER | {"shape": "channel"}, "none for a channel"),
        ({"shape": "polygon", "points": [[0, 0], [0.4, 0], [0.2, 0.6]]}, "none for a polygon"),
        (GIRDER | {"shape": "box", "fill": "concrete"}, "no `fill`"),
    ],
)
def test_no_steel_rule_is_applied_to_a_shape_that_has_none(section, words):
    found = checked(steel_arch(section))
    assert found.comparisons
    assert [one.rule for one in found.utilisations if "deflection" not in one.rule] == []
    assert any(words in note for note in found.notes)


def test_the_warping_of_a_rib_is_a_step_of_its_own_and_marks_the_rules():
    cases = {"dead": [DEAD], "live": [LIVE], "wind": [line(fy=0.05)]}
    tree = steel_arch(GIRDER | {"shape": "I", "bottom_width": 0.4}, plane=False, cases=cases)
    found = checked(tree)
    tree["analyses"] = {"with": {"type": "linear"}, "without": {"type": "linear", "neglect": ["warping"]}}
    result = intrados.run(intrados.load(tree))
    sway = [result[name]["wind"].value("uy", member="beam", at=0.5) for name in ("with", "without")]
    assert step(row(found, "Wind", "crown sway"), "warping") == pytest.approx(sway[0] - sway[1], rel=1e-3)
    marks = " ".join(next(one for one in found.utilisations if one.rule.startswith("steel")).outside)
    assert "stress from its warping is not counted" in marks
    assert "may buckle sooner by twisting" in marks
