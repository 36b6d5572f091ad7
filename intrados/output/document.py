"""A result as a tree for JSON."""

import math
from contextlib import suppress
from dataclasses import asdict
from typing import Any

from intrados.analyses.buckling.solve import BucklingResult
from intrados.analyses.interaction.solve import InteractionResult
from intrados.analyses.linear.solve import LinearResult
from intrados.analyses.modal.solve import ModalResult
from intrados.analyses.nonlinear.solve import NonlinearResult
from intrados.analyses.path.solve import PathResult
from intrados.analyses.runner import AnalysisResult, Result, as_seen_by
from intrados.analyses.stages.result import StagesResult
from intrados.analyses.traffic.design import DesignExtreme, DesignResult
from intrados.analyses.traffic.moving import MovingResult, TrafficExtreme
from intrados.errors import SolveError
from intrados.fem.results.response import MEMBER_VALUES, Response, has_thrust, stresses_of
from intrados.model import REACTIONS, Model
from intrados.output.modal import modal_tree
from intrados.output.stages import camber_tree, stage_tree

FORMAT = 1


def extremes_tree(response: Response) -> dict[str, dict[str, dict[str, float]]]:
    """By member and by value."""
    stresses = stresses_of(response)
    return {
        member: {
            value: response.extremes(member, value)._asdict()
            for value in (*MEMBER_VALUES, *stresses.get(member, ()))
            if value != "eccentricity" or has_thrust(response, member)
        }
        for member in response._structure.model.members
    }


def _response(response: Response, full: bool) -> dict[str, Any]:
    model = response._structure.model
    reactions = {
        node: dict(zip(REACTIONS, response.reaction(node).tolist(), strict=True)) for node in model.supports
    }
    tree: dict[str, Any] = {"imbalance": response.imbalance, "reactions": reactions}
    if full:
        tree["extremes"] = extremes_tree(response)
    return tree


def _extreme(found: TrafficExtreme | DesignExtreme) -> dict[str, Any]:
    if isinstance(found, DesignExtreme):
        return asdict(found)
    orders = {"first_order": found.first_order, "magnified": found.magnified, "nonlinear": None}
    if found.magnified is not None or found.cables_change:
        with suppress(SolveError):
            orders["nonlinear"] = found.nonlinear
    placements = [placement._asdict() for placement in found.placements]
    return {
        "value": found.value,
        "at": found.at,
        **orders,
        "concurrent": found.concurrent,
        "placements": placements,
    }


def _findings(model: Model, name: str, result: AnalysisResult, full: bool) -> dict[str, Any]:
    match result:
        case LinearResult():
            return {"loads": {load: _response(response, full) for load, response in result.items()}}
        case NonlinearResult():
            return {"iterations": result.iterations, **_response(result, full)}
        case BucklingResult():
            modes = [{"factor": mode.factor, "kind": mode.kind} for mode in result.modes]
            return {"modes": modes, "proved": result.proved}
        case PathResult():
            path = {
                "factors": result.factors.tolist(),
                "stable": list(result.stable),
                "factor": result.factor,
            }
            critical = [point._asdict() for point in result.critical_points]
            return {**path, "critical_points": critical, **_response(result.response, full)}
        case StagesResult():
            stages = {key: stage_tree(stage) | _response(stage, full) for key, stage in result.items()}
            return {"stages": stages, "camber": camber_tree(model, name, result)}
        case ModalResult():
            return modal_tree(result)
        case InteractionResult():
            arrays = vars(result.along(21)).items()
            along = {key: [None if math.isnan(x) else x for x in each.tolist()] for key, each in arrays}
            return {"along": along, **_response(result.response, full)}
        case MovingResult() | DesignResult():
            outputs = {key: output for key, output in model.outputs.items() if output.analysis == name}
            return {"extremes": {key: _extreme(result._of(output)) for key, output in outputs.items()}}
    return {}


def _analysis(model: Model, name: str, result: AnalysisResult, full: bool) -> dict[str, Any]:
    kind = model.analyses[name].type if model.analyses else "linear"
    error = {} if isinstance(result, LinearResult) else {"mesh_error": result.mesh_error}
    return {"type": kind, "elements": result.elements, **error, **_findings(model, name, result, full)}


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
        "analyses": {
            name: _analysis(as_seen_by(result, name).model, name, analysis, full)
            for name, analysis in result.analyses.items()
        },
    }
