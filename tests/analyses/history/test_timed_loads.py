"""Loads that follow a curve."""

import tracemalloc

import numpy as np
import pytest
from builders import EI, L, span
from in_motion import GRAVITY, MASS, beam, circular, hung_weight, on_beam, oscillator, run, with_history
from slab_models import SAG, SPAN, THICKNESS, E, P, strip

SUDDEN = [[0, 1]]
STIFFNESS = 2e8 * 4e-4 / 5  # of the two wires
OMEGA = np.sqrt(STIFFNESS * GRAVITY / 10)
LOW = {"node": "low", "value": "uz", "extreme": "min"}
UNIFORM = {"type": "line", "member": "beam", "fz": -3}


def weight_under(curve, outputs, damping=0.0, duration=1.0, **keys):
    history = {"load": "dead", "mass": {"dead": 1}, "curve": curve, "duration": duration, "damping": damping}
    return with_history(hung_weight(**keys), outputs, **history)


@pytest.mark.parametrize("damping", [0, 0.05, 0.5])
def test_a_sudden_load_overshoots_as_one_oscillator_does(damping):
    outputs = {"ratio": LOW | {"amplification": True}, "start": LOW | {"value": "az"}}
    result = run(weight_under(SUDDEN, outputs, damping))
    overshoot = np.exp(-np.pi * damping / np.sqrt(1 - damping**2))
    assert result.outputs == pytest.approx({"ratio": 1 + overshoot, "start": -GRAVITY}, rel=1e-3)
    assert result.checks[0].unit == ""
    assert any("of critical" in one for one in result.warnings) == (damping == 0.5)


@pytest.mark.parametrize("periods", [0.3, 1, 2.5])
def test_a_ramp_overshoots_by_its_length(periods):
    curve = [[0, 0], [periods * 2 * np.pi / OMEGA, 1]]
    found = run(weight_under(curve, {"ratio": LOW | {"amplification": True}})).outputs["ratio"]
    assert found == pytest.approx(1 + abs(np.sinc(periods)), rel=1e-3)


def test_a_pulse_that_jumps_and_is_shorter_than_a_step_gives_its_impulse():
    curve = [[0, 0], [0.1, 0], [0.1, 1], [0.1 + 1e-5, 1], [0.1 + 1e-5, 0]]
    found = run(weight_under(curve, {"drop": LOW})).outputs["drop"]
    assert found == pytest.approx(-10 / STIFFNESS * 2 * np.sin(OMEGA * 1e-5 / 2), rel=2e-3)


def test_the_arrays_follow_an_uneven_curve_that_outlasts_the_duration():
    curve = np.array([[0, 0], [0.013, 1], [0.05, -2], [0.1, 0.5], [0.15, 0], [0.2, 1], [0.6, 3]])
    history = run(weight_under(curve.tolist(), {}, 0.03, 0.4))["h"]
    times = np.linspace(0, 0.4, 4001)
    expected = oscillator(OMEGA, 0.03, times, -GRAVITY * np.interp(times, *curve.T))
    for name, values in zip(("uz", "az"), expected, strict=True):
        found = history.history(name, node="low")
        assert (found.time[0], found.time[-1]) == pytest.approx((0, 0.4))
        assert (np.diff(found.time) > 0).all()
        assert found.value == pytest.approx(np.interp(found.time, times, values), abs=1e-4 * np.ptp(values))
    static = history.history("uz", node="low")
    assert static.static == pytest.approx(-10 / STIFFNESS * np.interp(static.time, *curve.T))


def test_forces_and_reactions_of_a_beam_under_a_sudden_load_are_the_sums_of_its_modes():
    outputs = {
        "moment": on_beam("My", 0.5, "max"),
        "anywhere": on_beam("My", None, "max"),
        "shear": on_beam("Vz", 0.3, "max"),
        "reaction": {"node": "A", "value": "fz", "extreme": "max"},
    }
    result = run(beam(UNIFORM, outputs=outputs, load="load", curve=SUDDEN, duration=0.1, damping=0.05))
    n, t = np.arange(1, 400, 2)[:, None], np.linspace(0, 0.1, 4001)
    root = np.sqrt(1 - 0.05**2)
    left = np.exp(-0.05 * circular(n) * t) * np.cos(root * circular(n) * t - np.arcsin(0.05)) / root
    loads, k = 12 / (n * np.pi) * left, n * np.pi / L
    moment = (3 * L**2 / 8 - (loads / k**2 * np.sin(k * L / 2)).sum(axis=0)).max()
    shear, reaction = ((3 * (L / 2 - x) - (loads / k * np.cos(k * x)).sum(axis=0)).max() for x in (3, 0))
    expected = {"moment": moment, "anywhere": moment, "shear": shear, "reaction": reaction}
    assert result.outputs == pytest.approx(expected, rel=3e-3)
    assert not result.warnings


