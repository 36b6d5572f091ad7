"""Wheels and lanes on plates, against statics, Navier's series and static analyses of the governing load."""

import numpy as np
import pytest
from builders import example
from slab_traffic import AXLE, ENDS, analysed, composite, curved, moving, one_way, replayed
from slabs import navier, run, slab

import intrados

# Most of these compare two answers on one coarse mesh.
pytestmark = pytest.mark.filterwarnings("ignore:a wheel comes close")
FAR_END = {"plate": "slab", "edge": "BC"}
KIP, FOOT = 4.4482216152605, 0.3048


def test_lm1_gives_the_reaction_of_statics():
    found = moving(one_way(), "LM1", y=2).extreme("fz", "max", **FAR_END)
    assert found.value == pytest.approx(300 * (1 + 10.8 / 12) + 27 * 6, 1e-6)
    assert found.concurrent["mx"] == pytest.approx(
        replayed(one_way(), found.loads).value("mx", **FAR_END), 1e-5
    )
    assert [load.size for load in found.loads[:2]] == [pytest.approx((0.4, 0.4), 1e-5)] * 2
    assert [6 * load.at[1] for load in found.loads] == pytest.approx([1, 3, 1, 3, 2])
    assert found.loads[-1].size == pytest.approx((12, 3))


def test_the_point_load_of_an_h_lane_is_a_line_across_it():
    found = moving(one_way(), "HS20-lane", y=3).extreme("fz", "max", **FAR_END)
    assert found.value == pytest.approx(26 * KIP + 0.64 * KIP / FOOT * 6, 1e-6)
    assert found.loads[0].size == pytest.approx((0, 10 * FOOT), abs=1e-5)


@pytest.mark.parametrize("vehicle", ["LM1", "HL-93", "HS20"])
def test_the_governing_load_gives_the_extreme_as_an_ordinary_case(vehicle):
    result = moving(composite(), vehicle, y=2.2)
    for value, place in [
        ("My", {"member": "near", "at": 0.7}),
        ("composite_My", {"member": "far", "at": 0.5}),
        ("Myy", {"plate": "slab", "at": (0.7, 0.3)}),
        ("fz", {"node": "A"}),
    ]:
        for bound in ("min", "max"):
            found = result.extreme(value, bound, **place)
            if found.loads:
                response, expected = (
                    replayed(composite(), found.loads),
                    {value: found.value} | found.concurrent,
                )
                again = {name: response.value(name, **place) for name in expected}
                assert again == pytest.approx(expected, rel=1e-5, abs=1e-4)


def test_no_position_of_a_wheel_is_worse_than_the_extreme():
    """Also where the shear jumps across the floor beam, and so has two sides."""
    tree, stations = composite(), np.linspace(0, 1, 97)
    result = moving(tree, AXLE, y=2, wheel=[0.5, 0.3])
    wheel = {"type": "point", "plate": "slab", "fz": -100, "size": [0.5, 0.3]}
    static = run(
        tree | {"cases": {f"c{i}": {"loads": [wheel | {"at": [u, 0.4]}]} for i, u in enumerate(stations)}}
    )["a"]
    for value, place in [("Qx", {"plate": "slab", "at": (0.375, 0.4)}), ("Vz", {"member": "far", "at": 0.6})]:
        tried = [static[f"c{i}"].value(value, **place) for i in range(len(stations))]
        found = [result.extreme(value, bound, **place).value for bound in ("min", "max")]
        assert found[0] <= min(tried) + 1e-9 < max(tried) - 1e-9 <= found[1]
        assert found == pytest.approx([min(tried), max(tried)], rel=0.03)


def test_a_crossing_wheel_agrees_with_navier():
    spec = {"type": "moving", "vehicle": AXLE, "lane": {"plate": "slab", "y": 1, "wheel": [0.6, 0.4]}}
    place = {"analysis": "a", "plate": "slab", "at": [0.5, 0.5], "value": "Myy"}
    result = run(
        slab(3, 2, analysis=spec)
        | {"outputs": {bound: place | {"extreme": bound} for bound in ("max", "min")}}
    )
    expected = navier(3, 2, 0.2, (0.5, 0.5), patch=((0.4, 0.4), (0.6, 0.6)), pressure=100 / 0.24)["Myy"]
    assert result.outputs == pytest.approx({"max": expected, "min": 0}, rel=0.005, abs=1e-3 * expected)
    assert not result.warnings


