"""A load that stands on a support leaves only rounding in the cables."""

import pytest
from builders import point, run
from slack_models import braced


@pytest.mark.parametrize("depth", [5.047199224404633, 4.1, 5.0])
def test_the_cables_settle(depth):
    tree = braced(1, 8, depth) | {"analyses": {"it": {"type": "linear"}}}
    tree["cases"] = {"load": {"loads": [point({"x": 0.0}, fz=-110)]}}
    assert run(tree)["it"]["load"].reaction("A")[2] == pytest.approx(110)