def test_with_modes_given_only_those_are_used_and_their_shear_has_the_inertia_of_its_element():
    outputs = {"moment": on_beam("My", 0.5, "max"), "shear": on_beam("Vz", 0.25, "max")}
    history = {"load": "load", "curve": SUDDEN, "duration": 0.1, "damping": 0, "modes": 1}
    found = run(beam(UNIFORM, outputs=outputs, divisions=8, **history)).outputs
    load = 2 * 12 / np.pi
    expected = {"moment": load * (L / np.pi) ** 2, "shear": load * L / np.pi * np.cos(np.pi / 4)}
    assert found == pytest.approx(expected, rel=1e-3)


def test_a_load_along_a_slender_bar_is_not_taken_for_static_because_the_lowest_modes_bend_it():
    tree = span({"A": "fixed"}, {"type": "line", "member": "beam", "fx": 1}, end=(100, 0, 0)) | {
        "plane": "xz"
    }
    outputs = {"ratio": {"node": "B", "value": "ux", "extreme": "max", "amplification": True}}
    result = run(with_history(tree, outputs, load="load", curve=SUDDEN, duration=0.06, damping=0))
    assert result.outputs["ratio"] == pytest.approx(2, rel=0.01)


def test_compression_lowers_the_stiffness_and_outputs_are_totals():
    tree = beam(UNIFORM, outputs={"drop": on_beam("uz", 0.5, "min"), "thrust": on_beam("N", 0.5, "min")})
    force = 0.5 * np.pi**2 * EI / L**2
    tree["cases"]["thrust"] = {"loads": [{"type": "nodal", "node": "B", "fx": -force}]}
    tree["analyses"]["h"] |= {"load": "load", "initial": "thrust", "curve": SUDDEN, "duration": 0.2}
    tree["analyses"]["h"] |= {"damping": 0, "neglect": ["axial"]}
    result, u = run(tree), np.pi / 2 * np.sqrt(0.5)
    static = -5 * 3 * L**4 / (384 * EI) * 12 * (2 / np.cos(u) - 2 - u**2) / (5 * u**4)
    peak = result["h"].peak_of("drop")
    assert peak.static == pytest.approx(static, rel=1e-3)
    assert peak.value == pytest.approx(2 * static, rel=5e-3)
    assert result["h"].frequencies[0] == pytest.approx(circular(1) * np.sqrt(0.5) / (2 * np.pi), rel=1e-3)
    assert result.outputs["thrust"] == pytest.approx(-force, rel=1e-4)


def test_sudden_heat_sets_a_hung_weight_swinging_about_its_new_level():
    outputs = {"drop": LOW, "force": {"member": "stays", "at": 0.5, "value": "N", "extreme": "min"}}
    tree = weight_under(SUDDEN, outputs)
    tree["cases"]["hot"] = {"loads": [{"type": "temperature", "change": 20}]}
    tree["analyses"]["h"]["load"] = "hot"
    expected = {"drop": -2 * 5 * 20e-5, "force": -2e8 * 3e-4 * 20e-5}
    assert run(tree).outputs == pytest.approx(expected, rel=2e-3)


def test_the_reaction_of_a_spring_is_its_stiffness_times_its_motion():
    tree = beam(UNIFORM, divisions=8, load="load", curve=SUDDEN, duration=0.2, damping=0.02)
    tree["supports"] = {"A": "hinged", "B": {"springs": {"uz": 2000}}}
    tree["masses"] = {"B": {"weight": 8}}
    history = run(tree)["h"]
    force, motion = (history.history(name, node="B") for name in ("fz", "uz"))
    assert force.value.max() == pytest.approx(-2000 * motion.value.min(), rel=2e-3)


def test_a_slab_under_sudden_pressure():
    place = {"plate": "slab", "at": [0.5, 0.5]}
    outputs = {
        "sag": place | {"value": "uz", "extreme": "min"},
        "moment": place | {"value": "Mxx", "extreme": "max"},
    }
    tree = with_history(
        strip(analyses={}), outputs, load="load", curve=SUDDEN, duration=0.2, damping=0, modes=1
    )
    result = run(tree)
    omega = (np.pi / SPAN) ** 2 * np.sqrt(E * THICKNESS**2 / 12 * GRAVITY / 25)
    assert result["h"].peak_of("sag").time == pytest.approx(np.pi / omega, rel=0.02)
    expected = {"sag": -2 * SAG * 1536 / (5 * np.pi**5), "moment": 8 * P * SPAN**2 / np.pi**3}
    assert result.outputs == pytest.approx(expected, rel=5e-3)


