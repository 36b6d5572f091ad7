"""Axles and trains that cross a span."""

import numpy as np
import pytest
from builders import EI, SIMPLE, L, frame, member, span
from in_motion import GRAVITY, MASS, beam, circular, on_beam, oscillator, run, with_history
from slab_models import SPAN, THICKNESS, WIDTH, E, strip

from intrados.loads.vehicles import traffic_of
from intrados.model import Units

AXLE = {"axles": [100]}
FEET = 0.3048


def crossing(outputs=None, **keys):
    return beam(outputs=outputs, **{"lane": ["beam"], "vehicle": AXLE, "speed": 60, "damping": 0} | keys)


def fryba(speed, modes, length=L, stiffness=EI, mass=MASS):
    """The times on the span, the wave numbers, and the [mode, time] q and q less its static part, upward."""
    t, k = np.linspace(0, length / speed, 2001), np.arange(1, modes + 1)[:, None] * np.pi / length
    own, forced = k**2 * np.sqrt(stiffness / mass), k * speed
    q = -200 / (mass * length) * (np.sin(forced * t) - forced / own * np.sin(own * t)) / (own**2 - forced**2)
    return t, k, q, q + 200 / (mass * length) * np.sin(forced * t) / own**2


def test_the_trains_are_those_of_the_code():
    """The lengths follow from 2 (17 + 3.525 + d + D - 1.5 d - 1.7625) + N D + d."""
    for name, count, length, load in (("HSLM-A1", 50, 397.525, 170), ("HSLM-A10", 36, 388.525, 210)):
        ((train,),) = traffic_of(name, Units(force="kN", length="m")).ranks
        assert train.axles == (load,) * count
        assert sum(gap for gap, _ in train.spacings) == pytest.approx(length)


def test_forces_under_the_wheel_have_the_static_part_of_the_other_modes():
    outputs = {
        "moment": on_beam("My", 0.5, "max"),
        "anywhere": on_beam("My", None, "max"),
        "sag": on_beam("uz", None, "min"),
        "shear": on_beam("Vz", 0.3, "max"),
        "ratio": on_beam("uz", 0.5, "min", amplification=True),
    }
    result, (t, k, q, beyond), x = run(crossing(outputs)), fryba(60, 60), np.linspace(0, L, 201)[:, None]
    at = 60 * t
    moment = 100 * np.minimum(x, at) * (L - np.maximum(x, at)) / L - EI * np.sin(x * k.T) @ (k**2 * beyond)
    shear = 100 * ((at >= 3 - 1e-9) - at / L) - EI * (np.cos(3 * k) * k**3 * beyond).sum(axis=0)
    sag = np.sin(x * k.T) @ q
    expected = {"moment": moment[100].max(), "anywhere": moment.max(), "sag": sag.min(), "shear": shear.max()}
    expected["ratio"] = -sag[100].min() / (100 * L**3 / (48 * EI))
    assert result.outputs == pytest.approx(expected, rel=5e-3)
    assert not result.warnings


@pytest.mark.parametrize(("cutoff", "modes"), [(None, 1), (120, 3)])
def test_accelerations_are_those_of_the_modes_below_the_cutoff(cutoff, modes):
    history = run(crossing(**({"cutoff": cutoff} if cutoff else {})))["h"]
    found, (t, k, _, beyond) = history.history("az", member="beam", at=0.3), fryba(60, modes)
    expected, on = (-(k**4) * EI / MASS * beyond * np.sin(3 * k)).sum(axis=0), found.time <= t[-1]
    assert history.cutoff == (cutoff or 30)
    assert found.value[on] == pytest.approx(
        np.interp(found.time[on], t, expected), abs=5e-3 * np.ptp(expected)
    )


def test_a_stiff_span_raises_the_cutoff_above_its_first_mode():
    tree = crossing()
    tree["nodes"]["B"] = [L / 2, 0, 0]
    assert run(tree)["h"].cutoff == pytest.approx(1.5 * 4 * circular(1) / (2 * np.pi), rel=1e-3)


