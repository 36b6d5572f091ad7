"""From the tree of a file to validated tables, with every fault listed at once.

An entry with a fault is left out but its name stays declared, so the checks across tables still run on
the rest and do not report the same mistake again.
"""

import gc
import pickle
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import fields, replace
from importlib import import_module
from types import GenericAlias
from typing import Any, NamedTuple, Protocol, cast, get_args, get_origin

from pydantic_core import ValidationError

from intrados.errors import Fault, ModelError, wrong_input
from intrados.model.checks import CHECKS
from intrados.model.checks.draft import Draft, PlacedLoad
from intrados.model.checks.outputs import check_outputs
from intrados.model.checks.stresses import warps
from intrados.model.compound import plain_loads
from intrados.model.expansion import Expander, Expansion, Generated, Known, Tree, merged
from intrados.model.limits import TOO_DEEP
from intrados.model.meshes.contents import Contents
from intrados.model.parsing.faults import Faults
from intrados.model.parsing.scalars import as_name
from intrados.model.parsing.scope import Scope
from intrados.model.parsing.validators import InvalidKey, spell_keys, validator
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
from intrados.model.tables import FORMAT, Tables
from intrados.model.trees import ReadOnlyDict, plain
from intrados.model.units import FORCE, LENGTH, find_unit, short_name
from intrados.model.wording import explain, shown, suggest

_ANNOTATIONS: dict[str, Any] = {field.name: field.type for field in fields(Tables)}
_NAMED_TABLES = [key for key, annotation in _ANNOTATIONS.items() if get_origin(annotation) is Mapping]
_KEYS = ("format", *_ANNOTATIONS)


class Kept(NamedTuple):
    """What one validation of a tree caches for the next, in which only parameters differ."""

    mesh: Contents | None = None
    constant: Mapping[str, Mapping[str, Any]] = ReadOnlyDict()  # by table, the entries that use no parameter
    mesh_warnings: tuple[Fault, ...] = ()


class AnalysisRules(Protocol):
    """What validation needs from the registry of analyses."""

    def schema(self) -> Any:
        """The union of their classes."""

    def with_defaults(self, tables: Mapping[str, Any], names: Mapping[str, Any]) -> Mapping[str, Output]:
        """The outputs, with the keys that may be left out."""

    def check_analyses(self, draft: Draft) -> Iterator[Fault]: ...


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


@_collector_paused()
def validate(
    given: object,
    overrides: Mapping[str, object],
    file: str | None,
    expander: Callable[[], Expander | None],
    kept: Kept,
) -> tuple[Draft, bytes, Kept]:
    """The tables, and a pickle of the tree as written but for `overrides`. Raises ModelError."""
    faults = Faults(file)
    tree = _top_level(given, faults)
    if overrides:
        tree["parameters"] = _override(tree.get("parameters", {}), overrides, faults)
    try:
        tree, written = _snapshot(tree)
    except RecursionError:
        raise wrong_input(TOO_DEEP, file) from None
    entries = {key: _entries(key, tree.get(key, {}), faults) for key in _NAMED_TABLES}
    scope = Scope(_units(tree.get("units"), faults), entries)
    faults.extend(scope.define(entries["parameters"]))
    values, expansion, kept = _tables(tree, scope, expander, kept, faults)
    values["outputs"] = _rules().with_defaults(values, entries)
    loads = _loads(values["cases"], scope, faults)
    loads, values["cases"] = plain_loads(loads, values, expansion, scope, faults)
    spatial = tree.get("plane") is None
    if not any_warps(values["sections"], spatial):
        values["supports"] = _plainly_fixed(values["supports"])
        if mesh := values["mesh"]:
            values["mesh"] = replace(mesh, supports=_plainly_fixed(mesh.supports))
    draft = Draft(**values, scope=scope, loads=loads, origins=faults.origins, spatial=spatial)
    for check in (*CHECKS, _rules().check_analyses, check_outputs):
        faults.extend(check(draft))
    for load_check in expansion.checks if expansion else ():
        faults.extend(fault for place, load in loads for fault in load_check(load, place, draft))
    faults.raise_any()
    return draft, written, kept


def any_warps(sections: Mapping[str, AnySection], spatial: bool) -> bool:
    return spatial and any(map(warps, sections.values()))


def _plainly_fixed(supports: Mapping[str, Support]) -> Mapping[str, Support]:
    """Where no section warps, a fixed support lists just the six freedoms, as programs expect of it."""
    fixed = (name for name, one in supports.items() if one.fix == NAMED_SUPPORTS["fixed"])
    return ReadOnlyDict({**supports, **{name: replace(supports[name], fix=FREEDOMS) for name in fixed}})


def annotations() -> dict[str, Any]:
    """What each top-level key may hold."""
    entries = {"sections": AnySection | Profile, "analyses": _rules().schema()}
    return _ANNOTATIONS | {key: GenericAlias(Mapping, (str, entry)) for key, entry in entries.items()}


