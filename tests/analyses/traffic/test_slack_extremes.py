"""Extremes with cables that go slack, against brute force: each load is solved as an ordinary case."""

import copy
import itertools

import numpy as np
import pytest
from builders import frame, line, member, nodal, on, point, run
from slack_models import SPAN, Ordinary, braced, crossings, network, stayed
from traffic_models import analysed, bowstring, moving, with_cases

from intrados.analyses.traffic.slack import solver

BRIDGES = {"network": network, "cross bracing": braced, "stays": stayed}
VEHICLES = {
    "truck": ({"axles": [40, 150, 110], "spacings": [4.3, 6.0]}, 80, 0),
    "crowd": ({"uniform": 30}, 0, 12),
    "both": ({"axles": [200], "uniform": 10}, 17, 4),
}
PLACES = [("My", "beam", 0.22), ("My", "rib", 0.65), ("uz", "beam", 0.8), ("N", "h2_0", 0.5)]
AXLE = {"axles": [300]}
SIDES = {"min": -1, "max": 1}


def asked(place):
    return {"member": place[1], "at": place[2]}


@pytest.mark.parametrize("vehicle", VEHICLES)
@pytest.mark.parametrize("bridge", BRIDGES)
def test_no_load_of_a_grid_is_worse_and_the_one_found_is_real(bridge, vehicle):
    tree, (given, *grid) = BRIDGES[bridge](2.0), VEHICLES[vehicle]
    result, plain = moving(tree, given), Ordinary(tree, PLACES)
    tried = plain.each(crossings(given, *grid))
    assert [one for one in result.warnings if "weightless" not in one] == []
    for (i, place), (side, sign) in itertools.product(enumerate(PLACES), SIDES.items()):
        found, size = result.extreme(place[0], side, **asked(place)), np.abs(tried[:, i]).max()
        assert sign * found.first_order >= (sign * tried[:, i]).max() - 1e-4 * size
        assert found.first_order == pytest.approx(plain.under(found.loads)[i], abs=1e-6 * size)


def test_the_lines_of_taut_hangers_would_miss_the_extreme():
    tree, place = network(2.0), ("My", "rib", 0.65)
    bars = {name: one | {"kind": "truss"} if "kind" in one else one for name, one in tree["members"].items()}
    taut = moving(tree | {"members": bars}, {"uniform": 30}).extreme("My", "max", **asked(place))
    found = moving(tree, {"uniform": 30}).extreme("My", "max", **asked(place))
    assert found.first_order > 1.2 * Ordinary(tree, [place]).under(taut.loads)[0]


@pytest.mark.parametrize("bridge", BRIDGES)
def test_a_design_chooses_its_cases_and_places_its_traffic_for_the_whole_load(bridge):
    cases = {"dead": [line(fz=-2.0)], "wind": [line("rib", fx=6.0)], "left": [line(between=(0, 0.4), fz=-9)]}
    tree = with_cases(BRIDGES[bridge](2.0), **cases)
    design = {"always": {"dead": 1}, "reversible": {"wind": 1}, "alternatives": [{"truck": 0.5, "left": 1}]}
    analyses = {
        "truck": {"type": "moving", "lane": ["beam"], "vehicle": AXLE},
        "it": {"type": "design"} | design,
    }
    result, winds = run(tree | {"analyses": analyses})["it"], [[], cases["wind"], [line("rib", fx=-6.0)]]
    live = [cases["left"], [], *([point(i / 100, fz=-150)] for i in range(1, 100))]
    tried = Ordinary(tree, PLACES).each([cases["dead"] + a + b for a, b in itertools.product(winds, live)])
    assert not result.warnings
    for (i, place), (side, sign) in itertools.product(enumerate(PLACES), SIDES.items()):
        found, size = result.extreme(place[0], side, **asked(place)), np.abs(tried[:, i]).max()
        assert -1e-4 * size <= sign * found.value - (sign * tried[:, i]).max() <= 0.01 * size


