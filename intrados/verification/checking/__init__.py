"""The hand methods on the user's own arch or frame, beside the solver, with the reasons for each gap."""

from collections.abc import Iterator, Sequence

import numpy as np

from intrados.analyses.registry import is_staged
from intrados.analyses.runner import ready
from intrados.api import _checked
from intrados.errors import ModelError, SolveError
from intrados.fem.structure.structure import Structure
from intrados.model import Model, Moving
from intrados.model.checks.cables import special_cables
from intrados.model.units import FORCE, LENGTH
from intrados.model.wording import few
from intrados.verification.checking.collapse import collapse_of
from intrados.verification.checking.comparison.calculation import RIGIDITY, Calculation
from intrados.verification.checking.findings import (
    Allowable,
    Choice,
    Collapse,
    Comparison,
    Figure,
    HandCheck,
    Step,
    Utilisation,
)
from intrados.verification.checking.methods import chords, frames, member_forces, stability, thrusts
from intrados.verification.checking.methods.live import live_load, quarter_moment
from intrados.verification.checking.methods.wind import wind_load
from intrados.verification.checking.methods.wind_along import longitudinal_load
from intrados.verification.checking.rules import utilisation
from intrados.verification.checking.survey.chains import NoFitError
from intrados.verification.checking.survey.forms import survey
from intrados.verification.checking.survey.pair import pair_of
from intrados.verification.checking.survey.roles import assign, refuse_unknown
from intrados.verification.checking.survey.truss import TrussedRib

__all__ = [
    "Allowable",
    "Choice",
    "Collapse",
    "Comparison",
    "Figure",
    "HandCheck",
    "Step",
    "Utilisation",
    "check",
]


def _out_of_plane(calc: Calculation) -> None:
    rib = calc.rib
    if rib.structure.model.plane:
        calc.notes.append('Lateral buckling and wind need a model in space: remove plane = "xz".')
        return
    try:
        pair = pair_of(rib)
        if rib.is_trussed and not pair:
            raise NoFitError("they take no truss that stands without bracing")
    except NoFitError as error:
        calc.notes.append(f"The formulas for lateral buckling and wind are left out: {error}.")
        return
    if calc.gravity:
        stability.lateral(calc, pair)
    if calc.roles.wind and rib.is_trussed:
        calc.notes.append("The wind formulas are left out: they are for solid ribs.")
    elif calc.roles.wind:
        wind_load(calc, calc.roles.wind, pair)


def _members(calc: Calculation) -> None:
    rib = calc.rib
    if rib.tie:
        member_forces.tie(calc, quarter_moment(calc))
    member_forces.hangers_and_columns(calc)
    if isinstance(rib, TrussedRib):
        chords.chord_forces(calc, rib, quarter_moment(calc))
        chords.chord_buckling(calc)


def _stability_and_wind(calc: Calculation) -> None:
    is_trussed = calc.rib.is_trussed
    if calc.gravity and is_trussed and calc.rib.tie:
        calc.notes.append('A tied rib buckles between its hangers: for a truss, see "Chord buckling".')
    whole = chords.as_a_whole(calc) if calc.gravity and is_trussed else calc
    if calc.gravity and not (is_trussed and calc.rib.tie):
        stability.in_plane(whole)
    _out_of_plane(whole)


def _arch(calc: Calculation) -> None:
    rib, roles = calc.rib, calc.roles
    for place, at in (("crown", 0.5), ("quarter point", 0.25), ("springing", 0.0)):
        calc.figure(f"EI at the {place}", rib.stiffness(at).bending, RIGIDITY)
    calc.figure("EA at the crown", rib.stiffness(0.5).axial, FORCE)
    if rib.tie:
        calc.figure("EI of the tie and any stringers", rib.tie_stiffness.bending, RIGIDITY)
        calc.figure("EA of the tie", rib.tie_stiffness.axial, FORCE)
    if roles.dead:
        thrusts.dead_load(calc, roles.dead)
    if roles.temperature:
        thrusts.temperature(calc, roles.temperature)
    if roles.live:
        live_load(calc, roles.live)
    if calc.gravity:
        _members(calc)
    if roles.live and not roles.dead:
        calc.notes.append("With no dead load, magnification and buckling are those of the live load alone.")
    _stability_and_wind(calc)
    along = longitudinal_load(calc)
    if unused := [action for action in roles.unused if action is not along]:
        names = few([action.name for action in unused])
        calc.notes.append(
            f"Only the design rules look at {names}, as the formulas take one load of each kind."
        )


