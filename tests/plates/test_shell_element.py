"""The contract that every family meets, and the patch test, on single shells and small groups."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation
from slabs import NU, E, first_order, slab

import intrados
from intrados.elements.family import ELASTIC, GEOMETRIC, TANGENT
from intrados.fem.assembly.division import as_given
from intrados.fem.assembly.loading import place
from intrados.fem.assembly.mesh import build_mesh
from intrados.fem.assembly.system import State, System
from intrados.fem.structure.structure import prepare
from intrados.numerics import rotations

CORNERS = {"A": [0, 0, 0], "B": [2.1, 0.2, 0.0], "C": [1.7, 1.5, 0.01], "D": [-0.2, 1.1, 0]}
SHAPES = pytest.mark.parametrize("nodes", ["ABCD", "ABC"])


def shell(nodes, turn=None, **keys):
    tree = slab(divisions=1, nodes=list(nodes), edges={"AB": "pinned"}, offset=0.3, **keys)
    tree["nodes"] = {
        name: (turn.apply(CORNERS[name]) if turn else np.array(CORNERS[name])).tolist()
        for name in sorted(nodes)
    }
    structure = prepare(intrados.load(tree))
    mesh = build_mesh(structure, as_given(structure), ())
    return System(mesh), place(mesh, structure.loads(None))[0]


def matrix_of(system, order, state, loading):
    balance = system.balance(ELASTIC, state, loading) if order == GEOMETRIC else None
    matrix = system.linearise(order, state, loading, first=balance, symmetric=True)[1]
    return system.mesh.pattern.to_scipy(matrix.values).toarray()


def moved_rigidly(mesh, rotation):
    u = np.zeros(mesh.held.shape)
    u[:, :3], u[:, 3:] = Rotation.from_rotvec(rotation).apply(mesh.points) - mesh.points + 3.0, rotation
    return State.at_rest(mesh)._replace(u=u, quaternions=rotations.from_vector(u[:, 3:]))


@SHAPES
def test_the_tangent_is_the_derivative_of_the_force_at_large_rotations(nodes):
    (system, loading), random = shell(nodes, factors={"Nxx": 0.3, "Mxy": 2}), np.random.default_rng(1)
    state = moved_rigidly(system.mesh, [1.1, -2.0, 0.7]).moved(random.uniform(-0.15, 0.15, (len(nodes), 6)))
    columns = []
    for step in 1e-6 * np.eye(6 * len(nodes)).reshape(-1, len(nodes), 6):
        ahead, behind = (system.balance(TANGENT, state.moved(step, s), loading).residual for s in (1.0, -1.0))
        columns.append((ahead - behind).ravel() / 2e-6)
    differences, tangent = np.array(columns), matrix_of(system, TANGENT, state, loading)
    assert np.abs(tangent - (differences + differences.T) / 2).max() < 1e-8 * np.abs(tangent).max()


@SHAPES
def test_just_the_rigid_motions_are_free_of_force(nodes):
    system, loading = shell(nodes)
    assert (
        np.abs(system.balance(TANGENT, moved_rigidly(system.mesh, [2.0, 1.0, -1.5]), loading).residual).max()
        < 1e-14 * E
    )
    elastic = matrix_of(system, ELASTIC, State.at_rest(system.mesh), loading)
    sizes = np.linalg.eigvalsh(elastic)
    assert np.abs(sizes[:6]).max() < 1e-13 * sizes[-1] < 1e-8 * sizes[6]


@SHAPES
def test_neither_the_axes_nor_the_first_corner_matter(nodes):
    def sizes(*given):
        system, loading = shell(*given)
        return np.linalg.eigvalsh(matrix_of(system, ELASTIC, State.at_rest(system.mesh), loading))[6:]

    assert sizes(nodes[1:] + nodes[0], Rotation.from_rotvec([0.4, 1.0, -2.0])) == pytest.approx(
        sizes(nodes), rel=1e-9
    )


@SHAPES
def test_the_geometric_stiffness_is_what_a_free_strain_adds_to_the_tangent(nodes):
    system, loading = shell(nodes)
    rest, free = State.at_rest(system.mesh), 1e-3 * np.random.default_rng(2).uniform(-1, 1, (1, 4, 6))
    strained = loading._replace(shell_free=free)
    added = matrix_of(system, TANGENT, rest, strained) - matrix_of(system, TANGENT, rest, loading)
    assert np.abs(matrix_of(system, GEOMETRIC, rest, strained) - added).max() < 1e-9 * np.abs(added).max()


@pytest.mark.parametrize("thickness", [1e-3, 0.3])
@pytest.mark.parametrize(
    "cells", [["ABFE", "BCGF", "CDHG", "DAEH", "EFGH"], ["ABF", "AFE", "BCGF", "CDHG", "DAEH", "EFG", "EGH"]]
)
def test_a_patch_of_distorted_shells_has_even_forces(cells, thickness):
    """MacNeal and Harder's patch, with both of their fields imposed on its outer nodes."""
    places = [
        (0, 0),
        (0.24, 0),
        (0.24, 0.12),
        (0, 0.12),
        (0.04, 0.02),
        (0.18, 0.03),
        (0.16, 0.08),
        (0.08, 0.08),
    ]
    tree = slab()
    tree["nodes"] = {name: [x, y, 0] for name, (x, y) in zip("ABCDEFGH", places, strict=True)}
    keys = {"material": "m", "thickness": thickness, "divisions": 1, "along": [1, 0, 0]}
    tree["plates"] = {cell: {"nodes": list(cell), **keys} for cell in cells}
    tree["supports"] = dict.fromkeys("ABCD", "fixed")
    tree["cases"]["load"]["loads"] = [
        {"type": "movement", "node": name}
        | {"ux": 1e-3 * (x + y / 2), "uy": 1e-3 * (y + x / 2), "uz": 1e-3 * (x * x + x * y + y * y) / 2}
        | {"rx": 1e-3 * (y + x / 2), "ry": -1e-3 * (x + y / 2)}
        for name, (x, y) in zip("ABCD", places, strict=False)
    ]
    direct, shear = 1e-3 * E * thickness / (1 - NU), 1e-3 * E * thickness / (2 + 2 * NU)
    plates, forces = first_order(tree).plates, np.array([direct, direct, shear])
    for found in (plates.means, plates.field.values[:, 6:]):
        assert found[:, :3] == pytest.approx(np.tile(forces, (len(found), 1)), rel=1e-8)
        assert found[:, 3:6] == pytest.approx(np.tile(forces * thickness**2 / 12, (len(found), 1)), rel=1e-7)
    assert np.abs(plates.field.values[:, 12:]).max() < 1e-6 * direct * thickness**2
