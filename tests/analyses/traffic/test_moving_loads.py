import itertools
import pickle

import numpy as np
import pytest
from builders import CANTILEVER, CLAMPED, assert_close, circle, line, parabola, point, random_frame, run, span
from traffic_models import (
    FORCES,
    HINGED,
    KIP_FT,
    analysed,
    bowstring,
    continuous,
    grillage,
    moving,
    replayed,
    simple,
)

import intrados
from intrados.model import Case
from intrados.model.model import with_tables

SPANS = (20, 40, 60, 100, 140, 200, 300)
MOMENTS = {
    "HS20": (160.0, 449.8, 806.5, 1523.9, 2242.8, 4100.0, 8550.0),
    "H20": (160.0, 346.0, 558.0, 1250.0, 2198.0, 4100.0, 8550.0),
}
MIDDLE = {"member": "beam", "at": 0.5}
KN, METRE = 4.4482216152605, 0.3048


def worst(result, value="My", extreme="max", **place):
    return result.extreme(value, extreme, **place or {"member": "beam"})


@pytest.mark.parametrize("vehicle", MOMENTS)
def test_simple_span_moments(vehicle):
    found = [worst(moving(simple(length), vehicle)).value for length in SPANS]
    assert found == pytest.approx(MOMENTS[vehicle], abs=0.051)


@pytest.mark.parametrize(
    ("force", "length", "per_kip", "per_foot"), [("kN", "m", KN, METRE), ("lb", "in", 1e3, 12)]
)
def test_other_units(force, length, per_kip, per_foot):
    for feet, moment in ((60, 72 / 60 * (30 - 7 / 3) ** 2 - 112), (200, 4100)):
        tree = simple(feet * per_foot, divisions=1) | {"units": {"force": force, "length": length}}
        found = worst(moving(tree, "HS15", impact_from_length=True))
        assert found.value == pytest.approx(
            0.75 * moment * (1 + 50 / (feet + 125)) * per_kip * per_foot, rel=1e-6
        )


def test_katalenich():
    """Two wheel lines 3 ft apart, one over the stringer, give it 1.42 wheels."""
    tree = grillage((0, 5.17, 10.34), 32.58) | {"units": {"force": "lb", "length": "ft"}}
    del tree["members"]["c1"], tree["members"]["c2"]
    result = moving(tree, "H20-truck", lane={"members": ["g0", "g1", "g2"], "y": [5.17, 8.17]})
    found, share = worst(result, member="g1"), (2 - 3 / 5.17) / 1.42
    assert found.value == pytest.approx(193_267 * share, abs=1)
    assert abs(found.at - 0.5) * 32.58 == pytest.approx(1.4, abs=0.02)
    assert worst(result, "fz", node="A1").value == pytest.approx(25_959 * share, abs=1)


def test_hl93_has_impact_on_the_axles_only():
    for length, axles in ((20, 25 * 8), (100, 1520)):
        found = worst(moving(simple(length), "HL-93", impact=0.33), **MIDDLE)
        assert found.value == pytest.approx(1.33 * axles + 0.08 * length**2, rel=1e-6)


def test_lane_loading_for_shear_and_its_impact():
    result = moving(simple(200), "HS20-lane", impact_from_length=True)
    assert worst(result, "fz", node="A").value == pytest.approx((64 + 26) * (1 + 50 / 325))
    for extreme, loaded, sign in (("max", 160, 1), ("min", 40, -1)):
        found = worst(result, "Vz", extreme, member="beam", at=0.2)
        assert found.value == pytest.approx(
            sign * (0.32 * loaded + 26) * loaded / 200 * min(1 + 50 / (loaded + 125), 1.3)
        )


def test_variable_axle_over_a_pier():
    """By the closed form of the line, with the positions found by a general optimiser."""
    from scipy.optimize import minimize

    def moment(place):
        x = 30 - np.abs(30 - (place[0] + np.array([-14, 0, place[1]])))
        return -(x.clip(0) * (900 - x**2) / 3600) @ [8, 32, 32]

    axles = minimize(moment, [18, 25], bounds=[(14, 30), (14, 30)], tol=1e-12).fun
    found = worst(
        moving(continuous(30, 30), {"axles": [8, 32, 32], "spacings": [14, [14, 30]], "uniform": 0.64}),
        "My",
        "min",
        **MIDDLE,
    )
    assert found.value == pytest.approx(axles - 0.64 * 900 / 8, rel=1e-7)


def test_shear_in_two_spans():
    line = np.polynomial.Polynomial([1, -1 / 30 - 1 / 120, 0, 1 / 108_000])  # beyond the section
    found = worst(
        moving(continuous(30, 30), {"axles": [32, 32], "spacings": [[14, 30]], "uniform": 0.64}),
        "Vz",
        member="beam",
        at=0.2,
    )
    assert found.value == pytest.approx(32 * (line(12) + line(26)) + 0.64 * line.integ(lbnd=12)(30), rel=1e-6)


