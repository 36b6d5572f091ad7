"""The slab of a `[bridge]`, which becomes one plate or several."""

from typing import Generic

from intrados.model.fields import Count, Length, MaterialName, Positive, Q, Stress
from intrados.model.records import record
from intrados.model.schema.plates import PlateFactors

__all__ = ["DeckSlab"]


@record
class DeckSlab(Generic[Q]):
    """`offset` is the height of its middle surface above the deck's axis. By default it lies on its beams.

    The other keys are those of a plate whose AB runs along the bridge.
    """

    material: MaterialName
    thickness: Positive[Length[Q]]
    offset: Length[Q] | None = None
    connection: Positive[Stress[Q]] | None = None
    factors: PlateFactors[Q] | None = None
    divisions: Count[Q] | tuple[Count[Q], Count[Q]] | None = None
