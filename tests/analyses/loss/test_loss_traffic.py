"""Traffic that is placed afresh for each lost hanger."""

import numpy as np
import pytest
from builders import line, point, run
from loss_models import SPAN, bowstring, by_definition, reversed_pull, solved, with_loss, without

LORRY = {"axles": [150, 250], "spacings": [4], "uniform": 12}


def with_traffic(tree, vehicle=LORRY, **keys):
    return tree | {"analyses": {"lorry": {"type": "moving", "vehicle": vehicle, "lane": ["tie"], **keys}}}


ASKED = [
    {"member": "tie", "at": 0.3, "value": "My", "extreme": "max"},
    {"member": "tie", "at": 0.3, "value": "Vz", "extreme": "min"},
    {"member": "rib", "value": "My", "extreme": "min"},
    {"member": "tie", "value": "My", "extreme": "max"},
    {"member": "h3", "at": 0, "value": "N", "extreme": "max"},
    {"node": "t2", "value": "uz", "extreme": "min"},
]


@pytest.mark.parametrize(
    ("kind", "vehicle", "keys"),
    [
        ("truss", LORRY, {}),
        ("beam", "HL-93", {"impact": 0.33}),
        ("cable", "LM1", {}),
    ],
)
def test_a_slow_loss_is_the_design_combination_of_the_bridge_without_it(kind, vehicle, keys):
    tree = with_traffic(bowstring(kind), vehicle, **keys)
    outputs = {f"o{i}": one for i, one in enumerate(ASKED)}
    named = {key: one | {"lost": "h2"} for key, one in outputs.items()}
    found = run(with_loss(tree, named, traffic="lorry", traffic_factor=0.75, amplification=1)).outputs
    damaged = without(tree, "h2")
    damaged["analyses"]["both"] = {"type": "design", "always": {"dead": 1}, "adverse": {"lorry": 0.75}}
    expected = run(damaged | {"outputs": {key: one | {"analysis": "both"} for key, one in outputs.items()}})
    assert found == pytest.approx(expected.outputs, rel=2e-4)


def test_the_traffic_stands_on_the_amplified_line():
    tree, stations, place = bowstring(), np.linspace(0, SPAN, 2401), {"member": "tie", "at": 0.25}
    lines = {"analyses": {"lines": {"type": "influence", "lane": ["tie"]}}}

    def of(model):
        return solved(model).value("My", **place), run(model | lines)["lines"].line(
            "My", **place, stations=stations
        ).value

    (dead, intact), expected = of(tree), []
    for lost in tree["groups"]["hangers"]:
        alone, damaged = of(without(tree, lost))
        both, gap = 2 * damaged - intact, 120
        axles = max(
            (150 * both[:-gap] + 250 * both[gap:]).max(), (250 * both[:-gap] + 150 * both[gap:]).max()
        )
        expected.append(2 * alone - dead + axles + 12 * np.trapezoid(both.clip(0), stations))
    outputs = {"moment": {"value": "My", "extreme": "max", **place}}
    found = run(with_loss(with_traffic(tree), outputs, traffic="lorry"))["broken"]
    np.testing.assert_allclose(found.by_loss("moment").values, expected, rtol=1e-5)
    worst = found.extreme("My", "max", **place)
    assert worst.lost == f"h{np.argmax(expected) + 1}"
    assert worst.response.value("My", **place) == pytest.approx(max(expected), rel=1e-5)


def test_with_slack_cables_no_position_is_worse_than_the_one_found():
    tree, lost = bowstring("cable", network=True, weight=0), "h2_3"
    tree["cases"]["dead"]["loads"] = [line("tie", fz=-8)]
    asked = [
        ("My", "max", "tie", 0.4),
        ("My", "min", "rib", 0.7),
        ("N", "max", "h4_3", 0),
        ("uz", "min", "tie", 0.3),
    ]
    found = run(with_loss(with_traffic(tree, {"axles": [900]}), traffic="lorry", members=[lost]))["broken"]
    cases = {f"c{i}": {"loads": [line("tie", fz=-8), point(i / 30, "tie", fz=-900)]} for i in range(31)}
    first = {"analyses": {"it": {"type": "linear"}}}
    intact = run(tree | first | {"cases": cases})["it"]
    pulled = {
        key: {"loads": one["loads"] + reversed_pull(tree, intact[key], lost, 1)} for key, one in cases.items()
    }
    damaged = run(without(tree, lost) | first | {"cases": pulled})["it"]
    assert len({one.solution.state.active.tobytes() for one in damaged.values()}) > 4
    for value, bound, member, at in asked:
        worst, sign = found.extreme(value, bound, member=member, at=at), 1 if bound == "max" else -1
        tried = max(sign * one.value(value, member=member, at=at) for one in damaged.values())
        assert sign * worst.value >= tried - 1e-6 * abs(tried)
        ((station, weight),) = worst.placements[0].axles
        there = by_definition(tree, lost, 2, [point(station / SPAN, "tie", fz=-weight)])
        assert worst.value == pytest.approx(there.value(value, member=member, at=at), rel=1e-6)


def test_in_second_order_the_traffic_is_on_before_the_loss():
    tree = bowstring(panels=4, weight=0)
    for name in ("rib", "tie"):
        tree["members"][name]["divisions"] = 8
    found = run(with_loss(with_traffic(tree), traffic="lorry", nonlinear=True, members=["h1"]))["broken"]
    worst = found.extreme("My", "max", member="tie", at=0.25)
    (lane,) = worst.placements
    loads = [point(at / SPAN, "tie", fz=-weight) for at, weight in lane.axles]
    loads += [line("tie", (low / SPAN, high / SPAN), fz=-12) for low, high in lane.loaded]
    assert any(at == pytest.approx(20) and weight == 250 for at, weight in lane.axles)
    expected = by_definition(tree, "h1", 2, loads, nonlinear=True).value("My", member="tie", at=0.25)
    assert worst.value == pytest.approx(expected, rel=1e-6)
