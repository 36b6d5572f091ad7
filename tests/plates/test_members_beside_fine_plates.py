"""Members that keep their mesh from coarser plates give what they would if they were refined again."""

import logging

import pytest
from slabs import on_girders, run

from intrados.analyses import settled_members

TRAFFIC = {
    "type": "moving",
    "vehicle": {"axles": [100]},
    "lane": {"plate": "slab", "y": 0.5},
    "initial": "load",
}
POST = {"member": "post", "at": 0.4, "value": "My"}
STAGES = [
    {"name": "stub", "add": ["near", "far", {"member": "post", "from": 0.5}]},
    {"name": "loaded", "add": ["post"], "apply": ["load"]},
]
UNIT = {"unit_load": {"plate": "slab", "at": [0.5, 0.5]}}


def on_a_post():
    tree = on_girders(6.0)
    tree["sections"]["slender"] = {"material": "m", "A": 0.02, "Iy": 2e-5, "Iz": 1e-4, "J": 1e-4}
    tree["nodes"] |= {"E": [6, 0, -4]}
    tree["members"]["post"] = {"nodes": ["E", "B"], "section": "slender"}
    tree["supports"] |= {"E": "fixed", "B": ["uy"]}
    tree["cases"]["load"]["loads"].append({"type": "nodal", "node": "B", "fz": -500})
    return tree


@pytest.mark.parametrize(
    ("analysis", "output"),
    [
        ({"type": "nonlinear", "load": "load"}, POST),
        ({"type": "buckling", "load": "load"}, {"value": "factor"}),
        ({"type": "stages", "nonlinear": True, "stages": STAGES}, POST),
        ({"type": "modal", "initial": "load", "member": "post"}, {"value": "frequency"}),
        ({"type": "influence", "initial": "load"}, POST | UNIT),
        (TRAFFIC, POST | {"extreme": "min", "order": "nonlinear"}),
    ],
)
def test_the_answer_is_the_same_from_fewer_solutions(analysis, output, monkeypatch, caplog):
    tree = on_a_post() | {"analyses": {"a": analysis}, "outputs": {"it": {"analysis": "a"} | output}}
    found, meshes = [], []
    for many in (10**9, 0):
        monkeypatch.setattr(settled_members, "_MANY_SHELLS", many)
        caplog.clear()
        with caplog.at_level(logging.INFO, "intrados.mesh"):
            found.append(run(tree).outputs["it"])
        meshes.append(sum("elements" in message for message in caplog.messages))
    assert found[0]
    assert found[1] == pytest.approx(found[0], rel=1e-3)
    assert meshes[1] < meshes[0]
