"""Nodes, members and plates that come from a mesh file."""

from collections.abc import Mapping
from dataclasses import field
from typing import Any, Generic, Literal

from intrados.model.fields import Angle, Count, Length, MaterialName, Number, Positive, Q, SectionName, Stress
from intrados.model.records import record
from intrados.model.schema.common import Offset
from intrados.model.schema.plates import PlateFactors
from intrados.model.schema.structure import Release, Support
from intrados.model.trees import ReadOnlyDict

__all__ = ["MeshFile", "MeshMembers", "MeshPlates"]

_NO_ENTRIES: Mapping[str, Any] = ReadOnlyDict()


@record
class MeshMembers(Generic[Q]):
    """The keys of the member that each line of a group becomes."""

    section: SectionName | None = None
    kind: Literal["beam", "truss", "cable", "rigid"] = "beam"
    release: Release | None = None
    up: tuple[Number[Q], Number[Q], Number[Q]] | None = None
    roll: Angle[Q] | None = None
    offset: Offset[Q] | None = None
    divisions: Count[Q] | None = None


@record
class MeshPlates(Generic[Q]):
    """The keys of the plate that each face of a group becomes. Local z is turned to the side of `up`."""

    material: MaterialName
    thickness: Positive[Length[Q]]
    offset: Length[Q] | None = None
    factors: PlateFactors[Q] | None = None
    along: tuple[Number[Q], Number[Q], Number[Q]] | None = None
    up: tuple[Number[Q], Number[Q], Number[Q]] | None = None
    connection: Positive[Stress[Q]] | None = None
    averaging: Positive[Length[Q]] | None = None
    divisions: Count[Q] | None = None


@record
class MeshFile(Generic[Q]):
    """A mesh of lines and faces. The keys of `members`, `plates` and `supports` name its groups."""

    file: str
    length: str | None = None
    vertical: Literal["y", "z"] = "z"
    members: Mapping[str, MeshMembers[Q]] = field(default_factory=ReadOnlyDict)
    supports: Mapping[str, Support[Q]] = field(default_factory=ReadOnlyDict)
    skip: tuple[str, ...] = ()
    merge: bool | None = None
    plates: Mapping[str, MeshPlates[Q]] = _NO_ENTRIES  # no factory, so that a pickle without it still has it
