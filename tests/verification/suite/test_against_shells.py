"""Every figure that is stored from shells, with the section's J scaled to that of the shells."""

import json
import tomllib

import numpy as np
import pytest

import intrados
from intrados.sections import section_properties
from intrados.verification.suite.files import MODELS
from intrados.verification.suite.open_sections import SUBJECTS
from intrados.verification.suite.references import STORED, TIGHT

OF_SHELLS = [subject for subject in SUBJECTS if subject.script.endswith("_shells")]
CURVES = [subject for subject in OF_SHELLS if subject.file == "curved-girder"]


def each(subjects):
    return pytest.mark.parametrize("subject", subjects, ids=lambda subject: subject.name)


def differences(subject):
    values = json.loads((STORED / f"{subject.script}.json").read_text(encoding="utf-8"))["values"]
    stored = {
        key.removeprefix(subject.prefix): one for key, one in values.items() if key.startswith(subject.prefix)
    }
    tree = tomllib.loads((MODELS / f"{subject.file}.toml").read_text(encoding="utf-8"))
    model = intrados.load(tree, subject.parameters)
    for name, section in tree["sections"].items():
        section["factors"] = {"J": stored.pop(f"J_{name}") / section_properties(model, name).J}
    found = intrados.run(intrados.load(tree, subject.parameters)).outputs
    assert len(stored) >= 3
    return np.abs([found[key] / expected - 1 for key, expected in stored.items()])


@each(OF_SHELLS)
def test_a_beam_agrees_with_shells_that_have_its_j(subject):
    assert differences(subject).max() < TIGHT


@each(CURVES)
def test_a_tight_curve_differs_by_terms_that_vanish_with_depth_over_radius(subject):
    """A beam's fibres are all as long as its axis, and its walls do not shear as they warp."""
    parameters, prefix = subject.parameters | {"radius": 10000}, subject.prefix.replace("20", "10")
    tight = differences(subject._replace(parameters=parameters, prefix=prefix))
    assert tight.max() < 400 / 2 / 10000
    assert (differences(subject) < tight / 2).all()
