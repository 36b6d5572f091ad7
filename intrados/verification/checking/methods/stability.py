"""Effective lengths and buckling factors, in the plane of the arch and across it."""

import math
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from intrados.analyses.modes import ModeKind
from intrados.errors import SolveError
from intrados.model.units import FORCE, LENGTH, NO_POWERS
from intrados.verification import nettleton as n
from intrados.verification.checking.comparison import readings, simplified
from intrados.verification.checking.comparison.calculation import Calculation, Estimate
from intrados.verification.checking.comparison.idealisations import NO_SHEAR, Idealisation
from intrados.verification.checking.comparison.meshes import Limit
from intrados.verification.checking.survey.pair import BracedPair, free_ends

_COARSE = 300  # elements
_REMOTE = 20  # a lateral mode so far above the first lies among dozens in the plane
_DEFLECTION = "deflection before buckling"
_OTHERS = "other members buckle before the rib does"


def _hanger_spacing(calc: Calculation) -> float:
    """The longest stretch of rib between the members that join it to the tie."""
    rib, layout = calc.rib, calc.rib.structure.layout
    own = [link.member for link in rib.chains[0]]
    on_rib = np.isin(np.arange(len(layout.points)), layout.ends[own])
    on_rib[[node for node, (m, _) in layout.carried.items() if m in own]] = True
    chord, joints = (
        layout.members.chord,
        layout.ends[layout.members.discrete & ~layout.members.chord.any(axis=1)],
    )
    on_rib[joints[on_rib[joints].any(axis=1)]] = True
    hangs = (np.abs(chord[:, 2]) > np.abs(chord[:, 1])) & (on_rib[layout.ends].sum(axis=1) == 1)
    ends = layout.ends[hangs & ~np.isin(np.arange(len(chord)), rib.members)]
    samples, x = rib.samples, layout.points[ends[on_rib[ends] & ~np.isin(ends, rib.end_nodes)], 0]
    along = np.interp(x, samples.points[:, 0], np.cumsum(samples.length) - samples.length / 2)
    return float(np.diff(np.sort([0.0, *along, samples.length.sum()])).max())


def in_plane_length(calc: Calculation) -> Estimate:
    """By a k that Nettleton prints where one survives, and otherwise by the computed one."""
    if calc.rib.tie:
        return Estimate("effective length", LENGTH, "between hangers", _hanger_spacing(calc))
    given: dict[str, Any] = calc.rib.span_and_rise | {"form": calc.form}
    printed = calc.form != "three-hinged" and not n.printed_length_factor.outside(**given)
    k = n.printed_length_factor(**given) if printed else n.length_factor(**given)
    length = k * n.half_length(**calc.rib.span_and_rise)
    method = f"k = {k:.3g}, {'Fig. 3' if printed else 'computed'}"
    return Estimate("effective length", LENGTH, method, length, n.length_factor.outside(**given))


def euler_load(calc: Calculation, stiffness: float | None = None) -> float:
    """In the plane, by default with the rib's own EI at the quarter point."""
    stiffness = stiffness or calc.rib.stiffness(0.25).bending
    return n.euler_load(stiffness=stiffness, effective_length=in_plane_length(calc).value)


def lengthening(calc: Calculation) -> float:
    """The solver's effective length in the plane over the hand one, where that is over 1% short; else 1."""
    found = calc.slenderness
    ratio = found.get("in-plane, from the solver", 0.0) / found.get("in-plane, by hand", 1.0)
    return ratio if ratio > 1.01 else 1.0


def _limit(calc: Calculation, kind: ModeKind) -> Limit | None:
    """The limit load, if the rib gives way in this direction before it reaches any eigenvalue."""
    try:
        limit = calc.real.limit_load(calc.gravity)
    except SolveError:
        return None
    if calc.rib.is_trussed and limit.factor and not limit.kind:
        return None  # the other members are kept straight here, and their real factor is lower
    calc.warnings += limit.warnings
    if limit.factor and not limit.kind:
        calc.warnings.append(f"{_OTHERS}, at a limit load factor of about {limit.factor:.3g}; run a path")
    return limit if limit.kind == kind else None


def _snaps(calc: Calculation, limit: Limit) -> bool:
    """Only a snap lengthens the rib. A lopsided load's limit comes from the bending that is magnified."""
    dead, live = calc.roles.dead, calc.roles.live
    if limit.warnings and dead and live and live.equivalent.one_sided:
        with suppress(SolveError):
            return bool(calc.real.limit_load((dead,)).warnings)
    return bool(limit.warnings)


def _factor(calc: Calculation, kind: ModeKind, idealisation: Idealisation) -> float:
    """A large bridge is refined only once. Its variants share a coarser mesh, and the correction for it."""
    actions, real = calc.gravity, calc.real
    if idealisation.second_order:
        limit = real.limit_load(actions).factor
        assert limit
        return limit
    is_variant = idealisation.loaded.rib.structure.layout.points is calc.rib.structure.layout.points
    if not is_variant or (idealisation.loaded is real and not idealisation.neglect):
        return idealisation.loaded.buckling(actions, idealisation.neglect, kind)[-1].factor
    series = real.buckling(actions, (), kind)
    mesh = max(sum(found.elements <= _COARSE for found in series) - 1, 0)
    correction = series[-1].factor / series[mesh].factor
    return correction * idealisation.loaded.buckling(actions, idealisation.neglect, kind, mesh)[0].factor


