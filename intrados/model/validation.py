"""From the tree of a file to validated tables, with every fault listed at once.

An entry with a fault is left out but its name stays declared, so the checks across tables still run on
the rest and do not report the same mistake again.
"""

import gc
import pickle
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import fields, replace
from functools import cache, partial
from importlib import import_module
from types import GenericAlias
from typing import Any, NamedTuple, Protocol, cast, get_origin

from intrados.errors import Fault, ModelError, wrong_input
from intrados.model.checks import CHECKS
from intrados.model.checks.draft import Draft, PlacedLoad
from intrados.model.checks.masses import check_masses
from intrados.model.checks.outputs import check_outputs
from intrados.model.checks.running import run_checks
from intrados.model.checks.stresses import warps
from intrados.model.compound import plain_lanes, plain_loads
from intrados.model.expansion import Expander, Expansion, Generated, Known, Tree, merged
from intrados.model.limits import TOO_DEEP
from intrados.model.memo import Memo
from intrados.model.meshes.contents import Contents
from intrados.model.parsing.faults import Faults
from intrados.model.parsing.reader import Reader, Reading
from intrados.model.parsing.scalars import as_name
from intrados.model.parsing.scope import Scope
from intrados.model.parsing.validators import InvalidKey, spell_keys
from intrados.model.schema import (
    FREEDOMS,
    NAMED_SUPPORTS,
    AnyLoad,
    AnySection,
    Output,
    Profile,
    Support,
    Units,
)
from intrados.model.schema.footfall import off_walkway, on_walkway
from intrados.model.tables import FORMAT, Tables
from intrados.model.trees import ReadOnlyDict, plain
from intrados.model.units import FORCE, LENGTH, find_unit, short_name
from intrados.model.wording import explain, shown, suggest

_ANNOTATIONS: dict[str, Any] = {field.name: field.type for field in fields(Tables)}
_NAMED_TABLES = [key for key, annotation in _ANNOTATIONS.items() if get_origin(annotation) is Mapping]
_KEYS = ("format", *_ANNOTATIONS)
_SECTIONS = GenericAlias(Mapping, (str, AnySection | Profile))


class Kept(NamedTuple):
    """What a model keeps of its mesh file. Stored pickles name this class, and give it these three fields."""

    mesh: Contents | None = None
    unused: object = None
    mesh_warnings: tuple[Fault, ...] = ()


class AnalysisRules(Protocol):
    """What validation needs from the registry of analyses."""

    def schema(self) -> Any:
        """The union of their classes."""

    def with_defaults(self, tables: Mapping[str, Any], names: Mapping[str, Any]) -> Mapping[str, Output]:
        """The outputs, with the keys that may be left out."""

    def check_analyses(self, draft: Draft) -> Iterator[Fault]: ...


