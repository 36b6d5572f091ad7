"""Mechanisms are named, and sound structures solve however ill their equations."""

import numpy as np
import pytest
from builders import (
    CANTILEVER,
    CLAMPED,
    EI,
    GJ,
    PLAIN,
    SECTIONS,
    SIMPLE,
    E,
    G,
    L,
    assert_close,
    frame,
    member,
    nodal,
    parabola,
    run,
    solve,
    span,
    value,
)

from intrados import SolveError

P = 50.0
SCALES = pytest.mark.parametrize("scale", [1e-6, 1.0, 1e6])


@SCALES
@pytest.mark.parametrize(
    ("supports", "keys", "words"),
    [
        ({}, {}, "node"),
        ({"A": ["uy", "uz", "rx"], "B": ["uy", "uz"]}, {}, "move in ux"),
        ({"A": "pinned", "B": "pinned"}, {}, "turn in rx"),
        ({"A": "hinged"}, {}, '"B".*move in uz'),
        (SIMPLE, {"hinges": [0.3]}, '"beam" at 0.3.*move in uz'),
        (CLAMPED, {"release": {"start": ["T"], "end": ["T"]}}, '"beam".*turn in rx'),
        (CLAMPED, {"release": {"start": ["N"], "end": ["N"]}}, '"beam".*move in ux'),
        (CLAMPED, {"hinges": [0.2, 0.5, 0.8]}, '"beam" at 0.5.*move in uz'),
        ({"A": "pinned", "B": ["uy"]}, {"kind": "truss"}, '"B".*move in uz'),
        ({"A": SIMPLE["A"], "B": {"fix": ["uy", "uz"], "skew": {"y": 90}}}, {}, '"B".*move in uz'),
    ],
)
def test_a_mechanism_is_named(supports, keys, words, scale):
    with pytest.raises(SolveError, match=f"mechanism.*{words}"):
        run(span(supports, end=(L * scale, 0, 0), **keys))


def test_an_arch_on_two_pins_falls_sideways():
    with pytest.raises(SolveError, match=r"mechanism.*rx"):
        run(span({"A": "pinned", "B": "pinned"}, axis=parabola(2)))


def pratt(panels, scale=1.0, without=None):
    nodes = {
        f"{row}{i}": [4 * i * scale, 0, z * scale]
        for i in range(panels + 1)
        for row, z in (("b", 0), ("t", 3))
    }
    pairs = [(f"b{i}", f"t{i}") for i in range(panels + 1)]
    pairs += [(f"{a}{i}", f"{b}{i + 1}") for i in range(panels) for a, b in ("bb", "tt", "tb")]
    members = {a + b: member(a, b, kind="truss") for a, b in pairs if a + b != without}
    supports = {"b0": "pinned", f"b{panels}": ["uz"]}
    return frame(nodes, members, supports, [nodal(f"b{panels // 2}", fz=-P)], plane="xz")


@pytest.mark.parametrize(("panels", "scale"), [(4, 1), (30, 1e-4), (30, 1e4), (600, 1)])
def test_a_truss_stands_until_one_bar_is_taken_out(panels, scale):
    half = panels // 2
    chord = f"t{half - 1}t{half}"
    assert value(solve(pratt(panels, scale)), "N", 0.5, of=chord) == pytest.approx(-P * panels / 3)
    with pytest.raises(SolveError, match=f'mechanism.*"[bt]{half}".*uz'):
        run(pratt(panels, scale, chord))
    with pytest.raises(SolveError, match=r'mechanism.*"[bt]2".*uz'):
        run(pratt(panels, scale, "t1b2"))


@pytest.mark.parametrize(
    ("end", "plane"), [((L, 0, 0), {"plane": "xz"}), ((6, 0, 8), {"plane": "xz"}), ((3.6, 4.8, 8), {})]
)
@pytest.mark.parametrize("as_members", [False, True])
def test_a_cantilever_of_a_thousand_elements(end, plane, as_members):
    across = np.cross(end, np.cross([0, 0, 1], end))
    across = across / np.linalg.norm(across)
    tree = span(CANTILEVER, nodal("B", fx=across[0], fy=across[1], fz=across[2]), end=end, divisions=1000)
    if as_members:
        names = ["A", *map(str, range(1, 1000)), "B"]
        tree["nodes"] = dict(zip(names, np.linspace([0, 0, 0], end, 1001).tolist(), strict=True))
        tree["members"] = {name: member(name, names[i + 1]) for i, name in enumerate(names[:-1])}
    response = solve(tree | plane)
    assert_close(response.displacement("B")[:3], across * L**3 / 3 / EI, 1e-7)
    assert value(response, "My", 0, of="A" if as_members else "beam") == pytest.approx(L)


@pytest.mark.parametrize("power", range(-16, 17, 2))
def test_a_contrast_of_stiffness_is_solved_or_refused(power):
    tree = span(CANTILEVER, nodal("C", fz=-P), nodes={"C": [L, 5, 0]})
    tree["materials"]["other"] = {"E": E * 10.0**power, "G": G * 10.0**power}
    tree["sections"] = SECTIONS | {"other": PLAIN | {"material": "other"}}
    tree["members"]["arm"] = member("B", "C", section="other")
    try:
        response = solve(tree)
    except SolveError as error:
        refusal = str(error)
    else:
        drop = P * (L**3 / 3 / EI + 25 * L / GJ + 125 / 3 / EI / 10.0**power)
        assert response.displacement("C")[2] == pytest.approx(-drop, rel=1e-4)
        assert value(response, "My", 0, of="arm") == pytest.approx(-5 * P, rel=1e-4)
        return
    assert power > 6
    assert "rounding" in refusal


def test_a_shallow_truss_is_no_mechanism():
    nodes = {"A": [0, 0, 0], "C": [5, 0, 5e-4], "B": [10, 0, 0]}
    members = {name: member(name, "C", kind="truss") for name in "AB"}
    result = run(frame(nodes, members, {"A": "pinned", "B": "pinned"}, [nodal("C", fz=-P)], plane="xz"))
    assert result["linear"]["load"].reaction("A")[0] == pytest.approx(P / 2e-4)
    assert any("beyond first-order theory" in text for text in result.warnings)


def test_a_load_on_a_node_with_no_member_is_refused():
    with pytest.raises(SolveError, match=r'"C".*no member'):
        run(span(CANTILEVER, nodal("C", fz=-P), nodes={"C": [5, 0, 0]}))
