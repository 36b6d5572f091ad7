"""The top level of a model file."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Literal

from intrados.model.fields import CaseName, MemberOrPlate, NodeName, Number
from intrados.model.schema import (
    AnyBridge,
    AnySection,
    Case,
    Mass,
    Material,
    Member,
    MeshFile,
    NodeOn,
    Output,
    Plate,
    Point,
    Support,
    Units,
)
from intrados.model.schema.common import Analysis

FORMAT = 1


@dataclass(frozen=True, kw_only=True, repr=False)
class Tables:
    """Each field is a key of the file, and is validated from its annotation."""

    title: str
    units: Units
    plane: Literal["xz"] | None
    parameters: Mapping[str, float]
    materials: Mapping[str, Material]
    sections: Mapping[str, AnySection]
    bridge: AnyBridge | None
    mesh: MeshFile | None
    nodes: Mapping[str, Point | NodeOn]
    members: Mapping[str, Member]
    plates: Mapping[str, Plate]
    groups: Mapping[str, tuple[MemberOrPlate, ...]]
    supports: Mapping[NodeName, Support]
    cases: Mapping[str, Case]
    combinations: Mapping[str, Mapping[CaseName, Number]]
    analyses: Mapping[str, Analysis]
    outputs: Mapping[str, Output]
    masses: Mapping[NodeName, Mass]

    def members_in(self, names: Iterable[str]) -> list[str]:
        """The members that these names of members and groups stand for, each once."""
        found = self._parts_in(names)
        return [name for name in found if name not in self.plates] if self.plates else found

    def plates_in(self, names: Iterable[str]) -> list[str]:
        """The same for plates."""
        return [name for name in self._parts_in(names) if name in self.plates]

    def _parts_in(self, names: Iterable[str]) -> list[str]:
        return list(dict.fromkeys(part for name in names for part in self.groups.get(name, (name,))))
