"""The structures that lead from a wind formula to the bridge. Each step is named for what this model has."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from intrados.analyses.interaction.rib_alone import nodes_of
from intrados.api import Model
from intrados.fem.structure.structure import prepare, with_members
from intrados.loads.table import Loads, MemberLoads, NodeLoads, no_loads
from intrados.model import ArchBridge, CircularAxis, LineLoad, Material, Section, schema
from intrados.numerics.arrays import Bools, Floats, norm
from intrados.verification import nettleton as n
from intrados.verification.checking.comparison import simplified
from intrados.verification.checking.comparison.calculation import AS_BUILT, DECK, Calculation
from intrados.verification.checking.comparison.idealisations import NO_SHEAR, Idealisation, LoadedStructure
from intrados.verification.checking.comparison.simplified import AXIS, IDEAL, LOAD, OWN, TAPER
from intrados.verification.checking.survey.actions import Action
from intrados.verification.checking.survey.chains import find_ribs
from intrados.verification.checking.survey.forms import has_deck, longitudinal_members
from intrados.verification.checking.survey.pair import BracedPair, bars, free_ends
from intrados.verification.checking.survey.rib import Rib

_BEAM_TORSION = 1e-7  # GK/EI of a beam that stands for the limit of Eq. 22
_SOFTENED = 1e4  # the factor on a compliance that the hand method takes as infinite
_HINGES = {"fixed": 0, "two-hinged": 2, "three-hinged": 3}


def _in_words(parts: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))


def _parts(rib: Rib) -> dict[str, Bools]:
    """The members of each part of the structure. A member belongs to the first part that has it."""
    model, names = rib.structure.model, rib.structure.members.names
    if model.bridge:
        groups = {group: [group] for group in ("ties", "deck", "columns", "hangers", "piers")}
        groups["other spans"] = ["ribs", "bracing"]
        found = {
            part: np.isin(names, [name for group in chosen for name in model.groups.get(group, ())])
            for part, chosen in groups.items()
        }
    else:
        found = {"tie": np.isin(np.arange(len(names)), rib.tie), "deck": longitudinal_members(rib)}
    return found | {"other members": np.ones(len(names), dtype=bool)}


def _unlike_the_circle(rib: Rib) -> list[str]:
    """Names the ways in which the rib is not an upright circle of one section."""
    radius = n.circle_radius(**rib.span_and_rise)
    centre = rib.points(0.5)[0] - radius * rib.up
    differs = {
        AXIS: not np.allclose(norm(rib.samples.points - centre), radius, rtol=1e-6, atol=0),
        TAPER: not np.allclose(rib.samples.compliance, rib.samples.compliance[0], atol=0),
        "the ribs' lean": rib.leans,
    }
    return [cause for cause, holds in differs.items() if holds]


def _circular(pair: BracedPair, hinges: int) -> Rib:
    """Two upright, circular ribs of the section at the quarter point, with the same bracing, unbroken."""
    rib, model = pair.rib, pair.rib.structure.model
    area, torsion, bending, lateral = rib.stiffness(0.25)
    axis = CircularAxis(rise=rib.rise)
    ideal = Model(
        units=model.units,
        materials={**model.materials, IDEAL: Material(E=1.0, G=1.0)},
        sections={
            **model.sections,
            IDEAL: Section(material=IDEAL, A=area, J=torsion, Iy=bending, Iz=lateral),
        },
        bridge=ArchBridge(
            span=rib.span,
            panels=pair.panels,
            rib=schema.Rib(axis=axis, section=IDEAL, hinges=hinges, spacing=pair.spacing),
            bracing=replace(pair.bracing, clearance=None, portal=None),
        ),
    )
    structure = prepare(ideal)
    return Rib(structure, tuple(find_ribs(structure, None)[0]))


@dataclass(frozen=True, eq=False)
class Wind:
    """An action along Y on one rib, or on a braced pair of them."""

    calc: Calculation
    action: Action
    pair: BracedPair | None

    @cached_property
    def _own(self) -> tuple[Bools, Bools]:
        """The members and the nodes of the ribs and their bracing."""
        structure = self.calc.rib.structure
        chosen = [*self.calc.rib.members, *(self.pair.members if self.pair else ())]
        members = np.isin(np.arange(len(structure.members.names)), chosen)
        return members, nodes_of(structure, members)

    def _on_one_rib(self, action: Action) -> Floats:
        """An equal share of the forces along Y on ribs and bracing. The deck has its own bearings."""
        found = action.forces
        return np.asarray(found.forces[:, 1] * found.on(*self._own) / self.calc.rib.count)

    @property
    def _ribs(self) -> int:
        return 2 if self.pair else 1

    @cached_property
    def force(self) -> float:
        """On the one rib, or on the pair."""
        return self._ribs * float(self._on_one_rib(self.action).sum())

    @property
    def intensity(self) -> float:
        """Per length of the axis."""
        return self.force / float(self.calc.rib.samples.length.sum())

    def _loaded(self, rib: Rib, wind: Loads, gravity: Callable[[Action], Loads] | None) -> LoadedStructure:
        """With `wind` for this action. Any other puts on what `gravity` gives, or else nothing."""
        others = gravity or (lambda _: no_loads(rib.structure.members))
        return LoadedStructure(rib, lambda action: wind if action is self.action else others(action))

    def _uniform(self, rib: Rib) -> LoadedStructure:
        names = [rib.structure.members.names[m] for m in rib.members]
        even = [LineLoad(member=name, fy=self.intensity / len(names)) for name in names]
        return self._loaded(rib, simplified.with_assumed_loads(rib, lambda _: even).loads(self.action), None)

    def _as_it_lies(self, rib: Rib, gravity: Callable[[Action], Loads] | None = None) -> LoadedStructure:
        each = self._ribs if rib.count == 1 else 1
        lumped = simplified.with_real_loads(rib, lambda action: each * self._on_one_rib(action))
        return self._loaded(rib, lumped.loads(self.action), gravity)

    @cached_property
    def _alone(self) -> Rib:
        bracing = self.pair.members if self.pair else ()
        return simplified.ribs_alone(self.calc.rib, self.calc.form, plane=False, bracing=bracing)

    @cached_property
    def _wind_alone(self) -> LoadedStructure:
        return self._as_it_lies(self._alone)

    @cached_property
    def ribs_alone(self) -> LoadedStructure:
        """The rib, or the braced pair, on rigid abutments and under its weight as well as the wind."""
        return self._as_it_lies(self._alone, simplified.with_real_loads(self._alone).loads)

    @property
    def is_bare(self) -> bool:
        """Whether the model has nothing but these ribs and their bracing, on rigid abutments."""
        return bool(self._own[0].all() and not (has_deck(self.calc.rib) or free_ends(self.calc.rib)))

    @cached_property
    def bridge(self) -> str:
        """Names the step from the ribs alone to the whole bridge."""
        rib = self.calc.rib
        if rib.tie:
            decked = getattr(rib.structure.model.bridge, "deck", None)
            return (
                f"the {'ties, the deck' if decked else 'ties' if rib.count > 1 else 'tie'} and the supports"
            )
        if not has_deck(rib):
            return AS_BUILT
        return DECK + ", and the supports as built" * bool(free_ends(rib))

    @cached_property
    def elsewhere(self) -> str | None:
        """Names the wind on the rest of the bridge, if there is any."""
        structure, loads, (own, own_nodes) = self.calc.rib.structure, self.action.loads, self._own
        nodes = loads.nodes.node[loads.nodes.values.any(axis=(1, 2)) & ~own_nodes[loads.nodes.node]]
        members = loads.members.member[loads.members.values.any(axis=(1, 2)) & ~own[loads.members.member]]
        found = ["slab"] * bool(loads.on_shells is not None and loads.on_shells.any())
        for name, part in _parts(self.calc.rib).items():
            on_members, on_nodes = part[members], nodes_of(structure, part)[nodes]
            found += [name] * bool(on_members.any() or on_nodes.any())
            members, nodes = members[~on_members], nodes[~on_nodes]
        return f"the wind on the {_in_words(found)}" if found else None

    @cached_property
    def _to_the_bridge(self) -> list[Idealisation]:
        """From the ribs alone, under the wind alone, to the bridge in second order."""
        calc, loads, (members, nodes) = self.calc, self.action.loads, self._own
        acts = f"where on the {'ribs and bracing' if self.pair else 'rib'} the wind acts"
        acts += ", and the rest of that load" * bool(self.action.left_out("forces along Y"))
        real, *rest = calc.as_built(NO_SHEAR, self.elsewhere or acts, deck=False)
        structures = {}
        if self.pair and self.pair.bracing.tension_only:
            structures["the slack that the dead load leaves in the diagonals"] = self.ribs_alone
        structures[self.bridge] = self._as_it_lies(calc.rib, calc.real.loads)
        if self.elsewhere:
            own = loads._replace(
                nodes=NodeLoads._make(column[nodes[loads.nodes.node]] for column in loads.nodes),
                members=MemberLoads._make(column[members[loads.members.member]] for column in loads.members),
                on_shells=None,
            )
            structures[acts] = self._loaded(calc.rib, own, calc.real.loads)
        before = [Idealisation(cause, loaded, real.neglect) for cause, loaded in structures.items()]
        return [*before, real, *rest, *calc.second_order(self.action)]

    def _from(self, structures: dict[str, LoadedStructure]) -> list[Idealisation]:
        simpler = [Idealisation(cause, loaded, NO_SHEAR) for cause, loaded in structures.items()]
        return [*simpler, *self._to_the_bridge]

    @cached_property
    def from_one_beam(self) -> list[Idealisation]:
        """For the formulas that take a circular beam with fixed ends."""
        rib, pair, section = self.calc.rib, self.pair, self.calc.rib.stiffness(0.25)
        if pair:
            section = section._replace(lateral=pair.stiffness, torsion=_BEAM_TORSION * pair.stiffness)
        circle = simplified.ideal_rib(
            rib, "fixed", CircularAxis(rise=rib.rise), section, secant=False, plane=False
        )
        structures = {OWN: self._uniform(circle), LOAD: self._as_it_lies(circle)}
        if not rib.leans:
            structures[AXIS] = self._as_it_lies(
                simplified.ribs_alone(rib, "fixed", plane=False, section=section)
            )
        left = [cause for cause in _unlike_the_circle(rib) if cause not in structures]
        if pair:
            last = "two ribs and their bracing in place of one beam" + (
                f", with {_in_words(left)}" if left else ""
            )
        else:
            last = _in_words(left or [TAPER])
        return self._from(structures | {last: self._wind_alone})

    @cached_property
    def from_two_ribs(self) -> list[Idealisation]:
        """For the forces in each rib and in the bracing."""
        rib, pair = self.calc.rib, self.pair
        assert pair
        circle = _circular(pair, _HINGES[self.calc.form])
        softening = np.ones((len(circle.structure.members.names), 6))
        if pair.working:
            softening[circle.members, 3], twist = _SOFTENED, "the ribs' stiffness in twist"
        else:
            # A curved rib passes its lateral moment from strut to strut by torsion, so it keeps that.
            struts = [m for point in bars(circle, "strut").values() for m in point]
            softening[struts, 3:5], twist = _SOFTENED, "the struts' stiffness out of their plane"
        soft = replace(circle, structure=with_members(circle.structure, softening=softening))
        differences = _unlike_the_circle(rib) + ["the opening in the bracing"] * bool(pair.outside)
        structures = {
            "the method's own approximation, on a circle": self._uniform(soft),
            twist: self._uniform(circle),
            LOAD: self._as_it_lies(circle),
            _in_words(differences or [AXIS]): self._wind_alone,
        }
        return self._from(structures)
