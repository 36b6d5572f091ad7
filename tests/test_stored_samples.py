"""What release 9bc28ff stored opens today, and its examples give the answers that it gave."""

import io
import json
import pickle
from dataclasses import replace

import pytest
from builders import ROOT, halve_everywhere

import intrados
from intrados.fem.solvers import refinement

SAMPLES = ROOT / "tests/samples"
OUTPUTS = json.loads((SAMPLES / "example-outputs-1.json").read_text(encoding="utf-8"))
OLD_OPEN = json.loads((SAMPLES / "open-section-outputs-1.json").read_text(encoding="utf-8"))
# Examples that have changed since, and the release's own files.
KEPT = {"examples/cantilever-erection.toml": "tests/samples/cantilever-erection-1.toml"}


def unpickled(name):
    return pickle.loads((SAMPLES / name).read_bytes())


@pytest.mark.parametrize("name", OUTPUTS)
def test_an_example_gives_the_outputs_of_the_release(name, monkeypatch):
    """On the release's mesh, which halves every element, the tolerance is that of Newton's method."""
    model = intrados.load(ROOT / KEPT.get(name, name))
    stored = pytest.approx(OUTPUTS[name], rel=1e-6, abs=1e-7)
    if (outputs := intrados.run(model).outputs) != stored:
        assert outputs == pytest.approx(OUTPUTS[name], rel=refinement.PROMISE / 2, abs=1e-7)
        halve_everywhere(monkeypatch)
        outputs = intrados.run(model).outputs
    assert outputs == stored


def test_a_pickled_model_opens_and_still_takes_new_parameters():
    model, written = unpickled("model-1.pickle"), intrados.load(SAMPLES / "every-analysis-1.toml")
    assert model == written
    assert model.with_parameters(rise=5) == written.with_parameters(rise=5)
    assert intrados.run(model).outputs == pytest.approx(OUTPUTS["tests/samples/every-analysis-1.toml"])


def test_pickled_models_of_a_bridge_and_of_a_mesh_open_and_solve():
    bridge, meshed = unpickled("generated-models-1.pickle")
    assert bridge.with_parameters() == bridge == intrados.load(ROOT / "examples/tied-arch.toml")
    # The mesh is a cantilever 10 m long, whose file is gone. Its tip drops by P L^3 / (3 EI).
    tip = intrados.run(meshed.with_parameters(P=6)).outputs["tip"]
    assert tip == pytest.approx(-6 * 10**3 / (3 * 2e8 * 4e-4))


def test_a_pickled_result_opens_whole():
    result, expected = unpickled("result-1.pickle"), OUTPUTS["tests/samples/every-analysis-1.toml"]
    assert isinstance(result, intrados.Result)
    assert result.outputs == expected
    assert list(result.analyses) == list(result.model.analyses)
    assert result["linear"]["dead"].value("N", member="tie", at=0.5) == pytest.approx(expected["tie_force"])
    assert result["afterwards"].factors[0] == pytest.approx(expected["margin"])
    worst = result["design"].extreme("My", "min", member="rib", at=0.25)
    assert worst.value == pytest.approx(expected["factored"])


def test_a_result_is_pickled_under_its_public_name_alone_even_if_its_mesh_file_is_gone():
    result = intrados.run(unpickled("generated-models-1.pickle")[1])
    named = []

    class Watching(pickle.Unpickler):
        def find_class(self, module, name):
            named.append(f"{module}.{name}")
            return super().find_class(module, name)

    copy = Watching(io.BytesIO(pickle.dumps(result))).load()
    assert named == ["intrados.Result"]
    assert (copy.model, copy.checks, copy.warnings) == (result.model, result.checks, result.warnings)
    (name,) = result.analyses
    assert copy[name].elements == result[name].elements


def test_a_stored_output_that_this_release_does_not_give_is_warned_of():
    result = unpickled("result-1.pickle")
    spoilt = replace(result, checks=(result.checks[0]._replace(value=1.0), *result.checks[1:]))
    copy = pickle.loads(pickle.dumps(spoilt))
    with pytest.warns(UserWarning, match=f'output "{result.checks[0].name}" was stored with another value'):
        copy["linear"]


def test_a_result_that_was_pickled_as_plain_data_opens_with_its_springs():
    result = unpickled("result-plain-1.pickle")
    assert result.model.members["west_bearing"].stiffness == {"ux": 4e3, "uz": 2.5e6}
    assert result.passed
    # By statics, the near bearing takes three quarters of 25 kN/m on half of the 60 m span.
    assert result["first"]["live"].value("Vz", member="west_bearing", at=0) == pytest.approx(562.5)


def test_a_fixed_support_in_a_pickled_model_holds_the_warping_of_its_open_section():
    model = unpickled("open-section-1.pickle")
    assert model == intrados.load(model.to_dict())
    assert "warping" in model.supports["A"].fix


@pytest.mark.parametrize(("name", "old"), OLD_OPEN.items())
def test_neglected_warping_gives_the_figures_of_the_release(name, old, monkeypatch):
    tree = unpickled("open-section-1.pickle").to_dict()
    assert intrados.run(intrados.load(tree)).outputs[name] != pytest.approx(old, rel=1e-3)
    tree["analyses"] = {key: one | {"neglect": ["warping"]} for key, one in tree["analyses"].items()}
    assert intrados.run(intrados.load(tree)).outputs[name] == pytest.approx(old, rel=refinement.PROMISE / 2)
    halve_everywhere(monkeypatch)
    assert intrados.run(intrados.load(tree)).outputs[name] == pytest.approx(old, rel=1e-6)


def test_a_pickled_model_with_a_slab_opens_with_its_result():
    (model, result), written = unpickled("slab-1.pickle"), intrados.load(SAMPLES / "slab-1.toml")
    assert model == result.model == written
    assert model.with_parameters(thickness=0.3) == written.with_parameters(thickness=0.3)
    # Each girder has half of the deck, on a simple span of 16 m.
    dead = 25 * (0.4 * 1.0 + 3 * 0.25) * 16**2 / 8
    statics = {"reaction": 37.5, "moment": dead, "crowd_moment": 5 * 16**2 / 8, "wet_moment": dead}
    assert {name: result.outputs[name] for name in statics} == pytest.approx(statics, rel=5e-3)
    assert intrados.run(model).outputs == pytest.approx(result.outputs, rel=5e-3)
    force = result["first"]["dead"].value("Nxx", plate="slab1", at=(0.5, 0.5))
    assert force == pytest.approx(result.outputs["slab_force"], rel=5e-3)