@cache
def _rules() -> AnalysisRules:
    """The analyses plug into the model from the layer above it, so their registry is found by name."""
    return cast(AnalysisRules, import_module("intrados.analyses.registry"))


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Making many entries would otherwise have the garbage collector walk them again and again."""
    running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if running:
            gc.enable()


class Validated(NamedTuple):
    draft: Draft
    scope: Scope
    kept: Kept


@_collector_paused()
def written_tree(given: object, overrides: Mapping[str, object], faults: Faults) -> tuple[Tree, bytes]:
    """The tree as written but for `overrides`, and a pickle of it."""
    tree = _top_level(given, faults)
    try:
        return _snapshot(overridden(tree, overrides, faults))
    except RecursionError:
        raise wrong_input(TOO_DEEP, faults.file) from None


@_collector_paused()
def validate(
    tree: Tree, faults: Faults, expander: Callable[[], Expander | None], kept: Kept, memo: Memo
) -> Validated:
    """`memo` is shared only by trees that differ in nothing but their parameters. Raises ModelError."""
    earlier: Reading | None = memo.latest(Reading)
    entries = {key: _entries(key, tree[key], faults) if key in tree else {} for key in _NAMED_TABLES}
    scope = Scope(earlier.declared.units if earlier else _units(tree.get("units"), faults), entries)
    faults.extend(scope.define(entries["parameters"]))
    reader = Reader(scope, faults, earlier)
    values, expansion, kept = _tables(tree, reader, expander, kept)
    spatial, declared = tree.get("plane") is None, reader.declared()
    loads = _complete(values, expansion, reader, declared, spatial)
    draft = Draft(**values, scope=declared, loads=loads, origins=faults.origins, spatial=spatial)
    faults.extend(
        run_checks((*CHECKS, check_masses, _rules().check_analyses, check_outputs), draft, reader.steps)
    )
    for load_check in expansion.checks if expansion else ():
        faults.extend(fault for place, load in loads for fault in load_check(load, place, draft))
    faults.raise_any()
    if scope.parameters:
        memo.keep(Reading, reader.reading())
    return Validated(draft, scope, kept)


def _complete(
    values: Tree, expansion: Expansion | None, reader: Reader, declared: Scope, spatial: bool
) -> list[PlacedLoad]:
    """Fills in what the tables leave to be understood, and returns the loads."""
    scope, faults, recall = reader.scope, reader.faults, reader.steps.recall
    if expansion and expansion.asides:
        read = values["analyses"], values["groups"], expansion.asides
        values["analyses"] = recall("lanes", partial(plain_lanes, *read), *read)
    if expansion and expansion.walkway:
        walked = values["analyses"], expansion.walkway
        faults.extend(off_walkway(*walked))
        values["analyses"] = recall("walkways", partial(on_walkway, *walked), *walked)
    fill = partial(_rules().with_defaults, values, scope.names)
    values["outputs"] = recall("outputs", fill, values["outputs"], values["analyses"], declared)
    if values["mesh"] and values["mesh"].plates:
        _place_outputs(values, reader)

    def loads() -> tuple[list[PlacedLoad], Any]:
        return plain_loads(_loads(values["cases"], scope, faults), values, expansion, scope, faults)

    placed, values["cases"] = recall("loads", loads, values["cases"], values["groups"], expansion, declared)
    if not any_warps(values["sections"], spatial):
        values["supports"] = recall("fixed", partial(_plainly_fixed, values["supports"]), values["supports"])
        if mesh := values["mesh"]:
            values["mesh"] = replace(mesh, supports=_plainly_fixed(mesh.supports))
    return placed


def _place_outputs(values: Tree, reader: Reader) -> None:
    from intrados.model.meshes.plates.places import outputs_at_nodes

    def place() -> tuple[Mapping[str, Output], list[Fault]]:
        plates, origins = values["plates"].items(), reader.faults.origins
        cells = {name: plate for name, plate in plates if origins.get(("plates", name), ("",))[0] == "mesh"}
        return outputs_at_nodes(values["outputs"], values["nodes"], cells)

    read = (values[key] for key in ("outputs", "nodes", "plates"))
    values["outputs"], faults = reader.steps.recall("outputs at nodes", place, *read)
    reader.faults.extend(faults)


def any_warps(sections: Mapping[str, AnySection], spatial: bool) -> bool:
    return spatial and any(map(warps, sections.values()))


def _plainly_fixed(supports: Mapping[str, Support]) -> Mapping[str, Support]:
    """Where no section warps, a fixed support lists just the six freedoms, as programs expect of it."""
    fixed = (name for name, one in supports.items() if one.fix == NAMED_SUPPORTS["fixed"])
    return ReadOnlyDict({**supports, **{name: replace(supports[name], fix=FREEDOMS) for name in fixed}})


def _annotation(key: str) -> Any:
    if key == "analyses":
        return GenericAlias(Mapping, (str, _rules().schema()))
    return _SECTIONS if key == "sections" else _ANNOTATIONS[key]


def annotations() -> dict[str, Any]:
    """What each top-level key may hold."""
    return {key: _annotation(key) for key in _ANNOTATIONS}


def _tables(
    tree: Mapping[str, Any], reader: Reader, expander: Callable[[], Expander | None], kept: Kept
) -> tuple[dict[str, Any], Expansion | None, Kept]:
    """Each table read on its own, with what a bridge or a mesh adds to it."""
    scope, entries = reader.scope, reader.scope.names
    defined = ((name, scope.parameters.get(name)) for name in entries["parameters"])
    values: dict[str, Any] = {
        "title": reader.value("title", str, tree.get("title", "")),
        "units": scope.units,
        "parameters": ReadOnlyDict({name: value.number for name, value in defined if value}),
    }
    expansion, generated = None, dict[str, Tree]()

    def table(key: str) -> Any:
        return reader.table(key, partial(_annotation, key), generated.get(key))

    for key, annotation in _ANNOTATIONS.items():
        if key in entries and key not in values:
            values[key] = table(key)
        elif key not in values:
            values[key] = reader.value(key, annotation, tree[key]) if key in tree else None
        if key == "bridge" and "bridge" in tree:
            expansion = _expanded(values, expander(), reader)
            _add_entries(generated, expansion, reader)
            values |= {key: table(key) for key in ("materials", "sections") if key in generated}
        if key == "mesh" and "mesh" in tree:
            made, kept = _meshed(values, kept.mesh, reader)
            _add_entries(generated, made, reader)
    return values, expansion, kept


def _expanded(values: Tree, expand: Expander | None, reader: Reader) -> Expansion:
    """The names of the generated entries are unknown until the bridge is valid, so faults raise."""
    faults = reader.faults
    if expand is None:
        faults.add(("bridge",), "this class cannot build a bridge; use intrados.Model")
    if expand is None or faults.found:
        raise ModelError(faults.found, faults.file)
    bridge, materials, sections = values["bridge"], values["materials"], values["sections"]
    known = Known(values["units"], values["plane"] is not None, materials, sections)
    try:
        return reader.steps.recall("bridge", partial(expand, bridge, known), bridge, materials, sections)
    except ModelError as error:
        raise ModelError(error.faults, faults.file) from None


def _meshed(values: Tree, kept: Contents | None, reader: Reader) -> tuple[Generated, Kept]:
    from intrados.model.meshes.entries import contents_of, generate

    reader.faults.raise_any()
    try:
        contents = kept or contents_of(values["mesh"], reader.faults.file)
        make = partial(generate, values["mesh"], contents, values["units"])
        generated, warnings = reader.steps.recall("mesh", make, values["mesh"], contents)
    except ModelError as error:
        raise ModelError(error.faults, reader.faults.file) from None
    return generated, Kept(contents, None, warnings)


def _add_entries(generated: dict[str, Tree], more: Generated, reader: Reader) -> None:
    """Adds them to the scope's names, and to the entries that are `generated` so far."""
    entries: Any = reader.scope.names
    faults, (tables, clashes) = reader.faults, merged(entries, more)
    faults.extend(clashes)
    faults.raise_any()
    own = {place: key for place, key in more.origins.items() if place[1] not in entries[place[0]]}
    faults.origins = {**faults.origins, **own}
    entries |= tables
    for key, made in more.tables.items():
        generated[key] = made | generated[key] if key in generated else made
    reader.names_added()