def long_span(length=1.0, force=1.0, units=("kN", "m"), **history):
    """30 m, 25 t/m and 3 Hz."""
    material = {"E": 3e7 * length**2 / force, "unit_weight": 25 * GRAVITY / 100 * length**3 / force}
    tree = frame({"A": [0, 0, 0], "B": [30 / length, 0, 0]}, {"beam": member("A", "B")}, SIMPLE, plane="xz")
    tree |= {"units": dict(zip(("force", "length"), units, strict=True)), "materials": {"steel": material}}
    tree["sections"] = {"plain": {"material": "steel", "A": 100 / length**2, "Iy": 2.4621 / length**4}}
    tree["supports"] = {"A": "hinged", "B": ["uz"]}
    return with_history(tree, lane=["beam"], vehicle="HSLM-A", damping=0.01, modes=1, **history)


@pytest.mark.parametrize(
    ("length", "force", "units"), [(1, 1, ("kN", "m")), (FEET, 4.4482216, ("kip", "ft"))]
)
def test_ten_trains_over_a_range_of_speeds(length, force, units):
    """The peaks at v = 3 D per second are from one sine mode, integrated separately."""
    outputs = {
        "worst": on_beam("uz", 0.5, "min"),
        "first": on_beam("uz", 0.5, "min", vehicle="HSLM-A1", speed="194.4 km/h"),
        "shaking": on_beam("az", 0.5, "max", vehicle="HSLM-A10"),
    }
    speeds = {"from": "183.6 km/h", "to": "291.6 km/h", "step": "3 m/s"}
    result = run(long_span(length, force, units, outputs=outputs, speed=speeds))
    history = result["h"]
    expected = {"worst": -0.03592, "first": -0.01409, "shaking": 10.62}
    assert {name: value * length for name, value in result.outputs.items()} == pytest.approx(
        expected, rel=4e-3
    )
    assert history.speeds * length == pytest.approx(np.arange(51, 82, 3))
    assert history.against_speed()[[0, 9], [1, 10]] * length == pytest.approx([3.365, 10.62], rel=4e-3)
    worst = history.peak_of("worst")
    assert (worst.vehicle, worst.speed) == ("HSLM-A10", pytest.approx(81 / length))
    assert history.history_of("worst").value.min() == pytest.approx(worst.value, rel=1e-12)
    deck = next(history.tables())
    assert [row[0] for row in deck.rows] == [f"HSLM-A{i}" for i in range(1, 11)]
    assert deck.rows[-1][2] == ("291.6" if length == 1 else "181.2")
    assert deck.rows[-1][4:] == ["over", "over"]


def test_a_force_that_jumps_on_at_a_free_end_does_so_at_the_right_time():
    """A rigid bar of no mass, on a hinge and a spring with a weight, so that it has one mode."""
    tree = span({"A": {"springs": {"uz": 5000}}, "B": "hinged"}, divisions=1) | {"plane": "xz"}
    tree["materials"]["steel"] |= {"E": 2e16, "G": 8e15, "unit_weight": 0}
    tree["masses"] = {"A": {"weight": 4}}
    vehicle = {"axles": [10, 20, 10], "spacings": [1.237, 2.531]}
    tree = with_history(tree, lane=["beam"], vehicle=vehicle, speed=40, damping=0.02)
    found, t = run(tree)["h"].history("uz", node="A"), np.linspace(0, 0.4, 40_001)
    on = 40 * t[:, None] - [0, 1.237, 3.768]
    force = -((on > 0) * (1 - on / L).clip(0)) @ [10, 20, 10] * GRAVITY / 4
    expected, early = oscillator(np.sqrt(5000 * GRAVITY / 4), 0.02, t, force)[0], found.time <= 0.4
    assert found.value[early] == pytest.approx(
        np.interp(found.time[early], t, expected), abs=2e-3 * np.ptp(expected)
    )