def warn_of_mode(calc: Calculation, kind: ModeKind | None) -> None:
    last = calc.real.buckling(calc.gravity, (), kind)[-1]
    calc.warn_if_unconverged(f"the {kind or 'lowest'} buckling factor", last.change)
    if kind and calc.rib.is_trussed:
        return  # a truss is taken as a whole with the other members kept straight
    if last.of_others and not any(_OTHERS in warning for warning in calc.warnings):
        calc.warnings.append(f"{_OTHERS}, at a factor of about {last.of_others:.3g}; run a buckling analysis")


def _length(calc: Calculation, stiffness: float, factor: float, idealisation: Idealisation) -> float:
    """The effective length that gives the thrust at this factor by Euler's formula, for one rib's EI."""
    loaded, secant = idealisation.loaded, n.quarter_secant(**calc.rib.span_and_rise)
    thrust = readings.thrust(loaded.rib, loaded.first_order(calc.gravity, idealisation.neglect))
    return math.pi * math.sqrt(stiffness / (factor * secant * abs(thrust)))


def solver_slenderness(calc: Calculation, kind: ModeKind) -> float:
    """kL/r of the real bridge, with no hand value beside it."""
    real = Idealisation("", calc.real, ())
    return _length(calc, calc.rib.stiffness(0.25).axial, _factor(calc, kind, real), real)


def _compare(
    calc: Calculation, kind: ModeKind, length: Estimate, stiffness: float, sequence: Sequence[Idealisation]
) -> None:
    """`stiffness` is EI for each rib."""
    actions, topic, factor = calc.gravity, f"{kind.capitalize()} buckling", partial(_factor, calc, kind)

    def effective(idealisation: Idealisation) -> float:
        return _length(calc, stiffness, factor(idealisation), idealisation)

    critical = n.euler_load(stiffness=stiffness, effective_length=length.value)
    value = critical / calc.quarter_thrust(actions)
    gyration = math.sqrt(stiffness / calc.rib.stiffness(0.25).axial)
    calc.slenderness[f"{kind}, by hand"] = length.value / gyration
    if kind == "lateral" and critical > _REMOTE * euler_load(calc):
        calc.notes.append(
            f"Lateral buckling is left out: by hand its factor is {value:.3g}, over {_REMOTE} times the one "
            "in the plane."
        )
        return
    name = f"factor on {' + '.join(action.name for action in actions)}"
    hand = length._replace(quantity=name, powers=NO_POWERS, value=value, risk="too high")
    calc.figure(f"{kind} kL/r", length.value / gyration, NO_POWERS)
    calc.figure(f"{kind} Euler load", critical, FORCE)
    if calc.compare(topic, hand, sequence, factor, meshed=True):
        warn_of_mode(calc, kind)
        if limit := _limit(calc, kind):
            deformed = [*sequence, Idealisation(_DEFLECTION, calc.real, (), second_order=True)]
            calc.compare(topic, hand._replace(quantity=f"limit load {name}"), deformed, factor, meshed=True)
            sequence = deformed if _snaps(calc, limit) else sequence
        if found := calc.compare(topic, length, sequence, effective, meshed=True):
            calc.slenderness[f"{kind}, from the solver"] = found.solver / gyration


def in_plane(calc: Calculation) -> None:
    calc.figure("thrust at the quarter point", calc.quarter_thrust(calc.gravity), FORCE)
    sequence = calc.stability_sequence()
    _compare(calc, "in-plane", in_plane_length(calc), calc.rib.stiffness(0.25).bending, sequence)


def _braced_sequence(calc: Calculation, pair: BracedPair) -> list[Idealisation]:
    if calc.rib.is_trussed:
        return calc.as_built(NO_SHEAR, "the rule's own approximation, on the real bridge", deck=False)
    braced = simplified.ribs_alone(calc.rib, calc.form, plane=False, bracing=pair.members)
    free, own = simplified.with_real_loads(braced), "the rule's own approximation, on the braced ribs alone"
    deck = calc.cause_with_deck("the deck, its supports and where it puts the load")
    rest = calc.as_built(NO_SHEAR, deck, deck=False)
    if pair.is_closed:
        return [Idealisation(own, free, NO_SHEAR), *rest]
    swaying = "the rule's own approximation, with this bracing and ribs that only sway"
    bending = "the ribs bending up and down against each other"
    stiff = simplified.with_stiff_ribs(braced)
    return [Idealisation(swaying, stiff, NO_SHEAR), Idealisation(bending, free, NO_SHEAR), *rest]


def lateral(calc: Calculation, pair: BracedPair | None) -> None:
    own = calc.rib.stiffness(0.25)
    section = "one plane" if pair and not pair.is_closed else "closed"
    given: dict[str, Any] = calc.rib.span_and_rise | {"section": section}
    given["stiffness_ratio"] = None if pair else own.lateral / own.torsion
    k, outside = n.lateral_length_factor(**given), n.lateral_length_factor.outside(**given)
    length, method = k * n.half_length(**calc.rib.span_and_rise), f"K = {k:.3g}"
    if pair:
        factor, number, remarks = pair.shear_factor(length)
        calc.figure(f"factor on the lateral length, Eq. {number}", factor, NO_POWERS)
        length, method, outside = factor * length, f"{method}, Eq. {number}", outside + remarks + pair.outside
        stiffness, sequence = pair.stiffness / 2, _braced_sequence(calc, pair)
    else:
        stiffness, outside = own.lateral, outside + free_ends(calc.rib)
        sequence = [*calc.rib_sequence(own, secant=False, plane=False), *calc.as_built(deck=False)]
    hand = Estimate("effective length", LENGTH, method, length, outside)
    _compare(calc, "lateral", hand, stiffness, sequence)
