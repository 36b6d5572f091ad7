"""The calculation sheet: the rib, its loads, the ladders that lead to it, and what has been found so far."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from intrados.analyses.interaction.rib_alone import without_deck_action
from intrados.errors import SolveError
from intrados.model import AnyLoad, LineLoad, ParabolicAxis, PointLoad, Strain
from intrados.model.units import spell
from intrados.model.wording import shown
from intrados.verification import nettleton
from intrados.verification.checking.comparison import simplified
from intrados.verification.checking.comparison.idealisations import (
    BENDING_ONLY,
    NO_SHEAR,
    OWN,
    SECOND_ORDER,
    Bench,
    Gauge,
    Neglect,
    Rung,
    climb,
    tidied,
)
from intrados.verification.checking.findings import Comparison, Figure, Step
from intrados.verification.checking.survey.actions import Action, Lane
from intrados.verification.checking.survey.forms import Form, lengthwise
from intrados.verification.checking.survey.rib import Rib, Stiffness
from intrados.verification.checking.survey.roles import Roles

Powers = tuple[int, int]  # of force and of length
NUMBER, FORCE, LENGTH, MOMENT, LINE_LOAD, RIGIDITY = (0, 0), (1, 0), (0, 1), (1, 1), (1, -1), (1, 2)
AS_BUILT = "the supports and other members as built"
SHORTENING, SHEAR, DECK = "rib shortening", "shear strain", "the deck's help"
LOAD, AXIS = "the load as it lies", "the real axis"
TAPER, NOT_SECANT = "the real taper", "the real sections in place of I = Ic sec(slope)"
_UNSAFE, _UNSETTLED = 0.1, 0.005
_EXACT, _MESHED = 5e-5, 5e-4  # of a value: what sums and meshes leave uncertain


class Hand(NamedTuple):
    """A hand value. `risk` says which error would be unsafe, and `magnifier` is a factor that it includes."""

    quantity: str
    powers: Powers
    method: str
    value: float
    outside: Sequence[str] = ()
    risk: Literal["too low", "too high"] = "too low"
    magnifier: float = 1.0
    slight: float = 0.0  # a gap that is too small to matter, however large a share of the value

    def is_unsafe(self, solver: float) -> bool:
        """The wrong sign is unsafe too, unless the solver's value is next to nothing."""
        low, high = (self.value, solver) if self.risk == "too low" else (solver, self.value)
        short = abs(high) - max(low * np.sign(high), 0.0)
        return bool(short > max(_UNSAFE * abs(high), _UNSAFE * abs(low), self.slight))


