"""A member that breaks at once."""

import copy

import numpy as np
import pytest
from builders import EI, L, frame, member
from in_motion import MASS, circular, hung_weight, on_beam, run, with_history

from intrados import SolveError

BREAK = {"remove": "goes", "initial": "dead", "duration": 0.5}


@pytest.mark.parametrize("damping", [0, 0.02])
@pytest.mark.parametrize("modes", [{}, {"modes": 1}])
def test_one_oscillator(damping, modes):
    outputs = {
        "force": {"member": "stays", "at": 0.5, "value": "N", "extreme": "max"},
        "ratio": {"node": "low", "value": "uz", "extreme": "min", "amplification": True},
        "reaction": {"node": "top", "value": "fz", "extreme": "max"},
        "at once": {"node": "top", "value": "fz", "extreme": "min"},
    }
    result = run(with_history(hung_weight(), outputs, **BREAK, mass={"dead": 1}, damping=damping, **modes))
    ratio = 1 + np.exp(-np.pi * damping / np.sqrt(1 - damping**2))
    expected = {"force": 7.5 + 2.5 * ratio, "ratio": ratio, "reaction": 7.5 + 2.5 * ratio, "at once": 7.5}
    assert result.outputs == pytest.approx(expected, rel=1e-3)
    assert not result["h"].warnings


def hung_beam(**hanger):
    """The hanger is at 0.4 of the span."""
    nodes = {"A": [0, 0, 0], "B": [L, 0, 0], "M": {"on": "beam", "at": 0.4}, "top": [4, 0, 3]}
    members = {"beam": member("A", "B"), "goes": member("M", "top", **hanger)}
    tree = frame(nodes, members, {"A": "hinged", "B": ["uz"], "top": "pinned"}, plane="xz")
    return tree | {"cases": {"dead": {"loads": [{"type": "self_weight"}]}}}


HANGERS = [
    {"kind": "truss"},
    {"kind": "cable"},
    {"kind": "cable", "sag": True},
    {"kind": "rigid"},
    {"section": "flat"},
    {"section": "flat", "release": {"start": ["My"], "end": ["My"]}},
]


@pytest.mark.parametrize("neglect", [[], ["axial"]])
@pytest.mark.parametrize("hanger", HANGERS)
def test_the_beam_swings_as_a_simple_span_about_its_own_sag(hanger, neglect):
    outputs = {"moment": on_beam("My", 0.5, "max"), "top": {"node": "top", "value": "fz", "extreme": "min"}}
    result = run(with_history(hung_beam(**hanger), outputs, **BREAK, damping=0.02, neglect=neglect))
    history, weight = result["h"], MASS * 9.80665
    assert history.frequencies[0] == pytest.approx(circular(1) / (2 * np.pi), rel=2e-3)
    assert history.peak_of("moment").static == pytest.approx(weight * L**2 / 8, rel=1e-3)
    assert history.history("uz", member="beam", at=0.5).static[-1] == pytest.approx(
        -5 * weight * L**4 / (384 * EI), rel=1e-3
    )
    assert result.outputs["top"] == pytest.approx(0, abs=1e-6)


def test_the_moment_at_the_hanger_is_the_sum_of_the_sine_modes_and_is_printed_unasked():
    result = run(with_history(hung_beam(kind="truss", section="heavy"), **BREAK, damping=0.02))
    weight, a, b = MASS * 9.80665, 4, 6
    force = weight * a * (L**3 - 2 * L * a**2 + a**3) / 24 / (a**2 * b**2 / (3 * L))
    n, t = np.arange(1, 300)[:, None], np.linspace(0, 0.08, 4001)
    left = np.exp(-0.02 * circular(n) * t) * np.cos(circular(n) * t * np.sqrt(1 - 0.02**2) - 0.02)
    shares = 2 * L / (n * np.pi) ** 2 * np.sin(0.4 * n * np.pi) ** 2
    peak = result["h"].peak_of("My of beam at 0.4")
    assert peak.amplification == pytest.approx(1 - (shares * left).sum(axis=0).min() / (a * b / L), rel=0.01)
    assert peak.static - peak.initial == pytest.approx(force * a * b / L, rel=3e-3)
    assert "1.5" in next(result["h"].tables()).note


def test_a_shear_that_does_not_settle_is_told_of(monkeypatch):
    monkeypatch.setattr("intrados.analyses.history.solve._MOST_MODES", 30)
    tree = with_history(hung_beam(kind="truss"), {"shear": on_beam("Vz", 0.3, "max")}, **BREAK, damping=0)
    result = run(tree)
    assert any('"shear" has not settled' in one for one in result.warnings)
    assert result["h"].modal_error > 0.01


def test_it_starts_from_a_stage():
    tree = hung_weight()
    tree["cases"]["more"] = tree["cases"]["dead"]
    stages = [
        {"name": "one", "add": ["stays"], "apply": ["dead"]},
        {"name": "two", "add": ["goes"], "apply": ["more"]},
    ]
    tree["analyses"] = {"built": {"type": "stages", "stages": stages}}
    outputs = {"force": {"member": "stays", "at": 0.5, "value": "N", "extreme": "max"}}
    history = {"remove": "goes", "after": {"analysis": "built"}, "duration": 0.5, "mass": {"dead": 2}}
    found = run(with_history(tree, outputs, **history, damping=0)).outputs["force"]
    assert found == pytest.approx(17.5 + 2 * 2.5, rel=1e-3)


def test_a_mechanism_an_idle_member_and_a_ratio_with_no_static_change_are_refused():
    tree = with_history(hung_beam(kind="truss"), **BREAK, damping=0.02)
    loose, idle, other = (copy.deepcopy(tree) for _ in range(3))
    loose["supports"] = {"A": "hinged", "top": "pinned"}
    idle["members"]["goes"]["kind"], idle["nodes"]["top"] = "cable", [4, 0, -3]
    other["outputs"] = {"up": {"analysis": "h", **on_beam("uz", 0.5, "max", amplification=True)}}
    for one, words in (
        (loose, 'without member "goes".*mechanism'),
        (idle, "carries no force"),
        (other, "does not rise"),
    ):
        with pytest.raises(SolveError, match=words):
            run(one)
