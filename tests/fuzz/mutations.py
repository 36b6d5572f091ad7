"""Spoils the project's valid models as typing, pasting and scripts do. A seed gives one file."""

import copy
import functools
import json
import math
import random
import re
import tomllib
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[2]
FOLDERS = ("examples", "tests/cases", "intrados/cli/starters")

EXTREMES = [
    0,
    -0.0,
    1,
    -1,
    2,
    0.5,
    90,
    180,
    1 - 1e-9,
    1 + 1e-9,
    2**63,
    10**400,
    math.inf,
    -math.inf,
    math.nan,
]
EXTREMES += [sign * 10.0**power for sign in (1, -1) for power in (3, 6, 12, 18, 29, 60, 160, 308)]
EXTREMES += [sign * 10.0**-power for sign in (1, -1) for power in (3, 6, 12, 18, 29, 60, 160, 320)]
FACTORS = [-1, -1, 0.5, 2, 3, 10, 0.1, 1e3, 1e-3, 1e6, 1e-6, 1e9, 1e-9, 1e15, 1e-15, 1 + 1e-9]
STRANGERS = [
    None,
    True,
    "",
    " ",
    "x",
    "[/b]",
    "é\n",
    0,
    1.5,
    [],
    [[]],
    [0],
    [1, 2],
    [0, 0, 0],
    ["a", "b"],
    {},
]
STRANGERS += [{"x": 1}, {"s": 0}, {"": {}}, [{}], [None], "1 m", "50%"]
TOKENS = [
    *"+-*/^(),.'\"%eE_ ",
    "**",
    "\N{MINUS SIGN}",
    "²",
    "·",
    "°",
    "½",
    "0",
    "1",
    "9^9^9",
    "1e308",
    "1e-320",
]
TOKENS += ["pi", "sqrt(", "min(", "tan(90)", "acos(2)", "(-1)^0.5", "/0", "nan", "inf", "__import__('os')"]
TOKENS += [
    f" {unit}"
    for unit in [
        "m",
        "mm",
        "ft",
        "in",
        "kN",
        "kip",
        "ksi",
        "MPa",
        "deg",
        "rad",
        "kg",
        "ton",
        "s",
        "degC",
        "in^4",
        "m^1e9",
        "m^-0.5",
        "dB",
    ]
]


class Mutant(NamedTuple):
    source: str
    changes: tuple[str, ...]
    suffix: str
    data: bytes


@functools.cache
def corpus():
    """The text of each valid model, by its path."""
    paths = sorted(path for folder in FOLDERS for path in (ROOT / folder).rglob("*.toml"))
    texts = {path.relative_to(ROOT).as_posix(): path.read_text(encoding="utf-8") for path in paths}
    return {name: text for name, text in texts.items() if "/refused/" not in name and "units" in text}


def places(tree, path=()):
    """(holder, key, path) for everything in the tree."""
    for key in list(tree) if isinstance(tree, dict) else range(len(tree)):
        yield tree, key, (*path, key)
        if isinstance(tree[key], dict | list):
            yield from places(tree[key], (*path, key))


def _role(path):
    """What a place is for, whatever the user's name for its entry."""
    return tuple(
        "*" if (i == 1 and path[0] != "bridge") or isinstance(k, int) else k for i, k in enumerate(path)
    )


@functools.cache
def _donors():
    """For each role, the values that it has anywhere in the corpus."""
    found = {}
    for text in corpus().values():
        for holder, key, path in places(tomllib.loads(text)):
            found.setdefault(_role(path), []).append(holder[key])
    return found


def _is_number(value):
    return isinstance(value, int | float) and not isinstance(value, bool)


def _is_quantity(value):
    return _is_number(value) or (isinstance(value, str) and bool(re.search(r"^-?[\d.]| [-+*/] ", value)))


def _pick(rng, tree, suits=lambda value: True):
    """Roles are equally likely, or the long lists of outputs and nodes would take most changes."""
    by_role = {}
    for holder, key, path in places(tree):
        if suits(holder[key]):
            by_role.setdefault(_role(path), []).append((holder, key, path))
    return rng.choice(rng.choice(list(by_role.values())))


def drop(rng, tree):
    holder, key, path = _pick(rng, tree)
    del holder[key]
    return path, None


