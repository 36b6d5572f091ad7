"""Supports as arrays over the nodes of the skeleton."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from intrados.elements.layout import Layout
from intrados.errors import Fault, ModelError
from intrados.fem.structure.skeleton import Skeleton
from intrados.model import FREEDOMS, Model, Skew
from intrados.model.wording import shown
from intrados.numerics import rotations
from intrados.numerics.arrays import Bools, Floats, Ints

OUT_OF_PLANE = np.array([False, True, False, True, False, True])
_IDENTITY = np.eye(6)[None]


@dataclass(frozen=True)
class Supports:
    """Freedoms are on each support's own axes."""

    fixed: Bools  # [node, 6]
    springs: Floats  # [node, 6]
    skewed: Ints  # the nodes whose axes are not the global ones
    turn: Floats  # [skewed, 6, 6] from global axes to theirs

    def to_own(self, vector: Floats) -> Floats:
        return self._turned(vector, "nij,...nj->...ni")

    def to_global(self, vector: Floats) -> Floats:
        return self._turned(vector, "nji,...nj->...ni")

    def _turned(self, vector: Floats, product: str) -> Floats:
        if not len(self.skewed):
            return vector
        out = vector.copy()
        out[..., self.skewed, :] = np.einsum(product, self.turn, vector[..., self.skewed, :])
        return out

    def axes(self, nodes: Ints) -> Floats:
        """[node, 6, 6] the freedoms of the given nodes, as rows on global axes."""
        out = _IDENTITY.repeat(len(nodes), axis=0)
        if len(self.skewed):
            skewed = np.isin(nodes, self.skewed)
            out[skewed] = self.turn[np.searchsorted(self.skewed, nodes[skewed])]
        return out

    def ground_pulls(self, movements: Floats) -> Floats:
        """[node, 6] the forces that shifts of their ground put on springs whose nodes stay still."""
        return self.to_global(self.springs * movements * [1, 1, 1, 0, 0, 0])

    @cached_property
    def sprung(self) -> tuple[Ints, Floats]:
        """The nodes that have springs, and the [node, 6, 6] stiffness of those on global axes."""
        nodes = np.flatnonzero(self.springs.any(axis=1))
        axes = self.axes(nodes)
        return nodes, axes.swapaxes(1, 2) @ (self.springs[nodes, :, None] * axes)


def _turn(skew: Skew) -> Floats:
    axes = np.eye(3)
    for about, degrees in zip(np.eye(3), (skew.x, skew.y, skew.z), strict=True):
        axes = rotations.rotate(rotations.from_vector(np.radians(degrees or 0.0) * about), axes)
    return np.asarray(np.kron(np.eye(2), axes), dtype=np.float64)


def build_supports(model: Model, layout: Layout, skeleton: Skeleton) -> Supports:
    fixed, springs = np.zeros((len(skeleton.points), 6), dtype=bool), np.zeros((len(skeleton.points), 6))
    turns: dict[int, Floats] = {}
    taken: dict[int, str] = {}
    for name, support in model.supports.items():
        node = int(skeleton.alias[layout.node_index[name]])
        if taken.setdefault(node, name) != name:
            cause = (
                f"node {shown(name)} is the same joint as node {shown(taken[node])}, which has a support; "
                "keep one"
            )
            raise ModelError([Fault(("supports", name), cause)])
        for freedom in support.fix:
            fixed[node, FREEDOMS.index(freedom)] = True
        for freedom, stiffness in support.springs.items():
            springs[node, FREEDOMS.index(freedom)] = stiffness
        if support.skew:
            turns[node] = _turn(support.skew)
    skewed = np.array(sorted(turns), dtype=np.int64)
    return Supports(fixed, springs, skewed, np.reshape([turns[node] for node in skewed], (-1, 6, 6)))
