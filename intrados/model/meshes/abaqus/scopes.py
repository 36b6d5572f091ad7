"""The nodes, elements and sets of a part, an instance or the assembly, each with numbers of its own."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from intrados.model.limits import MAX_MESH_LINES
from intrados.model.meshes.abaqus.elements import element_rows
from intrados.model.meshes.abaqus.keywords import Block, coordinate, filled, is_number, whole
from intrados.model.meshes.sources import Sources
from intrados.model.wording import shown, suggest

SetKind = Literal["NSET", "ELSET"]
Key = tuple[str, int]  # the name of an instance, or "" for the scope's own, and a number in it
_TWICE = "is defined twice; renumber one of them"


class Element(NamedTuple):
    kind: str
    nodes: list[str]
    block: Block


class Set(NamedTuple):
    name: str
    keys: dict[Key, None]


@dataclass(eq=False)
class Scope:
    """An instance starts with the nodes and elements of its part, and sees the part's sets behind its own."""

    name: str
    part: "Scope | None" = None
    blocks: list[Block] = field(default_factory=list)
    shell_sections: list[Block] = field(default_factory=list)
    instances: "dict[str, Scope]" = field(default_factory=dict)  # of the assembly, by folded name
    lone_part: bool = False  # the file has one part and no *INSTANCE, so any instance can only be that part
    nodes: dict[int, tuple[float, ...]] = field(default_factory=dict)
    elements: dict[int, Element] = field(default_factory=dict)
    # By folded name, as letter case does not tell sets apart.
    sets: dict[SetKind, dict[str, Set]] = field(default_factory=lambda: {"NSET": {}, "ELSET": {}})

    def read(self, sources: Sources) -> None:
        """Raises ValueError. Sets come last, as they may list nodes and elements that stand below them."""
        if self.part:
            sources.expand(4 * (len(self.part.nodes) + len(self.part.elements)))
            self.nodes, self.elements = dict(self.part.nodes), dict(self.part.elements)
        made: list[list[Key]] = []
        below: dict[tuple[SetKind, str], list[Key]] = {}
        for block in self.blocks:
            with block.blamed():
                made.append([("", number) for number in self._define(block)])
            if made[-1] and (name := block.options.get(_kind(block))):
                below.setdefault((_kind(block), name.casefold()), []).extend(made[-1])
        for block, keys in zip(self.blocks, made, strict=True):
            name = block.options.get(_kind(block))
            with block.blamed():
                if block.keyword in ("NSET", "ELSET"):
                    if not name:
                        raise ValueError(f"the set has no name; add {block.keyword}=")
                    keys = list(_Listing(self, block, below, sources).keys())
                if name:  # a set that is named again grows
                    grown = self.sets[_kind(block)].setdefault(name.casefold(), Set(name, {}))
                    grown.keys.update(dict.fromkeys(keys))

    def _define(self, block: Block) -> Iterator[int]:
        if block.keyword == "NODE":
            for first, *rest in map(filled, block.rows):
                if (number := whole(first)) in self.nodes:
                    raise ValueError(f"node {number} {_TWICE}")
                if not 1 <= len(rest) <= 3:
                    raise ValueError(
                        f"node {number} needs up to three coordinates, with commas, and no normal"
                    )
                self.nodes[number] = tuple(map(coordinate, rest))
                yield number
        elif block.keyword == "ELEMENT":
            kind = block.options.get("TYPE", "").upper()
            for number, nodes in element_rows(block, kind):
                if number in self.elements:
                    raise ValueError(f"element {number} {_TWICE}")
                self.elements[number] = Element(kind, nodes, block)
                yield number

    def find(self, kind: SetKind, name: str) -> Set | None:
        return self.sets[kind].get(name.casefold()) or (self.part.find(kind, name) if self.part else None)

    def owner(self, key: Key) -> "Scope":
        return self.instances[key[0]] if key[0] else self

    def has(self, kind: SetKind, key: Key) -> bool:
        return key[1] in (self.owner(key).nodes if kind == "NSET" else self.owner(key).elements)

    def key(self, kind: SetKind, number: int) -> Key:
        """A bare number that the assembly lacks can only be that of its instance, if it has just one."""
        if len(self.instances) == 1 and not self.has(kind, ("", number)):
            return next(iter(self.instances)), number
        return "", number

    def split(self, word: str) -> tuple[str, str]:
        """The instance and the rest of a word such as "rib-1.5". The instance is "" if the word has none."""
        instance, _, rest = word.replace('"', "").rpartition(".")
        return (instance.casefold(), rest) if instance.casefold() in self.instances else ("", word.strip('"'))

    def node_of(self, word: str) -> Key:
        instance, number = self.split(word)
        return (instance, whole(number)) if instance else self.key("NSET", whole(word))


