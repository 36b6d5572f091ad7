"""How rib and deck share moment and wind, against statics and closed forms."""

import json
import tomllib

import numpy as np
import pytest
from builders import ROOT, E, assert_close, frame, line, member, on, parabola, run
from typer.testing import CliRunner

import intrados
from intrados.cli import app

SPAN, RISE, W, PANELS = 100.0, 15.0, 10.0, 20
RIB, DECK = 0.05, 0.15  # Iy
HALF = line("deck", between=(0, 0.5), fz=-W)
# The half-span moment, and Nettleton's Eq. 40 for the even part of the load, which reaches the rib at posts.
ALONE = W * SPAN**2 / 64 + W / 2 * (SPAN / PANELS) ** 2 / 12


def bridge(*loads, tied=False, **analysis):
    """A two-hinged rib with I = Ic sec(slope), and a deck on stiff pinned posts."""
    level = 0.0 if tied else RISE + 2
    nodes = {"A": [0, 0, 0], "B": [SPAN, 0, 0]} | (
        {} if tied else {"L": [0, 0, level], "R": [SPAN, 0, level]}
    )
    members = {
        "rib": member("A", "B", section="rib", axis=parabola(RISE), vary="secant"),
        "deck": member(*("AB" if tied else "LR"), section="deck"),
    }
    for i in range(1, PANELS):
        nodes |= {f"r{i}": on(i / PANELS, "rib"), f"d{i}": on(i / PANELS, "deck")}
        members[f"post{i}"] = member(f"r{i}", f"d{i}", kind="truss", section="post")
    supports = (
        {"A": "hinged", "B": ["uz"]} if tied else {"A": "hinged", "B": "hinged", "L": "hinged", "R": ["uz"]}
    )
    sections = {
        name: {"material": "steel", "A": 50.0, "Iy": i}
        for name, i in (("rib", RIB), ("deck", DECK), ("post", 1))
    }
    share = {"type": "interaction", "load": "load", "ribs": ["rib"], "deck": ["deck"], **analysis}
    return frame(nodes, members, supports, loads, plane="xz", sections=sections, analyses={"share": share})


def test_rib_and_deck_share_the_arch_moment_by_stiffness():
    result = run(bridge(HALF))["share"]
    at = 0.25 + 0.2113 / PANELS  # where the deck's bending between posts is nil
    x = at * SPAN
    whole = W * x * (SPAN / 2 - x) / 4
    assert result.value("rib_moment", at=at) + result.value("deck_moment", at=at) == pytest.approx(
        whole, rel=2e-3
    )
    assert result.value("rib_share", at={"x": x}) == pytest.approx(RIB / (RIB + DECK), rel=0.02)
    assert result.value("couple", at=at) == pytest.approx(0, abs=1e-6)


def test_the_rib_alone_takes_the_whole_moment():
    result = run(bridge(HALF))["share"]
    assert result.value("rib_moment", at=0.25, alone=True) == pytest.approx(ALONE, rel=1e-3)
    assert result.value("deck_moment", at=0.25, alone=True) == pytest.approx(0, abs=1e-5)
    drop = 5 * (W / 2) * (SPAN / 2) ** 4 / (384 * E * RIB)
    assert result.alone.value("uz", member="rib", at=0.25) == pytest.approx(-drop, rel=0.01)
    assert result.response.value("uz", member="rib", at=0.25) == pytest.approx(
        -drop * RIB / (RIB + DECK), rel=0.01
    )


@pytest.mark.parametrize("alone", [False, True])
def test_a_tied_arch_adds_up_to_the_moment_of_a_simple_span(alone):
    found = run(bridge(line("deck", fz=-W), tied=True))["share"].along(37, alone=alone)
    assert_close(
        found.rib_moment + found.deck_moment + found.couple, W * found.x * (SPAN - found.x) / 2, 1e-7
    )
    assert found.couple_share[18] == pytest.approx(1, abs=0.01)


