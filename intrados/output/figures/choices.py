"""What a figure is to show: the user's choices checked against the result, and the defaults."""

from collections.abc import Iterable, Sequence
from fnmatch import fnmatchcase
from typing import Any

import numpy as np

from intrados.analyses.interface import Offer
from intrados.analyses.registry import ANALYSES, analyses_of
from intrados.analyses.runner import Result
from intrados.analyses.shaping.funicular import shaped
from intrados.analyses.table import figures
from intrados.errors import Fault, ModelError, wrong_input
from intrados.fem.results.response import Response, Side, Where
from intrados.fem.structure.structure import Structure
from intrados.model import At, Model, read_position
from intrados.model.checks.inelastic import is_inelastic
from intrados.model.model import refusal
from intrados.model.wording import few, listed, match_case, shown
from intrados.numerics.arrays import Ints
from intrados.output.destination import refuse_unsolved
from intrados.output.figures.page import short
from intrados.output.figures.scene import bending_stiffness, is_flat
from intrados.output.geometry import Lines, offers

Names = str | Iterable[str]
Location = dict[str, Any]  # the keywords of `Response.value` that say where
_MOST_LISTED = 24
_FEW_MEMBERS = 12


def refused(keyword: str, cause: str) -> ModelError:
    return ModelError([Fault((keyword,), cause)])


def _hint(choices: Sequence[str]) -> str:
    if len(choices) > _MOST_LISTED:
        return f"choose from {few(choices, _MOST_LISTED)}"
    return f"use {listed(choices)}" if choices else "the model has none"


def one_of(keyword: str, given: str, choices: Iterable[str]) -> str:
    """A name, whose letter case matters."""
    if given not in (known := list(choices)):
        raise refused(keyword, f"there is no {shown(given)} to draw; {_hint(known)}")
    return given


def word(keyword: str, given: str, choices: Iterable[str]) -> str:
    """A keyword, in any letter case that leaves one meaning."""
    known = list(choices)
    return one_of(keyword, (isinstance(given, str) and match_case(given, known)) or given, known)


def types_of(result: Result) -> dict[str, str]:
    refuse_unsolved(result)
    return {name: spec.type for name, spec in analyses_of(result.model).items()}


def as_drawn(source: Model | Result) -> Structure:
    drawn = source.model if isinstance(source, Result) else source
    if not isinstance(drawn, Model):
        cause = f"a Model or a Result is needed, not a {type(source).__name__}; make one with intrados.load"
        raise wrong_input(cause)
    try:
        return shaped(drawn)
    except ModelError as error:
        raise refusal(drawn, error.faults) from None


def _offering(*wanted: Offer) -> list[str]:
    return [kind for offer in wanted for kind, record in ANALYSES.items() if offer in record.offers]


def analysis_of(result: Result, given: str | None, *wanted: Offer) -> str:
    """The one that is given, or else the first of the earliest type that offers what is wanted."""
    every, types = types_of(result), _offering(*wanted)
    fitting = [name for kind in types for name in every if every[name] == kind]
    if given in fitting or (given is None and fitting):
        return fitting[0] if given is None else given
    need = f"this figure needs an analysis of type {listed(types)}"
    if not fitting:
        has = ", ".join(f"{shown(name)} ({kind})" for name, kind in list(every.items())[:_MOST_LISTED])
        raise refused("analysis", f"{need}, and the model has only {has}; add one to [analyses]")
    cause = f"{shown(given)} is of type {shown(every[given])}, but {need}" if given in every else None
    raise refused("analysis", f"{cause or f'there is no {shown(given)}'}; {_hint(fitting)}")


def inelastic_analysis(result: Result, given: str | None, *wanted: Offer) -> str:
    """As `analysis_of`, among those that are inelastic."""
    every, specs = types_of(result), analyses_of(result.model)
    types = [
        kind for kind in dict.fromkeys(_offering(*wanted)) if hasattr(ANALYSES[kind].schema, "inelastic")
    ]
    fitting = [name for kind in types for name in every if every[name] == kind and is_inelastic(specs[name])]
    if given in fitting or (given is None and fitting):
        return fitting[0] if given is None else given
    need = f"this figure needs an analysis of type {listed(types)} with inelastic = true"
    raise refused("analysis", f"{need}; {_hint(fitting)}")


def numbered(keyword: str, given: int, count: int) -> int:
    if isinstance(given, bool) or not isinstance(given, int | np.integer) or not 1 <= given <= count:
        raise refused(keyword, f"there is no {keyword} {shown(given)}; give a whole number from 1 to {count}")
    return int(given)