def _snapshot(tree: dict[str, Any]) -> tuple[dict[str, Any], bytes]:
    """A copy that the caller cannot change afterwards. Pickling is ten times as quick as a deep copy."""
    with suppress(TypeError, AttributeError, pickle.PicklingError):
        return tree, pickle.dumps(tree)
    tree = plain(tree)  # it holds a mapping proxy, say, or a generator that can be read only once
    with suppress(TypeError, AttributeError, pickle.PicklingError):
        return tree, pickle.dumps(tree)
    return tree, b""  # what is left is neither number, text, list nor table, so it will be refused


def overridden(tree: Tree, overrides: Mapping[str, object], faults: Faults) -> Tree:
    """The tree with other values for some of its parameters."""
    if not overrides:
        return tree
    parameters = dict(_entries("parameters", tree.get("parameters", {}), faults))
    for name, value in overrides.items():
        if name in parameters:
            parameters[name] = value
        else:
            hint = suggest(str(name), parameters)
            faults.add(("parameters",), f"there is no parameter {shown(name)} to set; {hint}")
    return tree | {"parameters": parameters}


def _top_level(given: object, faults: Faults) -> dict[str, Any]:
    try:
        tree = spell_keys(given, (*_KEYS, "$schema"))  # a JSON file tells its editor where the schema is
    except ValueError as error:
        raise wrong_input(f"the model {error}", faults.file) from None
    version = tree.get("format", FORMAT)
    if type(version) not in (int, float, str) or version not in (FORMAT, str(FORMAT)):
        faults.add(("format",), f"this version of Intrados reads format {FORMAT}, not {shown(version)}")
        faults.raise_any()
    for key, value in tree.items():
        if isinstance(value, InvalidKey):
            faults.add((key,), explain(value.error))
    return {key: value for key, value in tree.items() if key in _KEYS} | {"format": FORMAT}


def _entries(key: str, given: object, faults: Faults) -> Mapping[str, Any]:
    """A table's entries, still as written, by name."""
    if not isinstance(given, dict | Mapping):
        faults.add((key,), f"must be a table of named entries, not {shown(given)}")
        return {}
    if set(map(type, given)) <= {str}:
        return given
    entries: dict[str, Any] = {}
    for written, entry in given.items():
        try:
            if (name := as_name(written)) in entries:
                faults.add((key, name), "is defined twice; rename one")
            entries[name] = entry
        except ValueError as error:
            faults.add((key,), f"each key {error}")
    return entries


def _units(given: object, faults: Faults) -> Units:
    """Newtons and metres stand in for units with a fault, so that the rest can be read."""
    names = {"force": "N", "length": "m"}
    if given is None:
        faults.add(("units",), 'this key is required; add, for example, { force = "kN", length = "m" }')
    elif units := faults.read(Units, given, ("units",)):
        for key, powers, examples in (("force", FORCE, "kN or kip"), ("length", LENGTH, "m or ft")):
            name = getattr(units, key).strip()
            try:
                if find_unit(name).powers != powers:
                    raise ValueError(f"{shown(name)} is not a unit of {key}; use one such as {examples}")
                names[key] = short_name(name)
            except ValueError as error:
                faults.add(("units", key), explain(error))
    return Units(**names)


def _loads(cases: Mapping[str, Any], scope: Scope, faults: Faults) -> list[PlacedLoad]:
    """Every valid load, even in a case that has a fault elsewhere, and the faults of all the others."""
    loads: list[PlacedLoad] = []
    written: Any = scope.names["cases"]
    for name, case in written.items():
        if name in cases:
            loads += [(("cases", name, "loads", i), load) for i, load in enumerate(cases[name].loads)]
        elif isinstance(case, Mapping) and isinstance(case.get("loads"), list | tuple):
            for i, given in enumerate(case["loads"]):
                place = ("cases", name, "loads", i)
                if load := faults.read(AnyLoad, given, place, scope):
                    loads.append((place, load))
    return loads