def test_members_drawn_backwards_give_the_same_shares():
    tree = bridge(line("deck", fz=-W), line("rib", fx=3), tied=True)
    forwards = run(tree)["share"].along(14)
    for name in ("rib", "deck"):
        tree["members"][name]["nodes"].reverse()
    backwards = run(tree)["share"].along(14)
    for name in ("rib_moment", "deck_moment", "couple"):
        assert_close(getattr(backwards, name), getattr(forwards, name), 1e-6)


def test_a_rib_that_buckles_without_its_deck_fails_only_if_asked_for():
    euler = 4 * np.pi**2 * E * RIB / SPAN**2 * 8 * RISE / SPAN**2
    result = run(bridge(line("deck", fz=-1.5 * euler), nonlinear=True))
    assert any("acting alone" in warning for warning in result.warnings)
    with pytest.raises(intrados.SolveError, match="acting alone"):
        result["share"].value("rib_moment", at=0.25, alone=True)


def test_wind_is_shared_by_lateral_stiffness():
    """Two beams side by side, linked at midspan, are two springs."""
    nodes = {
        "A": [0, 0, 0],
        "B": [20, 0, 0],
        "L": [0, 3, 0],
        "R": [20, 3, 0],
        "r": on(0.5, "rib"),
        "d": on(0.5, "deck"),
    }
    members = {
        "rib": member("A", "B"),
        "deck": member("L", "R", section="heavy"),
        "link": member("r", "d", kind="truss", section="heavy"),
    }
    share = {"type": "interaction", "load": "load", "ribs": ["rib"], "deck": ["deck"]}
    supports = dict.fromkeys("ABLR", "fixed")
    result = run(frame(nodes, members, supports, [line("deck", fy=2)], analyses={"share": share}))["share"]
    assert result.value("rib_wind_share") == pytest.approx(
        0.5 / 3, rel=1e-3
    )  # half reaches the link; Iz is 1 : 2
    assert result.value("deck_wind_share") == pytest.approx(1 - 0.5 / 3, rel=1e-3)


@pytest.mark.parametrize(
    "name", ["deck-arch", "tied-arch", "half-through-arch", "trussed-arch", "arch-viaduct", "network-arch"]
)
def test_a_generated_bridge_has_a_rib_that_can_act_alone(name):
    tree = tomllib.loads((ROOT / "examples" / f"{name}.toml").read_text(encoding="utf-8"))
    tree["cases"] = {
        "load": {
            "loads": [{"type": "deck_line", "weight": 100}, {"type": "deck_line", "weight": 5, "to": 0.4}]
        }
    }
    tree |= {
        "combinations": {},
        "outputs": {},
        "analyses": {"share": {"type": "interaction", "load": "load"}},
    }
    result = run(tree)["share"]
    for node in result.alone.structure.model.supports:
        assert np.isfinite(result.alone.reaction(node)).all()
    whole, alone = (
        sum(r.reaction(node)[2] for node in r.structure.model.supports)
        for r in (result.response, result.alone)
    )
    assert alone == pytest.approx(whole, rel=1e-7)


def test_outputs_and_tables(tmp_path):
    tree = bridge(HALF)
    tree["outputs"] = {
        "alone": {"analysis": "share", "value": "My", "member": "rib", "at": 0.25, "alone": True},
        "same": {"analysis": "share", "value": "rib_moment", "at": {"x": 25}, "alone": True},
    }
    (file := tmp_path / "model.json").write_text(json.dumps(tree))
    printed = json.loads(CliRunner().invoke(app, ["run", str(file), "--json"]).stdout)
    assert list(printed["outputs"].values()) == pytest.approx([ALONE] * 2, rel=1e-3)
    assert "rib alone [kN·m]" in CliRunner().invoke(app, ["run", str(file)]).stdout


