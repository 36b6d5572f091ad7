"""Lines, moving loads and design combinations with cables that sag, against nonlinear cases."""

import pytest
from builders import line, point, run
from slack_models import stayed
from traffic_models import analysed, lines, moving, with_cases

WEIGHT = {"type": "self_weight"}
PLACES = [("My", "beam", 0.7), ("uz", "beam", 0.8), *(("N", "h2_2", at) for at in (0, 0.5, 1))]


def sagging(**cases):
    """Its stays are so heavy that sag takes up to a third of their stiffness."""
    tree = stayed(0, stays=2)
    tree["materials"] = tree["materials"] | {"heavy": {"E": 2e8, "nu": 0.3, "unit_weight": 250}}
    tree["sections"] = tree["sections"] | {"wire": {"material": "heavy", "A": 1e-3}}
    tree["members"] = {k: one | {"sag": True} if "kind" in one else one for k, one in tree["members"].items()}
    return with_cases(tree, dead=[WEIGHT, line(fz=-10)], **cases)


def gains(load):
    found = analysed(sagging(live=[load]), type="nonlinear", load="live", initial="dead")
    return [found.gain(value, member=name, at=at) for value, name, at in PLACES]


def test_an_ordinate_is_what_a_small_load_adds():
    result = lines(sagging(), initial="dead")
    found = [result.line(value, member=name, at=at, stations=[30.0]).value[0] for value, name, at in PLACES]
    assert found == pytest.approx([100 * one for one in gains(point(0.75, fz=-0.01))], rel=2e-3)


def test_a_light_vehicle_is_right_and_draws_no_warning():
    result = moving(sagging(), {"axles": [0.5]}, initial="dead")
    assert not result.warnings
    for value, name, at in PLACES:
        found = result.extreme(value, "min" if value == "uz" else "max", member=name, at=at)
        assert found.value == pytest.approx(found.nonlinear, rel=5e-3)


def designed(axle):
    truck = {"type": "moving", "lane": ["beam"], "vehicle": {"axles": [axle]}, "initial": "dead"}
    design = {"type": "design", "always": {"dead": 1}, "adverse": {"truck": 1, "crowd": 1}}
    tree = sagging(crowd=[line(between=(0.4, 1), fz=-0.05)])
    return run(tree | {"analyses": {"truck": truck, "it": design}})


def test_a_design_carries_the_sag_of_its_permanent_load():
    result, place = designed(0.5), {"member": "h1_2", "at": 0.5}
    ((station, _),) = result["truck"].extreme("N", "max", **place).placements[0].axles
    loads = [WEIGHT, line(fz=-10), line(between=(0.4, 1), fz=-0.05), point({"x": station}, fz=-0.5)]
    plain = analysed(sagging(whole=loads), type="nonlinear", load="whole")
    found = result["it"].extreme("N", "max", **place)
    assert found.factors == {"dead": 1, "truck": 1, "crowd": 1}
    assert found.value == pytest.approx(plain.value("N", **place), rel=5e-3)
    assert not any("so much" in one for one in result.warnings)


def test_a_heavy_vehicle_draws_a_warning():
    result = designed(150)
    found = result["truck"].extreme("N", "max", member="h2_2", at=0.5)
    assert found.nonlinear > 1.02 * found.magnified
    for name in ("truck", "it"):
        assert any('"h2_2"' in one and "its stiffness changes" in one for one in result[name].warnings)


def test_a_length_acts_once_in_a_design_whatever_the_factors():
    tree, place = stayed(2.0), {"member": "beam", "at": 0.3}
    tree["members"]["h1_0"] |= {"length": 9.947}
    found = analysed(tree, type="design", always={"dead": 1.5}).extreme("My", "max", **place)
    plain = run(with_cases(tree, whole=[line(fz=-3.0)]))["linear"]["whole"].value("My", **place)
    assert found.factors == {"dead": 1.5}
    assert found.value == pytest.approx(plain, rel=1e-6)


@pytest.mark.parametrize("straight", [False, True], ids=["all sag", "one is straight and slack"])
def test_first_order_has_the_stiffness_that_the_sag_leaves(straight):
    tree, place = sagging(), {"member": "h2_2", "at": 0.5}
    if straight:
        tree["members"]["h1_0"] |= {"sag": False, "length": 11.0}
    found = moving(tree, {"axles": [0.2]}, initial="dead").extreme("N", "max", **place)
    tree["cases"]["both"] = {
        "loads": [*tree["cases"]["dead"]["loads"], point({"x": found.placements[0].axles[0][0]}, fz=-0.2)]
    }
    plain = run(tree)["linear"]
    added = plain["both"].value("N", **place) - plain["dead"].value("N", **place)
    assert found.first_order == pytest.approx(added, rel=0.02)


def test_a_design_may_have_no_permanent_load():
    result = analysed(sagging(), type="design", adverse={"dead": 1})
    assert result.extreme("N", "max", member="h1_2", at=0.5).factors == {"dead": 1}