def test_a_lane_between_two_girders_is_shared_by_the_lever_rule():
    nodes = {"A": [0, 0, 0], "B": [L, 0, 0], "C": [0, 4, 0], "D": [L, 4, 0]}
    members = {"beam": member("A", "B", divisions=12), "other": member("D", "C", divisions=12)}
    tree = frame(nodes, members, SIMPLE | {"C": SIMPLE["A"], "D": SIMPLE["B"]})
    outputs = {name: on_beam("uz", 0.5, "min", member=name) for name in members}
    lane = {"members": list(members), "y": 1}
    found = run(with_history(tree, outputs, lane=lane, vehicle=AXLE, speed=60, damping=0)).outputs
    _, k, q, _ = fryba(60, 20)
    sag = (np.sin(k * L / 2) * q).sum(axis=0).min()
    assert found == pytest.approx({"beam": 0.75 * sag, "other": 0.25 * sag}, rel=2e-3)


def test_an_axle_on_a_slab():
    outputs = {"sag": {"plate": "slab", "at": [0.5, 0.5], "value": "uz", "extreme": "min"}}
    lane = {"plate": "slab", "y": WIDTH / 2, "wheel": [0.05, 0.95 * WIDTH]}
    result = run(with_history(strip(analyses={}), outputs, lane=lane, vehicle=AXLE, speed=30, damping=0))
    _, k, q, _ = fryba(30, 20, SPAN, E * WIDTH * THICKNESS**3 / 12, 25 * WIDTH * THICKNESS / GRAVITY)
    assert result.outputs["sag"] == pytest.approx((np.sin(k * SPAN / 2) * q).sum(axis=0).min(), rel=5e-3)


def test_speeds_far_apart_and_a_low_cutoff_are_told_of():
    first, second = run(crossing(speed={"from": 20, "to": 60, "step": 20}, cutoff=5)).warnings
    assert "cutoff = 5 is below" in first
    assert "resonance may lie between" in second


def test_a_place_inside_an_element_that_cannot_give_it_gets_a_node():
    """The displacements of a beam that cannot stretch do not follow from its ends."""
    history = run(crossing(modes=1, divisions=4, neglect=["axial"]))["h"]
    found = history.history("uz", member="beam", at=0.375).value.min()
    assert found == pytest.approx(fryba(60, 1)[2].min() * np.sin(0.375 * np.pi), rel=3e-3)


def test_an_output_may_have_the_name_of_the_deck_and_no_mode_need_be_below_the_cutoff():
    history = run(crossing({"deck acceleration": on_beam("az", 0.5, "max")}, cutoff=5))["h"]
    assert [table.title.split(":")[0] for table in history.tables()] == [
        "Peak acceleration of the deck",
        "Peaks in time",
    ]
    assert history.against_speed().tolist() == [[0.0]]


def test_kilometres_an_hour_as_a_bare_number_are_told_of():
    assert "1080 km/h is past" in run(crossing(speed=300)).warnings[0]


def test_a_level_beam_gets_no_axial_force_from_errors_in_its_modes():
    result = run(crossing({"pull": on_beam("N", 0.5, "max")}, vehicle="HSLM-A1", speed=50, damping=0.01))
    assert result.outputs["pull"] == pytest.approx(0, abs=1e-3)


def test_a_reaction_takes_the_whole_axle_as_it_comes_on():
    history = {"lane": ["beam"], "vehicle": {"axles": [100]}, "speed": 150, "damping": 0.01}
    found = run(beam(outputs={"R": {"node": "A", "value": "fz", "extreme": "max"}}, **history))["h"]
    assert found.peak_of("R").static == pytest.approx(100)
    assert found.history_of("R").value[1] == pytest.approx(100)


def test_the_size_of_the_axle_changes_neither_the_modes_nor_the_step():
    """So the unit of force does not matter."""
    outputs = {"V": on_beam("Vz", 0.5, "max"), "u": on_beam("uz", 0.5, "min")}
    light, heavy = (
        run(beam(outputs=outputs, lane=["beam"], vehicle={"axles": [axle]}, speed=30, damping=0.01))
        for axle in (1, 1e6)
    )
    assert {name: 1e6 * one for name, one in light.outputs.items()} == pytest.approx(heavy.outputs)
    assert len(light["h"].frequencies) == len(heavy["h"].frequencies)