def _damaged(result: Result, name: str, lost: str | None) -> tuple[Response, str]:
    """By default the loss that governs. One that the analysis singles out has its traffic on it."""
    found = result[name]
    intact, *singled_out = found.states()
    if lost is not None:
        lost = one_of("lost", lost, found.lost)
        singled_out = [state for state in singled_out if state.key == lost]
        if not singled_out:
            words = f"{shown(lost)} lost" + ", with no traffic" * bool(found.job.spec.traffic)
            return found[lost], f"{loading(result.model, name)}, {words}"
    state = (singled_out or [intact])[0]
    return state.response, f"{loading(result.model, name)}, {state.caption}"


def state_of(
    result: Result,
    analysis: str | None,
    load: str | None,
    stage: str | None,
    step: int | None,
    lost: str | None = None,
) -> tuple[Response, str]:
    """One state of equilibrium, and words for it. By default the last stage, or the first principal state."""
    keys: list[tuple[str, object, Offer]]
    keys = [
        ("load", load, "loads"),
        ("stage", stage, "stages"),
        ("step", step, "path"),
        ("lost", lost, "losses"),
    ]
    given = {keyword: offer for keyword, value, offer in keys if value is not None}
    if len(given) > 1:
        raise refused(list(given)[1], f"give only one of {listed(given, 'and')}")
    for keyword, offer in given.items():
        if (actual := types_of(result).get(analysis or "")) and actual not in _offering(offer):
            cause = f"only an analysis of type {listed(_offering(offer))} takes it, and {shown(analysis)} is"
            raise refused(keyword, f"{cause} {shown(actual)}; leave one of the two out")
    name = analysis_of(result, analysis, *(given.values() or ("states", "losses")))
    if "losses" in offers(result, name):
        return _damaged(result, name, lost)
    if load is not None:
        result[name][one_of("load", load, (*result.model.cases, *result.model.combinations))]
    if not (found := list(result.analyses[name].states())):
        raise refused("load", "the model has no load with an answer to draw; add one to [cases]")
    if step is not None:
        state = found[numbered("step", step, len(found)) - 1]
    elif (key := stage if load is None else load) is not None:
        by_name = {one.label: one for one in found}
        state = by_name[one_of("stage", key, by_name)]
    else:
        state = found[-1] if found[0].kind == "stage" else next(one for one in found if one.principal)
    return state.response, f"{loading(result.model, name)}, {state.caption or state.label}"


def mode_of(
    result: Result, analysis: str | None, mode: int | None, **state: object
) -> tuple[Response, str] | None:
    """As `state_of`, if a mode is asked for, or the analysis has modes, or no analysis has anything else."""
    given, types = [keyword for keyword, value in state.items() if value is not None], types_of(result)
    if mode is not None and given:
        raise refused("mode", f"give only one of {listed([given[0], 'mode'], 'and')}")
    kinds = set(types.values()) if analysis is None else {types.get(analysis)}
    if mode is None and (
        given or kinds & {*_offering("states", "losses")} or not kinds & {*_offering("modes")}
    ):
        return None
    name = analysis_of(result, analysis, "modes")
    number = numbered("mode", 1 if mode is None else mode, len(result[name].modes))
    shape = result[name].modes[number - 1].shape  # refused for a taut string
    label = next(one.label for one in result[name].states() if one.key == number)
    return shape, f"{loading(result.model, name)}, {label}"


def loading(model: Model, analysis: str) -> str:
    """The analysis, with the loads that it names."""
    spec = model.analyses.get(analysis)
    load, initial = getattr(spec, "load", None), getattr(spec, "initial", None)
    parts = [
        f"{'inelastic ' * is_inelastic(spec)}analysis {shown(analysis)}",
        f"load {shown(load)}" * bool(load),
    ]
    parts += [f"{'on top of' if load else 'under'} {shown(initial)}" * bool(initial)]
    return ", ".join(filter(None, parts))


def _built_members(structure: Structure) -> list[str]:
    return [structure.members.names[m] for m in np.unique(structure.skeleton.segments.member)]


def refuse_without_members(structure: Structure) -> None:
    if not len(structure.skeleton.segments.member):
        raise wrong_input("this figure is drawn along members, and there is none; for plates, draw `contour`")


def named_members(structure: Structure, given: Names) -> tuple[Ints, str]:
    """Members, groups, or patterns such as "rib*"; and words for them."""
    names = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    built, groups, chosen = dict.fromkeys(_built_members(structure)), structure.model.groups, []
    offered = [name for name, group in groups.items() if any(one in built for one in group)]
    for name in names:
        if isinstance(name, str) and (name in offered or name in built):
            found = [one for one in structure.model.members_in([name]) if one in built]
        else:
            found = [one for one in built if isinstance(name, str) and fnmatchcase(one, name)]
        if not found:
            one_of("members", name, [*offered, *built])
        chosen += found
    if not chosen:
        raise refused("members", f"the list is empty; {_hint([*offered, *built])}")
    return np.unique([structure.members.index[name] for name in chosen]), few(names, 3)


