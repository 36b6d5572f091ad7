"""The solver as a library."""

import pickle
from contextlib import suppress
from dataclasses import fields

import numpy as np
import pytest
from builders import EI, IY, A, E, L, nodal, run, span

import intrados
from intrados import Model, ModelError, SolveError
from intrados.model import (
    At,
    Buckling,
    Case,
    Linear,
    LineLoad,
    Material,
    Member,
    NodalLoad,
    NodeOn,
    Nonlinear,
    Output,
    Path,
    Section,
    Units,
)

MODEL = Model(
    units=Units(force="kN", length="m"),
    plane="xz",
    parameters={"span": L, "push": 1000},
    materials={"steel": Material(E=E)},
    sections={"plain": Section(material="steel", A=A, Iy=IY)},
    nodes={"A": (0, 0, 0), "B": ("span", 0, 0), "mid": NodeOn(on="beam", at=0.5)},
    members={"beam": Member(nodes=("A", "B"), section="plain")},
    supports={"A": "hinged", "B": ["uz"]},
    cases={
        "dead": Case(loads=(LineLoad(member="beam", fz=-6),)),
        "push": Case(loads=(NodalLoad(node="B", fx="-push"),)),
    },
    analyses={
        "first": Linear(),
        "second": Nonlinear(initial="dead", load="push"),
        "stability": Buckling(load="push"),
        "path": Path(load="push"),
    },
    outputs={"sag": Output(analysis="first", load="dead", member="beam", at=At(x="span / 2"), value="uz")},
)


def sag(length):
    return -5 * 6 * length**4 / 384 / EI


@pytest.fixture(scope="module")
def result():
    return intrados.run(MODEL)


def arrays(result):
    """Every array that a result hands out."""
    responses = (
        result["first"]["dead"],
        result["second"],
        result["second"].first_order,
        result["path"].response,
    )
    found = [result["stability"].factors, result["path"].history("ux", node="B")]
    found += [response.reaction("A") for response in responses]
    for source in (*responses, result["stability"].modes[0]):
        diagram = source.along("beam", 5)
        values = (getattr(diagram, f.name) for f in fields(diagram) if f.name != "eccentricity")
        found += [source.displacement("mid"), *(v for v in values if v is not None)]
    return found


def test_a_model_built_in_code(result):
    assert result.outputs == pytest.approx({"sag": sag(L)})
    assert result.passed
    assert result["first"]["dead"].value("My", member="beam", at={"x": "span / 4"}) == pytest.approx(56.25)
    assert result["stability"].factors == pytest.approx([np.pi**2 * EI / L**2 / 1000], rel=1e-3)


def test_two_models_do_not_touch_each_other(result):
    before = np.concatenate(arrays(result))
    longer = intrados.run(MODEL.with_parameters(span=12))
    assert longer.outputs["sag"] == pytest.approx(sag(12))
    assert np.array_equal(np.concatenate(arrays(result)), before)
    assert np.array_equal(np.concatenate(arrays(intrados.run(MODEL))), before)


def test_a_result_pickles(result):
    copy = pickle.loads(pickle.dumps(result))
    assert (copy.model, copy.checks) == (MODEL, result.checks)
    assert np.array_equal(np.concatenate(arrays(copy)), np.concatenate(arrays(result)))


def test_a_result_cannot_be_changed_through_what_it_hands_out():
    result = intrados.run(MODEL)
    before = np.concatenate(arrays(result))
    for array in arrays(result):
        with suppress(ValueError):
            array += 1
    result.outputs["sag"] = 0.0
    assert np.array_equal(np.concatenate(arrays(result)), before)
    assert result.outputs["sag"] == pytest.approx(sag(L))


@pytest.mark.parametrize(
    "tree", [span({"A": "fixd"}), span({}, nodal("B", fz=1))], ids=["input", "mechanism"]
)
def test_an_error_pickles(tree):
    with pytest.raises(intrados.IntradosError) as caught:
        run(tree)
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (type(copy), str(copy), vars(copy)) == (caught.type, str(caught.value), vars(caught.value))


def test_a_failure_keeps_its_last_state_through_pickling():
    with pytest.raises(SolveError) as caught:
        intrados.run(
            MODEL.replace(analyses={"second": Nonlinear(load="push")}, outputs={}).with_parameters(push=1e4)
        )
    copy = pickle.loads(pickle.dumps(caught.value))
    assert copy.fraction == pytest.approx(np.pi**2 * EI / L**2 / 1e4, rel=5e-3)
    assert copy.last.reaction("A")[0] == pytest.approx(1e4 * copy.fraction, rel=5e-3)


MISTAKES = {
    'analysis "frist".*"first"': lambda result: result["frist"],
    '"deadd".*"dead"': lambda result: result["first"]["deadd"],
    'node "mdi".*"mid"': lambda result: result["second"].displacement("mdi"),
    'support at node "mid"': lambda result: result["second"].reaction("mid"),
    'member "baem".*"beam"': lambda result: result["second"].along("baem"),
    '"MY".*"My"': lambda result: result["second"].extremes("beam", "MY"),
    'value at a node "My"': lambda result: result["second"].value("My", node="A"),
    'side "left"': lambda result: result["second"].value("My", member="beam", at=0.5, side="left"),
    "both `member` and `at`": lambda result: result["second"].value("My", member="beam"),
    "at: ": lambda result: result["second"].value("My", member="beam", at=1.5),
    "off member": lambda result: result["second"].value("My", member="beam", at=At(s=11)),
    "2 or more": lambda result: result["second"].along("beam", 1),
    "intrados.load": lambda result: intrados.run(MODEL.to_dict()),
    '"psh".*"push"': lambda result: intrados.matrices(MODEL, "psh"),
}


@pytest.mark.parametrize("words", MISTAKES)
def test_a_wrong_name_is_answered_with_the_likely_one(result, words):
    with pytest.raises(ModelError, match=words):
        MISTAKES[words](result)


def test_a_linear_result_is_a_mapping(result):
    first = result["first"]
    assert list(first) == ["dead", "push"]
    assert "wind" not in first
    assert first.get("wind") is None


def test_numpy_numbers_serve_as_numbers(result):
    response = result["first"]["dead"]
    assert len(response.along("beam", np.int64(4)).x) == 6
    for at in (np.float64(0.5), np.float32(0.5), {"x": np.int64(5)}):
        assert response.value("uz", member="beam", at=at) == pytest.approx(sag(L))
