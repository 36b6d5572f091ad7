"""Lost members under loads that stand still, against models without them."""

import math

import numpy as np
import pytest
from builders import assert_close, frame, line, member, nodal, on, point, run
from loss_models import bowstring, by_definition, solved, with_loss, without

from intrados import SolveError

PLACES = [
    ("My", {"member": "tie", "at": 0.3}),
    ("N", {"member": "rib", "at": 0.41}),
    ("uz", {"member": "tie", "at": 0.55}),
    ("stress_top", {"member": "rib", "at": 0.2}),
    ("stress_max", {"member": "tie", "at": 0.4}),
    ("ux", {"node": "r2"}),
    ("fz", {"node": "A"}),
]
SIDEWAYS = [("Mz", {"member": "rib", "at": 0.3}), ("uy", {"node": "r3"}), ("T", {"member": "tie", "at": 0.2})]
PINNED = {"release": {"start": ["My"], "end": ["My"]}}
HANGERS = {
    "truss": {},
    "cable": {"kind": "cable"},
    "beam": {"kind": "beam"},
    "pinned beam": {"kind": "beam", **PINNED},
    "offset beam": {"kind": "beam", "offset": {"z": 0.3}},
    "beam in space": {"kind": "beam", "plane": False},
    "inclined beam": {"kind": "beam", "network": True, **PINNED},
}


@pytest.mark.parametrize("keys", HANGERS.values(), ids=HANGERS)
def test_first_order_is_intact_plus_the_amplified_change(keys):
    """The hanger has weight, wind and a change of temperature of its own, which all go with it."""
    tree, factor = bowstring(**keys), 1.7
    lost, other = tree["groups"]["hangers"][1:3]
    tree["cases"]["dead"]["loads"].append(point(0.37, "tie", fz=-300))
    places = [*PLACES[:4], *PLACES[5:], ("N", {"member": other, "at": 0.2})]
    if "plane" in keys:
        tree["cases"]["dead"]["loads"].append(line("rib", fy=2))
        places += SIDEWAYS
    damaged = solved(without(tree, lost))
    tree["cases"]["dead"]["loads"] += [
        line(lost, fx=0.4),
        {"type": "temperature", "change": -20, "members": [lost]},
    ]
    intact = solved(tree)
    outputs = {f"o{i}": {"lost": lost, "value": value, **place} for i, (value, place) in enumerate(places)}
    result = run(with_loss(tree, outputs, amplification=factor))
    for found, (value, place) in zip(result.outputs.values(), places, strict=True):
        before = intact.value(value, **place)
        expected = before + factor * (damaged.value(value, **place) - before)
        assert found == pytest.approx(expected, rel=1e-6)
        assert result["broken"][lost].value(value, **place) == pytest.approx(expected, rel=1e-6)
    assert lost not in result["broken"][lost].structure.model.members


def test_an_extreme_is_sought_over_the_losses_and_along_the_member():
    tree = bowstring(weight=0)
    tree["cases"]["dead"]["loads"].append(point(0.27, "tie", fz=-200))
    asked = [("tie", "My", "max"), ("tie", "uz", "min"), ("rib", "My", "min"), ("rib", "stress_min", "min")]
    outputs = {f"o{i}": {"member": m, "value": v, "extreme": e} for i, (m, v, e) in enumerate(asked)}
    result, names = run(with_loss(tree, outputs)), tree["groups"]["hangers"]
    damaged = {name: by_definition(tree, name, 2.0) for name in names}
    for key, (name, value, bound) in zip(outputs, asked, strict=True):
        each = [getattr(one.extremes(name, value), bound) for one in damaged.values()]
        found, governing = result["broken"].by_loss(key), names[getattr(np, f"arg{bound}")(each)]
        np.testing.assert_allclose(found.values, each, rtol=5e-5)
        assert found.governing == governing
        assert result.outputs[key] == pytest.approx(each[names.index(governing)], rel=5e-5)
        at = result["broken"].extreme(value, bound, member=name).at
        assert at == pytest.approx(getattr(damaged[governing].extremes(name, value), f"{bound}_at"), abs=2e-3)


def test_the_table_names_the_worst_hanger_that_is_left():
    tree = bowstring(weight=0)
    tree["cases"]["dead"]["loads"].append(point(0.7, "tie", fz=-200))
    names, intact = tree["groups"]["hangers"], solved(tree)
    table, governing = run(with_loss(tree))["broken"].tables()
    worst = {}
    for name, row in zip(names, table.rows[1:], strict=True):
        damaged = by_definition(tree, name, 2.0)
        force, left = max((damaged.value("N", member=one, at=0), one) for one in names if one != name)
        moments = [max(damaged.extremes(one, "My")[::2], key=abs) for one in ("rib", "tie")]
        assert row[::2][:2] == [name, left]
        assert_close([row[1], row[3]], [intact.value("N", member=name, at=0), force])
        assert row[4] == pytest.approx(force / intact.value("N", member=left, at=0))
        np.testing.assert_allclose(row[5:], [*moments, damaged.extremes("tie", "uz").min], rtol=5e-5)
        worst[name] = force
    assert governing.rows[0][1] == max(worst, key=worst.get)


