"""The sections and the first-order forces along the ribs, for the design rules."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from intrados.fem.results.recovery import values_at
from intrados.numerics.arrays import Floats, snap
from intrados.sections.properties import SectionType, section_type, sizes
from intrados.sections.shapes import Outline
from intrados.verification.checking.comparison.calculation import Calculation
from intrados.verification.checking.findings import Utilisation
from intrados.verification.checking.methods.stability import euler_load, lengthening
from intrados.verification.checking.survey.actions import Action
from intrados.verification.checking.survey.chains import Chain

_PLACES = np.linspace(0, 1, 25)


class Station(NamedTuple):
    """Forces are pairs of thrust, positive in compression, and My."""

    at: float  # a fraction of the axis's length
    is_quarter: bool  # whether it lies over the first quarter point of the span
    kind: SectionType
    sizes: Floats
    secant: float  # the factor on Iy from `vary`
    dead: Floats
    live: Floats

    @property
    def outline(self) -> Outline:
        return self.kind.outline(self.sizes)[0]

    def size(self, key: str) -> float:
        """A dimension of the section here, or zero if it has none."""
        keys = self.kind.keys
        return float(self.sizes[keys.index(key)]) if key in keys else 0.0

    def forces(self, dead: float, live: float, magnifier: float) -> tuple[float, float]:
        """With these factors on the two loads. Only the live load's moment is magnified."""
        thrust, moment = dead * self.dead + live * self.live * [1.0, magnifier]
        return float(thrust), float(moment)


def _forces(
    calc: Calculation, actions: Iterable[Action | None], m: int, t: Floats, after: np.ndarray
) -> Floats:
    if not (on := tuple(filter(None, actions))):
        return np.zeros((len(t), 2))
    values = values_at(calc.real.first_order(on, ()), np.full(len(t), m), t, after)
    return np.asarray(values[:, [0, 4]] * [-1, 1])


def _along(calc: Calculation, chain: Chain) -> Iterator[Station]:
    """Evenly spaced, and on both sides of every joint, point load and station of a taper."""
    structure, roles = calc.rib.structure, calc.roles
    members, segments = structure.members, structure.skeleton.segments
    loaded = np.concatenate([action.loads.members.points for action in calc.gravity])
    places = calc.rib.places(0.25)
    total, passed = sum(members.curve(m).length for m, _ in chain), 0.0
    for m, forward in chain:
        curve, taper = members.curve(m), members.tapers.get(m)
        even = (_PLACES * total - passed) / curve.length
        even = curve.length * (even if forward else 1 - even)[(even > 0) & (even < 1)]
        marks = [*segments.span[segments.member == m].ravel(), *loaded.imag[loaded.real == m]]
        marks += (quarter := places.t[places.member == m].tolist())
        marks += snap(curve.at_distance(taper.stations)).tolist() if taper else []
        t = np.concatenate([np.unique(marks).repeat(2)[1:-1], snap(curve.at_distance(even))])
        after = (np.arange(len(t)) % 2 == 0) | (np.arange(len(t)) >= len(t) - len(even))
        dead = _forces(calc, [roles.dead], m, t, after)
        live = _forces(calc, [roles.dead, roles.live], m, t, after) - dead
        distance = curve.distance(t)
        if taper:
            aside = distance + np.where(after, 1e-8, -1e-8) * curve.length
            kind, found = taper.kind, taper.sizes_at(np.column_stack([distance, aside]))[:, 0]
        else:
            name = str(structure.model.members[members.names[m]].section)
            kind = section_type(structure.model, name)
            found = np.tile(sizes(structure.model.sections[name]), (len(t), 1))
        slope = members.axis(np.array([m]), t[None]).axes[0, :, 0] @ members.up[m]
        secant = 1 / np.sqrt(np.maximum(1 - slope**2, 1e-12)) if members.secant[m] else np.ones(len(t))
        at = ((passed + (distance if forward else curve.length - distance)) / total).round(6) + 0.0
        for i, place in enumerate(at.tolist()):
            yield Station(place, t[i] in quarter, kind, found[i], secant[i], dead[i], live[i])
        passed += curve.length


def stations(calc: Calculation) -> list[Station]:
    return [station for chain in calc.rib.chains for station in _along(calc, chain)]


class RuleRatio(NamedTuple):
    """Demand over limit by one rule, at one station."""

    rule: str
    at: float
    value: float
    outside: tuple[str, ...] = ()


def envelope(ratios: Iterable[RuleRatio], basis: str) -> Iterator[Utilisation]:
    """For each rule, the greatest ratio at each place. Its range is judged at the worst of them."""
    worst: dict[str, dict[float, RuleRatio]] = {}
    for one in ratios:
        places = worst.setdefault(one.rule, {})
        places[one.at] = max(places.get(one.at, one), one, key=lambda ratio: ratio.value)
    for rule, places in worst.items():
        at, outside = tuple(sorted(places)), max(places.values(), key=lambda ratio: ratio.value).outside
        yield Utilisation(rule, basis, at, tuple(float(places[place].value) for place in at), outside)


def magnified(
    calc: Calculation, formula: Callable[..., float], thrust: float, stiffness: float | None = None
) -> tuple[float | None, float]:
    """A rule's magnifier, and the thrust as a fraction of that at which the rule has the rib buckle.

    The magnifier is None if the rib buckles. It takes the longer of the hand and solver effective lengths.
    """
    critical = euler_load(calc, stiffness) / lengthening(calc) ** 2
    share = (1 - 1 / formula(thrust=critical / 4, critical=critical)) * 4 * thrust / critical
    return 1 / (1 - share) if share < 1 else None, share


def buckled(rule: str, share: float) -> Utilisation:
    basis = "Where the rib buckles by a rule, the figure is its thrust over the critical one."
    return Utilisation(rule, basis, (0.25,), (share,), ())
