"""The comfort of a footbridge."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Annotated, Any, Generic, Literal, NamedTuple

from intrados.errors import Fault
from intrados.model.fields import AnyPart, Bounds, Length, LoadName, NotNegative, Number, Positive, Q
from intrados.model.records import record
from intrados.model.schema.common import Analysis
from intrados.model.trees import ReadOnlyDict

__all__ = ["Footfall"]

_DAMPING = Bounds(1e-4, 0.2, "a share of critical from 0.0001 to 0.2, such as 0.004 for 0.4%")
_DENSITY = Bounds(1e-3, 1.5, "from 0.001 to 1.5 walkers per square metre; a denser crowd cannot walk")


class Walkway(NamedTuple):
    """The deck of a `[bridge]`: its members or plates, its width, and the y of the middle of those parts."""

    parts: tuple[str, ...]
    width: float | None
    middle: float


@record
class Footfall(Analysis, Generic[Q]):
    """A stream of walkers: a `traffic` class, or a `density` per square metre whatever the model's units.

    They cover a `width` of the members or plates in `deck`, centred at `y` to the left of the middle of
    those. A `[bridge]` gives all three. `walkers_mass` overrules the guide on whether their mass counts.
    """

    damping: Annotated[Number[Q], _DAMPING]
    traffic: Literal["TC1", "TC2", "TC3", "TC4", "TC5"] | None = None
    density: Annotated[Number[Q], _DENSITY] | None = None
    initial: LoadName | None = None
    mass: Mapping[LoadName, NotNegative[Number[Q]]] | None = None
    deck: tuple[AnyPart, ...] | None = None
    width: Positive[Length[Q]] | None = None
    y: Length[Q] | None = None
    walkers_mass: bool | None = None
    type: Literal["footfall"] = "footfall"


def off_walkway(analyses: Mapping[str, Any], walkway: Walkway) -> Iterator[Fault]:
    """For each footfall analysis whose strip passes an edge of the bridge's deck."""
    for name, spec in analyses.items():
        if not (isinstance(spec, Footfall) and spec.deck is None and (whole := walkway.width)):
            continue
        if 2 * abs(spec.y or 0.0) + (spec.width or whole) > whole * (1 + 1e-9):
            cause = f"puts walkers off the deck, whose edges are at y = {-whole / 2:g} and {whole / 2:g}"
            mend = "give a `width` and a `y` that keep them between those"
            yield Fault(("analyses", name, "y" if spec.y else "width"), f"{cause}; {mend}")


def on_walkway(analyses: Mapping[str, Any], walkway: Walkway) -> Mapping[str, Any]:
    """With the deck of a bridge for each footfall analysis that names none. Its `y` is then the bridge's."""

    def placed(spec: Any) -> Any:
        if not isinstance(spec, Footfall) or spec.deck is not None:
            return spec
        y = (spec.y or 0.0) - walkway.middle
        return replace(spec, deck=walkway.parts, width=spec.width or walkway.width, y=y or None)

    if not any(isinstance(spec, Footfall) for spec in analyses.values()):
        return analyses
    return ReadOnlyDict({name: placed(spec) for name, spec in analyses.items()})
