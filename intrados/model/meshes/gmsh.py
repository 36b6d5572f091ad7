"""Reads the nodes, elements and physical groups of a Gmsh file: versions 2.2, 4.0 and 4.1, text or binary.

meshio's reader is not used, as it loses groups without a word: it keeps only the first unnamed group of an
entity, and only one of the groups that have the same name.
"""

import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from intrados.model.meshes.contents import Contents, Label
from intrados.model.meshes.sources import Sources, in_utf8
from intrados.model.meshes.stream import Stream, counts, parsed
from intrados.model.wording import few, shown

_POINT = 15
_LINES = {1: 2, 8: 3, 26: 4, 27: 5, 28: 6, 62: 7, 63: 8, 64: 9, 65: 10, 66: 11}  # the nodes of each type
_FACES = {2: "triangle", 3: "quad", 9: "triangle6", 10: "quad9", 16: "quad8"}
_CORNERS = {"triangle": 3, "quad": 4, "tetra": 4, "pyramid": 5, "wedge": 6, "hexahedron": 8}
_NAME = re.compile(r'(\d)\s+(-?\d{1,10})\s+"?(.*?)"?')


class _Element(NamedTuple):
    number: int
    kind: int
    nodes: list[int]
    groups: list[int]  # in version 4, the tag is negative if the group takes the curve backwards


def _shape(kind: int) -> tuple[str, int]:
    """The name of a type of element, and the count of its nodes."""
    if kind == _POINT or kind in _LINES:
        return ("line", _LINES[kind]) if kind in _LINES else ("vertex", 1)
    if (name := _FACES.get(kind)) is None:
        from meshio.gmsh import gmsh_to_meshio_type

        if (name := gmsh_to_meshio_type.get(kind)) is None:
            raise ValueError(f"the element type {kind} is not known")
    return name, _CORNERS.get(name) or int(re.sub(r"\D", "", name))


