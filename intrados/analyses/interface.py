"""The record by which a type of analysis makes itself known. It is read before any solver is imported."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from intrados.errors import Fault, Place
from intrados.model import Output
from intrados.model.checks.draft import Draft
from intrados.model.schema.common import Analysis

# What a result has for the figures and the exports to show, beyond the methods of `AnalysisResult`.
Offer = Literal[
    "states",  # of equilibrium
    "loads",  # a mapping from each load to its response
    "stages",  # a mapping from each stage to its response, and `job_after`
    "path",  # `responses` and their `factors`
    "first order",  # the same state by first-order theory
    "modes",
    "shares",  # of rib and deck
    "envelopes",  # an `EnvelopeSolver`
    "combinations",  # the same, of whole loads and not of traffic alone
    "influence lines",
    "losses",  # a response with each of some members lost
    "histories",  # values against time, and their peaks against speed
    "comfort",  # of each mode under walkers
]


# How an analysis takes cables that sag or have a `length`: "exactly", by itself; "about initial", which it
# then needs; or as straight bars, linearised in first order about these factors on loads.
CableTreatment = Literal["exactly", "about initial"] | Mapping[str, float]


def exactly(spec: object) -> CableTreatment:
    return "exactly"


def _about_initial(spec: object) -> CableTreatment:
    return "about initial"


def _nothing(*given: object) -> tuple[()]:
    return ()


@dataclass(frozen=True, kw_only=True)
class AnalysisType:
    """`module` has `analyse(job)`, which gives an `AnalysisResult`.

    It may also have `vet(job)`, which yields functions that raise ModelError for faults that only the
    geometry shows. Those are called before anything is solved.
    """

    schema: type[Analysis]
    module: str
    values: tuple[str, ...]  # that its outputs may ask for
    keys: tuple[str, ...] = ()  # that its outputs may have, besides those of a place and an expected figure
    needs: Mapping[str, str] = field(default_factory=dict)  # keys that they must have, each with advice
    check: Callable[[Place, Any, Draft], Iterable[Fault]] = _nothing
    check_output: Callable[[Place, Output, Any, Draft], Iterable[Fault]] = _nothing
    requires: Callable[[Any], Iterable[str]] = _nothing  # the analyses whose results it reads
    follows_stages: bool = False  # whether it takes `after`
    cables: Callable[[Any], CableTreatment] = _about_initial
    offers: tuple[Offer, ...] = ()
    exports: tuple[str, ...] = ()  # the tables of `AnalysisResult.rows`
    assumption: str = ""  # for the report
