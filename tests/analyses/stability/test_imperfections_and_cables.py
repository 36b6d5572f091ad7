"""Nonlinear analysis from a shape that is not the drawn one, and with members that come and go."""

from math import hypot, pi

import numpy as np
import pytest
from frames import GUIDED, SLENDER, beam, column, deform, frame, line, member, nodal, promised, refusal
from scipy.optimize import root


@pytest.mark.parametrize(("mode", "amplitude"), [(1, 1e-4), (1, -1e-4), (2, 1e-4), (3, -1e-4)])
def test_bow_grows_by_youngs_factor(mode, amplitude):
    """Timoshenko and Gere, Theory of Elastic Stability, 1.12. The first crest is the one that counts."""
    force, share = 0.8 * pi**2, 0.8 / mode**2
    shape = deform(column(force=force), imperfection={"mode": mode, "amplitude": amplitude}).along("m")
    whole = amplitude / (1 - share) * np.sin(mode * pi * shape.x)
    assert shape.uz == promised(share * whole, share * np.abs(whole).max())
    assert shape.My == promised(-force * whole, force * np.abs(whole).max())


def test_sign_of_the_bow_does_not_depend_on_the_members_direction():
    model = column(force=5, keys={"nodes": ["B", "A"]})
    assert deform(model, imperfection={"mode": 2, "amplitude": 1e-4}).value("uz", member="m", at=0.75) > 0


def test_bow_is_free_of_stress():
    result = deform(column("fixed", GUIDED, force=1e-3), imperfection={"amplitude": 0.02})
    assert result.value("My", member="m", at=0.5) == promised(-1e-3 * 0.01)


def test_lateral_bow():
    model = column("fixed", None, force=pi**2 / 8, plane=False, s=SLENDER | {"Iy": 3})
    result = deform(model, imperfection={"amplitude": 1e-3})
    assert result.displacement("B")[1:3] == promised([1e-3, 0], 1e-3)


def test_bow_with_a_kink_at_a_hinge():
    model = column("fixed", GUIDED, force=pi**2 / 2, keys={"hinges": [0.5]})
    result = deform(model, imperfection={"amplitude": 1e-3})
    assert result.value("uz", member="m", at=0.5) == promised(1e-3)
    assert result.value("My", member="m", at=0) == promised(pi**2 * 1e-3)


def test_bow_and_twist_of_a_beam():
    forks, moment = (["ux", "uy", "uz", "rx"], ["uy", "uz", "rx"]), pi / 2
    loads = [nodal("A", my=moment), nodal("B", my=-moment)]
    result = deform(
        beam(*forks, loads, plane=False, s=SLENDER | {"Iy": 1e5}), imperfection={"amplitude": 1e-4}
    )
    assert result.value("uy", member="m", at=0.5) == promised(1e-4)


def test_leaning_bar_is_sensitive_to_its_lean():
    """Koiter's two-thirds law, exactly: P = k L (1 - sin(lean)^(2/3))^(3/2)."""
    model = column(end={"springs": {"uz": 1}}, keys={"kind": "rigid"})
    error = refusal(model, "limit point", imperfection={"amplitude": 0.001})
    assert error.fraction == promised((1 - 0.001 ** (2 / 3)) ** 1.5)


def braced_panel(gravity, wind, **options):
    """Four pinned bars with crossed cables. Gravity shortens the posts, which slackens both cables."""
    nodes = {"A": [0, 0, 0], "B": [0, 0, 1], "C": [1, 0, 1], "D": [1, 0, 0]}
    members = {a + b: member(a, b, "bar", kind="truss") for a, b in ("AB", "BC", "CD")}
    members |= {a + b: member(a, b, "wire", kind="cable") for a, b in ("AC", "BD")}
    loads = [nodal("B", fx=wind, fz=-gravity), nodal("C", fz=-gravity)]
    supports = {"A": "pinned", "D": "pinned"}
    return frame(nodes, members, supports, loads, bar={"A": 1e4}, wire={"A": 1e3}, **options)


def panel_sway(gravity, wind):
    """Node B's sway from the equilibrium of the two joints, with the windward cable alone."""
    drawn = np.array([[0, 0], [0, 1], [1, 1], [1, 0]], dtype=float)
    bars = [(0, 1, 1e4), (1, 2, 1e4), (2, 3, 1e4), (0, 2, 1e3) if wind > 0 else (1, 3, 1e3)]

    def unbalanced(shifts):
        where, force = drawn + np.pad(shifts, 2).reshape(4, 2), np.zeros((4, 2))
        for i, j, stiffness in bars:
            chord = where[j] - where[i]
            pull = stiffness * chord * (1 / hypot(*(drawn[j] - drawn[i])) - 1 / hypot(*chord))
            force[[i, j]] += [pull, -pull]
        return force[1:3].ravel() + np.array([wind, -gravity, 0, -gravity])

    return root(unbalanced, np.zeros(4), tol=1e-12).x[0]