def test_axles_exactly_on_both_ends_count():
    result = moving(span(CANTILEVER, end=(28, 0, 0)) | KIP_FT, "HS20-truck")
    assert worst(result, "fz", node="A").value == pytest.approx(72)
    assert worst(result, "Vz", member="beam", at=0.5).value == pytest.approx(64)


def test_no_load_is_placed_where_none_harms():
    hogging_only = moving(span(CANTILEVER, axis=parabola(1)), "HS20")
    assert not hogging_only.envelope("beam", "My").max.any()
    result = moving(simple(60), "HS20")
    for found in (
        worst(result, "My", "min", **MIDDLE),
        worst(result, member="beam", at=1),
        worst(result, "fx", node="A"),
    ):
        assert (found.value, found.placements, found.loads) == (0, [], ())


@pytest.mark.parametrize(("count", "factor"), [(1, 1.2), (2, 2), (3, 2.55), (4, 2.6)])
def test_multiple_presence(count, factor):
    found = worst(moving(simple(100), "HL-93", lanes=[["beam"]] * count), **MIDDLE)
    assert found.value == pytest.approx(factor * 2320, rel=1e-6)


def test_lm1_ranks_its_lanes():
    tree = grillage((0, 8), 20) | {"units": {"force": "kN", "length": "m"}}
    del tree["members"]["c1"]
    lanes = [{"members": ["g0", "g1"], "y": y} for y in (3, 9, -3, 0, 6)]
    found = worst(moving(tree, "LM1", lanes=lanes), member="g1", at=0.5)
    expected = [
        share * (axle * 9.4 + uniform * 50)
        for share, axle, uniform in ((9 / 8, 300, 27), (6 / 8, 200, 7.5), (3 / 8, 100, 7.5))
    ]
    assert found.value == pytest.approx(sum(expected), rel=1e-6)
    assert [one.lane for one in found.placements] == [1, 2, 5]


def test_the_worst_choice_of_lanes():
    lanes, reduction = [{"members": ["g0", "g1", "g2"], "y": y} for y in (1, 15, 7)], [1.2, 1.0, 0.6]
    place = {"member": "g0", "at": 0.45}
    each = [worst(moving(grillage(), "HS20", lane=lane), **place).value for lane in lanes]
    expected = max(reduction[n] * sum(some) for n in range(3) for some in itertools.combinations(each, n + 1))
    found = moving(grillage(), "HS20", lanes=lanes, reduction=reduction, factor=0.5)
    assert worst(found, **place).value == pytest.approx(0.5 * expected)


def test_extreme_anywhere_on_many_spans():
    """Against envelopes on a mesh so fine that it misses under 1e-4."""
    spans = (44, 61, 57, 63, 50, 62.5, 58, 60, 45)
    fine = moving(continuous(*spans, divisions=900), "HS20-truck").envelope("beam", "My")
    coarse = moving(continuous(*spans, divisions=9), "HS20-truck")
    assert -1e-6 < worst(coarse).value / fine.max.max() - 1 < 2e-4
    assert worst(coarse, "My", "min").value == pytest.approx(fine.min.min(), rel=1e-6)


GRID = [{"members": ["g0", "g1", "g2"], "y": y} for y in ([1, 7], [11, 17])]
CROSSINGS = {
    "continuous": (continuous(40, 55, 30), "beam", {"vehicle": "HS20", "impact_from_length": True}),
    "arch": (
        span(CLAMPED, axis=parabola(9), end=(50, 0, 3), section=[[0, "deep"], [1, "flat"]]),
        "beam",
        {"vehicle": "LM1"},
    ),
    "semicircle": (span(CLAMPED, axis=circle(5)), "beam", {"vehicle": "H20-lane"}),
    "in plan": (
        span(CLAMPED, axis=circle(4), up=[0, 1, 0], end=(30, 0, 0)),
        "beam",
        {"vehicle": "HL-93", "impact": 0.33},
    ),
    "spine": (
        span(CLAMPED, axis=parabola(2)),
        "beam",
        {"vehicle": "LM1", "lane": {"members": ["beam"], "y": 2}},
    ),
    "grillage": (grillage(), "g1", {"vehicle": "HL-93", "lanes": GRID}),
    "frame": (random_frame(4, cable=False), "right", {"vehicle": "HS20", "lane": ["right", "left"]}),
    "bar": (span({"A": "pinned", "B": "pinned"}, end=(8, 0, 6), kind="truss"), "beam", {"vehicle": "LM1"}),
}


