"""The codes' vehicles, against loads that are placed by brute force on closed-form influence lines."""

import numpy as np
import pytest
from builders import (
    CANTILEVER,
    CLAMPED,
    SIMPLE,
    assert_close,
    example,
    frame,
    line,
    member,
    on,
    parabola,
    run,
    span,
)
from scipy.ndimage import maximum_filter1d
from traffic_models import (
    HINGED,
    KIP_FT,
    bowstring,
    continuous,
    grillage,
    moving,
    replayed,
    simple,
    with_cases,
)

import intrados

STEP = 0.05  # ft
SPANS = (90, 130, 110, 70)
SIGNS = {"min": -1, "max": 1}
HL93 = {"vehicle": "HL-93", "impact": 0.33, "factor": 1}
PIER = {"member": "beam", "at": 0.5}


class Beam:
    """The influence lines of a continuous beam on a grid, by the equation of three moments."""

    def __init__(self, *spans):
        self.spans, self.piers = np.array(spans), np.cumsum([0, *spans])
        self.x = np.linspace(0, self.piers[-1], round(self.piers[-1] / STEP) + 1)
        self.span = np.searchsorted(self.piers[1:-1], self.x)
        length, column = self.spans[self.span], np.arange(len(self.x))
        a, turns = self.x - self.piers[self.span], np.zeros((len(spans) + 1, len(self.x)))
        turns[self.span, column] = (length - a) * (length**2 - (length - a) ** 2) / length
        turns[self.span + 1, column] = a * (length**2 - a**2) / length
        beside = np.diag(self.spans[1:-1], 1)
        matrix = np.diag(2 * (self.spans[:-1] + self.spans[1:])) + beside + beside.T
        self.at_piers = np.pad(np.linalg.solve(matrix, -turns[1:-1]), ((1, 1), (0, 0)))

    def moment(self, x):
        k = np.searchsorted(self.piers[1:-1], x)
        u, a = (x - self.piers[k]) / self.spans[k], self.x - self.piers[k]
        free = np.minimum(a * (1 - u), u * (self.spans[k] - a)).clip(0)
        return free + (1 - u) * self.at_piers[k] + u * self.at_piers[k + 1]

    def reaction(self, pier):
        slopes = np.pad(np.diff(self.at_piers, axis=0) / self.spans[:, None], ((1, 1), (0, 0)))
        return np.interp(self.x, self.piers, np.eye(len(self.piers))[pier]) + slopes[pier + 1] - slopes[pier]


