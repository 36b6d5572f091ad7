"""Jacks, targets, creep and shrinkage, and the examples."""

import numpy as np
import pytest
from builders import (
    CANTILEVER,
    CLAMPED,
    EA,
    EI,
    ROOT,
    SECTIONS,
    SIMPLE,
    E,
    L,
    assert_close,
    frame,
    line,
    member,
    nodal,
    on,
    random_frame,
    span,
    value,
)
from scipy.integrate import quad
from stage_samples import build, creeping, forces, with_cases

import intrados

LOAD = {"apply": ["load"]}
PHI, CHI = 2.0, 0.7
AGE = {"creep": PHI, "ageing": CHI}


def example(name):
    result = intrados.run(intrados.load(ROOT / "examples" / f"{name}.toml"))
    assert result.passed
    return result["build"]


@pytest.mark.parametrize("at", [0, 0.25, 1])
def test_a_jack_opens_and_kinks(at):
    found = build(span(CLAMPED), {"jack": [{"member": "beam", "at": at, "opening": 1e-3, "kink": 2e-3}]})["1"]
    assert value(found, "N", 0.6) == pytest.approx(-EA * 1e-3 / L)
    # By the column analogy, the moment that closes a kink is greatest beside it.
    arm = (at - 0.5) * L
    assert value(found, "My", at) == pytest.approx(-2e-3 * EI * (1 / L + 12 * arm**2 / L**3))


@pytest.mark.parametrize("nonlinear", [False, True])
def test_jacks_and_stays_reach_their_forces_together(nonlinear):
    stage = {"jack": [{"member": "left", "at": 0.7, "N": -60, "My": 15}], "stress": {"stay": 25, "prop": -10}}
    found = build(random_frame(4), LOAD | stage, nonlinear=nonlinear)["1"]
    asked = (("N", 0.7, "left"), ("My", 0.7, "left"), ("N", 0.5, "stay"), ("N", 0.5, "prop"))
    assert [value(found, name, at, "before", of) for name, at, of in asked] == pytest.approx(
        [-60, 15, 25, -10], rel=1e-6
    )


def test_the_factor_on_a_load_that_gives_a_level():
    tree = with_cases(span(CANTILEVER), dead=[line(fz=-4)], lift=[nodal("B", fz=1)])
    stage = {
        "apply": ["dead"],
        "adjust": [{"load": "lift"}],
        "targets": [{"node": "B", "value": "uz", "equals": 0}],
    }
    assert build(tree, stage)["1"].adjustments == (('load "lift"', "factor", pytest.approx(3 * 4 * L / 8)),)


def test_a_target_is_met_past_a_cable_that_goes_slack():
    tree = span(CANTILEVER | {"T": "pinned"}, nodal("B", fz=1), nodes={"T": [L, 0, 5]})
    tree["members"]["stay"] = member("T", "B", kind="cable")
    stage = {"adjust": [{"load": "load"}], "targets": [{"node": "B", "value": "uz", "equals": 0.01}]}
    assert build(tree, stage)["1"].adjustments[0].amount == pytest.approx(0.03 * EI / L**3)


def test_creep_of_one_material_moves_a_frame_and_leaves_its_forces():
    tree = creeping(random_frame(5, cable=False))
    tree["supports"] = dict.fromkeys("ABC", "fixed")
    tree["cases"]["load"]["loads"][-4:] = []
    aged = build(tree, LOAD | AGE)["1"]
    assert_close(forces(aged, aged.members), forces(aged.before_creep, aged.members), 1e-7)
    assert_close(aged.displacement("Q"), (1 + PHI) * aged.before_creep.displacement("Q"), 1e-7)


def test_a_settlement_relaxes_and_the_envelope_keeps_its_peak():
    tree = creeping(span({"A": "fixed", "B": ["uz"]}, {"type": "movement", "node": "B", "uz": 0.01}))
    result, force, left = build(tree, LOAD | AGE, {"creep": 0.5}), 0.03 * EI / L**3, 1 - PHI / (1 + CHI * PHI)
    assert result["1"].value("fz", node="B") == pytest.approx(force * left)
    assert result["2"].value("fz", node="B") == pytest.approx(force * left * (1 - 0.5 / (1 + 0.8 * 0.5)))
    assert result.envelope("fz", node="B").max == pytest.approx(force)


def column():
    """Two materials side by side, of equal axial stiffness."""
    members = {"core": member("A", "B", section="core"), "jacket": member("A", "B")}
    tree = frame({"A": [0, 0, 0], "B": [L, 0, 0]}, members, CANTILEVER, [nodal("B", fx=-200)])
    tree["materials"]["concrete"] = {"E": E, "nu": 0.2, "creeps": True}
    return tree | {"sections": SECTIONS | {"core": SECTIONS["plain"] | {"material": "concrete"}}}


def test_concrete_sheds_load_to_steel_as_it_creeps_and_shrinks():
    aged = build(column(), LOAD | AGE | {"shrinkage": 2e-5})["1"]
    assert value(aged, "N", 0.5, of="core") == pytest.approx(-100 + (100 * PHI + 2e-5 * EA) / (2 + CHI * PHI))


