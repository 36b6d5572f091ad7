"""The value of a parameter that meets a target."""

import json
import math

import pytest
from builders import command
from study_samples import EI, SECOND_ORDER, STABILITY, column, model_file, refused

import intrados
from intrados import studies


def loaded_by(formula):
    """Its `drop` is -formula / 240, in which `push` is the unknown."""
    return column(cases={"across": {"loads": [{"type": "nodal", "node": "tip", "fz": f"-({formula})"}]}})


def no_answer(words, model, between, target):
    with pytest.raises(intrados.SolveError, match=words):
        studies.solve(model, "push", between, output="drop", target=target)


def test_the_length_that_gives_a_buckling_factor_of_four():
    found = studies.solve(column(STABILITY), "length", ("30 m", "10 ft"), output="margin", target=4)
    assert found.value == pytest.approx(math.pi / 2 * math.sqrt(EI / 400), rel=1e-3)
    assert (found.result.outputs["margin"], found.unit, found.warnings) == (pytest.approx(4), "m", ())


@pytest.mark.parametrize(("formula", "between"), [("push^2 - 2", "0:3"), ("push - 2^0.5", "2^0.5:3")])
def test_a_target_of_zero_and_one_at_an_end(formula, between):
    found = studies.solve(loaded_by(formula), "push", between, output="drop", target=0)
    assert found.value == pytest.approx(2**0.5, rel=1e-7)


def test_a_range_with_no_crossing_or_several_is_refused():
    no_answer(
        r"does not bracket.*-0.0125 m \(push = 3\) to -0.00416667 m \(push = 1\)",
        loaded_by("push"),
        "1:3",
        -1,
    )
    no_answer(
        "more than once, at push = -1.5 to -1 and at push = 1 to 1.5", loaded_by("push^2"), "-2:2", -2 / 240
    )


def test_a_jump_or_a_pole_is_no_solution():
    step = "max(0, min(1, 1e300 * (push - 1.234)))"
    no_answer(
        "jumps from -0.00416667 m to -0.00833333 m at push = 1.234",
        loaded_by(f"1 + {step}"),
        "0:3",
        -1.5 / 240,
    )
    no_answer("jumps from", loaded_by("1 / (push^2 - 2)"), "0:3", 0)
    slight = studies.solve(
        loaded_by(f"1 + {step} / 1000"), "push", "0:3", output="drop", target=-1.0005 / 240
    )
    assert slight.value == pytest.approx(1.234)
    assert "misses the target" in slight.warnings[0]


def test_part_of_the_range_may_have_no_answer():
    found = studies.solve(column(STABILITY + SECOND_ORDER), "length", "10:50", output="margin", target=4)
    assert found.value == pytest.approx(math.pi / 2 * math.sqrt(EI / 400), rel=1e-3)
    assert "no answer at length = 45 m" in found.warnings[0]


def test_wrong_input_is_refused():
    model = column()
    refused('did you mean "drop"?', studies.solve, model, "length", "1:2", output="dorp", target=1)
    refused("target: must be a length", studies.solve, model, "length", "1:2", output="drop", target="3 kN")
    refused(
        "no parameter in it", studies.solve, model, "length", "1:2", output="drop", target="-length / 800"
    )
    refused("(with length = 0 m)", studies.solve, model, "length", "0:2", output="drop", target=-1)


def test_the_command(tmp_path):
    start = ("solve", model_file(tmp_path), "--vary", "length=2:20", "--set", "load=3")
    tree = json.loads(command(*start, "--target", "drop=-12.5 mm", "--json").stdout)
    assert (tree["format"], tree["value"], tree["unit"]) == (1, pytest.approx(10), "m")
    assert "10" in command(*start, "--target", "drop=-0.0125").stdout
    assert command(*start, "--target", "drop=1").exit_code == 3
    assert command(*start, "--target", "drop").exit_code == 2
    assert command(*start, "--target", "drop=1", "--vary", "push=1:2").exit_code == 2
