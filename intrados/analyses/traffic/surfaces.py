"""Influence surfaces, and the lines of a structure that has plates."""

from typing import NamedTuple, cast

import numpy as np
from scipy.sparse import csr_array, vstack

from intrados.analyses.traffic import plate_terms
from intrados.analyses.traffic.adjoint import Adjoint, scattered
from intrados.analyses.traffic.cubics import GAUSS
from intrados.analyses.traffic.functionals import Functionals
from intrados.analyses.traffic.linearised import UnitLoads
from intrados.analyses.traffic.lines import SOME_PLACES, InfluenceSolver
from intrados.analyses.traffic.pieces import LanePieces, spread
from intrados.analyses.traffic.plate_places import plain_nodes
from intrados.analyses.traffic.quantity import Quantity, Sections, concurrent_names, containing, larger
from intrados.analyses.traffic.slab_pieces import SlabPieces
from intrados.errors import Fault, ModelError, Place
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.solvers.equilibrium import Solution
from intrados.fem.structure.structure import Structure
from intrados.loads.lanes import AnyRoute, Route
from intrados.loads.plates import forces_of
from intrados.model import PlatePointLoad, UnitLoad
from intrados.model.wording import shown
from intrados.numerics.arrays import Bools, Floats, Ints, Keys, norm

_SHORT = 5e-4  # N L^2 / 8 EI of an element, below which a magnified value needs no node inside it


class InfluenceSurface(NamedTuple):
    """The value under a downward load of 1 at each corner of the shells. Inside one, it is interpolated."""

    x: Floats  # [point] where the load acts, on the middle surface
    y: Floats
    z: Floats
    value: Floats
    cells: Ints  # [shell, 4] points; a triangle repeats its third
    plate: list[str]  # [point] a plate that it is on
    at: Floats  # [point, 2] its position there


def on_plate(structure: Structure, load: UnitLoad, place: Place) -> csr_array:
    """[1, 4 x shell] the downward forces on the corners."""
    shells = structure.layout.shells
    assert shells
    assert load.plate
    assert isinstance(load.at, tuple)
    given = PlatePointLoad(plate=load.plate, at=load.at, size=load.size, fz=1.0)
    forces = forces_of(structure.model, shells, given)[..., 2]
    if np.abs(forces[~shells.standing]).sum() > 1e-6:
        cause = f"that part of plate {shown(load.plate)} is not there at that stage"
        raise ModelError([Fault(place, f"{cause}; move the load, or name a later stage")])
    return csr_array((forces * shells.standing[:, None]).reshape(1, -1))