def test_the_extreme_anywhere_on_a_beam_in_the_slab():
    result = moving(composite(), "LM1", y=3)
    found, tried = result.extreme("My", "max", member="far"), np.linspace(0.4, 0.8, 41)
    most = max(result.extreme("My", "max", member="far", at=at).value for at in tried)
    assert most * (1 - 1e-4) <= found.value < most * 1.002
    envelope = result.envelope("far", "composite_My")
    assert envelope.max[9] == pytest.approx(
        result.extreme("composite_My", "max", member="far", at=envelope.at[9]).value
    )


def test_on_a_skew_slab_each_wheel_enters_in_its_turn():
    tree = one_way(skew=4.0)
    result = analysed(tree, type="influence", lane={"plate": "slab", "y": [1.5, 4.5]})
    both = sum(
        result.line("fz", plate="slab", edge=edge, stations=[0, 1.9, 2.1, 7, 11.9, 12.1, 14]).value
        for edge in ENDS
    )
    assert both == pytest.approx([0.5, 0.5, 1, 1, 1, 0.5, 0.5])
    uniform = moving(tree, {"uniform": 10}, y=2, width=3).extreme("fz", "max", **FAR_END)
    assert uniform.value == pytest.approx(60, 1e-4)  # its line starts as a parabola, which is fitted
    place = {"plate": "slab", "at": (0.5, 0.5)}
    found = moving(tree, "LM1", y=2).extreme("Mxx", "max", **place)
    assert replayed(tree, found.loads).value("Mxx", **place) == pytest.approx(found.value, 0.003)


@pytest.mark.parametrize("angles", [(0, 0.6), (0, 0.2, 0.6)])
@pytest.mark.parametrize(("y", "width"), [(1.5, 3), (0, 6)])
def test_a_lane_follows_the_curve_of_its_plates(angles, y, width):
    tree, last = curved(angles=angles), f"part{len(angles) - 2}"
    result, edges = moving(tree, {"uniform": 10}, y=y, width=width), [("part0", "DA"), (last, "BC")]
    found = [result.extreme("fz", "max", plate=plate, edge=edge) for plate, edge in edges]
    assert sum(one.value for one in found) == pytest.approx(10 * 0.6 * (30 + y), 1e-4)
    place = {"plate": last, "at": (0.3, 0.5)}
    found = moving(tree, "LM1", y=y).extreme("Mxx", "max", **place)
    assert replayed(tree, found.loads).value("Mxx", **place) == pytest.approx(found.value, 1e-3)
    line = analysed(tree, type="influence", lane={"plate": "slab", "y": y}).line("uz", **place)
    np.testing.assert_allclose(np.hypot(line.x, line.y + 30), 30 + y, atol=1e-4)


def test_a_lane_crosses_the_cells_of_a_mesh_file(tmp_path):
    """They are triangles, and the deck runs along Y."""
    points = [
        (i + 0.3 * (-1) ** j * (0 < i < 4), 1.5 * j + 0.2 * (-1) ** i * (0 < j < 6))
        for j in range(7)
        for i in range(5)
    ]
    firsts = [1 + i + 5 * j for j in range(6) for i in range(4)]
    cells = [cell for n in firsts for cell in ((n, n + 1, n + 6), (n, n + 6, n + 5))]
    text = [
        "*NODE",
        *(f"{n}, {x}, {y}, 0" for n, (x, y) in enumerate(points, 1)),
        "*ELEMENT, TYPE=S3, ELSET=slab",
    ]
    text += [f"{n}, {a}, {b}, {c}" for n, (a, b, c) in enumerate(cells, 1)]
    text += [
        line
        for name, n in zip("ABCD", (1, 5, 35, 31), strict=True)
        for line in (f"*NSET, NSET={name}", str(n))
    ]
    (file := tmp_path / "slab.inp").write_text("\n".join(text) + "\n")
    tree = {key: slab()[key] for key in ("units", "materials", "cases")}
    tree["mesh"] = {
        "file": str(file),
        "plates": {"slab": {"material": "m", "thickness": 0.4, "divisions": 2}},
    }
    tree["supports"] = {"A": ["ux", "uy", "uz"], "B": ["uy", "uz"], "C": ["uz"], "D": ["uz"]}
    spec = {"type": "influence", "lane": {"plate": "slab", "y": [-1, 0.5], "through": [[2, 3], [2, 5]]}}
    line = [analysed(tree, **spec).line("fz", node=node) for node in "BCD"]
    np.testing.assert_allclose(line[1].value + line[2].value, line[0].station / 9, atol=1e-3)
    np.testing.assert_allclose(line[0].value + line[1].value, 2.25 / 4, atol=1e-3)
    found = moving(tree, "LM1", y=0.3, through=[[2, 3], [2, 5]]).extreme("fz", "max", node="C")
    assert replayed(tree, found.loads).value("fz", node="C") == pytest.approx(found.value, 1e-3)