@pytest.mark.parametrize(("factor", "warns"), [(-0.49, False), (-0.51, True)])
def test_a_cable_that_would_go_slack_is_told_of(factor, warns):
    tree = weight_under([[0, factor]], {}, kind="cable")
    tree["analyses"]["h"]["initial"] = "dead"
    assert any("no longer holds" in one for one in run(tree).warnings) == warns


def test_a_history_that_ends_before_its_peak_is_told_of():
    assert "still growing" in run(weight_under(SUDDEN, {"drop": LOW}, duration=1 / OMEGA))["h"].warnings[0]


def test_memory_does_not_grow_with_the_duration():
    def most(duration):
        tracemalloc.start()
        run(weight_under(SUDDEN, {"drop": LOW}, duration=duration))
        try:
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    most(1)
    assert most(1000) < 1.2 * most(50)


def test_high_modes_get_their_own_forces_even_if_their_shapes_are_rough(monkeypatch):
    monkeypatch.setattr("intrados.analyses.history.solve._FEW_ELEMENTS", 0)
    history = {"load": "load", "curve": SUDDEN, "duration": 1e-4, "damping": 0.01, "modes": 199}
    result = run(beam(UNIFORM, divisions=400, neglect=["axial"], **history))
    found, n = result["h"].history("az", member="beam", at=0.5).value[1], np.arange(1, 200, 2)
    assert found == pytest.approx(-3 / MASS * (4 / (n * np.pi) * np.sin(n * np.pi / 2)).sum(), rel=0.03)


def test_with_no_damping_all_the_modes_of_a_reaction_peak_together():
    """At half the first period every odd mode is at its peak, so the reaction is twice the static one."""
    history = {"load": "load", "curve": SUDDEN, "duration": 1.2 * np.pi / circular(1), "damping": 0}
    result = run(beam(UNIFORM, outputs={"R": {"node": "A", "value": "fz", "extreme": "max"}}, **history))
    assert result.outputs["R"] == pytest.approx(3 * L, rel=0.01)


def test_an_acceleration_under_a_load_has_the_modes_above_30_hertz():
    omega = circular(next(n for n in range(3, 99, 2) if circular(n) > 2 * np.pi * 40))
    n, times = round(np.sqrt(omega / circular(1))), np.linspace(0, 40 * np.pi / omega, 801)
    curve = np.column_stack([times, np.sin(omega * times)]).tolist()
    history = {"load": "load", "curve": curve, "duration": times[-1], "damping": 0.05}
    result = run(beam(UNIFORM, outputs={"a": on_beam("az", 0.5, "max")}, **history))
    shares = {k: -3 / MASS * 4 / (k * np.pi) * np.sin(k * np.pi / 2) for k in range(1, 20 * n, 2)}
    fine = np.linspace(0, times[-1], 3201)
    force = np.interp(fine, *np.array(curve).T)
    expected = sum(share * oscillator(circular(k), 0.05, fine, force)[1] for k, share in shares.items())
    assert result.outputs["a"] == pytest.approx(expected.max(), rel=0.015)


def test_an_acceleration_that_does_not_settle_asks_for_a_cutoff():
    blow = {"type": "point", "member": "beam", "at": 0.5, "fz": -1}
    history = {"load": "load", "curve": SUDDEN, "duration": 0.3, "damping": 0.01}
    result = run(beam(blow, outputs={"a": on_beam("az", 0.5, "min")}, **history))
    assert any("that matters as `cutoff`" in one for one in result.warnings)


def test_a_history_that_ends_before_its_curve_says_so():
    warnings = run(weight_under([[0, 0], [5, 1]], {"drop": LOW})).warnings
    assert any("ends before its `curve`" in one for one in warnings)


@pytest.mark.parametrize(("load", "warns"), [(1, False), (3000, True)])
def test_a_beam_between_pins_that_acts_as_a_string_draws_a_warning(load, warns):
    history = {"load": "load", "initial": "slight", "curve": SUDDEN, "duration": 1, "damping": 0.02}
    tree = beam(UNIFORM | {"fz": -load}, **history) | {"supports": {"A": "hinged", "B": "hinged"}}
    tree["cases"]["slight"] = {"loads": [UNIFORM | {"fz": -0.01}]}
    assert any("the stiffness changes" in one for one in run(tree).warnings) == warns
