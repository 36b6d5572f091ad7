"""A result as a tree for JSON."""

from dataclasses import asdict
from typing import Any

from intrados.analyses.result import AnalysisResult
from intrados.analyses.runner import Result, note_on
from intrados.output.tables import shell_count

FORMAT = 1


def _of_plates(analysis: AnalysisResult) -> dict[str, Any]:
    if not analysis.job.model.plates:
        return {}
    errors = {"mesh_error": analysis.mesh_error, "peak_errors": dict(analysis.peak_errors)}
    return {"shells": shell_count(analysis), **errors}


def document(result: Result, *, full: bool) -> dict[str, Any]:
    """With `full`, the extremes of every member too."""
    model = result.model
    return {
        "format": FORMAT,
        "title": model.title,
        "units": asdict(model.units),
        "outputs": result.outputs,
        "passed": result.passed,
        "checks": [check._asdict() | {"note": note_on(result, check)} for check in result.checks],
        "warnings": list(result.warnings),
        "analyses": {
            name: {"type": one.job.spec.type, "elements": one.elements, **_of_plates(one), **one.tree(full)}
            for name, one in result.analyses.items()
        },
    }
