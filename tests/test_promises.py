"""What a release made public stays. samples/public-names.txt has a line for each name, with its arguments."""

import inspect
from importlib import import_module

from builders import ROOT
from typer.main import get_command

import intrados
from intrados.cli import app
from intrados.model import schema

MODULES = (
    "output.figures output.frames sections studies verification.checking verification.concrete "
    "verification.decks verification.nettleton verification.summation verification.walls"
)


def arguments(thing):
    """Those before a * may be given by position, and those marked = may be left out."""
    if not (inspect.isfunction(thing) or inspect.isclass(thing) or hasattr(thing, "__wrapped__")):
        return []
    if inspect.isclass(thing) and not hasattr(thing, "__match_args__"):
        return []
    words = []
    for one in inspect.signature(thing).parameters.values():
        if one.name.startswith("_") or one.name == "self":
            continue
        if one.kind >= one.KEYWORD_ONLY and "*" not in words:
            words.append("*")
        words.append(one.name + "=" * (one.default is not one.empty))
    return words


def surface():
    modules = [intrados, *(import_module(f"intrados.{name}") for name in MODULES.split())]
    things = {f"{one.__name__}.{name}": getattr(one, name) for one in modules for name in one.__all__}
    things |= {f"{schema.__name__}.{name}": one for name, one in vars(schema).items() if inspect.isclass(one)}
    for name, thing in list(things.items()):
        for key, member in inspect.getmembers(thing) if inspect.isclass(thing) else ():
            own = getattr(getattr(member, "fget", member), "__module__", None) or ""
            if own.startswith("intrados") and not key.startswith("_") and not inspect.isclass(member):
                things[f"{name}.{key}"] = member
    found = {name: arguments(thing) for name, thing in things.items()}
    for name, one in get_command(app).commands.items():
        given = [option for each in one.params for option in each.opts]
        flags = [f"{option}=" for option in given if option.startswith("-")]
        found[f"command:{name}"] = [*(option for option in given if not option.startswith("-")), "*", *flags]
    return found


def keeps(old, new):
    """Whether every call that suited the old arguments suits the new."""
    names = [[word.rstrip("=") for word in words] for words in (old, new)]
    by_position = names[0][: names[0].index("*")] if "*" in old else names[0]
    optional = {word for word in old if word.endswith("=")}
    needed = {word for word in new if not word.endswith("=")} - {"*"}
    in_order = names[1][: len(by_position)] == by_position
    return in_order and set(names[0]) - {"*"} <= set(names[1]) and optional <= set(new) and needed <= set(old)


def test_the_public_names_are_those_promised():
    lines = (ROOT / "tests/samples/public-names.txt").read_text(encoding="utf-8").splitlines()
    promised, found = {name: words for name, *words in map(str.split, lines)}, surface()
    assert [name for name, old in promised.items() if name not in found or not keeps(old, found[name])] == []
    assert [" ".join([name, *words]) for name, words in found.items() if name not in promised] == []
