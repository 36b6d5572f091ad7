"""The shells of a structure: their grid, their properties and their constant matrices."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from intrados.elements.shell.kernel import ShellArrays, assemble_shells
from intrados.elements.shell.stiffness import stiffness_of, uniform_strains
from intrados.errors import Fault, ModelError
from intrados.geometry.plates.connections import Connections
from intrados.geometry.plates.grid import Grid
from intrados.model import Model
from intrados.model.schema.outputs import PLATE_FORCES
from intrados.model.wording import shown
from intrados.numerics.arrays import Bools, Floats, Ints, cross, dot, largest, norm, unit

_SHEAR_FACTOR = 5 / 6
_BATCH = 2048  # shells whose stiffness is found at once, which bounds the memory
_GRADIENTS = np.array([[[-1.0, 1, 1, -1], [-1, -1, 1, 1]], [[-1, 1, 0, 0], [-1, 0, 1, 0]]])  # by kind
_SIGNS = np.array([1.0, 1, 1, -1, -1, -1, -1, -1])  # from plate theory's to those of `PLATE_FORCES`
_NO_SLOTS, _NO_BLOCKS, _NOTHING = (
    np.empty((0, 4, 4), np.int64),
    np.empty((0, 6, 6)),
    np.empty((3, 0, 4, 6))[:0],
)
NO_STRAIN = np.empty((0, 4, 6))


class ShellForces(NamedTuple):
    """[shell, 4, 6] at the nodes; zero for a shell that does not stand."""

    strained: Floats  # the deformation less the free one, on the shell's axes, with any translation
    local: Floats  # the forces that this causes, at the corners of the middle surface
    ends: Floats  # the forces of the nodes on the shell, on global axes


@dataclass(frozen=True, eq=False)
class Shells:
    """At a stage, only some are `standing`. All keep their numbers."""

    grid: Grid
    arrays: ShellArrays
    thickness: Floats  # [shell]
    offset: Floats
    area: Floats
    unit_weight: Floats
    alpha: Floats
    standing: Bools
    factors: Floats  # on the stiffness, for creep

    @cached_property
    def rows(self) -> Ints:
        return np.flatnonzero(self.standing)

    @cached_property
    def pairs(self) -> Ints:
        """[pair, 2] the nodes that a shell or a connection joins."""
        pairs = self.grid.nodes[self.rows][:, [0, 1, 0, 2, 0, 3, 1, 2, 1, 3, 2, 3]].reshape(-1, 2)
        return np.concatenate([pairs[pairs[:, 0] != pairs[:, 1]], self.connections.nodes])

    @cached_property
    def connections(self) -> Connections:
        """Those whose plate stands."""
        every = self.grid.connections
        there = np.isin(every.nodes[:, 1], self.grid.nodes[self.rows])
        return Connections._make(one[there] for one in every)

    @cached_property
    def arms(self) -> Floats:
        """[shell, 3] from the nodes to the middle surface."""
        return np.asarray(self.offset[:, None] * self.arrays.axes[:, 2])

    @cached_property
    def stiffest(self) -> float:
        """The greatest stiffness in translation."""
        return largest(np.einsum("snnii->sni", self.arrays.stiffness)[..., :3])

    @cached_property
    def _uniform(self) -> Floats:
        return uniform_strains(self.arrays.corners)

    def only(self, standing: Bools) -> "Shells":
        return replace(self, standing=standing)

    def assemble(
        self,
        order: int,
        u: Floats,
        quaternions: Floats,
        free: Floats,
        internal: Floats,
        slots: Ints,
        values: Floats,
    ) -> None:
        """See `assemble_shells`."""
        state = np.ascontiguousarray(u), quaternions, free
        assemble_shells(
            order, self.rows, self.arrays, self.factors, *state, internal, slots, values, _NOTHING
        )

    def forces(self, order: int, u: Floats, quaternions: Floats, free: Floats = NO_STRAIN) -> ShellForces:
        found, state = np.zeros((3, len(self.area), 4, 6)), (np.ascontiguousarray(u), quaternions, free)
        unused = np.zeros(u.shape), _NO_SLOTS, _NO_BLOCKS
        assemble_shells(order, self.rows, self.arrays, self.factors, *state, *unused, found)
        return ShellForces(*found)

    def mean_forces(self, local: Floats) -> Floats:
        """[shell, 8] `PLATE_FORCES`, which are most accurate at the centre."""
        return np.asarray(np.einsum("eknd,end->ek", self._uniform, local) * _SIGNS / self.area[:, None])

    def deformation(self, stretch: Floats, curvature: Floats) -> Floats:
        """[shell, 4, 6] under strains that are alike in x and y. The curvature stretches the +z face."""
        every = self._uniform
        return np.asarray(
            stretch[:, None, None] * every[:, :2].sum(1) + curvature[:, None, None] * every[:, 3:5].sum(1)
        )


def _axes(grid: Grid, points: Floats) -> Floats:
    surfaces, plate = grid.surfaces, grid.plate
    normal = unit(cross(points[:, 2] - points[:, 0], points[:, 3] - points[:, 1]))
    first = zip(surfaces.given, surfaces.outline[:, 1] - surfaces.outline[:, 0], strict=True)
    along = np.array([one.along or chord for one, chord in first])[plate]
    bent = (surfaces.curved & [one.along is None for one in surfaces.given])[plate]
    along[bent] = surfaces.shape(plate[bent], grid.uv[bent].mean(axis=1))[1]
    across = cross(normal, unit(along))
    if len(wrong := np.unique(plate[norm(across) < 0.01])):
        cause = "lies along the normal of plate {}, so it gives no local x; point it along the plate"
        raise ModelError(
            Fault(("plates", n, "along"), cause.format(shown(n)))
            for n in np.take(surfaces.names, wrong).tolist()
        )
    return np.stack([cross(unit(across), normal), unit(across), normal], axis=1)


def _thickness(grid: Grid) -> Floats:
    out = grid.surfaces.thinnest[grid.plate]
    for p, plate in enumerate(grid.surfaces.given):
        if isinstance(plate.thickness, tuple):
            rows = grid.rows_of(p)
            out[rows] = np.interp(grid.uv[rows, :, 0].mean(axis=1), *np.transpose(plate.thickness))
    return out


def _rigidity(elastic: Floats, thickness: Floats) -> Floats:
    """[shell, 8, 8] from each one's E, nu and eight factors."""
    young, nu, root = elastic[:, 0], elastic[:, 1], np.sqrt(elastic[:, 2:])
    plane, out = np.zeros((len(nu), 3, 3)), np.zeros((len(nu), 8, 8))
    plane[:, 0, 0] = plane[:, 1, 1] = young * thickness / (1 - nu**2)
    plane[:, 0, 1] = plane[:, 1, 0] = nu * plane[:, 0, 0]
    plane[:, 2, 2] = young * thickness / (2 + 2 * nu)
    out[:, :3, :3], out[:, 3:6, 3:6] = plane, plane * (thickness**2 / 12)[:, None, None]
    out[:, 6, 6] = out[:, 7, 7] = _SHEAR_FACTOR * plane[:, 2, 2]
    return np.asarray(out * root[:, :, None] * root[:, None])


