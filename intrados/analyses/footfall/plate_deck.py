"""A deck of plates, whose motion is taken at the corners of the shells."""

from dataclasses import replace

import numpy as np

from intrados.analyses.footfall.deck import Deck, DeckMotion, walking_axes
from intrados.analyses.participation import Equilibrium
from intrados.errors import Fault, ModelError, Place
from intrados.fem.structure.structure import Structure
from intrados.loads.plates import rows_in
from intrados.loads.table import Loads, loads_of
from intrados.model import Pressure
from intrados.model.wording import shown
from intrados.numerics.arrays import Floats, cross, norm

_LONG = 2.0  # the length of a deck over its width, beyond which it is walked along whatever its bearing
_SPARE = 0.01  # of a plate's width, by which a strip may pass its edge


class PlateDeck(Deck):
    """The whole of these plates, or a strip of each along AB: `width` wide, at `y` from its middle to DC."""

    def __init__(
        self, structure: Structure, names: list[str], width: float | None, y: float, place: Place
    ) -> None:
        assert structure.layout.shells
        self._structure, self._shells = structure, structure.layout.shells
        shells, grid = self._shells, self._shells.grid
        strips = np.tile([0.0, 1.0], (len(grid.surfaces.names), 1))
        loads = list[Pressure]()
        for name in names:
            load = Pressure(plate=name, fz=-1.0, per="projection")
            if width is not None:
                p = grid.surfaces.index[name]
                low, high = strips[p] = self._strip(p, width, y, (*place[:-1], "width"))
                load = replace(load, from_=(0.0, float(low)), to=(1.0, float(high)))
            loads.append(load)
        forces = loads_of(structure.model, structure.layout, loads).on_shells
        assert forces is not None
        self._forces = forces * shells.standing[:, None, None]
        rows = rows_in(shells, names)
        self._rows = rows[(self._forces[rows, :, 2] < 0).any(axis=1)]
        self.area = float(-self._forces[..., 2].sum())
        if not self.area > 1e-6 * shells.area[rows].sum():
            raise ModelError(
                [Fault(place, "these plates are upright, or do not stand; list those of the deck")]
            )
        self._blend = self._within(strips)
        self._axes = walking_axes(self._headings())

    def _strip(self, p: int, width: float, y: float, place: Place) -> Floats:
        """Its sides, as fractions of AD."""
        surfaces = self._shells.grid.surfaces
        name = shown(surfaces.names[p])
        if surfaces.triangle[p] or surfaces.is_cell[p]:
            cause = f"plate {name} is a triangle or a cell of a mesh, and so has no strip"
            raise ModelError([Fault(place, f"{cause}; remove this key, and the whole of it is walked on")])
        _, by_u, by_v = surfaces.shape(np.array([p]), np.array([[0.5, 0.5]]))
        whole = float(abs(cross(by_u, by_v)[0, 2]) / (norm(by_u[:, :2])[0] or 1.0))
        if abs(y) + width / 2 > (0.5 + _SPARE) * whole:
            cause = f"the strip lies partly off plate {name}, which is {whole:.4g} wide from AB to DC"
            raise ModelError([Fault(place, f"{cause}; give a smaller `width`, or another `y`")])
        return np.asarray((0.5 + (y + np.array([-0.5, 0.5]) * width) / whole).clip(0.0, 1.0))

    def _within(self, strips: Floats) -> Floats:
        """[shell, point, corner] shape functions at the corners of each shell's part of the strip."""
        grid = self._shells.grid
        v, (low, high) = grid.uv[self._rows, :, 1], strips[grid.plate[self._rows]].T
        opposite = [3, 2, 1, 0]
        across = v[:, opposite] - v
        inward = (v.clip(low[:, None], high[:, None]) - v) / np.where(across, across, 1.0)
        return np.asarray((1 - inward[..., None]) * np.eye(4) + inward[..., None] * np.eye(4)[opposite])

    def _headings(self) -> Floats:
        """[shell, 3] along AB of a curved plate. Elsewhere along a long deck, or else along X."""
        grid, rows = self._shells.grid, self._rows
        plan, areas = grid.points[grid.nodes[rows], :2].reshape(-1, 2), self._areas
        spreads, ways = np.linalg.eigh(np.cov(plan.T, aweights=areas, bias=True))
        way = ways[:, 1] if spreads[1] > _LONG**2 * spreads[0] else np.array([1.0, 0.0])
        heading = np.append(way, 0.0)
        _, by_u, _ = grid.surfaces.shape(grid.plate[rows], grid.uv[rows].mean(axis=1))
        curved = np.array([one.axis is not None for one in grid.surfaces.given])[grid.plate[rows]]
        # The long axis of a skew deck leans towards its diagonal, so an AB that is near it is a better guide.
        near = np.abs(by_u @ heading) > 0.9 * norm(by_u[:, :2])
        return np.where((curved | (near & ~grid.surfaces.is_cell[grid.plate[rows]]))[:, None], by_u, heading)

    @property
    def _areas(self) -> Floats:
        return np.asarray(-self._forces[self._rows, :, 2].ravel().clip(max=0.0))

    def weights(self, pressure: float) -> Loads:
        return self._structure.loads(None)._replace(on_shells=pressure * self._forces)

    def motion(self, about: Equilibrium, vectors: Floats) -> DeckMotion:
        nodes, arms = self._shells.grid.nodes[self._rows], self._shells.arms[self._rows, None]
        areas = -self._forces[self._rows, :, 2].sum(axis=1, keepdims=True).repeat(4, axis=1) / 4

        def of_mode(mode: int) -> Floats:
            own = vectors[mode, nodes]
            moved = self._blend @ (own[..., :3] + cross(own[..., 3:], arms))
            return np.asarray((moved @ self._axes.swapaxes(1, 2)).reshape(-1, 3))

        return DeckMotion(areas.ravel(), of_mode)
