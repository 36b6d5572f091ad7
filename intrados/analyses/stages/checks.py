"""Faults in a sequence of stages that show without the geometry. `plan` finds the others."""

from collections.abc import Iterable, Iterator, Mapping

from intrados.analyses.stages.tuning.checks import check_tuning
from intrados.errors import Fault, Place
from intrados.model import (
    FREEDOMS,
    REACTIONS,
    SECTION_FORCES,
    Adjust,
    AnySection,
    Jack,
    Output,
    Part,
    Section,
    Stage,
    Stages,
    Target,
)
from intrados.model.checks.draft import Draft, refuse
from intrados.model.checks.members import check_position
from intrados.model.checks.properties import section_names
from intrados.model.checks.sizes import past_limit
from intrados.model.checks.stresses import fill_of, materials_of
from intrados.model.limits import MAX_STAGES
from intrados.model.schema.common import Analysis
from intrados.model.schema.outputs import PLATE_FORCES
from intrados.model.tables import Tables
from intrados.model.units import megapascal
from intrados.model.wording import few, listed, shown, suggest

_PAIR = "a pair of fractions is for a `plate`; give one position"
_STRENGTHS = 12, 90  # MPa


def names_in(entries: Iterable[str | Part]) -> list[str]:
    """Of the members, plates and groups that are listed, wholly or in part."""
    return [one if isinstance(one, str) else one.member or one.plate or "" for one in entries]


def sections_of(tables: Tables, member: str) -> list[str]:
    names = section_names(tables.members[member]) if member in tables.members else ()
    return [name for name in names if name in tables.sections]


def concrete_and_steel(section: AnySection) -> tuple[str, str | None]:
    """Its fill and its wall; or else its own material, and any that its bars name."""
    if fill := fill_of(section):
        return fill, section.material
    bars = getattr(section, "reinforcement", None)
    return section.material, bars.material if bars else None


def by_material(tables: Tables, given: float | Mapping[str, float] | None) -> Mapping[str, float]:
    """A number serves every material that creeps."""
    if isinstance(given, Mapping):
        return given
    return {name: given for name, one in tables.materials.items() if one.creeps and given is not None}


def _check_stage_name(place: Place, stage: str | None, spec: Stages) -> Iterator[Fault]:
    names = [one.name for one in spec.stages]
    if stage is not None and stage not in names:
        yield Fault((*place, "stage"), f"there is no stage {shown(stage)}; {suggest(stage, names)}")


def check_after(place: Place, spec: Analysis, followers: list[str], draft: Draft) -> Iterator[Fault]:
    if spec.type not in followers:
        yield Fault(place, f"a {spec.type} analysis cannot start from a stage; use {listed(followers)}")
    elif spec.after and (source := draft.analyses.get(spec.after.analysis)):
        name = shown(spec.after.analysis)
        if not isinstance(source, Stages):
            yield Fault((*place, "analysis"), f"{name} is a {source.type} analysis; name a stages one")
            return
        yield from _check_stage_name(place, spec.after.stage, source)
        if set(spec.neglect) != set(source.neglect):
            cause = f"the forces that {name} locks in hold only under its own assumptions"
            yield Fault((*place[:-1], "neglect"), f"{cause}; give both the same `neglect`")


def check_stage_output(place: Place, output: Output, spec: Stages, draft: Draft) -> Iterator[Fault]:
    yield from _check_stage_name(place, output.stage, spec)
    if output.value == "factor" and not spec.stability:
        yield Fault((*place, "value"), f"{shown(output.analysis)} finds no factors; give it stability = true")
    searched = (output.member or output.plate) and output.at is None and output.edge is None
    if output.stage is not None and not searched:
        message = "one place at one stage has one value; remove this key, or `stage`"
        yield from refuse(place, output, ("extreme",), message)


def check_sequence(place: Place, spec: Stages, draft: Draft) -> Iterator[Fault]:
    yield from past_limit((*place, "stages"), len(spec.stages), MAX_STAGES, "stages", "merge some")
    if not spec.stages:
        yield Fault((*place, "stages"), 'list one or more, such as { name = "built", apply = ["dead"] }')
    if spec.self_weight:
        sections = {name for member in draft.members for name in sections_of(draft, member)}
        used = {one for name in sections for one in materials_of(draft.sections[name])}
        used |= {plate.material for plate in draft.plates.values()}
        yield from _check_weights((*place, "self_weight"), used, draft)
    for member in draft.members_in(spec.camber):
        yield from _beam_only((*place, "camber"), member, "has a camber", draft)
    seen: set[str] = set()
    for i, stage in enumerate(spec.stages):
        here = (*place, "stages", i)
        if stage.name in seen:
            yield Fault((*here, "name"), f"an earlier stage is called {shown(stage.name)} too; rename one")
        seen.add(stage.name)
        yield from _check_changes(here, stage, draft)
        yield from _check_controls(here, stage, draft)
        yield from check_tuning(here, i, spec, draft)
        yield from _check_time(here, stage, spec, draft)
    yield from _check_ages(place, spec, draft)


