"""Nodes and members that come from a mesh file."""

from collections.abc import Mapping
from dataclasses import field
from typing import Generic, Literal

from intrados.model.fields import Angle, Count, Number, Q, SectionName
from intrados.model.records import record
from intrados.model.schema.common import Offset
from intrados.model.schema.structure import Release, Support
from intrados.model.trees import ReadOnlyDict

__all__ = ["MeshFile", "MeshMembers"]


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
class MeshFile(Generic[Q]):
    """A line mesh. The keys of `members` and `supports` are the names of its groups."""

    file: str
    length: str | None = None
    vertical: Literal["y", "z"] = "z"
    members: Mapping[str, MeshMembers[Q]] = field(default_factory=ReadOnlyDict)
    supports: Mapping[str, Support[Q]] = field(default_factory=ReadOnlyDict)
    skip: tuple[str, ...] = ()
    merge: bool | None = None
