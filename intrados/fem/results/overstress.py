"""The normal stress that is largest beside the strength of each material."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from intrados.elements.members import Members
from intrados.fem.results import stresses
from intrados.fem.results.recovery import profile
from intrados.fem.solvers.equilibrium import Solution
from intrados.geometry.quadrature import interpolation
from intrados.model import Material, Model
from intrados.numerics.arrays import Floats, Ints
from intrados.sections.properties import SectionType

# Times the strength. Yielding adds nothing to the axial force that an I or a box can carry and about 15% to
# My, but half to the Mz of its flanges.
FAR_PAST, FAR_PAST_AT_CORNER = 1.25, 1.5
_WITHOUT_MZ = np.array([1.0, 1, 1, 1, 1, 0])
_NEARLY = 0.9  # a peak between the points of a panel is only a few per cent above them
_CLOSER = 41  # places at which the worst panel is read


class Overstress(NamedTuple):
    """`ratio` is the stress over the strength."""

    ratio: float
    stress: float
    material: str
    member: str
    at: float | None  # fraction of the chord
    in_bars: bool = False


def strengths(material: Material) -> tuple[float, float]:
    """In tension, and (negative) in compression. One that is not stated is infinite."""
    return material.yield_stress or np.inf, -(
        material.compressive_strength or material.yield_stress or np.inf
    )


class _Part:
    """The sections themselves, or their reinforcement. It keeps the terms of those that are prismatic."""

    def __init__(self, in_bars: bool) -> None:
        self.in_bars, self._terms = in_bars, dict[int, Floats]()

    def material(self, kind: SectionType) -> str | None:
        bars = getattr(kind.section, "reinforcement", None)
        return (bars.material if bars else None) if self.in_bars else kind.section.material

    def terms(self, kind: SectionType, dimensions: Floats) -> Floats:
        read = stresses.of_bars if self.in_bars else stresses.of_any_section
        if dimensions.ndim > 1:
            return read(kind, dimensions)
        if id(kind.section) not in self._terms:
            self._terms[id(kind.section)] = read(kind, dimensions)
        return self._terms[id(kind.section)]


class StressSearch:
    """Serves any number of states of one model. `materials` are those that state a strength."""

    def __init__(self, model: Model, materials: list[str]) -> None:
        self._materials, self._parts = materials, (_Part(False), _Part(True))
        self._limits = np.array([strengths(model.materials[name]) for name in materials])

    def _numbers(self, members: Members, part: _Part) -> Ints:
        """[member] the number of the part's material, or -1 if it has no strength."""
        number: dict[str | None, int] = {name: i for i, name in enumerate(self._materials)}
        by_section = np.full(members.section.max() + 1, -1)
        for key, (kind, _) in members.prismatic.items():
            if key < len(by_section):  # at a stage, the later sections may not stand yet
                by_section[key] = number.get(part.material(kind), -1)
        for m, taper in members.tapers.items():
            by_section[members.section[m]] = number.get(part.material(taper.kind), -1)
        return by_section[members.section]

    def far_past(self, solution: Solution) -> Iterator[Overstress]:
        """Stresses that are far past the strength, among which is the worst of each material."""
        mesh, members = solution.mesh, solution.mesh.topology.members
        numbers = [self._numbers(members, part) for part in self._parts]
        for rows in mesh.batches(np.flatnonzero(np.maximum(*numbers)[mesh.member] >= 0)):
            panels, values = profile(solution, rows)
            for part, number in zip(self._parts, numbers, strict=True):
                chosen = np.flatnonzero((number[panels.member] >= 0) & (panels.t[:, -1] > panels.t[:, 0]))
                if not len(chosen):
                    continue
                member, t, forces = panels.member[chosen], panels.t[chosen], values[chosen, :, :6]
                terms = stresses.terms_in_panels(mesh.topology, member, t, part.terms)
                material = number[member]
                worst = _excess(terms, forces, self._limits[material, None]).max(axis=(1, 2))
                for i in np.unique(material[worst > _NEARLY]).tolist():
                    p = np.where(material == i, worst, 0.0).argmax()
                    for found in self._in_panel(members, i, int(member[p]), t[p], terms[p], forces[p]):
                        yield found._replace(in_bars=part.in_bars)

    def _in_panel(
        self, members: Members, material: int, member: int, t: Floats, terms: Floats, forces: Floats
    ) -> Iterator[Overstress]:
        closer, limits = interpolation(_CLOSER), self._limits[material]
        terms, forces = closer @ terms, closer @ forces
        excess = _excess(terms, forces, limits)
        point, side = np.unravel_index(excess.argmax(), excess.shape)
        if excess[point, side] > 1:
            stress = float(stresses.not_linear(terms, forces)[point, side])
            at = float(members.curve(member).fraction(np.linspace(t[0], t[-1], _CLOSER)[point]))
            yield Overstress(
                stress / limits[side], stress, self._materials[material], members.names[member], at
            )


def _excess(terms: Floats, forces: Floats, limits: Floats) -> Floats:
    """[..., 2] the greatest and the least stress, each over what is far past its strength."""
    at_corners = stresses.not_linear(terms, forces)[..., :2] / limits
    if at_corners.max() > _NEARLY * FAR_PAST:
        on_faces = stresses.not_linear(terms, forces * _WITHOUT_MZ)[..., :2] / limits
        return np.maximum(at_corners / FAR_PAST_AT_CORNER, on_faces / FAR_PAST)
    return at_corners / FAR_PAST_AT_CORNER