def duplicate(rng, tree):
    holder, key, path = _pick(rng, tree)
    if isinstance(holder, list):
        holder.insert(key, copy.deepcopy(holder[key]))
    else:
        holder[rng.choice([f"{key}2", key.swapcase(), f"{key} [/é]"])] = copy.deepcopy(holder[key])
    return path, None


def swap(rng, tree):
    holder, key, path = _pick(rng, tree)
    other = rng.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
    holder[key], holder[other] = holder[other], holder[key]
    return path, other


def retype(rng, tree):
    holder, key, path = _pick(rng, tree)
    holder[key] = copy.deepcopy(rng.choice([*STRANGERS, [holder[key]], str(holder[key])]))
    return path, holder[key]


def extreme(rng, tree):
    holder, key, path = _pick(rng, tree, _is_quantity)
    holder[key] = rng.choice(EXTREMES)
    return path, holder[key]


def scale(rng, tree):
    holder, key, path = _pick(rng, tree, _is_quantity)
    factor = rng.choice(FACTORS)
    holder[key] = f"({holder[key]}) * {factor!r}"
    return path, holder[key]


def rename(rng, tree):
    """Another name or keyword that the same role has, in this model or in any."""
    holder, key, path = _pick(rng, tree, lambda value: isinstance(value, str))
    own = [other[name] for other, name, place in places(tree) if _role(place) == _role(path)]
    holder[key] = copy.deepcopy(rng.choice(own if rng.random() < 0.6 else _donors().get(_role(path), own)))
    return path, holder[key]


def graft(rng, tree):
    """A key or an item that another model has in this place, which makes features meet."""
    holder, key, path = _pick(rng, tree, lambda value: isinstance(value, dict | list))
    roles = [role for role in _donors() if role[:-1] == _role(path)] or list(_donors())
    role = rng.choice(roles)
    value = copy.deepcopy(rng.choice(_donors()[role]))
    if isinstance(holder[key], list):
        holder[key].append(value)
    else:
        holder[key]["grafted" if role[-1] == "*" else role[-1]] = value
    return (*path, role[-1]), value


def mangled(rng, text):
    for _ in range(rng.randint(1, 3)):
        at = rng.choice([0, len(text), rng.randint(0, len(text))])
        text = (
            text[:at]
            + rng.choice(TOKENS) * rng.choice([0, 1, 1, 1, 1, 2, 40])
            + text[at + rng.randint(0, 1) :]
        )
    return text


def mangle(rng, tree):
    holder, key, path = _pick(rng, tree, _is_quantity)
    holder[key] = mangled(rng, str(holder[key]))
    return path, holder[key]


def _spoil_bytes(rng, text):
    data = bytearray(text.encode(rng.choice(["utf-8", "utf-8", "utf-8-sig", "utf-16", "cp1252"]), "replace"))
    for _ in range(rng.randint(1, 3)):
        at = rng.randint(0, len(data))
        start = rng.randint(0, len(data))
        pieces = [b"", rng.randbytes(1), data[start : start + 40], rng.choice(TOKENS).encode(), b"[" * 2000]
        data[at : at + rng.choice([0, 1, 1, 30, len(data)])] = rng.choice(pieces)
    return bytes(data)


# Most changes of shape are refused at once, so those that reach the solver are drawn more often.
WEIGHTS = {drop: 3, duplicate: 2, swap: 2, retype: 2, extreme: 6, scale: 6, rename: 3, graft: 5, mangle: 2}


def mutant(seed, sources=None):
    rng = random.Random(seed)
    source = rng.choice(sources or list(corpus()))
    if rng.random() < 0.05:
        return Mutant(source, ("bytes",), ".toml", _spoil_bytes(rng, corpus()[source]))
    tree, changes = tomllib.loads(corpus()[source]), []
    for change in rng.choices(list(WEIGHTS), list(WEIGHTS.values()), k=rng.choice([1, 1, 1, 2, 2, 3])):
        path, value = change(rng, tree)
        changes.append(f"{change.__name__} {'.'.join(map(str, path))} {value!r:.80}")
    return Mutant(source, tuple(changes), ".json", json.dumps(tree, indent=1).encode())
