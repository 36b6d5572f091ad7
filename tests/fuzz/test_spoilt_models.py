"""A spoilt model ends in a finite, balanced answer or in a refusal. `campaign.py` is the long version."""

import json
import math
import random
from collections import Counter

import pytest
from endings import ending
from mutations import corpus, mangled, mutant

from intrados.fem.results.response import Response

BATCH = 40
EXPRESSIONS = [
    "span / 4 + 3 ft",
    "7'-6\"",
    "sqrt(span^2 + (2 m)^2)",
    "max(span, 3 m) * cos(30 deg)",
    "1.5e3 mm",
]


def cantilever(folder, length="span"):
    tree = {
        "units": {"force": "kN", "length": "m"},
        "plane": "xz",
        "parameters": {"span": 8},
        "materials": {"steel": {"E": 2e8}},
        "sections": {"s": {"material": "steel", "A": 0.01, "Iy": 1e-4}},
        "nodes": {"A": [0, 0, 0], "B": [length, 0, 0]},
        "members": {"m": {"nodes": ["A", "B"], "section": "s"}},
        "supports": {"A": "fixed"},
        "cases": {"tip": {"loads": [{"type": "nodal", "node": "B", "fz": -1}]}},
        "analyses": {"first": {"type": "linear"}},
        "outputs": {"sag": {"analysis": "first", "node": "B", "value": "uz"}},
    }
    path = folder / "model.json"
    path.write_text(json.dumps(tree), encoding="utf-8")
    return path


@pytest.mark.parametrize("first", range(0, 7 * BATCH, BATCH))
def test_spoilt_models_end_well(first, tmp_path):
    statuses = Counter()
    for seed in range(first, first + BATCH):
        case = mutant(seed)
        path = tmp_path / f"{seed}{case.suffix}"
        path.write_bytes(case.data)
        end = ending(path)
        assert not end.fault, f"seed {seed}, {case.source}, {case.changes}: {end.fault}\n{end.detail}"
        statuses[end.status] += 1
    assert statuses[2], "nothing was spoilt"
    assert statuses[0] + statuses[1], "nothing reached the solver"


def test_mangled_expressions_end_well(tmp_path):
    rng, statuses = random.Random(0), Counter()
    for _ in range(300):
        text = mangled(rng, rng.choice(EXPRESSIONS))
        end = ending(cantilever(tmp_path, text))
        assert not end.fault, f"{text!r}: {end.fault}\n{end.detail}"
        statuses[end.status] += 1
    assert min(statuses[0], statuses[2]) >= 10


def test_a_seed_gives_the_same_file_from_a_wide_corpus():
    assert mutant(7) == mutant(7)
    assert {name.split("/")[0] for name in corpus()} == {"examples", "tests", "intrados"}


@pytest.mark.parametrize(
    ("name", "spoilt", "fault"),
    [
        ("value", lambda *args, **keys: {}["missing"], "KeyError"),
        ("value", lambda *args, **keys: math.nan, "ValueError"),
        ("imbalance", 1e-3, "an answer out of balance"),
    ],
)
def test_a_bad_ending_is_noticed(name, spoilt, fault, tmp_path, monkeypatch):
    monkeypatch.setattr(Response, name, spoilt)
    assert ending(cantilever(tmp_path)).fault.startswith(fault)