class _File:
    """The sections of a file, as they are read."""

    def __init__(self, stream: Stream) -> None:
        self.stream = stream
        self.version = ""
        self.size = "u8"  # the type of a count
        self.names: dict[tuple[int, int], str] = {}  # by dimension and tag
        self.entities: dict[tuple[int, int], list[int]] = {}  # the groups of each
        self.interfaces: set[tuple[int, int]] = set()  # entities that only mark where partitions meet
        self.nodes: dict[int, tuple[float, ...]] = {}
        self.elements: list[_Element] = []

    def read(self) -> None:
        readers = {
            "MeshFormat": self._format,
            "PhysicalNames": self._names,
            "Entities": self._entities,
            "PartitionedEntities": self._partitioned_entities,
            "Nodes": self._nodes,
            "ParametricNodes": self._parametric_nodes,
            "Elements": self._elements,
        }
        seen = set()
        while heading := self.stream.line():
            section = heading[1:]
            if heading[0] != "$" or not (self.version or section in ("MeshFormat", "Comments")):
                expected = "a section, such as $Nodes," if self.version else "$MeshFormat"
                raise ValueError(f"{shown(heading)} stands where {expected} should")
            if section not in readers:
                self._pass_over(section)
                continue
            if section in seen and section != "MeshFormat":
                raise ValueError(f"it has two sections {heading}")
            seen.add(section)
            readers[section]()
            if self.stream.line() != f"$End{section}":
                raise ValueError(f"{heading} does not end where its counts say that it should")
        if "Elements" not in seen:
            raise ValueError("it has no section $Elements")

    def _pass_over(self, section: str) -> None:
        end = self.stream.data.find(f"$End{section}".encode(), self.stream.position)
        if end < 0:
            raise ValueError(f"the section {shown(section)} has no end")
        self.stream.position = end
        self.stream.line()

    def _format(self) -> None:
        line = self.stream.line()
        if not (found := re.fullmatch(r"(2|2\.\d|4|4\.[01])\s+([01])\s+([48])", line)):
            raise ValueError(f"the format {shown(line)} is not known")
        # Gmsh writes version 4.0 as "4".
        self.version = "2" if found[1][0] == "2" else "4.1" if found[1] == "4.1" else "4.0"
        self.size = f"u{found[3]}" if self.version == "4.1" else "u8"
        if found[2] == "1":
            self.stream.byte_order = "<" if self.stream.raw(4)[0] else ">"

    def _count(self) -> int:
        """One that is text even in a binary file."""
        return counts([self.stream.line()])[0]

    def _names(self) -> None:
        for _ in range(self._count()):
            line = self.stream.line()
            if not (found := _NAME.fullmatch(line)):
                raise ValueError(f"{shown(line)} is not the dimension, tag and name of a group")
            self.names[int(found[1]), abs(int(found[2]))] = found[3]

    def _tags(self) -> list[int]:
        return self.stream.numbers("i4", *self.stream.numbers(self.size))

    def _entities(self, partitioned: bool = False) -> None:
        stream = self.stream
        for dimension, count in enumerate(stream.numbers(self.size, 4)):
            for _ in range(count):
                (tag,) = stream.numbers("i4")
                if partitioned:
                    if stream.numbers("i4", 2)[0] > dimension:
                        self.interfaces.add((dimension, tag))
                    self._tags()
                stream.array("f8", 3 if dimension == 0 and self.version == "4.1" else 6)
                self.entities[dimension, tag] = self._tags()
                if dimension:
                    self._tags()

    def _partitioned_entities(self) -> None:
        _, ghosts = self.stream.numbers(self.size, 2)
        self.stream.array("i4", 2 * ghosts)
        self._entities(partitioned=True)

    def _add_node(self, tag: int, coordinates: list[float]) -> None:
        if tag in self.nodes:
            raise ValueError(f"node {tag} is defined twice")
        self.nodes[tag] = tuple(coordinates[:3])

    def _blocks(self, what: str) -> Iterator[tuple[int, int, int, int]]:
        """The dimension, entity, type and size of each block of version 4."""
        blocks, total, *_ = self.stream.numbers(self.size, 4 if self.version == "4.1" else 2)
        found = 0
        for _ in range(blocks):
            first, second, kind = self.stream.numbers("i4", 3)
            (count,) = self.stream.numbers(self.size)
            found += count
            yield (first, second, kind, count) if self.version == "4.1" else (second, first, kind, count)
        if found != total:
            raise ValueError(f"it announces {total} {what}, and has {found}")

    def _nodes(self) -> None:
        stream = self.stream
        blocks = [(0, 0, 0, self._count())] if self.version == "2" else self._blocks("nodes")
        for dimension, _, parametric, count in blocks:
            width = 3 + (abs(dimension) if parametric else 0)
            if self.version == "4.1":
                tags = stream.numbers(self.size, count)
                rows = stream.array("f8", count * width).reshape(count, width).tolist()
                for tag, row in zip(tags, rows, strict=True):
                    self._add_node(tag, row)
            else:
                for _ in range(count):
                    self._add_node(stream.numbers("i4")[0], stream.numbers("f8", width))

    def _parametric_nodes(self) -> None:
        for _ in range(self._count()):
            self._add_node(self.stream.numbers("i4")[0], self.stream.numbers("f8", 3))
            dimension, _ = self.stream.numbers("i4", 2)
            self.stream.array("f8", dimension % 3)

    def _elements(self) -> None:
        if self.version == "2":
            self._elements_of_version_2()
            return
        for dimension, entity, kind, count in self._blocks("elements"):
            width = 1 + _shape(kind)[1]
            rows = self.stream.array(self.size if self.version == "4.1" else "i4", count * width)
            if self.entities and (dimension, entity) not in self.entities:
                raise ValueError(f"entity {entity} has elements, and is missing from $Entities")
            if (dimension, entity) not in self.interfaces:
                groups = self.entities.get((dimension, entity), [])
                listed = rows.reshape(-1, width).tolist()
                self.elements += [_Element(row[0], kind, row[1:], groups) for row in listed]

    def _rows_of_version_2(self) -> Iterator[tuple[int, int, list[int], list[int]]]:
        """The number, type, tags and nodes of each."""
        stream, left = self.stream, self._count()
        while left > 0:
            if stream.byte_order:
                kind, count, tags = stream.numbers("u4", 3)
                width = 1 + tags + _shape(kind)[1]
                for row in stream.array("i4", count * width).reshape(count, width).tolist():
                    yield row[0], kind, row[1 : 1 + tags], row[1 + tags :]
            else:
                count, row = 1, parsed(stream.line().split(), "i8").tolist()
                if len(row) < 4 or row[2] < 0 or len(row) != 3 + row[2] + _shape(row[1])[1]:
                    raise ValueError("an element does not have the tags and nodes that it announces")
                yield row[0], row[1], row[3 : 3 + row[2]], row[3 + row[2] :]
            left -= count

    def _elements_of_version_2(self) -> None:
        """An element is written again for each further group of its entity. Any other twin is a new one."""
        twins: dict[tuple[int, ...], list[_Element]] = {}
        written: Counter[tuple[int, ...]] = Counter()
        for number, kind, tags, nodes in self._rows_of_version_2():
            group, entity = (*tags, 0, 0)[:2]
            key = (kind, entity, *sorted(nodes))
            like, index = twins.setdefault(key, []), written[group, *key]
            written[group, *key] += 1
            if index == len(like):
                like.append(_Element(number, kind, nodes, []))
                self.elements.append(like[index])
            if group:
                like[index].groups.append(abs(group))


