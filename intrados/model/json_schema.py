"""The model file's JSON Schema, for editors, from the same annotations that validate it.

It knows keys, keywords, types and bounds. Names, dimensions and rules across keys are checked on loading.
"""

import inspect
from collections.abc import Mapping
from dataclasses import MISSING
from math import inf
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from intrados.model.fields import NOT_NEGATIVE, Bounds, ByKey, Dimension, Name, OfValue, Whole
from intrados.model.schema import NAMED_SUPPORTS, Support
from intrados.model.schema.structure import Held
from intrados.model.tables import FORMAT
from intrados.model.trees import TAGS, file_fields, file_key
from intrados.model.validation import annotations

Schema = dict[str, Any]


def _number(noun: str, bounds: Bounds | None = None) -> Schema:
    schema: Schema = {"type": ["number", "string"], "description": f"{noun}, or a string that gives one"}
    if bounds:
        positive = 0 < bounds.low < 1e-300
        schema |= {"exclusiveMinimum": 0} if positive else {"minimum": bounds.low}
        schema |= {"maximum": bounds.high} if bounds.high < inf else {}
    return schema


def _table(properties: Schema, required: list[str]) -> Schema:
    schema = {"type": "object", "properties": properties, "additionalProperties": False}
    return schema | {"required": required} if required else schema


def _marked(mark: object, bounds: Any = None) -> Schema:
    match mark:
        case Dimension():
            return _number(mark.noun, bounds)
        case Whole():
            return {"type": ["integer", "string"], "minimum": 1, "maximum": mark.most}
        case Name():
            return {"type": ["string", "integer"], "description": f"the name of one {mark.noun}"}
        case OfValue():
            return _number("a figure in the units of `value`")
        case ByKey():
            return _table({key: _marked(each, NOT_NEGATIVE) for key, each in mark.dimensions}, [])
    raise TypeError(f"no schema for the mark {mark!r}")


def _schema(annotation: Any, records: Schema) -> Schema:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return _marked(*arguments[1:])
    if origin in (Union, UnionType):
        options = [_schema(option, records) for option in arguments if option is not NoneType]
        return {"anyOf": options} if len(options) > 1 else options[0]
    if origin is Literal:
        return {"enum": list(arguments)}
    if origin is tuple and arguments[-1] is Ellipsis:
        return {"type": "array", "items": _schema(arguments[0], records)}
    if origin is tuple:
        items = [_schema(item, records) for item in arguments]
        return {"type": "array", "items": items, "minItems": len(items), "maxItems": len(items)}
    if origin is Mapping:
        return {"type": "object", "additionalProperties": _schema(arguments[1], records)}
    if annotation in (bool, str):
        return {"type": "boolean" if annotation is bool else "string"}
    return _number("a number") if annotation is float else _record(origin or annotation, records)


def _record(kind: type, records: Schema) -> Schema:
    if kind.__name__ not in records:
        keys = {file_key(field): field for field in file_fields(kind)}
        no_default = {key for key, field in keys.items() if field.default is field.default_factory is MISSING}
        required = [key for key in keys if key in TAGS or key in no_default]
        schema = _table({key: _schema(field.type, records) for key, field in keys.items()}, required)
        # A dataclass with no docstring is given its signature as one.
        if kind.__doc__ and not kind.__doc__.startswith(f"{kind.__name__}("):
            schema["description"] = " ".join(inspect.cleandoc(kind.__doc__).split())
        if kind is Support:
            shorthands = [{"enum": list(NAMED_SUPPORTS)}, _schema(tuple[Held, ...], records)]
            schema = {"anyOf": [*shorthands, schema]}
        records[kind.__name__] = schema
    return {"$ref": f"#/definitions/{kind.__name__}"}


def json_schema() -> Schema:
    """In draft 7, which every editor reads."""
    records: Schema = {}
    tables = {key: _schema(annotation, records) for key, annotation in annotations().items()}
    keys = {"$schema": {"type": "string"}, "format": {"enum": [FORMAT]}, **tables}
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": f"Intrados model file, format {FORMAT}",
        **_table(keys, ["units"]),
        "definitions": dict(sorted(records.items())),
    }
