"""Packs of eight numbers, on which kernels do arithmetic with one vector instruction.

LLVM unrolls a loop of eight and then leaves it scalar. A pack is a value like a float: it takes +, -, * and /
with another pack or with a float, so the helpers of `vectors` serve for vectors of packs too. Each of its
lanes is rounded as a float would be. Under NUMBA_DISABLE_JIT `read` gives an array, which must take no +=.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core.typeconv import Conversion
from numba.extending import lower_builtin, lower_cast, models, register_model, type_callable

from intrados.numerics.arrays import Floats
from intrados.numerics.compiled import helper, intrinsic
from intrados.numerics.vectors import Vec

LANES = 8
UNITS = np.eye(LANES)
Pack = float  # to the type checker
_INDEX = ir.IntType(32)
VECTOR = ir.VectorType(ir.DoubleType(), LANES)


class _PackType(types.Type):  # type: ignore[misc]
    """A float converts to a pack that has it in every lane."""

    def can_convert_from(self, typing: Any, other: Any) -> Any:
        return Conversion.safe if isinstance(other, types.Float) else None

    def unify(self, typing: Any, other: Any) -> Any:
        return self if isinstance(other, types.Float) else None


PACK = _PackType("pack")
register_model(_PackType)(lambda manager, kind: models.PrimitiveModel(manager, kind, VECTOR))


def shuffled(builder: Any, a: Any, b: Any, lanes: list[int]) -> Any:
    return builder.shuffle_vector(a, b, ir.VectorType(_INDEX, len(lanes))(lanes))


@lower_cast(types.Number, _PackType)  # type: ignore[untyped-decorator]
def _broadcast(context: Any, builder: Any, source: Any, target: Any, value: Any) -> Any:
    number = context.cast(builder, value, source, types.float64)
    first = builder.insert_element(VECTOR(ir.Undefined), number, _INDEX(0))
    return shuffled(builder, first, first, [0] * LANES)


def _define(instruction: str, *operations: Callable[..., Any], count: int = 2) -> None:
    def result(*kinds: Any) -> Any:
        numbers = all(isinstance(kind, _PackType | types.Float | types.Integer) for kind in kinds)
        return PACK if numbers and PACK in kinds else None

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pairs = zip(arguments, signature.args, strict=True)
        operands = [context.cast(builder, value, kind, PACK) for value, kind in pairs]
        return getattr(builder, instruction)(*operands, flags=["contract"])

    typer = (lambda a, b: result(a, b)) if count == 2 else (lambda a: result(a))
    mixed = [(_PackType, types.Number), (types.Number, _PackType)] if count == 2 else []
    for operation in operations:
        type_callable(operation)(lambda context: typer)
        for kinds in [(_PackType,) * count, *mixed]:
            lower_builtin(operation, *kinds)(generate)


_define("fadd", operator.add, operator.iadd)
_define("fsub", operator.sub, operator.isub)
_define("fmul", operator.mul)
_define("fdiv", operator.truediv)
_define("fneg", operator.neg, count=1)


def _address(context: Any, builder: Any, signature: Any, arguments: Any, width: int) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    return builder.bitcast(data, ir.VectorType(ir.DoubleType(), width).as_pointer())


def _is_row(kind: Any) -> bool:
    return isinstance(kind, types.Array) and (kind.layout, kind.ndim, kind.dtype) == ("C", 1, types.float64)


def _reader(width: int) -> Callable[[Floats], Pack]:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        found = builder.load(_address(context, builder, signature, arguments, width), align=8)
        return shuffled(builder, found, found.type(None), [min(i, width) for i in range(LANES)])

    def read(typing: Any, row: Any) -> Any:
        return (PACK(row), generate) if _is_row(row) else None

    def in_python(row: Floats) -> Any:
        return np.concatenate([row[:width], np.zeros(LANES - width)])

    return intrinsic(read, in_python)


def _writer(width: int) -> Callable[[Floats, Pack], None]:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        value = context.cast(builder, arguments[1], signature.args[1], PACK)
        first = shuffled(builder, value, value, list(range(width)))
        builder.store(first, _address(context, builder, signature, arguments, width), align=8)
        return context.get_dummy_value()

    def write(typing: Any, row: Any, value: Any) -> Any:
        fits = _is_row(row) and value in (PACK, types.float64)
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
