"""The classic nonlinear and buckling problems. Each file holds its own expected values and tolerances."""

from collections.abc import Mapping
from typing import Any

from intrados import api
from intrados.verification.suite.files import loaded, outputs, solved
from intrados.verification.suite.references import Kind, Reference, opensees
from intrados.verification.suite.rows import Benchmark, Group

SOURCES = {
    "beam-column": "The secant formula, on the first benchmark of the AISC commentary",
    "imperfect-column": "Closed form: the bow grows by 1 / (1 - P / Pe)",
    "column-with-held-load": "Euler's load",
    "beam-lateral-torsional": "Timoshenko and Gere, *Theory of Elastic Stability*",
    "right-angle-frame": "Argyris's frame, as in Code_Aster's test SSLL105",
    "quarter-circle-bent": "Code_Aster's test SSLL404",
    "semicircle-follower-pressure": "Closed form: 3 EI / R³",
    "semicircle-dead-pressure": "Closed form: 3.271 EI / R³",
    "roll-up": "The exact circle",
    "bend-45": "Bathe and Bolourchi (1979); the figures are OpenSeesPy's",
    "deep-arch-215": "DaDeppo and Schmidt (1975): 8.97 EI / R²",
    "lee-frame": "Lee, Manuel and Rossow (1968): 18.55 EI / L²",
}
PRINTED = ("right-angle-frame", "quarter-circle-bent", "deep-arch-215", "lee-frame")
BEND = "bend-45"


def figures_to_store() -> dict[str, float]:
    return {f"{BEND}: {name}": value for name, value in outputs(BEND).items()}


def expected_in(file: str, source: str, kind: Kind) -> list[Benchmark]:
    """The outputs of a file that have an `expect`."""
    result, found = solved(file), []
    for output in result.checks:
        assert output.expect is not None
        share = float(str(output.tolerance).removesuffix("%")) / 100
        reference = Reference(kind, output.expect, share)
        if file == BEND:
            reference = opensees("benchmarks", f"{BEND}: {output.name}", share)
        name = f"{result.model.title}: {output.name.replace('_', ' ')}"
        found.append(Benchmark(name, file, source, reference.check(output.value)))
    return found


def compared(
    file: str,
    source: str,
    references: Mapping[str, tuple[str, Reference]],
    changes: Mapping[str, Any] | None = None,
    **parameters: float,
) -> list[Benchmark]:
    """The outputs of a file that have a name and a reference here. `changes` are keys of its analyses."""
    model = loaded(file, **parameters)
    if changes:
        analyses = model.to_dict()["analyses"]
        for analysis in analyses.values():
            analysis |= changes
        model = model.replace(analyses=analyses)
    found = api.run(model).outputs
    return [Benchmark(name, file, source, one.check(found[key])) for key, (name, one) in references.items()]


def group() -> Group:
    kinds = {file: Kind.PRINT if file in PRINTED else Kind.CLOSED_FORM for file in SOURCES}
    found = [
        benchmark for file, kind in kinds.items() for benchmark in expected_in(file, SOURCES[file], kind)
    ]
    source = "Each is solved with the default settings."
    return Group("benchmarks", "Nonlinear and buckling benchmarks", source, benchmarks=found)
