"""Refinement where it is needed, from the last solution, and with a cubic twist."""

import math
import tomllib

import numpy as np
import pytest
from builders import ROOT
from frames import SLENDER, beam, buckle, column, deform, frame, line, member, nodal, point, promised

import intrados
from intrados.analyses.buckling.solve import BucklingSolver
from intrados.analyses.job import load_set
from intrados.analyses.runner import ready
from intrados.analyses.second_order import SecondOrderSolver
from intrados.elements.family import Errors
from intrados.fem.assembly.division import as_given
from intrados.fem.assembly.loading import place
from intrados.fem.assembly.mesh import build_mesh
from intrados.fem.results.response import Response
from intrados.fem.solvers.estimate import EIGENVALUE, RESPONSE, Estimate
from intrados.fem.solvers.first_order import FirstOrder
from intrados.fem.solvers.indicators import Buckling, element_errors, with_cubic_twist

FORKS = ["ux", "uy", "uz", "rx"], ["uy", "uz", "rx"]
NARROW = {"A": 1e7, "Iy": 1e6, "Iz": 1, "J": 1}
BENT = {"axis": {"shape": "parabola", "rise": 0.2}, "section": [[0, "s"], [1, "t"]], "roll": 20}
STOCKY = {"s": {"A": 1e4, "Iy": 3, "Iz": 1, "J": 0.2}, "t": {"A": 2e4, "Iy": 8, "Iz": 2, "J": 0.7}}


def under_end_moments(moment=1.0):
    """Couples of forces on arms along the beam, which unlike moments about a fixed axis have a potential."""
    arms = (("A", 1), ("B", -1))
    loads = [
        nodal(at, fz=side * sign * moment, offset=[-side / 2, 0, 0]) for at, sign in arms for side in (1, -1)
    ]
    return beam(*FORKS, loads, plane=False, s=NARROW)


def meshed(model, halvings, cubic=False):
    structure = ready(intrados.load(model))
    topology = with_cubic_twist(structure, structure.members.flexural) if cubic else structure
    return structure, build_mesh(topology, as_given(structure).halved(halvings), ())


def buckled(model, halvings, cubic=False):
    structure, mesh = meshed(model, halvings, cubic)
    return BucklingSolver(structure, load_set(structure, "load")).solve_on(mesh)


def elements_of(mesh):
    return dict(zip(mesh.topology.members.names, np.bincount(mesh.member), strict=True))


@pytest.mark.parametrize(("cubic", "order"), [(False, 2), (True, 4)])
def test_a_cubic_twist_has_the_order_of_bending(cubic, order):
    """Prandtl's critical moment is pi sqrt(EI GJ) / L."""
    coarse, fine = (buckled(under_end_moments(), n, cubic).modes[0].factor / math.pi - 1 for n in (2, 3))
    assert math.log2(coarse / fine) == pytest.approx(order, abs=0.1)


@pytest.mark.parametrize("halvings", [2, 3])
def test_the_indicator_is_a_little_above_the_error_of_a_critical_load(halvings):
    for model, exact in ((column(), math.pi**2), (under_end_moments(), math.pi)):
        found = buckled(model, halvings)
        error = found.modes[0].factor / exact - 1
        assert (
            error
            < element_errors(Buckling(found.states[0], 0 * found.modes[0].vector[None])).total[0].max()
            < 3 * error
        )


def test_a_narrow_beam_needs_few_elements_for_its_higher_modes():
    result = buckle(under_end_moments(), modes=3)
    assert result.factors == promised(math.pi * np.arange(1, 4))
    assert result.elements <= 48  # a linear twist is out by (k h)^2 / 24, and needs 128


def test_a_twisted_imperfection_grows_as_the_closed_form_says():
    """A shape like the mode grows by M / (Mcr - M), and its twist is sqrt(EI / GJ) pi / L times its sway."""
    result = deform(under_end_moments(0.8 * math.pi), imperfection={"amplitude": 1e-5})
    assert abs(result.value("uy", member="m", at=0.3)) == promised(4e-5 * math.sin(0.3 * math.pi))
    assert abs(result.value("rx", member="m", at=0.3)) == promised(4e-5 * math.pi * math.sin(0.3 * math.pi))


def test_the_error_of_an_imperfect_state_counts_that_of_its_mode():
    bent = {"type": "nonlinear", "load": "load", "imperfection": {"analysis": "modes", "amplitude": 1e-3}}
    analyses = {"modes": {"type": "buckling", "load": "load"}, "bent": bent}
    result = intrados.run(intrados.load(column() | {"analyses": analyses}))
    assert result["bent"].mesh_error >= result["modes"].mesh_error > 0


