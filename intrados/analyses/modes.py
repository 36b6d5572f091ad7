"""What buckling and vibration share: mode shapes, their kinds, and the choice among them."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple, TypeVar

import numpy as np

from intrados.analyses.result import FigureChoice
from intrados.elements.family import ELASTIC
from intrados.fem.assembly.loading import place
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.assembly.system import State, System
from intrados.fem.results.peaks import largest_translation
from intrados.fem.results.response import Diagram, Response
from intrados.fem.solvers.equilibrium import Solution
from intrados.fem.structure.structure import Structure
from intrados.fem.structure.supports import IS_OUT_OF_PLANE
from intrados.model import MAX_MODES, Output
from intrados.model.limits import MAX_MODE_SEARCH
from intrados.numerics.arrays import Floats
from intrados.numerics.overflow import PastLimitError

ModeKind = Literal["in-plane", "lateral"]
M = TypeVar("M", bound="AnyMode")
_MOST_DRAWN = 3  # modes, in a report
# Two braced ribs that buckle sideways twist the arch, and on a flat one they rise and fall against each
# other by more than they sway. That is no motion of a plane frame, so it is given only this weight: enough
# that separate ribs, which do not sway at all, stay in-plane.
_OPPOSED = 0.01


class AnyMode(ABC):
    kind: ModeKind

    @property
    @abstractmethod
    def shape(self) -> Response:
        """Scaled so that the largest component of translation anywhere is 1."""

    def displacement(self, node: str) -> Floats:
        """ux, uy, uz, rx, ry, rz, to the scale of `shape`."""
        return self.shape.displacement(node)

    def along(self, member: str, points: int = 101) -> Diagram:
        """The shape of a member; the forces are those that would bend it so."""
        return self.shape.along(member, points)


@dataclass(frozen=True, eq=False, repr=False)
class Mode(AnyMode):
    """A buckling mode, scaled so that its largest component of translation is 1.

    `kind` is "lateral" if it moves more along Y than it does as a plane frame in XZ.
    """

    structure: Structure
    mesh: Mesh
    factor: float
    vector: Floats  # [block, 6] to any scale
    kind: ModeKind

    def displaced(self, scale: float) -> Solution:
        """The structure, displaced by `vector` over `scale`."""
        system, loads, state = System(self.mesh), self.structure.loads(None), State.at_rest(self.mesh)
        balance = system.balance(ELASTIC, state._replace(u=self.vector / scale), *place(self.mesh, loads))
        return Solution(system, ELASTIC, loads, balance)

    @cached_property
    def shape(self) -> Response:
        return Response(self.structure, self.displaced(largest_translation(self.displaced(1.0))))

    def __repr__(self) -> str:
        return f"<Mode {self.kind}, factor {self.factor:.6g}>"


def lateral_weights(mesh: Mesh, vectors: Floats) -> Floats:
    """[mode, block, 6] weights, whose product with a mode is positive for motion out of the XZ plane.

    It is negative for the motion in that plane that nodes with the same X and Z have in common.
    """
    x, _, z = (mesh.points / mesh.topology.size).round(7).T
    _, row, counts = np.unique(x + 1j * z, return_inverse=True, return_counts=True)
    own, shared = vectors[:, : len(row)], np.zeros((len(vectors), len(counts), 6))
    np.add.at(shared.swapaxes(0, 1), row, (own / counts[row, None]).swapaxes(0, 1))
    out = np.zeros(vectors.shape)
    out[:, : len(row)] = np.where(IS_OUT_OF_PLANE, own, -_OPPOSED * own - (1 - _OPPOSED) * shared[:, row])
    return out


class Wanted(NamedTuple):
    """A mode's number from 1, among the modes of one kind or among all."""

    number: int
    kind: ModeKind | None = None

    @classmethod
    def by(cls, output: Output) -> "Wanted":
        return cls(int(output.mode or 1), output.kind)

    @property
    def name(self) -> str:
        return f"{self.kind} mode {self.number}" if self.kind else f"mode {self.number}"

    def candidates(self, modes: Sequence[AnyMode]) -> list[int]:
        return [i for i, mode in enumerate(modes) if self.kind in (None, mode.kind)]

    def pick(self, modes: Sequence[M]) -> M:
        return modes[self.candidates(modes)[self.number - 1]]


def first_missing(modes: Sequence[AnyMode], wanted: Sequence[Wanted]) -> str:
    """The name of the first wanted mode that is not among these; empty if all are."""
    return next((one.name for one in wanted if one.number > len(one.candidates(modes))), "")


def up_to(modes: Sequence[M], wanted: Sequence[Wanted]) -> tuple[M, ...]:
    """The modes as far as the last that is wanted; none if one of those is missing."""
    if first_missing(modes, wanted):
        return ()
    return tuple(modes[: 1 + max(one.candidates(modes)[one.number - 1] for one in wanted)])


def search_modes(lowest: Callable[[int], list[M]], wanted: Sequence[Wanted]) -> list[M]:
    """Asks for more and more of the `lowest` modes, until the wanted ones are there or no more exist."""
    count = max(one.number for one in wanted)
    while first_missing(modes := lowest(count), wanted) and len(modes) >= count:
        count = _wider_search(count, wanted)
    return modes


def _wider_search(count: int, wanted: Sequence[Wanted]) -> int:
    """How many modes to find next, when the lowest `count` lack one of the kind that is wanted."""
    most = min(max(MAX_MODE_SEARCH, *(4 * number if kind else number for number, kind in wanted)), MAX_MODES)
    if count >= most:
        raise PastLimitError(
            f"the lowest {count} modes have too few of the `kind` that an output asks for, and the search "
            f'ends there. Check the sections. With plane = "xz" all modes are in-plane, and more `modes` (up '
            f"to {MAX_MODES}) take the search further"
        )
    return min(max(2 * count, 4), most)


def proof(proved: bool) -> str:
    return "No lower mode exists." if proved else "It is not proved that no lower mode exists."


def mode_figures(title: str, count: int) -> Iterator[FigureChoice]:
    for i in range(1, min(count, _MOST_DRAWN) + 1):
        yield FigureChoice("mode", f"{title} mode {i}", {"mode": i})
