"""A result that is dropped gives its memory back at once, so that a loop over bridges stays flat."""

import gc
import weakref

import pytest
from builders import ROOT

import intrados

FILES = [*sorted((ROOT / "examples").glob("*.toml")), ROOT / "benchmarks/jobs/network-arch.toml"]


@pytest.mark.parametrize("file", FILES, ids=lambda file: f"{file.parent.name}/{file.stem}")
def test_a_result_holds_no_cycle(file):
    model = intrados.load(file)
    intrados.run(model)  # the compiler keeps the frames of a first call
    gc.disable()
    try:
        result = intrados.run(model)
        structures = [weakref.ref(one.job.structure) for one in result.analyses.values()]
        states = [state.response for one in result.analyses.values() for state in one.states()]
        structures += [weakref.ref(one.solution.mesh.topology) for one in states if one.has_plates]
        del result, states
        assert not any(one() for one in structures)
    finally:
        gc.enable()
