"""The sections of all members, as flat arrays, and their samples along the axes."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from intrados.elements.torsion import DEPTH, STIFFNESS, constants_of
from intrados.geometry.members import NO_KEYS, MemberAxes, Panels, rows_by_member
from intrados.geometry.panels import cut_into_panels
from intrados.geometry.quadrature import POINTS, Samples
from intrados.numerics.arrays import Bools, Floats, Ints, Keys, cross, keys, norm, snap
from intrados.numerics.compiled import kernel
from intrados.sections.properties import SectionType
from intrados.sections.taper import Taper

if TYPE_CHECKING:
    from intrados.elements.family import Family


Neglect = tuple[str, ...]  # the strains that an analysis leaves out: "axial", "shear", "warping"


class Kind(NamedTuple):
    """How a kind of member behaves. Code outside its family tests these traits, and never the kind's name."""

    family: "Family"
    flexural: bool = False  # it bends, so it is divided into elements and drawn as a curve
    axial_only: bool = False  # it is straight, with a section that carries only N
    tension_only: bool = False
    rigid: bool = False
    discrete: bool = False  # it has no extent: its nodes may coincide, and `along` gives its local x
    open_family: "Family | None" = None  # in place of `family` for a section that warps
    twisting_family: "Family | None" = None  # likewise for a member with a `cubic_twist`
    sags: bool = False  # its force is not linear in the load on it, nor in its elongation