def test_each_material_has_its_own_coefficients():
    tables = {"creep": {"concrete": PHI, "steel": 0.5}, "ageing": {"concrete": CHI, "steel": 1.0}}
    aged = build(column(), LOAD | tables)["1"]
    assert value(aged, "N", 0.5, of="core") == pytest.approx(-100 + 100 * (PHI - 0.5) / (2 + CHI * PHI + 0.5))


def test_creep_in_second_order_with_no_ageing_is_a_lower_modulus():
    thrust = 0.2 * np.pi**2 * EI / L**2
    tree = creeping(span(SIMPLE, nodal("B", fx=-thrust), nodal("M", fz=-1), nodes={"M": on(0.5)})) | {
        "plane": "xz"
    }
    aged = build(tree, LOAD | {"creep": 1.5, "ageing": 1}, nonlinear=True, neglect=["axial"])["1"]
    u = np.pi / 2 * np.sqrt(0.2 * 2.5)
    assert value(aged, "My", 0.5) == pytest.approx(L / 4 * np.tan(u) / u, rel=1e-3)


def along_parabola(function, span, rise, reach):
    """The integral along the axis of a function of x, the height and the cosine of the slope."""

    def rate(x):
        cosine = 1 / np.hypot(1, 4 * rise * (span - 2 * x) / span**2)
        return function(x, 4 * rise * x * (span - x) / span**2, cosine) / cosine

    return quad(rate, 0, reach)[0]


def test_sagging_tie_backs_hang_half_their_weight_on_the_rib():
    result, eye = example("cantilever-erection")["levelled"], 4 * 24 * 40 * 80 / 120**2
    chord = np.hypot(40, 36 - eye)
    held = value(result, "N", 0.5, of="west") * 36 * 40 / chord - 83 * 0.004 * chord / 2 * 40
    weight = 78 * 0.2 * along_parabola(lambda x, z, c: x, 120, 24, 58)
    assert value(result, "My", 0, of="rib") == pytest.approx(held - weight)
    assert result.value("uz", node="west_eye") == pytest.approx(0, abs=1e-9)


def test_cantilever_erection():
    """With tie-backs that have no weight."""
    model = intrados.load(ROOT / "tests/samples/cantilever-erection-1.toml")
    result, w, eye = intrados.run(model)["build"], 78 * 0.2, 4 * 24 * 40 * 80 / 120**2
    for stage, reach in (("tied", 40), ("levelled", 58)):
        tie = value(result[stage], "N", 0.5, of="west")
        held = tie * 36 * 40 / np.hypot(40, 36 - eye)
        assert value(result[stage], "My", 0, of="rib") == pytest.approx(
            held - w * along_parabola(lambda x, z, c: x, 120, 24, reach)
        )
    assert value(result["tied"], "N", 0.5, of="west") == pytest.approx(600)
    assert result["levelled"].value("uz", node="west_eye") == pytest.approx(0, abs=1e-10)

    # The rest is a fixed arch under the closing piece and the ties' forces reversed.
    tree = model.to_dict()
    fx, fz = tie * np.array([40, eye - 36]) / np.hypot(40, 36 - eye)
    loads = [
        nodal("west_eye", fx=fx, fz=fz),
        nodal("east_eye", fx=-fx, fz=fz),
        line("rib", ({"x": 58}, {"x": 62}), fz=-w),
    ]
    tree = with_cases(tree, load=loads) | {
        "members": {"rib": tree["members"]["rib"]},
        "groups": {},
        "analyses": {},
        "outputs": {},
    }
    arch = intrados.run(intrados.load(tree))["linear"]["load"]
    assert_close(
        result["released"].reaction("A"), result["levelled"].reaction("A") + arch.reaction("A"), 1e-8
    )


def test_three_hinged_then_two_hinged():
    result = example("three-then-two-hinged")
    bent = along_parabola(
        lambda x, z, c: 200 * x * z * c / 0.06 - 200 * c * np.sqrt(1 - c * c) / 0.12, 80, 10, 40
    )
    thrust = bent / along_parabola(lambda x, z, c: z * z * c / 0.06 + c * c / 0.12, 80, 10, 40)
    assert result["loaded"].value("fx", node="A") == pytest.approx(4800 + thrust)
    assert value(result["loaded"], "My", 0.5, of="rib") == pytest.approx(400 * 80 / 4 - thrust * 10)


def test_freyssinet_jacking_cancels_rib_shortening():
    result, thrust = example("freyssinet-jacking"), 120 * 90**2 / (8 * 9)
    shortening = along_parabola(lambda x, z, c: thrust / (32e6 * 3), 90, 9, 90)
    assert [one.amount for one in result["jacked"].adjustments] == pytest.approx([shortening, 0], abs=1e-10)
    assert np.abs(result["jacked"].along("rib").My).max() < 1e-8 * thrust * 9
    assert value(result["struck"], "My", 0, of="rib") < -0.01 * thrust * 9


def test_a_tied_arch_is_cambered_to_no_moment():
    found = example("cambered-tied-arch")["cambered"]
    assert max(np.abs(found.along(name).My).max() for name in found.members) < 1e-5
    # Unbent, the rib keeps its angles, and its span loses the X part of each piece's shortening.
    lost = sum(2 * 2250 * np.hypot(15, rise) / (2e8 * 0.06) for rise in (9, 3))
    assert found.adjustments[0].amount == pytest.approx(-lost - 2250 * 60 / (2e8 * 0.05))
