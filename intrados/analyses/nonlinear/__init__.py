"""Second-order analysis: stable equilibrium on the deformed shape."""

from collections.abc import Iterator

from intrados.analyses.buckling import check_mode
from intrados.analyses.interface import AnalysisType
from intrados.errors import Fault, Place
from intrados.model import Buckling, Nonlinear, Path
from intrados.model.checks.draft import Draft
from intrados.model.checks.outputs import RESPONSE_VALUES
from intrados.model.wording import shown


def check_imperfection(place: Place, spec: Nonlinear | Path, draft: Draft) -> Iterator[Fault]:
    if not (spec.imperfection and (source := draft.analyses.get(name := spec.imperfection.analysis))):
        return
    place = (*place, "imperfection")
    if isinstance(source, Buckling):
        yield from check_mode(place, spec.imperfection, source, draft)
    else:
        yield Fault((*place, "analysis"), f"{shown(name)} is a {source.type} analysis; name a buckling one")
    if source.after != spec.after:
        yield Fault(place, f"{shown(name)} is of another structure; give both the same `after`")


def source_of_imperfection(spec: Nonlinear | Path) -> list[str]:
    return [spec.imperfection.analysis] if spec.imperfection else []


NONLINEAR = AnalysisType(
    schema=Nonlinear,
    module="intrados.analyses.nonlinear.solve",
    values=RESPONSE_VALUES,
    keys=("magnification",),
    check=check_imperfection,
    requires=source_of_imperfection,
    follows_stages=True,
    offers=("states", "first order"),
)
