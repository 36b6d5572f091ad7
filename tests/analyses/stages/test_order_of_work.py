"""In second order a stage goes on from the state of the last, so the order of the work counts.

The structure is a shallow truss of two bars, whose load at any drop of the crown has a closed form.
"""

import numpy as np
import pytest
from builders import CANTILEVER, SECTIONS, E, example, frame, line, member, nodal, parabola, run, span
from scipy.optimize import brentq, minimize_scalar

import intrados

HALF, RISE, A = 10.0, 0.5, SECTIONS["wire"]["A"]


def load_at(drop):
    rest, length = np.hypot(HALF, RISE), np.hypot(HALF, RISE - drop)
    return 2 * E * A * (rest - length) / rest * (RISE - drop) / length


LIMIT = -minimize_scalar(lambda drop: -load_at(drop), bounds=(0, RISE), options={"xatol": 1e-10}).fun


def drop_under(load, inverted=False):
    low, high = (2 * RISE, 4 * RISE) if inverted else (0, 0.42 * RISE)
    return brentq(lambda drop: load_at(drop) - load, low, high, xtol=1e-13)


def truss(stages, cases, **analyses):
    nodes = {"A": [0, 0, 0], "C": [HALF, 0, RISE], "B": [2 * HALF, 0, 0]}
    members = {"left": member("A", "C", kind="truss"), "right": member("C", "B", kind="truss")}
    return frame(nodes, members, {"A": "pinned", "B": "pinned", "C": ["uz"]}) | {
        "plane": "xz",
        "cases": {name: {"loads": [load]} for name, load in cases.items()},
        "analyses": {"built": {"type": "stages", "nonlinear": True, "stages": stages}, **analyses},
    }


def test_a_snap_while_the_prop_is_struck_is_found_though_the_final_load_is_safe():
    cases = {"heavy": nodal("C", fz=-1.2 * LIMIT), "lift": nodal("C", fz=0.7 * LIMIT)}
    propped = {"name": "propped", "apply": ["heavy"]}
    with pytest.raises(
        intrados.SolveError, match=r'"struck".*of the removal, at a limit point.*removal acts before'
    ) as caught:
        run(truss([propped, {"name": "struck", "unsupport": ["C"], "apply": ["lift"]}], cases))
    assert caught.value.fraction == pytest.approx(1 / 1.2, rel=1e-4)

    safe = [propped, {"name": "lightened", "apply": ["lift"]}, {"name": "struck", "unsupport": ["C"]}]
    drop = -run(truss(safe, cases))["built"]["struck"].value("uz", node="C")
    assert drop == pytest.approx(drop_under(0.5 * LIMIT), rel=1e-7)


def test_a_failure_is_a_fraction_of_the_load_of_its_own_stage():
    stages = [{"name": "first", "unsupport": ["C"], "apply": ["part"]}, {"name": "second", "apply": ["part"]}]
    with pytest.raises(intrados.SolveError, match=r"\"second\".*of the stage's load") as caught:
        run(truss(stages, {"part": nodal("C", fz=-0.8 * LIMIT)}))
    assert caught.value.fraction == pytest.approx(0.25, rel=1e-4)
    assert -caught.value.last.value("uz", node="C") == pytest.approx(0.4226 * RISE, rel=0.01)


def test_a_truss_that_was_pulled_through_stays_inverted_in_later_stages_and_after_them():
    cases = {"pull": {"type": "movement", "node": "C", "uz": -2.1 * RISE}, "P": nodal("C", fz=-0.5 * LIMIT)}
    stages = [{"name": "pulled", "apply": ["pull"]}, {"name": "free", "unsupport": ["C"]}]
    after = {"after": {"analysis": "built"}}
    result = run(
        truss(
            [*stages, {"name": "loaded", "apply": ["P"]}],
            cases,
            more={"type": "nonlinear", "load": "P", **after},
            most={"type": "path", "load": "P", "initial": "P", "until": {"factor": 2}, **after},
        )
    )
    assert result["built"]["free"].value("uz", node="C") == pytest.approx(-2 * RISE, rel=1e-8)
    for response, times in (
        (result["built"]["loaded"], 1),
        (result["more"], 2),
        (result["most"].response, 4),
    ):
        assert -response.value("uz", node="C") == pytest.approx(drop_under(times * LIMIT / 2, True), rel=1e-7)


