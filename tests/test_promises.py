"""What a release made public stays. samples/public-names.txt has a line for each name, with its arguments."""

import inspect
from dataclasses import FrozenInstanceError
from importlib import import_module

import pytest
from builders import CANTILEVER, ROOT, nodal, span
from typer.main import get_command

import intrados
from intrados.cli import app
from intrados.model import schema

MODULES = (
    "output.figures output.frames sections studies verification.checking verification.concrete "
    "verification.decks verification.nettleton verification.summation verification.walls"
)
STRUT = span(CANTILEVER, nodal("B", fx=-100)) | {"analyses": {"path": {"type": "path", "load": "load"}}}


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


def returned():
    """One of each object that a run gives. Their classes are not public, so each goes by what it is."""
    result = intrados.run(intrados.load(ROOT / "tests/samples/every-analysis-1.toml"))
    response, stage = result["linear"]["dead"], result["stages"]["hung"]
    place, path = {"member": "rib", "at": 0.25}, intrados.run(intrados.load(STRUT))["path"]
    extreme = result["moving"].extreme("My", "min", **place)
    return {name: result[name] for name, spec in result.model.analyses.items() if name == spec.type} | {
        "result": result,
        "check": result.checks[0],
        "response": response,
        "diagram": response.along("rib"),
        "extremes": response.extremes("rib", "My"),
        "buckling_mode": result["buckling"].modes[0],
        "path": path,
        "critical_point": path.critical_points[0],
        "vibration_mode": result["modal"].modes[0],
        "stage": stage,
        "adjustment": stage.adjustments[0],
        "stage_envelope": result["stages"].envelope("My", member="rib"),
        "camber": result["stages"].camber("rib"),
        "sharing": result["interaction"].along(),
        "influence_line": result["influence"].line("My", **place),
        "envelope": result["moving"].envelope("rib", "My"),
        "moving_extreme": extreme,
        "placement": extreme.placements[0],
        "design_extreme": result["design"].extreme("My", "min", **place),
        "matrices": intrados.matrices(result.model, "dead"),
    }


def promised_names():
    lines = (ROOT / "tests/samples/public-names.txt").read_text(encoding="utf-8").splitlines()
    return {name: words for name, *words in map(str.split, lines)}


def keeps(old, new):
    """Whether every call that suited the old arguments suits the new."""
    names = [[word.rstrip("=") for word in words] for words in (old, new)]
    by_position = names[0][: names[0].index("*")] if "*" in old else names[0]
    optional = {word for word in old if word.endswith("=")}
    needed = {word for word in new if not word.endswith("=")} - {"*"}
    in_order = names[1][: len(by_position)] == by_position
    return in_order and set(names[0]) - {"*"} <= set(names[1]) and optional <= set(new) and needed <= set(old)


def test_the_public_names_are_those_promised():
    promised = {name: words for name, words in promised_names().items() if not name.startswith("object:")}
    found = surface()
    assert [name for name, old in promised.items() if name not in found or not keeps(old, found[name])] == []
    assert [" ".join([name, *words]) for name, words in found.items() if name not in promised] == []


def test_what_a_run_gives_has_all_that_the_manual_promises():
    objects, broken = returned(), []
    promised = {name: words for name, words in promised_names().items() if name.startswith("object:")}
    for name, old in promised.items():
        owner, attribute = name.removeprefix("object:").split(".")
        found = getattr(objects[owner], attribute)
        if not keeps(old, arguments(getattr(found, "__func__", None))):
            broken.append(name)
    assert broken == []
    assert {name.removeprefix("object:").split(".")[0] for name in promised} == set(objects)


def test_the_result_of_every_analysis_is_frozen():
    for analysis in intrados.run(
        intrados.load(ROOT / "tests/samples/every-analysis-1.toml")
    ).analyses.values():
        with pytest.raises(FrozenInstanceError):
            analysis.warnings = ()
