"""Arches to check, in kN and m, and ways to read a check."""

import pytest
from builders import line, parabola, span

import intrados

SPAN, RISE = 60.0, 10.0
DEAD, LIVE = line(fz=-2, per="projection"), line(fz=-0.5, per="projection", between=(0, 0.5))
WARM = {"type": "temperature", "change": 30}


def arch(ends="hinged", *, plane=True, cases=None, **keys):
    tree = span({"A": ends, "B": ends}, end=(SPAN, 0, 0), **{"axis": parabola(RISE)} | keys)
    cases = {"dead": [DEAD], "live": [LIVE], "warm": [WARM]} if cases is None else cases
    tree["cases"] = {name: {"loads": loads} for name, loads in cases.items()}
    return tree | ({"plane": "xz"} if plane else {})


def checked(tree, **options):
    """Every check that the tests make must have steps that add up."""
    found = intrados.check(intrados.load(tree), **options)
    for one in found.comparisons:
        size = max(abs(one.hand), abs(one.solver))
        assert one.hand + sum(step.change for step in one.steps) == pytest.approx(one.solver, abs=1e-7 * size)
    return found


def row(found, topic, quantity, method=""):
    return next(
        one
        for one in found.comparisons
        if one.topic == topic and one.quantity.startswith(quantity) and method in one.method
    )


def step(comparison, cause):
    return sum(one.change for one in comparison.steps if cause in one.cause)


def first_order(comparison):
    return comparison.solver - step(comparison, "second order")


def figure(found, name):
    return next(one.value for one in found.figures if one.name.startswith(name))