def _kind(block: Block) -> SetKind:
    return "NSET" if block.keyword in ("NODE", "NSET") else "ELSET"


class _Listing:
    """What one *NSET or *ELSET lists. A set in it counts as it stands at that line, as in Abaqus."""

    def __init__(
        self, scope: Scope, block: Block, below: dict[tuple[SetKind, str], list[Key]], sources: Sources
    ) -> None:
        self.scope, self.block, self.below, self.sources = scope, block, below, sources
        self.kind = _kind(block)
        name = block.options.get("INSTANCE", "")
        self.instance = name.casefold()
        if name and self.instance not in scope.instances:
            if not scope.lone_part:
                hint = suggest(name, [each.name for each in scope.instances.values()])
                raise ValueError(f"there is no instance {shown(name)} here; {hint}")
            (self.instance,) = scope.instances

    def keys(self) -> Iterator[Key]:
        if self.kind == "NSET" and (elements := self.block.options.get("ELSET")):
            for key in self._set("ELSET", elements):
                owner = self.scope.owner(key)
                for instance, number in map(owner.node_of, owner.elements[key[1]].nodes):
                    yield instance or key[0], number
        for row in self.block.rows:
            if "GENERATE" in self.block.options:
                yield from self._range(filled(row))
            else:
                for word in filter(None, row):
                    yield from self._word(word)

    def _key(self, number: int) -> Key:
        return (self.instance, number) if self.instance else self.scope.key(self.kind, number)

    def _range(self, row: list[str]) -> Iterator[Key]:
        """It may have gaps."""
        first, last, step = (*map(whole, row), 1, 1)[:3]
        if not (2 <= len(row) <= 3 and step and 0 <= last - first <= step * MAX_MESH_LINES):
            raise ValueError("GENERATE needs a first number, a last one and a step")
        self.sources.expand((last - first) // step + 1)
        return (key for key in map(self._key, range(first, last + 1, step)) if self.scope.has(self.kind, key))

    def _word(self, word: str) -> Iterable[Key]:
        instance, rest = self.scope.split(word)
        if not is_number(rest if instance else word):
            return self._set(self.kind, word)
        key = (instance, int(rest)) if instance else self._key(int(word))
        if self.kind == "ELSET" and not self.scope.has(self.kind, key):
            raise ValueError(f"the set lists element {word}, which is not defined")
        return [key]

    def _set(self, kind: SetKind, word: str) -> list[Key]:
        scope, name = self.scope, word.strip('"')
        instance, rest = (self.instance, name) if self.instance else scope.split(word)
        if not instance and not scope.find(kind, name) and len(scope.instances) == 1:
            instance = next(iter(scope.instances))
        if instance and (found := scope.instances[instance].find(kind, rest)):
            keys = [(instance, number) for _, number in found.keys]
        elif found := scope.find(kind, name):
            keys = list(found.keys)
        elif (kind, name.casefold()) in self.below:  # CalculiX reads all nodes and elements before any set
            keys = self.below[kind, name.casefold()]
        else:
            cause = f"{shown(name)} is neither a number nor a set that is defined above this line"
            raise ValueError(f"{cause}; define it first, and put commas between numbers")
        self.sources.expand(len(keys))
        return keys