@pytest.mark.parametrize(("amplitude", "warned"), [(0.1, False), (0.2, True)])
def test_an_imperfection_that_twists_a_member_far_is_warned_of(amplitude, warned):
    """The mode's twist is pi times its sway."""
    found = deform(under_end_moments(0.01), imperfection={"amplitude": amplitude}).warnings
    assert any('twists member "m" by 0.63 rad' in one for one in found) == warned
    assert sum("twists" in one for one in found) == warned


def on_forks(*loads):
    return beam(*FORKS, list(loads), plane=False, s={"A": 1e7, "Iy": 3, "Iz": 1, "J": 0.2})


def test_the_twist_that_a_fork_gathers_is_not_taken_from_a_coarser_mesh():
    structure, coarse = meshed(on_forks(line(fz=-10, fy=1), nodal("B", fx=-4)), 4)
    solver = SecondOrderSolver(structure, load_set(structure, "load"))
    fine = build_mesh(structure, as_given(structure).halved(5), ())
    cold, warm = solver.solve_on(fine), solver.solve_on(fine, solver.solve_on(coarse))
    assert warm.along("m").rx == pytest.approx(cold.along("m").rx, rel=1e-9, abs=1e-12)


@pytest.mark.parametrize(("down", "steps", "warned"), [(1, None, True), (1, 200, False), (0, None, False)])
def test_a_large_twist_that_a_fork_gathers_is_warned_of(down, steps, warned):
    model = on_forks(line(fz=-20 * down, fy=1), nodal("B", fx=-4))
    found = deform(model, **{"steps": steps} if steps else {}).warnings
    assert any("has gathered a twist" in one for one in found) == warned


@pytest.mark.parametrize("divisions", [8, 512])
def test_a_slight_torque_about_a_fixed_axis_is_warned_of_on_any_mesh(divisions):
    loads, keys = [nodal("B", fx=-1, mx=1e-4)], {"divisions": divisions}
    model = beam("fixed", None, loads, keys=keys, plane=False, s=SLENDER | {"Iz": 2})
    assert not buckle(model).proved


def test_a_shaft_has_its_torsional_frequencies():
    model = beam("fixed", None, [], plane=False, s={"A": 1, "Iy": 0.5, "Iz": 0.5, "J": 1e-6})
    model["materials"]["unit"]["unit_weight"] = 9.80665
    result = intrados.run(intrados.load(model | {"analyses": {"it": {"type": "modal", "modes": 3}}}))["it"]
    assert result.frequencies == promised(1e-3 * np.array([1, 3, 5]) / 4)
    assert result.elements <= 48  # a linear twist is out by (k h)^2 / 24, and needs 128


def test_a_cubic_twist_changes_nothing_in_first_order():
    loads = [
        line(fy=2, mx=1, offset={"z": 0.1}),
        point(0.3, fz=-1, mx=2),
        {"type": "temperature", "change": 9},
    ]
    model, found = beam("fixed", "pinned", loads, keys=BENT, plane=False, **STOCKY), []
    for cubic in (False, True):
        structure, mesh = meshed(model, 1, cubic)
        along = Response(structure, FirstOrder(mesh).solve(structure.loads("load"))).along("m", 7)
        found.append(np.array([along.T, along.Mz, along.My, along.rx, along.uy]))
    assert found[1] == pytest.approx(found[0], abs=1e-9)


def colonnade(forces, inertias):
    """Pinned columns side by side, which nothing joins."""
    names = range(len(forces))
    nodes = {f"{end}{i}": [x, 0, 2 * i] for i in names for end, x in (("A", 0), ("B", 1))}
    members = {f"m{i}": member(f"A{i}", f"B{i}", f"s{i}") for i in names}
    supports = {f"A{i}": "fixed" for i in names} | {f"B{i}": ["uz", "ry"] for i in names}
    sections = {f"s{i}": {"A": 1e7, "Iy": inertia} for i, inertia in enumerate(inertias)}
    return frame(
        nodes, members, supports, [nodal(f"B{i}", fx=-force) for i, force in enumerate(forces)], **sections
    )


def test_only_the_member_that_needs_it_is_refined():
    result = buckle(colonnade([1] * 20, [1] + [100] * 19))
    counts = elements_of(result.modes[0].mesh)
    assert result.factors[0] == promised(4 * math.pi**2)
    assert counts.pop("m0") >= 8
    assert set(counts.values()) == {2}


def test_a_mode_that_a_coarse_mesh_puts_too_high_is_not_missed():
    """Two elements make the second column 1.3% too strong, and four 0.75%. The first has its own mesh."""
    model = colonnade([1] * 20, [1, 0.995] + [100] * 18)
    model["members"]["m0"]["divisions"] = 40
    assert buckle(model).factors[0] == promised(0.995 * 4 * math.pi**2)


