"""The load-deflection path, with its limit points and bifurcations."""

from collections.abc import Iterator

from intrados.analyses.interface import AnalysisType, exactly
from intrados.analyses.nonlinear import check_imperfection, source_of_imperfection
from intrados.errors import Fault, Place
from intrados.model import Path, Until
from intrados.model.checks.draft import OUT_OF_PLANE, Draft, refuse
from intrados.model.checks.outputs import RESPONSE_VALUES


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


def _check(place: Place, spec: Path, draft: Draft) -> Iterator[Fault]:
    yield from check_imperfection(place, spec, draft)
    if spec.until:
        yield from _check_until((*place, "until"), spec.until, draft)


PATH = AnalysisType(
    schema=Path,
    module="intrados.analyses.path.solve",
    values=(*RESPONSE_VALUES, "limit", "first_yield", "first_cracking"),
    check=_check,
    requires=source_of_imperfection,
    follows_stages=True,
    cables=exactly,
    offers=("states", "path"),
    exports=("path",),
)
