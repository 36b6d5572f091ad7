"""Positions that a curve gives in closed form, against the search that serves any curve."""

import numpy as np
import pytest

from intrados.geometry.curves import Circle, Curve, Line, Parabola

START, UP = np.array([3.0, 1.0, -2.0]), np.array([0.0, 0.6, 0.8])


@pytest.mark.parametrize("rise", [1e-6, 2.0, -2.0, 5.0, 9.0, -9.0])
@pytest.mark.parametrize("climb", [0.0, 4.0, -15.0])
def test_a_fraction_of_the_chord_on_a_circle(rise, climb):
    circle = Circle(START, np.array([10.0, 0.0, 0.0]) + climb * UP, UP, rise)
    for fraction in (0.0, 1e-9, 0.1, 0.5, 0.77, 1 - 1e-6, 1.0):
        assert circle.at_fraction(fraction) == pytest.approx(Curve.at_fraction(circle, fraction), abs=1e-12)


@pytest.mark.parametrize("run", [10.0, -10.0, 0.0])
def test_a_global_x_on_a_line_and_a_parabola(run):
    chord = np.array([run, 4.0, 1.0])
    for curve in (Line(START, chord, UP), Parabola(START, chord, UP, 3.0)):
        for t in (-1e-6, -1e-11, 0.0, 0.3, curve.breaks[1] + 1e-11, 1 + 1e-11, 1.1):
            x = START[0] + t * run
            assert curve.at_x(x) == pytest.approx(Curve.at_x(curve, x), abs=1e-13)


def test_a_panel_ends_at_the_summit_of_a_sloping_parabola():
    parabola = Parabola(START, np.array([10.0, 0.0, 3.0]), np.array([0.0, 0.0, 1.0]), 2.0)
    assert 0.5 + 3 / 16 in parabola.breaks