class SurfaceSolver(InfluenceSolver):
    def _linearise(self, mesh: Mesh, held: Solution | None, *, taut: bool = False) -> Adjoint:
        return Adjoint(mesh, held, taut=taut)

    @property
    def adjoint(self) -> Adjoint:
        return cast(Adjoint, self.linearised)

    def _pieces(self, route: AnyRoute) -> LanePieces | SlabPieces:
        return LanePieces(self.mesh, route) if isinstance(route, Route) else SlabPieces(route)

    def lacks_nodes(self, names: list[str], sections: Sections, short: Bools | bool = False) -> Bools:
        if not (held := self.linearised.held) or not len(sections.t):
            return super().lacks_nodes(names, sections, short)
        mesh, element = self.mesh, containing(self.mesh, sections)[0]
        bending = self.structure.members.compliance_at(sections.member, sections.t[:, None])[:, 0, 4:6]
        force = norm(held.balance.forces.ends[element, 0, :3])
        slight = force * mesh.lengths[element] ** 2 * bending.max(axis=1) / 8 < _SHORT
        return super().lacks_nodes(names, sections, short | slight)

    def wanted(self, quantity: Quantity) -> Functionals:
        names = [quantity.name, *concurrent_names(quantity, self.structure)]
        if quantity.is_composite:
            return plate_terms.composite_forces(self.adjoint, [*names, "composite_My"], quantity)
        if quantity.section is None:
            return plate_terms.off_members(self.adjoint, names, quantity)
        return super().wanted(quantity)

    def weighted(self, weights: Floats, sections: Sections) -> Functionals:
        return plate_terms.on_members(self.adjoint, weights, sections)

    def _joints(self) -> Keys:
        loaded = plate_terms.loaded_nodes(self.adjoint)
        return np.setdiff1d(super()._joints(), plain_nodes(self.structure, loaded))

    def _cases(self, lanes: list[Floats | csr_array], later: bool) -> UnitLoads:
        """Each lane has stations on its members, or else [case, 4 x shell] forces."""
        width = 4 * len(self.adjoint.shells.area)
        on_plates = [csr_array((len(one), width)) if isinstance(one, np.ndarray) else one for one in lanes]
        stations = [one if isinstance(one, np.ndarray) else np.zeros(one.shape[0]) for one in lanes]
        some = any(isinstance(one, np.ndarray) for one in lanes)
        on_members = self._on_members(stations, later) if some else None
        return self.adjoint.with_plates(on_members, csr_array(vstack(on_plates)))

    def loads_at(self, stations: list[Floats], later: bool = False) -> UnitLoads:
        pairs = zip(self.routes, stations, strict=False)
        return self._cases(
            [at if isinstance(one, Route) else one.axles(at) @ one.cases for one, at in pairs], later
        )

    def _for_lines(self) -> UnitLoads:
        pairs = ((lane.route, lane.breaks) for lane in self.lanes)
        return self._cases(
            [spread(at, GAUSS) if isinstance(one, Route) else one.cases for one, at in pairs], False
        )

    def under(self, load: UnitLoad) -> UnitLoads:
        """One that stands on a plate."""
        return self.adjoint.with_plates(None, on_plate(self.structure, load, ("unit_load",)))

    def _some_shells(self) -> Ints:
        rows = self.adjoint.shells.rows
        return rows[(SOME_PLACES * len(rows)).astype(np.int64)] if len(rows) else rows

    def deflections(self) -> Functionals:
        if self.routes and isinstance(self.routes[0], Route):
            return super().deflections()
        return plate_terms.deflections(self.adjoint.shells.grid.nodes[self._some_shells(), 0])

    def under_few_loads(self) -> UnitLoads:
        if self.routes and isinstance(self.routes[0], Route):
            return super().under_few_loads()
        rows = self._some_shells()
        shape = len(rows), 4 * len(self.adjoint.shells.area)
        return self.adjoint.with_plates(
            None, scattered(shape, np.arange(len(rows)), 4 * rows, np.ones(len(rows)))
        )

    def at_corners(self, quantity: Quantity) -> Floats:
        """[shell, 4] the ordinates. Where a force jumps, each is that of the side on which it is larger."""
        solver, sides = cast(SurfaceSolver, self.for_quantity(quantity)), []
        for one in quantity.sides(self.structure):
            wanted = solver.wanted(one)
            found = solver.adjoint.surfaces(wanted)[0]
            sides.append(found * (np.abs(found).max() > solver.adjoint.rounding(wanted)[0]))
        return larger(np.array(sides))

    def surface(self, quantity: Quantity) -> InfluenceSurface:
        shells, found = self.adjoint.shells, self.at_corners(quantity)
        grid, rows = shells.grid, shells.rows
        points = (grid.points[grid.nodes[rows]] + shells.arms[rows, None]).reshape(-1, 3)
        level = np.unique(shells.offset[rows], return_inverse=True)[1]
        labels = grid.nodes[rows] + len(grid.points) * level[:, None]
        _, first, which, count = np.unique(labels.ravel(), True, True, True)
        x, y, z, value = (np.bincount(which, one) / count for one in (*points.T, found[rows].ravel()))
        names = [grid.surfaces.names[p] for p in grid.plate[rows[first // 4]].tolist()]
        return InfluenceSurface(
            x, y, z, value, which.reshape(-1, 4), names, grid.uv[rows].reshape(-1, 2)[first]
        )
