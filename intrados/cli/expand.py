"""`intrados expand`"""

import json
from collections.abc import Iterator, Mapping
from typing import Annotated, Any

import typer

from intrados.cli.common import File, Settings, read, reported, warn

AsJson = Annotated[bool, typer.Option("--json", help="Print JSON in place of TOML.")]
_FIRST = ("type", "shape")


def expand(file: File, settings: Settings = None, as_json: AsJson = False) -> None:
    """Print the plain model that a file stands for.

    Its [bridge] or [mesh] is replaced by nodes, members and supports, and every expression by a number.
    """
    with reported(file, as_json):
        model = read(file, settings)
    tree = model.expanded()
    text = json.dumps(tree, indent=2) if as_json else "\n".join(_lines(tree))
    # As bytes, since TOML is UTF-8 whatever the terminal's code page.
    typer.echo(text.encode(errors="replace"))
    warn(model.warnings)


def _lines(tree: Mapping[str, Any]) -> Iterator[str]:
    """One entry or load to a line, where tomli-w alone would give each entry a table of its own."""
    tables = {key: table for key, table in tree.items() if isinstance(table, Mapping) and key != "units"}
    yield from (_pair(key, value) for key, value in tree.items() if key not in tables)
    for key, table in tables.items():
        yield f"\n[{key}]"
        for name, entry in table.items():
            if key == "cases":
                yield f"{_key(name)}.loads = ["
                yield from (f"  {_inline(load)}," for load in entry["loads"])
                yield "]"
            else:
                yield _pair(name, entry)


def _pair(key: str, value: object) -> str:
    return f"{_key(key)} = {_inline(value)}"


def _key(key: str) -> str:
    import tomli_w

    return tomli_w.dumps({key: 0}).removesuffix(" = 0\n")


def _inline(value: object) -> str:
    import tomli_w

    if isinstance(value, Mapping):
        pairs = ", ".join(_pair(key, value[key]) for key in sorted(value, key=lambda key: key not in _FIRST))
        return f"{{ {pairs} }}" if pairs else "{}"
    if isinstance(value, list):
        return f"[{', '.join(map(_inline, value))}]"
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        value = int(value)
    return tomli_w.dumps({"v": value}).removeprefix("v = ").removesuffix("\n")