def test_a_design_of_cases_alone_is_the_worst_of_all_their_combinations():
    parts = {f"p{i}": [line(between=(i / 5, (i + 1) / 5), fz=-25)] for i in range(5)}
    tree = with_cases(network(1.0), dead=[line(fz=-1.0)], **parts)
    result = analysed(tree, type="design", always={"dead": 1}, adverse=dict.fromkeys(parts, 1))
    choices = itertools.product(*([[], loads] for loads in parts.values()))
    every = [[line(fz=-1.0), *itertools.chain(*some)] for some in choices]
    tried = Ordinary(tree, PLACES).each(every)
    for i, place in enumerate(PLACES):
        found = [result.extreme(place[0], side, **asked(place)).value for side in SIDES]
        assert found == pytest.approx([tried[:, i].min(), tried[:, i].max()], rel=1e-6, abs=1e-7)
    envelope = result.envelope("beam", "My")
    tried = Ordinary(tree, [("My", "beam", at) for at in envelope.at[::6]]).each(every)
    assert envelope.max[::6] == pytest.approx(tried.max(axis=0), abs=1e-5)
    assert envelope.min[::6] == pytest.approx(tried.min(axis=0), abs=1e-5)


def as_design(tree, vehicle):
    """The traffic alone."""
    traffic = {"type": "moving", "lane": ["beam"], "vehicle": vehicle}
    return run(
        tree | {"analyses": {"traffic": traffic, "it": {"type": "design", "adverse": {"traffic": 1}}}}
    )["it"]


def test_with_no_initial_load_an_envelope_keeps_the_cables_taut_and_says_so():
    tree = network(2.0)
    result, rods = moving(tree, AXLE), copy.deepcopy(tree)
    for one in rods["members"].values():
        one |= {"kind": "truss"} if one.get("kind") == "cable" else {}
    assert result.envelope("rib", "My").max == pytest.approx(moving(rods, AXLE).envelope("rib", "My").max)
    assert "weightless structure, while its envelopes keep every cable taut" in result.warnings[0]
    assert "every cable is taken as taut" in next(result.details()).note


def test_an_envelope_and_the_extreme_anywhere_are_those_of_the_true_structure():
    tree = network(2.0)
    result = moving(tree, {"uniform": 30})
    envelope = as_design(tree, {"uniform": 30}).envelope("rib", "My")
    tried = Ordinary(tree, [("My", "rib", at) for at in envelope.at]).each(crossings({"uniform": 30}, 0, 14))
    size = np.abs(tried).max()
    assert (envelope.max >= tried.max(axis=0) - 2e-3 * size).all()
    assert (envelope.min <= tried.min(axis=0) + 2e-3 * size).all()
    found = result.extreme("My", "max", member="rib")
    assert found.first_order == pytest.approx(envelope.max.max(), rel=0.01)
    assert found.first_order == pytest.approx(Ordinary(tree, [("My", "rib", found.at)]).under(found.loads)[0])


def test_an_envelope_that_had_only_a_short_search_says_so(monkeypatch):
    monkeypatch.setattr(solver, "_MOST_CAREFUL", 0)
    result = as_design(network(2.0), AXLE)
    with pytest.warns(UserWarning, match="short search"):
        result.envelope("rib", "My")
    assert "short search" in next(result.details()).note


@pytest.mark.parametrize(
    "first", [[line(fz=-3)], [line(between=(0, 0.4), fz=-20)]], ids=["taut", "some slack"]
)
def test_about_an_initial_load_no_nonlinear_case_is_worse(first):
    tree, place = with_cases(network(0, deck="heavy"), dead=first), {"member": "rib", "at": 0.65}
    tree["members"] = {k: one | {"divisions": 2} if k == "rib" else one for k, one in tree["members"].items()}
    result = moving(tree, {"axles": [100]}, initial="dead")
    assert result.influences.linearised.gaps.any() == (first[0]["fz"] == -20)
    stands = {f"c{i}": [point(at, fz=-100)] for i, at in enumerate(np.linspace(0.04, 0.96, 24).tolist())}
    analyses = {name: {"type": "nonlinear", "load": name, "initial": "dead"} for name in stands}
    plain = run(with_cases(tree, dead=first, **stands) | {"analyses": analyses})
    linear, second = np.array([plain[name].added("My", **place) for name in stands]).T
    for side, sign in SIDES.items():
        found, size = result.extreme("My", side, **place), np.abs(second).max()
        assert sign * found.value >= (sign * second).max() - 2e-3 * size
        assert sign * found.first_order >= (sign * linear).max() - 1e-4 * size
        assert found.magnified == pytest.approx(found.nonlinear, abs=0.01 * size)