@pytest.mark.parametrize("steps", [None, 1, 4])
@pytest.mark.parametrize(("gravity", "wind"), [(0, 5), (10, 5), (10, -5), (10, 0.01)])
def test_windward_cable_takes_the_wind(gravity, wind, steps):
    result = deform(braced_panel(gravity, wind), steps=steps)
    assert result.displacement("B")[0] == pytest.approx(panel_sway(gravity, wind))
    assert result.value("N", member="BD" if wind > 0 else "AC", at=0.5) == 0


@pytest.mark.parametrize("steps", [None, 1, 2, 3])
@pytest.mark.parametrize("gravity", [0, -10])
def test_cables_change_places_as_the_wind_turns(gravity, steps):
    held = [nodal("B", fx=15, fz=-gravity), nodal("C", fz=-gravity)]
    result = deform(braced_panel(0, -30, held=held), steps=steps)
    assert result.displacement("B")[0] == pytest.approx(panel_sway(gravity, -15))


@pytest.mark.parametrize("steps", [None, 3])
def test_panel_with_both_cables_slack_leans_on_one(steps):
    result = deform(braced_panel(10, 0), steps=steps)
    assert result.displacement("B")[0] == pytest.approx(panel_sway(10, 1e-300))
    assert any("first sway" in warning for warning in result.warnings)


def test_panel_that_leans_on_one_cable_falls_across_to_the_other():
    held = [nodal("B", fx=0.5, fz=-10), nodal("C", fz=-10)]
    for steps in (None, 40):
        result = deform(braced_panel(0, -1, held=held), steps=steps)
        assert result.displacement("B")[0] == pytest.approx(panel_sway(10, -0.5))


def test_panel_with_its_only_cable_slack_is_refused():
    model = braced_panel(10, -1)
    del model["members"]["BD"]
    assert refusal(model, "slack").fraction < 1e-9


def stayed_cantilever(force, **options):
    model = beam("fixed", None, [nodal("B", fz=force)], wire={"A": 6}, **options)
    model["nodes"]["top"] = [1, 0, 1]
    model["members"]["stay"] = member("B", "top", "wire", kind="cable")
    model["supports"]["top"] = "pinned"
    return model


@pytest.mark.parametrize(
    ("held", "force", "tension"), [(-9, 18, 0), (9, -18, 6), (9, -9.9, 0.6), (0, 9, 0), (0, -9, 6)]
)
def test_stay_goes_slack_and_takes_up_load_again(held, force, tension):
    """The stay is twice as stiff as the cantilever's 3 EI / L^3."""
    result = deform(stayed_cantilever(1e-3 * force, held=[nodal("B", fz=1e-3 * held)]))
    assert result.value("N", member="stay", at=0) == promised(1e-3 * tension)
    assert result.displacement("B")[2] == promised(1e-3 * (held + force + tension) / 3)


def test_network_hangers_end_in_the_same_state_by_any_route():
    """Elastic cables have no memory: each is slack if it has shortened, and else obeys Hooke's law."""
    nodes = {"A": [0, 0, 0], "B": [100, 0, 0]}
    rib = member("A", "B", axis={"shape": "parabola", "rise": 17}, divisions=20)
    members, hangers = {"rib": rib, "m": member("A", "B", divisions=20)}, {}
    for i in range(1, 10):
        nodes |= {f"r{i}": {"on": "rib", "at": i / 10}, f"d{i}": {"on": "m", "at": i / 10}}
        hangers |= {f"{i}-{j}": (i, j) for j in (i - 1, i + 1) if 0 < j < 10}
    members |= {name: member(f"r{i}", f"d{j}", "wire", kind="cable") for name, (i, j) in hangers.items()}
    sections, supports = {"s": {"A": 2e7, "Iy": 2e6}, "wire": {"A": 4e5}}, {"A": "pinned", "B": ["uz"]}
    right, left = [line(fz=-10), line(fz=-80, **{"from": 0.5})], [line(fz=-10), line(fz=-80, to=0.5)]
    direct = deform(frame(nodes, members, supports, left, **sections))
    swapped = [line(fz=80, **{"from": 0.5}), left[1]]
    result = deform(frame(nodes, members, supports, swapped, held=right, **sections))
    forces = [result.value("N", member=name, at=0) for name in hangers]
    assert forces == pytest.approx([direct.value("N", member=name, at=0) for name in hangers], abs=1e-4)
    assert 0 < forces.count(0) < len(forces)
    for force, (i, j) in zip(forces, hangers.values(), strict=True):
        chord = np.array([10 * (i - j), 0, 0.68 * i * (10 - i)])
        moved = chord + (result.displacement(f"r{i}") - result.displacement(f"d{j}"))[:3]
        assert force == pytest.approx(4e5 * max(hypot(*moved) / hypot(*chord) - 1, 0), abs=1e-4)
