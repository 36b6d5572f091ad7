"""The bar element: a truss member or a cable, straight between its nodes."""

import math

from intrados.elements.beam import ELASTIC, GEOMETRIC, TANGENT
from intrados.numerics.arrays import Floats
from intrados.numerics.compiled import helper
from intrados.numerics.vectors import Vec, add_outer, add_spin, dot, plus, scale


@helper
def stretch(order: int, chord: Vec, shift: Vec) -> tuple[float, float, Vec]:
    """Elongation, length and direction of a bar whose ends have moved apart by `shift`."""
    rest = math.sqrt(dot(chord, chord))
    if order != TANGENT:
        return dot(chord, shift) / rest, rest, scale(1 / rest, chord)
    span = plus(chord, 1.0, shift)
    length = math.sqrt(dot(span, span))
    return (2 * dot(chord, shift) + dot(shift, shift)) / (length + rest), length, scale(1 / length, span)


@helper
def add_stiffness(
    block: Floats, sign: float, order: int, k: float, pull: float, length: float, t: Vec
) -> None:
    along = 0.0 if order == GEOMETRIC else k
    across = 0.0 if order == ELASTIC else pull / length
    add_outer(block, 0, 0, sign * (along - across), t, t)
    add_spin(block, 0, 0, sign * across, (0.0, 0.0, 0.0))