def _check_weights(place: Place, used: set[str], draft: Draft) -> Iterator[Fault]:
    if light := [key for key, one in draft.materials.items() if key in used and one.unit_weight is None]:
        yield Fault(place, f"material {few(light)} has no unit_weight; give it one")


def _beam_only(place: Place, name: str, what: str, draft: Draft) -> Iterator[Fault]:
    if name in draft.members and (kind := draft.members[name].kind) != "beam":
        yield Fault(place, f"only a beam {what}, and {shown(name)} has kind = {shown(kind)}")


def _check_part(place: Place, part: Part, draft: Draft) -> Iterator[Fault]:
    if bool(part.member) == bool(part.plate):
        yield Fault(place, "say what this is a part of: give either member or plate")
    elif part.member:
        yield from _beam_only(place, part.member, "comes in parts", draft)
    for key, end in (("from", part.from_), ("to", part.to)):
        if not isinstance(end, tuple):
            yield from check_position((*place, key), end)
        elif part.member:
            yield Fault((*place, key), _PAIR)


def _check_changes(place: Place, stage: Stage, draft: Draft) -> Iterator[Fault]:
    for key, entries in (("add", stage.add), ("remove", stage.remove), ("pour", stage.pour)):
        for i, part in enumerate(entries):
            if isinstance(part, Part):
                yield from _check_part((*place, key, i), part, draft)
                if key == "pour" and part.member:
                    yield Fault((*place, key, i), "only a plate is poured; `add` the member")
    poured = (draft.plates[name] for name in draft.plates_in(names_in(stage.pour)))
    yield from _check_weights((*place, "pour"), {plate.material for plate in poured}, draft)
    for key, nodes in (("support", stage.support), ("unsupport", stage.unsupport)):
        if bare := [node for node in nodes if node not in draft.scope.names["supports"]]:
            yield Fault((*place, key), f"node {few(bare)} has no support; describe one under [supports]")


def _check_controls(place: Place, stage: Stage, draft: Draft) -> Iterator[Fault]:
    for i, jack in enumerate(stage.jack):
        yield from _check_jack((*place, "jack", i), jack, draft)
    for name, force in stage.stress.items():
        for member in draft.members_in([name]):
            yield from _check_stretchable((*place, "stress", name), member, draft)
            if member in draft.members and draft.members[member].kind == "cable" and force <= 0:
                cause = f"cable {shown(member)} takes only tension; give a force above zero, or remove it"
                yield Fault((*place, "stress", name), cause)
    for i, adjust in enumerate(stage.adjust):
        yield from _check_adjust((*place, "adjust", i), adjust, draft)
    for i, target in enumerate(stage.targets):
        yield from _check_target((*place, "targets", i), target, draft)


def _check_stretchable(place: Place, member: str, draft: Draft) -> Iterator[Fault]:
    if member in draft.members and (kind := draft.members[member].kind) in ("rigid", "spring"):
        cause = "rigid; give it a section" if kind == "rigid" else "a spring; make it a truss or a beam"
        yield Fault(place, f"member {shown(member)} is {cause}, so that it can be stressed")


def _check_jack(place: Place, jack: Jack, draft: Draft) -> Iterator[Fault]:
    yield from _beam_only(place, jack.member, "takes a jack (for a stay, use `stress`)", draft)
    yield from check_position((*place, "at"), jack.at)
    if (jack.opening, jack.N, jack.kink, jack.My) == (None,) * 4:
        yield Fault(place, "say what the jack does: give opening or N, and kink or My")
    for movement, force in (("opening", "N"), ("kink", "My")):
        if getattr(jack, movement) is not None:
            yield from refuse(place, jack, (force,), f"follows from the {movement}; give one or the other")


def _check_adjust(place: Place, adjust: Adjust, draft: Draft) -> Iterator[Fault]:
    if (adjust.load is None) == (adjust.member is None):
        yield Fault(place, "say what to adjust: give either load or member")
    elif adjust.member is None:
        yield from refuse(place, adjust, ("at", "by"), "has no effect on a load; remove it")
    elif (adjust.at is None) != (adjust.by is None):
        yield Fault(place, 'a jack needs both at and by ("opening" or "kink"); a length needs neither')
    else:
        yield from check_position((*place, "at"), adjust.at)
        for member in draft.members_in([adjust.member]):
            if adjust.by:
                yield from _beam_only(place, member, "takes a jack", draft)
            else:
                yield from _check_stretchable(place, member, draft)