def two_ribs():
    """Two network arches 6 m apart, joined by floor beams and struts."""
    one, nodes, members, supports = network(0, panels=5), {}, {}, {}
    for y, tag in ((-3, "a"), (3, "b")):
        for name, at in one["nodes"].items():
            nodes[name + tag] = at | {"on": at["on"] + tag} if "on" in at else [at[0], y, 0]
        members |= {k + tag: m | {"nodes": [n + tag for n in m["nodes"]]} for k, m in one["members"].items()}
        supports |= {"A" + tag: "hinged", "B" + tag: ["uy", "uz"]}
    members |= {f"x{name}": member(name + "a", name + "b", section="heavy") for name in one["nodes"]}
    return with_cases(frame(nodes, members, supports), dead=[line("beama", fz=-1), line("beamb", fz=-1)])


def test_several_lanes_take_their_reduction():
    tree, places = two_ribs(), [("My", "riba", 0.3), ("Mz", "ribb", 0.55)]
    result = moving(tree, AXLE, lanes=[["beama"], ["beamb"]], reduction=[1, 0.8])
    stations = np.linspace(0.03, 0.97, 18).tolist()
    cases = [[point(at, name, fz=-300)] for at in stations for name in ("beama", "beamb")]
    cases += [[point(a, "beama", fz=-240), point(b, "beamb", fz=-240)] for a in stations for b in stations]
    plain = Ordinary(tree, places)
    tried = plain.each(cases)
    for (i, place), (side, sign) in itertools.product(enumerate(places), SIDES.items()):
        found = result.extreme(place[0], side, **asked(place))
        weights = [weight for one in found.placements for _, weight in one.axles]
        assert weights in (pytest.approx([300]), pytest.approx([240, 240]))
        assert sign * found.first_order >= (sign * tried[:, i]).max()
        assert found.first_order == pytest.approx(plain.under(found.loads)[i], rel=1e-6)


KIP, FOOT = 4.4482216152605, 0.3048


@pytest.mark.parametrize(
    ("vehicle", "keys", "weights"),
    [
        ("HS20-lane", {"impact_from_length": True}, {18, 26}),
        ("HS20-truck", {"impact_from_length": True}, {8, 32}),
        ("HL-93", {"impact": 0.33, "factor": 1}, {8, 32, 25, 7.2, 28.8}),
    ],
)
def test_a_code_keeps_its_loads(vehicle, keys, weights):
    tree, places = stayed(2.0), [("My", "beam", 0.35), ("Vz", "beam", 0.6), ("My", "rib", 0.1)]
    result, plain = moving(tree, vehicle, **keys), Ordinary(tree, places)
    for (i, place), side in itertools.product(enumerate(places), SIDES):
        found = result.extreme(place[0], side, **asked(place))
        assert found.first_order == pytest.approx(plain.under(found.loads)[i], rel=1e-5, abs=1e-6)
        for one in found.placements:
            nominal = [round(weight / KIP / (1 + one.impact), 6) for _, weight in one.axles]
            assert set(nominal) <= weights
            assert 50 / (SPAN / FOOT + 125) <= one.impact <= 0.33
            if vehicle == "HS20-lane":
                assert set(nominal) <= {26 if place[0] == "Vz" else 18}
                assert len(nominal) < 2 or (place, side) == (places[0], "min")


def test_a_lane_on_a_slab():
    """A slab that hangs from a stay in each span. A wheel in one span slackens the stay of the other."""
    corners = {"A": [0, 0, 0], "B": [20, 0, 0], "C": [20, 3, 0], "D": [0, 3, 0]}
    nodes = corners | {
        "P": [10, 0, 0],
        "Q": [10, 3, 0],
        "top": [10, 1.5, 6],
        "l": [5, 1.5, 0],
        "r": [15, 1.5, 0],
    }
    members = {name: member(name, "top", kind="cable") for name in "lr"}
    tree = frame(nodes, members, dict.fromkeys([*corners, "P", "Q", "top"], "hinged"))
    tree["plates"] = {
        "slab": {"nodes": list(corners), "material": "steel", "thickness": 0.1, "divisions": [8, 2]}
    }
    result = moving(tree, {"axles": [50]}, lane={"plate": "slab", "y": 1.5, "wheel": [0.5, 0.5]})
    wheel = {"type": "point", "plate": "slab", "fz": -50, "size": [0.5, 0.5]}
    cases = {
        f"c{i}": [wheel | {"at": [at, 0.5]}] for i, at in enumerate(np.linspace(0.02, 0.98, 97).tolist())
    }
    plain, place = run(with_cases(tree, **cases))["linear"], {"plate": "slab", "at": (0.75, 0.5)}
    tried = [plain[name].value("uz", **place) for name in cases]
    found = result.extreme("uz", "max", **place)
    assert found.cables_change
    assert found.first_order == pytest.approx(max(tried), rel=2e-3)
    assert result.extreme("uz", "min", **place).first_order == pytest.approx(min(tried), rel=2e-3)


