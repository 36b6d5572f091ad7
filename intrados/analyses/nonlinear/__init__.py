"""Second-order analysis: stable equilibrium on the deformed shape."""

from collections.abc import Iterator

from intrados.analyses.buckling import check_mode
from intrados.analyses.interface import AnalysisType, exactly
from intrados.errors import Fault, Place
from intrados.model import Bow, Buckling, Imperfection, Nonlinear, Path
from intrados.model.checks.draft import LEAVES_PLANE, Draft, is_spring
from intrados.model.checks.outputs import RESPONSE_VALUES
from intrados.model.schema.analyses import AnyImperfection
from intrados.model.wording import few, shown

_STEEPEST = 0.1  # a lean; a larger figure is most likely its inverse, or a percentage


def imperfections_of(spec: object, place: Place = ()) -> list[tuple[Place, AnyImperfection]]:
    """Those of any analysis, which may give one or a list, each with its place under the analysis's."""
    given, place = getattr(spec, "imperfection", None), (*place, "imperfection")
    if isinstance(given, tuple):
        return [((*place, i), one) for i, one in enumerate(given)]
    return [(place, given)] if given else []


def modes_taken(spec: object) -> list[Imperfection]:
    return [one for _, one in imperfections_of(spec) if isinstance(one, Imperfection)]


def _check_mode(place: Place, given: Imperfection, spec: Nonlinear | Path, draft: Draft) -> Iterator[Fault]:
    if not (source := draft.analyses.get(name := given.analysis)):
        return
    if isinstance(source, Buckling):
        yield from check_mode(place, given, source, draft)
    else:
        yield Fault((*place, "analysis"), f"{shown(name)} is a {source.type} analysis; name a buckling one")
    if source.after != spec.after:
        yield Fault(place, f"{shown(name)} is of another structure; give both the same `after`")


def _check_bow(place: Place, bow: Bow, draft: Draft) -> Iterator[Fault]:
    if not (names := draft.members_in(bow.members)):
        yield Fault((*place, "members"), "names no member; name those that are to bow")
    if springs := [name for name in names if is_spring(draft, name)]:
        yield Fault((*place, "members"), f"member {few(springs)} is a spring, which cannot bow; leave it out")
    if bow.axes == "local" and bow.direction == "x":
        yield Fault((*place, "direction"), 'local x runs along the member; use "y" or "z"')


def check_imperfection(place: Place, spec: Nonlinear | Path, draft: Draft) -> Iterator[Fault]:
    if spec.imperfection == ():
        yield Fault((*place, "imperfection"), "the list is empty; add a mode, a bow or a lean, or remove it")
    for own, given in imperfections_of(spec, place):
        if isinstance(given, Imperfection):
            yield from _check_mode(own, given, spec, draft)
            continue
        if isinstance(given, Bow):
            yield from _check_bow(own, given, draft)
        elif abs(given.slope) > _STEEPEST:
            cause = f'is the sway over the height, and at most {_STEEPEST}; write 1 in 200 as "1 / 200"'
            yield Fault((*own, "slope"), cause)
        if draft.plane and given.direction == "y" and getattr(given, "axes", None) != "local":
            yield Fault((*own, "direction"), LEAVES_PLANE)


def source_of_imperfection(spec: Nonlinear | Path) -> list[str]:
    return list(dict.fromkeys(one.analysis for one in modes_taken(spec)))


NONLINEAR = AnalysisType(
    schema=Nonlinear,
    module="intrados.analyses.nonlinear.solve",
    values=RESPONSE_VALUES,
    keys=("magnification",),
    check=check_imperfection,
    requires=source_of_imperfection,
    follows_stages=True,
    cables=exactly,
    offers=("states", "first order"),
)
