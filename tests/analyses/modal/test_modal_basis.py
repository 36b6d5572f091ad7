"""The modes that time history and footfall add up."""

import numpy as np
import pytest

import intrados
from intrados.analyses.job import Job
from intrados.analyses.modal.basis import settled_modes
from intrados.analyses.runner import ready

G, EI, MASS, SPAN = 9.80665, 2e5, 0.5, 20.0


def beams(count=1, **member):
    """Equal simple spans that do not touch, so that each frequency comes `count` times."""
    tree = {
        "format": 1,
        "units": {"force": "kN", "length": "m"},
        "plane": "xz",
        "materials": {"steel": {"E": 2e8, "nu": 0.3, "unit_weight": MASS * G / 100}},
        "sections": {"s": {"material": "steel", "A": 100, "Iy": EI / 2e8}},
        "nodes": {f"{end}{i}": [x, 0, i] for i in range(count) for end, x in (("a", 0), ("b", SPAN))},
        "members": {f"m{i}": {"nodes": [f"a{i}", f"b{i}"], "section": "s", **member} for i in range(count)},
        "supports": {f"{end}{i}": ["ux", "uz"] for i in range(count) for end in "ab"},
        "analyses": {"modes": {"type": "modal"}},
    }
    model = intrados.load(tree)
    return Job("modes", model.analyses["modes"], model, ready(model))


def exact(n):
    return np.asarray(n) ** 2 * np.pi / (2 * SPAN**2) * np.sqrt(EI / MASS)


def test_all_the_modes_below_a_frequency_have_unit_mass():
    basis = settled_modes(beams(), below=exact(40.5), tolerance=1e-3)
    assert basis.frequencies == pytest.approx(exact(np.arange(1, 41)), rel=1.2e-3)
    motions, rows = basis.motions, basis.vectors.reshape(40, -1)
    assert rows @ motions.mass.times(basis.vectors).reshape(40, -1).T == pytest.approx(np.eye(40), abs=1e-4)
    assert np.abs(basis.vectors[0, :, 2]).max() == pytest.approx(np.sqrt(2 / (MASS * SPAN)), rel=1e-3)
    assert motions.total == pytest.approx(MASS * SPAN)


def test_a_frequency_that_comes_sixty_times_is_found_sixty_times():
    basis = settled_modes(beams(60, divisions=8), below=exact(2.5))
    assert basis.frequencies == pytest.approx(exact([1, 2]).repeat(60), rel=1e-3)


def test_a_count_gives_so_many_or_all_that_there_are():
    assert settled_modes(beams(), count=3).frequencies == pytest.approx(exact([1, 2, 3]), rel=0.011)
    assert len(settled_modes(beams(divisions=2), count=50).squares) == 5
    assert not len(settled_modes(beams(), below=exact(0.9)).squares)
