"""A structure that is its own mirror image has modes that keep the symmetry, and modes that break it."""

import pytest
from builders import ROOT, frame, line, member, parabola, run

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
