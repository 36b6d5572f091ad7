"""What buckling and vibration share: mode shapes, their kinds, and the choice among them."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple, TypeVar

import numpy as np

from intrados.analyses.participation import TAKES_PART, Equilibrium, Participation, holders
from intrados.analyses.result import FigureChoice
from intrados.elements.family import ELASTIC
from intrados.elements.torsion import POLAR
from intrados.fem.assembly.interpolation import interpolated_mode, same_elements
from intrados.fem.assembly.loading import place
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.assembly.system import State, System
from intrados.fem.results.peaks import Peaks, by_panel, largest_translation
from intrados.fem.results.response import Diagram, Response
from intrados.fem.solvers.eigenproblem import Eigenpairs
from intrados.fem.solvers.equilibrium import Solution
from intrados.fem.structure.structure import Structure
from intrados.fem.structure.supports import IS_OUT_OF_PLANE
from intrados.model import MAX_MODES, Imperfection, Output
from intrados.model.limits import MAX_MODE_SEARCH
from intrados.model.wording import few, shown
from intrados.numerics.arrays import Floats, Ints, largest
from intrados.numerics.overflow import PastLimitError

ModeKind = Literal["in-plane", "lateral"]
M = TypeVar("M", bound="AnyMode")
_LEAST_LISTED = 0.005  # share of the strain energy
_MOST_DRAWN = 3  # modes, in a report
# Two braced ribs that buckle sideways twist the arch, and on a flat one they rise and fall against each
# other by more than they sway. That is no motion of a plane frame, so it is given only this weight: enough
# that separate ribs, which do not sway at all, stay in-plane.
_OPPOSED = 0.01
_MOSTLY_TWIST = 0.5  # the largest translation, over the largest rotation times the least radius of gyration


class AnyMode(ABC):
    kind: ModeKind

    @property
    @abstractmethod
    def energy(self) -> dict[str, float]:
        """The shares of members and plates in the strain energy, greatest first.

        A plate's includes its shear connection. The supports' springs hold the rest.
        """

    @property
    @abstractmethod
    def local(self) -> bool:
        """Whether it leaves the ribs, or the other main members, almost still and unstrained."""

    @property
    @abstractmethod
    def holders(self) -> str:
        """The members or groups that hold most of the strain energy, with their shares, in words."""

    @abstractmethod
    def involves(self, names: Sequence[str]) -> bool:
        """Whether these members and groups take part in it."""

    @property
    def label(self) -> str:
        return f"{self.kind}, local" if self.local else self.kind

    def participants(self) -> dict[str, Any]:
        """For JSON."""
        energy = {name: round(share, 4) for name, share in self.energy.items() if share >= _LEAST_LISTED}
        return {"local": self.local, "energy": energy}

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
    """A buckling mode, scaled so that its largest component of translation is 1, unless it is `twisting`.

    `kind` is "lateral" if it moves more along Y than it does as a plane frame in XZ.
    """

    structure: Structure
    about: Equilibrium
    factor: float
    vector: Floats  # [block, 6] to any scale
    kind: ModeKind

    @property
    def mesh(self) -> Mesh:
        return self.about.mesh

    @cached_property
    def _participation(self) -> Participation:
        return self.about.participation(self.vector, self.factor)

    @property
    def energy(self) -> dict[str, float]:
        shares, names = (
            self._participation.energy,
            (*self.structure.members.names, *self.structure.model.plates),
        )
        return {names[m]: float(shares[m]) for m in np.argsort(-shares, kind="stable")}

    @property
    def local(self) -> bool:
        return self._participation.local

    @property
    def holders(self) -> str:
        return holders(self.energy, self.structure.model.groups)

    @property
    def is_by_compression(self) -> bool:
        """Whether it is compression that drives it, and not bending or torque.

        In a plate nothing else can.
        """
        energy, driving, _ = self._participation
        return bool(driving.sum() + energy[len(driving) :].sum() > 0.5)

    def involves(self, names: Sequence[str]) -> bool:
        """A slender rib under a stiff deck holds little of the energy, but its thrust drives the mode."""
        index, (energy, driving, _) = self.structure.members.index, self._participation
        own = [index[name] for name in self.structure.model.members_in(names) if name in index]
        return bool(max(energy[own].sum(), driving[own].sum()) >= TAKES_PART)

    def displaced(self, scale: float) -> Solution:
        """The structure, displaced by `vector` over `scale`."""
        system, loads, state = System(self.mesh), self.structure.loads(None), State.at_rest(self.mesh)
        balance = system.balance(ELASTIC, state._replace(u=self.vector / scale), *place(self.mesh, loads))
        return Solution(system, ELASTIC, loads, balance)

    @cached_property
    def peaks(self) -> Peaks:
        """Those of `vector` as it is, in each panel."""
        return by_panel(self.displaced(1.0))

    @cached_property
    def translation(self) -> float:
        """The largest component of translation of `vector`, on a member or at a node of a plate."""
        found = largest_translation(self.mesh.topology, self.peaks) if len(self.mesh.member) else 0.0
        if not (shells := self.mesh.topology.layout.shells) or not len(shells.rows):
            return found
        nodes = np.unique(shells.pairs)
        moves = self.vector[
            nodes[np.lexsort((self.mesh.points[nodes] / self.structure.size).round(6).T[::-1])], :3
        ].ravel()
        most = largest(moves)
        return (
            found
            if abs(found) >= 0.999 * most
            else float(np.copysign(most, moves[np.argmax(np.abs(moves) >= 0.999 * most)]))
        )

    @cached_property
    def twisting(self) -> float:
        """How far `vector` moves a section at its polar radius, if the centroids all but stand; or 0."""
        if not self.mesh.topology.members.any_warps or "warping" in self.mesh.neglect:
            return 0.0
        (member, peaks, _), members = self.peaks, self.mesh.topology.members
        rotations = peaks[:, 9:12].reshape(len(member), -1) * members.warps[member, None]
        if abs(self.translation) >= _MOSTLY_TWIST * largest(rotations * self.about.gyration[member, None]):
            return 0.0
        moves = (rotations * np.sqrt(members.torsion[member, POLAR, None])).ravel()
        return float(moves[np.argmax(np.abs(moves) >= (1 - 1e-6) * largest(moves))])

    @cached_property
    def scale(self) -> float:
        """`vector` over `shape`."""
        return self.twisting or self.translation

    @cached_property
    def shape(self) -> Response:
        return Response(self.structure, self.displaced(self.scale))

    def __repr__(self) -> str:
        return f"<Mode {self.kind}, factor {self.factor:.6g}>"


def _lateral_weights(mesh: Mesh, vectors: Floats) -> Floats:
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


def lateral_form(mesh: Mesh, vectors: Floats, among: Ints | None = None) -> Floats:
    """The quadratic form on some modes that is positive for motion along Y, and negative in the XZ plane.

    It is an integral along all the members, or along the elements `among`. Mass plays no part in it, so a
    shape has one kind whether it buckles or vibrates.
    """
    rows = np.arange(len(mesh.member)) if among is None else among
    nodes, discrete = mesh.elements.nodes[rows].ravel(), mesh.topology.members.discrete[mesh.member[rows]]
    lengths = (mesh.lengths[rows] * np.where(discrete, 1e-6, 1.0)).repeat(2)
    # Between nodes that stand still, a rotation of the ends makes a bow of about length / pi times that.
    weight, inertia = (np.bincount(nodes, each, len(mesh.held)) for each in (lengths, lengths**3 / np.pi**2))
    if among is None and (shells := mesh.topology.layout.shells) and len(shells.rows):
        # A plate counts as much as two beams along it.
        areas = shells.area[shells.rows].repeat(4) / 4
        weight = (
            weight
            + np.bincount(shells.grid.nodes[shells.rows].ravel(), areas, len(weight))
            * 2
            * mesh.topology.size
            / areas.sum()
        )
    weighted = vectors * np.column_stack([weight, inertia]).repeat(3, axis=1)
    form = np.tensordot(weighted, _lateral_weights(mesh, vectors), ((1, 2), (1, 2)))
    return np.asarray(form + form.T)


def kinds_of(mesh: Mesh, vectors: Floats, among: Ints | None = None) -> list[ModeKind]:
    return ["lateral" if form > 0 else "in-plane" for form in np.diag(lateral_form(mesh, vectors, among))]


class Wanted(NamedTuple):
    """A mode's number from 1, among those of its `kind` in which each list of `members` takes part."""

    number: int
    kind: ModeKind | None = None
    members: tuple[tuple[str, ...], ...] = ()

    @classmethod
    def by(cls, entry: Output | Imperfection[float]) -> "Wanted":
        return cls(int(entry.mode or 1), entry.kind).among(entry.members)

    def among(self, members: Sequence[str] | None) -> "Wanted":
        return self._replace(members=(*self.members, tuple(members))) if members else self

    @property
    def name(self) -> str:
        whose = "".join(f" of {few(names)}" for names in self.members[:1])
        return f"{self.kind or ''} mode {self.number}{whose}".lstrip()

    def candidates(self, modes: Sequence[AnyMode]) -> list[int]:
        of_kind = (i for i, mode in enumerate(modes) if self.kind in (None, mode.kind))
        return [i for i in of_kind if all(map(modes[i].involves, self.members))]

    def pick(self, modes: Sequence[M]) -> M:
        return modes[self.candidates(modes)[self.number - 1]]


