"""Supports as arrays over the nodes of the skeleton."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from intrados.elements.layout import Layout
from intrados.errors import Fault, ModelError
from intrados.fem.structure.plates import held_edges
from intrados.fem.structure.skeleton import Skeleton
from intrados.model import FREEDOMS, Model, Skew
from intrados.model.wording import shown
from intrados.numerics import rotations
from intrados.numerics.arrays import Bools, Floats, Ints

if TYPE_CHECKING:
    from intrados.elements.shell.shells import Shells

IS_OUT_OF_PLANE = np.array([False, True, False, True, False, True])
_IDENTITY = np.eye(6)[None]


@dataclass(frozen=True)
class Supports:
    """Degrees of freedom are on each support's own axes."""

    fixed: Bools  # [node, 6]
    springs: Floats  # [node, 6]
    skewed: Ints  # the nodes whose axes are not the global ones
    rotation: Floats  # [skewed, 6, 6] from global axes to theirs
    warping: Bools  # [node] those that hold it
    by_edges: Bools  # [node, 6] those of `fixed` that only the edge of a plate holds

    def to_own(self, vector: Floats) -> Floats:
        return self._rotated(vector, "nij,...nj->...ni")

    def to_global(self, vector: Floats) -> Floats:
        return self._rotated(vector, "nji,...nj->...ni")

    def _rotated(self, vector: Floats, product: str) -> Floats:
        if not len(self.skewed):
            return vector
        out = vector.copy()
        out[..., self.skewed, :] = np.einsum(product, self.rotation, vector[..., self.skewed, :])
        return out

    def axes(self, nodes: Ints) -> Floats:
        """[node, 6, 6] the degrees of freedom of the given nodes, as rows on global axes."""
        out = _IDENTITY.repeat(len(nodes), axis=0)
        if len(self.skewed):
            skewed = np.isin(nodes, self.skewed)
            out[skewed] = self.rotation[np.searchsorted(self.skewed, nodes[skewed])]
        return out

    def ground_forces(self, movements: Floats) -> Floats:
        """[node, 6] the forces that translations of their ground put on springs whose nodes stay still."""
        return self.to_global(self.springs * movements * [1, 1, 1, 0, 0, 0])

    @property
    def present(self) -> Bools:
        """[node] those that have a support."""
        return np.asarray((self.fixed | (self.springs > 0)).any(axis=1))

    @property
    def at_points(self) -> Bools:
        """[node] those that have one of their own, and not only an edge's."""
        return np.asarray(((self.fixed & ~self.by_edges) | (self.springs > 0)).any(axis=1))

    @cached_property
    def elastic(self) -> tuple[Ints, Floats]:
        """The nodes that have springs, and the [node, 6, 6] stiffness of those on global axes."""
        nodes = np.flatnonzero(self.springs.any(axis=1))
        axes = self.axes(nodes)
        return nodes, axes.swapaxes(1, 2) @ (self.springs[nodes, :, None] * axes)


def _rotation(skew: Skew) -> Floats:
    axes = np.eye(3)
    for about, degrees in zip(np.eye(3), (skew.x, skew.y, skew.z), strict=True):
        axes = rotations.rotate(rotations.from_vector(np.radians(degrees or 0.0) * about), axes)
    return np.asarray(np.kron(np.eye(2), axes), dtype=np.float64)


def _hold_edges(
    shells: "Shells", fixed: Bools, warping: Bools, skews: dict[int, Floats], taken: Collection[int]
) -> None:
    """`taken` are the nodes that have supports of their own."""
    supported = set(taken)
    for edge in held_edges(shells):
        nodes, axes = np.unique(edge.sides), _rotation(edge.support.skew) if edge.support.skew else None
        for node in supported.intersection(nodes.tolist()):
            if not np.allclose(skews.get(node, _IDENTITY), _IDENTITY if axes is None else axes):
                place = ("plates", shells.grid.surfaces.names[edge.plate], "edges", edge.name)
                raise ModelError(
                    [Fault(place, "it meets a support on other axes; give both the same `skew`")]
                )
        supported.update(nodes.tolist())
        fixed[nodes] |= np.isin(FREEDOMS, edge.support.fix)
        warping[nodes] |= "warping" in edge.support.fix
        skews |= {} if axes is None else dict.fromkeys(nodes.tolist(), axes)


def build_supports(model: Model, layout: Layout, skeleton: Skeleton) -> Supports:
    fixed, springs = np.zeros((len(skeleton.points), 6), dtype=bool), np.zeros((len(skeleton.points), 6))
    skews: dict[int, Floats] = {}
    taken: dict[int, str] = {}
    warping = np.zeros(len(fixed), dtype=bool)
    for name, support in model.supports.items():
        node = int(skeleton.alias[layout.node_index[name]])
        if taken.setdefault(node, name) != name:
            cause = f"node {shown(name)} is the same joint as node {shown(taken[node])}, which has a support"
            raise ModelError([Fault(("supports", name), f"{cause}; keep one")])
        for dof in support.fix:
            if dof == "warping":
                warping[node] = True
            else:
                fixed[node, FREEDOMS.index(dof)] = True
        for dof, stiffness in support.springs.items():
            springs[node, FREEDOMS.index(dof)] = stiffness
        if support.skew:
            skews[node] = _rotation(support.skew)
    own = fixed.copy()
    if layout.shells:
        _hold_edges(layout.shells, fixed, warping, skews, taken)
    skewed = np.array(sorted(skews), dtype=np.int64)
    rotation = np.reshape([skews[node] for node in skewed], (-1, 6, 6))
    return Supports(fixed, springs, skewed, rotation, warping, fixed & ~own)
