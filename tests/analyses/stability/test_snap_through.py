"""An eigenvalue that the deformed structure never reaches, and snaps so small that a step could pass them."""

from math import hypot, pi

import pytest
from builders import ROOT, command
from frames import (
    buckle,
    column,
    deform,
    line,
    nodal,
    promised,
    refusal,
    shallow_arch,
    two_bars,
    two_bars_force,
    two_bars_limit,
)
from scipy.optimize import minimize_scalar

import intrados

THREE_HINGED = ROOT / "tests/cases/misleading/three-hinged-snap.toml"


@pytest.mark.parametrize("held", [0, 0.4])
def test_two_bars_snap_at_a_fifth_of_their_eigenvalue(held):
    rise, limit = 0.05, two_bars_limit(0.05)
    result = buckle(two_bars(rise, limit, held=[nodal("C", fz=-held * limit)] if held else None))
    assert (result.factors[0] + held) * limit == promised(2 * rise**3 / hypot(1, rise))
    assert result.limit == promised(1 - held)
    assert f"snaps through or buckles at a limit load factor of about {1 - held:g}," in result.warnings[0]


def test_an_initial_load_that_snaps_it_is_warned_of():
    limit = two_bars_limit(0.05)
    result = buckle(two_bars(0.05, limit, held=[nodal("C", fz=-2 * limit)]))
    assert result.limit == 0
    assert "under the initial load" in result.warnings[0]


def test_a_three_hinged_arch_gets_the_limit_load_of_opensees():
    assert intrados.run(intrados.load(THREE_HINGED))["eigen"].limit == pytest.approx(4.651, rel=2e-3)
    shown = command("run", THREE_HINGED).stdout
    assert "loses stability sooner, at about 4.65" in shown
    assert "No lower mode exists" not in shown


def test_a_stage_is_warned_of_too():
    model = two_bars(0.05, two_bars_limit(0.05) / 2)
    stages = {"type": "stages", "stability": True, "stages": [{"name": "one", "apply": ["load"]}]}
    result = intrados.run(intrados.load(model | {"analyses": {"it": stages}}))
    assert "limit load factor of about 2," in result["it"].warnings[0]


@pytest.mark.parametrize("model", [column(), shallow_arch(200, [line(fz=-1, per="projection")])])
def test_a_column_and_a_deep_arch_have_no_lower_limit(model):
    result = buckle(model)
    assert (result.limit, result.warnings) == (None, ())


@pytest.mark.parametrize("share", [0.9, 0.99, 0.999])
@pytest.mark.parametrize("beyond", [1.02, 1.3, 2, 5])
def test_the_smallest_snap_is_not_stepped_over(share, beyond):
    """A spring under the apex takes away this `share` of the bars' greatest negative stiffness."""
    rise = 0.01
    spring = share * 2 * (1 - 1 / hypot(1, rise))

    def force(height):
        return two_bars_force(rise, height) + spring * (rise - height)

    limit = force(minimize_scalar(lambda h: -force(h) / rise**3, bounds=(0, rise), options={"xatol": 1e-9}).x)
    model = two_bars(rise, beyond * limit)
    model["supports"]["C"] = {"springs": {"uz": spring}}
    assert refusal(model, "stability is lost").fraction == promised(1 / beyond)


def test_a_soft_spot_that_is_no_snap_is_passed():
    rise = 0.01
    spring = 1.01 * 2 * (1 - 1 / hypot(1, rise))
    model = two_bars(rise, 2 * rise * spring)
    model["supports"]["C"] = {"springs": {"uz": spring}}
    assert deform(model).displacement("C")[2] == promised(-2 * rise)


@pytest.mark.parametrize("torsion", [0.2, 0.5, 1, 1.69])
def test_possible_flutter_is_not_called_buckling(torsion):
    tree = intrados.load(ROOT / "tests/cases/misleading/end-moment-buckles.toml").to_dict()
    tree["sections"]["s"]["J"] = torsion * 1e-4
    result = intrados.run(intrados.load(tree))
    assert result.outputs["back"] == promised(-10)
    (warning,) = result.warnings
    assert "moment loads" in warning
    assert "flutter" in warning
    assert "follower" not in warning


def test_a_slight_torque_does_not_save_a_round_column():
    model = column("fixed", None, force=pi**2 / 2, plane=False)
    model["cases"]["load"]["loads"].append(nodal("B", mx=1e-4))
    assert refusal(model, "buckles").fraction == promised(0.5)


def test_an_arch_too_flat_to_snap_is_warned_of():
    """A two-hinged arch whose rise is under twice its radius of gyration has no limit point."""
    result = buckle(shallow_arch(1.5, [line(fz=-1, per="projection")]))
    assert result.limit is None
    assert "lost most of its thrust" in result.warnings[0]