def local_warnings(modes: Sequence[AnyMode], outputs: Mapping[str, Output]) -> Iterator[str]:
    """An output that asks for a `kind` of mode is after one of the whole structure."""
    for name, output in outputs.items():
        if output.kind and not output.members and (mode := Wanted.by(output).pick(modes)).local:
            yield f"output {shown(name)} is of {local_mode(mode)}"


def local_mode(mode: AnyMode) -> str:
    """The end of a warning."""
    return (
        f"a local mode, which leaves the main members almost still: its strain energy is in {mode.holders}. "
        "Choose a mode with `members`"
    )


def first_missing(modes: Sequence[AnyMode], wanted: Sequence[Wanted]) -> str:
    """The name of the first wanted mode that is not among these; empty if all are."""
    return next((one.name for one in wanted if one.number > len(one.candidates(modes))), "")


def up_to(modes: Sequence[M], wanted: Sequence[Wanted]) -> tuple[M, ...]:
    """The modes as far as the last that is wanted; none if one of those is missing."""
    if first_missing(modes, wanted):
        return ()
    return tuple(modes[: 1 + max(one.candidates(modes)[one.number - 1] for one in wanted)])


def guess_from(modes: Sequence[Mode], mesh: Mesh) -> Eigenpairs | None:
    """A start for the eigensolver on `mesh`, from the modes on a coarser one. It needs only their sum."""
    if not modes:
        return None
    coarse, factors = modes[0].mesh, np.sort([mode.factor for mode in modes])
    if not same_elements(coarse, mesh):
        return Eigenpairs(factors, np.empty((0, *mesh.held.shape)))
    total = np.sum([mode.vector for mode in modes], axis=0)
    return Eigenpairs(factors, interpolated_mode(coarse, total, mesh)[None])