def two_spans():
    tree = one_way(40, 4, divisions=[20, 2], thickness=1.0)
    tree["nodes"] |= {"P": [20, 0, 0], "Q": [20, 4, 0]}
    first, edges = tree["plates"].pop("slab") | {"divisions": [20, 2]}, {"BC": ["uz"]}
    tree["plates"] = {
        "one": first | {"nodes": list("APQD")},
        "two": first | {"nodes": list("PBCQ"), "edges": edges},
    }
    return tree | {"groups": {"slab": ["one", "two"]}}


def test_the_rules_of_the_codes_find_the_piers_of_a_slab():
    over_pier, in_span = ({"plate": "one", "at": (u, 0.5)} for u in (1, 0.4))
    result = moving(two_spans(), "HL-93", y=2)
    assert "two" in result.extreme("Mxx", "min", **over_pier).placements[0].vehicle
    assert "two" not in result.extreme("Mxx", "min", **in_span).placements[0].vehicle
    spec = {"vehicle": "HS20-lane", "lane": {"plate": "slab", "y": 2}, "impact_from_length": True}
    result = analysed(two_spans(), type="moving", **spec)
    (hogging,), (across,) = (result.extreme(value, "min", **over_pier).placements for value in ("Mxx", "Myy"))
    assert len(hogging.axles) == 2
    assert [hogging.impact, across.impact] == pytest.approx([50 / (20 / FOOT + 125), 0.3], 0.01)


def test_design_adds_cases_and_traffic_on_a_plate():
    traffic = {"type": "moving", "vehicle": "LM1", "lanes": [{"plate": "slab", "y": y} for y in (1.5, 4.5)]}
    design = {"type": "design", "always": {"load": 1.35}, "adverse": {"traffic": 1.5}}
    result = run(one_way() | {"analyses": {"traffic": traffic, "design": design, "a": {"type": "linear"}}})
    reaction = 1.35 * 10 * 36 + 1.5 * (500 * (1 + 10.8 / 12) + 34.5 * 6)
    assert result["design"].extreme("fz", "max", **FAR_END).value == pytest.approx(reaction, 1e-6)
    place = {"plate": "slab", "at": (0.5, 0.3)}
    parts = result["a"]["load"].value("Mxx", **place), result["traffic"].extreme("Mxx", "max", **place).value
    assert result["design"].extreme("Mxx", "max", **place).value == pytest.approx(np.dot(parts, [1.35, 1.5]))


def test_the_magnified_extreme_is_close_to_the_nonlinear_one():
    tree = one_way(loads=[{"type": "edge", "plate": "slab", "edge": "BC", "fx": -1e4}])
    spec = {"type": "moving", "vehicle": "LM1", "lane": {"plate": "slab", "y": 3}, "initial": "load"}
    found = analysed(tree, **spec).extreme("Mxx", "max", plate="slab", at=(0.5, 0.5))
    assert found.magnified > 1.2 * found.first_order
    assert found.nonlinear == pytest.approx(found.magnified, 0.005)


def test_a_lane_that_passes_the_slab_by_draws_a_warning():
    spec = {"type": "moving", "vehicle": AXLE}
    (warning,) = analysed(composite(), lane={"members": ["near", "far"], "y": 2}, **spec).warnings
    assert "does not pass through the slab" in warning
    assert not analysed(composite(), lane={"plate": "slab", "y": 2}, **spec).warnings


@pytest.mark.parametrize(
    ("vehicle", "lane", "words"),
    [
        ("LM1", {"y": 1}, "y = -0.192 is beside the plates"),
        ("LM1", {"y": 0, "through": [[0, 3], [12, 7]]}, "leaves the plates on the way"),
        ("LM1", {"y": 0, "through": [[0, 3]]}, "two or more different points"),
        ({"uniform": 5}, {"y": 3}, "needs a width"),
        ({"uniform": 5}, {"y": [1, 3], "width": 2}, "has no wheel lines"),
        ("HS20-lane", {"y": 3, "wheel": [1, 1]}, "has no wheels"),
        ("HS20-truck", {"y": 3, "width": 2}, "there is none"),
    ],
)
def test_a_lane_that_cannot_stand_is_refused(vehicle, lane, words):
    with pytest.raises(intrados.ModelError, match=words):
        moving(one_way(), vehicle, **lane)


def test_plates_one_above_another_are_refused():
    tree = one_way()
    tree["nodes"] |= {name.lower(): [x, y, -2] for name, (x, y, _) in tree["nodes"].items()}
    tree["plates"]["below"] = tree["plates"]["slab"] | {"nodes": list("abcd")}
    with pytest.raises(intrados.ModelError, match="one above another"):
        moving(tree | {"groups": {"both": ["slab", "below"]}}, AXLE, plate="both", y=2.5)


