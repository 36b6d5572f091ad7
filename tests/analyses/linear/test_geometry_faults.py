"""Faults that show only once the members are placed in space."""

import pytest
from builders import (
    CANTILEVER,
    CLAMPED,
    EIZ,
    IY,
    SIMPLE,
    A,
    L,
    circle,
    frame,
    line,
    member,
    nodal,
    on,
    parabola,
    point,
    run,
    solve,
    span,
)

from intrados import ModelError

PLANE = {"plane": "xz"}
HORSESHOE = {"axis": circle(10)}
NO_IZ = {"sections": {"plain": {"material": "steel", "A": A, "Iy": IY}}}


def bad(*loads, supports=CLAMPED, **keys):
    return span(supports, *loads, **keys)


def asking(**keys):
    return {"analyses": {"first": {"type": "linear"}}, "outputs": {"it": {"analysis": "first", **keys}}}


FAULTS = {
    "members.beam.nodes: .*no length": bad(end=(0, 0, 0)),
    "members.beam.nodes: .*one point": bad(end=(0, 0, 0), nodes={"Q": on(0.5)}),
    "members.beam: .*no plane": bad(end=(0, 0, L), axis=parabola(1)),
    "members.beam.up: .*along the member": bad(up=[-2, 0, 0]),
    "members.beam.vary: .*vertical": bad(end=(0, 0, L), vary="secant"),
    "members.beam.section: .*out of order": bad(
        section=[[0, "deep"], [{"s": 8}, "flat"], [0.5, "deep"], [1, "deep"]]
    ),
    "members.beam.section: .*leave part": bad(section=[[0, "deep"], [{"x": 9}, "flat"]]),
    "members.beam.offset: .*centre": bad(axis=circle(5), offset={"z": -6}),
    r"members.beam.hinges\[1\]: .*off member": bad(hinges=[{"s": 11}]),
    "nodes.Q.at: .*off member": bad(nodes={"Q": on({"x": -1})}),
    "nodes.B: .*depends on itself": bad(nodes={"B": on(0.5)}),
    r"loads\[1\].at: .*more than once": bad(point({"x": -1}, fz=1), **HORSESHOE),
    r"loads\[1\].at: .*meets x = 0": bad(point({"x": 0}, fz=1), end=(0, 0, L)),
    r"loads\[1\].to: .*from 0 to 10": bad(line(between=(0, {"s": 10.1}), fz=1)),
    r"loads\[1\]: .*must come before": bad(line(between=({"x": 6}, 0.5), fz=1)),
    r"loads\[1\]: .*cannot vary": bad(
        line(between=(0, {"s": 12.5 * 0.6435011087932844}), fz=[1, 2]), **HORSESHOE
    ),
    "supports.Q: .*same joint": bad(supports=CLAMPED | {"Q": "pinned"}, nodes={"Q": on(1)}),
    "outputs.it.at: .*off member": bad(line(fz=1)) | asking(member="beam", at={"x": 12}, value="My"),
    "outputs.it: .*no such value": bad(line(fz=1), supports=SIMPLE, kind="truss")
    | asking(node="B", value="ry"),
    "members.beam: .*leaves the XZ plane": bad(end=(L, 1, 0)) | PLANE,
    "members.beam: .*keep its Y": bad(axis=circle(1), up=[0, 1, 0]) | PLANE,
    "members.beam: .*tilted": bad(roll=30) | PLANE,
    "members.beam.offset: .*leaves the XZ plane": bad(offset={"y": 1}) | PLANE,
    "sections.plain.Iz: ": bad(roll=90) | PLANE | NO_IZ,
    "plain.Iz: .*beam": bad(up=[0, 1, 0]) | PLANE | NO_IZ,
    "members.beam.release: .*bends by My": bad(release={"end": ["Mz"]}) | PLANE,
    "members.beam.release: .*bends by Mz": bad(release={"start": ["My"]}, roll=90) | PLANE,
    r"loads\[1\].fy: .*out of the XZ plane": bad(line(fy=1, axes="local")) | PLANE,
    r"loads\[1\].fz: .*out of the XZ plane": bad(line(fz=1, axes="local"), roll=90) | PLANE,
    r"loads\[1\].offset: .*out of the XZ plane": bad(line(fz=1, offset={"y": 1})) | PLANE,
    r"loads\[1\].gradient_z: .*out of the XZ plane": bad({"type": "temperature", "gradient_z": 9}, roll=90)
    | PLANE,
    "members.beam.hinges: .*out of the XZ plane": bad(hinges=[0.5], roll=90) | PLANE,
}


@pytest.mark.parametrize("words", FAULTS)
def test_a_fault_is_named_with_its_place(words):
    with pytest.raises(ModelError, match=words):
        run(FAULTS[words])


def test_faults_in_several_loads_are_listed_at_once():
    with pytest.raises(ModelError) as caught:
        run(bad(point({"x": 11}, fz=1), point(0.5, fz=1), point({"s": 12}, fz=1)))
    assert [fault.place[3] for fault in caught.value.faults] == [0, 2]


def test_a_plane_member_turned_on_its_side_bends_about_z():
    response = solve(span(CANTILEVER, nodal("B", fz=-1), roll=90) | PLANE)
    assert response.displacement("B")[2] == pytest.approx(-(L**3) / 3 / EIZ)


@pytest.mark.parametrize("scale", [1e-4, 1, 1e4])
def test_nodes_at_one_point_that_are_not_joined_are_warned_of(scale):
    nodes = {name: [x * scale, 0, 0] for name, x in (("A", 0), ("C", 5), ("D", 5 + 1e-9), ("B", 10))}
    result = run(frame(nodes, {"one": member("A", "C"), "two": member("D", "B")}, CLAMPED))
    assert [text.split(" are ")[0] for text in result.warnings] == ['nodes "C" and "D"']


def test_a_node_with_no_member_is_warned_of():
    (warning,) = run(span(CLAMPED, nodes={"C": [5, 0, 0]})).warnings
    assert '"C" belongs to no member' in warning
