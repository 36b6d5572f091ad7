"""The checks of any analysis that needs a mass for all that moves."""

from collections.abc import Iterator, Mapping
from typing import Protocol

from intrados.errors import Fault, Place
from intrados.model import AnyLoad, Fill, LineLoad, NodalLoad, PointLoad, SelfWeight
from intrados.model.checks.draft import Draft
from intrados.model.checks.properties import section_names
from intrados.model.checks.stresses import materials_of
from intrados.model.tables import Tables
from intrados.model.wording import shown


class WithMass(Protocol):
    @property
    def type(self) -> str: ...

    @property
    def mass(self) -> Mapping[str, float] | None: ...


def without_weight(only: str | None, draft: Tables) -> list[str]:
    members = [member for name, member in draft.members.items() if only in (None, name)]
    sections = dict.fromkeys(name for member in members for name in section_names(member))
    used = [one for name in sections if name in draft.sections for one in materials_of(draft.sections[name])]
    used += [] if only else dict.fromkeys(plate.material for plate in draft.plates.values())
    return [name for name in used if name in draft.materials and draft.materials[name].unit_weight is None]


def _why_no_weight(load: AnyLoad) -> str:
    if isinstance(load, SelfWeight | Fill):
        return ""
    if not isinstance(load, NodalLoad | PointLoad | LineLoad) and not hasattr(load, "plate"):
        return f"is of type {shown(load.type)}"
    keys = ("fx", "fy", "mx", "my", "mz")
    if others := [key for key in keys if getattr(load, key, None) not in (None, 0, (0, 0))]:
        return f"has {others[0]}"
    return "is on local axes" if getattr(load, "axes", None) == "local" else ""


def _lifts(load: AnyLoad, factor: float) -> bool:
    fz = getattr(load, "fz", -1.0) or 0.0
    return any(factor * end > 0 for end in (fz if isinstance(fz, tuple) else (fz,)))


def is_weight(load: AnyLoad) -> bool:
    """Whether it would add to the mass if its case were named in `mass`."""
    return not (isinstance(load, SelfWeight) or _why_no_weight(load) or _lifts(load, 1.0))


def _why_no_mass(parts: list[AnyLoad], factor: float) -> str:
    """A bridge shares a deck load out in `parts`, of which some may be upward."""
    reason = next(filter(None, map(_why_no_weight, parts)), "")
    return reason or ("acts upward" if all(_lifts(part, factor) for part in parts) else "")


def _check_loads(place: Place, spec: WithMass, draft: Draft) -> Iterator[Fault]:
    for name in spec.mass or ():
        factors, written = draft.combinations.get(name, {name: 1.0}), dict[Place, list[AnyLoad]]()
        for where, load in draft.loads:
            if where[1] in factors:
                written.setdefault(where, []).append(load)
        for where, parts in written.items():
            if reason := _why_no_mass(parts, factors[str(where[1])]):
                cause = f"a load of case {shown(where[1])} {reason}, so it cannot be a mass"
                yield Fault((*place, name), f"{cause}; name a case that holds only weights, as downward fz")
                break
        else:
            if written and all(isinstance(parts[0], SelfWeight) for parts in written.values()):
                yield Fault((*place, name), "holds only self-weight, whose mass is always there; remove it")


def check_mass(place: Place, spec: WithMass, draft: Draft, member: str | None = None) -> Iterator[Fault]:
    """Of the analysis at `place`: its loads in `mass`, and the unit weights of all or of one `member`."""
    yield from _check_loads((*place, "mass"), spec, draft)
    for material in without_weight(member, draft):
        cause = f"the {spec.type} analysis {shown(place[-1])} takes its mass from this key"
        yield Fault(("materials", material, "unit_weight"), f"{cause}; add it, or give 0 for no mass")