@dataclass(frozen=True)
class Members(MemberAxes):
    """The axes with what lies on them. Most members are prismatic."""

    kinds: tuple[Kind, ...]
    kind: Ints  # [member] among `kinds`
    given: NDArray[np.object_]  # [member] its entry in the model, for the keys that only its family reads
    secant: Bools
    compliance: Floats  # [member, 6] of a prismatic member; zero for a rigid one
    weight: Floats
    divisions: Ints  # as the model gives them, or 0
    section: Ints  # [member] its key in `prismatic`, if it is there
    prismatic: dict[int, tuple[SectionType, Floats]]  # sections, with their sizes
    tapers: dict[int, Taper]
    warps: Bools  # a beam in space whose section warps
    skewed: Bools  # one of those, whose local axes are not its principal ones
    torsion: Floats  # [member, constant] of a member that warps; on a taper, at its start
    # The rate of twist times the square of this is the degree of freedom, which is then a displacement.
    warping_length: float = 1.0
    cubic_twist: Bools | None = None  # beams that do not warp, and that refinement has given one
    softening: Floats | None = None  # [member, 6] factors on the compliance
    laws: NDArray[np.object_] | None = None  # in an inelastic analysis: the `SectionLaws`, or None if elastic
    delay: Floats | None = None  # of those, during creep: the creep that follows a unit change of strain
    # Where some cables have a `length`: that over the chord, or 1. `compliance` and `weight` allow for it.
    unstressed: Floats | None = None

    def _trait(self, name: str) -> Bools:
        return np.array([getattr(kind, name) for kind in self.kinds])[self.kind]

    @cached_property
    def flexural(self) -> Bools:
        return self._trait("flexural")

    @cached_property
    def axial_only(self) -> Bools:
        return self._trait("axial_only")

    @cached_property
    def tension_only(self) -> Bools:
        return self._trait("tension_only")

    @cached_property
    def sags(self) -> Bools:
        return self._trait("sags")

    @cached_property
    def is_cut(self) -> Bools:
        """The cables that have a `length`."""
        if self.unstressed is None:
            return np.zeros(len(self.names), dtype=bool)
        return np.array([one.length is not None for one in self.given], dtype=bool)

    @cached_property
    def rigid(self) -> Bools:
        return self._trait("rigid")

    @cached_property
    def discrete(self) -> Bools:
        return self._trait("discrete")

    @property
    def has_section(self) -> Bools:
        return np.asarray(self.flexural | self.axial_only)

    @cached_property
    def _families(self) -> dict["Family", Bools]:
        """The members of each."""
        found: dict[Family, Bools] = {}
        for i in np.flatnonzero(np.bincount(self.kind, minlength=1)).tolist():
            found[self.kinds[i].family] = found.get(self.kinds[i].family, False) | (self.kind == i)
        return found

    @cached_property
    def inelastic(self) -> Bools:
        """The members that follow the laws of their materials."""
        return (
            np.array([one is not None for one in self.laws]) if self.laws is not None else self.secant & False
        )

    @cached_property
    def any_warps(self) -> bool:
        return bool(self.warps.any())

    @cached_property
    def _any_secant(self) -> bool:
        return bool(self.secant.any())

    def warping(self, neglect: Neglect) -> Bools:
        """The members that have the elements of an `open_family`."""
        return self.skewed if "warping" in neglect else self.warps

    def by_family(self, member: Ints, neglect: Neglect = ()) -> dict["Family", Ints]:
        """The rows of `member` that belong to each family that has any."""
        families = self._families
        if self.any_warps or self.cubic_twist is not None:
            families, warping = dict(families), self.warping(neglect)
            for i, kind in enumerate(self.kinds):
                for family, chosen in ((kind.open_family, warping), (kind.twisting_family, self.cubic_twist)):
                    if family and chosen is not None and (own := chosen & (self.kind == i)).any():
                        families[kind.family] = families[kind.family] & ~own
                        families[family] = families.get(family, False) | own
        if self.laws is not None:
            from intrados.elements.fibre.families import with_fibres

            families = with_fibres(self, families)
        return {one: rows for one, own in families.items() if len(rows := own[member].nonzero()[0])}

    @cached_property
    def uniform(self) -> Bools:
        """Straight and prismatic."""
        out = np.ones(len(self.names), dtype=bool)
        out[[*self.curves, *self.tapers]] = False
        return out if self.softening is None else out & (self.softening == 1).all(axis=1)

    @cached_property
    def breaks(self) -> Keys:
        """Edges that panels need in order to follow curves and tapers."""
        found = [keys(m, snap(curve.breaks)) for m, curve in self.curves.items()]
        found += [keys(m, snap(self.curve(m).at_distance(taper.breaks))) for m, taper in self.tapers.items()]
        return np.concatenate([NO_KEYS, *found])

    @cached_property
    def steps(self) -> Keys:
        """Where a section changes abruptly."""
        found = [
            keys(m, snap(self.curve(m).at_distance(taper.stations[1:][np.diff(taper.stations) == 0])))
            for m, taper in self.tapers.items()
        ]
        return np.concatenate([NO_KEYS, *found])

    @cached_property
    def open_steps(self) -> Keys:
        """Those inside members that warp, and whose plates are known."""
        member, t = self.steps.real.astype(np.int64), self.steps.imag
        known = self.warps & self.torsion[:, DEPTH : DEPTH + 1].any(axis=1)
        return np.asarray(self.steps[known[member] & (t > 0) & (t < 1)])

    @cached_property
    def bending_compliance(self) -> Floats:
        """[member] one over its least EI, about either axis; on a taper, at any station."""
        out = self.compliance[:, 4:].max(axis=1)
        for m, taper in self.tapers.items():
            out[m] = taper.kind.evaluate(taper.sizes)[0][..., 4:].max()
        return np.asarray(out)

    def sections(self, member: Ints, t: Floats, tangent: Floats) -> tuple[Floats, Floats]:
        compliance = self.compliance.take(every := _at_each(member, t), axis=0)
        weight = self.weight.take(every)
        for m, rows in rows_by_member(member, self.tapers):
            compliance[rows], weight[rows] = self.tapers[m].evaluate(self.curve(m).distance(t[rows]))
        if self.softening is not None:
            compliance *= self.softening[member, None]
        if self._any_secant:
            level = norm(cross(tangent, self.up[member][:, None]))
            compliance[..., 4] *= np.where(self.secant[member][:, None], level, 1.0)
        return compliance, weight

    def compliance_at(self, member: Ints, t: Floats) -> Floats:
        """[row, point, 6]"""
        return self.sections(member, t, self.axis(member, t).axes[..., 0, :])[0]

    def torsion_at(self, member: Ints, t: Floats) -> Floats:
        """[row, point, constant] of members that warp: see `torsion`."""
        out = self.torsion.take(_at_each(member, t), axis=0)
        for m, rows in rows_by_member(member, self.tapers):
            taper = self.tapers[m]
            out[rows] = constants_of(taper.kind, taper.sizes_at(self.curve(m).distance(t[rows])))
        if self.softening is not None:
            out[..., STIFFNESS] /= self.softening[member, 3:4]
        return out

    def decay(self, member: Ints, t: Floats) -> Floats:
        """[row, point] sqrt(EIw / GJ), in which warping dies away by a factor of e, as a parameter."""
        axis = self.axis(member, t)
        compliance = self.sections(member, t, axis.axes[..., 0, :])[0][..., 3]
        return np.asarray(np.sqrt(self.torsion_at(member, t)[..., STIFFNESS] * compliance) / axis.speed)

    @cached_property
    def uniform_decay(self) -> Floats:
        """[member] the `decay` of one that is uniform and warps, or infinity if it has no Iw. Else 0."""
        out, rows = np.zeros(len(self.names)), np.flatnonzero(self.uniform & self.warps)
        decay = self.decay(rows, np.zeros((len(rows), 1)))[:, 0]
        out[rows] = np.where(decay > 0, decay, np.inf)
        return out

    def of_sections(
        self, read: Callable[[SectionType, Floats], Floats], width: int, member: Ints, t: Floats
    ) -> Floats:
        """[row, point, width] what `read` makes of each section and its sizes; zero where there is none."""
        out = np.zeros((*t.shape, width))
        for key, rows in rows_by_member(self.section[member], self.prismatic):
            out[rows] = read(*self.prismatic[key])
        for m, rows in rows_by_member(member, self.tapers):
            out[rows] = read(self.tapers[m].kind, self.tapers[m].sizes_at(self.curve(m).distance(t[rows])))
        return out

    def sample(
        self, member: Ints, span: Floats, edges: Keys = NO_KEYS, points: Keys = NO_KEYS
    ) -> tuple[Samples, Panels]:
        """Sample the elements that cover each `span` of t, which are in order of member and of t.

        Panels end at `edges`, and there is one of no length at each of `points`.
        """
        edges, tips = np.concatenate([self.breaks, edges]), self.faces[1] if self.stretches else NO_KEYS
        first, panels = cut_into_panels(member, span, edges, points, tips)
        arm, axes, length = self.axis(*panels)
        chord = np.empty((len(member), 3))
        _centre(chord, arm, length, first, panels.t)
        return Samples(first, chord, arm, axes, length, *self.sections(*panels, axes[..., 0, :])), panels


def _at_each(member: Ints, t: Floats) -> Ints:
    """The member of each [row, point]."""
    return member.repeat(t.shape[1]).reshape(t.shape)


@kernel
def _centre(chord: Floats, point: Floats, speed: Floats, first: Ints, t: Floats) -> None:
    """Set each `chord`, and change an `Axis`'s points and speeds to the arms and lengths of `Samples`."""
    for e in range(len(chord)):
        for i in range(3):
            start, end = point[first[e], 0, i], point[first[e + 1] - 1, POINTS - 1, i]
            chord[e, i] = end - start
            for p in range(first[e], first[e + 1]):
                for g in range(POINTS):
                    point[p, g, i] -= (start + end) / 2
        for p in range(first[e], first[e + 1]):
            for g in range(POINTS):
                speed[p, g] *= t[p, POINTS - 1] - t[p, 0]