@dataclass(eq=False)
class Sheet:
    rib: Rib
    form: Form
    roles: Roles
    figures: list[Figure] = field(default_factory=list)
    comparisons: list[Comparison] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    slenderness: dict[str, float] = field(default_factory=dict)  # each kL/r found, by its source

    def unit(self, powers: Powers) -> str:
        units = self.rib.structure.model.units
        return spell((*powers, 0), units.force, units.length)

    def figure(self, name: str, value: float, powers: Powers) -> None:
        self.figures.append(Figure(name, float(f"{value:.12g}"), self.unit(powers)))

    def compare(
        self,
        topic: str,
        hand: Hand,
        rungs: Sequence[Rung],
        read: Callable[[Rung], float],
        *,
        meshed: bool = False,
    ) -> Comparison | None:
        """Adds a comparison, or a warning if the real structure has no such value."""
        plain = hand.value / hand.magnifier
        try:
            solver, steps = climb(plain, rungs, read)
        except SolveError as error:
            by_hand = f"{hand.value:.4g} {self.unit(hand.powers)}".strip() + " by hand"
            self.warnings.append(
                f"{topic}: the {hand.quantity} is {by_hand}, but the solver has none, as {error}"
            )
            return None
        if hand.magnifier != 1:
            steps.insert(0, Step("taking the hand magnifier out", plain - hand.value))
        size = max(abs(hand.value), abs(solver), *(abs(step.change) for step in steps))
        solver *= abs(solver) > 1e-9 * size
        found = Comparison(
            topic=topic,
            quantity=hand.quantity,
            unit=self.unit(hand.powers),
            method=hand.method,
            hand=float(hand.value),
            solver=solver + 0.0,
            steps=tidied(steps, (_MESHED if meshed else _EXACT) * size),
            outside=tuple(dict.fromkeys((*hand.outside, *self.caveats))),
            unsafe=hand.is_unsafe(solver),
        )
        self.comparisons.append(found)
        return found

    def gauge(self, topic: str, hand: Hand, rungs: Sequence[Rung], gauge: Gauge, action: Action) -> None:
        """Compares what `action` adds to a value, on top of the dead load."""
        self.compare(topic, hand, rungs, lambda rung: rung.added(gauge, action, self.held(action)))

    def held(self, action: Action) -> Action | None:
        return None if action is self.roles.dead else self.roles.dead

    @cached_property
    def real(self) -> Bench:
        return Bench(self.rib, lambda action: action.loads)

    @cached_property
    def _without_deck(self) -> Bench | None:
        structure = self.rib.structure
        deck = lengthwise(self.rib) & (structure.members.flexural)
        if deck.any() and not (self.rib.tie or self.rib.is_frame):
            with suppress(SolveError):
                ribs = np.isin(np.arange(len(deck)), self.rib.members)
                hinged = without_deck_action(structure, ribs, deck)
                return Bench(replace(self.rib, structure=hinged), lambda action: action.loads)
        return None

    def with_deck(self, cause: str) -> str:
        """The cause of a step to the whole bridge, which is this one only if there is a deck."""
        return cause if lengthwise(self.rib).any() else AS_BUILT

    def as_built(
        self, neglect: Neglect = BENDING_ONLY, cause: str = AS_BUILT, *, deck: bool = True
    ) -> list[Rung]:
        """The real structure: with these strains left out and its `deck` idle, then with each put back."""
        members = self.rib.structure.members
        bench = (deck and self._without_deck) or self.real
        give = [members.compliance[members.flexural, 1:3].any()]
        give += [taper.evaluate(np.zeros((1, 1)))[0][..., 1:3].any() for taper in members.tapers.values()]
        rungs = [Rung(cause, bench, neglect if any(give) else tuple(n for n in neglect if n != "shear"))]
        if "axial" in neglect:
            name = "rib shortening and tie stretch" if self.rib.tie else SHORTENING
            others = (members.flexural).sum() > len(self.rib.members) + len(self.rib.tie)
            name += ", with axial strain elsewhere" * bool(others)
            rungs.append(Rung(name, bench, NO_SHEAR if any(give) else ()))
        if any(give):
            rungs.append(Rung(SHEAR, bench, ()))
        return rungs if bench is self.real else [*rungs, Rung(DECK, self.real, ())]

    def deformed(self, action: Action) -> list[Rung]:
        """The rung of second order, unless there is no weight to cause any or the structure gives way."""
        held = self.held(action)
        self.real.first_order((held, action) if held else (action,), ())
        if not (held or action.is_weight):
            return []
        try:
            result = self.real.second_order(held, action, ())
        except SolveError as error:
            self.warnings.append(f"{error}. The values for {shown(action.name)} are of first order only")
            return []
        self.warnings += result.warnings
        self.unsettled(f"the rib's second-order moment under {shown(action.name)}", result.mesh_error or 0.0)
        return [Rung(SECOND_ORDER, self.real, (), deformed=True)]

    def unsettled(self, what: str, change: float) -> None:
        if change > _UNSETTLED:
            self.warnings.append(
                f"{what} changed by {change:.1%} on the check's last mesh; an analysis would refine it "
                "further"
            )

    def section(self, at: float) -> Stiffness:
        """Of the rib, or of one that bends and stretches as rib and tie do together."""
        own, tie = self.rib.stiffness(at), self.rib.tie_stiffness
        if not self.rib.tie:
            return own
        return own._replace(axial=1 / (1 / own.axial + 1 / tie.axial), bending=own.bending + tie.bending)

    def lane(self, action: Action) -> Lane:
        return action.lane if action is self.roles.live else action.spread

    def assumed(self, action: Action) -> list[AnyLoad]:
        """The load that the formulas take, on an ideal rib."""
        if action is self.roles.temperature:
            return [Strain(value=action.strain - action.strain_of(self.rib.tie))]
        lane = self.lane(action)
        first, last = (lane.at - 0.25, lane.at + 0.25) if lane.one_sided else (0.0, 1.0)
        return [
            LineLoad(member=simplified.IDEAL, fz=-lane.uniform, per="projection", from_=first, to=last),
            PointLoad(member=simplified.IDEAL, at=lane.at, fz=-lane.point),
        ]

    def hand_thrust(self, action: Action) -> float:
        """Eq. 35, and for a point load Eq. 36 or 37 or, with three hinges, statics."""
        shape, lane = {"span": self.rib.span, "rise": self.rib.rise}, self.lane(action)
        thrust = nettleton.uniform_thrust(load=lane.uniform, half_span=lane.one_sided, **shape)
        if self.form == "three-hinged":
            return thrust + lane.point * min(lane.at, 1 - lane.at) * self.rib.span / 2 / self.rib.rise
        at: Literal["crown", "quarter"] = "crown" if lane.at == 0.5 else "quarter"
        return thrust + nettleton.point_thrust(form=self.form, at=at, load=lane.point, **shape)

    @cached_property
    def caveats(self) -> tuple[str, ...]:
        """What puts the whole structure outside the range of every formula."""
        hangers = getattr(self.rib.structure.model.bridge, "hangers", None)
        inclined = hangers is not None and hangers.pattern != "vertical"
        return ("the hangers are inclined, and make a truss of rib and deck",) * inclined

    def quarter_thrust(self, actions: Iterable[Action]) -> float:
        secant = nettleton.quarter_secant(span=self.rib.span, rise=self.rib.rise)
        return secant * sum(map(self.hand_thrust, actions))

    @property
    def gravity(self) -> tuple[Action, ...]:
        return tuple(filter(None, (self.roles.dead, self.roles.live)))

    def bare(self, section: Stiffness, *, secant: bool, plane: bool = True) -> list[Rung]:
        """One rib that only bends: from a parabola of this section under the assumed load to the real one."""
        rib, form = self.rib, self.form
        parabola = simplified.ideal(
            rib, form, ParabolicAxis(rise=rib.rise), section, secant=secant, plane=plane
        )
        curved = simplified.alone(rib, form, plane=plane, section=section, secant=secant)
        benches = {
            OWN: simplified.under(parabola, self.assumed),
            LOAD: simplified.laden(parabola),
            AXIS: simplified.laden(curved),
        }
        if not (rib.tie and plane):
            benches[NOT_SECANT if secant else TAPER] = simplified.laden(
                simplified.alone(rib, form, plane=plane)
            )
        return [Rung(cause, bench, BENDING_ONLY) for cause, bench in benches.items()]

    @cached_property
    def secant_rungs(self) -> list[Rung]:
        """For the formulas that take I = Ic sec(slope)."""
        return [*self.bare(self.section(0.5), secant=True), *self.as_built()]

    @cached_property
    def uniform_rungs(self) -> list[Rung]:
        """For the formulas that take the section at the quarter point."""
        return [*self.bare(self.section(0.25), secant=False), *self.as_built()]
