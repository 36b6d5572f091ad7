"""Several elements at once: each has one lane of every pack in a kernel. See `packs`.

LLVM will not vectorise a loop over elements as long as a beam's. These functions move rows of tables into the
lanes and out again. Lanes never act on each other, and they are added to a table in their order, so the
result does not depend on how a processor splits a pack among its registers.

Under NUMBA_DISABLE_JIT elements come one at a time, and floats stand for the packs.
"""

from collections.abc import Callable, Iterator
from functools import reduce
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils

from intrados.numerics.arrays import Floats, Ints
from intrados.numerics.compiled import intrinsic
from intrados.numerics.packs import LANES, PACK, VECTOR, shuffled

AT_ONCE = 1 if numba.config.DISABLE_JIT else LANES
Rows = tuple[int, ...]  # of some array, one for each lane; -1 for none

_DOUBLE, _INDEX, _SIZE = ir.DoubleType(), ir.IntType(32), ir.IntType(64)
_ROWS = types.UniTuple(types.int64, LANES)
_MOST_WRITTEN = 36  # numbers in one row


def _spread(typing: Any, x: Any) -> Any:
    return PACK(x), lambda context, builder, _, values: context.cast(builder, values[0], x, PACK)


def _lane(typing: Any, x: Any, n: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.extract_element(*arguments) if x == PACK else arguments[0]

    return types.float64(x, types.int64), generate


def _with_lane(typing: Any, x: Any, n: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        whole, place, new = arguments
        return builder.insert_element(whole, new, place) if x == PACK else new

    return x(x, types.int64, types.float64), generate


# A float in every lane; lane n of x; and x with a new value in lane n. The last two take a float for x too.
spread: Callable[[float], float] = intrinsic(_spread, lambda x: x)
lane: Callable[[float, int], float] = intrinsic(_lane, lambda x, n: x)
with_lane: Callable[[float, int, float], float] = intrinsic(_with_lane, lambda x, n, value: value)


def _lane_scratch(typing: Any, shape: Any) -> Any:
    kind = types.Array(PACK, len(shape), "C")

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        sizes, strides = cgutils.unpack_tuple(builder, arguments[0]), [_SIZE(8 * LANES)]
        for size in reversed(sizes):
            strides.insert(0, builder.mul(strides[0], size))
        data = builder.alloca(VECTOR, size=builder.udiv(strides[0], strides[-1]))
        array = context.make_array(kind)(context, builder)
        context.populate_array(
            array, data=data, shape=sizes, strides=strides[1:], itemsize=strides[-1], meminfo=None
        )
        return array._getvalue()

    return kind(shape), generate


# An array of packs on the stack, of a constant shape and not cleared. It lasts until its function returns.
lane_scratch: Callable[[tuple[int, ...]], Floats] = intrinsic(_lane_scratch, lambda n: np.full(n, np.nan))


def _is_flat(array: Any, *kinds: Any) -> bool:
    return isinstance(array, types.Array) and array.layout == "C" and array.dtype in kinds


def _places(
    context: Any, builder: Any, kind: Any, table: Any, rows: Any, start: Any
) -> list[tuple[Any, Any]]:
    """For each lane, whether it has a row; and where entry `start` of that is, or else of the first row."""
    array = context.make_array(kind)(context, builder, table)
    stride, found = builder.lshr(builder.extract_value(array.strides, 0), _SIZE(3)), []
    for row in cgutils.unpack_tuple(builder, rows):
        has = builder.icmp_signed(">=", row, _SIZE(0))
        first = builder.mul(builder.select(has, row, _SIZE(0)), stride)
        found.append((has, builder.gep(array.data, [builder.add(first, start)])))
    return found


def _consecutive(typing: Any, first: Any, stop: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        rows = [builder.add(arguments[0], _SIZE(n)) for n in range(LANES)]
        kept = [builder.select(builder.icmp_signed("<", row, arguments[1]), row, _SIZE(-1)) for row in rows]
        return context.make_tuple(builder, _ROWS, kept)

    return _ROWS(types.int64, types.int64), generate


def _look_up(typing: Any, table: Any, rows: Any, column: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        places = _places(context, builder, table, *arguments)
        found = [builder.select(has, builder.load(place), _SIZE(-1)) for has, place in places]
        return context.make_tuple(builder, _ROWS, found)

    return (_ROWS(table, _ROWS, types.int64), generate) if _is_flat(table, types.int64) else None


def _any_row(typing: Any, rows: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.icmp_signed(
            ">=", reduce(builder.and_, cgutils.unpack_tuple(builder, *arguments)), _SIZE(0)
        )

    return types.boolean(_ROWS), generate


any_row: Callable[[Rows], bool] = intrinsic(_any_row, lambda rows: rows[0] >= 0)
# The rows from `first` on that lie before `stop`; and an entry from each of these rows of a table.
consecutive: Callable[[int, int], Rows] = intrinsic(_consecutive, lambda first, stop: (first,))
look_up: Callable[[Ints, Rows, int], Rows] = intrinsic(
    _look_up, lambda table, rows, column: (int(table[rows[0]].flat[column]) if rows[0] >= 0 else -1,)
)


def _chunks(builder: Any, count: Any) -> Iterator[tuple[int, Any]]:
    """Loop over `count` entries by fours, then a pair, then one. Gives each loop's width and its index."""
    done = _SIZE(0)
    for width in (4, 2, 1):
        stop = builder.and_(count, _SIZE(-width))
        with cgutils.for_range_slice(builder, done, stop, _SIZE(width)) as (index, _):
            yield width, index
        done = stop


def _transposed(builder: Any, vectors: list[Any]) -> list[Any]:
    """Transpose each of the square matrices that these vectors hold side by side."""
    vectors, gap = list(vectors), 1
    while gap < len(vectors):
        low = [LANES + j - gap if j & gap else j for j in range(LANES)]
        high = [LANES + j if j & gap else j + gap for j in range(LANES)]
        for i in (i for i in range(len(vectors)) if not i & gap):
            a, b = vectors[i], vectors[i + gap]
            vectors[i], vectors[i + gap] = shuffled(builder, a, b, low), shuffled(builder, a, b, high)
        gap *= 2
    return vectors


def _joined(builder: Any, parts: list[Any]) -> Any:
    while len(parts) > 1:
        places = list(range(2 * parts[0].type.count))
        parts = [shuffled(builder, a, b, places) for a, b in zip(parts[::2], parts[1::2], strict=True)]
    return parts[0]


def _chunk(builder: Any, place: Any, index: Any, width: int) -> Any:
    return builder.bitcast(builder.gep(place, [index]), ir.VectorType(_DOUBLE, width).as_pointer())


def _read(builder: Any, own: Any, places: list[tuple[Any, Any]]) -> None:
    mask = ir.VectorType(ir.IntType(1), LANES)(ir.Undefined)
    for n, (has, _) in enumerate(places):
        mask = builder.insert_element(mask, has, _INDEX(n))
    for width, index in _chunks(builder, own.nitems):
        parts = [builder.load(_chunk(builder, place, index, width), align=8) for _, place in places]
        found = _transposed(builder, [_joined(builder, parts[k::width]) for k in range(width)])
        for k, vector in enumerate(found):
            entry = builder.gep(own.data, [builder.add(index, _SIZE(k))])
            builder.store(builder.select(mask, vector, VECTOR(None)), entry)


def _write(builder: Any, own: Any, places: list[tuple[Any, Any]], *, add: bool) -> None:
    """Lanes that have no row write to a spare one, which saves a branch."""
    spare = cgutils.alloca_once(builder, _DOUBLE, size=_MOST_WRITTEN)
    cgutils.memset(builder, spare, _SIZE(8 * _MOST_WRITTEN), 0)
    targets = [builder.select(has, place, spare) for has, place in places]
    for width, index in _chunks(builder, own.nitems):
        entries = (builder.gep(own.data, [builder.add(index, _SIZE(k))]) for k in range(width))
        found = _transposed(builder, [builder.load(entry) for entry in entries])
        for n, target in enumerate(targets):
            first, place = n - n % width, _chunk(builder, target, index, width)
            part = shuffled(builder, found[n % width], found[n % width], list(range(first, first + width)))
            builder.store(builder.fadd(builder.load(place, align=8), part) if add else part, place, align=8)


def _transfer(how: str) -> Callable[[Floats, Floats, Rows, int], None]:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        own = context.make_array(signature.args[0])(context, builder, arguments[0])
        places = _places(context, builder, signature.args[1], *arguments[1:])
        if how == "read":
            _read(builder, own, places)
        else:
            with cgutils.if_unlikely(builder, builder.icmp_signed(">", own.nitems, _SIZE(_MOST_WRITTEN))):
                context.call_conv.return_user_exc(builder, ValueError, ("a row is longer than a block",))
            _write(builder, own, places, add=how == "add")
        return context.get_dummy_value()

    def transfer(typing: Any, own: Any, table: Any, rows: Any, start: Any) -> Any:
        fits = _is_flat(own, PACK) and _is_flat(table, types.float64)
        return (types.void(own, table, _ROWS, types.int64), generate) if fits else None

    def in_python(own: Floats, table: Floats, rows: Rows, start: int) -> None:
        row = table[rows[0]].ravel()[start : start + own.size] if rows[0] >= 0 else np.zeros(own.size)
        if how == "read":
            own.flat[:] = row
        else:
            row[:] = row + own.ravel() if how == "add" else own.ravel()

    return intrinsic(transfer, in_python)


# `f(own, table, rows, start)` moves each lane of the array `own` from or to its row of a table that is not
# empty. Both are read as flat memory, the row from entry `start` on. A lane without a row reads zeros.
gather = _transfer("read")
scatter = _transfer("write")
scatter_add = _transfer("add")
