"""Length camber, free strains that vary along members, and a rib warmer than its tie."""

import pickle

import numpy as np
import pytest
from builders import (
    ALPHA,
    CANTILEVER,
    CLAMPED,
    EA,
    EI,
    SIMPLE,
    L,
    assert_close,
    circle,
    frame,
    line,
    member,
    nodal,
    on,
    parabola,
    point,
    random_frame,
    run,
    solve,
    span,
    value,
)

import intrados
from intrados import ModelError, SolveError
from intrados.analyses.runner import ready
from intrados.fem.assembly.division import as_given
from intrados.fem.assembly.loading import place
from intrados.fem.assembly.mesh import build_mesh
from intrados.fem.results.recovery import elastic_strains
from intrados.fem.results.response import Response
from intrados.fem.solvers.first_order import FirstOrder
from intrados.loads.table import combine

FORCES, MOTIONS = ("N", "Vy", "Vz", "T", "My", "Mz"), ("ux", "uy", "uz", "rx", "ry", "rz")
PLACES = (0, 0.13, 0.5, 0.77, 1)


def camber(*members, load="load"):
    return {"type": "camber", "members": list(members), "load": load}


def along(response, names, of="beam"):
    return np.array([[value(response, name, at, of=of) for at in PLACES] for name in names])


def tied_arch(panels, hanger, *loads):
    """A rib "beam" of span 40 and rise 8."""
    nodes, members = {"A": [0, 0, 0], "B": [40, 0, 0]}, {}
    for i in range(1, panels):
        nodes |= {f"top{i}": on(i / panels), f"foot{i}": on(i / panels, "tie")}
        members[f"hanger{i}"] = member(f"top{i}", f"foot{i}", kind=hanger)
    groups = {"hangers": list(members)}
    members |= {"beam": member("A", "B", axis=parabola(8), vary="secant"), "tie": member("A", "B")}
    return frame(nodes, members, {"A": "hinged", "B": ["uz"]}, loads, plane="xz", groups=groups)


@pytest.mark.parametrize("divisions", [1, 5])
@pytest.mark.parametrize("axis", [parabola(2), circle(4), parabola(0.2)])
def test_load_and_camber_give_the_inextensible_answer(axis, divisions):
    """In a flatter arch, the trace of strain that `neglect` keeps would show in the expected figures."""
    loads = [{"type": "self_weight"}, point(0.3, fz=-50, fx=20, fy=5), {"type": "temperature", "change": 0.1}]
    keys = {"axis": axis, "section": [[0, "deep"], [0.6, "flat"], [1, "deep"]], "divisions": divisions}
    found, expected = (
        solve(span(CLAMPED, *loads, camber("beam"), **keys)),
        solve(span(CLAMPED, *loads, **keys), "axial"),
    )
    for names in (FORCES, MOTIONS):
        assert_close(along(found, names), along(expected, names), 1e-8)


def test_camber_alone_is_the_opposite_of_shortening():
    tree = span(CANTILEVER, line(fx=-3))
    tree["cases"]["built"] = {"loads": [camber("beam", load="twice")]}
    tree["combinations"] = {"twice": {"load": 2, "built": 1}, "half": {"built": 0.5}}
    x = L * np.array(PLACES)
    assert_close(along(run(tree)["linear"]["half"], ["ux"])[0], 3 * (L * x - x**2 / 2) / EA)


@pytest.mark.parametrize("hanger", ["truss", "cable"])
def test_a_cambered_tied_arch_is_as_if_nothing_stretched(hanger):
    loads = line("tie", fz=-10), point(0.3, "tie", fz=-20)
    found = solve(tied_arch(6, hanger, *loads, camber("beam", "tie"), camber("hangers")))
    stiff = tied_arch(6, "beam", *loads)
    for name in stiff["groups"]["hangers"]:
        stiff["members"][name]["release"] = {"start": ["My"], "end": ["My"]}
    expected = solve(stiff, "axial")
    for name in ("beam", "tie"):
        for names in (["N"], ["My"], ["ux", "uz"]):
            assert_close(along(found, names, name), along(expected, names, name), 1e-8)