def axles_on(harm, weights, gaps):
    """The worst of every position on the grid, with each gap as (least, greatest), crossing both ways."""
    worst = 0.0
    for ordinates in (np.pad(harm, 4000), np.pad(harm[::-1], 4000)):
        best = weights[0] * ordinates
        for weight, (low, high) in zip(weights[1:], gaps, strict=True):
            size = round((high - low) / STEP) + 1
            behind = maximum_filter1d(best, size, origin=(size - 1) // 2, mode="constant")
            best = weight * ordinates + np.roll(behind, round(low / STEP))
        worst = max(worst, best.max())
    return worst


def lane_on(harm):
    return 0.64 * STEP * (harm.clip(0).sum() - harm[[0, -1]].clip(0).sum() / 2)


def truck_on(harm):
    return axles_on(harm, [8, 32, 32], [(14, 14), (14, 30)])


def hl93_on(harm, two_trucks):
    harm, closed = harm.clip(0), [(14, 14)] * 2
    one = 1.33 * max(truck_on(harm), axles_on(harm, [25, 25], [(4, 4)])) + lane_on(harm)
    two = 1.33 * axles_on(harm, [8, 32, 32] * 2, [*closed, (50, 400), *closed]) + lane_on(harm)
    return max(one, 0.9 * two * two_trucks)


def hs20_on(harm, *point_loads):
    return max(truck_on(harm), lane_on(harm) + sum(point_loads))


def impact(length):
    return 1 + min(50 / (length + 125), 0.3)


@pytest.mark.parametrize("extreme", SIGNS)
def test_hl93_moments_have_two_trucks_only_between_the_points_of_contraflexure(extreme):
    beam, sign = Beam(*SPANS), SIGNS[extreme]
    result = moving(continuous(*SPANS, divisions=40), **HL93)
    envelope, gains = result.envelope("beam", "My"), []
    for x in (40, 60, 80, 90, 100, 120, 150, 200, 220, 250, 330, 340, 370):
        harm = sign * beam.moment(x)
        expected = hl93_on(harm, extreme == "min" and harm.sum() > 0)
        gains.append(expected / hl93_on(harm, False))
        assert sign * result.extreme("My", extreme, member="beam", at={"x": x}).value == pytest.approx(
            expected, rel=2e-5
        )
        assert sign * getattr(envelope, extreme)[np.isclose(envelope.x, x)] == pytest.approx(
            [expected] * 2, rel=2e-5
        )
    assert max(gains) > 1.3 if extreme == "min" else max(gains) == 1


@pytest.mark.parametrize(("pier", "node"), list(enumerate(["A", "P0", "P1", "P2", "B"])))
def test_hl93_reactions_have_two_trucks_only_at_inner_piers(pier, node):
    result, ordinates = moving(continuous(*SPANS), **HL93), Beam(*SPANS).reaction(pier)
    for extreme, sign in SIGNS.items():
        expected = sign * hl93_on(sign * ordinates, node.startswith("P"))
        assert result.extreme("fz", extreme, node=node).value == pytest.approx(expected, rel=2e-5)


def test_hl93_drops_the_axles_that_relieve_an_arch():
    """A two-hinged parabola with secant inertia and no shortening has H = 5 L (u - 2 u^3 + u^4) / (8 f)."""
    tree = span(HINGED, end=(80, 0, 0), axis=parabola(16), vary="secant") | KIP_FT
    result, u = moving(tree, **HL93, neglect=["axial"]), np.linspace(0, 1, 1601)
    for at in (0.1, 0.25, 0.4, 0.5):
        moment = 80 * (np.minimum(u * (1 - at), at * (1 - u)) - 2.5 * at * (1 - at) * (u - 2 * u**3 + u**4))
        for extreme, sign in SIGNS.items():
            found = result.extreme("My", extreme, member="beam", at=at)
            assert found.value == pytest.approx(sign * hl93_on(sign * moment, False), rel=2e-5)
            stations = [station for station, _ in found.placements[0].axles]
            assert (sign * np.interp(stations, 80 * u, moment) > 0).all()


def test_the_stated_position_has_no_axle_that_was_dropped():
    tree = span(CLAMPED, end=(80, 0, 0), axis=parabola(16), vary="secant") | KIP_FT
    found = moving(tree, **HL93).extreme("My", "max", member="beam", at=0.1)
    (placement,) = found.placements
    assert (placement.vehicle, len(placement.axles)) in (("HL-93 truck", 2), ("HL-93 tandem", 2))
    assert replayed(tree, found.loads).value("My", member="beam", at=0.1) == pytest.approx(
        found.value, rel=1e-5
    )


@pytest.mark.parametrize(
    ("x", "sagging_length", "hogging_length"),
    [(40, 90, 130), (90, None, 110), (150, 130, 100), (210, None, 120), (220, None, 120), (330, None, 90)],
)
def test_hs20_moments_have_a_second_point_load_and_impact_by_spans(x, sagging_length, hogging_length):
    beam, result = Beam(*SPANS), moving(continuous(*SPANS), "HS20", impact_from_length=True)
    moment, place = beam.moment(x), {"member": "beam", "at": {"x": x}}
    peaks = sorted(-moment[beam.span == k].min() for k in range(len(SPANS)))
    hogging = hs20_on(-moment, 18 * peaks[-1], 18 * peaks[-2]) * impact(hogging_length)
    assert result.extreme("My", "min", **place).value == pytest.approx(-hogging, rel=2e-5)
    if sagging_length:
        sagging = hs20_on(moment, 18 * moment.max()) * impact(sagging_length)
        assert result.extreme("My", "max", **place).value == pytest.approx(sagging, rel=2e-5)


@pytest.mark.parametrize(
    ("pier", "node", "length"), [(0, "A", 90), (1, "P0", 220), (2, "P1", 240), (4, "B", 70)]
)
def test_hs20_reactions_have_the_impact_of_the_spans_that_rest_there(pier, node, length):
    result, harm = moving(continuous(*SPANS), "HS20", impact_from_length=True), Beam(*SPANS).reaction(pier)
    expected = hs20_on(harm, 26 * harm.max()) * impact(length)
    assert result.extreme("fz", "max", node=node).value == pytest.approx(expected, rel=2e-5)


def impact_of(result, value, extreme, **place):
    return 1 + result.extreme(value, extreme, **place).placements[0].impact


def test_impact_for_shears_cantilevers_and_floor_beams():
    keys = {"vehicle": "HS20", "impact_from_length": True}
    beam = moving(continuous(*SPANS), **keys)
    assert impact_of(beam, "Vz", "max", member="beam", at={"x": 120}) == pytest.approx(impact(100))
    arm = moving(span(CANTILEVER, end=(100, 0, 0)) | KIP_FT, **keys)
    assert impact_of(arm, "Vz", "max", member="beam", at=0.2) == 1.3
    assert impact_of(arm, "My", "min", member="beam", at=0.2) == pytest.approx(impact(80))
    girders = moving(grillage((0, 50, 100), 300), lane=["g1"], **keys)
    assert impact_of(girders, "My", "max", member="c1", at=1) == pytest.approx(impact(50))
    assert impact_of(girders, "My", "max", member="g1", at=0.7) == pytest.approx(impact(300))


def test_a_single_arch_has_one_point_load_and_the_impact_of_its_loaded_length():
    tree = span(HINGED, end=(400, 0, 0), axis=parabola(70)) | KIP_FT
    result = moving(tree, "HS20", impact_from_length=True)
    (placement,) = result.extreme("My", "min", member="beam", at=0.5).placements
    assert (len(placement.axles), len(placement.loaded)) == (1, 2)
    assert 1 + placement.impact == pytest.approx(impact(np.diff(placement.loaded).sum()))


def on_a_column(**keys):
    """Two spans of 100 ft, whose pier is so stiff that it is as good as a support."""
    nodes = {"A": [0, 0, 0], "B": [200, 0, 0], "top": on(0.5), "foot": [100, 0, -20]}
    members = {"beam": member("A", "B", **keys), "pier": member("foot", "top", kind="truss", section="plain")}
    return frame(nodes, members, SIMPLE | {"foot": "pinned"}) | KIP_FT


def test_a_column_carries_the_reaction_of_its_pier():
    harm = Beam(100, 100).reaction(1)
    for keys, expected in (
        (HL93, hl93_on(harm, True)),
        ({"vehicle": "HS20", "impact_from_length": True}, hs20_on(harm, 26) * impact(200)),
    ):
        result = moving(on_a_column(), **keys)
        assert result.extreme("fz", "max", node="foot").value == pytest.approx(expected, rel=2e-5)
        assert result.envelope("pier", "N").min == pytest.approx(-expected, rel=2e-5)


def test_hangers_take_the_point_load_for_shear_and_the_rib_does_not():
    result = moving(bowstring(60) | KIP_FT, "HS20-lane", impact=0, initial="dead")
    for name, extreme, weight in (("h2", "max", 26), ("rib", "min", 18), ("beam", "max", 18)):
        assert result.extreme("N", extreme, member=name, at=0.45).placements[0].axles[0][1] == weight


def pier_moments():
    harm = -Beam(100, 100).moment(100)
    return (
        (HL93, hl93_on(harm, True)),
        ({"vehicle": "HS20", "impact_from_length": True}, hs20_on(harm, 36 * harm.max()) * impact(100)),
    )


@pytest.mark.parametrize(
    ("keys", "value", "extreme"),
    [
        ({}, "My", "min"),
        ({"roll": 180}, "My", "max"),
        ({"roll": 90}, "Mz", "min"),
        ({"roll": -90}, "Mz", "max"),
    ],
)
def test_hogging_is_known_however_the_member_is_turned(keys, value, extreme):
    for spec, expected in pier_moments():
        found = moving(continuous(100, 100, **keys), **spec).extreme(value, extreme, member="beam")
        assert found.value == pytest.approx(SIGNS[extreme] * expected, rel=2e-5)


def test_fibre_stresses_follow_the_moment():
    for spec, expected in pier_moments():
        result, stress = moving(continuous(100, 100, section="deep"), **spec), expected / (0.2 * 0.45**2 / 6)
        assert result.extreme("stress_top", "max", **PIER).value == pytest.approx(stress, rel=2e-5)
        assert result.extreme("stress_bottom", "min", **PIER).value == pytest.approx(-stress, rel=2e-5)


def test_a_deck_is_continuous_over_posts_that_stand_on_another_member():
    tree = on_a_column()
    tree["nodes"] |= {"C": [0, 0, -20], "D": [200, 0, -20], "foot": on(0.5, "lower")}
    tree["members"]["lower"] = member("C", "D", kind="rigid")
    tree["supports"] = SIMPLE | {"C": "fixed"}
    for spec, expected in pier_moments():
        assert moving(tree, **spec).extreme("My", "min", **PIER).value == pytest.approx(-expected, rel=2e-5)


def skew_girders(*spans):
    """Three girders that are not joined, 12 ft apart on a skew of 50 degrees. Lengths are in metres."""
    nodes, members, supports, foot = {}, {}, {}, 0.3048
    for i in range(3):
        for k, x in enumerate(np.cumsum([0, *spans])):
            nodes[f"n{i}_{k}"] = [foot * (x + 14.3 * i), foot * 12 * i, 0]
            supports[f"n{i}_{k}"] = SIMPLE["B" if k else "A"]
        for k in range(len(spans)):
            members[f"g{i}_{k}"] = member(f"n{i}_{k + 1}", f"n{i}_{k}")
    return frame(nodes, members, supports) | {"units": {"force": "kip", "length": "m"}}


def test_the_bearings_of_a_skew_abutment_are_no_piers():
    one = moving(skew_girders(200), **HL93, lane=["g1_0"])
    expected = 1.33 * (32 + 32 * 186 / 200 + 8 * 172 / 200) + 64
    assert [one.extreme("fz", "max", node=f"n1_{k}").value for k in (0, 1)] == pytest.approx([expected] * 2)
    for spec, moment in pier_moments():
        two = moving(skew_girders(100, 100), **spec, lane=["g1_0", "g1_1"])
        assert two.extreme("My", "min", member="g1_1").value == pytest.approx(-0.3048 * moment, rel=2e-5)


def test_the_rules_hold_in_several_lanes_in_a_design_and_when_magnified():
    tree = with_cases(continuous(100, 100), dead=[line(fz=-1e-3)])
    for spec, moment in pier_moments():
        traffic = {"type": "moving", "lanes": [["beam"]] * 3, "reduction": [1.2, 1, 0.85], **spec}
        analyses = {
            "traffic": traffic | {"initial": "dead"},
            "it": {"type": "design", "always": {"dead": 1}, "adverse": {"traffic": 1.75}},
        }
        result, three = run(tree | {"analyses": analyses}), -2.55 * moment
        found = result["traffic"].extreme("My", "min", **PIER)
        assert [found.magnified, found.first_order] == pytest.approx([three] * 2, rel=1e-4)
        plain = replayed(tree, found.loads)
        assert_close(
            [found.value, found.concurrent["Vz"]], [plain.value(one, **PIER) for one in ("My", "Vz")], 1e-4
        )
        design = [
            result["it"].extreme("My", "min", **PIER).value,
            result["it"].envelope("beam", "My").min.min(),
        ]
        assert design == pytest.approx([1.75 * three - 1.25] * 2, rel=1e-4)


def test_a_vehicle_that_is_written_out_follows_no_code():
    harm, truck = -Beam(100, 100).moment(100), {"axles": [8, 32, 32], "spacings": [14, [14, 30]]}
    result = moving(continuous(100, 100), truck | {"uniform": 0.64 / 1.33}, impact=0.33)
    assert result.extreme("My", "min", **PIER).value == pytest.approx(-hl93_on(harm, False), rel=2e-5)
    result = moving(continuous(100, 100), {"axles": [18], "uniform": 0.64}, impact_from_length=True)
    expected = (lane_on(harm) + 18 * harm.max()) * impact(200)
    assert result.extreme("My", "min", **PIER).value == pytest.approx(-expected, rel=2e-5)
    assert "all spans together" in result.warnings[0]
    result = moving(on_a_column(), {"axles": [18], "uniform": 0.64})
    assert result.extreme("N", "min", member="pier", at=0.5).value == pytest.approx(-80 - 18, rel=2e-5)


@pytest.mark.parametrize(
    ("vehicle", "keys", "words"),
    [
        ("HS20", {}, ["no impact"]),
        ("H15-truck", {"factor": 0.7}, ["no impact"]),
        ("HS20", {"impact": 0}, []),
        ("HS20", {"impact_from_length": True}, []),
        ("HL-93", {}, ["no impact", "presence"]),
        ("HL-93", {"impact": 0.33}, ["presence"]),
        ("HL-93", {"impact": 0.33, "factor": 0.8}, []),
        ("HL-93", {"impact": 0.33, "lanes": [["beam"]]}, []),
        ("HL-93", {"impact_from_length": True, "factor": 1}, ["33%"]),
        ("LM1", {}, ["remaining area"]),
        ("LM1", {"lanes": [["beam"]] * 3}, ["remaining area"]),
        ({"axles": [10]}, {}, []),
        ({"axles": [10]}, {"impact_from_length": True}, []),
    ],
)
def test_what_the_code_asks_and_the_analysis_leaves_out_is_a_warning(vehicle, keys, words):
    warnings = moving(simple(60), vehicle, **keys).warnings
    assert len(warnings) == len(words)
    assert all(word in warning for word, warning in zip(words, warnings, strict=True))


def test_the_chord_of_a_continuous_truss_is_warned_of():
    tree = continuous(100, 100) | {"plane": "xz"}
    tree["nodes"] |= {"C": [80, 0, 20], "D": [120, 0, 20], "E": on(0.3), "F": on(0.7)}
    bars = {"chord": "CD", "left": "EC", "right": "DF", "down": ("C", "P0"), "up": ("P0", "D")}
    tree["members"] |= {name: member(*ends, kind="truss") for name, ends in bars.items()}
    (warning,) = moving(tree, **HL93).warnings
    assert 'axial force of member "chord";' in warning


def test_the_hand_check_says_that_it_leaves_vehicles_out():
    found = intrados.check(intrados.load(example("nettleton-steel-arch-traffic")))
    assert any('vehicles of analysis "traffic" are left out' in note for note in found.notes)