@pytest.mark.parametrize("name", CROSSINGS)
def test_each_governing_load_as_a_plain_case_gives_back_the_envelope(name):
    tree, of, keys = CROSSINGS[name]
    result = moving(tree, **keys)
    envelopes = result.envelopes(members=of)[of]
    for value, extreme in itertools.product(("N", "Vz", "T", "My"), ("min", "max")):
        envelope = envelopes[value]
        i = len(envelope.s) // (3 if extreme == "min" else 2)
        at = {"s": envelope.s[i]} if name != "bar" else 0.3
        place = {"member": of, "at": at, "side": ("after", "before")[i % 2]}
        found = result.extreme(value, extreme, **place)
        assert name == "bar" or found.value == pytest.approx(
            getattr(envelope, extreme)[i], rel=1e-6, abs=1e-6
        )
        if found.loads:
            plain = replayed(tree, found.loads)
            expected = [plain.value(one, **place) for one in (value, *FORCES)]
            assert_close([found.value, *found.concurrent.values()], expected, 1e-5)
    node = next(iter(tree["supports"]))
    found = result.extreme("fz", "max", node=node)
    assert_close(list(found.concurrent.values()), replayed(tree, found.loads).reaction(node), 1e-5)


@pytest.mark.parametrize("neglect", [[], ["axial", "shear"]])
@pytest.mark.parametrize("of", ["right", "left"], ids=["on the lane", "off it"])
def test_values_inside_an_element_are_those_of_the_governing_load_as_a_plain_case(of, neglect):
    tree = random_frame(4, cable=False) | {"analyses": {"linear": {"type": "linear", "neglect": neglect}}}
    result, place = moving(tree, "LM1", lane=["right"], neglect=neglect), {"member": of, "at": 0.377}
    for value in ("ux", "uz", "rx", "rz", "Mz"):
        found = max(
            (result.extreme(value, one, **place) for one in ("min", "max")), key=lambda e: abs(e.value)
        )
        plain = replayed(tree, found.loads)
        assert found.value == pytest.approx(plain.value(value, **place), rel=1e-5)
        assert_close(list(found.concurrent.values()), [plain.value(one, **place) for one in FORCES], 1e-5)


@pytest.mark.parametrize("value", ["ux", "uz"])
@pytest.mark.parametrize("extreme", ["min", "max"])
def test_displacements_inside_an_arch_that_cannot_shorten_are_those_of_a_plain_case(value, extreme):
    tree = span(HINGED, line(fz=-1), end=(20, 0, 0), axis=parabola(4), divisions=1)
    tree["analyses"] = {"linear": {"type": "linear", "neglect": ["axial"]}}
    found = worst(moving(tree, {"axles": [100]}, neglect=["axial"]), value, extreme, member="beam", at=0.3)
    assert found.value == pytest.approx(
        replayed(tree, found.loads).value(value, member="beam", at=0.3), rel=1e-5
    )


def test_an_envelope_inside_one_element_is_the_closed_form():
    """One axle on a simple span: P a b / L, and the shears P b / L and -P a / L."""
    result = moving(simple(50), {"axles": [10]})
    found = result.envelopes(["My", "Vz"])["beam"]
    a = found["My"].s
    assert result.elements == 1 < len(set(a)) / 20
    assert_close(found["My"].max, 10 * a * (50 - a) / 50)
    assert_close(found["Vz"].max - found["Vz"].min, np.full(len(a), 10.0))
    found["My"].max[:] = 0.0  # the caller's own copy
    assert result.envelope("beam", "My").max.max() == pytest.approx(125, rel=1e-3)


def steel_arch(dead=3.74):
    tree = span(HINGED, line(fz=-dead, per="projection"), end=(425, 0, 0), axis=parabola(70))
    section = {"material": "steel", "A": "241 in^2", "Iy": "272700 in^4"}
    return (
        tree
        | KIP_FT
        | {
            "plane": "xz",
            "materials": {"steel": {"E": "29000 ksi", "nu": 0.25}},
            "sections": {"plain": section},
        }
    )


def test_magnified_outputs_are_the_same_together_as_alone():
    """Some lie in one element, and some in neighbours, so they cannot all share a mesh."""
    places, spec = (0.2511, 0.2512, 0.2519, 0.259, 0.6003), {"vehicle": "HS20", "initial": "load"}
    asked = {"analysis": "it", "member": "beam", "value": "My", "extreme": "max"}
    outputs = {f"o{i}": asked | {"at": at} for i, at in enumerate(places)}
    analyses = {"it": {"type": "moving", "lane": ["beam"], **spec}}
    together = run(steel_arch() | {"analyses": analyses, "outputs": outputs}).outputs.values()
    alone = moving(steel_arch(), **spec)
    assert_close(list(together), [worst(alone, member="beam", at=at).value for at in places], 1e-5)


