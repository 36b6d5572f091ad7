"""The catenary against the integral of its equilibrium, and its tangent against finite differences."""

import numpy as np
import pytest
from scipy.integrate import quad_vec
from scipy.spatial.transform import Rotation

import intrados
from intrados.elements.family import TANGENT
from intrados.fem.assembly.loading import place
from intrados.fem.assembly.system import State, System
from intrados.fem.solvers.first_order import FirstOrder
from intrados.fem.structure.structure import prepare

EA, CHORD = 1e5, 10.0


@pytest.fixture(scope="module")
def cable():
    """The forces of its nodes and its tangent, for a chord, a whole load and an unstressed length."""
    model = intrados.Model.from_dict(
        {
            "units": {"force": "kN", "length": "m"},
            "materials": {"m": {"E": EA, "unit_weight": 1}},
            "sections": {"s": {"material": "m", "A": 1}},
            "nodes": {"A": [0, 0, 0], "B": [CHORD, 0, 0]},
            "members": {"c": {"nodes": ["A", "B"], "section": "s", "kind": "cable", "sag": True}},
            "supports": {"A": "pinned", "B": "pinned"},
            "cases": {"w": {"loads": [{"type": "self_weight"}, {"type": "strain", "value": 1e-3}]}},
        }
    )
    structure = prepare(model)
    mesh = FirstOrder.as_given(structure, ()).mesh
    (loading,) = place(mesh, structure.loads("w"))

    def evaluate(chord, load, length):
        state = State.at_rest(mesh)
        state.u[1, :3] = chord - np.array([CHORD, 0, 0])
        loading.elements.lumped[0], loading.free[0, 0] = load / 2, length - CHORD
        balance, matrix = System(mesh).linearise(TANGENT, state, loading)
        return balance.forces.ends[0, :, :3], matrix.values[mesh.pattern.diagonal[1], :3, :3]

    return evaluate


def random_states(count):
    """From taut to hanging in a loop, from light to heavy, and from level to plumb."""
    rng = np.random.default_rng(1)
    for _ in range(count):
        down, aside = np.linalg.qr(rng.normal(size=(3, 3)))[0][:2]
        angle = rng.choice([rng.uniform(0, np.pi / 2), 10 ** rng.uniform(-12, 0), 0.0, np.pi / 2])
        strain = rng.choice([-1, 1]) * 10 ** rng.uniform(-12, -1) if rng.random() < 0.8 else -rng.random()
        direction = rng.choice([-1, 1]) * np.cos(angle) * down + np.sin(angle) * aside
        yield CHORD * (1 + strain) * direction, EA * 10 ** rng.uniform(-12, -1) * down


def test_it_finds_a_tension_for_any_chord(cable):
    for chord, load in random_states(3000):
        ends, stiffness = cable(chord, load, CHORD)
        assert ends.sum(axis=0) == pytest.approx(-load, abs=1e-10 * np.abs(ends).max())
        assert np.linalg.eigvalsh(stiffness).min() > -1e-9 * np.abs(stiffness).max()


def test_its_tension_leads_from_one_end_to_the_other(cable):
    for chord, load in random_states(150):
        start = -cable(chord, load, CHORD)[0][0]

        def slope(s, start=start, load=load):
            tension = start - s * load
            return tension / np.linalg.norm(tension) + tension / EA

        lowest = [np.clip(start @ load / (load @ load), 0, 1)]
        reached = CHORD * quad_vec(slope, 0, 1, epsabs=1e-11, points=lowest)[0]
        assert reached == pytest.approx(chord, abs=1e-8 * CHORD)


@pytest.mark.parametrize("length", [9.99, 10.0, 10.01, 11, 30])
@pytest.mark.parametrize("angle", [0.001, 0.5, np.pi / 2, 3.0])
def test_its_tangent_is_consistent(cable, length, angle):
    chord, load = (
        CHORD * np.array([0.6 * np.sin(angle), 0.8 * np.sin(angle), np.cos(angle)]),
        np.array([0, 0, -7.0]),
    )
    steps = 1e-7 * np.eye(3)
    slopes = [
        cable(chord + step, load, length)[0][1] - cable(chord - step, load, length)[0][1] for step in steps
    ]
    stiffness = cable(chord, load, length)[1]
    assert np.array(slopes) / 2e-7 == pytest.approx(stiffness, abs=1e-5 * np.abs(stiffness).max())


def test_its_forces_turn_with_the_axes_and_do_not_depend_on_the_units(cable):
    chord, load, turn = np.array([6.0, 0, 7.9]), np.array([0, 1.0, -7.0]), Rotation.from_rotvec([1, -2, 0.5])
    ends = cable(chord, load, CHORD)[0]
    assert cable(turn.apply(chord), turn.apply(load), CHORD)[0] == pytest.approx(turn.apply(ends))
    # The cable keeps its L / EA, so forces and lengths scale together.
    assert cable(1e3 * chord, 1e3 * load, 1e3 * CHORD)[0] == pytest.approx(1e3 * ends)


def test_with_no_load_it_is_straight_or_slack(cable):
    assert cable(np.array([0, 10.01, 0]), np.zeros(3), CHORD)[0][1] == pytest.approx([0, 100, 0])
    assert not cable(np.array([0, 9.99, 0]), np.zeros(3), CHORD)[0].any()
