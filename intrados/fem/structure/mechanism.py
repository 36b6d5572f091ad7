"""Finds motions that strain nothing, from geometry alone, so that units and stiffness play no part.

Nodes joined by beams or plates move as one rigid body. Supports, links and other members each put
conditions on the bodies' motions, and a mechanism is a motion that meets them all.
"""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from intrados.elements.layout import Layout
from intrados.fem.structure.skeleton import Skeleton
from intrados.fem.structure.supports import IS_OUT_OF_PLANE, Supports
from intrados.numerics import vectors
from intrados.numerics.arrays import Bools, Floats, Ints, cross, norm, unit
from intrados.numerics.blocks import scratch
from intrados.numerics.compiled import kernel
from intrados.numerics.sparsity import components
from intrados.numerics.vectors import head, plus, store, tail

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_NO_STRAIN = 1e-8  # a truss a thousand panels long still bends by 1e-6 on this measure
_PLAIN_STRAIN = 1e-6  # its square is still far above the rounding of the squared conditions
_DENSE = 120  # columns
_MOST_DENSE = 600  # columns, for a Cholesky factor
_AT_ONCE = 32  # mechanisms
_PREFERENCE = 1e-3  # of the first degree of freedom over the last
_MOST_PROPS = 4096
_MOST_WORK = 4_000_000  # mechanisms times bodies


class _Conditions(NamedTuple):
    """Each is a sum over two nodes of weights times (translation / size, rotation)."""

    nodes: Ints  # [row, 2]
    weights: Floats  # [row, 2, 6]


