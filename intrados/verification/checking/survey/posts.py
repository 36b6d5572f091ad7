"""The hangers and columns by which a rib carries its deck, and the load that each panel brings to them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from intrados.analyses.interaction.rib_alone import nodes_of
from intrados.numerics.arrays import Bools, Floats, Ints
from intrados.verification.checking.survey.actions import Action, point_forces
from intrados.verification.checking.survey.forms import longitudinal_members
from intrados.verification.checking.survey.rib import Rib

_PLUMB = 0.02  # the slope from the vertical, along the span, that a post may have
_APART = 1e-4  # of the span


@dataclass(frozen=True)
class Posts:
    """The members that lead up or down from the ribs of a span, other than to a support."""

    rib: Rib

    @cached_property
    def _on_ribs(self) -> Bools:
        """The nodes of the ribs, and those that a spring of no length joins to them."""
        structure, members = self.rib.structure, self.rib.structure.members
        found = nodes_of(structure, np.isin(np.arange(len(members.names)), self.rib.members))
        joints = structure.layout.ends[members.discrete & ~members.chord.any(axis=1)]
        found[joints[found[joints].any(axis=1)]] = True
        return found

    @cached_property
    def _of_arch(self) -> Bools:
        """The ribs, their bracing and the arms that carry it."""
        rib, structure = self.rib, self.rib.structure
        found = self._on_ribs[structure.layout.ends].all(axis=1) & ~longitudinal_members(rib)
        found[[structure.members.index[name] for name in structure.model.groups.get("bracing", ())]] = True
        if structure.model.bridge:
            found |= np.char.startswith(structure.members.names, "arm_")
        return np.asarray(found)

    def _along_span(self, nodes: Ints) -> Floats:
        return np.asarray((self.rib.structure.layout.points[nodes, 0] - self.rib.start[0]) / self.rib.span)

    @cached_property
    def members(self) -> Ints:
        structure = self.rib.structure
        ends, chord = structure.layout.ends, structure.members.chord
        inside = (np.abs(self._along_span(ends) - 0.5) < 0.5 - _APART) & self._on_ribs[ends]
        grounded = structure.supports.fixed[structure.skeleton.alias[ends], 2].any(axis=1)
        steep = np.abs(chord[:, 2]) > 0.9 * np.abs(chord[:, 1]) + _PLUMB * np.abs(chord[:, 0])
        return np.flatnonzero((inside.sum(axis=1) == 1) & steep & ~grounded & ~self._of_arch)

    @cached_property
    def rib_ends(self) -> Floats:
        """The parameter, 0 or 1, at which each meets the rib."""
        return np.asarray(self._on_ribs[self.rib.structure.layout.ends[self.members, 1]], dtype=float)

    @cached_property
    def hang(self) -> Bools:
        return np.asarray((self.rib.structure.members.chord[self.members, 2] > 0) == (self.rib_ends == 1))

    @cached_property
    def inclined(self) -> Bools:
        """Along the span."""
        chord = self.rib.structure.members.chord[self.members]
        return np.asarray(np.abs(chord[:, 0]) > _PLUMB * np.abs(chord[:, 2]))

    @cached_property
    def at(self) -> Floats:
        """Where each stands, as a fraction of the span."""
        return self._along_span(self.rib.structure.layout.ends[self.members, 0]).round(9)

    @cached_property
    def panel_points(self) -> Floats:
        """Where the deck is carried: at the springings, on posts, and where it meets the rib itself."""
        shared = self._on_ribs & nodes_of(self.rib.structure, longitudinal_members(self.rib))
        found = np.concatenate([[0.0, 1.0], self.at, self._along_span(np.flatnonzero(shared)).round(9)])
        return np.unique(found.clip(0, 1))

    def panel_loads(self, action: Action) -> Floats:
        """For one rib, at each panel point: the weight of deck and posts, shared as by simple spans."""
        rib, places = self.rib, self.panel_points
        found = point_forces(rib, action.loads, places)
        direct = found.on(self._of_arch, self._on_ribs)
        weights = -found.forces[:, 2] * ~direct / rib.count / rib.up[2]
        at = (found.points[:, 0] - rib.start[0]) / rib.span
        return np.array([np.interp(at, places, share) @ weights for share in np.eye(len(places))])