def test_an_extreme_on_a_plate_needs_its_place():
    spec = {"type": "moving", "vehicle": AXLE, "lane": {"plate": "slab", "y": 3}}
    outputs = {"most": {"analysis": "a", "plate": "slab", "value": "Mxx", "extreme": "max"}}
    with pytest.raises(intrados.ModelError, match="not sought over a whole plate"):
        run(one_way(analysis=spec) | {"outputs": outputs})


def test_a_late_question_that_the_mesh_is_too_coarse_for_draws_a_warning():
    with pytest.warns(UserWarning, match="make this value an output"):
        moving(one_way(), "LM1", y=2).extreme("Mxx", "max", plate="slab", at=(0.5, 0.5))


def skew_barrel():
    tree = example("skew-barrel") | {"outputs": {}, "combinations": {}}
    tree["cases"] = {"lane": {"loads": [{"type": "deck_pressure", "pressure": 9, "y": [0, 3]}]}}
    return tree | {"bridge": tree["bridge"] | {"divisions": [16, 6]}}


def test_a_lane_follows_the_road_over_a_skew_barrel():
    place, square = {"plate": "barrel", "edge": "DA"}, 3 * np.cos(np.radians(30))
    found = moving(skew_barrel(), {"uniform": 9 * square}, plate="barrel", y=1.5, width=square)
    expected = analysed(skew_barrel(), type="linear")["lane"].value("fx", **place)
    assert sum(found.extreme("fx", bound, **place).value for bound in ("min", "max")) == pytest.approx(
        expected, 1e-3
    )
    assert not found.warnings


def test_a_lane_that_may_leave_by_a_side_draws_a_warning():
    (warning,) = moving(skew_barrel(), AXLE, plate="barrel", y=0, through=[[0, 0], [1, 0]]).warnings
    assert "skew by 0 degrees and ends at one of 60" in warning


@pytest.mark.parametrize(("axle", "slack"), [(20, False), (2000, True)])
def test_traffic_may_slacken_a_cable_that_holds_a_slab(axle, slack):
    """The second span hangs from it, and a load on the first lifts that."""
    tree = two_spans()
    tree["sections"] = {"wire": {"material": "m", "A": 0.01}}
    tree["nodes"] |= {"low": [30, 2, 0], "high": [30, 2, 10]}
    tree["members"] = {"stay": {"nodes": ["low", "high"], "section": "wire", "kind": "cable"}}
    tree["supports"] = {"high": ["ux", "uy", "uz"]}
    tree["cases"] = {"dead": {"loads": [{"type": "pressure", "plate": "slab", "fz": -5}]}}
    spec = {"vehicle": {"axles": [axle]}, "lane": {"plate": "slab", "y": 2}, "initial": "dead"}
    result, place = analysed(tree, type="moving", **spec), {"member": "stay", "at": 0.5}
    pull = analysed(tree, type="nonlinear", load="dead").value("N", **place)
    found = result.extreme("N", "min", **place)
    assert found.cables_change == slack
    assert found.value == pytest.approx(-pull if slack else found.nonlinear, 1e-3)
    assert not result.extreme("N", "max", **place).cables_change


def test_lanes_on_a_slab_and_on_members_add_up():
    lanes, place = [["far"], {"plate": "slab", "y": 2}, ["near"]], {"member": "far", "at": 0.55}
    each = [analysed(composite(), type="moving", vehicle=AXLE, lane=lane) for lane in lanes]
    found = analysed(composite(), type="moving", vehicle=AXLE, lanes=lanes).extreme(
        "composite_Vz", "max", **place
    )
    assert found.value == pytest.approx(
        sum(one.extreme("composite_Vz", "max", **place).value for one in each)
    )
    assert replayed(composite(), found.loads).value("composite_Vz", **place) == pytest.approx(
        found.value, 1e-5
    )


def test_traffic_follows_the_stage_at_which_the_slab_stands():
    tree = example("slab-in-lengths") | {"outputs": {}}
    tree["bridge"]["deck"]["slab"]["divisions"] = [8, 3]
    spec = {"type": "moving", "vehicle": AXLE, "lane": {"plate": "slab", "y": 1}}

    def after(stage):
        it = spec | {"after": {"analysis": "build", "stage": stage}}
        return run(tree | {"analyses": tree["analyses"] | {"it": it}})["it"]

    found = after("old").extreme("Nxx", "min", plate="slab1", at=(0.4, 0.5))
    assert found.value == pytest.approx(found.nonlinear, 1e-3)
    with pytest.raises(intrados.ModelError, match="is not all there at that stage"):
        after("pier")