@pytest.mark.parametrize("kind", ["linear", "nonlinear"])
def test_a_cambered_funicular_rib_stays_where_it_was_drawn(kind):
    tree = span(SIMPLE, line(fz=-100, per="projection"), camber("beam", "tie"), axis=parabola(2))
    tree["members"]["tie"] = member("A", "B", kind="cable")
    result = run(
        tree
        | {
            "plane": "xz",
            "analyses": {"one": {"type": kind} | ({"load": "load"} if kind != "linear" else {})},
        }
    )
    response = result["one"]["load"] if kind == "linear" else result["one"]
    thrust = 100 * L**2 / 16
    assert value(response, "N", 0.5, of="tie") == pytest.approx(thrust, rel=1e-7)
    assert np.abs(along(response, ["My"])).max() < 1e-7 * thrust
    assert np.abs(along(response, ["ux", "uz"])).max() < 1e-5 * thrust * L / EA


def test_only_the_listed_members_are_cambered():
    """A column of two like lengths between fixed ends: the cambered one takes all of a load at the joint."""
    nodes = {"A": [0, 0, 0], "C": [5, 0, 0], "B": [10, 0, 0]}
    members = {"beam": member("A", "C"), "other": member("C", "B")}
    response = solve(frame(nodes, members, CLAMPED, [nodal("C", fx=12), camber("beam")]))
    assert_close([value(response, "N", 0.5, of=name) for name in members], [12, 0])


def test_members_in_line_share_a_load_as_they_would_uncambered():
    response = solve(span(CLAMPED, point(0.25, fx=12), camber("beam")))
    assert_close(along(response, ["N"])[0], [9, 9, -3, -3, -3])
    assert np.abs(along(response, ["ux"])).max() < 1e-9 * 12 * L / EA


def test_a_camber_with_no_answer_is_refused():
    with pytest.raises(SolveError, match=r'camber for "load".*cannot keep its length'):
        run(span(CLAMPED, {"type": "temperature", "change": 10}, camber("beam")))


@pytest.mark.parametrize(
    ("loads", "words"),
    [
        ([camber("beam")], "no load but camber"),
        ([line(fz=-1), camber("beam"), camber("beam")], "already cambered"),
        ([line(fz=-1), camber()], "members: is empty"),
        ([line(fz=-1), camber("beam", load="lode")], 'did you mean "load"'),
    ],
)
def test_faults(loads, words):
    with pytest.raises(ModelError, match=words):
        run(span(CLAMPED, *loads))


@pytest.mark.parametrize("seed", range(3))
def test_strains_in_proportion_to_the_elastic_ones_move_a_structure_and_stress_nothing(seed):
    """Uniform creep of a structure on unyielding supports, which uses all six strains."""
    tree = random_frame(seed, cable=False)
    tree["supports"] = dict.fromkeys("ABC", "fixed")
    loads = tree["cases"]["load"]["loads"]
    loads[:] = [load for load in loads if load["type"] in ("nodal", "point", "line")]
    structure = ready(intrados.load(tree))
    first = FirstOrder(build_mesh(structure, as_given(structure), ()))
    loads = structure.loads("load")
    elastic = first.solve(loads, place(first.mesh, loads)[0])
    creep = structure.loads(None)._replace(varying=elastic_strains(elastic, np.arange(len(tree["members"]))))
    loads = pickle.loads(pickle.dumps(combine([(1.0, loads), (1.5, creep), (0.5, creep)])))
    before, after = (
        Response(structure, elastic),
        Response(structure, first.solve(loads, place(first.mesh, loads)[0])),
    )
    for name in ("west", "left", "right", "post", "tie"):
        assert_close(along(after, FORCES, name), along(before, FORCES, name), 1e-7)
        assert_close(along(after, MOTIONS, name), 3 * along(before, MOTIONS, name), 1e-7)


def test_a_rib_warmer_than_its_tie():
    """Nettleton, Arch Bridges, equation 4a with the inertias of rib and tie added; it neglects stretch."""
    warm = [{"type": "temperature", "members": ["beam"], "change": 25}]
    warm.append({"type": "temperature", "members": ["tie"], "change": 10})
    tree = tied_arch(20, "truss", *warm)
    tree["cases"]["load"]["loads"].append({"type": "temperature", "members": ["hangers"], "change": 25})
    force = value(solve(tree, "axial"), "N", 0.5, of="tie")
    assert force == pytest.approx(15 * 2 * EI * ALPHA * 15 / (8 * 8**2), rel=1e-3)
