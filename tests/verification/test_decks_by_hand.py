"""Katalenich's superstructure, against a stiffness-method recalculation of it (lb, ft)."""

import numpy as np
import pytest

from intrados.errors import ModelError
from intrados.model import Units
from intrados.verification import decks

FEET = Units(force="lb", length="ft")
BEAM = {"span": 32.58, "dead": 874, "heavy": 22720, "light": 5680, "wheelbase": 14}


@pytest.mark.parametrize(
    ("units", "lb", "ft"), [(FEET, 1, 1), (Units(force="kN", length="mm"), 4.4482216e-3, 304.8)]
)
def test_historic_rules_in_any_units(units, lb, ft):
    impact = decks.michigan_1936_impact(span=32.58 * ft, units=units)
    assert impact == pytest.approx(0.244, abs=5e-5)
    slab = decks.michigan_1936_slab(
        spacing=5.17 * ft, wheel=16000 * lb, dead=151 * lb / ft**2, impact=impact, units=units
    )
    moments = np.array([slab.dead_moment, slab.live_sagging, slab.live_hogging, slab.moment]) * 12 / lb
    assert moments == pytest.approx([4036, 35330, -35330 * 5 / 6, 4036 + 35330 + 8620], rel=2e-4)
    assert slab.shear * ft / lb == pytest.approx(2446, abs=0.5)
    least = decks.michigan_1936_least_moment(lane_moment=272206 * lb * ft, spacing=5.17 * ft, units=units)
    assert least / (lb * ft) == pytest.approx(156367, abs=0.5)


def test_lever_rule():
    assert decks.lever_rule(spacing=5.17, gauge=6, gap=3) == pytest.approx(1.42, abs=5e-4)
    assert decks.lever_rule(spacing=2, gauge=6, gap=3) == 1
    assert decks.lever_rule(spacing=10, gauge=6, gap=3) == pytest.approx(0.4 + 1 + 0.7 + 0.1)


def test_stringer():
    beam = decks.stringer(**BEAM, impact=0.244, least_moment=156367)
    assert beam == pytest.approx((115964, 193267, 14.89, 356390, 14237, 25959, 46531), rel=5e-5)
    assert decks.stringer(**BEAM, least_moment=2e5).moment == pytest.approx(315964, abs=0.5)
    feet = decks.stringer_deflection(**BEAM, rigidity=29e6 * 3266.7 / 144)
    assert 12 * np.array(feet) == pytest.approx([0.234, 0.320], abs=5e-4)


@pytest.mark.parametrize("span", [2, 10, 24, 26, 27, 60])
@pytest.mark.parametrize("light", [0, 1, 4])
def test_greatest_moment_matches_a_sweep(span, light):
    x = np.linspace(0, span, 4001)
    swept = x / span * (4 * (span - x) + light * np.maximum(0, span - x - 14))
    beam = decks.stringer(span=span, dead=0, heavy=4, light=light, wheelbase=14)
    assert beam.live_moment == pytest.approx(swept.max(), rel=1e-6)


@pytest.mark.parametrize(("key", "value"), [("span", 0), ("dead", float("nan")), ("light", 1e5)])
def test_bad_arguments_are_named(key, value):
    with pytest.raises(ModelError, match=key):
        decks.stringer(**BEAM | {key: value})
