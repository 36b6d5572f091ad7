"""A cable with no tension cannot brace a column against buckling towards its anchor."""

import numpy as np
import pytest
from builders import EI, L, frame, member, nodal, run

from intrados import SolveError

EULER = np.pi**2 * EI / (2 * L) ** 2


def guyed(base, *loads, kind="buckling"):
    nodes = {"A": [0, 0, 0], "B": [0, 0, L], "T": [L, 0, L]}
    members = {"beam": member("A", "B"), "guy": member("B", "T", kind="cable")}
    analyses = {"k": {"type": kind, "load": "load"}}
    return run(
        frame(
            nodes,
            members,
            {"A": base, "T": "pinned"},
            [nodal("B", fz=-1), *loads],
            plane="xz",
            analyses=analyses,
        )
    )


def test_an_idle_guy_is_left_out():
    result = guyed("fixed")
    assert result["k"].factors == pytest.approx([EULER], rel=1e-3)
    assert any("left out" in warning for warning in result.warnings)


def test_a_guy_in_tension_braces():
    result = guyed("fixed", nodal("B", fx=-1e-3))
    assert 7 * EULER < result["k"].factors[0] < 8.19 * EULER  # nearly a propped cantilever
    assert not result.warnings


def test_an_idle_guy_that_alone_holds_the_column_is_warned_of():
    assert any("may be too high" in warning for warning in guyed("hinged").warnings)


@pytest.mark.parametrize(("thrust", "warned"), [(0.5 * EULER, False), (1.5 * EULER, True)])
def test_a_state_that_only_an_idle_guy_keeps_stable_is_warned_of(thrust, warned):
    result = guyed("fixed", nodal("B", fx=-0.01, fz=-thrust), kind="nonlinear")
    assert any("almost no tension" in warning for warning in result.warnings) == warned


def test_a_column_with_an_idle_guy_loses_stability_at_its_own_euler_load():
    with pytest.raises(SolveError) as caught:
        guyed("fixed", nodal("B", fz=1 - 1.5 * EULER), kind="nonlinear")
    assert caught.value.fraction == pytest.approx(1 / 1.5, rel=1e-3)
