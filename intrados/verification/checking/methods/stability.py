"""Effective lengths and buckling factors, in the plane of the arch and across it."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from intrados.analyses.buckling.solve import ModeKind
from intrados.verification import nettleton as n
from intrados.verification.checking.comparison import readings, simplified
from intrados.verification.checking.comparison.calculation import FORCE, LENGTH, NUMBER, Hand, Sheet
from intrados.verification.checking.comparison.idealisations import NO_SHEAR, Rung
from intrados.verification.checking.survey.pair import Pair, free_ends

_COARSE = 300  # elements
_REMOTE = 20  # a lateral mode so far above the first lies among dozens in the plane
_OTHERS = "other members buckle before the rib does"


def _shape(sheet: Sheet) -> dict[str, Any]:
    return {"span": sheet.rib.span, "rise": sheet.rib.rise}


def _hanger_spacing(sheet: Sheet) -> float:
    """The longest stretch of rib between the members that join it to the tie."""
    rib, layout = sheet.rib, sheet.rib.structure.layout
    own = [link.member for link in rib.chains[0]]
    on_rib = np.isin(np.arange(len(layout.points)), layout.ends[own])
    on_rib[[node for node, (m, _) in layout.carried.items() if m in own]] = True
    chord = layout.members.chord
    hangs = (np.abs(chord[:, 2]) > np.abs(chord[:, 1])) & (on_rib[layout.ends].sum(axis=1) == 1)
    ends = layout.ends[hangs & ~np.isin(np.arange(len(chord)), rib.members)]
    division, x = rib.division, layout.points[ends[on_rib[ends]], 0]
    along = np.interp(x, division.points[:, 0], np.cumsum(division.length) - division.length / 2)
    return float(np.diff(np.sort([0.0, *along, division.length.sum()])).max())


def in_plane_length(sheet: Sheet) -> Hand:
    """By a k that Nettleton prints where one survives, and otherwise by the computed one."""
    if sheet.rib.tie:
        return Hand("effective length", LENGTH, "between hangers", _hanger_spacing(sheet))
    given: dict[str, Any] = _shape(sheet) | {"form": sheet.form}
    formula = n.length_factor
    printed = sheet.form != "three-hinged" and not n.printed_length_factor.outside(**given)
    k = n.printed_length_factor(**given) if printed else formula(**given)
    method = f"k = {k:.3g}, {'Fig. 3' if printed else 'computed'}"
    return Hand(
        "effective length", LENGTH, method, k * n.half_length(**_shape(sheet)), formula.outside(**given)
    )


def euler_load(sheet: Sheet, stiffness: float | None = None) -> float:
    """In the plane, by default with the rib's own EI at the quarter point."""
    stiffness = stiffness or sheet.rib.stiffness(0.25).bending
    return n.euler_load(stiffness=stiffness, effective_length=in_plane_length(sheet).value)


def lengthening(sheet: Sheet) -> float:
    """The solver's effective length in the plane over the hand one, where that is over 1% short; else 1."""
    found = sheet.slenderness
    ratio = found.get("in-plane, from the solver", 0.0) / found.get("in-plane, by hand", 1.0)
    return ratio if ratio > 1.01 else 1.0


def _factor(sheet: Sheet, kind: ModeKind, rung: Rung) -> float:
    """A large bridge is refined only once. Its variants share a coarser mesh, and the correction for it."""
    actions, real = sheet.gravity, sheet.real
    is_variant = rung.bench.rib.structure.layout is sheet.rib.structure.layout
    if not is_variant or (rung.bench is real and not rung.neglect):
        return rung.bench.buckled(actions, rung.neglect, kind)[-1].factor
    series = real.buckled(actions, (), kind)
    mesh = max(sum(found.elements <= _COARSE for found in series) - 1, 0)
    correction = series[-1].factor / series[mesh].factor
    return correction * rung.bench.buckled(actions, rung.neglect, kind, mesh)[0].factor


def _warn(sheet: Sheet, kind: ModeKind) -> None:
    *_, before, last = sheet.real.buckled(sheet.gravity, (), kind)
    sheet.unsettled(f"the {kind} buckling factor", abs(before.factor / last.factor - 1))
    if last.of_others and not any(_OTHERS in warning for warning in sheet.warnings):
        sheet.warnings.append(
            f"{_OTHERS}, at a factor of about {last.of_others:.3g}; run a buckling analysis"
        )