def named_plates(structure: Structure, given: Names | None) -> tuple[Ints, str]:
    """As `named_members`. By default all that stand."""
    shells = structure.layout.shells
    if not (shells and len(shells.rows)):
        cause = "no plate stands at this stage; choose a later one" if shells else "the model has no plates"
        raise refused("stage" if shells else "plates", cause + "; for members, draw `forces`" * (not shells))
    standing = np.unique(shells.grid.plate[shells.rows])
    if given is None:
        return standing, ""
    built, groups = {shells.grid.surfaces.names[p]: p for p in standing.tolist()}, structure.model.groups
    offered = [name for name, group in groups.items() if any(one in built for one in group)]
    names, chosen = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given], []
    for name in names:
        if isinstance(name, str) and (name in offered or name in built):
            found = [one for one in (groups[name] if name in offered else [name]) if one in built]
        else:
            found = [one for one in built if isinstance(name, str) and fnmatchcase(one, name)]
        chosen += found or [one_of("plates", name, [*offered, *built])]
    if not chosen:
        raise refused("plates", f"the list is empty; {_hint([*offered, *built])}")
    return np.unique([built[name] for name in chosen]), few(names, 3)


def main_members(lines: Lines) -> tuple[Ints, str]:
    """The ribs, or else the deck, or else the stiffest members that run along the span."""
    structure, built = lines.structure, set(_built_members(lines.structure))
    for group in ("ribs", "deck"):
        if built.intersection(structure.model.groups.get(group, ())):
            return named_members(structure, group)
    member, stiffness = lines.member[lines.first[:-1]], bending_stiffness(lines)
    chord = np.abs(structure.members.chord[member])
    stiffness = stiffness * (chord[:, 0] > np.maximum(chord[:, 1], 0.2 * chord[:, 2]))
    chosen = np.unique(member[stiffness >= 0.1 * stiffness.max()])
    if len(chosen) == len(built):
        return chosen, ""
    names = [structure.members.names[m] for m in chosen]
    return chosen, few(names) if len(names) < 4 else f"the {len(names)} stiffest members along the span"


def members_of(lines: Lines, given: Names | None) -> tuple[Ints, str]:
    """By default all of a plane or a small structure, and the main members of any other."""
    refuse_without_members(lines.structure)
    if given is not None:
        return named_members(lines.structure, given)
    # A spring has no length to draw a diagram along.
    every, springs = np.unique(lines.member), np.flatnonzero(lines.structure.members.discrete)
    every = np.setdiff1d(every, springs) if len(every) > len(springs) else every
    if len(every) <= _FEW_MEMBERS or is_flat(lines.points, lines.structure):
        return every, ""
    return main_members(lines)


def beams_of(lines: Lines, given: Names | None) -> tuple[Ints, str]:
    """As `members_of`, but by default with no bars among beams: curves along crossing bars cannot be read."""
    chosen, words = members_of(lines, given)
    beams = chosen[~lines.structure.members.axial_only[chosen]]
    if given is None and 0 < len(beams) < len(chosen):
        return beams, f"the beams of {words}" if words else "the beams"
    return chosen, words


def only(words: str) -> str:
    return f", on {words}" if words else ""


def place_words(model: Model, place: Location) -> str:
    if place.get("node") is not None:
        return f"at node {shown(short(place['node']))}"
    if place.get("plate") is not None:
        where = f"along edge {place['edge']}" if place.get("edge") else "at {}, {}"
        return f"of {shown(short(place['plate']))} {where.format(*map(figures, place['at'] or ()))}"
    at = read_position(model, place["at"])
    if isinstance(at, At):
        where = f"x = {figures(at.x)}" if at.x is not None else f"s = {figures(at.s or 0.0)}"
        return f"of {shown(short(place['member']))} at {where} {model.units.length}"
    return f"of {shown(short(place['member']))} at {figures(at)}"


def given_place(
    node: str | None,
    member: str | None,
    at: Where | tuple[float, float] | None,
    side: Side | None,
    plate: str | None = None,
    edge: str | None = None,
) -> Location:
    """The keywords of `Response.value`, or none if no place is given."""
    if plate is not None or edge is not None:
        if plate is None or (node, member, side) != (None, None, None) or None not in (at, edge):
            raise refused("plate", "give it with `at` or with `edge`, and no `node`, `member` or `side`")
        return {"plate": plate, "at": at, "edge": edge}
    if node is not None and (member, at, side) != (None, None, None):
        raise refused("node", "give either `node`, or `member` and `at`")
    if member is None and (at, side) != (None, None):
        raise refused("member", "is needed with `at` or `side`; name the member")
    if node is None and member is None:
        return {}
    chosen_side = word("side", side or "after", ("before", "after"))
    return {"node": node, "member": member, "at": at, "side": chosen_side}
