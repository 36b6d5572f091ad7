"""A result as a tree for JSON."""

from dataclasses import asdict
from typing import Any

from intrados.fem.buckling import BucklingResult
from intrados.fem.linear import LinearResult
from intrados.fem.nonlinear import NonlinearResult
from intrados.fem.response import MEMBER_VALUES, Response, has_thrust, stresses_of
from intrados.fem.result import AnalysisResult, Result
from intrados.model import REACTIONS, Model

FORMAT = 1


def _response(model: Model, response: Response, full: bool) -> dict[str, Any]:
    reactions = {
        node: dict(zip(REACTIONS, response.reaction(node).tolist(), strict=True)) for node in model.supports
    }
    tree: dict[str, Any] = {"imbalance": response.imbalance, "reactions": reactions}
    if full:
        stresses = stresses_of(response)
        tree["extremes"] = {
            member: {
                value: response.extremes(member, value)._asdict()
                for value in (*MEMBER_VALUES, *stresses.get(member, ()))
                if value != "eccentricity" or has_thrust(response, member)
            }
            for member in model.members
        }
    return tree


def _analysis(model: Model, result: AnalysisResult, full: bool) -> dict[str, Any]:
    if isinstance(result, LinearResult):
        loads = {load: _response(model, response, full) for load, response in result.items()}
        return {"type": "linear", "elements": result.elements, "loads": loads}
    mesh = {"elements": result.elements, "mesh_error": result.mesh_error}
    if isinstance(result, NonlinearResult):
        return {
            "type": "nonlinear",
            **mesh,
            "iterations": result.iterations,
            **_response(model, result, full),
        }
    if isinstance(result, BucklingResult):
        modes = [{"factor": mode.factor, "kind": mode.kind} for mode in result.modes]
        return {"type": "buckling", **mesh, "modes": modes, "proved": result.proved}
    path = {"factors": result.factors.tolist(), "stable": list(result.stable), "factor": result.factor}
    critical = [point._asdict() for point in result.critical_points]
    return {
        "type": "path",
        **mesh,
        **path,
        "critical_points": critical,
        **_response(model, result.response, full),
    }


def document(result: Result, *, full: bool) -> dict[str, Any]:
    """With `full`, the extremes of every member too."""
    model = result.model
    return {
        "format": FORMAT,
        "title": model.title,
        "units": asdict(model.units),
        "outputs": result.outputs,
        "passed": result.passed,
        "checks": [check._asdict() for check in result.checks],
        "warnings": list(result.warnings),
        "analyses": {name: _analysis(model, analysis, full) for name, analysis in result.analyses.items()},
    }
