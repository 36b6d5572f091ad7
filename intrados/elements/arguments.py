"""The arguments of an assembly as plain tuples, on their way into a kernel.

numba reads the name of every field of a named tuple at each call, which takes as long as to assemble twenty
beams.
"""

from typing import Any

from intrados.elements.family import Elements, Evaluation, Forces
from intrados.elements.loading import ElementLoads
from intrados.numerics.compiled import helper

Unnamed = tuple[Any, ...]
_LOADS = Evaluation._fields.index("loads")
_REST = _LOADS + 2  # after `loads` and `out`


def unnamed(elements: Elements, at: Evaluation) -> Unnamed:
    return elements[:], at[:_LOADS], at.loads[:], at.out[:], at[_REST:]


@helper
def named(given: Unnamed) -> tuple[Elements, Evaluation]:
    elements, first, loads, out, rest = given
    fields = first + (ElementLoads(*loads), Forces(*out)) + rest  # noqa: RUF005 (numba has no starred form)
    return Elements(*elements), Evaluation(*fields)