def _tables(
    tree: Mapping[str, Any], scope: Scope, expander: Callable[[], Expander | None], kept: Kept, faults: Faults
) -> tuple[dict[str, Any], Expansion | None, Kept]:
    """Each table read on its own, with what a bridge or a mesh adds to it."""
    entries: Any = scope.names
    defined = ((name, scope.parameters.get(name)) for name in entries["parameters"])
    values: dict[str, Any] = {
        "title": faults.read(str, tree.get("title", ""), ("title",)),
        "units": scope.units,
        "parameters": ReadOnlyDict({name: value.number for name, value in defined if value}),
    }
    expansion, mesh, constant, types = None, kept.mesh, {}, annotations()
    mesh_warnings: tuple[Fault, ...] = ()
    for key, annotation in types.items():
        if key in entries and key not in values:
            values[key], constant[key] = _table(key, annotation, scope, faults, kept.constant.get(key, {}))
        elif key not in values:
            values[key] = faults.read(annotation, tree.get(key), (key,), scope)
        if key == "bridge" and "bridge" in tree:
            expansion = _add_bridge(values, entries, expander(), faults)
            for extended in ("materials", "sections"):
                values[extended] = _table(extended, types[extended], scope, faults, {})[0]
        if key == "mesh" and "mesh" in tree:
            mesh, mesh_warnings = _add_mesh(values, entries, mesh, faults)
    # Generated entries are bare numbers that may still depend on a parameter, and so may their names.
    return values, expansion, Kept(mesh, {} if expansion or mesh else constant, mesh_warnings)


def _add_bridge(values: Tree, entries: Tree, expand: Expander | None, faults: Faults) -> Expansion:
    """Add the generated entries. Their names are unknown until the bridge is valid, so faults raise."""
    if expand is None:
        faults.add(("bridge",), "this class cannot build a bridge; use intrados.Model")
    if expand is None or faults.found:
        raise ModelError(faults.found, faults.file)
    known = Known(values["units"], values["plane"] is not None, values["materials"], values["sections"])
    try:
        expansion = expand(values["bridge"], known)
    except ModelError as error:
        raise ModelError(error.faults, faults.file) from None
    _add_entries(entries, expansion, faults)
    return expansion


def _add_mesh(
    values: Tree, entries: Tree, kept: Contents | None, faults: Faults
) -> tuple[Contents, tuple[Fault, ...]]:
    from intrados.model.meshes.entries import contents_of, generate

    faults.raise_any()
    try:
        contents = kept or contents_of(values["mesh"], faults.file)
        generated, warnings = generate(values["mesh"], contents, values["units"])
    except ModelError as error:
        raise ModelError(error.faults, faults.file) from None
    _add_entries(entries, generated, faults)
    return contents, warnings


def _add_entries(entries: dict[str, Any], generated: Generated, faults: Faults) -> None:
    tables, clashes = merged(entries, generated)
    faults.extend(clashes)
    faults.raise_any()
    own = {place: key for place, key in generated.origins.items() if place[1] not in entries[str(place[0])]}
    faults.origins = {**faults.origins, **own}
    entries |= tables


def _snapshot(tree: dict[str, Any]) -> tuple[dict[str, Any], bytes]:
    """A copy that the caller cannot change afterwards. Pickling is ten times as quick as a deep copy."""
    with suppress(TypeError, AttributeError, pickle.PicklingError):
        return tree, pickle.dumps(tree)
    tree = plain(tree)  # it holds a mapping proxy, say, or a generator that can be read only once
    with suppress(TypeError, AttributeError, pickle.PicklingError):
        return tree, pickle.dumps(tree)
    return tree, b""  # what is left is neither number, text, list nor table, so it will be refused


def _override(given: object, overrides: Mapping[str, object], faults: Faults) -> dict[str, object]:
    parameters = dict(_entries("parameters", given, faults))
    for name, value in overrides.items():
        if name in parameters:
            parameters[name] = value
        else:
            hint = suggest(str(name), parameters)
            faults.add(("parameters",), f"there is no parameter {shown(name)} to set; {hint}")
    return parameters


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
    if not isinstance(given, Mapping):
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


def _table(
    key: str, annotation: Any, scope: Scope, faults: Faults, known: Mapping[str, Any]
) -> tuple[Mapping[str, Any], Mapping[str, Any]]:
    """The valid entries, and those of them that use no parameter. `known` ones are not read again."""
    name_type, entry_type = get_args(annotation)
    entries: Any = scope.names[key]
    table, constant = {}, dict(known)
    if entries:
        read = validator(entry_type).validate_python
        for name, entry in entries.items():
            if name in known:
                table[name] = known[name]
                continue
            if name_type is not str:
                faults.read(name_type, name, (key, name), scope)
            varying = scope.varying
            try:
                table[name] = read(entry, context=scope)
                if scope.parameters and scope.varying == varying:
                    constant[name] = table[name]
            except ValidationError as error:
                faults.add_invalid((key, name), error)
    return ReadOnlyDict(table), constant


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
