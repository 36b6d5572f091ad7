"""Packs of eight numbers, on which kernels do arithmetic with one vector instruction.

LLVM unrolls a loop of eight and then leaves it scalar. A pack is a value like a float: it takes +, - and *
with another pack or with a float, so the helpers of `vectors` serve for vectors of packs too. Each of its
lanes is rounded as a float would be. Under NUMBA_DISABLE_JIT it is an array, so it takes no +=.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, models, register_model, type_callable

from intrados.numerics.arrays import Floats
from intrados.numerics.compiled import helper, intrinsic
from intrados.numerics.vectors import Vec

LANES = 8
UNITS = np.eye(LANES)
Pack = float  # to the type checker
_INDEX = ir.IntType(32)
_VECTOR = ir.VectorType(ir.DoubleType(), LANES)


class _PackType(types.Type):  # type: ignore[misc]
    pass


_PACK = _PackType("pack")
register_model(_PackType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def _shuffled(builder: Any, a: Any, b: Any, lanes: list[int]) -> Any:
    return builder.shuffle_vector(a, b, ir.VectorType(_INDEX, len(lanes))(lanes))


def _as_pack(builder: Any, value: Any) -> Any:
    if value.type == _VECTOR:
        return value
    first = builder.insert_element(_VECTOR(ir.Undefined), value, _INDEX(0))
    return _shuffled(builder, first, first, [0] * LANES)


def _define(operation: Callable[..., Any], instruction: str) -> None:
    pairs = (_PACK, _PACK), (_PACK, types.float64), (types.float64, _PACK)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return getattr(builder, instruction)(*(_as_pack(builder, a) for a in arguments), flags=["contract"])

    type_callable(operation)(lambda context: lambda a, b: _PACK if (a, b) in pairs else None)
    for pair in pairs:
        lower_builtin(operation, *pair)(generate)


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")


def _address(context: Any, builder: Any, signature: Any, arguments: Any, width: int) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    return builder.bitcast(data, ir.VectorType(ir.DoubleType(), width).as_pointer())


def _is_row(kind: Any) -> bool:
    return isinstance(kind, types.Array) and (kind.layout, kind.ndim, kind.dtype) == ("C", 1, types.float64)


def _reader(width: int) -> Callable[[Floats], Pack]:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        found = builder.load(_address(context, builder, signature, arguments, width), align=8)
        return _shuffled(builder, found, found.type(None), [min(i, width) for i in range(LANES)])

    def read(typing: Any, row: Any) -> Any:
        return (_PACK(row), generate) if _is_row(row) else None

    def in_python(row: Floats) -> Any:
        return np.concatenate([row[:width], np.zeros(LANES - width)])

    return intrinsic(read, in_python)


def _writer(width: int) -> Callable[[Floats, Pack], None]:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        value = _as_pack(builder, arguments[1])
        first = _shuffled(builder, value, value, list(range(width)))
        builder.store(first, _address(context, builder, signature, arguments, width), align=8)
        return context.get_dummy_value()

    def write(typing: Any, row: Any, value: Any) -> Any:
        fits = _is_row(row) and value in (_PACK, types.float64)
        return (types.void(row, value), generate) if fits else None

    def in_python(row: Floats, value: Any) -> None:
        row[:width] = np.broadcast_to(value, LANES)[:width]

    return intrinsic(write, in_python)


# Between a pack and the start of a contiguous row. A float that is written fills every lane.
read, write = _reader(LANES), _writer(LANES)
read_six, write_six = _reader(6), _writer(6)  # the last two lanes are read as zero


@helper
def read_head(rows: Floats) -> Vec:
    return read(rows[0]), read(rows[1]), read(rows[2])


@helper
def read_tail(rows: Floats) -> Vec:
    return read(rows[3]), read(rows[4]), read(rows[5])


@helper
def write_vector(rows: Floats, start: int, a: Vec) -> None:
    write(rows[start], a[0])
    write(rows[start + 1], a[1])
    write(rows[start + 2], a[2])


@helper
def zeros() -> Vec:
    zero = 0.0 * read(UNITS[0])
    return zero, zero, zero
