"""The mesh that chooses itself, against a far finer one, on arches with no closed form."""

import numpy as np
import pytest
from frames import buckle, deform, frame, line, member, point, promised

RIB = {"A": 3e7, "Iy": 6e6, "Iz": 8e6, "J": 3e6}
SECTIONS = {
    "s": RIB,
    "haunch": {key: 3 * size for key, size in RIB.items()},
    "deck": RIB | {"Iy": 3e6, "Asy": 4e6, "Asz": 4e6},
    "hanger": {"A": 1e6, "Iy": 2e3, "Iz": 2e3, "J": 1e3},
}
HAUNCHED = {"section": [[0, "haunch"], [0.4, "s"], [1, "haunch"]]}


def bridge(keys, tied, plane, divisions=None):
    nodes, supports, loaded = {"A": [0, 0, 0], "B": [80, 0, 0]}, {"A": "fixed", "B": "hinged"}, "m"
    members = {"m": member("A", "B", axis={"shape": "circle", "rise": 17}) | keys}
    if tied:
        members["deck"], supports["B"], loaded = member("A", "B", "deck"), ["uy", "uz", "rx", "rz"], "deck"
        for i in (1, 2, 3):
            nodes |= {f"r{i}": {"on": "m", "at": i / 4}, f"d{i}": {"on": "deck", "at": i / 4}}
            members[f"h{i}"] = member(f"r{i}", f"d{i}", "hanger")
    members = {name: given | {"divisions": divisions} for name, given in members.items()}
    loads = [
        line(loaded, fz=-300, per="projection"),
        line(loaded, fz=-90, to=0.43),
        point(0.26, loaded, fz=-2e3),
    ]
    return frame(nodes, members, supports, loads + ([] if plane else [line(fy=5)]), plane=plane, **SECTIONS)


bridges = pytest.mark.parametrize(
    "kind",
    [({"hinges": [0.55]}, False, True), (HAUNCHED, False, False), ({}, True, True), (HAUNCHED, True, False)],
    ids=["hinge", "haunches in space", "tied", "tied in space"],
)


@bridges
def test_estimate_bounds_the_error_of_buckling_factors(kind):
    chosen, fine = (buckle(bridge(*kind, divisions), modes=3) for divisions in (None, 400))
    assert np.abs(chosen.factors / fine.factors - 1).max() <= chosen.mesh_error <= 1e-3
    assert fine.mesh_error is None


@bridges
def test_diagrams_are_within_the_promise(kind):
    chosen, fine = (deform(bridge(*kind, divisions)).along("m", 24) for divisions in (None, 300))
    for name in ["N", "Vz", "My", "ux", "uz", "ry"] + ([] if kind[2] else ["Vy", "T", "Mz", "uy", "rx"]):
        exact = getattr(fine, name)
        assert getattr(chosen, name) == promised(exact, np.abs(exact).max()), name


def test_torque_at_a_fork_does_not_depend_on_the_steps():
    model = bridge({}, True, False, 12)
    model["supports"]["B"] = ["uy", "uz", "rx"]
    chosen, fine = (deform(model, steps=steps).value("T", member="deck", at=0.6) for steps in (None, 50))
    assert chosen == promised(fine)