@pytest.mark.parametrize("held", [None, [line(fz=-4)]], ids=["from rest", "on an initial load"])
def test_a_finer_mesh_starts_from_the_last_solution(held):
    keys = BENT | {"hinges": [0.4]}
    model = beam("fixed", "fixed", [point(0.3, fz=-12, fy=1)], keys=keys, held=held, plane=False, **STOCKY)
    (structure, coarse), initial = meshed(model, 2), held and "held"
    solver = SecondOrderSolver(
        structure, load_set(structure, "load"), initial and load_set(structure, initial), steps=5
    )
    fine = build_mesh(structure, as_given(structure).halved(3), ())
    cold, warm = solver.solve_on(fine), solver.solve_on(fine, solver.solve_on(coarse))
    for value in ("uz", "uy", "rx", "T", "N"):
        assert getattr(warm.along("m"), value) == pytest.approx(getattr(cold.along("m"), value), abs=1e-7)
    assert warm.gain("My", member="m", at=0) == pytest.approx(cold.gain("My", member="m", at=0))
    assert warm.iterations < cold.iterations / 2


def test_analyses_with_the_same_loads_share_a_mesh():
    analyses = {name: {"type": "buckling", "load": "load"} for name in "ab"}
    result = intrados.run(intrados.load(column() | {"analyses": analyses}))
    assert result["a"].modes[0].mesh is result["b"].modes[0].mesh


def test_analyses_on_one_mesh_share_its_first_order_factorisation():
    structure, mesh = meshed(column(), 1)
    (loading,) = place(mesh, structure.loads("load"))
    first, second = (FirstOrder(mesh).tangent(np.ones(2), loading) for _ in range(2))
    assert first.factor is second.factor


def test_loads_between_the_nodes_do_not_spoil_a_warm_start():
    """The new nodes of a network arch's deck rotate by a tenth more than the coarser mesh foretells."""
    tree = tomllib.loads((ROOT / "benchmarks/jobs/network-arch.toml").read_text(encoding="utf-8"))
    tree |= {"analyses": {"it": {"type": "nonlinear", "load": "lopsided"}}, "outputs": {}}
    structure = ready(intrados.load(tree))
    solver = SecondOrderSolver(structure, load_set(structure, "lopsided"), steps=10)
    coarse, fine = (build_mesh(structure, solver.first_division().halved(n), ()) for n in (0, 1))
    assert solver.solve_on(fine, solver.solve_on(coarse)).iterations < 10


def updated(estimate, value, indicators, sensitivity):
    errors = Errors(np.outer(16.0 ** -np.arange(4), indicators), np.zeros(len(indicators)))
    return estimate.update((np.array([value]), np.ones(1)), errors, sensitivity)


def test_an_error_that_the_halved_pieces_do_not_explain_is_not_forgotten():
    estimate = Estimate(5e-4)
    updated(estimate, 1.00, [1e-3, 1e-6], RESPONSE)
    assert estimate.halvings(5, False).tolist() == [1, 1]
    updated(estimate, 1.01, [1e-4, 1e-7], RESPONSE)
    assert estimate.halvings(5, False).tolist() == [1, 0]
    assert updated(estimate, 1.01, [1e-5, 1e-7], RESPONSE) == pytest.approx(0.01 / 2.5)
    assert estimate.halvings(5, False).all()


def test_indicators_that_a_change_has_contradicted_are_no_longer_trusted():
    estimate = Estimate(5e-4)
    updated(estimate, 1.0, [1e-3, 1e-5], EIGENVALUE)
    assert estimate.halvings(5, False).tolist() == [1, 0]
    assert updated(estimate, 1.1, [1e-4, 1e-5], EIGENVALUE) > 0.01
    assert estimate.halvings(5, False).all()


def test_indicators_do_not_overrule_a_change_where_an_initial_state_has_errors_of_its_own():
    for needs_change, error in ((False, 2e-5), (True, 0.005 / 2.5)):
        estimate, sensitivity = Estimate(5e-4), EIGENVALUE._replace(needs_change=needs_change)
        updated(estimate, 1.0, [1e-2], sensitivity)
        estimate.halvings(5, False)
        assert updated(estimate, 1.005, [1e-5], sensitivity) == pytest.approx(error)


def test_the_false_shear_of_a_twisting_beam_is_refined_away():
    """With no shear force, the shear area changes nothing. Two coarse meshes agree, but 0.1% too high."""
    model = under_end_moments()
    model["sections"]["s"] = model["sections"]["s"] | {"Asy": 4000}
    result = buckle(model)
    assert result.factors[0] / math.pi - 1 <= result.mesh_error <= 5e-4