def search_modes(lowest: Callable[[int], list[M]], wanted: Sequence[Wanted]) -> list[M]:
    """Asks for more and more of the `lowest` modes, until the wanted ones are there or no more exist."""
    count = max(one.number for one in wanted)
    while first_missing(modes := lowest(count), wanted) and len(modes) >= count:
        count = _wider_search(count, wanted)
    return modes


def _wider_search(count: int, wanted: Sequence[Wanted]) -> int:
    """How many modes to find next, when the lowest `count` lack one of the kind that is wanted."""
    most = min(
        max(MAX_MODE_SEARCH, *(one.number * (4 if one.kind or one.members else 1) for one in wanted)),
        MAX_MODES,
    )
    if count >= most:
        raise PastLimitError(
            f"the lowest {count} modes have too few of the `kind` or `members` asked for, and the search "
            f'ends there. Check the sections. With plane = "xz" all modes are in-plane, and more `modes` (up '
            f"to {MAX_MODES}) take the search further"
        )
    return min(max(2 * count, 4), most)


def proof(proved: bool) -> str:
    return "No lower mode exists." if proved else "It is not proved that no lower mode exists."


def mode_figures(title: str, count: int) -> Iterator[FigureChoice]:
    for i in range(1, min(count, _MOST_DRAWN) + 1):
        yield FigureChoice("mode", f"{title} mode {i}", {"mode": i})