@kernel
def _squares_hold(square: Floats, nodes: Ints, weights: Floats, arm: Floats, body: Ints) -> bool:
    """Whether the square of the conditions is positive definite, with `_PLAIN_STRAIN` to spare."""
    row, trace = scratch((2, 6)), 1.0
    for n in range(len(nodes)):
        for end in range(2):
            force = head(weights[n, end])
            store(
                row[end],
                force,
                plus(tail(weights[n, end]), 1.0, vectors.cross(head(arm[nodes[n, end]]), force)),
            )
        if body[nodes[n, 0]] == body[nodes[n, 1]]:  # so that what cancels leaves no rounding when squared
            for i in range(6):
                row[0, i], row[1, i] = row[0, i] + row[1, i], 0.0
        for a in range(12):
            for b in range(12):
                i, j = 6 * body[nodes[n, a // 6]] + a % 6, 6 * body[nodes[n, b // 6]] + b % 6
                square[i, j] += row[a // 6, a % 6] * row[b // 6, b % 6]
    for i in range(len(square)):
        trace += square[i, i]
    for k in range(len(square)):
        pivot = square[k, k] - _PLAIN_STRAIN**2 * trace
        if not pivot > 0:
            return False
        for i in range(k + 1, len(square)):
            ratio = square[k, i] / pivot
            if ratio != 0:
                for j in range(i, len(square)):
                    square[i, j] -= ratio * square[k, j]
    return True


class Bodies:
    """The unknowns are the motions of each body's first node.

    `idle` fills `loose`: for each joint where every beam is pinned, the axes about which it rotates freely.
    """

    def __init__(self, layout: Layout, skeleton: Skeleton, supports: Supports, plane: bool) -> None:
        self._layout, self._skeleton, self._supports = layout, skeleton, supports
        segments, connectors = skeleton.segments, skeleton.connectors
        self._link = np.abs(connectors.held).sum(axis=2).min(axis=1) == 0
        self._whole = np.ones(len(segments.member), dtype=bool)
        # The segments that leave some motion free, and the [segment, row, 6] motions that they resist.
        self._partial: list[tuple[Ints, Floats]] = []
        for family, rows in layout.members.by_family(segments.member).items():
            if (resisted := family.resists(layout.members, segments.member[rows])) is not None:
                self._partial.append((rows, resisted))
                self._whole[rows] = False
        rigid = np.concatenate(
            [segments.nodes.compress(self._whole, 0), connectors.nodes.compress(~self._link, 0)]
        )
        self._plated = layout.shells.pairs if layout.shells else rigid[:0]
        rigid = np.concatenate([rigid, self._plated]) if layout.shells else rigid
        root = components(len(skeleton.points), rigid)
        self._first = (root == np.arange(len(root))).nonzero()[0]
        self._body = self._first.searchsorted(root)
        self._arm = (skeleton.points - skeleton.points.take(root, axis=0)) / layout.size
        self._held = supports.fixed | (supports.springs > 0)
        if plane:
            self._held[self._first] |= IS_OUT_OF_PLANE
        self.loose: dict[int, Floats] = {}
        self._stands_with = b""  # the idle degrees of freedom with which it was last found to be no mechanism

    def _conditions(self, held: Bools, slack: Bools | None) -> _Conditions:
        segments, connectors = self._skeleton.segments, self._skeleton.connectors
        node, dof = held.nonzero()
        ground = np.zeros((len(node), 2, 6))
        ground[:, 0] = self._supports.axes(node)[np.arange(len(node)), dof]
        supported = _Conditions(node.repeat(2).reshape(-1, 2), ground)
        if len(self._first) == 1:  # what joins a body to itself holds nothing
            return supported
        pairs = [(connectors.nodes[self._link], connectors.held[self._link])]
        for rows, resisted in self._partial:
            taut = slice(None) if slack is None else ~slack[segments.member[rows]]
            pairs.append((segments.nodes[rows[taut]], resisted[taut]))
        nodes = np.concatenate([ends.repeat(each.shape[1], axis=0) for ends, each in pairs[::-1]])
        between = np.concatenate([each.reshape(-1, 6) for _, each in pairs[::-1]])
        # The relative motion is that of two rigid arms which meet halfway between the nodes.
        weights, relative = between[:, None] * [[1], [-1]], np.diff(self._skeleton.points[nodes], axis=1)
        weights[..., 3:] += cross(relative / (2 * self._layout.size), between[:, None, :3])
        return _Conditions(np.concatenate([supported.nodes, nodes]), np.concatenate([ground, weights]))

    def _entries(self, rows: _Conditions) -> tuple[Floats, tuple[Ints, Ints]]:
        weights = rows.weights.copy()
        weights[..., 3:] += cross(self._arm[rows.nodes], weights[..., :3])
        columns = 6 * self._body[rows.nodes][..., None] + np.arange(6)
        return weights.ravel(), (np.arange(len(weights)).repeat(12), columns.ravel())

    def _matrix(self, rows: _Conditions) -> "csr_array":
        from scipy.sparse import csr_array

        return csr_array(self._entries(rows), shape=(len(rows.nodes), 6 * len(self._first)))

    def stands(self, idle: Bools) -> bool:
        """Whether it is no mechanism."""
        if (held := idle.tobytes()) != self._stands_with:
            if self.mechanism(idle) is not None:
                return False
            self._stands_with = held
        return True

    def _is_plainly_held(self, rows: _Conditions) -> bool:
        """Whether every motion strains it far more than rounding does, which a Cholesky factor shows."""
        if (count := 6 * len(self._first)) > min(len(rows.nodes), _MOST_DENSE):
            return False
        return _squares_hold(np.zeros((count, count)), rows.nodes, rows.weights, self._arm, self._body)

    def mechanism(self, idle: Bools, slack: Bools | None = None) -> Floats | None:
        """[node, 6] a motion without strain, with translations over the size, if `slack` members are gone."""
        rows, count = self._conditions(self._held | idle, slack), 6 * len(self._first)
        if self._is_plainly_held(rows):
            return None
        if count <= _DENSE:
            weights, places = self._entries(rows)
            matrix = np.zeros((len(rows.nodes) + count, count))
            np.add.at(matrix, places, weights)
            _, strains, motions = np.linalg.svd(matrix, full_matrices=False)
        else:
            strains, motions = _least_strained(self._matrix(rows), 1)
        if strains[-1] > _NO_STRAIN:
            return None
        out = motions[-1].reshape(-1, 6)[self._body]
        out[:, :3] += cross(out[:, 3:], self._arm)
        return np.asarray(out)

    def props(self, idle: Bools) -> Bools | None:
        """[node, 6] one more degree of freedom to hold for each mechanism; None if there are too many.

        Each is one that moves much, and a translation if that will do.
        """
        out = np.zeros_like(idle)
        for _ in range(1 + min(_MOST_PROPS, _MOST_WORK // len(self._first)) // _AT_ONCE):
            matrix = self._matrix(self._conditions(self._held | idle | out, None))
            if not len(motions := _null_space(matrix)):
                return out
            at_nodes = motions.reshape(len(motions), -1, 6)[:, self._body]
            at_nodes[..., :3] += cross(at_nodes[..., 3:], self._arm)
            at_nodes = self._supports.to_own(at_nodes) * [1, 1, 1, 1e-3, 1e-3, 1e-3]
            out.flat[independent(at_nodes.reshape(len(motions), -1))] = True
        return None

    def idle(self) -> tuple[Bools, Ints]:
        """Degrees of freedom that no member resists, and the members whose spin is among them.

        They are those of a node with no member, and rotations of a joint where every member is pinned.
        """
        segments, connectors = self._skeleton.segments, self._skeleton.connectors
        if len(self._first) == 1:
            return np.zeros(self._held.shape, dtype=bool), self._first[:0]
        lone, pinned = np.ones((2, len(self._body)), dtype=bool)
        lone[segments.nodes] = lone[connectors.nodes] = False
        pinned[segments.nodes[self._whole]] = pinned[connectors.nodes[~self._link]] = False
        lone[self._plated] = pinned[self._plated] = False
        with_moments = ~self._whole & ~self._layout.members.axial_only[segments.member]
        ends = np.concatenate([connectors.nodes, segments.nodes[with_moments]])
        joints = np.unique(ends[pinned[ends]])
        out = np.column_stack([lone, lone, lone, pinned, pinned, pinned]) & ~self._held
        if not len(joints):
            return out, joints
        out[joints] = False
        return out, self._hold_joints(out, joints)

    def _hold_joints(self, out: Bools, joints: Ints) -> Ints:
        """Straight members pinned to such joints at both ends may spin along with them."""
        from scipy.sparse import csr_array

        segments, members = self._skeleton.segments, self._layout.members
        free = (np.bincount(self._body)[self._body[segments.nodes[:, 0]]] == 2) & self._whole
        free &= (segments.nodes >= len(self._skeleton.alias)).all(axis=1)
        free &= ~members.curved[segments.member]
        spinners = segments.member[free]
        joint_axes = self._supports.axes(joints)[:, 3:, 3:].reshape(-1, 3)
        axes = np.concatenate([joint_axes, unit(members.chord[spinners])])
        body = self._body[np.concatenate([joints.repeat(3), segments.nodes[free, 0]])]
        places = (6 * body[:, None] + [3, 4, 5]).ravel(), np.arange(len(body)).repeat(3)
        spins = csr_array((axes.ravel(), places), shape=(6 * len(self._first), len(body)))
        matrix = self._matrix(self._conditions(self._held, None)) @ spins
        square = (matrix.T @ matrix).tocsr()
        group = components(len(body), np.column_stack(square.nonzero()).astype(np.int64))
        spinning, loose = np.zeros(len(body), dtype=bool), np.zeros((len(joints), 3, 3))
        by_group = np.argsort(group, kind="stable")
        for columns in np.split(by_group, np.flatnonzero(np.diff(group[by_group])) + 1):
            strains, motions = np.linalg.eigh(square[columns][:, columns].toarray())
            motions, at_joint = motions[:, strains < 1e-12], columns < 3 * len(joints)
            if motions[at_joint].size:
                chosen = columns[at_joint][independent(motions[at_joint].T, 1e-6)]
                out[joints[chosen // 3], 3 + chosen % 3] = True
                spinning[columns] = norm(motions) > 1e-6
                own = columns[at_joint]
                near, row = np.unique(own // 3, return_inverse=True)
                spun = np.zeros((len(near), 3, motions.shape[1]))
                np.add.at(spun, row, axes[own, :, None] * motions[at_joint, None])
                loose[near] += spun @ spun.swapaxes(1, 2)
        for joint, sizes, directions in zip(joints.tolist(), *np.linalg.eigh(loose), strict=True):
            self.loose[joint] = directions.T[sizes > 1e-12]
        return np.asarray(spinners[spinning[3 * len(joints) :]])


def independent(motions: Floats, least: float = 0.0) -> Ints:
    """The columns to hold, to stop the motions that are the rows. Each moves by more than `least`.

    Those that move most are taken. In a symmetric structure several move equally, and then the first is
    taken, so that rounding does not make one computer's choice differ from another's.
    """
    from scipy.linalg import qr

    preference = np.linspace(1.0, 1.0 - _PREFERENCE, motions.shape[1])
    upper, order = qr(motions * preference, mode="r", pivoting=True)
    return np.asarray(order[: np.sum(np.abs(np.diag(upper)) > least)], dtype=np.int64)


def _least_strained(matrix: "csr_array", count: int) -> tuple[Floats, Floats]:
    """The smallest singular values and their vectors as rows, least last, by inverse iteration."""
    from scipy.sparse import diags_array
    from scipy.sparse.linalg import splu

    square = (matrix.T @ matrix).tocsc()
    factor = splu((square + diags_array(1e-15 * (1 + square.diagonal()))).tocsc(), "MMD_AT_PLUS_A")
    motions = np.random.default_rng(0).standard_normal((matrix.shape[1], min(count, matrix.shape[1])))
    for _ in range(8):
        motions = np.linalg.qr(factor.solve(motions))[0]
    strained = np.concatenate([matrix @ motions, np.zeros((motions.shape[1],) * 2)])
    _, strains, mix = np.linalg.svd(strained, full_matrices=False)
    return strains, mix @ motions.T


def _null_space(matrix: "csr_array") -> Floats:
    """Some of it, as rows."""
    strains, motions = _least_strained(matrix, _AT_ONCE)
    return np.asarray(motions[strains <= _NO_STRAIN])
