import itertools

import numpy as np
import pytest
from builders import CLAMPED, assert_close, line, parabola, point, run, solve, span
from traffic_models import FORCES, analysed, bowstring, simple, with_cases

ARCH = with_cases(
    span(CLAMPED, end=(30, 0, 0), axis=parabola(6), section="deep"),
    dead=[{"type": "self_weight"}, point(0.31, fz=-20)],
    warm=[{"type": "temperature", "change": 25}],
    cold=[{"type": "temperature", "change": -35}],
    shrink=[{"type": "strain", "value": -1e-4}],
    earth=[
        line(between=(0, 0.5), fx=[9, 2], per="projection"),
        line(between=(0.5, 1), fx=[-2, -9], per="projection"),
    ],
    wind=[line(fy=1.5)],
)
TRUCK = {"type": "moving", "lane": ["beam"], "vehicle": "H15", "factor": 0.2}
# Each with all the sets of factors that it stands for.
GROUPS = {
    "Nettleton I": (
        {"always": {"dead": 1.3}, "adverse": {"truck": 1.3 * 5 / 3}},
        {"dead": [1.3], "truck": [0, 1.3 * 5 / 3]},
    ),
    "Nettleton IV": (
        {
            "always": {"dead": 1.3, "shrink": 1.3},
            "adverse": {"truck": 1.3},
            "alternatives": [{"warm": 1.3, "cold": 1.3}],
        },
        {"dead": [1.3], "shrink": [1.3], "truck": [0, 1.3], "warm": [0, 1.3], "cold": [0, 1.3]},
    ),
    "Geisler": (
        {"always": {"dead": 1}, "adverse": {"truck": 1, "earth": 1}, "reversible": {"wind": 0.3}},
        {"dead": [1], "truck": [0, 1], "earth": [0, 1], "wind": [-0.3, 0.3]},
    ),
}


def designed(tree, truck=TRUCK, **tables):
    return run(
        tree | {"analyses": {"it": {"type": "design", **tables}, "truck": truck, "first": {"type": "linear"}}}
    )


@pytest.mark.parametrize("name", GROUPS)
def test_against_enumeration(name):
    tables, choices = GROUPS[name]
    result = designed(ARCH, **tables)
    sets = [dict(zip(choices, each, strict=True)) for each in itertools.product(*choices.values())]
    sets = [each for each in sets if not (each.get("warm") and each.get("cold"))]
    for value, (extreme, pick) in itertools.product(("My", "stress_top_left"), (("min", min), ("max", max))):
        envelope = result["it"].envelope("beam", value)
        for i in (0, 22):
            place = {"member": "beam", "at": {"s": envelope.s[i]}}
            truck, found = (result[one].extreme(value, extreme, **place) for one in ("truck", "it"))
            effects = {
                case: [one.value(v, **place) for v in (value, *FORCES)]
                for case, one in result["first"].items()
            }
            effects["truck"] = [truck.value, *truck.concurrent.values()]
            expected = pick(sum(f * np.array(effects[load]) for load, f in each.items())[0] for each in sets)
            assert (found.value, getattr(envelope, extreme)[i]) == pytest.approx(
                (expected, expected), rel=1e-7
            )
            together = sum(f * np.array(effects[load]) for load, f in found.factors.items())
            assert_close([found.value, *found.concurrent.values()], together)


def test_extreme_anywhere_finds_point_loads():
    tree = with_cases(
        simple(60, divisions=1), dead=[point(0.313, fz=-100), point(0.317, fz=90)], more=[point(0.71, fz=-9)]
    )
    result = designed(tree, always={"dead": 1}, adverse={"more": 1})
    shear = result["it"].extreme("Vz", "min", member="beam")
    assert shear.value == pytest.approx(-31.3 - 90 * 0.683)
    moment = result["it"].extreme("My", "max", member="beam")
    assert (moment.at, moment.value) == pytest.approx((0.313, (68.7 - 90 * 0.683 + 9 * 0.29) * 0.313 * 60))


def test_katalenichs_true_envelope():
    tree = with_cases(simple(32.58), dead=[line(fz=-874)]) | {"units": {"force": "lb", "length": "ft"}}
    truck = TRUCK | {"vehicle": "H20-truck", "factor": 0.71, "impact": 0.244}
    found = designed(tree, truck, always={"dead": 1}, adverse={"truck": 1})["it"].extreme(
        "My", "max", member="beam"
    )
    assert found.value == pytest.approx(355_780, abs=5)
    assert abs(found.at - 0.5) * 32.58 == pytest.approx(1.0, abs=0.02)


def test_a_load_with_no_effect_is_not_listed():
    tree = with_cases(
        simple(60, axis=parabola(5)), dead=[line(fz=-1)], warm=[{"type": "temperature", "change": 25}]
    )
    found = designed(tree, always={"dead": 1}, reversible={"warm": 1})["it"].extreme(
        "My", "max", member="beam", at=0.4
    )
    assert found.factors == {"dead": 1}


@pytest.mark.parametrize(
    ("dead", "initial", "kind"), [(200, None, "linear"), (1, None, "linear"), (1, "dead", "nonlinear")]
)
def test_cables_are_judged_under_the_whole_load(dead, initial, kind):
    tree, place = bowstring(dead, network=True), {"member": "beam", "at": 0.25}
    truck = {"type": "moving", "lane": ["beam"], "vehicle": {"axles": [300]}} | (
        {"initial": initial} if initial else {}
    )
    found = designed(tree, truck, always={"dead": 1.2}, adverse={"truck": 1.5})["it"].extreme(
        "My", "max", **place
    )
    whole = with_cases(tree, load=[line(fz=-1.2 * dead), point(0.25, fz=-450)])
    plain = solve(whole) if kind == "linear" else analysed(whole, type=kind, load="load")
    assert found.value == pytest.approx(plain.value("My", **place), rel=1e-6 if kind == "linear" else 1e-3)