def test_after_stages_it_is_as_about_the_same_initial_load():
    tree, place = network(3.0, deck="heavy"), {"member": "rib", "at": 0.65}
    stages = {
        "type": "stages",
        "nonlinear": True,
        "stages": [{"name": "all", "add": list(tree["members"]), "apply": ["dead"]}],
    }
    spec = {"type": "moving", "lane": ["beam"], "vehicle": AXLE}
    result = run(
        tree | {"analyses": {"built": stages, "it": spec | {"after": {"analysis": "built", "stage": "all"}}}}
    )["it"]
    found, same = (one.extreme("My", "min", **place) for one in (result, moving(tree, AXLE, initial="dead")))
    assert found.cables_change
    assert (found.value, found.first_order) == pytest.approx((same.value, same.first_order), rel=2e-3)


def test_nothing_is_searched_where_no_cable_can_go_slack():
    truck = {"type": "moving", "lane": ["beam"], "vehicle": AXLE, "initial": "dead"}
    design = {"type": "design", "always": {"dead": 1}, "adverse": {"truck": 1}}
    result = run(bowstring(200, network=True) | {"analyses": {"truck": truck, "it": design}})
    assert not result.warnings
    assert result["truck"].solver.search is result["it"].solver.search is None


def test_a_cable_without_which_the_structure_falls_keeps_the_warning():
    """A load on the overhang lifts the beam off the stay that holds its other end."""
    nodes = {"A": [0, 0, 0], "B": [10, 0, 0], "P": on(0.7), "top": [0, 0, 4]}
    members = {"beam": member("A", "B"), "stay": member("A", "top", kind="cable")}
    tree = frame(nodes, members, {"P": "hinged", "top": "hinged"}, [nodal("A", fz=-1)], plane="xz")
    truck = {"type": "moving", "lane": ["beam"], "vehicle": AXLE}
    design = {"type": "design", "always": {"load": 1}, "adverse": {"truck": 1}}
    result = run(tree | {"analyses": {"truck": truck, "it": design}})
    for name in ("truck", "it"):
        (warning,) = result[name].warnings
        assert 'slacken cable "stay", and the structure does not stand' in warning
    assert result["truck"].extreme("N", "max", member="stay", at=0.5).value == pytest.approx(300)


def test_the_answer_does_not_depend_on_what_was_asked_before():
    first, second = (moving(network(2.0), VEHICLES["both"][0]) for _ in range(2))
    second.extreme("N", "min", member="rib", at=0.2)
    assert len({one.extreme("My", "min", member="rib", at=0.65).value for one in (first, second)}) == 1


@pytest.mark.parametrize(
    "design",
    [{"always": {"a": 1, "b": 1}}, {"adverse": {"truck": 1}}, {"adverse": {"truck": 1, "crowd": 1, "b": 1}}],
    ids=["no choice", "no case", "two moving loads"],
)
def test_an_envelope_of_any_design_meets_its_extremes(design):
    cases = {"a": [point(0.3, fz=-300)], "b": [{"type": "self_weight"}]}
    lane = {"type": "moving", "lane": ["beam"]}
    analyses = {"truck": lane | {"vehicle": AXLE}, "crowd": lane | {"vehicle": {"uniform": 9}}}
    result = run(
        with_cases(network(0, panels=5), **cases)
        | {"analyses": analyses | {"it": {"type": "design"} | design}}
    )["it"]
    envelope = result.envelope("rib", "My")
    found = [result.extreme("My", side, member="rib", at=envelope.at[8]).value for side in SIDES]
    assert found == pytest.approx([envelope.min[8], envelope.max[8]], abs=2e-3 * envelope.max.max())
    hangers = result.envelopes("N", ["h3_0", "h3_2", "h4_0"]).values()
    assert min(one["N"].min.min() for one in hangers) == pytest.approx(0, abs=1e-6)
