"""Rows of numbers as text, each exactly as Python's `repr` writes it and at a tenth of the cost.

The shortest digits that read back as the same number are found by Giulietti's Schubfach method.
"""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numpy.typing import NDArray

from intrados.numerics.arrays import Bools, Ints
from intrados.numerics.compiled import helper, intrinsic, kernel

Bytes = NDArray[np.uint8]
_LONGEST = len("-1.2345678901234567e-308")
_LEAST_POWER, _GREATEST_POWER = -292, 324
_HIDDEN_BIT, _INFINITY, _ALL_BUT_SIGN = 1 << 52, 0x7FF << 52, (1 << 63) - 1
_ZERO, _POINT, _MINUS, _PLUS, _E, _COMMA, _RETURN, _NEW_LINE = b"0.-+e,\r\n"
_INF = tuple(b"inf")


@cache
def _powers_of_ten() -> Ints:
    """[power, 2] the first 128 bits of each, rounded up: the high half and the low."""
    halves = []
    for power in range(_LEAST_POWER, _GREATEST_POWER + 1):
        shift = 127 - (power * 1741647 >> 19)
        above, below = 10 ** max(power, 0) << max(shift, 0), 10 ** max(-power, 0) << max(-shift, 0)
        halves.append(divmod(-(-above // below), 1 << 64))
    return np.array(halves, dtype=np.uint64).view(np.int64)


def _scaled_in_python(high: int, low: int, factor: int) -> int:
    """The top 64 of the 192 bits of (high, low) times factor, made odd if there is a remainder."""
    product = ((int(high) % 2**64 << 64) + int(low) % 2**64) * int(factor) >> 64
    return product >> 64 | (product % 2**64 > 1)


def _scaled_in_llvm(typing: Any, high: Any, low: Any, factor: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        word, double = ir.IntType(64), ir.IntType(128)
        high, low, factor = (builder.zext(one, double) for one in arguments)
        product = builder.add(builder.mul(high, factor), builder.lshr(builder.mul(low, factor), double(64)))
        inexact = builder.icmp_unsigned(">", builder.trunc(product, word), word(1))
        return builder.or_(
            builder.trunc(builder.lshr(product, double(64)), word), builder.zext(inexact, word)
        )

    return types.int64(types.int64, types.int64, types.int64), generate


_scaled = intrinsic(_scaled_in_llvm, _scaled_in_python)


@helper
def _shortest(bits: int, powers: Ints) -> tuple[int, int]:
    """The digits and the power of ten of a finite number above zero. The digits may end in zeros."""
    fraction, biased = bits & (_HIDDEN_BIT - 1), bits >> 52
    c, q = (fraction + _HIDDEN_BIT, biased - 1075) if biased else (fraction, -1074)
    uneven = int(fraction == 0 and biased > 1)  # the next number below is nearer than the next above
    k = (q * 1262611 - 524031 * uneven) >> 22  # the floor of log10 of the gap between them
    shift = q + (-k * 1741647 >> 19) + 1
    high, low = powers[-k - _LEAST_POWER, 0], powers[-k - _LEAST_POWER, 1]
    # The number and the bounds of what rounds to it, in quarters of 10^k.
    lower = _scaled(high, low, (4 * c - 2 + uneven) << shift) + (c & 1)
    middle = _scaled(high, low, 4 * c << shift)
    upper = _scaled(high, low, (4 * c + 2) << shift) - (c & 1)
    units = middle >> 2
    tens = units // 10
    below, above = lower <= 40 * tens, 40 * tens + 40 <= upper
    if units >= 10 and below != above:
        return tens + int(above), k + 1
    below, above = lower <= 4 * units, 4 * units + 4 <= upper
    if below == above:
        above = middle + (units & 1) > 4 * units + 2
    return units + int(above), k


@helper
def _put_digits(out: Bytes, at: int, digits: int, count: int) -> int:
    """The last `count` digits. Returns those that are left."""
    rest, ten = np.uint64(digits), np.uint64(10)  # without a sign, division is quicker
    for i in range(count):
        out[np.uint64(at + count - 1 - i)] = _ZERO + int(rest % ten)
        rest //= ten
    return int(np.int64(rest))


@helper
def _put_number(out: Bytes, at: int, digits: int, power: int) -> int:
    """Returns where it ends."""
    while digits and digits % 10 == 0:
        digits, power = digits // 10, power + 1
    count, least = 17, 10**16
    while count > 1 and digits < least:
        count, least = count - 1, least // 10
    exponent = power + count - 1
    plain = -4 <= exponent < 16
    while plain and power >= 0:  # a whole number ends in ".0"
        digits, power = 10 * digits, power - 1
    before, after = (max(exponent + 1, 1), -power) if plain else (1, count - 1)
    _put_digits(out, at, _put_digits(out, at + before + 1, digits, after), before)
    out[at + before] = _POINT
    at += before + after + int(after > 0)
    if not plain:
        out[at], out[at + 1] = _E, _MINUS if exponent < 0 else _PLUS
        count = 3 if abs(exponent) > 99 else 2
        _put_digits(out, at + 2, abs(exponent), count)
        at += 2 + count
    return at


@kernel
def _put_rows(out: Bytes, cells: Ints, numeric: Bools, texts: Bytes, starts: Ints, powers: Ints) -> int:
    at = 0
    for row in range(cells.shape[1]):
        for column in range(len(cells)):
            cell = cells[column, row]
            size = cell & _ALL_BUT_SIGN
            if not numeric[column] or size > _INFINITY:
                text = 0 if numeric[column] else cell
                for i in range(starts[text], starts[text + 1]):
                    out[at] = texts[i]
                    at += 1
            else:
                out[at] = _MINUS
                at += int(cell < 0)
                if size == _INFINITY:
                    out[at], out[at + 1], out[at + 2] = _INF
                    at += 3
                else:
                    digits, power = _shortest(size, powers) if size else (0, 0)
                    at = _put_number(out, at, digits, power)
            out[at] = _COMMA
            at += 1
        out[at - 1], out[at] = _RETURN, _NEW_LINE
        at += 1
    return at


def comma_separated(columns: Sequence[NDArray[Any]], texts: Sequence[bytes]) -> memoryview:
    """Lines that end in CR LF. A column holds floats, or else indices of `texts`. NaN is the first text."""
    numeric = np.array([column.dtype == float for column in columns])
    cells = np.stack([one.view(np.int64) if one.dtype == float else one for one in columns], dtype=np.int64)
    lengths = np.array([len(text) for text in texts], dtype=np.int64)
    size = numeric.sum() * cells.shape[1] * max(_LONGEST, lengths[0]) + lengths[cells[~numeric]].sum()
    out = np.empty(size + cells.size + cells.shape[1], dtype=np.uint8)
    joined, starts = np.frombuffer(b"".join(texts), dtype=np.uint8), np.append(0, np.cumsum(lengths))
    return out[: _put_rows(out, cells, numeric, joined, starts, _powers_of_ten())].data