def hung(stages):
    """A pinned strut, held up by a prop or by a cable 5 m long."""
    nodes = {"A": [0, 0, 0], "B": [10, 0, 0], "T": [10, 0, 5]}
    members = {"strut": member("A", "B", kind="truss"), "cable": member("B", "T", kind="cable")}
    cases = {"P": [nodal("B", fz=-100)], "raise": [{"type": "movement", "node": "B", "uz": 0.01}]}
    tree = frame(nodes, members, {"A": "pinned", "T": "pinned", "B": ["uz"]}) | {
        "plane": "xz",
        "cases": {name: {"loads": loads} for name, loads in cases.items()},
        "analyses": {"built": {"type": "stages", "nonlinear": True, "stages": stages}},
    }
    return run(tree)["built"]["struck"]


def test_a_structure_is_lowered_onto_a_cable_that_was_slack():
    struck = hung([{"name": "raised", "apply": ["raise", "P"]}, {"name": "struck", "unsupport": ["B"]}])
    assert struck.value("N", member="cable", at=0.5) == pytest.approx(100, rel=1e-6)
    assert struck.value("uz", node="B") == pytest.approx(-100 * 5 / (E * A), rel=1e-4)


def test_a_cable_that_comes_with_the_removal_takes_the_load_that_comes_with_it():
    struck = hung(
        [{"name": "propped"}, {"name": "struck", "add": ["cable"], "unsupport": ["B"], "apply": ["P"]}]
    )
    assert struck.value("N", member="cable", at=0.5) == pytest.approx(100, rel=1e-6)


def test_an_elastic_structure_returns_to_rest_when_all_its_load_is_taken_off():
    tree = span(CANTILEVER, line(fz=-30, fy=5), nodal("B", fx=-200, mx=20), axis=parabola(2))
    stages = [{"name": name, "apply": [name]} for name in ("load", "off")]
    analyses = {
        "built": {"type": "stages", "nonlinear": True, "stages": stages},
        "at once": {"type": "nonlinear", "initial": "load", "load": "off"},
        "later": {"type": "nonlinear", "load": "off", "after": {"analysis": "built", "stage": "load"}},
    }
    result = run(tree | {"analyses": analyses, "combinations": {"off": {"load": -1}}})
    assert result["built"]["load"].value("uz", node="B") < -0.3
    for response in (result["built"]["off"], result["at once"], result["later"]):
        assert np.abs(response.displacement("B")).max() < 1e-10
        assert np.abs(response.reaction("A")).max() < 1e-6


def test_a_state_is_handed_to_a_mesh_whose_elements_straddle_its_nodes():
    """The locked rib is two-hinged, so it takes traffic as one that was built so, under the same thrust."""
    tree, traffic = (
        example("three-then-two-hinged"),
        {"type": "moving", "lane": ["rib"], "vehicle": {"axles": [10]}},
    )
    outputs = {"M": {"analysis": "it", "member": "rib", "at": 0.25, "value": "My", "extreme": "max"}}
    analyses = {"build": tree["analyses"]["build"], "it": traffic | {"after": {"analysis": "build"}}}
    staged = run(tree | {"analyses": analyses, "outputs": outputs})
    del tree["members"]["rib"]["hinges"]
    tree["combinations"] = {"all": {"weight": 1, "crane": 1}}
    whole = run(tree | {"analyses": {"it": traffic | {"initial": "all"}}, "outputs": outputs})
    assert staged.outputs["M"] == pytest.approx(whole.outputs["M"], rel=2e-3)
