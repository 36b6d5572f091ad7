"""The steps in compiled code, against the stepper that takes every step in Python."""

import numpy as np
import pytest
from builders import CANTILEVER, EI, L, assert_close, line, nodal, parabola, run, span

from intrados import SolveError
from intrados.fem.solvers import load_control

BENDING = nodal("B", fy=0.3 * EI / L**2, fz=-2 * EI / L**2)
SPRUNG = {"A": "fixed", "B": {"springs": {"uz": EI / L**3}}}
HINGED = {"A": "hinged", "B": "hinged"}
MODELS = {
    "nodal": span(CANTILEVER, BENDING, divisions=11),
    "on an arm and a spring": span(SPRUNG, BENDING | {"offset": [0, 0.2, 0.5]}, divisions=5),
    "along it": span(CANTILEVER, line(fz=-3 * EI / L**3), {"type": "strain", "value": 0.01}, divisions=5),
    "past buckling": span(CANTILEVER, nodal("B", fx=-2 * EI / L**2), divisions=5),
    "past a snap": span(HINGED, line(fz=-3e3), axis=parabola(0.4), divisions=8) | {"plane": "xz"},
}


def followed(tree, steps, caplog):
    """The translations at the end, or at the last stable state; and the steps that were passed."""
    caplog.clear()
    analysis = {"type": "nonlinear", "load": "load"} | ({"steps": steps} if steps else {})
    with caplog.at_level("INFO", "intrados.progress"):
        try:
            found, reached = run(tree | {"analyses": {"second": analysis}})["second"], 1.0
        except SolveError as error:
            found, reached = error.last, error.fraction
    passed = [record.args[0] for record in caplog.records if record.name == "intrados.progress"]
    return found.solution.state.u[:, :3], reached, np.array(passed), getattr(found, "iterations", 0)


@pytest.mark.parametrize("steps", [None, 12])
@pytest.mark.parametrize("name", MODELS)
def test_they_pass_the_same_points_to_the_same_end(name, steps, caplog, monkeypatch):
    u, reached, passed, iterations = followed(MODELS[name], steps, caplog)
    monkeypatch.setattr(load_control, "is_ordinary", lambda ramp, start: False)
    slow = followed(MODELS[name], steps, caplog)
    assert (reached < 1) == name.startswith("past")
    assert_close(u, slow[0], 1e-9 if reached == 1 else 1e-2)
    assert reached == pytest.approx(slow[1], rel=2e-5)
    assert passed[:10] == pytest.approx(slow[2][:10], rel=1e-3)
    assert abs(iterations - slow[3]) <= 1