@pytest.mark.parametrize("nonlinear", [False, True])
def test_cables_go_slack_and_come_taut(nonlinear):
    tree = bowstring("cable", panels=6, network=True, weight=0)
    tree["cases"]["dead"]["loads"] = [line("tie", fz=-10), line("tie", (0, 0.45), fz=-70)]
    for name in ("rib", "tie"):
        tree["members"][name]["divisions"] = 12
    names, intact = tree["groups"]["hangers"], solved(tree, nonlinear=nonlinear)

    def slack(response, lost=None):
        return {name for name in names if name != lost and response.value("N", member=name, at=0) == 0}

    outputs = {name: {"member": name, "at": 0, "value": "N", "extreme": "max"} for name in names}
    outputs["moment"] = {"member": "tie", "at": 0.4, "value": "My", "extreme": "max"}
    found, tautened, slackened = run(with_loss(tree, outputs, nonlinear=nonlinear))["broken"], set(), set()
    for i, lost in enumerate(names):
        damaged = by_definition(tree, lost, 2.0, nonlinear=nonlinear)
        tautened |= slack(intact, lost) - slack(damaged, lost)
        slackened |= slack(damaged, lost) - slack(intact)
        expected = [damaged.value("N", member=name, at=0) for name in names if name != lost]
        assert_close([found.by_loss(name).values[i] for name in names if name != lost], expected, 1e-6)
        assert found.by_loss("moment").values[i] == pytest.approx(
            damaged.value("My", member="tie", at=0.4), 1e-6
        )
    assert slack(intact)
    assert tautened
    assert slackened


def test_second_order_on_its_own_mesh():
    tree = bowstring(weight=0)
    outputs = {f"o{i}": {"lost": "h2", "value": value, **place} for i, (value, place) in enumerate(PLACES)}
    result, damaged = (
        run(with_loss(tree, outputs, nonlinear=True)),
        by_definition(tree, "h2", 2, nonlinear=True),
    )
    expected = [damaged.value(value, **place) for value, place in PLACES]
    np.testing.assert_allclose(list(result.outputs.values()), expected, rtol=1e-3)
    assert result["broken"].mesh_error < 1e-3
    assert abs(by_definition(tree, "h2", 2).value("My", member="tie", at=0.3) / expected[0] - 1) > 3e-3


@pytest.mark.parametrize("keys", [{"kind": "beam"}, {"kind": "beam", "offset": {"z": 0.3}, **PINNED}])
def test_a_beam_that_is_taken_out_slowly_leaves_the_structure_without_it(keys):
    tree = bowstring(panels=4, divisions=2, **keys)
    for name in ("rib", "tie"):
        tree["members"][name]["divisions"] = 8
    found = run(with_loss(tree, nonlinear=True, amplification=1, members=["h1"]))["broken"]["h1"]
    damaged = solved(without(tree, "h1"), nonlinear=True)
    for value, place in PLACES:
        assert found.value(value, **place) == pytest.approx(damaged.value(value, **place), rel=1e-6)


@pytest.mark.parametrize("nonlinear", [False, True])
def test_after_stages_the_tuned_forces_are_there(nonlinear):
    tree = bowstring("cable", panels=4)
    for name in ("rib", "tie"):
        tree["members"][name]["divisions"] = 8
    tree["cases"]["more"] = {"loads": [line("tie", (0, 0.5), fz=-15)]}
    tuned = {"name": "tune", "stress": {"h1": 1500, "h2": 1700}}
    stages = [{"name": "all", "add": ["rib", "tie", "hangers"], "apply": ["dead"]}, tuned]
    tree["analyses"] = {
        "built": {"type": "stages", "stages": stages, "nonlinear": nonlinear},
        "cut": {
            "type": "stages",
            "stages": [*stages, {"name": "cut", "apply": ["more"], "remove": ["h2"]}],
            "nonlinear": nonlinear,
        },
    }
    keys = {"after": {"analysis": "built"}, "amplification": 1, "nonlinear": nonlinear}
    assert run(with_loss(tree, load=None, **keys))["broken"].tree(False)["losses"]["h2"][
        "force"
    ] == pytest.approx(1700, 2e-3)
    outputs = {f"o{i}": {"lost": "h2", "value": value, **place} for i, (value, place) in enumerate(PLACES)}
    for given in ({"load": "more"}, {"load": None, "initial": "more"}):
        result = run(with_loss(tree, outputs, **keys, **given))
        expected = [result["cut"]["cut"].value(value, **place) for value, place in PLACES]
        np.testing.assert_allclose(list(result.outputs.values()), expected, rtol=1e-6)


