"""The closed form that the suite holds a flange of shells to."""

import pytest

from intrados.verification.suite.plates import REACHES, effective_share

# The same problem in plane stress, worked out apart from the suite.
FREE, BETWEEN = (0.9815, 0.9301, 0.7729, 0.6113, 0.3912), (0.9823, 0.9331, 0.7823, 0.6258, 0.4064)


@pytest.mark.parametrize(("free", "expected"), [(True, FREE), (False, BETWEEN)])
def test_the_effective_width_is_as_tabulated_and_near_that_of_en_1993_1_5(free, expected):
    found = [effective_share(reach, 0.2, free=free) for reach in REACHES]
    assert found == pytest.approx(expected, abs=5e-5)
    assert found == pytest.approx([1 / (1 + 6.4 * reach**2) for reach in REACHES], rel=0.06)
