"""High modes, which are waves of stretch and twist as well as of bending."""

import numpy as np
import pytest
from builders import EI, EIZ, GJ, IY, IZ, SIMPLE, WEIGHT, A, E, L, run, span


def test_a_hundred_modes_of_a_beam():
    count, density = 100, WEIGHT / 9.80665
    n = np.arange(1, count + 1)
    bending = [np.pi * n**2 / (2 * L**2) * np.sqrt(stiffness / (density * A)) for stiffness in (EI, EIZ)]
    waves = [(2 * n - 1) / (4 * L) * np.sqrt(modulus / density) for modulus in (E, GJ / (IY + IZ))]
    result = run(span(SIMPLE) | {"analyses": {"it": {"type": "modal", "modes": count}}})["it"]
    assert result.frequencies == pytest.approx(np.sort([*bending, *waves], axis=None)[:count], rel=1e-3)
    assert result.elements <= 8 * count


def test_sixty_buckling_modes_of_a_column():
    tree = span(SIMPLE, {"type": "nodal", "node": "B", "fx": -1})
    result = run(
        tree | {"plane": "xz", "analyses": {"it": {"type": "buckling", "load": "load", "modes": 60}}}
    )
    assert result["it"].factors == pytest.approx((np.arange(1, 61) * np.pi / L) ** 2 * EI, rel=1e-3)