def _compare(sheet: Sheet, kind: ModeKind, length: Hand, stiffness: float, rungs: Sequence[Rung]) -> None:
    """`stiffness` is EI for each rib. The solver's length gives its thrust at buckling by Euler's formula."""
    actions, secant = sheet.gravity, n.quarter_secant(**_shape(sheet))
    topic, factor = f"{kind.capitalize()} buckling", partial(_factor, sheet, kind)

    def effective(rung: Rung) -> float:
        thrust = readings.thrust(rung.bench.rib, rung.bench.first_order(actions, rung.neglect))
        return math.pi * math.sqrt(stiffness / (factor(rung) * secant * abs(thrust)))

    critical = n.euler_load(stiffness=stiffness, effective_length=length.value)
    value = critical / sheet.quarter_thrust(actions)
    if kind == "lateral" and critical > _REMOTE * euler_load(sheet):
        sheet.notes.append(
            f"Lateral buckling is left out: by hand its factor is {value:.3g}, over {_REMOTE} times the "
            "one in "
            "the plane."
        )
        return
    name = f"factor on {' + '.join(action.name for action in actions)}"
    hand = length._replace(quantity=name, powers=NUMBER, value=value, risk="too high")
    gyration = math.sqrt(stiffness / sheet.rib.stiffness(0.25).axial)
    sheet.slenderness[f"{kind}, by hand"] = length.value / gyration
    sheet.figure(f"{kind} kL/r", length.value / gyration, NUMBER)
    sheet.figure(f"{kind} Euler load", critical, FORCE)
    if sheet.compare(topic, hand, rungs, factor, meshed=True):
        _warn(sheet, kind)
        if found := sheet.compare(topic, length, rungs, effective, meshed=True):
            sheet.slenderness[f"{kind}, from the solver"] = found.solver / gyration


def in_plane(sheet: Sheet) -> None:
    sheet.figure("thrust at the quarter point", sheet.quarter_thrust(sheet.gravity), FORCE)
    own = "the rule's own approximation, on the real bridge in bending alone"
    rungs = sheet.as_built(cause=own) if sheet.rib.tie else sheet.uniform_rungs
    _compare(sheet, "in-plane", in_plane_length(sheet), sheet.rib.stiffness(0.25).bending, rungs)


def _braced_rungs(sheet: Sheet, pair: Pair) -> list[Rung]:
    braced = simplified.alone(sheet.rib, sheet.form, plane=False, bracing=pair.members)
    free, own = simplified.laden(braced), "the rule's own approximation, on the braced ribs alone"
    rest = sheet.as_built(
        NO_SHEAR, sheet.with_deck("the deck, its supports and where it puts the load"), deck=False
    )
    if pair.is_closed:
        return [Rung(own, free, NO_SHEAR), *rest]
    return [
        Rung(
            "the rule's own approximation, with this bracing and ribs that only sway",
            simplified.locked(braced),
            NO_SHEAR,
        ),
        Rung("the ribs bending up and down against each other", free, NO_SHEAR),
        *rest,
    ]


def lateral(sheet: Sheet, pair: Pair | None) -> None:
    own = sheet.rib.stiffness(0.25)
    given: dict[str, Any] = _shape(sheet) | {
        "section": "one plane" if pair and not pair.is_closed else "closed"
    }
    given["stiffness_ratio"] = None if pair else own.lateral / own.torsion
    k, outside = n.lateral_length_factor(**given), n.lateral_length_factor.outside(**given)
    length, method = k * n.half_length(**_shape(sheet)), f"K = {k:.3g}"
    if pair:
        factor, number, remarks = pair.shear_factor(length)
        sheet.figure(f"factor on the lateral length, Eq. {number}", factor, NUMBER)
        length, method, outside = factor * length, f"{method}, Eq. {number}", outside + remarks + pair.outside
        stiffness, rungs = pair.stiffness / 2, _braced_rungs(sheet, pair)
    else:
        stiffness, outside = own.lateral, outside + free_ends(sheet.rib)
        rungs = [*sheet.bare(own, secant=False, plane=False), *sheet.as_built(deck=False)]
    _compare(sheet, "lateral", Hand("effective length", LENGTH, method, length, outside), stiffness, rungs)