def _description(calc: Calculation) -> str:
    rib = calc.rib
    if rib.is_frame:
        skew = f", skew by {abs(frames.skew_of(rib)):.3g}°" * bool(frames.skew_of(rib))
        strips = f", in {rib.count} strips; values are for them all" * (rib.count > 1)
        return f"{calc.form} rigid frame{skew}{strips}"
    ribs = f" with {rib.count} ribs; values are for one, as the mean of them" * (rib.count > 1)
    return f"{'tied' if rib.tie else calc.form}{' trussed' * rib.is_trussed} arch{ribs}"


def _stable_structure(model: Model) -> Structure:
    if cables := special_cables(model.members):
        raise NoFitError(
            f"the hand methods take no cable with `sag` or a `length`, and {few(cables)} has one"
        )
    structure = ready(model, staged=is_staged(model))
    if structure.props is not None:
        raise NoFitError(str(structure.tension_error("the hand methods do not fit that")))
    try:
        structure.refuse_mechanism()
    except SolveError as error:
        raise NoFitError(f"the check takes no stages, and without them {error}") from None
    return structure


def _slab_notes(calc: Calculation) -> Iterator[str]:
    if shells := calc.rib.structure.layout.shells:
        yield (
            "The hand values count the weight of the slab and the loads on it, but none of its stiffness. "
            f"The solver's have it, on one mesh of {len(shells.area)} shells; give `divisions` for a finer "
            "one. No design rule looks at the slab."
        )
    if calc.has_composite_tie:
        yield "The design rules for the ties count on the slab's help: uncracked, unless it has `factors`."


def _run_check(
    structure: Structure, names: Sequence[str] | None, named: dict[str, str | None], collapse: bool | None
) -> HandCheck:
    rib, form, because = survey(structure, names)
    calc = Calculation(rib, form, assign(rib, named))
    if because.startswith("the longest"):
        calc.notes.append("The other spans are not checked: name a rib of each in turn with --rib.")
    calc.figure("span", rib.span, LENGTH)
    calc.figure("rise", rib.rise, LENGTH)
    if is_staged(structure.model):
        calc.notes.append(
            "The stages are left out: every member and hinge is as drawn, and each load goes on all at once."
        )
    if moving := [name for name, spec in structure.model.analyses.items() if isinstance(spec, Moving)]:
        calc.notes.append(
            f"The vehicles of analysis {few(moving)} are left out: the live load is a case, as it is placed."
        )
    if springs := [structure.members.names[m] for m in np.flatnonzero(structure.members.discrete)]:
        calc.notes.append(
            f"The hand methods omit the flexibility of spring {few(springs)}; the solver's values have it."
        )
    calc.notes += _slab_notes(calc)
    (frames.frame if rib.is_frame else _arch)(calc)
    design = utilisation.design_of(calc)
    utilisations = utilisation.utilisations(calc, design) if design else ()
    failure = collapse_of(calc, design, asked=collapse)
    members = few([structure.members.names[m] for m in rib.members]).replace('"', "")
    no_loads = (
        "no case has a load that the hand methods take. Add a dead load, a live load, temperature or wind"
    )
    return HandCheck(
        structure=_description(calc),
        reason=None if calc.comparisons else no_loads,
        choices=(Choice("rib", members, because, "rib"), *calc.roles.choices),
        figures=tuple(dict.fromkeys(calc.figures)),
        comparisons=tuple(calc.comparisons),
        utilisations=utilisations,
        collapse=failure,
        notes=tuple(dict.fromkeys(calc.notes)),
        warnings=tuple(dict.fromkeys((*structure.model.warnings, *structure.warnings(), *calc.warnings))),
    )


def check(
    model: Model,
    *,
    rib: str | Sequence[str] | None = None,
    dead: str | None = None,
    live: str | None = None,
    temperature: str | None = None,
    wind: str | None = None,
    collapse: bool | None = None,
) -> HandCheck:
    """Apply the hand methods that fit the model's arch or frame, and explain each gap to the solver.

    `rib` names members or groups, and the rest a case or combination each; the result says what was taken
    for any that is left out. The `collapse` load is found by default unless the bridge is large. Raises
    `ModelError` for wrong input, and `SolveError` if the structure has no answer.
    """
    model, named = _checked(model), {"dead": dead, "live": live, "temperature": temperature, "wind": wind}
    try:
        refuse_unknown(model, named)
        return _run_check(_stable_structure(model), [rib] if isinstance(rib, str) else rib, named, collapse)
    except NoFitError as error:
        return HandCheck(reason=str(error), warnings=model.warnings)
    except ModelError as error:
        raise ModelError(error.faults, model.file) from None