def _properties(model: Model, grid: Grid) -> Floats:
    """[shell, 13] the offset, unit weight, alpha, E, nu and the eight factors."""
    rows = []
    for plate in grid.surfaces.given:
        one = model.materials[plate.material]
        nu = one.nu if one.nu is not None else one.E / (2 * (one.G or one.E)) - 1
        factors = [getattr(plate.factors, name, None) or 1.0 for name in PLATE_FORCES]
        rows.append([plate.offset or 0.0, one.unit_weight or 0.0, one.alpha or 0.0, one.E, nu, *factors])
    return np.array(rows)[grid.plate]


def shells_of(model: Model, grid: Grid) -> Shells:
    """Shells that agree to eleven digits share their stiffness, as most in a slab do."""
    points, triangle, given = grid.points[grid.nodes], grid.triangle, _properties(model, grid)
    axes, thickness, offset = _axes(grid, points), _thickness(grid), given[:, 0].copy()
    centre = np.where(triangle[:, None], points[:, :3].mean(axis=1), points.mean(axis=1))
    corners = (points - centre[:, None]) @ axes.swapaxes(1, 2)
    natural = _GRADIENTS[triangle.astype(np.int64)]
    gradients = np.linalg.solve(natural @ corners[..., :2], natural)
    area = dot(cross(points[:, 2] - points[:, 0], points[:, 3] - points[:, 1]), axes[:, 2]) / 2
    form = np.column_stack([(corners / np.sqrt(area)[:, None, None]).reshape(-1, 12), np.log(area)])
    traits = np.column_stack([form.round(11) + 0.0, thickness, given[:, 3:]])
    rows = traits.view(np.dtype((np.void, traits.strides[0])))[:, 0]
    _, first, shape = np.unique(rows, return_index=True, return_inverse=True)
    stiffness = np.empty((len(first), 4, 4, 6, 6))
    for low in range(0, len(first), _BATCH):
        own = first[low : low + _BATCH]
        rigidity = _rigidity(given[own, 3:], thickness[own])
        stiffness[low : low + _BATCH] = stiffness_of(corners[own], rigidity, triangle[own])
    arrays = ShellArrays._make(
        map(np.ascontiguousarray, (grid.nodes, axes, corners, gradients, offset, shape, stiffness))
    )
    whole = np.ones(len(area), dtype=bool), np.ones(len(area))
    return Shells(grid, arrays, thickness, offset, area, given[:, 1], given[:, 2], *whole)
