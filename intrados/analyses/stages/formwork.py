"""The weight of wet concrete, as loads on what stands under it.

The formwork is the plate itself, cut into panels along the beams and walls that stand, and held rigidly there
and at any other node of a member. A panel is simply supported. An overhang, which would then fall or sag far
more, is clamped, and so twists its beam. The reactions are the loads, so they are statically equivalent.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array, csc_array
from scipy.sparse.linalg import splu

from intrados.analyses.stages.plates import seam_places
from intrados.analyses.stages.substructure import Substructure
from intrados.elements.shell.shells import Shells
from intrados.geometry.plates.grid import ends_of, side_numbers
from intrados.loads.plates import weight_of
from intrados.loads.table import Loads, MemberLoads, NodeLoads, point_loads
from intrados.numerics.arrays import Bools, Floats, Ints, cross, dot, spin_matrix
from intrados.numerics.sparsity import components

_FOLD = np.cos(np.radians(25))
_OVERHANG = 10.0  # times the sag when clamped; a simple span has 6, and a panel on four beams less
_TRACE = 1e-9  # of the stiffness in rotation, which a hinge keeps so that an overhang can be solved
_SIMPSON = np.array([0.0, 0.5, 1.0]), np.array([1.0, 4.0, 1.0]) / 6


class _Panels(NamedTuple):
    """A spot is a node as one panel has it."""

    spots: Ints  # [shell, 4]
    panel: Ints  # [shell]
    on_line: Bools  # [shell, 4] the sides that rest on a beam or a wall


def _panels(shells: Shells, seams: Bools, standing: Bools) -> _Panels:
    """Of all shells, whether they stand or not. `seams` are those whose beams do."""
    grid, nodes = shells.grid, shells.grid.nodes.ravel()
    ahead = np.roll(np.arange(len(nodes)).reshape(-1, 4), -1, axis=1).ravel()
    label = side_numbers(grid.nodes).ravel()
    sides, repeated = np.flatnonzero(nodes != nodes[ahead]), np.flatnonzero(nodes == nodes[ahead])
    sides = sides[np.argsort(label[sides], kind="stable")]
    pairs = np.column_stack([sides[:-1], sides[1:]])[np.diff(label[sides]) == 0]
    folds = pairs[np.abs(dot(*shells.arrays.axes[pairs.T // 4, 2])) < _FOLD]
    walls = np.intersect1d(label[folds], label[standing.repeat(4)])
    on_line = np.isin(label, np.append(walls, label[4 * grid.seams.row + grid.seams.side][seams]))
    first, second = pairs[~on_line[pairs[:, 0]]].T
    alike = nodes[first] == nodes[second]
    corners = [
        (first, np.where(alike, second, ahead[second])),
        (ahead[first], np.where(alike, ahead[second], second)),
        (repeated, ahead[repeated]),
    ]
    spots = components(len(nodes), np.concatenate([np.column_stack(pair) for pair in corners]))
    panel = components(len(grid.nodes), np.column_stack([first, second]) // 4)
    return _Panels(spots.reshape(-1, 4), panel, on_line.reshape(-1, 4))


def _solved(stiffness: csc_array, held: Bools, forces: Floats) -> Floats:
    """[degree of freedom, load] displacements."""
    free, out = np.flatnonzero(~held.ravel()), np.zeros(forces.shape)
    if len(free):
        matrix = csc_array(stiffness[free][:, free])
        matrix.setdiag(matrix.diagonal() * (1 + _TRACE * held[free // 6, 0]))
        factor = splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True})
        out[free] = factor.solve(forces[free])
    return out


@dataclass(frozen=True)
class Formwork:
    """The panels in which some shells are `poured`. Their spots lie on the middle surface."""

    standing: Substructure
    shells: Shells  # of the whole
    poured: Bools

    @cached_property
    def _seams(self) -> Bools:
        return np.asarray(self.standing.segments[seam_places(self.standing.whole, self.shells).segment])

    @cached_property
    def _panels(self) -> _Panels:
        return _panels(self.shells, self._seams, self.standing.shells)

    @cached_property
    def _rows(self) -> Ints:
        return np.flatnonzero(np.isin(self._panels.panel, self._panels.panel[self.poured]))

    @cached_property
    def _spots(self) -> Ints:
        """[row, 4] numbered from zero."""
        return np.unique(self._panels.spots[self._rows], return_inverse=True)[1].reshape(-1, 4)

    def _by_spot(self, at_corners: Ints) -> Ints:
        out = np.empty(self._spots.max() + 1, dtype=np.int64)
        out[self._spots] = at_corners
        return out

    @cached_property
    def _panel(self) -> Ints:
        return self._by_spot(self._panels.panel[self._rows, None])

    @cached_property
    def _arms(self) -> Floats:
        """[spot, 3] from its node."""
        out = np.zeros((len(self._panel), 3))
        np.add.at(out, self._spots, self.shells.arms[self._rows, None])
        return np.asarray(out / np.bincount(self._spots.ravel())[:, None])

    @cached_property
    def _bearing(self) -> Ints:
        """[spot] the node that it rests on, or -1. A panel with no beam or wall rests on older plate too."""
        standing, grid, on_line = self.standing, self.shells.grid, self._panels.on_line[self._rows]
        node, beam = self._by_spot(grid.nodes[self._rows]), np.arange(len(grid.points))
        beam[grid.connections.nodes[:, 1]] = grid.connections.nodes[:, 0]
        beam = standing.whole.skeleton.alias[beam[node]]
        lined = np.zeros(len(node), dtype=bool)
        lined[self._spots[on_line | np.roll(on_line, 1, axis=1)]] = True
        on_plate = standing.nodes[node] & (lined | ~np.isin(self._panel, self._panel[lined]))
        return np.where(standing.of_members[beam], beam, np.where(on_plate, node, -1))

    @property
    def unsupported(self) -> Bools:
        """[shell] those poured in a panel that rests on nothing."""
        return self.poured & ~np.isin(self._panels.panel, self._panel[self._bearing >= 0])

    def _stiffness(self) -> csc_array:
        arrays, to_shell = self.shells.arrays, np.zeros((len(self._rows), 4, 6, 6))
        axes = arrays.axes[self._rows, None]
        to_shell[..., :3, :3] = to_shell[..., 3:, 3:] = axes
        to_shell[..., :3, 3:] = axes @ spin_matrix(
            self._arms[self._spots] - self.shells.arms[self._rows, None]
        )
        own = arrays.stiffness[arrays.shape[self._rows]]
        blocks = to_shell.swapaxes(2, 3)[:, :, None] @ own @ to_shell[:, None]
        dofs = (6 * self._spots[..., None] + np.arange(6)).astype(np.int32)
        row, column = np.broadcast_arrays(dofs[:, :, None, :, None], dofs[:, None, :, None, :])
        size = 6 * len(self._arms)
        return coo_array((blocks.ravel(), (row.ravel(), column.ravel())), shape=(size, size)).tocsc()

    def _weight(self, rows: Ints) -> Floats:
        """[degree of freedom]"""
        forces, out = weight_of(self.shells, rows)[self._rows], np.zeros((len(self._arms), 6))
        forces[..., 3:] += cross(
            self.shells.arms[self._rows, None] - self._arms[self._spots], forces[..., :3]
        )
        np.add.at(out, self._spots, forces)
        return out.ravel()

    def loads(self, parts: list[Bools]) -> list[Loads]:
        """For each of these parts of what is poured."""
        stiffness, held = self._stiffness(), (self._bearing >= 0)[:, None]
        forces = np.column_stack([self._weight(rows) for rows in (self._rows, *map(np.flatnonzero, parts))])
        hinged, clamped = (_solved(stiffness, held & (np.arange(6) < n), forces) for n in (3, 6))
        panel = self._panel.repeat(6)
        sags = [np.abs(np.bincount(panel, forces[:, 0] * u[:, 0])) for u in (hinged, clamped)]
        u = np.where((sags[0] > _OVERHANG * sags[1])[panel, None], clamped, hinged)
        return [self._placed(one.reshape(-1, 6) * held) for one in (forces - stiffness @ u).T[1:]]

    def _placed(self, forces: Floats) -> Loads:
        """From [spot, 6] forces. Those along a beam are spread, so that its shear has no steps."""
        seams = self.shells.grid.seams
        chosen = np.flatnonzero(self._seams & np.isin(seams.row, self._rows))
        rows, side = np.searchsorted(self._rows, seams.row[chosen]), seams.side[chosen]
        ends = ends_of(self._spots, rows, side)
        alone = np.setdiff1d(np.flatnonzero(self._bearing >= 0), ends)
        values = np.stack([forces[alone], np.zeros((len(alone), 6))], axis=1)
        at_nodes = NodeLoads(self._bearing[alone], self._arms[alone], values)
        spread = self._on_beams(chosen, ends, forces)
        return self.standing.whole.loads(None)._replace(nodes=at_nodes, members=spread)

    def _on_beams(self, seams: Ints, ends: Ints, forces: Floats) -> MemberLoads:
        """Each seam takes a share of the forces at its [seam, 2] spots, as the linear load that has them."""
        whole, grid = self.standing.whole, self.shells.grid
        member, t = grid.seams.member[seams], seam_places(whole, self.shells).t[seams]
        ends, t = np.take_along_axis(ends, t.argsort(axis=1), axis=1), np.sort(t)
        point, axes, speed = whole.members.axis(member, t[:, :1] + np.diff(t) * _SIMPSON[0])
        length = speed @ _SIMPSON[1] * np.diff(t)[:, 0]
        per_length = forces[ends] / np.bincount(ends.ravel(), length.repeat(2))[ends, None]
        spots = grid.points[self._by_spot(grid.nodes[self._rows])] + self._arms
        arms = spots[ends] - whole.members.start[member, None] - point[:, ::2]
        offset = np.einsum("snij,snj->si", axes[:, ::2, 1:], arms) / 2
        per_length[..., 3:] += cross(
            arms - (offset[:, None, None] @ axes[:, ::2, 1:])[:, :, 0], per_length[..., :3]
        )
        values = 4 * per_length - 2 * per_length[:, ::-1]
        return point_loads(member, t[:, 0], offset, values[:, 0])._replace(span=t, values=values)