@pytest.mark.parametrize(
    ("analysis", "output", "words"),
    [
        ({"deck": ["rib"]}, {"at": 0.5}, "among the ribs too"),
        ({"deck": []}, {"at": 0.5}, "list the members of the deck"),
        ({}, {}, "say where along the span"),
        ({}, {"at": {"x": 101}}, "an x from 0 to 100"),
        ({}, {"at": 0.5, "member": "rib"}, "whole bridge"),
    ],
)
def test_faults(analysis, output, words):
    tree = bridge(HALF, **analysis) | {
        "outputs": {"o": {"analysis": "share", "value": "rib_share", **output}}
    }
    with pytest.raises(intrados.ModelError, match=words):
        run(tree)


def test_a_share_of_nothing_is_refused():
    result = run(bridge(HALF))["share"]
    with pytest.raises(intrados.SolveError, match="add up to zero"):
        result.value("rib_share", at=0)
    with pytest.raises(intrados.SolveError, match="no lateral force"):
        result.value("rib_wind_share")


def described(*, tied=False, rib=(), deck=(), **analysis):
    sections = {"s": {"material": "steel", "shape": "rectangle", "width": 1, "depth": 1}}
    arch = {"axis": parabola(12), "section": "s", "spacing": 6, "hinges": 2, **dict(rib)}
    parts = {"tie": {"section": "s"}, "hangers": {"section": "s"}, "deck": dict(deck)}
    parts = (
        parts if tied else {"deck": {"level": 14, "section": "s", **dict(deck)}, "columns": {"section": "s"}}
    )
    loads = [
        {"type": "deck_line", "weight": 100, "to": 0.5},
        {"type": "deck_line", "weight": -100, "from": 0.5},
    ]
    tree = frame(
        {},
        {},
        {},
        loads,
        sections=sections,
        analyses={"share": {"type": "interaction", "load": "load", **analysis}},
    )
    return tree | {"bridge": {"type": "arch", "span": 48, "panels": 8, "rib": arch, **parts}}


FLOOR = {"floor_beam": "s"}


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"rib": {"count": 3}},
        {"rib": {"hinges": 3}},
        {"deck": {"crown": "tied"}},
        {"deck": FLOOR},
        {"deck": FLOOR | {"stringers": 3, "spacing": 3}},
        {"deck": FLOOR | {"joints": [2]}},
        {"deck": FLOOR | {"joints": [6]}},
        {"tied": True, "deck": FLOOR},
        {"tied": True, "deck": FLOOR, "rib": {"hinges": 3}},
    ],
    ids=str,
)
def test_alone_the_ribs_carry_an_antisymmetric_load_as_two_simple_spans(keys):
    result = run(described(**keys))["share"]
    assert result.value("rib_moment", at=0.25, alone=True) == pytest.approx(100 * 24**2 / 8, rel=1e-3)


def test_leaning_columns_keep_only_the_grip_of_their_twist():
    found = run(described(rib={"lean": 5}))["share"].value("rib_moment", at=0.25, alone=True)
    assert found == pytest.approx(100 * 24**2 / 8, rel=np.sin(np.radians(5)) ** 2)


def test_an_initial_thrust_magnifies_what_the_load_adds():
    critical = 4 * np.pi**2 * E * (RIB + DECK) / SPAN**2 * 8 * RISE / SPAN**2
    tree = bridge(HALF, line("deck", between=(0.5, 1), fz=W), initial="dead", tied=False)
    tree["cases"]["dead"] = {"loads": [line("rib", fz=-0.3 * critical, per="projection")]}
    tree["analyses"]["bare"] = {
        key: given for key, given in tree["analyses"]["share"].items() if key != "initial"
    }
    tree["analyses"]["second"] = {"type": "nonlinear", "initial": "dead", "load": "load"}
    result = run(tree)
    ratio = result["share"].value("rib_moment", at=0.25) / result["bare"].value("rib_moment", at=0.25)
    assert ratio == pytest.approx(result["second"].magnification("My", member="rib", at=0.25), rel=2e-3)
    assert ratio > 1.3