def _check_plate_target(place: Place, target: Target) -> Iterator[Fault]:
    yield from refuse(place, target, ("node", "member", "side"), "has no effect on a plate; remove it")
    if target.value not in (*FREEDOMS, *PLATE_FORCES):
        mend = f"ask for a displacement, or for {listed(PLATE_FORCES)}"
        yield Fault((*place, "value"), f"a plate has no {target.value}; {mend}")
    if not isinstance(target.at, tuple):
        yield Fault((*place, "at"), "give the fractions along AB and along AD, such as [0.5, 0.5]")


def _check_target(place: Place, target: Target, draft: Draft) -> Iterator[Fault]:
    if target.plate is not None:
        yield from _check_plate_target(place, target)
    elif target.value in PLATE_FORCES:
        yield Fault(place, f"{target.value} is a force in a plate; give plate and at")
    elif isinstance(target.at, tuple):
        yield Fault((*place, "at"), _PAIR)
    else:
        yield from check_position((*place, "at"), target.at)
        yield from _check_frame_target(place, target, draft)


def _check_frame_target(place: Place, target: Target, draft: Draft) -> Iterator[Fault]:
    if (target.node is None) == (target.member is None):
        yield Fault(place, f"say where to take {target.value}: give either node or member")
    elif target.node is not None:
        yield from refuse(place, target, ("at", "side"), "has no effect at a node; remove it")
        if target.value in SECTION_FORCES:
            yield Fault((*place, "value"), f"{target.value} is a section force; give member and at, not node")
        elif target.value in REACTIONS and target.node not in draft.scope.names["supports"]:
            yield Fault((*place, "node"), f"{shown(target.node)} has no reaction; name a supported node")
    elif target.value in REACTIONS:
        yield Fault((*place, "value"), f"{target.value} is a reaction; give a node")


def _check_time(place: Place, stage: Stage, spec: Stages, draft: Draft) -> Iterator[Fault]:
    creeping = by_material(draft, stage.creep)
    for key, given in (("creep", stage.creep), ("shrinkage", stage.shrinkage)):
        if isinstance(given, float) and not by_material(draft, given):
            yield Fault((*place, key), "no material has creeps = true; add that to the concrete")
    if any(one.days for one in spec.stages):
        cause = "cannot go with `days`, in this stage or another, as ages would be lost; use one or the other"
        yield from refuse(place, stage, ("creep",), cause)
    if stage.creep is None:
        yield from refuse(place, stage, ("ageing",), "has no effect without `creep`; add that, or remove it")
    elif isinstance(stage.ageing, Mapping) and set(stage.ageing) != set(creeping):
        cause = f"list just the materials that creep in this stage: {few(list(creeping) or ['none'])}"
        yield Fault((*place, "ageing"), cause)


def _check_ages(place: Place, spec: Stages, draft: Draft) -> Iterator[Fault]:
    if not any(stage.days for stage in spec.stages):
        cause = "has no effect unless a stage lasts some `days`; add that, or remove this"
        yield from (Fault((*place, key), cause) for key in ("humidity", "concrete") if getattr(spec, key))
        return
    if spec.humidity is None:
        yield Fault(place, "a stage with `days` needs the air's relative humidity; add humidity = 70, say")
    sections = {name: draft.sections[name] for member in draft.members for name in sections_of(draft, member)}
    used = {one for section in sections.values() for one in concrete_and_steel(section)}
    used |= {plate.material for plate in draft.plates.values()}
    creeping = [name for name in by_material(draft, 1.0) if name in used]
    if (missing := [name for name in creeping if name not in spec.concrete]) or not spec.concrete:
        example = f"concrete = {{ {(missing or ['NAME'])[0]} = {{ age = 7 }} }}"
        of = f"material {few(missing)}" if missing else "each concrete"
        yield Fault(place, f"a stage with `days` needs the age at which {of} is added, as in {example}")
    for name, given in spec.concrete.items():
        here = (*place, "concrete", name)
        if name not in used:
            yield Fault(here, f"no member or plate is of material {shown(name)}; remove it")
        elif name in draft.materials:
            yield from _check_strength(here, given.fck or draft.materials[name].compressive_strength, draft)
        shapeless = [
            key for key, one in sections.items() if isinstance(one, Section) and one.material == name
        ]
        if shapeless and not given.notional_size:
            yield Fault(
                here, f"section {few(shapeless)} has no shape, and so no perimeter; give notional_size"
            )


def _check_strength(place: Place, strength: float | None, draft: Draft) -> Iterator[Fault]:
    if strength is None:
        yield Fault(place, "the strength is needed; give fck here, or the material a compressive_strength")
        return
    megapascals = strength / megapascal(draft.units.force, draft.units.length)
    if not _STRENGTHS[0] <= round(megapascals, 6) <= _STRENGTHS[1]:
        cause = f"fck is {megapascals:.3g} MPa, and EN 1992-1-1 covers {_STRENGTHS[0]} to {_STRENGTHS[1]}"
        yield Fault(place, f"{cause}; check its unit, or give `creep` and `shrinkage` in place of `days`")