def _three_bars(kind="truss", push=0.0):
    nodes = {"P": [0, 0, 0], "L": [-3, 0, 4], "M": [0, 0, 4], "R": [3, 0, 4]}
    members = {name.lower(): member(name, "P", kind=kind) for name in "LMR"}
    tree = frame(nodes, members, dict.fromkeys("LMR", "pinned"), [nodal("P", fz=-100, fx=push)], plane="xz")
    return tree | {"groups": {"hangers": list(members)}}


def test_three_bars_by_statics():
    """The middle bar has P / (1 + 2 cos^3), and the others then hold P and as much again."""
    outputs = {
        "n": {"lost": "m", "member": "l", "at": 0.5, "value": "N"},
        "r": {"lost": "m", "node": "M", "value": "fz"},
    }
    found, middle = run(with_loss(_three_bars(), outputs, load="load")).outputs, 100 / (1 + 2 * 0.8**3)
    assert found == pytest.approx({"n": (100 + middle) / 1.6, "r": -middle})


@pytest.mark.parametrize("nonlinear", [False, True])
def test_a_loss_that_leaves_a_mechanism_is_named(nonlinear):
    tree = _three_bars()
    tree["nodes"]["Q"] = [1, 0, -3]
    tree["supports"]["Q"] = ["ux"]
    tree["members"]["only"] = member("P", "Q", kind="truss")
    tree["groups"]["hangers"].append("only")
    tree["cases"]["load"]["loads"].append(nodal("Q", fz=-10))
    fine = {"fine": {"lost": "m", "node": "P", "value": "uz"}}
    result = run(with_loss(tree, fine, load="load", nonlinear=nonlinear))
    assert any('does not survive the loss of "only"' in one and "mechanism" in one for one in result.warnings)
    assert list(result["broken"]) == ["l", "m", "r"]
    assert math.isnan(result["broken"].by_loss().values[3])
    with pytest.raises(SolveError, match='with "only" lost, the structure is a mechanism'):
        result["broken"]["only"]
    with pytest.raises(SolveError, match='with "only" lost, the structure is a mechanism'):
        run(
            with_loss(
                tree,
                {"all": {"node": "P", "value": "uz", "extreme": "min"}},
                load="load",
                nonlinear=nonlinear,
            )
        )


def test_a_loss_that_slackens_the_last_cable_is_named():
    failures = run(with_loss(_three_bars("cable", push=20), load="load"))["broken"].failures
    assert list(failures) == ["l"]
    assert "goes slack and leaves a mechanism" in failures["l"]


def test_a_loss_that_lets_a_column_buckle_is_named():
    """Guyed at its head, it stands under twice the Euler load of a cantilever."""
    nodes = {"A": [0, 0, 0], "B": [0, 0, 10], "C": [10, 0, 10]}
    members = {"column": member("A", "B"), "stay": member("B", "C", kind="truss")}
    tree = frame(nodes, members, {"A": "fixed", "C": "pinned"}, plane="xz")
    euler = math.pi**2 * tree["materials"]["steel"]["E"] * tree["sections"]["plain"]["Iy"] / 400
    tree["cases"] = {"dead": {"loads": [nodal("B", fz=-2 * euler)]}}
    assert run(with_loss(tree, members=["stay"]))["broken"].failures == {}
    failures = run(with_loss(tree, members=["stay"], nonlinear=True))["broken"].failures
    assert 'with "stay" lost, stability is lost' in failures["stay"]


def test_a_main_cable_that_loses_a_hanger_leaves_the_deck_to_span_alone():
    """In first order no tension can pass the corner where the hanger was."""
    nodes = {"A": [0, 0, 0], "B": [40, 0, 0]} | {f"c{i}": [10 * i, 0, 2 + 2 * (i - 2) ** 2] for i in range(5)}
    nodes |= {f"t{i}": on(i / 4, "deck") for i in (1, 2, 3)}
    members = {"deck": member("A", "B")} | {
        f"m{i}": member(f"c{i}", f"c{i + 1}", kind="cable") for i in range(4)
    }
    members |= {f"h{i}": member(f"t{i}", f"c{i}", kind="cable") for i in (1, 2, 3)}
    supports = {"A": "hinged", "B": ["uz"], "c0": "pinned", "c4": "pinned"}
    tree = frame(nodes, members, supports, [line("deck", fz=-2)], plane="xz")
    outputs = {"moment": {"member": "deck", "at": 0.5, "value": "My", "extreme": "min"}}
    found = run(with_loss(tree, outputs, load="load", members=["h1", "h2", "h3"], amplification=1))
    assert found.outputs["moment"] == pytest.approx(2 * 40**2 / 8)