def _contents(path: str, file: _File, sources: Sources) -> Contents:
    order = {tag: number for number, tag in enumerate(file.nodes, 1)}
    mesh = Contents(path, {order[tag]: place for tag, place in file.nodes.items()})
    # The first group that holds a point alone names it, so the order must not depend on the version.
    groups: dict[tuple[int, int], list[Label]] = {key: [] for key in file.names}
    backwards = set()
    for number, kind, nodes, tags in file.elements:
        if missing := [node for node in nodes if node not in order]:
            raise ValueError(f"an element has node {missing[0]}, which the file does not define")
        label: Label
        if kind == _POINT:
            dimension, label = 0, order[nodes[0]]
        elif kind in _LINES:
            first, last, *inner = (order[node] for node in nodes)
            dimension, label = 1, len(mesh.lines) + 1
            mesh.lines[label] = (first, *inner, last)
            if tags and tags[0] < 0:
                backwards.add(-tags[0])
        elif kind in _FACES:
            dimension, label = 2, mesh.add_face(number, _FACES[kind], tuple(order[node] for node in nodes))
        else:
            mesh.other_cells[_shape(kind)[0]] += 1
            continue
        sources.expand(len(tags))
        for tag in dict.fromkeys(map(abs, tags)):
            groups.setdefault((dimension, tag), []).append(label)
    names = {key: file.names.get(key) or f"physical_{key[1]}" for key in groups}
    for key, labels in groups.items():
        if labels:
            of_dimension = (mesh.point_groups, mesh.line_groups, mesh.face_groups)[key[0]]
            of_dimension.setdefault(names[key], []).extend(labels)
    if backwards:
        cause = (
            f"the group {few([names[1, tag] for tag in sorted(backwards)])} lists a curve with a minus sign"
        )
        effect = "its members still run as it was drawn, whereas version 2.2 of the file turns them round"
        mesh.notes.append(f"{cause}; {effect}; draw the curve the way that it should run, and drop the sign")
    return mesh


def read_gmsh(path: str, data: bytes, sources: Sources) -> Contents:
    """Raises ValueError."""
    file = _File(Stream(in_utf8(data)))
    try:
        file.read()
    except ValueError as error:
        remedy = "save it again from Gmsh, as version 4.1 or 2.2"
        raise ValueError(f"it is damaged {file.stream.place()}: {error}; {remedy}") from None
    return _contents(path, file, sources)
