"""Refuses sizes so far apart that members would have no length, or their stiffness would overflow."""

from collections.abc import Iterable

from intrados.bridges.builder import Builder

_SPANS = (1e-9, 1e12)  # in any unit of length
_RATIO = 1e6


def check_proportions(builder: Builder, span: float, sizes: Iterable[tuple[str, float | None]]) -> None:
    """`sizes` are lengths by their keys, and None where one is not given."""
    if not _SPANS[0] < span < _SPANS[1]:
        builder.refuse("span", f"{span:g} is not the size of a bridge; check it and its unit")
        return
    for key, size in sizes:
        if size is not None and not span / _RATIO < size < span * _RATIO:
            builder.refuse(
                key, f"{size:g} is out of all proportion to the span of {span:g}; check it and its unit"
            )
