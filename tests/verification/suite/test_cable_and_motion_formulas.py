"""The closed forms behind the groups for cables and motion, against figures that were worked out apart."""

import numpy as np
import pytest

from intrados.verification.suite.catenaries import Catenary, loaded_joint, square_net
from intrados.verification.suite.sine_modes import SimpleBeam, hslm_a


@pytest.mark.parametrize(
    ("span", "pull", "lift"),
    [(20, 3.0606, 19.932), (60, 22.146, 15.734), (80, 504.10, -328.87), (100, 4.2585e6, -2.5550e6)],
)
def test_the_heated_cable(span, pull, lift):
    found = Catenary(100, 1, 3e7, 6.5e-4).forces(span, 60)
    assert (found[0], 100 - found[1]) == pytest.approx((pull, lift), rel=5e-5)


def test_obriens_cable_and_saafans_net():
    left, right = (Catenary(length, 0.04612, 131e6 * 548.4e-6) for length in (125.847, 186.855))
    found = loaded_joint(left, right, 304.8, (121.92, 29.276), 35.586)
    assert found == pytest.approx((-0.8592122, 5.625035, 89.44403), rel=1e-6)
    inner, outer = (Catenary(length, 1.459e-3, 82.737e6 * 146.45e-6) for length in (30.419, 31.76))
    assert square_net(inner, outer, 30.48, 9.144, 35.586) == pytest.approx((0.04045, 0.4495), rel=2e-4)


def test_frybas_series_on_yang_and_yaus_beam():
    beam, t = SimpleBeam(25, 2.87e9 * 2.9, 2303), np.linspace(0, 25 / 27.78, 2001)
    drop, _ = beam.crossed(5750 * 9.81, np.zeros(1), 27.78, t, 20)
    assert (drop.max(), drop[1000]) == pytest.approx((2.3968e-3, 2.0295e-3), rel=1e-4)


def test_a_train_at_resonance():
    offsets, t = hslm_a(18, 18, 2), np.linspace(0, 9, 9001)
    assert (len(offsets), offsets[-1]) == pytest.approx((50, 397.525))
    drop, acceleration = SimpleBeam(30, 7.3863e7, 25, 0.01).crossed(170, offsets, 54, t, 1)
    assert (drop.max(), -acceleration.min()) == pytest.approx((0.0140901, 3.364934), rel=2e-4)


def test_a_released_beam_starts_at_rest_and_overshoots_by_the_damped_half_cycle():
    beam = SimpleBeam(30, 4e6, 3, 0.02)
    t, static = np.linspace(0, 0.5, 5001), 30**3 / (48 * 4e6)
    assert beam.released(1, t, 99)[0] == pytest.approx(0, abs=1e-6 * static)
    overshoot = np.exp(-np.pi * 0.02 / np.sqrt(1 - 0.02**2))
    assert beam.released(1, t, 1).max() == pytest.approx(static * (1 + 96 / np.pi**4 * overshoot), rel=1e-6)