def test_three_orders_on_nettletons_arch():
    keys, place = {"factor": 1.286, "impact": 0.148}, {"member": "beam", "at": 0.25}
    found = worst(moving(steel_arch(), "HS20", initial="load", **keys), **place)
    assert found.first_order == pytest.approx(worst(moving(steel_arch(), "HS20", **keys), **place).value)
    assert found.first_order == pytest.approx(3780, rel=0.04)  # his equivalent simple span
    # Only the sway is magnified in full, so his 1 / (1 - thrust / buckling thrust) is an upper bound.
    assert 1.1 < found.nonlinear / found.first_order < 1.18
    model = intrados.load(steel_arch() | {"analyses": {"dead": {"type": "nonlinear", "load": "load"}}})
    both = {"it": intrados.model.Nonlinear(load="live", initial="load"), **model.analyses}
    plain = intrados.run(
        with_tables(model, cases={**model.cases, "live": Case(loads=found.loads)}, analyses=both)
    )
    added = plain["it"].value("My", **place) - plain["dead"].value("My", **place)
    assert found.nonlinear == pytest.approx(added, rel=1e-3)
    assert found.first_order < found.value == found.magnified < found.nonlinear
    assert len(found.placements[0].loaded) == 1
    slight = worst(moving(steel_arch(), "HS20", initial="load", factor=1e-3), **place)
    assert slight.nonlinear == pytest.approx(slight.magnified, rel=1e-3)


def test_a_load_beyond_buckling_has_no_lines():
    with pytest.raises(intrados.SolveError, match=r"analysis .it."):
        moving(steel_arch(40), "HS20", initial="load")


AXLE = {"axles": [300]}


def test_taut_hangers_add_up():
    result = moving(bowstring(60), AXLE, initial="dead")
    found = worst(result, member="beam", at=0.25)
    assert not result.warnings
    assert not found.cables_change
    assert found.value == found.magnified == pytest.approx(found.nonlinear, rel=0.01)


@pytest.mark.parametrize("initial", [{}, {"initial": "dead"}])
def test_slack_hangers_give_the_nonlinear_answer(initial):
    tree, place = bowstring(1, network=True), {"member": "beam", "at": 0.25}
    result = moving(tree, AXLE, **initial)
    found = worst(result, **place)
    assert ["weightless" in one for one in result.warnings] == [True] * (not initial)
    assert found.cables_change
    ((station, weight),) = found.placements[0].axles
    tree["cases"]["axle"] = {"loads": [point({"x": station}, fz=-weight)]}
    whole = analysed(tree, type="nonlinear", load="axle", **initial).value("My", **place)
    before = analysed(tree, type="nonlinear", load="dead").value("My", **place) if initial else 0
    assert found.value == found.concurrent["My"] == pytest.approx(whole - before, rel=1e-3)
    assert found.value == pytest.approx(found.first_order, rel=0.02)


def test_results_pickle():
    analyses = {
        "lines": {"type": "influence", "lane": ["beam"], "initial": "load"},
        "truck": {"type": "moving", "lane": ["beam"], "vehicle": "HS20", "initial": "load"},
        "group": {"type": "design", "always": {"load": 1.3}, "adverse": {"truck": 2}},
    }
    outputs = {"M": {"analysis": "truck", "value": "My", "extreme": "max", "order": "nonlinear", **MIDDLE}}
    result = run(steel_arch() | {"analyses": analyses, "outputs": outputs})
    again = pickle.loads(pickle.dumps(result))
    assert worst(again["truck"], **MIDDLE).nonlinear == result.outputs["M"]
    assert worst(again["group"], **MIDDLE) == worst(result["group"], **MIDDLE)
    assert_close(*(one["lines"].line("fx", node="A").value for one in (again, result)))


def test_few_divisions_do_not_hide_the_peak_of_an_envelope():
    coarse, free = (moving(continuous(60, **keys), "HS20-truck") for keys in ({"divisions": 1}, {}))
    peak = free.extreme("My", "min", member="beam").value
    assert coarse.envelope("beam", "My").min.min() == pytest.approx(peak, rel=1e-3)


def test_a_high_speed_train_stands_as_its_axles():
    """On 4 m, the worst is two axles of 170 kN at 2 m, with one a quarter of that from the middle."""
    tree = simple(4) | {"units": {"force": "kN", "length": "m"}}
    result = moving(tree, "HSLM-A1", impact=0)
    assert not result.warnings
    assert result.extreme("My", "max", member="beam").value == pytest.approx(2 * 170 * 1.5**2 / 4, rel=1e-5)
    (warning,) = moving(tree, "HSLM-A10").warnings
    assert "dynamic effect" in warning
    with pytest.raises(intrados.ModelError, match="highway loads"):
        moving(tree, "HSLM-A1", impact_from_length=True)
