"""One hand check in progress: the rib, its loads, its idealisations, and what has been found so far."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import Literal, NamedTuple

import numpy as np

from intrados.analyses.interaction.rib_alone import without_deck_action
from intrados.errors import SolveError
from intrados.model import AnyLoad, LineLoad, ParabolicAxis, PointLoad, Strain
from intrados.model.units import Powers, spell
from intrados.model.wording import shown
from intrados.verification import nettleton
from intrados.verification.checking.comparison import simplified, trusses
from intrados.verification.checking.comparison.idealisations import (
    BENDING_ONLY,
    NO_SHEAR,
    Idealisation,
    LoadedStructure,
    Neglect,
    Reader,
    split_gap,
    without_noise,
)
from intrados.verification.checking.findings import HAND_MAGNIFIER, SECOND_ORDER, Comparison, Figure, Step
from intrados.verification.checking.survey.actions import Action, EquivalentLoad
from intrados.verification.checking.survey.forms import Form, has_deck, longitudinal_members
from intrados.verification.checking.survey.posts import Posts
from intrados.verification.checking.survey.rib import Rib, Stiffness
from intrados.verification.checking.survey.roles import Roles

# Powers of force, length and angle.
MOMENT, LINE_LOAD, RIGIDITY, STRESS = (1, 1, 0), (1, -1, 0), (1, 2, 0), (1, -2, 0)
AS_BUILT = "the supports and other members as built"
SHORTENING, SHEAR, DECK = "rib shortening", "shear strain", "the deck's help"
WITH_SLAB = "with the slab and every strain"
WARPING = "the warping of open sections"
_BENDING_ALONE = " in bending alone"
_UNSAFE, _UNCONVERGED = 0.1, 0.005
_EXACT, _MESHED = 5e-5, 5e-4  # of a value: the numerical error without, and with, a mesh


class Estimate(NamedTuple):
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
class Calculation:
    """The rib with its form and loads, and the lists to which each hand method adds its findings."""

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
        return spell(powers, units.force, units.length)

    def figure(self, name: str, value: float, powers: Powers) -> None:
        self.figures.append(Figure(name, float(f"{value:.12g}"), self.unit(powers)))

    def compare(
        self,
        topic: str,
        hand: Estimate,
        sequence: Sequence[Idealisation],
        read: Callable[[Idealisation], float],
        *,
        meshed: bool = False,
    ) -> Comparison | None:
        """Adds a comparison, or a warning if the real structure has no such value."""
        plain = hand.value / hand.magnifier
        try:
            solver, steps = split_gap(plain, self._with_warping_last(sequence), read)
        except SolveError as error:
            value = f"{hand.value:.4g} {self.unit(hand.powers)}".strip()
            by_hand = f"the {hand.quantity} is {value} by hand"
            self.warnings.append(f"{topic}: {by_hand}, but the solver has none, as {error}")
            return None
        if hand.magnifier != 1:
            steps.insert(0, Step(HAND_MAGNIFIER, plain - hand.value))
        size = max(abs(hand.value), abs(solver), *(abs(step.change) for step in steps))
        solver *= abs(solver) > 1e-9 * size
        found = Comparison(
            topic=topic,
            quantity=hand.quantity,
            unit=self.unit(hand.powers),
            method=hand.method,
            hand=float(hand.value),
            solver=solver + 0.0,
            steps=without_noise(steps, (_MESHED if meshed else _EXACT) * size),
            outside=tuple(dict.fromkeys((*hand.outside, *self.caveats))),
            unsafe=hand.is_unsafe(solver),
        )
        self.comparisons.append(found)
        return found

    def _with_warping_last(self, sequence: Sequence[Idealisation]) -> Sequence[Idealisation]:
        """No formula has warping, so that of a rib or a tie is the last step of first order."""
        first_order = [one for one in sequence if not one.second_order]
        if not (first_order and self.rib.structure.members.warps[[*self.rib.members, *self.rib.tie]].any()):
            return sequence
        without = [one._replace(neglect=(*one.neglect, "warping")) for one in first_order]
        return [*without, first_order[-1]._replace(cause=WARPING), *sequence[len(first_order) :]]

    def compare_effect(
        self, topic: str, hand: Estimate, sequence: Sequence[Idealisation], reader: Reader, action: Action
    ) -> None:
        """Compares what `action` adds to a value, on top of the dead load."""
        held = self.held(action)
        self.compare(topic, hand, sequence, lambda idealisation: idealisation.effect(reader, action, held))

    def held(self, action: Action) -> Action | None:
        """The load that is already on the structure when `action` is applied."""
        return None if action is self.roles.dead else self.roles.dead

    @cached_property
    def real(self) -> LoadedStructure:
        return LoadedStructure(self.rib, lambda action: action.loads)

    @cached_property
    def _without_deck(self) -> LoadedStructure | None:
        structure = self.rib.structure
        deck = longitudinal_members(self.rib) & structure.members.flexural
        if deck.any() and not (self.rib.tie or self.rib.is_frame):
            with suppress(SolveError):
                ribs = np.isin(np.arange(len(deck)), self.rib.members)
                hinged = without_deck_action(structure, ribs, deck)
                return LoadedStructure(replace(self.rib, structure=hinged), lambda action: action.loads)
        return None

    @cached_property
    def _with_rigid_web(self) -> Callable[[LoadedStructure], LoadedStructure]:
        return cache(trusses.with_rigid_web)

    @property
    def _shortening(self) -> str:
        return "rib shortening and tie stretch" if self.rib.tie else SHORTENING

    def cause_with_deck(self, cause: str) -> str:
        """Names the step to the whole bridge: `cause` if it has a deck, and otherwise the usual words."""
        return cause if has_deck(self.rib) else AS_BUILT

    def as_built(
        self, neglect: Neglect = BENDING_ONLY, cause: str = AS_BUILT, *, deck: bool = True
    ) -> list[Idealisation]:
        """The real structure with these strains and any `deck` action left out, then each put back."""
        members = self.rib.structure.members
        if self.rib.structure.model.plates:  # a slab cannot be hinged, nor kept from stretching
            return [Idealisation(f"{cause.removesuffix(_BENDING_ALONE)}, {WITH_SLAB}", self.real, ())]
        loaded = (deck and self._without_deck) or self.real
        compliances = [members.compliance[members.flexural]]
        compliances += [taper.evaluate(np.zeros((1, 1)))[0] for taper in members.tapers.values()]
        has_shear = any(compliance[..., 1:3].any() for compliance in compliances)
        if not has_shear:
            neglect = tuple(strain for strain in neglect if strain != "shear")
        sequence = [Idealisation(cause, loaded, neglect)]
        if self.rib.is_trussed:  # it bends by the axial strain of its chords, so that is never left out
            cause = "the real chords, supports and other members" if cause == AS_BUILT else cause
            neglect = NO_SHEAR if has_shear else ()
            rigid = Idealisation(
                f"{cause.removesuffix(_BENDING_ALONE)}, with a rigid web",
                self._with_rigid_web(loaded),
                neglect,
            )
            sequence = [rigid, Idealisation(trusses.WEB, loaded, neglect)]
        elif "axial" in neglect:
            others = members.flexural.sum() > len(self.rib.members) + len(self.rib.tie)
            name = self._shortening + ", with axial strain elsewhere" * bool(others)
            sequence.append(Idealisation(name, loaded, NO_SHEAR if has_shear else ()))
        if has_shear:
            sequence.append(Idealisation(SHEAR, loaded, ()))
        return sequence if loaded is self.real else [*sequence, Idealisation(DECK, self.real, ())]

    def second_order(self, action: Action) -> list[Idealisation]:
        """The second-order step. There is none if no weight causes it, or if the structure is unstable."""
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
        what = f"the rib's second-order moment under {shown(action.name)}"
        self.warn_if_unconverged(what, result.mesh_error or 0.0)
        return [Idealisation(SECOND_ORDER, self.real, (), second_order=True)]

    def warn_if_unconverged(self, what: str, change: float) -> None:
        if change > _UNCONVERGED:
            changed = f"{what} changed by {change:.1%} on the check's last mesh"
            self.warnings.append(f"{changed}; an analysis would refine it further")

    def section(self, at: float) -> Stiffness:
        """The section of the rib, or of one that bends and stretches as rib and tie do together."""
        own, tie = self.rib.stiffness(at), self.rib.tie_stiffness
        if not self.rib.tie:
            return own
        return own._replace(axial=1 / (1 / own.axial + 1 / tie.axial), bending=own.bending + tie.bending)

    def equivalent(self, action: Action) -> EquivalentLoad:
        return action.as_uniform if action is self.roles.dead else action.equivalent

    def assumed(self, action: Action) -> list[AnyLoad]:
        """The load that the formulas take, on an ideal rib."""
        if action is self.roles.temperature:
            return [Strain(value=action.strain - action.strain_of(self.rib.tie))]
        load = self.equivalent(action)
        first, last = (load.at - 0.25, load.at + 0.25) if load.one_sided else (0.0, 1.0)
        return [
            LineLoad(member=simplified.IDEAL, fz=-load.uniform, per="projection", from_=first, to=last),
            PointLoad(member=simplified.IDEAL, at=load.at, fz=-load.point),
        ]

    def hand_thrust(self, action: Action) -> float:
        """Eq. 35, and for a point load Eq. 36 or 37 or, with three hinges, statics."""
        shape, load = self.rib.span_and_rise, self.equivalent(action)
        thrust = nettleton.uniform_thrust(load=load.uniform, half_span=load.one_sided, **shape)
        if self.form == "three-hinged":
            return thrust + load.point * min(load.at, 1 - load.at) * self.rib.span / 2 / self.rib.rise
        at: Literal["crown", "quarter"] = "crown" if load.at == 0.5 else "quarter"
        return thrust + nettleton.point_thrust(form=self.form, at=at, load=load.point, **shape)

    @cached_property
    def caveats(self) -> tuple[str, ...]:
        """What puts the whole structure outside the range of every formula."""
        posts = Posts(self.rib)
        inclined = not self.rib.is_frame and bool((posts.hang & posts.inclined).any())
        found = {
            "the hangers are inclined, and make a truss of rib and deck": inclined,
            "the slab stretches and bends with the ties, but not by hand": self.has_composite_tie,
        }
        return tuple(filter(found.get, found))

    @property
    def has_composite_tie(self) -> bool:
        return bool(self.rib.tie and self.rib.structure.model.plates)

    def quarter_thrust(self, actions: Iterable[Action]) -> float:
        return nettleton.quarter_secant(**self.rib.span_and_rise) * sum(map(self.hand_thrust, actions))

    @property
    def gravity(self) -> tuple[Action, ...]:
        return tuple(filter(None, (self.roles.dead, self.roles.live)))

    def rib_sequence(self, section: Stiffness, *, secant: bool, plane: bool = True) -> list[Idealisation]:
        """One rib that only bends: from a parabola of this section under the assumed load to the real one."""
        rib, form = self.rib, self.form
        axis = ParabolicAxis(rise=rib.rise)
        parabola = simplified.ideal_rib(rib, form, axis, section, secant=secant, plane=plane)
        curved = simplified.ribs_alone(rib, form, plane=plane, section=section, secant=secant)
        structures = {
            simplified.OWN: simplified.with_assumed_loads(parabola, self.assumed),
            simplified.LOAD: simplified.with_real_loads(parabola),
            simplified.AXIS: simplified.with_real_loads(curved),
        }
        if not (rib.tie and plane):
            tapered = simplified.ribs_alone(rib, form, plane=plane)
            cause = simplified.NOT_SECANT if secant else simplified.TAPER
            structures[cause] = simplified.with_real_loads(tapered)
        sequence = [Idealisation(cause, loaded, BENDING_ONLY) for cause, loaded in structures.items()]
        return sequence + [Idealisation(self._shortening, sequence[-1].loaded, NO_SHEAR)] * rib.is_trussed

    @cached_property
    def secant_sequence(self) -> list[Idealisation]:
        """For the formulas that take I = Ic sec(slope)."""
        return [*self.rib_sequence(self.section(0.5), secant=True), *self.as_built()]

    @cached_property
    def uniform_sequence(self) -> list[Idealisation]:
        """For the formulas that take the section at the quarter point."""
        return [*self.rib_sequence(self.section(0.25), secant=False), *self.as_built()]

    def stability_sequence(self) -> list[Idealisation]:
        """For buckling and magnification in the plane. The rules for a tied arch assume no simpler rib."""
        own = f"the rule's own approximation, on the real bridge{_BENDING_ALONE}"
        if self.rib.is_trussed and not self.rib.tie:  # a deck of hinged links would buckle before a truss
            return [*self.rib_sequence(self.section(0.25), secant=False), *self.as_built(deck=False)]
        return self.as_built(cause=own) if self.rib.tie else self.uniform_sequence
