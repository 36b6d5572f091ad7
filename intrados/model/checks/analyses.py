"""Each analysis has what it works on."""

from collections.abc import Iterator

from intrados.errors import Fault, Place
from intrados.model.checks.draft import OUT_OF_PLANE, Draft, refuse
from intrados.model.schema import Buckling, Imperfection, Interaction, Linear, Modal, Nonlinear, Path, Until
from intrados.model.wording import few, shown


def check_analyses(draft: Draft) -> Iterator[Fault]:
    for name, analysis in draft.analyses.items():
        place = ("analyses", name)
        if isinstance(analysis, Linear) and not draft.scope.names["cases"]:
            yield Fault(place, "there is no load to analyse; add one under [cases]")
        if isinstance(analysis, Nonlinear | Path) and analysis.imperfection:
            yield from _check_imperfection((*place, "imperfection"), analysis.imperfection, draft)
        if isinstance(analysis, Interaction):
            yield from _check_parts(place, analysis, draft)
        if isinstance(analysis, Path) and analysis.until:
            yield from _check_until((*place, "until"), analysis.until, draft)


def check_mode(place: Place, mode: float | None, name: str, analysis: Buckling | Modal) -> Iterator[Fault]:
    if mode and analysis.modes and mode > analysis.modes:
        message = f"{shown(name)} has modes = {analysis.modes}; raise that to {mode}, or pick a lower mode"
        yield Fault((*place, "mode"), message)


def _check_imperfection(place: Place, imperfection: Imperfection, draft: Draft) -> Iterator[Fault]:
    source = draft.analyses.get(imperfection.analysis)
    if isinstance(source, Buckling):
        yield from check_mode(place, imperfection.mode, imperfection.analysis, source)
    elif source:
        message = f"{shown(imperfection.analysis)} is a {source.type} analysis; name a buckling one"
        yield Fault((*place, "analysis"), message)


def _check_until(place: Place, until: Until, draft: Draft) -> Iterator[Fault]:
    keys = ("node", "value", "reaches")
    if until.factor is not None:
        yield from refuse(place, until, keys, "the path ends at a factor already; remove one or the other")
    elif missing := [key for key in keys if getattr(until, key) is None]:
        yield Fault(place, f"needs either factor, or node, value and reaches; add {', '.join(missing)}")
    elif draft.plane and until.value in OUT_OF_PLANE:
        yield Fault((*place, "value"), f'{until.value} is held by plane = "xz"; use ux, uz or ry')
    elif until.reaches == 0:
        yield Fault((*place, "reaches"), "the path starts at zero; give the displacement at which it ends")


def _check_parts(place: Place, spec: Interaction, draft: Draft) -> Iterator[Fault]:
    known = {*draft.scope.names["members"], *draft.scope.names["groups"]}
    for key, names in (("ribs", spec.ribs), ("deck", spec.deck)):
        if not names or not known.issuperset(names):
            yield Fault(
                (*place, key), f"list the members of the {key}, here or in a group named {shown(key)}"
            )
    if both := set(draft.members_in(spec.ribs)).intersection(draft.members_in(spec.deck)):
        yield Fault(
            (*place, "deck"), f"member {few(sorted(both))} is among the ribs too; keep it in one list"
        )
