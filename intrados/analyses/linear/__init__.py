"""First-order analysis of every case and combination."""

from collections.abc import Iterator

from intrados.analyses.interface import AnalysisType, exactly
from intrados.errors import Fault, Place
from intrados.model import Linear, Output
from intrados.model.checks.draft import Draft
from intrados.model.checks.outputs import RESPONSE_VALUES
from intrados.model.wording import shown, suggest


def _check(place: Place, spec: Linear, draft: Draft) -> Iterator[Fault]:
    if not draft.scope.names["cases"]:
        yield Fault(place, "there is no load to analyse; add one under [cases]")


def _check_output(place: Place, output: Output, spec: Linear, draft: Draft) -> Iterator[Fault]:
    loads = [*draft.scope.names["cases"], *draft.scope.names["combinations"]]
    if output.load is None and loads:
        cause = f"{shown(output.analysis)} is a linear analysis of several loads, so this key is needed"
        yield Fault((*place, "load"), f"{cause}; {suggest('', loads)}")


LINEAR = AnalysisType(
    schema=Linear,
    module="intrados.analyses.linear.solve",
    values=RESPONSE_VALUES,
    keys=("load",),
    check=_check,
    check_output=_check_output,
    cables=exactly,
    offers=("states", "loads"),
)
